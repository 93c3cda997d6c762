"""Judging a scalar, a vector, a torsor or a matrix by its values at sample points."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.ask import Quantity
from meca.checking.diagnosis import causes, marking, points_and_bases
from meca.checking.diagnosis.points_and_bases import Space
from meca.checking.diagnosis.slips import Case, unexpected_symbols
from meca.checking.diagnosis.terms import Addend, Aim, Lookalike, SampledSum
from meca.checking.findings import CORRECT, UNKNOWN, Finding
from meca.checking.judging import far_points
from meca.checking.judging.numbers import HALF_TURN
from meca.checking.judging.options import EXACT, Criteria, laws_of
from meca.mechanics import vectors
from meca.mechanics.inertia import Inertia
from meca.mechanics.torsors import Torsor
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.sample_points import ENOUGH, Samples, key_of, named
from meca.symbolic.substitution import substitute
from meca.symbolic.zero_test import is_zero

Pair = tuple[sp.Expr, sp.Expr]

_COSINE, _SINE = (partial(wave, evaluate=False) for wave in (sp.cos, sp.sin))
_DOMAIN = Finding(
    "domain",
    "Votre résultat n’est vrai que si tous les symboles sont positifs. Regardez les racines "
    "carrées et les valeurs absolues.",
)


class Comparison:
    """The sample points on which two values, given by their coefficients, are compared."""

    def __init__(
        self,
        expected: list[sp.Expr],
        given: list[sp.Expr],
        criteria: Criteria,
        layout: list[sp.Expr],
    ) -> None:
        self.criteria, self.expected, self.given = criteria, expected, given
        self.tolerance = criteria.precision([*expected, *given])
        self.samples = criteria.samples([*expected, *layout, *given], self.tolerance)
        self.known = set(named([*expected, *criteria.laws]))
        for coefficient in expected:
            value, size = self.samples.sized(coefficient)
            real = coefficient.has(sp.I) | (abs(value.imag) <= EXACT * size)
            if not np.all(real & np.isfinite(size)):
                self.samples.keep(real & np.isfinite(size))
        self.samples.require_points()

    def agree(
        self, expected: SampledSum, given: SampledSum, value: np.ndarray | None = None
    ) -> np.ndarray:
        """Which components are the same, at each point.

        The student's own terms may cancel, and leave some rounding. That allowance is bounded, or
        else sin(10²⁰) would be equal to anything.
        """
        gap = abs((given.value if value is None else value) - expected.value)
        whole = expected.size.max(axis=1, keepdims=True)
        rounding = np.minimum(1e-13 * given.size, EXACT * np.where(whole > 0, whole, 1))
        return np.isfinite(gap) & (gap <= self.tolerance * expected.size + rounding)

    def confirmed(self, finding: Finding, pairs: Callable[[], Iterable[Pair]]) -> Finding:
        """A finding of "correct" stands if the `pairs` of components agree at far points too."""
        formulas = [*self.expected, *self.given]
        if finding.kind != "correct" or not far_points.may_change(formulas, self.tolerance):
            return finding
        unlike = [(right, other) for right, other in pairs() if right != other]
        if not unlike:
            return finding
        context = [*formulas, *(formula for pair in unlike for formula in pair)]
        points = self.criteria.samples(context, self.tolerance, far=True)
        is_apart = far_points.differ(points, unlike, self.tolerance)
        return far_points.OUT_OF_RANGE if is_apart else finding

    def judge(
        self,
        expected: SampledSum,
        given: SampledSum,
        value: Any = None,
        direction: Callable[[Any], np.ndarray] | None = None,
        lookalikes: Callable[[], Iterable[Lookalike]] = list,
    ) -> Finding:
        """The finding. `value` stands for the answer's, and `lookalikes` are those of a `Case`.

        `direction` gives the components of a coefficient's place; by default, it is their rank.
        """
        agreed = np.asarray(self.agree(expected, given, value).all(axis=1))
        if agreed.all():
            return forbidden_symbols(self.given, self.criteria) or CORRECT
        if not self.criteria.explains:
            return UNKNOWN
        value = given.value if value is None else value
        forward = Aim(expected, value, given.size, self.tolerance)
        backward = Aim(given, expected.value + given.value - value, expected.size, self.tolerance)
        found = Case(forward, backward, self.criteria.dimensions, self.known, lookalikes).diagnose()
        positive = agreed[self.samples.positive]
        if found.kind == "unknown" and len(positive) >= ENOUGH and positive.all():
            return _DOMAIN
        ranks = np.broadcast_to(np.eye(expected.width)[:, None], (expected.width, *value.shape))
        direction = direction or ranks.__getitem__
        return causes.of_formula(found, self.criteria.origin, forward, direction)

    def marked(
        self, finding: Finding, right: SampledSum, wrong: SampledSum, units: list[str]
    ) -> Finding:
        """The finding, followed by the student's terms, which lie along `units`."""
        if finding.kind in ("correct", "domain") or not self.criteria.explains:
            return finding
        if self.agree(right, wrong).all():
            return finding
        terms = marking.marked(right, wrong, units, self.tolerance)
        return finding._replace(details=finding.details + terms)


def forbidden_symbols(given: list[sp.Expr], criteria: Criteria) -> Finding | None:
    """A finding if the answer holds a quantity that it was to be written without."""
    keys = set(map(key_of, criteria.without))
    found = [quantity for key, quantity in named(given).items() if key in keys]
    return unexpected_symbols(found) if found else None


def judge_scalar(expected: sp.Expr, given: sp.Expr, criteria: Criteria) -> Finding:
    """Judge a formula."""
    comparison = Comparison([expected], [given], criteria, [])
    wanted, found = (SampledSum.scalar(comparison.samples, e) for e in (expected, given))
    value = None
    if criteria.angle or (criteria.angle is None and expected.func is sp.atan2):
        turns = (found.value - wanted.value).real / (2 * np.pi)
        if comparison.agree(wanted, found, value := found.value - 2 * np.pi * turns.round()).all():
            waves = [(wave(expected), wave(given)) for wave in (_COSINE, _SINE)]
            return comparison.confirmed(comparison.judge(wanted, found, value), lambda: waves)
        if comparison.agree(wanted, found, found.value - np.pi * (2 * turns).round()).all():
            return HALF_TURN
    finding = comparison.confirmed(comparison.judge(wanted, found), lambda: [(expected, given)])
    return comparison.marked(finding, wanted, found, [""])


def judge_vectors(
    expected: list[Vector], given: list[Vector], criteria: Criteria, source: Torsor | None = None
) -> Finding:
    """Judge a vector, or a resultant and a moment. `source` is the torsor they are taken from."""
    frames = points_and_bases.frames_of(*expected, *given, *([source.resultant] if source else []))
    if not frames:
        return CORRECT
    point = source.point if source else None
    layout = points_and_bases.placements([point] if point else [], frames)
    wanted, found = ([c for v in side for c, _ in vectors.terms(v)] for side in (expected, given))
    angles = [entry for frame in frames for entry in points_and_bases.turn(frames[0], frame)]
    comparison = Comparison(wanted, found, criteria, layout)
    comparison.known |= set(named(angles))
    space = Space(comparison.samples, frames[0])

    def form(written: list[Vector]) -> SampledSum:
        def rewrite() -> list[list[Addend]]:
            return [
                space.terms(
                    [Vector([(sp.ImmutableMatrix(vectors.components(v, f)), f)]) for v in written]
                )
                for f in frames
                if points_and_bases.frames_of(*written) != [f]
            ]

        return SampledSum(space.samples, 3 * len(written), space.terms(written), rewrite)

    right, wrong = form(expected), form(given)

    def lookalikes() -> Iterator[Lookalike]:
        if source and point:
            known = _points_of(criteria.origin.quantity, frames)
            for moment, finding in space.other_points(source.resultant, expected[-1], point, known):
                yield np.hstack([right.value[:, :-3], moment]), finding
        yield from space.other_bases(expected, frames)
        if len(expected) == 2:
            message = "La résultante et le moment sont échangés : la résultante vient en premier."
            yield np.roll(right.value, 3, axis=1), Finding("swapped", message)

    def direction(slot: tuple[int, vectors.Unit]) -> np.ndarray:
        return space.direction(*slot, len(expected))

    finding = comparison.judge(right, wrong, None, direction, lookalikes)

    def components() -> Iterator[Pair]:
        for pair in zip(expected, given, strict=True):
            yield from zip(*(vectors.projections(v, frames[0]) for v in pair), strict=True)

    if (finding := comparison.confirmed(finding, components)) is far_points.OUT_OF_RANGE:
        return finding
    if finding.kind == "correct" and criteria.laws:
        return _null_multiple(expected, given, comparison.samples) or finding
    if finding.kind in ("correct", "sign") or not criteria.explains:
        return finding
    progress = _right_components(space, right, wrong, comparison.tolerance, given, frames)
    finding = finding._replace(details=progress and f" {progress}")
    faults = ~comparison.agree(right, wrong).all(axis=0).reshape(-1, 3).all(axis=1)
    if faults.sum() != 1:
        return finding
    block = int(faults.argmax())
    if len(given) > 1:
        right, wrong = form([expected[block]]), form([given[block]])
    units = [frame.latex_vecs[index] for _, (frame, index) in vectors.terms(given[block])]
    return comparison.marked(finding, right, wrong, units)


def _points_of(quantity: Quantity | None, frames: list[Any]) -> set[Point]:
    """The points that a quantity is derived with, and the origins of its frames."""
    model = [item for member in (quantity._family() if quantity else ()) for item in member._model]
    centres = [part.centre for item in model if isinstance(item, Inertia) for part in item._parts]
    under = (own for frame in frames for own in vectors.lineage(frame))
    origins = [frame.origin for frame in under if hasattr(frame, "origin")]
    return {*centres, *origins, *(item for item in model if isinstance(item, Point))}


def _null_multiple(expected: list[Vector], given: list[Vector], samples: Samples) -> Finding | None:
    """A component that the constraints cancel may be left out, but not multiplied or moved."""

    def cancelled(vector: Vector) -> list[vectors.Term]:
        terms = vectors.terms(vector)
        return [x for x in terms if samples.vanish([x[0]], EXACT).all() and not is_zero(x[0])]

    for wanted, found in zip(expected, given, strict=True):
        nulls = cancelled(wanted)
        if not nulls or vectors.is_null(found - wanted):
            continue
        for written, unit in cancelled(found):
            slips = []
            for coefficient, own in nulls:
                ratio = tidy_scalar(sp.nsimplify(written) / sp.nsimplify(coefficient))
                cosine = vectors.dot(*(vectors.assemble([(sp.S.One, u)]) for u in (unit, own)))
                if not ratio.has(sp.Add):
                    slips.append(ratio * cosine if is_zero(cosine**2 - 1) else None)
            if not slips or 1 in slips:
                continue
            part = f"La composante sur ${unit[0].latex_vecs[unit[1]]}$"
            if -1 in slips:
                return Finding("term_sign", f"{part} a le mauvais signe.")
            if any(slips):
                return Finding("factor", f"{part} est fausse d’un facteur.")
            return Finding("basis", f"{part} n’est pas portée par le bon vecteur unitaire.")
    return None


def _right_components(
    space: Space,
    right: SampledSum,
    wrong: SampledSum,
    tolerance: float,
    given: list[Vector],
    frames: list,
) -> str:
    sentences = []
    for block, vector in enumerate(given):
        columns = slice(3 * block, 3 * block + 3)
        gap = (wrong.value - right.value)[:, None, columns]
        margin = (tolerance * right.size + 1e-13 * wrong.size)[:, None, columns]
        sizes = (abs(right.value) + abs(wrong.value)).sum(axis=1)[:, None, None]
        options = []
        for frame in points_and_bases.frames_of(vector) or frames:
            axes = space.axes(frame)
            same = np.all(abs(gap @ axes) <= margin @ abs(axes), axis=(0, 1))
            used = np.any(abs(right.value[:, None, columns] @ axes) > EXACT * sizes, axis=(0, 1))
            told = np.flatnonzero(same if same.all() else same & used)  # zeros earn no praise
            options.append([f"${frame.latex_vecs[index]}$" for index in told])
        names = max(options, key=len)
        whose = ["", " de la résultante", " du moment"][len(given) - 1 + block]
        if len(names) == 3 and whose:
            sentences.append(["La résultante est juste.", "Le moment est juste."][block])
        elif len(names) == 2:
            sentences.append(f"Les composantes{whose} sur {french.listing(names)} sont justes.")
        elif len(names) == 1:
            sentences.append(f"La composante{whose} sur {names[0]} est juste.")
    return " ".join(sentences)


def judge_matrix(
    expected: sp.MatrixBase, given: sp.MatrixBase, criteria: Criteria, source: Any = None
) -> Finding:
    """Judge a matrix. `source` is (inertia, point, frame) if it comes from an ``Inertia``."""
    layout = points_and_bases.placements([source[1]], [source[2]]) if source else []
    comparison = Comparison(list(expected), list(given), criteria, layout)
    samples, (rows, columns) = comparison.samples, expected.shape
    cells = [np.tile(row, (len(samples), 1)) for row in np.eye(rows * columns)]

    def form(matrix: sp.MatrixBase) -> SampledSum:
        pairs = [(i, j) for i in range(rows) for j in range(columns) if matrix[i, j] != 0]
        terms = [Addend(matrix[i, j], cells[i * columns + j]) for i, j in pairs]
        views = []
        if rows == columns and matrix == matrix.T:
            both = {(i, j): np.maximum(cells[i * rows + j], cells[j * rows + i]) for i, j in pairs}
            views.append([Addend(matrix[i, j], both[i, j]) for i, j in pairs if i <= j])
        return SampledSum(samples, rows * columns, terms, lambda: views)

    right, wrong = form(expected), form(given)

    def lookalikes() -> Iterator[Lookalike]:
        if source:
            here, space = right.value.reshape(-1, 3, 3), Space(samples, source[2])
            for axes in map(space.axes, points_and_bases.frames_near([source[2]])[1:]):
                yield (axes.mT @ here @ axes).reshape(-1, 9), _OTHER_BASIS

    finding = comparison.judge(right, wrong, lookalikes=lookalikes)
    finding = comparison.confirmed(finding, lambda: zip(expected, given, strict=True))
    faults = np.flatnonzero(~comparison.agree(right, wrong).all(axis=0))
    if not 0 < len(faults) < rows * columns or finding.kind == "sign":
        return finding
    places = french.listing(f"({k // columns + 1}, {k % columns + 1})" for k in faults)
    progress = f"Tout est juste, sauf en (ligne, colonne) = {places}."
    terms = (
        marking.marked_matrix(expected, given, samples, comparison.tolerance)
        if criteria.explains
        else ""
    )
    return finding._replace(details=f" {progress}{terms}")


_OTHER_BASIS = Finding("basis", "C’est la bonne inertie, mais écrite dans une autre base.")


def with_values(criteria: Criteria, value: Torsor | Inertia, point: Point | None) -> Criteria:
    """The criteria, with the lengths and angles that ``subs`` has set in a torsor or an inertia."""
    if not value._values:
        return criteria
    written = [value.resultant, value.moment] if isinstance(value, Torsor) else []
    frames = points_and_bases.frames_of(*written) or [
        p.frame for p in getattr(value, "_parts", []) if p.frame
    ]
    layout = points_and_bases.placements([point] if point else [], frames)
    return replace(criteria, laws=(*criteria.laws, *_settled([value._values], layout)))


def _settled(tables: Iterable[Any], layout: list[sp.Expr]) -> list[sp.Eq]:
    """The values that ``subs`` gave to lengths and angles, which points and frames do not keep."""
    values = {quantity: quantity for quantity in named(layout).values()}
    for table in tables:
        values = {quantity: substitute(value, table) for quantity, value in values.items()}
    return laws_of({quantity: value for quantity, value in values.items() if value != quantity})
