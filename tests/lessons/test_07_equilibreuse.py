import cmath
import contextlib
import io
import json
import math
import shutil

import nbformat
import numpy as np
import pytest
import sympy as sp
from lessons import NOTEBOOKS, cells, lesson

from meca import MecaError, MecaWarning
from meca.balancing import Bench, identify, read_measurements, read_solidworks
from meca.display.marks import each_mark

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
    assert "échangés" in nb.q3.check([D, E]).message
    assert "côtés lourds" in nb.q4.check([m1, phi1 + 180, m2, phi2 + 180]).message
    assert "plans sont échangés" in nb.q4.check([m2, phi2, m1, phi1]).message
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


WORK = {
    "q2": """omega, zA, zB = 480 * np.pi / 30, -0.4, -0.15
FA, FB = alpha_A - 1j * beta_A, alpha_B - 1j * beta_B
U, M, xG, g = -(FA + FB) / omega**2, 18, 0, 9.81
q2.check([1e6 * U.real, 1e6 * U.imag])""",
    "q3": """Q = -(zA * FA + zB * FB) / omega**2
E, D = Q.real, Q.imag
q3.check([1e6 * E, 1e6 * D])""",
    "q4": """z1, z2, r = 0.08, -0.08, 0.2
u1, u2 = (U * z2 - Q) / (z1 - z2), (Q - U * z1) / (z1 - z2)
m1, phi1 = 1e3 * abs(u1) / r, np.angle(u1, deg=True) % 360
q4.check([m1, phi1, 1e3 * abs(u2) / r, np.angle(u2, deg=True)])""",
    "q7": "mu = -10j * V0 / (V1 - V0)\nq7.check([abs(mu), np.angle(mu, deg=True)])",
    "q8": """theta = np.radians([72 - phi1 % 72, phi1 % 72])
q8.check(list(m1 * np.sin(theta) / np.sin(np.radians(72))))""",
}


def test_a_student_answers_saves_and_uploads_in_a_real_browser(lab, tmp_path):
    shutil.copytree(NOTEBOOKS / "donnees", tmp_path / "donnees")
    notebook = nbformat.read(NOTEBOOKS / f"{NAME}.ipynb", as_version=4)
    for cell in notebook.cells:
        cell.source = cell.source.replace("numero = 0", "numero = 12")
        if cell.source.endswith(".check(...)"):  # worked out under the notebook's own names
            cell.source = WORK.get(cell.source[:2], cell.source)
    nbformat.write(notebook, tmp_path / "tp.ipynb")

    def files():
        return {p for p in tmp_path.rglob("*") if ".ipynb_checkpoints" not in p.parts}

    before, session = files(), lab(tmp_path)
    session.open("tp.ipynb")
    session.run_all()
    page, outputs = session.page, [o for c in session.cells() for o in c.get("outputs", [])]
    assert not [o for o in outputs if o["output_type"] in ("error", "stream")]
    assert files() == before
    assert "5 réponses justes" in json.dumps(outputs, ensure_ascii=False).replace("\u00a0", " ")

    def form(label):
        return page.locator(".widget-vbox", has=page.get_by_role("button", name=label))

    saving, loading, saved = form("Enregistrer"), form("Relire"), tmp_path / "roue_12.csv"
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

    loading.get_by_role("button", name="Relire").click()
    loading.get_by_text("Aucun fichier").wait_for()
    sample = tmp_path / "donnees" / "banc_simule.csv"
    shown = upload(sample, "Les ± sont")
    with pytest.warns(MecaWarning):
        found = identify(read_measurements(sample), (-0.4, -0.15), "vertical")
    assert "3 lignes ignorées" in shown and str(found.balance((0.08, -0.08), 0.2)[1]) in shown
    assert loading.locator("img").count() == 1
    assert shown.index("le capteur « Palier A », en daN") < shown.index("Les ± sont")

    # This server has the default limit of 10 MiB a message.
    run = Bench.wheel(3).spin(SPEED, turns=3000, direction="vertical")
    assert (large := run.write(tmp_path / "long.csv")).stat().st_size > 10 * 2**20
    assert "Fichier reçu : long.csv" in upload(large, "216\u202f000 mesures")
    with (huge := tmp_path / "énorme.csv").open("wb") as file:
        file.truncate(300 * 10**6)
    upload(huge, "dépasse la limite de 100 Mo")
    loading.get_by_text("Les ± sont").first.wait_for(state="detached")

    (vague := tmp_path / "vague.csv").write_text("Angle;A (N);B (N)\n0;1;2\n1;2;3\n2;3;4\n")
    shown = upload(vague, "degrés ou radians")
    assert "dans la fonction depouiller" in shown
    assert "vague.csv" in shown and "Ajouter" not in shown and "Traceback" not in shown

    upload(saved, "ne portent pas le poids")
    page.evaluate(
        """async () => {
            const book = jupyterapp.shell.currentWidget.content;
            const texts = book.widgets.map(cell => cell.model.sharedModel);
            const rank = texts.findIndex(text => text.source.startsWith("def depouiller"));
            texts[rank].source = texts[rank].source.replace('"vertical"', '"horizontal"');
            book.activeCellIndex = rank;
            await jupyterapp.commands.execute("notebook:run-cell");
        }"""
    )
    loading.get_by_role("button", name="Relire").click()
    weight = identify(expected, (-0.4, -0.15), "horizontal").balance((0.08, -0.08), 0.2)[0]
    loading.get_by_text(str(weight)).wait_for()
