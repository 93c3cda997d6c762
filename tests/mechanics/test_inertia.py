import warnings

import numpy as np
import pytest
import sympy as sp
from clouds import vector
from scipy.spatial.transform import Rotation
from scipy.stats import qmc

import meca

R0 = meca.Frame("0")
O = R0.origin


def cloud_matrix(masses, places):
    second = (masses * places.T) @ places
    return np.trace(second) * np.eye(3) - second


@pytest.mark.parametrize(
    ("shape", "inside"),
    [
        (
            meca.cylinder(0.8, 1.4, O, R0.z, density=3),
            lambda r, x, y, z: (r < 0.8) & (abs(z) < 0.7),
        ),
        (
            meca.tube(0.9, 0.5, 1, O, R0.z, density=3),
            lambda r, x, y, z: (r > 0.5) & (r < 0.9) & (abs(z) < 0.5),
        ),
        (
            meca.box(0.6, 1.2, 1.8, O, R0, density=3),
            lambda r, x, y, z: (abs(x) < 0.3) & (abs(y) < 0.6) & (abs(z) < 0.9),
        ),
        (meca.sphere(0.9, O, R0, density=3), lambda r, x, y, z: np.hypot(r, z) < 0.9),
        (
            meca.cone(0.9, 1.2, O, R0.z, density=3),
            lambda r, x, y, z: (z > -0.3) & (r < 0.75 * (0.9 - z)),
        ),
        (
            meca.sphere(1, O, R0, density=3)
            - meca.sphere(0.4, R0.point("H", (R0.x + R0.y) * 0.35), R0, density=3),
            lambda r, x, y, z: (
                (np.hypot(r, z) < 1) & (np.hypot(np.hypot(x - 0.35, y - 0.35), z) > 0.4)
            ),
        ),
    ],
    ids=["cylinder", "tube", "box", "sphere", "cone", "hole"],
)
def test_shapes_match_their_integrals(shape, inside):
    points = 2 * qmc.Sobol(3, seed=0).random_base2(19) - 1
    kept = points[inside(np.hypot(*points.T[:2]), *points.T)]
    masses = np.full(len(kept), 3 * 8 / len(points))
    assert float(shape.mass) == pytest.approx(masses.sum(), rel=3e-3)
    centre = np.array(meca.position(O, shape.centre).to_matrix(R0), float).ravel()
    assert centre == pytest.approx(kept.mean(0), abs=1e-3)
    expected = cloud_matrix(masses, kept)
    assert np.array(shape.matrix(O, R0), float) == pytest.approx(
        expected, abs=4e-3 * expected.max()
    )


def test_a_slanted_rod_about_its_end():
    m, L, alpha = meca.parameters("m L alpha")
    R1 = R0.rotated("1", alpha, R0.z)
    bar = meca.rod(L, R1.point("G", L / 2 * R1.x), R1.x, mass=m)
    assert bar.moment_about(O, 5 * R0.x) == m * L**2 * sp.sin(alpha) ** 2 / 3
    assert bar.matrix(O, R0)[0, 1] == -m * L**2 * sp.sin(alpha) * sp.cos(alpha) / 3


@pytest.mark.parametrize("seed", range(4))
def test_huygens_change_of_basis_and_principal_axes_match_numpy(seed):
    draw = np.random.default_rng(seed)
    masses, places, shift = draw.uniform(1, 2, 4), draw.normal(size=(4, 3)), draw.normal(size=3)
    parts = zip(masses, places, strict=True)
    body = sum(meca.point_mass(mass, R0.point("P", vector(R0, place))) for mass, place in parts)
    point, tilted = R0.point("Q", vector(R0, shift)), R0.rotated("1", 0.6, R0.y)
    expected = cloud_matrix(masses, places - shift)
    turn = Rotation.from_rotvec([0, 0.6, 0]).as_matrix()
    assert np.array(body.matrix(point, tilted), float) == pytest.approx(turn.T @ expected @ turn)
    axes = body.principal_axes(point)
    columns = np.hstack([np.array(axis.direction.to_matrix(R0), float) for axis in axes])
    assert expected @ columns == pytest.approx(columns * [float(axis.moment) for axis in axes])
    assert np.linalg.det(columns) == pytest.approx(1)


@pytest.mark.parametrize("product", "DEF")
@pytest.mark.parametrize("moments", [(3, 4, 5), (4, 4, 4)])
def test_literal_principal_axes_with_one_product(product, moments):
    P = meca.parameters("P")
    body = meca.Inertia(1, O, R0, **dict(zip("ABC", moments, strict=True)), **{product: P})
    for moment, direction in body.principal_axes():
        column = direction.to_matrix(R0)
        assert float(((body.matrix(O, R0) * column - moment * column).subs(P, 0.7)).norm()) < 1e-12


def test_values_reach_the_huygens_term():
    m, d = meca.parameters("m d")
    bob = meca.point_mass(m, R0.point("P", d * R0.x)).subs({m: 2, d: 3})
    assert bob.moment_about(O, R0.z) == 18


def test_the_matrix_shows_its_point_and_basis():
    A, B, C, D, E, F = terms = meca.parameters("A B C D E F")
    text = meca.latex(meca.Inertia(1, O, R0, **{term.name: term for term in terms}))
    assert r"A & - F & - E \\[2pt] - F & B & - D \\[2pt] - E & - D & C" in text
    assert text.endswith(r"_{O,\,(\vec{x}_{0}, \vec{y}_{0}, \vec{z}_{0})}")


def test_impossible_matrices_warn_with_the_reason():
    G = R0.point("G", 0.2 * R0.y)
    with pytest.warns(meca.MecaWarning, match="triangulaire"):
        meca.Inertia(1, O, R0, A=1, B=1, C=3)
    with pytest.warns(meca.MecaWarning, match="Huygens.*négatif"):
        meca.Inertia(22, G, R0, A=0.35, B=0.28, C=0.57, at=O)
    J = meca.parameters("J")
    with pytest.warns(meca.MecaWarning, match="négatif"):
        meca.Inertia(1, O, R0, A=J, B=1, C=1).subs({J: -1})
    with pytest.warns(meca.MecaWarning, match="trous"):
        meca.sphere(0.1, O, R0, mass=2) - meca.point_mass(1, G)
    with warnings.catch_warnings(action="error"):
        meca.Inertia(1, O, R0, A=0.3333, B=0.3333, C=0.6667)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: meca.point_mass(-1, O), "La masse vaut -1"),
        (lambda: meca.point_mass(float("nan"), O), "réel et fini"),
        (lambda: meca.cylinder(-1, 1, O, R0.z, mass=1), "rayon du cylindre"),
        (lambda: meca.cylinder(1, 1, O, R0.z), "soit la masse"),
        (lambda: meca.cylinder(1, 0, O, R0.z, density=1), "la masse est nulle"),
        (lambda: meca.cylinder(1, 1, O, 1, mass=1), "vecteur, pas un scalaire"),
        (lambda: meca.tube(1, 2, 1, O, R0.z, mass=1), "rayon intérieur dépasse"),
        (lambda: meca.point_mass(1, O) - meca.point_mass(2, O), "plein - trou"),
        (lambda: meca.point_mass(1, O).principal_axes(), "masse ponctuelle"),
        (lambda: meca.Inertia(1, O, R0, at=meca.Frame("9").origin), "Aucun vecteur ne relie"),
        (lambda: meca.Inertia(1, O, R0, D=meca.parameters("D"), E=1).principal_axes(), "valeurs"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()


def test_the_values_of_one_part_leave_the_other_alone():
    m, d = meca.parameters("m d")
    bob = meca.point_mass(m, R0.point("P", d * R0.x))
    assert (bob.subs({m: 2}) + bob).mass == m + 2
    assert (bob.subs({m: 2}) + bob.subs({m: 3})).moment_about(O, R0.z) == 5 * d**2
    assert (bob.subs({d: 1}) + bob.subs({d: 2})).moment_about(O, R0.z) == 5 * m
    assert sp.expand((bob.subs({d: 2}) + bob).moment_about(O, R0.z)) == 4 * m + m * d**2
