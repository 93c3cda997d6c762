"""The jamming condition against a search for contact forces inside their cones."""

import numpy as np
import pytest
from contacts import holds
from lessons import assert_all_accepted, lesson

import meca


@pytest.fixture(scope="module")
def n():
    return lesson("exercices/14_arc_boutement")


def jams(length, reach, bore, f, force):
    """The sleeve leans the way that the load turns it."""
    corners = [(complex(x * bore, y * length) / 2, x, f) for x, y in ((1, 1), (-1, -1))]
    if force < 0:
        corners = [(np.conj(P), normal, f) for P, normal, f in corners]
    return holds(corners, [(reach, 1j * force)])


@pytest.mark.parametrize("seed", range(8))
def test_it_jams_from_the_derived_friction_on_whatever_the_load_and_the_bore(n, seed):
    length, reach, bore, force = np.random.default_rng(seed).uniform(
        [10, 30, 5, 1], [40, 150, 25, 1e4]
    )
    limit = float(n.limite[n.f_lim].subs({n.ell: length, n.e: reach}))
    assert jams(length, reach, bore, 1.01 * limit, force * (-1) ** seed)
    assert not jams(length, reach, bore, 0.99 * limit, force * (-1) ** seed)


def test_a_perfect_guide_has_no_equilibrium(n):
    with pytest.raises(meca.MecaError, match="Pas d'équilibre"):
        meca.pfs([n.guidage.action, n.serrage]).solve(n.guidage.unknowns)


@pytest.mark.parametrize(("reach", "grip"), [(49, 0.2), (51, 0.2), (80, 0.1), (150, 0.07)])
def test_the_figure_says_what_the_search_finds(n, reach, grip):
    (figure,) = n.all_figures
    figure.update(reach=reach, length=20, grip=grip)
    texts = {text for stroke in figure._picture.strokes for text in stroke.texts}
    figure._act([{"reset": True}])
    assert ("s’arc-boute" if jams(20, reach, 14, grip, 1) else "glisse") in texts


def test_a_students_answers(n):
    answers = {
        n.q1: "pivot glissant d'axe (O, y0)",
        n.q2: "{ X x0 + Z z0 ; L x0 + N z0 }O",
        n.q3: "b",
        n.q4: "NA = NB ; TA + TB = F ; (e + d/2) F = l NA + d TA",
        n.q5: "NA = eF/l ; TA = F/2",
        n.q6: "2 e f >= l",
        n.q7: "5 cm",
        n.q8: "8000 N",
        n.q9: "l > 2 f2 e",
    }
    assert_all_accepted(n, answers)


def test_usual_mistakes_are_named(n):
    assert n.q1.check("glissière de direction y0").kind == "missing_freedom"
    assert n.q6.check("f <= l/(2e)").kind == "direction"
    assert n.q6.check("f >= l/e").kind == "factor"
    assert "pas à la limite" in n.q8.check("5 kN").message
    assert "le plus fort" in n.q9.check("l > 2 f1 e").message
