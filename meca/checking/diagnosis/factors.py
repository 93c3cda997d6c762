"""The constant factors that well-known slips leave in a result."""

import math

from meca.checking.findings import Finding

SIGN = Finding(
    "sign",
    "Le résultat est bon au signe près : c’est son opposé qu’on attend.",
    hint="Revoyez vos orientations.",
)
DEGREES = Finding(
    "degrees", "Il y a un facteur 180/π en jeu : des degrés et des radians ont été confondus."
)


_ANGULAR = [(180 / math.pi) ** power for power in (1, 2, 0.5)]  # also squared, or under a root
# Each factor as it is written, and the slip that it suggests.
_FACTORS: dict[float, tuple[str, str]] = {
    2: ("2", ""),
    3: ("3", ""),
    4: ("4", ""),
    math.tau: ("2π", "Des tours comptés pour des radians, une fréquence pour une pulsation ?"),
    math.pi: ("π", "Revoyez vos conversions d’angles et vos aires."),
    math.tau**2: ("4π²", "Une fréquence prise pour une pulsation dans un carré ?"),
    60: ("60", "Des minutes comptées pour des secondes ?"),
    3600: ("3 600", "Revoyez vos unités de temps."),
    3.6: ("3,6", "Des km/h comptés pour des m/s ?"),
    60 / math.tau: ("60/2π", "Des tr/min comptés pour des rad/s ?"),
    (60 / math.tau) ** 2: ("(60/2π)²", "Des tr/min comptés pour des rad/s dans un carré ?"),
    1000: ("1 000", "Des grammes pour des kilogrammes, des millimètres pour des mètres ?"),
    **dict.fromkeys(
        [10, 100, 1e4, 1e5, 1e6, 1e9], ("qui est une puissance de dix", "Revoyez vos conversions.")
    ),
}


def usual_factor(ratio: float, tolerance: float, where: str = "Votre résultat") -> Finding | None:
    """Name a ratio that comes from a well-known slip, without saying which way it goes."""
    if not 0 < ratio < math.inf:
        return None
    ratio = max(ratio, 1 / ratio)
    nearest = min([*_FACTORS, *_ANGULAR], key=lambda factor: abs(ratio / factor - 1))
    if abs(ratio / nearest - 1) > min(1.02 * tolerance, 0.05):
        return None
    if nearest == 3 and abs(ratio / 3 - 1) > 0.001:  # rare enough to be a coincidence otherwise
        return None
    if nearest not in _FACTORS:
        if nearest != _ANGULAR[0] and abs(ratio / nearest - 1) > 0.003:
            return None
        return DEGREES
    written, hint = _FACTORS[nearest]
    return Finding("factor", f"{where} est faux d’un facteur {written}.", hint=hint)
