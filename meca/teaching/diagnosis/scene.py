"""What stands around a question, and so what its symbols are. Nothing is read until asked."""

import dataclasses
import numbers
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.equations import Equations, Solution
from meca.mechanics.frames import Frame
from meca.mechanics.inertia import Inertia, Part
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex
from meca.mechanics.solids import Solid
from meca.mechanics.torsors import Torsor
from meca.symbolic import sympy_links
from meca.symbolic.time import quantities, t
from meca.symbolic.zero_test import is_zero
from meca.teaching.diagnosis.points_and_bases import points_near
from meca.teaching.findings import Finding

_MASS = re.compile(r"m(_\w+|\d*)|M(_?\d)?")
_EFFORT = re.compile(r"(F|mu)(_\w+)?|C_\w+")  # known as such even where no equation is kept
_LARGE = 40  # items; a longer collection holds data, not a model


def _contents(value: Any, depth: int) -> Iterator[Any]:
    yield value
    inside: Any = ()
    if isinstance(value, dict):
        inside = value.values()
    elif isinstance(value, list | tuple):
        inside = value
    elif isinstance(value, Joint):
        inside = [value.action]
    elif dataclasses.is_dataclass(value) and not isinstance(value, type):
        inside = [getattr(value, field.name, None) for field in dataclasses.fields(value)]
    for item in inside if depth and len(inside) <= _LARGE else ():
        yield from _contents(item, depth - 1)


def symbols_of(expressions: Iterable[sp.Basic]) -> set[sp.Symbol]:
    """The parameters of some expressions."""
    return {symbol for expression in expressions for symbol in expression.free_symbols} - {t}


def _as_a_force(symbol: sp.Symbol) -> tuple[bool, str]:
    """First the symbol that is likeliest to be the effort in a product, as N is in f N."""
    return not symbol.name[0].isupper(), symbol.name


class Scene:
    """`values` gives the notebook's variables; `earlier`, its questions now wrongly answered."""

    def __init__(
        self,
        values: Callable[[], Iterable[Any]] = list,
        earlier: Callable[[], list[tuple[str, Finding]]] = list,
    ) -> None:
        self._values, self.earlier = values, earlier

    @cached_property
    def _objects(self) -> list[Any]:
        return list({id(x): x for value in self._values() for x in _contents(value, 3)}.values())

    def every(self, kind: Any) -> list[Any]:
        """The objects of one type, the latest first."""
        return [item for item in reversed(self._objects) if isinstance(item, kind)]

    @cached_property
    def parts(self) -> list[Part]:
        """The bodies that inertias are made of."""
        return list({id(p): p for whole in self.every(Inertia) for p in whole._parts}.values())

    @cached_property
    def systems(self) -> list[tuple[Solid, ...]]:
        """Each solid, and each list of them."""
        lists = (x for x in self.every(list | tuple) if x and all(type(s) is Solid for s in x))
        return list(dict.fromkeys([*((s,) for s in self.every(Solid)), *map(tuple, lists)]))

    @cached_property
    def lengths(self) -> set[sp.Expr]:
        """The quantities that place points, angles apart."""
        points = points_near([*self.every(Point), *(f.origin for f in self.every(Frame))])
        offsets = {id(v): v for point in points for v in sympy_links.offsets(point).values()}
        entries = [c for offset in offsets.values() for c, _ in vectors.terms(offset)]
        waves = (wave for entry in entries for wave in entry.atoms(sp.sin, sp.cos))
        return set().union(*map(quantities, entries)) - set().union(*map(quantities, waves)) - {t}

    @cached_property
    def spins(self) -> set[sp.Expr]:
        """The rates at which frames turn."""
        turning = (vectors.spin(f, f._parent) for f in self.every(Frame) if f._parent)
        rates = (c.as_coeff_Mul()[1] for spin in turning for c, _ in vectors.terms(spin))
        return {rate for rate in rates if quantities(rate) == {rate}}

    @cached_property
    def sizes(self) -> set[sp.Symbol]:
        """The symbols of the bodies' own matrices, masses apart."""
        return symbols_of(part.matrix for part in self.parts) - self.masses

    @cached_property
    def masses(self) -> set[sp.Symbol]:
        """Those of the bodies, and the symbols that are named as masses are."""
        terms = (x.as_coeff_Mul()[1] for part in self.parts for x in sp.Add.make_args(part.mass))
        unknowns = {symbol for joint in self.every(Joint) for symbol in joint.unknowns}
        named = {s for s in self.every(sp.Symbol) if _MASS.fullmatch(s.name)} - unknowns
        return {term for term in terms if term.is_Symbol} | named

    @cached_property
    def moments(self) -> set[sp.Symbol]:
        """The symbols that stand in inertia matrices, or are named as moments of inertia are."""
        entries = (x.as_coeff_Mul()[1] for matrix in self.matrices for x in matrix)
        named = {s for s in self.every(sp.Symbol) if re.fullmatch(r"[IJ](_\w+)?", s.name)}
        return {x for x in entries if x.is_Symbol} | named

    @cached_property
    def matrices(self) -> list[sp.MatrixBase]:
        """The inertia matrices."""
        bare = (m for m in self.every(sp.MatrixBase) if m.shape == (3, 3) and m.is_symmetric(False))
        return [*(part.matrix for part in self.parts), *bare]

    @cached_property
    def products(self) -> list[dict[tuple[int, int], sp.Symbol]]:
        """For each matrix, the symbols that stand for its products of inertia, by place."""
        found = []
        for matrix in self.matrices:
            places = {
                place: -term
                for place in ((1, 2), (0, 2), (0, 1))
                for term in sp.Add.make_args(matrix[place])
                if (-term).is_Symbol
            }
            found += [places] if places and places not in found else []
        return found

    def is_product(self, formula: sp.Expr) -> bool:
        """Whether a formula is a product of inertia, up to its sign."""
        return any(formula in (m[k], -m[k]) for m in self.matrices for k in (1, 2, 5))

    @cached_property
    def balances(self) -> list[sp.Eq]:
        """The equations that a theorem gave: dynamics on the left, actions on the right."""
        found = (
            sp.Eq(0, e.lhs - e.rhs, evaluate=False) if system._static else e
            for system in self.every(Equations)
            for e in system
            if e in system._balances
        )
        return list(dict.fromkeys(found))

    @cached_property
    def is_by_energy(self) -> bool:
        """Whether the kinetic energy theorem is used: it gives one balance, and the PFD six."""
        return any(len(s._balances) == 1 and s[0].has(sp.Derivative) for s in self.every(Equations))

    @cached_property
    def sought(self) -> set[sp.Expr]:
        """What equations may have been solved for."""
        return self.forces.union(*self.every(Solution))

    @cached_property
    def frictions(self) -> set[sp.Symbol]:
        """The symbols that are named as coefficients of friction are, and multiply a force."""
        written = [e.lhs - e.rhs for system in self.every(Equations) for e in system]
        terms = (x.free_symbols for f in written + self.formulas for x in f.atoms(sp.Mul))
        loaded = (x for x in terms if any(s in self.forces or s.name in "gN" for s in x))
        found = {s for x in loaded for s in x if re.fullmatch(r"(f|mu)(_\w+)?", s.name)}
        return found - self.lengths

    @cached_property
    def actions(self) -> dict[frozenset[sp.Symbol], str]:
        """The symbols that each action is proportional to, with its name. Weights are not here."""
        found = {
            frozenset(joint.unknowns): f"l’action de la liaison en ${latex(joint.point)}$"
            for joint in self.every(Joint)
        }
        acting = symbols_of(e.rhs for e in self.balances) - symbols_of(e.lhs for e in self.balances)
        held = symbols_of(entry for torsor in self.every(Torsor) for entry in torsor._entries())
        acting |= {s for s in held - self.moments - self.sizes if _EFFORT.fullmatch(s.name)}
        acting -= self.masses | self.lengths | self.spins | {s for s in acting if s.name == "g"}
        for torsor in self.every(Torsor) if acting else ():
            factors = [acting.intersection(sp.Mul.make_args(c)) for c in torsor._entries()]
            if factors and all(factors) and not symbols_of(torsor._entries()) & self.masses:
                own = frozenset(min(among, key=_as_a_force) for among in factors)
                name = f"le couple ${latex(min(own, key=str))}$"
                if torsor.resultant.args:
                    name = f"l’action en ${latex(torsor.point)}$"
                found.setdefault(own, name)
        return found

    @cached_property
    def forces(self) -> set[sp.Symbol]:
        """The symbols of all the actions."""
        return set().union(*self.actions)

    @cached_property
    def tables(self) -> list[dict[sp.Expr, float]]:
        """The sets of numerical data, each completed by the others."""
        given = [*self.every(dict), *(i._values for i in self.every(Inertia))]
        tables = []
        for mapping in given:
            table = {
                key: float(value)
                for key, value in mapping.items()
                if isinstance(key, sp.Expr) and quantities(key) == {key}
                if isinstance(value, numbers.Real) or getattr(value, "is_comparable", 0) is True
            }
            tables += [table] if table and table not in tables else []
        merged = {key: value for table in reversed(tables) for key, value in table.items()}
        whole = [merged | table for table in tables]
        return [table for rank, table in enumerate(whole) if table not in whole[:rank]][:6]

    @cached_property
    def formulas(self) -> list[sp.Expr]:
        """The scalars, and the components of vectors and matrices."""
        written = self.every(Vector) + [torsor.moment for torsor in self.every(Torsor)]
        found = self.every(sp.Expr) + [c for vector in written for c, _ in vectors.terms(vector)]
        found += [entry for m in self.every(sp.MatrixBase) if len(m) <= 9 for entry in m]
        scalars = (x for x in found if isinstance(x, sp.Expr) and not x.is_Matrix)
        return list(dict.fromkeys(x for x in scalars if x.args and x.free_symbols))

    def rates_given(self, present: set[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
        """The speeds and accelerations that the notebook has expressed with `present` alone."""
        found: dict[sp.Expr, sp.Expr] = {}
        for key, value in (item for mapping in self.every(dict) for item in mapping.items()):
            if isinstance(key, sp.Derivative | AppliedUndef) and isinstance(value, sp.Expr):
                for order in range(0 if value.is_number else 3):
                    old, new = key.diff(t, order), value.diff(t, order)
                    if old not in present and quantities(new) <= present | {t}:
                        found.setdefault(old, new)
        for equation in self.balances:
            absent = quantities(equation) - present - {t}
            if len(absent) == 1 and isinstance(rate := absent.pop(), sp.Derivative):
                at = [(equation.lhs - equation.rhs).xreplace({rate: sp.S(k)}) for k in (0, 1)]
                if rate.derivative_count == 2 and at[0] != 0:
                    found.setdefault(rate, at[0] / (at[0] - at[1]))
        speeds = [x for x in self.formulas if x.has(t) and quantities(x) <= present | {t}]
        for rate, value in list(found.items()):
            if getattr(rate, "derivative_count", 0) == 2 and rate.expr.diff(t) not in present:
                for speed in (x for x in speeds if is_zero(x.diff(t) - value)):
                    found.setdefault(rate.expr.diff(t), speed)
        return found
