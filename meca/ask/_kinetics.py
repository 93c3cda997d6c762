"""Kinetic and dynamic torsors, energies and powers, with the terms that each is made of."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import steps
from meca.ask import _kinematics
from meca.ask._forms import Form, Pair, Term, added, form_of, gap, letters
from meca.ask._inertia import spun
from meca.ask._kinematics import of_components, turnings
from meca.ask._quantity import WHOLE, Need, Quantity, Replay, given, plain, under
from meca.mechanics import energy, kinetics, vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import Part
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import Solids, reduction_point
from meca.mechanics.moving_frames import split_dynamic_torsor
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.rewriting import tidy
from meca.mechanics.solids import Solid, is_fixed, solids_of
from meca.steps._energy import EnergyStudy, equivalent_name
from meca.steps._kinematics import AccelerationField, Field, VelocityField
from meca.steps._kinetics import Kinetics, set_latex
from meca.steps._lines import dot, named, times, total, wedge, written
from meca.steps._sheet import Sheet
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import quantities, t, variable_of

_NULL = Vector(0)


def kinetic_torsor(system: Solids, reference: Body, at: Point | None = None) -> Quantity:
    """{C(system/reference)}; its `moment` is σ."""
    solids = solids_of(system)
    return _momentum(solids, frame_of(reference), reduction_point(solids, at), 1)


def dynamic_torsor(system: Solids, reference: Body, at: Point | None = None) -> Quantity:
    """{D(system/reference)}; its `moment` is δ."""
    solids = solids_of(system)
    return _momentum(solids, frame_of(reference), reduction_point(solids, at), 2)


def kinetic_energy(system: Solids, reference: Body, values: Values | None = None) -> Quantity:
    """Ec(system/reference). `values` ties the variables together, as in `equivalent_inertia`."""
    solids = solids_of(system)
    heavy = tuple(s for s in solids if any(p.mass or any(p.matrix) for p in s.inertia._parts))
    laws = tuple(checked_values(plain(values or {})).items())
    return _energy(heavy or solids, frame_of(reference), laws)


def equivalent_inertia(
    solids: Solids, reference: Body, variable: Any, values: Values | None = None
) -> Quantity:
    """J such that the kinetic energy is J q̇²/2."""
    return EquivalentInertia(solids, reference, variable, plain(values or {}))


def power(action: Any, solid: Body, reference: Body) -> Quantity:
    """The power of an action, a torsor or a quantity, on a solid."""
    return Power(given(action), solid, reference)


def inertial_forces(
    system: Solids, moving: Body, reference: Body, at: Point | None = None
) -> tuple[Quantity, Quantity]:
    """The torsors of the inertial actions in the frame `moving`: of transport, and of Coriolis."""
    relative, transport, coriolis = split_dynamic_torsor(system, moving, reference, at)
    frozen = [form_of(-coriolis), form_of(-coriolis * sp.S.Half), form_of(-coriolis - relative)]
    terms = [Term("not_frozen", form, {"rank": str(rank)}) for rank, form in enumerate(frozen)]
    facts = solids_of(system), frame_of(moving), frame_of(reference)
    of_transport = InertialForce(-transport, facts, "transport_force", terms)
    return of_transport, InertialForce(-coriolis, facts, "coriolis")


def speed_ratios(values: Mapping[sp.Expr, sp.Expr]) -> list[sp.Expr]:
    """The ratios in laws such as φ = k θ, each followed by its literal factors."""
    found = []
    for key, law in values.items():
        rates = law.atoms(sp.Derivative) if isinstance(key, sp.Derivative) else set()
        rates = rates or {q for q in quantities(law) if not q.is_Symbol}
        if key.has(t) and len(rates) == 1 and variable_of(key)[1] < 2:
            ratio = law / rates.pop()
            ratio = -ratio if ratio.could_extract_minus_sign() else ratio
            factors = [f for f in sp.Mul.make_args(ratio) if not f.is_number]
            found += [ratio, *(f.as_base_exp()[0] for f in factors)]
            found += [ratio / f for f in factors if f.is_Symbol and factors[2:]]  # less a radius
    return [ratio for ratio in dict.fromkeys(found) if abs(ratio) != 1]


def solid_words(solid: Solid) -> dict[str, str]:
    """How a fault names a solid: by its name, and by the letters of its inertia."""
    entries = (x for part in solid.inertia._parts for x in (part.mass, *part.matrix.diagonal()))
    own = [entry for entry in entries if entry.is_Symbol]
    return {"solid": f"${name_latex(solid.name)}$" + (f" ({letters(*own)})" if own else "")}


def _bodies(solids: tuple[Solid, ...]) -> Iterator[tuple[Solid, Part]]:
    return ((solid, part) for solid in solids for part, _ in kinetics._parts([solid]))


def _shifted(part: Part, point: Point, vector: Vector) -> Vector:
    """Huygens' term, from the centre to a point, applied to a vector."""
    offset = position(point, part.centre)
    return part.mass * vectors.wedge(offset, vectors.wedge(vector, offset))


class Momentum(Quantity):
    """The kinetic torsor (`order` 1) or the dynamic one (2)."""

    def __init__(
        self, solids: tuple[Solid, ...], reference: Frame, point: Point, order: int
    ) -> None:
        self._solids, self._reference, self._point, self._order = solids, reference, point, order
        self._model = (point, *(solid.inertia for solid in solids))
        compute = kinetics.kinetic_torsor if order == 1 else kinetics.dynamic_torsor
        self.value = compute(solids, reference, point)
        self._step = "le moment cinétique" if order == 1 else "le torseur dynamique"
        owner = f"{set_latex(solids)}/{name_latex(reference.name)}"
        self._label = rf"\{{\mathcal {'CD'[order - 1]}({owner})\}}"
        self._field = ("sigma", "delta")[order - 1], owner

    @property
    def _operands(self) -> tuple[Quantity, ...]:  # type: ignore[override]
        """Each solid's own torsor; for one solid, the motions of its centres, then its σ."""
        if len(self._solids) > 1:
            return tuple(self._like((solid,), self._order) for solid in self._solids)
        motion = _kinematics.velocity if self._order == 1 else _kinematics.acceleration
        centres = [motion(p.centre, s, self._reference) for s, p in _bodies(self._solids)]
        return (*centres, *[self._like(self._solids, 1) for _ in range(self._order - 1)])

    def _like(self, solids: tuple[Solid, ...], order: int) -> Quantity:
        return _momentum(solids, self._reference, self._point, order)

    def _derived(self, replay: Replay) -> Form:
        if len(self._solids) > 1:
            return added(form_of(self.value), [(1, replay.change(x)) for x in self._operands])
        changes = [
            (part.mass, Pair(replay.change(motion), _NULL).moved(part.centre, self._point))
            for (_, part), motion in zip(_bodies(self._solids), self._operands, strict=False)
        ]
        if self._order == 2:
            sigma = replay.change(self._operands[-1], deep=False).moment
            changes.append((1, Pair(_NULL, vectors.derivative(sigma, self._reference))))
        values = self._solids[0].inertia._values
        return added(form_of(self.value), [(k, under(change, values)) for k, change in changes])

    def _terms(self) -> Iterator[Term]:
        if self._order == 2:
            kinetic = self._like(self._solids, 1).value
            yield Term("kinetic", form_of(kinetic - self.value), {"count": str(len(self._solids))})
        if len(self._solids) > 1:
            for solid, own in zip(self._solids, self._operands, strict=True):
                yield Term("solid", form_of(own.value), solid_words(solid))
                if len(self._solids) > 2:
                    others = gap(form_of(self.value), form_of(own.value))
                    yield Term("other_solids", others, solid_words(solid))
            return
        if (mass := self._solids[0].inertia.mass) != 0:
            centre, values = self._solids[0].inertia.centre, self._solids[0].inertia._values
            moving = Pair(self.value.resultant, _NULL).moved(centre, self._point)
            if any(any(part.matrix) for _, part in _bodies(self._solids)):
                yield Term("centre_motion", under(moving, values), solid_words(self._solids[0]))
            yield Term("mass", Pair(self.value.resultant / mass - self.value.resultant, _NULL))
        for term in self._of_sigma() if self._order == 1 else self._of_delta():
            moment = Pair(_NULL, term.value)
            yield term._replace(value=under(moment, self._solids[0].inertia._values))

    def _of_sigma(self) -> Iterator[Term]:
        """σ(A) = I(G) Ω + AG ∧ m V(G). The faults made here go on into δ."""
        frame, point = self._solids[0].frame, self._point
        spin = vectors.spin(frame, self._reference)
        for (_, part), speed in zip(_bodies(self._solids), self._operands, strict=True):
            transport = vectors.wedge(position(point, part.centre), part.mass * speed.value)
            yield Term("mass_transport", transport)
            yield Term("own_inertia", part.apply(spin) - _shifted(part, part.point, spin))
            yield from (Term(role, own) for role, own in spun(part, spin))
            for other in dict.fromkeys([part.point, point]):
                yield Term("not_central", _shifted(part, other, spin), {"other": latex(other)})
            yield Term(
                "fixed_point", _shifted(part, point, spin) - transport, {"point": latex(point)}
            )
            offset = position(point, part.centre)
            yield Term("huygens_distance", part.mass * vectors.dot(offset, spin) * offset)
            for carrier in vectors.lineage(frame)[1:-1]:
                carried = vectors.spin(carrier, self._reference)
                own = part.apply(carried) - _shifted(part, part.point, carried)
                yield Term("carried", own, {"frame": name_latex(carrier.name)})
        if is_fixed(point, frame):
            matrix = self._solids[0].inertia.matrix(point, frame)
            products = (matrix - sp.diag(*matrix.diagonal())) * vectors.components(spin, frame)
            yield Term("products", Vector([(products, frame)]))

    def _of_delta(self) -> Iterator[Term]:
        """δ(A) = dσ(A)/dt + V(A) ∧ m V(G), or else δ(G) + AG ∧ m Γ(G)."""
        (solid,), point, reference = self._solids, self._point, self._reference
        *accelerations, kinetic = self._operands
        drift = vectors.derivative(position(reference.origin, point), reference)
        moving = vectors.wedge(drift, kinetic.value.resultant)
        yield Term("moving_point", moving, {"point": latex(point)})
        for (_, part), acceleration in zip(_bodies(self._solids), accelerations, strict=True):
            lever = position(point, part.centre)
            yield Term(
                "mass_transport", vectors.wedge(lever, part.mass * acceleration.value), {"of": "δ"}
            )
            if is_fixed(point, solid.frame):
                own = vectors.wedge(lever, part.mass * vectors.derivative(drift, reference))
                yield Term("accelerated_point", own, {"point": latex(point)})
        yield from turnings(kinetic.value.moment, reference)
        yield from of_components(kinetic.value.moment)
        frames = vectors.lineage(solid.frame)[:-1]
        at_centre = _momentum(self._solids, reference, solid.inertia.centre, 1)
        for rank, sigma in enumerate(dict.fromkeys([kinetic.value.moment, at_centre.value.moment])):
            terms = [vectors.wedge(vectors.spin(frame, reference), sigma) for frame in frames]
            for k, term in enumerate(terms):
                yield Term("bour", term, {"way": f"{rank} {k}"})
                for other in terms[:k]:
                    yield Term("other_spin", other - term, {"way": f"{rank} {k}"})

    def _results(self, need: Need = WHOLE) -> Iterator[Hashable]:
        study, field = Kinetics(self._solids, self._reference, self._point), self._field[0]
        yield from super()._results(need)
        if need.half != 0:
            yield study.key(field, need.direction)
        (_, part), *others = _bodies(self._solids)
        if need.half != 1 and part.mass != 0 and not others:  # to know m V(G) is to know V(G)
            yield from self._operands[0]._results(Need(direction=need.direction))

    def _write(self, sheet: Sheet, need: Need) -> None:
        study, field = Kinetics(self._solids, self._reference, self._point, sheet), self._field[0]
        for half, establish in enumerate((study.resultant, study.moment)):
            if need.half in (None, half):
                key = study.key(field if half else f"R {field}")
                if need.half is None and key not in sheet.known:
                    sheet.write(("**Résultante.**", "**Moment.**")[half])
                establish(field, need.direction)


class Power(Quantity):
    _step = "le comoment de l’action et du torseur cinématique"

    def __init__(self, action: Quantity, solid: Body, reference: Body) -> None:
        self.value = kinetics.power(action.value, solid, reference)
        self._operands = action, _kinematics.kinematic_torsor(solid, reference, action.value.point)
        self._label = "P"

    def _derived(self, replay: Replay) -> Form:
        action, motion = map(replay.form, self._operands)
        return vectors.dot(action.resultant, motion.moment) + vectors.dot(
            motion.resultant, action.moment
        )

    def _terms(self) -> Iterator[Term]:
        yield Term("power", self.value)

    def _conclude(self, sheet: Sheet) -> None:
        action, motion = (form_of(operand.value) for operand in self._operands)
        terms = [dot(written(action[k]), written(motion[1 - k])) for k in (0, 1)]
        why = "La puissance est le comoment de l'action et du torseur cinématique :"
        sheet.write(why, named(self._label, self.value), total(*terms), written(self.value))


class InertialForce(Quantity):
    _step = "les accélérations d’entraînement et de Coriolis"

    def __init__(
        self, torsor: Any, facts: tuple[Any, ...], role: str, others: Sequence[Term] = ()
    ) -> None:
        self.value, self._facts, self._role, self._others = torsor, facts, role, others
        self._field = "M", r"\text{ic}" if role == "coriolis" else r"\text{ie}"
        self._label = rf"\{{\mathcal T({self._field[1]})\}}"

    def _terms(self) -> Iterator[Term]:
        yield from (Term(role, form_of(self.value)) for role in ("inertial_force", self._role))
        yield from self._others
        solids, moving, reference = self._facts
        spin = vectors.spin(moving, reference)
        for _, part in _bodies(solids):
            if self._role == "coriolis":
                carried = _kinematics.velocity(part.centre, moving, reference).value
                role, error = "absolute_speed", 2 * vectors.wedge(spin, carried)
            else:
                role = "from_the_origin"
                error = _kinematics.along_the_axis(part.centre, moving, reference)
            change = Pair(-part.mass * error, _NULL).moved(part.centre, self.value.point)
            yield Term(role, change, {"origin": latex(moving.origin)})

    def _write(self, sheet: Sheet, need: Need) -> None:
        (solids, moving, reference), names, terms = self._facts, [], []
        for solid in solids:
            mass, centre = solid.inertia.mass, solid.inertia.centre
            if self._role != "coriolis":
                field: Field = AccelerationField(sheet, moving, reference)
                names.append(times(-mass, field.name(centre)))
                terms.append(times(-mass, field.at(centre)))
            else:
                field = VelocityField(sheet, solid.frame, moving)
                omega, speed = sheet.omega(moving, reference), field.at(centre)
                names.append(wedge(times(-2 * mass, omega), field.name(centre)))
                terms.append(wedge(times(-2 * mass, sheet.spin(moving, reference)), speed))
        name = named(rf"\vec F_{{{self._field[1]}}}", self.value.resultant)
        middle = [] if self.value._values else [total(*names), total(*terms)]
        sheet.write("Ainsi", name, *middle, written(name.value))


class Energy(Quantity):
    _step = "l’énergie cinétique de chaque solide"

    def __init__(self, solids: tuple[Solid, ...], reference: Frame, laws: tuple[Any, ...]) -> None:
        self._solids, self._reference, self._laws = solids, reference, dict(laws)
        spins = (c for s in solids for c, _ in vectors.terms(vectors.spin(s.frame, reference)))
        in_frames = {sp.Function(f"spin {k}")(t): c for k, c in enumerate(spins)}  # such as k θ̇
        self._ratios = speed_ratios(self._laws | in_frames)
        self._model = (self._laws, in_frames, *(solid.inertia for solid in solids))
        self._operands = tuple(
            _kinematics.velocity(p.centre, s, reference) for s, p in _bodies(solids)
        )
        self.value, self._label = (
            tidy(kinetics.kinetic_energy(solids, reference), self._laws),
            "E_c",
        )

    def __eq__(self, other: object) -> bool:
        """An energy theorem then knows an earlier Ec or J, however their laws were written."""
        return isinstance(other, Energy) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return frozenset(self._solids), self._reference, self.value

    def _valued(self, formula: sp.Expr, solid: Solid) -> sp.Expr:
        return substitute(substitute(formula, solid.inertia._values), self._laws)

    def _derived(self, replay: Replay) -> Form:
        total = self.value
        for (solid, part), speed in zip(_bodies(self._solids), self._operands, strict=True):
            error = replay.change(speed)
            change = part.mass * vectors.dot(error, speed.value + error / 2)
            total += self._valued(change, solid)
        return total

    def _terms(self) -> Iterator[Term]:
        shares = dict.fromkeys(self._solids, sp.S.Zero)
        for (solid, part), speed in zip(_bodies(self._solids), self._operands, strict=True):
            spin = vectors.spin(solid.frame, self._reference)
            shift = vectors.dot(spin, _shifted(part, part.point, spin)) / 2
            turning = vectors.dot(spin, part.apply(spin)) / 2 - shift
            moving = part.mass * vectors.dot(speed.value, speed.value) / 2
            sizes = [size for size, _ in vectors.terms(speed.value)]
            squares = sp.Add(*(size**2 for size in sizes))
            for role, share in (
                ("oblique_norm", part.mass * squares / 2 - moving),
                ("double_product", (part.mass * squares / 2 - moving) / 2),
                ("added_norm", part.mass * sp.Add(*sizes) ** 2 / 2 - moving),
                ("translation", moving),
                ("rotation", turning),
                ("not_central", shift),
                *((role, vectors.dot(spin, own) / 2) for role, own in spun(part, spin)),
            ):
                yield Term(role, self._valued(share, solid))
            shares[solid] += self._valued(moving + turning, solid)
        for solid, share in shares.items():
            yield Term("energy", share)
            if len(solid.inertia._parts) > 1 and solid.inertia.mass != 0:
                own = _kinematics.velocity(solid.inertia.centre, solid, self._reference).value
                moving = self._valued(solid.inertia.mass * vectors.dot(own, own) / 2, solid)
                yield Term("whole_rotation", share - moving)
            if len(shares) > 1:
                yield Term("solid", share, solid_words(solid))
            if len(shares) > 2:
                yield Term("other_solids", self.value - share, solid_words(solid))
            for ratio in self._ratios:
                if quantities(ratio) <= quantities(share) and (
                    ratio.free_symbols or self._ties(solid)
                ):
                    yield from self._ratio_terms(share, ratio)

    def _ties(self, solid: Solid) -> bool:
        own = kinetics.kinetic_energy(solid, self._reference)
        return bool(substitute(own, self._laws) != own)

    @staticmethod
    def _ratio_terms(share: sp.Expr, ratio: sp.Expr) -> Iterator[Term]:
        for role, exponent in (("ratio_unsquared", 1), ("ratio_absent", 2), ("ratio_inverted", 4)):
            yield Term(role, share / ratio**exponent - share, {"ratio": latex(ratio)})

    def _key(self) -> Hashable:
        return "E_c", self.value

    def _write(self, sheet: Sheet, need: Need) -> None:
        EnergyStudy(self._solids, self._reference, sheet).energy(self._laws)


class EquivalentInertia(Quantity):
    def __init__(self, solids: Solids, reference: Body, variable: Any, values: Values) -> None:
        self._facts = solids, reference, variable, values
        self.value = energy.equivalent_inertia(*self._facts)
        self._operands = (kinetic_energy(solids, reference, values),)
        self._speed = energy.shares([self._operands[0].value], variable, {})[0]
        self._label = equivalent_name(self._speed, solids_of(solids), frame_of(reference))

    def _derived(self, replay: Replay) -> Form:
        return self.value + 2 * replay.change(self._operands[0]).xreplace({self._speed: sp.S.One})

    def _terms(self) -> Iterator[Term]:
        yield Term("equivalent_inertia", self.value)
        for rank, ratio in enumerate(self._operands[0]._ratios):  # type: ignore[attr-defined]
            yield Term("other_shaft", self.value / ratio**2 - self.value, {"rank": str(rank)})

    def _lifted(self, change: Any) -> tuple[Quantity, Form]:
        return self._operands[0], change * self._speed**2 / 2

    def _results(self, need: Need = WHOLE) -> Iterator[Hashable]:
        return iter([self, self._operands[0]._key()])

    def _write(self, sheet: Sheet, need: Need) -> None:
        sheet.include(steps.equivalent_inertia, *self._facts)


_momentum, _energy = (lru_cache(maxsize=256)(kind) for kind in (Momentum, Energy))
