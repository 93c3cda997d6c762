"""Judging a joint graph: which solids are joined, and what each joint leaves free."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from meca import french
from meca.checking.diagnosis.faults import GRAPH
from meca.checking.findings import CORRECT, Finding
from meca.checking.judging.joints import JointAnswer, as_named
from meca.checking.judging.method.picked import PickedAnswer, Remark
from meca.checking.judging.options import Criteria
from meca.checking.reading.parts import Parts
from meca.checking.reading.picks import Edge, GraphText
from meca.checking.reading.values import wrong_form
from meca.errors import MecaError
from meca.figures.graphs import joint_graph
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.mechanisms import Mechanism
from meca.mechanics.notation import latex, name_latex, stack

Pair = frozenset[Frame]
_FAULTS = {
    "no_contact": "on invente une liaison",
    "joint": "on oublie une liaison",
    "joint_kind": "on se trompe de liaison",
    "joint_axis": "on se trompe d’axe ou de normale",
    "joint_point": "on se trompe de centre",
}


class GraphAnswer(PickedAnswer):
    """The joints of a mechanism, in any order. Joints in parallel may be given as one."""

    faults, place = _FAULTS, GRAPH

    @cached_property
    def shape(self) -> GraphText:
        return GraphText(Parts(self.source.system))

    def reminder(self) -> str:
        return (
            "toutes les liaisons, chacune sous la forme « solide – solide : nom », avec son "
            "centre, son axe ou sa normale"
        )

    def working(self) -> list[Any]:
        return [lambda: joint_graph(self.value)]

    def shown(self) -> str:
        return french.typeset(" ; ".join(f"${latex(joint)}$" for joint in self.value.joints) + ".")

    def _judge(self, answer: Any) -> Finding:
        if isinstance(answer, Mechanism):
            answer = [Edge(joint.solids, as_named(joint)) for joint in answer.joints]
        if not isinstance(answer, list) or not all(isinstance(edge, Edge) for edge in answer):
            raise wrong_form(answer, "un graphe des liaisons")
        for edge in (edge for edge in answer if not edge.is_whole()):
            what = "son point et ses directions" if edge.joint else "la liaison"
            return Finding("incomplete", french.typeset(f"{_between(edge)} : précisez {what}."))
        echo = rf"\begin{{array}}{{l}} {stack([edge.typeset() for edge in answer])} \end{{array}}"
        given: dict[Pair, list[Edge]] = {}
        for edge in answer:
            given.setdefault(_pair(edge.ends), []).append(edge)
        remarks: list[Remark] = []
        notes = []
        for pair, edges in given.items():
            joints = [joint for joint in self.value.joints if _pair(joint.solids) == pair]
            if len(edges) == 1 < len(joints) and self._is_equivalent(edges[0], joints):
                notes.append(
                    f"{_between(edges[0])}, vous donnez la liaison équivalente : le schéma en "
                    f"montre {len(joints)}, en parallèle."
                )
            else:
                remarks += self._compared(edges, joints)
        if count := sum(_pair(joint.solids) not in given for joint in self.value.joints):
            amount = "une liaison" if count == 1 else f"{count} liaisons"
            text = f"Il manque {amount}. Suivez chaque solide sur le schéma : que touche-t-il ?"
            remarks.append(Remark("missing_joint", "joint", text))
        if remarks:
            return self._wrong(remarks, echo)
        return Finding("correct", french.typeset(" ".join([CORRECT.message, *notes])), echo)

    def _compared(self, edges: list[Edge], joints: list[Joint]) -> Iterator[Remark]:
        """The mistakes between two solids. A wrong joint is held against the one most like it."""
        lead, left, wrong = _between(edges[0]), list(joints), []
        for edge in edges:
            if match := next((j for j in left if self._finding(edge, j).kind == "correct"), None):
                left.remove(match)
            else:
                wrong.append(edge)
        for edge in wrong:
            if not left:
                text = "il y a une liaison de trop" if joints else "il n’y a pas de liaison directe"
                yield Remark("extra_joint", "no_contact", f"{lead}, {text}.")
                continue
            said: Any = edge.joint
            joint = max(left, key=lambda j: (j.point is said.point, j._type == said.kind))
            left.remove(joint)
            finding = self._finding(edge, joint)
            fault = "joint_point" if finding.kind == "point" else "joint_axis"
            fault = fault if joint._type == said.kind else "joint_kind"
            yield Remark(finding.kind, fault, f"{lead} : {french.after_colon(finding.message)}")
        if left:
            yield Remark("missing_joint", "joint", f"{lead}, il y a plus de liaisons que cela.")

    def _finding(self, edge: Edge, joint: Joint) -> Finding:
        findings = [JointAnswer(side, Criteria()).judge(edge.joint) for side in _sides(joint)]
        return next((finding for finding in findings if finding.kind == "correct"), findings[0])

    def _is_equivalent(self, edge: Edge, joints: list[Joint]) -> bool:
        with suppress(MecaError):  # together they may be no standard joint
            joint = Mechanism(joints).equivalent(*joints[0].solids)
            return self._finding(edge, joint).kind == "correct"
        return False


def _sides(joint: Joint) -> Iterator[Joint]:
    """A joint that closes a loop is as well placed from one of its solids as from the other."""
    own = {role: direction for role, (_, direction) in as_named(joint).lines.items()}
    other = [own | {next(iter(own)): joint._other_axis}] if joint._other_axis else []
    for point in filter(None, [joint.point, joint._other_point]):
        for directions in (own, *other):
            yield Joint(joint.kind, *joint.solids, point, pitch=joint._pitch, **directions)


def _pair(solids: Any) -> Pair:
    return frozenset(map(frame_of, solids))


def _between(edge: Edge) -> str:
    first, second = (name_latex(body.name) for body in edge.ends)
    return f"Entre ${first}$ et ${second}$"
