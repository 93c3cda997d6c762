"""A model at one question: the names that a line may use, and the states where it is tried."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.checking.judging.options import Criteria
from meca.checking.lines import inference
from meca.checking.lines.inference import Asked
from meca.checking.lines.model import Bound, Model
from meca.checking.reading.named import Cast
from meca.checking.reading.text import ARROW
from meca.checking.reading.vocabulary import Reading, Vocabulary, contents, declared_in, plain_name
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.solids import Solid
from meca.symbolic.sample_points import Key, key_of, named
from meca.symbolic.states import States
from meca.symbolic.time import quantities, t

_MOST_DOUBTED = 4  # earlier results that are tried one by one


class Knowledge(NamedTuple):
    """What a question knows. `earlier` are the values that the questions before it asked for."""

    model: Model | None
    asked: Sequence[Asked]
    earlier: Sequence[Asked]
    criteria: Criteria
    notebook: Mapping[str, Any]
    names: Mapping[str, Any]


class World:
    """Nothing is derived before a first line is read, nor solved before one is judged."""

    def __init__(self, setting: Knowledge) -> None:
        self.asked, self.criteria, self._setting = setting.asked, setting.criteria, setting
        self.earlier, self.is_inferred = setting.earlier, setting.model is None
        around = [setting.criteria.origin.system, *setting.notebook.values()]
        self.model = setting.model or inference.inferred(self.asked, self.earlier, around)
        self._numbers: dict[sp.Expr, Any] = {}  # the numerical results, under their names
        self.units = dict(setting.criteria.dimensions)
        self._defined = self._results() | dict(setting.names) | self.model._names

    # Names

    def _results(self) -> dict[str, Any]:
        """Results by name, unless a symbol has it. A formula prevails over its own number."""
        symbols = [*declared_in(self._setting.notebook.values()), *contents(self._bodies)]
        taken = {symbol.name for symbol in symbols if isinstance(symbol, sp.Expr)}
        found: dict[str, Any] = {}
        for one in (*self.earlier, *self.asked):
            name, value = plain_name(one.side), one.value
            if not name or name in taken or not isinstance(value, sp.Expr | Vector):
                continue
            if isinstance(value, Vector) or not value.is_number:
                found[name] = value
            elif value.is_real and found.setdefault(name, sp.Symbol(name)) == sp.Symbol(name):
                self._numbers[found[name]] = value
                self.units |= {found[name]: one.unit} if one.unit else {}
        return found

    @cached_property
    def _bodies(self) -> list[Any]:
        """The model's frames, inertias and points."""
        bodies = [body for group in self.model._solids.values() for body in group]
        frames = [older for body in bodies for older in vectors.lineage(frame_of(body))]
        inertias = [body.inertia for body in bodies if isinstance(body, Solid)]
        return [*dict.fromkeys(frames), *inertias, *self.model._points.values()]

    @cached_property
    def cast(self) -> Cast:
        """The solids, points and actions that a named quantity may speak of."""
        frames = [item for item in self._bodies if isinstance(item, Frame)]
        solids = {frame.name: (frame,) for frame in reversed(frames)} | self.model._solids
        points = {frame.origin.name: frame.origin for frame in reversed(frames)}
        if self.is_inferred:  # more can be named, though the model may then not decide
            solids = {name: (x,) for name, x in self.vocabulary.bases.items()} | solids
            points = {x.name: x for x in self.vocabulary.points.values()} | points
            whole = self.model._solids.get("S", (None,))[0]
            points |= {"G": whole.inertia.centre} if isinstance(whole, Solid) else {}
        ground = vectors.lineage(frames[0])[-1] if frames else None
        actions, bodies = self.model._loads, []
        if system := self.model.system:
            ground = system._ground
            bodies = [body for body in system._bodies if frame_of(body) is not ground]
        elif self.is_inferred and (isolations := inference.isolations_of(self.asked)):
            actions = [*isolations[-1]._outer, *isolations[-1]._inner]
            bodies = list(dict.fromkeys([*isolations[-1].solids, *isolations[-1]._massive]))
            solids = {load.by.name: (load.by,) for load in actions if load.by} | solids
        numbers = (x for x in self.asked if getattr(x.value, "is_number", False))
        results = {x.label: inference.literal(x.quantity) for x in numbers if "(" in x.label}
        return Cast(solids, points | self.model._points, actions, bodies, ground, results)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The question's names, and the model's."""
        values = [one.value for one in self.asked]
        stated = [*self.model._hypotheses, *self.model._facts, *self.model._cases]
        loads = [load.torsor for load in self.model._loads]
        sides = [one.side for one in self.asked if isinstance(one.side, sp.Expr)]
        own = [values, sides, self._bodies, self.criteria.laws, loads, stated, self.model._data]
        earlier = [one.value for one in self.earlier]
        names = Vocabulary(own, self._setting.notebook, self._defined, earlier, self.units)
        if self.model.system and (gravity := self.model.system._gravity):
            names = names.extended({f"g{ARROW}": [Reading(gravity, r"\vec g")]})
        names.certain |= {name.replace("_", "") for name in self._defined}
        return names

    # What the model knows

    @cached_property
    def laws(self) -> tuple[Any, ...]:
        """The equations and inequalities that hold in every case."""
        return (*self.model._laws, *self.criteria.laws, *self.criteria.bounds)

    @cached_property
    def hypotheses(self) -> tuple[Any, ...]:
        """Those that hold at every instant, without the laws of motion."""
        return tuple(self.model._always)

    @property
    def background(self) -> tuple[Any, ...]:
        """What a student may use from one line to the next without writing it."""
        return (
            *self.hypotheses,
            *self.criteria.laws,
            *(() if self.is_inferred else self.model._facts),
        )

    @cached_property
    def _geometry(self) -> set[Key]:
        """The quantities that place the solids and the points, and those of the inertias."""
        found = list(contents(self._bodies))
        points = [item for item in found if isinstance(item, Point)]
        frames = [item for item in found if isinstance(item, Frame)]
        points += [frame.origin for frame in frames]
        offsets = [offset for point in points for offset in _offsets(point, frames)]
        frames += [item for item in contents(offsets) if isinstance(item, Frame)]
        turns = [vectors.rotation(vectors.lineage(frame)[-1], frame) for frame in frames]
        return _keys([found, offsets, turns])

    @cached_property
    def _scope(self) -> set[Key]:
        values = [one.value for one in self.asked]
        if self.is_inferred:
            values += [member.value for member in inference.family(self.asked)]
        stated = [self.laws, self.model._cases, self.data.keys(), self.model._names.values()]
        return self._geometry | _keys([stated, values, t])

    def strangers(self, expressions: Iterable[sp.Expr]) -> list[sp.Expr]:
        """The quantities of which the model says nothing, so that they may obey unknown laws."""
        found = named(expressions).items()
        return [q for (name, order), q in found if order > 2 or (name, 0) not in self._scope]

    def may_vary(self, expression: Any) -> bool:
        """Whether it holds a symbol, such as a force, that follows the motion but has no t."""
        moving = _keys([law for law in self.laws if law.has(t)]) - self._geometry
        steady = _keys(self.hypotheses)
        symbols = (x for x in contents(expression) if isinstance(x, sp.Symbol) and x != t)
        return any(not x.is_positive and key_of(x) in moving - steady for x in symbols)

    # States

    @cached_property
    def data(self) -> dict[sp.Expr, Any]:
        """The numbers of the statement, and those of the results that have a name."""
        return self._numbers | self.model._data

    @cached_property
    def unknowns(self) -> tuple[sp.Expr, ...]:
        """The actions that the laws are solved for."""
        return (*self.model._unknowns, *self.model._joint_unknowns)

    def prepare(self) -> None:
        """Do now what the first line would wait for."""
        self.general()
        self.particular()
        self.strangers([t])

    def general(self) -> States:
        """With any values for the data, and in no case in particular."""
        return states_of(self.laws, (), self.unknowns)

    def particular(self, *more: Any) -> list[States]:
        """With the data, in each case, and with `more` laws if given."""
        data = tuple(self.data.items())
        cases = self.model._cases or [[]]
        return [states_of((*self.laws, *case, *more), data, self.unknowns) for case in cases]

    def doubtful(self) -> list[States]:
        """Where laws hold that may or may not, since the model is not stated.

        They are the earlier results, and the equations that the question does not use.
        """
        if not self.is_inferred:
            return []
        earlier = (x for x in inference.results(self.earlier) if _keys(x) <= self._scope)
        more = [law for law in dict.fromkeys(earlier) if law not in self.laws]
        tries = [more, *([law] for law in more[-_MOST_DOUBTED:])] if more else []
        for isolation in inference.isolations_of(self.asked):
            rows = list(isolation.equations(frame=isolation._ground))
            tries += [rows, [*rows, *more]]
        return [states for laws in tries for states in self.particular(*laws)]


@lru_cache(maxsize=64)
def states_of(
    laws: tuple[Any, ...], data: tuple[Any, ...] = (), unknowns: tuple[sp.Expr, ...] = ()
) -> States:
    """Questions that have the same laws share their states."""
    values, rows = dict(data), []
    for law in dict.fromkeys(law for law in laws if isinstance(law, sp.Eq)):
        if quantities(law.lhs) == {law.lhs} and law.rhs.is_number:
            values[law.lhs] = law.rhs
        elif law.lhs != law.rhs:
            rows.append(law)
    return States(rows, [law for law in laws if isinstance(law, Bound)], values, unknowns)


def _offsets(point: Point, frames: list[Frame]) -> Iterator[Vector]:
    """A point's position, if it belongs with these frames."""
    for root in dict.fromkeys(vectors.lineage(frame)[-1] for frame in frames):
        try:
            yield position(root.origin, point)
        except ValueError:
            continue


def _keys(value: Any) -> set[Key]:
    return {key_of(item) for item in contents(value) if isinstance(item, sp.Expr)}
