"""Each sign is checked on the velocities of the two points in contact, with numpy alone."""

import numpy as np
import pytest
import sympy as sp

import meca
from meca import Belt, Bevel, GearTrain, MecaError, Mesh, Rack, Worm

X, Y, Z = np.eye(3)
O = np.zeros(3)


def speeds(meshes, known):
    return {name: float(speed) for name, speed in GearTrain(meshes).speeds(known).items()}


def at(point, spin, centre=O):
    return np.cross(spin, point - centre)


def differential(**second):
    return [
        Bevel("1", "S", 16, 10, carrier="C", planet="S"),
        Bevel("S", "2", 10, 16, carrier="C", **{"planet": "S", "reverse": True} | second),
    ]


@pytest.mark.parametrize("crossed", [False, True])
@pytest.mark.parametrize("r2", [0.04, 0.07])
def test_a_strand_keeps_its_length(crossed, r2):
    w = speeds([Belt(1, 2, 0.04, r2, crossed=crossed, carrier=3)], {1: 7, 3: 2})
    side, centre = -1 if crossed else 1, 0.3 * X
    cosine = (0.04 - side * r2) / 0.3
    normal = np.array([cosine, np.sqrt(1 - cosine**2), 0])
    P, Q = 0.04 * normal, centre + side * r2 * normal
    assert (Q - P) @ normal == pytest.approx(0)
    moving = at(centre, w["3"] * Z) + at(Q, w["2"] * Z, centre)
    assert (moving - at(P, w["1"] * Z)) @ (Q - P) == pytest.approx(0)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("size", [{"radius": 0.03}, {"teeth": 20, "module": 0.003}])
def test_a_pinion_on_a_carriage_rolls_on_its_rack(reverse, size):
    w = speeds([Rack(1, 2, carrier=3, reverse=reverse, **size)], {1: 7, 3: 2})
    contact = 0.03 * (Y if reverse else -Y)
    assert w["3"] * X + at(contact, w["1"] * Z) == pytest.approx(w["2"] * X)


def test_a_motor_on_a_carriage_and_a_second_rack_that_goes_twice_as_far():
    R = meca.parameters("R", positive=True)
    racks = [Rack(2, 0, R, carrier=3), Rack(2, 4, R, carrier=3, reverse=True)]
    train = GearTrain([Mesh(1, 2, 10, 30, carrier=3), *racks])
    assert (train.ratio(1, 3), train.ratio(3, 4)) == (R / 3, 2)
    assert "V_{40}" in train.speeds({1: 1})._repr_latex_()


@pytest.mark.parametrize("left_hand", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("size", [{"threads": 2, "teeth": 40}, {"pitch": np.pi, "radius": 10}])
def test_a_wheel_slides_along_the_thread_of_its_worm(left_hand, reverse, size):
    w = speeds([Worm(1, 2, left_hand=left_hand, reverse=reverse, **size)], {1: 7})
    up = -Y if reverse else Y
    contact, centre = 10 * up, 13 * up
    thread = at(contact, X, centre) + (-1 if left_hand else 1) * np.pi / (2 * np.pi) * X
    slip = at(contact, w["2"] * Z) - at(contact, w["1"] * X, centre)
    assert np.cross(slip, thread) == pytest.approx(O, abs=1e-9)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("cones", [(0.4, np.pi / 2 - 0.4), (0.3, 0.6), (0.5, 1.5)])
def test_two_cones_roll(reverse, cones):
    w = speeds([Bevel(1, 2, radii=tuple(np.sin(cones)), reverse=reverse)], {1: 7})
    contact, axis = (np.cos(a) * X + np.sin(a) * Y for a in (cones[0], sum(cones)))
    assert at(contact, w["1"] * X) == pytest.approx(at(contact, w["2"] * axis * (-1) ** reverse))


def test_a_differential():
    train = [Bevel("P", "C", 10, 40), *differential()]
    w = speeds(train, {"C": 100, "1": 90})
    assert (w["2"], w["P"]) == (110, -400)
    planet = w["C"] * X + w["S"] * Y
    for wheel, contact in (("1", 10 * X + 16 * Y), ("2", -10 * X + 16 * Y)):
        assert at(contact, w[wheel] * X) == pytest.approx(at(contact, planet))
    assert r"\omega_{SC}" in GearTrain(train).speeds({"C": 1, "1": 0})._repr_latex_()


def test_what_a_planet_drives_is_seen_from_the_carrier_too():
    w = speeds([Mesh("T", "S", 20, 10, carrier="C"), *differential()], {"C": 100, "1": 90})
    assert (w["S"], w["T"]) == (16, -8)


def test_a_fixed_side_wheel_doubles_the_speed_of_the_other():
    Z1, Z2 = meca.parameters("Z_1 Z_2", positive=True)
    held = Bevel(0, 3, Z1, Z2, carrier=4, planet=3)
    assert (
        GearTrain([held, Bevel(2, 3, Z1, Z2, carrier=4, planet=3, reverse=True)]).ratio(4, 2) == 2
    )


def test_decimal_radii_do_not_lock_a_train_with_two_planets():
    meshes = [
        mesh
        for planet, r in (("2", 0.035), ("2b", 0.035))
        for mesh in (
            Mesh(1, planet, radii=(0.021, r), carrier=3),
            Mesh(planet, 0, radii=(r, 0.021 + 2 * r), carrier=3, internal=True),
        )
    ]
    assert float(GearTrain(meshes).ratio(1, 3)) == pytest.approx(0.021 / 0.112)


def test_every_kind_in_one_train():
    r1, r2, R = meca.parameters("r_1 r_2 R", positive=True)
    meshes = [Belt(1, 2, r1, r2), Worm(2, 3, 1, 30), Bevel(3, 4, 20, 40), Rack(4, 5, R)]
    assert sp.simplify(GearTrain(meshes).ratio(1, 5) + r1 * R / (60 * r2)) == 0


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Mesh(1, 2), "soit les deux nombres de dents"),
        (lambda: Mesh(1, 2, 20, 30, radii=(2, 3)), "soit les deux nombres de dents"),
        (lambda: Mesh(1, 2, 0.02, 0.03), r"radii=\(r1, r2\)"),
        (lambda: Bevel(1, 2, radii=3), "deux rayons"),
        (lambda: Mesh(1, 2, radii=(2, 2.0), internal=True), "même rayon.*Belt"),
        (lambda: Belt(1, 2, 0, 3), "rayon de 1 vaut 0"),
        (lambda: Belt(1, 1, 2, 3), "deux fois"),
        (lambda: Rack(1, 2, teeth=20), "module"),
        (lambda: Worm(1, 2, 1.5, 40), "filets"),
        (lambda: Worm(1, 2, 1, radius=3), "soit les nombres"),
        (lambda: Bevel(1, 2, 10, 20, planet=2), "porte-satellite"),
        (lambda: Bevel(1, 2, 10, 20, carrier=3, planet=3), "est 1 ou 2"),
        (lambda: GearTrain(differential(planet=None)), "planet="),
        (lambda: GearTrain(differential(reverse=False)), "même côté.*reverse=True"),
        (lambda: GearTrain(differential(planet="2")), "en travers"),
        (lambda: GearTrain([*differential(), Mesh("S", 5, 10, 20)]), "en travers"),
        (lambda: GearTrain([Rack(1, 2, 3), Mesh(2, 3, 10, 20)]), "2 est à la fois"),
        (lambda: GearTrain([Rack(1, 0, 3)]), "chariot"),
    ],
)
def test_guards(call, words):
    with pytest.raises(MecaError, match=words):
        call()
