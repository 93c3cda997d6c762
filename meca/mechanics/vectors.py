"""Vector algebra that keeps results in mixed bases, as on a blackboard."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from typing import Any

import sympy as sp
from sympy.physics.vector import ReferenceFrame, Vector

from meca.errors import MecaError
from meca.symbolic import checks
from meca.symbolic.algebra import expanded, tidy_scalar
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import rate
from meca.symbolic.zero_test import is_zero

Unit = tuple[ReferenceFrame, int]  # a basis vector: its frame and its index
Term = tuple[sp.Expr, Unit]

_operations = lru_cache(maxsize=4096)(sp.count_ops)

RERUN = "Si vous avez réexécuté la cellule d'un repère, réexécutez aussi les suivantes."
_SHORT = 60  # operations; a longer vector is not tried in other bases


def lineage(frame: ReferenceFrame) -> list[ReferenceFrame]:
    """The frame, its parent, and so on down to the first one."""
    parent = getattr(frame, "_parent", None)
    return [frame] if parent is None else [frame, *lineage(parent)]


def _unconnected(first: ReferenceFrame, second: ReferenceFrame) -> MecaError:
    return MecaError(
        f"Rien ne relie la base {first.name} à la base {second.name}. Construisez l'une à partir "
        f"de l'autre avec rotated ou translated. {RERUN}"
    )


@lru_cache(maxsize=1024)
def rotation(target: ReferenceFrame, source: ReferenceFrame) -> sp.ImmutableMatrix:
    """The matrix whose columns are the unit vectors of `source` in the basis `target`."""
    if target is source:
        return sp.ImmutableMatrix(sp.eye(3))
    try:
        return sp.ImmutableMatrix(target.dcm(source).applyfunc(expanded))
    except ValueError:
        raise _unconnected(source, target) from None


def _column(unit: Unit, frame: ReferenceFrame) -> tuple[sp.Expr, ...]:
    return tuple(rotation(frame, unit[0]).flat()[unit[1] :: 3])


@lru_cache(maxsize=1024)
def _oldest(unit: Unit) -> tuple[int, Unit]:
    """The first name of a unit vector, with its sign: z₁ is z₀ when 1 turns about z₀."""
    for parent in lineage(unit[0])[1:2]:
        for row, entry in enumerate(_column(unit, parent)):
            if entry in (1, -1):
                sign, oldest = _oldest((parent, row))
                return sign * int(entry), oldest
    return 1, unit


def aliases(unit: Unit, frame: ReferenceFrame) -> list[int]:
    """The index, if any, under which a unit vector also belongs to the basis `frame`."""
    return [k for k in range(3) if _oldest((frame, k))[1] == _oldest(unit)[1]]


def terms(vector: Vector) -> list[Term]:
    """The non-zero components of a vector, each with its unit vector."""
    return [
        (component, (frame, index))
        for components, frame in vector.args
        for index, component in enumerate(components.flat())
        if component != 0
    ]


def assemble(parts: Iterable[Term]) -> Vector:
    """Add up terms as they are."""
    return _assembled(tuple(parts))


@lru_cache(maxsize=8192)  # sympy takes far longer to build a vector than to add its terms
def _assembled(parts: tuple[Term, ...]) -> Vector:
    columns: dict[ReferenceFrame, list[sp.Expr]] = defaultdict(lambda: [sp.S.Zero] * 3)
    for component, (frame, index) in parts:
        columns[frame][index] += component
    return Vector([(sp.ImmutableMatrix(column), frame) for frame, column in columns.items()])


def combine(parts: Iterable[Term]) -> Vector:
    """Add up terms, giving one name to the unit vectors that several bases share."""
    renamed = ((component, _oldest(unit)) for component, unit in parts)
    return assemble((sign * component, unit) for component, (sign, unit) in renamed)


def tidy_vector(vector: Vector) -> Vector:
    """Tidy each component, and move to a single basis where that is shorter."""
    best = assemble((tidy_scalar(c), unit) for c, unit in terms(combine(terms(vector))))
    size = _size(best)
    if len(best.args) < 2 or size > _SHORT:
        return best
    # Only a vector whose bases undo each other can shrink; it then holds a sine or a cosine.
    if not any(component.has(sp.sin, sp.cos) for component, _ in terms(best)):
        return best
    frames = sorted((frame for _, frame in best.args), key=lambda f: (len(lineage(f)), f.name))
    return min([best, *(combine(terms(express(best, frame))) for frame in frames)], key=_size)


def _size(vector: Vector) -> int:
    return sum(_operations(component) + 2 for component, _ in terms(vector))


def components(vector: Vector, frame: ReferenceFrame) -> sp.ImmutableMatrix:
    """The column of components in one basis, not tidied."""
    return sp.ImmutableMatrix(projections(vector, frame))


def projections(vector: Vector, frame: ReferenceFrame) -> list[sp.Expr]:
    """The same as a list, which is far quicker to make than a matrix."""
    parts = [(c, _column(unit, frame)) for c, unit in terms(vector)]
    return [
        sp.Add(*(c * column[row] for c, column in parts if column[row] != 0)) for row in range(3)
    ]


def express(vector: Vector, frame: ReferenceFrame) -> Vector:
    """The same vector in one basis, tidied."""
    return assemble((tidy_scalar(c), (frame, i)) for i, c in enumerate(projections(vector, frame)))


def is_null(vector: Vector) -> bool:
    """Whether a vector is zero, whatever bases it is written in."""
    return not vector.args or all(is_zero(c) for c in projections(vector, vector.args[0][1]))


def dot(first: Vector, second: Vector) -> sp.Expr:
    """The scalar product, not tidied."""
    pairs = product(terms(first), terms(second))
    return sp.Add(*(a * b * _column(v, frame)[index] for (a, (frame, index)), (b, v) in pairs))


@lru_cache(maxsize=4096)
def _unit_cross(first: Unit, second: Unit) -> tuple[Term, ...]:
    """u ∧ v in the basis, between theirs, where it is shortest: z₀ ∧ z₂ = sin θ x₁."""
    up, down = lineage(first[0]), lineage(second[0])
    shared = [frame for frame in up if frame in down]
    between = [frame for frame in down + up if frame not in shared[1:]]
    options = []
    for frame in between:
        u, v = _column(first, frame), _column(second, frame)
        rows = (expanded(u[k - 2] * v[k - 1] - u[k - 1] * v[k - 2]) for k in range(3))
        options.append(assemble((row, (frame, k)) for k, row in enumerate(rows)))
    return tuple(terms(combine(terms(min(options, key=_size)))))


def wedge(first: Vector, second: Vector) -> Vector:
    """The vector product, term by term, not tidied."""
    return assemble(
        (a * b * c, unit)
        for a, u in terms(first)
        for b, v in terms(second)
        for c, unit in _unit_cross(u, v)
    )


def cross(first: Vector, second: Vector) -> Vector:
    """The vector product, tidy and in mixed bases, where sympy's projects on one basis.

    >>> from meca import Frame, variables
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", variables("theta"), R0.z)
    >>> cross(R0.z, R1.x + R0.x)
    0.y + 1.y
    """
    first = checks.vector(first, "Le premier facteur du produit vectoriel")
    second = checks.vector(second, "Le second facteur du produit vectoriel")
    return tidy_vector(wedge(first, second))


@lru_cache(maxsize=1024)
def spin(frame: ReferenceFrame, reference: ReferenceFrame) -> Vector:
    """Ω(frame/reference)."""
    try:
        return tidy_vector(frame.ang_vel_in(reference))
    except ValueError:
        raise _unconnected(frame, reference) from None


def derivative(vector: Vector, reference: ReferenceFrame) -> Vector:
    """The time derivative in `reference`, by Bour's formula on each unit vector; not tidied."""
    parts = terms(combine(terms(vector)))
    result = [(rate(component), unit) for component, unit in parts]
    for component, unit in parts:
        turning = wedge(spin(unit[0], reference), assemble([(sp.S.One, unit)]))
        result += [(component * c, other) for c, other in terms(turning)]
    return assemble(result)


def direction(value: Any, what: str) -> Vector:
    """The unit vector along a non-zero vector."""
    vector = checks.vector(value, what)
    if is_null(vector):
        raise MecaError(f"{what} est le vecteur nul. Donnez une direction, par exemple R0.z.")
    norm = sp.sqrt(tidy_scalar(dot(vector, vector)))
    return vector if norm == 1 else vector / norm


def substitute_vector(vector: Vector, values: Values) -> Vector:
    """Give values to the components; the bases are left as they are."""
    return assemble((tidy_scalar(substitute(c, values)), unit) for c, unit in terms(vector))
