"""Energy: the equivalent inertia of a motorised axis, and the torque that moves it."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca import ask, french
from meca.figures.palette import colours
from meca.figures.panels import Scene
from meca.mechanics.frames import Frame
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import latex, number_latex
from meca.mechanics.shapes import point_mass
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters, variables
from meca.mechanics.system import System
from meca.mechanics.torsors import Torsor
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, bullets, paragraphs
from meca.symbolic.time import t

# By a symbol's name without its index: the unit it is stated in, and that unit in SI.
_UNITS = {"J": "kg·m²", "M": "kg", "m": "kg", "g": "m/s²", "F": "N", "mu": "N·s/m"}
_SCALED = dict.fromkeys("Rpr", ("mm", "m", 1e-3)) | {"alpha": ("°", "rad", np.pi / 180)}
_STAGES = {"gear": "engrenage", "belt": "courroie", "reducer": "réducteur"}
_OUTPUTS = {"screw": "vis-écrou", "drum": "tambour", "rack": "crémaillère"}


class AxisPlan(NamedTuple):
    """A motor, `stages`, then an `output` that moves a load; `data` are in the units stated.

    An efficiency applies to the motor's whole power or to what leaves its rotor, as `losses` says.
    """

    stages: tuple[str, ...]
    output: str
    slope: str
    resistance: str
    counterweight: bool
    as_mass: bool
    losses: str
    lowered: bool
    data: tuple[tuple[str, float], ...]
    speed: float
    acceleration: float


def plan(dice: Dice, level: int) -> AxisPlan:
    """A direct drive; then a stage between; then one or two, with an efficiency."""
    count = level - 1 if level < 3 else dice.pick([1, 2])
    stages = tuple(dice.pick(["gear", "belt", "reducer"][: 3 - rank]) for rank in range(count))
    output = dice.pick(["screw", "drum", "rack"])
    slope = dice.pick(["upright", "inclined", "level"][: 2 if output == "drum" else 3])
    resistance = dice.pick(["F", "mu"] if slope == "level" else ["", "", "F", "mu"])
    counterweight = output == "drum" and slope == "upright" and dice.pick([False, True])
    losses = dice.pick(["motor", "rotor"]) if level == 3 else ""
    lowered = bool(losses) and not resistance and dice.pick([False, True])
    data = {"J_1": dice.pick([2, 3, 5, 8, 12]) / (10_000 if stages or output == "screw" else 100)}
    for shaft, stage in enumerate(stages, 1):
        data[f"J_{shaft + 1}"] = dice.pick([2, 4, 6, 9]) / 1000
        if stage == "reducer":
            data["k"] = dice.pick([0.04, 0.05, 0.1, 0.2])
        else:
            first, second = _sizes(stage, shaft)
            data |= {first: dice.pick(range(15, 26)), second: dice.pick(range(45, 81, 5))}
    data |= {"p": dice.pick([5, 10, 20])} if output == "screw" else {"R": dice.pick([30, 40, 60])}
    data["M"] = dice.pick(range(40, 130, 10))
    data |= {"m": dice.pick([10, 20, 25])} if counterweight else {}
    data |= {"alpha": dice.pick([15, 20, 30, 40])} if slope == "inclined" else {}
    data |= {resistance: dice.pick([100, 150, 250, 400])} if resistance else {}
    data |= {"eta": dice.pick([0.6, 0.7, 0.75, 0.8, 0.85])} if losses else {}
    data |= {"g": 9.81} if slope != "level" else {}
    speed, acceleration = dice.pick([0.1, 0.2, 0.3]), dice.pick([0.5, 1.5, 2, 3])
    choices = slope, resistance, counterweight, dice.pick([False, True]), losses, lowered
    return AxisPlan(stages, output, *choices, tuple(data.items()), speed, acceleration)


def _sizes(stage: str, shaft: int) -> tuple[str, str]:
    """The names of the teeth or radii of a stage's driving and driven wheels."""
    letter = "Z" if stage == "gear" else "r"
    return (f"{letter}_1", f"{letter}_2") if shaft == 1 else (f"{letter}_3", f"{letter}_4")


def _unit(name: str) -> tuple[str, str, float]:
    letter = name.partition("_")[0]
    return _SCALED.get(letter) or (_UNITS.get(letter, ""), _UNITS.get(letter, "1"), 1)


def _symbol(name: str) -> sp.Symbol:
    return parameters(name, positive=True, unit=_unit(name)[1])


def _ratio(stage: str, shaft: int) -> sp.Expr:
    """The driven speed over the driving one."""
    if stage == "reducer":
        return _symbol("k")
    driving, driven = map(_symbol, _sizes(stage, shaft))
    return driving / driven


def _statement(plan: AxisPlan) -> str:
    last, load = len(plan.stages) + 1, len(plan.stages) + 2
    items = ["l'arbre 1, rotor compris, reçoit du moteur le couple $C_m$"]
    for shaft, stage in enumerate(plan.stages, 1):
        a, b = (f"${name}$" for name in _sizes(stage, shaft))
        means = {
            "gear": f"un engrenage, dont la roue menante a {a} dents et la roue menée {b}",
            "belt": f"une courroie, dont la poulie menante a pour rayon {a} et la poulie menée {b}",
            "reducer": r"un réducteur de rapport $k = \dot\theta_2/\dot\theta_1$",
        }
        items.append(f"l'arbre {shaft} mène l'arbre {shaft + 1} par {means[stage]}")
    means = {
        "screw": "une vis de pas $p$, dont l'écrou est fixé à",
        "drum": "un tambour de rayon $R$, dont le câble tire",
        "rack": "un pignon de rayon $R$, dont la crémaillère est fixée à",
    }
    way = {
        "level": "à l'horizontale",
        "upright": "à la verticale, vers le haut",
        "inclined": r"vers le haut d'une pente inclinée de $\alpha$ sur l'horizontale",
    }
    items.append(f"l'arbre {last} porte {means[plan.output]} la charge {load}")
    items.append(rf"la charge, de masse $M$, glisse de $x\,\vec u$ {way[plan.slope]}")
    if plan.counterweight:
        items.append(f"un contrepoids {load + 1}, de masse $m$, descend d'autant")
    if plan.resistance:
        force = "constante $-F" if plan.resistance == "F" else r"visqueuse $-\mu\,\dot x"
        items.append(rf"la charge subit aussi la force {force}\,\vec u$")
    received = (
        r"C_m\,\dot\theta_1"
        if plan.losses == "motor"
        else r"(C_m - J_1\,\ddot\theta_1)\,\dot\theta_1"
    )
    losses = (
        r"La transmission a un rendement global $\eta$ : quand le moteur mène, elle perd la "
        rf"fraction $1 - \eta$ de la puissance ${received}$."
    )
    numbers = [
        f"${latex(_symbol(name))} = {number_latex(value)}$"
        + ("" if _unit(name)[0] in ("", "°") else "\xa0")
        + _unit(name)[0]
        for name, value in plan.data
    ]
    return paragraphs(
        r"Le bâti 0 est galiléen. Chaque arbre $i$ est équilibré, et a le moment d'inertie $J_i$ "
        r"autour de son axe, qui est fixe. Les angles $\theta_i$ et le couple sont comptés "
        "positifs dans le sens qui fait croître $x$. Dans cet axe motorisé :",
        bullets(items),
        losses if plan.losses else "Les liaisons sont parfaites.",
        f"Les valeurs ne servent qu'à la dernière question : {french.listing(numbers)}.",
    )


def _marks(plan: AxisPlan) -> list[Any]:
    """The chain of power as blocks, above the load on its guide."""
    scene, names = Scene((0, 12), (-0.3, 4.6)), dict(plan.data)
    blocks = [(1, "moteur 1", "$J_1$, $C_m$")]
    for shaft, stage in enumerate(plan.stages, 1):
        sizes = ["k"] if stage == "reducer" else _sizes(stage, shaft)
        blocks += [(0, _STAGES[stage], ", ".join(f"${size}$" for size in sizes))]
        blocks += [(shaft + 1, f"arbre {shaft + 1}", f"$J_{shaft + 1}$")]
    blocks += [(0, _OUTPUTS[plan.output], "$p$" if "p" in names else "$R$")]
    places = [7 - len(blocks) + 2 * rank + 3.9j for rank in range(len(blocks))]
    marks: list[Any] = [scene.arrow(a + 0.85, b - a - 1.7, width=1.4) for a, b in pairwise(places)]
    for at, (solid, title, symbols) in zip(places, blocks, strict=True):
        pen = scene.pen(solid)
        marks += [pen.rectangle(at, 1.7, 1), pen.text(at + 0.22j, title, size=14)]
        marks += [scene.text(at - 0.22j, symbols)]
    angle = {"level": 0, "upright": np.pi / 2, "inclined": 0.45}[plan.slope]
    load, centre = len(plan.stages) + 2, places[-1].real - 1.6 + 1.3j
    body, guide = (scene.pen(colour, at=centre, angle=angle) for colour in (load, colours.ink))
    ends = [centre + np.exp(1j * angle) * (reach - 0.42j) for reach in (-1.4, 1.4)]
    marks += [
        body.rectangle(0j, 1.3, 0.8),
        body.text(0j, f"{load}, $M$", size=14),
        scene.ground(*ends),
    ]
    marks += [guide.arrow(-0.4 + 0.75j, 1 + 0j, r"$x$, $\vec{u}$", width=1.6)]
    pull = centre + 0.65 * np.exp(1j * angle)
    corner = pull + np.exp(1j * angle) * (1 if plan.slope == "upright" else 0.95 / np.cos(angle))
    marks += [scene.guide(places[-1] - 0.5j, complex(places[-1].real, corner.imag), corner, pull)]
    marks += [scene.gravity(centre - 3.4 + 0.6j)]
    if plan.slope == "inclined":
        marks += [scene.guide(ends[0], ends[0] + 2.2), scene.arc(ends[0], 2, 0, angle, r"$\alpha$")]
    if plan.counterweight:
        weight = scene.pen(load + 1, at=centre + 1.6)
        marks += [weight.rectangle(0j, 0.8, 0.8), weight.text(0j, f"{load + 1}, $m$", size=14)]
        marks += [weight.guide(0.4j, 1.65j)]
    return marks


def build(plan: AxisPlan) -> Exercise:
    """The equivalent inertia or mass, the motor's torque, then its value."""
    R0, x, Cm = Frame("0"), variables("x", unit="m"), parameters("C_m", unit="N·m")
    angles = [variables(f"theta_{k}", unit="rad") for k in range(1, len(plan.stages) + 2)]
    solids = []
    for shaft, angle in enumerate(angles, 1):
        frame, J = R0.rotated(str(shaft), angle, R0.z), _symbol(f"J_{shaft}")
        solids.append(Solid(str(shaft), frame, Inertia(0, R0.origin, frame, A=J, B=J, C=J)))
    advances = [_symbol("p") / (2 * sp.pi) if plan.output == "screw" else _symbol("R")]
    for shaft, stage in reversed(list(enumerate(plan.stages, 1))):
        advances.insert(0, advances[0] * _ratio(stage, shaft))
    law = {angle: x / advance for angle, advance in zip(angles, advances, strict=True)}
    u, g = R0.y if plan.slope == "upright" else R0.x, _symbol("g")
    if plan.slope == "inclined":
        u = R0.rotated("p", _symbol("alpha"), R0.z).x
    actions = {"moteur": (Torsor.couple(Cm * R0.z), solids[0])}
    for name, way in [("M", 1), ("m", -1)][: 1 + plan.counterweight]:
        number, mass = str(len(solids) + 1), _symbol(name)
        G = R0.point(f"G{number}", way * x * u)
        solids.append(Solid(number, R0.translated(number, G), point_mass(mass, G)))
    if plan.resistance:
        load, force = solids[len(angles)], _symbol(plan.resistance)
        force *= x.diff(t) if plan.resistance == "mu" else 1
        actions["résistance"] = Torsor.force(-force * u, load.inertia.centre), load
    on_motor = {x: advances[0] * angles[0]}
    on_motor |= {angle: law[angle].subs(on_motor) for angle in angles[1:]}
    ties = law if plan.as_mass else on_motor
    system = System(solids=solids, actions=actions, gravity=-g * R0.y, hypotheses=ties)
    inertia = ask.equivalent_inertia(solids, R0, x if plan.as_mass else angles[0], system._laws)
    asked = r"la masse équivalente de l'ensemble, ramenée à la charge"
    asked = asked if plan.as_mass else "l'inertie équivalente de l'ensemble, ramenée à l'arbre 1"
    questions = [
        DrawnQuestion(
            f"Exprimez {asked}.",
            inertia.named("M_eq" if plan.as_mass else "J_eq"),
            hints=[
                "Ajoutez les énergies cinétiques de tous les solides qui bougent.",
                "Exprimez chaque vitesse avec celle qui sert de référence, puis élevez au carré.",
            ],
        )
    ]

    def motor_torque(drive: Any) -> ask.Quantity:
        """As a function of x, when the transmission's losses come after `drive`."""
        losses = {"efficiency": _symbol("eta"), "drive": drive} if plan.losses else {}
        found = ask.energy_theorem(system.isolate(solids), **losses).solve([Cm])[Cm]
        return found if plan.as_mass else found.subs({angles[0]: law[angles[0]]})

    torque = motor_torque("moteur" if plan.losses == "motor" else solids[0])
    torque = torque.written(sp.expand(torque.value).collect(x.diff(t, 2)))
    rates = r"$\ddot x$, $\dot x$" if plan.resistance == "mu" else r"$\ddot x$"
    questions.append(
        DrawnQuestion(
            f"Le moteur mène, et $x$ croît. Exprimez $C_m$ en fonction de {rates} et des données.",
            torque,
            constraints=law,
            hints=[
                "Isolez tout ce qui bouge, et appliquez le théorème de l'énergie cinétique.",
                "Écrivez chaque puissance avec la même vitesse, puis simplifiez par elle.",
            ],
        )
    )
    data = {_symbol(name): value * _unit(name)[2] for name, value in plan.data}
    data |= {x.diff(t): plan.speed, x.diff(t, 2): plan.acceleration}
    speed, gain = number_latex(plan.speed), number_latex(plan.acceleration)
    prompt = rf"Calculez $C_m$ lorsque $\dot x = {speed}$ m/s et $\ddot x = {gain}$ m/s²."
    formula, why = torque, "Reprenez la question précédente, en unités du Système international."
    solution = []
    if plan.lowered:
        formula = motor_torque(solids[1:]).subs({x.diff(t, 2): 0})
        prompt = "La charge descend à vitesse constante, avec le même rendement. Calculez $C_m$."
        why = r"La charge mène : le moteur ne reçoit que la fraction $\eta$ de sa puissance."
        solution = [why, ask.formula(formula.value).named(Cm).subs(data)]
    questions.append(
        DrawnQuestion(
            prompt,
            formula.subs(data),
            unit="N·m",
            hints=[why],
            solution=solution,
        )
    )
    chain = french.listing([*(_STAGES[stage] for stage in plan.stages), _OUTPUTS[plan.output]])
    alt = f"Un moteur déplace une charge, par la chaîne suivante : {chain}."
    return Exercise(_statement(plan), lambda: _marks(plan), alt, questions)
