"""A motorised axis without the energy theorem: rings of particles, then Newton solid by solid."""

import numpy as np
from drawn import rate


def travels(plan, value):
    """How far each shaft turns, in radians, while the load moves by one metre."""
    turns = [2 * np.pi / value("p") if plan.output == "screw" else 1 / value("R")]
    for rank in reversed(range(len(plan.stages))):
        driving, driven = radii(plan, rank, value)
        turns.insert(0, turns[0] * driven / driving)
    return turns


def radii(plan, rank, value):
    letter = {"gear": "Z", "belt": "r"}.get(plan.stages[rank])
    return [value(f"{letter}_{2 * rank + k}") for k in (1, 2)] if letter else [value("k"), 1]


def energy(plan, value):
    """At one metre a second. A shaft is a particle of mass J on a unit circle."""
    paths = [(value("M"), lambda s: s), *[(value("m"), lambda s: -s)] * plan.counterweight]
    slow = max(turns := travels(plan, value))
    paths = [(mass, lambda s, path=path: path(s / slow)) for mass, path in paths]
    for shaft, turn in enumerate(turns, 1):
        paths.append((value(f"J_{shaft}"), lambda s, turn=turn: np.exp(1j * turn * s / slow)))
    return sum(mass * abs(slow * rate(path)) ** 2 for mass, path in paths) / 2


def torque(plan, value, speed, acceleration, lowered=False):
    """From the load back to the motor, through the force at each contact."""
    rise = {"level": 0, "upright": 1, "inclined": np.sin(value("alpha"))}[plan.slope]
    pull = value("M") * (acceleration + value("g") * rise)
    pull += {"": 0, "F": value("F"), "mu": value("mu") * speed}[plan.resistance]
    pull -= plan.counterweight * value("m") * (value("g") - acceleration)
    moment = pull * (value("p") / (2 * np.pi) if plan.output == "screw" else value("R"))
    turns = travels(plan, value)
    for rank in reversed(range(len(plan.stages))):
        driving, driven = radii(plan, rank, value)
        contact = (moment + value(f"J_{rank + 2}") * turns[rank + 1] * acceleration) / driven
        moment = contact * driving
    own, eta = value("J_1") * turns[0] * acceleration, value("eta") if plan.losses else 1
    if lowered:
        return eta * moment
    return (own + moment) / eta if plan.losses == "motor" else own + moment / eta


def route(plan, world):
    def stated(name):
        scale = {"R": 1e-3, "p": 1e-3, "r": 1e-3, "alpha": np.pi / 180}.get(name.split("_")[0], 1)
        return dict(plan.data).get(name, 0) * scale

    value = world.__getitem__
    reference = 1 if plan.as_mass else travels(plan, value)[0]
    motion = (-plan.speed, 0, True) if plan.lowered else (plan.speed, plan.acceleration)
    literal = torque(plan, value, *world.law("x")[1:])
    return [2 * energy(plan, value) / reference**2, literal, torque(plan, stated, *motion)], {}
