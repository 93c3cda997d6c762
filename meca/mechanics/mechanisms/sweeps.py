"""Following one branch of a closure numerically, up to the first dead point."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.mechanics.mechanisms.assembly import CLOSED, CompiledClosure, Linkage
from meca.mechanics.notation import plain_list, plain_text
from meca.mechanics.rewriting import numeric
from meca.mechanics.sweep_results import Sweep
from meca.symbolic.rows import SINGULAR
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import quantities, rate, t, variable_of

_STRIDE = 0.25  # radians that any angle may turn in one step
_DRIFT = 0.5  # relative change of the Jacobian in one step; it takes 1 to reach a singular one


class _Node(NamedTuple):
    state: np.ndarray
    slopes: np.ndarray  # of the residuals, along the followers
    inverse: np.ndarray
    tangent: np.ndarray  # d state / d driver
    regular: bool


def sweep(
    closure: CompiledClosure,
    driver: sp.Expr,
    positions: Any,
    values: Values,
    near: Values,
    speed: Any,
    acceleration: Any,
) -> Sweep:
    """See `Mechanism.sweep`."""
    targets = _array(positions, f"Les positions de {plain_text(driver)}")
    table = checked_values(values)
    speeds, gains = _drive(driver, targets, table, speed, acceleration)
    moving = [variable.diff(t, k) for variable in closure.variables for k in (1, 2)] + [driver]
    laws = {key: law for key, law in table.items() if key not in moving}
    laws = {k: law if law.is_Number else substitute(law, table, moving) for k, law in laws.items()}
    given = {key: float(law) for key, law in laws.items() if law.is_number}
    _check_values(closure, driver, laws, table)
    linkage = Linkage(closure, [given[constant] for constant in closure.constants])
    path = _Path(linkage, driver, given)
    unit = linkage.units[path.place]
    start = _numbers(near, given | {driver: targets.flat[0]})
    states, tangents, obstacle = path.follow(targets.ravel() / unit, start)
    result = Sweep(given)
    result.obstacle = obstacle
    tables = (states, tangents / unit, path.bends(states, tangents) / unit**2)
    for k, variable in enumerate(closure.variables):
        value, slope, bend = ((a[:, k] * linkage.units[k]).reshape(targets.shape) for a in tables)
        result[variable], result[variable.diff(t)] = value[()], (slope * speeds)[()]
        if gains is not None:
            result[variable.diff(t, 2)] = (slope * gains + bend * speeds**2)[()]
    for key, law in laws.items():
        if key not in result and (needed := quantities(law)) <= result.keys():
            result[key] = numeric(law, list(needed))(*(result[q] for q in needed))
    return result


def _drive(
    driver: sp.Expr, targets: np.ndarray, values: Values, speed: Any, acceleration: Any
) -> tuple[np.ndarray, np.ndarray | None]:
    """The driver's speed and acceleration: the arguments, or else what the values say of them."""

    def along(given: Any, what: str) -> np.ndarray:
        if isinstance(given, sp.Expr):
            given = numeric(given, [driver], values)(targets)
        array = _array(given, f"Pour chaque {what}")
        if array.size > 1 and array.shape != targets.shape:
            raise MecaError(f"Donnez une seule {what}, ou autant que de positions.")
        return array.reshape(()) if array.size == 1 else array

    first, second = driver.diff(t), driver.diff(t, 2)
    if acceleration is None and second in values:
        acceleration = values[second]
    if speed is None:
        speed = substitute(first, values, [driver])
        speed = 1.0 if speed == first else speed
    speeds = along(speed, "vitesse (speed)")
    if acceleration is None and isinstance(speed, sp.Expr):
        law = substitute(speed, values, [driver])
        acceleration = rate(law).xreplace({first: law})
    if acceleration is None:
        return speeds, None if np.ptp(speeds) else np.zeros(())
    return speeds, along(acceleration, "accélération (acceleration)")


def _check_values(closure: CompiledClosure, driver: sp.Expr, laws: Values, values: Values) -> None:
    if missing := [constant for constant in closure.constants if constant not in laws]:
        raise MecaError(
            f"Il manque une valeur pour {plain_list(missing)}. "
            "Complétez le dictionnaire des valeurs."
        )
    for key in (*closure.constants, *closure.variables):
        if key in laws and driver in quantities(laws[key]):
            raise MecaError(
                f"La valeur de {plain_text(key)} dépend de l'entrée {plain_text(driver)}. "
                "Imposez cette relation avec mecanisme.subs({...}), avant sweep."
            )
        if key in laws and not laws[key].is_number:
            raise _literal(key)
    for key, value in values.items():
        held, order = variable_of(key)
        if order and held in closure.variables and held in laws and not value.is_zero:
            raise MecaError(
                f"{plain_text(held)} garde sa valeur pendant le balayage : {plain_text(key)} est "
                "donc nulle. Retirez l'une de ces deux valeurs."
            )


def _literal(key: sp.Expr) -> MecaError:
    return MecaError(f"La valeur de {plain_text(key)} reste littérale. Donnez un nombre.")


def _array(value: Any, what: str) -> np.ndarray:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        array = np.array(np.nan)
    if array.ndim > 1 or not array.size or not np.isfinite(array).all():
        raise MecaError(f"{what} : donnez un nombre fini, ou une liste de nombres finis.")
    return array


def _numbers(values: Values, known: Values) -> dict[sp.Expr, float]:
    table = checked_values(values)
    numbers = {}
    for key, value in table.items():
        value = value if value.is_Number else substitute(value, {**table, **known})
        if not value.is_number:
            raise _literal(key)
        numbers[key] = float(value)
    return numbers


class _Path:
    def __init__(self, linkage: Linkage, driver: sp.Expr, given: Mapping[sp.Expr, float]) -> None:
        self.linkage, self.driver, self.given = linkage, driver, given
        self.variables = linkage.closure.variables
        self.place = self.variables.index(driver)
        self.free = np.array([v != driver and v not in given for v in self.variables])

    def follow(self, inputs: np.ndarray, near: Values) -> tuple[np.ndarray, np.ndarray, str]:
        states = np.full((len(inputs), len(self.variables)), np.nan)
        tangents = states.copy()
        start = self._start(inputs[0], near)
        if start is None:
            where = self._where(inputs[0])
            remedy = "Changez les dimensions ou la position de départ."
            return states, tangents, f"Le mécanisme ne s'assemble pas pour {where}. {remedy}"
        if not start.regular:
            self._check_driven(start)
            return states, tangents, self._obstacle(start)
        down, up = self._march(start, inputs.min()), self._march(start, inputs.max())
        nodes = [node for node in down[:0:-1] + up if node.regular]
        known = np.array([node.state for node in nodes])
        reach = known[:, self.place]
        outside = np.flatnonzero((inputs < reach[0]) | (inputs > reach[-1]))
        count = outside[0] if outside.size else len(inputs)
        guess = np.column_stack([np.interp(inputs[:count], reach, column) for column in known.T])
        states[:count], tangents[:count] = self._polish(guess)
        if not outside.size:
            return states, tangents, ""
        return states, tangents, self._obstacle((down if inputs[count] < reach[0] else up)[-1])

    def bends(self, states: np.ndarray, tangents: np.ndarray) -> np.ndarray:
        """d² state / d driver², from the change of the Jacobian along the tangent."""
        reached = np.isfinite(states).all(1)
        bends = np.where(reached[:, None], np.zeros_like(states), np.nan)
        if reached.any():
            here, way = states[reached], tangents[reached]
            step = 1e-5 / np.abs(way).max(1, keepdims=True)
            before, slopes, after = (
                self.linkage.evaluate(here + k * step * way)[1] for k in (-1, 0, 1)
            )
            change = (after - before) @ (way / (2 * step))[..., None]
            found = -np.linalg.pinv(slopes[..., self.free]) @ change
            bends[np.ix_(reached, self.free)] = found[..., 0]
        return bends

    def _node(self, state: np.ndarray) -> _Node:
        slopes = self.linkage.evaluate(state)[1]
        left, sizes, right = np.linalg.svd(slopes[:, self.free], full_matrices=False)
        inverse = right.T / np.maximum(sizes, 1e-12) @ left.T
        tangent = np.zeros(len(state))
        tangent[self.place], tangent[self.free] = 1, -inverse @ slopes[:, self.place]
        regular = np.sum(sizes > SINGULAR) == self.free.sum()
        return _Node(state, slopes[:, self.free], inverse, tangent, bool(regular))

    def _start(self, first: float, near: Values) -> _Node | None:
        linkage, draw = self.linkage, np.random.default_rng(0)
        if strangers := [key for key in near if key not in self.variables]:
            raise MecaError(
                f"near donne {plain_list(strangers)}, hors de la fermeture. "
                f"Choisissez parmi {plain_list(self.variables)}."
            )
        wish = np.where(linkage.closure.is_angle, 0.0, 1.0)
        for k, variable in enumerate(self.variables):
            wish[k] = {**near, **self.given}.get(variable, wish[k] * linkage.size) / linkage.units[
                k
            ]
        wish[self.place] = first
        weights = np.array([1 if variable in near else 1e-3 for variable in self.variables])
        found: list[np.ndarray] = []
        for attempt in range(24):
            guess = wish + self.free * linkage.scatter(draw) * min(attempt, 1)
            state = linkage.settle(guess, self.free, 40)
            if state is not None:
                turns = np.round((state - wish) / math.tau) * linkage.closure.periodic
                wound = linkage.settle(state - math.tau * turns, self.free, 8)
                found += [state] if wound is None else [wound, state]
            exact = near and found and np.abs(found[-1] - wish)[weights == 1].max() < CLOSED
            if exact or (found and attempt >= 3 * self.free.sum()):
                break
        if not found:
            return None
        return self._node(min(found, key=lambda s: round(np.sum((weights * (s - wish)) ** 2), 14)))

    def _check_driven(self, start: _Node) -> None:
        """A Jacobian that stays singular means a second mobility, not a dead point."""
        for step in (0.05, -0.05):
            guess = start.state + 2 * step * self.free
            guess[self.place] += step
            state = self.linkage.settle(guess, self.free)
            if state is not None and not self._node(state).regular:
                others = [v for v, free in zip(self.variables, self.free, strict=True) if free]
                raise MecaError(
                    f"{plain_text(self.driver)} ne suffit pas à fixer "
                    f"{plain_list(others)} : le mécanisme a une autre "
                    "mobilité. Donnez une valeur à l'une de ces variables."
                )

    def _march(self, start: _Node, end: float) -> list[_Node]:
        """Nodes from `start` towards `end`, by steps too short to cross a singular position."""
        nodes, step = [start], math.inf
        while (node := nodes[-1]).regular and (left := end - node.state[self.place]):
            turning = np.abs(node.tangent[self.linkage.closure.periodic]).max(initial=1e-12)
            step = min(step, abs(left), _STRIDE / turning)
            guess = node.state + math.copysign(step, left) * node.tangent
            if step == abs(left):
                guess[self.place] = end
            state = self.linkage.settle(guess, self.free, 6)
            if state is not None:
                after = self._node(state)
                drift = float(np.linalg.norm(node.inverse @ (after.slopes - node.slopes)))
                slip = np.abs(state - guess)[self.linkage.closure.periodic].max(initial=0)
                if drift < _DRIFT and slip < _STRIDE:
                    nodes.append(after)
                    step *= min(2, 0.8 * _DRIFT / max(drift, 1e-9))
                    continue
            step /= 2
            if step < 1e-13 * max(1, abs(node.state[self.place])):
                break
        return nodes

    def _polish(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        for _ in range(30):
            gaps, slopes = self.linkage.evaluate(states)
            inverse = np.linalg.pinv(slopes[..., self.free])
            states[:, self.free] -= (inverse @ gaps[..., None])[..., 0]
            if np.abs(gaps).max() < CLOSED:
                break
        tangents = np.zeros_like(states)
        tangents[:, self.place] = 1
        tangents[:, self.free] = -(inverse @ slopes[..., [self.place]])[..., 0]
        return states, tangents

    def _where(self, position: float) -> str:
        if self.linkage.closure.is_angle[self.place]:
            return f"{plain_text(self.driver)} = {french.number(round(math.degrees(position), 2))}°"
        return (
            f"{plain_text(self.driver)} = {french.number(round(position, 5) * self.linkage.size)}"
        )

    def _obstacle(self, node: _Node) -> str:
        where = self._where(node.state[self.place])
        if np.abs(node.tangent).max() > 1e3:
            cause = f"Point mort en {where} : au-delà, le mécanisme ne s'assemble plus ainsi."
        elif node.regular:
            cause = f"Le mécanisme est bloqué en {where} : il ne s'assemble plus au-delà."
        else:
            cause = f"Point mort en {where} : la géométrie seule ne décide pas de la suite."
        return f"{cause} Évitez cette position, ou changez les dimensions."
