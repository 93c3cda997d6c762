import re

import numpy as np
import pytest

import meca
from meca.balancing import read_solidworks
from meca.errors import MecaError, MecaWarning

pytestmark = pytest.mark.filterwarnings("error::meca.errors.MecaWarning")
RNG = np.random.default_rng(4)
MASSES = RNG.uniform(0.05, 0.3, 9)
POINTS = RNG.uniform(-0.05, 0.09, (9, 3))
CENTRE = MASSES @ POINTS / MASSES.sum()


def printed(points, sign=1):
    """Moments on the diagonal and ∫xy dm off it, summed over the cloud."""
    second = points.T @ (MASSES[:, None] * points)
    return np.where(np.eye(3), np.trace(second) - second, sign * second)


def report(
    sign=1, form="{:.2f}", blocks="PLI", note="", origin=("grams * square millimeters", 1e9)
):
    def matrix(letter, values):
        cells = [
            [f"{letter}{i}{j} = {form.format(v)}" for j, v in zip("xyz", row, strict=True)]
            for i, row in zip("xyz", values, strict=True)
        ]
        return "\n".join("\t" + "\t".join(row) for row in cells)

    moments, axes = np.linalg.eigh(printed(POINTS - CENTRE, -1))
    unit = "( grams *  square millimeters )"
    parts = {
        "P": f"Principal axes of inertia and principal moments of inertia: {unit}\n"
        + "\n".join(
            f"\t I{n} = ({x:.2f}, {y:.2f}, {z:.2f})\tP{n} = {form.format(moment * 1e9)}"
            for n, (x, y, z), moment in zip("xyz", axes.T, moments, strict=True)
        ),
        "L": f"Moments of inertia: {unit}\nTaken at the center of mass. {note}\n"
        + matrix("L", printed(POINTS - CENTRE, sign) * 1e9),
        "I": f"Moments of inertia: ( {origin[0]} )\nTaken at the output coordinate system.\n"
        + matrix("I", printed(POINTS, sign) * origin[1]),
    }
    centre = "\n".join(
        f"\t{n} = {form.format(v * 1e3)}" for n, v in zip("XYZ", CENTRE, strict=True)
    )
    mass = f"Mass = {form.format(MASSES.sum() * 1e3)} grams"
    return "\n\n".join(
        [mass, f"Center of mass: ( millimeters )\n{centre}", *map(parts.get, blocks)]
    )


def assert_cloud(found, rel=1e-3):
    assert (found.mass, *found.centre) == pytest.approx((MASSES.sum(), *CENTRE), rel=rel)
    expected = printed(POINTS - CENTRE, -1)
    assert found.matrix == pytest.approx(expected, abs=rel * expected.max())


TEXT = report()
FRENCH = (
    TEXT.replace("Mass =", "Masse =")
    .replace("grams *  square millimeters", "grammes * millimètres carrés")
    .replace("grams", "grammes")
    .replace("Center of mass: ( millimeters )", "Centre de gravité: ( millimètres )")
)
GERMAN = (
    TEXT.replace("Mass =", "Masse =")
    .replace("grams *  square millimeters", "Gramm * QuadratMillimeter")
    .replace("grams", "Gramm")
    .replace("Center of mass: ( millimeters )", "Massenmittelpunkt: ( Millimeter )")
)


def fusion(blocks=("Center of Mass", "Origin"), equals=" = ", unit=("g", 1e3, "mm", 1e3)):
    mass, per_kg, length, per_m = unit
    lines = [f"Mass\t{MASSES.sum() * per_kg:.4f} {mass}", "World X,Y,Z\t0.00 mm, 0.00 mm, 0.00 mm"]
    lines += ["Center of Mass\t" + ", ".join(f"{x * per_m:.4f} {length}" for x in CENTRE)]
    for place in blocks:
        values = printed(POINTS - CENTRE * (place != "Origin"), -1) * per_kg * per_m**2
        lines += [f"Moment of Inertia at {place}   ({mass} {length}^2)"]
        lines += [f"\tI{'xyz'[i]}{'xyz'[j]}{equals}{v:.4E}" for (i, j), v in np.ndenumerate(values)]
    return "\n".join(lines)


FORMS = {
    "German": GERMAN.replace(".", ",").encode("cp1252"),
    "Spanish": TEXT.replace("Mass =", "Masa =")
    .replace("grams", "gramos")
    .replace("millimeters", "milímetros"),
    "Italian": TEXT.replace("Mass =", "Massa =")
    .replace("grams", "grammi")
    .replace("millimeters", "millimetri"),
    "Fusion": fusion(),
    "Fusion, origin first": fusion(("Origin", "Center of Mass"), equals="\t"),
    "Fusion in pounds": fusion(unit=("lbmass", 1 / 0.45359237, "in", 1 / 0.0254)),
    "Fusion in French": fusion()
    .replace("Center of Mass", "centre de gravité")
    .replace("Mass", "Masse")
    .replace(".", ","),
    "English": TEXT,
    "French": FRENCH,
    "decimal comma": FRENCH.replace(".", ","),
    "thousands by comma": report(form="{:,.2f}"),
    "thousands by space": report(form="{:,.2f}").replace(",", "\u00a0").replace(".", ","),
    "exponents": re.sub(r"e([-+])", r"e\g<1>0", report(form="{:.4e}")),
    "one line": " ".join(TEXT.split()),
    "overridden mass": TEXT.replace("Mass =", "Weld mass = 3 grams\nMass (user-overridden) ="),
    "inches in one block": report(origin=("grams * square inches", 1e3 / 0.0254**2)),
    "pounds": report(origin=("livres * pouces carrés", 1 / 0.45359237 / 0.0254**2)),
    "stated negative": report(-1, note="(Using negative tensor notation.)"),
    "stated in French": report(
        -1, blocks="L", note="(Utilisation de la notation tensorielle négative.)"
    ),
    "no matrix at G": report(blocks="PI"),
    "UTF-16": FRENCH.encode("utf-16"),
    "cp1252": FRENCH.encode("cp1252"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_part(form):
    assert_cloud(read_solidworks(FORMS[form]))


@pytest.mark.parametrize("place", ["Center of Mass", "Origin"])
def test_a_lone_matrix_is_taken_where_its_heading_says(place):
    with pytest.warns(MecaWarning, match="réglage par défaut de Fusion"):
        assert_cloud(read_solidworks(fusion([place])))


def test_a_text_area():
    import ipywidgets

    assert_cloud(read_solidworks(ipywidgets.Textarea(TEXT)))


@pytest.mark.parametrize("axis, order", [("x", [1, 2, 0]), ("y", [2, 0, 1]), ("z", [0, 1, 2])])
def test_a_rotor_about_each_axis(axis, order):
    rotor = read_solidworks(report(form="{:.6f}")).rotor(axis)
    x, y, z = POINTS[:, order].T
    assert (*rotor.centre, rotor.D, rotor.E, rotor.C) == pytest.approx(
        (*CENTRE[order], MASSES @ (y * z), MASSES @ (x * z), MASSES @ (x**2 + y**2))
    )


def test_the_inertia_has_the_french_signs():
    frame = meca.Frame("1")
    inertia = read_solidworks(report(form="{:.6f}")).inertia(frame)
    matrix = np.array(inertia.matrix(frame.origin, frame), dtype=float)
    assert matrix == pytest.approx(printed(POINTS, -1))
    assert float(read_solidworks(TEXT).inertia().mass) == pytest.approx(MASSES.sum(), rel=1e-4)


@pytest.mark.parametrize("blocks, proof", [("LI", "Huygens"), ("PL", "axes principaux")])
def test_each_redundancy_reveals_the_sign(blocks, proof):
    assert proof in read_solidworks(report(blocks=blocks))._repr_html_()
    with pytest.warns(MecaWarning, match=f"{proof}.*notation négative"):
        assert_cloud(read_solidworks(report(-1, blocks=blocks)))
    with pytest.raises(MecaError, match=f'{proof}.*notation="positive"'):
        read_solidworks(report(blocks=blocks), notation="negative")
    with pytest.raises(MecaError, match=f'{proof}.*notation="negative"'):
        read_solidworks(report(-1, blocks=blocks, note="(Using positive tensor notation.)"))


def test_a_sign_that_nothing_confirms_is_announced():
    with pytest.warns(MecaWarning, match="réglage par défaut"):
        assert_cloud(read_solidworks(report(blocks="L")))
    assert_cloud(read_solidworks(report(-1, blocks="L"), notation="negative"))


@pytest.mark.parametrize("form", ["{:.0f}", "{:.1e}", "{:.2e}", "{:.3g}"])
def test_rounding_alone_is_never_taken_for_an_error(form):
    assert_cloud(read_solidworks(report(form=form)), rel=0.1)


def test_rounding_that_hides_the_unbalance():
    text = """Masse = 836 grammes
    Centre de masse: ( mètres ) X = 0.00 Y = 0.00 Z = 0.03
    Moments d'inertie: ( grammes * millimètres carrés )
    Lxx = 2.18e+005 Lxy = 0 Lxz = 12 Lyx = 0 Lyy = 2.18e+005 Lyz = 0 Lzx = 12 Lzy = 0 Lzz = 3e+005
    """
    with pytest.warns(MecaWarning, match="trop grossiers.*autour de z.*5915 g·mm"):
        read_solidworks(text, notation="positive").rotor("z")


@pytest.mark.parametrize("name", ["volant_solidworks_fr.txt", "volant_solidworks_en.txt"])
def test_the_sample_reports_describe_the_documented_flywheel(samples, name):
    frame = meca.Frame("0")

    def steel(radius, height, x, y, z):
        centre = frame.point("C", (x * frame.x + y * frame.y + z * frame.z) / 1000)
        return meca.cylinder(radius / 1000, height / 1000, centre, frame.z, density=7800)

    part = steel(60, 40, 0, 0, 20) + steel(5, 15, 35, 20, 47.5) - steel(4, 15, -15, 42, 7.5)
    found = read_solidworks(samples / name)
    assert "simul" in (samples / name).read_text("utf-8")
    assert found.mass == pytest.approx(float(part.mass), rel=1e-5)
    assert found.matrix == pytest.approx(np.array(part.matrix(part.centre, frame), float), rel=1e-4)
    assert len(found.checks) >= 1
    assert (
        pytest.approx(-float(part.matrix(frame.origin, frame)[0, 2]), rel=1e-3) == found.rotor().E
    )


def changed(label, value, text=TEXT):
    return re.sub(rf"\b({label}) = \S+", rf"\1 = {value}", text)


@pytest.mark.parametrize(
    "text, message",
    [
        (changed("Px", "1.00"), "ne sont pas ceux de sa matrice"),
        (changed("Lzz", "99000000.00", report(blocks="L")), "Aucun solide"),
    ],
    ids=range(2),
)
def test_doubtful_reports(text, message):
    with pytest.warns(MecaWarning, match=message):
        read_solidworks(text, notation="positive")


BAD = {
    "pas de ligne « Masse": "",
    "unité de la masse": TEXT.replace(" grams\n", " stones\n"),
    "unité du bloc de X": TEXT.replace("( millimeters )", ""),
    "unité du bloc de Ixx": report(origin=("", 1e9)),
    "Il manque la matrice": report(blocks="P"),
    "Il manque le centre": re.sub(r"\t[XYZ] = .*", "", TEXT),
    "n’y lit pas Izz": TEXT[: TEXT.index("Izz")],
    "plusieurs fois": TEXT + "\n" + changed("Mass", 5),
    "Lxy et Lyx diffèrent": changed("Lxy", "1.00"),
    "Huygens dans aucune convention": report(origin=("grams * square inches", 1e9)),
    "nuls ou négatifs": changed("Mass", "0.00"),
    "Ramenés en G": changed("X", "900.00", report(blocks="I")),
    "illisible": changed("Mass", "1.2.3"),
    "Seuls les rapports de SolidWorks et de Fusion": "MASS = 1.5 KILOGRAM\nIxx Ixy Ixz 900 -4 -6",
    "limite": "=" * 300_000,
}


@pytest.mark.parametrize("message", BAD)
def test_bad_reports(message):
    with pytest.raises(MecaError, match=message):
        read_solidworks(BAD[message], notation="positive")


def test_bad_arguments():
    with pytest.raises(MecaError, match="à la fois"):
        read_solidworks(report(note="positive tensor notation, negative tensor notation"))
    with pytest.raises(MecaError, match='"x", "y" ou "z"'):
        read_solidworks(TEXT).rotor("w")
    with pytest.raises(MecaError, match="repère du rapport"):
        read_solidworks(TEXT).inertia("0")
