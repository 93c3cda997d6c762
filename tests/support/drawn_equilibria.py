"""The statics exercises by numpy alone: forces are complex numbers, limits are found by search."""

import numpy as np
from contacts import wrench
from scipy.optimize import brentq

from meca.practice.equilibria import BlockOnSlope, Brake, Ladder, Lever


def balance(unknown, known):
    """The sizes of the `unknown` wrenches that cancel the `known` ones."""
    return np.linalg.solve(np.transpose(unknown), -sum(known))


def lever(plan, w):
    s, (across, up) = plan.side, plan.rod
    rod = np.exp(
        1j * up * (w["alpha"] if across > 0 else np.pi - w["alpha"] if across else np.pi / 2)
    )
    turn = {"vertical": 0, "oblique": w["beta"], "horizontal": np.pi / 2}[plan.load]
    load = wrench(-1j * w["F"] * np.exp(1j * s * turn), s * w["b"] + 1j * plan.bend * w["c"])
    slices = s * w["b"] * (np.arange(50) + 0.5) / 50
    extra = {
        "": [],
        "couple": [np.array([0, 0, w["C"]])],
        "weight": [wrench(-1j * w["m"] * w["g"], s * w["b"] / 2)],
        "spread": [wrench(-1j * w["q"] * w["b"] / 50, x) for x in slices],
    }[plan.extra]
    unknown = [wrench(rod, plan.anchor * w["a"]), wrench(1, 0), wrench(1j, 0)]
    T, X, Y = balance(unknown, [load, *extra])
    return [load[2], T, [X, Y]]


def block(plan, w):
    def support(F, weight, alpha, beta):
        """T, N, the moment at O, and the friction's component down the slope."""
        x1 = np.exp(1j * plan.side * alpha)
        rise = {"along": alpha, "horizontal": 0, "oblique": alpha + beta}[plan.push]
        push = F * complex(plan.side * np.cos(rise), np.sin(rise))
        known = [wrench(push, 1j * x1 * w["k"]), wrench(-1j * weight, 1j * x1 * w["h"])]
        T, N, moment = balance([wrench(x1, 0), wrench(1j * x1, 0), [0, 0, 1]], known)
        return T, N, moment, -np.sign(x1.imag) * T

    T, N, moment, downhill = support(w["F"], w["m"] * w["g"], w["alpha"], w["beta"])
    m, alpha, beta, f = plan.data

    def margin(F):
        _, N, _, downhill = support(F, 9.81 * m, *np.radians([alpha, beta]))
        return f * N - plan.trend * downhill

    limit = brentq(margin, 0, 2 * 9.81 * m)
    assert support(limit, 9.81 * m, *np.radians([alpha, beta]))[1] > 0
    return [[T, N, moment / N], w["f"] - plan.trend * downhill / N, limit]


def brake(plan, w):
    I = 1j * w["R"]
    A, B = I - plan.side * w["a"] + 1j * plan.rise * w["c"], I + plan.side * w["b"]
    none = np.zeros(3)

    def contact(F):
        """Both solids at once: three equations for the drum, three for the lever."""
        unknown = [np.r_[-wrench(u, I), wrench(u, I)] for u in (1, 1j)]
        unknown += [np.r_[wrench(u, 0), none] for u in (1, 1j)]
        unknown += [np.r_[none, wrench(u, A)] for u in (1, 1j)]
        rope = wrench(-1j * w["m"] * w["g"], plan.rope * w["r"])
        return balance(unknown, [np.r_[rope, wrench(-1j * F, B)]])[:2]

    least = brentq(lambda F: w["f"] * contact(F)[1] - abs(contact(F)[0]), -100, 100)
    return [*contact(w["F"]), w["F"] - least]


def ladder(plan, w):
    def limit(M, m, L, alpha, fA, fB, g):
        slope = np.pi / 2 - alpha if plan.from_wall else alpha
        A, B = plan.side * L * np.cos(slope), 1j * L * np.sin(slope)
        slips = np.sign(A), -1j  # the foot leaves the wall, and the top comes down
        unknown = [wrench(1j - fA * slips[0], A), wrench(np.sign(A) - fB * slips[1], B)]
        climbing = wrench(-1j * M * g, A + (B - A) / L) - wrench(-1j * M * g, A)
        known = [wrench(-1j * M * g, A), wrench(-1j * m * g, (A + B) / 2)]
        return balance([*unknown, climbing], known)

    M, m, L, alpha, fA, fB = plan.data
    own, wall = w["m"] * bool(m), w["f_B"] * bool(fB)
    NA, NB, d = limit(w["M"], own, w["L"], w["alpha"], w["f_A"], wall, w["g"])
    reach = limit(M, m, L, np.radians(alpha), fA, fB, 9.81)[2]
    assert 0.2 * L < reach < L
    return [[NA, NB], d, reach]


def route(plan, world):
    """A condition is given as its margin: the greater side less the smaller."""
    routes = {Lever: lever, BlockOnSlope: block, Brake: brake, Ladder: ladder}
    return routes[type(plan)](plan, world), {}
