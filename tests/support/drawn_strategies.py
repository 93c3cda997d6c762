"""The efforts of the exercises on the method, by virtual work, with no isolation at all."""

import numpy as np
from drawn import Motion, last_cloud, rate

from meca.practice.strategies import OpenChain
from meca.practice.torsors import SolidPlan


def route(plan, world):
    return (_open if isinstance(plan, OpenChain) else _closed)(plan, world), {}


def _open(plan, world):
    """Each drive is the work of m (Γ − g) over the particles, for a unit change of its variable."""
    motion, efforts = Motion(plan.layout, world), []
    masses, local = last_cloud(SolidPlan(plan.layout, "ABC000"), motion)
    if len(plan.layout.links) == 3:
        masses, local = np.array([world["m"]]), motion.tip[None]
    path = motion.path(local)
    forces = masses[:, None] * (rate(path, 2) - motion.gravity)
    for link in plan.layout.links:
        law = world.law(link.variable)

        def displaced(change, law=law, start=law[0]):
            law[0] = start + change
            places = path(0)
            law[0] = start
            return places

        efforts.append((forces * rate(displaced)).sum())
    # A joint and its actuator come before; after, there is the weight, or else two more of them.
    return [3 if plan.last == len(efforts) else 4, efforts, efforts[-2]]


def _closed(plan, world):
    """The lever turns by one radian, and the rod keeps its length."""
    A, B = complex(*plan.A), complex(*plan.B)
    way = 1j * (B - complex(*plan.D)) if plan.D else 1
    travel = (1j * A * np.conj(B - A)).real / (way * np.conj(B - A)).real
    work = world["Q"] * travel * (-plan.reach if plan.D else 1)
    return [4, [-work / plan.handle], -work / plan.handle]
