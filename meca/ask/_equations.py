"""The equations of an isolation, action by action; and equations between quantities."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.ask import _kinetics
from meca.ask._forms import Form, Pair, Term, added, form_of, gap, legs
from meca.ask._loads import WEIGHTS, load_terms, load_words
from meca.ask._quantity import Combined, Need, Quantity, Replay, given, under
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.energy import gathered
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.isolation import Isolation, Load, Projection
from meca.mechanics.notation import latex
from meca.mechanics.rewriting import tidy
from meca.steps._energy import of_balance
from meca.steps._kinetics import Kinetics, set_latex
from meca.steps._lines import written
from meca.steps._sheet import Sheet
from meca.steps._theorems import Isolated
from meca.symbolic import checks
from meca.symbolic.sample_points import replaced
from meca.symbolic.time import quantities, rate, t, variable_of

_NULL = Vector(0)
_INERTIAS = {"what": "les inerties"}


def pfd(isolation: Isolation, at: Point | None = None, frame: Frame | None = None) -> Quantity:
    """`isolation.equations(at, frame)`: those of the PFD, or of the PFS if nothing moves."""
    return Theorems(_checked(isolation), isolation._projections(at, frame))


def resultant(isolation: Isolation, direction: Vector) -> Quantity:
    """`isolation.resultant(direction)`."""
    return Theorems(_checked(isolation), [Projection(vectors.direction(direction, "La direction"))])


def moment(isolation: Isolation, point: Point, direction: Vector) -> Quantity:
    """`isolation.moment(point, direction)`."""
    axis = vectors.direction(direction, "La direction")
    return Theorems(_checked(isolation), [Projection(axis, checks.point(point, "Le point"))])


def energy_theorem(isolation: Isolation, *, efficiency: Any = 1, drive: Any = ()) -> Quantity:
    """`isolation.energy(efficiency=efficiency, drive=drive)`."""
    return EnergyTheorem(_checked(isolation), efficiency, drive)


def equation(left: Any, right: Any = 0, frame: Frame | None = None) -> Quantity:
    """left = right, as for a closure or for rolling. Vectors are projected on `frame`."""
    sides = given(left), given(right)
    if not isinstance(sides[0].value, Vector):
        row = sp.Eq(*(checks.scalar(x.value, "Un membre") for x in sides), evaluate=False)
        return Equality(lambda one, other: [one - other], sides, Equations([row]))
    if frame is None:
        raise MecaError("Dites sur quelle base projeter cette égalité de vecteurs : frame=R0.")
    return Closure(sides[0], given(_NULL) if sides[1].value == 0 else sides[1], frame_of(frame))


def _checked(isolation: Any) -> Isolation:
    if not isinstance(isolation, Isolation):
        raise MecaError(
            f"Il faut ici un isolement, pas {checks.kind_of(isolation)} : systeme.isolate(S1)."
        )
    return isolation


class Equality(Combined):
    """Between two scalars."""

    def _terms(self) -> Iterator[Term]:
        (law,) = self.value
        if law.lhs != 0 and law.rhs != 0 and not self._operands[1]._operands:
            yield Term("relation", [-law.rhs], {"left": latex(law.lhs)})

    def _write(self, sheet: Sheet, need: Need) -> None:
        super()._write(sheet, need)
        sheet.write("L'égalité s'écrit", written(self.value))


class Closure(Quantity):
    _step = "la projection de l’égalité vectorielle"

    def __init__(self, left: Quantity, right: Quantity, frame: Frame) -> None:
        self._operands = left, right
        axes = [(u, [tidy(vectors.dot(x.value, u)) for x in (left, right)]) for u in frame]
        self._axes = [unit for unit, sides in axes if sides != [0, 0]]
        self.value = Equations(
            [sp.Eq(*s, evaluate=False) for unit, s in axes if unit in self._axes]
        )

    def _rows(self, vector: Vector) -> list[sp.Expr]:
        return [vectors.dot(vector, unit) for unit in self._axes]

    def _derived(self, replay: Replay) -> Form:
        left, right = map(replay.form, self._operands)
        return self._rows(left - right)

    def _terms(self) -> Iterator[Term]:
        for side, sign in zip(self._operands, (1, -1), strict=True):
            if type(side) is Quantity:  # otherwise it has terms of its own
                yield from (x._replace(value=self._rows(sign * x.value)) for x in legs(side.value))

    def _write(self, sheet: Sheet, need: Need) -> None:
        super()._write(sheet, need)
        axes = french.listing(f"${latex(self._axes[k])}$" for k in need.rows or ())
        sides = " = ".join(latex(side.value) for side in self._operands)
        rows = Equations([self.value[k] for k in need.rows or ()])
        sheet.write(f"On projette ${sides}$ sur {axes} :", written(rows))


class Theorems(Quantity):
    """Projections of "dynamic torsor = external actions"."""

    _step = "le bilan des actions extérieures"

    def __init__(self, isolation: Isolation, projections: list[Projection]) -> None:
        self._isolation, self._projections, self._model = isolation, projections, (isolation,)
        self._point, self.value = (
            isolation._point_of(projections),
            isolation._projected(projections),
        )
        if isolation._massive and not self.value._static:
            solids, ground = isolation._massive, isolation._ground
            self._operands = (_kinetics.dynamic_torsor(solids, ground, self._point),)

    def _rows(self, torsor: Pair, is_action: bool = True, laws: Any = None) -> Any:
        """What a torsor at the point of the moments adds to the residuals."""
        sign = -1 if is_action and not self.value._static else 1
        halves = (torsor[projection.point is not None] for projection in self._projections)
        rows = [
            sign * vectors.dot(x, p.direction)
            for x, p in zip(halves, self._projections, strict=True)
        ]
        return under(rows, laws or self._isolation._laws)

    def _derived(self, replay: Replay) -> Form:
        changes = [(1, self._rows(replay.change(x), is_action=False)) for x in self._operands]
        return added(form_of(self.value), changes)

    def _terms(self) -> Iterator[Term]:
        for dynamic in self._operands:
            torsor = Pair(*form_of(dynamic.value))
            rows = self._rows(torsor, is_action=False)
            yield from (Term(role, rows) for role in ("dynamics", "accelerations_sign"))
            halves = Pair(torsor.resultant, _NULL), Pair(_NULL, torsor.moment)
            for half, name in zip(halves, ("de la résultante", "du moment"), strict=True):
                if len({x.point is None for x in self._projections}) > 1:
                    yield Term("half_dynamics", self._rows(half, is_action=False), {"half": name})
            yield from self._centrifugal_forces()
            yield from self._wrong_laws(torsor, rows)
        axes = [x.direction for x in self._projections if not x.point and self._projections[1:]]
        for load in self._isolation._outer:
            for term in load_terms(load, self._isolation, self._point, axes):
                yield term._replace(value=under(self._rows(term.value), load.torsor._values))
        if len(self._projections) == 1 and self._projections[0].point:
            yield from self._resultants_instead()

    def _resultants_instead(self) -> Iterator[Term]:
        """The moment leaves an action out; a student who forgets it writes the resultant."""
        loads, row = self._isolation._outer, self.value[0].lhs - self.value[0].rhs
        total = sum((load.torsor.resultant for load in loads), _NULL)
        total -= sum((dynamic.value.resultant for dynamic in self._operands), _NULL)
        units = dict.fromkeys(unit for x in loads for _, unit in vectors.terms(x.torsor.resultant))
        for load in loads:
            if load.torsor.point is self._point and not load.is_weight:
                for unit in units:
                    axis = vectors.assemble([(sp.S.One, unit)])
                    rest = [vectors.dot(total - load.torsor.resultant, axis) - row]
                    words = {**load_words(load), "unit": latex(axis)}
                    yield Term("resultant_instead", under(rest, self._isolation._laws), words)
                yield from self._other_support(load, total - load.torsor.resultant, row)

    def _other_support(self, avoided: Load, rest: Vector, row: sp.Expr) -> Iterator[Term]:
        """The support that the moment leaves out bears `rest`, with the opposite sign."""
        words, laws = load_words(avoided), self._isolation._laws
        for load in (x for x in self._isolation._outer if x is not avoided and not x.is_weight):
            for size, unit in vectors.terms(load.torsor.resultant):
                axis = vectors.assemble([(sp.S.One, unit)])
                if size.is_Symbol and vectors.dot(avoided.torsor.resultant, axis) != 0:
                    other = -vectors.dot(rest, axis)
                    wrong = {"other_support": row.xreplace({size: other}), "halves": size - other}
                    yield from (Term(k, under([x - row], laws), words) for k, x in wrong.items())

    def _wrong_laws(self, dynamic: Pair, right: Form) -> Iterator[Term]:
        """The hypotheses that tie two variables together, as rolling does."""
        laws = dict(self._isolation._laws)
        ties = [key for key, law in laws.items() if law.has(sp.Derivative)]
        for variable in dict.fromkeys(variable_of(key)[0] for key in ties):
            own = {key: law for key, law in laws.items() if key.has(variable)}
            ratio = next(iter(_kinetics.speed_ratios(own)), sp.S.One)
            for role, factor in (("law", -1), ("law_ratio", 1 / abs(ratio))):
                spoilt = laws | {key: factor * law for key, law in own.items()}
                wrong = self._rows(dynamic, is_action=False, laws=spoilt)
                yield Term(role, gap(wrong, right), {"variable": latex(variable)})

    def _centrifugal_forces(self) -> Iterator[Term]:
        for solid in self._isolation._massive:
            spin, centre = vectors.spin(solid.frame, self._isolation._ground), solid.inertia.centre
            inward = vectors.wedge(spin, vectors.wedge(spin, position(solid.frame.origin, centre)))
            force = Pair(-solid.inertia.mass * inward, _NULL).moved(centre, self._point)
            yield Term("centrifugal", self._rows(force))

    def _write(self, sheet: Sheet, need: Need, reason: str = "") -> None:
        isolation, study = self._isolation, None
        if self._operands:
            study = Kinetics(isolation._massive, isolation._ground, self._point, sheet)
        actions = {
            x.name if "→" in x.name else f"{x.name} → {x.on.name}": x.torsor
            for x in isolation._outer
        }
        heavy = {solid.frame for solid in isolation._massive}
        light = [body for body in isolation.solids if frame_of(body) not in heavy]
        name = set_latex([*isolation._massive, *light])
        rows = [(self._projections[k], self.value[k]) for k in need.rows or ()]
        Isolated(sheet, name, actions, study).write(rows, isolation._plane, isolation._laws, reason)


class EnergyTheorem(Quantity):
    """dEc/dt = powers, divided by the speed where there is only one."""

    _step = "le bilan des puissances"

    def __init__(self, isolation: Isolation, efficiency: Any, drive: Any) -> None:
        self._isolation, self._model = isolation, (isolation, isolation._laws)
        self._balance = balance = isolation._balance(efficiency, drive)
        self.value, self._speed = balance.equations(), balance.common_speed()
        self._operands = (
            _kinetics.kinetic_energy(balance.solids, balance.reference, balance.values),
        )

    def _derived(self, replay: Replay) -> Form:
        error, speed = replay.change(self._operands[0]), self._speed
        gain = rate(error)
        if speed != 1:  # from Ec = J q̇²/2, which leaves nothing to divide by q̇
            inertia = 2 * replaced(error, {speed: sp.S.One})
            gain = inertia * speed.diff(t) + rate(inertia) * speed / 2
        return added(form_of(self.value), [(1, under([gain], self._balance.values))])

    def _terms(self) -> Iterator[Term]:
        balance, eta = self._balance, self._balance.efficiency
        loads = {load.name: load for load in (*self._isolation._outer, *self._isolation._inner)}
        gains = gathered(balance.sides()[0], self._speed)
        yield from (Term(role, [gains]) for role in ("dynamics", "gain"))
        still = {q: sp.S.Zero for q in quantities(gains) if getattr(q, "derivative_count", 0) == 2}
        yield Term("varying_inertia", [replaced(gains, still)])
        sides = [  # each term of the residual, before the efficiency weighs it
            (gathered(balance.gain([solid]), self._speed), solid in balance.upstream, words)
            for solid in balance.solids
            for words in [{"what": f"l’inertie du solide {_kinetics.solid_words(solid)['solid']}"}]
        ]
        for rank, (action, power) in enumerate(zip(balance.actions, balance.powers, strict=True)):
            load, term = loads[action.name], -gathered(power, self._speed)
            words, is_upstream = load_words(load), rank in balance.driving
            sides.append((term, is_upstream, words))
            term *= eta if is_upstream else 1
            groups = [WEIGHTS] if load.is_weight else []
            yield Term("weight" if load.is_weight else "action", [term], words, groups)
            for ratio in self._operands[0]._ratios:  # type: ignore[attr-defined]
                if quantities(ratio) <= quantities(term):
                    for times in (1, 2):  # a viscous torque has the ratio twice
                        own = {"ratio": latex(ratio), "times": str(times)}
                        every = [group | own for group in groups]
                        yield Term("other_speed", [term / ratio**times - term], words | own, every)
        if eta == 1:
            return
        entering = sp.Add(*(term for term, is_upstream, _ in sides if is_upstream))
        yield Term("no_efficiency", [entering * (1 - eta)])
        yield Term("inverse_efficiency", [entering * (1 / eta - eta)])
        for rank, (term, is_upstream, words) in enumerate(sides):
            role, factor = ("upstream", 1 - eta) if is_upstream else ("downstream", eta - 1)
            yield Term(role, [term * factor], words, [_INERTIAS] * (rank < len(balance.solids)))

    def _write(self, sheet: Sheet, need: Need, reason: str = "") -> None:
        sheet.include(of_balance, self._balance, reason)
