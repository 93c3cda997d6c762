"""The menus over a file's columns, driven as a student would."""

import io
import math
import zipfile

import ipywidgets
import pytest

from meca.balancing import Preview
from meca.errors import MecaError

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
ROWS = "\n0;1;2\n90;3;4\n180;5;6"


def shown(content):
    preview = Preview()
    preview.value = content.encode() if isinstance(content, str) else content
    return preview


def columns(preview):
    return next(box for box in preview.children if isinstance(box, ipywidgets.HBox)).children


def box(preview, label):
    return next(box for box in preview.children if label in getattr(box, "description", ""))


def forces(preview):
    return [values.tolist() for values in preview.read().channels.values()]


def test_a_table_with_no_titles_is_settled_one_menu_at_a_time():
    preview = shown(ROWS)
    with pytest.raises(MecaError, match="désignez « l’angle ».*capteur A.*capteur B"):
        preview.read()
    for column, use in zip(columns(preview), ("time", "B", "B"), strict=True):
        column.use.value = use
    with pytest.raises(MecaError, match="unité de la colonne « colonne 1 ».*menu « en »"):
        preview.read()
    for column, unit in zip(columns(preview), ("ms", "daN", "N"), strict=True):
        column.unit.value = unit
    with pytest.raises(MecaError, match="toutes deux le capteur B"):
        preview.read()
    columns(preview)[2].use.value = "A"
    columns(preview)[2].unit.value = "N"
    box(preview, "Vitesse").value = "vite"
    with pytest.raises(MecaError, match="case « Vitesse"):
        preview.read()
    box(preview, "Vitesse").value = "60"
    assert forces(preview) == [[2, 4, 6], [10, 30, 50]]
    assert preview.read().angle == pytest.approx([0, 0.09 * math.tau, 0.18 * math.tau])


@pytest.mark.parametrize("unit", ["N", "mV"])
def test_a_gain_and_a_speed_belong_to_one_file(unit):
    preview = shown("Angle (°);CH1 (V);CH2 (V)" + ROWS)
    columns(preview)[1].gain.value, columns(preview)[2].gain.value = "50", "0,5"
    box(preview, "Vitesse").value = "600"
    assert forces(preview) == [[50, 150, 250], [1, 2, 3]]
    preview.value = f"Angle (°);CH1 ({unit});CH2 ({unit}){ROWS}".encode()
    if unit == "N":
        assert forces(preview) == [[1, 3, 5], [2, 4, 6]] and preview.read().speed is None
    else:
        with pytest.raises(MecaError, match="case « N par unité »"):
            preview.read()


def test_a_gain_goes_with_its_unit():
    preview = shown("Angle (°);A (V);B (N)" + ROWS)
    columns(preview)[1].gain.value = "50"
    columns(preview)[1].unit.value = "daN"
    assert forces(preview)[0] == [10, 30, 50]


def test_a_doubtful_unit_is_left_to_the_student():
    with pytest.raises(MecaError, match="unité de la colonne"):
        shown("Angle (°);F x1000 A (N);F x1000 B (N)" + ROWS).read()


def test_the_sheet_and_the_decimal_mark_have_their_menus():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("un.csv", "Angle (°);A (N);B (N)" + ROWS)
        archive.writestr("deux.csv", "Angle (°);A (N);B (N)\n0;950;1\n90;1,250;2")
    preview = shown(file.getvalue())
    box(preview, "Feuille").value = "deux.csv"
    with pytest.raises(MecaError, match="ambigu") as caught:
        preview.read()
    assert caught.value.argument == "decimal" and "=" not in caught.value.cause
    box(preview, "décimal").value = "."
    assert forces(preview)[0] == [950, 1250]


def test_a_file_that_cannot_be_shown_leaves_nothing_of_the_former():
    preview = shown("Angle (°);<b>A (N);<b>B (N)" + ROWS)
    assert "&lt;b&gt;A" in columns(preview)[1].children[2].value
    preview.value = b"rien"
    assert not columns(preview)
    with pytest.raises(MecaError, match="Aucun tableau"):
        preview.read()
