import subprocess
import sys

import pytest
import sympy as sp

import meca
from meca.mechanics.notation import plain_text
from meca.symbolic import linebreaks

m, R, D, E, omega = meca.parameters("m R D E omega")
theta, beta = meca.variables("theta beta_2")
speed = theta.diff(meca.t)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (m * R * speed**2 * sp.cos(theta), r"m\,R\,\dot{\theta}^{2} \cos \theta"),
        (D * speed**2 - E * speed.diff(meca.t), r"D\,\dot{\theta}^{2} - E\,\ddot{\theta}"),
        (beta.diff(meca.t, 2), r"\ddot{\beta}_{2}"),
        (m * R**2 * speed / 2, r"\frac{m\,R^{2}}{2}\,\dot{\theta}"),
        (-(D + E) / R, r"- \frac{D + E}{R}"),
        (sp.sin(omega * meca.t) ** 2, r"\sin^{2}(\omega\,t)"),
        (1 / speed**2, r"\frac{1}{\dot{\theta}^{2}}"),
        (sp.Float(-3.09729e-5) * m, r"- 3{,}097 \times 10^{-5}\,m"),
        (meca.parameters("ell_1") * meca.variables("varphi"), r"\ell_{1}\,\varphi"),
        (meca.variables("varphi").diff(meca.t), r"\dot{\varphi}"),
        ("a_b_c", r"\text{a＿b＿c}"),
        (sp.Float(60000), r"60\,000"),
        (meca.Frame("0", origin="G2").origin, "G_{2}"),
    ],
)
def test_blackboard_forms(value, expected):
    assert meca.latex(value) == expected


GAP = sp.Derivative(theta - beta, meca.t)
RATE = r"\frac{\mathrm{d}(\theta - \beta_{2})}{\mathrm{d}t}"
X, K, LAW = sp.Symbol("x"), sp.Symbol("k"), sp.Function("f")


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (m * GAP**2 / 2, rf"\frac{{m}}{{2}}\,\left({RATE}\right)^{{2}}"),
        (GAP**R, rf"\left({RATE}\right)^{{R}}"),
        (1 / GAP**2, rf"\frac{{1}}{{\left({RATE}\right)^{{2}}}}"),
        (GAP * speed * sp.cos(theta), rf"\dot{{\theta}} \cos \theta\,{RATE}"),
        (GAP * meca.Frame("0").x, RATE + r"\,\vec{x}_{0}"),
        (sp.Derivative(theta**2, meca.t), r"\frac{\mathrm{d}(\theta^{2})}{\mathrm{d}t}"),
        (sp.Derivative(R * theta, meca.t), r"\frac{\mathrm{d}(R\,\theta)}{\mathrm{d}t}"),
        (theta.diff(meca.t, 4), r"\frac{\mathrm{d}^{4}\theta}{\mathrm{d}t^{4}}"),
        (sp.Derivative(m * X, X), r"\frac{\partial (m\,x)}{\partial x}"),
        (sp.Integral(X, X) ** 2, r"\left(\int x\,\mathrm{d}x\right)^{2}"),
        (sp.Integral(X, X) * sp.exp(X) * sp.tan(X), r"e^{x} \tan x\,\int x\,\mathrm{d}x"),
        (sp.Sum(K, (K, 1, 3)) * sp.cos(X), r"\left(\sum_{k=1}^{3} k\right) \cos x"),
        (sp.Float(3e-7) ** X, r"\left(3 \times 10^{-7}\right)^{x}"),
    ],
)
def test_an_operator_shows_where_it_ends(value, expected):
    assert meca.latex(value) == expected


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (GAP**2, "(d(-β_2 + θ)/dt)²"),
        (sp.Derivative(theta**2, meca.t, 2), "d²(θ²)/dt²"),
        (LAW(1) - LAW(0), "-f(0) + f(1)"),
        (sp.atan2(1.5 * m, R), "atan2(1,5·m ; R)"),
        (sp.Symbol("X_01^A") ** 3, "(X_01^A)^3"),
    ],
)
def test_plain_text_has_one_reading(value, expected):
    assert plain_text(value) == expected


def test_a_name_stays_text():
    text = meca.latex(meca.Frame(r"a}$\href{x}<b>").x)
    assert text == r"\vec{x}_{\text{a❵＄⧵href❴x❵‹b›}}"


def test_a_long_formula_is_cut_without_losing_anything():
    terms = sum(k * m * R**k * speed**k / (k + 1) for k in range(1, 30))
    formula = "x = " + meca.latex(D * terms * meca.Frame("0").x)
    lines = linebreaks.lines(formula)
    assert len(lines) > 2 and max(map(linebreaks.width, lines)) <= linebreaks.PAGE
    joined = " ".join(lines).replace(r"\Bigl", r"\left").replace(r"\Bigr", r"\right")
    assert joined == formula


def test_importing_is_light_and_changes_nothing():
    script = """
import sys, sympy, meca
meca.pfd, meca.Joint, meca.cylinder
assert not {"matplotlib", "ipywidgets", "scipy", "pint", "networkx"} & set(sys.modules)
print(sympy.latex(meca.variables("x").diff(meca.t)))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == r"\frac{d}{d t} x{\left(t \right)}"
