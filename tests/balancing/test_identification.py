import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from meca.balancing import Bench, Readings, Rotor, identify, read_measurements
from meca.balancing.identification import Estimate
from meca.errors import MecaError, MecaWarning

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
BENCH = Bench.wheel(3)
ROTOR, BEARINGS = BENCH.rotor, BENCH.bearings
RUN, SOLUTION = BENCH.spin(), BENCH.solution()
A, B = RUN.channels.values()
TRUTH = {
    "Ma": ROTOR.static_unbalance.real,
    "Mb": ROTOR.static_unbalance.imag,
    "D": ROTOR.D,
    "E": ROTOR.E,
    "mass": ROTOR.mass,
    "c": ROTOR.centre[2],
}


def assert_exact(found, names=("Ma", "Mb", "D", "E")):
    assert [float(getattr(found, n)) for n in names] == pytest.approx([TRUTH[n] for n in names])


def test_vertical_sensors_find_everything():
    found = identify(BENCH.spin(noise=0, turns=1.3, direction="vertical"), BEARINGS, "vertical")
    assert_exact(found, list(TRUTH))
    assert found.rotor().centre == pytest.approx(ROTOR.centre)


def test_horizontal_sensors_find_the_correction_but_not_the_mass():
    found = identify(BENCH.spin(noise=0), BEARINGS, "horizontal")
    assert_exact(found)
    assert found.mass is None and found.c is None
    assert "inaccessible" in found._repr_html_()
    assert found.rotor(mass=ROTOR.mass, c=ROTOR.centre[2]).centre == pytest.approx(ROTOR.centre)
    for remove in (False, True):
        ours, exact = (x.balance((0.1, 0), (0.2, 0.3), remove) for x in (found, ROTOR))
        assert [x for w in ours for x in (w.mass, w.angle)] == pytest.approx(
            [x for w in exact for x in (w.mass, w.angle)]
        )
    with pytest.raises(MecaError, match="Pesez le rotor"):
        found.rotor()


def test_a_vertical_shaft_turning_backwards():
    first, second = ROTOR.reactions(BEARINGS, -8, -RUN.angle, axis="vertical")
    readings = Readings(-RUN.angle, {"F1": first[0], "F2": second[0]}, -8)
    assert_exact(identify(readings, BEARINGS, "horizontal", axis="vertical"))


def test_tared_sensors_in_volts_in_any_order():
    run = BENCH.spin(noise=0, direction="vertical")
    a, b = (values - values.mean() for values in run.channels.values())
    readings = Readings(
        run.angle, {"u": b / 20, "v": a / -5}, run.speed, units={"u": "V", "v": "V"}
    )
    places = {"v": BEARINGS[0], "u": BEARINGS[1]}
    assert_exact(identify(readings, places, "vertical", gain=(-5, 20), tared=True))


def test_channels_are_matched_to_bearings_by_name_not_by_order():
    swapped = replace(RUN, channels={"Y_B": B, "Y_A": A})
    assert identify(swapped, BEARINGS, "horizontal").D == identify(RUN, BEARINGS, "horizontal").D


def weights_covered(found):
    factor, hits = found.coverage_factor(), []
    for ours, exact in zip(found.balance(BENCH.planes, BENCH.radius), SOLUTION, strict=True):
        hits.append(abs(ours.mass - exact.mass) < factor * ours.mass_error)
        hits.append(
            abs(math.remainder(ours.angle - exact.angle, math.tau)) < factor * ours.angle_error
        )
    return hits


@pytest.mark.parametrize("count, arc", [(200, math.tau), (8, 3.5)])
def test_95_percent_intervals_cover_95_percent(count, arc):
    """Unequal and correlated sensors, uneven angles; 2000 draws resolve ± 0.5 point."""
    rng = np.random.default_rng(1)
    angle = np.sort(rng.uniform(0, arc, count))
    first, second = ROTOR.reactions(BEARINGS, 60, angle, axis="horizontal")
    hits = []
    for _ in range(2000):
        common, own = rng.normal(size=(2, count))
        channels = {"A": first[1] + 0.3 * common, "B": second[1] - 0.4 * common + 0.6 * own}
        found = identify(Readings(angle, channels, 60), BEARINGS, "vertical")
        intervals = {name: getattr(found, name).interval() for name in TRUTH}
        hits.append([low < TRUTH[name] < high for name, (low, high) in intervals.items()])
        hits[-1] += weights_covered(found)
    coverage = np.mean(hits, axis=0)
    print(f"coverage with {count} samples: {coverage.min():.3f} to {coverage.max():.3f}")
    assert coverage == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize("samples_a_turn", [40, 40.04, 41.37])
@pytest.mark.slow
def test_the_sampling_of_a_pulse_is_part_of_the_angle_error(samples_a_turn):
    rng, hits = np.random.default_rng(2), []
    for _ in range(150):
        time = np.arange(400) * math.tau / 60 / samples_a_turn
        angle = 60 * time + rng.uniform(0, math.tau)
        forces = np.array(ROTOR.reactions(BEARINGS, 60, angle, axis="horizontal"))[:, 0]
        rows = zip(time, angle % math.tau < 0.5, *rng.normal(forces, 0.5), strict=True)
        text = "t (s),top,A (N),B (N)\n" + "\n".join(f"{t},{p:d},{a},{b}" for t, p, a, b in rows)
        found = identify(read_measurements(text.encode()), BEARINGS, "horizontal")
        hits.append(weights_covered(found))
    print(f"coverage with a pulse: {np.mean(hits, axis=0).round(2)}")
    assert np.mean(hits, axis=0).min() > 0.89  # three standard deviations under 95 %


def test_the_uncertainty_falls_with_speed_squared_and_the_root_of_the_turns():
    def error(**settings):
        return identify(BENCH.spin(**settings), BEARINGS, "horizontal").Ma.error

    assert error(speed=20) / error(speed=40) == pytest.approx(4)
    assert error(noise=3) / error(noise=1) == pytest.approx(3)
    assert error(turns=10) / error(turns=40) == pytest.approx(2, rel=0.1)


def test_a_balanced_rotor_gives_no_weight():
    run = Bench(Rotor(10, (0, 0, 0), 0, 0)).spin(noise=0, direction="vertical")
    weights = identify(run, BEARINGS, "vertical").balance((0, 1), 0.1)
    assert [weight.mass for weight in weights] == pytest.approx([0, 0])


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"angle": RUN.angle * 1.02}, "ne suit pas une même sinusoïde"),
        ({"angle": RUN.angle * 60 / math.tau}, "ne suit pas une même sinusoïde"),
        ({"channels": {"A": A, "B": 0 * B}}, "constante"),
        ({"channels": {"A": A, "B": B.clip(max=B.max() / 2)}}, "saturée"),
    ],
)
def test_doubtful_readings(changes, message):
    with pytest.warns(MecaWarning, match=message):
        identify(replace(RUN, **changes), BEARINGS, "horizontal")


@pytest.mark.parametrize(
    "readings, options, message",
    [
        ([1, 2], {}, "attend des mesures"),
        (replace(RUN, channels={"A": A}), {}, "Un seul capteur"),
        (replace(RUN, speed=0), {}, "nulle ou inconnue"),
        (replace(RUN, speed=None), {}, "nulle ou inconnue"),
        (BENCH.spin(samples=3, turns=1), {}, "au moins 4"),
        (BENCH.spin(samples=2), {}, "une ou deux positions"),
        (BENCH.spin(turns=0.08), {}, "trop petite partie"),
        (replace(RUN, channels={"gauche": A, "droite": B}), {}, "à quel palier"),
        (replace(RUN, channels={"A": A, "B": B, "C": B}), {}, "à quel palier"),
        (RUN, {"bearings": {"X": 0, "Palier B": 1}}, "pas de voie « X »"),
        (RUN, {"bearings": (1, 1)}, "confondus"),
        (replace(RUN, units={"Palier A": "V"}), {}, "étalonnage"),
        (RUN, {"gain": 0}, "non nul"),
        (RUN, {"direction": "x"}, "inconnu"),
        (RUN, {"direction": "vertical"}, "ne portent pas le poids"),
        (BENCH.spin(direction="vertical"), {"direction": "vertical", "gain": -1}, "gain=-1"),
        (RUN, {"direction": "vertical", "axis": "vertical"}, "en travers"),
    ],
)
def test_readings_that_cannot_determine_the_unbalance(readings, options, message):
    with pytest.raises(MecaError, match=message):
        identify(readings, **{"bearings": BEARINGS, "direction": "horizontal"} | options)


def test_vertical_sensors_taken_for_horizontal_ones():
    with pytest.warns(MecaWarning, match="semblent porter le poids"):
        identify(BENCH.spin(direction="vertical"), BEARINGS, "horizontal")


def test_a_confidence_level_is_a_fraction():
    with pytest.raises(MecaError, match="0.95"):
        identify(RUN, BEARINGS, "horizontal").D.interval(95)


@pytest.mark.parametrize("freedom", [1, 2, 7, 300, 4000, 2_000_000])
@pytest.mark.parametrize("level", [0.01, 0.68, 0.95, 0.9999])
def test_an_interval_follows_students_law(freedom, level):
    expected = stats.t.interval(level, freedom, 18.0, 0.1)
    assert Estimate(18.0, 0.1, freedom).interval(level) == pytest.approx(expected, rel=1e-9)
