"""The speeds and ratios of a gear train, mesh by mesh."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations, permutations
from typing import Any

import sympy as sp

from meca import steps
from meca.ask._forms import Form, Term
from meca.ask._quantity import Need, Quantity, Replay
from meca.errors import MecaError
from meca.mechanics.gears import GearTrain
from meca.mechanics.notation import name_latex
from meca.mechanics.transmissions import Belt
from meca.steps._sheet import Sheet
from meca.symbolic import deferred


def gear_speed(train: GearTrain, known: Mapping[Any, Any], output: Any) -> Quantity:
    """The speed of `output` in ``train.speeds(known)``."""
    speeds = {train._name(solid): sp.S(speed) for solid, speed in known.items()}
    return Speed(train, speeds, train._name(output))


def gear_ratio(train: GearTrain, driver: Any, output: Any, *, fixed: Any = ()) -> Quantity:
    """``train.ratio(driver, output, fixed=fixed)``."""
    train.ratio(driver, output, fixed=fixed)  # for its errors
    held = fixed if isinstance(fixed, list | tuple | set) else [fixed]
    known = {train._name(solid): sp.S.Zero for solid in held} | {train._name(driver): sp.S.One}
    return Ratio(train, known, train._name(output))


def _basic_ratios(train: GearTrain) -> Iterator[sp.Expr]:
    """Seen from a carrier that turns, the ratio of two wheels that mesh with the same planet."""
    for one, other in combinations(train._meshes, 2):
        shared = {one.first, one.second} & {other.first, other.second}
        if one.carrier == other.carrier and one.carrier in train._unknowns and len(shared) == 1:
            into = one.ratio if one.second in shared else 1 / one.ratio
            yield into * (other.ratio if other.first in shared else 1 / other.ratio)


class Meshes(Quantity):
    """The relation of each mesh, between the train's own unknowns."""

    def __init__(self, train: GearTrain) -> None:
        is_planetary = any(mesh.carrier in train._unknowns for mesh in train._meshes)
        self._step = (
            "la relation de chaque engrènement" + ", vue de son porte-satellite" * is_planetary
        )
        self._train, self._sides = train, train._sides(train._unknowns, {})
        self.value = [left - right for left, right in self._sides]

    def _terms(self) -> Iterator[Term]:
        train = self._train
        for rank, (mesh, (left, right)) in enumerate(zip(train._meshes, self._sides, strict=True)):

            def here(term: sp.Expr, rank: int = rank) -> list[sp.Expr]:
                return [term if k == rank else sp.S.Zero for k in range(len(self.value))]

            wheels = f"${name_latex(mesh.first)}$ et ${name_latex(mesh.second)}$"
            link = "la courroie" if isinstance(mesh, Belt) else "l’engrènement"
            words, every = {"mesh": f"{link} entre {wheels}"}, [{"mesh": "chaque engrènement"}]
            yield Term("mesh", here(-right), words, every)
            yield Term("inverse_mesh", here(right - right / mesh.ratio**2), words, every)
            if not mesh.carrier and len(self.value) > 1:
                yield Term("no_mesh", here(right - right / mesh.ratio), words)
            if carrier := train._unknowns.get(mesh.carrier or ""):
                row = left - right
                yield Term("carrier", here(row - row.xreplace({carrier: sp.S.Zero})))
        yield from self._of_stepped_wheels()

    def _of_stepped_wheels(self) -> Iterator[Term]:
        """A solid with two wheels gives each of its meshes another size."""
        wheels = [
            (name, rank, size, side)
            for rank, mesh in enumerate(self._train._meshes)
            for name, size, side in zip(
                (mesh.first, mesh.second),
                mesh._relation()[1:],
                (-self._sides[rank][1], self._sides[rank][0]),
                strict=True,
            )
        ]
        for (name, i, first, one), (same, j, second, other) in combinations(wheels, 2):
            if name == same and first != second:
                words, rows = {"wheel": name_latex(name)}, [sp.S.Zero] * len(self.value)
                rows[i] = one * (second / first - 1)
                yield Term("one_wheel", list(rows), words)
                rows[j] = other * (first / second - 1)
                yield Term("swapped_wheels", rows, words)


class Speed(Quantity):
    def __init__(self, train: GearTrain, known: dict[str, sp.Expr], output: str) -> None:
        self._train, self._known, self._output = train, known, output
        self.value, self._operands = train._solve(known, [output])[output], (Meshes(train),)
        self._label = train._label(output)

    def _derived(self, replay: Replay) -> Form:
        unknowns = self._train._unknowns
        given = [unknowns[name] - speed for name, speed in self._known.items() if name in unknowns]
        found = deferred.solved([*replay.form(self._operands[0]), *given], [*unknowns.values()])
        return found[list(unknowns).index(self._output)]

    def _terms(self) -> Iterator[Term]:
        train = self._train
        for carrier in (x for x in train._unknowns if any(m.carrier == x for m in train._meshes)):
            with suppress(MecaError):  # its speed is not determined
                speed = train._solve(self._known, [carrier])[carrier]
                yield Term("from_the_carrier", -speed, {"carrier": name_latex(carrier)})

    def _write(self, sheet: Sheet, need: Need) -> None:
        sheet.include(steps.gear_speeds, self._train, self._known)


class Ratio(Speed):
    def __init__(self, train: GearTrain, known: dict[str, sp.Expr], output: str) -> None:
        super().__init__(train, known, output)
        *self._held, self._driver = known
        self._label = rf"\frac{{{train._label(output)}}}{{{train._label(self._driver)}}}"

    def _terms(self) -> Iterator[Term]:
        yield from super()._terms()
        yield Term("inverse", 1 / self.value - self.value)
        yield Term("opposite_inverse", -1 / self.value - self.value)
        for ratio in _basic_ratios(self._train):
            for rank, value in enumerate((ratio, 1 / ratio)):
                yield Term("basic_ratio", value - self.value, {"rank": str(rank)})
        yield from self._of_the_stages()
        members = (*self._held, self._driver, self._output)
        for held, driver, output in permutations(members) if len(members) == 3 else ():
            if held != self._held[0]:
                with suppress(MecaError):  # the train does not turn that way
                    other = self._train.ratio(driver, output, fixed=held)
                    words = {"held": name_latex(held), "right": name_latex(self._held[0])}
                    yield Term("other_held", other - self.value, {**words, "driver": driver})

    def _of_the_stages(self) -> Iterator[Term]:
        """The train is cut in two at a shaft on the way."""
        for shaft in self._train._unknowns:
            with suppress(MecaError):  # its speed is not determined
                first = self._train._solve(self._known, [shaft])[shaft]
                second = sp.cancel(self.value / first) if first != 0 else sp.S.One
                if 1 not in (first, second) and not first.free_symbols & second.free_symbols:
                    words = {"shaft": name_latex(shaft)}
                    yield Term("added_stages", first + second - self.value, words)

    def _write(self, sheet: Sheet, need: Need) -> None:
        sheet.include(steps.gear_ratio, self._train, self._driver, self._output, fixed=self._held)
