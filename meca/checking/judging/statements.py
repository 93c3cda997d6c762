"""Judging a result that comes with a left-hand side, as a bound, or with a conclusion."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.checking.findings import Finding
from meca.checking.judging import comparison
from meca.checking.judging.options import Criteria
from meca.checking.reading.measures import Measure
from meca.checking.reading.statements import Statement
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.notation import latex
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.evaluation import Points
from meca.symbolic.sample_points import Key, key_of, named, replaced
from meca.symbolic.time import quantities
from meca.units import read_unit

_ISOLATE = "Isolez ce qui est demandé, et donnez son expression."
_UNSOLVED = Finding("form", f"Cette égalité est vraie, mais elle n’est pas résolue. {_ISOLATE}")
_UNCLEAR = Finding(
    "form",
    "Je ne sais pas si votre membre de gauche est la grandeur demandée. Donnez l’expression de "
    "celle-ci, seule.",
)
_UNEQUAL = Finding(
    "form", "Les membres de votre égalité ne sont pas tous égaux. Gardez seulement le résultat."
)
_NO_BOUND = Finding("form", "Une inégalité n’a pas sa place ici : donnez la valeur seule.")
_REVERSED = Finding(
    "direction", "La limite est la bonne, mais l’inégalité est dans le mauvais sens."
)


@dataclass(frozen=True)
class Target:
    """An `expected` value. `judge` gives the finding on another value, and `accepts` just tells."""

    expected: Any
    criteria: Criteria
    judge: Callable[[Any], Finding]
    accepts: Callable[[Any], bool]

    def unknowns(self, *values: Any) -> dict[Key, sp.Expr]:
        """The quantities of some values that the expected one does not hold."""
        own = named(_formulas(self.expected))
        found = named(formula for value in values for formula in _formulas(value))
        return {key: quantity for key, quantity in found.items() if key not in own}


def judge_statement(said: Statement, target: Target) -> Finding:
    """The finding on the result, unless what stands around it changes its meaning."""
    finding = _with_left(said, target)
    if finding.kind == "correct" and _has_false_step(said, target):
        return _UNEQUAL
    if said.sign != "=":
        finding = _as_a_bound(finding, said, target)
    if said.conclusion and finding.kind == "correct":
        remark = "Seul le nombre est vérifié : comparez votre conclusion au corrigé."
        return finding._replace(message=f"{finding.message} {remark}")
    return finding


def _as_a_bound(finding: Finding, said: Statement, target: Target) -> Finding:
    limit = target.criteria.limit
    if limit is None and (target.criteria.subject is not None or _formulas(said.result)):
        return _NO_BOUND
    if finding.kind != "correct":
        return finding
    if limit is None:
        remark = "Seule la valeur est vérifiée, et non le sens de l’inégalité."
        return finding._replace(message=f"{finding.message} {remark}")
    return finding if (said.sign in ">≥") == (limit == "min") else _REVERSED


def _has_false_step(said: Statement, target: Target) -> bool:
    """A number without a unit is not held against the student: it may be in any."""
    steps = said.steps[said.is_word :]
    valued = (step for step in steps if not isinstance(step, Measure) or step.unit)
    return any(not target.unknowns(step) and not target.accepts(step) for step in valued)


def _with_left(said: Statement, target: Target) -> Finding:
    left, result, subject = said.left, said.result, target.criteria.subject
    unknowns = target.unknowns(left, result)
    if left is None or not unknowns:
        return target.judge(result)
    if quantities(left) == {left} and target.unknowns(left):
        if subject is not None and not left.is_Dummy and key_of(left) != key_of(subject):
            return Finding("form", f"On demande ${latex(subject)}$, et non ${latex(left)}$.")
        if key_of(left) not in target.unknowns(result):
            return target.judge(result)
    is_about_subject = subject is not None and key_of(subject) in unknowns
    candidates = [x for x in unknowns.values() if x.is_Dummy] or list(unknowns.values())
    candidates = [unknowns[key_of(subject)]] if is_about_subject else candidates
    if result in candidates and not target.unknowns(left):  # g = x''
        return target.judge(left)
    solved = _solved(left, result, candidates[0]) if len(candidates) == 1 else None
    if not is_about_subject and target.accepts(result):
        is_label = solved is None or said.is_word or _has_the_dimension(left, target)
        return target.judge(result) if is_label else _UNCLEAR
    if solved is not None and target.accepts(solved):
        return _UNSOLVED
    if any(_holds(left, result, unknown, target) for unknown in candidates):
        return _UNSOLVED
    may_be_a_name = said.is_word and not (is_about_subject or left.has(sp.Derivative))
    if solved is not None and not may_be_a_name and not _has_the_dimension(left, target):
        return target.judge(solved)
    finding = target.judge(result)
    is_a_balance = left.is_Add and not left.has(sp.Dummy)
    if not may_be_a_name and (is_a_balance or finding.kind in ("unit", "homogeneity")):
        return Finding("form", _ISOLATE)
    return Finding("form", _ISOLATE) if is_about_subject else finding


def _has_the_dimension(left: sp.Expr, target: Target) -> bool:
    """Whether a product such as m x'' can be what is asked for, where x'' alone cannot."""
    dimensions = Dimensions(target.criteria.dimensions)
    wanted = dimensions.of(target.expected)
    alone = [dimensions.of(unknown) for unknown in target.unknowns(left).values()]
    return wanted is not None and dimensions.of(left) == wanted and wanted not in alone


def _solved(left: sp.Expr, right: Any, unknown: sp.Expr) -> Any:
    """The unknown's value, if the equation is of the first degree in it."""
    x = sp.Dummy(real=True)
    is_formula = isinstance(right, sp.Expr)
    gap = replaced(left - right if is_formula else left, {unknown: x})
    slope, rest = gap.diff(x), gap.xreplace({x: sp.S.Zero})
    if slope == 0 or slope.has(x):
        return None
    if is_formula:
        return -rest / slope
    if isinstance(right, Measure):
        is_multiple = rest == 0 and slope.is_number
        return Measure(right.number / float(slope), right.unit) if is_multiple else None
    return right / slope if rest == 0 else None


def _holds(left: sp.Expr, right: Any, unknown: sp.Expr, target: Target) -> bool:
    """Whether the equation is true when the unknown has the expected value."""
    if isinstance(target.expected, Vector):
        return False
    if isinstance(right, Measure):
        if quantities(left) != {unknown}:
            return False
        in_si = float(target.expected) * read_unit(target.criteria.unit).size
        value = Points(lambda _: np.array([in_si]), 1).value(left)[0]
        return math.isclose(value.real, right.number * read_unit(right.unit).size, rel_tol=0.02)
    one, other = (replaced(side, {unknown: target.expected}) for side in (left, right))
    with suppress(MecaError):  # no value of the symbols gives it a meaning
        return comparison.judge_scalar(one, other, target.criteria.bare()).kind == "correct"
    return False


def _formulas(value: Any) -> list[sp.Expr]:
    if isinstance(value, Vector):
        return [coefficient for coefficient, _ in vectors.terms(value)]
    return [value] if isinstance(value, sp.Expr) else []
