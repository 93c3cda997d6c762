"""The live figure of a system: it moves, and shows its joint actions and its drives."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Point

from meca.errors import MecaError
from meca.figures.controls import Choice
from meca.figures.data_sliders import DataSliders, unit_of
from meca.figures.lettering import literal
from meca.figures.live import LiveFigure
from meca.figures.marks import Mark, readout
from meca.figures.palette import colours
from meca.figures.panels import Plot
from meca.figures.poses import Positions
from meca.figures.render.scales import step_above
from meca.figures.system_diagrams import SystemDiagram, label_of
from meca.mechanics.isolation import Load
from meca.mechanics.motions import Instants, Motion
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.system import System
from meca.symbolic.substitution import Values
from meca.symbolic.time import t
from meca.units import si_size

_FRAMES, _PLAY = 97, 5  # instants, and seconds on the screen
_INKS, _DASHES = (colours.gold, colours.green, colours.purple), ("-", "--", ":")
_LINE = 95  # characters
_NO_REACTIONS = "Sans les efforts de la transmission, les actions de liaison restent inconnues."
_HYPERSTATIC = "Hyperstatique : les flèches et les courbes omettent ces inconnues, indéterminées."


class Reaction(NamedTuple):
    """The force or the moment of a joint, with those of its unknowns that are determined."""

    load: Load
    word: str
    unit: str
    unknowns: list[sp.Expr]


class DrawnLoad(NamedTuple):
    """An action, where it is drawn, and the labels of its force and of its moment."""

    load: Load
    point: Point
    labels: list[str]
    drives: bool  # whether its moment is to be found


class ReactionsFigure:
    """Builds the `figure` that `meca.explore` gives for a system.

    It plays over time if anything moves. Otherwise its curves follow one datum, whose slider
    chooses the position that is drawn.
    """

    def __init__(
        self, system: System, x: Sequence[Any] | None, sliders: Any, values: Values
    ) -> None:
        self._system, self._motion = system, Motion(system)
        motion, self._diagram = self._motion, SystemDiagram(system, width=1.35)
        held = [quantity for quantity in motion.numbers if quantity.has(t)]
        self._along = x[0] if x else t if motion.moves else next(iter([*held, *motion.numbers]), t)
        self._span = _read_span(x) if x and x[0] == t else None
        swept = {} if self._along == t else {self._along: x and x[1:]}
        self._data = DataSliders(system, motion.numbers, sliders, values, swept)
        self._is_scaled = self._along == t and motion.is_periodic and not self._span
        self._abscissas = np.linspace(*self._limits(), _FRAMES)
        self._latest: tuple[Any, Instants] | None = None
        self._drawn: tuple[bytes | None, list[Mark]] = None, []

        instants = self._instants(self._data.start)
        if instants.obstacle and any(np.isnan(v).all() for v in self._shown(instants).values()):
            raise MecaError(instants.obstacle)
        self._loads = [self._drawn_load(load) for load in system._loads if not load.is_weight]
        self._reactions = dict(self._offered(instants))
        controls: list[Any] = list(self._data.sliders.values())
        if len(self._reactions) > 1:
            controls.insert(0, Choice("liaison", list(self._reactions), label="Liaison"))
        start, panels = self._staged(instants), self._panels()
        options: dict[str, Any] = {"height": 440 if len(self._plots) > 2 else 400, "si": True}
        if self._along == t:
            options |= {"period": _PLAY, "frames": _FRAMES, "start": start}
        alt = f"{self._diagram.alt} Des flèches et des courbes montrent les actions mécaniques."
        self.figure = LiveFigure(self._draw, panels, controls, alt=alt, **options)
        self.figure._raise_failure()

    # Once

    def _limits(self) -> tuple[float, float]:
        if self._along != t:
            slider = self._data.sliders[self._along]
            return slider.minimum, slider.maximum
        return self._span or (0, 1 if self._is_scaled else self._motion.duration({}))

    def _offered(self, instants: Instants) -> Iterator[tuple[str, Reaction]]:
        """What the reader can have plotted, by its name in the menu."""
        for load in self._system._loads:
            unknowns = load.joint.unknowns if load.joint else ()
            known = [u for u in unknowns if u in self._motion.known]
            known = [u for u in known if u not in instants.undetermined]
            for letter, word, unit in (("R", "Force", "N"), ("M", "Moment", "N·m")):
                if group := [u for u in known if self._motion.usual_unit(u) == unit]:
                    name = load.name.replace(" → ", "→")
                    yield f"{letter} {name}", Reaction(load, word, unit, group)

    def _staged(self, instants: Instants) -> float:
        """Set the view, the frame and the scales of the scene. Gives the clearest phase."""
        diagram, scene, shown = self._diagram, self._diagram.scene, self._shown(instants)
        pose = diagram.clearest({**shown, "phase": np.linspace(0, 1, _FRAMES)})
        read = scene._in_space(shown)
        diagram.aim(scene._in_space(pose), read)
        self._bearings = scene._framed(diagram.basis(read) + diagram.gravity(read))
        torsors = [load.torsor for load in self._system._loads if not load.is_weight]
        for unit, half in (("N", "resultant"), ("N·m", "moment")):
            longest = max(_largest(read(getattr(torsor, half))) for torsor in torsors)
            scene._scales[unit] = step_above(longest) or 1
        return float(pose["phase"])

    def _panels(self) -> list[Any]:
        """The scene; then the drives and the free motions, a plot for each unit; then a joint."""
        self._groups: dict[str, list[sp.Expr]] = {}
        for quantity in (*self._motion.drives, *self._motion.free):
            self._groups.setdefault(self._unit(quantity), []).append(quantity)
        names = [", ".join(_math(q) for q in group) for group in self._groups.values()]
        ylabels = [*map(_axis, names, self._groups), *["Liaison"] * bool(self._reactions)]
        xlabel = "$t/T$" if self._is_scaled else "$t$ (s)"
        if self._along != t:
            slider = self._data.sliders[self._along]
            xlabel = _axis(f"${slider.symbol}$", slider.unit)
        self._plots = [
            Plot(xlabel * (rank == len(ylabels)), ylabel, xlim=self._limits())
            for rank, ylabel in enumerate(ylabels, 1)
        ]
        return [self._diagram.scene, self._plots] if self._plots else [self._diagram.scene]

    def _drawn_load(self, load: Load) -> DrawnLoad:
        torsor = load.torsor
        labels = [label_of(load, vector) for vector in (torsor.resultant, torsor.moment)]
        if load.joint:
            index = "".join(name_latex(solid.name) for solid in load.joint.solids)
            twin = f"^{{{latex(load.joint.point)}}}" * (_title(load) == load.name)
            labels = [rf"$\vec{{{letter}}}_{{{index}}}{twin}$" for letter in "RM"]
        drives = any(column.has(*self._motion.drives) for column, _ in torsor.moment.args)
        return DrawnLoad(load, self._diagram.place(load), labels, drives)

    def _unit(self, quantity: sp.Expr) -> str:
        return unit_of(quantity, self._motion.angles, self._motion.usual_unit(quantity))

    # At each move of a control

    def _instants(self, settings: Mapping[str, float]) -> Instants:
        """The system all along the abscissa; then, if that is a datum, where its slider stands."""
        numbers = self._data.numbers(settings)
        if self._latest is None or self._latest[0] != numbers:
            points = self._abscissas * (self._motion.duration(numbers) if self._is_scaled else 1)
            if self._along != t:
                size = si_size(self._data.sliders[self._along].unit)
                points = np.append(size * points, numbers[self._along])
            self._latest = numbers, self._motion.over(numbers, self._along, points)
        return self._latest[1]

    def _shown(self, instants: Instants) -> dict[sp.Expr, Any]:
        """The values that the scene shows."""
        if self._along == t:
            return instants.values
        return {quantity: np.ravel(value)[-1] for quantity, value in instants.values.items()}

    def _draw(self, phase: Any = None, /, *, liaison: str = "", **settings: float) -> Iterator[Any]:
        instants = self._instants(settings)
        shown = self._shown(instants)
        chosen = self._reactions.get(liaison) or next(iter(self._reactions.values()), None)
        read = self._diagram.scene._in_space(shown)
        yield self._bearings
        if all(np.isfinite(shown[quantity]).any() for quantity in self._system._placing[1]):
            yield self._mechanism(shown, read)
            yield [self._arrows(load, read, chosen) for load in self._loads]
        for plot, group in zip(self._plots, self._groups.values(), strict=False):
            labels = [_math(quantity) * (len(group) > 1) for quantity in group]
            yield self._curves(plot, dict(zip(group, labels, strict=True)), instants, [colours.ink])
        if chosen:
            known = (u for u in chosen.unknowns if u not in instants.undetermined)
            legends = {unknown: _axis(_math(unknown), chosen.unit) for unknown in known}
            yield self._curves(self._plots[-1], legends, instants, _INKS)
        for plot in self._plots:
            if slider := self._data.sliders.get(self._along):
                yield plot.cursor(settings[slider.name] / si_size(slider.unit), drag=slider.name)
            else:
                yield plot.cursor(self._abscissas)
        yield self._readouts(shown, chosen), self._notes(instants, settings)

    def _mechanism(self, shown: Values, read: Positions) -> list[Mark]:
        """It is drawn again only if it moves otherwise, which a mass or a load seldom causes."""
        places = np.hstack([0, *(shown[quantity] for quantity in self._system._placing[1])])
        key = places.astype(np.float32).tobytes()
        if self._drawn[0] != key:
            self._drawn = key, self._diagram.mechanism(read, ("numbers", "points"))
        return self._drawn[1]

    def _arrows(self, drawn: DrawnLoad, read: Positions, chosen: Reaction | None) -> Iterator[Any]:
        """Every force; and the moments of the drives and of the chosen joint."""
        scene, (load, point, labels, drives) = self._diagram.scene, drawn
        is_chosen = chosen is not None and chosen.load.name == load.name
        at, force = read(point), read(load.torsor.resultant)
        ink = colours.gold if load.joint else colours.ink
        if _largest(force):
            width = 4 if is_chosen else 2.2
            yield scene.arrow(at.T, force.T, labels[0], unit="N", colour=ink, width=width)
        if not (is_chosen or drives) or not _largest(moment := read(load.torsor.moment)):
            return
        if scene._dimension == 2 and _largest(moment[:, 2:]):
            sweep = 5 * moment[:, 2] / max(scene._scales["N·m"], _largest(moment))
            yield self._diagram.couple(at, np.array([[0, 0, 1]]), sweep, labels[1], ink)
        else:
            yield scene.arrow(at.T, moment.T, labels[1], unit="N·m", colour=ink, dash="--")

    def _curves(
        self, plot: Plot, legends: dict[sp.Expr, str], instants: Instants, inks: Sequence[str]
    ) -> Iterator[Mark]:
        for rank, (quantity, legend) in enumerate(legends.items()):
            series = np.resize(instants.values[quantity], _FRAMES) / si_size(self._unit(quantity))
            ink, dash = inks[rank % len(inks)], _DASHES[rank % len(_DASHES)]
            yield plot.curve(self._abscissas, series, label=legend, colour=ink, dash=dash)

    def _readouts(self, shown: Values, chosen: Reaction | None) -> Iterator[Mark]:
        for drive in self._motion.drives:
            unit = self._unit(drive)
            yield _peak(_math(drive), shown[drive] / si_size(unit), unit, colours.ink)
        if chosen:
            norms = np.sqrt(sum(np.square(shown[unknown]) for unknown in chosen.unknowns))
            name = f"{chosen.word} {literal(_title(chosen.load))}"
            yield _peak(name, norms, chosen.unit, colours.gold)
            if basis := chosen.load.torsor._basis:
                yield readout("Composantes dans la base", literal(basis.name))

    def _notes(self, instants: Instants, settings: Mapping[str, float]) -> Iterator[Mark]:
        if self._is_scaled:
            yield readout("Durée $T$ :", self._motion.duration(self._data.numbers(settings)), "s")
        if not self._motion.has_reactions:
            yield readout(_NO_REACTIONS, "")
        if vague := [_math(unknown) for unknown in instants.undetermined]:
            yield readout(_HYPERSTATIC, "")
            yield from (readout(", ".join(vague[k : k + 18]), "") for k in range(0, len(vague), 18))
        for line in textwrap.wrap(instants.obstacle, _LINE):
            yield readout(literal(line), "", colour=colours.red)


def _peak(label: str, series: Any, unit: str, ink: str) -> Mark:
    """The value, or the one furthest from 0 if it varies."""
    series = np.ravel(series)
    peak = series[np.nan_to_num(abs(series), nan=-1).argmax()]
    varies = np.ptp(np.nan_to_num(series)) > 1e-6 * abs(peak)
    return readout(f"{label}{', en pointe' * bool(varies)} :", peak, unit, colour=ink)


@lru_cache(maxsize=256)
def _math(quantity: sp.Expr) -> str:
    return f"${latex(quantity)}$"


def _title(load: Load) -> str:
    assert load.joint
    where = f" en {load.joint.point.name}"
    return load.name if where in load.name else load.name + where


def _axis(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def _largest(vectors: np.ndarray) -> float:
    return float(np.fmax.reduce(np.linalg.norm(vectors, axis=1), initial=0))


def _read_span(x: Sequence[Any]) -> tuple[float, float]:
    try:
        start, end = float(x[1]), float(x[2])
    except (TypeError, ValueError):
        start = end = np.nan
    if not 0 <= start < end < np.inf:
        raise MecaError("La durée se donne par deux nombres croissants, en secondes : (t, 0, 10).")
    return start, end
