import pytest
import sympy as sp

import meca

R0 = meca.Frame("0")
R1 = R0.translated("1", 0)
O, p = R0.origin, meca.parameters("h")
TABLE = [  # the names, then what the usual table gives for a z axis or normal
    (["encastrement"], "XYZLMN", ""),
    (["pivot", "Liaison pivot"], "XYZLM", "r"),
    (["glissière", "GLISSIERE"], "XYLMN", "w"),
    (["hélicoïdale", "helicoidale"], "XYZLM", "r"),
    (["pivot glissant", "pivot-glissant"], "XYLM", "rw"),
    (["sphérique à doigt", "rotule a doigt"], "XYZN", "pq"),
    (["sphérique", "rotule"], "XYZ", "pqr"),
    (["appui plan", "appui-plan"], "ZLM", "ruv"),
    (["sphère-cylindre", "linéaire annulaire"], "XY", "pqrw"),
    (["cylindre-plan", "linéaire rectiligne"], "XM", "prvw"),
    (["sphère-plan", "ponctuelle"], "Z", "pqruv"),
]


def joint(name, standard, axis=R0.z, normal=R0.x):
    extra = {"hélicoïdale": {"pitch": p}, "cylindre-plan": {"normal": normal}}.get(standard, {})
    return meca.Joint(name, R0, R1, O, axis=axis, **extra)


@pytest.mark.parametrize(("names", "unknowns", "freedoms"), TABLE)
def test_the_table_of_joints(names, unknowns, freedoms):
    for name in names:
        made = joint(name, names[0])
        assert made.kind == names[0] and names[0] in meca.latex(made)
        assert "".join(symbol.name[0] for symbol in made.unknowns) == unknowns
        assert "".join(symbol.name[0] for symbol in made.freedoms) == freedoms


@pytest.mark.parametrize("name", [row[0][0] for row in TABLE])
@pytest.mark.parametrize("axis", [R0.y, -R0.z, R0.y + 2 * R0.z])
def test_a_perfect_joint_has_no_power_and_six_components_in_all(name, axis):
    made = joint(name, name, axis)
    assert made.action.comoment(made.kinematic) == 0
    ranks = [
        torsor.components(R0).reshape(6, 1).jacobian(symbols).rank() if symbols else 0
        for torsor, symbols in ((made.action, made.unknowns), (made.kinematic, made.freedoms))
    ]
    assert sum(ranks) == 6


@pytest.mark.parametrize("axis", [R0.z, -R0.z])
def test_a_right_hand_screw_advances_one_pitch_a_turn(axis):
    screw = joint("hélicoïdale", "hélicoïdale", axis)
    assert screw.kinematic.subs({screw.freedoms[0]: 2 * sp.pi}).moment == p * R0.z


def test_two_joints_between_the_same_solids_have_different_unknowns():
    other = meca.Joint("rotule", R0, R1, R0.point("B", R0.z))
    assert not set(other.unknowns) & set(joint("rotule", "").unknowns)
    assert meca.latex(other.unknowns[0]) == "X^{B}_{01}"


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("pivo glisant", {}, "dire « pivot glissant »"),
        ("zzz", {}, "Les liaisons sont"),
        ("pivot", {}, "son axe"),
        ("pivot", {"normal": R0.z}, "son axe"),
        ("pivot", {"axis": 1}, "vecteur, pas un scalaire"),
        ("pivot", {"axis": R0.z, "pitch": 1}, "Le pas"),
        ("hélicoïdale", {"axis": R0.z}, "Le pas"),
        ("pivot", {"axis": R0.z + R0.x, "frame": R0}, "pas un vecteur de la base"),
        ("cylindre-plan", {"axis": R0.z}, "sa normale"),
        ("cylindre-plan", {"axis": R0.z, "normal": R0.z}, "perpendiculaire"),
    ],
)
def test_bad_input(kind, options, message):
    with pytest.raises(meca.MecaError, match=message):
        meca.Joint(kind, R0, R1, O, **options)


def test_a_joint_needs_two_solids():
    with pytest.raises(meca.MecaError, match="à lui-même"):
        meca.Joint("rotule", R0, R0, O)


def test_the_motion_is_indexed_the_other_way_from_the_action():
    first = meca.Frame("1", origin="A")
    made = meca.Joint("pivot", first, first.translated("2", 0), first.origin, axis=first.x)
    assert (made.unknowns[0].name, made.freedoms[0].name) == ("X_12^A", "p_21^A")
    assert made.kinematic.resultant == made.freedoms[0] * first.x
