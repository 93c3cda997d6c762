"""A quantity, and what can be done with any: name it, project it, give it values, combine it."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from copy import copy
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.ask._forms import Form, Pair, Term, added, form_of, gap, legs, mapped, products, slots
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.equations import Equations, Solution, unknowns_of
from meca.mechanics.frames import Frame, position
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import latex, name_latex, system
from meca.mechanics.rewriting import express, tidy
from meca.mechanics.torsors import Torsor
from meca.steps._lines import MathLine, dot, named, written
from meca.steps._numbers import filled
from meca.steps._sheet import Sheet
from meca.steps._solving import needed, solved
from meca.steps._torsors import Labels
from meca.symbolic import checks, deferred
from meca.symbolic.elimination import hide, is_linear
from meca.symbolic.substitution import checked_values, substitute
from meca.symbolic.time import highest_order, quantities, rate, variable_of
from meca.symbolic.zero_test import is_zero


class Replay(Protocol):
    """A derivation in progress, in which every possible fault stands behind its switch."""

    def form(self, quantity: "Quantity", deep: bool = True) -> Any:
        """A quantity with its faults, and, if `deep`, those of what it is derived from."""

    def change(self, quantity: "Quantity", deep: bool = True) -> Any:
        """What those faults add to its value."""

    def answer(self, quantity: "Quantity") -> tuple[sp.Expr, Any] | None:
        """The student's wrong value for it, if there is one, with its switch."""

    def from_own_equations(self, equations: "Quantity") -> Iterator[tuple[sp.Expr, Any]]:
        """The residuals that follow from each wrong system of the student's, with its switch."""


class Need(NamedTuple):
    """The part of a quantity that a working needs: some rows, half a torsor, one projection."""

    rows: tuple[int, ...] | None = None
    half: int | None = None
    direction: Vector | None = None


WHOLE = Need()
_SHARES = [sp.Rational(sign, n) for sign in (1, -1) for n in (2, 4)]
_NUMBERS = "Application numérique, en unités SI :"


class Quantity:
    """A `value`, with the way to it. Give it to a `Question`.

    Quantities add, multiply and compare as their values do, and the result is a quantity.

    >>> from meca import ask, parameters, variables
    >>> L, theta, R0 = parameters("L"), variables("theta"), Frame("0")
    >>> R1 = R0.rotated("1", theta, R0.z)
    >>> speed = ask.velocity(R1.point("A", L * R1.x), R1, R0).dot(R1.y)
    >>> (2 * speed).subs({L: 3, theta.diff(): 5}).value
    30
    """

    _kind = "une grandeur demandée (sa valeur est dans .value)"
    _label = ""  # its left-hand side, in LaTeX
    _subject: sp.Expr | None = None  # the symbol that stands for it
    _step = ""  # the step of the working that gives it, for a student to check
    _is_motion = False  # whether it is that of one solid relative to another
    _operands: tuple["Quantity", ...] = ()
    _field = "M", ""  # for a torsor: the letter of its moment, and whose it is, as "1/0"
    _is_a_view = False  # whether to know it is to know what it `_needs`
    _model: tuple[Any, ...] = ()  # the isolations, inertias, points and laws that it comes from

    def __init__(self, value: Any) -> None:
        self.value = value

    def named(self, name: Any) -> "Quantity":
        """With its left-hand side: a symbol, a plain name such as "J_eq", or LaTeX between $."""
        return Rewritten(self, self.value, name)

    def written(self, value: Any) -> "Quantity":
        """The same quantity written in another way, with the statement's abbreviations, say."""
        return Rewritten(self, _as_value(value))

    def express(self, frame: Frame) -> "Quantity":
        """A vector or a torsor in one basis."""
        is_torsor = isinstance(self.value, Torsor)
        return self.written(self.value.express(frame) if is_torsor else express(self.value, frame))

    def subs(self, values: Mapping[Any, Any]) -> "Quantity":
        """With values, as in `meca.tidy`. They may be quantities; numbers are in SI units."""
        return Valued(self, values)

    def at(self, point: Point) -> "Quantity":
        """A torsor at another point."""
        return self if self._as(Torsor, "un torseur").point is point else Moved(self, point)

    @property
    def resultant(self) -> "Quantity":
        """That of a torsor."""
        return Half(self, 0)

    @property
    def moment(self) -> "Quantity":
        """That of a torsor, at its point."""
        return Half(self, 1)

    def dot(self, direction: Any) -> "Quantity":
        """The scalar product of a vector."""
        operands = self, given(direction)
        names = {q: named(q._label, q.value) if q._label else written(q.value) for q in operands}
        value = tidy(vectors.dot(self._as(Vector, "un vecteur"), operands[1].value))
        label = self._label and dot(*(names[operand] for operand in operands)).latex
        return Dot(vectors.dot, operands, value, label)

    def solve(self, unknowns: Any, where: Any = ()) -> dict[sp.Expr, "Quantity"]:
        """The unknowns of equations, each as a quantity."""
        wanted = unknowns_of(unknowns)
        solution = self._as(Equations, "des équations").solve(wanted, where)
        return {unknown: Unknown(self, solution, where, unknown) for unknown in wanted}

    def __getitem__(self, index: Any) -> "Quantity":
        """An entry of a matrix; or some equations, by a rank, a slice or a list of ranks."""
        if isinstance(self.value, Equations):
            ranks = range(len(self.value))
            chosen = index if isinstance(index, list) else ranks[index]
            return Chosen(self, [chosen] if isinstance(chosen, int) else list(chosen))
        matrix: Any = form_of(self._as(Inertia | sp.MatrixBase, "une matrice ou des équations"))
        return Combined(operator.itemgetter(index), (self,), matrix[index])

    def __add__(self, other: Any) -> "Quantity":
        if isinstance(other, int) and other == 0:  # where sum() starts
            return self
        if isinstance(self.value, Equations):
            other = other if isinstance(other, Quantity) else Quantity(Equations(other))
            return Joined(operator.add, (self, other), self.value + other.value)
        return Sum(self, given(other))

    def __mul__(self, other: Any) -> "Quantity":
        first, second = sorted((self, given(other)), key=lambda q: not isinstance(q.value, sp.Expr))
        return Product(first, second)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Quantity":
        return self * -1

    def __sub__(self, other: Any) -> "Quantity":
        return self + -other

    def __rsub__(self, other: Any) -> "Quantity":
        return -self + other

    def __truediv__(self, other: Any) -> "Quantity":
        return self * given(other) ** -1

    def __rtruediv__(self, other: Any) -> "Quantity":
        return self**-1 * other

    def __pow__(self, exponent: Any) -> "Quantity":
        return formula(lambda base: tidy(base**exponent), self)

    def __abs__(self) -> "Quantity":
        """The absolute value of a scalar, or the norm of a vector."""
        if isinstance(self.value, Vector):
            return Norm(self)
        return formula(sp.Abs, self)

    def __lt__(self, other: Any) -> "Quantity":
        return Bound(sp.Gt(other, self.value, evaluate=False), self)

    def __le__(self, other: Any) -> "Quantity":
        return Bound(sp.Ge(other, self.value, evaluate=False), self)

    def __gt__(self, other: Any) -> "Quantity":
        return Bound(sp.Lt(other, self.value, evaluate=False), self)

    def __ge__(self, other: Any) -> "Quantity":
        return Bound(sp.Le(other, self.value, evaluate=False), self)

    def __repr__(self) -> str:
        return f"Quantity({self.value!r})"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {' = '.join(filter(None, [self._label, latex(self.value)]))}$"

    def _as(self, kind: Any, words: str) -> Any:
        if not isinstance(self.value, kind):
            raise MecaError(f"Il faut ici {words}, et non {checks.kind_of(self.value)}.")
        return self.value

    # What each kind of quantity tells the diagnosis and the solution

    def _derived(self, replay: Replay) -> Form:
        """Its form, from those of its operands."""
        return form_of(self.value)

    def _terms(self) -> Iterable[Term]:
        """The parts of its own derivation that can go wrong. A bare formula has its divisions."""
        is_bare = isinstance(self.value, sp.Expr) and not (self._operands or self.value.is_Matrix)
        for part in sp.ordered(self.value.atoms(sp.Mul)) if is_bare else ():
            if (share := part.as_coeff_Mul()[0]) in _SHARES:
                whole = self.value.xreplace({part: part / abs(share)})
                yield Term("share", whole - self.value, {"number": str(1 / abs(share))})

    def _lifted(self, change: Form) -> tuple["Quantity", Form]:
        """The quantity that an error on this one really bears on, and what it adds to it."""
        return self, change

    def _needs(self, need: Need) -> list[tuple["Quantity", Need]]:
        """What the working must establish first, for this part of it."""
        return [(operand, WHOLE) for operand in self._operands]

    def _write(self, sheet: Sheet, need: Need) -> None:
        """Its working, or only that of the part needed."""
        for operand, part in self._needs(need):
            operand._show(sheet, part)
        if need.rows and not self._operands:
            sheet.write("On a aussi", written(Equations([self.value[k] for k in need.rows])))
        elif self._label and need == WHOLE:
            self._conclude(sheet)

    def _working(self) -> list[Any]:
        """The items of its solution, when it stands alone."""
        sheet = Sheet(asked=[self])
        self._show(sheet)
        return [sheet.finish(self.value)]

    def _conclude(self, sheet: Sheet) -> None:
        """The last step, once its operands are established."""
        name, results = named(self._label, self.value), dict[sp.Expr, Quantity]()
        spelt = self._spelt(results) if isinstance(self.value, sp.Expr) else None
        if results:
            names = {letter: named(q._label, q.value) for letter, q in results.items()}
            values = {letter: written(q.value) for letter, q in results.items()}
            middle = [filled(spelt, x) for x in (names, values)[: 1 + self.value.is_number]]
            sheet.write("Ainsi", name, *middle, written(self.value))
        else:
            sheet.state("Ainsi" * bool(self._operands), name, self.value)

    def _compute(self, sheet: Sheet, label: str) -> None:
        """Its numerical application, if it is a formula with numbers."""

    def _spelt(self, results: dict[sp.Expr, "Quantity"]) -> sp.Expr:
        """A scalar in terms of the named `results` that it is made of, each under a new letter."""
        return self.value

    def _letter(self, results: dict[sp.Expr, "Quantity"]) -> sp.Expr:
        if not self._label or self._label == latex(self.value):
            return self._spelt(results)
        results[letter := sp.Dummy("~", real=True)] = self
        return letter

    def _key(self) -> Hashable:
        """What a working knows it by."""
        return self

    def _show(self, sheet: Sheet, need: Need = WHOLE) -> None:
        """Write its working, or cite the earlier question that has it."""
        if isinstance(self.value, Equations):
            ranks = range(len(self.value)) if need.rows is None else need.rows
            old = [self.value[k] for k in ranks if sheet.has(self.value[k])]
            for row in old:
                sheet.fact(row, named("", row), partial(written, row))
            if new := tuple(k for k in ranks if self.value[k] not in old):
                self._write(sheet, Need(rows=new))
                sheet.known.update({self.value[k]: written(self.value[k]) for k in new})
        elif need == WHOLE or self._key() in sheet.cited:
            sheet.fact(
                self._key(), named(self._label, self.value), partial(self._established, sheet)
            )
        else:
            self._write(sheet, need)

    def _established(self, sheet: Sheet) -> MathLine:
        self._write(sheet, WHOLE)
        return written(self.value)

    def _results(self, need: Need = WHOLE) -> Iterator[Hashable]:
        """The keys of what is known once a question has asked for this part of it."""
        if isinstance(self.value, Equations):
            yield from self.value
            return
        yield from [self._key()] * (need == WHOLE)
        for operand, part in self._needs(need) if self._is_a_view else ():
            yield from operand._results(part)

    def _family(self) -> list["Quantity"]:
        """All that it is derived from, the earliest first, then itself."""
        earlier = (member for operand in self._operands for member in operand._family())
        return list(dict.fromkeys([*earlier, self]))


def formula(expression: Any, *operands: Any) -> Quantity:
    """Any value, as a quantity; or a function of other quantities.

    >>> from meca import parameters
    >>> k, m = parameters("k m", positive=True)
    >>> formula(sp.sqrt, formula(k / m)).subs({k: 8, m: 2}).value
    2
    """
    if not operands:
        return given(expression)
    if not callable(expression):
        raise MecaError("formula prend une valeur seule, ou une fonction puis ses arguments.")
    return Applied(expression, tuple(map(given, operands)))


def given(value: Any) -> Quantity:
    """A value whose derivation is not known, as a quantity."""
    return value if isinstance(value, Quantity) else Quantity(_as_value(value))


def plain(value: Any) -> Any:
    """With values in the place of the quantities, in lists and dictionaries too."""
    if isinstance(value, Quantity):
        return value.value
    items = list(value.values()) if isinstance(value, Mapping) else value
    if type(items) not in (list, tuple) or all(plain(item) is item for item in items):
        return value
    values = type(items)(map(plain, items))
    return dict(zip(value, values, strict=True)) if isinstance(value, Mapping) else values


def under(form: Form, values: Mapping[Any, Any]) -> Form:
    """A form with plain values, which are only put in when it is evaluated."""
    return mapped(form, lambda coefficient: deferred.under(coefficient, values, values))


def _as_value(value: Any) -> Any:
    if isinstance(value, sp.Equality | list):
        return Equations(value)
    is_whole = isinstance(value, Vector | sp.MatrixBase | Torsor | Inertia | Equations)
    return value if is_whole else checks.scalar(value, "La grandeur demandée")


def _tidied(value: Any) -> Any:
    return value if isinstance(value, Torsor) else tidy(value)


class Rewritten(Quantity):
    """The same quantity, under a name or in another writing."""

    _is_a_view = True

    def __init__(self, source: Quantity, value: Any, name: Any = None) -> None:
        self.value, self._operands = value, (source,)
        self._label, self._subject, self._field = source._label, source._subject, source._field
        if isinstance(name, str) and len(name) > 2 and name[0] == name[-1] == "$":
            self._label, self._subject = name[1:-1], None
        elif isinstance(name, str):
            self._label, self._subject = name_latex(name), sp.Symbol(name)
        elif name is not None:
            self._label = latex(checks.scalar(name, "Le nom d'une grandeur"))
            self._subject = name if quantities(name) == {name} else None

    def _derived(self, replay: Replay) -> Form:
        (source,) = self._operands
        if isinstance(self.value, Equations):  # whose rows may have been scaled or combined
            return replay.form(source)
        return added(form_of(self.value), [(1, replay.change(source))])

    def _lifted(self, change: Form) -> tuple[Quantity, Form]:
        return self._operands[0]._lifted(change)

    def _needs(self, need: Need) -> list[tuple[Quantity, Need]]:
        return [(self._operands[0], WHOLE if need.rows else need)]

    def _compute(self, sheet: Sheet, label: str) -> None:
        self._operands[0]._compute(sheet, label)

    def _write(self, sheet: Sheet, need: Need) -> None:
        (source,) = self._operands
        if not source._label and self.value is source.value and need == WHOLE:
            source = copy(source)  # its last step is written under this name
            source._label = self._label
            source._write(sheet, need)
        else:
            super()._write(sheet, need)

    def _conclude(self, sheet: Sheet) -> None:
        """A result that has just been stated in the same letters gives way to this writing."""
        (source,), text = self._operands, "soit"
        if sheet.steps and sheet.steps[-1]._is_bare and isinstance(self.value, sp.Expr):
            is_last = sheet.steps[-1].lines[-1].value == source.value
            if is_last and quantities(self.value) == quantities(source.value):
                text = sheet.steps.pop().text
        sheet.state(text, named(self._label, self.value), self.value)


class Valued(Quantity):
    """A quantity with values for some symbols."""

    def __init__(self, source: Quantity, values: Mapping[Any, Any]) -> None:
        self._values = checked_values(plain(values))
        self._derived_values = {k: v for k, v in values.items() if isinstance(v, Quantity)}
        self._operands, self._model = (source, *self._derived_values.values()), (self._values,)
        self._label, self._subject = source._label, source._subject
        is_whole = isinstance(source.value, Torsor | Inertia | Equations)
        self.value = (
            source.value.subs(self._values) if is_whole else tidy(source.value, self._values)
        )
        if getattr(self.value, "is_number", False):
            self._step = "l’application numérique"

    def _derived(self, replay: Replay) -> Form:
        values = self._values | {k: replay.form(v) for k, v in self._derived_values.items()}
        form = replay.form(self._operands[0])
        return mapped(form, lambda coefficient: deferred.under(coefficient, values, self._values))

    def _changed(self, formulas: Iterable[sp.Basic]) -> dict[sp.Expr, MathLine]:
        """The quantities of some formulas that it gives a value, with that value."""
        held = sp.ordered(quantities(sp.Tuple(*formulas)))
        values = {quantity: substitute(quantity, self._values) for quantity in held}
        return {q: written(v.evalf() if self._step else v) for q, v in values.items() if v != q}

    def _compute(self, sheet: Sheet, label: str) -> None:
        source = self._operands[0].value
        if self._step and (changed := self._changed([source])) and source not in changed:
            start = named(label, self.value) if label else written(source)
            said = [step.text for step in sheet.steps if step.text]
            text = "" if said[-1:] == [_NUMBERS] else _NUMBERS
            sheet.write(text, start, filled(source, changed), written(self.value.evalf()))

    def _write(self, sheet: Sheet, need: Need) -> None:
        source, rows = self._operands[0], need.rows or ()
        before = [source.value[k] for k in rows] if rows else slots(form_of(source.value)).values()
        changed = self._changed(before)
        for symbol, quantity in self._derived_values.items():
            if sp.Tuple(*before, *self._values.values()).has(symbol):
                quantity._show(sheet)
        source._show(sheet, Need(rows=need.rows))
        used = (
            f"${latex(q)}$" if q in self._derived_values else f"${latex(q)} = {line.latex}$"
            for q, line in changed.items()
        )
        text = f"En reportant {french.listing(used)} :"
        if self._step:
            self._compute(sheet, self._label)
        elif changed and rows:
            sides = [(filled(x.lhs, changed).latex, filled(x.rhs, changed).latex) for x in before]
            sheet.write(text, written(Equations([self.value[k] for k in rows]), system(sides)))
        elif changed:
            name = [named(self._label, self.value)] * bool(self._label)
            sheet.write(text, *name, written(self.value))


class Moved(Quantity):
    """A torsor at another point."""

    _step = "le changement de point"

    def __init__(self, source: Quantity, point: Point) -> None:
        self.value, self._operands = source.value.at(point), (source,)
        self._label, self._start = source._label, source.value.point
        self._model, self._field = (self._start, point), source._field

    def _derived(self, replay: Replay) -> Form:
        change = replay.change(self._operands[0]).moved(self._start, self.value.point)
        return added(form_of(self.value), [(1, change)])

    def _terms(self) -> Iterator[Term]:
        if self._start is not None:
            lever = position(self.value.point, self._start)
            resultant, words = self.value.resultant, {"point": latex(self._start)}
            terms = [Term("transport", vectors.wedge(lever, resultant))]
            if len(path := list(legs(lever, "shift_leg"))) > 1:
                terms += [x._replace(value=vectors.wedge(x.value, resultant)) for x in path]
            if len(vectors.terms(resultant)) > 1:
                terms += products(lever, resultant)
            for role, moment, own, _ in terms:
                yield Term(role, Pair(Vector(0), moment), own and {**own, **words})

    def _lifted(self, change: Any) -> tuple[Quantity, Form]:
        return self._operands[0]._lifted(change.moved(self.value.point, self._start))

    def _write(self, sheet: Sheet, need: Need) -> None:
        source = self._operands[0]
        source._show(sheet)
        labels = Labels(sheet, source.value, *source._field)
        if not source._label:
            sheet.write("On connaît", labels.whole, written(source.value))
        labels.moved(self.value.point)


class Half(Quantity):
    """The resultant (0) or the moment (1) of a torsor."""

    _is_a_view = True

    def __init__(self, torsor: Quantity, rank: int) -> None:
        whole: Any = form_of(torsor._as(Torsor, "un torseur"))
        self.value, self._operands, self._rank = whole[rank], (torsor,), rank
        if torsor._field[1] and torsor.value.point:
            labels = Labels(Sheet(), torsor.value, *torsor._field)
            self._label = (labels.moment(torsor.value.point) if rank else labels.resultant).latex

    def _needs(self, need: Need) -> list[tuple[Quantity, Need]]:
        return [(self._operands[0], need._replace(half=self._rank))]

    def _derived(self, replay: Replay) -> Form:
        return replay.form(self._operands[0])[self._rank]

    def _lifted(self, change: Any) -> tuple[Quantity, Form]:
        halves = (Vector(0), change) if self._rank else (change, Vector(0))
        return self._operands[0]._lifted(Pair(*halves))


class Combined(Quantity):
    """The outcome of an operation that applies to forms as it does to values."""

    def __init__(
        self,
        operation: Callable[..., Any],
        operands: tuple[Quantity, ...],
        value: Any,
        label: str = "",
    ) -> None:
        self.value, self._operands, self._operation, self._label = value, operands, operation, label

    def _derived(self, replay: Replay) -> Form:
        return self._operation(*map(replay.form, self._operands))


class Dot(Combined):
    """A scalar product. Of a vector, only this projection need be derived."""

    _is_a_view = True

    def _needs(self, need: Need) -> list[tuple[Quantity, Need]]:
        vector, other = self._operands
        if other._operands or other._label:
            return [(vector, WHOLE), (other, WHOLE)]
        return [(vector, Need(direction=vectors.tidy_vector(other.value)))]

    def _results(self, need: Need = WHOLE) -> Iterator[Hashable]:
        return super()._results(need) if self._needs(need)[0][1].direction else iter([self])


class Joined(Combined):
    """Two systems of equations, as one."""

    def _needs(self, need: Need) -> list[tuple[Quantity, Need]]:
        (first, second), count = self._operands, len(self._operands[0].value)
        early = tuple(k for k in need.rows or () if k < count)
        late = tuple(k - count for k in need.rows or () if k >= count)
        return [(first, Need(rows=early)), (second, Need(rows=late))]


class Product(Quantity):
    """A scalar times any quantity."""

    def __init__(self, factor: Quantity, other: Quantity) -> None:
        self._operands = factor, other
        self.value = _tidied(other.value * checks.scalar(factor.value, "L'un des deux facteurs"))

    def _derived(self, replay: Replay) -> Form:
        factor, form = map(replay.form, self._operands)
        return mapped(form, lambda coefficient: factor * coefficient)

    def _terms(self) -> Iterator[Term]:
        for part in self._operands if isinstance(self.value, sp.Expr) else ():
            source = part._operands[0] if isinstance(part, Applied) else part  # as for a divisor
            if source._label and not part.value.is_Matrix and part.value != 0:
                change = self.value / part.value**2 - self.value
                yield Term("factor", change, {"factor": f"${source._label}$"})
                yield Term(
                    "own_factor", self.value / part.value - self.value, {"symbol": source._label}
                )
            if not source._operands and abs(part.value.as_coeff_Mul()[0]) == 2:
                yield Term("pair", self.value)
            if part.value in _SHARES:
                change = self.value / abs(part.value) - self.value
                yield Term("share", change, {"number": str(1 / abs(part.value))})
            for symbol in () if source._operands else sp.Mul.make_args(part.value):
                if symbol.as_base_exp()[0].is_Symbol:
                    change = self.value / symbol - self.value
                    yield Term("own_factor", change, {"symbol": latex(symbol.as_base_exp()[0])})
        first, second = self._operands
        if first._label and second._label and isinstance(self.value, sp.Expr):
            words = {"first": first._label, "second": second._label}
            yield Term("added_factors", first.value + second.value - self.value, words)

    def _spelt(self, results: dict[sp.Expr, Quantity]) -> sp.Expr:
        return sp.Mul(*(operand._letter(results) for operand in self._operands))


class Sum(Quantity):
    """Two scalars, vectors or torsors added."""

    def __init__(self, first: Quantity, second: Quantity) -> None:
        self.value, self._operands = _tidied(first.value + second.value), (first, second)

    def _here(self, form: Any, operand: Quantity) -> Form:
        return form.moved(operand.value.point, self.value.point) if isinstance(form, Pair) else form

    def _derived(self, replay: Replay) -> Form:
        changes = [(1, self._here(replay.change(part), part)) for part in self._operands]
        return added(form_of(self.value), changes)

    def _terms(self) -> Iterator[Term]:
        for part in self._operands:
            own, whole = form_of(part.value), part._operands[0] if isinstance(part, Half) else part
            factors = part._operands if isinstance(part, Product) else (part,)
            others = [x for x in factors if x._label or not getattr(x.value, "is_number", False)]
            label = others[0]._label if len(others) == 1 else ""
            if not label and len(others) == 1 and getattr(others[0].value, "is_Symbol", False):
                label = latex(others[0].value)
            if label:
                yield Term("addend", self._here(own, part), {"what": f"${label}$"})
            elif isinstance(whole, Moved) and whole._start is not None:
                what = f"ce qui s’exerce en ${latex(whole._start)}$"
                yield Term("addend", self._here(own, part), {"what": what})
            if isinstance(own, Pair):
                yield Term("transport", gap(self._here(own, part), own))
        derived = [x for x in self._family() if x._step and not isinstance(x, Moved)]
        if len(derived) > 1 and all(x._is_motion for x in derived):
            yield Term("motion", form_of(self.value))

    def _spelt(self, results: dict[sp.Expr, Quantity]) -> sp.Expr:
        return sp.Add(*(operand._letter(results) for operand in self._operands))


class Applied(Quantity):
    """An author's function of other quantities."""

    def __init__(self, function: Callable[..., Any], operands: tuple[Quantity, ...]) -> None:
        self._function, self._operands = function, operands
        self.value = _as_value(function(*(operand.value for operand in operands)))

    @cached_property
    def _pattern(self) -> tuple[list[sp.Dummy], sp.Expr] | None:
        """The function on bare letters, unless it looks inside its arguments, as `coeff` does."""
        values = [operand.value for operand in self._operands]
        if not all(isinstance(value, sp.Expr) for value in (*values, self.value)):
            return None
        letters = [sp.Dummy(real=True) for _ in values]
        try:
            pattern = sp.S(self._function(*letters))
            again = pattern.xreplace(dict(zip(letters, values, strict=True)))
            return (letters, pattern) if is_zero(again - self.value) else None
        except Exception:  # the function is the author's, and may fail in any way on a letter
            return None

    def _derived(self, replay: Replay) -> Form:
        if self._pattern:
            letters, pattern = self._pattern
            forms = (deferred.hidden(replay.form(operand)) for operand in self._operands)
            return pattern.xreplace(dict(zip(letters, forms, strict=True)))
        own, changes = form_of(self.value), []
        for operand in self._operands if not isinstance(own, list) else ():
            if answer := replay.answer(operand):
                values = [answer[1] if x is operand else x.value for x in self._operands]
                changes.append((answer[0], gap(form_of(_as_value(self._function(*values))), own)))
        return added(own, changes)

    def _terms(self) -> Iterator[Term]:
        letters, pattern = self._pattern or ([], sp.S.One)
        if roots := {x: x**2 for x in pattern.atoms(sp.Pow) if abs(2 * x.exp) == 1}:
            values = dict(zip(letters, (x.value for x in self._operands), strict=True))
            yield Term("square", pattern.xreplace(roots).xreplace(values) - self.value)
        if self._function is sp.Abs:
            yield Term("signed_size", self._operands[0].value - self.value)

    def _spelt(self, results: dict[sp.Expr, Quantity]) -> sp.Expr:
        if not self._pattern:
            return self.value
        letters, pattern = self._pattern
        spelt = (operand._letter(results) for operand in self._operands)
        return pattern.xreplace(dict(zip(letters, spelt, strict=True)))


class Norm(Applied):
    """That of a vector."""

    def __init__(self, vector: Quantity) -> None:
        super().__init__(sp.sqrt, (vector.dot(vector),))
        self._vector, self._label = vector.value, vector._label and rf"\|{vector._label}\|"

    def _terms(self) -> Iterator[Term]:
        yield from super()._terms()
        sizes = [coefficient for coefficient, _ in vectors.terms(self._vector)]
        squares = sp.Add(*(x**2 for x in sizes))
        yield Term("oblique_norm", sp.sqrt(squares) - self.value)
        yield Term("double_product", sp.sqrt((squares + self.value**2) / 2) - self.value)
        for size in sizes:
            yield Term("signed_size" if len(sizes) == 1 else "one_component", size - self.value)
        yield Term("added_norm", sp.Add(*(sp.Abs(x, evaluate=False) for x in sizes)) - self.value)
        for _, frame in self._vector.args:
            yield Term("added_norm", sum(vectors.components(self._vector, frame)) - self.value)


class Bound(Quantity):
    """An inequality, of which a quantity is the limit."""

    def __init__(self, relation: sp.Rel, limit: Quantity) -> None:
        self.value, self._operands = relation, (limit,)


class Chosen(Quantity):
    """Some of the equations of a system."""

    def __init__(self, source: Quantity, ranks: list[int]) -> None:
        self._operands, self._ranks = (source,), ranks
        self.value = sum((source.value[k:][:1] for k in ranks[1:]), source.value[ranks[0] :][:1])

    def _derived(self, replay: Replay) -> Form:
        rows = replay.form(self._operands[0])
        is_own = len(rows) != len(self._operands[0].value)  # the student's, in their own order
        return rows if is_own else [rows[rank] for rank in self._ranks]

    def _needs(self, need: Need) -> list[tuple[Quantity, Need]]:
        return [(self._operands[0], Need(rows=tuple(self._ranks[k] for k in need.rows or ())))]


class Unknown(Quantity):
    """One of the unknowns that equations were solved for."""

    _step = "la résolution des équations"

    def __init__(self, equations: Quantity, found: Solution, where: Any, unknown: sp.Expr) -> None:
        self.value, self._operands, self._where = found[unknown], (equations,), where
        self._label, self._subject, self._found = latex(unknown), unknown, found
        self._wanted = list(found)
        self._unknowns = list(dict.fromkeys([*found, *equations.value._joint_unknowns()]))

    @cached_property
    def _root(self) -> deferred.Root | None:
        """The branch to follow when the equations are faulty, if they are not linear."""
        if self._found._followers:
            return None
        rows: Any = form_of(self._operands[0].value)
        plain_rows, table = hide(rows)
        is_straight = is_linear(plain_rows, [table.get(u, u) for u in self._unknowns])
        return None if is_straight else deferred.Root(self._found, rows)

    def _terms(self) -> Iterator[Term]:
        rows: Any = form_of(self._operands[0].value)
        values = deferred.solved(rows, self._unknowns, self._root)
        for other, value in zip(self._unknowns, values, strict=True):
            if other != self._subject and self._found.get(other) != 0:
                words = {"other": latex(other), "symbol": self._label}
                yield Term("other_unknown", self._found.get(other, value) - self.value, words)

    def _derived(self, replay: Replay) -> Form:
        (equations,) = self._operands
        found = self._from(replay.form(equations))
        for switch, rows in replay.from_own_equations(equations):
            found += switch * (self._from(rows) - found)
        return found

    def _from(self, rows: list[sp.Expr]) -> sp.Expr:
        """Its value from residuals. A constraint is differentiated where the solution did so."""
        laws, followers = self._operands[0].value, self._found._followers
        unknowns, rows = list(self._unknowns), list(rows)
        early: dict[sp.Expr, sp.Expr] = {}  # the followers that the ties give on the way
        if followers and len(rows) == len(laws):
            last, moved = highest_order(sp.Tuple(*followers)), map(variable_of, followers)
            unknowns += [q for q in followers if highest_order(q) == last and q not in unknowns]
            variables = [variable for variable, _ in moved]
            ties = [k for k, x in enumerate(laws) if x not in laws._frozen and x.has(*variables)]
            for order in range(last):
                level = [k for k in ties if highest_order(laws[k]) <= order]
                tied = [q for q in followers if highest_order(q) == order and q not in unknowns]
                if giving := [rows[k] for k in level if quantities(rows[k]) & {*tied}]:
                    early |= zip(tied, deferred.solved(giving, tied), strict=True)
                for k in level:
                    rows[k] = rate(rows[k]) + deferred.drift(rows[k])
        value = deferred.solved(rows, unknowns, self._root)[unknowns.index(self._subject)]
        return deferred.under(value, early, {})

    def _key(self) -> Hashable:
        return self._subject, self.value

    def _write(self, sheet: Sheet, need: Need) -> None:
        """With the other unknowns that the solution takes from the same equations."""
        (equations,) = self._operands
        family = (member for asked in sheet.asked for member in asked._family())
        alike = (q for q in family if isinstance(q, Unknown) and q._operands == self._operands)
        found = {q._subject: q.value for q in (*alike, self) if not sheet.has(q._key())}
        ranks, others = needed(equations.value, self._wanted, list(found))
        equations._show(sheet, Need(rows=ranks))
        between = equations.value.solve([*self._wanted, *others], self._where) if others else {}
        solved(sheet, equations.value, ranks, {u: between[u] for u in others} | found)
