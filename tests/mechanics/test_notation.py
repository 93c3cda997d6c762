import subprocess
import sys

import pytest
import sympy as sp

import meca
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
