"""Rewritten right answers and seeded mistakes for any question, and how they are judged.

The answers are built with sympy and the mechanics alone, and a separate numeric check decides that
a seeded mistake really is one. In a notebook's kernel, ``rates()`` measures all its questions.
"""

import math
import random
from dataclasses import dataclass, field

import numpy as np
import sympy as sp
import writing
from scipy.optimize import least_squares
from sympy.physics.vector import Vector

import meca
from meca import questions
from meca.ask._inertia import Axial
from meca.ask._quantity import Rewritten
from meca.checking.judging import answers, choices, expectations, inequalities, joints
from meca.symbolic import sympy_links
from meca.symbolic.time import quantities

TYPED = writing.PickedAnswer | inequalities.Inequality | joints.JointAnswer
STRANGER = sp.Symbol("w_9", positive=True)
OTHER_UNITS = {
    "g": ("kg", 1e-3),
    "kg": ("g", 1e3),
    "m": ("mm", 1e3),
    "mm": ("m", 1e-3),
    "s": ("ms", 1e3),
    "N": ("kN", 1e-3),
    "N·m": ("N.mm", 1e3),
    "kg·m²": ("g.cm2", 1e7),
    "kg·mm²": ("kg m^2", 1e-6),
    "m/s": ("km/h", 3.6),
    "tr/min": ("rad/s", math.pi / 30),
    "rad/s": ("tr/min", 30 / math.pi),
    "rad/s²": ("°.s-2", 180 / math.pi),
    "°": ("rad", math.pi / 180),
    "rad": ("°", 180 / math.pi),
}


@dataclass
class Rates:
    """Counts over some questions; `failures` describes each answer that was misjudged."""

    questions: int = 0
    rewritten: int = 0
    refused: int = 0
    mistakes: int = 0
    accepted: int = 0
    named: int = 0
    kinds: set = field(default_factory=set, repr=False)
    failures: list = field(default_factory=list, repr=False)

    def require(self):
        """Assert: every rewritten form accepted, no mistake accepted, 90 % named rightly."""
        good = self.refused == self.accepted == 0 and self.named >= 0.9 * self.mistakes
        assert good and self.rewritten, "\n".join([repr(self), *self.failures])
        return self


def rates(asked=None, most=3):
    """Judge the forms and mistakes of `asked`, or of the session's questions; `most` a kind."""
    found = Rates()
    for question in list(questions._QUESTIONS.values()) if asked is None else asked:
        found.questions += 1
        for form in right_forms(question):
            verdict = question._verdict(form)
            found.rewritten += 1
            if not verdict.correct:
                found.refused += 1
                found.failures.append(f"{question} refused ({verdict.kind}): {form}")
        for mistake, kinds in seeded_mistakes(question, most):
            verdict = question._verdict(mistake)
            found.mistakes += 1
            found.accepted += verdict.correct
            if verdict.kind in {*kinds, "known"}:
                found.named += 1
                found.kinds.add(verdict.kind)
            else:
                found.failures.append(f"{question} {verdict.kind}, not {kinds}: {mistake}")
    return found


def right_forms(question):
    """The expected answer, written in other ways."""
    return list(_forms(question._answer)) if question._answer else []


def seeded_mistakes(question, most=3):
    """Pairs of a wrong answer and its kinds: several if different slips lead to the same value."""
    return _mistakes(question._answer, most) if question._answer else []


# Right forms


def _rewritings(expression):
    yield sp.expand(expression)
    yield sp.together(sp.expand_trig(expression))
    yield expression.replace(sp.sin, lambda a: 2 * sp.sin(a / 2) * sp.cos(a / 2))
    angle = next(iter(sp.ordered(quantities(expression))), 1)
    yield expression * sp.sin(angle) ** 2 + sp.expand(expression * sp.cos(angle) ** 2)


def _around(starts, neighbours):
    found = list(dict.fromkeys(starts))
    for node in found:
        found += [other for other in neighbours(node) if other not in found]
    return found[:5]


def _frames(*vectors):
    return _around((frame for v in vectors for _, frame in v.args), sympy_links.orientations)


def _points(point):
    return _around([point], sympy_links.offsets)[1:] if point else []


def _place(inertia):
    point = inertia._point or inertia.centre
    return point, inertia._basis(point)


def _typed(number, unit):
    return f"{number:.6g} {unit}".replace(".", ",", "." in f"{number:.6g}").replace("-", "−")


def _is_angle(answer):
    criteria = answer.criteria
    return criteria.angle or (criteria.angle is None and criteria.unit == "°")


def _turn(answer):
    return {"°": 360, "tr": 1}.get(answer.criteria.unit, math.tau)


def _forms(answer):
    value, unit = answer.value, answer.criteria.unit
    if isinstance(answer, choices.Choices):
        yield from ("".join(sorted(value)), ", ".join(sorted(value)[::-1]).upper(), list(value))
    elif isinstance(answer, TYPED):
        yield writing.entry(answer)
    elif isinstance(answer, expectations.Several):
        each = [list(_forms(part)) for part in value.values()]
        for rank in range(3):
            yield [forms[rank % len(forms)] for forms in each]
        yield {key: forms[-1] for key, forms in reversed(list(zip(value, each, strict=True)))}
    elif isinstance(answer, answers.Number):
        number = float(value)
        yield from (number, _typed(number, unit))
        mantissa, power = f"{number:.5e}".split("e")
        yield f"{mantissa.replace('.', ',')}×10^{int(power)} {unit}"
        if unit in OTHER_UNITS:
            yield _typed(number * OTHER_UNITS[unit][1], OTHER_UNITS[unit][0])
        if _is_angle(answer):
            yield number - _turn(answer)
    elif isinstance(answer, answers.Scalar):
        yield from (value, *_rewritings(value))
    elif isinstance(answer, answers.VectorAnswer):
        yield from (value, value.applyfunc(sp.expand), *map(value.express, _frames(value)))
    elif isinstance(answer, answers.TorsorAnswer):
        for moved in (value, *map(value.at, _points(value.point)[:3])):
            yield meca.Torsor(moved.resultant, moved.moment, moved.point)
        for frame in _frames(value.resultant, value.moment)[:3]:
            yield meca.Torsor(
                value.resultant.express(frame), value.moment.express(frame), value.point
            )
    elif isinstance(answer, answers.InertiaAnswer):
        point, frame = _place(value)
        yield from (value, value.matrix(point, frame).expand().tolist())
        yield from map(value.at, _points(point)[:2])
    elif isinstance(answer, answers.MatrixAnswer):
        yield from (value, value.expand().tolist())
    else:
        rows = [equation.lhs - equation.rhs for equation in value]
        yield [sp.Eq(e.rhs, e.lhs, evaluate=False) for e in reversed(value)]
        yield [sp.Eq(sp.expand(-3 * row), 0) for row in rows]
        yield [row * STRANGER / 2 for row in rows]
        yield [row + 2 * other for row, other in zip(rows, [*rows[1:], 0], strict=True)]


# Mistakes


def _terms(expression):
    return [term for term in sp.Add.make_args(sp.expand(expression)) if term != 0]


def _swap(expression, table):
    return expression.xreplace({d: d for d in expression.atoms(sp.Derivative)} | table)


def _term_slips(entries, dimensions, whole=True):
    """Slips in a list of scalars, as (kind, new list)."""
    terms = [(rank, term) for rank, entry in enumerate(entries) for term in _terms(entry)]

    def changed(rank, old, new):
        return [sp.expand(e) - old + new if k == rank else e for k, e in enumerate(entries)]

    if whole:
        yield "sign", [-entry for entry in entries]
        for factor in (2, sp.S.Half, 2 * sp.pi):
            yield "factor", [factor * entry for entry in entries]
    symbols = list(sp.ordered(set().union(*map(quantities, entries))))
    for rank, term in terms:
        if len(terms) > 1:
            yield "term_sign", changed(rank, term, -term)
            yield "term_sign", changed(rank, entries[rank], -entries[rank])
            yield "missing_term", changed(rank, term, 0)
            yield "factor", changed(rank, term, term / 2)
        for wave in sp.ordered(term.atoms(sp.sin, sp.cos)):
            angle = wave.args[0]
            table = {sp.sin(angle): sp.cos(angle), sp.cos(angle): sp.sin(angle)}
            yield "sine_cosine", changed(rank, term, term.xreplace({wave: table[wave]}))
            yield "sine_cosine", [entry.xreplace(table) for entry in entries]
        for rate in sp.ordered(term.atoms(sp.Derivative)):
            speed = rate.expr.diff(meca.t)
            table = {speed**2: speed} if rate == speed else {rate: speed}
            yield "derivative", changed(rank, term, _swap(term, table))
        for symbol in sp.ordered(quantities(term)):
            if symbol.is_Symbol and symbol != meca.t:
                yield "symbol", changed(rank, term, _swap(term, {symbol: STRANGER}))
                sized = dimensions.get(symbol, "rad") not in ("rad", "°", "", "1")
                known = quantities(term) - {meca.t} <= {
                    q.diff(meca.t, k) for q in dimensions for k in range(3)
                }
                if sized and known and not term.has(sp.Float):
                    yield "homogeneity", changed(rank, term, term * symbol)
        if len(symbols) > 1:
            yield "extra_term", changed(rank, 0, symbols[0] ** 3 * symbols[-1] ** 2)


def _vector_slips(written, dimensions, torsor):
    """Slips in a vector, or in a resultant and a moment, as (kind, new list)."""
    places = [
        (block, unit, column[index])
        for block, vector in enumerate(written)
        for column, frame in vector.args
        for index, unit in enumerate(frame)
        if column[index] != 0
    ]
    for kind, entries in _term_slips([place[2] for place in places], dimensions):
        result = [Vector(0)] * len(written)
        for (block, unit, _), entry in zip(places, entries, strict=True):
            result[block] += entry * unit
        yield kind, result
    frames = _frames(*written)
    for frame in frames[1:]:
        yield "basis", [Vector([(v.to_matrix(frames[0]), frame)]) for v in written]
    for point in _points(torsor.point) if torsor else ():
        yield "point", [*written[:-1], torsor.moment_at(point)]


def _matrix_slips(matrix, dimensions):
    symmetric = matrix.is_square and matrix == matrix.T
    cells = [(i, j) for i in range(matrix.rows) for j in range(matrix.cols)]
    cells = [(i, j) for i, j in cells if i <= j or not symmetric]
    for kind, entries in _term_slips([matrix[cell] for cell in cells], dimensions):
        result = sp.zeros(*matrix.shape)
        for (i, j), entry in zip(cells, entries, strict=True):
            result[i, j] = entry
            if symmetric:
                result[j, i] = entry
        yield kind, result
    if symmetric and matrix.rows == 3:
        for flipped in ([(0, 1)], [(0, 2)], [(1, 2)], [(0, 1), (0, 2), (1, 2)]):
            result = sp.Matrix(matrix)
            for i, j in flipped:
                result[i, j] = result[j, i] = -matrix[i, j]
            yield "products", result


def _huygens_slips(inertia, point, measure):
    for other in dict.fromkeys([inertia.centre, *_points(point)]):
        yield "huygens", measure(other)
    yield "huygens", 2 * measure(inertia.centre) - measure(point)


def _source(answer):
    """The torsor that a moment is taken from; for a moment of inertia, (inertia, point, axis)."""
    quantity = answer.criteria.origin.quantity
    while isinstance(quantity, Rewritten):
        quantity = quantity._operands[0]
    return quantity._facts if isinstance(quantity, Axial) else answer.source


def _slips(answer):
    """(kind, the answer to give, the scalars that tell it from other answers)."""
    value, dimensions, source = answer.value, answer.criteria.dimensions, _source(answer)
    if isinstance(answer, answers.Scalar):
        slips = [(kind, new) for kind, (new,) in _term_slips([value], dimensions)]
        if source:
            slips += _huygens_slips(*source[:2], lambda p: source[0].moment_about(p, source[2]))
        angular = answer.criteria.angle or value.func is sp.atan2
        slips += [("half_turn", value + sp.pi)] if angular else []
        for kind, new in [("correct", value), *slips]:
            yield kind, new, [sp.cos(new), sp.sin(new)] if angular else [new]
    elif isinstance(answer, answers.VectorAnswer | answers.TorsorAnswer):
        torsor = isinstance(answer, answers.TorsorAnswer)
        written = [value.resultant, value.moment] if torsor else [value]
        frames = _frames(*written)
        slips = _vector_slips(written, dimensions, value if torsor else source) if frames else ()
        for kind, new in [("correct", written), *slips]:
            given = meca.Torsor(*new, value.point) if torsor else new[0]
            columns = (
                sum((frames[0].dcm(f) * column for column, f in v.args), sp.zeros(3, 1))
                for v in new
            )
            yield kind, given, [entry for column in columns for entry in column]
    elif isinstance(answer, answers.InertiaAnswer | answers.MatrixAnswer):
        matrix, slips = value, []
        if isinstance(answer, answers.InertiaAnswer):
            point, frame = _place(value)
            matrix = value.matrix(point, frame)
            slips += _huygens_slips(value, point, lambda p: value.matrix(p, frame))
            slips += [("basis", value.matrix(point, f)) for f in _frames(frame.x)[1:]]
        for kind, new in [("correct", matrix), *slips, *_matrix_slips(matrix, dimensions)]:
            yield kind, new, list(new)
    else:
        rows = [equation.lhs - equation.rhs for equation in value]
        yield "correct", value, [sp.S.One] * len(rows)
        for rank, row in enumerate(rows):
            for kind, (new,) in _term_slips([row], dimensions, whole=False):
                changed = [*rows[:rank], new, *rows[rank + 1 :]]
                if len(_terms(row)) > 1 and new != 0:
                    yield (
                        kind,
                        [sp.Eq(r, 0, evaluate=False) for r in changed],
                        [1 + r for r in changed],
                    )


class _Point(dict):
    """Values for quantities: a least-squares solution of the laws, and the others drawn freely."""

    def __init__(self, seed, laws):
        self.draw = random.Random(seed)
        rows = [law.lhs - law.rhs for law in laws]
        unknowns = list(sp.ordered(set().union(*map(quantities, rows))))
        if not unknowns:
            return
        residuals = meca.numeric(rows, unknowns)
        for _ in range(20):
            start = [self.draw.uniform(0.5, 1.5) for _ in unknowns]
            if not np.isfinite(residuals(*start)).all():
                continue
            with np.errstate(invalid="ignore"):  # scipy divides 0 by 0 on an exact solution
                fit = least_squares(
                    lambda x: residuals(*x), start, xtol=1e-15, ftol=1e-15, gtol=None
                )
            if abs(fit.fun).max() < 1e-12:
                self.update(zip(unknowns, map(sp.Float, fit.x), strict=True))
                return
        raise AssertionError(f"no point found where {laws} hold")

    def at(self, expression):
        expression = sp.sympify(expression)
        for quantity in sp.ordered(quantities(expression) - set(self)):
            self[quantity] = sp.Float(self.draw.uniform(0.5, 1.5))
        return expression.xreplace(self).evalf()


def _number_slips(answer):
    number, unit, angular = float(answer.value), answer.criteria.unit, _is_angle(answer)
    slips = [("sign", -number)]
    if angular:
        slips += [("half_turn", number + _turn(answer) / 2)]
    else:
        slips += [("factor", number * k) for k in (2, 0.5, math.tau, 1 / 60, 1000)]
    if unit in ("°", "rad"):
        slips += [("degrees", number * OTHER_UNITS[unit][1])]
    if source := _source(answer):
        inertia, point, axis = source
        moments = _huygens_slips(inertia, point, lambda p: inertia.moment_about(p, axis))
        slips += [(kind, float(moment)) for kind, moment in moments if moment.is_number]

    def apart(a, b):
        gap = math.remainder(a - b, _turn(answer)) if angular else a - b
        return abs(gap) > 0.1 * min(abs(b), _turn(answer) / 6 if angular else math.inf) + 1e-12

    found = [
        (_typed(wrong, unit), {kind for kind, other in slips if not apart(other, wrong)})
        for _, wrong in slips
        if apart(wrong, number)
    ]
    return found + ([(_typed(number, "kg.s^3"), {"unit"})] if unit else [])


def _mistakes(answer, most):
    if isinstance(answer, TYPED):
        return writing.wrong_entries(answer)
    value = answer.value
    if isinstance(answer, choices.Choices):
        found = [(letter, {"choice"}) for letter in answer.source if letter not in value]
        return found + [(min(value), {"missing_choice"})] * (len(value) > 1)
    if isinstance(answer, expectations.Several):
        right = {key: next(_forms(part)) for key, part in value.items()}
        return [
            (list((right | {key: wrong}).values()), kinds)
            for key, part in value.items()
            for wrong, kinds in _mistakes(part, 1)
        ]
    if isinstance(answer, answers.Number):
        return _number_slips(answer)
    laws = [*answer.criteria.laws, *(value if isinstance(answer, answers.EquationsAnswer) else ())]
    points = [_Point(seed, laws) for seed in range(2)]
    rounded = any(entry.has(sp.Float) for entry in next(_slips(answer))[2])
    slips = [
        (kind, given, [complex(point.at(entry)) for point in points for entry in entries])
        for kind, given, entries in _slips(answer)
    ]

    def same(first, second, tolerance=1e-9):
        pairs = zip(first, second, strict=True)
        return all(abs(a - b) <= tolerance * abs(b) + 1e-11 for a, b in pairs)

    right = slips[0][2]
    wrong = [slip for slip in slips if not same(slip[2], right, 0.03 if rounded else 1e-9)]
    found = []
    for kind in dict.fromkeys(slip[0] for slip in wrong):
        distinct = []
        for slip in wrong:
            if slip[0] == kind and not any(same(slip[2], other[2]) for other in distinct):
                distinct.append(slip)
        for _, given, values in random.Random(kind).sample(distinct, min(most, len(distinct))):
            found.append((given, {other[0] for other in wrong if same(other[2], values)}))
    return found
