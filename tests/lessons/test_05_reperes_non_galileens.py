"""Chapter 5, against closed forms and the same motions solved in the Galilean frame."""

import numpy as np
import pytest
import sympy as sp
from lessons import lesson
from scipy.integrate import solve_ivp

import meca
from meca import t

EARTH = 7.2921e-5


@pytest.fixture(scope="module")
def nb():
    return lesson("05_reperes_non_galileens")


def is_null(vector, frame):
    return sp.simplify(vector.to_matrix(frame)).is_zero_matrix


def at_rest(**places):
    positions = {meca.variables(name): place for name, place in places.items()}
    return positions | {variable.diff(t): 0 for variable in positions}


def test_the_three_terms_make_the_polar_acceleration(nb):
    r, angle, frame = nb.lam, nb.theta, nb.rayon
    radial = r.diff(t, 2) - r * angle.diff(t) ** 2
    polar = radial * frame.x + (r**2 * angle.diff(t)).diff(t) / r * frame.y
    relative, transport, coriolis = nb.termes.values()
    assert is_null(relative + transport + coriolis - polar, frame)
    assert is_null(nb.absolue - polar, frame)
    assert is_null(coriolis - 2 * r.diff(t) * angle.diff(t) * frame.y, frame)


def test_the_pendulum_swings_to_twice_its_equilibrium(nb):
    values = {nb.m: 1, nb.g: 9.81, nb.ell: 1, nb.a: 3}
    motion = meca.simulate(nb.pfd_fourgon, values, at_rest(theta=0), 2, unknowns=[nb.T])
    assert motion[nb.theta].min() == pytest.approx(-2 * np.arctan(3 / 9.81), rel=1e-4)
    assert np.degrees(motion[nb.theta].min()) == pytest.approx(-34, abs=0.05)
    unknowns = [nb.theta.diff(t, 2), nb.T]
    galilean = meca.pfd(nb.pendule, nb.R0, [nb.tension, nb.poids]).solve(unknowns)
    moving = nb.pfd_fourgon.solve(unknowns)
    assert [sp.simplify(galilean[u] - moving[u]) for u in unknowns] == [0, 0]


def test_uniform_translation_adds_nothing(nb):
    assert not nb.ie_fourgon.subs({nb.a: 0}).resultant.args
    assert not nb.ic_fourgon.resultant.args


@pytest.mark.parametrize("spin", [0.8, -1.5])
def test_the_puck_goes_straight_for_the_ground_and_veers_on_the_table(nb, spin):
    initial = at_rest(x=-1, y=0) | {nb.x.diff(t): 1.2}
    motion = meca.simulate(nb.pfd_palet, {nb.m: 1, nb.omega: spin}, initial, 1)
    x, y, _ = motion[nb.glisse.origin, nb.R0]
    assert x + 1j * y == pytest.approx(-1 + (1.2 - 1j * spin) * motion.t, abs=1e-6)
    assert (spin * motion[nb.y][1:] < 0).all()  # to the right when the table turns left
    force = motion[nb.ic_palet.resultant, nb.plateau][:, 0]
    assert force == pytest.approx([0, -2 * spin * 1.2, 0])


def test_the_puck_can_come_back_to_its_sender(nb):
    preset = nb.all_figures[2]._presets["retour à l’envoyeur"]
    launch = preset["speed"] * np.exp(1j * np.radians(preset["aim"]))
    initial = {nb.x: -1, nb.y: 0, nb.x.diff(t): launch.real, nb.y.diff(t): launch.imag}
    motion = meca.simulate(nb.pfd_palet, {nb.m: 1, nb.omega: preset["spin"]}, initial, np.pi)
    assert motion[[nb.x, nb.y]][:, -1] == pytest.approx([-1, 0], abs=1e-6)


@pytest.mark.parametrize(("spin", "launch"), [(0, 0.05), (0.05, 0), (1, 0.95j), (-1.5, 3 - 1j)])
def test_the_puck_is_followed_to_the_rim_however_slow(nb, spin, launch):
    initial = {nb.x: -1, nb.y: 0, nb.x.diff(t): launch.real, nb.y.diff(t): launch.imag}
    duration = nb.until_edge(launch, spin)
    motion = meca.simulate(nb.pfd_palet, {nb.m: 1, nb.omega: spin}, initial, duration)
    radii = np.hypot(motion[nb.x], motion[nb.y])
    assert radii[-1] == pytest.approx(1.2, rel=1e-5) and radii.argmax() == len(radii) - 1


@pytest.mark.parametrize(
    ("spin", "start", "speed"),
    [(0.1, 0.01, 0), (0, 0.4, -0.05), (3, 0.4, -1.19), (3, 0.4, -1.21), (5, 0, 0.5)],
)
def test_the_bead_is_followed_to_the_end_of_the_rod_however_slow(nb, spin, start, speed):
    values, initial = {nb.m: 0.1, nb.g: 9.81, nb.omega: spin}, {nb.lam: start}
    initial[nb.lam.diff(t)] = speed
    motion = meca.simulate(nb.pfd_perle, values, initial, nb.until_end(spin, start, speed))
    reach = abs(motion[nb.lam])
    assert reach[-1] == pytest.approx(0.5, rel=1e-4) and reach.argmax() == len(reach) - 1


def test_a_motion_that_never_reaches_the_edge_has_a_short_duration(nb):
    assert nb.until_edge(meca.polar(1, np.pi / 2), 1) == nb.until_edge(0j, 0) == 2 * np.pi
    assert nb.until_end(3, 0.4, -1.2) == nb.until_end(0, 0.1, 0) == 2


def test_the_bead_follows_its_law_and_the_rod_gives_its_energy(nb):
    values = {nb.m: 0.1, nb.g: 9.81, nb.omega: 3}
    motion = meca.simulate(nb.pfd_perle, values, {nb.lam: 0.4, nb.lam.diff(t): -1.1}, 1)
    law = meca.numeric(nb.loi_perle, [t], {**values, nb.lam0: 0.4, nb.v0: -1.1})
    assert motion[nb.lam] == pytest.approx(law(motion.t), rel=1e-5)
    assert nb.reaction == 2 * nb.m * nb.omega * nb.lam.diff(t)
    energy = nb.m * (nb.lam.diff(t) ** 2 + (nb.omega * nb.lam) ** 2) / 2
    assert motion[energy.diff(t)] == pytest.approx(motion[nb.Y12 * nb.lam * nb.omega])


def test_the_local_frame_is_east_north_up(nb):
    lever = meca.position(nb.O, nb.lieu)
    assert is_null(lever - nb.RT * nb.sol.z, nb.sol)
    eastward = nb.RT * nb.OmegaT * sp.cos(nb.phi) * nb.sol.x
    assert is_null(meca.velocity(nb.lieu, nb.sol, nb.R0) - eastward, nb.sol)
    assert float(nb.centrifuge) == pytest.approx(0.0339, abs=1e-4)


@pytest.mark.parametrize("latitude", np.radians([51, 0, -34]))
def test_the_fall_is_eastward_as_in_the_geocentric_frame(nb, latitude):
    height, radius = 158.5, 6.378e6
    duration = np.sqrt(2 * height / 9.81)
    top = (radius + height) * np.array([np.cos(latitude), 0, np.sin(latitude)])

    def attraction(_, state):
        return [*state[3:], *(-9.81 * state[:3] / np.linalg.norm(state[:3]))]

    start = [*top, *np.cross([0, 0, EARTH], top)]
    x, y = solve_ivp(attraction, (0, duration), start, rtol=1e-13, atol=1e-9).y[:2, -1]
    geocentric = ((x + 1j * y) * np.exp(-1j * EARTH * duration)).imag
    values = {nb.m: 1, nb.g: 9.81, nb.OmegaT: EARTH, nb.phi: latitude}
    motion = meca.simulate(nb.pfd_chute, values, at_rest(x=0, y=0, z=height), duration)
    closed = EARTH * 9.81 * np.cos(latitude) * duration**3 / 3
    assert motion[nb.x][-1] == pytest.approx(closed, rel=1e-4)
    assert float(nb.deviation.subs({**values, nb.h: height})) == pytest.approx(closed)
    assert geocentric == pytest.approx(closed, rel=5e-3)


def test_the_shaft_at_freiberg(nb):
    assert float(nb.deviation.subs(nb.freiberg)) == pytest.approx(0.0276, abs=1e-4)


@pytest.mark.parametrize(("latitude", "degrees_an_hour"), [(48.85, -11.33), (-34, 8.41), (0, 0)])
def test_foucault_sense_and_rate_on_the_true_earth(nb, latitude, degrees_an_hour):
    values = {nb.m: 28, nb.g: 9.81, nb.ell: 67, nb.OmegaT: EARTH, nb.phi: np.radians(latitude)}
    period = 2 * np.pi * np.sqrt(67 / 9.81)
    motion = meca.simulate(nb.pfd_foucault, values, at_rest(x=3, y=0), period, tolerance=1e-11)
    x, y = motion[[nb.x, nb.y]][:, -1]
    assert np.degrees(np.arctan2(y, x)) * 3600 / period == pytest.approx(degrees_an_hour, abs=0.01)
    assert nb.par_heure(np.radians(latitude)) == pytest.approx(degrees_an_hour, abs=0.01)
    still = motion[nb.x * nb.sol.x + nb.y * nb.sol.y, nb.sans_pivoter]
    assert still[:, -1] == pytest.approx([3, 0, 0], abs=1e-6)
    if latitude > 0:
        assert y == pytest.approx(-2.7e-3, abs=1e-5)
        assert nb.tour_foucault == pytest.approx(31.8, abs=0.05)


def test_the_gyroscopic_couple_three_ways(nb):
    turn, spin = 1.5, 20
    angles = np.arange(8) * np.pi / 4
    rim = 0.3 * np.stack([0 * angles, np.cos(angles), np.sin(angles)], axis=1)
    forces = -2 * 0.25 * np.cross([0, 0, turn], np.cross([spin, 0, 0], rim))
    assert nb.huitieme(turn, spin, angles) == pytest.approx(forces.T)
    assert np.cross(rim, forces).sum(0) == pytest.approx([0, nb.couple(turn, spin), 0])
    extra = 0.18 * turn * spin / 0.8
    assert nb.charges(turn, spin) == pytest.approx([9.81 + extra, 9.81 - extra])
    galilean = meca.pfd(nb.roue, nb.R0, nb.actions, frame=nb.support).solve(list(nb.efforts))
    assert galilean == nb.efforts
    assert nb.charges(15 * np.pi / 30, 265 * np.pi / 30)[1] == pytest.approx(0, abs=0.02)


def test_the_questions(nb):
    m, r, omega, angle = nb.m, nb.r, nb.omega, nb.theta
    assert nb.q1.check(m * omega * (r * omega + 2 * nb.v) * nb.plateau.x).correct
    assert nb.q1.check(m * omega * (r * omega + nb.v) * nb.plateau.x).kind == "factor"
    lagrangian = (r * angle.diff(t)) ** 2 / 2 + (r * omega * sp.sin(angle)) ** 2 / 2
    lagrangian += nb.g * r * sp.cos(angle)
    assert nb.q2.check(lagrangian.diff(angle) / r**2).correct
    assert not nb.q2.check(-nb.g / r * sp.sin(angle)).correct
    assert nb.q3.check("3,67 kN").correct
    assert nb.q3.check("3190 N").faults == ("sine_cosine",)
    assert [nb.q4.check(letter).correct for letter in "abcd"] == [True, False, False, False]


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("q1", "m ω (rω + 2v) x1", "correct"),
        ("q1", "(m r ω² + 2 m ω v)(cos ωt x0 + sin ωt y0)", "correct"),
        ("q1", "m ω² OG - 2 m ω z0 ∧ v y1", "correct"),
        ("q1", "m ω (rω + 2v) x0", "basis"),
        ("q1", "Fie + Fic = m ω (rω + 2v) x1", "correct"),
        ("q1", "F_ie + F_ic = m ω (rω + v) x1", "factor"),
        ("q2", "θ'' = ω²/2 sin 2θ - g/r sin θ", "correct"),
        ("q3", "3,7.10^3 N", "correct"),
        ("q3", "-3,7 kN", "known"),
    ],
)
def test_answers_typed_as_on_paper(nb, name, text, kind):
    assert getattr(nb, name).check(text).kind == kind


def test_a_true_equation_that_is_not_solved_is_told_so(nb):
    verdict = nb.q2.check("r θ'' = r ω² sin θ cos θ - g sin θ")
    assert verdict.kind == "form"
    assert "vraie, mais elle n’est pas résolue" in verdict.message


def test_a_scalar_given_for_a_vector_is_sent_to_no_foreign_basis(nb):
    for answer in (nb.m * nb.r * nb.omega**2, "m r ω²"):
        verdict = nb.q1.check(answer)
        assert verdict.kind == "form" and "R1" not in verdict.message


def test_the_foot_of_the_tower_bends_twelve_times_more_than_the_ball(nb):
    duration, radius = np.sqrt(2 * 158.5 / 9.81), 6.378e6 * np.cos(np.radians(51))
    bend = radius * (1 - np.cos(2 * np.pi * duration / 86164))
    assert (round(duration, 2), round(100 * bend)) == (5.68, 34)
    assert 12 <= bend / float(nb.deviation.subs(nb.freiberg)) < 13
