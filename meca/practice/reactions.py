"""The PFD: what drives a chain, and what its bearings carry."""

from typing import Any

import sympy as sp

from meca import ask
from meca.mechanics.inertia import Inertia
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex
from meca.mechanics.shapes import point_mass
from meca.mechanics.solids import Solid
from meca.mechanics.symbols import parameters
from meca.mechanics.system import System
from meca.mechanics.torsors import Torsor
from meca.practice.chains import Chain, layout, unit
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, paragraphs
from meca.practice.torsors import SolidPlan, last_solid, revolution

_PATTERNS = (
    ["R plane", "R space"],
    ["R plane", "R space"],
    ["TR plane", "RT plane", "TR space", "RR space"],
)
_BALANCE = "Faites le bilan des actions extérieures : liaisons, pesanteur, actionneur."


def plan(dice: Dice, level: int) -> SolidPlan:
    """One pivot; then a rotor in two bearings, with its matrix at O; then two solids."""
    chain = layout(dice, *_PATTERNS[level - 1])
    if level == 2:
        return SolidPlan(
            chain, dice.pick(["ABCDEF", "ABC0EF", "ABCD0F", "ABCDE0"]), at_centre=False
        )
    return SolidPlan(chain, dice.pick(["ABC000", revolution(chain)]))


def build(plan: SolidPlan) -> Exercise:
    """The drives first, then the joints' actions."""
    return _two_solids(plan) if len(plan.layout.links) == 2 else _one_solid(plan)


def setting(chain: Chain) -> str:
    """The hypotheses of a problem of dynamics."""
    return (
        "Le bâti est galiléen, les liaisons sont parfaites, et la pesanteur vaut "
        rf"$\vec g = -g\,{latex(chain.up)}$."
    )


def drive(chain: Chain, rank: int, index: str) -> tuple[sp.Symbol, tuple[Any, ...], str]:
    """The effort of the actuator of a joint, its action between the two solids, and its words."""
    link, joint = chain.plan.links[rank - 1], chain.joints[rank - 1]
    effort = parameters(f"{'C' if link.turns else 'F'}_{index}")
    chain.units[effort] = "N*m" if link.turns else "N"
    vector = effort * unit(chain.frames[rank], link.axis)
    where = f"placé entre {rank - 1} et {rank} exerce sur {rank}"
    if link.turns:
        words = f"Un moteur {where} le couple ${latex(vector)}$."
        return effort, (Torsor.couple(vector), *joint.solids), words
    words = f"Un vérin {where} la force ${latex(vector)}$, en ${latex(joint.point)}$."
    return effort, (Torsor.force(vector, joint.point), *joint.solids), words


def _forces(joint: Joint) -> list[sp.Symbol]:
    return [unknown for unknown in joint.unknowns if unknown.name[0] in "XYZ"]


def _one_solid(plan: SolidPlan) -> Exercise:
    chain = Chain(plan.layout, "G")
    (R0, R1), G, O = chain.frames, chain.end, chain.frames[0].origin
    S1, inertia_words = last_solid(chain, plan, G)
    g, axis = parameters("g", positive=True), unit(R0, plan.layout.links[0].axis)
    chain.units[g] = "m/s**2"
    Cm, motor, motor_words = drive(chain, 1, "m")
    joints, mounting = chain.joints, ""
    if not plan.at_centre:
        H = R0.point("H", chain.length("h", 1.6) * axis)
        joints = [
            Joint("sphère-cylindre", R0, R1, H, axis=axis, frame=R1, name="H"),
            Joint("sphérique", R0, R1, O, frame=R1, name="O"),
        ]
        mounting = (
            "La pivot est faite de deux paliers : une liaison sphérique en $O$, et une liaison "
            rf"sphère-cylindre d'axe $(H, {latex(axis)})$, avec "
            rf"$\overrightarrow{{OH}} = h\,{latex(axis)}$."
        )
    system = System(joints, solids=[S1], actions={"moteur": motor}, gravity=-g * chain.up)
    rotor = system.isolate(S1)
    equations = ask.pfd(rotor, O, R1)
    found = equations[3:].solve([Cm, *(_forces(joints[0]) if mounting else [])])
    if mounting:  # a second balance, from which the bearing at H can be left out
        equations = ask.pfd(rotor, O, R1)[:3].subs(found)
    found |= equations[:3].solve(_forces(joints[-1]))
    questions = [
        DrawnQuestion(
            "Exprimez le couple $C_m$ qui produit ce mouvement.",
            found[Cm],
            dimensions=chain.units,
            hints=[_BALANCE, "Quelle équation ne contient aucune inconnue de liaison ?"],
        )
    ]
    for joint in joints:
        source = "de moment en $O$" if joint.point is not O else "de la résultante"
        forces = {unknown: found[unknown] for unknown in _forces(joint)}
        questions.append(
            DrawnQuestion(
                f"En ${joint.point.name}$, le bâti exerce sur 1 une action de résultante "
                f"${latex(joint.action.resultant)}$. Exprimez ses composantes.",
                forces,
                dimensions=chain.units,
                hints=[_BALANCE, f"Projetez les équations {source} dans la base 1."],
            )
        )
    more = paragraphs(mounting, inertia_words, f"{setting(chain)} {motor_words}")
    exercise = chain.exercise(more, questions)
    if mounting:
        alt = "Un rotor en perspective, tenu par une sphérique en O et une sphère-cylindre en H."
        return exercise._replace(marks=lambda: chain.marks(joints), alt=alt)
    return exercise


def _two_solids(plan: SolidPlan) -> Exercise:
    chain = Chain(plan.layout, "G", "HK")
    (R0, R1, R2), G, (first, second) = chain.frames, chain.end, chain.joints
    S2, inertia_words = last_solid(chain, plan, G)
    M, J, g = parameters("M J g", positive=True)
    chain.units |= {M: "kg", g: "m/s**2"}
    carrier_words = f"Le solide 1 a pour masse $M$ et pour centre d'inertie ${R1.origin.name}$"
    if first.kind == "pivot":
        S1, chain.units[J] = Solid("1", R1, Inertia(M, R1.origin, R1, A=J, B=J, C=J)), "kg*m**2"
        carrier_words += " ; son moment d'inertie vaut $J$ autour de tout axe passant par ce point"
    else:
        S1 = Solid("1", R1, point_mass(M, R1.origin))
    effort_1, drive_1, words_1 = drive(chain, 1, "1")
    effort_2, drive_2, words_2 = drive(chain, 2, "2")
    drives = {"actionneur 1": drive_1, "actionneur 2": drive_2}
    system = System(chain.joints, solids=[S1, S2], actions=drives, gravity=-g * chain.up, ground=R0)
    last, both = system.isolate(S2), system.isolate(S1, S2)
    alone = ask.pfd(last, second.point, R2).solve([effort_2, *_forces(second)])
    forces = {unknown: alone[unknown] for unknown in _forces(second)}
    axis, turns = unit(R0, plan.layout.links[0].axis), first.kind == "pivot"
    theorem = ask.moment(both, first.point, axis) if turns else ask.resultant(both, axis)
    whole = theorem.solve([effort_1])
    questions = [
        DrawnQuestion(
            f"Exprimez l'effort ${latex(effort_2)}$ qui produit ce mouvement.",
            alone[effort_2],
            dimensions=chain.units,
            hints=[f"Isolez 2. {_BALANCE}", "Projetez sur le mouvement que la liaison permet."],
        ),
        DrawnQuestion(
            f"Dans la liaison, 1 exerce sur 2 une action de résultante "
            f"${latex(second.action.resultant)}$. Exprimez ses composantes.",
            forces,
            dimensions=chain.units,
            hints=["Isolez 2, et projetez le théorème de la résultante dans la base 2."],
        ),
        DrawnQuestion(
            f"Exprimez l'effort ${latex(effort_1)}$.",
            whole[effort_1],
            dimensions=chain.units,
            hints=["Isolez 1 et 2 ensemble : les actions entre eux deviennent intérieures."],
        ),
    ]
    more = f"{carrier_words}. {inertia_words}", f"{setting(chain)} {words_1} {words_2}"
    return chain.exercise(paragraphs(*more), questions)
