"""What a statement says: the solids, laws and data against which a line of working is judged."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import count
from typing import Any

import sympy as sp
from sympy.physics.vector import Point

from meca.ask._quantity import plain
from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.frames import frame_of
from meca.mechanics.isolation import Load
from meca.mechanics.kinematics import Body
from meca.mechanics.system import System
from meca.symbolic import checks
from meca.symbolic.substitution import checked_values
from meca.symbolic.time import t, with_rates

_RANKS = count()
Bound = sp.Lt | sp.Le | sp.Gt | sp.Ge


class Model:
    """All that is true at some point of an exercise. The questions made after it use it.

    `system` gives solids, actions and laws of motion; `motion` replaces those laws. `solids` names
    other bodies, or sets of them, and `points` are those of the statement. `hypotheses` hold at
    every instant, and `facts` at the one that is studied: values, equations or inequalities.
    `data` are numbers in SI units, and `names` abbreviations. A question about several situations
    has `cases`, each some facts or a model. The laws may leave the `unknowns` undetermined.

    >>> from meca import Frame, Question, parameters, variables
    >>> R, (x, theta), R0 = parameters("R"), variables("x theta"), Frame("0")
    >>> R1 = R0.rotated("1", theta, R0.z, at=R0.point("C", x * R0.x))
    >>> wheel = Model(solids=[R1], hypotheses={x: -R * theta}, data={R: 0.3})
    >>> Question(x.diff(t), model=wheel).check_step("V(C∈1/0) = -0,3 θ' x0").correct
    True
    """

    _kind = "un modèle"

    def __init__(self, system: System | None = None, **statement: Any) -> None:
        self.system: System | None = None
        self._motion: Any = None
        self._solids: dict[str, tuple[Body, ...]] = {}
        self._points: dict[str, Point] = {}
        self._hypotheses: list[Any] = []
        self._facts: list[Any] = []
        self._cases: list[list[Any]] = []
        self._data: dict[sp.Expr, Any] = {}
        self._names: dict[str, Any] = {}
        self._unknowns: list[sp.Expr] = []
        self._take(system, **statement)

    def adding(self, system: System | None = None, **statement: Any) -> "Model":
        """The same with more, as the statement goes on. A system or cases replace the old ones."""
        other = copy(self)
        other._take(system, **statement)
        return other

    def _take(
        self,
        system: System | None,
        *,
        motion: Any = None,
        solids: Mapping[str, Any] | Iterable[Body] = (),
        points: Iterable[Point] = (),
        hypotheses: Any = (),
        facts: Any = (),
        cases: Iterable[Any] = (),
        data: Mapping[Any, Any] | None = None,
        names: Mapping[str, Any] | None = None,
        unknowns: Iterable[sp.Expr] = (),
    ) -> None:
        self._rank = next(_RANKS)
        if system is not None:
            if not isinstance(system, System):
                raise MecaError(
                    f"Un modèle part d’un meca.System, et non de {checks.kind_of(system)}. "
                    "Sans système, donnez ses solides : meca.Model(solids=[R1, R2])."
                )
            self.system, self._motion = system, None
            self._solids = self._solids | _by_name([system._ground, *system._bodies])
            imposed = {key: law for key, law in system.data.items() if not law.is_number}
            self._data = self._data | {k: v for k, v in system.data.items() if k not in imposed}
            if imposed:  # a line may hold for this motion only, or for any
                self._cases = [list(_lasting(imposed))]
        self._motion = self._motion if motion is None else list(stated(motion))
        self._solids = self._solids | _by_name(solids)
        checked = (checks.point(point, "Un point du modèle") for point in points)
        self._points = self._points | {point.name: point for point in checked}
        self._hypotheses = [*self._hypotheses, *_lasting(hypotheses)]
        self._facts = [*self._facts, *stated(facts)]
        self._cases = [list(stated(case)) for case in cases] or self._cases
        self._data = self._data | checked_values(plain(data or {}))
        if literal := [key for key, value in self._data.items() if not value.is_number]:
            raise MecaError(f"data ne prend que des nombres. Mettez {literal[0]} dans facts.")
        self._names = self._names | plain(dict(names or {}))
        self._unknowns = [*self._unknowns, *unknowns]

    @property
    def _loads(self) -> list[Load]:
        return self.system._loads if self.system else []

    @property
    def _joint_unknowns(self) -> list[sp.Symbol]:
        return [unknown for load in self._loads if load.joint for unknown in load.joint.unknowns]

    @property
    def _always(self) -> list[Any]:
        """The closure and the hypotheses, each followed by its derivatives."""
        system = self.system
        own = _lasting([system._laws, system._constraints]) if system else ()
        return [*self._hypotheses, *own]

    @property
    def _laws(self) -> list[Any]:
        """Every equation and inequality."""
        motion, system = self._motion, self.system
        if system and motion is None:
            is_tied = system._has_transmission()
            motion = list(system._whole().energy() if is_tied else system._every_equation)
            if system._plane is not None and not is_tied:  # nothing acts out of the plane
                used = set().union(*(law.free_symbols for law in motion))
                motion += stated({u: 0 for u in self._joint_unknowns if u not in used})
            motion += [sp.Ge(limit.expression, 0, evaluate=False) for limit in system._limits()]
        return [*self._always, *(motion or ()), *self._facts]


def stated(items: Any) -> Iterator[Any]:
    """The equations and inequalities in values, relations, quantities, models, and lists."""
    items = plain(items)
    if isinstance(items, Model):
        yield from items._laws
    elif isinstance(items, Mapping):
        yield from (sp.Eq(*pair, evaluate=False) for pair in checked_values(items).items())
    elif isinstance(items, list | tuple):
        for item in items:
            yield from stated(item)
    elif isinstance(items, Bound):
        yield items
    elif items is not sp.true:  # which is what L > 0 becomes when L is positive
        yield from items if isinstance(items, Equations) else Equations([items])


def latest(values: Iterable[Any]) -> Model | None:
    """The model that was made last, among a notebook's variables."""
    models = (value for value in values if isinstance(value, Model))
    return max(models, key=lambda model: model._rank, default=None)


def _lasting(items: Any) -> Iterator[Any]:
    """What holds at every instant, each equation followed by its derivatives.

    {F: -k x} only says what the letter F stands for: it does not say that k x is constant.
    """
    items = plain(items)
    if isinstance(items, list | tuple):
        yield from (law for item in items for law in _lasting(item))
        return
    for law in stated(items):
        is_a_name = isinstance(items, Mapping) and not law.lhs.has(t)
        yield from with_rates(law) if isinstance(law, sp.Eq) and not is_a_name else [law]


def _by_name(solids: Mapping[str, Any] | Iterable[Body]) -> dict[str, tuple[Body, ...]]:
    if not isinstance(solids, Mapping):
        solids = {getattr(body, "name", ""): body for body in solids}
    found = {k: tuple(v) if isinstance(v, list | tuple) else (v,) for k, v in solids.items()}
    for body in (body for bodies in found.values() for body in bodies):
        frame_of(body, "Un solide du modèle")
    return found
