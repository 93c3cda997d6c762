"""The controls of a live figure."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from meca import french
from meca.errors import MecaError


def _check_name(name: str) -> None:
    if not (isinstance(name, str) and name.isidentifier()):
        raise MecaError(
            f"« {name} » ne peut pas nommer un réglage. Donnez le nom de l'argument "
            'qu\'il passe à la fonction de la figure, par exemple "masse".'
        )


@dataclass(frozen=True)
class Slider:
    """A number that the figure's function receives as argument `name`, in the unit shown.

    `symbol` is LaTeX without dollar signs. The default `step` gives 100 to 1000 positions.

    >>> Slider("N", 0, 3000, 600, label="Vitesse", unit="tr/min").step
    10.0
    """

    name: str
    minimum: float
    maximum: float
    value: float
    _: KW_ONLY
    label: str = ""
    symbol: str | None = None
    unit: str = ""
    step: float = 0

    def __post_init__(self) -> None:
        _check_name(self.name)
        try:
            for field in ("minimum", "maximum", "value", "step"):
                object.__setattr__(self, field, float(getattr(self, field)))
            valid = -math.inf < self.minimum < self.maximum < math.inf and 0 <= self.step < math.inf
        except (TypeError, ValueError):
            valid = False
        if not valid:
            raise MecaError(
                f"Le curseur {self.name} demande un minimum, un maximum plus grand et une valeur, "
                "tous numériques et finis, et un pas positif."
            )
        if not self.step:
            span = self.maximum - self.minimum
            object.__setattr__(self, "step", 10.0 ** math.floor(math.log10(span) - 2 + 1e-9))
        if self.symbol is None:
            object.__setattr__(self, "symbol", "" if self.label else self.name)
        self._accept(self.value)

    def _accept(self, value: Any) -> float:
        slack = 1e-12 * (self.maximum - self.minimum)  # 7 * 0.1 is a little over 0.7
        low, high = self.minimum - slack, self.maximum + slack
        if not (isinstance(value, numbers.Real) and low <= float(value) <= high):
            shown = french.number(float(value)) if isinstance(value, numbers.Real) else value
            bounds = f"{french.number(self.minimum)} et {french.number(self.maximum)} {self.unit}"
            raise MecaError(
                f"Le curseur {self.label or self.name} ne peut pas valoir {shown}. "
                f"Restez entre {bounds.strip()}."
            )
        return min(max(float(value), self.minimum), self.maximum)


@dataclass(frozen=True)
class Choice:
    """One of a few texts, the first by default, that the function receives as argument `name`.

    >>> Choice("basis", ["fixe", "tournante"], label="Base").value
    'fixe'
    """

    name: str
    options: Sequence[str]
    _: KW_ONLY
    label: str = ""

    def __post_init__(self) -> None:
        _check_name(self.name)
        options = () if isinstance(self.options, str) else tuple(self.options)
        if not options or not all(isinstance(option, str) for option in options):
            raise MecaError(
                f'Le choix {self.name} demande une liste de textes, comme ["oui", "non"].'
            )
        object.__setattr__(self, "options", options)

    @property
    def value(self) -> str:
        """The option selected at first."""
        return self.options[0]

    def _accept(self, value: Any) -> str:
        if value not in self.options:
            options = french.listing(self.options, "ou")
            raise MecaError(
                f"Le choix {self.name} ne peut pas valoir « {value} ». Prenez {options}."
            )
        return value


Control = Slider | Choice
