import numpy as np
import pytest
import sympy as sp
from numpy import cos, pi, sin

import meca
from meca import MecaError, Torsor, steps
from meca.mechanics.distributed import distributed_action

p, f, R, L, a, r, u, v, w = meca.parameters("p f R L a r u v w")
VALUES = {p: 3.0, f: 0.4, R: 2.0, L: 1.5, a: 0.6}
R0 = meca.Frame("0")
R1 = R0.rotated("1", u, R0.z)
R2 = R1.rotated("2", v, R1.y)
O, (x, y, z) = R0.origin, R0


def at(offset):
    return R0.point("P", offset)


def facets(place, density, count):
    """The torsor at O of a domain cut into small cells; `place` maps the unit cube onto it."""
    n = (20_000, 500, 70)[count - 1]
    cells = np.array(np.meshgrid(*[(np.arange(n) + 0.5) / n] * count)).reshape(count, -1)

    def where(shift):
        return np.array(np.broadcast_arrays(*place(*(cells + shift[:, None] / n)))).T

    edges = [where(step / 2) - where(-step / 2) for step in np.eye(count)]
    spanned = edges[0] if count == 1 else np.cross(*edges[:2])
    size = np.linalg.norm(spanned, axis=1) if count < 3 else abs((spanned * edges[2]).sum(1))
    P = where(np.zeros(count))
    forces = np.array(np.broadcast_arrays(*density(*P.T), size)[:3]).T * size[:, None]
    return np.array([forces.sum(0), np.cross(P, forces).sum(0)]).T


CASES = {
    "half bush": (
        (p * R1.x, at(R * R1.x + w * z), (u, 0, sp.pi), (w, 0, L)),
        lambda s, t: (2 * cos(pi * s), 2 * sin(pi * s), 1.5 * t),
        lambda x, y, z: (1.5 * x, 1.5 * y, 0),
    ),
    "friction ring": (
        (p * (z - f * R1.y), at(r * R1.x), (r, a, R), (u, 0, 2 * sp.pi)),
        lambda s, t: ((0.6 + 1.4 * s) * cos(2 * pi * t), (0.6 + 1.4 * s) * sin(2 * pi * t), 0),
        lambda x, y, z: (1.2 * y / np.hypot(x, y), -1.2 * x / np.hypot(x, y), 3),
    ),
    "triangular wall, bounds in any order": (
        (p * (L - w) * x, at(v * y + w * z), (w, 0, L), (v, 0, a * w)),
        lambda s, t: (0, 0.6 * 1.5 * s * t, 1.5 * s),
        lambda x, y, z: (3 * (1.5 - z), 0, 0),
    ),
    "immersed ball": (
        (-p * (L - R * sp.cos(v)) * R2.z, at(R * R2.z + a * x), (v, 0, sp.pi), (u, 0, 2 * sp.pi)),
        lambda s, t: (
            0.6 + 2 * sin(pi * s) * cos(2 * pi * t),
            2 * sin(pi * s) * sin(2 * pi * t),
            2 * cos(pi * s),
        ),
        lambda x, y, z: -1.5 * (1.5 - z) * np.array([x - 0.6, y, z]),
    ),
    "half torus": (
        (-p * z, at(R * R1.x + a * R2.x), (u, 0, sp.pi), (v, 0, 2 * sp.pi)),
        lambda s, t: (
            (2 + 0.6 * cos(2 * pi * t)) * cos(pi * s),
            (2 + 0.6 * cos(2 * pi * t)) * sin(pi * s),
            0.6 * sin(2 * pi * t),
        ),
        lambda x, y, z: (0, 0, -3),
    ),
    "cone": (
        (p * R1.y, at(r * R1.x + r * z / sp.tan(a)), (r, L, R), (u, 0, sp.pi)),
        lambda s, t: (1.5 + s / 2) * np.array([cos(pi * t), sin(pi * t), 0 * t + 1 / np.tan(0.6)]),
        lambda x, y, z: (-3 * y / np.hypot(x, y), 3 * x / np.hypot(x, y), 0),
    ),
    "half ball": (
        (-p * x, at(r * R2.z), (r, 0, R), (v, 0, sp.pi / 2), (u, 0, 2 * sp.pi)),
        lambda k, s, t: (
            2 * k * sin(pi * s / 2) * cos(2 * pi * t),
            2 * k * sin(pi * s / 2) * sin(2 * pi * t),
            2 * k * cos(pi * s / 2),
        ),
        lambda x, y, z: (-3, 0, 0),
    ),
    "Hertz": (
        (p * sp.sqrt(1 - w**2 / a**2) * y, at((w + L) * x), (w, -a, a)),
        lambda s: (0.9 + 1.2 * s, 0, 0),
        lambda x, y, z: (0, 3 * np.sqrt(1 - (x - 1.5) ** 2 / 0.36), 0),
    ),
    "helix": (
        (p * R1.y, at(R * R1.x + a * u * z), (u, 0, sp.pi)),
        lambda s: (2 * cos(pi * s), 2 * sin(pi * s), 0.6 * pi * s),
        lambda x, y, z: (-1.5 * y, 1.5 * x, 0),
    ),
    "belt": (
        (p * sp.exp(f * u) * R1.x, at(R * R1.x), (u, 0, a)),
        lambda s: (2 * cos(0.6 * s), 2 * sin(0.6 * s), 0),
        lambda x, y, z: 1.5 * np.exp(0.4 * np.arctan2(y, x)) * np.array([x, y, z]),
    ),
    "a diameter turned half a turn": (
        (p * z, at(r * R1.x + a * x), (r, -R, R), (u, 0, sp.pi)),
        lambda s, t: (0.6 + 2 * s * cos(2 * pi * t), 2 * s * sin(2 * pi * t), 0),
        lambda x, y, z: (0, 0, 3),
    ),
    "ellipse, in decimals": (
        (p * z, at(2 * sp.cos(u) * x + sp.sin(u) * y), (u, 0, 1)),
        lambda s: (2 * cos(s), sin(s), 0),
        lambda x, y, z: (0, 0, 3),
    ),
}


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (k > 2)) for k, n in enumerate(CASES)]
)
def test_the_torsor_is_the_sum_over_small_facets(name):
    arguments, place, density = CASES[name]
    torsor = distributed_action(*arguments)
    found = np.array(torsor.components(R0, O).subs(VALUES), float)
    expected = facets(place, density, len(arguments) - 2)
    assert found == pytest.approx(expected, abs=5e-4 * abs(expected).max())
    assert steps.distributed_action(*arguments, at=O).result == torsor


def test_the_results_of_the_course_are_written_as_in_the_course():
    bush, ring = (distributed_action(*CASES[name][0]) for name in ("half bush", "friction ring"))
    assert bush.resultant == 2 * p * R * L * y
    assert sp.expand(ring.moment.dot(z) + 2 * sp.pi * f * p * (R**3 - a**3) / 3) == 0
    wall = distributed_action(p * (L - w) * x, at(v * y + w * z), (v, -a / 2, a / 2), (w, 0, L))
    assert wall == Torsor.force(p * a * L**2 / 2 * x, at(L / 3 * z))


def test_a_load_on_a_moving_solid_stays_in_its_basis_and_at_its_point():
    arm = R0.rotated("3", meca.variables("alpha"), z, at=R0.point("A", L * x))
    torsor = distributed_action(p * arm.y - f * y, arm.point("P", w * arm.x), (w, 0, a))
    assert torsor.point is arm.origin
    assert torsor == Torsor.force(a * (p * arm.y - f * y), arm.point("M", a / 2 * arm.x))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((p, at(w * x), (w, 0, L)), "doit être un vecteur"),
        ((p * y, w * x, (w, 0, L)), "doit être un point"),
        ((p * y, at(w * x)), "un intervalle"),
        ((p * y, at(w * x), w, 0, L), "un intervalle"),
        ((p * y, at(w * x), (0, L, w)), "ne peut pas servir"),
        ((p * y, at(w * x), (w, 0, L), (w, 0, L)), "ne peut pas servir"),
        ((p * y, at(w * x), (w, 0, sp.oo)), "fini"),
        ((p * y, at(w * x), (w, 0, -L)), "à l'envers"),
        ((p * y, at(w * x + v * z), (w, 0, v), (v, 0, w)), "en cercle"),
        ((p * y, at(w * x), (w, 0, L), (v, 0, a)), "ne décrit pas une surface"),
        ((p * y, O, (w, 0, L)), "ne décrit pas une ligne"),
        ((p / w * y, at(w * x), (w, 0, L)), "pas de valeur finie"),
        ((p / w**2 * y, at(w * x), (w, -1, 1)), "pas de valeur finie"),
        ((sp.sqrt(1 - w) * y, at(w * x), (w, 0, 2)), "pas de valeur finie"),
        ((w ** (a * w) * y, at(w * x), (w, 1, L + 1)), "pas d'expression littérale"),
    ],
)
def test_an_impossible_case_is_explained(arguments, words):
    with pytest.raises(MecaError, match=words):
        distributed_action(*arguments)


def test_the_point_of_reduction_cannot_sweep_the_domain():
    P = at(w * x)
    with pytest.raises(MecaError, match="se déplace avec w"):
        distributed_action(p * y, P, (w, 0, L), at=P)


def test_the_steps_show_the_element_and_the_bounds():
    text = steps.distributed_action(*CASES["half bush"][0], name="0 -> 1")._repr_markdown_()
    assert r"\mathrm dS = R\,\mathrm du\,\mathrm dw" in text
    assert r"\int_{0}^{L}\int_{0}^{\pi}" in text and r"\vec{R}(0 \to 1)" in text
