import math

import numpy as np
import pytest

from meca.balancing import Bench, Rotor, Weight, identify
from meca.errors import MecaError

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
BENCH = Bench.wheel(1)


def test_a_number_gives_the_same_wheel_and_noise_for_ever():
    """Teachers keep printed answers: these values must never change."""
    answer = [x for w in BENCH.solution() for x in (w.mass * 1e3, math.degrees(w.angle))]
    assert answer == pytest.approx([23.65, 106.7, 38.0, 85.1])
    assert BENCH.spin()["Palier A"][0] == pytest.approx(0.78387989)


def test_every_wheel_is_different_bad_at_first_and_can_be_balanced():
    answers = Bench.answers(range(200))
    assert len(set(answers.values())) == 200
    for number, weights in answers.items():
        bench = Bench.wheel(number)
        assert bench.residual().grade > 25
        assert bench.with_weights(w.rounded() for w in weights).residual().grade_class <= 16


def test_the_whole_lab():
    found = identify(BENCH.spin(speed=60), BENCH.bearings, "horizontal")
    weights = [weight.rounded() for weight in found.balance(BENCH.planes, BENCH.radius)]
    balanced = BENCH.with_weights(weights)
    assert max(balanced.residual().unbalances) < 0.003 * BENCH.radius
    assert np.abs(balanced.spin().amplitudes()).max() < np.abs(BENCH.spin().amplitudes()).max() / 5
    assert BENCH.weights == ()


def test_noise_has_the_size_asked_for_and_is_drawn_again_for_each_run():
    clean = BENCH.spin(noise=0)["Palier B"]
    first, again, second = (BENCH.spin(noise=2, run=run)["Palier B"] - clean for run in (0, 0, 1))
    assert first.std() == pytest.approx(2, rel=0.1)
    assert (first == again).all()
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.15


def test_weights_without_a_place_go_one_in_each_plane():
    fitted = BENCH.with_weights([Weight(0.01, 1), Weight(0.02, 2)])
    assert fitted.weights == (Weight(0.01, 1, 0.2, 0.08), Weight(0.02, 2, 0.2, -0.08))


def test_any_rotor_with_any_masses():
    bench = Bench(Rotor(2, (1e-4, 0, 0.1), 1e-5, 0), (0, 0.3), (0.1, 0.2), 0.03, step=0)
    assert bench.with_weights(bench.solution()).residual().grade == pytest.approx(0, abs=1e-9)


def test_the_unbalance_stays_hidden_but_the_teacher_sees_it():
    shown = repr(BENCH) + BENCH._repr_html_() + BENCH.residual()._repr_html_()
    assert "Rotor" not in shown and "°" not in shown
    assert (
        f"{BENCH.solution()[0].mass * 1e3:.2f}".replace(".", ",")
        in Bench.answers([1])._repr_html_()
    )


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Bench(7), "Bench.wheel"),
        (lambda: Bench.wheel(1.5), "entier"),
        (lambda: Bench.wheel(-1), "entier"),
        (lambda: Bench.wheel("12"), "sans guillemets"),
        (lambda: BENCH.spin(0), "vitesse"),
        (lambda: BENCH.spin(noise=-1), "bruit"),
        (lambda: BENCH.spin(turns=1e9), "nombre de tours"),
        (lambda: BENCH.spin(direction="oblique"), "inconnu"),
        (lambda: BENCH.with_weights(BENCH.solution()), "de 5 g en 5 g"),
        (lambda: BENCH.with_weights(Weight(0.005, 0)), "pas sur la jante"),
        (lambda: BENCH.with_weights(Weight(0.005, 0, 0.1, 0.08)), "pas sur la jante"),
        (lambda: BENCH.with_weights(Weight(40, 0, z=0.08)), "kilogrammes"),
        (lambda: BENCH.with_weights([0.005, 0]), "pas une masselotte"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(MecaError, match=message):
        call()


@pytest.mark.parametrize("number", ["12", ..., None, float("nan"), [1, 2]])
def test_a_wheel_number_is_a_whole_number(number):
    with pytest.raises(MecaError, match="numéro de la roue.*Donnez un entier"):
        Bench.wheel(number)


def test_the_text_that_a_notebook_stores_is_the_rounded_table():
    from IPython.lib.pretty import pretty

    text = pretty(Bench.wheel(12).residual())
    assert text.startswith("Balourd résiduel\n") and text.endswith("Classe | G 250")
