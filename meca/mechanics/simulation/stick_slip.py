"""A motion with dry friction: smooth phases, between the instants where a contact stops or starts.

A contact's mode is the sign of its sliding speed, or 0 while it sticks.
"""

from collections.abc import Callable, Iterator

import numpy as np

from meca import french
from meca.errors import MecaError
from meca.mechanics.notation import plain_text
from meca.mechanics.simulation import integration
from meca.mechanics.simulation.friction import RubbingContact, compile_contacts
from meca.mechanics.simulation.integration import FLOOR, Stepper, failure
from meca.mechanics.simulation.state_form import StateForm

_SLACK = 1e-9  # relative; a force at the very edge of its cone still holds
_JAMMED = (
    "les lois de Coulomb n'y ont pas de solution : le frottement accroît l'effort normal qui le "
    "produit (arc-boutement en plein glissement). Réduisez le coefficient, ou changez la géométrie."
)


class _Instant:
    """The equations at one time and state, where all is of the first degree in the forces."""

    def __init__(self, motion: "_Motion", time: float, state: np.ndarray) -> None:
        form, count = motion.form, len(motion.places)
        rows, width = form.shape
        self.time, self.motion = time, motion
        self.arguments = [time, *state[: len(form.state)].tolist(), *motion.numbers]
        system = np.array(form.at_instant(*self.arguments), float).reshape(rows, width)
        terms = np.array(motion.compiled.terms(*self.arguments), float).reshape(count, -1)
        self.speeds, self.dynamic, self.static = terms[:, :3].T
        sides = np.column_stack([system[:, -1], terms[:, 3 + width :].T])
        solved = integration.solve_linear(form, system[:, :-1], sides, time)
        self.free, self.response = solved[:, 0], solved[:, 1:]
        slopes, constants = terms[:, 3 : 2 + width], terms[:, 2 + width]
        self.drift, self.mobility = constants + slopes @ self.free, slopes @ self.response

    def settle(self, modes: np.ndarray) -> "_Instant":
        """Find the `forces`, and the `normals` that they may change, for these modes."""
        normals = self._normals(np.zeros(len(modes)))

        def gap(guess: np.ndarray) -> np.ndarray:
            self.forces = self._forces(modes, guess)
            self.normals = self._normals(self.forces)
            return self.normals - guess

        if (first := gap(normals)).any():
            from scipy.optimize import root

            size = abs(normals).max() + abs(first).max()
            found = root(gap, normals + first, options={"xtol": 1e-13}).x
            if not abs(gap(found)).max() <= 1e-9 * size:
                raise failure(self.time, _JAMMED)
        self.rates = self.drift + self.mobility @ self.forces
        self.noise = _SLACK * (abs(self.drift) + abs(self.mobility) @ abs(self.forces)) + 1e-12
        return self

    def overloads(self, modes: np.ndarray) -> np.ndarray:
        """For each stuck contact, the force it needs over the most it can give."""
        limits = self.static * abs(self.normals)
        loads = abs(self.forces) / (limits * (1 + _SLACK) + 1e-12)
        driving = (self.normals * self.mobility.diagonal() < 0) & (abs(self.forces) > 1e-12)
        loads[driving | (abs(self.rates) > self.noise)] = np.inf
        return np.where(modes == 0, loads, 0)

    def _normals(self, forces: np.ndarray) -> np.ndarray:
        arguments = list(self.arguments)
        for place, force in zip(self.motion.places, forces.tolist(), strict=True):
            arguments[place] = force
        solved = (self.free + self.response @ forces).tolist()
        return np.array(self.motion.compiled.normals(*arguments, *solved), float)

    def _forces(self, modes: np.ndarray, normals: np.ndarray) -> np.ndarray:
        """Contacts that hold the same motion share its load, until each is at its limit."""
        forces, limits = -modes * self.dynamic * normals, self.static * abs(normals)
        held = np.flatnonzero(modes == 0)
        rows = self.mobility[held]
        while held.size:
            forces[held] = 0
            needed = -self.drift[modes == 0] - rows @ forces
            shares, _, rank, _ = np.linalg.lstsq(rows[:, held], needed, rcond=1e-11)
            if 0 < rank < held.size:
                weights = np.sqrt(limits[held] + 1e-12 * limits.max() + 1e-100)
                shares = weights * np.linalg.lstsq(rows[:, held] * weights, needed, rcond=1e-11)[0]
            forces[held] = shares
            spare = (
                k
                for k in (held[abs(shares) > limits[held]] if 0 < rank < held.size else ())
                if np.linalg.lstsq(rows[:, held[held != k]], needed, rcond=1e-11)[2] == rank
            )
            if (full := next(spare, None)) is None:
                break
            forces[full], held = np.copysign(limits[full], forces[full]), held[held != full]
        return forces


class _Motion:
    """The state is followed by the impulse of each force: its steps then follow a load that
    varies while nothing moves.
    """

    def __init__(
        self,
        form: StateForm,
        contacts: tuple[RubbingContact, ...],
        numbers: list[float],
        stepper: Stepper,
    ) -> None:
        self.form, self.contacts, self.numbers = form, contacts, numbers
        self.tolerance, self.stepper = stepper.tolerance, stepper
        self.compiled = compile_contacts(form, contacts)
        self.places = [form.arguments.index(contact.force) for contact in contacts]
        self.modes = np.zeros(len(contacts))
        self.pinned: list[int] = []

    def at(self, time: float, state: np.ndarray, modes: np.ndarray | None = None) -> _Instant:
        try:
            instant = _Instant(self, float(time), state)
            return instant if modes is None else instant.settle(modes)
        except integration.ARITHMETIC as error:
            raise integration.arithmetic_failure(error, time) from None

    def slope(self, time: float, state: np.ndarray) -> np.ndarray:
        self.stepper.spend(time)
        now = self.at(time, state, self.modes)
        known = np.concatenate(
            [state[: len(self.form.state)], now.free + now.response @ now.forces]
        )
        integration.check_size(float(np.linalg.norm(known)), time)
        rates = np.concatenate([known[self.form.rates], now.forces])
        rates[self.pinned] = 0
        return rates

    def holds(self, now: _Instant, state: np.ndarray) -> bool:
        """Whether the modes still obey Coulomb's laws."""
        still = abs(now.speeds) <= self._drift(state)
        stuck = still & (now.overloads(self.modes) <= 1)
        sliding = self.modes * now.speeds >= -self.tolerance * FLOOR
        return bool(np.where(self.modes == 0, stuck, sliding).all())

    def restart(self, time: float, state: np.ndarray, *, first: bool = False) -> np.ndarray:
        """Choose the modes; return the state, with no speed left in the contacts that stop."""
        now, state = self.at(time, state), state.copy()
        self._check(now)
        stopping = self.modes * now.speeds <= self.tolerance * FLOOR
        near = abs(now.speeds) <= (self.tolerance * FLOOR if first else 2 * self._drift(state))
        resting = np.flatnonzero(stopping & near)
        if resting.size:
            block = now.mobility[np.ix_(resting, resting)]
            impulses = np.linalg.lstsq(block, -now.speeds[resting], rcond=1e-11)[0]
            jumps = np.concatenate(
                [np.zeros(len(self.form.state)), now.response[:, resting] @ impulses]
            )
            state[: len(self.form.state)] += jumps[self.form.rates]
            state[[k for k in np.take(self.compiled.pinned, resting) if k >= 0]] = 0
        self.modes = np.sign(now.speeds)
        self.modes[resting] = 0
        self._release(time, state, resting)
        self.pinned = [
            k for k, m in zip(self.compiled.pinned, self.modes, strict=True) if k >= 0 and not m
        ]
        return state

    def _release(self, time: float, state: np.ndarray, resting: np.ndarray) -> None:
        """Let the most overloaded contact go, one at a time; hold again one that would back up."""
        modes = self.modes
        for _ in range(10 * len(modes) + 1):
            now = self.at(time, state, modes)
            loads = now.overloads(modes)
            if loads[k := loads.argmax()] > 1:
                unheld = now.rates[k] - now.mobility[k, k] * now.forces[k]
                modes[k] = np.sign(unheld) or -np.sign(now.forces[k])
            elif backing := [k for k in resting if modes[k] * now.rates[k] < -now.noise[k]]:
                modes[backing[0]] = 0
            else:
                return
        raise failure(time, _JAMMED)

    def _drift(self, state: np.ndarray) -> float:
        """The speed that integration errors may give to a stuck contact."""
        return 100 * self.tolerance * abs(state[: len(self.form.state)]).max(initial=FLOOR)

    def _check(self, now: _Instant) -> None:
        for k, contact in enumerate(self.contacts):
            if contact.name is None:
                continue
            name = plain_text(contact.name)
            if not 0 <= now.dynamic[k] <= now.static[k] * (1 + _SLACK):
                raise MecaError(
                    f"Pour {name}, le coefficient de frottement vaut "
                    f"{french.number(now.dynamic[k])} et celui d'adhérence "
                    f"{french.number(now.static[k])}. Il faut 0 ≤ coefficient ≤ static."
                )
            if now.mobility[k, k] < -1e-12:
                raise MecaError(
                    f"Dans les équations, {name} est compté en sens inverse de la vitesse de "
                    "glissement : le frottement serait moteur. Changez le signe de cette vitesse."
                )


def integrate(
    form: StateForm,
    contacts: tuple[RubbingContact, ...],
    numbers: list[float],
    start: list[float],
    times: np.ndarray,
    stepper: Stepper,
) -> tuple[np.ndarray, list]:
    """The state at each instant, and the `numbers` with an array in the place of each force."""
    motion = _Motion(form, contacts, numbers, stepper)
    state = motion.restart(times[0], np.array(start + [0.0] * len(contacts)), first=True)
    rows = [[*state[: len(start)], *motion.at(times[0], state, motion.modes).forces]]
    time = times[0]
    while not stepper.is_over(time):
        time, state = _phase(motion, stepper.steps(motion.slope, time, state), time, times, rows)
        state = motion.restart(time, state)
    while len(rows) < len(times):
        rows.append([*state[: len(start)], *motion.at(time, state, motion.modes).forces])
    table, filled = np.array(rows).T, list(numbers)
    for place, force in zip(motion.places, table[len(start) :], strict=True):
        filled[place - 1 - len(start)] = force
    return table[: len(start)], filled


def _phase(
    motion: _Motion,
    steps: Iterator[tuple[float, Callable]],
    time: float,
    times: np.ndarray,
    rows: list,
) -> tuple[float, np.ndarray]:
    """Fill `rows` while the modes hold; return the time and the state just after they cease to."""
    for reached, path in steps:
        for probe in [*times[len(rows) : np.searchsorted(times, reached, "right")], None]:
            late = reached if probe is None else probe
            now = motion.at(late, state := path(late), motion.modes)
            if not motion.holds(now, state):
                while time < (middle := (time + late) / 2) < late and late - time > 1e-18:
                    valid = motion.holds(
                        motion.at(middle, path(middle), motion.modes), path(middle)
                    )
                    time, late = (middle, late) if valid else (time, middle)
                return late, path(late)
            time = max(time, late)
            if probe is not None:
                rows.append([*state[: len(motion.form.state)], *now.forces])
    return time, state
