import cmath
from dataclasses import replace

import numpy as np
import pytest

from meca.balancing import Bench, Weight, trial_mass_correction
from meca.errors import MecaError, MecaWarning

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
BENCH = Bench.wheel(5)
RUN = BENCH.spin()


def as_complex(weights):
    return [cmath.rect(weight.mass, weight.angle) for weight in weights]


@pytest.mark.parametrize("left_on", [False, True])
@pytest.mark.parametrize("sensors, planes", [(1, 1), (3, 1), (2, 2), (6, 3)])
def test_a_linear_machine_of_any_size(sensors, planes, left_on):
    rng = np.random.default_rng(sensors)
    influence = rng.normal(size=(sensors, planes, 2)) @ [1, 1j]
    unbalance, trials = rng.normal(size=(2, planes, 2)) @ [1, 1j]
    fitted = (np.tri(planes) if left_on else np.eye(planes)) * trials
    runs = [influence @ (unbalance + masses) for masses in fitted]
    correction = trial_mass_correction(influence @ unbalance, trials, runs, left_on)
    assert as_complex(correction) == pytest.approx(-unbalance)
    assert correction.influence == pytest.approx(influence)


def test_sensors_that_disagree_are_settled_by_least_squares():
    correction = trial_mass_correction([1, 3], [1], [[2, 4]])
    assert as_complex(correction) == pytest.approx([-2])
    assert correction.residual == pytest.approx([-1, 1])
    assert "même sens" in correction._repr_markdown_()


@pytest.mark.parametrize("direction", ["horizontal", "vertical"])
def test_trial_masses_on_the_bench_give_its_exact_answer(direction):
    trials = [Weight(0.03, 1 + z, BENCH.radius, z) for z in BENCH.planes]
    initial, *runs = (
        BENCH.with_weights(weights).spin(noise=0, direction=direction) for weights in [[], *trials]
    )
    correction = trial_mass_correction(initial, trials, runs)
    assert as_complex(correction) == pytest.approx(as_complex(BENCH.solution()))
    assert [weight.z for weight in correction] == list(BENCH.planes)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([4], [1], [[4.1]]), "plan 1 n’a changé les lectures que de 2,5 %"),
        (([1, 1], [1, 1], [[2, 2], [3, 3.1]]), "plans 1 et 2 agissent presque"),
        ((RUN, [1], [BENCH.spin(speed=40)]), "même vitesse"),
    ],
)
def test_doubtful_trials(arguments, message):
    with pytest.warns(MecaWarning, match=message):
        trial_mass_correction(*arguments)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([4], 1, [[5]]), "trial_masses doit être une liste"),
        (([4], [], []), "doit être une liste"),
        (([4], [0], [[5]]), "nulle"),
        (([4], [1], [[4]]), "n’a pas changé"),
        (([4], [1], [[np.nan]]), "NaN"),
        (([4], [1], [[5], [6]]), "un essai par masse"),
        (([4], [1, 1], [[5], [6]]), "au moins 2 capteurs"),
        (([4, 4], [1], [[5]]), "même nombre de lectures"),
        (([1, 1], [1, 1], [[2, 2], [3, 3]]), "de la même façon"),
        ((RUN, [1], [replace(RUN, units={"Palier A": "V"})]), "mêmes voies"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(MecaError, match=message):
        trial_mass_correction(*arguments)
