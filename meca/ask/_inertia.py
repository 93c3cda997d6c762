"""An inertia at a point, and a centre of inertia, piece by piece."""

from collections.abc import Hashable, Iterator
from functools import lru_cache
from itertools import combinations, permutations

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import steps
from meca.ask._forms import Form, Term, Words, legs, place_of, size_words
from meca.ask._quantity import WHOLE, Need, Quantity, Replay, under
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import Inertia, Part, as_inertia, huygens_term
from meca.mechanics.notation import latex
from meca.mechanics.rewriting import tidy
from meca.mechanics.solids import Solid
from meca.steps._inertia import axial_moment, barycentre
from meca.steps._lines import named
from meca.steps._sheet import Sheet

# A dimension spreads the mass along one axis (a length), two (a radius) or three (a ball's).
_SPREADS = {1: "length", 2: "radius", 3: "ball"}


def inertia(body: Inertia | Solid, point: Point, axes: Frame | Vector) -> Quantity:
    """The matrix at a point in a basis, or the moment about the axis along a vector."""
    whole = as_inertia(body.inertia if isinstance(body, Solid) else body, "Le solide")
    if not isinstance(axes, Vector):
        return _matrix(whole, point, frame_of(axes, "La base"))
    return _axial(whole, point, axes)


def centre(body: Inertia | Solid, start: Point) -> Quantity:
    """The vector from `start` to the centre of inertia."""
    return Centre(as_inertia(body.inertia if isinstance(body, Solid) else body, "Le solide"), start)


def as_shown(whole: Inertia) -> Quantity:
    """An inertia at the point and in the basis that it was given."""
    return _matrix(whole, *place_of(whole))


def spreads(part: Part) -> dict[tuple[int, ...], sp.Expr]:
    """∫x² dm at the centre of a usual shape, under the axes along which it is the same."""
    moments = list(part.matrix.diagonal())
    is_a_shape = part.point is part.centre and not any(moment.is_Symbol for moment in moments)
    if not (is_a_shape and part.matrix.is_diagonal()):
        return {}
    along = [sp.expand(sum(moments) / 2 - moment) for moment in moments]
    return {tuple(k for k in range(3) if along[k] == x): x for x in along if x != 0}


def spun(part: Part, spin: Vector) -> Iterator[tuple[str, Vector]]:
    """What the radius and the length of a usual shape bring to I(G) Ω, each with its role."""
    for axes, spread in spreads(part).items() if part.frame else ():
        own = _from_spreads([spread if k in axes else sp.S.Zero for k in range(3)])
        column = own * vectors.components(spin, part.frame)
        yield f"spun_{_SPREADS[len(axes)]}", Vector([(column, part.frame)])


def _shift(mass: sp.Expr, start: Point, end: Point, frame: Frame) -> sp.Matrix:
    """Huygens' term."""
    return huygens_term(mass, vectors.components(position(start, end), frame))


def _misplaced(offset: Vector) -> Iterator[tuple[str, Vector, Words]]:
    """A centre's position, with each fault that one of its legs may have."""
    steps_there = [leg.value for leg in legs(offset)]
    for leg in steps_there:
        ((length, _),) = vectors.terms(leg)
        words = {"length": size_words(length)}
        yield from (("leg_size", offset + k * leg, words) for k in (1, -sp.S.Half))
        if len(steps_there) > 1:
            yield "centre_leg", offset - leg, words
            yield "other_side", offset - 2 * leg, words


def _wrong_shifts(offset: Vector, frame: Frame) -> Iterator[tuple[str, sp.Matrix, Words]]:
    """Huygens' term for a unit mass, with each fault on its distance."""

    def shift(vector: Vector) -> sp.Matrix:
        return huygens_term(sp.S.One, vectors.components(vector, frame))

    for role, moved, words in _misplaced(offset):
        yield role, shift(moved), words
    right, (x, y, z) = shift(offset), vectors.components(offset, frame)
    steps_there = [leg.value for leg in legs(offset)]
    moments = {"huygens_distance": [x**2 + y**2 + z**2] * 3, "own_coordinate": [x**2, y**2, z**2]}
    squares = [size**2 / abs(size.as_coeff_Mul()[0] or 1) for size in (x, y, z)]
    moments["unsquared_half"] = _from_spreads(squares).diagonal()
    if len(steps_there) == 1:
        yield "huygens_power", right / abs(vectors.terms(offset)[0][0]), {}
    elif steps_there:
        moments["squared_legs"] = sum(map(shift, steps_there), sp.zeros(3)).diagonal()
        moments["added_legs"] = [(abs(a) + abs(b)) ** 2 for a, b in ((y, z), (x, z), (x, y))]
    for role, diagonal in moments.items():
        yield role, right - sp.diag(*right.diagonal()) + sp.diag(*diagonal), {}


def _from_spreads(along: list[sp.Expr]) -> sp.Matrix:
    return sp.diag(*(sum(along) - x for x in along))


class Matrix(Quantity):
    _step = "l’inertie de chaque morceau et son transport"

    def __init__(self, whole: Inertia, point: Point, frame: Frame) -> None:
        self._facts, self._model = (whole, point, frame), (whole, point)
        self.value, self._label = whole.at(point, frame), f"I({latex(point)})"

    def _derived(self, replay: Replay) -> Form:
        whole, point, frame = self._facts
        return whole.matrix(point, frame)

    def _terms(self) -> Iterator[Term]:
        whole = self._facts[0]
        terms = [*self._of_the_whole(), *(x for part in whole._parts for x in self._of_part(part))]
        return (term._replace(value=under(term.value, whole._values)) for term in terms)

    def _of_the_whole(self) -> Iterator[Term]:
        whole, point, frame = self._facts
        matrix, here = whole.matrix(point, frame), _shift(whole.mass, whole.centre, point, frame)
        yield Term("products", matrix - sp.diag(*matrix.diagonal()))
        for i, j in combinations(range(3), 2):
            alone = sp.zeros(3)
            alone[i, j] = alone[j, i] = matrix[i, j]
            yield Term("product", alone, {"place": f"{i} {j}"})
        for i, j in permutations(range(3), 2):
            change = sp.zeros(3)
            change[i, i] = matrix[j, j] - matrix[i, i]
            yield Term("other_entry", change, {"place": f"{i} {j}"}, [{"all as": str(j)}])
        known = [whole.centre, frame.origin, *(part.point for part in whole._parts)]
        for other in (other for other in dict.fromkeys(known) if other is not point):
            change = _shift(whole.mass, whole.centre, other, frame) - here
            yield Term("inertia_elsewhere", change, {"other": latex(other), "point": latex(point)})
            if other is not whole.centre is not point:
                direct = change + _shift(whole.mass, other, point, frame)
                yield Term("huygens_shortcut", direct, {"other": latex(other)})
        if len(matrix.free_symbols) == 2:  # a mass and one length
            yield Term("one_formula", matrix)

    def _of_part(self, part: Part) -> Iterator[Term]:
        whole, point, frame = self._facts
        alike = [{"mass": str(part.mass)}]  # a fault on one piece is made on its twins too
        if part.point is not point:
            back = _shift(part.mass, part.centre, part.point, frame)
            shift = _shift(part.mass, part.centre, point, frame)
            for way, term in (("from the centre", shift), ("to the centre", -back)):
                if any(part.matrix):  # a point mass has nothing to carry
                    yield Term("huygens", term, {"way": way}, [{}, *alike])
            yield Term("huygens_mass", shift * (whole.mass / part.mass - 1), {}, alike)
            for role, wrong, words in _wrong_shifts(position(point, part.centre), frame):
                yield Term(role, part.mass * wrong - shift, words, alike)
        if part.point is not part.centre:
            yield Term("not_central", _shift(part.mass, part.centre, part.point, frame))
        if len(whole._parts) > 1:
            yield Term("hole" if part.hollow else "piece", part.matrix_at(point, frame), {}, alike)
        if part.frame is None:
            return
        turn, found = vectors.rotation(frame, part.frame), spreads(part)
        yield Term("own_inertia", part.matrix_at(part.centre, frame), {}, alike)
        for axes, spread in found.items():
            own = _from_spreads([spread if k in axes else sp.S.Zero for k in range(3)])
            yield Term(_SPREADS[len(axes)], turn * own * turn.T, {}, alike)
            if len(axes) == 2:
                across = sp.diag(*(spread if k in axes else 0 for k in range(3)))
                yield Term("diameters", turn * across * turn.T, {}, alike)
        if part.point is part.centre and part.matrix.is_diagonal():
            for order in list(permutations(range(3)))[1:]:
                change = sp.diag(*(part.matrix[k, k] for k in order)) - part.matrix
                yield Term("other_axes", turn * change * turn.T, {"order": str(order)})

    def _results(self, need: Need = WHOLE) -> Iterator[Hashable]:
        whole, *place = self._facts
        is_one_piece = len(whole._parts) == 1 and not whole._values
        return iter([self, *[(whole._parts[0], *place)] * is_one_piece])

    def _write(self, sheet: Sheet, need: Need) -> None:
        sheet.include(steps.huygens, *self._facts)


class Axial(Quantity):
    def __init__(self, whole: Inertia, point: Point, axis: Vector) -> None:
        self._facts, unit = (whole, point, axis), vectors.direction(axis, "L'axe")
        basis = unit.args[0][1]
        self._column, self._operands = (
            vectors.components(unit, basis),
            (_matrix(whole, point, basis),),
        )
        self.value = whole.moment_about(point, axis)
        self._label = f"I({latex(point)}, {latex(axis)})"

    def _derived(self, replay: Replay) -> Form:
        return (self._column.T * replay.form(self._operands[0]) * self._column)[0]

    def _write(self, sheet: Sheet, need: Need) -> None:
        axial_moment(sheet, named(self._label, self.value), *self._facts)


class Centre(Quantity):
    _step = "le barycentre des morceaux"

    def __init__(self, whole: Inertia, start: Point) -> None:
        self._whole, self._start, self._model = whole, start, (whole, start)
        self.value = tidy(position(start, whole.centre), whole._values)
        is_taken = whole._parts[1:] and any(part.centre.name == "G" for part in whole._parts)
        name = r"G_{\Sigma}" if is_taken else "G"
        self._label = rf"\overrightarrow{{{latex(start)}{name}}}"

    def _terms(self) -> Iterator[Term]:
        parts, total = self._whole._parts, self._whole.mass
        places = [position(self._start, part.centre) for part in parts]
        first_moment = self.value * total
        wrong = [("unweighted", sum(places, Vector(0)) / len(parts)), ("undivided", first_moment)]
        for part, place in zip(parts, places, strict=True) if len(parts) > 1 else ():
            without = (first_moment - part.mass * place) / (total - part.mass)
            wrong.append(("one_mass", first_moment / part.mass))
            wrong.append(("no_first_moment", self.value - part.mass / total * place))
            wrong.append(("no_hole" if part.hollow else "no_piece", without))
            for above, below in ((2, 2), (2, 0), (0, 2), (0, 1)) if part.hollow else ():
                added = (first_moment - above * part.mass * place) / (total - below * part.mass)
                wrong.append(("added_hole" if below != 1 else "whole_mass", added))
        for part, place in zip(parts, places, strict=True):
            for role, moved, words in _misplaced(place):
                change = part.mass / total * (moved - place)
                yield Term(role, under(change, self._whole._values), words)
        for rank, (role, value) in enumerate(wrong):
            yield Term(role, under(value - self.value, self._whole._values), {"rank": str(rank)})

    def _write(self, sheet: Sheet, need: Need) -> None:
        barycentre(sheet, named(self._label, self.value), self._whole, self._start)


_matrix, _axial = (lru_cache(maxsize=256)(kind) for kind in (Matrix, Axial))
