"""The dynamic torsor of a spatial chain: meca against sympy.physics.mechanics and `simplify`.

Each solid turns about the next of z, x, y, and has a symbolic mass, offset and full matrix. The
torsor is that of the whole chain, at the fixed origin. Every figure comes from a fresh process,
imports excluded.
"""

import json
import subprocess
import sys
import time

import numpy as np
import sympy as sp
from sympy.physics import mechanics

LIMIT = 120  # seconds given to each process


def data(k):
    return sp.symbols([f"{name}_{k}" for name in "mlcABCDEF"], real=True)


def axes(frame, k):
    """The axis of joint k, and a direction across it."""
    units = frame.z, frame.x, frame.y
    return units[(k - 1) % 3], units[k % 3]


def with_meca(size):
    import meca

    torsor_of = meca.dynamic_torsor
    start = time.perf_counter()
    ground = frame = meca.Frame("0")
    solids = []
    for k in range(1, size + 1):
        m, length, c, *terms = data(k)
        joint = frame.point(f"O{k}", length * axes(frame, k)[1])
        frame = frame.rotated(str(k), meca.variables(f"q_{k}"), axes(frame, k)[0], at=joint)
        centre = frame.point(f"G{k}", c * axes(frame, k)[1])
        inertia = meca.Inertia(m, centre, frame, **dict(zip("ABCDEF", terms, strict=True)))
        solids.append(meca.Solid(str(k), frame, inertia))
    torsor = torsor_of(solids, ground, at=ground.origin)
    report(time.perf_counter() - start, [torsor.resultant, torsor.moment], ground)


def with_sympy(size):
    start = time.perf_counter()
    ground = frame = mechanics.ReferenceFrame("N")
    origin = joint = mechanics.Point("O")
    origin.set_vel(ground, 0)
    bodies = []
    for k in range(1, size + 1):
        m, length, c, A, B, C, D, E, F = data(k)
        previous, joint = joint, joint.locatenew(f"O{k}", length * axes(frame, k)[1])
        joint.v2pt_theory(previous, ground, frame)
        angle = mechanics.dynamicsymbols(f"q_{k}", real=True)
        frame = frame.orientnew(f"R{k}", "Axis", (angle, axes(frame, k)[0]))
        centre = joint.locatenew(f"G{k}", c * axes(frame, k)[1])
        centre.v2pt_theory(joint, ground, frame)
        inertia = mechanics.inertia(frame, A, B, C, ixy=-F, iyz=-D, izx=-E)
        bodies.append(mechanics.RigidBody(f"S{k}", centre, frame, m, (inertia, centre)))
    resultant = mechanics.linear_momentum(ground, *bodies).dt(ground)
    moment = mechanics.angular_momentum(origin, ground, *bodies).dt(ground)
    raw = time.perf_counter() - start
    report(raw, [resultant, moment], ground)
    start = time.perf_counter()
    simplified = [resultant.simplify(), moment.simplify()]
    report(raw + time.perf_counter() - start, simplified, ground)


def report(seconds, vectors, ground):
    """Print a time, and the components in the ground at one point that both sides share."""
    draw, values = np.random.default_rng(0), {}
    for k in range(1, 7):
        angle = mechanics.dynamicsymbols(f"q_{k}", real=True)
        for key in (*data(k), angle, angle.diff(), angle.diff().diff()):
            values[key] = sp.Float(draw.uniform(0.5, 1.5))
    numbers = []
    for vector in vectors:
        parts = (ground.dcm(f).xreplace(values) * c.xreplace(values) for c, f in vector.args)
        numbers += map(float, sum(parts, sp.zeros(3, 1)))
    print(json.dumps([seconds, numbers]), flush=True)


def run(side, size, limit):
    """The reports that a fresh process makes within the limit."""
    command = [sys.executable, __file__, side, str(size)]
    try:
        printed = subprocess.run(command, stdout=subprocess.PIPE, timeout=limit, check=True).stdout
    except subprocess.TimeoutExpired as stopped:
        printed = stopped.stdout or b""
    return [json.loads(line) for line in printed.splitlines()]


def measure(limit=LIMIT) -> dict:
    """Seconds; None for what did not finish within `limit`."""
    ours = {size: run("meca", size, limit) for size in range(1, 7)}
    theirs = run("sympy", 3, limit)
    if not (ours[3] and theirs):
        raise TimeoutError(f"no result to compare for three solids within {limit} s")
    for _, numbers in theirs:
        np.testing.assert_allclose(ours[3][0][1], numbers, rtol=1e-9)
    return {
        "meca_seconds": {size: found[0][0] if found else None for size, found in ours.items()},
        "sympy_unsimplified_seconds": theirs[0][0],
        "sympy_simplified_seconds": theirs[1][0] if len(theirs) > 1 else None,
        "limit_seconds": limit,
    }


if __name__ == "__main__":
    if len(sys.argv) == 3:
        {"meca": with_meca, "sympy": with_sympy}[sys.argv[1]](int(sys.argv[2]))
    else:
        print(json.dumps(measure(), indent=2))
