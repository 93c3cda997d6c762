"""The answers of a drawn exercise, found from its plan with numbers alone.

Nothing of meca's mechanics is used. Solids are clouds of particles, motions are finite differences
of rotation matrices, and each law is a sum over the particles.
"""

import random
from itertools import product

import numpy as np
import sympy as sp
from scipy.spatial.transform import Rotation
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Vector

import meca

E = np.eye(3)
STEP = 1e-2
STENCILS = {
    1: np.array([-1, 9, -45, 0, 45, -9, 1]) / 60,
    2: np.array([2, -27, 270, -490, 270, -27, 2]) / 180,
}


def rate(function, order=1):
    """A derivative at the instant 0."""
    weights = enumerate(STENCILS[order], -3)
    return sum(weight * function(k * STEP) for k, weight in weights) / STEP**order


class World:
    """A value for any name, and a law of time for any variable."""

    def __init__(self, seed):
        self.random, self.laws = random.Random(seed), {}

    def law(self, name):
        if name not in self.laws:
            low, high = (0.1, 0.25) if name in ("D", "E", "F") else (0.6, 1.4)
            shift = 20 * (name in ("A", "B", "C"))  # so that the matrix is that of a real solid
            self.laws[name] = [shift + self.random.uniform(low, high) for _ in range(3)]
        return self.laws[name]

    def __getitem__(self, name):
        return self.law(name)[0]

    def at(self, name, time):
        value, speed, acceleration = self.law(name)
        return value + speed * time + acceleration * time**2 / 2

    def scalar(self, expression):
        expression = sp.sympify(expression)
        values = {s: self[s.name] for s in expression.free_symbols - {meca.t}}
        values |= {f: self[f.name] for f in expression.atoms(AppliedUndef)}
        for d in expression.atoms(sp.Derivative):
            values[d] = self.law(d.expr.name)[d.derivative_count]
        return float(expression.xreplace({k: sp.Float(v) for k, v in values.items()}))

    def value(self, expected, bases):
        """An expected answer as an array; vectors are in the first of `bases`."""
        if isinstance(expected, meca.Mechanism):
            return len(expected.joints)
        if isinstance(expected, tuple):  # a plan, as the efforts that its equations give
            found = [unknown for step in expected for unknown in step.gives]
            solution = sum((step.equations for step in expected), meca.Equations([])).solve(found)
            efforts = sorted((u for u in found if u.name[0] in "CF"), key=lambda u: u.name[1:])
            return np.array([self.scalar(solution[effort]) for effort in efforts])
        if isinstance(expected, dict) and isinstance([*expected.values()][0], meca.Torsor):
            return len(expected)
        if isinstance(expected, dict):
            return np.array([self.scalar(item) for item in expected.values()])
        if isinstance(expected, sp.Rel):  # an inequality, as its margin
            return self.scalar(expected.gts - expected.lts)
        if isinstance(expected, Vector):
            terms = (bases[f.name] @ [*map(self.scalar, column)] for column, f in expected.args)
            return sum(terms, np.zeros(3))
        if isinstance(expected, meca.Torsor):
            return np.array([self.value(v, bases) for v in (expected.resultant, expected.moment)])
        if isinstance(expected, meca.Inertia):
            matrix = expected.matrix(expected._point, expected._frame)
            return np.array([[*map(self.scalar, row)] for row in matrix.tolist()])
        return self.scalar(expected)


class Motion:
    def __init__(self, layout, world):
        self.layout, self.world = layout, world
        self.now = self.poses(0)
        self.bases = {str(k): basis for k, (_, basis) in enumerate(self.now)}
        self.tip = np.zeros(3) if layout.tip is None else world["L"] * E[layout.tip]
        self.gravity = -world["g"] * E[layout.up]

    def poses(self, time):
        """The origin and the basis of each solid."""
        poses = [(np.zeros(3), E)]
        for link in self.layout.links:
            (origin, basis), value = poses[-1], self.world.at(link.variable, time)
            if link.arm is not None:
                origin = origin + self.world[link.length] * basis[:, link.arm]
            if link.turns:
                basis = basis @ Rotation.from_rotvec(value * E[link.axis]).as_matrix()
            else:
                origin = origin + value * basis[:, link.axis]
            poses.append((origin, basis))
        return poses

    def path(self, local, solid=-1):
        def place(time):
            origin, basis = self.poses(time)[solid]
            return origin + local @ basis.T

        return place

    def torsor(self, cloud, point, order, solid=-1, field=0):
        """The sum of m (dⁿP/dtⁿ − field) over a cloud, and its moment at a point."""
        masses, local = cloud
        path = self.path(local, solid)
        each = masses[:, None] * (rate(path, order) - field)
        return np.array([each.sum(0), np.cross(path(0) - point, each).sum(0)])


def particles(mass, centre, matrix):
    """Six equal masses with this matrix at their centre."""
    spreads, axes = np.linalg.eigh(np.trace(matrix) / 2 * E - matrix)
    arms = (axes * np.sqrt(3 * spreads / mass)).T
    return np.full(6, mass / 6), centre + np.vstack([arms, -arms])


def matrix_of(masses, places):
    return (masses * (places**2).sum(1)).sum() * E - (masses * places.T) @ places


def last_cloud(plan, motion):
    world = motion.world
    A, B, C, D, E_, F = (0 if name == "0" else world[name] for name in plan.terms)
    matrix = np.array([[A, -F, -E_], [-F, B, -D], [-E_, -D, C]])
    if not plan.at_centre:
        matrix = matrix - matrix_of(np.array([world["m"]]), motion.tip[None])
    return particles(world["m"], motion.tip, matrix)


def projections(plan, world):
    motion = Motion(plan.layout, world)
    u, v, p, q = (motion.now[rank][1][:, axis] for rank, axis in (*plan.dot, *plan.cross))
    return [motion.path(motion.tip)(0), u @ v, np.cross(p, q)], motion.bases


def velocities(plan, world):
    motion = Motion(plan, world)
    spin = rate(lambda time: motion.poses(time)[-1][1]) @ motion.now[-1][1].T
    path = motion.path(motion.tip)
    return [spin[[2, 0, 1], [1, 2, 0]], rate(path), rate(path, 2)], motion.bases


def quadrature(piece, world):
    """Weights that sum to 1, and places: exact for moments of the second degree."""
    nodes, weights = np.polynomial.legendre.leggauss(3)
    edges, radius = np.array([*map(world.scalar, piece.edges)]), world.scalar(piece.radius)
    rows = []
    for (x, wx), (y, wy), (z, wz) in product(zip(nodes, weights, strict=True), repeat=3):
        if piece.shape in ("point", "box"):
            rows.append((wx * wy * wz, *(edges * (x, y, z) / 2)))
            continue
        rho = radius * (x + 1) / 2
        for angle in np.arange(4) * np.pi / 2 + 0.3:
            across = np.array([0, np.cos(angle), np.sin(angle)])
            if piece.shape == "ball":
                rows.append((wx * wz * rho**2, *(rho * (across * np.sqrt(1 - z**2) + z * E[0]))))
            else:
                place = np.roll(rho * across, piece.axis) + edges * z / 2
                rows.append((wx * wz * rho, *place))
    table = np.array(rows)
    return table[:, 0] / table[:, 0].sum(), table[:, 1:] + [*map(world.scalar, piece.centre)]


def composites(plan, world):
    (w1, p1), (w2, p2) = (quadrature(piece, world) for piece in plan)
    m1, m2 = world["m_1"] * w1, world["m_2"] * w2
    masses, places = np.concatenate([m1, -m2 if plan[1].hollow else m2]), np.vstack([p1, p2])
    return [masses @ places / masses.sum(), matrix_of(m2, p2), matrix_of(masses, places)], {"1": E}


def torsors(plan, world):
    motion = Motion(plan.layout, world)
    pivots = [(k, link.axis) for k, link in enumerate(plan.layout.links, 1) if link.turns]
    point = motion.now[pivots[-1][0]][0]
    if len({axis for _, axis in pivots}) > 1:
        point = motion.path(motion.tip)(0)
    return [motion.torsor(last_cloud(plan, motion), point, order) for order in (1, 2)], motion.bases


def reactions(plan, world):
    motion, links = Motion(plan.layout, world), plan.layout.links
    cloud, (centre, basis), axis = last_cloud(plan, motion), motion.now[-1], links[-1].axis
    force, moment = motion.torsor(cloud, centre, 2, field=motion.gravity) @ basis
    effort = (moment if links[-1].turns else force)[axis]
    if not plan.at_centre:  # three unknowns at O, two at H, and the motor
        across = np.delete(E, axis, 0)
        columns = [[*e, 0, 0, 0] for e in E] + [[0, 0, 0, *E[axis]]]
        columns += [[*e, *np.cross(world["h"] * E[axis], e)] for e in across]
        found = np.linalg.solve(np.transpose(columns), [*force, *moment])
        return [found[3], found[4:], found[:3]], {}
    answers = [effort, force if links[-1].turns else np.delete(force, axis)]
    if len(links) == 2:
        carrier = particles(world["M"], np.zeros(3), world["J"] * E * links[0].turns)
        origin = motion.now[1][0]
        total = motion.torsor(cloud, origin, 2, field=motion.gravity)
        total += motion.torsor(carrier, origin, 2, solid=1, field=motion.gravity)
        answers.append(total[int(links[0].turns), links[0].axis])
    return answers, {}


def inertial_forces(plan, world):
    motion, m = Motion(plan, world), world["m"]
    path, basis = motion.path(motion.tip), motion.now[-2][1]

    def seen(time):
        origin, carrier = motion.poses(time)[-2]
        return (path(time) - origin) @ carrier

    transport = rate(motion.path(seen(0), -2), 2)
    coriolis = rate(path, 2) - transport - basis @ rate(seen, 2)
    # In the ground's frame, Γ − g does no work in the last joint's motion; Γ is affine in its q̈.
    law, before = world.law(plan.links[-1].variable), rate(path, 2)
    law[2] += 1
    way = rate(path, 2) - before
    law[2] -= 1
    free = law[2] - (before - motion.gravity) @ way / (way @ way)
    return [-m * transport, -m * coriolis, free], motion.bases


def rotors(plan, world):
    """The masses that cancel the centrifugal forces and their moment."""
    if plan.report:
        M, x, y, D, E_ = plan.report
        matrix = 1e9 * E - 1000 * np.array([[0, 0, E_], [0, 0, D], [E_, D, 0]])
        masses, places = particles(1000 * M, np.array([x, y, 0]), matrix)
    else:
        masses, radii, angles, heights = np.array(plan.flaws, dtype=float).T
        angles = np.radians(angles)
        places = np.transpose([radii * np.cos(angles), radii * np.sin(angles), heights])
    forces = masses[:, None] * places * (1, 1, 0)
    load = [*forces.sum(0)[:2], *np.cross(places, forces).sum(0)[:2]]
    columns = [[*e[:2], *np.cross(z * E[2], e)[:2]] for z in plan.planes for e in E[:2]]
    added = np.linalg.solve(np.transpose(columns), np.negative(load)).reshape(2, 2)
    matrix = matrix_of(masses, places)
    before = [*masses @ places[:, :2], *([-matrix[1, 2], -matrix[0, 2]] if plan.flaws else [])]
    polar = [[np.hypot(x, y) / plan.radius, np.degrees(np.arctan2(y, x)) % 360] for x, y in added]
    return [before, *polar], {}


def trains(plan, world):
    """No slip where two pitch circles touch. A radius is a number of teeth."""
    heights = {1: 0}
    for p, q in plan.meshes:
        world.laws |= {p.name: [p.teeth], q.name: [q.teeth]}
        gap = q.teeth * (-1 if q.ring else 1) + p.teeth * (-1 if p.ring else 1)
        heights[q.solid] = heights[p.solid] + (-gap if p.ring else gap)
    assert not plan.held or heights[4] == 0, "the ring is not on the axis"
    count = max(heights) + 1

    def speed_at(solid, height):
        row = np.zeros(count)
        row[solid] = height - heights[solid]
        row[3] += heights[solid] * bool(plan.held)
        return row

    def speeds(driver, held):
        contacts = [(p.solid, q.solid, heights[p.solid] + p.teeth) for p, q in plan.meshes]
        rows = [speed_at(p, height) - speed_at(q, height) for p, q, height in contacts]
        rows += [np.eye(count)[solid] for solid in (0, held, driver) if solid is not None]
        return np.linalg.solve(rows, np.eye(count)[-1])

    ratio = speeds(plan.driver, plan.held)[plan.output]
    return [*([speeds(1, 3)[4]] if plan.held else []), ratio, ratio * plan.speed], {}


ROUTES = dict(
    enumerate(
        [projections, velocities, composites, torsors, reactions, inertial_forces, rotors, trains],
        1,
    )
)


def both_ways(draw):
    """For each question: the expected answer as numbers, and what the particles give."""
    world = World(draw.number)
    answers, bases = ROUTES[draw.skill](draw.plan, world)
    expected = [world.value(question.expected, bases) for question in draw.questions]
    return list(zip(expected, answers, strict=True))
