"""Labels, against what matplotlib draws when it is given the whole of them."""

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from meca import MecaError
from meca.figures.render.glyphs import glyph
from meca.mechanics.notation import name_latex

FONT = FontProperties(family="DejaVu Sans", math_fontfamily="dejavusans")
SHORT = [
    *("O", "O_1", r"\theta", r"\varphi", r"\Omega_T", r"\dot\lambda", r"\ddot{\theta}", "L/e"),
    *(r"\vec{x}_0", r"\vec{F}_{ie}", r"\vec{\Omega}(1/0)", r"(O,\,\vec{z}_{0})", r"m\,\vec{g}"),
    *(r"\lambda - L", r"\vec{z}_0 = \vec{z}_{1}", "Z_{21}", r"\omega t + \psi_0"),
    *(r"\vec{V}(P \in 1/0)", r"\vec{F}_A \cdot \vec{x}_0", r"\vec{R}(0 \to R)"),
]
OTHERS = [r"x^2", r"-\vec{F}", r"a = -b", r"\mathcal{R}_0", r"x_1^2", r"\dots", "0{,}5", "x_1'"]
TEXTS = ["Tours réels :", r"Norme de $\vec{F}_{ie}$ (N)", r"$x^2$ et $t$ =", r"5 \$", "1 $ seul"]


def boxes(path):
    """The corners of each contour, from the left."""
    found = [np.r_[p.min(0), p.max(0)] for p in Path(path.vertices, path.codes).to_polygons()]
    return np.array(found)


@pytest.mark.parametrize("label", [f"${source}$" for source in SHORT + OTHERS] + TEXTS)
def test_every_contour_stands_where_matplotlib_puts_it(label):
    ours, theirs = boxes(glyph(label).path), boxes(TextPath((0, 0), label, size=100, prop=FONT))
    assert ours.shape == theirs.shape
    assert np.abs(ours - theirs).max() < 5  # a twentieth of the text's height


def test_a_prime_stands_high_after_its_letter():
    letter, prime = boxes(glyph("$x'$").path)
    assert prime[0] > letter[2] - 5
    assert prime[3] > letter[3]


@pytest.mark.parametrize("label", [r"$\vec$", r"$x_{1$", r"$\thetta$", "$x__1$"])
def test_a_bad_formula_is_named(label):
    with pytest.raises(MecaError, match="ne sait pas écrire"):
        glyph(label)


@pytest.mark.parametrize(
    "name", ["roue_avant_gauche", "vis & écrou", "a\\b{c}$#", "^~<>`%²", "轮\t1"]
)
def test_any_name_is_drawn_without_a_message(name, caplog, recwarn):
    formula, words = glyph(f"${name_latex(name)}$"), glyph(name.replace("$", r"\$"))
    assert not caplog.records and not recwarn
    assert formula.width == pytest.approx(words.width, rel=0.3)
