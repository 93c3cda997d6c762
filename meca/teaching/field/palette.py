"""The keys offered under a field: what is hard to type, among the question's own names."""

from typing import Any

import sympy as sp
from sympy.physics.vector import Point

from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.mechanics.joints import KINDS
from meca.symbolic import sympy_links
from meca.symbolic.time import t
from meca.teaching.reading.text import ARROW, DOT, DOTS
from meca.teaching.reading.vocabulary import Vocabulary, contents, usual_spelling

_SIGNS = [("²", "carré"), ("/", "divisé par"), ("()", "parenthèses"), ("√()", "racine carrée")]
_ORDER = [("≤", "inférieur ou égal"), ("≥", "supérieur ou égal"), ("<", "inférieur")]
_ORDER += [(">", "supérieur"), ("||", "valeur absolue")]
_ELEMENTS = ["d’axe", "de centre", "de direction", "de normale"]
_LETTERS = {"kinematic": "ω_x ω_y ω_z V_x V_y V_z", "action": "X Y Z L M N"}
_MOST_FRAMES = 4
_MOST_NAMES = 12  # unless the answer needs more; Greek letters are all kept


def keys(names: Vocabulary, layouts: list[dict[str, Any]]) -> list[list[dict[str, str]]]:
    """Groups of keys, each with the `text` that it types and, for a sign, its `title`."""
    natures = {layout.get("nature", layout["shape"]) for layout in layouts}
    if natures <= {"choices", "prose"}:
        return []
    if natures == {"number"}:
        units = dict.fromkeys(layout["unit"] for layout in layouts if layout["unit"])
        signs = [("×10^", "puissance de dix"), ("π", "pi"), *_SIGNS]
        return [_keys((unit, "unité") for unit in units), _keys(signs)]
    frames = _frames(names)
    axes = dict.fromkeys(f"{a}{ARROW}{frame.name}" for frame in frames for a in frame._letters)
    if natures == {"joint"}:
        words = [kind.names[0] for kind in KINDS], _ELEMENTS
        return [
            *(_keys((f"{word} ", "") for word in group) for group in words),
            _keys([("()", "parenthèses"), *((axis, "") for axis in axes)]),
        ]
    if asked := {layout["letters"] for layout in layouts if "letters" in layout}:
        letters = [letter for torsor in sorted(asked) for letter in _LETTERS[torsor].split()]
        return [_keys((key, "") for key in ("0", *letters, "π", *[*axes] * ("torsor" in natures)))]
    angles = contents([list(sympy_links.orientations(frame).values()) for frame in frames[1:]])
    scalars = [item for item in (*names.own, *angles, *names.stated) if isinstance(item, sp.Expr)]
    spelt = list(dict.fromkeys(map(usual_spelling, (*names.defined, *(s.name for s in scalars)))))
    most = max(_MOST_NAMES, len(names.defined) + len(names.needed & set(scalars)))
    spelt = [name for rank, name in enumerate(spelt) if rank < most or not name.isascii()]
    dots = [(DOT, "dérivée"), (DOTS, "dérivée seconde")] * any(s.has(t) for s in scalars)
    groups = [
        _keys((name, "") for name in sorted(spelt, key=lambda name: (name.lower(), name))),
        _keys([*dots, *_SIGNS, ("cos ", ""), ("sin ", ""), *[("=", "")] * ("lines" in natures)]),
    ]
    if "condition" in natures:
        groups.insert(0, _keys(_ORDER))
    if natures & {"vector", "torsor"}:
        groups.append(_keys([*((axis, "") for axis in axes), ("∧", "produit vectoriel")]))
    return groups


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
