import pytest
import sympy as sp

import meca
from meca import Joint
from meca.symbolic.zero_test import is_zero

e, R, d = meca.parameters("e R d", positive=True)
theta, phi, lam, mu = meca.variables("theta phi lambda mu")
R0 = meca.Frame("0")
cam, piston = R0.rotated("1", theta, R0.z), R0.translated("2", lam * R0.y)
centre = cam.point("B", e * cam.x)
shaft = Joint("pivot", R0, cam, R0.origin, axis=R0.z)


@pytest.mark.parametrize("face", [0, mu * R0.x, d * R0.x + d * R0.z, mu * R0.x + d * R0.z])
@pytest.mark.parametrize("line", [{}, {"axis": R0.z}])
def test_a_flat_follower_is_met_at_any_point_of_its_face(face, line):
    contact, kind = R0.point("I", R * R0.y, start=centre), "cylindre-plan" if line else "ponctuelle"
    touch = Joint(kind, cam, piston, contact, normal=R0.y, meets=piston.point("J", face), **line)
    guide = Joint("glissière", R0, piston, piston.origin, axis=R0.y)
    pump = meca.Mechanism([shaft, touch, guide])
    assert is_zero(pump.law(theta, lam).branches[0] - R - e * sp.sin(theta))
    assert pump.mobility == 1


def test_a_flat_rocker_stays_tangent_to_its_cam():
    rocker = R0.rotated("2", phi, R0.z, at=R0.point("A", -d * R0.x))
    contact = R0.point("I", R * rocker.y, start=centre)
    touch = Joint("ponctuelle", cam, rocker, contact, normal=rocker.y, meets=rocker.origin)
    valve = meca.Mechanism([shaft, touch, Joint("pivot", R0, rocker, rocker.origin, axis=R0.z)])
    found = valve.sweep(theta, 0.0, {e: 1, R: 2, d: 3}, near={phi: 0.5})
    assert found[phi] == pytest.approx(float(sp.asin(2 / (3 + 1))))
