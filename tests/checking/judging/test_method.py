"""Plans, lists of actions and joint graphs, as a picker writes them and as they are typed."""

import random

import pytest
import sympy as sp

import meca
from meca import Joint, MecaError, Question, System, Torsor, ask, t
from meca.symbolic.zero_test import is_zero
from tests.mechanics import test_strategy as linkages
from tests.mechanics.test_strategy import door, open_chain, slider_crank
from tests.mechanics.test_system import R0, Cm, F, O, geared, rolling, weighbridge, x

m, g, J, Fv = *meca.parameters("m g J", positive=True), meca.parameters("F_v")
theta, lam = meca.variables("theta lambda")
R1 = R0.rotated("1", theta, R0.z)
G = R1.point("G", lam * R1.x)
arm = meca.Solid("1", R1, meca.Inertia(m, O, R1, B=J, C=J))
rod = meca.Solid("2", R1.translated("2", G), meca.point_mass(m, G))
robot = System(
    [Joint("pivot", R0, arm, O, axis=R0.z), Joint("glissière", arm, rod, O, axis=R1.x)],
    actions={
        "moteur": (Torsor.couple(Cm * R0.z), R0, arm),
        "vérin": (Torsor.force(Fv * R1.x, O), arm, rod),
    },
    gravity=-g * R0.y,
)
WHOLE, ROD = "{1 + 2} : moment en O selon z0", "{2} : résultante selon x1"
PLANS = {
    "robot": lambda: ask.strategy(robot, [Cm, Fv]),
    "bridge": lambda: ask.strategy(weighbridge()[0], F),
    "gears": lambda: ask.strategy(geared(), Cm),
    "crank": lambda: ask.strategy(slider_crank(plane=linkages.R0.z), Cm),
    "disc": lambda: ask.strategy(rolling(), x.diff(t, 2)),
    "door": lambda: ask.strategy(door("rotule"), sp.Symbol("X_A", real=True)),
}
LEVER = "{2} : résultante selon y0 ; {3} : moment en B selon z0"


def outcome(question, text):
    verdict = question.check(text)
    return verdict.kind, *verdict.faults


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("robot", f"{WHOLE} ; {ROD}", "donne $C_{m}$ et $F_{v}$."),
        ("robot", f"{ROD}\n{{1 + 2}} : énergie", "juste"),
        (
            "robot",
            f"On isole S1 et S2, théorème du moment dynamique en O, selon z ; {ROD}",
            "juste",
        ),
        ("robot", "isoler 2 : TRD sur x2 ; 1+2 : TMD en O en projection sur z_1.", "juste"),
        ("robot", f"{ROD} ; {{1}} : moment en O selon z0 ; {{2}} : moment en O selon z0", "2 équ"),
        ("robot", f"{ROD} ; {{2}} : résultante selon z0 ; {WHOLE}", "passer de l’équation 2"),
        ("bridge", f"{{1}} : moment en A selon z0 ; {LEVER}", None),
        ("bridge", f"{{1}} : deux forces ; {LEVER} ; {{2}} : moment en D selon z0", "3 équations"),
        ("gears", "{1 + 2} : énergie", "juste"),
        ("gears", "{1} : moment en O selon z0 ; {2} : moment en B selon z0", "une seule équation"),
        ("crank", "{1 + 2 + 3} : énergie", "juste"),
        ("crank", "{2} : deux forces ; {3} : résultante selon x0 ; {1} : moment en O sur z", "une"),
        ("disc", "{1} : moment en I selon z0", "juste"),
        ("door", "{1} : moment en B selon y0", "juste"),
    ],
)
def test_any_plan_that_works_is_right(name, text, words):
    verdict = Question(PLANS[name]()).check(text)
    assert verdict.correct, verdict.message
    assert words in verdict.message if words else "plus court" not in verdict.message


@pytest.mark.parametrize(
    ("name", "text", "expected", "words"),
    [
        ("robot", WHOLE, ("absent", "inside"), "F_{v}$\xa0: cette action est intérieure"),
        ("robot", ROD, ("absent", "elsewhere"), "donne déjà $F_{v}$"),
        ("robot", f"{WHOLE} ; {{2}} : résultante selon z0", ("absent", "unseen"), "F_{v}"),
        (
            "robot",
            f"{ROD} ; {{1}} : moment en O selon z0",
            ("blocked", "joint_unknown"),
            "N^{O}_{12}",
        ),
        (
            "robot",
            f"{ROD} ; {{1 + 2}} : moment en G sur z0",
            ("blocked", "joint_unknown"),
            "Y^{O}_{01}",
        ),
        ("robot", "{1 + 2} : énergie", ("blocked", "too_few"), "mais aussi $F_{v}$"),
        ("robot", "{2} : deux forces", ("theorem", "not_two_forces"), "Équation 1"),
        ("robot", "{1 + 2} : moment selon z0", ("incomplete",), "le point"),
        ("robot", "{1 + 2}", ("incomplete",), "le théorème"),
        ("robot", "{0 + 1} : énergie", ("form",), "bâti"),
        ("robot", "{1 + 7} : énergie", ("form",), "0, 1 et 2"),
        ("robot", "{1} : moment en Z selon z0", ("form",), "G ou O"),
        ("robot", "{1} : Lagrange", ("form",), "pas un théorème"),
        ("robot", "{1} : résultante selon 0", ("form",), "direction"),
        ("robot", f"{ROD} ; " * 100, ("form",), "dépasse"),
        ("bridge", LEVER, ("blocked", "joint_unknown"), "pivot en $D$"),
        ("bridge", "{3} : moment en B selon x0", ("theorem", "out_of_plane"), "plan"),
        ("gears", "{1} : moment en O selon z0", ("blocked", "transmission"), "transmission"),
        ("gears", "{1 + 2} : moment en O selon z0", ("blocked", "transmission"), "transmission"),
        ("gears", "{1} : énergie", ("blocked", "transmission"), "transmission"),
        ("disc", "{1} : résultante selon x0", ("blocked", "joint_unknown"), "le contact en $I$"),
        ("disc", "{1} : moment en C selon z0", ("blocked", "joint_unknown"), "le contact en $I$"),
    ],
)
def test_a_plan_that_fails_is_told_what_is_in_the_way(name, text, expected, words):
    verdict = Question(PLANS[name]()).check(text)
    assert (verdict.kind, *verdict.faults) == expected
    assert words in verdict.message


@pytest.mark.parametrize("name", PLANS)
def test_the_plan_of_the_solution_is_right(name):
    asked = PLANS[name]()
    question = Question(asked)
    assert question.check(asked.value).correct
    assert "On isole" in question._worked and "Réponse" in question._worked


def test_a_verdict_is_that_of_solving_the_equations_themselves():
    system, drives, lagrange = open_chain(0, 2)
    (q, drive), draw, verdicts = next(iter(drives.items())), random.Random(1), []
    question = Question(ask.strategy(system, drive))
    parts = question._answer.shape.parts
    axis = system.joints[0]._directions[0]
    units = [name for name, unit in parts.units.items() if unit == axis] * 6 + [*parts.units]
    for _ in range(14):
        names = draw.choice(["1", "12", "12", "12"])
        point, unit = draw.choice([*parts.points, *["A1"] * 4]), draw.choice(units)
        isolation = system.isolate(*(parts.solids[name] for name in names))
        if system.joints[0].kind == "pivot":
            equation = isolation.moment(parts.points[point], parts.units[unit])
            text = f"moment en {point} selon {unit}"
        else:
            equation, text = isolation.resultant(parts.units[unit]), f"résultante selon {unit}"
        residual = equation[0].lhs - equation[0].rhs
        works = is_zero(residual.subs(drive, lagrange(q))) and not is_zero(residual.diff(drive))
        verdicts.append(question.check(f"{' + '.join(names)} : {text}").correct)
        assert verdicts[-1] == works
    assert {*verdicts} == {True, False}


def test_the_field_tells_which_unknowns_an_equation_holds_and_no_more():
    shape = Question(PLANS["robot"]())._answer.shape
    shown = shape.read(f"{{1}} : moment en O selon z0 ; {{2}} : moment ; {ROD}", None).latex
    assert r"1. & C_{m},\ N^{O}_{12}" in shown and "3. & F_{v}" in shown and "2." not in shown


RIGHT = "0 → 1 ; moteur (0 → 1) ; pesanteur → 1 ; pesanteur → 2"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (RIGHT, ("correct",)),
        ("poids de S2\nPoids de 1\nmoteur\naction de 0 sur 1", ("correct",)),
        (["0->1", "moteur → 1", "pesanteur → 1", "pesanteur → 2"], ("correct",)),
        (robot.isolate(arm, rod).actions, ("correct",)),
        (f"{RIGHT} ; vérin (1 → 2) ; 2 → 1", ("extra_action", "internal")),
        (RIGHT.replace("0 → 1 ;", "1 → 0 ;"), ("extra_action", "exerted")),
        (f"{RIGHT} ; 0 → 2", ("extra_action", "no_contact")),
        (f"{RIGHT} ; forces d’inertie", ("extra_action", "centrifugal")),
        ("0 → 1 ; moteur ; pesanteur → 1", ("missing_action", "weight")),
        ("pesanteur → 1 ; pesanteur → 2", ("missing_action", "joint", "action")),
        ("vent → 1", ("form",)),
        (3, ("form",)),
    ],
)
def test_each_mistake_in_a_list_of_actions_is_named(text, expected):
    assert outcome(Question(ask.actions(robot.isolate(arm, rod))), text) == expected


def test_an_action_on_a_solid_left_out_is_named_and_a_missing_one_is_not_given():
    verdict = Question(ask.actions(robot.isolate(rod))).check("1 → 2 ; pesanteur → 2 ; moteur")
    assert verdict.faults == ("not_isolated", "action") and "vérin" not in verdict.message


PIVOT, SLIDE = "0 – 1 : pivot en O d’axe z0", "1 – 2 : glissière de direction x1"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{PIVOT} ; {SLIDE}", ("correct",)),
        ("S2/S1 : prismatique selon x2\nbâti-1 : liaison pivot d'axe (O, z)", ("correct",)),
        (robot.mechanism, ("correct",)),
        (PIVOT, ("missing_joint", "joint")),
        (f"{PIVOT} ; {SLIDE} ; 0 – 2 : sphérique en G", ("extra_joint", "no_contact")),
        (f"{PIVOT} ; {SLIDE} ; {SLIDE}", ("extra_joint", "no_contact")),
        (f"{PIVOT} ; 1 – 2 : pivot glissant en O d’axe x1", ("extra_freedom", "joint_kind")),
        (f"{PIVOT} ; 1 – 2 : glissière de direction x0", ("axis", "joint_axis")),
        (f"0 – 1 : pivot en G d’axe z0 ; {SLIDE}", ("point", "joint_point")),
        (f"0 – 1 : pivot ; {SLIDE}", ("incomplete",)),
        (f"0 – 1 : sphérique ; {SLIDE}", ("incomplete",)),
        ("0 – 1", ("incomplete",)),
        ("1 : pivot", ("form",)),
        ("0 – 1 : charnière", ("form",)),
    ],
)
def test_a_graph_is_judged_joint_by_joint(text, expected):
    assert outcome(Question(ask.joint_graph(robot)), text) == expected


def test_joints_in_parallel_are_given_one_by_one_or_as_their_equivalent():
    question = Question(ask.joint_graph(door("sphère-cylindre")))
    assert question.check("0 – 1 : sphère-cylindre en B d’axe z0 ; 0 – 1 : sphérique en A").correct
    assert "équivalente" in question.check("0 – 1 : pivot en O d’axe z0").message
    assert outcome(question, "0 – 1 : sphérique en A") == ("missing_joint", "joint")


def test_a_closing_joint_is_placed_from_either_solid():
    question = Question(ask.joint_graph(slider_crank()))
    rest = f"{PIVOT} ; 1 – 2 : pivot en A d’axe z0 ; 0 – 3 : glissière de direction x0"
    kinds = [
        question.check(f"{rest} ; 2 – 3 : pivot d'axe ({P}, z0)").kind for P in ("O3", "C", "A")
    ]
    assert kinds == ["correct", "correct", "point"]


def test_any_name_and_any_direction_can_be_picked():
    alpha = meca.parameters("alpha")
    slope, name = sp.cos(alpha) * R0.x + sp.sin(alpha) * R0.y, "vis + écrou ; moment"
    cart = R0.translated(name, x * slope)
    push = {"câble <b>": (Torsor.force(F * slope, O), cart)}
    system = System([Joint("glissière", R0, cart, O, axis=slope)], actions=push)
    plan, graph = Question(ask.strategy(system, F)), Question(ask.joint_graph(system))
    layout = plan._answer.shape.layout()
    solid, direction = layout["solids"][1]["name"], layout["options"]["unit"][-1][0]
    assert plan.check(f"{{{solid}}} : résultante selon {direction}").correct
    assert graph.check(f"0 – {solid} : glissière de direction {direction}").correct
    listed = Question(ask.actions(system.isolate(cart)))
    assert listed.check(system.isolate(cart).actions).correct and "<b>" not in listed._worked


def test_the_picker_of_a_graph_is_told_nothing_of_its_joints():
    other = System([Joint("pivot", R0, arm, O, axis=R0.z), Joint("rotule", R0, rod, O)])
    layouts = [Question(ask.joint_graph(s))._answer.shape.layout() for s in (robot, other)]
    assert layouts[0] == layouts[1]


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: ask.strategy(robot.mechanism, Cm), "un système, pas un mécanisme"),
        (lambda: ask.strategy(robot, F), "ne contient F"),
        (lambda: ask.actions(robot), "un isolement"),
        (lambda: ask.actions(System(solids=[rod]).isolate(rod)), "Rien n'agit"),
        (lambda: ask.joint_graph(System(solids=[rod])), "pas de liaison"),
    ],
)
def test_an_impossible_question_is_told_its_cause(attempt, words):
    with pytest.raises(MecaError, match=words):
        attempt()
