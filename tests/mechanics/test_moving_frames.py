import numpy as np
import pytest
import sympy as sp
from clouds import Chain, rate

import meca
from meca import t

TIME = 0.7


def fields(chain, time):
    """The three accelerations of every mass, seen from the first solid, by finite differences."""

    def local(time):
        turn, origin = chain.pose(0, time)
        return (chain.places(time) - origin) @ turn

    def frozen(instant):
        turn, origin = chain.pose(0, instant)
        return origin + local(time) @ turn.T

    def turn(time):
        return chain.pose(0, time)[0]

    return (
        rate(lambda s: rate(local, s), time) @ turn(time).T,
        rate(lambda s: rate(frozen, s), time),
        2 * rate(local, time) @ rate(turn, time).T,
    )


@pytest.mark.parametrize(("seed", "size"), [(0, 3), (1, 2), (2, 2), (3, 3), (4, 2), (6, 2), (8, 2)])
def test_each_part_matches_a_cloud_of_masses(seed, size):
    chain = Chain(seed, size)
    R0 = chain.ground
    point = R0.point("P", next(iter(chain.laws)) * R0.x + R0.y)
    levers = chain.places(TIME) - chain.value(point.pos_from(R0.origin), TIME)
    parts = meca.split_dynamic_torsor(chain.solids, chain.solids[0], R0, at=point)
    for torsor, field in zip(parts, fields(chain, TIME), strict=True):
        forces = chain.masses[:, None] * field
        assert chain.value(torsor.resultant, TIME) == pytest.approx(forces.sum(0), abs=1e-6)
        moment = np.cross(levers, forces).sum(0)
        assert chain.value(torsor.moment, TIME) == pytest.approx(moment, abs=1e-6)


m, A, C, V = meca.parameters("m A C V")
psi, phi, lam = meca.variables("psi phi lambda")
R0 = meca.Frame("0")
R1 = R0.rotated("1", psi, R0.z)
R2 = R1.rotated("2", phi, R1.x)
rotor = meca.Solid("2", R2, meca.Inertia(m, R0.origin, R2, A=C, B=A, C=A))


def test_the_gyroscopic_couple_is_the_coriolis_moment():
    parts = meca.split_dynamic_torsor(rotor, R1, R0)
    assert parts.coriolis.moment.args == (C * psi.diff(t) * phi.diff(t) * R1.y).args
    assert parts.transport.moment.args == (A * psi.diff(t, 2) * R0.z).args
    assert sum(parts) == meca.dynamic_torsor(rotor, R0)
    assert parts._repr_latex_().count(r"\mathcal{D}") == 3


def test_a_uniform_translation_adds_nothing():
    parts = meca.split_dynamic_torsor(rotor, R0.translated("3", V * t * R0.x), R0)
    assert parts.transport == parts.coriolis == meca.Torsor(0, 0)


def test_the_pfd_in_the_moving_frame_keeps_its_joint_unknowns():
    R3 = R1.translated("3", lam * R1.x)
    bead = meca.Solid("3", R3, meca.point_mass(m, R3.origin))
    guide = meca.Joint("glissière", R1, bead, R3.origin, axis=R1.x)
    parts = meca.split_dynamic_torsor(bead, R1, R0)
    seen = meca.pfd(bead, R1, [-parts.transport, guide.action, -parts.coriolis])
    unknowns = [*guide.unknowns, lam.diff(t, 2)]
    assert seen.solve(unknowns) == meca.pfd(bead, R0, [guide.action]).solve(unknowns)
    (motion,) = seen.motion()
    assert sp.expand(motion.lhs - motion.rhs - m * (lam.diff(t, 2) - lam * psi.diff(t) ** 2)) == 0


def test_the_moving_frame_must_be_a_frame():
    with pytest.raises(meca.MecaError, match="repère mobile doit être"):
        meca.split_dynamic_torsor(rotor, R0.origin, R0)
