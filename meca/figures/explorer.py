"""Sliders and curves for any sympy expression, in one call."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from meca.errors import MecaError, MecaWarning
from meca.figures.controls import Slider
from meca.figures.live import LiveFigure
from meca.figures.palette import colours
from meca.figures.panels import Plot
from meca.mechanics.notation import latex, plain_text
from meca.mechanics.rewriting import numeric
from meca.symbolic import checks
from meca.symbolic.substitution import Values, substitute
from meca.symbolic.time import carried_out, quantities


def explore(
    curves: Any,
    x: Sequence[Any] | None = None,
    sliders: Mapping[Any, Sequence[Any]] | None = None,
    values: Values | None = None,
    *,
    ylabel: str = "",
) -> LiveFigure:
    """Plot an expression, a list of them, or a dictionary of them by label.

    `x` is ``(symbol, start, end)`` and may end with a unit. `sliders` maps a symbol to
    ``(minimum, maximum)``, to which a value and then a unit may be added. Units are labels only.
    Any other symbol that has no entry in `values` gets a slider from 0 to 2. The abscissa and
    the sliders win over `values`, which then only say where a slider starts.

    Given a `System`, it shows the mechanism moving, with its joint actions and its drives, and a
    slider for each datum or for those of `sliders`. Here a unit converts. See docs/study.md.

    >>> from meca import parameters, t
    >>> A, omega = parameters("A omega")
    >>> list(explore(A * sp.sin(omega * t), (t, 0, 10), {omega: (1, 5)}).values.values())
    [3.0, 1.0]
    """
    is_system = getattr(curves, "_kind", "") == "un système"
    is_range = isinstance(x, Sequence) and len(x) in (3, 4) and isinstance(x[0], sp.Expr)
    if is_system and (is_range or x is None):
        from meca.figures.reactions import ReactionsFigure  # slow to import

        return ReactionsFigure(curves, x, sliders, values or {}).figure
    if x is None or not is_range:
        raise MecaError("L'abscisse se donne sous la forme (symbole, début, fin) : (t, 0, 10).")
    if not isinstance(curves, Mapping):
        listed = curves if isinstance(curves, list | tuple) else [curves]
        curves = {
            f"courbe {k}" if len(listed) > 1 else "": item for k, item in enumerate(listed, 1)
        }
    ranges, values = dict(sliders or {}), values or {}
    if x[0] in ranges:
        raise MecaError(f"{plain_text(x[0])} est déjà l'abscisse. Retirez son curseur.")
    scalars = (carried_out(checks.scalar(curve, "Chaque courbe")) for curve in curves.values())
    expressions = [substitute(scalar, values, [x[0], *ranges]) for scalar in scalars]
    used = set().union(*map(quantities, expressions))
    ranges |= dict.fromkeys(sp.ordered(used - {x[0], *ranges}), (0, 2))
    controls = [_slider(f"p{k}", *item, values) for k, item in enumerate(ranges.items())]
    for idle in sp.ordered(ranges.keys() - used):
        warnings.warn(
            f"Le curseur {plain_text(idle)} est sans effet : aucune courbe n'en dépend. "
            "Retirez-le, ou vérifiez les expressions et les valeurs.",
            MecaWarning,
            stacklevel=2,
        )
    function = numeric(expressions, [x[0], *ranges])
    plot = Plot(
        f"${latex(x[0])}$" + "".join(f" ({unit})" for unit in x[3:]), ylabel, xlim=(x[1], x[2])
    )
    abscissas = np.linspace(float(x[1]), float(x[2]), 601)

    def draw(**settings: float) -> list[Any]:
        rows = zip(curves, function(abscissas, *settings.values()), strict=True)
        return [
            plot.curve(abscissas, row, label=str(label), colour=colours.solid(number))
            for number, (label, row) in enumerate(rows, 1)
        ]

    alt = f"Courbes de {' ; '.join(map(plain_text, expressions))} en fonction de {plain_text(x[0])}"
    return LiveFigure(draw, [plot], controls, alt=alt, height=360)


def _slider(name: str, symbol: Any, spec: Sequence[Any], values: Values) -> Slider:
    if not (isinstance(symbol, sp.Expr) and isinstance(spec, Sequence) and 2 <= len(spec) <= 4):
        raise MecaError("Un curseur se donne sous la forme {m: (minimum, maximum, valeur)}.")
    low, high, *rest = spec
    given = substitute(symbol, values)
    fits = given.is_number and given.is_real and low <= given <= high
    value = rest[0] if rest else float(given) if fits else (low + high) / 2
    return Slider(name, low, high, value, symbol=latex(symbol), unit="".join(rest[1:]))
