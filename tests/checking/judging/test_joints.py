"""Questions whose answer is a joint: its name, or one of its torsors."""

import pytest
from writing import right_entry, wrong_entries

import meca
from meca.mechanics.joints import KINDS

L, R, p = meca.parameters("L R p", positive=True)
theta = meca.variables("theta")
R0 = meca.Frame("0")
O, A = R0.origin, R0.point("A", L * R0.x)
B = R0.point("B", R * R0.y, start=A)
R1 = R0.rotated("1", theta, R0.x, at=A)


def joint(kind, **options):
    role = next(k.role for k in KINDS if k.names[0] == kind)
    options = options or ({"normal": R0.y} if role == "normale" else {"axis": R0.x})
    options |= {"pitch": p} if kind == "hélicoïdale" else {}
    options |= {"normal": R0.y} if kind == "cylindre-plan" else {}
    return meca.Joint(kind, R0, R1, A, **options)


CASES = {
    ("pivot glissant", None): {
        "correct": [
            "pivot glissant d'axe (A, x)", "Liaison Pivot-Glissant d’axe (O ; x⃗0)", "verrou Ax",
            "pivot glissant d'axe (A,-x1)", "c'est une liaison pivot glissante d'axe (OA)",
            "pivot glissant de centre A et d'axe x0", "pivot glissant entre 0 et 1, d'axe (O x0).",
            r"pivot glissant d'axe $(A, \vec{x}_0)$", "pivot glissant en A selon x",
            "L01 : pivot glissant : (0, X0)", "pivot glissant entre le bâti et l'arbre d axe (A,x)",
            "{ω x ; v x}A", "{Y y0 + Z z0 ; M y0 + N z0}O",
        ],
        "incomplete": ["pivot glissant", "pivot glissant d'axe x", "pivot glissant en A"],
        "axis": ["pivot glissant d'axe (A, y)", "pivot glissant d'axe (AB)"],
        "point": ["pivot glissant d'axe (B, x)", "pivot glissant de centre A, d'axe (B, x)"],
        "missing_freedom": ["pivot d'axe (A, x)", "glissière", "encastrement"],
        "extra_freedom": ["linéaire annulaire d'axe (A, x)", "rotule"],
        "joint": ["hélicoïdale d'axe (A, x)"],
        "form": ["pivot glisant d'axe (A, x)", "charnière",
                 "pivot glissant d'axe (K, x)", "liaison",
                 "pivot glissant d'axe (A, 0)", "pivot glissant d'axe (A, L)", "pivot d'axe (A", 3],
    },
    ("glissière", None): {"correct": ["glissiere de direction x", "prismatique d'axe (B, -x)"]},
    ("hélicoïdale", None): {
        "correct": ["hélicoïdale d'axe (O, x)",
                    "glissière hélicoïdale d'axe (A,x) de pas p à droite",
                    "helicoidal d'axe Ax"],
        "pitch": ["hélicoïdale d'axe (A, x), de pas 2p", "vis-écrou d'axe (A, x), à gauche"],
    },
    ("sphérique", None): {"correct": ["rotule de centre A"], "point": ["rotule en O"]},
    ("appui plan", None): {"correct": ["appui-plan de normale y", "plane de plan (x, z)"]},
    ("sphère-plan", None): {
        "correct": ["ponctuelle de normale (B, y)", "sphère/plan au point A, de normale -y0"],
        "axis": ["ponctuelle de normale (A, y1)"],
        "other_torsor": ["{ω y ; 0}A"],
    },
    ("sphère-cylindre", None): {
        "correct": ["linéaire annulaire d'axe (A, x)", "annulaire de centre A et d'axe (O, x)"],
        "point": ["linéaire annulaire d'axe (O, x)"],
    },
    ("cylindre-plan", None): {
        "correct": ["linéaire rectiligne de droite de contact (O, x) et de normale y"],
        "incomplete": ["cylindre plan d'axe (A, x)"],
        "axis": ["cylindre-plan d'axe (A, y), de normale x"],
        "form": ["cylindre-plan d'axe (A, x), de normale x"],
    },
    ("sphérique à doigt", None): {"correct": ["rotule à doigt de centre A, de rotation bloquée x"]},
    ("pivot", "kinematic"): {
        "correct": [
            "{ω x0 ; 0}A", "{θ' x1 ; 0}O", "{wx x ; 0}", "{ω_10 x0 ; R ω_10 z0}B",
            "{p 0 ; 0 0 ; 0 0}A", "{ω_1/0 x0/2 ; 0}A", "{Ω(1/0) x ; 0}A", "{ω_{1→0} x ; 0}A",
            "{Ωx0 ; RΩ z0}B", [["omega_x", "0"], ["0", "0"], ["0", "0"], ""], ["-2 a x0", "0", "O"],
            [["r", "0"], ["0", "0"], ["0", "R r"], "B"], "{p_10^A x0 ; 0}A",
            r"\{\omega_{x} \vec x_0 ; \vec 0\}_A",
        ],
        "point": ["{ω x0 ; 0}B"],
        "other_torsor": ["{X, 0 ; Y, M ; Z, N}A"],
        "swapped": ["{0 ; ω x0}A"],
        "extra_freedom": ["{ω x ; w x}A", "{p x + q y ; 0}A"],
        "missing_freedom": ["0"],
        "axis": ["{ω y0 ; 0}A", "{ω x0 ; -R ω z0}B"],
        "incomplete": [[["p", ""], ["0", "0"], ["0", "0"], ""]],
        "form": ["{x0 ; 0}A", "{ω² x0 ; 0}A", "pivot d'axe (A, x)", "{ω ; 0}A"],
    },
    ("glissière", "kinematic"): {"correct": ["{0 ; V(A, 1/0) x}∀P"]},
    ("pivot", "action"): {
        "correct": ["{X 0 ; Y M ; Z N}A", "{X01 x1 + Y01 y1 + Z01 z1 ; M01 y0 + N01 z0}O",
                    [["Fx", "-R Fz"], ["Fy", "My"], ["Fz", "Mz"], "B"], "{X,0;Y,L;Z,R}A"],
        "other_torsor": ["{p x ; 0}A"],
        "swapped": ["{0, L ; Y, M ; Z, N}A"],
        "extra_freedom": ["{0, 0 ; Y, M ; Z, N}A"],
        "missing_freedom": ["{X, L ; Y, M ; Z, N}A", "{F, 0 ; F, M ; F, N}A"],
    },
    ("hélicoïdale", "kinematic"): {
        "correct": ["{ω x ; p ω/(2π) x}A", "{2π v/p x ; v x}O"],
        "pitch": ["{ω x ; v x}A", "{ω x ; pω x}A", "{ω x ; -p ω/(2π) x}A"],
    },
    ("hélicoïdale", "action"): {
        "correct": ["{X, -p X/(2π) ; Y, M ; Z, N}A"],
        "pitch": ["{X, p X/(2π) ; Y, M ; Z, N}A"],
    },
}  # fmt: skip


@pytest.mark.parametrize(
    ("asked", "kind", "typed"),
    [(asked, kind, x) for asked in CASES for kind, typed in CASES[asked].items() for x in typed],
    ids=str,
)
def test_verdicts(asked, kind, typed):
    verdict = meca.Question(joint(asked[0]), torsor=asked[1]).check(typed)
    assert verdict.kind == kind, verdict.message


@pytest.mark.parametrize("torsor", [None, "kinematic", "action"])
def test_each_joint_is_told_from_every_other(torsor):
    joints = [joint(kind.names[0]) for kind in KINDS] + [joint("pivot", axis=R0.x + R0.y)]
    questions = [meca.Question(each, torsor=torsor) for each in joints]
    for question, own in zip(questions, joints, strict=True):
        assert question.check(right_entry(question)).correct
        values = [getattr(each, torsor) if torsor else each for each in joints]
        assert [question.check(value).correct for value in values] == [j is own for j in joints]
        for entry, kinds in wrong_entries(question._answer):
            assert question.check(entry).kind in kinds


def test_a_freedom_too_many_is_named_and_a_missing_one_is_not_given_away():
    question = meca.Question(joint("pivot"))
    assert r"translation selon $\vec{x}_{0}$" in question.check("pivot glissant (A, x)").message
    message = question.check("encastrement").message
    assert "manque une rotation" in message and "vec" not in message


def test_the_preview_does_not_tell_which_unknowns_exist():
    pivot = joint("pivot")
    question = meca.Question(pivot, torsor="action")
    shown = question._answer.shape.read("{X01 x0 ; L01 x0}A", question._vocabulary).latex
    assert "X_{01}" in shown and "L_{01}" in shown and "^" not in shown


@pytest.mark.parametrize(("value", "torsor"), [(L, "action"), (joint("pivot"), "statique")])
def test_a_torsor_is_asked_of_a_joint(value, torsor):
    with pytest.raises(meca.MecaError, match="kinematic"):
        meca.Question(value, torsor=torsor)
