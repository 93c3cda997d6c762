"""The keys offered under a field: what is hard to type, among the question's own names."""

from typing import Any

import sympy as sp
from sympy.physics.vector import Point

from meca.checking.lines.world import World
from meca.checking.reading.text import ARROW, DOT, DOTS
from meca.checking.reading.vocabulary import Vocabulary, contents, usual_spelling
from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.mechanics.joints import KINDS
from meca.symbolic import sympy_links
from meca.symbolic.time import t

_SIGNS = [("²", "carré"), ("/", "divisé par"), ("()", "parenthèses"), ("√()", "racine carrée")]
_ORDER = [("≤", "inférieur ou égal"), ("≥", "supérieur ou égal"), ("<", "inférieur")]
_ORDER += [(">", "supérieur"), ("||", "valeur absolue")]
_PIECES = {
    "Ω(": "vecteur rotation : Ω(1/0)",
    "V(": "vitesse : V(A∈1/0)",
    "Γ(": "accélération : Γ(A∈1/0)",
    "I(": "matrice d’inertie : I(A,1)",
    "σ(": "moment cinétique : σ(A,1/0)",
    "δ(": "moment dynamique : δ(A,1/0)",
    "Ec": "énergie cinétique : Ec(1/0)",
    "R(": "résultante : R(0→1)",
    "M(": "moment : M(A,0→1)",
    "P(": "puissance : P(0→1/0)",
    "[d": "dérivée : [dx1/dt]0",
}
_ELEMENTS = ["d’axe", "de centre", "de direction", "de normale"]
_LETTERS = {"kinematic": "ω_x ω_y ω_z V_x V_y V_z", "action": "X Y Z L M N"}
_MOST_IN_A_PAD = 20
_MOST_FRAMES = 4
_MOST_NAMES = 12  # unless the answer needs more; Greek letters are all kept


def keys(
    names: Vocabulary, layouts: list[dict[str, Any]], most: int = _MOST_NAMES
) -> list[list[dict[str, str]]]:
    """Groups of keys, each with the `text` that it types and, for a sign, its `title`."""
    torsors = sorted({layout["letters"] for layout in layouts if "letters" in layout})
    natures = {layout.get("nature", layout["shape"]) for layout in layouts}
    groups = [_keys((key, "") for key in f"0 {_LETTERS[t]} π".split()) for t in torsors]
    if "joint" in natures:
        for words in ([kind.names[0] for kind in KINDS], _ELEMENTS):
            groups.append(_keys((f"{word} ", "") for word in words))
    if "condition" in natures:
        groups.append(_keys(_ORDER))
    frames, others = _frames(names), natures - {"choices", "prose", "joint", "columns"}
    if others == {"number"}:
        units = dict.fromkeys(layout["unit"] for layout in layouts if layout.get("unit"))
        signs = [("×10^", "puissance de dix"), ("π", "pi"), *_SIGNS]
        groups += [_keys((unit, "unité") for unit in units), _keys(signs)]
    elif others:
        groups += _of_formulas(names, frames, "lines" in natures, most)
    if natures & {"vector", "torsor", "joint"}:
        axes = dict.fromkeys(f"{a}{ARROW}{frame.name}" for frame in frames for a in frame._letters)
        sign = ("∧", "produit vectoriel") if others else ("()", "parenthèses")
        groups.append(_keys([*((axis, "") for axis in axes), sign]))
    return groups


def working_keys(world: World) -> list[list[dict[str, str]]]:
    """Those of a scratch pad, which has the named quantities too."""
    names, pieces = world.vocabulary, world.cast.keys()
    groups = keys(
        names, [{"shape": "lines"}, *[{"shape": "vector"}] * bool(pieces)], _MOST_IN_A_PAD
    )
    signs = _keys([*[("·", "produit scalaire")] * bool(pieces), *_ORDER[:2]])
    return [
        *groups[:-1],
        groups[-1] + signs,
        _keys((key, _PIECES.get(key[:2], "")) for key in pieces),
    ]


def _of_formulas(
    names: Vocabulary, frames: list[Any], equal: bool, most: int
) -> list[list[dict[str, str]]]:
    angles = contents([sympy_links.orientations(frame).get(frame._parent) for frame in frames[1:]])
    scalars = [item for item in (*names.own, *angles, *names.stated) if isinstance(item, sp.Expr)]
    spelt = list(dict.fromkeys(map(usual_spelling, (*names.defined, *(s.name for s in scalars)))))
    most = max(most, len(names.defined) + len(names.needed & set(scalars)))
    spelt = [name for rank, name in enumerate(spelt) if rank < most or not name.isascii()]
    dots = [(DOT, "dérivée"), (DOTS, "dérivée seconde")] * any(s.has(t) for s in scalars)
    return [
        _keys((name, "") for name in sorted(spelt, key=lambda name: (name.lower(), name))),
        _keys([*dots, *_SIGNS, ("cos ", ""), ("sin ", ""), *[("=", "")] * equal]),
    ]


def _frames(names: Vocabulary) -> list[Any]:
    """The question's bases, those under them, then those that place its points; oldest first."""
    points = [item for item in names.own if isinstance(item, Point)]
    placing = contents([list(sympy_links.offsets(point).values()) for point in points])
    own, others = ([f for f in items if isinstance(f, Frame)] for items in (names.own, placing))
    frames = [*own, *(f for frame in own + others for f in vectors.lineage(frame))]
    chosen = list({(f.name, f._letters): f for f in frames}.values())[:_MOST_FRAMES]
    return sorted(chosen, key=lambda frame: (len(vectors.lineage(frame)), frame.name))


def _keys(pairs: Any) -> list[dict[str, str]]:
    return [{"text": text, "title": title} for text, title in pairs]
