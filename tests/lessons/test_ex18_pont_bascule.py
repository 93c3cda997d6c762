"""The sensor's force, by virtual work."""

import numpy as np
import pytest
from lessons import assert_all_accepted, lesson


@pytest.fixture(scope="module")
def n():
    return lesson("exercices/18_pont_bascule")


def sensor(x, b=0.8):
    """Lower C by 1: each lever turns about its pivot, and the deck follows its two ends."""
    drop = np.interp(x, [0, 6 - 0.8 - b], [0.8 / 3, b / 3])
    return 12_000 * 9.81 * drop / (2 / 3)


def spread(b):
    return (sensor(3.4, b) - sensor(1, b)) * 2 / (0.8 * 9.81)


@pytest.mark.parametrize("b", [0.6, 0.8, 0.95])
def test_the_formula_and_the_figure(n, b):
    assert float(n.mesure.value.subs(n.donnees | {n.b: b})) == pytest.approx(sensor(1.6, b))
    (figure,) = n.all_figures
    figure.update(b=1000 * b)
    places, forces = next(mark.points[0].T for mark in figure._marks if mark.curve)
    figure._act([{"reset": True}])
    assert 1000 * forces == pytest.approx(sensor(places, b))


def test_a_students_answers(n):
    assert spread(0.802) == pytest.approx(16, abs=0.5)
    assert spread(0.8024) < 20 < spread(0.8025)
    answers = {
        n.q1: "0 – 2 : pivot en O d’axe z0 ; 0 – 3 : pivot en D d’axe z0 ; "
        "1 – 2 : pivot en A d’axe z0 ; 1 – 3 : ponctuelle en B de normale y0 ; "
        "2 – 3 : ponctuelle en C de normale y0",
        n.q2: "0 → 2 ; 1 → 2 ; 3 → 2 ; capteur → 2",
        n.q3: "{1} : moment en A selon z0 ; {3} : moment en D selon z0 ; "
        "{1 + 2} : moment en O selon z0",
        n.q4: "M g x / l",
        n.q5: "M g x b / (c ℓ)",
        n.q6: "M g (a (1 - x/l) + b x/l) / e",
        n.q7: sensor(2) / 1000,
        n.q8: spread(0.804),
        n.q9: "b",
    }
    assert_all_accepted(n, answers)
