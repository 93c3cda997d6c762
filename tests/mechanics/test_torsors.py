import numpy as np
import pytest
import sympy as sp
from clouds import vector

import meca
from meca import Torsor

a, F = meca.parameters("a F")
theta = meca.variables("theta")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, A = R0.origin, R1.point("A", a * R1.x)


def numbers(value):
    return np.array(value.to_matrix(R0), float).ravel()


@pytest.mark.parametrize("seed", range(5))
def test_a_sum_of_forces_has_the_moments_invariants_and_axis_numpy_finds(seed):
    places, forces = np.random.default_rng(seed).normal(size=(2, 3, 3))
    total = sum(
        Torsor.force(vector(R0, force), R0.point("P", vector(R0, place)))
        for place, force in zip(places, forces, strict=True)
    )
    resultant, moment = forces.sum(0), np.cross(places, forces).sum(0)
    assert numbers(total.moment_at(O)) == pytest.approx(moment)
    assert float(total.automoment) == pytest.approx(resultant @ moment)
    assert float(total.comoment(total.at(O))) == pytest.approx(2 * resultant @ moment)
    foot = numbers(total.central_axis().point.pos_from(O))
    assert np.cross(places - foot, forces).sum(0) == pytest.approx(float(total.pitch) * resultant)


def test_equality_is_by_meaning():
    weight = Torsor.force(-F * R0.y, A)
    assert weight == weight.at(O).express(R1)
    assert weight != Torsor.force(-F * R0.y, O)
    assert 2 * weight - weight / 2 * 2 == weight
    assert Torsor.couple(F * R0.z) == Torsor(0, F * R1.z, A)


def test_values_hold_through_later_transport_and_projection():
    weight = Torsor.force(-F * R0.y, A).subs({F: 2, a: 3, theta: sp.pi / 3})
    assert weight.components(R0, at=O) == sp.Matrix([[0, 0], [-2, 0], [0, -3]])
    assert weight.express(R1).resultant.dot(R1.y) == -1


def test_both_written_forms():
    weight = Torsor.force(-F * R0.y, A)
    assert r"- F\,\vec{y}_{0} \\[2pt] \vec{0} \end{array}\right\}_{A}" in meca.latex(weight)
    table = meca.latex(weight.express(R0))
    assert r"- F & 0" in table and table.endswith(r"_{A,\,(\vec{x}_{0}, \vec{y}_{0}, \vec{z}_{0})}")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Torsor.force(F, A), "vecteur, pas un scalaire"),
        (lambda: Torsor(R0.x, 0), "doit être un point"),
        (lambda: Torsor.couple(R0.z).central_axis(), "c'est un couple"),
        (lambda: Torsor.couple(R0.z) + R0.z, "doit être un torseur"),
        (lambda: Torsor.force(R0.x, A).at(meca.Frame("9").origin), "Aucun vecteur ne relie"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()


def test_the_values_of_one_operand_leave_the_other_alone():
    weight = Torsor.force(F * R0.y, A)
    one = weight.subs({F: 1})
    assert one != weight
    assert (one + weight).resultant == (weight + one).resultant == (F + 1) * R0.y
    assert (one + weight.subs({F: 2})).resultant == 3 * R0.y
    assert (F * one).resultant == F * R0.y
    with pytest.raises(meca.MecaError, match="dépend d'elle-même"):
        weight.subs({a: 2 * a})
