import pytest
import sympy as sp

import meca
from meca import Joint, Torsor, t

M, g, xg, zg, Cm, L = meca.parameters("M g x_g z_g C_m L")
A, B, C, D, E, F = meca.parameters("A B C D E F")
theta, phi = meca.variables("theta phi")
speed, spin_up = theta.diff(t), theta.diff(t, 2)
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G, P = R0.origin, R1.point("G", xg * R1.x + zg * R1.z), R0.point("P", L * R0.z)
rotor = meca.Solid("1", R1, meca.Inertia(M, G, R1, A=A, B=B, C=C, D=D, E=E, F=F, at=O))
pivot = Joint("pivot", R0, rotor, O, axis=R0.z, frame=R1, name="01")
loads = [Torsor.force(-M * g * R0.z, G), Torsor.couple(Cm * R0.z)]
equations = meca.pfd(rotor, R0, [pivot.action, *loads], at=O, frame=R1)
REACTIONS = [
    -M * xg * speed**2,
    M * xg * spin_up,
    M * g,
    D * speed**2 - E * spin_up,
    -D * spin_up - E * speed**2 - M * g * xg,
]


def test_the_three_kinds_of_problem():
    assert equations.solve(spin_up) == {spin_up: Cm / C}
    assert equations.solve([Cm]) == {Cm: C * spin_up}
    assert list(equations.solve([*pivot.unknowns, Cm]).values()) == [*REACTIONS, C * spin_up]
    assert list(equations.motion()) == [sp.Eq(C * spin_up, Cm)]


@pytest.mark.parametrize(("point", "frame"), [(G, R0), (P, R1), (P, R0)])
def test_the_answer_does_not_depend_on_the_point_or_the_basis(point, frame):
    other = meca.pfd(rotor, R0, [pivot.action, *loads], at=point, frame=frame)
    assert list(other.solve([*pivot.unknowns, Cm]).values())[:5] == REACTIONS


def test_decimal_data_leave_no_false_equation():
    values = {M: 1.95, g: 9.81, xg: 1.5e-4, zg: 0.0346, C: 9.8e-4, D: 3.1e-5, E: 5.7e-5, L: 0.3}
    other = meca.pfd(rotor, R0, [pivot.action, *loads], at=P, frame=R0).subs(values)
    solution = other.subs({theta: 0.3, speed: 100, spin_up: 7}).solve([*pivot.unknowns, Cm])
    expected = [
        r.subs(values).xreplace({speed: 100, spin_up: 7}) for r in [*REACTIONS, C * spin_up]
    ]
    assert list(map(float, solution.values())) == pytest.approx(list(map(float, expected)))


def test_a_double_pendulum_obeys_lagrange():
    elbow = R1.point("A", L * R1.x)
    R2 = R1.rotated("2", phi, R0.z, at=elbow)
    solids = [
        meca.Solid(R.name, R, meca.rod(L, R.point("G", L / 2 * R.x), R.x, mass=M)) for R in (R1, R2)
    ]
    hinge = Joint("pivot", *solids, elbow, axis=R0.z)
    weights = [Torsor.force(M * g * R0.x, solid.inertia.centre) for solid in solids]
    system = meca.pfd(solids[0], R0, [pivot.action, -hinge.action, weights[0]])
    system += meca.pfd(solids[1], R0, [hinge.action, weights[1]])
    solution = system.solve([spin_up, phi.diff(t, 2)])
    total = speed + phi.diff(t)
    energy = M * L**2 * (4 * speed**2 + total**2 + 3 * speed * total * sp.cos(phi)) / 6
    lagrangian = energy + M * g * L * (3 * sp.cos(theta) + sp.cos(theta + phi)) / 2
    state = {M: 2, g: 9, L: 3, theta: 0.3, phi: 1.1, speed: 0.8, phi.diff(t): -2}
    for q in (theta, phi):
        residual = lagrangian.diff(q.diff(t)).diff(t) - lagrangian.diff(q)
        assert float(residual.xreplace(solution).xreplace(state)) == pytest.approx(0, abs=1e-9)


def test_a_hyperstatic_mount_names_what_stays_unknown_but_still_gives_the_drive():
    joints = [Joint("rotule", R0, rotor, point, name=point.name) for point in (O, P)]
    system = meca.pfd(rotor, R0, [*(joint.action for joint in joints), *loads])
    with pytest.raises(meca.MecaError, match="indéterminées : Z_O et Z_P"):
        system.solve([*joints[0].unknowns, *joints[1].unknowns, Cm])
    assert system.solve(Cm) == {Cm: C * spin_up}


def test_a_nonlinear_unknown():
    omega = meca.parameters("omega", positive=True)
    assert meca.Equations([omega**2 - 4, Cm - omega]).solve([omega, Cm]) == {omega: 2, Cm: 2}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: equations.solve(pivot.unknowns), "satisfaire C·θ̈ = C_m"),
        (lambda: equations.solve([Cm, spin_up]), "Trop d'inconnues.*C_m et θ̈"),
        (lambda: equations.solve([L]), "ne contient L"),
        (lambda: equations.solve(["C_m"]), "symbole ou une dérivée"),
        (lambda: equations.solve([]), "symbole ou une dérivée"),
        (lambda: equations.solve(Cm).update({M: 1}), "ne se modifie pas"),
        (lambda: equations + (Cm == M), "et non a == b"),
        (lambda: meca.Equations([Cm - 1, Cm - 2]).solve(Cm), "Pas de solution en C_m"),
        (lambda: meca.Equations([speed**2 - 4]).solve(speed), "2 solutions en θ̇"),
        (lambda: meca.Equations([speed**2 + 4]).solve(speed), "Pas de solution en θ̇"),
        (lambda: meca.Equations([sp.cos(L) - L]).solve(L), "pas linéaires"),
        (lambda: meca.pfd(rotor, R0, [pivot]), "liaison.action"),
        (
            lambda: meca.pfd(
                rotor, R0, [pivot.action, Joint("rotule", R0, R1, P, name="01").action]
            ),
            "toutes deux une inconnue X_01",
        ),
    ],
)
def test_no_partial_answer(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()
