"""The kinetic energy theorem, efficiency, and equivalent inertia."""

from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import Solids, kinetic_energy
from meca.mechanics.limits import Limit, checked
from meca.mechanics.notation import plain_list, plain_text
from meca.mechanics.powers import Actions, Exerted, exerted, is_placed
from meca.mechanics.solids import Solid, mass_limits, solids_of
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import quantities, rate, t, variable_of
from meca.symbolic.zero_test import is_zero

_BACKWARDS = (
    "La puissance qui entre dans la transmission est négative : c'est la charge qui mène, et les "
    "pertes créeraient de l'énergie. Pour cette phase du mouvement, mettez la charge dans drive, "
    "avec le rendement inverse."
)


def equivalent_inertia(
    solids: Solids, reference: Body, variable: Any, values: Values | None = None
) -> sp.Expr:
    """J such that the kinetic energy is J q̇²/2: a mass if the variable q is a length.

    `variable` is q or q̇. `values` gives the other variables, or their rates, in terms of it.

    >>> from meca import parameters, point_mass, variables
    >>> (M, R), (x, theta), R0 = parameters("M R"), variables("x theta"), Frame("0")
    >>> R1 = R0.translated("1", x * R0.x)
    >>> equivalent_inertia(Solid("1", R1, point_mass(M, R1.origin)), R0, theta, {x: R * theta})
    M*R**2
    """
    energies = [kinetic_energy(solid, reference) for solid in solids_of(solids)]
    return sp.Add(*shares(energies, variable, values or {})[1])


def shares(energies: list[sp.Expr], variable: Any, values: Values) -> tuple[sp.Expr, list[sp.Expr]]:
    """The speed q̇, and the factor of q̇²/2 in each kinetic energy."""
    is_quantity = isinstance(variable, sp.Symbol | AppliedUndef | sp.Derivative)
    if not is_quantity or variable == t or variable_of(variable)[1] > 1:
        shown = plain_text(variable) if isinstance(variable, sp.Expr) else checks.kind_of(variable)
        raise MecaError(
            f"On ramène l'inertie à une variable ou à sa vitesse, pas à {shown}. "
            "Donnez par exemple theta, ou theta.diff(t)."
        )
    speed = variable.diff(t) if isinstance(variable, AppliedUndef) else variable
    energies = [substitute(energy, values, [speed]) for energy in energies]
    if not _speeds(sp.Add(*energies)) and sp.Add(*energies).has(variable):
        speed = variable  # a function of time that is itself a speed, as ω(t)
    factors = [2 * energy.xreplace({speed: sp.S.One}) for energy in energies]
    if all(is_zero(2 * e - J * speed**2) for e, J in zip(energies, factors, strict=True)):
        factors = [tidy_scalar(factor) for factor in factors]
        if not _speeds(sp.Add(*factors)):
            return speed, factors
    if others := [other for other in _speeds(sp.Add(*energies)) if other != speed]:
        raise MecaError(
            f"L'énergie cinétique dépend encore de {plain_list(others)}, "
            f"et non de {plain_text(speed)} seulement. Une inertie équivalente suppose une seule "
            "mobilité : donnez dans les valeurs chaque autre variable, ou sa vitesse, en fonction "
            f"de {plain_text(variable)} ; si elle est bloquée, donnez-lui une vitesse nulle."
        )
    raise MecaError(
        f"L'énergie cinétique n'est pas proportionnelle au carré de {plain_text(speed)} : un "
        "mouvement est imposé sans lui être lié. Reliez toutes les vitesses à celle-là, ou "
        "employez le théorème de l'énergie cinétique."
    )


def energy_theorem(
    system: Solids,
    reference: Body,
    actions: Actions,
    values: Values | None = None,
    *,
    efficiency: Any = 1,
    drive: Any = (),
) -> Equations:
    """dEc/dt = external + internal powers, divided by the speed if only one is left.

    An action is ``(torsor, on)``, ``(torsor, by, on)`` or a `Joint`; a torsor alone will do where
    its solid is evident. `values` ties the variables together, as in `tidy`. A transmission loses
    1 − `efficiency` of the power it gets from `drive`: what is upstream of it, actions or
    solids. A solid counts with its inertia and its external actions.

    >>> from meca import Torsor, parameters, point_mass, variables
    >>> (m, F), x, R0 = parameters("m F"), variables("x"), Frame("0")
    >>> R1 = R0.translated("1", x * R0.x)
    >>> cart, push = Solid("1", R1, point_mass(m, R1.origin)), Torsor.force(F * R0.x, R1.origin)
    >>> energy_theorem(cart, R0, [push], efficiency=sp.S(3) / 4, drive=push)[0]
    Eq(m*Derivative(x(t), (t, 2)), 3*F/4)
    """
    return Balance(system, reference, actions, values or {}, efficiency, drive).equations()


class Balance:
    """The terms of the theorem: each solid's `energies`, and each action's `powers`.

    The powers have the values, unlike the energies and the powers as they were `given`.
    """

    def __init__(
        self, system: Solids, reference: Body, actions: Any, values: Values, eta: Any, drive: Any
    ) -> None:
        self.solids, self.reference = solids_of(system), frame_of(reference)
        self.actions, self.values = exerted(actions, self.solids), checked_values(values)
        self.energies = {solid: kinetic_energy(solid, reference) for solid in self.solids}
        self.given = [action.power(self.reference) for action in self.actions]
        self.powers = [self.valued(power) for power in self.given]
        eta = substitute(checks.scalar(eta, "Le rendement"), self.values)
        self.limits = checked([*_range_of(eta), *mass_limits(self.solids)], self.values)
        self.efficiency = sp.S.One if (eta - 1).is_zero else eta
        self.driving, self.upstream = _upstream(drive, self.actions, self.solids, self.reference)
        if self.efficiency != 1 and not self.driving and not self.upstream:
            raise MecaError(
                "Un rendement s'applique à la puissance qui entre dans la transmission. Dites ce "
                'qui est en amont : drive="moteur", ou drive=rotor avec son inertie.'
            )
        if self.efficiency != 1:
            checked([Limit(self.entering(), _BACKWARDS)])
            self.limits += (Limit((1 - eta) * self.entering(), _BACKWARDS),)  # η may yet be 1

    def valued(self, expression: sp.Expr) -> sp.Expr:
        """With the values, which come after any derivative: some hold at one instant only."""
        return tidy_scalar(substitute(expression, self.values))

    def gain(self, solids: Iterable[Solid]) -> sp.Expr:
        """dEc/dt of some of the solids."""
        return sp.Add(*(self.valued(rate(self.energies[solid])) for solid in solids))

    def entering(self) -> sp.Expr:
        """What the upstream actions supply, less what the upstream solids keep."""
        return sp.Add(*(self.powers[rank] for rank in self.driving)) - self.gain(self.upstream)

    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        """Both sides as powers. The efficiency weighs all that is upstream."""
        gains = (self.gain([s]) * self._weight(s in self.upstream) for s in self.solids)
        powers = (P * self._weight(rank in self.driving) for rank, P in enumerate(self.powers))
        return sp.Add(*gains), sp.Add(*powers)

    def _weight(self, is_upstream: bool) -> sp.Expr:
        return self.efficiency if is_upstream else sp.S.One

    def common_speed(self) -> sp.Expr:
        """The speed with which every term vanishes, if there is one; otherwise 1."""
        terms = [term for side in self.sides() for term in sp.Add.make_args(side)]
        laws = [self.valued(q) for q in _speeds(sp.Tuple(*self.energies.values(), *self.given))]
        named = [law for law in laws if isinstance(law, AppliedUndef)]  # θ̇ = ω(t)
        rates = {q: q for term in terms for q in term.atoms(sp.Derivative)}
        for speed in [*_speeds(sp.Tuple(*laws)), *named]:
            if all(is_zero(term.xreplace(rates | {speed: sp.S.Zero})) for term in terms):
                return speed
        return sp.S.One

    def equations(self) -> Equations:
        """The theorem, without the common speed, which would leave it silent at rest."""
        speed = self.common_speed()
        left, right = (gathered(side, speed) for side in self.sides())
        equation = sp.Eq(left, right, evaluate=False)
        unknowns = [unknown for action in self.actions for unknown in action.torsor._unknowns]
        return Equations([equation], _unknowns=unknowns, _balances=[equation], _limits=self.limits)


def _speeds(expression: sp.Basic) -> list[sp.Expr]:
    return [q for q in sp.ordered(quantities(expression)) if variable_of(q)[1] == 1]


def gathered(side: sp.Expr, speed: sp.Expr = sp.S.One) -> sp.Expr:
    """Divided by a speed, with each product of rates written once, as on a blackboard."""
    side = side.xreplace({sp.Abs(speed): speed * sp.sign(speed)})
    factors: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(side):
        for piece in sp.Add.make_args(sp.expand_mul(tidy_scalar(term / speed), deep=False)):
            rates = sp.Mul(*(f for f in sp.Mul.make_args(piece) if f.has(sp.Derivative)))
            factors[rates] = factors.get(rates, sp.S.Zero) + piece / rates
    return sp.Add(*(factor * rates for rates, factor in factors.items()))


def _range_of(eta: sp.Expr) -> list[Limit]:
    def fault(effect: str) -> str:
        return (
            f"Le rendement vaut {{}} : la transmission {effect}. Donnez une valeur "
            "supérieure à 0 et au plus égale à 1, par exemple 0.8 pour 80 %."
        )

    return [
        Limit(1 - eta, fault("créerait de l'énergie"), eta),
        Limit(eta, fault("ne transmettrait rien"), eta, strict=True),
    ]


def _upstream(
    drive: Any, actions: list[Exerted], solids: tuple[Solid, ...], reference: Frame
) -> tuple[list[int], list[Solid]]:
    """The ranks of the actions that are upstream, and the solids, which bring theirs along."""
    is_one = any(drive is action.given for action in actions)
    items = drive if isinstance(drive, list | tuple | set) and not is_one else [drive]
    upstream = [solid for solid in solids if any(solid is item for item in items)]
    ranks = {
        k for k, a in enumerate(actions) if a.on in upstream and (a.by in upstream or not a.inside)
    }
    for item in (item for item in items if not any(item is solid for solid in upstream)):
        found = [k for k, action in enumerate(actions) if _is(item, action)]
        if not found:
            shown = item if isinstance(item, str) else getattr(item, "name", checks.kind_of(item))
            raise MecaError(
                f"Dans drive, « {shown} » n'est ni une action du bilan ni un solide isolé. "
                "Donnez le nom d'une action, son torseur, ou un solide de l'ensemble."
            )
        ranks.update(found)
    for action in actions:
        is_shared = action.inside and (action.on in upstream) != (action.by in upstream)
        if is_shared and action.power(reference) != 0:
            raise MecaError(
                f"Une action travaille entre {action.on.name} et un autre solide, dont un seul est "
                "dans drive. Si c'est un moteur embarqué, ne mettez que son action dans drive ; "
                "sinon, donnez les pertes comme une action intérieure, sans rendement."
            )
    return sorted(ranks), upstream


def _is(item: Any, action: Exerted) -> bool:
    if isinstance(item, str | int):
        return bool(item == action.name)
    return item is action.given or (is_placed(action.given) and item is action.given[0])
