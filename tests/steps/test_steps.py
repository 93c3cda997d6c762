import os
import re
import subprocess
import sys
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import sympy as sp
from clouds import Chain, rate

import meca
from meca import Joint, Torsor, ask, steps, t
from meca.symbolic import linebreaks

TIME = 0.7


class Reader:
    """Evaluates a line from its leaves with numpy alone, derivatives by finite differences."""

    def __init__(self, chain):
        self.chain, self.read = chain, cache(self.read)
        self.rates = [
            (q.diff(t, n), law.deriv(n)) for q, law in chain.laws.items() for n in range(3)
        ]
        self.indices = {solid.frame: k for k, solid in enumerate(chain.solids)}

    def basis(self, frame, time):
        return self.chain.pose(self.indices.get(frame, -1), time)[0]

    def number(self, value, time):
        if isinstance(value, Torsor):
            parts = value.resultant, value.moment_at(self.chain.ground.origin)
            return np.array([self.number(part, time) for part in parts])
        if isinstance(value, sp.physics.vector.Vector):
            parts = (self.basis(f, time) @ self.number(c, time).ravel() for c, f in value.args)
            return sum(parts, np.zeros(3))
        return np.array(value.xreplace({q: sp.Float(law(time)) for q, law in self.rates}), float)

    def read(self, line, time):
        if line.operation in ("name", "value"):
            return self.number(line.value, time)
        if line.operation == "slope":
            return rate(lambda s: self.read(line.operands[0], s), time)
        first, second, *rest = line.operands
        match line.operation:
            case "sum":
                return sum(self.read(term, time) for term in line.operands)
            case "times":
                return self.number(first, time) * self.read(second, time)
            case "wedge":
                return np.cross(self.read(first, time), self.read(second, time))
            case "dot":
                return self.read(first, time) @ self.read(second, time)
            case "rate":
                seen = rate(lambda s: self.basis(second, s).T @ self.read(first, s), time)
                return self.basis(second, time) @ seen
            case "apply":
                basis = self.basis(rest[0], time)
                return basis @ self.read(first, time) @ basis.T @ self.read(second, time)
        passage = self.number(second, time)
        return passage @ self.read(first, time) @ passage.T

    def check(self, working, expected=None):
        compared = 0
        for step in working.steps:
            for above, below in pairwise(step.lines):
                assert above.latex != below.latex
                assert self.read(below, TIME) == close(self.read(above, TIME)), step
                compared += 1
        assert compared
        for formula in re.findall(r"\$(.*?)\$", working._repr_markdown_()):
            assert linebreaks.width(formula) <= linebreaks.PAGE + 2, formula
        if expected is not None:
            for value in (working.result, working.steps[-1].lines[-1].value):
                assert self.number(value, TIME) == close(self.number(expected, TIME))


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


def points(chain):
    """One point that the last solid carries, and one that wanders through it."""
    R0 = chain.ground
    return chain.solids[-1].inertia.centre, R0.point("I", next(iter(chain.laws)) * R0.x + R0.y)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["velocity", "acceleration"])
@pytest.mark.slow
def test_each_line_of_a_motion_equals_the_next(name, seed):
    chain = Chain(seed, 3 if seed == 0 else 2)
    reader, (centre, wanderer) = Reader(chain), points(chain)
    pair = (chain.solids[-1], chain.ground)[:: -1 if seed == 5 else 1]
    for point in (centre, wanderer):
        expected = getattr(meca, name)(point, *pair)
        for options in ({}, {"method": "composition"}, {"via": chain.solids[0].inertia.centre}):
            reader.check(getattr(steps, name)(point, *pair, **options), expected)


@pytest.mark.parametrize("seed", range(6))
def test_each_line_of_a_moment_equals_the_next(seed):
    chain = Chain(seed + 20)
    reader, R0 = Reader(chain), chain.ground
    system, point = chain.solids[seed % 3 == 0 :], points(chain)[seed % 2]
    kinetic, dynamic = (f(system, R0, point) for f in (meca.kinetic_torsor, meca.dynamic_torsor))
    reader.check(steps.kinetic_moment(system, R0, point), kinetic.moment)
    reader.check(steps.dynamic_moment(system, R0, point), dynamic.moment)
    reader.check(steps.transport(kinetic, R0.origin, field="σ"), kinetic)


@pytest.mark.parametrize("seed", range(8))
def test_one_projection_of_a_dynamic_torsor_is_that_of_a_cloud_of_masses(seed):
    chain = Chain(seed + 50)
    reader, R0, last = Reader(chain), chain.ground, chain.solids[-1].frame
    point = [R0.origin, last.origin, *points(chain)][seed % 4]
    u = list([R0, chain.solids[0].frame, last][seed % 3])[seed // 3]
    forces = chain.masses[:, None] * rate(lambda s: rate(chain.places, s), TIME)
    arms = chain.places(TIME) - reader.number(point.pos_from(R0.origin), TIME)
    torsor = ask.dynamic_torsor(chain.solids, R0, point)
    for half, expected in ((torsor.resultant, forces), (torsor.moment, np.cross(arms, forces))):
        (working,) = half.dot(u)._working()
        reader.check(working)
        found = reader.number(working.steps[-1].lines[-1].value, TIME)
        assert found == pytest.approx(expected.sum(axis=0) @ reader.number(u, TIME), abs=1e-5)
        names = [step.lines[0].latex for step in working.steps if step.lines]
        assert all(r"\cdot" in name for name in names if r"\vec{\delta}" in name)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_each_line_of_huygens_equals_the_next(seed):
    chain = Chain(seed + 30)
    reader, (first, last) = Reader(chain), chain.solids
    hollow = (
        last.inertia + meca.point_mass(2, last.frame.origin) - meca.point_mass(1, last.frame.origin)
    )
    for inertia in (first.inertia, hollow):
        for point, frame in ((points(chain)[1], first.frame), (inertia.centre, chain.ground)):
            reader.check(steps.huygens(inertia, point, frame), inertia.matrix(point, frame))


@pytest.mark.parametrize("seed", range(3))
def test_each_line_of_a_pfd_equals_the_next(seed):
    chain = Chain(seed + 40)
    reader, R0, (first, last) = Reader(chain), chain.ground, chain.solids
    extra = meca.point_mass(2, last.frame.point("P", last.frame.x))
    system = [first, meca.Solid("2", last.frame, last.inertia + extra)]
    actions = [Torsor(R0.z, last.frame.x, points(chain)[0]), Torsor.couple(first.frame.y)]
    options = {"at": points(chain)[seed % 2], "frame": first.frame}
    working = steps.pfd(system, R0, actions, **options)
    reader.check(working)
    found, expected = (
        reader.number(sp.Matrix([equation.args for equation in equations]), TIME)
        for equations in (working.result, meca.pfd(system, R0, actions, **options))
    )
    assert found == close(expected)


M, g, x, z, Cm, R = meca.parameters("M g x_g z_g C_m R")
A, B, C, D, E, F = meca.parameters("A B C D E F")
theta = meca.variables("theta")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", x * R1.x + z * R1.z)
rotor = meca.Solid("1", R1, meca.Inertia(M, G, R1, A=A, B=B, C=C, D=D, E=E, F=F, at=O))
disc = R1.rotated("2", meca.variables("phi"), R1.x)
I = R0.point("I", -R * theta * R0.x)
wheel = R0.rotated("2", theta, R0.z, at=R0.point("A", R * R0.y, start=I))


def test_the_rotor_reads_as_a_solution_and_its_equations_solve():
    pivot = Joint("pivot", rotor, R0, O, axis=R0.z, frame=R1)
    actions = {"bâti": -pivot.action, "pesanteur": Torsor.force(-M * g * R0.z, G)}
    working, plain = (f(rotor, R0, actions) for f in (steps.pfd, meca.pfd))
    assert list(working.result) == list(plain)
    assert list(working.result.motion()) == [sp.Eq(C * theta.diff(t, 2), 0)]
    text = working._repr_markdown_()
    assert r"\vec{R}(\text{pesanteur} \to 1)" in text
    assert text.count(r"\vec{\Omega}(1/0) = \dot") == text.count(r"$\vec{z}_{0}$ est fixe") == 1
    assert r"\vec{R}(0 \to 1)" in repr(steps.pfd(rotor, R0, [-pivot.action]))


def test_a_plane_problem_shows_three_equations_and_keeps_six():
    bob = meca.Solid("1", R1, meca.point_mass(M, R1.point("P", R * R1.x)))
    pivot = Joint("pivot", R0, bob, O, axis=R0.z)
    for way, count in ((R0.y, 3), (R0.y + R0.z, 6)):
        push = Torsor.force(g * way, bob.inertia.centre)
        working = steps.pfd(bob, R0, [pivot.action, push], at=O)
        values = (line.value for step in working.steps for line in step.lines)
        assert sum(len(rows) for rows in values if isinstance(rows, meca.Equations)) == count
        assert len(working.result) == 6


def carried(frame, at=None):
    centre = frame.point("G", x * frame.x)
    return meca.Solid("2", frame, meca.Inertia(M, centre, frame, A=A, B=B, C=C, at=at))


@pytest.mark.parametrize(
    ("solid", "reason"),
    [
        (rotor, "$O$ est un point de $1$ fixe dans $0$"),
        (carried(wheel), "$G$ est le centre d'inertie de $2$"),
        (carried(wheel, wheel.origin), "formule générale"),
        (carried(R0.translated("2", theta * R0.y)), "En translation"),
        (meca.Solid("2", R1, meca.point_mass(M, G)), "Toute la masse"),
        (meca.Solid("2", R1, meca.sphere(R, G, R1, mass=M)), "autour de tout axe"),
        (meca.Solid("2", disc, meca.cylinder(R, z, O, disc.x, mass=M)), "symétrie de révolution"),
        (meca.Solid("2", R1, carried(R1).inertia.subs({x: 2, M: 3})), "valeurs données"),
    ],
)
def test_the_route_is_the_one_a_teacher_takes(solid, reason):
    working = steps.dynamic_moment(solid, R0, O)
    assert reason in repr(working)
    assert Torsor.couple(working.result) == Torsor.couple(meca.dynamic_torsor(solid, R0, O).moment)


@pytest.mark.parametrize(
    "write",
    [
        lambda solids: steps.dynamic_moment(solids, R0, O),
        lambda solids: steps.kinetic_energy(solids, R0),
        lambda solids: steps.pfd(solids, R0, [], at=O),
    ],
)
def test_two_solids_on_one_frame_keep_their_names(write):
    ball = meca.Solid("7", R1, meca.sphere(R, R1.point("P", R * R1.x), R1, mass=M))
    lump = meca.Solid("8", R1, meca.point_mass(M, R1.point("Q", R * R1.y)))
    text = repr(write([ball, lump]))
    assert r"P \in 7/0" in text and r"Q \in 8/0" in text
    assert r"P \in 8" not in text and r"Q \in 7" not in text
    assert "masse de $8$" in text and "inertie de $8$" not in text


def test_a_contact_point_is_not_differentiated():
    working = steps.velocity(I, wheel, R0, "dérivation")
    assert working.result == 0
    assert "n'est pas fixe" in working.steps[0].text
    assert r"dt}\overrightarrow{OI}" not in repr(working)
    assert "ne glisse pas" in repr(steps.velocity(wheel.origin, wheel, R0, via=I))
    assert steps.acceleration(I, wheel, R0).result == R * theta.diff(t) ** 2 * R0.y


def test_names_stay_text():
    name = "$x$ <img src=x>\n\n# [a](b) `c`"
    frame = R0.rotated(name, theta, R0.z)
    solid = meca.Solid(name, frame, meca.point_mass(M, frame.point(name, frame.x)))
    push = Torsor.force(R0.x, solid.inertia.centre)
    for working in (
        steps.pfd(solid, R0, {name: push}, at=O),
        steps.huygens(solid, O),
        steps.transport(push, O, field=name, name=name),
    ):
        text = working._repr_markdown_()
        assert "img" in text and "<" not in text
        assert "img" not in re.sub(r"\$[^$\n]*\$", "", text)


def test_the_text_is_the_same_in_every_run():
    script = """
import meca, clouds
chain = clouds.Chain(0, 2)
m, a, b, A, C = meca.parameters("m a b A C")
R0, R2 = chain.ground, chain.solids[1].frame
R3 = R2.rotated("3", meca.variables("psi"), R2.y, at=R2.point("B", b * R2.z))
solid = meca.Solid("3", R3, meca.Inertia(m, R3.point("G", a * R3.x), R3, A=A, B=C, C=C))
hinge = meca.Joint("pivot", R2, solid, R3.origin, axis=R2.y)
working = meca.steps.pfd(solid, R0, [hinge.action], at=R3.origin)
print(working._repr_markdown_(), working.result.motion(), meca.steps.huygens(solid, R2.origin))
"""
    paths = {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONUTF8": "1"}
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | paths | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert first == second and b"Bour" in first


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: steps.velocity(G, R1, R0, "hasard"), "méthode « hasard » est inconnue"),
        (lambda: steps.velocity(G, R1, R0, "derivation", via=O), "via ne sert pas"),
        (lambda: steps.velocity(G, R1, R0, via=3), "via, s'il n'est pas un point"),
        (lambda: steps.velocity(G, R1, R0, via=rotor), "repère intermédiaire"),
        (lambda: steps.velocity(R1, G, R0), "repère ou un solide"),
        (lambda: steps.acceleration(meca.Frame("9").origin, R1, R0), "Aucun vecteur ne relie"),
        (lambda: steps.transport(R0.x, O), "doit être un torseur"),
        (lambda: steps.transport(Torsor.couple(R0.x), O, field=""), "lettre du moment"),
        (lambda: steps.huygens(R1, O), "doit être une inertie"),
        (lambda: steps.huygens(meca.point_mass(M, G), G), "pas de base"),
        (lambda: steps.kinetic_moment(R1, R0), "pas un repère"),
        (lambda: steps.pfd(rotor, R0, [R0.x]), "doit être un torseur"),
        (lambda: meca.cross(steps.velocity(G, R1, R0), R0.x), r"dans \.result"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(meca.MecaError, match=message):
        call()


def test_a_number_alone_under_a_root_has_no_brackets():
    k = meca.parameters("k", positive=True)
    question = meca.Question(ask.formula(sp.sqrt(k)).subs({k: 4e-6}))
    assert r"\sqrt{4 \times 10^{-6}} = 0{,}002" in question._worked


def test_each_formula_is_one_group_that_a_line_cannot_cut():
    R0 = meca.Frame("0")
    R1 = R0.rotated("1", meca.variables("theta"), R0.z)
    text = steps.acceleration(R1.point("A", R1.x), R1, R0)._repr_markdown_()
    formulas = re.findall(r"\$\\displaystyle ([^$]*)\$", text)
    assert formulas and all(formula[0] + formula[-1] == "{}" for formula in formulas)
