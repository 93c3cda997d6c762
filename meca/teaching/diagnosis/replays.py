"""Faults made before solving: slip in the equations that gave a result, and solve them again."""

from collections.abc import Callable, Iterator
from itertools import permutations

import numpy as np
import sympy as sp

from meca.mechanics.equations import Equations
from meca.mechanics.gears import GearTrain
from meca.mechanics.notation import latex
from meca.symbolic.evaluation import Points
from meca.symbolic.sample_points import named
from meca.teaching.diagnosis import causes, symbol_slips
from meca.teaching.diagnosis.scene import Scene
from meca.teaching.findings import Cause

Outcome = tuple[np.ndarray, Cause]  # the result at each point, once a fault is made
_LONG = 1200  # operations; a longer system is left alone


class _Linear:
    """Residuals that are linear in some unknowns, at `count` points."""

    def __init__(self, data: Callable[[sp.Expr], np.ndarray], count: int, unknowns: list) -> None:
        self.unknowns, self.count, size = unknowns, count, len(unknowns) + 1
        probes = dict(zip(unknowns, np.eye(size)[1:].repeat(count, axis=1), strict=True))
        self._points = Points(
            lambda q: probes[q] if q in probes else np.tile(data(q), size), size * count
        )

    def table(self, residuals: list[sp.Expr]) -> tuple[np.ndarray, np.ndarray]:
        """A and b of A x = b, for each point."""
        values = [self._points.value(r).real.reshape(-1, self.count).T for r in residuals]
        stack = np.nan_to_num(np.stack(values, axis=1), posinf=0, neginf=0)
        return stack[..., 1:] - stack[..., :1], -stack[..., :1]

    def solve(self, residuals: list[sp.Expr]) -> np.ndarray | None:
        """A row of values an unknown, NaN if it is left free; None if the equations disagree."""
        A, b = self.table(residuals)
        inverse = np.linalg.pinv(A, 1e-11)
        if np.any(abs(A @ inverse @ b - b) > 1e-7 * abs(b).max(axis=1, keepdims=True)):
            return None
        is_fixed = np.diagonal(inverse @ A, axis1=1, axis2=2) > 1 - 1e-9
        return np.where(is_fixed, (inverse @ b)[..., 0], np.nan).T


def outcomes(
    scene: Scene, data: Callable[[sp.Expr], np.ndarray], wanted: np.ndarray, present: set[sp.Expr]
) -> Iterator[Outcome]:
    """What becomes of a result that the notebook solved for, and which holds `present` alone."""
    systems = [list(s) for s in scene.every(Equations) if s._balances][:8]
    systems += [list(dict.fromkeys(e for s in systems for e in s))] if len(systems) > 1 else []
    for system in systems:
        residuals = [equation.lhs - equation.rhs for equation in system]
        if found := _in_system(scene, residuals, data, wanted, present):
            yield from found
            break
    for train in scene.every(GearTrain):
        yield from _other_member_held(train, data, wanted)


def _in_system(
    scene: Scene,
    residuals: list[sp.Expr],
    data: Callable[[sp.Expr], np.ndarray],
    wanted: np.ndarray,
    present: set[sp.Expr],
) -> list[Outcome]:
    absent = (q for q in named(residuals).values() if q not in present)
    unknowns = [q for q in absent if q in scene.sought or getattr(q, "derivative_count", 0) == 2]
    if not unknowns or sum(map(sp.count_ops, residuals)) > _LONG:
        return []
    linear = _Linear(data, len(wanted), unknowns)
    right = linear.solve(residuals)
    places = [
        (rank, sign)
        for sign in (1, -1)
        for rank, values in enumerate(() if right is None else right)
        if np.allclose(sign * values, wanted, rtol=1e-6, atol=0)
    ]
    if right is None or not places:
        return []
    (rank, sign), found = places[0], []
    others = np.nan_to_num(right.T)[..., None] * (np.arange(len(unknowns)) != rank)[:, None]
    slips = [*symbol_slips.slips(scene, residuals), *symbol_slips.projections(residuals)]
    for edit, cause in slips:
        if cause.topic == "action" and edit(unknowns[rank]) != unknowns[rank]:
            continue  # what is asked for was not left out
        faulty = [edit(residual) for residual in residuals]
        if faulty == residuals or any(residual.has(sp.zoo, sp.nan) for residual in faulty):
            continue
        if (values := linear.solve(faulty)) is not None:
            found.append((sign * values[rank], cause))
            continue
        A, b = linear.table(faulty)  # too many equations: the student trusts any one of them
        rows = np.flatnonzero(np.all(A[..., rank] != 0, axis=0))
        found += [(sign * (b - A @ others)[:, k, 0] / A[:, k, rank], cause) for k in rows]
    return found


def _other_member_held(
    train: GearTrain, data: Callable[[sp.Expr], np.ndarray], wanted: np.ndarray
) -> Iterator[Outcome]:
    residuals = [equation.lhs - equation.rhs for equation in train.equations]
    speeds = [q for q in named(residuals).values() if str(q).startswith(("omega", "V_"))]
    if len(speeds) != len(residuals) + 2:
        return
    linear, ratios = _Linear(data, len(wanted), speeds), {}
    for held, driver in permutations(speeds, 2):
        values = linear.solve([*residuals, held, driver - 1])
        for output, ratio in zip(speeds, () if values is None else values, strict=False):
            if output not in (held, driver):
                ratios[held, driver, output] = ratio
    own = next((k for k, x in ratios.items() if np.allclose(x, wanted, rtol=1e-6, atol=0)), ())
    for (held, *ends), ratio in ratios.items():
        if own and held != own[0] and {held, *ends} == set(own):
            clause = f"on prend un rapport qui suppose ${latex(held)} = 0$"
            advice = (
                f"Ici, c’est ${latex(own[0])}$ qui est nulle. Les axes ne sont fixes que par "
                "rapport au porte-satellite : passez par la formule de Willis."
            )
            yield ratio, Cause("held", clause, advice, causes.GEARS)
