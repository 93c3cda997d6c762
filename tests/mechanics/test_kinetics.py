import numpy as np
import pytest
from clouds import Chain, rate

import meca

TIME = 0.7


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_torsors_and_energy_match_a_cloud_of_masses_at_a_wandering_point(seed):
    chain = Chain(seed, size=3 if seed == 0 else 2)
    R0, masses = chain.ground, chain.masses[:, None]
    point = R0.point("P", next(iter(chain.laws)) * R0.x + R0.y)
    levers = chain.places(TIME) - chain.value(point.pos_from(R0.origin), TIME)
    speeds = rate(chain.places, TIME)
    accelerations = rate(lambda time: rate(chain.places, time), TIME)
    for compute, field in ((meca.kinetic_torsor, speeds), (meca.dynamic_torsor, accelerations)):
        torsor = compute(chain.solids, R0, at=point)
        assert chain.value(torsor.resultant, TIME) == close((masses * field).sum(0))
        assert chain.value(torsor.moment, TIME) == close(np.cross(levers, masses * field).sum(0))
    energy = meca.kinetic_energy(chain.solids, R0)
    assert chain.value(energy, TIME) == close([(masses * speeds**2).sum() / 2])


@pytest.mark.parametrize("seed", range(6))
def test_velocity_and_acceleration_are_those_of_the_particle_under_a_point(seed):
    chain = Chain(seed + 10)
    R0, solid = chain.ground, chain.solids[-1]
    point = R0.point("I", next(iter(chain.laws)) * R0.z - R0.x)
    turn, origin = chain.pose(1, TIME)
    particle = turn.T @ (chain.value(point.pos_from(R0.origin), TIME) - origin)

    def place(time):
        turn, origin = chain.pose(1, time)
        return origin + turn @ particle

    assert chain.value(meca.velocity(point, solid, R0), TIME) == close(rate(place, TIME))
    expected = rate(lambda time: rate(place, time), TIME)
    assert chain.value(meca.acceleration(point, solid, R0), TIME) == close(expected)


def test_the_power_of_the_dynamic_torsor_is_the_rate_of_the_energy():
    chain = Chain(3)
    solid, R0 = chain.solids[-1], chain.ground
    power = meca.power(meca.dynamic_torsor(solid, R0), solid, R0)
    change = meca.kinetic_energy(solid, R0).diff(meca.t)
    assert chain.value(power, TIME) == close(chain.value(change, TIME))


def test_a_propeller_may_be_given_in_the_basis_of_its_arm():
    m, d, A, C = meca.parameters("m d A C")
    alpha, beta = meca.variables("alpha beta")
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", alpha, R0.x)
    R2 = R1.rotated("2", beta, R1.z, at=R1.point("G", -d * R1.y))
    propeller = meca.Solid("2", R2, meca.Inertia(m, R2.origin, R1, A=A, B=A, C=C))
    moment = meca.dynamic_torsor(propeller, R0, at=R0.origin).components(R1)[:, 1]
    t = meca.t
    gyroscopic = -C * alpha.diff(t) * beta.diff(t)
    assert list(moment) == [(A + m * d**2) * alpha.diff(t, 2), gyroscopic, C * beta.diff(t, 2)]
    with pytest.raises(meca.MecaError, match="varie dans son repère"):
        meca.Solid("2", R2, meca.Inertia(m, R2.origin, R1, A=A, B=C, C=C))


def test_bad_systems_are_refused():
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", meca.variables("theta"), R0.z)
    solid = meca.Solid("1", R1, meca.point_mass(1, R1.origin))
    with pytest.raises(meca.MecaError, match="pas un repère"):
        meca.dynamic_torsor(R1, R0)
    with pytest.raises(meca.MecaError, match="deux fois"):
        meca.dynamic_torsor([solid, solid], R0)
    with pytest.raises(meca.MecaError, match="G se déplace"):
        meca.Solid("1", R1, meca.point_mass(1, R0.point("G", R0.x)))
    with pytest.raises(meca.MecaError, match="doit être une inertie"):
        meca.Solid("1", R1, 3)
