"""Chapter 1: a crane and a wheel, against finite differences of their positions."""

import numpy as np
import pytest
import sympy as sp
from lessons import assert_all_accepted, lesson

import meca
from meca import t

STEP = 1e-4


@pytest.fixture(scope="module")
def nb():
    return lesson("01_cinematique")


def rate(path, time=0.0):
    return (path(time + STEP) - path(time - STEP)) / (2 * STEP)


def second_rate(path):
    return (path(STEP) - 2 * path(0) + path(-STEP)) / STEP**2


def law(rng):
    """A polynomial of time."""
    return np.polynomial.Polynomial(rng.uniform(-2, 2, 3))


def now(nb, vector, laws, values=None):
    """A vector's components in the ground's basis at t = 0."""
    state = {q.diff(t, n): f.deriv(n)(0) for q, f in laws.items() for n in range(3)}
    return meca.numeric(vector, list(state), values, frame=nb.R0)(*state.values())


def plane(z):
    return pytest.approx([z.real, z.imag, 0], abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_trolley_follows_its_position(nb, seed):
    rng = np.random.default_rng(seed)
    angle, reach = law(rng), law(rng)
    laws = {nb.theta: angle, nb.lam: reach}

    def path(time):
        return reach(time) * np.exp(1j * angle(time))

    assert now(nb, nb.V_chariot, laws) == plane(rate(path))
    assert now(nb, nb.absolu.moment, laws) == plane(rate(path))
    assert now(nb, nb.Gamma_chariot, laws) == plane(second_rate(path))
    braked = rate(lambda time: reach(0) * np.exp(1j * angle(time)))
    assert now(nb, nb.entrainement.moment, laws) == plane(braked)
    seen_from_the_jib = rate(lambda time: reach(time) * np.exp(1j * angle(0)))
    assert now(nb, nb.relatif.moment, laws) == plane(seen_from_the_jib)


def test_the_luffing_jib_follows_its_position(nb):
    rng = np.random.default_rng(4)
    turn, tilt = law(rng), law(rng)

    def tip(time):
        out = 3 * np.cos(tilt(time))
        return np.array(
            [-out * np.sin(turn(time)), out * np.cos(turn(time)), 3 * np.sin(tilt(time))]
        )

    derived = now(nb, nb.relevable.moment, {nb.theta: turn, nb.beta: tilt}, {nb.L: 3})
    assert derived == pytest.approx(rate(tip), abs=1e-5)


def test_the_central_axis_is_the_drills(nb):
    assert meca.position(nb.O, nb.H) == 0
    assert nb.foret.automoment == nb.omega * nb.v
    assert nb.foret.moment_at(nb.H) == nb.v * nb.R0.z


def test_a_rolling_wheel_is_still_below_and_twice_as_fast_above(nb):
    speeds = [nb.roulante.moment_at(point) for point in (nb.I, nb.C, nb.S)]
    assert speeds == [k * nb.x_p * nb.R0.x for k in range(3)]
    assert nb.sans_glisser == {nb.x_p: -nb.R * nb.phi.diff(t)}

    def cycloid(time):
        return 7 * time + 0.35j - 0.35j * np.exp(-20j * time)

    contact = meca.numeric(nb.Gamma_contact, [nb.R, nb.phi.diff(t)], frame=nb.R0)(0.35, -20)
    assert contact == pytest.approx([0, second_rate(cycloid).imag, 0], rel=1e-5)


@pytest.mark.parametrize(
    ("speed", "spin", "height"), [(7, -20, 0), (3.5, -20, 0.175), (0, -20, 0.35), (7, -10, -0.35)]
)
def test_the_drawn_field_is_the_wheels_and_vanishes_at_the_centre(nb, speed, spin, height):
    spot = 0.2 - 0.1j
    particle = rate(lambda time: speed * time + spot * np.exp(1j * spin * time))
    drawn = nb.champ(spot.real, spot.imag, speed, spin)
    assert drawn == pytest.approx([particle.real, particle.imag, 0], abs=1e-4)
    assert nb.hauteur_CIR(speed, spin) == pytest.approx(height)
    assert nb.champ(0, height - 0.35, speed, spin) == plane(0j)


def test_the_ladder_turns_about_the_fourth_corner(nb):
    assert nb.CIR_echelle == nb.L * (sp.sin(nb.alpha) * nb.R0.x + sp.cos(nb.alpha) * nb.R0.y)


def test_a_right_copy_is_accepted_throughout(nb):
    spin = nb.theta_p * nb.R0.z + nb.beta_p * nb.R1.x
    tip = nb.L * (nb.beta_p * nb.R4.z - nb.theta_p * sp.cos(nb.beta) * nb.R1.x)
    answers = {
        nb.q1: meca.Torsor(spin, tip, nb.F),
        nb.q2: "0,148 m/s²",
        nb.q3: (nb.u - nb.x_p) / nb.R,
        nb.q4: "d",
    }
    assert_all_accepted(nb, answers)


def test_usual_mistakes_are_named(nb):
    spin = nb.theta_p * nb.R0.z + nb.beta_p * nb.R1.x
    flat = nb.L * (nb.beta_p * nb.R4.z - nb.theta_p * nb.R1.x)
    for question, answer, words in [
        (nb.q1, meca.Torsor(spin, flat, nb.F), "perpendiculaire"),
        (nb.q2, "0,079 m/s²", "centripète seul"),
        (nb.q2, "0,101 m/s²", "facteur 2"),
        (nb.q2, 0, "tourne et grandit"),
        (nb.q3, -nb.x_p / nb.R, "par rapport au bâti"),
        (nb.q3, (nb.x_p - nb.u) / nb.R, "signe"),
        (nb.q4, "a", "glissement"),
    ]:
        verdict = question.check(answer)
        assert not verdict.correct and words in verdict._repr_markdown_().split("<details>")[0]


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("q1", "{θ' z0 + β' x1 ; L β' z4 - L θ' cos β x1}F", "correct"),
        ("q1", "{θ' z1 + β' x4 ; 0}O", "correct"),
        ("q1", "{θ' z0 + β' x1 ; (θ' z0 + β' x1) ∧ OF}F", "correct"),
        ("q1", "{θ' z0 + β' x1 ; 0}F", "point"),
        ("q2", "0,15", "correct"),
        ("q2", "14,8 cm/s²", "correct"),
        ("q3", "φ' = -(dx/dt - u)/R", "correct"),
        ("q3", "(u + x')/R", "term_sign"),
    ],
)
def test_answers_typed_as_on_paper(nb, name, text, kind):
    assert getattr(nb, name).check(text).kind == kind
