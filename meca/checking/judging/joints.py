"""Judging a joint by the motions that it leaves free, however it is named or lettered."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import french
from meca.checking.diagnosis.points_and_bases import Space, placements
from meca.checking.findings import CORRECT, Finding
from meca.checking.judging.answers import Answer
from meca.checking.reading.entries import Shape
from meca.checking.reading.joint_entries import JointLine, OwnLetters
from meca.checking.reading.joint_names import NamedJoint
from meca.checking.reading.values import wrong_form
from meca.errors import MecaError, Unreadable
from meca.mechanics import vectors
from meca.mechanics.frames import frame_of, position
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.torsors import Torsor
from meca.symbolic.rows import column_space, null_space
from meca.symbolic.sample_points import Key, key_of, named
from meca.symbolic.time import quantities

TORSORS = {"kinematic": "cinématique", "action": "des actions transmissibles"}
_USUAL_LETTERS = {"kinematic": r"omega|Omega|[pqruvwV]", "action": r"[XYZLMNFRCT]"}
_POSITIONS = 6  # of the mechanism, at which two joints are compared
_NO_POINT = ("encastrement", "glissière", "appui plan")
_CONFUSED = {
    "kinematic": "C’est le torseur des actions transmissibles. Le torseur cinématique a une "
    "composante pour chaque mouvement possible.",
    "action": "C’est le torseur cinématique. Une liaison ne transmet d’action que là où elle "
    "empêche un mouvement.",
}
_SWAPPED = {
    "kinematic": "La résultante et le moment sont échangés : les rotations viennent en premier.",
    "action": "La résultante et le moment sont échangés : une translation libre annule une force, "
    "et une rotation libre un moment.",
}
_SAME_LETTER = Finding(
    "missing_freedom",
    "Deux composantes indépendantes portent la même lettre. Donnez à chacune la sienne.",
)
_ELSEWHERE = Finding(
    "point", "Le torseur a bien cette forme, mais pas en ce point. Où ces zéros sont-ils vrais ?"
)
_THREAD = Finding(
    "pitch",
    "La rotation et la translation sont liées par le pas, qui est l’avance pour un tour : revoyez "
    "cette relation, son facteur $2\\pi$ et son signe.",
)

Screws = np.ndarray  # for each position, columns of a resultant over a moment


@dataclass(frozen=True, eq=False)
class JointAnswer(Answer):
    """A joint; `source` is the torsor that is asked for, or None if its name will do."""

    @property
    def frame(self) -> Any:
        """The basis of its components."""
        return self.value.action._basis or frame_of(self.value.solids[0])

    @cached_property
    def layout(self) -> list[sp.Expr]:
        """The lengths and angles that place it."""
        joint = self.value
        own = [c for direction in joint._directions for c, _ in vectors.terms(direction)]
        return [*placements([joint.point], [self.frame]), *own, joint._pitch or sp.S.Zero]

    @property
    def shape(self) -> Shape:
        joint, geometry = self.value, frozenset(named(self.layout))
        torsor = OwnLetters(joint.point, joint.action._basis, self.frame, geometry, self.source)
        return torsor if self.source else JointLine(torsor)

    def reminder(self) -> str:
        if self.source:
            return f"le torseur {TORSORS[self.source]}, avec les lettres de votre choix"
        return "le nom d’une liaison, avec son centre, son axe ou sa normale"

    def typeset(self) -> str:
        return latex(getattr(self.value, self.source) if self.source else self.value)

    def shown(self) -> str:
        first, second = (name_latex(solid.name) for solid in self.value.solids)
        sides = {
            "action": rf"\{{\mathcal{{T}}({first} \to {second})\}} = ",
            "kinematic": rf"\{{\mathcal{{V}}({second}/{first})\}} = ",
        }
        return rf"$\displaystyle {sides.get(self.source, '')}{self.typeset()}$"

    def _judge(self, answer: Any) -> Finding:
        if isinstance(answer, Torsor):
            return _Freedoms(self).of_torsor(answer)._replace(echo=latex(answer))
        if isinstance(answer, Joint):
            answer = as_named(answer)
        if self.source or not isinstance(answer, NamedJoint):
            raise wrong_form(answer, "un torseur" if self.source else "une liaison")
        return _Freedoms(self).of_name(answer)._replace(echo=answer.typeset())


def as_named(joint: Joint) -> NamedJoint:
    """All that can be said of a joint."""
    roles = ["normal"] if joint._type.role == "normale" else ["axis", "normal"]
    lines = {role: (None, d) for role, d in zip(roles, joint._directions, strict=False)}
    return NamedJoint(joint._type, joint.point, dict(lines), joint._pitch)


def expect_joint(joint: Any, criteria: Any, torsor: Any = None) -> JointAnswer:
    """The answer for an author's joint."""
    if not isinstance(joint, Joint) or torsor not in (None, *TORSORS):
        raise MecaError(
            'torsor demande un torseur d’une liaison : Question(liaison, torsor="kinematic"), ou '
            'torsor="action".'
        )
    return JointAnswer(joint, criteria, torsor)


def _within(small: Screws, large: Screws) -> bool:
    def rank(columns: np.ndarray) -> int:
        return column_space(columns / (np.linalg.norm(columns, axis=0) + 1e-12)).shape[1]

    return all(rank(np.hstack([a, b])) == rank(b) for a, b in zip(small, large, strict=True))


def _same(first: Screws, second: Screws) -> bool:
    return _within(first, second) and _within(second, first)


def _swapped(screws: Screws) -> Screws:
    return np.roll(screws, 3, axis=1)


def _reciprocal(screws: Screws) -> Screws:
    """The motions in which these actions have no power, or the reverse."""
    found = [null_space(columns.T) for columns in _swapped(screws)]
    return np.array([columns[:, : min(c.shape[1] for c in found)] for columns in found])


def _counts(twists: Screws) -> np.ndarray:
    """How many rotations, and how many translations."""
    turns = column_space(twists[0, :3]).shape[1]
    return np.array([turns, column_space(twists[0]).shape[1] - turns])


def _terms(torsor: Torsor, geometry: set[Key]) -> list[tuple[Key, int, Vector]]:
    """Each term as its letter, its line of the torsor, and what the letter multiplies.

    A name such as L may be both a length and a letter: it is the letter where no other is.
    """
    pieces = [
        (piece, block, unit, [f for f in sp.Mul.make_args(piece) if quantities(f) == {f}])
        for block, vector in enumerate((torsor.resultant, torsor.moment))
        for coefficient, unit in vectors.terms(vector)
        for piece in sp.Add.make_args(sp.expand(sp.nsimplify(coefficient, rational=True)))
    ]
    alone = {factors[0] for *_, factors in pieces if len(factors) == 1}
    found = []
    for piece, block, unit, factors in pieces:
        letter = max(factors, key=lambda f: (key_of(f) not in geometry, f in alone), default=None)
        if letter is None or any(
            key_of(q) not in geometry for q in quantities(piece / letter) & alone
        ):
            raise Unreadable(
                "Chaque composante est nulle, ou proportionnelle à une lettre de votre choix."
            )
        found.append((key_of(letter), block, vectors.assemble([(piece / letter, unit)])))
    return found


class _Freedoms:
    """The expected joint and the student's as numbers, at the expected centre."""

    def __init__(self, answer: JointAnswer) -> None:
        self.joint, self.asked, self.frame = answer.value, answer.source, answer.frame
        self.geometry = set(named(answer.layout))
        self.samples = answer.criteria.samples(answer.layout, 0)
        self.samples.require_points()
        self.samples.keep(np.arange(len(self.samples)) % (len(self.samples) // _POSITIONS) == 0)
        self.space = Space(self.samples, self.frame)
        self.twists = self.of_joint(self.joint)

    def screws(self, pairs: list[list[Vector]], point: Point | None) -> Screws:
        """Resultants and moments that are given at a point."""
        try:
            lever = self.space.vector(position(self.joint.point, point or self.joint.point)).real
        except MecaError as error:
            raise Unreadable(str(error)) from None
        found = np.zeros((len(self.samples), 6, len(pairs)))
        for k, pair in enumerate(pairs):
            resultant, moment = (self.space.vector(vector).real for vector in pair)
            found[:, :, k] = np.hstack([resultant, moment + np.cross(lever, resultant)])
        if not np.isfinite(found).all():
            raise Unreadable("Une composante est infinie ou indéfinie.")
        return found

    def spanned(self, terms: list[tuple[Any, int, Vector]], point: Point | None) -> Screws:
        """One column a letter."""
        pairs = {letter: [Vector(0), Vector(0)] for letter, _, _ in terms}
        for letter, block, vector in terms:
            pairs[letter][block] += vector
        return self.screws(list(pairs.values()), point)

    def of_joint(self, joint: Joint) -> Screws:
        lines = joint.kinematic.resultant, joint.kinematic.moment
        pairs = [
            [vectors.assemble((c.diff(q), unit) for c, unit in vectors.terms(v)) for v in lines]
            for q in joint.freedoms
        ]
        return self.screws(pairs, joint.point)

    def of_torsor(self, torsor: Torsor) -> Finding:
        terms = _terms(torsor, self.geometry)
        given = self.spanned(terms, torsor.point)
        right = {"kinematic": self.twists, "action": _reciprocal(self.twists)}
        lettered = [
            nature
            for nature, usual in _USUAL_LETTERS.items()
            if all(order or re.match(usual, name) for (name, order), _, _ in terms)
            and (nature == "kinematic" or not any(order for (_, order), _, _ in terms))
        ]
        natures = [self.asked] if self.asked else lettered or list(right)
        if any(_same(given, right[nature]) for nature in natures):
            return CORRECT
        nature = natures[0]
        unmoved = self.spanned(terms, None)
        apart = self.spanned([(k, *term[1:]) for k, term in enumerate(terms)], torsor.point)
        if _same(unmoved, right[nature]):
            return _ELSEWHERE
        if _same(given, _reciprocal(right[nature])):
            return Finding("other_torsor", _CONFUSED[nature])
        if _same(_swapped(unmoved), right[nature]):
            return Finding("swapped", _SWAPPED[nature])
        if _same(apart, right[nature]):
            return _SAME_LETTER
        twists = given if nature == "kinematic" else _reciprocal(given)
        if self.joint._pitch is not None:
            free = np.concatenate(
                [self.twists * (np.arange(6) // 3 == k)[:, None] for k in (0, 1)], 2
            )
            if _within(twists, free) and (
                _counts(twists)[0] and np.abs(twists[:, 3:]).max() > 1e-9
            ):
                return _THREAD
        finding = self.gap(twists, torsor.point)
        if nature == "action":
            lead = "Chaque zéro du torseur des actions traduit un mouvement possible."
            return finding._replace(message=f"{lead} {finding.message}")
        return finding

    def of_name(self, said: NamedJoint) -> Finding:
        joint, kind = self.joint, said.kind.names[0]
        roles = ["normal"] if said.kind.role == "normale" else ["axis"] * bool(said.kind.role)
        roles += ["normal"] * (kind == "cylindre-plan")
        words = {"axis": "sa direction", "normal": "sa normale"}
        lacking = [words[role] for role in roles if role not in said.lines]
        where = "un point de son axe" if said.kind.rotations == "u" else "son centre"
        where = "un point de sa droite de contact" if kind == "cylindre-plan" else where
        lacking += [where] * (said.point is None and kind not in _NO_POINT)
        if lacking and kind == joint.kind:
            message = f"C’est bien cette liaison. Précisez {french.listing(lacking)}."
            return Finding("incomplete", message)
        if kind != joint.kind and (lacking or "hélicoïdale" in (kind, joint.kind)):
            return self.other_kind(said)
        first, second = joint.solids
        options = {role: said.lines[role][1] for role in roles}

        def twists(point: Point | None) -> Screws:
            try:
                made = Joint(
                    kind, first, second, point or joint.point, pitch=joint._pitch, **options
                )
            except MecaError as error:
                raise Unreadable(str(error).replace(" (axis)", "")) from None
            return self.of_joint(made)

        if kind != joint.kind:
            found = self.gap(twists(said.point), said.point)
            return found._replace(message=f"Ce n’est pas une liaison {kind}. {found.message}")
        lead = f"C’est bien une liaison {kind}, mais"
        if not _same(twists(None), self.twists):
            what = french.listing([words[role] for role in roles], "ou")
            return Finding("axis", f"{lead} {what} est à revoir.")
        if not _same(twists(said.point), self.twists):
            return Finding("point", f"{lead} ${latex(said.point)}$ n’est pas {where}.")
        for point, direction in said.lines.values() if kind not in _NO_POINT else ():
            if point and not _same(
                *(self.screws([[direction, Vector(0)]], p) for p in (point, said.point))
            ):
                return Finding("point", f"{lead} ${latex(point)}$ n’est pas sur son axe.")
        return self.thread(said, lead) if joint._pitch is not None else CORRECT

    def thread(self, said: NamedJoint, lead: str) -> Finding:
        """The pitch and the hand may be left out."""
        pitch = self.samples.value(self.joint._pitch).real
        if said.pitch is not None and not np.allclose(
            abs(self.samples.value(said.pitch)), abs(pitch), rtol=0.01, atol=0
        ):
            return Finding("pitch", f"{lead} son pas est à revoir.")
        signed = int(self.samples.value(said.pitch or sp.S.One).real[0] < 0)
        if (said.hand or -signed) * pitch[0] < 0:  # the first position has positive symbols
            return Finding("pitch", f"{lead} le sens de son hélice est à revoir.")
        return CORRECT

    def other_kind(self, said: NamedJoint) -> Finding:
        kinds = said.kind, self.joint._type
        lead = f"Ce n’est pas une liaison {said.kind.names[0]}."
        if "hélicoïdale" in (k.names[0] for k in kinds) and all(k.rotations == "u" for k in kinds):
            question = "Peut-on tourner sans avancer, et avancer sans tourner ?"
            return Finding("joint", f"{lead} {question}")
        mine, right = (np.array([len(k.rotations), len(k.translations)]) for k in kinds)
        found = _surplus(mine - right, [])
        return found._replace(message=f"{lead} {found.message}")

    def gap(self, twists: Screws, point: Point | None) -> Finding:
        """A freedom too many is named; a missing one is only told by its nature."""
        extra = [
            words
            for words, twist in self.motions(point or self.joint.point)
            if _within(twist, twists) and not _within(twist, self.twists)
        ]
        return _surplus(_counts(twists) - _counts(self.twists), extra)

    def motions(self, point: Point) -> Iterator[tuple[str, Screws]]:
        null = Vector(0)
        for unit, shown in zip(self.frame, self.frame.latex_vecs, strict=True):
            words = f"la rotation autour de $({latex(point)}, {shown})$"
            yield words, self.screws([[unit, null]], point)
            yield f"la translation selon ${shown}$", self.screws([[null, unit]], point)


def _surplus(counts: np.ndarray, extra: list[str]) -> Finding:
    """From how many rotations and translations an answer has over the joint's."""

    def listed(sign: int) -> str:
        pairs = zip(map(int, sign * counts), ("rotation", "translation"), strict=True)
        amounts = ("", "une", "deux", "trois")
        return french.listing(f"{amounts[n]} {what}{'s' * (n > 1)}" for n, what in pairs if n > 0)

    sentences = []
    if extra:
        sentences.append(f"La liaison empêche {french.listing(extra)}.")
    elif (counts > 0).any():
        sentences.append(f"Vous laissez {listed(1)} de trop.")
    if (counts < 0).any():
        sentences.append(f"Il manque {listed(-1)} parmi les mouvements possibles.")
    if counts.any():
        return Finding(
            "extra_freedom" if (counts > 0).any() else "missing_freedom", " ".join(sentences)
        )
    lead = "Le nombre de rotations et de translations est juste, mais pas leurs axes."
    return Finding("axis", " ".join([lead, *sentences]))
