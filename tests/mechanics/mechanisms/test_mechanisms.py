import linkages as k
import networkx as nx
import numpy as np
import pytest
import sympy as sp
from linkages import L, a, b, e, lam, phi, psi, theta

import meca
from meca import Frame, Joint, MecaError, Mechanism


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (k.slider_crank, (1, 3)),
        (lambda: k.slider_crank(e=40, L=145), (1, 3)),
        (lambda: k.slider_crank(e=4e-5, L=1.45e-4), (1, 3)),
        (k.relative_slider_crank, (1, 3)),
        (k.four_bar, (1, 3)),
        (lambda: k.four_bar(a, b, a, b), (1, 3)),
        (k.cardan, (1, 3)),
        (k.geneva, (1, 0)),
        (k.screw_jack, (1, 4)),
        (k.bennett, (1, 3)),
        (k.sarrus, (1, 1)),
    ],
)
def test_mobility_and_hyperstatism_of_classic_mechanisms(build, expected):
    mechanism = build()
    assert (mechanism.mobility, mechanism.hyperstatism) == expected
    assert mechanism.chain == "fermée"
    assert bool(mechanism.undetermined) == bool(expected[1])


def test_a_bennett_linkage_of_the_wrong_proportions_does_not_move():
    assert k.bennett(stretch=sp.Rational(11, 10)).mobility == 0


def test_a_third_parallel_crank_does_not_jam_a_parallelogram():
    base = k.four_bar(a, b, a, b)
    R0, R2 = k.solid(base, "0"), k.solid(base, "2")
    R4 = R0.rotated("4", meca.variables("chi"), R0.z, at=R0.point("D", 3 * b * R0.x))
    tip, far = R4.point("E", a * R4.x), R2.point("E", 3 * b * R2.x)
    extra = [
        Joint("pivot", R0, R4, R4.origin, axis=R0.z),
        Joint("pivot", R4, R2, tip, axis=R0.z, meets=far),
    ]
    mechanism = Mechanism([*base.joints, *extra])
    assert (mechanism.chain, len(mechanism.cycles)) == ("complexe", 2)
    assert (mechanism.mobility, mechanism.hyperstatism) == (1, 7)


def test_a_singular_position_has_one_more_mobility():
    mechanism = k.slider_crank()
    assert mechanism.mobility == 1
    assert mechanism.subs({e: 1, L: 1, theta: sp.pi / 2}).mobility == 2
    assert mechanism.subs({e: 1, L: 1, theta: 1}).mobility == 1


def test_only_out_of_plane_unknowns_of_a_planar_mechanism_are_undetermined():
    assert {symbol.name[0] for symbol in k.slider_crank().undetermined} == set("ZLM")


def test_two_ball_joints_leave_the_axial_forces_undetermined():
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.x)
    points = {"A": R0.origin, "B": R0.point("B", L * R0.x)}
    shaft = Mechanism([Joint("rotule", R0, R1, P, name=name) for name, P in points.items()])
    assert [symbol.name for symbol in shaft.undetermined] == ["X_A", "X_B"]


@pytest.mark.parametrize("seed", range(6))
def test_ranks_agree_with_exact_statics_on_random_graphs(seed):
    draw, R0 = np.random.default_rng(seed), Frame("0")
    frames = [R0, R0.translated("1", 0), R0.translated("2", 0)]
    units, joints = [R0.x, R0.y, R0.z], []
    for n, (i, j) in enumerate([(0, 1), (1, 2), (2, 0), draw.permutation(3)[:2]]):
        P = R0.point(f"P{n}", sum((int(draw.integers(2)) * u for u in units), 0 * R0.x))
        kind = draw.choice(["pivot", "glissière", "pivot glissant", "sphère-cylindre"])
        joints.append(Joint(str(kind), frames[i], frames[j], P, axis=units[draw.integers(3)]))
    rows = []
    for frame in frames[1:]:
        signed = [j.action * ((j.solids[1] is frame) - (j.solids[0] is frame)) for j in joints]
        rows += list(sum(signed).components(R0, R0.origin))
    unknowns = [u for joint in joints for u in joint.unknowns]
    statics = sp.Matrix(rows).jacobian(unknowns)
    mechanism, stresses = Mechanism(joints), statics.nullspace()
    assert (mechanism.mobility, mechanism.hyperstatism) == (12 - statics.rank(), len(stresses))
    assert mechanism.undetermined == tuple(
        u for n, u in enumerate(unknowns) if any(stress[n] for stress in stresses)
    )
    closure = sp.Matrix([eq.lhs for eq in mechanism.kinematic_closure()])
    freedoms = [f for joint in joints for f in joint.freedoms]
    assert len(freedoms) - closure.jacobian(freedoms).rank() == mechanism.mobility


def test_geometric_closure_in_position_and_in_angle():
    assert [eq.lhs for eq in k.slider_crank().geometric_closure()] == [
        e * sp.cos(theta) + L * sp.cos(phi) - lam,
        e * sp.sin(theta) + L * sp.sin(phi),
    ]
    assert k.relative_slider_crank().geometric_closure()[-1].lhs == theta + phi + psi


def test_the_true_rates_satisfy_the_kinematic_closure():
    mechanism, sizes = k.slider_crank(), {e: 1, L: 3}
    now = mechanism.sweep(theta, 0.7, sizes)
    rate = {v: now[v.diff(meca.t)] for v in (theta, phi, lam)}
    rates = [rate[theta], rate[phi] - rate[theta], -rate[phi], rate[lam]]
    known = {j.freedoms[0]: r for j, r in zip(mechanism.joints, rates, strict=True)}
    equations = mechanism.kinematic_closure().subs({**now, **known})
    assert [float(eq.lhs) for eq in equations] == pytest.approx([0] * 6, abs=1e-9)


def test_graph_merges_a_frame_with_its_solid():
    R0 = Frame("0")
    R1 = R0.rotated("1", theta, R0.z)
    arm = meca.Solid("bras", R1, meca.point_mass(1, R1.origin))
    R2 = R1.translated("2", lam * R1.x)
    joints = [
        Joint("glissière", R1, R2, R2.origin, axis=R1.x),
        Joint("pivot", R0, arm, R0.origin, axis=R0.z),
    ]
    robot = Mechanism(joints, actions={R2: ["poids", "outil"], (R0, R1): "moteur"})
    assert nx.is_tree(robot.graph) and set(robot.graph) == {"0", "bras", "2"}
    assert robot.graph.graph["ground"] == "0"
    assert robot.graph.graph["actions"][-1] == (("0", "bras"), "moteur")
    assert (robot.chain, robot.cycles, robot.mobility, robot.hyperstatism) == ("ouverte", (), 2, 0)
    assert k.slider_crank().cycles == (("0", "1", "2", "3"),)
    with pytest.raises(MecaError, match="pas d'équation de fermeture"):
        robot.law(theta, lam)


def test_a_loop_left_open_is_refused_rather_than_ranked():
    with pytest.raises(MecaError, match="pivot en B entre 2 et 3.*meets"):
        _ = k.slider_crank(meets=False).mobility


def test_bars_that_cannot_meet():
    with pytest.raises(MecaError, match="ne s'assemble pas"):
        _ = k.four_bar(1, 1, 1, 5).mobility


def test_guards():
    R0 = Frame("0")
    O = R0.origin
    R1, R2, R3, twin = (R0.translated(name, 0) for name in "1231")
    ball = Joint("rotule", R0, R1, O)
    doubled = Mechanism([ball, Joint("rotule", R0, R1, O)])
    for call, words in [
        (lambda: Mechanism([]), "liste de liaisons"),
        (lambda: Mechanism([R0]), "pas un repère"),
        (lambda: Mechanism([ball, ball]), "deux fois"),
        (lambda: Mechanism([ball, Joint("rotule", R2, R3, O)]), "ne relie 2 et 3"),
        (lambda: Mechanism([ball, Joint("rotule", R0, twin, O)]), "s'appellent 1"),
        (lambda: Mechanism([ball], ground=R2), "ne touche 2"),
        (lambda: Mechanism([ball], actions=["poids"]), "par solide"),
        (lambda: Mechanism([ball], actions={(): "poids"}), "entre deux"),
        (lambda: Mechanism([ball], actions={R1: R0.x}), "nom d'une action"),
        (lambda: Mechanism([ball]).equivalent(R1, R1), "différents"),
        (lambda: doubled.undetermined, "même inconnue"),
        (doubled.kinematic_closure, "même inconnue"),
        (lambda: Joint("rotule", R0, R1, O, meets=R0.x), "un point : meets=B"),
        (lambda: Joint("pivot", R0, R1, O, axis=R0.z, meets="B"), "un vecteur"),
    ]:
        with pytest.raises(MecaError, match=words):
            call()
