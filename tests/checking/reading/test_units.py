"""Numbers and units as students type them."""

import math

import pytest

from meca.checking.reading.entries import read_measure
from meca.errors import Unreadable
from meca.units import conversion, read_unit


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("2,3 g", 2.3, "g"),
        ("151,5°", 151.5, "°"),
        ("− 0,5rad", -0.5, "rad"),
        ("60 000 tr/min", 60000, "tr/min"),
        ("1\u202f234\u00a0567,5 J", 1234567.5, "J"),
        ("0,027 415 kg·m²", 0.027415, "kg·m^2"),
        ("2,3×10^-3", 0.0023, ""),
        ("2,3 x 10⁻³ kg", 0.0023, "kg"),
        ("2,3.10^-3 kg", 0.0023, "kg"),
        ("2.10^3 N", 2000, "N"),
        ("2.3*10**(-3)", 0.0023, ""),
        ("10^-3 m", 0.001, "m"),
        ("5,8E-6", 5.8e-6, ""),
        ("1/4 tr", 0.25, "tr"),
        ("21 %", 21, "%"),
        ("≈ 3,2.10^2 rad/s", 320, "rad/s"),
        ("352,5 tours par minute", 352.5, "tr/min"),
        ("3 mètres par seconde au carré", 3, "m/s²"),
        ("2 newton-mètres", 2, "N.m"),
        ("F = 0,6 N", 0.6, "N"),
        ("2+3", 5, ""),
        ("2^10", 1024, ""),
        ("6,5×10-3 kg", 6.5e-3, "kg"),
        ("6,5.10-3", 6.5e-3, ""),
        ("2π × 50 rad/s", 100 * math.pi, "rad/s"),
        ("(0,24 + 0,06)/2 N.m", 0.15, "N.m"),
        ("10 m / 2 s", 5, "m/s"),
        ("3 m + 20 cm", 3.2, "m"),
        ("2 kg x 9,81 m/s²", 19.62, "N"),
        ("10 cos 60° N", 5, "N"),
        ("10 cos(60°)", 5, ""),
        ("0 N", 0, ""),  # zero in any unit
        ("5,8e-6 N/(rad.s)", 5.8e-6, "N/rad/s"),
    ],
)
def test_numbers_are_read_as_typed(text, number, unit):
    measure = read_measure(text)
    assert measure.number == pytest.approx(number)
    assert read_unit(measure.unit) == read_unit(unit)


@pytest.mark.parametrize(
    "text",
    ["9**9**9", "1,2,3", "2 3", "1e999", "1/0", "nan", "g", "1" * 500, "2 kg + 3 m", "√(-1)"],
)
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(Unreadable):
        read_measure(text)


@pytest.mark.parametrize(
    ("typed", "asked", "worth"),
    [
        ("tr/min", "rad/s", math.pi / 30),
        ("tours/min", "rpm", 1),
        ("tr.min-1", "tr/min", 1),
        ("Hz", "rad/s", math.tau),
        ("kHz", "tr/min", 60_000),
        ("rad/s", "Hz", 1 / math.tau),
        ("s^-1", "Hz", 1),
        ("/s", "rad/s", 1),
        ("Hz", "s⁻¹", 1),
        ("N.m", "N·mm", 1000),
        ("Nm", "N m", 1),
        ("kg·mm²", "kg.m2", 1e-6),
        ("kgm²", "g·m²", 1000),
        ("km/h", "m/s", 1 / 3.6),
        ("N/(m.s)", "kg.s-3", 1),
        ("g", "kg", 1e-3),
        ("g", "m/s²", 9.81),
        ("°", "rad", math.pi / 180),
        ("degrés", "tr", 1 / 360),
        ("%", "", 0.01),
        ("µm", "mm", 1e-3),
    ],
)
def test_conversions(typed, asked, worth):
    assert conversion(typed, asked) == pytest.approx(worth)


@pytest.mark.parametrize(("typed", "asked"), [("kg", "N"), ("%", "°"), ("°", ""), ("ms", "m/s")])
def test_unlike_units_do_not_convert(typed, asked):
    assert conversion(typed, asked) is None


@pytest.mark.parametrize(
    "unit", ["m**9**9**9", "m^99", "bidule", "°C", "__import__('os')", "Ym9." * 19 + "m", "inf"]
)
def test_units_are_bounded(unit):
    with pytest.raises(Unreadable):
        read_unit(unit)
