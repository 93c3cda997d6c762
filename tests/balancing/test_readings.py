import csv
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from meca.balancing import Bench, Readings, read_measurements
from meca.errors import MecaError

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
RUN = replace(Bench.wheel(2).spin(turns=1), angle_error=0.01)


@pytest.mark.parametrize("readings", [RUN, replace(RUN, time=None, speed=None, title="")])
def test_written_readings_come_back(tmp_path, readings):
    back = read_measurements(readings.write(tmp_path / "essai.csv"))
    assert back.angle == pytest.approx(readings.angle, rel=1e-11)
    assert back["Palier B"] == pytest.approx(readings["Palier B"], rel=1e-11)
    assert back.time == pytest.approx(readings.time)
    assert (back.speed, back.angle_error) == pytest.approx((readings.speed, 0.01))
    assert (back.title, back.units) == (readings.title, readings.units)


def test_three_decimals_are_not_taken_for_thousands(tmp_path):
    path = Readings([0, 1], {"A": [250, 1.234]}).write(tmp_path / "essai.csv")
    assert read_measurements(path)["A"].tolist() == [250, 1.234]


def test_a_stored_file_opens_for_ever():
    """The fixture was written by the first version of `write`. Never regenerate it."""
    stored = read_measurements(Path(__file__).parent / "data" / "stored_readings.csv")
    assert stored.angle == pytest.approx(np.radians([0, 90, 180, 270]))
    assert stored.time == pytest.approx([0, 0.05, 0.1, 0.15])
    assert (stored.speed, stored.angle_error) == pytest.approx((10 * math.pi, math.radians(0.5)))
    assert stored["Palier A"].tolist() == [1.5, -2.25, 1234.567, 1e-7]
    assert dict(stored.units) == {"Palier A": "N", "=B": "V"}
    assert stored.title == "Mesures simulées ; essai n° 1"


def test_a_file_is_replaced_only_on_request(tmp_path):
    path = tmp_path / "essai.csv"
    path.write_text("mon travail")
    with pytest.raises(MecaError, match="existe déjà"):
        RUN.write(path)
    assert path.read_text() == "mon travail"
    assert len(read_measurements(RUN.write(path, overwrite=True))) == len(RUN)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    "name", ["=1+1", "+A", "-A", "@A", "'A", 'a;"b"', "A (gauche)", "12", "F_N"]
)
@pytest.mark.parametrize("unit", ["N", ""])
def test_text_stays_text(tmp_path, name, unit):
    readings = Readings([0, 1], {name: [1, 2]}, units={name: unit}, title="=2+2;3;4\n<b>$x$")
    path = readings.write(tmp_path / "essai.csv")
    title, header, *_ = csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=";")
    assert not any(cell.startswith(tuple("=+-@")) for cell in title + header)
    back = read_measurements(path)
    assert (back[name].tolist(), back.title) == ([1, 2], readings.title)
    assert "<b>" not in back._repr_html_()


def test_readings_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        RUN["Palier A"][0] = 0


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda _: Readings([0, 1], [1, 2]), "au moins une voie"),
        (lambda _: Readings([0, 1], {"A": [1]}), "2 valeurs"),
        (lambda _: Readings([], {"A": []}), "non vide"),
        (lambda _: Readings([0], {"A": [math.nan]}), "NaN"),
        (lambda _: RUN["A"], "« Palier A » ou « Palier B »"),
        (lambda folder: RUN.write(folder / "a.xlsx"), "a.csv"),
        (lambda folder: RUN.write(folder / "absent" / "a.csv"), "dossier existe"),
        (lambda f: Readings([0], {"u": [1]}, units={"u": "s"}).write(f / "a.csv"), "Renommez"),
    ],
)
def test_bad_input(tmp_path, call, message):
    with pytest.raises(MecaError, match=message):
        call(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name, message", [("", "manque le nom"), ("a\0.csv", "Impossible")])
def test_names_that_no_file_can_have(tmp_path, monkeypatch, name, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(MecaError, match=message):
        Readings([0, 1], {"A": [1, 2]}).write(name)
    assert not list(tmp_path.iterdir())
