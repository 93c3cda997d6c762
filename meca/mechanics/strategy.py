"""What to isolate, and which equation to write, to reach some unknowns in the fewest equations.

Each equation that could be written is a row of numbers: how it changes with each unknown, in one
assembled position. The plan is chosen on these rows, and only its own equations are derived.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Point, Vector

from meca import french
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import frame_of, position
from meca.mechanics.isolation import Isolation, Load, Projection
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body, kinematic_torsor
from meca.mechanics.kinetics import dynamic_torsor
from meca.mechanics.notation import latex, name_latex, plain_list
from meca.mechanics.torsors import Torsor
from meca.symbolic.evaluation import Points
from meca.symbolic.rows import (
    determined,
    fewest,
    held_columns,
    nonzero,
    normalised,
    null_space,
    span,
)
from meca.symbolic.sample_points import Samples
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import highest_order, quantities, rate, t, variable_of, with_rates
from meca.symbolic.zero_test import generic_points, is_zero

_MOST_SOLIDS = 8
_ROUNDING = 1e-13


@dataclass(frozen=True, repr=False)
class Step:
    """One theorem on some `solids`: "résultante", "moment" or "énergie". It `gives` unknowns."""

    solids: tuple[Body, ...]
    theorem: str
    point: Point | None
    direction: Vector | None
    reason: str
    gives: tuple[sp.Expr, ...]
    equations: Equations
    _text: str

    def __repr__(self) -> str:
        return self._text

    _repr_markdown_ = __repr__


class Plan(tuple[Step, ...]):
    """Steps in order, which a notebook shows as a numbered list."""

    def __repr__(self) -> str:
        return "\n".join(f"{rank}. {step}" for rank, step in enumerate(self, start=1))

    _repr_markdown_ = __repr__


class Candidate(NamedTuple):
    """An equation that could be written. Without a projection, it is the energy theorem."""

    isolation: Isolation
    projection: Projection | None
    row: np.ndarray
    effort: float  # decides between plans of the same length


class Landmarks(NamedTuple):
    """Where a moment may be taken, along what, and the `lines` through two joints."""

    points: list[Point]
    units: list[Vector]
    lines: list[tuple[Point, Point]]


def landmarks(whole: Isolation) -> Landmarks:
    """Those of the joints, of the actions and of the solids, each once."""
    loads = [*whole._outer, *whole._inner]
    joints, torsors = [x.joint for x in loads if x.joint], [x.torsor for x in loads]
    frames = [joint.action._basis for joint in joints if joint.action._basis]
    frames += [whole._ground, *map(frame_of, whole.solids)]
    frames += [frame for torsor in torsors for _, frame in torsor.resultant.args]
    units = [unit for joint in joints for unit in joint._directions]
    units += [unit for frame in frames for unit in frame]
    centres = list(dict.fromkeys(joint.point for joint in joints))
    points = [*centres, *(torsor.point for torsor in torsors if torsor.point)]
    points += [*(solid.inertia.centre for solid in whole._massive), whole._ground.origin]
    return Landmarks(
        list(dict.fromkeys(points)),
        list(dict.fromkeys(vectors.combine(vectors.terms(unit)) for unit in units)),
        list(combinations(centres, 2)),
    )


class Probe:
    """Values in one state where the `ties` hold, then with each of the `unknowns` changed."""

    def __init__(self, whole: Isolation, ties: list[sp.Expr], unknowns: list[sp.Expr]) -> None:
        self._ground, self._laws, self._unknowns = whole._ground, whole._laws, unknowns
        self._tied = quantities(*ties)
        self._state = Samples(ties, [sp.Eq(tie, 0, evaluate=False) for tie in ties])
        if not len(self._state):
            raise MecaError(
                "Aucune position ne vérifie à la fois la fermeture géométrique et les hypothèses. "
                "Vérifiez les dimensions, et les points donnés par meets."
            )
        self._points = Points(self._numbers, len(unknowns) + 1)

    def _numbers(self, quantity: sp.Expr) -> np.ndarray:
        source = self._state if quantity in self._tied else generic_points()
        changes = [0, *(0.7 * (unknown == quantity) for unknown in self._unknowns)]
        return source.value(quantity)[0].real + np.array(changes)

    def scalars(self, expressions: Iterable[sp.Expr], values: Values | None = None) -> np.ndarray:
        """One row an expression, one column a state."""
        for table in filter(None, [values, self._laws]):
            expressions = [substitute(expression, table) for expression in expressions]
        found = [self._points.value(expression).real for expression in expressions]
        return np.reshape(found, (-1, len(self._points)))

    def vector(self, vector: Vector, values: Values | None = None) -> np.ndarray:
        return self.scalars(vectors.projections(vector, self._ground), values)

    def torsor(self, torsor: Torsor) -> np.ndarray:
        """The resultant, then the moment at the origin of the ground."""
        lever = position(self._ground.origin, torsor.point or self._ground.origin)
        parts = (torsor.resultant, torsor.moment, lever)
        resultant, moment, arm = (self.vector(part, torsor._values) for part in parts)
        return np.vstack([resultant, moment + np.cross(arm, resultant, axis=0)])


class Planner:
    """The equations that a system offers for some `wanted` unknowns."""

    def __init__(
        self,
        isolate: Callable[..., Isolation],
        bodies: list[Body],
        constraints: Equations,
        contacts: list[Joint],
        wanted: list[sp.Expr],
    ) -> None:
        bodies = sorted(bodies, key=lambda body: (len(body.name), body.name))
        self.isolate, self.bodies, self.wanted = isolate, bodies, wanted
        self.whole = whole = isolate(bodies)
        self.contacts = contacts
        self.loads = [*whole._outer, *whole._inner]
        self.joints = [load.joint for load in self.loads if load.joint]
        self.motions = [kinematic_torsor(body, whole._ground) for body in bodies]
        halves = (half for motion in self.motions for half in (motion.resultant, motion.moment))
        self.entries = sp.Tuple(*(entry for half in halves for entry, _ in vectors.terms(half)))
        self.constraints = constraints = self._binding(constraints)
        residuals = [row.lhs - row.rhs for row in constraints]
        rates = (rate(residual) for residual in residuals if highest_order(residual) == 0)
        self.ties = [*residuals, *filter(None, (substitute(r, whole._laws) for r in rates))]

        owned = [(unknown, joint) for joint in self.joints for unknown in joint.unknowns]
        Equations([], _unknowns=owned)  # it refuses two joints that name their unknowns alike
        unknowns = [*wanted, *(unknown for unknown, _ in owned)]
        if any(highest_order(unknown) == 2 for unknown in wanted):  # they are all found together
            unknowns += [speed.diff(t) for speed in self._speeds()]
        self.unknowns = list(dict.fromkeys(unknowns))
        self.probe = Probe(whole, self.ties, self.unknowns)
        self._vector = cache(self.probe.vector)
        self._place = cache(lambda point: self._vector(position(whole._ground.origin, point)))

        self.inertial = {frame_of(body): self._inertial(body) for body in bodies}
        self.torsors = {load.name: self.probe.torsor(load.torsor) for load in self.loads}
        acting = {name: _changes(values) for name, values in self.torsors.items()}
        parts = [*acting.values(), *map(_changes, self.inertial.values())]
        largest = np.abs(parts).max(axis=(0, 1))
        self.scale = np.where(largest > _ROUNDING, largest, 1)
        self.acting = {name: changes / self.scale for name, changes in acting.items()}

        rows = [_changes(self.probe.scalars([self._usable(r)]))[0] / self.scale for r in residuals]
        self.helpful = Equations([eq for eq, r in zip(constraints, rows, strict=True) if r.any()])
        self.known = span([normalised(row) for row in rows], len(self.unknowns))

    def by_energy(self) -> Plan | None:
        """The plan for a transmission, whose forces are not in the model, if there is one."""
        choices = list(self._energy(trusted=True))
        known = span([*self.known, *(choice.row for choice in choices)], len(self.unknowns))
        return self._plan(choices) if choices and self._gives_all(known) else None

    def shortest(self) -> Plan:
        """The plan with the fewest equations; otherwise an error that says why there is none."""
        if len(self.bodies) > _MOST_SOLIDS:
            raise MecaError(
                f"Un plan se cherche pour {_MOST_SOLIDS} solides au plus, et ce système en a "
                f"{len(self.bodies)}. Employez solve, ou choisissez vos isolements avec isolate."
            )
        choices = _distinct(sorted(self._projections(), key=lambda choice: choice.effort))
        self._check_determined(np.reshape([c.row for c in choices], (-1, len(self.unknowns))))
        choices += self._energy(trusted=False)
        if not self.ties:  # energy is then no easier than a projection that gives the same equation
            choices = _distinct(choices)
        facts = [(choice.row, choice.effort, id(choice.isolation)) for choice in choices]
        rows, efforts, groups = map(np.array, zip(*facts, strict=True))
        ranks = fewest(rows, efforts, groups, self.known, len(self.wanted))
        if ranks is None:
            raise MecaError("Les dimensions sont trop disparates pour un plan. Employez solve.")
        return self._plan([choices[rank] for rank in ranks])

    # The equations, as rows

    def _binding(self, constraints: Equations) -> Equations:
        """Under φ̇ = K θ̇, where the variable K places no solid, a constraint on φ only defines K."""
        placing = sp.Tuple(self.entries, *constraints).atoms(AppliedUndef)
        defined = [
            variable_of(key)[0]
            for key, law in self.whole._laws.items()
            if highest_order(key) == highest_order(law) == 1 and law.atoms(AppliedUndef) - placing
        ]
        return Equations([row for row in constraints if not row.has(*defined)])

    def _speeds(self) -> list[sp.Expr]:
        found = quantities(substitute(sp.Tuple(self.entries, *self.ties), self.whole._laws))
        return [quantity for quantity in sp.ordered(found) if highest_order(quantity) == 1]

    def _usable(self, constraint: sp.Expr) -> sp.Expr:
        """A constraint as it bears on actions, or else on accelerations."""
        if constraint.has(*(unknown for unknown in self.unknowns if unknown.is_Symbol)):
            return constraint
        if not any(highest_order(u) == 2 for u in self.wanted):
            return sp.S.Zero
        return with_rates(sp.Eq(constraint, 0, evaluate=False))[-1].lhs

    def _inertial(self, body: Body) -> np.ndarray:
        massive, ground = self.isolate(body)._massive, self.whole._ground
        return self.probe.torsor(dynamic_torsor(massive, ground) if massive else Torsor(0, 0))

    def residual(self, solids: Iterable[Body], with_joints: bool = True) -> np.ndarray:
        """The torsor "actions − dynamic torsor" of some solids, in each state of the probe."""
        inside = set(map(frame_of, solids))
        total = -np.sum([self.inertial[frame] for frame in inside], axis=0)
        for load in (load for load in self.loads if with_joints or not load.joint):
            exerts = load.by is not None and frame_of(load.by) in inside
            total += ((frame_of(load.on) in inside) - exerts) * self.torsors[load.name]
        return np.asarray(total)

    def balance(self, solids: Iterable[Body], with_joints: bool = True) -> np.ndarray:
        """How that torsor changes with each unknown."""
        return np.asarray(_changes(self.residual(solids, with_joints)) / self.scale)

    def axis(self, projection: Projection) -> np.ndarray | None:
        """The six numbers that take a projection from a torsor, in each state. None if it leaves
        the plane of the problem.
        """
        u, at, plane = self._vector(projection.direction), projection.point, self.whole._plane
        if plane is not None:
            normal = self._vector(plane)[:, 0]
            if nonzero(u[:, 0] @ normal if at is None else np.cross(u[:, 0], normal)).any():
                return None
        if at is None:
            return np.vstack([u, 0 * u])
        return np.vstack([np.cross(self._place(at), u, axis=0), u])

    @cached_property
    def twists(self) -> np.ndarray:
        """For each solid, the six numbers that take a power from a torsor."""
        return np.array([np.roll(self.probe.torsor(motion)[:, 0], 3) for motion in self.motions])

    def _axes(self) -> Iterator[tuple[Projection, np.ndarray]]:
        """Each projection that is worth trying, with its axis."""
        points, units, lines = landmarks(self.whole)
        projections = [Projection(u, at) for at in [None, *points] for u in units]
        projections += [Projection(position(A, B), A) for A, B in lines]
        for projection in projections:
            axis = self.axis(projection)
            if axis is not None and not nonzero(_changes(axis)).any():  # whatever is sought
                yield projection, axis[:, 0]

    def _isolations(self) -> Iterator[Isolation]:
        """Every set of solids. One that nothing is said to hold stays with the one it rides on."""
        links = [load for load in self.loads if load.by and (load.joint or load.torsor.point)]
        held = {frame_of(body) for load in links for body in (load.by, load.on)}
        frames = [frame_of(body) for body in self.bodies]
        riders = []
        for frame in (frame for frame in frames if frame not in held):
            carriers = [other for other in vectors.lineage(frame)[1:] if other in frames]
            riders += [(frame, carrier) for carrier in carriers[:1]]
        for count in range(1, len(self.bodies) + 1):
            for bodies in combinations(self.bodies, count):
                inside = set(map(frame_of, bodies))
                if all((rider in inside) == (carrier in inside) for rider, carrier in riders):
                    yield self.isolate(bodies)

    def _projections(self) -> Iterator[Candidate]:
        projections, listed = zip(*self._axes(), strict=True)
        axes = np.array(listed)
        data = [x for x in self.loads if not x.is_weight and not self.acting[x.name].any()]
        for isolation in self._isolations():
            rows = normalised(axes @ self.balance(isolation.solids))
            # An equation is easier with few solids, few unknowns, and few other actions.
            efforts = len(isolation.solids) / 8 + nonzero(rows).sum(axis=1)
            for name in isolation.actions.keys() & {load.name for load in data}:
                efforts += 2 * nonzero(axes @ self.torsors[name][:, 0])
            points = {load.torsor.point for load in isolation._outer}
            for rank in np.flatnonzero(rows.any(axis=1)):
                point = projections[rank].point
                lever = 0 if point is None else 1.2 if point in points else 1.4
                effort = efforts[rank] + lever + rank / len(axes) / 10
                yield Candidate(isolation, projections[rank], rows[rank], effort)

    def _energy(self, trusted: bool) -> Iterator[Candidate]:
        """With one mobility. Unless they are `trusted`, the motions must be those of the joints."""
        if self.mobility() != 1:
            return
        pairs = list(zip(self.twists, self.bodies, strict=True))
        row, full = (
            normalised(
                np.sum([twist @ self.balance([body], with_joints) for twist, body in pairs], 0)
            )
            for with_joints in (False, True)
        )
        if row.any() and (trusted or np.allclose(row, full)):
            yield Candidate(self.whole, None, row, effort=1 + nonzero(row).sum())

    @cached_property
    def free_motions(self) -> np.ndarray:
        """The `twists` for each speed that the ties leave free."""
        speeds = self._speeds()
        probe = Probe(self.whole, self.ties, speeds)
        free = null_space(normalised(_changes(probe.scalars(self.ties))))
        each = [np.roll(_changes(probe.torsor(motion)), 3, axis=0) for motion in self.motions]
        return np.asarray(np.einsum("kf,bsk->fbs", free, each))

    def mobility(self) -> int:
        """The free speeds, and the imposed ones: whatever imposes a motion supplies power."""
        laws = [law for key, law in self.whole._laws.items() if highest_order(key) == 1]
        imposed = sum(law != 0 and not law.has(sp.Derivative) for law in laws)
        at_rest = self.entries.xreplace(dict.fromkeys(self.entries.atoms(sp.Derivative), sp.S.Zero))
        return len(self.free_motions) + imposed + (not all(map(is_zero, at_rest)))

    # When there is no plan

    def _gives_all(self, known: np.ndarray) -> bool:
        return bool(determined(known)[: len(self.wanted)].all())

    def _check_determined(self, rows: np.ndarray) -> None:
        size, rows = len(self.unknowns), np.vstack([rows, self.known])
        used = held_columns(rows)
        if absent := [u for u in self.named(~used) if u in self.wanted]:
            scope = "du système" if self.whole._plane is None else "de ce problème plan"
            raise MecaError(
                f"Aucune équation {scope} ne contient {plain_list(absent)}. Vérifiez les actions, "
                "les hypothèses et la liste des inconnues."
            )
        if self._gives_all(self.known):
            wanted = plain_list(self.wanted)
            raise MecaError(f"Les hypothèses donnent déjà {wanted} : rien à isoler.")
        known = span(rows, size)
        if self._gives_all(known):
            return
        vague = [u for u in self.named(~determined(known)) if u in self.wanted]
        lack = f"Aucun isolement ne donne {plain_list(vague)}"
        held = {u for joint in self.joints for u in joint.unknowns}
        of_joints = used & [u in held for u in self.unknowns]
        inner = span(rows * of_joints, size)
        stresses = np.diag(of_joints) - inner.T @ inner  # joint actions that balance each other
        if locked := self.named(held_columns(stresses[: len(self.wanted)])):
            joints = [j for j in self.joints if {*j.unknowns} & {*locked}]
            places = french.listing(f"{self.called(j)} en {j.point.name}" for j in joints)
            raise MecaError(
                f"{lack} : le système est hyperstatique de degré {of_joints.sum() - len(inner)}. "
                f"Les équations ne séparent pas {plain_list(locked)}, dans {places}. Libérez une "
                "liaison, ou ajoutez une hypothèse sur ces inconnues."
            )
        if moving := [u for u in vague if u.has(t) and highest_order(u) == 1]:
            raise MecaError(
                f"Aucun isolement ne donne {plain_list(moving)} : les théorèmes donnent des "
                "actions et des accélérations. Demandez l'accélération, puis intégrez-la."
            )
        raise MecaError(
            f"{lack} : il y a plus d'inconnues que d'équations indépendantes. Retirez des "
            "inconnues celles qui sont des données (un effort ou le mouvement), ou ajoutez une "
            "hypothèse, comme une loi de frottement."
        )

    # The plan, in French

    def named(self, mask: np.ndarray) -> list[sp.Expr]:
        return [self.unknowns[column] for column in np.flatnonzero(mask)]

    def called(self, joint: Joint) -> str:
        return "le contact" if joint in self.contacts else f"la liaison {joint.kind}"

    def _plan(self, choices: list[Candidate]) -> Plan:
        steps: list[Step] = []
        size, known, helpful, left = len(self.unknowns), self.known, self.helpful, list(choices)
        isolation = None

        def place(choice: Candidate) -> tuple[float, ...]:
            """Solids under two forces first, then what gives a result, without changing solids."""
            holds = nonzero(choice.row)
            prepares = self.two_forces(choice.isolation) and not holds[: len(self.wanted)].any()
            gives = determined(span([*known, choice.row], size)) & ~before
            changes = choice.isolation is not isolation
            return not prepares, not gives.any(), (holds & ~before).sum(), changes, choice.effort

        while left:
            before = determined(known)
            choice = left.pop(min(range(len(left)), key=lambda rank: place(left[rank])))
            isolation, known = choice.isolation, span([*known, choice.row], size)
            gives = self.named(determined(known) & ~before)
            relations = Equations([])
            if nonzero(self.known @ choice.row).any() or not left:
                relations, helpful = helpful, relations
            steps.append(self._step(choice, gives, before, relations))
        return Plan(steps)

    def _is_static(self, isolation: Isolation) -> bool:
        return not any(abs(self.inertial[frame_of(b)]).max() > _ROUNDING for b in isolation.solids)

    def two_forces(self, isolation: Isolation) -> list[Point]:
        """The two points, if nothing acts but a force at each."""
        points = [load.torsor.point for load in isolation._outer]
        are_forces = len(points) == len({*points}) == 2 and all(
            map(self._is_force, isolation._outer)
        )
        return points if are_forces and self._is_static(isolation) else []

    def _is_force(self, load: Load) -> bool:
        if joint := load.joint:
            return joint.kind in ("sphérique", "sphère-plan", "sphère-cylindre") or self._is_pin(
                joint
            )
        return load.torsor.point is not None and vectors.is_null(load.torsor.moment)

    def _is_pin(self, joint: Joint) -> bool:
        plane = self.whole._plane
        if plane is None or joint.kind not in ("pivot", "pivot glissant"):
            return False
        return vectors.is_null(vectors.wedge(plane, joint._directions[0]))

    def _step(
        self, choice: Candidate, gives: list[sp.Expr], before: np.ndarray, helpful: Equations
    ) -> Step:
        isolation, held = choice.isolation, self.named(nonzero(choice.row))
        kind = "statique" if self._is_static(isolation) else "dynamique"
        point = direction = None
        if choice.projection is None:
            theorem, title, equations = "énergie", "de l'énergie cinétique", isolation.energy()
        else:
            point = choice.projection.point
            direction = vectors.direction(choice.projection.direction, "La direction")
            equations = isolation._projected([Projection(direction, point)])
            theorem, title = "résultante", f"de la résultante {kind}"
            if point is not None:
                theorem, title = "moment", f"du moment {kind} en {_math([point])}"
            title += f", selon {_math([choice.projection.direction])}"
        # The factor of these unknowns is zero only once the loop is closed.
        if idle := [u for u in equations._joint_unknowns() if u not in held]:
            equations = equations.subs(dict.fromkeys(idle, 0))

        solids = tuple(
            solid for body in isolation.solids for solid in self.isolate(body)._massive or [body]
        )
        names = " + ".join(name_latex(solid.name) for solid in solids)
        names = rf"\lbrace {names} \rbrace" if len(solids) > 1 else names
        found = [u for u in self.named(before) if u in held]
        pending = [u for u in held if u not in found]
        reason = self._reason(choice, pending)
        result = _math(gives) if gives else f"une relation entre {_math(pending)}"
        means = [_math(found)] if found else []
        means += ["les relations du système (fermeture, roulement, hypothèses)"] * bool(helpful)
        means += ["ce qui précède"] * bool({*gives} - {*held} and not helpful)
        opening = f"Avec {french.listing(means)}, on" if means else "On"
        text = f"**On isole ${names}$** : théorème {title}. {reason} {opening} obtient {result}."
        return Step(
            solids,
            theorem,
            point,
            direction,
            french.typeset(reason),
            tuple(gives),
            equations + helpful,
            french.typeset(text),
        )

    def _reason(self, choice: Candidate, pending: list[sp.Expr]) -> str:
        isolation, held = choice.isolation, self.named(nonzero(choice.row))
        if choice.projection is None:
            tied = " Toutes les vitesses s'expriment avec une seule." if self.ties else ""
            return f"Il n'y a qu'une mobilité, et les liaisons parfaites ne travaillent pas.{tied}"
        if ends := self.two_forces(isolation):
            return (
                f"Seuls deux glisseurs s'y exercent, en {_math(ends)} : ils sont opposés, et "
                f"portés par la droite $({''.join(map(latex, ends))})$."
            )
        point, along, facts = choice.projection.point, _math([choice.projection.direction]), []
        for joint in (load.joint for load in isolation._outer if load.joint):
            name = f"{self.called(joint)} en {_math([joint.point])}"
            if not {*joint.unknowns} & {*held}:
                where = "" if point in (None, joint.point) else f" en {_math([point])}"
                what = "aucune force" if point is None else f"aucun moment{where}"
                facts.append(f"{name} ne transmet {what} selon {along}")
        if not facts:
            facts.append(f"aucune autre inconnue que {_math(pending)} n'y reste")
        if isolation._inner:
            facts.append("les actions entre les solides isolés n'interviennent pas")
        sentence = " ; ".join(facts)
        return f"{sentence[0].upper()}{sentence[1:]}."


def _math(items: Iterable[object]) -> str:
    return french.listing(f"${latex(item)}$" for item in items)


def _distinct(choices: list[Candidate]) -> list[Candidate]:
    """The first choice for each row."""
    found: dict[bytes, Candidate] = {}
    for choice in choices:
        found.setdefault((choice.row.round(6) + 0.0).tobytes(), choice)  # −0.0 + 0.0 is 0.0
    return list(found.values())


def _changes(values: np.ndarray) -> np.ndarray:
    return values[:, 1:] - values[:, :1]
