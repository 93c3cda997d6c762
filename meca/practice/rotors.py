"""Balancing a rotor with two masses, in grams and millimetres."""

import cmath
import math
from typing import Any, NamedTuple

import sympy as sp

from meca import ask, french
from meca.figures.palette import colours
from meca.figures.panels import Scene
from meca.figures.space import RotorScene
from meca.mechanics.frames import Frame
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import number_latex
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters
from meca.mechanics.system import System
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, paragraphs

_OTHER_PLANE = (
    "C'est la correction de l'autre plan : les deux sont échangées. Pour éliminer une masse, on "
    "compte les bras de levier depuis son plan."
)


class RotorPlan(NamedTuple):
    """Corrections go at `radius`, in two `planes`.

    The rotor has `flaws` (mass, radius, degrees, z), or else a `report`: M in kg, x_G and y_G in
    mm, D and E in kg·mm².
    """

    planes: tuple[int, int]
    radius: int
    flaws: tuple[tuple[int, int, int, int], ...] = ()
    report: tuple[float, ...] = ()


def plan(dice: Dice, level: int) -> RotorPlan:
    """One stray mass, then two, then a CAD report. No answer is the difference of close numbers."""
    while True:
        planes = dice.pick([0, -50, -100]), dice.pick([100, 150, 200])
        drawn = RotorPlan(planes, dice.pick([50, 60, 80, 100]))
        if level == 3:
            offsets = (dice.pick(k for k in range(-9, 10) if k) / 100 for _ in "xy")
            products = (dice.pick(k for k in range(-90, 91, 5) if k) for _ in "DE")
            drawn = drawn._replace(report=(dice.pick(range(4, 21)), *offsets, *products))
        else:
            drawn = drawn._replace(flaws=tuple(_flaw(dice, planes) for _ in range(level)))
        static, couple = _unbalance(drawn)
        is_clear = all(min(abs(u.real), abs(u.imag)) > 0.09 * abs(u) > 1 for u in (static, couple))
        is_apart = level != 2 or abs(drawn.flaws[0][3] - drawn.flaws[1][3]) > 35
        if is_clear and is_apart and min(map(abs, _corrections(drawn))) > 1.01 * drawn.radius:
            return drawn


def _flaw(dice: Dice, planes: tuple[int, int]) -> tuple[int, int, int, int]:
    mass, radius = dice.pick(range(5, 41, 5)), dice.pick([30, 40, 50])
    angle = dice.pick(k for k in range(0, 360, 15) if k % 90)
    return mass, radius, angle, dice.pick(z for z in range(planes[0] + 20, planes[1] - 19, 10) if z)


def _unbalance(plan: RotorPlan) -> tuple[complex, complex]:
    """M (x_G + i y_G) in g·mm, and E + i D in g·mm²."""
    if plan.report:
        M, x, y, D, E = plan.report
        return 1000 * M * complex(x, y), 1000 * complex(E, D)
    each = [(cmath.rect(m * r, math.radians(angle)), z) for m, r, angle, z in plan.flaws]
    return sum(u for u, _ in each), sum(u * z for u, z in each)


def _shares(static: Any, couple: Any, z1: Any, z2: Any) -> tuple[Any, Any]:
    """The unbalance to add in each plane."""
    return (couple - z2 * static) / (z2 - z1), (z1 * static - couple) / (z2 - z1)


def _corrections(plan: RotorPlan) -> tuple[complex, complex]:
    return _shares(*_unbalance(plan), *plan.planes)


def _quantities(plan: RotorPlan) -> tuple[list[ask.Quantity], list[list[ask.Quantity]], System]:
    """M x_G, M y_G, D and E; the mass and the angle of each correction; and the rotor."""
    Ux, Uy, D, E, z1, z2, r = parameters("U_x U_y D E z_1 z_2 r")
    sums = sp.zeros(1, 4)
    data: dict[sp.Symbol, float] = {}
    for name, (grams, radius, degrees, height) in zip("ab", plan.flaws, strict=False):
        m, rho, theta, z = parameters(f"m_{name} r_{name} theta_{name} z_{name}")
        data |= {m: grams / 1e3, rho: radius / 1e3, theta: math.radians(degrees), z: height / 1e3}
        x, y = rho * sp.cos(theta), rho * sp.sin(theta)
        sums += m * sp.Matrix([[x, y, y * z, x * z]])
    totals: list[Any] = [ask.formula(total).subs(data) for total in sums]
    if plan.report:
        M, x, y, *products = plan.report  # in kg, mm and kg·mm²
        totals = [*(ask.formula(M * k / 1e3) for k in (x, y)), *(k / 1e6 for k in products)]
    known = dict(zip((Ux, Uy, D, E), totals, strict=True))
    before = [*totals[:2], *(ask.formula(product).subs(known) for product in (D, E))]
    known |= {z1: plan.planes[0] / 1e3, z2: plan.planes[1] / 1e3, r: plan.radius / 1e3}
    after = []
    for x, y in zip(_shares(Ux, E, z1, z2), _shares(Uy, D, z1, z2), strict=True):
        mass = ask.formula(sp.sqrt(x**2 + y**2) / r).subs(known)
        angle = ask.formula(sp.atan2(y, x)).subs(known)
        after.append([mass, angle.written(float(angle.value) % math.tau)])
    R1 = Frame("1")
    return before, after, System(solids=[Solid("1", R1, Inertia(0, R1.origin, R1, D=D, E=E))])


def _complex(value: complex, unit: str) -> str:
    real, imaginary = number_latex(value.real), number_latex(abs(value.imag))
    return rf"({real} {'-' if value.imag < 0 else '+'} {imaginary}\,i)\ \text{{{unit}}}"


def _marks(plan: RotorPlan) -> list[Any]:
    (z1, z2), radius = plan.planes, plan.radius
    scene = RotorScene((z1 - 70, z2 + 70), 1.2 * radius, axis="horizontal")
    marks = scene.rotor(0)
    for rank, z in enumerate(plan.planes, 1):
        marks.append(scene.circle((0, 0, z), radius, normal=(0, 0, 1), colour=colours.purple))
        marks.append(scene.text((0, -1.1 * radius, z), f"plan {rank}", side="s"))
    for name, (_, r, angle, z) in zip("ab", plan.flaws, strict=False):
        marks.append(scene.mass(r, math.radians(angle), z, f"$m_{name}$", colour=colours.red))
    axes = scene.axes((0, 0, 0), 1.2 * radius, "1", names="xy", colour=colours.blue)
    return [*marks, axes, scene.point((0, 0, 0), "$O$", side="sw")]


def _end_view(plan: RotorPlan) -> list[Any]:
    """Where the unbalance lies in the rotor's own basis. Radii are not to scale."""
    scene = Scene((-1.5, 1.6), (-1.2, 1.5))
    marks = [scene.circle(0j, 1, colour=colours.purple, fill=0.1), scene.pen(1).axes(0j, 1.3, "1")]
    spots = [
        (f"$m_{name}$", cmath.rect(0.35 + 0.6 * r / plan.radius, math.radians(angle)))
        for name, (_, r, angle, _) in zip("ab", plan.flaws, strict=False)
    ] or [("$G$", cmath.rect(0.5, cmath.phase(_unbalance(plan)[0])))]
    for label, spot in spots:
        side = "ns"[spot.imag < 0] + "ew"[spot.real < 0]
        marks += [scene.guide(0j, spot), scene.point(spot, label, side=side, colour=colours.red)]
    if plan.flaws:
        marks.append(scene.arc(0j, 0.2, 0, math.radians(plan.flaws[0][2]), r"$\theta_a$"))
    return marks


def _data(plan: RotorPlan) -> str:
    if plan.report:
        M, x, y, D, E = map(number_latex, plan.report)
        return (
            f"La CAO donne sa masse $M = {M}$ kg, les coordonnées $x_G = {x}$ mm et $y_G = {y}$ mm "
            rf"de son centre d'inertie, et ses produits d'inertie en $O$ : $D = \int yz\,dm = {D}$ "
            rf"kg·mm² et $E = \int xz\,dm = {E}$ kg·mm²."
        )
    rows = [
        f"| $m_{name}$ | {m} g | {r} mm | {angle}° | {french.number(z)} mm |"
        for name, (m, r, angle, z) in zip("ab", plan.flaws, strict=False)
    ]
    return paragraphs(
        "Il serait parfaitement équilibré sans les masses ponctuelles parasites que donne le "
        "tableau. On note $M$ sa masse totale, $G$ son centre d'inertie, et "
        r"$D = \int yz\,dm$, $E = \int xz\,dm$ ses produits d'inertie en $O$.",
        "\n".join(["| Défaut | Masse | Rayon | Angle | $z$ |", "|:--|--:|--:|--:|--:|", *rows]),
    )


def build(plan: RotorPlan) -> Exercise:
    """The unbalance, then each correction."""
    (static, couple), corrections = _unbalance(plan), _corrections(plan)
    before, after, rotor = _quantities(plan)
    U, W = _complex(static, "g·mm"), _complex(couple, "g·mm²")
    values = {r"$M\,x_G$": before[0], r"$M\,y_G$": before[1]}
    sums: list[tuple[str, ...]] = [(r"M\,(x_G + i\,y_G)", U)]
    how = "Il suffit de convertir la masse en grammes."
    if plan.flaws:
        values |= {"$D$": before[2], "$E$": before[3]}
        how = r"Seuls les défauts comptent, chacun avec $x = r\cos\theta$ et $y = r\sin\theta$."
        each = [rf"{m} \times {r}\,e^{{i\,{angle}°}}" for m, r, angle, _ in plan.flaws]
        levers = [rf"({flaw[3]}) \times {u}" for flaw, u in zip(plan.flaws, each, strict=True)]
        sums = [(sums[0][0], " + ".join(each), U), (r"E + i\,D", " + ".join(levers), W)]
    questions = [
        DrawnQuestion(
            "Avant correction, calculez les composantes du balourd"
            + " et les produits d'inertie" * bool(plan.flaws)
            + ".",
            values,
            unit=["g·mm", "g·mm", "g·mm²", "g·mm²"][: len(values)],
            system=rotor,
            hints=[how],
            solution=[how, *sums],
        )
    ]
    for rank, u in enumerate(corrections, 1):
        other, (mass, angle) = 3 - rank, after[rank - 1]
        lever = rf"\frac{{W - z_{other}\,U}}{{z_{other} - z_{rank}}}"
        questions.append(
            DrawnQuestion(
                f"Quelle masse faut-il ajouter dans le plan {rank}, et à quel angle ?",
                {f"m_{rank}": mass, f"theta_{rank}": angle},
                system=rotor,
                unit=["g", "°"],
                tolerance=[0.02, "1°"],
                mistakes=[(after[other - 1], _OTHER_PLANE)],
                hints=[
                    "Après correction, le centre d'inertie est sur l'axe, et $D = E = 0$.",
                    rf"Posez $u_k = m_k\,r\,e^{{i\theta_k}}$, écrivez les deux conditions, puis "
                    f"éliminez $u_{other}$. Attention au quadrant de l'angle.",
                ],
                solution=[
                    r"On pose $u_k = m_k\,r\,e^{i\theta_k}$, et pour le rotor avant correction :",
                    ("U", r"M\,(x_G + i\,y_G)", U),
                    ("W", r"E + i\,D", W),
                    "Le centre d'inertie doit venir sur l'axe, et les deux produits s'annuler : "
                    r"$U + u_1 + u_2 = 0$ et $W + z_1\,u_1 + z_2\,u_2 = 0$. "
                    f"On élimine $u_{other}$ :",
                    (f"u_{rank}", lever, _complex(u, "g·mm")),
                    "Le module donne la masse ; les signes des deux parties donnent le quadrant.",
                    (f"m_{rank}", f"|u_{rank}|/r"),
                    (rf"\theta_{rank}", rf"\arg u_{rank}"),
                ],
            )
        )
    statement = paragraphs(
        r"Un rotor 1 tourne autour de $(O, \vec z_0)$. Les coordonnées sont prises dans le repère "
        r"$(O, \vec x_1, \vec y_1, \vec z_0)$ qui lui est lié, et les angles de $\vec x_1$ vers "
        r"$\vec y_1$.",
        _data(plan),
        f"On l'équilibre en ajoutant deux masses, au rayon $r = {plan.radius}$ mm, dans "
        f"les plans $z_1 = {plan.planes[0]}$ mm et $z_2 = {plan.planes[1]}$ mm.",
    )
    alt = "Un arbre dans deux paliers, avec ses deux plans de correction."
    view = (
        lambda: _end_view(plan),
        "Le rotor vu en bout, dans sa base, avec la direction du défaut.",
    )
    return Exercise(statement, lambda: _marks(plan), alt, questions, views=view)
