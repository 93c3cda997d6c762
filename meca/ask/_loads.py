"""What can go wrong with one action on an isolation: its force, its components, its lever."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.ask._forms import Pair, Term, Words, form_of, legs, products, size_words
from meca.mechanics import vectors
from meca.mechanics.frames import frame_of, position
from meca.mechanics.isolation import Isolation, Load
from meca.mechanics.notation import latex, name_latex, text_latex

WEIGHTS = {"what": "le poids", "of": "du poids"}
_FORCES = {"what": "les forces", "of": "des forces"}
_NULL = Vector(0)


def load_words(load: Load) -> dict[str, str]:
    """How a fault names an action: alone (`what`), and after a noun (`of`)."""
    if load.is_weight:
        solid = f"du solide ${name_latex(load.on.name)}$"
        return {"what": f"le poids {solid}", "of": f"du poids {solid}"}
    if load.joint:
        what = f"l’action de la liaison en ${latex(load.joint.point)}$"
    else:
        torsor = load.torsor
        sizes = [c for half in form_of(torsor) for c, _ in vectors.terms(half)]
        what = f"l’action en ${latex(torsor.point)}$" if torsor.resultant.args else "le couple"
        if len(sizes) == 1:
            what += f" ({size_words(sizes[0])})"
        elif load.name != getattr(torsor.point, "name", ""):
            what += f" (${text_latex(load.name)}$)"
    of = f"du {what[3:]}" if what.startswith("le ") else f"de {what}"
    return {"what": what, "of": of}


def load_terms(
    load: Load, isolation: Isolation, point: Point, axes: Sequence[Vector]
) -> Iterator[Term]:
    """Each is a torsor at `point`. A force may be left out of one equation, along one of `axes`."""
    torsor, words = load.torsor, load_words(load)
    groups: list[Words] = [WEIGHTS] if load.is_weight else []
    whole = Pair(torsor.resultant, torsor.moment).moved(torsor.point, point)
    yield Term("weight" if load.is_weight else "action", whole, words, groups)
    if torsor.point is None or not torsor.resultant.args:
        return
    yield _moment("moment", position(point, torsor.point), load, words, _FORCES, *groups)
    for axis in axes:
        component = vectors.dot(torsor.resultant, axis) * axis
        yield Term("in_the_resultant", Pair(component, _NULL), words)
    yield from _components(load, isolation, point)
    yield from _levers(load, point)
    yield from _other_points(load, isolation, point)


def _moment(role: str, lever: Vector, load: Load, words: Words, *groups: Words) -> Term:
    return Term(role, Pair(_NULL, vectors.wedge(lever, load.torsor.resultant)), words, groups)


def _components(load: Load, isolation: Isolation, point: Point) -> Iterator[Term]:
    torsor, words = load.torsor, load_words(load)
    forces = vectors.terms(torsor.resultant)
    for frame in vectors.lineage(frame_of(load.on)) if not load.is_weight else ():
        moved = vectors.assemble((size, (frame, unit[1])) for size, unit in forces)
        change = Pair(moved - torsor.resultant, _NULL).moved(torsor.point, point)
        yield Term("other_basis", change, {**words, "frame": name_latex(frame.name)})
    if len(forces) == 1:
        return
    for size, unit in forces:
        name = f"la composante {size_words(size)}"
        said, parallel = {"what": name, "of": f"de {name}"}, [_parallel(isolation, unit)]
        whole = Pair(vectors.assemble([(size, unit)]), _NULL).moved(torsor.point, point)
        yield Term("component", whole, said, parallel)
        yield Term("moment", Pair(_NULL, whole.moment), said, parallel)
    for term in products(position(point, torsor.point), torsor.resultant):
        yield Term(term.role, Pair(_NULL, term.value), {**words, **term.words})


def _parallel(isolation: Isolation, unit: vectors.Unit) -> Words:
    """The words for all the components along a unit vector, of the forces that have several."""
    forces = (vectors.terms(load.torsor.resultant) for load in isolation._outer)
    sizes = [size for terms in forces if terms[1:] for size, own in terms if own == unit]
    names = french.listing(map(size_words, sizes))
    return {"what": f"les composantes {names}", "of": f"des composantes {names}"}


def _levers(load: Load, point: Point) -> Iterator[Term]:
    lever, words = position(point, load.torsor.point), load_words(load)
    if lever.args:
        bare = vectors.assemble((c.as_coeff_Mul()[0], u) for c, u in vectors.terms(lever))
        yield _moment("no_lever", bare - lever, load, words, _FORCES)
    path = list(legs(lever))
    for leg in path if len(path) > 1 else ():
        yield _moment("lever_leg", leg.value, load, {**words, **leg.words})


def _other_points(load: Load, isolation: Isolation, point: Point) -> Iterator[Term]:
    """The force is put at another point, or its lever is counted from one."""
    own, words = load.torsor.point, load_words(load)
    supports = [x.joint.point for x in isolation._outer if x.joint]
    forces = [x for x in isolation._outer if x.torsor.resultant.args]
    if len(supports) < 2:  # they are given as forces
        supports = [x.torsor.point for x in forces if not x.is_weight]
    if len(supports) == 2 and not load.joint and own not in supports:
        span = position(*supports)
        middle = position(own, supports[0]) + span / 2
        yield _moment("shared", middle, load, {})
        for _, unit in vectors.terms(span):
            axis = vectors.assemble([(sp.S.One, unit)])
            yield _moment("mirrored", 2 * vectors.dot(middle, axis) * axis, load, words)
    loaded = [x.torsor.point for x in forces]
    for other in dict.fromkeys([isolation._ground.origin, *loaded]):
        if other in (None, own):
            continue
        said = {**words, "other": latex(other)}
        if other in loaded and load.is_weight:
            yield _moment("elsewhere", position(own, other), load, said)
        # A distance that is read on the figure keeps the sense of the moment.
        for way in (1, -1) if other is not point else ():
            change = way * position(other, own) - position(point, own)
            place = {"point": latex(point), "way": str(way)}
            yield _moment("other_lever", change, load, said | place)
