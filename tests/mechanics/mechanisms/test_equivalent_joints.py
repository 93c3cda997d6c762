import linkages as k
import pytest
from linkages import a, b, lam, p, phi, psi, theta

import meca
from meca import Frame, Joint, MecaError, Mechanism
from meca.mechanics.joints import KINDS

R0 = Frame("0")
O, x, y, z = R0.origin, R0.x, R0.y, R0.z
R1 = R0.translated("1", 0)
A, B = R0.point("A", a * x), R0.point("B", b * y)


def parallel(*descriptions):
    joints = [Joint(kind, R0, R1, point, **options) for kind, point, options in descriptions]
    return Mechanism(joints).equivalent(R0, R1)


def contact(point, normal):
    return "ponctuelle", point, {"normal": normal}


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.names[0])
def test_each_joint_is_its_own_equivalent(kind):
    name = kind.names[0]
    options = {"normal" if kind.role == "normale" else "axis": y} if kind.role else {}
    options |= {"hélicoïdale": {"pitch": -p}, "cylindre-plan": {"normal": z}}.get(name, {})
    joint = Joint(name, R0, R1, A, **options)
    assert Mechanism([joint]).equivalent(R0, R1).kinematic == joint.kinematic


@pytest.mark.parametrize(
    ("descriptions", "kind", "directions"),
    [
        ([("rotule", O, {}), ("linéaire annulaire", A, {"axis": x})], "pivot", [x]),
        ([("linéaire annulaire", P, {"axis": x}) for P in (O, A)], "pivot glissant", [x]),
        ([("pivot glissant", P, {"axis": x}) for P in (O, B)], "glissière", [x]),
        ([contact(P, z) for P in (O, A)], "cylindre-plan", [x, z]),
        ([contact(P, z) for P in (O, A, B)], "appui plan", [z]),
        ([("pivot", P, {"axis": z}) for P in (O, A)], "encastrement", []),
        ([("rotule", O, {}), contact(A, z)], "sphérique à doigt", [y]),
    ],
)
def test_joints_in_parallel(descriptions, kind, directions):
    joint = parallel(*descriptions)
    assert (joint.kind, joint._directions) == (kind, directions)


def test_an_axis_through_two_balls_and_a_centre_without_a_name():
    hinge = parallel(("rotule", A, {}), ("rotule", B, {}))
    assert meca.cross(hinge.kinematic.resultant, meca.position(A, B)) == 0
    ball = parallel(contact(A, y), contact(B, x), contact(R0.point("C", a * x + b * y + z), z))
    assert (ball.kind, meca.position(O, ball.point)) == ("sphérique", a * x + b * y)


def test_joints_in_series():
    pad = R0.translated("1", lam * x + psi * y)
    rod = pad.rotated("2", theta, x, at=pad.point("C", a * z))
    foot = Mechanism(
        [Joint("appui plan", R0, pad, O, normal=z), Joint("rotule", pad, rod, rod.origin)]
    ).equivalent(R0, rod)
    assert (foot.kind, foot.point, foot._directions) == ("sphère-plan", rod.origin, [z])

    fork = R0.rotated("1", theta, x)
    shaft = fork.rotated("2", phi, fork.y)
    pivots = [Joint("pivot", R0, fork, O, axis=x), Joint("pivot", fork, shaft, O, axis=fork.y)]
    finger = Mechanism(pivots).equivalent(R0, shaft)
    assert (finger.kind, finger._directions) == ("sphérique à doigt", [fork.z])


def test_a_sarrus_linkage_is_a_slider():
    sarrus = k.sarrus()
    ground = k.solid(sarrus, "0")
    joint = sarrus.equivalent(ground, k.solid(sarrus, "3"))
    assert (joint.kind, joint._directions) == ("glissière", [ground.z])


def test_no_standard_joint():
    with pytest.raises(MecaError, match=r"Aucune liaison normalisée.*3 rotation\(s\) et 1 trans"):
        parallel(contact(A, z), contact(B, x))
    rod = k.slider_crank()
    with pytest.raises(MecaError, match="à chaque instant.*pivot"):
        rod.equivalent(k.solid(rod, "0"), k.solid(rod, "2"))


def test_elements_that_only_numbers_can_give():
    normals = [x + y, y + z, z + 2 * x, x - z, y + 3 * x]
    places = [A, B, O, R0.point("C", z), R0.point("D", x + y + z)]
    pairs = zip(places, normals, strict=True)
    mechanism = Mechanism([Joint("ponctuelle", R0, R1, P, normal=n) for P, n in pairs])
    with pytest.raises(MecaError, match="hélicoïdale, mais"):
        mechanism.equivalent(R0, R1)
    screw = mechanism.subs({a: 2, b: 3}).equivalent(R0, R1)
    for joint in mechanism.joints:
        power = joint.action.comoment(screw.kinematic)
        assert abs(power.subs({a: 2, b: 3, joint.unknowns[0]: 1, screw.freedoms[0]: 1})) < 1e-9
