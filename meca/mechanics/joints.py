"""The eleven standard joints, perfect, with their action and kinematic torsors."""

import difflib
import re
from copy import copy
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import Typeset, latex, name_latex, text_latex
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks
from meca.symbolic.zero_test import is_zero


class Kind(NamedTuple):
    """A joint's free motions, along u (its axis or normal), then v and w across it.

    For the cylindre-plan joint, u is the line of contact and v the normal.
    """

    names: tuple[str, ...]
    rotations: str
    translations: str
    role: str  # what u is called; empty if the joint has no direction


KINDS = (
    Kind(("encastrement", "complète", "fixe"), "", "", ""),
    Kind(("pivot",), "u", "", "axe"),
    Kind(("glissière",), "", "u", "direction"),
    Kind(("hélicoïdale",), "u", "", "axe"),
    Kind(("pivot glissant",), "u", "u", "axe"),
    Kind(("sphérique à doigt", "rotule à doigt"), "vw", "", "rotation bloquée"),
    Kind(("sphérique", "rotule"), "uvw", "", ""),
    Kind(("appui plan", "plane"), "u", "vw", "normale"),
    Kind(("sphère-cylindre", "linéaire annulaire"), "uvw", "u", "axe"),
    Kind(("cylindre-plan", "linéaire rectiligne"), "uv", "uw", "axe"),
    Kind(("sphère-plan", "ponctuelle"), "uvw", "vw", "normale"),
)


def _bare(name: str) -> str:
    return re.sub("[^a-z]", "", french.unaccented(name)).removeprefix("liaison")


def _kind(name: Any) -> Kind:
    known = {_bare(alias): (alias, kind) for kind in KINDS for alias in kind.names}
    key = _bare(checks.name(name, "Le type de la liaison"))
    if key in known:
        return known[key][1]
    near = difflib.get_close_matches(key, known, n=1, cutoff=0.5)
    hint = f"Vouliez-vous dire « {known[near[0]][0]} » ? " if near else ""
    names = french.listing(kind.names[0] for kind in KINDS)
    raise MecaError(f"La liaison « {name} » est inconnue. {hint}Les liaisons sont : {names}.")


class Joint(Typeset):
    """A perfect joint between two solids or frames, at `point`.

    `axis` is its axis or direction; for a sphérique à doigt, the blocked rotation. An appui plan or
    a sphère-plan takes a `normal`, and a cylindre-plan both. A hélicoïdale takes its `pitch`, the
    advance per turn, positive for a right-hand thread. The unknowns are components in the basis of
    `frame`; they are written X₀₁ᴬ and the freedoms p₁₀ᴬ, or with `name` as their index.

    The joint that closes a loop is reached by two routes. `meets` then gives, as the other route
    has them, its centre, its axis, or both in a tuple; a `Mechanism` writes its closure from that.

    >>> R0 = Frame("0")
    >>> Joint("Rotule", R0, R0.translated("1", 0), R0.origin, name="A").unknowns
    (X_A, Y_A, Z_A)
    """

    _kind = "une liaison"

    def __init__(
        self,
        kind: str,
        first: Body,
        second: Body,
        point: Point,
        *,
        axis: Vector | None = None,
        normal: Vector | None = None,
        pitch: Any = None,
        frame: Frame | None = None,
        name: str | None = None,
        meets: Point | Vector | tuple[Point, Vector] | None = None,
    ) -> None:
        self._type = _kind(kind)
        self._first, self._second = first, second
        sides = frame_of(first, "Le premier solide"), frame_of(second, "Le second solide")
        if sides[0] is sides[1]:
            raise MecaError(
                f"La liaison relie {first.name} à lui-même. Donnez à chaque solide son repère."
            )
        self._point = checks.point(point, "Le centre de la liaison")
        for side in sides:
            position(side.origin, point)
        if (pitch is None) == (self.kind == "hélicoïdale"):
            raise MecaError(
                "Le pas (pitch=...) se donne pour une liaison hélicoïdale, et elle seule."
            )
        self._pitch = None if pitch is None else checks.scalar(pitch, "Le pas")
        self._directions = self._read_directions(axis, normal)
        self._other_point, self._other_axis = self._read_meets(meets)
        if name is None:  # the action of 1 on 2 is X₁₂, but the motion of 2 relative to 1 is p₂₁
            i, j, centre = (_index(item.name) for item in (first, second, point))
            indices = f"{i}{j}^{centre}", f"{j}{i}^{centre}"
        else:
            indices = (_index(checks.name(name, "Le nom de la liaison")),) * 2
        self._layout = indices, *self._triad(sides, frame)
        self._build(*self._layout)

    @property
    def kind(self) -> str:
        """The standard French name."""
        return self._type.names[0]

    @property
    def solids(self) -> tuple[Body, Body]:
        """The first and the second solid."""
        return self._first, self._second

    @property
    def point(self) -> Point:
        """The centre of the joint."""
        return self._point

    @property
    def action(self) -> Torsor:
        """The action of the first solid on the second; the reverse is ``-joint.action``."""
        return self._action

    @property
    def unknowns(self) -> tuple[sp.Symbol, ...]:
        """The symbols of `action`: forces, then moments."""
        return tuple(symbol for symbol, _ in self._action._unknowns)

    @property
    def kinematic(self) -> Torsor:
        """The most general motion of the second solid relative to the first."""
        return self._kinematic

    @property
    def freedoms(self) -> tuple[sp.Symbol, ...]:
        """The symbols of `kinematic`, one per degree of freedom: p, q, r, then u, v, w."""
        return self._freedoms

    def _as_kind(self, kind: str) -> "Joint":
        """The joint of another kind in the same place, whose unknowns bear the same names."""
        other = copy(self)
        other._type = _kind(kind)
        other._build(*self._layout)
        return other

    def _read_directions(self, axis: Any, normal: Any) -> list[Vector]:
        role, given = self._type.role, [d for d in (axis, normal) if d is not None]
        if not role:
            return []
        if self.kind == "cylindre-plan":
            wanted, words = 2, "sa droite de contact (axis=R0.x) et sa normale (normal=R0.z)"
        else:
            wanted, words = (
                1,
                "sa normale (normal=R0.z)" if role == "normale" else "son axe (axis=R0.z)",
            )
        if len(given) != wanted or (axis is None and role != "normale"):
            raise MecaError(f"Une liaison {self.kind} se définit par {words}, et rien d'autre.")
        directions = [
            vectors.direction(d, f"La direction de la liaison {self.kind}") for d in given
        ]
        if wanted == 2 and not is_zero(vectors.dot(*directions)):
            raise MecaError("La normale doit être perpendiculaire à la droite de contact (axis).")
        return directions

    def _read_meets(self, meets: Any) -> tuple[Point | None, Vector | None]:
        given = [] if meets is None else list(meets) if isinstance(meets, tuple | list) else [meets]
        points = [item for item in given if isinstance(item, Point)]
        axes = [item for item in given if isinstance(item, Vector)]
        has_axis = bool(self._directions) and self._type.rotations in ("", "u")
        if len(points) > 1 or len(axes) > has_axis or len(points) + len(axes) < len(given):
            wanted = "un point, un vecteur, ou les deux : meets=(B, R3.z)"
            raise MecaError(
                f"Pour une liaison {self.kind}, meets donne sur l'autre solide "
                f"{wanted if has_axis else 'un point : meets=B'}."
            )
        for point in points:
            position(self.point, point)
        axis = vectors.direction(axes[0], "L'axe donné par meets") if axes else None
        return points[0] if points else None, axis

    def _triad(
        self, sides: tuple[Frame, Frame], chosen: Frame | None
    ) -> tuple[list[Vector], str, Frame | None]:
        """Three unit vectors, which of u, v, w each one is, and their basis if there is one."""
        own = [frame for direction in self._directions for _, frame in direction.args]
        for frame in [frame_of(chosen, "La base de la liaison")] if chosen else [*own, *sides]:
            places = [_place(direction, frame) for direction in self._directions]
            if None not in places:
                order = places + [k for k in range(3) if k not in places]
                return (
                    [frame.x, frame.y, frame.z],
                    "".join("uvw"[order.index(k)] for k in range(3)),
                    frame,
                )
        if chosen:
            raise MecaError(
                f"La direction de la liaison {self.kind} n'est pas un vecteur de la base "
                f"{chosen.name}. Choisissez une base qui la contient, ou omettez frame."
            )
        u = self._directions[0]
        across = (vectors.cross(unit, u) for unit in (own[0].z, own[0].x))
        v = [*self._directions[1:], *(a for a in across if not vectors.is_null(a))][0]
        v = vectors.direction(v, "La direction de la liaison")
        return [u, v, vectors.cross(u, v)], "uvw", None

    def _build(
        self, indices: tuple[str, str], units: list[Vector], roles: str, basis: Frame | None
    ) -> None:
        def part(letters: str, kept: str) -> dict[sp.Symbol, Vector]:
            index = indices[letters.islower()]
            named = zip(letters, units, roles, strict=True)
            return {
                sp.Symbol(f"{a}_{index}", real=True): unit
                for a, unit, role in named
                if role in kept
            }

        def total(symbols: dict[sp.Symbol, Vector]) -> Vector:
            parts = ((s, vectors.terms(unit)) for s, unit in symbols.items())
            return vectors.assemble((s * c, unit) for s, terms in parts for c, unit in terms)

        rotations, translations = self._type.rotations, self._type.translations
        forces = part("XYZ", "".join(set("uvw") - set(translations)))
        moments = part("LMN", "".join(set("uvw") - set(rotations)))
        spins, slides = part("pqr", rotations), part("uvw", translations)
        moment, slide = total(moments), total(slides)
        if self._pitch is not None:  # the two couplings that leave the joint without power
            slide += self._pitch / (2 * sp.pi) * total(spins)
            moment -= self._pitch / (2 * sp.pi) * total(part("XYZ", "u"))
        unknowns = tuple((symbol, self) for symbol in (*forces, *moments))
        self._action = Torsor(total(forces), moment, self.point, _basis=basis, _unknowns=unknowns)
        self._kinematic = Torsor(total(spins), slide, self.point, _basis=basis)
        self._freedoms = (*spins, *slides)

    def __repr__(self) -> str:
        return f"Joint({self.kind!r}, {self._first.name}, {self._second.name}, {self.point.name})"

    def _typeset(self) -> str:
        point, role = latex(self.point), self._type.role
        units = [latex(direction) for direction in self._directions]
        words = text_latex(f"liaison {self.kind} ")
        if role == "axe" and self.kind != "sphère-cylindre":
            words += rf"\text{{d'axe }} ({point}, {units[0]})"
        elif self.kind in ("glissière", "appui plan"):
            words += rf"\text{{de {role} }} {units[0]}"
        elif self.kind != "encastrement":
            words += rf"\text{{de centre }} {point}"
            label = "direction" if role == "axe" else role
            words += rf"\text{{, de {label} }} {units[0]}" if units else ""
        words += rf"\text{{, de normale }} {units[1]}" if len(units) == 2 else ""
        first, second = (name_latex(solid.name) for solid in self.solids)
        return rf"{words} \text{{ entre }} {first} \text{{ et }} {second}"


def _index(name: str) -> str:
    return re.sub(r"[\W_]", "", name.replace("'", "p")) or "0"


def _place(direction: Vector, frame: Frame) -> int | None:
    """Which vector of a basis a direction lies along."""
    along = [k for k, c in enumerate(vectors.projections(direction, frame)) if not is_zero(c)]
    return along[0] if len(along) == 1 else None
