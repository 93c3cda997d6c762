"""The notation: what it reads, what it declines to guess, and what it refuses."""

import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from sympy import cos, pi, sin, sqrt
from writing import in_python, on_paper

import meca
from meca import Question, Torsor, t
from meca.checking.reading.entries import Braces, Grid, Line, Lines
from meca.checking.reading.vocabulary import Vocabulary
from meca.errors import Unreadable

m, g, e, L, M2, c, v, d, ell = meca.parameters("m g e L M_2 c v d ell", positive=True)
alpha, omega, Cm, Ixx, z1, a, C = meca.parameters("alpha omega C_m I_xx z_1 a C")
x, theta, beta2, lam, phi = meca.variables("x theta beta_2 lambda varphi")
omega10, IS1 = meca.parameters("omega_10 I_S1")
theta_p, beta_p = theta.diff(t), beta2.diff(t)
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
R1p = R1.rotated("1'", alpha, R1.x)
O, PG = R0.origin, R1.point("G", L * R1.x)
pivot = meca.Joint("pivot", R0, R1, O, axis=R0.z)
resultat = m * g * L
NAMES = Vocabulary([], globals(), stated=[theta, omega])


def read(text, shape=Line("scalar"), names=NAMES):  # noqa: B008
    return shape.read(text, names).value


def alike(*groups):
    return [(value, text) for value, *texts in groups for text in texts]


SCALARS = alike(
    (m * g * e * cos(alpha) * sin(theta), "mge cos α sin θ", "m.g.e.cos(alpha).sin(theta)"),
    (m * g * e * cos(alpha) * sin(theta), "mgecosαsinθ", "m*g*e*sp.cos(alpha)*sp.sin(theta)"),
    (M2 * c, "M2c", "M_2 c", "M₂·c", "c × M2", "M_{2}\\,c", "$M_2 c$", "{M2}[c]", '"M2 c"'),
    (m * v**2 / 2, "1/2 m v²", "½mv^2", "1/2mv²", "mv**2/2", r"\frac12 m v^{2}", "Ec = m v² / 2"),
    (m * v**2 / 2, r"\dfrac{m v^2}{2}", "sp.Rational(1,2)*m*v**2", "(1/2)(m)(v)(v)"),
    (sqrt(g / L), "√(g/L)", "racine(g/L)", "racine carrée de (g/L)", r"\sqrt{\frac{g}{L}}"),
    (sqrt(3) * L / 2, "√3/2 L", "L√3/2", "√3 L/2", "3^(1/2) L/2"),
    (cos(alpha) ** 2, "cos²α", "cos^2 α", "cos(α)²", r"\cos^{2}\alpha", "(cos α)^2", "cos²(α)"),
    (cos(omega * t), "cos ωt", "cos wt", "cos ω t", "cos(w.t)", "cos oméga*t", "cos[𝜔t]"),
    (sin(2 * alpha) * L, "sin 2α L", "L sin2α"),
    (theta_p, "θ'", "θ’", "θ̇", "theta_p", "thetapoint", "dθ/dt", "theta point", "thêta'", "θ'(t)"),
    (theta_p, r"\dot\theta", r"\dot{\theta}", r"\frac{d\theta}{dt}", "theta.diff(t)", "thetap"),
    (x.diff(t, 2), "x''", 'x"', "ẍ", "x_pp", "d²x/dt²", "d^2x/dt^2", "x.diff(t, 2)", r"\ddot x"),
    (beta_p**2, "β2'²", "β̇₂²", "β'2^2", "beta2_p**2", r"\dot\beta_2^2", r"{\dot{\beta}_{2}}^{2}"),
    (lam * phi * ell, "λ φ ℓ", "lambda phi l", "lam*phi*ell", r"\lambda \varphi \ell", "λϕl"),
    (Ixx + m * d**2, "Ixx+md^2", "I_xx + m d²", "I_{xx} + d·m·d"),
    (g / L * sin(theta), "g/L sin θ", "g sin θ/L", "g sin(θ) / L"),
    (L / 2 * cos(alpha), "L/2 cos α"),
    (d / L * theta_p, "d/L θ'"),
    (M2 * c / (m + M2) * (1 - cos(alpha)), "M2c/(m+M2) × (1−cos α)", "M2c/(m+M2)(1-cos α)"),
    (a * sin(theta), "asin(θ)", "a sinθ"),
    (sp.asin(a), "arcsin a", "sp.asin(a)"),
    (2 * m * lam.diff(t), "m 2 λ'", "2mλ'"),
    (-m * L, "m*-L", "-(mL)", "−Lm"),
    (g * cos(alpha) * t**2 / 2, "g cos α t²/2", "soit ½ g cos α.t²."),
    (omega10 * IS1, "ω10 IS1", "ω(1/0) I_{S_1}", "w1/0 I_S1", r"\omega_{1/0} I_{S1}"),
    (8 * e**2, "8e²"),
    (abs(a - C), "|a - C|", "abs(a-C)"),
    (sp.Abs(a + sp.I * C), "|a + iC|"),
    (Cm, "Cm", "C_m"),
    (pivot.unknowns[0], "X01", "X_01^O", "X₀₁ᴼ", "X^{O}_{01}"),
    (L * cos(theta), "L x1·x0", "L x1.x0", "L*R1.x.dot(R0.x)"),
    (m * z1**2, "m z1²", "m z1^2"),
    (sqrt(2) / 2 * pi, "π cos 45°"),
    (0.5 * m, "0,5 m", "0.5m", "0{,}5\\,m", "5.10^-1 m"),
)
VECTORS = alike(
    (
        L * R1.x,
        "L x1",
        "Lx_1",
        "L x₁",
        "L·x⃗1",
        r"L \vec x_1",
        r"L\,\vec{x}_{1}",
        "L*R1.x",
        "x1 L",
        "L vec(x1)",
    ),
    (e * R1p.y, "e y1'", "e y'1", r"e \vec y_{1'}", "e*R1p.y", "ey1p"),
    (theta_p * L * R1.y, "θ' z0 ∧ L x1", "θ'z0 ^ Lx1", "θ'.z0 × L.x1", "V(G∈1/0) = Lθ' y1"),
    (
        theta_p * L * R1.y,
        r"\dot\theta \vec z_0 \wedge (L \vec x_1)",
        "meca.cross(theta_p*R0.z, L*R1.x)",
    ),
    (-(omega**2) * L * R1.x, "ω z0 ^ (ω z0 ^ L x1)", "z0 ω^2 ^ L y1"),
    (z1 * R0.z + L * R1.x, "z1 z0 + L x1", "L x1 + z1 z1", "z1.z0 + L x1"),
    (L * R1.x + a * R0.z, "L x1 + a z1", "L x1 + 0 + a z0"),
    (L / 2 * R1.x, "L/2x1", "L x1/2"),
    (0 * R0.x, "0⃗", r"\vec 0", r"\vec{0}"),
)


@pytest.mark.parametrize(("value", "text"), SCALARS)
def test_a_scalar_is_read(value, text):
    assert sp.nsimplify(read(text) - value).doit() == 0


@pytest.mark.parametrize(("value", "text"), VECTORS)
def test_a_vector_is_read(value, text):
    assert meca.express(read(text, Line("vector")) - value, R0) == 0


@pytest.mark.parametrize(
    "text",
    [
        "{ -mg y0 ; 0 }G",
        "{-mg y0, 0}_G",
        "G{-mg y0 ; 0}",
        "-mg y0 ; 0 ; G",
        "{T} = {-mg y0 ; 0} en G",
        "{-mg y0 ; -mgL cos θ z0}",
        "{0, 0 ; -mg, 0 ; 0, -mgL cos θ}O",
        "meca.Torsor(-m*g*R0.y, 0, PG)",
        "meca.Torsor.force(-m*g*R0.y, PG)",
        r"\left\{\begin{array}{c} -m g \vec y_0 \\ \vec 0 \end{array}\right\}_{G}",
        ["-mg y0", "0", "G"],
        ["-mg y0", "-mgL cos θ z0", ""],
    ],
)
def test_a_torsor_is_read(text):
    assert read(text, Braces(O, R0)) == Torsor.force(-m * g * R0.y, PG)


@pytest.mark.parametrize(
    "text",
    [
        "diag(m, m, 2m)",
        "m*sp.diag(1,1,2)",
        "m diag(1 ; 1 ; 2)",
        "[[m,0,0],[0,m,0],[0,0,2*m]]",
        "m, 0, 0 ; 0, m, 0 ; 0, 0, 2m",
        "I = m (1, 0, 0 ; 0, 1, 0 ; 0, 0, 2)",
        r"\begin{pmatrix} m & 0 & 0 \\ 0 & m & 0 \\ 0 & 0 & 2m \end{pmatrix}",
        [["m", "0", "0"], ["0", "m", "0"], ["0", "0", "2m"]],
    ],
)
def test_a_matrix_is_read(text):
    assert sp.Matrix(read(text, Grid(3, 3))) == sp.diag(m, m, 2 * m)


@pytest.mark.parametrize(
    "text",
    [
        "a = mg ; C = 0",
        "a = mg et C = 0",
        "sur x0 : a = mg ; sur y0 : C = 0",
        "a = mg\nC = 0",
        "[sp.Eq(a, m*g), sp.Eq(C,0)]",
        "a x1 + C y1 = mg x1",
        ["a = mg", "", "C = 0"],
    ],
)
def test_equations_are_read(text):
    assert [equation.args for equation in read(text, Lines(True))] == [(a, m * g), (C, 0)]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("g m/2 + L - L", r"\frac{g\,m}{2} + L - L"),
        ("1/2 m v²", r"\frac{1}{2}\,m\,{v}^{2}"),
        ("x0·(z0 ∧ x1)", r"\vec{x}_{0} \cdot (\vec{z}_{0} \wedge \vec{x}_{1})"),
        ("cos²α θ'", r"\cos^{2} \alpha\,\dot{\theta}"),
    ],
)
def test_the_preview_keeps_the_students_order_and_does_no_work_for_them(text, shown):
    assert Line("scalar").read(text, NAMES).latex == shown


@pytest.mark.parametrize(
    "text",
    ["a/mg", "a/m g", "3/2π", "sin α/2", "cos α²", "√2gL", "√g/L", "2e-3L", "L/2(m+M2)"],
)
def test_two_plausible_readings_are_both_offered(text):
    with pytest.raises(Unreadable, match="deux façons") as caught:
        read(text)
    first, second = (part.split(" »")[0] for part in str(caught.value).split("« ")[2:])
    assert sp.simplify(read(first) - read(second)) != 0


def test_an_indexed_name_that_is_also_a_product_is_not_guessed():
    m_g = meca.parameters("m_g")
    names = Vocabulary([m, g, m_g])
    with pytest.raises(Unreadable, match="« m_g » ou « m g »"):
        read("2mg", names=names)
    assert (read("m_g", names=names), read("m g", names=names)) == (m_g, m * g)


def test_w_is_omega_only_where_no_w_exists():
    w = meca.parameters("w")
    assert read("w ω", names=Vocabulary([omega, w])) == w * omega


@pytest.mark.parametrize(
    ("text", "faulty", "advice"),
    [
        ("m thtea", "thtea", "écrire theta"),
        ("L mgq", "q", "pas défini"),
        ("m L2", "L2", "écrire L²"),
        ("Omega t", "Omega", "écrire omega"),
        ("ω' L", "ω'", "constante"),
        ("resultat", "resultat", "pas défini"),
        ("m (L + a", "(", "pour refermer"),
        ("m (L + a]", "]", "ouvert"),
        ("m + * g", "*", "manque un terme"),
        ("m +", "+", "trop tôt"),
        ("m # g", "#", "pas de sens"),
        ("m L 2", "L 2", "manque un signe"),
        ("a + L x0 + m", "a + L x0", "vecteur et un scalaire"),
        ("x0 y0", "x0 y0", "deux vecteurs"),
        ("m + L/(a-a)", "L/(a-a)", "division par zéro"),
        ("2 Cm = mg", "2 Cm", "isolez"),
        ("½ thêtta", "thêtta", "écrire theta"),
    ],
)
def test_a_complaint_points_at_the_place(text, faulty, advice):
    with pytest.raises(Unreadable, match=advice) as caught:
        read(text)
    assert text[slice(*caught.value.span)] == faulty


COSTLY = ["9^9^9", "9**9**9**9", "m+" * 1500, "(" * 99 + "m" + ")" * 99, "2^" * 250 + "2", "1e999"]
COSTLY += ["exp(exp(exp(exp(9))))", "((m+g)^12)^12", "(m+g+L+a+C+e)^12", "cos " * 200 + "m", "m^99"]
COSTLY += [
    "(1+1/10^60)^12",
    "9" * 300,
    "10^10^10",
    "m^m^m^m^m^m^m",
    "m" * 1999,
    "0^-1",
    "(2/3)^99999",
]


@pytest.mark.parametrize("text", COSTLY, ids=lambda text: text[:20])
@pytest.mark.parametrize("expected", [m * g, 2.5, sp.Eq(a, m)])
def test_what_would_cost_too_much_is_refused(text, expected):
    equality = "a = " * isinstance(expected, sp.Eq)
    assert Question(expected).check(equality + text).kind == "form"


LEAVES = st.sampled_from(
    [m, M2, c, Ixx, omega, t, theta, beta_p, x.diff(t, 2), sp.S(2), sp.S(3) / 4]
)
FORMULAS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.builds(lambda u, w: u + w, inner, inner),
        st.builds(lambda u, w: u - w, inner, inner),
        st.builds(lambda u, w: u * w, inner, inner),
        st.builds(lambda u, w: u / (w + L), inner, LEAVES),
        st.builds(lambda u, n: u**n, LEAVES, st.sampled_from([2, 3, -1, sp.S.Half])),
        st.builds(lambda f, u, w: f(u * w), st.sampled_from([sin, cos]), LEAVES, LEAVES),
    ),
    max_leaves=8,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(FORMULAS, st.sampled_from([on_paper, in_python, meca.latex]))
def test_a_formula_reads_back_from_each_of_its_writings(formula, write):
    quantities = [x.diff(t, 2), beta_p, theta, m, M2, c, Ixx, omega, L, t]
    point = {quantity: sp.Float(0.7 + k / 9) for k, quantity in enumerate(quantities)}
    gap = (read(write(formula)) - formula).xreplace(point)
    assert abs(complex(gap)) < 1e-9, write(formula)


WORDS = "m g L a θ θ' x'' x1 y0 z1 z0 2 0 1 3,5 10 e t π i + - * / ^ ² . · × ∧ "
WORDS += "= ; , ( ) ( ) [ ] { } | √"
WORDS += r" cos sin exp arctan diag Eq Matrix atan2 \frac \vec _ ' ° kg rad/s % G et d dt \\ & $ <"
SOUP = st.lists(st.sampled_from([*WORDS.split(), " ", " ", " "]), max_size=14).map("".join)
ASKED = [m * g, 2.5, L * R1.x, Torsor.force(m * R0.x, PG), sp.diag(m, a), sp.Eq(a, m), {a: m, C: 2}]


@pytest.mark.parametrize("examples", [100, pytest.param(3000, marks=pytest.mark.slow)])
def test_nothing_typed_ever_raises(examples):
    questions = [Question(expected) for expected in ASKED]

    @settings(max_examples=examples, derandomize=True, deadline=None)
    @given(st.one_of(SOUP, SOUP, st.builds("{}={}".format, SOUP, SOUP), st.text(max_size=20)))
    def check(text):
        for question in questions:
            verdict = question.check(text)
            assert verdict.message and "<" not in verdict.message

    check()


def test_the_names_are_those_that_stand_when_the_question_is_made():
    k = meca.parameters("k")
    question = Question(m * g, names={"P": m * g, "u": R0.x})
    assert [question.check(text).kind for text in ("P", "P u·x0", "k g")] == ["correct"] * 2 + [
        "symbol"
    ]
    assert Question(k).check("k").correct
