"""Judging a list of external actions, among all those that might be thought to act."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import permutations
from typing import Any, NamedTuple

from meca import french
from meca.checking.diagnosis.faults import CHOOSING
from meca.checking.findings import CORRECT, Finding
from meca.checking.judging.method.picked import PickedAnswer, Remark
from meca.checking.reading.parts import label
from meca.checking.reading.picks import ActionList
from meca.checking.reading.values import wrong_form
from meca.checking.verdicts import escaped
from meca.mechanics.frames import frame_of
from meca.mechanics.isolation import Isolation, Load
from meca.mechanics.notation import name_latex, text_latex

_JOINTS, _WEIGHTS, _OTHERS = "Liaisons", "Pesanteur", "Autres actions"
_INERTIA = "forces d’inertie"
_MOST_INVENTED = 2  # joints that the system does not have
# Each fault, as a teacher reads it, then as the student does.
_EXTRA = {
    "internal": (
        "on compte une action intérieure",
        "entre deux solides isolés, une action est intérieure, et n’entre pas dans le bilan.",
    ),
    "exerted": (
        "on prend l’action exercée pour l’action subie",
        "le bilan compte ce que les solides isolés subissent, et non ce qu’ils exercent.",
    ),
    "not_isolated": (
        "on compte une action sur un solide qui n’est pas isolé",
        "une action sur un solide qui n’est pas isolé n’entre pas dans le bilan. Son effet passe "
        "par les liaisons.",
    ),
    "no_contact": (
        "on invente une liaison",
        "aucune liaison ne relie directement ces deux solides.",
    ),
    "massless": ("on compte un poids négligé", "la masse de ce solide est négligée."),
    "centrifugal": (
        "on ajoute des forces d’inertie dans un repère galiléen",
        "il n’y en a pas dans un repère galiléen. L’inertie est dans le torseur dynamique.",
    ),
}
# For each group: the fault of leaving one out, its words, and what the student is told.
_MISSING = {
    _JOINTS: (
        "joint",
        "on oublie une liaison",
        "de liaison. Quels traits la frontière coupe-t-elle ?",
    ),
    _WEIGHTS: ("weight", "on oublie un poids", "à distance. Quels solides isolés ont une masse ?"),
    _OTHERS: (
        "action",
        "on oublie un actionneur ou une charge",
        "de l’énoncé. Qu’est-ce qui entraîne, retient ou charge ces solides ?",
    ),
}


class Offer(NamedTuple):
    """An action of the list, with the `fault` of picking it unless it is right."""

    name: str
    group: str
    fault: str = ""


class ActionsAnswer(PickedAnswer):
    """All that acts on an isolation from outside, and nothing else."""

    faults = {fault: words[0] for fault, words in _EXTRA.items()}
    faults |= {fault: clause for fault, clause, _ in _MISSING.values()}
    place = CHOOSING

    @cached_property
    def _offers(self) -> dict[str, Offer]:
        """In an order that does not tell which are right."""
        isolation = self.source.isolation
        offers = {offer.name: offer for offer in (*_invented(isolation), *_real(isolation))}
        return dict(sorted(offers.items()))

    @cached_property
    def shape(self) -> ActionList:
        groups: dict[str, list[str]] = {_JOINTS: [], _WEIGHTS: [], _OTHERS: []}
        for offer in self._offers.values():
            groups[offer.group].append(offer.name)
        isolation, aliases = self.source.isolation, {}
        for load in (*isolation._loads, *isolation._outer):  # "moteur" is the one that is received
            if not load.joint:
                aliases[load.name] = aliases[f"{load.name} → {load.on.name}"] = _name(load)
        return ActionList({title: names for title, names in groups.items() if names}, aliases)

    def reminder(self) -> str:
        return "la liste des actions extérieures, chacune sous la forme « qui → sur qui »"

    def working(self) -> list[Any]:
        isolation = self.source.isolation
        names = " + ".join(name_latex(body.name) for body in isolation.solids)
        text = rf"On isole $\lbrace {names} \rbrace$, et on relève ce qui traverse la frontière."
        if inner := [escaped(_name(load)) for load in isolation._inner]:
            text += f" Ce qui est intérieur ne compte pas : {' ; '.join(inner)}."
        return [text]

    def shown(self) -> str:
        names = (escaped(_name(load)) for load in self.source.isolation._outer)
        return french.typeset(f"{' ; '.join(names)}.")

    def read(self, answer: Any, names: Any) -> Any:
        return super().read(list(answer) if isinstance(answer, Mapping) else answer, names)

    def _judge(self, answer: Any) -> Finding:
        if isinstance(answer, Mapping):
            answer = [self.shape._item(str(name)) for name in answer]
        if not isinstance(answer, list) or not all(str(name) in self._offers for name in answer):
            raise wrong_form(answer, "une liste d’actions")
        chosen = [offer for name, offer in self._offers.items() if name in answer]
        echo = text_latex(" ; ".join(offer.name for offer in chosen))
        remarks = []
        for fault, (_, reason) in _EXTRA.items():
            if names := [f"« {escaped(offer.name)} »" for offer in chosen if offer.fault == fault]:
                remarks.append(Remark("extra_action", fault, f"{french.listing(names)} : {reason}"))
        turned = {_name(x) for x in self.source.isolation._outer if x.by and _turned(x) in answer}
        for group, (fault, _, advice) in _MISSING.items():
            right = {x.name for x in self._offers.values() if x.group == group and not x.fault}
            if count := len(right - {*answer} - turned):
                amount = "une action" if count == 1 else f"{count} actions"
                remarks.append(Remark("missing_action", fault, f"Il manque {amount} {advice}"))
        return self._wrong(remarks, echo) if remarks else CORRECT._replace(echo=echo)


def _name(load: Load) -> str:
    if load.joint or load.is_weight:
        return label(load.name)
    if load.by is None:
        return label(f"{load.name} → {load.on.name}" if "→" not in load.name else load.name)
    return label(f"{load.name} ({load.by.name} → {load.on.name})")


def _turned(load: Load) -> str:
    return _name(load.reaction())


def _real(isolation: Isolation) -> Iterator[Offer]:
    """Each action of the system, and its opposite."""
    inside = set(map(frame_of, isolation.solids))
    for stated in isolation._loads:
        group = _JOINTS if stated.joint else _WEIGHTS if stated.is_weight else _OTHERS
        for load in [stated, stated.reaction()] if stated.by else [stated]:
            exerts = load.by is not None and frame_of(load.by) in inside
            if frame_of(load.on) in inside:
                yield Offer(_name(load), group, "internal" if exerts else "")
            else:
                yield Offer(_name(load), group, "exerted" if exerts else "not_isolated")


def _invented(isolation: Isolation) -> Iterator[Offer]:
    """Contacts that are not there, weights that are neglected, and inertial forces."""
    loads, inside = isolation._loads, set(map(frame_of, isolation.solids))
    joints = [load.joint for load in loads if load.joint]
    bodies = {frame_of(body): body.name for joint in joints for body in joint.solids}
    pairs = [set(map(frame_of, joint.solids)) for joint in joints]
    apart = [
        (by, on)
        for by, on in permutations(bodies, 2)
        if {by, on} not in pairs and on in inside and by not in inside
    ]
    for pair in apart[:_MOST_INVENTED]:
        for by, on in (pair, pair[::-1]):
            yield Offer(label(f"{bodies[by]} → {bodies[on]}"), _JOINTS, "no_contact")
    heavy = {frame_of(load.on) for load in loads if load.is_weight}
    for frame, name in bodies.items() if heavy else ():
        if frame not in heavy and frame is not isolation._ground:
            fault = "massless" if frame in inside else "not_isolated"
            yield Offer(label(f"pesanteur → {name}"), _WEIGHTS, fault)
    if isolation._massive:
        yield Offer(_INERTIA, _OTHERS, "centrifugal")
