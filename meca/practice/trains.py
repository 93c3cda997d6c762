"""Gear trains with fixed axes, and epicyclic ones."""

import math
from typing import Any, NamedTuple

import sympy as sp

from meca import ask, french
from meca.figures.schematics import KinematicScene
from meca.figures.space.kinematic_scenes import KinematicScene3D
from meca.mechanics.frames import Frame
from meca.mechanics.gears import GearTrain, Mesh
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex
from meca.mechanics.symbols import parameters
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, bullets, paragraphs

_CARRIER = 3
_DISH = 6.8  # from a ring's teeth to its web
_SIGNS = (
    "Chaque engrènement donne le rapport des dents, menante sur menée. Un contact extérieur "
    "inverse le sens, un contact intérieur le conserve."
)
_UPSIDE_DOWN = f"Le rapport des dents est inversé, et son signe est faux. {_SIGNS}"


class Wheel(NamedTuple):
    """A set of teeth on a solid; a `ring` has them inside."""

    solid: int
    name: str
    teeth: int
    ring: bool = False


class TrainPlan(NamedTuple):
    """`driver` turns at `speed` tr/min. An epicyclic train has a `held` solid, and carrier 3."""

    meshes: tuple[tuple[Wheel, Wheel], ...]
    driver: int
    output: int
    speed: int
    held: int | None = None


def plan(dice: Dice, level: int) -> TrainPlan:
    """Fixed axes; then a simple planet; then a stepped one, under a sun or a second ring."""
    speed = dice.pick([750, 900, 1200, 1500, 1800, 3000])
    if level == 1:
        return _fixed_axes(dice, speed)
    sun, planet = dice.pick(range(16, 31)), dice.pick(range(18, 33))
    first, second, step = Wheel(1, "Z_1", sun), Wheel(2, "Z_2", planet), Wheel(2, "Z_2", planet)
    distance = sun + planet
    if level == 3:
        other = dice.pick(z for z in range(16, 33) if abs(z - planet) > 2)
        second, step = Wheel(2, "Z_21", planet), Wheel(2, "Z_22", other)
        if dice.pick([False, True]):
            first = Wheel(1, "Z_1", distance + planet, ring=True)
    ring = Wheel(4, "Z_4", distance + step.teeth, ring=True)
    held = dice.pick([4, 1])
    driver, output = dice.pick([(5 - held, _CARRIER), (_CARRIER, 5 - held)])
    return TrainPlan(((first, second), (step, ring)), driver, output, speed, held)


def _fixed_axes(dice: Dice, speed: int) -> TrainPlan:
    count = dice.pick([2, 3])
    idler, ends_in_ring = (
        dice.pick([None, None, 2]) if count == 3 else None,
        dice.pick([False, True]),
    )
    meshes, driving = [], Wheel(1, "Z_1", dice.pick(range(15, 26)))
    for solid in range(2, count + 2):
        is_last = solid == count + 1
        is_ring, is_single = is_last and ends_in_ring, is_last or solid == idler
        teeth = dice.pick(range(60, 81) if is_ring else range(30, 51))
        driven = Wheel(solid, f"Z_{solid}" if is_single else f"Z_{solid}1", teeth, is_ring)
        meshes.append((driving, driven))
        driving = driven if is_single else Wheel(solid, f"Z_{solid}2", dice.pick(range(15, 26)))
    return TrainPlan(tuple(meshes), 1, count + 1, speed)


def _teeth(wheel: Wheel) -> sp.Symbol:
    return parameters(wheel.name, positive=True)


class _Sketch:
    """A train seen from the side, where a tooth adds one unit to a diameter."""

    under_axis = 18  # the room that an epicyclic train takes

    def __init__(self, xlim: tuple[float, float], ylim: tuple[float, float]) -> None:
        self.frames = [Frame("0")]
        self.frames += [
            self.frames[0].translated(str(k), self.frames[0].origin) for k in range(1, 5)
        ]
        self.scene: Any = KinematicScene(self.frames[0], xlim, ylim, size=3.4)
        self.marks: list[Any] = [self.scene.axis((xlim[1] - 16, 0), (12, 0), "x_0")]

    def at(self, x: float, y: float) -> Any:
        return x, y

    def line(self, solid: int, *corners: tuple[float, float]) -> None:
        self.marks.insert(0, self.scene.link(self.frames[solid], [self.at(*p) for p in corners]))

    def name(self, solid: int, x: float, y: float, text: str = "", side: str = "n") -> None:
        self.marks.append(self.scene.pen(solid).text(self.at(x, y), text or str(solid), side=side))

    def pivot(self, outer: int, inner: int, x: float, y: float, to: Any = None) -> None:
        R0 = self.frames[0]
        centre = R0.point("P", x * R0.x + y * R0.y)
        joint = Joint("pivot", self.frames[outer], self.frames[inner], centre, axis=R0.x)
        self.marks.append(self.scene.joint(joint, to=(to and self.at(*to), None)))

    def wheel(self, wheel: Wheel, x: float, y: float, side: str = "w") -> None:
        radius = wheel.teeth / 2 + (0.5 if wheel.ring else -0.5)
        frame, axis = self.frames[wheel.solid], self.frames[0].x
        self.marks.append(self.scene.wheel(frame, (x, y), radius, axis=axis, internal=wheel.ring))
        self.name(wheel.solid, x, y + 0.6 * radius, f"${latex(_teeth(wheel))}$", side)

    def crown(self, wheel: Wheel, x: float, hub: float, foot: float, top: float) -> None:
        """The upper half of a ring, from its teeth down to its hub."""
        radius = wheel.teeth / 2 + 0.5
        self.line(wheel.solid, (x, radius), (x, top), (hub, top), (hub, foot))
        self.line(wheel.solid, (x - 2, radius), (x + 2, radius))
        self.name(wheel.solid, x, top, f"${latex(_teeth(wheel))}$")


class _Perspective(_Sketch):
    """The same train in space, where a wheel is its pitch circle."""

    under_axis = 48

    def __init__(self, xlim: tuple[float, float], ylim: tuple[float, float]) -> None:
        super().__init__(xlim, ylim)
        limits = (0.9 * xlim[0] - 10, 0.9 * xlim[1]), (ylim[0] - 6, ylim[1] + 8)
        self.scene = KinematicScene3D(
            self.frames[0], *limits, size=4.5, up="y", azimuth=28, elevation=14
        )
        self.marks = [self.scene.axis((xlim[1] - 16, 0, 0), (14, 0, 0), "x_0")]

    def at(self, x: float, y: float) -> Any:
        return x, y, 0

    def wheel(self, wheel: Wheel, x: float, y: float, side: str = "w") -> None:
        radius, pen = wheel.teeth / 2, self.scene.pen(wheel.solid)
        fill = 0 if wheel.ring else 0.2
        self.marks.append(pen.circle((x, y, 0), radius, normal=(1, 0, 0), fill=fill, width=3))
        if wheel.ring and y:
            self.line(wheel.solid, (x, y + radius), (x + _DISH, y + radius), (x + _DISH, y))

    def crown(self, wheel: Wheel, x: float, hub: float, foot: float, top: float) -> None:
        self.line(wheel.solid, (x, wheel.teeth / 2), (x, top), (hub, top), (hub, foot))
        self.wheel(wheel, x, 0)


def _fixed_marks(plan: TrainPlan, view: type[_Sketch]) -> list[Any]:
    heights, places = [0.0], [0.0]
    for rank, (driving, driven) in enumerate(plan.meshes):
        gap = (driven.teeth + (-1 if driven.ring else 1) * driving.teeth) / 2
        heights.append(heights[-1] + gap)
        if rank:
            places.append(places[-1] + 44 * (driving != plan.meshes[rank - 1][1]))
    top = max(y + pair[1].teeth / 2 for y, pair in zip(heights[1:], plan.meshes, strict=True))
    sketch = view((-45, places[-1] + 65), (-20, top + 8))
    drawn: set[Wheel] = set()
    for x, pair in zip(places, plan.meshes, strict=True):
        for wheel in (wheel for wheel in pair if wheel not in drawn):
            sketch.wheel(wheel, x, heights[wheel.solid - 1])
        drawn |= set(pair)
    starts = [-40, *places[:-1], places[-1] + _DISH * plan.meshes[-1][1].ring]
    for solid, (x, y) in enumerate(zip(starts, heights, strict=True), 1):
        sketch.line(solid, (x, y), (x + (40 if solid == 1 else 44), y))
        sketch.pivot(0, solid, x + 19, y)
        sketch.name(solid, x + 19, y + 4)
    return sketch.marks


def _epicyclic_marks(plan: TrainPlan, view: type[_Sketch]) -> list[Any]:
    (first, planet), (step, ring) = plan.meshes
    height, x = (ring.teeth - step.teeth) / 2, 0 if step == planet else 16
    top = height + max(planet.teeth, step.teeth) / 2 + 6
    sketch = view((-52, 125), (-view.under_axis, top + 9))
    if first.ring:
        sketch.crown(first, 0, -16, 0, top)
    else:
        sketch.wheel(first, 0, 0)
    sketch.line(1, (-48, 0), (-16 * first.ring, 0))
    sketch.wheel(planet, 0, height)
    if step != planet:
        sketch.wheel(step, x, height, "e")
    sketch.line(2, (0, height), (46, height))
    sketch.line(3, (37, height - 8), (37, 0), (104, 0))
    sketch.crown(ring, x, 60, 8, top)
    sketch.pivot(0, 1, -32, 0)
    sketch.pivot(3, 2, 37, height, (37, height - 8))
    sketch.pivot(4, 3, 60, 0, (60, 8))
    sketch.pivot(0, 3, 86, 0)
    for solid, at in ((1, (-45, 0)), (2, (7, height)), (3, (45, 0)), (4, (64, height))):
        sketch.name(solid, *at)
    return sketch.marks


def _statement(plan: TrainPlan) -> str:
    wheels = list(dict.fromkeys(wheel for pair in plan.meshes for wheel in pair))
    contacts = [
        f"la denture ${latex(_teeth(p))}$ de {p.solid} engrène avec la denture "
        f"${latex(_teeth(q))}$ de {q.solid}, par un contact "
        + ("intérieur" if p.ring or q.ring else "extérieur")
        for p, q in plan.meshes
    ]
    axes = r"Les arbres tournent dans le bâti 0, autour d'axes fixes parallèles à $\vec x_0$."
    if plan.held:
        axes = (
            r"Les solides 1, 3 et 4 tournent autour d'un même axe fixe, dirigé par $\vec x_0$. "
            "Le satellite 2 est en liaison pivot avec le porte-satellite 3. La vue de côté ne "
            "montre que la moitié supérieure d'une couronne."
        )
    counts = french.listing(f"${latex(_teeth(wheel))} = {wheel.teeth}$" for wheel in wheels)
    return paragraphs(
        rf"{axes} On note $\vec\Omega(i/j) = \omega_{{ij}}\,\vec x_0$. Dans ce train :",
        bullets(contacts),
        f"Les nombres de dents ne servent qu'à la dernière question : {counts}.",
    )


def build(plan: TrainPlan) -> Exercise:
    """The basic ratio of an epicyclic train, the ratio of any, then the output speed."""
    carrier = str(_CARRIER) if plan.held else None
    meshes = [
        Mesh(
            str(p.solid),
            str(q.solid),
            _teeth(p),
            _teeth(q),
            carrier=carrier,
            internal=p.ring or q.ring,
        )
        for p, q in plan.meshes
    ]
    train = GearTrain(meshes)
    counts = {_teeth(wheel): wheel.teeth for pair in plan.meshes for wheel in pair}
    teeth = list(counts)
    held = [str(plan.held)] if plan.held else []
    ratio = ask.gear_ratio(train, str(plan.driver), str(plan.output), fixed=held)
    w_in, w_out = (rf"\omega_{{{solid}0}}" for solid in (plan.driver, plan.output))
    name, questions, braked = rf"\dfrac{{{w_out}}}{{{w_in}}}", [], ""
    hints, coaxial = [_SIGNS], []
    working: list[Any] = [ratio]
    if plan.held:
        (first, planet), (step, ring) = plan.meshes
        inner = _teeth(first) + (-1 if first.ring else 1) * _teeth(planet)
        coaxial = [sp.Eq(_teeth(ring) - _teeth(step), inner)]
        seen = r"\dfrac{\omega_{43}}{\omega_{13}}"
        basic = ask.gear_ratio(train, "1", "4", fixed=carrier).named("$K$")
        questions.append(
            DrawnQuestion(
                f"Exprimez la raison $K = {seen}$ en fonction des nombres de dents.",
                basic,
                constraints=coaxial,
                mistakes=[(-1 / basic.value, _UPSIDE_DOWN)],
                hints=["Par rapport au porte-satellite 3, tous les axes sont fixes.", _SIGNS],
                solution=["$K$ ne dépend pas du mouvement de 3 : on peut le bloquer.", basic],
            )
        )
        K = sp.Symbol("K")
        speeds = {_CARRIER: 1, 5 - plan.held: 1 - 1 / K if plan.held == 4 else 1 - K}
        braked = f"Un frein bloque {plan.held} par rapport au bâti. "
        hints = [
            r"Composez les vitesses dans la raison : $\omega_{i3} = \omega_{i0} - \omega_{30}$."
        ]
        working = [
            "La composition des vitesses donne la formule de Willis :",
            ("K", r"\frac{\omega_{40} - \omega_{30}}{\omega_{10} - \omega_{30}}", basic),
            rf"Avec $\omega_{{{plan.held}0}} = 0$ :",
            (name, sp.together(speeds[plan.output] / speeds[plan.driver])),
            (name, ratio),
        ]
    value = ratio.subs(counts)
    output = (value * (plan.speed * math.pi / 30)).named(f"${w_out}$")
    questions += [
        DrawnQuestion(
            f"{braked}Exprimez le rapport ${name}$ en fonction des nombres de dents.",
            ratio,
            constraints=coaxial,
            mistakes=[] if plan.held else [(-1 / ratio.value, _UPSIDE_DOWN)],
            hints=hints,
            solution=working,
        ),
        DrawnQuestion(
            f"Un moteur impose ${w_in} = {plan.speed}$ tr/min. Calculez ${w_out}$, avec son signe.",
            output,
            unit="tr/min",
            hints=["Un rapport n'a pas d'unité : inutile de convertir la vitesse."],
            solution=[
                (name, ratio, value),
                (w_out, rf"{latex(value.value)} \times {plan.speed}\ \text{{tr/min}}"),
            ],
        ),
    ]
    marks = _epicyclic_marks if plan.held else _fixed_marks
    kind = "épicycloïdal" if plan.held else "à axes fixes"
    alt = f"Schéma en perspective d'un train {kind}, à {len(teeth)} dentures."
    side = lambda: marks(plan, _Sketch), "Le même train vu de côté, avec ses dentures."
    return Exercise(_statement(plan), lambda: marks(plan, _Perspective), alt, questions, views=side)
