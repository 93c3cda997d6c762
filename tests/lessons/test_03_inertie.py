"""Chapter 3, against quadrature, clouds of point masses and closed forms."""

import re

import numpy as np
import pytest
import sympy as sp
from lessons import cells, lesson

import meca
from meca import t

NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2


@pytest.fixture(scope="module")
def nb():
    return lesson("03_inertie")


def revolved(outer, height, inner=0):
    """Points and masses that integrate a solid of unit mass whose radius is outer(z / height)."""
    s, u, turn = np.meshgrid(NODES, NODES, np.arange(8) * np.pi / 4, indexing="ij")
    radius = inner + (outer(s) - inner) * u
    masses = (radius * (outer(s) - inner) * np.outer(WEIGHTS, WEIGHTS)[..., None]).ravel()
    points = np.stack([radius * np.cos(turn), radius * np.sin(turn), height * s], -1).reshape(-1, 3)
    masses /= masses.sum()
    return points - masses @ points, masses


def matrix_of(points, masses):
    second = points.T * masses @ points
    return np.trace(second) * np.eye(3) - second


def value(expression, values):
    return np.array(sp.sympify(expression).subs(values), dtype=float)


def shown(figure, **values):
    """The figure's read-outs for these settings."""
    figure.update(**values)
    strokes = figure._picture.strokes
    figure._act([{"reset": True}])
    return " | ".join(f"{s.label} {s.texts[0]}" for s in strokes if s.texts)


def test_the_cone(nb):
    points, masses = revolved(lambda s: 1 - s, 3)
    assert nb.masse_cone == sp.pi * nb.rho * nb.R**2 * nb.h / 3
    assert value(nb.cote_cone, {nb.h: 3}) == pytest.approx(3 * NODES[0] - points[0, 2])


def test_the_integrand_is_the_matrix_of_one_point(nb):
    derived = value(nb.noyau, {nb.x: 2, nb.y: 3, nb.z: 5})
    assert derived == pytest.approx(np.array([[34, -6, -10], [-6, 29, -15], [-10, -15, 13]]))


def test_the_integrated_solids(nb):
    sizes = {nb.m: 12, nb.a: 1, nb.b: 2, nb.c: 3, nb.R: 2, nb.h: 3}
    assert value(nb.I_pave, sizes) == pytest.approx(np.diag([13, 10, 5]))
    across, _, along = 12 * matrix_of(*revolved(lambda s: 2 + 0 * s, 3)).diagonal()
    assert value(nb.A_cylindre.doit(), sizes) == pytest.approx(across)
    assert value(nb.C_cylindre.doit(), sizes) == pytest.approx(along)
    assert nb.A_boule.doit() == 2 * nb.m * nb.R**2 / 5


@pytest.mark.parametrize(
    ("row", "cloud"),
    [
        ("tige", revolved(lambda s: 1e-6 + 0 * s, 5)),
        ("disque mince", revolved(lambda s: 2 + 0 * s, 0)),
        ("cylindre plein", revolved(lambda s: 2 + 0 * s, 3)),
        ("tube de", revolved(lambda s: 2 + 0 * s, 3, inner=1.5)),
        ("cerceau", revolved(lambda s: 2 + 0 * s, 0, inner=2 - 1e-8)),
        ("cône plein", revolved(lambda s: 2 * (1 - s), 3)),
        ("boule", revolved(lambda s: 4 * np.sqrt(s * (1 - s)), 4)),
    ],
)
def test_the_table_of_usual_solids(row, cloud):
    text = "\n".join(cell.source for cell in cells("03_inertie"))
    line = re.search(rf"^\| {row}[^|]*\| \$([^$]*)\$ \| \$([^$]*)\$", text, re.M)
    sizes = {"m": 1, "R": 2, "r": 1.5, "h": 3, "L": 5}
    written = [re.sub(r"(\d)(?=[mRr])", r"\1*", f).replace(r"\,", "*") for f in line.groups()]
    moments = [float(sp.sympify(formula, sizes)) for formula in written]
    assert moments == pytest.approx(matrix_of(*cloud).diagonal()[1:], abs=1e-6)


def test_the_drilled_disc(nb):
    disc, masses = revolved(lambda s: 1 + 0 * s, 0)
    points = np.vstack([2 * disc, 0.5 * disc + (1.2, 0, 0)])
    masses = np.concatenate([16 * masses, -masses])
    sizes = {nb.M: 16, nb.m: 1, nb.R: 2, nb.r: 0.5, nb.d: 1.2}
    assert value(nb.perce.matrix(nb.O, nb.R1), sizes) == pytest.approx(matrix_of(points, masses))
    offset = meca.position(nb.O, nb.perce.centre).dot(nb.R1.x)
    assert value(offset, sizes) == pytest.approx(masses @ points[:, 0] / 15)


def test_the_principal_axes_of_the_plate(nb):
    quoted = nb.F * sp.cos(2 * nb.phi) - (nb.B - nb.A) * sp.sin(2 * nb.phi) / 2
    assert sp.simplify(nb.produit_tourne - quoted) == 0
    smallest = np.linalg.eigh([[1 / 3, -1 / 2], [-1 / 2, 4 / 3]])[1][:, 0]
    angle = np.degrees(np.arctan(smallest[1] / smallest[0]))
    assert float(nb.angle_principal) == pytest.approx(angle)
    figure = nb.all_figures[1]
    assert "oui" in shown(figure, angle=22.5)
    assert "non" in shown(figure, angle=26.565, where="centre G")
    assert "oui" in shown(figure, angle=37, width=30, where="centre G")


@pytest.mark.parametrize("height", [0.02, 0.1 * 3**0.5, 0.28])
def test_the_tilted_cylinder_against_a_cloud(nb, height):
    from scipy.spatial.transform import Rotation

    cloud, masses = revolved(lambda s: 0.1 + 0 * s, height)
    points = Rotation.from_euler("y", 0.5).apply(cloud)
    speeds = np.cross([0, 0, 7], points)
    sizes = {nb.m: 1, nb.R: 0.1, nb.h: height, nb.alpha: 0.5, nb.theta.diff(t): 7}
    sigma = masses @ np.cross(points, speeds)
    assert value(nb.sigma_volant.to_matrix(nb.R1), sizes).ravel() == pytest.approx(sigma)
    assert value(nb.E_volant, sizes) == pytest.approx(masses @ (points[:, 0] * points[:, 2]))
    assert value(nb.energie_volant, sizes) == pytest.approx(masses @ (speeds**2).sum(1) / 2)
    assert np.sign(round(sigma[0], 9)) == np.sign(round(0.03 - height**2, 9))
    turned = Rotation.from_euler("z", 2).apply(points)
    assert nb.colonne(0.5, 2, height) == pytest.approx(matrix_of(turned, 10 * masses)[2])


def test_the_flywheel(nb):
    assert nb.freinage == pytest.approx(2.006e6, rel=1e-3)
    assert nb.rayon_volant == pytest.approx(0.0958, rel=1e-3)
    assert nb.masse_volant == pytest.approx(22.1, rel=2e-3)
    assert nb.rayon_volant * 2000 * np.pi == pytest.approx(600, rel=5e-3)


def test_the_questions(nb):
    m, M, L, R = nb.m, nb.M, nb.L, nb.R
    sigma = -m * L**2 / 3 * nb.theta.diff(t) * sp.sin(nb.alpha) * nb.R2.x
    assert nb.q1.check("ad").correct
    assert nb.q2.check(m * L**2 / 3 + M * (L**2 + R**2 / 2)).correct
    assert nb.q3.check(sigma).correct
    assert nb.q4.check("101 J").correct
    assert nb.q1.check("abd").kind == "choice"
    assert nb.q2.check(m * L**2 / 3 + M * L**2).kind == "known"
    assert nb.q3.check(-sigma).kind == "sign"
    assert nb.q4.check("67,5 J").faults == ("no_rotation",)


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("q2", "J = mL²/12 + m(L/2)² + 1/2 M R² + ML²", "correct"),
        ("q2", "mL²/12 + ML² + MR²/2", "huygens"),
        ("q3", "mL²θ'/6 (2 sin²α z0 - sin 2α x1)", "correct"),
        ("q3", "-mL²/12 θ' sin α x2", "point"),
        ("q4", "0,10 kJ", "correct"),
    ],
)
def test_answers_typed_as_on_paper(nb, name, text, kind):
    assert getattr(nb, name).check(text).kind == kind
