"""Units given where a symbol is made."""

import subprocess
import sys

import pint
import pytest
import sympy as sp

import meca
from meca import units


def is_uneven(question, answer):
    return "homogène" in question.check(answer).message


def test_declared_units_check_homogeneity():
    R, L = meca.parameters("R L", unit="m")
    m, f = meca.parameters("m f", unit=["kg", "1"])
    theta = meca.variables("theta", unit="rad")
    question = meca.Question(f * m * R * theta.diff(meca.t) ** 2)
    assert question.check("f m R θ'²").correct
    assert question.check("f m R² θ'²").kind == "homogeneity"
    assert is_uneven(question, "m R θ'² + m L θ'")
    assert not is_uneven(question, "m L θ''")
    assert (R, theta) == (sp.Symbol("R", real=True), meca.variables("theta"))


def test_dimensions_prevail():
    a, b = meca.parameters("a b", unit=["m", "kg"])
    assert is_uneven(meca.Question(a), "a + b")
    assert not is_uneven(meca.Question(a, dimensions={b: "m"}), "a + b")


@pytest.mark.parametrize("unit", ["m", None])
def test_a_new_declaration_counts_for_later_questions_only(unit):
    a, b = meca.parameters("a b", unit=["m", "kg"])
    before = meca.Question(a)
    b = meca.parameters("b", unit=unit)
    assert is_uneven(before, a + b)
    assert not is_uneven(meca.Question(a), a + b)


def test_a_symbol_with_two_meanings_has_no_unit():
    length, L = meca.parameters("a L", unit="m")
    acceleration = meca.parameters("a", unit="m/s²")
    assert not is_uneven(meca.Question(length), acceleration + L)


def test_of_two_symbols_of_one_name_the_question_s_own_prevails():
    L, R = meca.parameters("L R", positive=True, unit="m")
    moment = meca.parameters("L", unit="N·m")
    assert not is_uneven(meca.Question(L), L + R)
    assert is_uneven(meca.Question(moment), moment + R)


def test_a_joint_s_unknowns_have_their_units():
    R0, d = meca.Frame("0"), meca.parameters("d", unit="m")
    joint = meca.Joint("encastrement", R0, R0.translated("1", 0), R0.origin, name="A")
    X, _, _, L, *_ = joint.unknowns
    assert is_uneven(meca.Question(L + d * X), "L_A + X_A")


@pytest.mark.parametrize("unit", [3, ["m"], ["m", 2], {"a": "m"}])
def test_units_that_do_not_fit_the_names(unit):
    with pytest.raises(meca.MecaError, match="une par nom"):
        meca.parameters("a b", unit=unit)


def test_an_unknown_unit_is_named_with_its_symbol_until_it_is_mended():
    width = meca.parameters("w_9", unit="mètrr")
    with pytest.raises(meca.MecaError, match=r"w_9.*mètrr"):
        meca.Question(2)
    width = meca.parameters("w_9", unit="mètre")
    assert is_uneven(meca.Question(width), width + 1)


@pytest.mark.parametrize("symbol", ["kg", "mm", "s", "rad", "daN", "J", "kW", "MPa", "bar", "min"])
def test_the_usual_units_are_pint_s(symbol):
    in_si = pint.UnitRegistry()(symbol).to_base_units()
    dimension = tuple(in_si.dimensionality[f"[{name}]"] for name in ("mass", "length", "time"))
    unit = units.read_unit(symbol)
    assert (unit.size, unit.dimension) == (pytest.approx(in_si.magnitude), dimension)


@pytest.mark.slow
def test_usual_units_do_not_load_pint():
    code = "import meca, sys; meca.Question(meca.parameters('C', unit='N·m')); "
    subprocess.run([sys.executable, "-c", code + "assert 'pint' not in sys.modules"], check=True)
