"""Labels: where their signs stand, and what is refused."""

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from meca import MecaError
from meca.figures.render.glyphs import glyph
from meca.figures.render.layers import Words
from meca.figures.render.painting import as_path
from meca.mechanics.notation import name_latex


def boxes(path):
    """The corners of each contour."""
    return np.array([np.r_[p.min(0), p.max(0)] for p in path.to_polygons()])


def signs(label):
    """The box of each sign, in hundredths of the text's height, with y down."""
    whole = glyph(label)
    alone = (whole._replace(letters=(letter,)) for letter in whole.letters)
    return [as_path(Words(one, 0, 0, 100)).get_extents() for one in alone]


@pytest.mark.parametrize("text", ["Tours réels :", "AVANT 12,3 N·m", "1 $ seul"])
def test_words_stand_where_freetype_puts_them(text):
    theirs = TextPath((0, 0), text, size=100, prop=FontProperties(family="DejaVu Sans"))
    left, bottom, right, top = boxes(theirs).T
    ours = boxes(as_path(Words(glyph(text), 0, 0, 100)))
    expected = np.column_stack([left, -top, right, -bottom])
    assert np.abs(np.sort(ours, axis=0) - np.sort(expected, axis=0)).max() < 5


@pytest.mark.parametrize("accent", ["vec", "dot", "ddot", "bar", "hat"])
@pytest.mark.parametrize("letter", ["x", "F", r"\theta", r"\Omega", r"\imath"])
def test_an_accent_stands_over_its_letter(accent, letter):
    base, *parts = signs(rf"$\{accent}{{{letter}}}$")
    left, right = min(part.x0 for part in parts), max(part.x1 for part in parts)
    assert base.y0 - 30 < max(part.y1 for part in parts) < base.y0
    assert base.x0 < (left + right) / 2 < base.x1 + 5


def test_indices_powers_and_primes_follow_their_letter():
    for label, is_low in (("$x_1$", True), ("$x^2$", False), ("$x'$", False)):
        letter, mark = signs(label)
        assert mark.x0 > letter.x1 - 5
        assert mark.y1 > 10 if is_low else mark.y0 < letter.y0 - 10


def test_a_fraction_has_its_bar():
    above, bar, below = sorted(signs(r"$\frac{a}{b}$"), key=lambda box: box.y0)
    assert above.y1 < bar.y0 < bar.y1 < below.y0 and bar.width >= below.width


def test_a_decimal_comma_and_a_sign_take_no_space():
    assert glyph("$0,5$").width == glyph("$0{,}5$").width < glyph("$0, 5$").width
    *_, minus, letter = signs("$z = -h$")
    assert letter.x0 - minus.x1 < 15


@pytest.mark.parametrize(
    "label", [r"$\vec{\Omega}(1/0)$", r"Norme de $\vec{F}_{ie}$ (N)", r"$\sqrt{g/\ell}$", "Ég"]
)
def test_the_extent_is_that_of_the_ink(label):
    shape = glyph(label)
    ink = as_path(Words(shape, 0, 0, 1)).get_extents()
    assert (shape.width, shape.top, shape.bottom) == pytest.approx(
        (ink.x1, -ink.y0, -ink.y1), abs=0.15
    )


@pytest.mark.parametrize("label", [r"$\vec$", r"$x_{1$", r"$\thetta$", "$x^$"])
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
