import numpy as np
import pytest
import sympy as sp
from scipy.spatial.transform import Rotation

import meca
from meca import Joint, MecaError, Torsor, steps
from meca.mechanics.statics import pfs

F, a, C = meca.parameters("F a C", positive=True)
theta = meca.variables("theta")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, A = R0.origin, R1.point("A", a * R1.x)
pivot = Joint("pivot", R0, R1, O, axis=R0.z, frame=R0, name="O")
load = Torsor.force(-F * R0.y, A)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("route", [pfs, lambda *a, **k: steps.pfs(*a, **k).result])
def test_a_solid_on_six_rods_agrees_with_a_linear_system(seed, route):
    random = np.random.default_rng(seed)
    places, ways = random.integers(-9, 10, (2, 7, 3))
    turn = Rotation.from_rotvec([0.7, 0, 0]).as_matrix()
    tilted, tensions = R0.rotated("2", 0.7, R0.x), sp.symbols("T:6", real=True)
    actions = [
        Torsor.force(
            size * sum(int(c) * u for c, u in zip(way, R0, strict=True)),
            R0.point("P", sum(int(c) * u for c, u in zip(place, tilted, strict=True))),
        )
        for size, place, way in zip([*tensions, 1], places, ways, strict=True)
    ]
    found = route(actions, **({"at": O, "frame": tilted} if seed else {})).solve(tensions)
    columns = np.hstack([ways, np.cross(places @ turn.T, ways)]).T
    expected = np.linalg.solve(columns[:, :6], -columns[:, 6])
    assert [float(found[T]) for T in tensions] == pytest.approx(expected)


def test_it_is_the_pfd_of_a_solid_at_rest():
    actions = [pivot.action, load, Torsor.couple(C * R0.z)]
    solid, unknowns = meca.Solid("1", R1, meca.point_mass(2, A)), [C, *pivot.unknowns]
    resting = meca.pfd(solid, R0, actions).subs({theta.diff(t := meca.t): 0, theta.diff(t, 2): 0})
    assert pfs(actions).solve(unknowns) == resting.solve(unknowns)
    assert [equation.rhs for equation in pfs(actions)] == [0] * 6
    assert pfs(actions).solve(C)[C] == F * a * sp.cos(theta)


def test_couples_alone_need_no_point():
    assert pfs([Torsor.couple(C * R0.z), Torsor.couple(-F * a * R1.z)]).solve(C) == {C: F * a}


def test_no_equilibrium_is_named_with_what_is_left_over():
    equations = pfs([pivot.action, load])
    for system in (equations, equations.subs({theta: 0}), equations[:3] + equations[3:]):
        with pytest.raises(MecaError, match=r"Pas d'équilibre.*F·a.* = 0"):
            system.solve(pivot.unknowns)


def test_a_hyperstatic_mount_gives_its_degree_and_what_it_determines():
    ball = Joint("rotule", R0, R1, R0.point("B", a * R0.z), frame=R0, name="B")
    equations = pfs([pivot.action, ball.action, load, Torsor.couple(C * R0.z)])
    assert equations.solve(C) == {C: F * a * sp.cos(theta)}
    with pytest.raises(MecaError, match="hyperstatique de degré 3, et la statique"):
        equations.solve([C, *pivot.unknowns, *ball.unknowns])


@pytest.mark.parametrize("route", [pfs, steps.pfs])
@pytest.mark.parametrize(
    ("actions", "options", "words"),
    [
        ([], {}, "aucune action"),
        ([pivot], {}, "liaison.action"),
        ([F * R0.x], {}, "doit être un torseur"),
        ([load], {"at": R0}, "doit être un point"),
        ([load], {"frame": O}, "doit être un repère"),
    ],
)
def test_bad_input_is_explained(route, actions, options, words):
    with pytest.raises(MecaError, match=words):
        route(actions, **options)


def test_the_steps_speak_of_statics_alone():
    actions = {"0": pivot.action, "charge": load}
    working = steps.pfs(actions, name="1+2")
    assert list(working.result) == list(pfs(actions))
    text = working._repr_markdown_()
    assert text.count("statique") == 2 and "dynamique" not in text and "PFD" not in text
    assert r"\text{charge} \to \{1+2\}" in text
    assert list(steps.pfs(iter(actions.values())).result) == list(working.result)
