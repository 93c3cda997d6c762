import io
import math
import re
import zipfile
from contextlib import nullcontext

import numpy as np
import openpyxl
import pytest

from meca.balancing import identify, read_measurements
from meca.balancing.files import loading
from meca.errors import MecaError, MecaWarning

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
SPEED = 10 * math.pi
ANGLE = np.arange(0, 1080, 15.0)
TIME = np.radians(ANGLE) / SPEED
A, B = (1500 * np.cos(np.radians(ANGLE - 40))).round(2), (np.sin(np.radians(ANGLE)) / 2).round(4)
HEADER = "Angle (°);Palier A (N);Palier B (N)"


def table(header=HEADER, columns=(ANGLE, A, B), form="{:.10g}"):
    rows = (";".join(map(form.format, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).lstrip("\n") + "\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def read(content, **options):
    return read_measurements(content.encode() if isinstance(content, str) else content, **options)


def assert_clean(readings):
    assert np.exp(1j * readings.angle) == pytest.approx(np.exp(1j * np.radians(ANGLE)), abs=1e-6)
    assert np.array([*readings.channels.values()]) == pytest.approx(np.array([A, B]))
    assert list(readings.units.values()) == ["N", "N"]


CLEAN = table()
FRENCH = CLEAN.replace(".", ",")
DATED = table("t (s);Angle (°);A (N);B (N)", (TIME, ANGLE, A, B))
ROWS = [HEADER.split(";"), *np.column_stack([ANGLE, A, B]).tolist()]
FORMS = {
    "semicolon": CLEAN,
    "decimal comma": FRENCH,
    "comma": CLEAN.replace(";", ","),
    "comma and space": CLEAN.replace(";", ", "),
    "tab": FRENCH.replace(";", "\t"),
    "spaces": table("Angle (°);A (N);B (N)").replace(";", "   "),
    "quoted decimal commas": "\n".join(f'"{r}"'.replace(";", '","') for r in FRENCH.splitlines()),
    "phyphox": table('"Angle (deg)";"A (N)";"B (N)"', form="{:.9E}").replace(";", ","),
    "thousands by space": table(form="{:,.4f}").replace(",", "\u202f").replace(".", ","),
    "thousands by comma": table(form="{:,.4f}"),
    "true minus": FRENCH.replace("-", "−"),
    "accounting minus": re.sub(r"-([\d,]+)", r"(\1)", FRENCH),
    "trailing minus": re.sub(r"-([\d,]+)", r"\1-", FRENCH),
    "UTF-8 with a cp1252 title": "Réglé\n".encode("cp1252") + CLEAN.encode(),
    "title": "Essai n° 3, roue avant; 12/03/2026\n\n" + FRENCH,
    "settings": "Cadence;1000;Hz\nCalibre;-10;10\nVoies;2\n" + FRENCH,
    "sep line": "sep=;\n" + CLEAN,
    "unit row": table("Angle;A;B\n°;N;N"),
    "bracketed unit row": table("Titre\nAngle;A;B\n[deg];[N];[N]"),
    "group row": table(";Palier A;Palier B\nAngle (°);Force (N);Force (N)"),
    "label row": table(HEADER + "\ntheta;FA;FB"),
    "other unit styles": table("theta_deg;A en N;B / N"),
    "commented header": table("# " + HEADER),
    "other units": table("θ (rad);A (daN);B (mN)", (np.radians(ANGLE), A / 10, B * 1e3)),
    "other order": table("A (N);Angle (tr);B (N)", (A, ANGLE / 360, B)),
    "empty edges": "\n".join(f";{row};" for row in FRENCH.splitlines()) + "\n;;;;\n",
    "remarks": table(HEADER + ";Remarque").replace("\n30;", ';"choc;\nléger"\n30;'),
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    **{e: FRENCH.encode(e) for e in ("utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be")},
    "xlsx": workbook(Notes=[["rien"]], Mesures=[["Essai"], [], *ROWS]),
    "xlsx of text": workbook(Mesures=[row.split(";") for row in FRENCH.splitlines()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_file(form):
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("text", ["é;è;à\n", "N°\tLéa\r\n€\r\nZoé\tMÜLLER", "(°)"])
def test_a_few_accents_are_decoded(text, encoding):
    assert (
        loading.decode(text.encode(encoding))
        == text
        == loading.decode(text.encode(encoding), encoding)
    )


def test_a_file_edited_in_two_encodings_keeps_its_names():
    titles = "θ (°);Côté Á (N);".encode() + "Arrière (N)".encode("cp1252")
    readings = read(titles + b"\n" + table("").encode())
    assert_clean(readings)
    assert list(readings.channels) == ["Côté Á", "Arrière"]


def test_every_source(tmp_path):
    import ipywidgets

    data = CLEAN.encode()
    (path := tmp_path / "mesures é.csv").write_bytes(data)
    button = ipywidgets.FileUpload()
    upload = {"name": "a", "type": "", "size": 1, "last_modified": 0, "content": memoryview(data)}
    button.set_state({"value": [upload]})
    for source in (path, str(path), data, button, button.value, button.value[0]):
        assert_clean(read_measurements(source))


def test_columns_and_units_can_be_named():
    assert_clean(read(table(""), angle=1, units={1: "deg", 2: "N", 3: "N"}))
    text = table("x;B (N);A (N);C (N)", (ANGLE, B, A, A))
    assert_clean(read(text, angle="X", units={"x": "°"}, sensors=["A", "b (n)"]))
    assert_clean(read(workbook(Un=ROWS[:5], Deux=ROWS), sheet="Deux"))


@pytest.mark.parametrize(
    "text, options",
    [
        (table("Temps (s);A (N);B (N)", (356.668 + TIME, A, B), "{:.12g}"), {"speed": SPEED}),
        (table("t (ms);N (tr/min);A (N);B (N)", (1e3 * TIME, 300 + 0 * A, A, B)), {}),
        (table("Time (s);Angle (°);A (N);B (N)", (TIME, ANGLE % 360, A, B)), {}),
    ],
)
def test_angle_and_speed_from_time(text, options):
    readings = read(text, **options)
    assert_clean(readings)
    assert readings.speed == pytest.approx(SPEED)


def test_a_speed_that_agrees_with_the_file_is_kept_silently():
    assert read(DATED, speed=31).speed == 31


def test_the_reader_says_where_angles_start_when_nothing_marks_the_turn():
    unmarked = read(table("t (s);A (N);B (N)", (TIME, A, B)), speed=SPEED)
    assert "première ligne" in unmarked._repr_html_()
    assert not read(DATED).title and not read(pulsed()[1]).title


@pytest.mark.filterwarnings("error")
def test_a_rounded_speed_is_not_taken_for_a_drift():
    time = np.arange(500) / 700
    forces = 40 * np.cos(61.5 * time + np.array([[0], [1]]))
    readings = read(table("t (s);A (N);B (N)", (time, *forces)), speed=61.5001)
    assert identify(readings, (0, 1), "horizontal").Ma.error < 1e-7


def pulsed(drift=0.0, shape=lambda phase: 5.0 * (phase < 0.3)):
    rng = np.random.default_rng(0)
    time = np.arange(3000) / 1000 + rng.uniform(0, 3e-4, 3000)
    angle = SPEED * (time + drift * time**2 / 6) + 2
    signal = shape(angle % math.tau) + rng.normal(0, 0.1, 3000)
    return angle, table("Temps (s);Top (V);A (N)", (356.668 + time, signal, np.cos(angle)))


@pytest.mark.parametrize(
    "options", [{}, {"drift": 0.03}, {"shape": lambda phase: 5.0 * (phase > 0.3)}]
)
def test_angle_from_a_pulse_with_jittering_time(options):
    angle, text = pulsed(**options)
    readings = read(text)
    assert np.abs(np.angle(np.exp(1j * (readings.angle - angle)))).max() < 0.04
    assert readings.speed == pytest.approx(SPEED * (1 + options.get("drift", 0) / 2), rel=2e-3)
    assert list(readings.channels) == ["A"]


def test_skipped_rows_are_counted_aloud_and_move_no_angle():
    rows = table("t (s);A (N);B (N)", (TIME, A, B)).splitlines()
    rows[1], rows[4], rows[6] = "0;NaN;", "erreur", rows[6] + ";7"
    rows[3] = f"{TIME[2]};9.9E37;1"
    with pytest.warns(MecaWarning, match="5 lignes ignorées sur 73.*lignes 2, 4, 5, 7, 74"):
        readings = read("\n".join([*rows, "Moyenne;1;2"]), speed=SPEED)
    assert readings.skipped == 5 and "ignorées : 5" in repr(readings)
    assert np.degrees(readings.angle) == pytest.approx(np.delete(ANGLE, [0, 2, 3, 5]))


def test_a_row_of_totals_and_two_numbers_in_a_cell_are_skipped():
    text = table("t (s);Angle (°);ω (rad/s);A (N)", (TIME, ANGLE, SPEED + 0 * A, A))
    with pytest.warns(MecaWarning, match="2 lignes ignorées"):
        readings = read(text + f"1;0;{SPEED};12 5\nTotal;38340;2262;0")
    assert (len(readings), readings.speed) == pytest.approx((len(A), SPEED))


@pytest.mark.parametrize("first_row, first", [("0;0.5", 0.5), ("0,5;950", 950)])
def test_a_thousands_separator_is_not_guessed(first_row, first):
    text = f"Angle (°);A (N)\n{first_row}\n90;1,250\n"
    with pytest.raises(MecaError, match="« 1,250 » est ambigu"):
        read(text)
    assert read(text, decimal=".")["A"].tolist() == [first, 1250]


@pytest.mark.parametrize("name", ["mesures_simulees.csv", "banc_simule.csv"])
def test_the_sample_files_hold_the_sample_wheel(samples, sample_bench, name):
    with pytest.warns(MecaWarning, match="3 lignes") if "banc" in name else nullcontext():
        readings = read_measurements(samples / name)
    found = identify(readings, sample_bench.bearings, "vertical")
    assert "simulées" in readings.title
    for estimate, true in [(found.Ma, 7.2e-3), (found.D, 3e-4), (found.E, -5e-4), (found.mass, 18)]:
        assert abs(estimate.value - true) < 3 * estimate.error < abs(true) / 4


@pytest.mark.parametrize(
    "text, options, message",
    [
        (table("Angle (rad);A (N);B (N)", (ANGLE % 360, A, B)), {}, "ressemble à des degrés"),
        (table(HEADER + ";C (N)"), {}, "laisse de côté « C"),
        (pulsed(drift=0.2)[1], {}, "vitesse varie"),
        (table("Angle (°);ω (rad/s);A (N)", (ANGLE, 30 + ANGLE / 100, A)), {}, "vitesse varie"),
        (table("Angle (°);t (s);A (N)", (ANGLE, np.sqrt(TIME), A)), {}, "vitesse varie"),
        (pulsed()[1], {"speed": 300}, "Les tops donnent 300 tr/min"),
        (DATED, {"speed": 300}, "2865 tr/min, mais on trouve 300 tr/min d’après l’angle"),
        (DATED.replace("(°)", "(rad)"), {"speed": SPEED}, "d’après l’angle et le temps"),
        (table("t (s);θ (°);ω (rad/s);A (N)", (TIME, ANGLE, 300 + 0 * A, A)), {}, "2865 tr/min"),
        (table("θ (°);N (tr/min);A (N)", (ANGLE, 300 + 0 * A, A)), {"speed": 300}, "colonne « N"),
    ],
    ids=range(10),
)
def test_doubtful_files(text, options, message):
    with pytest.warns(MecaWarning, match=message):
        read(text, **options)


def archive(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr("a.csv", content)
    return file.getvalue()


BAD = {
    "degrés ou radians": (table("Angle;A (N);B (N)"), {}),
    "« grade » n’en est pas une unité": (table("Angle (grade);A (N);B (N)"), {}),
    "le temps, mais sans unité": (table("Temps;A (N);B (N)"), {"speed": 1}),
    "Rien n’indique laquelle": (table(""), {}),
    "Plusieurs colonnes peuvent être l’angle": (table("a (°);b (°);B (N)"), {}),
    "ni la vitesse, ni un top": (table("t (s);A (N);B (N)"), {}),
    "vitesse est vide": (table("t (s);A (N);B (N);Vitesse (tr/min)"), {}),
    "en arrière à la ligne 26": (table("t (s);A (N)", (ANGLE % 360, A)), {"speed": 1}),
    "moins de deux tops": (table("t (s);Top;A (N)", (TIME, 0 * A, A)), {}),
    "irréguliers": (pulsed(shape=lambda p: 5.0 * ((p < 0.3) | (abs(p - 2) < 0.2)))[1], {}),
    "« Z » est introuvable": (CLEAN, {"sensors": "Z"}),
    "désignée deux fois": (CLEAN, {"angle": 1, "sensors": [1, 2]}),
    "Aucune colonne de capteur": (table("t (s);Angle (°)", (TIME, ANGLE)), {}),
    "ligne 2 contient « 12:00 »": ("t (s);A (N);B (N)\n12:00;1;2\n12:01;1;2", {"speed": 1}),
    "sépare à la fois": (FRENCH.replace(";", ","), {}),
    "Aucun tableau": ("", {}),
    "Aucun tableau de nombres": (HEADER, {}),
    "plus de 256 colonnes": ("1;" * 300 + "\n" + "2;" * 300, {}),
    "guillemet n’est pas refermé": (CLEAN.replace("\n900;", '\n900;"'), {}),
    "cellule démesurée": (CLEAN + '"' + CLEAN * 200, {}),
    "pas du texte": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81" + bytes(range(256)), {}),
    "protégé par un mot de passe": (b"\xd0\xcf\x11\xe0" + bytes(40), {}),
    "le fichier est abîmé": (FORMS["xlsx"][:900], {}),
    "plusieurs feuilles": (workbook(Un=ROWS, Deux=ROWS), {}),
    "d’autres feuilles": (FORMS["xlsx"], {"sheet": "Trois"}),
    "Aucun fichier": ((), {}),
    "2 fichiers": (({}, {}), {}),
    "pas un fichier": (3, {}),
    "associe une unité": (CLEAN, {"units": "deg"}),
    "decimal=';' est inconnu": (CLEAN, {"decimal": ";"}),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_files_are_refused_with_the_cause(message):
    content, options = BAD[message]
    with pytest.raises(MecaError, match=message):
        read(content, **options)


def test_paths_that_do_not_open(tmp_path):
    with pytest.raises(MecaError, match="introuvable"):
        read_measurements(tmp_path / "absent.csv")
    with pytest.raises(MecaError, match="ne s’ouvre pas"):
        read_measurements(tmp_path)


def test_what_is_too_large_is_refused_before_it_is_read(tmp_path):
    with (path := tmp_path / "gros.csv").open("wb") as file:
        file.truncate(loading.MAX_BYTES + 1)
    with pytest.raises(MecaError, match="limite de 100 Mo"):
        read_measurements(path)
    with pytest.raises(MecaError, match="décompressé.*limite de 100 Mo"):
        read_measurements(archive(bytes(loading.MAX_BYTES + 1)))


def test_a_warning_points_at_the_callers_line_from_any_depth():
    ragged = "t (s)  un deux trois quatre\n0 1 2\n1 3 4\n2 NaN 6\n3 7 8"
    with pytest.warns(MecaWarning) as caught:
        read_measurements(ragged.encode(), speed=1)
    assert len(caught) > 1 and {warning.filename for warning in caught} == {__file__}
