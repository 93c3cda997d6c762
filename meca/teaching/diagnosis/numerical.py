"""Faults behind a wrong number: find the formula and the data that gave the right one, and slip."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import combinations, islice, permutations

import numpy as np
import sympy as sp

from meca.mechanics.notation import latex
from meca.symbolic.evaluation import Points
from meca.symbolic.sample_points import named, replaced
from meca.teaching.diagnosis import causes, replays, sequels, symbol_slips
from meca.teaching.diagnosis.factors import usual_factor
from meca.teaching.diagnosis.scene import Scene
from meca.teaching.diagnosis.terms import edited
from meca.teaching.findings import Cause, Finding

_DEGREE = math.pi / 180
_SCALES = (1, 1e3, 1e-3, 100, 1e6, 1e-6, 1 / _DEGREE, 30 / math.pi, 3.6)  # from SI to a unit
_MODE = Cause(
    "degrees",
    "la calculatrice n’est pas dans le bon mode d’angle",
    "Réglez-la en degrés ou en radians, selon la donnée.",
)


class _Application:
    """A formula, with data and a change of unit."""

    def __init__(self, table: dict[sp.Expr, float]) -> None:
        self.table, self.formula, self.scale = table, sp.S.Zero, 1.0
        self._points = Points(lambda q: np.array([table.get(q, math.nan)]), 1)

    def __call__(self, expression: sp.Expr) -> float:
        if expression.has(sp.zoo, sp.nan) or not self.table.keys() >= set(
            named([expression]).values()
        ):
            return math.nan
        value = complex(self._points.value(expression)[0])
        return self.scale * value.real if abs(value.imag) <= 1e-9 * abs(value) else math.nan


def _is_round(number: float, figures: int) -> bool:
    return math.isclose(float(f"{number:.{figures}g}"), number, rel_tol=1e-11)


def _polar(scene: Scene, wanted: float) -> Iterator[tuple[int, dict, sp.Expr, float]]:
    """The pairs of formulas whose norm, or whose angle in degrees, is a number."""
    for table in scene.tables:
        at = _Application(table)
        known = [(x, value) for x in scene.formulas if math.isfinite(value := at(x)) and value]
        for (x, a), (y, b) in permutations(known[:60], 2):
            if abs(math.remainder(math.atan2(b, a) / _DEGREE - wanted, 360)) < 1e-7:
                yield 0, table, sp.atan2(y, x, evaluate=False), 1 / _DEGREE
            for scale in _SCALES[:3]:
                if math.isclose(math.hypot(a, b) * scale, wanted, rel_tol=1e-9):
                    yield 0, table, sp.sqrt(x**2 + y**2), scale


def _application(scene: Scene, wanted: float) -> _Application | None:
    found, scaled = [], []
    for table in scene.tables:
        at = _Application(table)
        for formula in scene.formulas:
            value = at(formula)
            for rank, scale in enumerate(_SCALES):
                if math.isclose(abs(value) * scale, abs(wanted), rel_tol=1e-9):
                    found.append((rank, table, formula, wanted / value))
            if not found and math.isfinite(value) and value:  # times or over a round datum
                for power in (1, -1):
                    datum = wanted / value**power
                    if _is_round(datum, 3) and not _is_round(wanted, 5):
                        scaled.append((len(_SCALES), table, formula**power, datum))
    found = found or list(islice(_polar(scene, wanted), 1)) or scaled
    if not found:
        return None
    _, table, formula, scale = min(found, key=lambda item: (item[0], item[3] < 0))
    at = _Application(table)
    at.formula, at.scale = formula, scale
    return at


def _is_ratio(formula: sp.Expr) -> bool:
    """Whether it is the same when all its data are doubled."""
    data = named([formula]).values()
    values = [Points(lambda q, k=k: np.array([k * (2 + [*data].index(q))]), 1) for k in (1.0, 2.0)]  # type: ignore[misc]
    return bool(np.allclose(values[0].value(formula), values[1].value(formula)))


def _slips(scene: Scene, at: _Application) -> Iterator[symbol_slips.Slip]:
    formula = at.formula
    yield from symbol_slips.slips(scene, [formula])
    if not formula.as_numer_denom()[1].is_number and _is_ratio(formula):
        yield (lambda x: 1 / x), causes.INVERSE
    products = [symbol for places in scene.products for symbol in places.values()]
    if scene.is_product(formula) or any(math.isclose(at(formula), at(x)) for x in products):
        yield (lambda x: -x), causes.PRODUCT_SIGN
    for factor in (1e3, 1e-3):
        clause = "les produits d’inertie ne sont pas convertis dans l’unité du calcul"
        yield partial(replaced, table={x: factor * x for x in products}), Cause("unit", clause)
    if waves := formula.atoms(sp.sin, sp.cos):
        yield from symbol_slips.projections([formula])
        swapped = {w: (sp.cos if w.func is sp.sin else sp.sin)(*w.args) for w in waves}
        yield partial(replaced, table=swapped), causes.SINE
        for factor in (_DEGREE, 1 / _DEGREE):
            yield partial(replaced, table={w: w.func(factor * w.args[0]) for w in waves}), _MODE


def _plain_slips(at: _Application) -> Iterator[tuple[sp.Expr, Cause]]:
    """Those that need no knowledge of mechanics: a sign in a sum, a datum's unit."""

    def turned(node: sp.Expr) -> Iterator[sp.Expr]:
        return (node - 2 * term for term in (node.args if node.is_Add else ()))

    sums = Cause("sum", "une somme et une différence sont confondues", weak=True)
    yield from ((new, sums) for new in edited(at.formula, turned))
    for datum in named([at.formula]).values():
        if re.fullmatch(r"[rR](_\w+)?", str(datum)):
            yield replaced(at.formula, {datum: 2 * datum}), causes.DIAMETER._replace(weak=True)
        turning = isinstance(datum, sp.Derivative) or str(datum).startswith(("omega", "Omega"))
        clause = f"${latex(datum)}$ n’est pas converti dans l’unité du calcul"
        for factor in (30 / math.pi,) if turning else (1e3,):
            yield replaced(at.formula, {datum: factor * datum}), Cause("unit", clause, weak=True)


def _replayed(scene: Scene, at: _Application) -> Iterator[replays.Outcome]:
    present, value = set(named([at.formula]).values()), np.array([at(at.formula) / at.scale])
    return replays.outcomes(scene, lambda q: np.array([at.table.get(q, 0.7)]), value, present)


def _without_formula(scene: Scene, wanted: float, unit: str) -> Iterator[tuple[float, Cause]]:
    if not unit:
        yield 1 / wanted, causes.INVERSE
    if unit in ("J", "kJ"):
        yield 2 * wanted, causes.HALF
    if wanted > 0 and unit in ("rad/s", "m/s", "s", "Hz", "N", "m"):
        yield wanted**2, causes.NO_ROOT
    if any(symbol.name == "g" for symbol in scene.every(sp.Symbol)) and unit in ("N", "N·m"):
        for g in (9.81, 10):
            yield wanted / g, causes.MASS_FOR_WEIGHT
        clause = "on prend $g = 9{,}81$ au lieu de $g = 10$ m/s², ou l’inverse"
        for ratio in (0.981, 1 / 0.981):
            yield wanted * ratio, Cause("g", clause, "Gardez la valeur de l’énoncé.")


def with_causes(finding: Finding, scene: Scene, wanted: float, value: float, unit: str) -> Finding:
    """The finding on a wrong number, with the faults that lead to it."""
    if not (wanted and value and math.isfinite(value)):
        return finding
    room, at = sequels.room_of(value), _application(scene, wanted)

    def is_given(number: float) -> bool:
        if unit == "°" and math.isfinite(number):
            return abs(math.remainder(number - value, 360)) <= min(0.55, room * abs(value))
        # A formula whose sign was dropped gave a norm, and gives one again.
        unsigned = at is not None and at.scale < 0 < wanted and value > 0
        return math.isclose(abs(number) if unsigned else number, value, rel_tol=room)

    sources = []  # a mere proportion to an earlier number says less than a fault that fits
    for rank, (name, earlier) in enumerate(scene.earlier()):
        for right, wrong in earlier.values:
            if isinstance(right, float):
                telling = rank == 0 or not (right and usual_factor(abs(wrong / right), 0.01))
                if telling and sequels.in_proportion((right, wrong), (wanted, value), room):
                    sources.append((name, earlier))
            elif isinstance(right, sp.Expr):
                for own in [at] if at else map(_Application, scene.tables):
                    numbers = own(right), own(wrong)
                    if sequels.in_proportion(numbers, (wanted, value), room) or (
                        at and is_given(at(at.formula.xreplace({right: wrong})))
                    ):
                        return sequels.consistent(finding, name, earlier)
    tries: list[tuple[float, tuple[Cause, ...]]] = []
    if at:
        slips = [(e, c, new) for e, c in _slips(scene, at) if (new := e(at.formula)) != at.formula]
        tries = [(at(new), (cause,)) for _, cause, new in slips]
        tries += [(at(new), (cause,)) for new, cause in _plain_slips(at)]
        tries += [(at.scale * float(new[0]), (cause,)) for new, cause in _replayed(scene, at)]
    tries += [(number, (cause,)) for number, cause in _without_formula(scene, wanted, unit)]
    fits = [why for number, why in tries if is_given(number)]
    if sources and all(why[0].weak or why[0] in sources[0][1].causes for why in fits):
        return sequels.consistent(finding, *sources[0])
    if at and not fits and finding.kind == "unknown" and room < 0.005 and unit != "°":
        strong = [slip for slip in slips if not slip[1].weak][:10]  # more would fit by chance
        for (_, first, new), (edit, second, _) in combinations(strong, 2):
            if first.topic != second.topic and is_given(at(edit(new))):
                fits.append((first, second))
    return causes.explained(finding, fits)
