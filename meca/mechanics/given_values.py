"""The values that ``subs`` gives to a torsor or an inertia.

Points and bases keep their symbols, so the object keeps the values, and reads its geometry with
them. That holds while nothing else gives those symbols another meaning. Before two objects are
combined, each writes the `disputed` values into its own geometry, and forgets them.
"""

from collections.abc import Callable, Collection, Iterable, Sequence

import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.symbolic import sympy_links
from meca.symbolic.substitution import Values, checked_values, circular, substitute
from meca.symbolic.time import quantities, t, variable_of

Table = dict[sp.Expr, sp.Expr]


def resolved(values: Values) -> Table:
    """Guard: values that can be applied again and again. A law is followed by its derivatives."""
    table = checked_values(values)
    if looping := circular(table):
        raise MecaError(
            f"La valeur de {looping[0]} dépend d'elle-même. Passez par un nouveau symbole."
        )
    laws = [key for key, value in table.items() if key != t and key.has(t) and value.has(t)]
    keys = [*table, *(key.diff(t, order) for key in laws for order in (1, 2))]
    return {key: substitute(key, table) for key in keys}


def followed_by(earlier: Table, later: Table) -> Table:
    """The values of two substitutions in a row."""
    return later | {key: substitute(value, later) for key, value in earlier.items()}


def disputed(tables: Sequence[Table], used: Callable[[int], set[sp.Expr]]) -> set[sp.Expr]:
    """The symbols that an object has a value for, while another has a different one, or uses the
    symbol itself. `used` gives the symbols of the object of that rank.
    """
    found: set[sp.Expr] = set()
    for rank, mine in enumerate(tables):
        foreign = {key for table in tables for key in table if mine.get(key) != table[key]}
        if foreign:
            found |= foreign & (mine.keys() | used(rank) | quantities(*mine.values()))
    return found


def split(table: Table, symbols: set[sp.Expr]) -> tuple[Table, Table]:
    """The values that bear on these symbols, as θ = ω t does on θ̇, and the others."""
    varying = {variable_of(symbol)[0] for symbol in symbols}
    taken = {
        key: value
        for key, value in table.items()
        if key in symbols or (value.has(t) and variable_of(key)[0] in varying)
    }
    return taken, {key: value for key, value in table.items() if key not in taken}


def merged(tables: Iterable[Table]) -> Table:
    """All the values of objects that dispute none."""
    return {key: value for table in tables for key, value in table.items()}


def steady_basis(frame: ReferenceFrame, symbols: Collection[sp.Expr]) -> ReferenceFrame:
    """This basis, or else the nearest one it derives from that the symbols do not turn."""
    frames = vectors.lineage(frame)
    turned = (quantities(vectors.rotation(frames[-1], basis)) & {*symbols} for basis in frames)
    return next(basis for basis, angles in zip(frames, turned, strict=True) if not angles)


def steadied(vector: Vector, symbols: Collection[sp.Expr]) -> Vector:
    """The same vector, without the unit vectors that turn with these symbols."""
    parts = []
    for component, unit in vectors.terms(vector):
        term = vectors.assemble([(component, unit)])
        parts += vectors.terms(vectors.express(term, steady_basis(unit[0], symbols)))
    return vectors.combine(parts)


def pinned(vector: Vector, values: Table) -> Vector:
    """The vector under the values, in bases that no longer need them."""
    return vectors.substitute_vector(steadied(vector, values), values) if values else vector


def ground(point: Point) -> Frame | None:
    """The frame that a point is placed in, through any others; None if no vector leads to it."""
    for chain in sympy_links.routes(point):
        for offset in sympy_links.offsets(chain[-1]).values():
            if offset.args:
                return frame_of(vectors.lineage(offset.args[0][1])[-1])
    return None


def place(point: Point) -> Vector:
    """The vector from the origin of its `ground` to a point."""
    frame = ground(point)
    return Vector(0) if frame is None else position(frame.origin, point)


def pinned_point(point: Point, values: Table) -> Point:
    """The point itself, or one of the same name where the values put it."""
    frame, offset = ground(point), place(point)
    if frame is None or not symbols_of(offset) & values.keys():
        return point
    return frame.point(point.name, pinned(offset, values))


def symbols_of(vector: Vector, frame: ReferenceFrame | None = None) -> set[sp.Expr]:
    """What a vector depends on, seen from `frame`; by default, from the first of all frames."""
    if not vector.args:
        return set()
    return quantities(*vectors.projections(vector, frame or vectors.lineage(vector.args[0][1])[-1]))
