"""What an author states about how an answer is judged."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from meca.ask import Quantity
from meca.checking.diagnosis.replay import Origin
from meca.mechanics.equations import Equations
from meca.symbolic.sample_points import Key, Samples, replaced
from meca.symbolic.substitution import checked_values
from meca.symbolic.time import t, with_rates

EXACT = 1e-9
ROUNDED = 0.01


@dataclass(frozen=True)
class Criteria:
    """How one value is judged."""

    unit: str = ""
    tolerance: float | str | None = None
    angle: bool | None = None
    dimensions: Mapping[Any, str] = field(default_factory=dict)
    laws: tuple[sp.Eq, ...] = ()
    bounds: tuple[Any, ...] = ()
    without: tuple[sp.Expr, ...] = ()
    subject: sp.Expr | None = None  # the symbol of what is asked for
    limit: str | None = None  # "min" or "max", where the value is a limit
    origin: Origin = field(default_factory=Origin, compare=False)
    explains: bool = True  # off where only right or wrong matters, which is far quicker to tell

    def about(self, quantity: Quantity | None) -> "Criteria":
        """The same, for the value of that quantity."""
        if quantity is self.origin.quantity:
            return self
        return replace(self, origin=replace(self.origin, quantity=quantity))

    def bare(self) -> "Criteria":
        """The same, to tell right from wrong without looking for a cause."""
        return replace(self, explains=False)

    def precision(self, expressions: Iterable[sp.Basic]) -> float:
        """The relative tolerance on a formula: none to speak of, unless it holds decimals."""
        if isinstance(self.tolerance, float):
            return max(self.tolerance, EXACT)
        return ROUNDED if any(e.has(sp.Float) for e in expressions) else EXACT

    def samples(
        self,
        context: Sequence[sp.Basic],
        tolerance: float,
        laws: Sequence[sp.Eq] = (),
        prefer: Iterable[Key] = (),
        far: bool = False,
    ) -> Samples:
        """Points that respect the constraints, and more `laws` if given."""
        rounding = tolerance if tolerance > EXACT else 0
        # Speeds are drawn after positions, too late for an equation that writes θ̇ for a known ω.
        imposed = (law.args for law in self.laws if not law.rhs.has(sp.Derivative))
        rates = {rate: value for rate, value in imposed if isinstance(rate, sp.Derivative)}
        laws = [
            sp.Eq(*(replaced(side, rates) for side in law.args), evaluate=False) for law in laws
        ]
        return Samples(
            context,
            [*self.laws, *laws],
            self.bounds,
            wide=bool(rounding),
            far=far,
            rounding=rounding,
            prefer=prefer,
        )


def laws_of(values: Mapping[Any, Any]) -> list[sp.Eq]:
    """Values as equations. As in ``tidy``, only a law of time carries over to the derivatives."""
    return [
        sp.Eq(key.diff(t, order), value.diff(t, order), evaluate=False)
        for key, value in checked_values(values).items()
        for order in range(3 if value.has(t) and key.has(t) else 1)
    ]


def read_constraints(constraints: Any) -> tuple[tuple[sp.Eq, ...], tuple[Any, ...]]:
    """The equations, with their time derivatives, and the inequalities."""
    laws, bounds = [], []
    for item in constraints if isinstance(constraints, list | tuple) else [constraints]:
        if isinstance(item, Mapping):
            laws += laws_of(item)
        elif isinstance(item, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            bounds.append(item)
        elif item is not sp.true:  # which is what L > 0 becomes when L is positive
            for law in Equations(item if isinstance(item, Equations) else [item]):
                laws += with_rates(law)
    return tuple(laws), tuple(bounds)
