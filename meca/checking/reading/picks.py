"""Answers that a picker writes: short French phrases, with a semicolon between two of them.

{1 + 2} : moment en O selon z0 ; {2} : résultante selon x1
0 – 1 : pivot en O d’axe z0 ; 1 – 2 : glissière de direction x1
0 → 1 ; pesanteur → 1 ; moteur (0 → 1)
"""

import difflib
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from meca import french
from meca.checking.reading.entries import Shape, has_text, is_blank
from meca.checking.reading.joint_entries import _bare_axes
from meca.checking.reading.joint_names import NamedJoint, read_name
from meca.checking.reading.parts import Parts, any_of, label
from meca.checking.reading.text import LONGEST, Text
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.errors import MecaError, Unreadable
from meca.figures.graphs import best_layout, ring
from meca.mechanics.frames import frame_of
from meca.mechanics.joints import KINDS, Kind
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import name_latex, stack
from meca.mechanics.trials import ENERGY, MOMENT, RESULTANT, TWO_FORCES, Theorem


class Menu(NamedTuple):
    """A choice that completes a theorem or a joint: the `word` before it, and its `options`."""

    word: str
    title: str
    options: str
    role: str


_AT, _ALONG = Menu("en", "Point", "point", "point"), Menu("selon", "Direction", "direction", "axis")
_THEOREMS = {
    RESULTANT: ("théorème de la résultante", [_ALONG]),
    MOMENT: ("théorème du moment", [_AT, _ALONG]),
    ENERGY: ("théorème de l’énergie cinétique", []),
    TWO_FORCES: ("équilibre sous deux forces", []),
}
_DIRECTIONS = {
    "axe": Menu("d’axe", "Axe", "unit", "axis"),
    "direction": Menu("de direction", "Direction", "unit", "axis"),
    "normale": Menu("de normale", "Normale", "unit", "normal"),
    "rotation bloquée": Menu("de rotation bloquée", "Rotation bloquée", "unit", "axis"),
}
_STEP = re.compile(
    r"(?:\d+[.)] +)?(?:(?:on +)?isole[rz]? +|j['’]isole +)?(?P<solids>.*?)[ :,]*"
    r"(?:(?:th[ée]or[èe]me +(?:de +la +|du +|de +l['’])|[ée]quilibre +sous +)?"
    r"(?:(?P<force>r[ée]sultante|TR[DS])|(?P<moment>moments?|TM[DS])"
    r"|(?P<energy>[ée]nergie|TEC)|(?P<two>(?:deux|2) +(?:forces|glisseurs)))"
    r"(?: +(?:dynamique|statique|cin[ée]tique))?"
    r"(?:,? +(?:en(?! +projection)|au +point) +(?P<point>.+?))?"
    r"(?:,? +(?:selon|suivant|(?:en +projection +)?sur|autour +de) +(?P<direction>.+?))?)?\.?",
    re.I,
)
_GROUPS = {"force": RESULTANT, "moment": MOMENT, "energy": ENERGY, "two": TWO_FORCES}


def slots_of(kind: Kind) -> list[Menu]:
    """What must be said of a joint, after its name."""
    name = kind.names[0]
    slots = [_AT] * (name not in ("encastrement", "glissière", "appui plan"))
    slots += [_DIRECTIONS[kind.role]] if kind.role else []
    return slots + [_DIRECTIONS["normale"]] * (name == "cylindre-plan")


@dataclass(frozen=True)
class Picked(Shape):
    """A list of phrases, which are read one by one."""

    def read(self, entry: Any, names: Vocabulary) -> Reading:
        if is_blank(entry) or not has_text(entry):
            return Reading(... if is_blank(entry) else entry, "")
        text = entry if isinstance(entry, str) else " ; ".join(map(str, entry))
        if len(text) > LONGEST:
            raise Unreadable(f"Cette réponse dépasse {LONGEST} caractères. Raccourcissez-la.")
        phrases = (" ".join(phrase.split()) for phrase in re.split("[;\n]", text))
        items = [self._item(phrase) for phrase in phrases if phrase]
        return Reading(items, self._preview(items))

    def _item(self, phrase: str) -> Any:
        raise NotImplementedError

    def _preview(self, items: list[Any]) -> str:
        return ""


@dataclass(frozen=True)
class PlanText(Picked):
    """Theorems on sets of solids. `holds` says, in LaTeX, which unknowns are in one."""

    parts: Parts
    holds: Callable[[Theorem], str]

    def layout(self) -> dict[str, Any]:
        parts = self.parts
        kinds = [_kind(name, *rest) for name, rest in _THEOREMS.items()]
        layout = {"shape": "plan", "kinds": kinds, "options": parts.options()}
        return layout | {"solids": _placed(self._places()), "links": self._links()}

    def _places(self) -> dict[str, complex]:
        """Those of the drawn graph, unless some solid is not on it."""
        parts = self.parts
        with suppress(MecaError):
            mechanism = parts.system.mechanism
            drawn = best_layout(mechanism.graph).places
            places = {parts.name(frame): drawn[name] for frame, name in mechanism._names.items()}
            if places.keys() == parts.solids.keys():
                return {name: places[name] for name in parts.solids}
        return ring(list(parts.solids))

    def _links(self) -> list[dict[str, Any]]:
        parts, links = self.parts, []
        stated = iter(parts.system.joints)  # a rough contact acts as another kind of joint
        for load in parts.system._loads:
            text = "pesanteur" if load.is_weight else load.name
            if load.joint:
                joint = next(stated)
                centre = [parts.spelt(joint.point)] * (_AT in slots_of(joint._type))
                units = [parts.spellings(unit)[0] for unit in joint._directions]
                text = f"{joint.kind} ({', '.join(centre + units)})".removesuffix(" ()")
            ends = [parts.name(body) for body in (load.by, load.on) if body]
            links.append({"ends": ends, "text": text, "action": not load.joint})
        return links

    def _item(self, phrase: str) -> Theorem:
        braced = re.match(r"\{[^{}]*\}", phrase)  # a solid's name may hold a theorem's
        said: Any = _STEP.fullmatch(phrase[braced.end() :] if braced else phrase)
        solids = self.parts.read_solids(braced[0] if braced else said["solids"])
        if braced and said["solids"]:
            raise Unreadable(
                f"« {said['solids'].strip(' :')[:30]} » n’est pas un théorème. Écrivez "
                "« résultante selon … », « moment en … selon … », « énergie » ou « deux forces »."
            )
        if self.parts.system._ground in map(frame_of, solids):
            raise Unreadable("On n’isole jamais le bâti : on ne connaît pas tout ce qu’il subit.")
        theorem = next((name for group, name in _GROUPS.items() if said[group]), "")
        slots = _THEOREMS[theorem][1] if theorem else []
        point = direction = None
        if said["point"] and _AT in slots:
            point = self.parts.read_point(said["point"])
        if said["direction"] and _ALONG in slots:
            direction = self.parts.read_direction(said["direction"])
        return Theorem(tuple(solids), theorem, point, direction)

    def _preview(self, items: list[Theorem]) -> str:
        rows = [rf"{k}. & {self.holds(x)}" for k, x in enumerate(items, 1) if not lacking(x)]
        table = rf"\begin{{array}}{{ll}} {stack(rows)} \end{{array}}"
        title = r"\text{Inconnues par équation :}"
        return rf"\begin{{array}}{{l}} {stack([title, table])} \end{{array}}" if rows else ""


def lacking(step: Theorem) -> list[str]:
    """What remains to be chosen in a step."""
    slots = _THEOREMS[step.theorem][1] if step.theorem else []
    missing = {
        "les solides à isoler": not step.solids,
        "le théorème": not step.theorem,
        "le point": _AT in slots and step.point is None,
        "la direction": _ALONG in slots and step.direction is None,
    }
    return [words for words, is_missing in missing.items() if is_missing]


class Edge(NamedTuple):
    """Two solids, and the joint that is said to be between them, if one is."""

    ends: tuple[Body, ...]
    joint: NamedJoint | None

    def typeset(self) -> str:
        """Its LaTeX."""
        pair = r"\text{ – }".join(name_latex(body.name) for body in self.ends)
        joint = self.joint.typeset() if self.joint else r"\ldots"
        return rf"{pair} \text{{ : }} {joint}"

    def is_whole(self) -> bool:
        """Whether the joint has its point and its directions."""
        if self.joint is None:
            return False
        given = {*self.joint.lines, *["point"] * (self.joint.point is not None)}
        return all(slot.role in given for slot in slots_of(self.joint.kind))


@dataclass(frozen=True)
class GraphText(Picked):
    """Joints between pairs of solids."""

    parts: Parts

    def layout(self) -> dict[str, Any]:
        kinds = [
            _kind(kind.names[0], " ou ".join(kind.names[:2]), slots_of(kind)) for kind in KINDS
        ]
        layout = {"shape": "graph", "kinds": kinds, "options": self.parts.options()}
        return layout | {"solids": _placed(ring(list(self.parts.solids)))}

    def _item(self, phrase: str) -> Edge:
        pair, _, words = phrase.partition(":")
        ends = self.parts.read_solids(pair)
        if len(ends) != 2:
            raise Unreadable(
                "Une liaison relie deux solides. Écrivez-les, puis deux points, puis son nom."
            )
        return Edge(tuple(ends), self._joint(words.strip()) if words.strip() else None)

    def _joint(self, words: str) -> NamedJoint:
        """As the picker writes it, whatever its names hold; or else as it is named on paper."""
        parts = self.parts
        for kind in KINDS:
            pattern = re.escape(kind.names[0])
            for slot in slots_of(kind):
                names = parts.points if slot is _AT else parts.units
                pattern += f"(?: {slot.word} (?P<{slot.role}>{any_of(names)}))?"
            if said := re.fullmatch(pattern, words):
                picked = {role: name for role, name in said.groupdict().items() if name}
                centre = parts.points.get(picked.pop("point", ""))
                lines = {role: (None, parts.units[name]) for role, name in picked.items()}
                return NamedJoint(kind, centre, dict(lines))
        vocabulary = parts.vocabulary.extended(_bare_axes(parts.system._ground))
        joint: NamedJoint = read_name(Text.of(words), vocabulary).value
        return joint


@dataclass(frozen=True)
class ActionList(Picked):
    """Some of the actions of `groups`. `aliases` are other ways to write them."""

    groups: dict[str, list[str]]
    aliases: dict[str, str]

    def layout(self) -> dict[str, Any]:
        return {"shape": "actions", "groups": list(self.groups.items())}

    def _item(self, phrase: str) -> str:
        offered = {name: name for names in self.groups.values() for name in names}
        if phrase in offered:
            return phrase
        known = {_bare(spelling): name for spelling, name in (self.aliases | offered).items()}
        if _bare(phrase) in known:
            return known[_bare(phrase)]
        near = difflib.get_close_matches(phrase, offered, n=1, cutoff=0.7)
        advice = f"Vouliez-vous dire « {near[0]} » ?" if near else "Écrivez « qui → sur qui »."
        raise Unreadable(f"« {phrase[:40]} » n’est pas une action de ce système. {advice}")


def _bare(action: str) -> str:
    """Without what two writings of an action may differ by.

    >>> _bare("Poids de S1") == _bare("pesanteur -> 1"), _bare("0 sur 1")
    (True, '0→1')
    """
    text = re.sub(r"^(?:le )?poids d[eu] (?:solide )?", "pesanteur→", french.unaccented(action))
    text = re.sub(r"-+>|\bsur\b", "→", label(text)).replace("poids", "pesanteur")
    return re.sub(r"^(?:l['’])?action d[eu] |\bs(?=\d)|[\s().]", "", text)


def _kind(name: str, title: str, slots: Sequence[Menu]) -> dict[str, Any]:
    return {"name": name, "title": title, "slots": [slot._asdict() for slot in slots]}


def _placed(places: dict[str, complex]) -> list[dict[str, Any]]:
    """Each solid with its place from the top left corner, in the pixels of a drawn graph."""
    spots = np.array(list(places.values()))
    left, top = spots.real.min(), spots.imag.max()
    return [
        {"name": name, "x": round(spot.real - left), "y": round(top - spot.imag)}
        for name, spot in places.items()
    ]
