import pytest
import sympy as sp

import meca
from meca import GearTrain, MecaError, Mesh

Z1, Z21, Z22, Z4 = meca.parameters("Z_1 Z_21 Z_22 Z_4", positive=True)
w1, w3 = meca.parameters("omega_10 omega_30")


def stage(sun, planet, ring, carrier):
    return [
        Mesh(sun, planet, 20, 30, carrier=carrier),
        Mesh(planet, ring, 30, 80, carrier=carrier, internal=True),
    ]


def test_fixed_axes():
    train = GearTrain([Mesh(1, 2, Z1, Z21), Mesh(2, 4, Z22, Z4, internal=True)])
    assert (train.mobility, train.ratio(1, 4)) == (1, -Z1 * Z22 / (Z21 * Z4))


@pytest.mark.parametrize(("ring", "sign"), [(False, -1), (True, 1)])
def test_stepped_planet(ring, sign):
    first = Mesh("1", "2", Z1, Z21, carrier="3", internal=ring)
    train = GearTrain([first, Mesh("2", "4", Z22, Z4, carrier="3", internal=True)])
    k = sign * Z1 * Z22 / (Z21 * Z4)
    assert sp.simplify(train.speeds({"1": w1, "3": w3})["4"] - k * w1 - (1 - k) * w3) == 0
    assert train.mobility == 2 == len(train.equations)


def test_pitch_circles_roll_without_slip():
    w = GearTrain(stage("1", "2", "4", "3")).speeds({"1": 7, "4": -3})
    assert 20 * w["1"] == 50 * w["3"] - 30 * w["2"]
    assert 80 * w["4"] == 50 * w["3"] + 30 * w["2"]


def test_two_stages_in_a_fixed_ring():
    train = GearTrain(stage("1", "2", "0", "3") + stage("3", "4", "0", "5"))
    assert train.ratio("1", "5") == sp.Rational(1, 25)


def test_redundant_speeds_that_agree_are_accepted():
    train = GearTrain(stage("1", "2", "4", "3") + stage("1", "2b", "4", "3"))
    assert train.speeds({"1": 0.7, "4": 0.1, "3": 0.22})["2b"] == pytest.approx(-0.1)


@pytest.mark.parametrize("speed", [3, 1.5, w1])
def test_an_idler_leaves_no_trace_in_the_output_speed(speed):
    train = GearTrain([Mesh(1, 2, Z1, Z21), Mesh(2, 3, Z21, Z22), Mesh(3, 4, Z22, Z4)])
    assert train.speeds({1: speed})["4"] == -speed * Z1 / Z4


def test_a_ratio_is_found_while_another_part_of_the_train_is_free():
    train = GearTrain([Mesh(1, 2, Z1, Z21), *stage("2", "3", "4", "5")])
    assert train.ratio(1, 2) == -Z1 / Z21


def test_guards():
    train = GearTrain(stage("1", "2", "4", "3"))
    triangle = GearTrain([Mesh(1, 2, 20, 20), Mesh(2, 3, 20, 20), Mesh(3, 1, 20, 20)])
    for call, words in [
        (lambda: train.speeds({"1": 100}), "manque une vitesse.*2, 3 et 4"),
        (lambda: train.speeds({"1": 100, "4": 0, "3": 21}), r"contredisent \(1, 3 et 4\)"),
        (lambda: train.speeds({"1": w1, "4": 0, "3": w3}), "contredisent"),
        (lambda: triangle.speeds({1: 5}), "contredisent"),
        (lambda: train.speeds({"9": 1}), "« 9 »"),
        (lambda: train.speeds({"0": 1}), "est le bâti"),
        (lambda: train.speeds([1]), "dictionnaire"),
        (lambda: train.ratio("1", "3", fixed="1"), "à la fois"),
        (lambda: GearTrain([]), "liste d'engrenages"),
        (lambda: GearTrain([Mesh(0, 1, 20, 30)]), "porte-satellite"),
        (lambda: Mesh(1, 2, 20.5, 30), "entier positif"),
        (lambda: Mesh(1, 2, 0, 30), "entier positif"),
        (lambda: Mesh(1, 2, 20, 30, carrier=2), "deux fois"),
        (lambda: Mesh(1, 2, 20, 20, internal=True), "autant de dents"),
    ]:
        with pytest.raises(MecaError, match=words):
            call()
