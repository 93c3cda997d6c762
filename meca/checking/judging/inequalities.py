"""Judging a condition: two are the same when they agree everywhere, their limits included."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from typing import Any

import numpy as np
import sympy as sp

from meca import french
from meca.ask import formula
from meca.checking.diagnosis.wording import worded
from meca.checking.findings import CORRECT, UNKNOWN, Finding
from meca.checking.judging import comparison, far_points
from meca.checking.judging.answers import Answer
from meca.checking.judging.numbers import judge_number
from meca.checking.judging.options import EXACT, Criteria
from meca.checking.judging.systems import is_heavy, judge_equations
from meca.checking.reading.conditions import Condition, ConditionLine, Relation, read_condition
from meca.checking.reading.entries import Shape
from meca.errors import MecaError
from meca.mechanics.notation import latex
from meca.symbolic.sample_points import ENOUGH, Samples, named, replaced
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero

_REVERSED = Finding(
    "direction",
    "La limite est la bonne, mais l’inégalité est dans le mauvais sens. Essayez un cas extrême ; "
    "multiplier par un nombre négatif, ou passer à l’inverse, change le sens.",
)
_ONE_REVERSED = Finding(
    "direction", "Les limites sont les bonnes, mais une inégalité est dans le mauvais sens."
)
_JOINED = Finding(
    "direction", "Les inégalités sont les bonnes : faut-il les deux à la fois, ou l’une des deux ?"
)
_MISSING = Finding(
    "missing_bound",
    "Cette limite est juste, mais il en manque une autre. Avez-vous envisagé tous les cas ?",
)
_EXTRA = Finding("extra_bound", "Une de vos inégalités est en trop.")
_DOMAIN = Finding(
    "domain",
    "Votre condition n’est la bonne que si toutes les grandeurs sont positives. Regardez les "
    "valeurs absolues, les racines carrées, et le signe de ce par quoi vous multipliez.",
)


class Inequality(Answer):
    """A condition on the symbols; `value` is a ``Condition``."""

    has_a_side = False

    @property
    def shape(self) -> Shape:
        return ConditionLine(self.criteria.unit)

    def reminder(self) -> str:
        return "une inégalité"

    def typeset(self) -> str:
        return self.value.typeset(self.criteria.unit)

    def _judge(self, answer: Any) -> Finding:
        given = read_condition(answer)
        finding = _Regions(self.value, given, self.criteria).judge()
        return finding._replace(echo=given.typeset(self.criteria.unit))


def _single(relation: Relation) -> Condition:
    return Condition(((relation,),))


def _branches(relation: Relation) -> list[Relation]:
    """|u| ≤ b has the limits of u ≤ b and of −u ≤ b."""
    bars = sorted(relation.excess.atoms(sp.Abs), key=str)[:3]
    tables = (
        {bar: sign * bar.args[0] for bar, sign in zip(bars, signs, strict=True)}
        for signs in product((1, -1), repeat=len(bars))
    )
    left, sign, right = relation.left, relation.sign, relation.right
    return [Relation(left.xreplace(table), sign, right.xreplace(table)) for table in tables]


def _has_bars(relations: list[Relation]) -> bool:
    return any(relation.excess.has(sp.Abs) for relation in relations)


def _tacit_bounds(expected: Condition, given: Condition, criteria: Criteria) -> list[sp.Basic]:
    """What goes without saying, unless the author says more.

    A constant angle is under 90°. A mass and an acceleration are positive; so is a constant of
    which nothing is declared, if only one of the two conditions holds it.
    """
    sides = [
        [member for r in c.relations for member in (r.left, r.right)] for c in (expected, given)
    ]
    members, stated, dimensions = (
        sides[0] + sides[1],
        named(criteria.bounds),
        criteria.origin.dimensions,
    )
    free = [q for key, q in named(members).items() if q.is_Symbol and key not in stated]
    angles = {wave.args[0] for e in members for wave in e.atoms(sp.sin, sp.cos, sp.tan)}
    factors = set(named(sides[0]).values()) ^ set(named(sides[1]).values())
    signed = [bar.args[0] for r in expected.relations for bar in r.excess.atoms(sp.Abs)]
    signed += [
        r.right for r in expected.relations if r.right in (o.left for o in expected.relations)
    ]

    def is_positive(constant: sp.Expr) -> bool:
        is_a_factor = dimensions.of(constant) is None and constant in factors
        return (is_a_factor or is_heavy(constant, dimensions)) and constant not in (
            *signed,
            *angles,
        )

    return [
        *(sp.Gt(q, 0, evaluate=False) for q in free if is_positive(q)),
        *(sp.Lt(q**2, sp.pi**2 / 4, evaluate=False) for q in free if q in angles),
    ]


class _Regions:
    """The expected condition and the student's, at free points and on the limits of both."""

    def __init__(self, expected: Condition, given: Condition, criteria: Criteria) -> None:
        self.expected, self.given, self.criteria = expected, given, criteria
        relations = expected.relations + given.relations
        self.members = [member for r in relations for member in (r.left, r.right)]
        self.tolerance = criteria.precision(self.members)
        self.bounds = [*criteria.bounds, *_tacit_bounds(expected, given, criteria)]
        free = [self._samples([], wide=wide) for wide in (False, True)]
        free[0].require_points()
        limits = dict.fromkeys(branch.excess for r in relations for branch in _branches(r))
        self.clouds = free + [cloud for limit in limits for cloud in self._on(limit)]
        self.sides = cache(self._sides)

    def _samples(self, laws: list[sp.Eq], **options: Any) -> Samples:
        return Samples(self.members, [*self.criteria.laws, *laws], self.bounds, **options)

    def _on(self, excess: sp.Expr) -> Iterator[Samples]:
        """Points of a limit, found by moving one quantity, then another while they are few."""
        count = 0
        for key in list(named([excess]))[:6]:
            cloud = self._samples([sp.Eq(excess, 0, evaluate=False)], prefer=[key])
            yield from [cloud] * bool(len(cloud))
            if (count := count + len(cloud)) >= 4 * ENOUGH:
                return

    def _sides(self, relation: Relation) -> np.ndarray:
        return np.concatenate([self._side(relation, cloud) for cloud in self.clouds])

    def _side(self, relation: Relation, cloud: Samples) -> np.ndarray:
        """At each point: 1 inside, 0 on the limit, −1 outside, NaN where it has no meaning."""
        value, size = cloud.sized(relation.excess)
        side = np.sign(value.real) * (abs(value) > self.tolerance / 2 * size)
        side = -abs(side) if relation.sign == "=" else side
        return np.where(np.isfinite(size) & (abs(value.imag) <= EXACT * size), side, np.nan)

    def where(self, condition: Condition, closed: bool = False) -> np.ndarray:
        """The same for a condition. With `closed`, a limit counts as inside or as outside."""

        def sides(r: Relation) -> np.ndarray:
            limit = closed * (-1 if r.sign in "<>" else 1)
            return np.where(self.sides(r) == 0, limit, self.sides(r))

        return np.max([np.min([*map(sides, case)], axis=0) for case in condition.cases], axis=0)

    def same(self, first: Condition, second: Condition, among: Any = True) -> bool:
        """Whether they agree, up to what they say of the limit itself."""
        one, other = self.where(first), self.where(second)
        judged = np.isfinite(one) & np.isfinite(other) & among
        differ = one != other
        if self.tolerance > EXACT:  # a free point may fall at the edge of the tolerance
            free = np.arange(len(one)) < len(self.clouds[0]) + len(self.clouds[1])
            differ &= ~free | (one * other < 0)
        return judged.sum() >= ENOUGH and not (differ & judged).any()

    def judge(self) -> Finding:
        expected, given = self.expected, self.given
        if any(relation.sign == "=" for relation in given.relations):
            return self._equality()
        if self.same(expected, given) and self._differ_far_away():
            return far_points.OUT_OF_RANGE
        if self.same(expected, given) or self._is_rounded():
            return comparison.forbidden_symbols(self._written(), self.criteria) or self._accepted()
        if not self.criteria.explains:
            return UNKNOWN
        for condition, finding in self._mended():
            if self.same(expected, condition):
                return finding
        if any(self.same(part, given) for part in _parts(expected)):
            return _MISSING
        values = named(self.members).values()
        positive = [np.all([c.value(q).real > 0 for q in values], axis=0) for c in self.clouds]
        if self.same(expected, given, np.concatenate(positive)):
            return _DOMAIN
        return self._wrong_bound()

    def _differ_far_away(self) -> bool:
        """Whether one holds and the other does not, at points that are on no limit."""
        if not far_points.may_change(self.members, self.tolerance):
            return False
        cloud = self._samples([], far=True)
        one, other = (
            np.max([np.min([self._side(r, cloud) for r in case], axis=0) for case in c.cases], 0)
            for c in (self.expected, self.given)
        )
        return int(np.sum(one * other < 0)) > far_points.BY_CHANCE

    def _written(self) -> list[sp.Expr]:
        return [member for r in self.given.relations for member in (r.left, r.right)]

    def _is_rounded(self) -> bool:
        """A numerical bound is judged as any number is."""
        wanted, found = self.expected.relations, self.given.relations
        if len(wanted) != len(found) or max(len(self.expected.cases), len(self.given.cases)) > 1:
            return False
        bare = replace(self.criteria, explains=False, angle=False)

        def fits(right: Relation, other: Relation) -> bool:
            _, bounds, slopes = _isolated(right, other) or (None, [], [])
            if not bounds or not all(x.is_number for x in (*bounds, *slopes)):
                return False
            is_near = judge_number(bounds[0], bounds[1], bare).kind == "correct"
            return is_near and bool(slopes[0] * slopes[1] > 0)

        return all(any(fits(right, other) for other in found) for right in wanted)

    def _accepted(self) -> Finding:
        wanted, found = (self.where(c, closed=True) for c in (self.expected, self.given))
        limit = (self.where(self.expected) == 0) & (self.where(self.given) == 0)
        if (wanted == found)[limit].all():
            return CORRECT
        what = "large" if (wanted > found)[limit].any() else "stricte"
        remark = f"Au cas limite près : le corrigé écrit une inégalité {what}."
        return CORRECT._replace(message=f"{CORRECT.message} {remark}")

    def _equality(self) -> Finding:
        limits = self.where(self.given) == 0
        is_limit = limits.sum() >= ENOUGH and (self.where(self.expected)[limits] == 0).all()
        start = "C’est bien le cas limite, mais on" if is_limit else "On"
        return Finding(
            "equality",
            f"{start} attend une inégalité : de quel côté de la limite la condition est-elle "
            "remplie ?",
        )

    def _mended(self) -> Iterator[tuple[Condition, Finding]]:
        """The student's condition with one slip of logic undone."""
        cases, relations = self.given.cases, self.given.relations
        for turned in (relations, *([r] for r in relations if len(relations) > 1)):
            mended = (tuple(r.reversed() if r in turned else r for r in case) for case in cases)
            yield Condition(tuple(mended)), _REVERSED if turned is relations else _ONE_REVERSED
        if len(relations) > 1:
            for listed, finding in (
                (relations, _JOINED),
                ([r.reversed() for r in relations], _REVERSED),
            ):
                other = [tuple(listed)] if len(cases) > 1 else [(r,) for r in listed]
                yield Condition(tuple(other)), finding
            yield from ((part, _EXTRA) for part in _parts(self.given, branches=False))

    def _wrong_bound(self) -> Finding:
        """The usual diagnosis, on one of the student's limits and the nearest expected one."""
        sides = [c.relations for c in (self.expected, self.given)]
        if len(sides[0]) != len(sides[1]) or len({_has_bars(side) for side in sides}) > 1:
            sides = [[b for r in side for b in _branches(r)] for side in sides]
        wanted, found = (
            [r for r in side if not any(self.same(_single(r), _single(o)) for o in other)]
            for side, other in (sides, sides[::-1])
        )
        if not found or not wanted:
            return _MISSING if wanted else _EXTRA if found else UNKNOWN
        if len(set(self.where(self.given)[np.isfinite(self.where(self.given))])) == 1:
            truth = "vraie" if (self.where(self.given) >= 0).any() else "fausse"
            return Finding("unknown", f"Cette condition est toujours {truth} : revoyez les signes.")
        pairs = [pair for right in wanted if (pair := _isolated(right, found[0]))]
        if not pairs:
            right, wrong = (sp.Eq(r.left, r.right, evaluate=False) for r in (wanted[0], found[0]))
            finding = judge_equations([right], [wrong], self.criteria.about(None))
            return UNKNOWN if finding.kind in ("correct", "missing_equation") else finding
        subject, (right, wrong), slopes = max(pairs, key=lambda pair: self._sense(pair[2]))
        limit = self.criteria.origin.quantity
        limit = limit if limit and is_zero(limit.value - right) else formula(right)
        criteria = replace(self.criteria, bounds=tuple(self.bounds), angle=False).about(limit)
        if right.is_number and wrong.is_number:
            finding = judge_number(right, wrong, criteria)
        else:
            finding = comparison.judge_scalar(right, wrong, criteria)
        if finding.kind == "correct":
            return _REVERSED if self._sense(slopes) < 0 else _DOMAIN
        sense = {1: "Le sens est le bon, mais la", -1: "Le sens est à revoir, et la"}
        lead = f"{sense.get(self._sense(slopes), 'La')} borne de ${latex(subject)}$ ne convient pas"
        finding = finding._replace(wrong=((limit, wrong),))
        if finding.kind == "unknown" and not finding.fits:
            return finding._replace(message=f"{lead}.")
        finding = worded(finding)
        return finding._replace(message=f"{lead} : {french.after_colon(finding.message)}")

    def _sense(self, slopes: list[sp.Expr]) -> int:
        """1 if two bounds are on the same side of their subject, −1 if not, 0 if that depends."""
        signs = np.sign(self.clouds[0].value(slopes[0] * slopes[1]).real)
        return int(signs[0]) if (signs == signs[0]).all() else 0


def _parts(condition: Condition, branches: bool = True) -> Iterator[Condition]:
    """The condition short of one of its limits."""
    cases = condition.cases
    yield from map(Condition, combinations(cases, len(cases) - 1) if len(cases) > 1 else ())
    for k, case in enumerate(cases):
        for rank, relation in enumerate(case):
            halves = [(b,) for b in _branches(relation) if b != relation and branches]
            for kept in [*halves, *[()] * (len(case) > 1)]:
                less = case[:rank] + kept + case[rank + 1 :]
                yield Condition((*cases[:k], less, *cases[k + 1 :]))


def _isolated(*relations: Relation) -> tuple[sp.Expr, list[sp.Expr], list[sp.Expr]] | None:
    """A member that all the relations bound, with their bounds and its factor in each excess."""
    x = sp.Dummy(real=True)
    members = [m for r in relations for m in (r.left, r.right) if len(quantities(m)) == 1]
    others = named(r.excess for r in relations).values()
    for subject in (*(m.as_coeff_Mul()[1] for m in members), *others):
        excesses = [replaced(r.excess, {subject: x}) for r in relations]
        slopes = [excess.diff(x) for excess in excesses]
        if all(s != 0 and not s.has(x) for s in slopes) and not (
            named([subject]).keys() & named(excesses).keys()
        ):
            pairs = zip(excesses, slopes, strict=True)
            return subject, [-e.xreplace({x: sp.S.Zero}) / s for e, s in pairs], slopes
    return None


def expect_condition(value: Any, criteria: Criteria) -> Inequality:
    """The answer for an author's inequalities."""
    condition = read_condition(value)
    if any(relation.sign == "=" for relation in condition.relations):
        raise MecaError("Une condition ne mêle pas égalités et inégalités. Posez deux questions.")
    return Inequality(condition, criteria)
