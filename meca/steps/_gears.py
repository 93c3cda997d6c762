"""The way to the speeds of a train."""

from collections.abc import Mapping
from typing import Any

from meca import french
from meca.errors import MecaError
from meca.mechanics.gears import GearTrain
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.transmissions import Belt, Bevel, Mesh, Rack, Transmission, Worm
from meca.steps._lines import named, written
from meca.steps._working import Step, Working
from meca.symbolic import checks


def gear_speeds(train: GearTrain, known: Mapping[Any, Any]) -> Working:
    """The way to ``train.speeds(known)``: each contact with the reason for its sign, then the data.

    >>> gear_speeds(GearTrain([Belt("1", "2", 40, 80)]), {"1": 100}).result
    {'1': 100, '2': 50}
    """
    speeds = _checked(train).speeds(known)
    given = {train._name(key) for key in known} & set(speeds)
    steps = _contacts(train)
    for text, names in (("On connaît", given), ("On en tire", set(speeds) - given)):
        for rank, name in enumerate(sorted(names)):
            lines = named(train._label(name), speeds[name]), written(speeds[name])
            steps.append(Step("" if rank else text, lines))
    return Working(tuple(steps), speeds)


def gear_ratio(train: GearTrain, driver: Any, output: Any, *, fixed: Any = ()) -> Working:
    """The way to ``train.ratio(driver, output, fixed=fixed)``.

    >>> gear_ratio(GearTrain([Worm("1", "2", 1, 40), Mesh("2", "3", 20, 60)]), "1", "3").result
    -1/120
    """
    ratio = _checked(train).ratio(driver, output, fixed=fixed)
    held = fixed if isinstance(fixed, list | tuple | set) else [fixed]
    zeros = french.listing(sorted(f"${train._label(train._name(name))} = 0$" for name in held))
    above, below = (train._label(train._name(name)) for name in (output, driver))
    text = f"Avec {zeros}, il reste" if held else "On en tire"
    last = Step(text, (named(rf"\frac{{{above}}}{{{below}}}", ratio), written(ratio)))
    return Working((*_contacts(train), last), ratio)


def _checked(train: Any) -> GearTrain:
    if not isinstance(train, GearTrain):
        raise MecaError(
            f"Il faut un train, pas {checks.kind_of(train)}. Créez-le avec meca.GearTrain([...])."
        )
    return train


def _contacts(train: GearTrain) -> list[Step]:
    steps = []
    for mesh in train._meshes:
        sign, first, second = mesh._relation()
        text, lines = _reason(mesh), [named(train._quotient(mesh), mesh.ratio)]
        if mesh.carrier not in (None, train._ground):
            text += f" On se place sur ${name_latex(mesh.carrier or '')}$, où les axes sont fixes"
            above, below = (_composed(train, name, mesh) for name in (mesh.second, mesh.first))
            text += ", et l'on compose les vitesses :"
            lines.append(named(rf"\frac{{{above}}}{{{below}}}", mesh.ratio))
        if first.is_number and second.is_number and second != 1:
            sizes = rf"{'- ' if sign < 0 else ''}\frac{{{latex(first)}}}{{{latex(second)}}}"
            lines += [written(mesh.ratio, sizes)] if sizes != latex(mesh.ratio) else []
        steps.append(Step(text, (*lines, written(mesh.ratio))))
    for planet, carrier in sorted(train._references.items()):
        steps.append(
            Step(
                f"L'axe de ${name_latex(planet)}$ n'est pas parallèle à celui de "
                f"${name_latex(carrier)}$ : on garde sa vitesse relative ${train._label(planet)}$."
            )
        )
    return steps


def _composed(train: GearTrain, name: str, mesh: Transmission) -> str:
    """ω₁₀ − ω₃₀, from the very expression that the train solves."""
    speed = train._relative(name, mesh, train._speeds)
    own, carried = (
        train._label(solid) if solid in train._speeds and speed.has(train._speeds[solid]) else ""
        for solid in (name, mesh.carrier or "")
    )
    return f"{own} - {carried}".strip() if carried else own or "0"


def _reason(mesh: Transmission) -> str:
    """What the contact is, and why its ratio has this sign."""
    a, b = (f"${name_latex(name)}$" for name in (mesh.first, mesh.second))
    way = "dans le même sens" if mesh._relation()[0] > 0 else "en sens contraires"
    match mesh:
        case Mesh():
            side = "intérieur" if mesh.internal else "extérieur"
            return (
                f"**Engrenage {side}** entre {a} et {b}. Les cercles primitifs roulent sans "
                f"glisser, et les roues tournent {way}."
            )
        case Belt():
            return (
                f"**Courroie{' croisée' if mesh.crossed else ''}** entre {a} et {b}. Elle ne "
                f"glisse ni ne s'allonge, et les poulies tournent {way}."
            )
        case Rack():
            return (
                rf"**Pignon et crémaillère.** Le pignon {a} tourne autour de $\vec z$, et roule "
                rf"sans glisser sur {b}, de direction $\vec x$, qu'il touche du côté de "
                rf"${'+' if mesh.reverse else '-'}\vec y$."
            )
        case Worm():
            return (
                rf"**Roue et vis sans fin.** La vis {a}, d'axe $\vec x$ et filetée à "
                rf"{'gauche' if mesh.left_hand else 'droite'}, touche la roue {b}, d'axe $\vec z$, "
                rf"du côté de ${'-' if mesh.reverse else '+'}\vec y$. À chaque tour, elle chasse "
                rf"les dents d'un pas d'hélice vers ${'+' if mesh.left_hand else '-'}\vec x$."
            )
    assert isinstance(mesh, Bevel)
    axes = (
        "Un axe est orienté du sommet vers sa roue, l'autre de sa roue vers le sommet"
        if mesh.reverse
        else "Chaque axe est orienté du sommet vers sa roue"
    )
    return (
        f"**Engrenage conique** entre {a} et {b}. Les cônes primitifs roulent sans glisser. "
        f"{axes} : le rapport est {'positif' if mesh.reverse else 'négatif'}."
    )
