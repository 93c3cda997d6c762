import re
from itertools import pairwise

import pytest
import sympy as sp
from clouds import Chain

import meca
from meca import Joint, Solid, Torsor, t
from meca.mechanics import energy
from meca.steps import _energy as steps
from meca.symbolic import linebreaks
from meca.symbolic.zero_test import is_zero

J, M, m, R, L, g, C, eta = meca.parameters("J M m R L g C eta", positive=True)
theta, x = meca.variables("theta x")
R0 = meca.Frame("0")
O, R1, R2 = R0.origin, R0.rotated("1", theta, R0.z), R0.translated("2", x * R0.y)
drum = Solid("1", R1, meca.Inertia(0, O, R1, A=J, B=J, C=J))
load = Solid("2", R2, meca.point_mass(M, R2.origin))
TOP = R1.rotated("3", x, R1.x)
ACTIONS = {
    "moteur": (Torsor.couple(C * R0.z), drum),
    "pesanteur": Torsor.force(-M * g * R0.y, R2.origin),
    "0": Joint("pivot", R0, drum, O, axis=R0.z),
}


def assert_chained(working, values=None):
    pairs = [pair for step in working.steps for pair in pairwise(step.lines)]
    assert pairs
    for above, below in pairs:
        gap = meca.tidy(above.value - below.value, values)
        assert is_zero(gap) if isinstance(gap, sp.Expr) else gap == 0, (above, below)
    for formula in re.findall(r"\$(.*?)\$", working._repr_markdown_()):
        assert linebreaks.width(formula) <= linebreaks.PAGE + 2, formula


@pytest.mark.parametrize("seed", range(3))
def test_each_solid_s_shortest_formula_gives_the_comoment(seed):
    chain = Chain(seed + 20)
    working = steps.kinetic_energy(chain.solids, chain.ground)
    expected = chain.value(meca.kinetic_energy(chain.solids, chain.ground), 0.7)
    assert chain.value(working.result, 0.7) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("inertia", "frame", "reason"),
    [
        (meca.rod(L, R1.point("G", L * R1.x), R1.x, mass=m), R1, "au centre d'inertie"),
        (meca.rod(L, R1.point("G", L * R1.x), R1.x, mass=m).at(O), R1, "autour d'un axe fixe"),
        (meca.Inertia(m, O, TOP, A=J, B=M, C=m), TOP, "fixe dans $0$"),
        (meca.point_mass(m, R1.point("P", L * R1.x)), R1, "Toute la masse"),
        (meca.point_mass(m, R1.point("P", L * R1.x)).subs({L: 2}), R1, "Toute la masse"),
        (meca.sphere(R, R2.origin, R2, mass=m), R2, "en translation"),
        (meca.point_mass(0, O), R1, "négligée"),
    ],
)
def test_the_route_is_the_one_a_teacher_takes(inertia, frame, reason):
    solid = Solid("1", frame, inertia)
    working = steps.kinetic_energy(solid, R0)
    assert reason in repr(working)
    assert is_zero(working.result - meca.kinetic_energy(solid, R0))


@pytest.mark.parametrize(
    ("variable", "values", "noun"),
    [(theta, {x: R * theta}, "L'inertie"), (x, {theta: x / R}, "La masse")],
)
def test_an_equivalent_inertia_or_mass(variable, values, noun):
    working = steps.equivalent_inertia([drum, load], R0, variable, values)
    assert working.result == energy.equivalent_inertia([drum, load], R0, variable, values)
    assert f"{noun} équivalente" in repr(working)
    assert_chained(working, values)


@pytest.mark.parametrize("options", [{}, {"efficiency": eta, "drive": drum}])
@pytest.mark.parametrize("values", [{x: R * theta}, {x.diff(t): R * sp.cos(theta) * theta.diff(t)}])
def test_the_theorem(values, options):
    arguments = [drum, load], R0, ACTIONS, values
    working = steps.energy_theorem(*arguments, **options)
    assert list(working.result) == list(energy.energy_theorem(*arguments, **options))
    assert r"P(\text{pesanteur} \to 2/0)" in repr(working)
    assert ("Pertes" in repr(working)) == bool(options)
    assert_chained(working, values)


def test_an_internal_action_works_in_the_relative_motion_and_names_stay_text():
    name, R3 = "<img src=x> $x$", R2.rotated("3", theta, R0.z)
    arm = Solid("3", R3, meca.point_mass(m, R3.point("G", L * R3.x)))
    working = steps.energy_theorem([load, arm], R0, {name: (Torsor.couple(C * R0.z), load, arm)})
    assert working.result[0].rhs == C * theta.diff(t)
    assert r"(2 \leftrightarrow 3)" in repr(working) and "<" not in working._repr_markdown_()
    assert_chained(working)
