"""The closure equations as numbers, and the positions that satisfy them."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from meca.mechanics.mechanisms.closure import ClosureCondition
from meca.symbolic.compiling import compiled
from meca.symbolic.elimination import slope
from meca.symbolic.time import quantities, t

CLOSED = 1e-11  # the gap left in an assembled mechanism, relative to its size


def is_variable(quantity: sp.Expr) -> bool:
    """Whether a quantity changes as the mechanism moves."""
    return bool(quantity.has(t))


class CompiledClosure:
    """The closure and its Jacobian, compiled once with every constant as an argument."""

    def __init__(self, conditions: Sequence[ClosureCondition], angles: set[sp.Expr]) -> None:
        self.residuals = [condition.residual for condition in conditions]
        found = list(sp.ordered(quantities(*self.residuals)))
        self.variables = [quantity for quantity in found if is_variable(quantity)]
        self.constants = [quantity for quantity in found if not is_variable(quantity)]
        waves = [wave for residual in self.residuals for wave in residual.atoms(sp.sin, sp.cos)]
        self.periodic = np.array([any(w.has(v) for w in waves) for v in self.variables], bool)
        self.is_angle = self.periodic | np.array([v in angles for v in self.variables], bool)
        self.is_length = np.array([condition.is_length for condition in conditions], bool)
        entries = [[row, *(slope(row, v) for v in self.variables)] for row in self.residuals]
        self.compiled = compiled(sp.flatten(entries), self.variables + self.constants)


class Linkage:
    """A closure with numbers for its constants. Its lengths are counted in its own size."""

    def __init__(self, closure: CompiledClosure, constants: Sequence[float]) -> None:
        self.closure, self._constants = closure, np.array(constants, float)
        self.units = np.ones(len(closure.variables))
        self._weights = np.ones(len(closure.residuals))
        probes = np.random.default_rng(0).uniform(-3, 3, (4, len(self.units))) * closure.is_angle
        gaps = np.abs(np.nan_to_num(self.evaluate(probes)[0][:, closure.is_length], posinf=0))
        self.size = float(gaps.max(initial=0)) or 1.0
        self.units = np.where(closure.is_angle, 1, self.size)
        self._weights = np.where(closure.is_length, 1 / self.size, 1)

    def evaluate(self, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The residuals and the Jacobian, for one state or for one state a row."""
        with np.errstate(all="ignore"):
            entries = self.closure.compiled(*(state * self.units).T, *self._constants)
        if state.ndim > 1:
            entries = [np.broadcast_to(entry, len(state)) for entry in entries]
        shape = (*state.shape[:-1], len(self._weights), len(self.units) + 1)
        table = np.array(entries, float).T.reshape(shape) * self._weights[:, None]
        return table[..., 0], table[..., 1:] * self.units

    def settle(self, guess: np.ndarray, free: np.ndarray, steps: int = 60) -> np.ndarray | None:
        """An assembled state near `guess`, moving only the `free` variables; None if none is."""
        state = guess.copy()
        for _ in range(steps):
            gaps, slopes = self.evaluate(state)
            if not (np.isfinite(gaps).all() and np.isfinite(slopes).all()):
                return None
            move = np.linalg.lstsq(slopes[:, free], -gaps, rcond=1e-10)[0]
            if np.abs(move).max(initial=0) < 1e-10:
                state[free] += move
                break
            state[free] += move / max(1.0, np.abs(move[self.closure.periodic[free]]).max(initial=0))
        return state if np.abs(self.evaluate(state)[0]).max(initial=0) < CLOSED else None

    def scatter(self, draw: np.random.Generator) -> np.ndarray:
        """A random state, to settle from."""
        return draw.uniform(-1, 1, len(self.units)) * np.where(self.closure.is_angle, np.pi, 1)
