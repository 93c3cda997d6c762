"""Warnings about readings that can be fitted, but should not be believed."""

import math

import numpy as np

from meca.balancing._checks import Floats
from meca.balancing._doubts import DoubtWarning, warn
from meca.balancing._rotation import rpm
from meca.balancing.readings import Readings
from meca.french import number


def check_signals(names: list[str], signals: Floats, coefficients: Floats) -> None:
    """Warn of a sensor that is unplugged or saturated."""
    flat = np.ptp(signals, axis=0) == 0
    swings = np.hypot(*coefficients[:2])
    for name, signal, still, other in zip(names, signals.T, flat, swings[::-1], strict=True):
        if still and other > 1e-6:
            warn(f"La voie « {name} » est constante. Vérifiez que son capteur est branché.")
        pinned = max((signal == signal.max()).mean(), (signal == signal.min()).mean())
        if pinned > 0.15 and len(np.unique(signal.round(9))) > 20:
            warn(
                f"La voie « {name} » semble saturée, ce qui fait sous-estimer le balourd. "
                "Réduisez la vitesse ou changez de calibre."
            )


def check_residuals(
    readings: Readings, names: list[str], residuals: Floats, coefficients: Floats
) -> None:
    """Warn when what the fit leaves is not the white noise that the standard errors assume."""
    if len(readings) < 64:
        return
    for name, left, (cosine, sine, mean) in zip(names, residuals.T, coefficients.T, strict=True):
        swing, variance = math.hypot(cosine, sine), left.var()
        if math.sqrt(variance) <= 1e-3 * swing + 1e-6 * abs(mean) + 1e-9:
            continue  # whatever its shape, so little cannot move the result
        # For white noise, twice this sum follows χ² with at most 14 degrees: P(> 60) < 1e-6.
        parts = np.array_split(left * np.exp(-1j * readings.angle), 8)
        drift = sum(abs(part.sum()) ** 2 / len(part) for part in parts) / variance
        drift -= len(left) * (1.5 * swing * readings.angle_error) ** 2 / variance  # known, counted
        wave = left[1:] @ left[:-1] / (left @ left) > 0.7 and variance > swing**2
        if drift > 30 or wave:
            warn(
                f"La voie « {name} » ne suit pas une même sinusoïde d’un tour à l’autre à "
                f"{rpm(readings.speed or 0)} : le résultat et ses incertitudes sont douteux. "
                "Vérifiez la vitesse et son unité, ou enregistrez un top par tour."
            )
            return


def check_offset(offset: float, error: float, unbalance_weight: float) -> None:
    """Warn when horizontal sensors carry what could be a rotor less than 1 cm off centre."""
    if abs(offset) > max(5 * error, unbalance_weight / 0.01, 1e-6):
        cause = (
            f"Ces capteurs horizontaux totalisent {number(offset)} N en moyenne : ils semblent "
            "porter le poids. S’ils sont en fait verticaux, les angles sont faux de 90°."
        )
        remedy = 'Écrivez alors direction="vertical" ; pour un simple décalage du zéro, tared=True.'
        warn(DoubtWarning(cause, "direction", remedy))
