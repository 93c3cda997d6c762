"""Judging a number, with its unit."""

import math
from dataclasses import astuple
from typing import Any

import sympy as sp

from meca import units
from meca.checking.diagnosis import causes
from meca.checking.diagnosis.factors import DEGREES, SIGN, usual_factor
from meca.checking.findings import CORRECT, UNKNOWN, Finding
from meca.checking.judging.options import EXACT, ROUNDED, Criteria
from meca.checking.reading.entries import read_measure
from meca.checking.reading.measures import Measure, with_unit
from meca.checking.reading.values import read_scalar
from meca.errors import MecaError, Unreadable
from meca.mechanics.notation import latex, number_latex
from meca.symbolic.sample_points import Samples, named

HALF_TURN = Finding(
    "half_turn",
    "Votre angle est à 180° de celui attendu. La tangente ne suffit pas à le fixer : regardez "
    "les signes du cosinus et du sinus, et le sens du vecteur qu’il repère.",
)
_ROUNDING = Finding(
    "precision", "Cet arrondi est juste, mais la question demande plus de chiffres."
)


def judge_number(expected: sp.Expr, answer: Any, criteria: Criteria) -> Finding:
    """Judge a number, with or without a unit. A bare number is in the question's unit."""
    unit, scale = criteria.unit, 1.0
    if hasattr(answer, "magnitude") and hasattr(answer, "units"):  # one of pint's quantities
        answer = read_measure(f"{answer.magnitude} {answer.units:~C}")
    if isinstance(answer, Measure):
        number, typed = answer.number, answer.unit
        echo = with_unit(number_latex(number, 6), typed or unit)
        if typed and (unit or criteria.angle or not _counts_turns(typed)):
            _authors(units.read_unit, unit, "unit")
            worth = units.conversion(typed, unit or "rad" * bool(criteria.angle))
            if worth is None:
                asked = f"se convertir en {unit}" if unit else "être sans unité"
                message = f"Cette unité ne convient pas : le résultat doit {asked}."
                return Finding("unit", message, echo)
            scale = worth
        value = number * scale
        if abs(scale - 1) > EXACT:
            echo += " = " + with_unit(number_latex(value, 6), unit)
    else:
        given = read_scalar(answer)
        if named([given]):
            message = "On attend une valeur numérique : remplacez chaque symbole par sa valeur."
            return Finding("symbol", message, latex(given))
        result = Samples([]).value(given)[0]
        if not abs(result.imag) <= EXACT * abs(result) < math.inf:
            raise Unreadable("Ce calcul ne donne pas un nombre réel et fini. Vérifiez-le.")
        value, echo = float(result.real), with_unit(latex(given, 6), unit)
    finding, wanted = _compare(expected, value, scale, criteria), float(expected)
    if finding.kind == "correct":
        return finding._replace(echo=echo)
    if criteria.explains and finding not in (HALF_TURN, _ROUNDING):
        finding = causes.of_number(finding, criteria.origin, wanted, value, _turn(criteria))
    if (quantity := criteria.origin.quantity) and wanted:
        finding = finding._replace(wrong=((quantity, value * quantity.value / wanted),))
    return finding._replace(echo=echo)


def _turn(criteria: Criteria) -> float:
    """A whole turn in the question's unit, if it asks for an angle; otherwise 0."""
    if criteria.angle or (criteria.angle is None and criteria.unit == "°"):
        return math.tau / units.read_unit(criteria.unit).size
    return 0


def in_unit(value: sp.Expr, unit: str) -> sp.Expr:
    """A number in SI units, in the question's unit. A pitch is a length for one turn."""
    is_per_turn = math.isclose(_authors(units.read_unit, unit, "unit").angle_size, 1 / math.tau)
    size = units.si_size(unit) * (math.tau if is_per_turn else 1)
    return value if size == 1 else sp.Float(float(value) / size)


def _counts_turns(unit: str) -> bool:
    return units.read_unit(unit) == units.read_unit("tr")


def _authors(read: Any, text: str, option: str) -> Any:
    """A text of the question's own that cannot be read is not the student's mistake."""
    try:
        return read(text)
    except Unreadable as error:
        raise MecaError(
            f"L’option {option}={text!r} de la question est à revoir. {error}"
        ) from None


def _margin(expected: sp.Expr, size: float, criteria: Criteria) -> float:
    tolerance = criteria.tolerance
    if isinstance(tolerance, str):
        number, typed = astuple(_authors(read_measure, tolerance, "tolerance"))
        scale = units.conversion(typed, criteria.unit) if typed else 1.0
        if scale is None:
            raise MecaError(
                f"La tolérance « {tolerance} » ne se convertit pas dans l’unité de la question. "
                "Donnez-la dans cette unité, ou en valeur relative : tolerance=0.02."
            )
        return abs(number * scale)
    if tolerance is None:
        tolerance = EXACT if expected.is_Integer and not criteria.unit else ROUNDED
    return max(tolerance, EXACT) * size or 1e-12


def _is_rounding(value: float, wanted: float) -> bool:
    """Whether a number is another one rounded to two figures or more."""
    return any(math.isclose(value, float(f"{wanted:.{digits}g}")) for digits in range(2, 7))


def _compare(expected: sp.Expr, value: float, scale: float, criteria: Criteria) -> Finding:
    """`scale` is the worth of the unit that the student chose, in which they also rounded."""
    wanted, turn = float(expected), _turn(criteria)
    size = min(abs(math.remainder(wanted, turn)), turn / math.tau) if turn else abs(wanted)
    margin = _margin(expected, size, criteria) * (1 + EXACT)

    def near(candidate: float, widths: float = 1) -> bool:
        gap = value - candidate
        if turn and abs(gap) < 1e6 * turn:
            gap = math.remainder(gap, turn)
        return abs(gap) <= widths * margin

    if near(wanted):
        return CORRECT
    if not turn and _is_rounding(value / scale, wanted / scale):
        if margin >= ROUNDED * size:
            return CORRECT
        return _ROUNDING
    if turn and near(wanted + turn / 2):
        return HALF_TURN
    if near(-wanted):
        return SIGN
    if wanted and value:
        tolerance = max(margin / abs(wanted), ROUNDED if turn else 0)
        if criteria.tolerance is None:  # 294,3 for 47,09 is near a factor 2π, but is not one
            tolerance = min(tolerance, causes.rounding(value / scale) / abs(value / scale))
        for same in (wanted, wanted - turn, wanted + turn):
            found = usual_factor(value / same, tolerance) if same else None
            if found and (same == wanted or found is DEGREES):
                return found
    if turn and any(near(way * turn / 4 - wanted) for way in (1, math.copysign(1, wanted))):
        message = "Vous donnez l’angle complémentaire : un sinus et un cosinus sont échangés."
        return Finding("sine_cosine", message)
    if near(wanted, 3):
        message = (
            "Vous êtes tout près, mais hors tolérance. "
            "Un arrondi en cours de calcul, ou un petit terme oublié ?"
        )
        return Finding("precision", message)
    return UNKNOWN
