"""Deriving a quantity again with each fault that applies, and finding those that fit an answer."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca.ask import Quantity
from meca.ask._forms import Form, Term, added, form_of, gap, slots
from meca.checking.diagnosis.faults import FAULTS, REVERSED, Fault
from meca.checking.diagnosis.roles import Roles
from meca.checking.findings import ANY_STEP, VAGUE, WEAK, Cause, Finding
from meca.mechanics.equations import Equations
from meca.mechanics.system import System
from meca.symbolic.deferred import Switch, Variants
from meca.symbolic.dimensions import Dimensions

Numbers = Callable[[sp.Expr], np.ndarray]


@dataclass(frozen=True, eq=False)
class Earlier:
    """A wrong answer to an earlier question: how it is spoken of, and what it was given for."""

    name: str
    quantity: Quantity
    value: Any
    causes: tuple[Cause, ...]

    @cached_property
    def error(self) -> tuple[Quantity, Form] | None:
        """The quantity that it spoils, and what it adds to it; None for equations."""
        if isinstance(self.value, Equations):
            return None
        return self.quantity._lifted(gap(form_of(self.value), form_of(self.quantity.value)))

    @property
    def bears_on(self) -> set[Quantity]:
        return {self.quantity, *(self.error[:1] if self.error else ())}


def standing(name: str, finding: Finding) -> list[Earlier]:
    """The wrong values of a finding, from which later answers may follow."""
    return [Earlier(name, quantity, value, finding.causes) for quantity, value in finding.wrong]


class _Spoilt(NamedTuple):
    """One fault on one term: the `factor` that it adds to it, or else its `swaps`."""

    switch: Switch
    fault: Fault
    term: Term
    factor: Any
    swaps: dict[sp.Expr, sp.Expr]


def _spoilt(terms: Iterable[Term]) -> list[_Spoilt]:
    found = []
    for term in terms:
        is_symbols = isinstance(term.value, dict) or term.role in _ON_SYMBOLS
        if is_symbols or any(c != 0 for c in slots(term.value).values()):
            for fault in FAULTS[term.role]:
                swaps = fault.replay(term.value) if is_symbols else {}
                factor = 1 if callable(fault.replay) else fault.replay - 1
                found.append(_Spoilt(Switch(), fault, term, 0 if is_symbols else factor, swaps))
    return found


_ON_SYMBOLS = {f.applies for faults in FAULTS.values() for f in faults if callable(f.replay)}
_ON_SYMBOLS -= {"wrong_way", "unturned"}  # which are made on symbols, or on a projected vector


@lru_cache(maxsize=512)
def _own_faults(quantity: Quantity) -> list[_Spoilt]:
    return _spoilt(quantity._terms())


def _with_faults(form: Form, faults: Iterable[_Spoilt]) -> Form:
    return added(form, [(x.switch * x.factor, x.term.value) for x in faults if x.factor])


class _Replay:
    """The derivation of one quantity, in which each fault stands behind its switch."""

    def __init__(self, earlier: Sequence[tuple[Switch, Earlier]], assumed: Earlier | None = None):
        self.earlier, self.assumed = earlier, assumed
        self.faults: dict[Quantity, list[_Spoilt]] = {}
        self.used: set[Switch] = set()  # the earlier answers that it depends on
        self._forms: dict[tuple[Quantity, bool], Any] = {}
        self._errors = [(switch, *answer.error) for switch, answer in earlier if answer.error]

    def form(self, quantity: Quantity, deep: bool = True) -> Any:
        if self.assumed and quantity is self.assumed.quantity:
            return form_of(self.assumed.value)
        if (quantity, deep) not in self._forms:
            self.faults[quantity] = own = _own_faults(quantity)
            form = quantity._derived(self) if deep else form_of(quantity.value)
            errors = [(switch, error) for switch, where, error in self._errors if where == quantity]
            self.used.update(switch for switch, _ in errors)
            self._forms[quantity, deep] = added(_with_faults(form, own), errors)
        return self._forms[quantity, deep]

    def change(self, quantity: Quantity, deep: bool = True) -> Any:
        return gap(self.form(quantity, deep), form_of(quantity.value))

    def answer(self, quantity: Quantity) -> tuple[sp.Expr, Any] | None:
        found = next(((s, x.value) for s, x in self.earlier if x.quantity is quantity), None)
        self.used.update(found[:1] if found else ())
        return found

    def from_own_equations(self, equations: Quantity) -> Iterator[tuple[sp.Expr, Any]]:
        for switch, answer in self.earlier if not self.assumed else ():
            if isinstance(answer.value, Equations) and answer.quantity in equations._family():
                self.used.add(switch)
                yield switch, _Replay((), answer).form(equations)


def _variants(
    faults: dict[Any, list[_Spoilt]], depths: dict[Any, int]
) -> Iterator[tuple[frozenset[Switch], Cause]]:
    """Each fault on one term; then on the like terms of one quantity, and of all like ones."""
    groups: dict[Any, tuple[set[Switch], Cause]] = {}
    singles = []
    for owner, own in sorted(faults.items(), key=lambda item: depths[item[0]]):
        for switch, fault, term, *_ in (x for x in own if depths[owner] <= x.fault.reach):
            cause = fault.cause(term.words, depths[owner])
            singles.append((switch, fault, cause, (owner, *term.words.items())))
            for words, scope in product((term.words, *term.groups), (owner, owner._step)):
                key = scope, fault.id, fault.applies, str(fault.replay), *words.items()
                cause = fault.cause({**term.words, **words}, depths[owner])
                groups.setdefault(key, (set(), cause))[0].add(switch)
    several = {frozenset(group): cause for group, cause in groups.values() if len(group) > 1}
    alike = Counter((cause, key) for _, _, cause, key in singles)
    for switch, fault, cause, key in singles:
        # One of two like terms reversed is both of them left out, which is the likelier.
        is_partial = alike[cause, key] > 1 and not cause.doubt
        doubt = max(cause.doubt, WEAK * (is_partial and fault.replay == REVERSED))
        yield frozenset([switch]), cause._replace(doubt=doubt, is_partial=is_partial)
    yield from several.items()


def _depths(quantity: Quantity) -> dict[Quantity, int]:
    """For all that a quantity is derived from, the number of steps of working in between."""
    depths, reached = {quantity: 0}, [quantity]
    for member in reached:
        for operand in member._operands:
            depth = depths[member] + bool(member._step)
            if depth < depths.get(operand, depth + 1):
                depths[operand] = depth
                reached.append(operand)
    return depths


class _Program:
    """A quantity with all its faults behind their switches, ready to be evaluated."""

    def __init__(
        self,
        quantity: Quantity,
        system: System | None,
        dimensions: Dimensions,
        answers: tuple[Earlier, ...],
    ) -> None:
        earlier = [(Switch(), answer) for answer in answers]
        replay, depths = _Replay(earlier), _depths(quantity)
        of_symbols = _spoilt(Roles(quantity, system, dimensions).terms())
        self.coefficients = slots(_with_faults(replay.form(quantity), of_symbols))
        variants = [
            (frozenset([switch]), Cause("earlier", answer.name, follows=answer.causes))
            for switch, answer in earlier
            if switch in replay.used
        ]
        variants += _variants({x: replay.faults.get(x, []) for x in depths}, depths)
        variants += _variants({quantity: of_symbols}, {quantity: ANY_STEP})
        self.causes = [cause for _, cause in variants]
        self.rows: dict[Switch, np.ndarray] = defaultdict(lambda: np.zeros(len(variants) + 1, bool))
        for rank, (switches, _) in enumerate(variants, 1):
            for switch in switches:
                self.rows[switch][rank] = True
        self.swaps: dict[sp.Expr, list[tuple[Switch, sp.Expr]]] = {}
        for spoilt in of_symbols:
            for old, new in spoilt.swaps.items():
                self.swaps.setdefault(old, []).append((spoilt.switch, new))


_program = lru_cache(maxsize=64)(_Program)


@dataclass(frozen=True, eq=False)
class Origin:
    """Where an expected value comes from. `earlier` gives the wrong answers that it may rest on."""

    quantity: Quantity | None = None
    system: System | None = None
    dimensions: Dimensions = field(default_factory=Dimensions)
    earlier: Callable[[], Sequence[Earlier]] = list

    def program(self) -> _Program:
        """Its derivation with every fault. That is half the time of a first wrong verdict."""
        assert self.quantity is not None
        family = set(self.quantity._family()) - {self.quantity}
        answers = tuple(x for x in self.earlier() if family & x.bears_on)
        return _program(self.quantity, self.system, self.dimensions, answers)

    def outcomes(self, numbers: Numbers, count: int) -> tuple[dict[Any, np.ndarray], list[Cause]]:
        """Each coefficient of the quantity at some points, and the causes.

        A coefficient has one column a point. Its first row is right; the next have one cause each.
        """
        program = self.program()
        points = Variants(numbers, count, program.rows.__getitem__, program.swaps)
        shape = len(program.causes) + 1, count
        found = {
            k: np.broadcast_to(points.value(c), shape) for k, c in program.coefficients.items()
        }
        return found, program.causes

    def fits(
        self,
        numbers: Numbers,
        direction: Callable[[Any], np.ndarray],
        gap: np.ndarray,
        margin: np.ndarray,
    ) -> tuple[Cause, ...]:
        """The faults that add `gap`, one row a point, to the value.

        `direction` gives, for the place of a coefficient, its components at each point.
        """
        coefficients, causes = self.outcomes(numbers, len(gap))
        terms = (value[..., None] * direction(slot) for slot, value in coefficients.items())
        values = sum(terms, np.zeros((len(causes) + 1, *gap.shape)))
        changes = values[1:] - values[0]
        alone = fitting(changes, causes, gap, margin)
        if any(cause.doubt < VAGUE for cause in alone):
            return alone
        # One fault may be made twice, as on the ratios of two shafts.
        ranks = defaultdict(list)
        for rank, cause in enumerate(causes):
            if not cause.doubt and np.any(abs(changes[rank]) > margin):
                ranks[cause.clause].append(rank)
        pairs = np.array([x for alike in ranks.values() for x in combinations(alike, 2)], int)
        first, second = pairs.reshape(-1, 2).T
        twice = fitting(changes[first] + changes[second], [causes[k] for k in first], gap, margin)
        return (*twice, *alone)

    def steps(self) -> list[str]:
        """The steps of the working, in order, for a student whose mistake has no name."""
        family = self.quantity._family() if self.quantity else []
        return list(dict.fromkeys(member._step for member in family if member._step))


def fitting(
    changes: np.ndarray, causes: Sequence[Cause], gap: np.ndarray, margin: np.ndarray
) -> tuple[Cause, ...]:
    """The causes whose change, one row each, is the gap, and is not too small to be seen."""
    table, margin = changes.reshape(len(changes), gap.size), margin.ravel()
    with np.errstate(all="ignore"):
        is_the_gap = np.all(abs(table - gap.ravel()) <= margin, axis=1)
        ranks = np.flatnonzero(is_the_gap & np.any(abs(table) > margin, axis=1))
    return tuple(dict.fromkeys(causes[rank] for rank in ranks.tolist()))
