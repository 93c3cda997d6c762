"""Tables as instruments and people lay them out. Every one holds the same two series."""

import numpy as np
import pytest

from meca.balancing import read_measurements
from meca.balancing.files.headers import scale
from meca.errors import MecaError, MecaWarning

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
K = np.arange(24)
T = K / 200
A, B = (3.9 * np.cos(K * np.pi / 4 + 0.45)).round(2), (2 * np.cos(K * np.pi / 4 - 0.57)).round(2)


def table(header, row="{t};{a};{b}", ends=()):
    lines = [row.format(k=k, t=T[k], ms=5 * k, a=A[k], b=B[k]) for k in K]
    for k, end in enumerate(ends):
        lines[k] += end
    return "\n".join([header, *lines]).encode()


def read(data, **options):
    return read_measurements(data, **{"speed": 50 * np.pi} | options)


def check(readings, names, unit="N", factor=1, start=0):
    assert list(readings.channels) == names.split(",")
    assert set(readings.units.values()) == {unit}
    expected = factor * np.array([A, B])[: len(readings.channels)]
    assert np.array([*readings.channels.values()]) == pytest.approx(expected)
    assert readings.time == pytest.approx(start + T)


@pytest.mark.parametrize(
    "unit, factor",
    [
        (" milli N", 1e-3),
        (" en milli N", 1e-3),
        (" milli-newtons", 1e-3),
        (" (milli N)", 1e-3),
        (" milli (N)", 1e-3),
        (" [millinewton]", 1e-3),
        (" déca N", 10),
        (" en décanewtons", 10),
        (" Kilo Newton", 1e3),
        (" centi N", 1e-2),
        (" (cN)", 1e-2),
        (" µN", 1e-6),
        (" N", 1),
    ],
)
def test_a_prefix_belongs_to_its_unit(unit, factor):
    data = table(f"Temps milli s;Palier A{unit};Palier B{unit}", "{ms};{a};{b}")
    check(read(data), "Palier A,Palier B", factor=factor)


@pytest.mark.parametrize(
    "title, word",
    [
        ("Effort mili N", "mili"),
        ("Effort m N", "m"),
        ("Effort millièmes de N", "de"),
        ("Effort x1000 (N)", "x1000"),
        ("Effort (10^-3 N)", r"10\^-3"),
        ("Effort (N x 100)", "x"),
        ("Effort (mN eff)", "eff"),
        ("Effort mN brut", "brut"),
        ("Palier A_milli_N", "milli"),
        ("Effort mili (N)", "mili"),
        ("Effort (mili) N", r"\(mili\)"),
    ],
)
def test_a_word_beside_a_unit_is_understood_or_reported(title, word):
    data = table(f"t (s);{title}", "{t};{a}")
    with pytest.warns(MecaWarning, match=f"« {word} » n’est pas compris"):
        read(data)
    assert [*read(data, units={2: "mN"}).channels.values()][0] == pytest.approx(A / 1e3)


@pytest.mark.parametrize(
    "names", ["F min,F max", "Capteur N,Capteur S", "Capteur N,Capteur E", "F rad,F tan", "v_s,v_p"]
)
def test_the_end_of_a_name_is_not_a_unit(names):
    check(read(table("Temps (s);" + names.replace(",", ";"))), names, "")


def test_a_column_that_loses_its_role_is_reported():
    with pytest.warns(MecaWarning, match="laisse de côté « Retard"):
        check(read(table("Temps (s);Retard (ms);A (N)", "{t};{b};{a}")), "A")
    with pytest.warns(MecaWarning, match="laisse de côté « Effort rotation"):
        check(read(table("t (s);A (N);Effort rotation")), "A")
    check(read(table("t (s);milli N", "{t};{a}")), "milli N", factor=1e-3)
    check(read(table("elapsed_ms;A (N)", "{ms};{a}")), "A")


RIGHT, LEFT = "{ms:>10}{a:>10.2f}{b:>10.2f}", "{ms:<10}{a:<10}{b:<10}"
LAYOUTS = {
    "right": table("     Temps  Palier A  Palier B\n        ms         N         N", RIGHT),
    "left": table("Temps     Palier A  Palier B\nms        N         N", LEFT),
    "tight": table("Temps (ms) Palier A Palier B\n ms N N", "{ms:>10}{a:>9.2f}{b:>9.2f}"),
    "titled": table("Essai du 3 mars\nCalibre -10 10\nt (ms)  Palier A (N)  Palier B (N)", LEFT),
    "ruled": table("t (ms)  Palier A  Palier B\nms  N  N\n------  --------  --------", RIGHT),
    "a setting that is no time step": table("Essai;Pas\nA;2\nt (s);Palier A (N);Palier B (N)"),
    "single spaces": table("Temps (ms) Palier A (N) Palier B (N)", "{ms} {a} {b}"),
    "a date above": table("Date 2026 3 2\nTemps (ms) Palier A (N) Palier B (N)", "{ms} {a} {b}"),
    "bare units": table("# Temps ms Palier A N Palier B N", "{ms} {a} {b}"),
    "monitor": table(
        "9:05:00.000 -> t (ms),Palier A (N),Palier B (N)", "9:05:01.{k:03} -> {ms},{a},{b}"
    ),
    "logger": table(
        "t (ms) Palier A (N) Palier B (N)", "[2026-03-02 10:00:01.{k:03}] {ms} {a} {b}"
    ),
    "twice the time": table("t (s);Palier A (N);t (s);Palier B (N)", "{t};{a};{t};{b}"),
    "two names for it": table("t1 (s);Palier A (N);;t2 (s);Palier B (N)", "{t};{a};;{t};{b}"),
    "notes": table("t (s);Palier A (N);Palier B (N);;;", ends=[";;moyenne;0.02", ";;max;3.84"]),
    "notes from the top": table("t (s);Palier A (N);Palier B (N);;moyenne;0.02", ends=[";;;4"]),
    "titled notes": table("t (s);Palier A (N);Palier B (N);;Somme (N)", ends=[";;1"] * 5),
    "notes all along": table("t (s);Palier A (N);Palier B (N)", "{t};{a};{b};;{k};{a}"),
    "notes with no gap": table("t (s);Palier A (N);Palier B (N)", ends=[";moyenne;0.02"]),
    "aligned decimal commas": table(
        "     Temps  Palier A  Palier B\n        ms         N         N",
        "{ms:>10.1f}{a:>10.2f}{b:>10.2f}",
    ).replace(b".", b","),
    "aligned remarks": table(
        "    t (ms)  Palier A (N)  Palier B (N)  Remarque", "{ms:>10}{a:>14}{b:>14}"
    ),
    "settings under it": table("t (s);Palier A (N);Palier B (N)") + b"\n\nVariateur\nRampe :;0;s",
    "dashes for units": table("t (s);Palier A (N);Palier B (N)\ns;-;-"),
    "LabVIEW": table(
        "Samples\t24\t24\nY_Unit_Label\tNewtons\tNewtons\nX0\t0\t0\nDelta_X\t0.005\t0.005\n"
        "***End_of_Header***\nX_Value\tPalier A\tPalier B\tComment",
        "{t}\t{a}\t{b}",
    ),
    "LabVIEW without its time": table(
        "Y_Unit_Label\tN\tN\nDelta_X\t0.005\t0.005\n***\nX_Value\tPalier A\tPalier B", "\t{a}\t{b}"
    ),
    "notes on the left": table(
        "Points;24;;t (s);Palier A (N);Palier B (N)", ";;;{t};{a};{b}"
    ).replace(b"\n;;;0.0;", b"\nCalibre;5;;0.0;"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout):
    check(read(LAYOUTS[layout]), "Palier A,Palier B")


@pytest.mark.parametrize("gap", ["", "s"])
@pytest.mark.parametrize("options", [{}, {"time": 4, "units": {4: "s"}}])
def test_an_oscilloscope_with_its_settings_beside_the_numbers(gap, options):
    lines = table("", ",,,{t},{a},").decode().split()
    for k, setting in enumerate(["Model,X,", f"Sample Interval,5e-3,{gap}", "Probe Atten,1.0,"]):
        lines[k] = setting + lines[k][2:]
    check(read("\n".join(lines).encode(), **options), "colonne 5", "")


@pytest.mark.parametrize("footer", ["\nRampe :;0;s", "\n\nRéglages\nKp;Ki;Kd\n0;1;2"])
def test_numbers_under_the_table_are_no_measurements(footer):
    with pytest.warns(MecaWarning, match="ignorée"):
        check(read(table("t (s);A (N);B (N)") + footer.encode()), "A,B")


def test_a_pause_or_a_new_page_does_not_end_the_table():
    titles = "t (s);A (N);B (N)"
    data = table(titles, ends=["\n\npause", *[""] * 21, f"\n\n{titles}\npage 2"])
    with pytest.warns(MecaWarning, match="3 lignes ignorées"):
        check(read(data), "A,B")


def test_aligned_hundreds_are_not_groups_of_thousands():
    data = "t (s)  A (N)\n  0,0  301,5\n  0,5  299,5\n  1,0  300,0"
    assert read(data.encode())["A"].tolist() == [301.5, 299.5, 300]


def test_abbreviated_titles():
    check(read(table("Temps Palier g. Palier d.\ns N N", "{t} {a} {b}")), "Palier g.,Palier d.")


def test_blank_cells_of_an_aligned_table_shift_nothing():
    header = "     Temps      Voie  Palier B\n        ms                 daN"
    data = table(header, RIGHT).replace(f"{A[1]:>10.2f}".encode(), b" " * 10, 1)
    with pytest.warns(MecaWarning, match="1 ligne ignorée"):
        readings = read(data, sensors="Voie")
    assert readings["Voie"] == pytest.approx(np.delete(A, 1)) and readings.units["Voie"] == ""
    assert read(data, sensors="Palier B")["Palier B"] == pytest.approx(10 * B)


@pytest.mark.parametrize("header", ["Temps (s) Palier gauche Palier droit", "t Eff. Axe FB\ns N N"])
def test_titles_that_cannot_be_shared_out_are_reported(header):
    with pytest.warns(MecaWarning, match="ne se répartissent pas sur les 3 colonnes"):
        read(table(header, "{t} {a} {b}"))


@pytest.mark.parametrize("unit", ["m", "A", "lux", "°C", "T"])
def test_a_row_of_units_whatever_they_are(unit):
    check(read(table(f"Logiciel\nt\tx\ty\ns\t{unit}\t{unit}", "{t}\t{a}\t{b}")), "x,y", unit)


def test_names_that_look_like_units():
    check(read(table("Essai;lundi\nt;A;V"), units={"t": "s"}), "A,V", "")


@pytest.mark.parametrize(
    "header, row, names",
    [
        ("X,U,W,Start,Increment,\nSequence,V,V,-6e-02,5e-03", "{k},{a},{b},", "U,W"),
        ("U,W,Start,Increment,\nV,V,-6e-02,5e-03", "{a},{b},", "U,W"),
        ("X,1,2,Start,Increment,\nSequence,V,V,-6e-02,5e-03", "{k},{a},{b},", "1,2"),
        ("U,Start,Increment,\nV,-6e-02,5e-03", "{a},", "U"),
        ("U (V),W (V),t0 = -0.06, tInc = 5e-3", "{a},{b},,", "U,W"),
        ("Start,-0.06\nSample Interval,5,ms\nPoints,24\nU (V),W (V)", "{a},{b}", "U,W"),
        ("n    U        Note  Start  Increment\n     V              -0.06  5e-3", "{k:<5}{a}", "U"),
        ("Pas 2\nRang UA Start Increment\nIndex V -0.06 5e-3", "{k} {a}", "UA"),
        ("Points;24\nn;U (V);Start;Increment\n;;-0.06;5e-3", "{k};{a}", "U"),
        ("Model;X;;U (V);Start;Increment\nPoints;24;;;-0.06;5e-3", ";;;{a}", "U"),
        ("n;U (V);Début (ms);Pas (ms)\n;;-60;5", "{k};{a}", "U"),
    ],
)
def test_a_time_given_by_its_start_and_step(header, row, names):
    readings = read(table(header, row))
    check(readings, names, "V", start=-0.06)
    assert "pas de 0,005 s" in readings._repr_html_()


STEP = "Start;0\nIncrement;0.005\n"


@pytest.mark.parametrize("row", ["{t};{a};{b}", "{t} {a} {b}"])
def test_the_time_that_the_user_names_prevails_over_a_step(row):
    data = table("Pas;2\nx;U;W".replace(";", row[3]), row)
    check(read(data, time=1, units={1: "s"}), "U,W", "")


def test_settings_under_the_titles_are_no_samples():
    check(read(table(f"U (N);W (N)\nPoints;24\n{STEP}", "{a};{b}")), "U,W")


@pytest.mark.parametrize("stray", ["pause", "U (N);W (N)", "voie 1;voie 2"])
def test_a_row_that_would_shift_a_counted_time_is_refused(stray):
    with pytest.raises(MecaError, match="ligne 6 interrompt les mesures"):
        read(table(STEP + "U (N);W (N)", "{a};{b}", ends=["", f"\n{stray}"]))


@pytest.mark.parametrize("hole", ["NaN;NaN", "erreur;erreur", "1;"])
def test_a_missing_sample_keeps_its_place_in_a_counted_time(hole):
    data = table(STEP + "U (N);W (N)", "{a};{b}").replace(
        f"{A[2]};{B[2]}".encode(), hole.encode(), 1
    )
    with pytest.warns(MecaWarning, match="1 ligne ignorée"):
        assert read(data).time == pytest.approx(np.delete(T, 2))


def test_an_empty_line_in_a_counted_time():
    check(read(table(STEP + "U (N);W (N)", "{a};{b}", ends=["", "\n"])), "U,W")
    with pytest.warns(MecaWarning, match="ligne 5 est vide"):
        check(read(table("U;Start;Increment\nN;0;0.005", "{a}", ends=["", "\n"])), "U")


def test_the_numbers_of_the_rows_give_the_time_wherever_they_stand():
    lines = table(STEP + "Heure;n;U (N)", "12:00:00;{k};{a}").split(b"\n")
    del lines[3 + 5]
    assert read(b"\n".join(lines)).time == pytest.approx(np.delete(T, 5))


def test_a_damaged_row_near_the_end_opens_no_footer():
    data = table("t (s);U (N);W (N)", ends=[*[""] * 22, "\n\nerreur;1;1"]) + b"\nMoyenne;1;1"
    with pytest.warns(MecaWarning, match="2 lignes ignorées"):
        check(read(data), "U,W")


def test_settings_are_neither_titles_nor_a_series():
    data = table("Model;TDS\nCadence;200;Hz\nPoints;24")
    check(read(data, units={1: "s"}), "colonne 2,colonne 3", "")
    check(read(table(f"Points;24\nVoies;1\n{STEP}Heure;U (N)", "12:00:00;{a}")), "U")


def test_a_total_under_clock_times_is_no_measurement():
    data = table("Heure;t (s);U (N)", "12:00:00;{t};{a}") + b"\nMoyenne;1;1"
    with pytest.warns(MecaWarning, match="1 ligne ignorée"):
        check(read(data), "U")


@pytest.mark.parametrize(
    "header, row, name",
    [
        ("Rang t U\n s daN", "{k} {t} {a}", "U"),
        ("t (s);U\n;daN", "{t};{a}", "U"),
        ("Rang;t (s);1\n;;daN", "{k};{t};{a}", "1"),
        ("t (s) F min (daN)", "{t} {a}", "F min"),
        ("daN;Start;Increment\n1;0;0.005", "{a}", "1"),
        ("X;F min;t0 = 0;tInc = 0.005\nIndex;daN", "{k};{a}", "F min"),
        (STEP.replace(";", " ") + "Heure     U g.\n          daN", "12:00:00  {a}", "U g."),
    ],
)
def test_a_unit_finds_its_column(header, row, name):
    check(read(table(header, row), sensors=name), name, factor=10)


def test_a_remark_does_not_fill_a_blank_cell():
    data = table("    t (ms)     U (N)     W (N)  Remarque", RIGHT, ends=["", "  choc"])
    with pytest.warns(MecaWarning, match="1 ligne ignorée"):
        readings = read(data.replace(f"{A[1]:>10.2f}".encode(), b" " * 10, 1), sensors="U")
    assert readings["U"] == pytest.approx(np.delete(A, 1))


@pytest.mark.parametrize(
    "units, kind, size",
    [
        ("t/min T/MN tr.min-1 tours/min min⁻¹ RPM", "speed", np.pi / 30),
        ("us µs μs microsecondes", "time", 1e-6),
        ("mN mn", "force", 1e-3),
        ("MN", "force", 1e6),
        ("KGF", "force", 9.80665),
        ("h t RD CA A1 d un", "", 1),
    ],
)
def test_units_as_instruments_write_them(units, kind, size):
    for unit in units.split():
        assert scale(unit) == (kind, pytest.approx(size))


@pytest.mark.parametrize("header", ["x-axis,1,2\nsecond,V,V", "Temps (s),1,2"])
def test_a_number_that_is_both_a_rank_and_a_title(header):
    data = table(header, "{t},{a},{b}")
    with pytest.raises(MecaError, match='à la fois le rang.*"2" ou "1"'):
        read(data, sensors=[2])
    assert read(data, sensors="2")["2"] == pytest.approx(B) == read(data, sensors=3)["2"]


@pytest.mark.parametrize("typed", ["FA(N)", "FA [N]", "fa en N", "FA", " FA (N) "])
def test_a_column_is_found_however_it_is_typed(typed):
    check(read(table("t [s];FA(N);FB(N)"), time="t [s]", sensors=typed), "FA")


def test_equal_time_columns_are_one_and_others_are_not():
    data = table("Temps;EA0;Temps;EA1", "{t};{a};{t};{b}")
    for name in ("Temps", "Temps colonne 1"):
        check(read(data, units={name: "s"}), "EA0,EA1", "")
    with pytest.raises(MecaError, match="Plusieurs colonnes peuvent être le temps"):
        read(table("t (s);A;t (s);B", "{t};{a};{k};{b}"))


def test_sensors_of_speed_or_of_angle():
    data = table("t (s);x (rad/s);y (rad/s);z (rad/s)", "{t};{a};{b};157")
    check(read(data, speed="z"), "x,y", "rad/s")
    data = table("t (s);Angle Pivot", "{t};{a}")
    with pytest.raises(MecaError, match="« Angle Pivot » est prise pour l’angle"):
        read(data)
    check(read(data, sensors="Angle Pivot"), "Angle Pivot", "")


@pytest.mark.parametrize("cell", ["1.0e-03 ", "1,5;", "1.5,", "2\t"])
@pytest.mark.parametrize("header", ["", "t"])
def test_a_table_on_its_side_is_too_wide(cell, header):
    lines = [(header + cell[-1]) * 50_000, cell * 50_000, cell * 50_000]
    with pytest.raises(MecaError, match="plus de 256 colonnes"):
        read("\n".join(lines).encode())


def test_the_reader_shows_what_it_understood():
    data = table("t (ms);<b>A</b> déca N;Remarque", "{ms};{a};choc") + b"\nfin"
    with pytest.warns(MecaWarning):
        readings = read(data)
    assert dict(readings.understood) == {
        "Colonne 1 « t (ms) »": "le temps, en ms",
        "Colonne 2 « <b>A</b> déca N »": "le capteur « <b>A</b> », en déca N (1 déca N = 10 N)",
        "Colonne 3 « Remarque »": "non utilisée",
        "Lignes ignorées": "1 sur 25 : ligne 26",
    }
    assert "le temps, en ms" in readings._repr_html_() and "<b>" not in readings._repr_html_()
