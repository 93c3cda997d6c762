"""A whole problem: solids, joints, actions and hypotheses, to isolate, solve and simulate."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import copy
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.contacts import Contact
from meca.mechanics.equations import Equations, Solution, unknowns_of
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.isolation import Isolation, Load
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.limits import Limit, checked
from meca.mechanics.mechanisms import Mechanism, joints_of
from meca.mechanics.notation import plain_text
from meca.mechanics.powers import FORMS, is_placed
from meca.mechanics.simulation import Simulation, simulate
from meca.mechanics.solids import Solid
from meca.mechanics.strategy import Plan, Planner
from meca.mechanics.torsors import Torsor
from meca.mechanics.trials import Trial, shares_a_speed, speeds_between
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import quantities, t, variable_of, with_rates


class System:
    """Solids held by `joints`, under named `actions`. A frame stands for a solid without mass.

    An action is ``(torsor, on)``, or ``(torsor, by, on)`` between two solids. `solids` adds those
    that no joint names. `gravity` is the vector g, and `plane` the normal of a plane problem.
    `hypotheses` hold at every instant: values such as ``{theta: omega * t}``, or equations.
    A contact in `one_sided` only pushes; one in `rough`, ``{joint: f}``, also sticks.
    `data` give numbers and motions to its figures, and `initial` the state that they start from.

    >>> from meca import parameters, point_mass, variables
    >>> (m, g, L), theta, R0 = parameters("m g L"), variables("theta"), Frame("0")
    >>> R1 = R0.rotated("1", theta, R0.z)
    >>> bob = Solid("1", R1, point_mass(m, R1.point("G", L * R1.x)))
    >>> pendulum = System([Joint("pivot", R0, bob, R0.origin, axis=R0.z)], gravity=g * R0.x)
    >>> list(pendulum.isolate(bob).actions)
    ['0 → 1', 'pesanteur → 1']
    >>> pendulum.solve(theta.diff(t, 2))
    {Derivative(theta(t), (t, 2)): -g*sin(theta(t))/L}
    """

    _kind = "un système"

    def __init__(
        self,
        joints: Iterable[Joint] = (),
        *,
        solids: Iterable[Body] = (),
        actions: Mapping[str, Any] | None = None,
        gravity: Vector | None = None,
        plane: Vector | None = None,
        data: Values | None = None,
        initial: Values | None = None,
        hypotheses: Any = (),
        one_sided: Iterable[Joint] = (),
        rough: Mapping[Joint, Any] | None = None,
        ground: Body | None = None,
    ) -> None:
        self.joints = joints_of(joints) if joints else ()
        self.data = checked_values(data or {})
        self.initial = _read_initial(checked_values(initial or {}), self.data)
        ends = [body for joint in self.joints for body in joint.solids]
        self._bodies = list(dict.fromkeys([*ends, *_listed(solids)]))
        if not self._bodies:
            raise MecaError("Ce système est vide. Donnez ses liaisons, ou solids=[S1].")
        oldest = vectors.lineage(frame_of(self._bodies[0], "Un solide du système"))[-1]
        self._ground = frame_of(oldest if ground is None else ground, "Le bâti")
        self._gravity = None if gravity is None else checks.vector(gravity, "La pesanteur")
        self._plane = None if plane is None else vectors.direction(plane, "La normale au plan")
        self._contacts = self._read_contacts(dict.fromkeys(_listed(one_sided)) | dict(rough or {}))
        self._laws, self._relations = _read_hypotheses(hypotheses)
        self._loads = [*self._joint_loads(), *self._weights(), *self._named_loads(actions or {})]
        names = [load.name for load in self._loads]
        if twice := [name for name in names if names.count(name) > 1]:
            raise MecaError(f"Deux actions s'appellent « {twice[0]} ». Renommez-en une.")

    @cached_property
    def mechanism(self) -> Mechanism:
        """Its joints alone, for its graph, its mobility and its input-output laws."""
        labels: dict[Any, list[str]] = {}
        for load in (load for load in self._loads if not load.joint):
            solids = tuple(map(frame_of, filter(None, (load.by, load.on))))
            label = "pesanteur" if load.is_weight else load.name
            labels[solids] = list(dict.fromkeys([*labels.get(solids, []), label]))
        return Mechanism(self.joints, actions=labels, ground=self._ground)

    def isolate(self, *solids: Any) -> Isolation:
        """One solid or several, with all that acts on them from outside."""
        bodies = tuple(dict.fromkeys(body for item in solids for body in _listed(item)))
        frames = [self._frame(body) for body in bodies]
        if not bodies or self._ground in frames:
            raise MecaError(
                "On isole un ou plusieurs solides, et jamais le bâti, dont on ne connaît pas "
                f"toutes les actions. Choisissez parmi {self._choices()}."
            )
        massive = tuple(s for s in self._bodies if isinstance(s, Solid) and s.frame in frames)
        return Isolation(
            bodies, massive, self._loads, self._ground, self._gravity, self._plane, self._laws
        )

    def solve(self, unknowns: Any, where: Any = ()) -> Solution:
        """The unknowns, from the whole system. A contact that does not hold is an error.

        Accelerations are found together. If none is asked for, the motion is taken as given.
        """
        wanted = unknowns_of(unknowns)
        found, limits = self._solved(wanted, where), self._limits()
        with suppress(MecaError):  # a hyperstatic contact, of which nothing can be said
            limits = self._solved_limits(wanted, where)
        checked(limits, self.data)
        return found._within((*found._limits, *checked(limits)))

    def strategy(self, unknowns: Any) -> Plan:
        """What to isolate and which theorem to write, in order, to find the unknowns soonest."""
        wanted = unknowns_of(unknowns)
        planner = self._planner(wanted)
        if self._has_transmission() and (plan := planner.by_energy()):
            return plan
        plan = planner.shortest()
        is_driven = any(key.has(t) for key in self._laws) or any(r.has(t) for r in self._relations)
        is_doubtful = self._has_transmission() and not Trial(planner, is_geared=True).works(plan)
        if is_doubtful or (is_driven and any(variable_of(u)[1] == 2 for u in wanted)):
            self._solved(wanted)  # it fails if an action that enforces a hypothesis is missing
        return plan

    def conditions(self, unknowns: Any = ()) -> list[sp.Rel]:
        """For each contact, N ≥ 0, then f N ≥ |T| if it is rough, once `unknowns` are found."""
        limits = self._solved_limits(unknowns_of(unknowns) if unknowns else [])
        return [sp.Ge(tidy_scalar(limit.expression), 0, evaluate=False) for limit in limits]

    def simulate(
        self, initial: Values, times: Any, values: Values | None = None, **options: Any
    ) -> Simulation:
        """`meca.simulate` on the whole, with `values` over the data. A contact may stop it."""
        laws = self._whole().energy() if self._has_transmission() else self._every_equation
        equations = Equations(laws + self._constraints, _limits=self._limits())
        return simulate(
            equations, self.data | checked_values(values or {}), initial, times, **options
        )

    # Reading the description

    def _assuming(self, hypotheses: Values) -> "System":
        """The same system, under some more values that always hold."""
        other = copy(self)
        other._laws = self._laws | _read_hypotheses(hypotheses)[0]
        for cached in ("_every_equation", "_constraints"):
            vars(other).pop(cached, None)
        return other if hypotheses else self

    def _frame(self, body: Any) -> Frame:
        frame = frame_of(body, "Le solide")
        if frame is not self._ground and frame not in map(frame_of, self._bodies):
            raise MecaError(
                f"Le solide {body.name} n'est pas dans le système. Choisissez parmi "
                f"{self._choices()}, ou ajoutez-le avec solids=[…]. {vectors.RERUN}"
            )
        return frame

    def _moving(self) -> list[Body]:
        """One body for each frame but the ground's."""
        bodies = {frame_of(body): body for body in reversed(self._bodies)}
        return [body for frame, body in reversed(bodies.items()) if frame is not self._ground]

    def _choices(self) -> str:
        return french.listing(body.name for body in self._moving())

    def _read_contacts(self, frictions: Mapping[Joint, Any]) -> dict[Joint, Contact]:
        if any(joint not in self.joints for joint in frictions):
            raise MecaError("one_sided et rough désignent des liaisons du système. Ajoutez-les-y.")
        return {joint: Contact.of(joint, friction) for joint, friction in frictions.items()}

    def _joint_loads(self) -> list[Load]:
        pairs = [set(map(frame_of, joint.solids)) for joint in self.joints]
        loads: list[Load] = []
        for joint, pair in zip(self.joints, pairs, strict=True):
            first, second = joint.solids
            name = f"{first.name} → {second.name}"
            name += f" en {joint.point.name}" if pairs.count(pair) > 1 else ""
            name += "'" * sum(load.name.rstrip("'") == name for load in loads)
            acting = self._contacts[joint].joint if joint in self._contacts else joint
            loads.append(Load(name, acting.action, second, first, acting))
        return loads

    def _weights(self) -> list[Load]:
        if self._gravity is None:
            return []
        loads = []
        for solid in (body for body in self._bodies if isinstance(body, Solid)):
            inertia = solid.inertia
            if inertia.mass != 0:
                weight = Torsor.force(inertia.mass * self._gravity, inertia.centre)
                weight = weight.subs(inertia._values) if inertia._values else weight
                loads.append(Load(f"pesanteur → {solid.name}", weight, solid, is_weight=True))
        return loads

    def _named_loads(self, actions: Any) -> list[Load]:
        if not isinstance(actions, Mapping):
            raise MecaError('Les actions ont un nom : actions={"moteur": (couple, R0, S1)}.')
        loads = []
        for name, action in actions.items():
            if not is_placed(action) or len(action) > 3:
                raise MecaError(
                    f"L'action « {name} » doit dire son torseur, puis un ou deux solides. {FORMS}"
                )
            torsor, *bodies = action
            if len({self._frame(body) for body in bodies}) < len(bodies):
                raise MecaError(f"L'action « {name} » va d'un solide à lui-même. {FORMS}")
            loads.append(Load(checks.name(name, "Le nom d'une action"), torsor, *bodies[::-1]))
        return loads

    # What a drawing needs

    @cached_property
    def _points(self) -> dict[Frame, list[Point]]:
        """For each solid, its centres of inertia and the points where named forces act on it."""
        found: dict[Frame, list[Point]] = {frame_of(body): [] for body in self._moving()}
        for solid in self._whole()._massive:
            parts = solid.inertia._parts
            found[solid.frame] += [part.centre for part in parts if part.mass != 0]
        for load in (load for load in self._loads if not (load.joint or load.is_weight)):
            if load.torsor.point and load.torsor.resultant != 0:
                found.setdefault(frame_of(load.on), []).append(load.torsor.point)
        return {frame: list(dict.fromkeys(points)) for frame, points in found.items()}

    @cached_property
    def _arrows(self) -> list[Vector]:
        """The positions of its points, and the directions of its joints."""
        points = [point for some in self._points.values() for point in some]
        points += [frame.origin for frame in self._points]
        points += [p for joint in self.joints for p in (joint.point, joint._other_point) if p]
        directions = [direction for joint in self.joints for direction in joint._directions]
        return [*(position(self._ground.origin, point) for point in points), *directions]

    @cached_property
    def _bases(self) -> list[Frame]:
        """The frames that it uses, each after those that it comes from."""
        halves = [v for x in self._loads for v in (x.torsor.resultant, x.torsor.moment)]
        frames = [self._ground, *self._points]
        frames += [frame for arrow in (*self._arrows, *halves) for _, frame in arrow.args]
        frames += [p.frame for s in self._whole()._massive for p in s.inertia._parts if p.frame]
        return list(dict.fromkeys(base for f in frames for base in vectors.lineage(f)[::-1]))

    @cached_property
    def _placing(self) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """The quantities that turn a basis; and all those that place a solid or a point."""
        turns = (vectors.rotation(base._parent, base) for base in self._bases if base._parent)
        angles = quantities(*turns)
        lengths = [length for arrow in self._arrows for length, _ in vectors.terms(arrow)]
        lengths += [joint._pitch for joint in self.joints if joint._pitch is not None]
        return list(sp.ordered(angles)), list(sp.ordered(angles | quantities(*lengths)))

    # Solving

    def _whole(self) -> Isolation:
        return self.isolate(self._moving())

    def _planner(self, wanted: list[sp.Expr]) -> Planner:
        contacts = [contact.joint for contact in self._contacts.values()]
        return Planner(self.isolate, self._moving(), self._constraints, contacts, wanted)

    @cached_property
    def _every_equation(self) -> Equations:
        """The PFD on each solid, at one of its joints."""
        total = Equations([])
        for body in self._moving():
            held = (j.point for j in self.joints if frame_of(body) in map(frame_of, j.solids))
            total += self.isolate(body).equations(at=next(held, None))
        return total

    @cached_property
    def _constraints(self) -> Equations:
        """The closure, the rolling of rough contacts, and the hypotheses that are equations."""
        rows = Equations([row for contact in self._contacts.values() for row in contact.rolling()])
        if any(joint._other_point or joint._other_axis for joint in self.joints):
            rows += self.mechanism.geometric_closure()
        rows = (rows + self._relations).subs(self._laws)
        return Equations([row for row in rows if tidy_scalar(row.lhs - row.rhs) != 0])

    def _has_transmission(self) -> bool:
        """Whether a hypothesis ties variables, as gears do, by forces that may not be given."""
        ties = [*(sp.Tuple(*law) for law in self._laws.items()), *self._relations]
        variables = (
            {variable_of(q)[0] for q in quantities(tie) if not q.is_Symbol} for tie in ties
        )
        return any(len(tied) > 1 for tied in variables) or self._shares_a_speed

    @cached_property
    def _shares_a_speed(self) -> bool:
        """The same tie, written in the frames: one turns by θ, and another by k θ."""
        speeds = [speeds_between(*joint.solids) for joint in self.joints]
        with suppress(MecaError):  # no position is found, which whatever comes next will say
            if sum(map(bool, speeds)) > len(set().union(*speeds)):
                return shares_a_speed(self._planner([]))
        return False

    def _solved(self, wanted: list[sp.Expr], where: Any = ()) -> Solution:
        is_tied = self._has_transmission() or any(row.has(t) for row in self._constraints)
        if is_tied and len(wanted) == 1:
            with suppress(MecaError):  # it is not in the energy theorem, or not alone there
                if (planner := self._planner(wanted)).mobility() <= 1:
                    return (self._whole().energy() + planner.constraints).solve(wanted, where)
        equations = self._every_equation + self._constraints
        sought = list(wanted)
        if any(variable_of(unknown)[1] == 2 for unknown in wanted):
            found = quantities(*self._every_equation)
            sought += [q for q in sp.ordered(found - {*wanted}) if variable_of(q)[1] == 2]
        elif not is_tied:
            equations = equations._without_motion(wanted)
        solution = equations.solve(sought, where)
        return Solution({unknown: solution[unknown] for unknown in wanted})._within(
            solution._limits
        )

    def _limits(self) -> list[Limit]:
        return [x for contact in self._contacts.values() for x in contact.limits(self._plane)]

    def _solved_limits(self, wanted: list[sp.Expr], where: Any = ()) -> list[Limit]:
        """The contacts' limits, with the values of their forces."""
        limits, contacts = self._limits(), self._contacts.values()
        used = set().union(*(limit.expression.free_symbols for limit in limits))
        forces = [u for contact in contacts for u in contact.joint.unknowns if u in used]
        found = self._solved(list(dict.fromkeys([*wanted, *forces])), where) if forces else {}
        return [x._replace(expression=substitute(x.expression, found)) for x in limits]

    def __repr__(self) -> str:
        return f"System({self._choices()})"


def _listed(items: Any) -> list[Any]:
    return list(items) if isinstance(items, list | tuple | set) else [items]


def _read_initial(initial: dict[sp.Expr, sp.Expr], data: Values) -> dict[sp.Expr, sp.Expr]:
    for key, value in initial.items():
        if key.is_Symbol or variable_of(key)[1] > 1 or value.has(t):
            raise MecaError(
                f"initial donne les positions et les vitesses de départ, et {plain_text(key)} = "
                f"{plain_text(value)} n'en est pas une. Mettez cette valeur dans data."
            )
        if key in data:
            raise MecaError(f"{plain_text(key)} figure dans data et dans initial. Choisissez.")
    return initial


def _read_hypotheses(hypotheses: Any) -> tuple[dict[sp.Expr, sp.Expr], Equations]:
    """The values, each followed by its derivatives since it always holds; and the equations."""
    laws: dict[sp.Expr, sp.Expr] = {}
    relations = Equations([])
    for item in _listed(hypotheses):
        if not isinstance(item, Mapping):
            relations += item
            continue
        for key, value in checked_values(item).items():
            law = sp.Eq(key, value, evaluate=False)
            laws |= dict(row.args for row in (with_rates(law) if key.has(t) else [law]))
    return laws, relations
