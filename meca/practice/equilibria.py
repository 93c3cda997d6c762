"""Plane statics: a lever on a rod; a block on a rough slope; a brake or a ladder."""

import math
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Vector

from meca import ask
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.isolation import Isolation
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex, number_latex
from meca.mechanics.shapes import point_mass
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters
from meca.mechanics.system import System
from meca.mechanics.torsors import Torsor
from meca.practice import equilibria_marks as marks
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, bullets, paragraphs

_SETTING = r"Le problème est plan, le bâti 0 est galiléen, et la pesanteur vaut $-g\,\vec y_0$."
_MOMENT = "Choisissez le point qui fait disparaître le plus d'inconnues de l'équation de moment."


class Lever(NamedTuple):
    """Signs: of B along x, of A along x, of the bend along y, and of the rod along x and y."""

    side: int
    anchor: int
    bend: int
    rod: tuple[int, int]
    load: str  # "vertical", "horizontal" or "oblique"
    extra: str  # "", "couple", "weight" or "spread"


class BlockOnSlope(NamedTuple):
    """The slope rises towards `side`; the block tends to go up (+1) or down. Data: m, α, β, f."""

    side: int
    trend: int
    push: str  # "along", "horizontal" or "oblique"
    data: tuple[int, int, int, float]


class Brake(NamedTuple):
    """Signs: of the lever's handle along x, of its pivot above the shoe, of the rope along x."""

    side: int
    rise: int
    rope: int


class Ladder(NamedTuple):
    """The foot is on `side` of the wall. Data: M, m (0 if neglected), L, α, f_A, f_B (or 0)."""

    side: int
    from_wall: bool
    data: tuple[int, int, int, int, float, float]


EquilibriumPlan = Lever | BlockOnSlope | Brake | Ladder


def plan(dice: Dice, level: int) -> EquilibriumPlan:
    """Perfect joints; then one rough contact; then two solids, or two rough contacts."""
    side = dice.pick([1, -1])
    if level == 1:
        anchor, bend = dice.pick([side, -side]), dice.pick([-1, 0, 1])
        rod = dice.pick([-1, 0, 1]), dice.pick([1, -1])
        load = dice.pick(["vertical", "oblique", "horizontal"][: 2 + abs(bend)])
        return Lever(side, anchor, bend, rod, load, dice.pick(["", "couple", "weight", "spread"]))
    if level == 2:
        trend, push = dice.pick([1, -1]), dice.pick(["along", "horizontal", "oblique"])
        m, alpha = dice.pick(range(20, 101, 10)), dice.pick([25, 30, 35])
        beta = dice.pick([10, 15, 20]) if push == "oblique" else 0
        return BlockOnSlope(
            side, trend, push, (m, alpha, beta, dice.pick([0.1, 0.15, 0.2, 0.25, 0.3]))
        )
    if dice.pick([True, False, False]):
        return Brake(side, dice.pick([1, -1]), dice.pick([1, -1]))
    from_wall = dice.pick([False, True])
    M, m, L = dice.pick(range(60, 91, 10)), dice.pick([0, 10, 15]), dice.pick([3, 4, 5])
    slope, grips = dice.pick([55, 60, 65]), (dice.pick([0.25, 0.3, 0.35]), dice.pick([0, 0.2, 0.3]))
    return Ladder(side, from_wall, (M, m, L, 90 - slope if from_wall else slope, *grips))


def build(plan: EquilibriumPlan) -> Exercise:
    """Three questions, in the order of the solution."""
    makers: dict[type, Any] = {Lever: _lever, BlockOnSlope: _block, Brake: _brake, Ladder: _ladder}
    exercise: Exercise = makers[type(plan)](plan)
    return exercise


def _lengths(names: str) -> Any:
    return parameters(names, positive=True, unit="m")


def _vector(name: str, value: Any) -> str:
    return rf"$\overrightarrow{{{name}}} = {latex(value)}$"


def _alone(solid: Solid | Frame, forces: dict[str, Torsor], gravity: Vector) -> Isolation:
    """One solid in the plane (x, y), under its weight and the forces that a statement names."""
    actions = {name: (force, solid) for name, force in forces.items()}
    normal = frame_of(solid).z
    return System(solids=[solid], actions=actions, gravity=gravity, plane=normal).isolate(solid)


def _rough(solid: Frame, ground: Frame, *frictions: sp.Symbol) -> System:
    """It tells a question its friction factors. Statements name the contact forces themselves."""
    contacts = {
        Joint("appui plan", ground, solid, ground.origin, normal=ground.y, name=f.name): f
        for f in frictions
    }
    return System(contacts, rough=contacts)


def _lever(plan: Lever) -> Exercise:
    a, b, c = _lengths("a b c")
    F, C, q = parameters("F C q", positive=True, unit=["N", "N·m", "N/m"])
    m, g = parameters("m g", positive=True, unit=["kg", "m/s²"])
    alpha, beta = parameters("alpha beta", unit="rad")
    T, X, Y = parameters("T X_O Y_O", unit="N")
    R0, s, (across, up) = Frame("0"), plan.side, plan.rod
    O, x, y = R0.origin, R0.x, R0.y
    OA, OB = plan.anchor * a * x, s * b * x + plan.bend * c * y
    A, B = R0.point("A", OA), R0.point("B", OB)
    way = across * sp.cos(alpha) * x + up * sp.sin(alpha) * y if across else up * y
    pushes = {"vertical": -y, "horizontal": s * x}
    load = Torsor.force(F * pushes.get(plan.load, s * sp.sin(beta) * x - sp.cos(beta) * y), B)
    pushed = f"la force ${latex(load.resultant)}$, en $B$"
    if plan.load == "oblique":
        pushed = (
            r"en $B$ une force de norme $F$, inclinée de $\beta$ sur la verticale (voir la figure)"
        )
    middle = R0.point("G", s * b / 2 * x)
    R1 = R0.translated("1", 0)
    lever = Solid("1", R1, point_mass(m, middle)) if plan.extra == "weight" else R1
    extra, words = {
        "": ({}, ""),
        "couple": ({"moteur": Torsor.couple(C * R0.z)}, r"le couple $C\,\vec z_0$ d'un moteur"),
        "weight": (
            {},
            rf"son poids $-m\,g\,\vec y_0$, en $G$ tel que {_vector('OG', s * b / 2 * x)}",
        ),
        "spread": (
            {"charge répartie": Torsor.force(-q * b * y, middle)},
            r"une charge uniforme $-q\,\vec y_0$ par unité de longueur, entre $O$ et l'abscisse "
            f"${latex(s * b)}$ (le milieu de ce segment est noté $G$)",
        ),
    }[plan.extra]
    actions = {"0": Torsor.force(X * x + Y * y, O), "2": Torsor.force(T * way, A), "charge": load}
    isolated = _alone(lever, actions | extra, -g * y)
    tension = ask.moment(isolated, O, R0.z).solve([T])[T]
    resultant = ask.pfd(isolated, O, R0)[:2]
    reaction = resultant.subs({T: tension}).solve([X, Y])
    direction = r"fait l'angle aigu $\alpha$ avec l'horizontale" if across else "est verticale"
    statement = paragraphs(
        rf"{_SETTING} Le levier 1 est en liaison pivot parfaite d'axe $(O, \vec z_0)$ avec le "
        "bâti. Une biellette 2, sans poids et articulée à ses deux bouts, le retient en $A$ ; elle "
        f"{direction}. On a {_vector('OA', OA)} et {_vector('OB', OB)}. En dehors de ces liaisons, "
        "le levier ne subit que :",
        bullets([pushed, words] if words else [pushed]),
    )
    rod = "La biellette est soumise à deux forces : son action suit sa direction."
    spread = "La charge uniforme équivaut à sa résultante, appliquée en son milieu $G$."
    questions = [
        DrawnQuestion(
            r"Exprimez le moment en $O$ de la force appliquée en $B$, projeté sur $\vec z_0$.",
            ask.formula(load).at(O).moment.dot(R0.z).named(r"$\vec M_O \cdot \vec z_0$"),
            hints=[r"Projetez la force, puis calculez $\overrightarrow{OB} \wedge \vec F$."],
        ),
        DrawnQuestion(
            "Exprimez la tension $T$ de la biellette, comptée positive si elle tire sur le levier.",
            tension,
            hints=[rod, _MOMENT],
            solution=[f"{rod} {spread}" if plan.extra == "spread" else rod, tension],
        ),
        DrawnQuestion(
            r"Le bâti exerce sur 1 la force $X_O\,\vec x_0 + Y_O\,\vec y_0$, en $O$. Exprimez ses "
            "composantes en fonction des données.",
            reaction,
            constraints={T: tension},
            without=[T],
            hints=["Projetez le théorème de la résultante, puis remplacez $T$."],
        ),
    ]
    alt = "Un levier horizontal, articulé en O, retenu en A par une biellette et chargé en B."
    return Exercise(statement, lambda: marks.lever(*plan), alt, questions)


def _block(plan: BlockOnSlope) -> Exercise:
    h, k = _lengths("h k")
    F, m, g, f = parameters("F m g f", positive=True, unit=["N", "kg", "m/s²", "1"])
    alpha, beta = parameters("alpha beta", unit="rad")
    T, N, xJ = parameters("T N x_J", unit=["N", "N", "m"])
    R0, s = Frame("0"), plan.side
    R1 = R0.rotated("1", s * alpha, R0.z)
    oblique = s * sp.cos(beta) * R1.x + sp.sin(beta) * R1.y
    push = F * {"along": s * R1.x, "horizontal": s * R0.x, "oblique": oblique}[plan.push]
    crate = Solid("1", R1, point_mass(m, R1.point("G", h * R1.y)))
    actions = {
        "0": Torsor.force(T * R1.x + N * R1.y, R1.point("J", xJ * R1.x)),
        "câble": Torsor.force(push, R1.point("K", k * R1.y)),
    }
    isolated, rough = _alone(crate, actions, -g * R0.y), _rough(R1, R0, f)
    equations = ask.pfd(isolated, R0.origin, R1)
    found = equations[:2].solve([T, N])
    found |= equations[2].subs(found).solve([xJ])
    held = -s * plan.trend * found[T]  # the norm of the friction, against the trend
    threshold = ask.equation(held, f * found[N]).solve([F])[F]
    mass, slope, tilt, grip = plan.data
    data = {m: mass, g: 9.81, alpha: math.radians(slope), beta: math.radians(tilt), f: grip}
    verb, size = ("monter", "grande") if plan.trend > 0 else ("descendre", "petite")
    angle = rf"$\beta = {tilt}°$, " if tilt else ""
    statement = (
        rf"{_SETTING} Une caisse 1, de masse $m$, est immobile sur un plan incliné de l'angle "
        r"$\alpha > 0$, de normale $\vec y_1$. Le facteur de frottement est $f$. Le point $O$ est "
        "au milieu de la base de la caisse, "
        f"et son centre d'inertie vérifie {_vector('OG', h * R1.y)}. Un câble exerce la "
        f"force ${latex(push)}$ en $K$, avec {_vector('OK', k * R1.y)}. Le plan exerce la force "
        rf"$T\,\vec x_1 + N\,\vec y_1$ en $J$, avec {_vector('OJ', xJ * R1.x)}."
    )
    questions = [
        DrawnQuestion(
            "Exprimez $T$, $N$ et $x_J$.",
            found,
            hints=["Projetez dans la base 1.", "La loi de Coulomb ne donne ici aucune équation."],
        ),
        DrawnQuestion(
            f"$F$ est assez {size} pour que la caisse tende à {verb}. Elle reste en appui, et ne "
            "bascule pas. À quelle condition sur $f$ adhère-t-elle ?",
            f >= held / found[N],
            constraints=[held.value > 0, found[N].value > 0],
            hints=["Le frottement s'oppose à cette tendance : quel est le signe de $T$ ?"],
            solution=[
                f"Le frottement l'empêche de {verb}, donc",
                ("|T|", -s * plan.trend * T, held),
                r"et l'adhérence demande $|T| \leq f\,N$.",
            ],
        ),
        DrawnQuestion(
            rf"On donne $m = {mass}$ kg, $\alpha = {slope}°$, {angle}$f = {number_latex(grip)}$ et "
            f"$g = 9{{,}}81$ m/s². Pour quelle valeur de $F$ est-elle sur le point de {verb} ?",
            threshold.subs(data),
            system=rough,
            unit="N",
            hints=["À la limite du glissement, l'inégalité devient une égalité."],
            solution=[r"À la limite du glissement, $|T| = f\,N$.", threshold.subs(data)],
        ),
    ]
    alt = "Une caisse sur un plan incliné, tirée en K par un câble."
    return Exercise(statement, lambda: marks.block(s, plan.push), alt, questions)


def _brake(plan: Brake) -> Exercise:
    a, b, c, r, R = _lengths("a b c r R")
    F, m, g, f = parameters("F m g f", positive=True, unit=["N", "kg", "m/s²", "1"])
    T, N, XO, YO, XA, YA = parameters("T N X_O Y_O X_A Y_A", unit="N")
    R0, s = Frame("0"), plan.side
    O, x, y = R0.origin, R0.x, R0.y
    I, IA = R0.point("I", R * y), -s * a * x + plan.rise * c * y
    A, B = R0.point("A", IA, start=I), R0.point("B", s * b * x, start=I)
    lever, drum = R0.translated("1", 0), R0.translated("2", 0)
    actions = {
        "0 → 1": (Torsor.force(XA * x + YA * y, A), lever),
        "0 → 2": (Torsor.force(XO * x + YO * y, O), drum),
        "contact": (Torsor.force(T * x + N * y, I), drum, lever),
        "main": (Torsor.force(-F * y, B), lever),
        "câble": (Torsor.force(-m * g * y, R0.point("D", plan.rope * r * x)), drum),
    }
    winch = System(solids=[lever, drum], actions=actions, gravity=-g * y, plane=R0.z)
    friction = ask.moment(winch.isolate(drum), O, R0.z).solve([T])[T]
    normal = ask.moment(winch.isolate(lever), A, R0.z).subs({T: friction}).solve([N])[N]
    held = plan.rope * friction
    least = ask.equation(held, f * normal).solve([F])[F]
    offset = "Le frottement a aussi un moment en $A$, car son support n'y passe pas."
    reverse = (
        "Le moment du frottement en $A$ a le mauvais signe. Vérifiez le sens de la force que 2 "
        "exerce sur 1, et de quel côté de $A$ passe son support."
    )
    faults = {0: offset, -c: reverse}
    is_helped = least.value.diff(c).is_negative
    helps = "aide à serrer le frein" if is_helped else "tend à desserrer le frein"
    statement = (
        rf"{_SETTING} Le tambour 2 d'un treuil, de rayon $R$, a pour axe $(O, \vec z_0)$. "
        "Une masse $m$ pend à son câble, qui le quitte en $D$. Un levier 1, articulé en $A$, le "
        r"freine en $I$ : on le pousse en $B$ avec la force $-F\,\vec y_0$. On a "
        f"{_vector('OD', plan.rope * r * x)}, {_vector('OI', R * y)}, {_vector('IA', IA)} et "
        f"{_vector('IB', s * b * x)}. Les pivots sont parfaites, et les autres poids négligés. "
        r"En $I$, le facteur de frottement est $f$, et 2 exerce sur 1 la force "
        r"$T\,\vec x_0 + N\,\vec y_0$. Tout est immobile."
    )
    questions = [
        DrawnQuestion(
            "Exprimez $T$.",
            friction,
            hints=["Isolez le tambour : il subit en $I$ la force opposée.", _MOMENT],
        ),
        DrawnQuestion(
            "Exprimez $N$ en fonction des données.",
            normal,
            constraints={T: friction},
            without=[T],
            hints=["Isolez le levier.", "$T$ a un bras de levier autour de $A$."],
            mistakes=[(normal.value.subs(c, arm), why) for arm, why in faults.items()],
        ),
        DrawnQuestion(
            "À quelle condition sur $F$ le frein retient-il la masse ?",
            least <= F,
            system=_rough(lever, R0, f),
            hints=[r"L'adhérence demande $|T| \leq f\,N$."],
            mistakes=[(sp.Ge(F, least.value.subs(c, arm)), why) for arm, why in faults.items()],
            solution=[rf"L'adhérence demande $|T| \leq f\,N$. Ici, la masse {helps}.", least],
        ),
    ]
    alt = "Un levier appuie sur le haut d’un tambour, dont le câble porte une masse."
    return Exercise(statement, lambda: marks.brake(*plan), alt, questions)


def _ladder(plan: Ladder) -> Exercise:
    L, d = _lengths("L d")
    M, m, g = parameters("M m g", positive=True, unit=["kg", "kg", "m/s²"])
    fA, fB = parameters("f_A f_B", positive=True, unit="1")
    alpha, NA, NB = parameters("alpha N_A N_B", unit=["rad", "N", "N"])
    R0, s, (climber, own, length, angle, ground, wall) = Frame("0"), plan.side, plan.data
    run, rise = (sp.cos(alpha), sp.sin(alpha))[:: -1 if plan.from_wall else 1]
    x, y = R0.x, R0.y
    A, way = R0.point("A", s * L * run * x), -s * run * x + rise * y
    B, P, G = (R0.point(n, k * way, start=A) for n, k in (("B", L), ("P", d), ("G", L / 2)))
    actions = {
        "sol": Torsor.force(NA * (y - s * fA * x), A),
        "mur": Torsor.force(NB * (s * x + (fB if wall else 0) * y), B),
        "peintre": Torsor.force(-M * g * y, P),
    }
    R1 = R0.translated("1", 0)
    isolated = _alone(Solid("1", R1, point_mass(m, G)) if own else R1, actions, -g * y)
    moment, rough = ask.moment(isolated, A, R0.z), _rough(R1, R0, fA, fB)
    normals = ask.pfd(isolated, A, R0)[:2].solve([NA, NB])
    reach = moment.subs(normals).solve([d])[d]
    data = {M: climber, m: own, L: length, alpha: math.radians(angle), fA: ground, fB: wall}
    weight = (
        "Elle a pour masse $m$, et pour centre d'inertie son milieu $G$."
        if own
        else "Son poids est négligé."
    )
    grips = (
        "$f_A$ sur le sol et $f_B$ sur le mur" if wall else "$f_A$ sur le sol, et nul sur le mur"
    )
    given = [f"$M = {climber}$ kg", f"$m = {own}$ kg" * bool(own), f"$L = {length}$ m"]
    given += [rf"$\alpha = {angle}°$", f"$f_A = {number_latex(ground)}$"]
    given += [f"$f_B = {number_latex(wall)}$" * bool(wall)]
    statement = (
        f"{_SETTING} Une échelle 1, de longueur $L$, s'appuie en $A$ sur le sol et en $B$ sur un "
        rf"mur vertical. Elle fait l'angle $\alpha$ avec le {'mur' if plan.from_wall else 'sol'}. "
        f"{weight} Un peintre de masse $M$ s'y tient en $P$, à la distance $d$ de $A$. Le facteur "
        f"de frottement vaut {grips}. **L'échelle est sur le point de glisser.** On note $N_A$ et "
        "$N_B$ les normes des efforts normaux."
    )
    senses = "Le pied s'éloignerait du mur, et le sommet descendrait : le frottement s'y oppose."
    questions = [
        DrawnQuestion(
            "Exprimez $N_A$ et $N_B$, sans employer $d$.",
            normals,
            system=rough,
            constraints={d: reach},
            without=[d],
            hints=[senses, "Le théorème de la résultante suffit."],
            solution=[rf"{senses} À la limite, sa norme est $f\,N$.", *normals.values()],
        ),
        DrawnQuestion(
            "Exprimez la distance $d$ en fonction des données.",
            reach,
            system=rough,
            constraints=normals,
            without=[NA, NB],
            hints=[_MOMENT],
        ),
        DrawnQuestion(
            f"Calculez-la pour {', '.join(filter(None, given))}.",
            reach.subs(data),
            system=rough,
            unit="m",
            hints=["Vérifiez que votre calculatrice est en degrés."],
            solution=[reach.subs(data), "Plus haut, l'échelle glisse."],
        ),
    ]
    alt = "Une échelle appuyée sur le sol en A et sur un mur en B ; un peintre se tient en P."
    return Exercise(statement, lambda: marks.ladder(s, plan.from_wall, bool(own)), alt, questions)
