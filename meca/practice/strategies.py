"""Choosing what to isolate, and which equation to write: open chains, then a closed one."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from meca import ask, french
from meca.figures.palette import colours
from meca.figures.schematics import KinematicScene
from meca.mechanics.frames import Frame
from meca.mechanics.joints import Joint
from meca.mechanics.mechanisms import Mechanism
from meca.mechanics.notation import latex
from meca.mechanics.shapes import point_mass
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters
from meca.mechanics.system import System
from meca.mechanics.torsors import Torsor
from meca.practice.chains import Chain, Layout, layout
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, paragraphs
from meca.practice.reactions import drive, setting
from meca.practice.torsors import SolidPlan, last_solid

_PATTERNS = (
    ["TR plane", "RT plane", "RR plane", "TR space"],
    ["TRT plane", "RTR plane", "TRT space", "RRT space", "TRR plane"],
)
_ISOLATED = [(1, 1), (1, 2), (2, 2)], [(1, 2), (1, 3), (2, 2), (2, 3)]
_FOLLOW = (
    "Une liaison ne transmet rien dans le mouvement qu'elle permet : pas de moment autour de l'axe "
    "d'une pivot, pas de force le long d'une glissière."
)
_CALCULATE = "Écrivez l'équation de votre plan, en ne calculant que la projection utile."

Place = tuple[int, int]


class OpenChain(NamedTuple):
    """Each joint has its actuator. The actions are listed on the solids from `first` to `last`."""

    layout: Layout
    first: int
    last: int


class Linkage(NamedTuple):
    """A lever at O, pushed at P, and a rod AB. It pulls a slider, or else a rocker pivoted at D.

    Places are in units of a, and the load is `reach` to the right of D, or of B.
    """

    handle: int
    A: Place
    B: Place
    D: Place | None
    reach: int


def plan(dice: Dice, level: int) -> OpenChain | Linkage:
    """Two solids in a row; then three; then a lever, a rod and a third solid, at rest."""
    if level < 3:
        chain = layout(dice, *_PATTERNS[level - 1])
        return OpenChain(chain, *dice.pick(_ISOLATED[level - 1]))
    A = dice.pick([0, 1]), dice.pick([2, 3])
    B = dice.pick([4, 5, 6]), A[1] + dice.pick([-1, 1])
    D = dice.pick([None, (B[0], -1), (B[0] + 1, -1)])
    return Linkage(dice.pick([2, 3, 4]), A, B, D, dice.pick([2, 3]) if D else 2)


def build(plan: OpenChain | Linkage) -> Exercise:
    """The actions or the graph, then the plan, then one result."""
    return _open(plan) if isinstance(plan, OpenChain) else _closed(plan)


def _masses(chain: Chain) -> tuple[Solid, str]:
    """The last solid, which alone has a mass, and its words."""
    if len(chain.joints) == 2:
        solid, words = last_solid(chain, SolidPlan(chain.plan, "ABC000"), chain.end)
        return solid, f"{words} La masse de 1 est négligée."
    m = parameters("m", positive=True)
    chain.units[m] = "kg"
    words = "Le solide 3 est assimilé à une masse $m$ en $G$. Les autres masses sont négligées."
    return Solid("3", chain.frames[-1], point_mass(m, chain.end)), words


def _open(plan: OpenChain) -> Exercise:
    chain = Chain(plan.layout, "G", "HKN")
    frames = chain.frames
    solid, masses = _masses(chain)
    g = parameters("g", positive=True)
    chain.units[g] = "m/s**2"
    efforts, actions, sentences = [], {}, []
    for rank, link in enumerate(plan.layout.links, 1):
        effort, action, words = drive(chain, rank, str(rank))
        actions[f"{'moteur' if link.turns else 'vérin'} {rank}"] = action
        efforts.append(effort)
        sentences.append(words)
    joints = [  # two of them may share a centre, so their unknowns are named by their solids
        Joint(j.kind, *j.solids, j.point, axis=j._directions[0], frame=frame, name=f"{k}{k + 1}")
        for k, (j, frame) in enumerate(zip(chain.joints, frames[1:], strict=True))
    ]
    system = System(
        joints, solids=[solid], actions=actions, gravity=-g * chain.up, ground=frames[0]
    )
    isolated = frames[plan.first : plan.last + 1]
    names, sought = " + ".join(frame.name for frame in isolated), efforts[-2]
    questions = [
        DrawnQuestion(
            rf"On isole $\lbrace {names} \rbrace$. Faites le bilan des actions extérieures.",
            ask.actions(system.isolate(isolated)),
            hints=["Tracez le graphe des liaisons, avec les actionneurs, et entourez l'isolement."],
        ),
        DrawnQuestion(
            "Le mouvement est connu. Que faut-il isoler, et quelles équations écrire, pour trouver "
            f"{french.listing(f'${latex(effort)}$' for effort in efforts)} ?",
            ask.strategy(system, efforts),
            hints=[_FOLLOW, "Pour chaque actionneur, ne coupez que la liaison qu'il commande."],
        ),
        DrawnQuestion(
            f"Exprimez ${latex(sought)}$.",
            ask.solve(system, sought)[sought],
            dimensions=chain.units,
            hints=[_CALCULATE],
        ),
    ]
    more = masses, " ".join([setting(chain), *sentences])
    return chain.exercise(paragraphs(*more), questions)


def _closed(plan: Linkage) -> Exercise:
    a, Q = parameters("a Q", positive=True)
    F, R0 = parameters("F"), Frame("0")
    lever, rod, driven = (R0.translated(name, R0.origin) for name in "123")
    foot = plan.D or plan.B
    places = {"P": (-plan.handle, 0), "A": plan.A, "B": plan.B, "D": plan.D}
    places["E"] = (foot[0] + plan.reach, foot[1])
    at = {k: R0.point(k, a * (p[0] * R0.x + p[1] * R0.y)) for k, p in places.items() if p}
    pins = [(R0, lever, R0.origin), (lever, rod, at["A"]), (rod, driven, at["B"])]
    pins += [(R0, driven, at["D"])] if plan.D else []
    joints = [Joint("pivot", *pin, axis=R0.z, name=pin[2].name) for pin in pins]
    if not plan.D:
        joints.append(Joint("glissière", R0, driven, at["E"], axis=R0.x, name="E"))
    load = -Q * R0.y if plan.D else Q * R0.x
    actions = {
        "main": (Torsor.force(-F * R0.y, at["P"]), lever),
        "charge": (Torsor.force(load, at["E"]), driven),
    }
    system = System(joints, actions=actions, plane=R0.z)
    coordinates = (rf"${name}\,({p[0]}\,;\,{p[1]})$" for name, p in places.items() if p)
    statement = paragraphs(
        f"Le levier 1 tire, par la bielle 2, {'le basculeur' if plan.D else 'le coulisseau'} 3. "
        rf"La main exerce sur 1 la force $-F\,\vec y_0$ en $P$, et une charge connue exerce sur 3 "
        f"la force ${latex(load)}$ en $E$. Le mécanisme est à l'équilibre dans la position du "
        "schéma. Le problème est plan, les liaisons sont parfaites et les poids sont négligés.",
        r"Dans $(O, \vec x_0, \vec y_0)$, avec $a$ pour unité de longueur, les points sont "
        f"{french.listing(coordinates)}.",
    )
    questions = [
        DrawnQuestion(
            "D'après le schéma, tracez le graphe des liaisons.",
            ask.joint_graph(system),
            hints=["Chaque solide a sa couleur : cherchez où deux couleurs se touchent."],
        ),
        DrawnQuestion(
            "Que faut-il isoler, et quelles équations écrire, pour trouver $F$ ?",
            ask.strategy(system, F),
            hints=["Commencez par le solide qui ne subit que deux forces.", _FOLLOW],
        ),
        DrawnQuestion(
            "Exprimez $F$ en fonction de $Q$.",
            ask.solve(system, F)[F],
            dimensions={a: "m", Q: "N", F: "N"},
            hints=["Les actions de la bielle sont portées par $(AB)$.", _CALCULATE],
        ),
    ]
    last = "un basculeur articulé au bâti en D" if plan.D else "un coulisseau horizontal"
    alt = f"Un levier articulé au bâti en O, une bielle articulée en A et en B, et {last}."
    return Exercise(statement, lambda: _marks(system, at, a, bool(plan.D)), alt, questions)


def _marks(system: System, points: dict[str, Any], unit: Any, rocks: bool) -> Iterator[Any]:
    """The linkage, to scale."""
    ground, values = system._ground, {unit: 1}
    scene = KinematicScene(ground, (-5.5, 11.5), (-3.2, 4.9), size=0.24)
    at = {name: complex(scene.place(point, values)) for name, point in points.items()}
    yield scene.pen(1).line(at["P"], -0.24 + 0j, width=3)
    if rocks:
        yield scene.pen(3).line(at["D"] + 0.24, at["E"], width=3)
    drawn = [  # a pivot's ring is on its first solid, and here it must carry two arms
        Joint("pivot", *joint.solids[::-1], joint.point, axis=ground.z)
        if joint.kind == "pivot" and joint.solids[0] is ground
        else joint
        for joint in system.joints
    ]
    yield scene.mechanism(Mechanism(drawn), values)
    push = -1.4j if rocks else 1.4 + 0j
    yield scene.arrow(at["P"], -1.4j, "$F$", colour=colours.gold)
    yield scene.arrow(at["E"] + 0.7 * (not rocks), push, "$Q$", colour=colours.gold)
    for name, place in {"O": 0j, **at}.items():
        yield scene.text(place + (-0.75 if name == "D" else -0.45 + 0.55j), f"${name}$")
    third = (at["B"] + at["D"]) / 2 + 0.45 if rocks else at["B"] + 0.8 - 0.45j
    for rank, place in enumerate([at["P"] / 2 - 0.4j, (at["A"] + at["B"]) / 2 + 0.45j, third], 1):
        yield scene.pen(rank).text(place, str(rank))
    yield scene.axes((-5, 2.6), 1, "0")
