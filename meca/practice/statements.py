"""A system in French: all that a student needs, but the joints, which the diagram shows."""

from collections.abc import Iterator

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.checking.verdicts import escaped
from meca.figures.turns import angle_latex, plain_turn
from meca.mechanics import vectors
from meca.mechanics.frames import position
from meca.mechanics.inertia import Part, matrix_latex
from meca.mechanics.isolation import Load
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import basis_latex, latex
from meca.mechanics.solids import Solid
from meca.mechanics.system import System
from meca.practice.exercises import arrow, bullets, paragraphs
from meca.symbolic import sympy_links
from meca.symbolic.time import t


def statement(system: System) -> str:
    """The setting, then lists of the bases and points, the masses, the actions and the rest."""
    lists = {
        "Paramétrage": [*_bases(system), *_points(system), *_closures(system)],
        "Masses": [_mass(system, body) for body in system._moving()],
        "Actions": [_action(x) for x in system._loads if not (x.joint or x.is_weight)],
        "Hypothèses": list(_hypotheses(system)),
    }
    blocks = (f"**{title} :**\n\n{bullets(items)}" for title, items in lists.items() if items)
    return french.typeset(paragraphs(_setting(system), *blocks))


def named(body: Body) -> str:
    """A solid's name, as Markdown."""
    return escaped(body.name)


def _setting(system: System) -> str:
    ground = system._ground
    words = [f"Le repère ${latex(ground)}$ du bâti {named(ground)} est galiléen."]
    if system._gravity is None:
        words.append("On néglige la pesanteur.")
    else:
        words.append(f"La pesanteur vaut ${latex(system._gravity)}$.")
    if system._plane is not None:
        words.append(f"Le problème est plan, de normale ${latex(system._plane)}$.")
    but = ", sauf là où un frottement est précisé" * any(
        contact.friction is not None for contact in system._contacts.values()
    )
    words.append(f"Les liaisons sont celles du schéma ; elles sont parfaites{but}.")
    if moving := [q for q in system._placing[1] if q.has(t) and q != t]:
        listed = french.listing(f"${latex(variable)}$" for variable in moving)
        words.append(f"La position est décrite par {listed}.")
    return " ".join(words)


def _bases(system: System) -> Iterator[str]:
    for base in system._bases:
        if (parent := base._parent) is None:
            continue
        matrix = vectors.rotation(parent, base)
        if turn := plain_turn(base):
            first = (turn.axis + 1) % 3
            pair = f"({parent.latex_vecs[first]}, {base.latex_vecs[first]})"
            shared = f"{base.latex_vecs[turn.axis]} = {parent.latex_vecs[turn.axis]}"
            yield f"${pair} = {angle_latex(turn.angle)}$ et ${shared}$"
        elif matrix == sp.eye(3):
            yield f"les bases {named(base)} et {named(parent)} sont égales"
        else:
            rows = (f"${latex(unit)} = {latex(vectors.express(unit, parent))}$" for unit in base)
            yield french.listing(rows)


def _points(system: System) -> Iterator[str]:
    """Each point from the one that it was made from. A copy of a frame's origin is passed over."""
    origin = system._ground.origin
    points = [p for joint in system.joints for p in (joint.point, joint._other_point) if p]
    points += [point for some in system._points.values() for point in some]
    points += [part.point for solid in system._whole()._massive for part in solid.inertia._parts]
    origins, told = {base.origin for base in system._bases}, {origin}

    def placed(point: Point) -> Iterator[str]:
        if point not in told:
            told.add(point)
            start = _parent(point)
            while start in origins - {origin, *points} and not position(_parent(start), start):
                start = _parent(start)
            yield from placed(start)
            yield f"${arrow(start, point)} = {latex(position(start, point))}$"

    for point in points:
        yield from placed(point)


def _parent(point: Point) -> Point:
    return next(iter(sympy_links.offsets(point)))


def _closures(system: System) -> Iterator[str]:
    for joint in system.joints:
        centre, slides = latex(joint.point), joint._type.translations
        if other := joint._other_point:
            if slides or joint._pitch is not None:
                where = "le plan de normale" if len(slides) == 2 else "la droite de direction"
                direction = latex(joint._directions[-1])
                yield f"${centre}$ reste sur {where} ${direction}$ qui passe par ${latex(other)}$"
            else:
                yield f"les points ${centre}$ et ${latex(other)}$ restent confondus"
        if joint._other_axis is not None:
            yield f"${latex(joint._directions[0])} = {latex(joint._other_axis)}$"
        if joint._pitch is not None:
            yield f"en ${centre}$, le pas vaut ${latex(joint._pitch)}$, compté positif à droite"


def _mass(system: System, body: Body) -> str:
    solids = system.isolate(body)._massive
    if not solids:
        return f"{named(body)} a une masse négligeable"
    return " ; ".join(_solid(solid, system._plane) for solid in solids)


def _solid(solid: Solid, plane: Vector | None) -> str:
    first, *others = parts = solid.inertia._parts
    text = f"{named(solid)} {'réunit' if others else 'est'} {_part(first, plane)}"
    for part in parts[1:]:
        text += f", moins {_part(-part, plane)}" if part.hollow else f", plus {_part(part, plane)}"
    return text


def _part(part: Part, plane: Vector | None) -> str:
    mass, centre, point = latex(part.mass), latex(part.centre), latex(part.point)
    if part.frame is None:
        return f"une masse ponctuelle ${mass}$ en ${centre}$"
    body = f"un solide de masse ${mass}$, de centre d'inertie ${centre}$"
    body = "un solide de masse négligeable" if part.mass == 0 else body
    if plane is None:
        where = rf"_{{{point},\,{basis_latex(part.frame)}}}"
        return f"{body} et de matrice d'inertie ${matrix_latex(part.matrix, where)}$"
    moment = latex(vectors.dot(plane, part.apply(plane)))
    return f"{body} et de moment d'inertie ${moment}$ autour de $({point}, {latex(plane)})$"


def _action(load: Load) -> str:
    torsor, effects = load.torsor, []
    if torsor.resultant != 0:
        effects.append(f"la force ${latex(torsor.resultant)}$ en ${latex(torsor.point)}$")
    if torsor.moment != 0:
        effects.append(f"le couple ${latex(torsor.moment)}$")
    source = f", de la part de {named(load.by)}," if load.by else ""
    return f"« {escaped(load.name)} » : {named(load.on)} reçoit{source} {french.listing(effects)}"


def _hypotheses(system: System) -> Iterator[str]:
    """A law is told without the derivatives that follow from it."""
    for key, law in system._laws.items():
        if not any(lower.diff(t) == key for lower in system._laws):
            yield f"${latex(key)} = {latex(law)}$ à chaque instant"
    yield from (f"${latex(relation)}$" for relation in system._relations)
    for contact in system._contacts.values():
        text = f"le contact en ${latex(contact.joint.point)}$ est maintenu"
        if contact.friction is not None:
            text += f" et ne glisse pas (coefficient de frottement ${latex(contact.friction)}$)"
        yield text
