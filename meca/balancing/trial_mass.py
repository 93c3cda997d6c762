"""Balancing by influence coefficients: no model of the machine, no calibration."""

import cmath
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from meca.balancing import _checks
from meca.balancing._doubts import warn
from meca.balancing._rotation import rpm
from meca.balancing.readings import Readings
from meca.balancing.weight import Weight, Weights
from meca.errors import MecaError
from meca.french import number

Complexes = NDArray[np.complex128]


class Correction(Weights):
    """The weights to fit, one per plane.

    `influence[sensor, plane]` is the change of reading per kilogram at angle 0, and `residual`
    the readings expected once the weights are fitted.
    """

    influence: Complexes
    residual: Complexes

    def _repr_markdown_(self) -> str:
        return (
            "Toutes les masses d’essai étant retirées, et à leur rayon :\n\n"
            f"{super()._repr_markdown_()}\n\n"
            "Les angles ont l’origine et le sens de ceux des masses d’essai. Les phases sont "
            "comptées dans ce même sens : avancer une masse de 10° augmente de 10° la phase de "
            "son effet."
        )


def trial_mass_correction(
    initial: Any, trial_masses: Any, runs: Any, left_on: bool = False
) -> Correction:
    """Return the weights that bring the readings closest to zero, by least squares.

    `initial` holds one complex amplitude per sensor, and `runs[k]` the same with the trial mass
    of plane k fitted; `Readings` stand for their amplitudes. A trial mass is a `Weight`, or
    m exp(iφ) in kg. With `left_on`, run k also carries the earlier trial masses. In both cases the
    result is the total to fit once every trial mass is off.

    Phases and angles run the same way: moving a mass by +φ multiplies its effect by exp(iφ).
    Conjugate the amplitudes of an instrument that counts the other way.

    >>> (weight,) = trial_mass_correction([4], [2e-3], [[4 + 4j]])
    >>> print(weight)
    Ajouter 2 g à 90°
    """
    trials = [_trial(mass) for mass in _list(trial_masses, "trial_masses")]
    runs = _list(runs, "runs")
    if len(runs) != len(trials):
        raise MecaError(
            f"Masses d’essai : {len(trials)} ; essais : {len(runs)}. "
            "Il faut un essai par masse, chacun étant la liste des lectures des capteurs."
        )
    start, *others = _amplitudes([initial, *runs])
    if len(start) < len(trials):
        raise MecaError(
            f"Pour corriger dans {len(trials)} plans, il faut au moins {len(trials)} capteurs, et "
            f"non {len(start)}. Ajoutez un capteur, ou retirez un plan."
        )
    after = np.column_stack(others)
    before = np.column_stack([start, *others[:-1]] if left_on else [start] * len(others))
    _check_effects(before, after)
    influence = (after - before) / [cmath.rect(trial.mass, trial.angle) for trial in trials]
    masses = np.linalg.lstsq(influence, -start)[0]
    correction = Correction(
        Weight(abs(mass), cmath.phase(mass), trial.radius, trial.z)
        for mass, trial in zip(masses, trials, strict=True)
    )
    correction.influence, correction.residual = influence, start + influence @ masses
    return correction


def _list(values: Any, name: str) -> list[Any]:
    if not isinstance(values, Iterable) or not (items := list(values)):
        raise MecaError(f"{name} doit être une liste, avec un élément par plan de correction.")
    return items


def _trial(mass: Any) -> Weight:
    if not isinstance(mass, Weight):
        value = _checks.numbers(mass, "la masse d’essai", complex)
        mass = Weight(_checks.real(abs(value), "la masse d’essai"), float(np.angle(value).sum()))
    if not mass.mass:
        raise MecaError("Une masse d’essai est nulle. Donnez sa valeur en kilogrammes.")
    return mass


def _amplitudes(runs: list[Any]) -> list[Complexes]:
    recorded = [run for run in runs if isinstance(run, Readings)]
    if len({tuple(run.units.items()) for run in recorded}) > 1:
        raise MecaError(
            "Les essais n’ont pas les mêmes voies, dans le même ordre et la même unité. "
            "Lisez chaque fichier avec le même sensors=[…]."
        )
    speeds = [run.speed for run in recorded if run.speed]
    if speeds and np.ptp(speeds) > 0.02 * abs(speeds[0]):
        warn(
            f"Les essais vont de {rpm(min(speeds))} à {rpm(max(speeds))}, or l’effet d’une masse "
            "dépend de la vitesse. Refaites-les tous à la même vitesse."
        )
    amplitudes = [
        run.amplitudes()
        if isinstance(run, Readings)
        else np.atleast_1d(_checks.numbers(run, "les lectures", complex))
        for run in runs
    ]
    if any(run.shape != (len(amplitudes[0]),) for run in amplitudes):
        raise MecaError(
            "Les essais n’ont pas tous le même nombre de lectures. "
            "Donnez pour chacun une amplitude complexe par capteur."
        )
    return amplitudes


def _check_effects(before: Complexes, after: Complexes) -> None:
    effects = np.linalg.norm(after - before, axis=0)
    levels = np.linalg.norm(before, axis=0)
    for plane, (effect, level) in enumerate(zip(effects, levels, strict=True), start=1):
        if effect <= 1e-9 * level:
            raise MecaError(
                f"La masse d’essai du plan {plane} n’a pas changé les lectures. "
                "Refaites l’essai avec une masse plus lourde."
            )
        if effect < 0.1 * level:
            warn(
                f"La masse d’essai du plan {plane} n’a changé les lectures que de "
                f"{number(100 * effect / level, 2)} % : la correction est très sensible au bruit. "
                "Refaites l’essai avec une masse plus lourde."
            )
    _, singular, directions = np.linalg.svd((after - before) / effects, full_matrices=False)
    if singular[-1] < singular[0] / 20:
        first, second = sorted(np.argsort(np.abs(directions[-1]))[-2:] + 1)
        cause = f"Les plans {first} et {second} agissent"
        remedy = "Écartez ces plans, déplacez un capteur ou retirez un plan."
        if singular[-1] < 1e-9 * singular[0]:
            raise MecaError(f"{cause} de la même façon sur les capteurs. {remedy}")
        warn(
            f"{cause} presque de la même façon sur les capteurs : les masses trouvées sont très "
            f"sensibles au bruit. {remedy}"
        )
