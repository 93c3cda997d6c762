"""The course's named quantities: Ω(2/0), V(G∈2/0), δ(O,1/0), P(poids→2/0), {D(1/0)}…"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sympy.physics.vector import Point

from meca import ask, french
from meca.checking.reading.operations import Operator, Senseless
from meca.checking.reading.text import ARROW, Text
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.isolation import Load
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import latex, name_latex, text_latex
from meca.mechanics.solids import Solid

_HEADS = {
    "Ω": "Ω Omega",
    "V": "V v",
    "Γ": "Γ Gamma γ gamma a",
    "σ": "σ sigma",
    "δ": "δ delta",
    "Ec": "Ec E_c EC",
    "Rc": f"Rc R_c R{ARROW}c R{ARROW}_c p",
    "Rd": f"Rd R_d R{ARROW}d R{ARROW}_d",
    "R": "R F",
    **{letter: letter for letter in "MPITCD"},
}
_HEAD_OF = {word: head for head, words in _HEADS.items() for word in words.split()}
_WORDS = "|".join(sorted(_HEAD_OF, key=len, reverse=True))
_INSIDE = r"(?:[^(){}=]|\{[^(){}=]*\})*"
# The point may be an index, as in M_O(0→1); the brackets too, as in V_{G∈2/0} and Ω_2/0.
PATTERN = re.compile(
    rf"(?P<brace>\{{ *)?(?P<head>{_WORDS}){ARROW}?(?:_?(?P<index>[A-Z]\w*'?))? ?"
    rf"(?:_?\((?P<round>{_INSIDE})\)|_\{{(?P<curly>{_INSIDE})\}}|_?(?P<bare>\d/R?\d)(?!\d))"
    r"(?(brace) *\}(?:_?\{?[A-Z]\w*\}?)?)"
)
_WEIGHT = ("poids", "pes", "pesanteur", "g", "p", "gravite", "terre")
_OUTSIDE = ("ext", "exterieur")


class Named(NamedTuple):
    """The quantities that a name may stand for, nearly always one, and how it is shown."""

    quantities: list[ask.Quantity]
    latex: str

    @property
    def values(self) -> list[Any]:
        """As the arithmetic of typed formulas takes them."""
        return [Operator.of(quantity.value) for quantity in self.quantities]


@dataclass(frozen=True)
class Cast:
    """The solids, sets of solids and points of a statement, by name, and its actions."""

    solids: Mapping[str, tuple[Body, ...]]
    points: Mapping[str, Point]
    actions: Sequence[Load] = ()
    isolated: Collection[Body] = ()  # the solids of which all the actions are known
    ground: Frame | None = None
    results: Mapping[str, ask.Quantity] = field(default_factory=dict)  # by their labels, in LaTeX

    def named(self, match: re.Match[str]) -> Named | None:
        """What a match of `PATTERN` names; None if it has not the form of a quantity."""
        inside = match["round"] or match["curly"] or match["bare"] or ""
        inside = re.sub("<->|<>", "↔", inside.replace(" ", "")).replace("->", "→")
        inside = re.sub(r"\{([^{}]*)\}", lambda group: group[1].replace(",", "+"), inside)
        inside = f"{match['index']},{inside}" if match["index"] else inside
        form = re.sub("[∈;]", ",", re.sub(r"[^,;∈/→↔]+", "x", inside))
        head = _HEAD_OF[match["head"]]
        make = _FORMS.get(f"{{{head}({form})}}" if match["brace"] else f"{head}({form})")
        return make(self, *re.split("[,;∈/→↔]", inside)) if make else None

    def result(self, word: str) -> Named | None:
        """A numerical result whose label has another form, such as I(G, x0)."""
        labels = {_bare(Text.of(label).plain): label for label in self.results}
        label = labels.get(_bare(word))
        return Named([self.results[label]], label) if label else None

    def energy_name(self) -> str:
        """What Ec alone stands for: the energy of Σ, or of the only solid."""
        single = {bodies[0]: name for name, bodies in self.solids.items() if len(bodies) == 1}
        owners = [name for body, name in single.items() if isinstance(body, Solid)]
        owners = ["Σ"] if "Σ" in self.solids else owners
        return f"Ec({owners[0]}/{self.ground.name})" if len(owners) == 1 and self.ground else "Ec"

    def point(self, word: str) -> Point:
        """A point of the statement."""
        found = {_plain(name): point for name, point in self.points.items()}.get(_plain(word))
        if found is None:
            raise Senseless(f"je ne connais pas de point {word} ici.{_among(self.points)}")
        return found

    def bodies(self, word: str) -> tuple[Body, ...]:
        """One solid or several: 2, S2, R0, Σ, 1+2."""
        if "+" in word:
            return tuple(dict.fromkeys(x for part in word.split("+") for x in self.bodies(part)))
        known = {_plain(name): bodies for name, bodies in self.solids.items()}
        plain = _plain(word).replace("Sigma", "Σ")
        for name in (plain, re.sub(r"^[SRB](?=.)", "", plain), f"S{plain}"):
            if name in known:
                return known[name]
        raise Senseless(f"je ne connais pas de solide {word} ici.{_among(self.solids)}")

    def frame(self, word: str) -> Frame:
        """That of one solid, or of several that move as one."""
        frames = set(map(frame_of, self.bodies(word)))
        if len(frames) > 1:
            raise Senseless(f"{word} réunit plusieurs solides. Nommez-en un seul.")
        return frames.pop()

    def massive(self, word: str) -> list[Solid]:
        """The solids whose inertia counts. In a system, a frame stands for all that it bears."""
        found = []
        for body in self.bodies(word):
            if isinstance(body, Solid):
                found.append(body)
            elif body in map(frame_of, self.isolated):
                found += self._borne([body])
            else:
                raise Senseless(f"je ne connais pas l’inertie de {word} à cette question.")
        if not found:
            raise Senseless(f"{word} n’a pas de masse dans ce modèle.")
        return list(dict.fromkeys(found))

    def _borne(self, frames: Collection[Frame]) -> list[Solid]:
        return [x for x in self.isolated if isinstance(x, Solid) and x.frame in frames]

    def loads(self, source: str, target: str) -> list[list[Load]]:
        """The actions of something on solids. 0 → 1 may or may not count a motor with the joint."""
        bodies, word = self.bodies(target), french.unaccented(source)
        if not self.actions:
            raise Senseless("je ne connais pas les actions mécaniques à cette question.")
        frames = set(map(frame_of, bodies))
        every = [*self.actions, *(x.reaction() for x in self.actions if x.by)]
        own = [x for x in every if not x.is_weight or x.on in bodies or frame_of(x.on) in bodies]
        own = [load for load in own if frame_of(load.on) in frames]
        outer = [load for load in own if load.by is None or frame_of(load.by) not in frames]
        by_name = [x for x in outer if _is_called(x, word, 3)]
        if word in _OUTSIDE and outer and frames <= set(map(frame_of, self.isolated)):
            if any(x not in bodies and x.frame not in bodies for x in self._borne(frames)):
                raise Senseless(f"{target} est encastré à un autre solide : isolez-les ensemble.")
            return [by_name, outer] if by_name else [outer]
        if by_name:
            return [by_name]
        if word in _WEIGHT and (weights := [load for load in outer if load.is_weight]):
            return [weights]
        try:
            sources = set(map(frame_of, self.bodies(source)))
            exerted = [load for load in outer if load.by and frame_of(load.by) in sources]
        except Senseless:
            exerted = [load for load in outer if _is_called(load, word, 1)]
        if not exerted:
            raise Senseless(f"je ne connais pas d’action de {source} sur {target}.")
        joints = [load for load in exerted if load.joint]
        return [joints, exerted] if joints and len(joints) < len(exerted) else [exerted]

    def keys(self) -> list[str]:
        """The pieces that the named quantities of this statement are typed with."""
        if self.ground is None:
            return []
        found, ground = ["Ω(", "V(", "Γ("], self.ground.name
        if any(isinstance(body, Solid) for bodies in self.solids.values() for body in bodies):
            found += ["I(", "σ(", "δ(", "Ec("]
        if self.actions:
            has_weight = any(load.is_weight for load in self.actions)
            found += ["R(", "M(", "P(", *["poids→"] * has_weight, "→"]
        sets = [name for name in self.solids if not name.isascii() and len(name) == 1]
        return [*found, "∈", *sets, f"/{ground})", "[d", f"/dt]{ground}"]


def _plain(name: str) -> str:
    return name.replace("_", "")


def _bare(label: str) -> str:
    return re.sub(f"[ _{ARROW}]", "", label)


def _among(names: Mapping[str, Any]) -> str:
    return f" Je connais {french.listing(sorted(map(_plain, names)))}." if names else ""


def _is_called(load: Load, word: str, least: int) -> bool:
    """By its name, or by at `least` some letters of its first word: "mot" for "moteur"."""
    words = french.unaccented(load.name).split()
    is_short = len(word) >= least and words[0].startswith(word)
    is_named = not (load.joint or load.is_weight)
    return is_named and (is_short or word in (words[0], "".join(words)))


def _shown(word: str) -> str:
    word = word.replace("Sigma", "Σ")
    if len(word) > 2 and word.isalpha():
        return text_latex(word)
    return "+".join(name_latex(part).replace("Σ", r"\Sigma ") for part in word.split("+"))


def _motion(solid: str, reference: str) -> str:
    return f"{_shown(solid)}/{_shown(reference)}"


def _spin(cast: Cast, solid: str, reference: str) -> Named:
    found = ask.angular_velocity(cast.frame(solid), cast.frame(reference))
    return Named([found], rf"\vec\Omega({_motion(solid, reference)})")


def _of_a_solid(make: Callable[..., ask.Quantity], sign: str) -> Callable[..., Named]:
    def named(cast: Cast, point: str, solid: str, reference: str) -> Named:
        found = make(cast.point(point), cast.frame(solid), cast.frame(reference))
        return Named(
            [found], rf"{sign}({latex(cast.point(point))} \in {_motion(solid, reference)})"
        )

    return named


def _of_a_point(order: int, sign: str) -> Callable[..., Named]:
    def named(cast: Cast, point: str, reference: str) -> Named:
        frame = cast.frame(reference)
        found = ask.position(frame.origin, cast.point(point))
        for _ in range(order):
            found = ask.derivative(found, frame)
        return Named([found], rf"{sign}({latex(cast.point(point))}/{_shown(reference)})")

    return named


def _moment(make: Callable[..., ask.Quantity], sign: str) -> Callable[..., Named]:
    def named(cast: Cast, point: str, solids: str, reference: str) -> Named:
        found = make(cast.massive(solids), cast.frame(reference), cast.point(point)).moment
        return Named([found], rf"{sign}({latex(cast.point(point))}, {_motion(solids, reference)})")

    return named


def _of_masses(make: Callable[..., ask.Quantity], form: str) -> Callable[..., Named]:
    def named(cast: Cast, solids: str, reference: str) -> Named:
        found = make(cast.massive(solids), cast.frame(reference))
        return Named([found], form % _motion(solids, reference))

    return named


def _twist(cast: Cast, solid: str, reference: str) -> Named:
    found = ask.kinematic_torsor(cast.frame(solid), cast.frame(reference))
    return Named([found], rf"\{{\mathcal V({_motion(solid, reference)})\}}")


def _inertia(cast: Cast, point: str, solids: str) -> Named:
    (first, *others), where = cast.massive(solids), cast.point(point)
    whole = sum((solid.inertia for solid in others), first.inertia)
    found = ask.inertia(whole, where, first.inertia._basis(where) or first.frame)
    return Named([found], f"I({latex(where)}, {_shown(solids)})")


def _torsors(cast: Cast, source: str, target: str) -> list[ask.Quantity]:
    groups = cast.loads(source, target)
    return [ask.formula(sum((x.torsor for x in rest), first.torsor)) for first, *rest in groups]


def _action(source: str, target: str) -> str:
    return rf"{_shown(source)} \to {_shown(target)}"


def _wrench(cast: Cast, source: str, target: str) -> Named:
    return Named(_torsors(cast, source, target), rf"\{{\mathcal T({_action(source, target)})\}}")


def _force(cast: Cast, source: str, target: str) -> Named:
    found = [torsor.resultant for torsor in _torsors(cast, source, target)]
    return Named(found, rf"\vec R({_action(source, target)})")


def _torque(cast: Cast, point: str, source: str, target: str) -> Named:
    where = cast.point(point)
    found = [torsor.at(where).moment for torsor in _torsors(cast, source, target)]
    return Named(found, rf"\vec M({latex(where)}, {_action(source, target)})")


def _couple(cast: Cast, source: str, target: str) -> Named:
    found = [x.moment for x in _torsors(cast, source, target) if not x.value.resultant.args]
    if not found:
        raise Senseless(f"l’action de {source} n’est pas un couple : écrivez M(A, … → …).")
    return Named(found, rf"\vec C({_action(source, target)})")


def _powers(cast: Cast, source: str, target: str, frame: Frame) -> list[ask.Quantity]:
    each = ([ask.power(x.torsor, x.on, frame) for x in xs] for xs in cast.loads(source, target))
    return [sum(others, first) for first, *others in each]


def _power(cast: Cast, source: str, target: str, reference: str = "") -> Named:
    reference = reference or (cast.ground.name if cast.ground else "0")
    frame = cast.frame(reference)
    shown = f"P({_action(source, target)}/{_shown(reference)})"
    return Named(_powers(cast, source, target, frame), shown)


def _mutual_power(cast: Cast, first: str, second: str) -> Named:
    found = _powers(cast, first, second, cast.frame(first))
    return Named(found[-1:], rf"P({_shown(first)} \leftrightarrow {_shown(second)})")


_FORMS: dict[str, Callable[..., Named]] = {
    "Ω(x/x)": _spin,
    "V(x,x/x)": _of_a_solid(ask.velocity, r"\vec V"),
    "Γ(x,x/x)": _of_a_solid(ask.acceleration, r"\vec\Gamma"),
    "V(x/x)": _of_a_point(1, r"\vec V"),
    "Γ(x/x)": _of_a_point(2, r"\vec\Gamma"),
    "σ(x,x/x)": _moment(ask.kinetic_torsor, r"\vec\sigma"),
    "δ(x,x/x)": _moment(ask.dynamic_torsor, r"\vec\delta"),
    "Rc(x/x)": _of_masses(lambda *x: ask.kinetic_torsor(*x).resultant, r"\vec R_c(%s)"),
    "Rd(x/x)": _of_masses(lambda *x: ask.dynamic_torsor(*x).resultant, r"\vec R_d(%s)"),
    "Ec(x/x)": _of_masses(ask.kinetic_energy, "E_c(%s)"),
    "T(x/x)": _of_masses(ask.kinetic_energy, "T(%s)"),
    "I(x,x)": _inertia,
    "R(x→x)": _force,
    "C(x→x)": _couple,
    "M(x,x→x)": _torque,
    "P(x→x/x)": _power,
    "P(x→x,x)": _power,
    "P(x→x)": _power,
    "P(x↔x)": _mutual_power,
    "{V(x/x)}": _twist,
    "{C(x/x)}": _of_masses(ask.kinetic_torsor, r"\{\mathcal C(%s)\}"),
    "{D(x/x)}": _of_masses(ask.dynamic_torsor, r"\{\mathcal D(%s)\}"),
    "{T(x→x)}": _wrench,
    "T(x→x)": _wrench,
}
