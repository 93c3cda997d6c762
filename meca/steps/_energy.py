"""The way to a kinetic energy, an equivalent inertia and the kinetic energy theorem."""

from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca import french
from meca.mechanics import energy, kinetics, vectors
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body, kinematic_torsor
from meca.mechanics.kinetics import Solids
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.powers import Actions, Exerted, moves
from meca.mechanics.solids import Solid, is_fixed
from meca.mechanics.symbols import DECLARED
from meca.steps._kinematics import VelocityField
from meca.steps._kinetics import Kinetics
from meca.steps._lines import MathLine, applied, dot, named, times, total, written
from meca.steps._sheet import Sheet
from meca.steps._torsors import Labels, owner_latex
from meca.steps._working import Working
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import quantities, t, variable_of

HALF = sp.S.Half


def kinetic_energy(system: Solids, reference: Body) -> Working:
    """The way to Ec(system/reference): each solid by the shortest formula, then their sum.

    >>> from meca import Frame, point_mass
    >>> R0 = Frame("0")
    >>> R1 = R0.translated("1", 3 * t * R0.x)
    >>> kinetic_energy(Solid("1", R1, point_mass(2, R1.origin)), R0).result
    9
    """
    study = EnergyStudy(system, reference)
    return study.sheet.finish(study.energy({}).value)


def equivalent_inertia(
    solids: Solids, reference: Body, variable: Any, values: Values | None = None
) -> Working:
    """The way to ``meca.equivalent_inertia``: the energies, one speed, then its factor.

    >>> from meca import Frame, point_mass, variables
    >>> (x, theta), R0 = variables("x theta"), Frame("0")
    >>> R1 = R0.translated("1", x * R0.x)
    >>> cart = Solid("1", R1, point_mass(2, R1.origin))
    >>> equivalent_inertia(cart, R0, theta, {x: 3 * theta}).result
    18
    """
    study, values = EnergyStudy(solids, reference), values or {}
    energies = [kinetics.kinetic_energy(solid, reference) for solid in study.solids]
    sheet, (speed, shares) = study.sheet, energy.shares(energies, variable, values)
    study.energy(values, speed)
    value, name = sp.Add(*shares), equivalent_name(speed, study.solids, study.reference)
    noun = "La masse" if name[0] == "M" else "L'inertie"
    why = rf"{noun} équivalente est le facteur de $\frac12\,{latex(speed**2)}$."
    sheet.write(why)
    sheet.state("Ainsi", named(name, value), value)
    return sheet.finish(value)


def energy_theorem(
    system: Solids,
    reference: Body,
    actions: Actions,
    values: Values | None = None,
    *,
    efficiency: Any = 1,
    drive: Any = (),
) -> Working:
    """The way to ``meca.energy_theorem``: the energy, the powers, the losses, the equation.

    >>> from meca import Frame, Torsor, point_mass, variables
    >>> R0 = Frame("0")
    >>> R1 = R0.translated("1", variables("z") * R0.z)
    >>> stone = Solid("1", R1, point_mass(2, R1.origin))
    >>> energy_theorem(stone, R0, {"pesanteur": Torsor.force(-20 * R0.z, R1.origin)}).result[0]
    Eq(2*Derivative(z(t), (t, 2)), -20)
    """
    return of_balance(energy.Balance(system, reference, actions, values or {}, efficiency, drive))


def of_balance(balance: energy.Balance, reason: str = "") -> Working:
    """The way to the theorem of a balance, which a plan has a `reason` to write."""
    study = EnergyStudy(balance.solids, balance.reference)
    sheet, S, R = study.sheet, study.owner, study.sheet.name(study.reference)
    change = rf"\frac{{\mathrm d{study.label().latex}}}{{\mathrm dt}}"
    inner = r" + P_{\text{int}}" * (len(study.solids) > 1 or balance.efficiency != 1)
    sheet.write(
        f"**On isole ${S}$.** Dans ${R}$, galiléen, le théorème de l'énergie cinétique s'écrit "
        rf"$\displaystyle {change} = P_{{\text{{ext}}}}{inner}$. {reason}".strip()
    )
    sheet.write("**Énergie cinétique.**")
    laws = {k: v for k, v in balance.values.items() if v.has(t) or not k.has(t)}
    study.energy(laws)
    gain = balance.gain(study.solids)
    sheet.write("d'où", named(change, gain), written(energy.gathered(gain)))
    study.ties(balance.given, laws, ())
    names: dict[int, MathLine] = {}
    for inside, title in ((False, "extérieures"), (True, "intérieures")):
        ranks = [k for k, action in enumerate(balance.actions) if action.inside == inside]
        idle = [k for k in ranks if _is_idle(balance.actions[k], study.reference)]
        joints = filter(None, (balance.actions[k].joint for k in idle))
        places = french.listing(f"{joint.kind} en ${latex(joint.point)}$" for joint in joints)
        if ranks:
            note = f" Les liaisons parfaites ne travaillent pas : {places}." if idle else ""
            sheet.write(f"**Puissances {title}.**{note}")
        working = (k for k in ranks if k not in idle)
        names |= {k: study.power(balance.actions[k], k + 1, balance.powers[k]) for k in working}
    if balance.efficiency != 1:
        _losses(study, balance, [names[rank] for rank in balance.driving if rank in names])
    equations, speed = balance.equations(), balance.common_speed()
    sheet.write("**Théorème de l'énergie cinétique.**")
    text = f"Il vaut à chaque instant du mouvement : on simplifie par ${latex(speed)}$, d'où"
    sheet.write("Il vient :" if speed == 1 else text, written(equations[0]))
    return sheet.finish(equations)


def _is_idle(action: Exerted, reference: Frame) -> bool:
    """Whether it is a perfect joint, between isolated solids or with one at rest."""
    return action.joint is not None and (action.inside or not moves(*action.motion(reference)))


def _losses(study: "EnergyStudy", balance: energy.Balance, supplied: list[MathLine]) -> None:
    def kept(solid: Solid) -> MathLine:
        text = rf"\frac{{\mathrm d{study.label(solid).latex}}}{{\mathrm dt}}"
        return times(-1, MathLine(text, lambda: balance.gain([solid])))

    entering = MathLine("P_{e}", balance.entering)
    text = "**Pertes.** La transmission reçoit la puissance"
    parts = _sum([*supplied, *map(kept, balance.upstream)])
    study.sheet.write(text, entering, parts, written(energy.gathered(entering.value)))
    lost = times(-1, times(1 - balance.efficiency, entering))
    why = (
        "Tant que celle-ci est positive, le rendement en retire une fraction, ce qui revient à "
        f"multiplier par ${latex(balance.efficiency)}$ chaque terme de $P_e$ dans le théorème :"
    )
    study.sheet.write(why, MathLine(r"P_{\text{pertes}}", lambda: lost.value), lost)


class EnergyStudy(Kinetics):
    """A study in which every quantity is a scalar."""

    def __init__(self, system: Solids, reference: Body, sheet: Sheet | None = None) -> None:
        super().__init__(system, reference, None, sheet)

    def label(self, solid: Solid | None = None) -> MathLine:
        """Ec(1/0), or that of the whole system."""
        owner = self.owner if solid is None else name_latex(solid.name)
        text = f"E_{{c}}({owner}/{self.sheet.name(self.reference)})"
        return MathLine(text, lambda: kinetics.kinetic_energy(solid or self.solids, self.reference))

    def energy(self, values: Values, *kept: sp.Expr) -> MathLine:
        """Establish the energy of the whole, once `values` have tied the speeds but `kept`."""
        sheet = self.sheet
        whole = substitute(kinetics.kinetic_energy(self.solids, self.reference), values, kept)

        def derive() -> MathLine:
            heavy = (body for body in self.bodies() if body.mass != 0 or any(body.given.matrix))
            before = [self._energy(body) for body in heavy]
            self.ties(before, values, kept)
            energies = [tidy_scalar(substitute(value, values, kept)) for value in before]
            result = _halved(sp.Add(*energies))
            if self.solids[1:] or energies != before or not energies:
                text = "Les énergies s'ajoutent :" if energies[1:] else "Ainsi"
                text = text if energies else "Toute masse est négligée :"
                sheet.write(text, name, _sum(list(map(_halved, energies))), result)
            return result

        name = named(self.label().latex, energy.gathered(whole))
        return sheet.fact(("E_c", tidy_scalar(whole)), name, derive)

    def _energy(self, body: Any) -> sp.Expr:
        sheet, solid, name = self.sheet, body.solid, self.label(body.solid)
        base = body.base if is_fixed(body.base, self.reference) else body.centre
        S, (R, Q, G) = f"${body.owner}$", sheet.math(self.reference, base, body.centre)
        basis, omega = solid.inertia._basis(base) or solid.frame, sheet.omega(*body.motion)
        matrix = solid.inertia.matrix(base, basis)
        product = applied(
            MathLine(f"I({sheet.name(base)}, {body.owner})", lambda: matrix), omega, basis
        )
        speed, spin = body.speeds.name(body.centre), written(omega.value)
        formula = [_half(body.mass, _square(speed))]
        terms = [_half(body.mass, _square(written(speed.value)))]
        if not body.speeds.turns:
            why = f"{S} est en translation par rapport à {R} :"
        elif not any(matrix):
            why = f"Toute la masse de {S} est en {G} :"
        else:
            is_held = is_fixed(base, self.reference)
            why = f"Pour {S}, on se place au centre d'inertie {G} :"
            if is_held:
                why, formula, terms = f"{Q} est un point de {S} fixe dans {R} :", [], []
            moment = written(vectors.tidy_vector(product.value))
            if self._keeps_its_axis(spin.value, solid):
                J = tidy_scalar(dot(spin, moment).value / _square(spin).value)
                why = f"{S} tourne autour d'un axe fixe :" if is_held else why
                formula.append(_half(J, _square(omega)))
                terms = [*terms, _half(J, _square(spin))] if terms else []
            else:
                formula.append(times(HALF, dot(omega, product)))
                sheet.write(why, name, _sum(formula))
                terms.append(
                    times(HALF, dot(sheet.spin(*body.motion), sheet.datum(product, moment)))
                )
                why = ""
        value = tidy_scalar(substitute(_sum(formula).value, solid.inertia._values))
        middle = [_sum(terms)] if terms and not solid.inertia._values else []
        if why:
            sheet.write(why, name, _sum(formula), *middle, _halved(value))
        else:
            sheet.conclude(name, *middle, _halved(value))
        return value

    def _keeps_its_axis(self, spin: Vector, solid: Solid) -> bool:
        """Whether it turns about one unit vector, which is fixed in it and in the reference."""
        (_, unit), *others = vectors.terms(spin)
        axis, frames = vectors.assemble([(sp.S.One, unit)]), (solid.frame, self.reference)
        return not others and all(vectors.is_null(vectors.derivative(axis, f)) for f in frames)

    def ties(self, energies: list[sp.Expr], values: Values, kept: tuple[sp.Expr, ...]) -> None:
        """State the speeds that `values` replaces."""
        text, used = "Les mouvements sont liés :", quantities(sp.Tuple(*energies))
        for speed in sp.ordered(q for q in used if isinstance(q, sp.Derivative)):
            law = tidy_scalar(substitute(speed, values, kept))
            if law != speed and not self.sheet.has((speed, law)):
                self.sheet.known[speed, law] = self.sheet.state(text, named(latex(speed), law), law)
                text = ""

    def power(self, action: Exerted, rank: int, value: sp.Expr) -> MathLine:
        """Write the way to one power, and return its name."""
        sheet, torsor, on = self.sheet, action.torsor, name_latex(action.on.name)
        by = rf"a_{{{rank}}}" if action.by is None else name_latex(action.by.name)
        label = by
        if action.name is not None:
            label = owner_latex(checks.name(action.name, "Le nom d'une action"))
        owner = label if r" \to " in label else rf"{label} \to {on}"
        text = f"P({owner}/{sheet.name(self.reference)})"
        if action.inside:
            index = rf"_{{{label}}}" * (label != by and r" \to " not in label)
            text = rf"P{index}({by} \leftrightarrow {on})"
        name, motion = named(text, value), action.motion(self.reference)
        why = "Action et réaction travaillent dans le mouvement relatif :" if action.inside else ""
        if action.joint is not None:
            why = f"La liaison {action.joint.kind} en ${sheet.name(action.joint.point)}$ est "
            why += f"parfaite, mais ${by}$ bouge, et elle transmet sa puissance :"
        for body in reversed(motion):
            sheet.speak_of(body, self.reference)
        frames, labels = [frame_of(body) for body in motion], Labels(sheet, torsor, "M", owner)
        field, point = VelocityField(sheet, *frames), torsor.point or action.on.inertia.centre
        pushes, twists = bool(torsor.resultant.args), bool(torsor.moment.args)
        formula = [dot(labels.resultant, field.name(point))] if pushes else []
        couple = MathLine(rf"\vec{{C}}({owner})", lambda: torsor.moment)
        moment = labels.moment(point) if pushes else couple
        formula += [dot(moment, sheet.omega(*frames))] if twists else []
        terms = [dot(written(torsor.resultant), written(field.name(point).value))] if pushes else []
        spin = written(vectors.spin(*frames))
        terms += [dot(written(torsor.moment), spin)] if twists else []
        sheet.write(why, name, _sum(formula), _sum(terms), written(value))
        return name


def equivalent_name(speed: sp.Expr, solids: tuple[Solid, ...], reference: Body) -> str:
    """M_éq or J_éq: by the speed's unit; or else M if a solid slides at it and none turns at it."""

    def holds(field: str) -> bool:
        halves = (getattr(kinematic_torsor(solid, reference), field) for solid in solids)
        return any(c in (speed, -speed) for half in halves for c, _ in vectors.terms(half))

    if unit := DECLARED.get(variable_of(speed)[0], (None,))[-1]:
        is_mass = unit.partition("/")[0].strip() in ("m", "cm", "mm", "km")
    else:
        is_mass = holds("moment") and not holds("resultant")
    return rf"{'M' if is_mass else 'J'}_{{\text{{éq}}}}"


def _sum(terms: list[MathLine]) -> MathLine:
    return total(written(sp.S.Zero), *terms)


def _square(line: MathLine) -> MathLine:
    return dot(line, line)


def _half(factor: sp.Expr, line: MathLine) -> MathLine:
    return times(HALF, times(factor, line))


def _halved(value: sp.Expr) -> MathLine:
    """An energy, with its ½ in front."""
    twice = energy.gathered(2 * value)
    text = (
        latex(value)
        if twice.is_number or twice.as_coeff_Mul()[0] != 1
        else times(HALF, written(twice)).latex
    )
    return written(tidy_scalar(value), text)
