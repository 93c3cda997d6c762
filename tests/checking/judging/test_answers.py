"""Each kind of answer: what is accepted, and what each mistake is called."""

import pytest
import sympy as sp

import meca
from meca import Question, Torsor, t

m, g, L, R, r = meca.parameters("m g L R r", positive=True)
a, b, omega, X, Y = meca.parameters("a b omega X_A Y_A")
x, theta, beta = meca.variables("x theta beta")
speed, spin_up = theta.diff(t), theta.diff(t, 2)
sin, cos = sp.sin(theta), sp.cos(theta)
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", L * R1.x)
WEIGHT = Torsor.force(-m * g * R0.y, G).at(O)
BODY = meca.box(a**2, R, r, R1.point("C", L * R1.x + R * R1.y), R1, mass=m)
PENDULUM = sp.Eq(m * L**2 * spin_up + m * g * L * sin, 0)
ROLLING = sp.Eq(x.diff(t), -R * speed)
SLOPE = R * cos / (L - R * sin)
CLOSURE = [sp.Eq(x * sp.cos(beta), L - R * sin), sp.Eq(x * sp.sin(beta), R * cos), x > 0]
SUM, LEVER = X + Y - m * g * cos, L * X - R * Y + m * g * r * sin
BEARINGS = [sp.Eq(SUM, 0), sp.Eq(a, 0), sp.Eq(LEVER, 0)]
POLAR = [sp.Eq(r * sp.cos(beta), a), sp.Eq(r * sp.sin(beta), b)]
UNITS = {m: "kg", g: "m/s²", L: "m", R: "m", theta: "rad"}


@pytest.fixture(autouse=True)
def without_units():
    """Other tests give units to symbols of the same names, and the latest declaration holds."""
    meca.parameters("m g L R r", positive=True)
    meca.parameters("a b omega X_A Y_A")
    meca.variables("x theta beta")


CASES = [
    # assumptions, decimals and small terms
    (L, {}, sp.sqrt(L**2), "correct"),
    (a, {}, sp.sqrt(a**2), "domain"),
    (m * L, {}, sp.Symbol("m") * L, "correct"),
    (m * L**2 / 3, {}, 0.333 * m * L**2, "correct"),
    (m * L**2 / 3, {}, 0.3 * m * L**2, "factor"),
    (L * speed, {}, sp.Derivative(L * theta, t), "correct"),
    (L * speed, {}, sp.Eq(a, L * speed), "correct"),
    (1e-30 * a, {}, 0, "unknown"),
    (1.2015 * spin_up + 65.48 * cos, {}, 1.2 * spin_up + 65.5 * cos, "correct"),
    (0.001 * spin_up + 65.48 * cos, {}, 65.48 * cos, "missing_term"),
    (m * sp.exp(sp.I * theta), {}, m * (cos + sp.I * sin), "correct"),
    (sp.Max(L, R), {}, (L + R + abs(L - R)) / 2, "correct"),
    (abs(a), {}, sp.Piecewise((a, a > 0), (-a, True)), "correct"),
    (sp.sec(a), {}, 1 / sp.cos(a), "correct"),
    (sp.asin(R / L), {}, sp.atan(R / sp.sqrt(L**2 - R**2)), "correct"),
    (m * L + R, {}, L**3 / m, "unknown"),
    (SLOPE, {}, R * cos / (L + R * sin), "term_sign"),
    (m * g * L, {}, g * L, "symbol_factor"),
    (m * g * L, {"dimensions": UNITS}, g * L, "homogeneity"),
    (m * g * L, {"dimensions": UNITS}, m * g + sp.cos(L) * m * L, "homogeneity"),
    (m * g * L, {}, m * g * R, "symbol"),
    (L * theta, {}, L * theta * 180 / sp.pi, "degrees"),
    (L * speed**2, {}, L * spin_up, "derivative"),
    (0.1 * sp.cos(314.16 * t), {}, 0.1 * sp.cos(314 * t), "correct"),
    (0.1 * sp.cos(314.16 * t), {}, 0.1 * sp.sin(314.16 * t), "sine_cosine"),
    (0.1 * sp.cos(314.16 * t), {}, 0.1 * sp.cos(300 * t), "unknown"),
    (0.1 * sp.cos(314.16 * t), {}, 0, "unknown"),
    (0, {}, m * (sin**2 + cos**2 - 1), "correct"),
    # angles
    (sp.atan2(b, a), {}, sp.atan2(b, a) - 2 * sp.pi, "correct"),
    (sp.atan2(b, a), {}, sp.atan(b / a), "half_turn"),
    (218.29, {"unit": "°"}, "−141,7°", "correct"),
    (218.29, {"unit": "°"}, "3,81 rad", "correct"),
    (218.29, {"unit": "°"}, 3.81, "degrees"),
    (218.29, {"unit": "°"}, "38,3°", "half_turn"),
    (218.29, {"unit": "°"}, 217, "precision"),
    (218.29, {"unit": "°", "tolerance": "2°"}, 217, "correct"),
    (720, {"unit": "°", "angle": False}, 360, "factor"),
    (0, {"unit": "°"}, "1 tr", "correct"),
    # numbers
    (126.3, {"unit": "N"}, "1,3e2 N", "correct"),
    (126.3, {"unit": "N"}, "0,13 kN", "correct"),
    (126.3, {"unit": "N"}, "1,2e2 N", "unknown"),
    (126.3, {"unit": "N"}, "1e2 N", "unknown"),
    (126.3, {"unit": "N", "tolerance": 0.001}, "1,3e2 N", "precision"),
    (126, {}, "130", "precision"),
    (1620, {"tolerance": 0.01}, "1620 tours", "correct"),
    (1620, {"tolerance": 0.01}, "1620 kg", "unit"),
    (120, {}, 121, "unknown"),
    (2.3048, {"unit": "g"}, "2,4 g", "unknown"),
    (2.3048, {"unit": "g", "tolerance": "5 %"}, "2,4 g", "correct"),
    (2.3048, {"unit": "g"}, "2,3 kg", "factor"),
    (2.3048, {"unit": "g"}, "2,3 N", "unit"),
    (2.3048, {"unit": "g"}, m, "symbol"),
    (600, {"unit": "tr/min"}, "10 Hz", "correct"),
    (600, {"unit": "tr/min"}, "10 rad/s", "factor"),
    (0.208, {}, "20,8 %", "correct"),
    (0.208, {}, float("nan"), "form"),
    # constraints
    (m * x.diff(t, 2), {"constraints": ROLLING}, -m * R * spin_up, "correct"),
    (m * x.diff(t, 2), {"constraints": ROLLING}, m * R * spin_up, "sign"),
    (m * x.diff(t, 2), {}, -m * R * spin_up, "symbol"),
    (-R * speed, {"constraints": ROLLING, "without": x.diff(t)}, x.diff(t), "symbol"),
    (L * spin_up, {"constraints": [sp.Eq(speed, omega)]}, 0, "correct"),
    (L * speed * cos, {"constraints": {theta: 0}}, L * speed, "correct"),
    (L * cos, {"constraints": {theta: sp.pi / 2}}, 0, "correct"),
    (R1.x, {"constraints": {theta: 2 * t}}, sp.cos(2 * t) * R0.x + sp.sin(2 * t) * R0.y, "correct"),
    (abs(R - r), {"constraints": [r < R]}, R - r, "correct"),
    (sp.atan(SLOPE).diff(t), {"constraints": CLOSURE}, R * speed * (R - L * sin) / x**2, "correct"),
    (sp.atan(SLOPE).diff(t), {"constraints": CLOSURE}, R * speed * (L * sin - R) / x**2, "sign"),
    (x**2 / 2, {"constraints": CLOSURE}, 0.5 * (L**2 + R**2) - L * R * sin, "correct"),
    *(
        (a * R0.x + (x.diff(t) + R * speed) * R0.y, {"constraints": ROLLING}, answer, kind)
        for answer, kind in [
            ("a x0", "correct"),
            ("a x0 + (Rθ' + x') y0", "correct"),
            ("a x0 - (x' + Rθ') y0", "term_sign"),
            ("a x0 + 0,5 (x' + Rθ') y0", "factor"),
            ("a x0 + m (x' + Rθ') y0", "factor"),
        ]
    ),
    # vectors and torsors
    (0 * R0.x, {}, 0, "correct"),
    (L * R1.y, {}, L * R0.y, "basis"),
    (L * R1.y, {}, L * (sin * R0.x + cos * R0.y), "term_sign"),
    (L * R1.y, {}, L * (sin * R0.y - cos * R0.x), "sine_cosine"),
    (L * R1.y, {}, L, "form"),
    (L * R1.y, {}, L * meca.Frame("9").y, "form"),
    (WEIGHT, {}, Torsor.force(-m * g * R0.y, G), "correct"),
    (WEIGHT, {}, (WEIGHT.resultant, WEIGHT.moment), "correct"),
    (WEIGHT, {}, Torsor.force(-m * g * R0.y, O), "point"),
    (WEIGHT, {}, Torsor(WEIGHT.resultant, -WEIGHT.moment, O), "point"),
    (WEIGHT, {}, Torsor(WEIGHT.moment, WEIGHT.resultant, O), "swapped"),
    (WEIGHT, {}, Torsor.force(R0.x, meca.Frame("9").origin), "form"),
    (WEIGHT.express(R0), {}, WEIGHT.components(R0), "correct"),
    (WEIGHT.subs({L: 2}), {}, Torsor.force(-m * g * R0.y, G), "correct"),
    (WEIGHT, {"moment_at": O}, 0, "point"),
    (Torsor.couple(a * R0.z), {}, Torsor(0, a * R1.z, G), "correct"),
    (Torsor.couple(a * R0.z), {}, Torsor(R0.x, a * R1.z, G), "extra_term"),
    (WEIGHT - WEIGHT, {}, 0, "correct"),
    # inertia
    (BODY.at(O), {}, BODY, "correct"),
    (BODY.at(O), {}, BODY.matrix(BODY.centre, R1), "huygens"),
    (BODY.at(O), {}, 2 * BODY.matrix(BODY.centre, R1) - BODY.matrix(O, R1), "huygens"),
    (BODY.at(O), {}, BODY.matrix(O, R0), "basis"),
    (BODY.at(O), {}, BODY + BODY, "mass"),
    (
        BODY.matrix(O, R1),
        {},
        BODY.matrix(BODY.centre, R1),
        "unknown",
    ),  # not an Inertia
    (BODY.matrix(O, R1), {}, sp.eye(2), "form"),
    # equations
    (sp.Eq(a, 0), {}, sp.Eq(a * b, 0), "missing_equation"),
    (sp.Eq(a, 0), {}, "a b - a ω = 0", "missing_equation"),
    (sp.Eq(a, 0), {}, "a cos θ = 0", "missing_equation"),
    (sp.Eq(a, 0), {}, "m L a (1 + b²) = 0", "correct"),
    (sp.Eq(a * b, 0), {}, "b a = 0", "correct"),
    (sp.Eq(X, a / b), {}, "b X_A = a", "correct"),
    ([sp.Eq(a, 0), sp.Eq(b, 0)], {}, "a = 0 ; b ω = 0", "missing_equation"),
    ([sp.Eq(a, 0), sp.Eq(b, L)], {}, "a x1 + b y1 = L y1", "correct"),
    (PENDULUM, {}, sp.Eq(spin_up, -g / L * sin), "correct"),
    (PENDULUM, {}, speed * PENDULUM.lhs, "correct"),
    (PENDULUM, {}, sp.Eq(spin_up, g / L * sin), "term_sign"),
    (PENDULUM, {}, sp.Eq(spin_up, -g / L * cos), "sine_cosine"),
    (PENDULUM, {}, sp.Eq(spin_up, -g * sin), "symbol_factor"),
    (PENDULUM, {}, sp.Eq(spin_up**2, (g / L * sin) ** 2), "missing_equation"),
    (PENDULUM, {}, sp.Eq(sin**2 + cos**2, 1), "unknown"),
    (PENDULUM, {}, 0, "unknown"),
    (PENDULUM, {}, spin_up == 0, "form"),
    (sp.Eq(sp.tan(beta), SLOPE), {}, sp.Eq(beta, sp.atan(SLOPE)), "correct"),
    (sp.Eq(sp.tan(beta), SLOPE), {}, sp.sin(beta) - SLOPE * sp.cos(beta), "correct"),
    (sp.Eq(sp.tan(beta), SLOPE), {}, sp.Eq(beta, -sp.atan(SLOPE)), "term_sign"),
    (sp.Eq(X, m * x.diff(t, 2)), {"constraints": ROLLING}, X + m * R * spin_up, "correct"),
    (sp.Eq(X, 1.2015 * spin_up), {}, sp.Eq(X / 1.2, spin_up), "correct"),
    (sp.Eq(X, 1.2015 * spin_up), {}, sp.Eq(X / 1.25, spin_up), "factor"),
    ([sp.Eq(a, 0), sp.Eq(b, 0)], {}, [m * a + m * b, a - b], "correct"),
    ([sp.Eq(a, 0), sp.Eq(b, 0)], {}, [a * b], "missing_equation"),
    (BEARINGS, {}, [SUM + 2 * a, a + 2 * LEVER, LEVER], "correct"),
    (BEARINGS, {}, [SUM, a + LEVER], "missing_equation"),
    (sp.Eq(omega**2, g / L), {}, sp.Eq(omega, sp.sqrt(g / L)), "correct"),
    (sp.Eq(a, sp.sqrt(2) * b), {}, sp.Eq(a**2, 2 * b**2), "missing_equation"),
    (sp.Eq(beta, sp.atan(SLOPE)), {}, sp.Eq(sp.tan(beta), SLOPE), "correct"),
    (PENDULUM, {}, sp.Eq(spin_up, -g / L * theta), "small_angle"),
    (POLAR, {}, sp.Eq(r * sp.exp(sp.I * beta), a + sp.I * b), "correct"),
    (POLAR, {}, sp.Eq(r * sp.exp(-sp.I * beta), a + sp.I * b), "term_sign"),
    # several values
    ({"R": WEIGHT.resultant, "M": WEIGHT.moment}, {}, WEIGHT, "correct"),
    ({X: m * g, Y: -m * L}, {}, "YA = -mL ; X_A = mg", "correct"),
    ({X: m * g, Y: -m * L}, {}, "Y_A = -mL", "incomplete"),
    ({X: m * g, Y: -m * L}, {}, ["m L", "m +"], "form"),
    ({X: m * g, Y: -m * L}, {}, {X: "mg", Y: -m * L}, "correct"),
    ({X: m * g, Y: -m * L}, {}, [-m * L, m * g], "swapped"),
    ({X: m * g, Y: -m * L}, {}, [m * g, m * g], "symbol"),
    ([2.3, 151.5], {"unit": ["g", "°"]}, ["151,5°", "2,3 g"], "swapped"),
    ([2.3, 151.5], {"unit": ["g", "°"]}, ["m_1 = 2,3 g", "α ≈ 151,5°"], "correct"),
    ({X: m * g, Y: -m * L}, {}, {Y: -m * L, "X_A": m * g}, "correct"),
    ({X: m * g, Y: -m * L}, {}, [sp.Eq(Y, -m * L), sp.Eq(X, m * g)], "correct"),
    ({X: m * g, Y: -m * L}, {}, [..., -m * L], "incomplete"),
    ({X: m * g, Y: -m * L}, {}, [..., m * L], "sign"),
    ({X: m * g, Y: -m * L}, {}, [m * g], "form"),
    ({X: m * g, Y: -m * L}, {}, {a: 1}, "form"),
    ([2.3, 151.5], {"unit": ["g", "°"]}, ["0,0023 kg", -208.5], "correct"),
]


@pytest.mark.parametrize(
    ("expected", "answer", "advice"),
    [
        (g / L, sp.Eq(omega**2, g / L), "une équation. Isolez"),
        (m * g, m * g * R0.y, "Projetez-le"),
        (PENDULUM, -g / L * sin, "« … = 0 »"),
        ([2.3, 4.5], [2, 3, 4, 5], "virgule décimale"),
        (m * g * L, 9.81 * m * L, "remplacé un symbole par sa valeur"),
    ],
)
def test_advice_on_the_way_to_answer(expected, answer, advice):
    verdict = Question(expected, dimensions=UNITS).check(answer)
    assert not verdict.correct
    assert advice in verdict.message


@pytest.mark.parametrize(("expected", "options", "answer", "kind"), CASES)
def test_verdicts(expected, options, answer, kind):
    verdict = Question(expected, **options).check(answer)
    assert verdict.kind == kind
    assert verdict.correct == (kind == "correct")
    assert verdict.message in verdict._repr_markdown_()


def test_a_moment_left_at_another_point_is_known_from_its_torsor():
    own = a * spin_up * R0.z
    moved = Torsor(m * meca.acceleration(BODY.centre, R1, R0), own, BODY.centre)
    assert Question(moved, moment_at=O).check(own).kind == "point"
    assert Question(moved.moment_at(O)).check(own).kind == "missing_term"


def test_right_components_are_told_and_the_wrong_one_is_not_given_away():
    message = Question(a * R1.x + 7 * b * R1.y).check(a * R1.x - 7 * b * R1.y).message
    assert r"La composante sur $\vec{x}_{1}$ est juste" in message
    assert "7" not in message.partition("Vos termes")[0]
    assert "7" not in Question(a * R1.x + 7 * b * R1.y).check(a * R1.x - b * R1.y).message
    assert "La résultante est juste" in Question(WEIGHT).check((WEIGHT.resultant, 0)).message
    assert "(2, 2)" in Question(sp.diag(a, b)).check(sp.diag(a, -b)).message
    system = Question([sp.Eq(X, m * g), sp.Eq(Y, m * L)])
    assert "L’équation 1 est juste" in system.check([X - m * g, Y + m * L]).message


@pytest.mark.parametrize(
    "expected", [m * g, 2.5, L * R1.y, WEIGHT, BODY, sp.eye(2), PENDULUM, {X: a, Y: b}]
)
def test_no_odd_answer_raises_or_passes(expected):
    odd = [[], {}, {1}, [[]], object(), "m*g*", True, O, R0, sp.sin, 1j, sp.oo, 10**400, a > b]
    odd += [[..., a], (a, b, a), {"?": 1}, sp.zeros(3, 2), sp.Function("f")(a), sp.Integral(x, t)]
    odd += [(a + b + L) ** 500, sp.Piecewise((a, a > 0), (b, True)), sp.Eq(a, sp.sqrt(-L))]
    question = Question(expected)
    for answer in odd:
        verdict = question.check(answer)
        assert not verdict.correct and verdict._repr_markdown_(), answer


def test_a_reversed_transport_is_not_blamed_on_a_mirror_image_point():
    frame = meca.Frame("0")
    middle, _ = frame.point("C", L * frame.x), frame.point("B", 2 * L * frame.x)
    action = Torsor(m * g * frame.y, X * frame.z, middle)
    verdict = Question(action, moment_at=frame.origin).check((X - m * g * L) * frame.z)
    assert verdict.kind == "point"
    assert "mauvais signe" in verdict.message


def test_a_fault_shared_by_several_values_is_told_once():
    verdict = Question({X: m * g, Y: m * L}).check([-m * g, -m * L])
    assert verdict.message.count("au signe près") == 1
    assert "$X_{A}$ et $Y_{A}$" in verdict.message


def test_an_equation_may_hold_vectors_in_a_notebook():
    meca.init_notebook()
    question = Question(sp.Eq(m * x.diff(t, 2), X))
    assert question.check(sp.Eq(m * x.diff(t, 2) * R0.x, X * R0.x)).correct
    assert question.check(sp.Eq((m * x.diff(t, 2) + X) * R0.x, 0)).kind == "term_sign"
    assert question.check(sp.Eq(m * R0.x, X)).kind == "form"
    assert (a * R0.x).dot(R0.x) == a


def test_a_cancelled_component_is_not_accepted_on_another_axis():
    p, q, angle = meca.parameters("p q phi")
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", angle, R0.z)
    question = meca.Question(p * R1.x + (p - q) * R1.y, constraints=[sp.Eq(p, q)])
    for typed in ("p x1", "p x1 + (p - q) y1", "p x1 + (p - q)(cos φ y0 - sin φ x0)"):
        assert question.check(typed).correct
    for axis in ("y0", "z1", "x0"):
        assert question.check(f"p x1 + (p - q) {axis}").kind == "basis"
    assert question.check("p x1 + (q - p) y1").kind == "term_sign"


def test_an_equation_too_many_is_told_as_such():
    verdict = Question(BEARINGS[:2]).check(BEARINGS)
    assert verdict.kind == "extra_term" and "L’équation 3 est en trop" in verdict.message


def test_named_values_that_are_exchanged_are_told_as_such():
    assert Question({X: m * g, Y: a}).check("X_A = a ; Y_A = m g").kind == "swapped"
