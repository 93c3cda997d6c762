"""Sliders for the data of a system, in the units that their symbols were declared with."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.figures.controls import Slider
from meca.mechanics.notation import latex, plain_text
from meca.mechanics.symbols import DECLARED
from meca.mechanics.system import System
from meca.symbolic.substitution import Values, checked_values
from meca.symbolic.time import variable_of
from meca.units import si_size


def unit_of(quantity: sp.Expr, angles: Collection[sp.Expr], default: str = "") -> str:
    """The unit in which a quantity is shown. An angle is in degrees, and its rates in radians."""
    variable, order = variable_of(quantity)
    unit = DECLARED.get(variable, (None,))[-1] or ("rad" if variable in angles else default)
    if order and unit:
        return f"{'rad' if unit == '°' else unit}/s{'²' * (order - 1)}"
    return {"rad": "°", "1": ""}.get(unit, unit)


class DataSliders:
    """`sliders` by datum: for those that are `wanted` or `swept`, or else for all without `values`.

    `wanted` lists data, or gives each a (minimum, maximum), then perhaps a value and a unit.
    """

    def __init__(
        self, system: System, numbers: Values, wanted: Any, values: Values, swept: Values
    ) -> None:
        self._system, self._stated = system, dict(numbers)
        for quantity, value in checked_values(values).items():
            self._check(quantity)
            if not value.is_number:
                raise MecaError(f"La valeur de {plain_text(quantity)} doit être un nombre.")
            self._stated[quantity] = float(value)
        if wanted is None:
            wanted = [quantity for quantity in numbers if quantity not in values]
        if not isinstance(wanted, Mapping):
            wanted = dict.fromkeys(wanted if isinstance(wanted, list | tuple) else [wanted])
        specs = {**wanted, **{q: spec or wanted.get(q) for q, spec in swept.items()}}
        self.sliders: dict[sp.Expr, Slider] = {}
        for quantity, spec in specs.items():
            self._check(quantity)
            self.sliders[quantity] = self._slider(quantity, spec)
        self.start = {s.name: s.value * si_size(s.unit) for s in self.sliders.values()}

    def numbers(self, settings: Mapping[str, float]) -> dict[sp.Expr, float]:
        """Every datum, from the sliders' values in SI units."""
        return self._stated | {q: settings[slider.name] for q, slider in self.sliders.items()}

    def _check(self, quantity: Any) -> None:
        if quantity not in self._stated:
            name = plain_text(quantity) if isinstance(quantity, sp.Expr) else quantity
            known = french.listing(map(plain_text, self._stated)) or "aucune"
            raise MecaError(
                f"« {name} » n'est pas une donnée numérique dont la figure dépend. "
                f"Ses données : {known}."
            )

    def _slider(self, quantity: sp.Expr, spec: Any) -> Slider:
        angles, placing = self._system._placing
        is_length = variable_of(quantity)[0] in {*placing} - {*angles}
        unit = unit_of(quantity, angles, "m" * is_length)
        given = list(spec) if isinstance(spec, Sequence) else []
        unit = given.pop() if given and isinstance(given[-1], str) else unit
        if spec is not None and len(given) not in (2, 3):
            raise MecaError(
                f"Le curseur de {plain_text(quantity)} se donne par (minimum, maximum), puis au "
                'besoin sa valeur et son unité : (0, 600, 300, "tr/min").'
            )
        value, step = float(f"{self._stated[quantity] / si_size(unit):.12g}"), 0.0
        if not given:
            *given, step = _usual_range(value, unit, is_length, bool(quantity.is_positive))
        low, high, value = (*given, value)[:3]
        label = "Au départ" * (quantity in self._system.initial)
        name, symbol = self._name(quantity), latex(quantity)
        return Slider(name, low, high, value, label=label, symbol=symbol, unit=unit, step=step)

    def _name(self, quantity: sp.Expr) -> str:
        """As `figure.update` takes it: theta, or theta_dot for its speed."""
        variable, order = variable_of(quantity)
        name = re.sub(r"\W|^(?=\d)", "_", variable.name) + "_dot" * order
        while name in {"phase", "liaison", *(slider.name for slider in self.sliders.values())}:
            name += "_"
        return name


def _usual_range(value: float, unit: str, is_length: bool, is_positive: bool) -> list[float]:
    """The ends and the step: 30° each way, half a length each way, or else from 0 to twice."""
    if unit == "°":
        return [round(value) - 30, round(value) + 30, 0.5]
    if not value:
        return [0 if is_positive else -1, 1, 0.01]
    digits = 2 - math.floor(math.log10(abs(value)))
    ends = sorted(round(share * value, digits) for share in ((0.5, 1.5) if is_length else (0, 2)))
    return [*ends, 10.0**-digits]
