"""The way to a kinetic energy, an equivalent inertia and the kinetic energy theorem."""

from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca.mechanics import energy, kinetics, vectors
from meca.mechanics.frames import frame_of
from meca.mechanics.kinematics import Body, kinematic_torsor
from meca.mechanics.kinetics import Solids
from meca.mechanics.notation import brackets, latex, name_latex, signed_sum
from meca.mechanics.powers import Actions, Exerted, moves
from meca.mechanics.solids import Solid, is_fixed
from meca.mechanics.symbols import DECLARED
from meca.steps._kinematics import VelocityField
from meca.steps._kinetics import Study
from meca.steps._lines import MathLine, applied, written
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
    study = _EnergyStudy(system, reference)
    return study.sheet.finish(study.summed(study.energies()).value)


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
    study, values = _EnergyStudy(solids, reference), values or {}
    sheet, energies = study.sheet, study.energies()
    speed, shares = energy.shares(energies, variable, values)
    study.ties(energies, values, f"Tout s'exprime avec ${latex(speed)}$ :", speed)
    squared = written(speed**2)
    terms = [_half(share, squared) for share in shares]
    sheet.write("Les énergies s'ajoutent :", study.label(), _sum(terms))
    is_mass = _is_linear(speed, study)
    letter, noun = ("M", "La masse") if is_mass else ("J", "L'inertie")
    total = sp.Add(*shares)
    name = MathLine(rf"{letter}_{{\text{{éq}}}}", lambda: total)
    why = rf"{noun} équivalente est le facteur de $\frac12\,{squared.latex}$ :"
    sheet.write(why, name, written(total))
    return sheet.finish(total)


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
    balance = energy.Balance(system, reference, actions, values or {}, efficiency, drive)
    study = _EnergyStudy(balance.solids, reference)
    sheet, S, R = study.sheet, study.owner, study.sheet.name(study.reference)
    change = rf"\frac{{\mathrm d{study.label().latex}}}{{\mathrm dt}}"
    inner = r" + P_{\text{int}}" * (len(study.solids) > 1 or balance.efficiency != 1)
    sheet.write(
        f"On isole ${S}$. Dans ${R}$, pris pour galiléen, le théorème de l'énergie cinétique "
        rf"s'écrit $\displaystyle {change} = P_{{\text{{ext}}}}{inner}$."
    )
    sheet.write("**Énergie cinétique.**")
    energies = study.energies()
    laws = {k: v for k, v in balance.values.items() if v.has(t) or not k.has(t)}
    study.ties([*energies, *balance.given], laws, "Les mouvements sont liés :")
    study.summed([tidy_scalar(substitute(value, laws)) for value in energies], energies)
    gain = balance.gain(study.solids)
    sheet.write("On dérive :", MathLine(change, lambda: gain), written(energy.gathered(gain)))
    names: dict[int, MathLine] = {}
    for inside, title in ((False, "extérieures"), (True, "intérieures")):
        ranks = [k for k, action in enumerate(balance.actions) if action.inside == inside]
        if ranks:
            sheet.write(f"**Puissances {title}.**")
        names |= {k: study.power(balance.actions[k], k + 1, balance.powers[k]) for k in ranks}
    if balance.efficiency != 1:
        _losses(study, balance, [names[rank] for rank in balance.driving])
    equations, speed = balance.equations(), balance.common_speed()
    sheet.write("**Théorème de l'énergie cinétique.**")
    if speed != 1:
        whole = sp.Eq(*(side * speed for side in equations[0].args), evaluate=False)
        sheet.write("En puissances :", written(whole))
    text = f"Il vaut à chaque instant du mouvement : on simplifie par ${latex(speed)}$."
    sheet.write("Il vient :" if speed == 1 else text, written(equations[0]))
    return sheet.finish(equations)


def _losses(study: "_EnergyStudy", balance: energy.Balance, supplied: list[MathLine]) -> None:
    def kept(solid: Solid) -> MathLine:
        text = rf"\frac{{\mathrm d{study.label(solid).latex}}}{{\mathrm dt}}"
        return _times(-1, MathLine(text, lambda: balance.gain([solid])))

    entering = MathLine("P_{e}", balance.entering)
    text = "**Pertes.** La transmission reçoit la puissance"
    parts = _sum([*supplied, *map(kept, balance.upstream)])
    study.sheet.write(text, entering, parts, written(energy.gathered(entering.value)))
    lost = _times(-1, _times(1 - balance.efficiency, entering))
    why = (
        "Tant que celle-ci est positive, le rendement en retire une fraction, ce qui revient à "
        f"multiplier par ${latex(balance.efficiency)}$ chaque terme de $P_e$ dans le théorème :"
    )
    study.sheet.write(why, MathLine(r"P_{\text{pertes}}", lambda: lost.value), lost)


class _EnergyStudy(Study):
    """A study in which every quantity is a scalar."""

    def __init__(self, system: Solids, reference: Body) -> None:
        super().__init__(system, reference, None)

    def label(self, solid: Solid | None = None) -> MathLine:
        """Ec(1/0), or that of the whole system."""
        owner = self.owner if solid is None else name_latex(solid.name)
        text = f"E_{{c}}({owner}/{self.sheet.name(self.reference)})"
        return MathLine(text, lambda: kinetics.kinetic_energy(solid or self.solids, self.reference))

    def energies(self) -> list[sp.Expr]:
        """Write the way to each solid's."""
        return [self._energy(body) for body in self.bodies()]

    def _energy(self, body: Any) -> sp.Expr:
        sheet, solid, name = self.sheet, body.solid, self.label(body.solid)
        base = body.base if body.still else body.centre
        S, (R, Q, G) = f"${body.owner}$", sheet.math(self.reference, base, body.centre)
        basis, omega = solid.inertia._basis(base) or solid.frame, sheet.omega(*body.motion)
        matrix = solid.inertia.matrix(base, basis)
        product = applied(
            MathLine(f"I({sheet.name(base)}, {body.owner})", lambda: matrix), omega, basis
        )
        speed, spin = body.speeds.name(body.centre), written(omega.value)
        formula = [_half(body.mass, _square(speed))]
        terms = [_half(body.mass, _square(written(speed.value)))]
        if body.mass == 0 and not any(matrix):
            why, formula, terms = f"La masse de {S} est négligée :", [], []
        elif not body.speeds.turns:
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
                J = tidy_scalar(_dot(spin, moment).value / _square(spin).value)
                why = f"{S} tourne autour d'un axe fixe :" if is_held else why
                formula.append(_half(J, _square(omega)))
                terms = [*terms, _half(J, _square(spin))] if terms else []
            else:
                formula.append(_times(HALF, _dot(omega, product)))
                sheet.write(why, name, _sum(formula))
                terms.append(
                    _times(HALF, _dot(sheet.spin(*body.motion), sheet.datum(product, moment)))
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

    def summed(self, energies: list[sp.Expr], before: list[sp.Expr] | None = None) -> MathLine:
        """The energy of the whole, unless it is that of one solid, as it was `before`."""
        total = _halved(sp.Add(*energies))
        if len(energies) > 1 or energies != (before or energies):
            text = "Les énergies s'ajoutent :" if len(energies) > 1 else "Ainsi"
            self.sheet.write(text, self.label(), _sum(list(map(_halved, energies))), total)
        return total

    def ties(self, expressions: list[sp.Expr], values: Values, text: str, *kept: sp.Expr) -> None:
        """State the speeds that `values` replaces."""
        used = set().union(*map(quantities, expressions))
        for speed in sp.ordered(q for q in used if isinstance(q, sp.Derivative)):
            if (law := tidy_scalar(substitute(speed, values, kept))) != speed:
                self.sheet.write(text, MathLine(latex(speed), lambda law=law: law), written(law))  # type: ignore[misc]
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
        name, motion = MathLine(text, lambda: value), action.motion(self.reference)
        why = "Action et réaction travaillent dans le mouvement relatif :" if action.inside else ""
        if action.joint is not None:
            why = (
                f"La liaison {action.joint.kind} en ${sheet.name(action.joint.point)}$ est parfaite"
            )
            if action.inside or not moves(*motion):
                why += " :" if action.inside else f", et ${by}$ est fixe :"
                sheet.write(why, name, written(sp.S.Zero))
                return name
            why += f", mais ${by}$ bouge, et elle transmet sa puissance :"
        for body in reversed(motion):
            sheet.speak_of(body, self.reference)
        frames, labels = [frame_of(body) for body in motion], Labels(sheet, torsor, "M", owner)
        field, point = VelocityField(sheet, *frames), torsor.point or action.on.inertia.centre
        pushes, twists = bool(torsor.resultant.args), bool(torsor.moment.args)
        formula = [_dot(labels.resultant, field.name(point))] if pushes else []
        couple = MathLine(rf"\vec{{C}}({owner})", lambda: torsor.moment)
        moment = labels.moment(point) if pushes else couple
        formula += [_dot(moment, sheet.omega(*frames))] if twists else []
        terms = (
            [_dot(written(torsor.resultant), written(field.name(point).value))] if pushes else []
        )
        spin = written(vectors.spin(*frames))
        terms += [_dot(written(torsor.moment), spin)] if twists else []
        sheet.write(why, name, _sum(formula), _sum(terms), written(value))
        return name


def _is_linear(speed: sp.Expr, study: _EnergyStudy) -> bool:
    """By its declared unit; or else a solid slides at this very speed, and none turns at it."""
    if unit := DECLARED.get(variable_of(speed)[0], (None,))[-1]:
        return unit.partition("/")[0].strip() in ("m", "cm", "mm", "km")

    def holds(field: str) -> bool:
        motions = (kinematic_torsor(solid, study.reference) for solid in study.solids)
        return any(
            c in (speed, -speed) for m in motions for c, _ in vectors.terms(getattr(m, field))
        )

    return holds("moment") and not holds("resultant")


def _sum(terms: list[MathLine]) -> MathLine:
    kept = [term for term in terms if term.operation == "name" or term.value != 0]
    if len(kept) < 2:
        return kept[0] if kept else written(sp.S.Zero)
    text = signed_sum([term.latex for term in kept])
    return MathLine(text, lambda: sp.Add(*(term.value for term in kept)), "sum", tuple(kept))


def _times(factor: Any, line: MathLine) -> MathLine:
    factor = sp.S(factor)
    if factor == 1:
        return line
    text = brackets(latex(factor)) if factor.is_Add else latex(factor)
    is_sum = line.operation == "sum" or (line.operation == "value" and line.value.is_Add)
    body = brackets(line.latex) if is_sum or line.latex[0] == "-" else line.latex
    body = r"\times " + body if body[0].isdigit() and factor != -1 else body
    text = "- " if factor == -1 else text + r"\,"
    return MathLine(text + body, lambda: factor * line.value, "times", (factor, line))


def _half(factor: sp.Expr, line: MathLine) -> MathLine:
    return _times(HALF, _times(factor, line))


def _halved(value: sp.Expr) -> MathLine:
    """An energy, with its ½ in front."""
    twice = energy.gathered(2 * value)
    text = (
        latex(value)
        if twice.is_number or twice.as_coeff_Mul()[0] != 1
        else _times(HALF, written(twice)).latex
    )
    return written(tidy_scalar(value), text)


def _factor(line: MathLine, always: bool = False) -> str:
    is_long = len(vectors.terms(line.value)) > 1 or line.latex[0] == "-" or always
    return brackets(line.latex) if line.operation == "value" and is_long else line.latex


def _dot(left: MathLine, right: MathLine, text: str = "") -> MathLine:
    text = text or rf"{_factor(left)} \cdot {_factor(right)}"
    return MathLine(text, lambda: vectors.dot(left.value, right.value), "dot", (left, right))


def _square(line: MathLine) -> MathLine:
    return _dot(line, line, f"{_factor(line, always=True)}^{{2}}")
