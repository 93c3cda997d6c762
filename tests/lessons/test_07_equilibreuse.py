import cmath
import contextlib
import io
import json
import math
import shutil
import warnings

import numpy as np
import pytest
import sympy as sp
from fields import Field
from lessons import NOTEBOOKS, cells, lesson
from live import Live

from meca import MecaError, MecaWarning
from meca.balancing import Bench, identify, read_measurements, read_solidworks
from meca.fields.records import Record, now
from meca.fields.stores import Folder
from meca.figures.marks import each_mark

NAME = "07_equilibreuse"
SPEED = 16 * math.pi


@pytest.fixture
def nb():
    return lesson(NAME)


def readouts(figure, **values):
    defaults = {name: control.value for name, control in figure._controls.items()}
    marks = [
        mark for mark in each_mark(figure._draw(**defaults | values)) if mark.kind == "readout"
    ]
    return {mark.label.rstrip("\u00a0 :"): mark.texts[0] for mark in marks}


def figure_of(text):
    return float(text.split()[0].replace(",", ".").replace("−", "-"))


def phasor(weight):
    return cmath.rect(weight.mass, weight.angle)


def on_paper(nb, number):
    """Questions 2 to 4 from the four rounded coefficients, as a student works them out."""
    run = nb.lancer(Bench.wheel(number))
    fits = ([float(f"{x:.4g}") for x in nb.ajuster(run.angle, run[name])] for name in run.channels)
    FA, FB = (alpha - 1j * beta for alpha, beta, _ in fits)
    U, Q = -(FA + FB) / 50.3**2, (0.4 * FA + 0.15 * FB) / 50.3**2
    masses = [-(0.08 * U + Q) / 0.032e-3, (Q - 0.08 * U) / 0.032e-3]
    pose = [x for mass in masses for x in (abs(mass), math.degrees(cmath.phase(mass)))]
    return [1e6 * U.real, 1e6 * U.imag], [1e6 * Q.real, 1e6 * Q.imag], pose


def test_the_sensor_equations(nb):
    omega, zA, zB = (nb.named[name] for name in ("omega", "z_A", "z_B"))
    U, Q = nb.M * (nb.xG + sp.I * nb.yG), nb.E + sp.I * nb.D
    assert sp.expand(nb.somme + omega**2 * U) == 0
    assert sp.expand(nb.moment + omega**2 * Q) == 0
    alone = omega**2 * (zB * U - Q) / (zA - zB)
    XA = nb.palier_A.unknowns[0]
    assert sp.cancel(nb.amplitude(nb.pfd_banc[:5].solve([XA])[XA]) - alone) == 0


def test_the_derived_signals_are_those_of_the_machine(nb):
    runs = [
        nb.temoin.spin(SPEED, turns=1, noise=0, direction=d) for d in ("horizontal", "vertical")
    ]
    derived = nb.signals(runs[0].angle, 17, 0.35e-3, 0.45e-3, 0.01)
    assert derived == pytest.approx(np.array([run[n] for run in runs for n in run.channels]))


def test_the_uncertainty_formula_is_the_scatter_of_real_runs(nb):
    runs = (nb.temoin.spin(10 * math.pi, turns=2, noise=1, run=k) for k in range(300))
    found = (identify(run, nb.temoin.bearings, "horizontal") for run in runs)
    masses = [[1e3 * w.mass for w in f.balance(nb.temoin.planes, 0.2)] for f in found]
    assert np.std(masses, axis=0) == pytest.approx(nb.incertitudes(300, 1, 2), rel=0.12)


@pytest.mark.parametrize(
    "change, ratio",
    [({"N": 600}, 4), ({"turns": 40}, 2), ({"noise": 1}, 2), ({"sensors": "verticaux"}, 1)],
)
def test_what_each_setting_does_to_the_uncertainty(nb, change, ratio):
    before, after = readouts(nb.dispersion), readouts(nb.dispersion, **change)
    errors = [figure_of(shown["Incertitude sur $m_2$"]) for shown in (before, after)]
    assert errors[0] / errors[1] == pytest.approx(ratio, rel=0.1)
    assert 91 <= figure_of(after["Entre les tirets"]) <= 98
    if "sensors" in change:
        assert before["$M$"] == "inaccessible"
        assert figure_of(after["$M$"]) == pytest.approx(17, abs=0.05)


def test_the_rounded_masses_of_a_class_reach_the_announced_grade(nb):
    for bench in map(Bench.wheel, range(100)):
        weights = nb.identifier(bench)[2]
        assert bench.residual().grade_class > 16
        assert bench.with_weights(w.rounded() for w in weights).residual().grade_class <= 16
        assert max(w.mass for w in weights) < 0.080


def test_placing_the_masses_shows_what_is_left_only_once_they_are_on(nb):
    assert not any("Reste" in label for label in readouts(nb.atelier))
    m_1, phi_1, m_2, phi_2 = nb.pose
    values = {"m_1": 5 * round(m_1 / 5), "phi_1": phi_1, "m_2": 5 * round(m_2 / 5), "phi_2": phi_2}
    shown = readouts(nb.atelier, **values)
    for k, exact in enumerate(nb.banc.solution(), 1):
        placed = cmath.rect(values[f"m_{k}"], math.radians(values[f"phi_{k}"]))
        left = 200 * abs(placed - 1e3 * phasor(exact))
        assert figure_of(shown[f"Reste, plan {k}"]) == pytest.approx(left, abs=1)
    assert figure_of(shown["Qualité"]) < 16


def test_a_mass_that_is_not_sold_is_refused_without_a_word_of_python(nb):
    with pytest.raises(MecaError, match=r"de 5 g en 5 g\. [^=(`_]*$"):
        readouts(nb.atelier, m_1=12)


def test_trial_masses_find_the_same_weights_and_warn(nb):
    for found, exact in zip(nb.par_essais, nb.temoin.solution(), strict=True):
        assert abs(phasor(found) - phasor(exact)) < 1.5e-3
    left_on = readouts(nb.polaire, first="laissée")
    assert left_on["Alerte"] == "aucune"
    assert figure_of(left_on["Correction 1"]) == pytest.approx(34, abs=1.5)
    assert readouts(nb.polaire, m=2)["Alerte"].startswith("essai trop léger")
    assert readouts(nb.polaire, gap=30)["Alerte"] == "plans trop proches"


def test_three_spokes_double_the_mass(nb):
    assert readouts(nb.partage, count=3, phi=60)["Total"].split() == ["60", "g"]


@pytest.mark.parametrize("number", [7, 12])
def test_another_number_changes_the_questions_and_the_teacher_knows_the_answers(nb, number):
    space = {**vars(nb), "banc": Bench.wheel(number)}
    with contextlib.redirect_stdout(io.StringIO()):
        for cell in (cell for cell in cells(NAME) if cell.cell_type == "code"):
            if "solution" in cell.metadata.get("tags", []) or "def ventilateur" in cell.source:
                exec(cell.source, space)
    questions = [space[name] for name in ("q2", "q3", "q4", "q7", "q8")]
    for question, own, other in zip(questions, on_paper(nb, number), on_paper(nb, 0), strict=False):
        assert question.check(own).correct and not question.check(other).correct
    row = nb.corrige([number]).data.splitlines()[-1].split("|")[2:-1]
    for question, answer in zip(questions, row, strict=True):
        assert question.check(answer.strip().split("\u00a0; ")).correct


def test_the_questions_name_the_usual_slips(nb):
    (Ma, Mb), (E, D), (m1, phi1, m2, phi2) = on_paper(nb, 0)
    assert "partie imaginaire" in nb.q2.check([Ma, -Mb]).message
    assert "échangées" in nb.q3.check([D, E]).message
    assert "côtés lourds" in nb.q4.check([m1, phi1 + 180, m2, phi2 + 180]).message
    assert "valeurs sont échangées" in nb.q4.check([m2, phi2, m1, phi1]).message
    assert nb.q1.check("c").correct and nb.q5.check(1620).correct and nb.q6.check("bd").correct

    fan = -10j * nb.V0 / (nb.V1 - nb.V0)
    assert nb.q7.check([abs(fan), np.angle(fan, deg=True)]).correct
    assert "depuis la masse" in nb.q7.check([abs(fan), np.angle(fan, deg=True) - 90]).message
    spokes = np.radians(phi1 // 72 * 72 + np.array([0, 72]) - phi1)
    shares = np.linalg.solve([np.cos(spokes), np.sin(spokes)], [m1, 0])
    assert nb.q8.check(shares.tolist()).correct


def test_solutions_show_on_request_only(nb):
    assert len(nb.all_questions) == 9
    for question in nb.all_questions:
        assert "**Réponse" not in question.check(...)._repr_markdown_()
        assert "**Réponse" in question.check("?")._repr_markdown_()


def test_the_holes_balance_the_flywheel_that_the_text_describes(nb):
    def steel(radius, height, x, y, z):
        return np.array([1, x + 1j * y, (x + 1j * y) * z]) * 7.8e-3 * math.pi * radius**2 * height

    part = steel(60, 40, 0, 0, 20) + steel(5, 15, 35, 20, 47.5) - steel(4, 15, -15, 42, 7.5)
    assert nb.piece.mass * 1e3 == pytest.approx(part[0].real)
    drilled = part - sum(
        steel(diameter / 2, 10, 52 * math.cos(hole.angle), 52 * math.sin(hole.angle), z)
        for diameter, hole, z in zip(nb.diametres, nb.trous, (5, 35), strict=True)
    )
    assert (abs(drilled[1:] / part[1:]) < 2e-3).all()
    assert nb.q9.check(["9,83 mm", "12,8 mm"]).correct
    assert nb.qualites[0] > 40 and nb.qualites[1] < 0.4


def test_the_two_experiments_on_the_report(nb):
    with pytest.warns(MecaWarning, match="arrondis du rapport sont trop grossiers"):
        read_solidworks(nb.rapport.replace("X = 0.1160", "X = 0.1")).rotor("z")
    with pytest.raises(MecaError, match="notation positive"):
        read_solidworks(nb.rapport, notation="negative")


def test_the_stored_notebook_holds_no_widget_and_no_repr():
    outputs = [output for cell in cells(NAME) for output in cell.get("outputs", [])]
    assert {output.output_type for output in outputs} == {"display_data", "execute_result"}
    assert all(set(output.data) != {"text/plain"} for output in outputs)
    assert "widget" not in json.dumps(outputs) and "Estimate(" not in json.dumps(outputs)


def test_answers_typed_as_on_paper(nb):
    (Ma, Mb), (E, D), (m1, phi1, m2, phi2) = on_paper(nb, 0)
    assert nb.q2.check([f"{Ma / 1e6:.3e} kg.m", f"{Mb:.0f}"]).correct
    assert nb.q3.check([f"{E / 1e6:.3e} kg.m²", f"{D:.1f}"]).correct
    typed = [f"{m1:.1f} g", f"{math.radians(phi1):.2f} rad", f"{m2:.0f}", f"{phi2:.0f}°"]
    assert nb.q4.check(typed).correct
    assert nb.q5.check("1620 tours").correct and nb.q5.check("20 × 3^4").correct
    assert not nb.q5.check("180 tours").correct


@contextlib.contextmanager
def filled(boxes, **values):
    before = {name: boxes[name].value for name in values}
    try:
        for name, value in values.items():
            boxes[name].value = value
        yield
    finally:
        for name, value in before.items():
            boxes[name].value = value


def give(nb, text):
    with contextlib.suppress(MecaError):  # a page shows it under the button
        nb.depot.value = ({"name": "banc.csv", "content": text.encode()},)
    return nb.apercu.children[0].children


def test_the_form_reads_a_bench_in_volts_and_then_one_in_newtons(nb, monkeypatch):
    run, shown = nb.temoin.spin(SPEED, turns=2, noise=0), []
    monkeypatch.setitem(nb.recevoir.__globals__, "display", lambda *items: shown.extend(items))
    monkeypatch.setitem(nb.recevoir.__globals__, "tracer", lambda *_: None)

    def table(titles, *columns):
        rows = zip(np.degrees(run.angle), np.full(len(run), 480), *columns, strict=True)
        return "\n".join([titles, *(";".join(map(str, row)) for row in rows)])

    def check():
        nb.recevoir()
        for found, exact in zip(shown[-1], nb.temoin.solution(), strict=True):
            assert abs(phasor(found) - phasor(exact)) < 1e-5

    A, B = -run["Palier A"], -run["Palier B"]
    with filled(nb.machine, direction="horizontal", sens=-1):
        angle, _, left, right = give(nb, table("pos;n (rpm);g (V);d (V)", B / 48, A / 50))
        angle.use.value, left.use.value, right.use.value = "angle", "B", "A"
        angle.unit.value, left.gain.value, right.gain.value = "°", "48", "50"
        check()
        give(nb, table("Angle (°);n (rpm);A (N);B (N)", A, B))
        check()


@pytest.mark.parametrize(
    "titles, row, direction, box",
    [
        ("Angle (°);A (N);B (N)", "{k};{a};{a}", "vertical", "Vitesse lue à part"),
        ("t (s);A (N);B (N)", "{k};{a};{a}", "vertical", "Vitesse lue à part"),
        ("Angle (°);A (N);B (N)", "{k};{a};1,250", "vertical", "Signe décimal"),
        ("Angle (°);n (rpm);A (N);B (N)", "{k};600;{a};{a}", "vertical", "Zéro fait roue en"),
        ("Angle (°);n (rpm);A (N);B (N)", "{k};600;90;80", "horizontal", "Zéro fait roue en"),
        ("Angle (rad);n (rpm);A (N);B (N)", "{k};600;90;80", "vertical", "menu « en »"),
    ],
)
def test_the_form_names_its_boxes_and_no_argument(nb, monkeypatch, titles, row, direction, box):
    monkeypatch.setitem(nb.recevoir.__globals__, "display", lambda *_: None)
    monkeypatch.setitem(nb.recevoir.__globals__, "tracer", lambda *_: None)
    rows = (row.format(k=k, a=f"{math.cos(math.radians(k)):.2f}") for k in range(0, 360, 30))
    said = []
    with warnings.catch_warnings(action="always"), filled(nb.machine, direction=direction):
        warnings.showwarning = lambda message, *_: said.append(str(message))
        give(nb, "\n".join([titles, *rows]))
        try:
            nb.dans_les_cases(nb.recevoir, nb.remedes)
        except MecaError as error:
            said.append(str(error))
    assert box in " ".join(said) and "=" not in " ".join(said)


@pytest.mark.parametrize("text", ["", "-400", "a ; b", "1 ; 2 ; 3", "nan ; 1", "1e999 ; 1"])
def test_the_form_names_the_box_that_it_cannot_read(nb, text):
    with filled(nb.machine, paliers=text), pytest.raises(MecaError, match=r"paliers.*deux nombres"):
        nb.recevoir()


@pytest.mark.parametrize("text", ["", "-3", "1,5", "douze", "²", "1" * 5000])
def test_a_wheel_number_is_a_few_digits(nb, text):
    with filled(vars(nb), choix=text), pytest.raises(MecaError, match="chiffres"):
        nb.monter()


def test_a_student_does_the_lab_with_mouse_and_fields_alone(nb, lab, tmp_path):
    shutil.copytree(NOTEBOOKS / "donnees", tmp_path / "donnees")
    shutil.copy(NOTEBOOKS / f"{NAME}.ipynb", tmp_path)
    session = lab(tmp_path, waking=True, viewport=(1366, 768))
    session.open(f"{NAME}.ipynb")
    session.wait_awake()
    page = session.page
    assert not list(tmp_path.glob("*.csv")) and not (tmp_path / "reponses").exists()

    def form(label):
        return page.locator(".widget-vbox", has=page.get_by_role("button", name=label))

    def wait_for_the_wheel():
        page.get_by_text("La roue n° 12 est sur la machine").wait_for()
        session.wait_awake()
        outputs = [output for cell in session.cells() for output in cell.get("outputs", [])]
        assert not [o for o in outputs if o["output_type"] in ("error", "stream")]

    page.get_by_label("Numéro de votre roue").fill("12")
    page.get_by_role("button", name="Monter la roue").click()
    wait_for_the_wheel()
    for rank, values in enumerate(on_paper(nb, 12), 1):
        assert Field(page, rank).answer([f"{value:.1f}" for value in values]) == "correct"

    # A new kernel mounts the same wheel, so a kept answer is still right when checked again.
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    page.locator("[data-meca-state=waking]").wait_for()
    wait_for_the_wheel()
    kept = Field(page, 3)
    kept.boxes.first.press("Enter")
    assert kept.verdict() == "correct"

    workshop, pose = Live(page, 1), on_paper(nb, 12)[2]
    rings = [workshop[".meca-handle"].nth(k) for k in (0, 1)]
    for k in (0, 1):
        workshop.type(f"m_{k + 1}", str(5 * round(pose[2 * k] / 5)))
    boxes = [ring.bounding_box() for ring in rings]
    upper, lower = (complex(b["x"] + b["width"] / 2, b["y"] + b["height"] / 2) for b in boxes)
    radius = abs(upper - lower) / math.sqrt(2)  # they start at 45° and 315°
    centre = upper - cmath.rect(radius, -math.pi / 4)
    for start, angle in ((45, pose[1]), (-45, pose[3])):
        workshop.stroke(centre + radius * np.exp(-1j * np.radians(np.linspace(start, angle, 12))))
    for k in (1, 2):
        reached = figure_of(workshop.field(f"phi_{k}").input_value())
        assert abs((reached - pose[2 * k - 1] + 180) % 360 - 180) < 2

    saving, loading = form("Enregistrer").first, form("Dépouiller")
    saved = tmp_path / "roue_12.csv"
    saving.get_by_role("button").click()
    saving.get_by_text("Mesures enregistrées").wait_for()
    expected = Bench.wheel(12).spin(SPEED, turns=20, noise=2)
    assert read_measurements(saved)["Palier B"] == pytest.approx(expected["Palier B"])
    saved.write_bytes(content := saved.read_bytes() + b"\r\n")
    saving.get_by_role("button").click()
    saving.get_by_text("existe déjà").wait_for()
    assert saved.read_bytes() == content

    def upload(path, answer):
        with page.expect_file_chooser() as chooser:
            loading.get_by_role("button", name="Déposer").click()
        chooser.value.set_files(path)
        loading.get_by_text(answer).first.wait_for()
        return loading.inner_text()

    loading.get_by_role("button", name="Dépouiller").click()
    loading.get_by_text("Les ± sont").first.wait_for()
    shown, sample = loading.inner_text(), tmp_path / "donnees" / "banc_simule.csv"
    with pytest.warns(MecaWarning):
        found = identify(read_measurements(sample), (-0.4, -0.15), "vertical")
    assert "3 lignes ignorées" in shown and str(found.balance((0.08, -0.08), 0.2)[1]) in shown
    assert loading.locator("img").count() == 1
    assert shown.index("le capteur « Palier A », en daN") < shown.index("Les ± sont")
    loading.get_by_label("Fichier", exact=True).select_option("le fichier déposé")
    loading.get_by_role("button", name="Dépouiller").click()
    loading.get_by_text("Aucun fichier").wait_for()

    # This server has the default limit of 10 MiB a message.
    run = Bench.wheel(3).spin(SPEED, turns=3000, direction="vertical")
    assert (large := run.write(tmp_path / "long.csv")).stat().st_size > 10 * 2**20
    assert "Fichier reçu : long.csv" in upload(large, "216\u202f000 mesures")
    with (huge := tmp_path / "énorme.csv").open("wb") as file:
        file.truncate(300 * 10**6)
    upload(huge, "dépasse la limite de 100 Mo")
    loading.get_by_text("Les ± sont").first.wait_for(state="detached")

    short = Bench.wheel(3).spin(SPEED, turns=2, direction="vertical")
    rows = zip(np.degrees(short.angle), short["Palier A"] / 50, short["Palier B"], strict=True)
    lines = ["Angle;A (V);B (N)", *(";".join(map(str, row)) for row in rows)]
    (vague := tmp_path / "vague.csv").write_text("\n".join(lines))
    shown = upload(vague, "Choisissez-la dans le menu")
    assert "vague.csv" in shown and "Traceback" not in shown
    loading.get_by_label("en", exact=True).first.select_option("°")
    loading.get_by_label("N par unité").nth(1).fill("50")
    loading.get_by_label("Vitesse lue à part").fill("480")
    loading.get_by_role("button", name="Dépouiller").click()
    found = identify(short, (-0.4, -0.15), "vertical")
    loading.get_by_text(str(found.balance((0.08, -0.08), 0.2)[0])).wait_for()

    upload(saved, "ne portent pas le poids")
    loading.get_by_label("Capteurs", exact=True).select_option("horizontaux")
    loading.get_by_role("button", name="Dépouiller").click()
    weight = identify(expected, (-0.4, -0.15), "horizontal").balance((0.08, -0.08), 0.2)[0]
    loading.get_by_text(str(weight)).wait_for()

    part = form("Équilibrer")
    part.get_by_role("button").click()
    part.get_by_text(str(nb.trous[0])).wait_for()
    part.get_by_label("Rapport", exact=True).fill(nb.rapport.replace("X = 0.1160", "X = 0.1"))
    part.get_by_role("button").click()
    part.get_by_text("trop grossiers").wait_for()


def test_loaded_answers_bring_their_wheel_with_them(nb, lab, tmp_path):
    shutil.copytree(NOTEBOOKS / "donnees", tmp_path / "donnees")
    shutil.copy(NOTEBOOKS / f"{NAME}.ipynb", tmp_path)
    session = lab(tmp_path, waking=True, viewport=(1366, 768))
    session.open(f"{NAME}.ipynb")
    session.wait_awake()
    page, typed = session.page, [f"{value:.1f}" for value in on_paper(nb, 12)[0]]
    kept = {"numero": Record("Numéro de la roue", ["12"], now()), "q2": Record("2", typed, now())}
    Folder(tmp_path).merge({NAME: kept})
    page.get_by_text("La roue n° 12 est sur la machine").wait_for()
    session.wait_awake()
    field = Field(page, 1)
    field.boxes.first.press("Enter")
    assert field.verdict() == "correct"
    assert Folder(tmp_path).read(NAME)["numero"].entry == ["12"]
