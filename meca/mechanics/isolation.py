"""Some solids of a system, taken apart from the rest: what acts on them, and their equations."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.energy import Balance
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import dynamic_torsor
from meca.mechanics.limits import checked
from meca.mechanics.notation import Typeset, latex, stack, text_latex
from meca.mechanics.shapes import point_mass
from meca.mechanics.solids import Solid, mass_limits
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks
from meca.symbolic.zero_test import is_zero


class Load(NamedTuple):
    """An action `on` a body. It is exerted `by` another one, or else from outside the system."""

    name: str
    torsor: Torsor
    on: Body
    by: Body | None = None
    joint: Joint | None = None
    is_weight: bool = False

    def reaction(self) -> "Load":
        """What `by` receives in return. A joint's name, such as "1 → 2", is turned round too."""
        assert self.by is not None
        forward, backward = f"{self.by.name} → {self.on.name}", f"{self.on.name} → {self.by.name}"
        name = self.name.replace(forward, backward) if self.joint else self.name
        return self._replace(name=name, torsor=-self.torsor, on=self.by, by=self.on)


class Projection(NamedTuple):
    """One equation of the PFD: the moment at `point` along `direction`, or else the resultant."""

    direction: Vector
    point: Point | None = None


class Isolation(Typeset):
    """What `System.isolate` gives. `solids` are the isolated bodies, as they were given."""

    _kind = "un isolement"

    def __init__(
        self,
        solids: tuple[Body, ...],
        massive: tuple[Solid, ...],
        loads: Iterable[Load],
        ground: Frame,
        gravity: Vector | None,
        plane: Vector | None,
        laws: Mapping[sp.Expr, sp.Expr],
    ) -> None:
        self.solids, self._gravity = solids, gravity
        self._massive, self._ground, self._plane, self._laws = massive, ground, plane, laws
        self._loads = loads = list(loads)  # all those of the system
        self._outer: list[Load] = []  # each as the isolated solids receive it
        self._inner: list[Load] = []
        inside = {frame_of(body) for body in solids}
        for load in loads:
            receives = frame_of(load.on) in inside
            exerts = load.by is not None and frame_of(load.by) in inside
            if receives and exerts:
                self._inner.append(load)
            elif receives or exerts:
                self._outer.append(load if receives else load.reaction())

    @property
    def actions(self) -> dict[str, Torsor]:
        """What crosses the boundary, by name: joints, weights and others, as they are received."""
        return {load.name: load.torsor for load in self._outer}

    def equations(self, at: Point | None = None, frame: Frame | None = None) -> Equations:
        """Resultant, then moment at `at`, in the basis of `frame`: three equations in a plane
        problem, and otherwise six. By default these are the first solid's origin and basis.
        """
        return self._projected(self._projections(at, frame))

    def resultant(self, direction: Vector) -> Equations:
        """The one equation of the resultant along a direction."""
        return self._projected([Projection(vectors.direction(direction, "La direction"))])

    def moment(self, point: Point, direction: Vector) -> Equations:
        """The one equation of the moment at a point, along a direction."""
        axis = vectors.direction(direction, "La direction")
        return self._projected([Projection(axis, checks.point(point, "Le point du moment"))])

    def energy(self, *, efficiency: Any = 1, drive: Any = ()) -> Equations:
        """The kinetic energy theorem. `efficiency` and `drive` are those of `energy_theorem`."""
        return self._balance(efficiency, drive).equations()

    def _balance(self, efficiency: Any, drive: Any) -> Balance:
        carriers = {solid.frame for solid in self._massive}
        bare = {
            body: Solid(body.name, body, point_mass(0, body.origin))
            for body in self.solids
            if isinstance(body, Frame) and body not in carriers
        }
        actions = {
            load.name: load.joint or (load.torsor, *filter(None, [load.by]), load.on)
            for load in (*self._outer, *self._inner)
        }
        upstream = drive if isinstance(drive, list | tuple | set) else [drive]
        upstream = [bare.get(item, item) if isinstance(item, Frame) else item for item in upstream]
        solids = [*self._massive, *bare.values()]
        return Balance(solids, self._ground, actions, self._laws, efficiency, upstream)

    def _projections(self, at: Point | None, frame: Frame | None) -> list[Projection]:
        first = frame_of(self.solids[0])
        point = first.origin if at is None else checks.point(at, "Le point de réduction")
        basis = first if frame is None else frame_of(frame, "La base de projection")
        forces = moments = list(basis)
        if self._plane is not None:
            forces = [unit for unit in basis if is_zero(vectors.dot(unit, self._plane))]
            moments = [unit for unit in basis if unit not in forces]
            if len(forces) != 2:
                raise MecaError(
                    f"La base {basis.name} n'a pas deux vecteurs dans le plan du problème. "
                    "Donnez une autre base avec frame=..., ou retirez plane."
                )
        return [*map(Projection, forces), *(Projection(unit, point) for unit in moments)]

    def _point_of(self, projections: Iterable[Projection]) -> Point:
        points = (projection.point for projection in projections if projection.point)
        return next(points, frame_of(self.solids[0]).origin)

    def _projected(self, projections: list[Projection]) -> Equations:
        point = self._point_of(projections)
        nothing = Torsor(0, 0, point)
        total = sum(self.actions.values(), nothing)
        dynamic = dynamic_torsor(self._massive, self._ground, point) if self._massive else nothing
        is_static = dynamic.subs(self._laws) == nothing
        sides = (total, nothing) if is_static else (dynamic, total)
        rows = [
            sp.Eq(*(_component(side, projection) for side in sides), evaluate=False)
            for projection in projections
        ]
        equations = Equations(
            rows,
            _unknowns=total._unknowns,
            _balances=rows,
            _static=is_static,
            _limits=checked(mass_limits(self._massive)),
        )
        return equations.subs(self._laws) if self._laws else equations

    def __repr__(self) -> str:
        return f"Isolation({', '.join(body.name for body in self.solids)})"

    def _typeset(self) -> str:
        rows = [rf"{text_latex(name)} &: {latex(torsor)}" for name, torsor in self.actions.items()]
        return rf"\begin{{aligned}} {stack(rows)} \end{{aligned}}"


def _component(torsor: Torsor, projection: Projection) -> sp.Expr:
    vector = torsor.resultant if projection.point is None else torsor.moment
    return torsor._valued(vectors.dot(vector, projection.direction))
