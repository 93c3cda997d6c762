"""The joint graph of a mechanism, laid out so that its labels can be read."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from meca.errors import MecaError
from meca.figures.lettering import SolidColours, literal
from meca.figures.live import diagram
from meca.figures.marks import Mark
from meca.figures.palette import colours
from meca.figures.panels import TEXT, Scene
from meca.figures.render.glyphs import glyph
from meca.figures.render.layout import WIDTH
from meca.mechanics.frames import frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.mechanisms import Mechanism
from meca.mechanics.notation import latex
from meca.mechanics.system import System
from meca.symbolic import checks

_SIZE = 16.0  # of a label; all lengths here are pixels, and places are complex numbers
_CLEAR = 2.5  # a cost that leaves room for a label or two off their best place
_ALONG = np.linspace(0, 1, 61)


class Label(NamedTuple):
    """A text, with the middle and the half-diagonal of its box."""

    text: str
    centre: complex
    half: complex

    def covers(self, points: Any, margin: complex = 0j) -> Any:
        """Which points lie in the box, widened by a margin."""
        gap, half = np.asarray(points) - self.centre, self.half + margin
        return (np.abs(gap.real) < half.real) & (np.abs(gap.imag) < half.imag)


def joint_graph(mechanism: Mechanism | System) -> None:
    """Draw the solids as circles, the joints as named lines, and the external actions.

    >>> from meca import Frame
    >>> R0 = Frame("0")
    >>> ball = Joint("rotule", R0, R0.translated("1", 0), R0.origin)
    >>> joint_graph(Mechanism([ball]))  # doctest: +ELLIPSIS
    {...'Graphe des liaisons : sphérique entre 0 et 1.'}
    """
    mechanism = mechanism.mechanism if isinstance(mechanism, System) else mechanism
    if not isinstance(mechanism, Mechanism):
        raise MecaError(
            f"joint_graph dessine un mécanisme, pas {checks.kind_of(mechanism)}. "
            "Réunissez les liaisons avec meca.Mechanism([...])."
        )
    graph, layout = mechanism.graph, best_layout(mechanism.graph)
    inks = SolidColours(mechanism._ground)
    solids = {name: inks[frame_of(frame)] for frame, name in mechanism._names.items()}
    facts = [f"{joint.kind} entre {a} et {b}" for a, b, joint in graph.edges(data="joint")]
    facts += [f"{label} sur {' et '.join(names)}" for names, label in graph.graph["actions"]]
    low, high = layout.extent()
    diagram(
        layout.marks(Scene((0, WIDTH), (low, high)), solids),
        height=high - low,
        alt=f"Graphe des liaisons : {' ; '.join(facts)}.",
    )


def _caption(joint: Joint) -> str:
    point, units = latex(joint.point), [latex(direction) for direction in joint._directions]
    if joint.kind == "encastrement":
        return joint.kind
    parts = units if joint.kind in ("glissière", "appui plan") else [point, *units]
    details = parts[0] if len(parts) == 1 else "(" + r",\,".join(parts) + ")"
    return f"{joint.kind}\n${details}$"


def _half(text: str) -> complex:
    lines = text.split("\n")
    return complex(max(glyph(line).width for line in lines), 1.4 * len(lines)) * _SIZE / 2


def _beside(text: str, point: complex, way: complex) -> Label:
    """A label just clear of the line through `point` that is across `way`."""
    half = _half(text)
    reach = abs(way.real) * half.real + abs(way.imag) * half.imag + 7
    return Label(text, point + way * reach, half)


class GraphLayout:
    """Places for the solids, then lines and labels; `cost` counts what gets in each other's way."""

    def __init__(self, graph: nx.MultiGraph, places: dict[str, complex]) -> None:
        self.places, self.ground = places, graph.graph["ground"]
        self.radii = {n: max(24, glyph(literal(n)).width * TEXT / 2 + 10) for n in places}
        self.middle = complex(np.mean(list(places.values())))
        self.lines: list[tuple[np.ndarray, bool]] = []  # and whether it is an action
        self.arrows: list[np.ndarray] = []
        self.labels: list[tuple[Label, bool]] = []
        self.cost = 0.0
        actions = [(names, literal(label)) for names, label in graph.graph["actions"]]
        edges = [((a, b), _caption(joint), False) for a, b, joint in graph.edges(data="joint")]
        edges += [(names, label, True) for names, label in actions if len(names) == 2]
        for index, (ends, _, is_action) in enumerate(edges):
            twins = [k for k, edge in enumerate(edges) if set(edge[0]) == set(ends)]
            self._join(sorted(ends), twins.index(index) - (len(twins) - 1) / 2, is_action)
        rim = np.exp(2j * np.pi * _ALONG)
        discs = [places[n] + share * r * rim for n, r in self.radii.items() for share in (0.5, 1)]
        hatch = places[self.ground] - 1j * (self.radii[self.ground] + 18) + 48 * (_ALONG - 0.5)
        self.busy = np.concatenate([*(line for line, _ in self.lines), *discs, hatch])
        self._count_crossings([set(edge[0]) for edge in edges], hatch[30])
        for (line, is_action), (_, text, _) in zip(self.lines, edges, strict=True):
            self._name(line, text, is_action)
        for names, label in actions:
            if len(names) == 1:
                self._push(names[0], label)

    def _join(self, ends: list[str], bow: float, is_action: bool) -> None:
        start, end = (self.places[name] for name in ends)
        across = 1j * (end - start) / abs(end - start)
        line = start + (end - start) * _ALONG + across * bow * 280 * _ALONG * (1 - _ALONG)
        self.lines.append((line, is_action))

    def _count_crossings(self, ends: list[set[str]], hatch: complex) -> None:
        drawn = [(line, pair) for (line, _), pair in zip(self.lines, ends, strict=True)]
        for (one, a), (other, b) in combinations(drawn, 2):
            self.cost += 30 * (not a & b and np.abs(one[:, None] - other).min() < 8)
        for line, pair in drawn:
            self.cost += 10 * (np.abs(line - hatch).min() < 24)
            for name in self.places.keys() - pair:
                self.cost += 100 * (np.abs(line - self.places[name]).min() < self.radii[name] + 12)

    def _clash(self, label: Label) -> float:
        crowd = sum(label.covers(other.centre, other.half + 6 + 2j) for other, _ in self.labels)
        outside = abs(label.centre.real - WIDTH / 2) + label.half.real > WIDTH / 2
        return float(5 * label.covers(self.busy, 3 + 3j).sum() + 100 * (crowd + outside))

    def _name(self, line: np.ndarray, text: str, is_action: bool) -> None:
        options, chord = [], (line[0] + line[-1]) / 2
        inside = chord if abs(line[30] - chord) > 1 else self.middle
        for k in (30, 24, 36, 18, 42):
            across = 1j * np.exp(1j * np.angle(line[k + 1] - line[k - 1]))
            for way in (across, -across):
                label = _beside(text, line[k], way)
                inward = (way.conjugate() * (line[k] - inside)).real < 0
                distance = np.abs(line - label.centre).min()
                mistaken = any(np.abs(o - label.centre).min() < distance for o, _ in self.lines)
                options.append(
                    (self._clash(label) + abs(k - 30) / 6 + inward + 8 * mistaken, label)
                )
        cost, label = min(options, key=lambda option: option[0])
        self.cost += cost
        self.labels.append((label, is_action))

    def _push(self, name: str, text: str) -> None:
        options, centre = [], self.places[name]
        outward = np.exp(1j * np.angle(centre - self.middle))
        for way in np.exp(1j * np.pi / 6 * np.arange(12)):
            shaft = centre + way * (self.radii[name] + 48 - 45 * _ALONG)
            label = _beside(text, shaft[0], way)
            hits = sum(other.covers(shaft).any() for other, _ in self.labels)
            hits += np.abs(self.busy[:, None] - shaft[:40]).min() < 12
            options.append((self._clash(label) + 40 * hits + abs(way - outward), label, shaft))
        cost, label, shaft = min(options, key=lambda option: option[0])
        self.cost += cost
        self.labels.append((label, True))
        self.arrows.append(shaft)
        self.busy = np.concatenate([self.busy, shaft])

    def extent(self) -> tuple[float, float]:
        """The lowest and the highest ordinate, with a margin."""
        edges = [(label.centre + s * label.half).imag for label, _ in self.labels for s in (1, -1)]
        heights = np.concatenate([self.busy.imag, edges])
        return float(heights.min() - 12), float(heights.max() + 12)

    def marks(self, scene: Scene, inks: dict[str, str]) -> list[Mark]:
        """The drawing, with a colour for each solid."""
        ink = {False: colours.ink, True: colours.purple}
        marks = [
            scene.curve(line, colour=ink[action], width=2, dash="--" if action else "-")
            for line, action in self.lines
        ]
        marks += [scene.arrow(s[0], s[-1] - s[0], colour=ink[True]) for s in self.arrows]
        foot = self.places[self.ground] - 1j * (self.radii[self.ground] + 12)
        strokes = [(foot + x, foot + x - 8 - 10j) for x in range(-16, 25, 8)]
        for stroke in [(foot + 12j, foot), (foot - 22, foot + 24), *strokes]:
            marks.append(scene.line(*stroke, colour=colours.grey, width=1.6))
        for name, place in self.places.items():
            style: dict[str, Any] = {"colour": inks[name], "opaque": True, "fill": 0.12, "width": 3}
            marks += [
                scene.circle(place, self.radii[name], **style),
                scene.text(place, literal(name)),
            ]
        for label, action in self.labels:
            marks.append(scene.text(label.centre, label.text, colour=ink[action], size=_SIZE))
        return marks


def best_layout(graph: nx.MultiGraph) -> GraphLayout:
    """The first clear layout, or else the clearest; the ground goes bottom left if it can."""
    ground, tried = graph.graph["ground"], []
    for family in _placings(graph):
        for places in sorted(family, key=lambda p: p[ground].real + 1.5 * p[ground].imag):
            tried.append(GraphLayout(graph, places))
            if tried[-1].cost < _CLEAR:
                return tried[-1]
    return min(tried, key=lambda layout: layout.cost)


def ring(names: list[str]) -> dict[str, complex]:
    """Places that say nothing of the joints: clockwise from the bottom left, in the given order."""
    turns = np.exp(-2j * np.pi * (np.arange(len(names)) + 0.5) / len(names))
    return {name: -240j * complex(turn) for name, turn in zip(names, turns, strict=True)}


def _placings(graph: nx.MultiGraph) -> Iterator[list[dict[str, complex]]]:
    """Families of places for the solids, the quickest to find first."""
    simple, names = nx.Graph(graph), list(graph)
    unbranched = max(dict(simple.degree).values()) <= 2
    walk = list(nx.dfs_preorder_nodes(simple, min(names, key=simple.degree)))
    width, height = min(110 * len(names), 660), min(50 * len(names), 520)

    def stretched(points: np.ndarray) -> dict[str, complex]:
        x, y = (v - (v.max() + v.min()) / 2 for v in (points.real, points.imag))
        x, y = x / np.ptp(x), y / max(np.ptp(y), 0.05 * np.ptp(x))
        return dict(zip(names, WIDTH / 2 + width * x + 1j * height * y, strict=True))

    def spots(found: dict[str, np.ndarray]) -> np.ndarray:
        return np.array([complex(*found[name]) for name in names])

    if unbranched and nx.is_tree(simple) and len(names) <= 6:
        reach = min(380, 150 * (len(names) - 1) + 50)
        row = np.linspace(WIDTH / 2 - reach, WIDTH / 2 + reach, len(names)).astype(complex)
        yield [dict(zip(order, row, strict=True)) for order in (walk, walk[::-1])]
        return
    if len(simple.edges) > len(names):  # springs tend to cross the branches of a gear train
        width, height = width + 60, height + 30
        layered = (spots(nx.bfs_layout(simple, root)) for root in names[:8])
        yield [stretched(flipped) for p in layered for flipped in (p, -p, p.conj())]
    springs = (nx.spring_layout(simple, seed=seed, iterations=150) for seed in range(3))
    levelled = (
        spots(found) / np.exp(1j * np.angle(complex(*(found[b] - found[a]))))
        for found in ([nx.circular_layout(walk)] if unbranched else springs)
        for a, b in list(simple.edges)[:8]
    )
    yield [stretched(flipped) for p in levelled for flipped in (p, -p, p.conj(), -p.conj())]
