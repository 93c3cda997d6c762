"""Judging equations: two systems say the same when each holds wherever the other does."""

from typing import Any

import numpy as np
import sympy as sp

from meca import french, units
from meca.checking.diagnosis import causes
from meca.checking.diagnosis.slips import Case
from meca.checking.diagnosis.terms import Aim, SampledSum
from meca.checking.diagnosis.wording import worded
from meca.checking.findings import CORRECT, UNKNOWN, Finding
from meca.checking.judging import far_points
from meca.checking.judging.comparison import forbidden_symbols
from meca.checking.judging.options import EXACT, Criteria
from meca.checking.reading.operations import Senseless, equal
from meca.checking.reading.values import read_scalar, wrong_form
from meca.errors import Unreadable
from meca.mechanics.equations import Equations
from meca.mechanics.notation import latex
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.sample_points import ENOUGH, Samples, named
from meca.symbolic.time import t
from meca.symbolic.vector_sides import VectorSide


def is_heavy(symbol: sp.Expr, dimensions: Dimensions) -> bool:
    """Whether a constant is a mass or an acceleration, which authors seldom declare positive."""
    return bool(symbol.is_Symbol) and dimensions.of(symbol) in (units.MASS, units.ACCELERATION)


def read_equations(answer: Any) -> list[sp.Eq]:
    """One equation or several. An expression stands for one that is zero."""
    if isinstance(answer, dict):
        answer = [sp.Eq(read_scalar(k), read_scalar(v), evaluate=False) for k, v in answer.items()]
    found: list[sp.Eq] = []
    for item in answer if isinstance(answer, list | tuple | Equations) else [answer]:
        if isinstance(item, bool) or item is sp.false:
            raise Unreadable(
                "Une équation s’écrit sp.Eq(gauche, droite), et non avec ==. Si c’est ce que vous "
                "avez fait, ses deux membres ne peuvent pas être égaux."
            )
        if item is sp.true:  # what sympy makes of 0 = 0
            item = sp.S.Zero
        if not isinstance(item, sp.Equality | sp.Expr | int | float):
            raise wrong_form(item, "une équation scalaire, sp.Eq(gauche, droite)")
        sides = item.args if isinstance(item, sp.Equality) else (item, 0)
        try:
            found += equal(
                *(s.vector if isinstance(s, VectorSide) else read_scalar(s) for s in sides)
            )
        except Senseless as error:
            raise Unreadable(f"Dans cette équation, {error}") from None
    return found


def _residual(equation: sp.Eq) -> sp.Expr:
    return equation.lhs - equation.rhs


def _picks_a_branch(equations: list[sp.Eq], roots: bool) -> bool:
    """β = arctan(…) picks one of the solutions of tan β = …, and is as good an answer."""
    powers = (power for e in equations for power in e.atoms(sp.Pow) if roots)
    return any(e.has(sp.atan, sp.atan2, sp.asin, sp.acos) for e in equations) or any(
        not (power.exp.is_Integer or power.is_number) for power in powers
    )


def _is_never_null(factor: sp.Expr, dimensions: Dimensions, is_a_motion: bool) -> bool:
    """Or as good as: an equation of motion may be multiplied by a constant, or by a speed."""
    if isinstance(factor, sp.Derivative):
        return factor.derivative_count == 1
    constants = (s for s in factor.free_symbols - {t} if is_a_motion or is_heavy(s, dimensions))
    positive = {s: sp.Dummy(positive=True) for s in constants if not s.is_nonzero}
    return bool(factor.is_number or factor.xreplace(positive).is_nonzero)


class _Systems:
    def __init__(self, expected: list[sp.Eq], given: list[sp.Eq], criteria: Criteria) -> None:
        self.context, self.criteria = [*expected, *given], criteria
        self.tolerance = criteria.precision(self.context)
        self.shared = set(named(expected)) & set(named(given))

    def solutions(self, equations: list[sp.Eq]) -> Samples:
        return self.criteria.samples(self.context, self.tolerance, equations, self.shared)

    def share(self, points: Samples, equations: list[sp.Eq]) -> float:
        """The share of the points where equations hold."""
        residuals = [_residual(equation) for equation in equations]
        defined = points.vanish(residuals, 2)
        if defined.sum() < ENOUGH:
            return 0
        return float(points.vanish(residuals, self.tolerance / 2)[defined].mean())

    def out_of_range(self, expected: list[sp.Eq], given: list[sp.Eq]) -> Finding | None:
        """The student's equations must still hold on the expected solutions that lie far away."""
        if not far_points.may_change(self.context, self.tolerance):
            return None
        points = self.criteria.samples(
            self.context, self.tolerance, expected, self.shared, far=True
        )
        pairs = [(_residual(equation), sp.S.Zero) for equation in given]
        return far_points.OUT_OF_RANGE if far_points.differ(points, pairs, self.tolerance) else None

    def spare_factor(self, expected: list[sp.Eq], given: list[sp.Eq]) -> Finding | None:
        """a·b = 0 does not say that a = 0, unless b is a mass, a speed, or cannot vanish."""
        known = self.criteria.origin.dimensions, all(e.has(sp.Derivative) for e in expected)
        for equation in given:
            powers = sp.Mul.make_args(sp.factor_terms(_residual(equation)))
            above = (power.as_base_exp() for power in powers)
            factors = [f for f, n in above if n.is_positive and not _is_never_null(f, *known)]
            for factor in factors if len(factors) > 1 else ():
                others = [other for other in given if other is not equation]
                points = self.solutions([*others, sp.Eq(factor, 0, evaluate=False)])
                defined = points.vanish([_residual(e) for e in expected], 2).sum() >= ENOUGH
                if defined and self.share(points, expected) < 0.1:
                    message = (
                        f"Votre équation est aussi vérifiée dès que ${latex(factor)} = 0$, et "
                        "n’impose alors plus rien. Si ce facteur n’est pas nul, simplifiez-le."
                    )
                    return Finding("missing_equation", message)
        return None

    def explain(self, right: sp.Eq, wrong: sp.Eq, known: set) -> Finding:
        """Where the student's equation holds, so does the expected one once it has the slip."""
        sides = []
        for written, holding in ((right, wrong), (wrong, right)):
            points = self.solutions([holding])
            points.keep(points.vanish([_residual(written)], 2))
            if len(points) < ENOUGH:
                points = self.solutions([])
                target = np.full((len(points), 1), np.nan)
            else:
                target = np.zeros((len(points), 1))
            sides.append(
                Aim(SampledSum.scalar(points, _residual(written)), target, 0, self.tolerance)
            )
        free, criteria = SampledSum.scalar(self.solutions([]), _residual(right)), self.criteria
        case = Case(sides[0], sides[1], criteria.dimensions, known, free=free)
        return case.diagnose()


def judge_equations(expected: list[sp.Eq], answer: Any, criteria: Criteria) -> Finding:
    """Judge equations up to factors, order and combinations."""
    given = read_equations(answer)
    if not given:
        raise Unreadable("La liste est vide. Écrivez-y vos équations : sp.Eq(gauche, droite).")
    if not any(equation.has(sp.I) for equation in expected):
        given = [part for equation in given for part in _real_parts(equation)]
    finding = _judge(expected, given, criteria)
    if isinstance(answer, sp.Expr) and finding.kind != "correct":
        note = "Une expression seule est lue comme « … = 0 » : écrivez `sp.Eq(gauche, droite)`."
        finding = finding._replace(details=f"{finding.details} {note}")
    return finding._replace(echo=latex(given, 6))


def _real_parts(equation: sp.Eq) -> list[sp.Eq]:
    """A complex equation between real quantities stands for two."""
    if not equation.has(sp.I):
        return [equation]
    whole = sp.expand(_residual(equation).replace(sp.exp, lambda z: sp.exp(z).rewrite(sp.cos)))
    real, imaginary = whole.as_independent(sp.I, as_Add=True)
    parts = [real, sp.expand(imaginary / sp.I)]
    if any(part.has(sp.I) for part in parts):
        return [equation]
    return [sp.Eq(part, 0, evaluate=False) for part in parts]


def _judge(expected: list[sp.Eq], given: list[sp.Eq], criteria: Criteria) -> Finding:
    systems = _Systems(expected, given, criteria)
    anywhere = Samples(systems.context)
    expected, telling = (
        [e for e in side if not anywhere.vanish([_residual(e)], EXACT).all()]
        for side in (expected, given)
    )
    if expected and not telling:
        return Finding("unknown", "Cette égalité est toujours vraie : elle n’apprend rien.")
    on_expected, on_given = systems.solutions(expected), systems.solutions(telling)
    on_expected.require_points()
    follows, suffices = systems.share(on_expected, telling), systems.share(on_given, expected)
    if (suffices > 0.98 and follows > (0.1 if _picks_a_branch(telling, roots=True) else 0.98)) or (
        follows > 0.98 and suffices > 0.1 and _picks_a_branch(expected, roots=False)
    ):
        on_one_branch = follows <= 0.98 or _picks_a_branch(telling, roots=False)
        return (
            forbidden_symbols(given, criteria)
            or systems.spare_factor(expected, telling)
            or (None if on_one_branch else systems.out_of_range(expected, telling))
            or CORRECT
        )
    if not criteria.explains:
        return UNKNOWN
    wrong = [e for e in telling if systems.share(on_expected, [e]) <= 0.98]
    if not wrong:
        message = (
            "Ce que vous écrivez est vrai, mais ne suffit pas : il manque une équation, ou "
            "l’une des vôtres admet d’autres solutions."
        )
        return Finding("missing_equation", message)
    on_right = systems.solutions([e for e in telling if e not in wrong])
    unmet = [e for e in expected if systems.share(on_right, [e]) <= 0.98]
    if not unmet:
        message = (
            f"L’équation {given.index(wrong[0]) + 1} est en trop : les autres suffisent, et elle "
            "ajoute une condition que rien n’impose."
        )
        return Finding("extra_term", message)
    symbols = set(named(wrong[:1]))
    unmet.sort(key=lambda equation: len(symbols ^ set(named([equation]))))
    known = set(named([*expected, *criteria.laws]))
    finding, was_vague = UNKNOWN, True
    for rank, equation in enumerate(unmet[:3]):
        found = systems.explain(equation, wrong[0], known)
        is_vague = found.kind in ("unknown", "homogeneity", "symbol")
        finding = found if not rank or (was_vague and not is_vague) else finding
        was_vague &= is_vague
        if not (is_vague or found.kind == "sine_cosine"):  # otherwise another may fit better
            break
    own = systems.solutions([e for e in telling if e not in wrong[1:]])
    free = systems.solutions([])
    finding = causes.of_equations(finding, criteria.origin, own, free, systems.tolerance)
    if len(given) == 1:
        return finding
    right = [number for number, equation in enumerate(given, 1) if equation not in wrong]
    progress = f" Les équations {french.listing(right)} sont justes." if right else ""
    progress = f" L’équation {right[0]} est juste." if len(right) == 1 else progress
    finding = worded(finding._replace(details=progress + finding.details))
    message = f"Équation {given.index(wrong[0]) + 1} : {french.after_colon(finding.message)}"
    return finding._replace(message=message)  # its gist holds whatever the equation's rank
