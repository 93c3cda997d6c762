"""A scalar, vector, torsor or matrix as a sum of terms that have values at sample points."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from meca.checking.findings import Finding
from meca.symbolic.algebra import monomials
from meca.symbolic.sample_points import Samples, replaced
from meca.symbolic.time import quantities

Lookalike = tuple[np.ndarray, Finding]  # the value that a mistake leads to

_MANY = 120  # monomials; a longer expansion is not carried out


class Addend(NamedTuple):
    """A coefficient along a direction, which has one row a point and one column a component."""

    coefficient: sp.Expr
    direction: np.ndarray
    block: int = 0  # 1 for the moment of a torsor


@dataclass(frozen=True, eq=False)
class SampledSum:
    """A value, written in one or several ways (`views`); the first is the way it was given."""

    samples: Samples
    width: int
    terms: list[Addend]
    rewrite: Callable[[], list[list[Addend]]] = list

    @classmethod
    def scalar(cls, samples: Samples, expression: sp.Expr) -> "SampledSum":
        """The form of a scalar."""
        return cls(samples, 1, [Addend(expression, np.ones((len(samples), 1)))])

    def total(self, terms: Iterable[Addend]) -> np.ndarray:
        """The value of some terms."""
        parts = (self.samples.value(term.coefficient)[:, None] * term.direction for term in terms)
        return sum(parts, np.zeros((len(self.samples), self.width), dtype=complex))

    @cached_property
    def value(self) -> np.ndarray:
        """One row a point, one column a component."""
        return self.total(self.terms)

    @cached_property
    def size(self) -> np.ndarray:
        """What a relative tolerance applies to; a projection adds a little rounding."""
        sizes = (
            self.samples.sized(coefficient)[1][:, None] * (abs(direction) + 1e-5)
            for coefficient, direction, _ in self.terms
        )
        return sum(sizes, np.zeros(self.value.shape))

    @cached_property
    def rewritten(self) -> list[list[Addend]]:
        """The other ways of writing the value."""
        return self.rewrite()

    @cached_property
    def views(self) -> list[list[Addend]]:
        """Each way of writing the value, as it stands and multiplied out."""
        views = [self.terms, *self.rewritten]
        expanded = [
            [
                term._replace(coefficient=m)
                for term in view
                for m in monomials(term.coefficient, _MANY)
            ]
            for view in views
        ]
        return views + [
            new for new, old in zip(expanded, views, strict=True) if len(new) > len(old)
        ]

    @cached_property
    def parts(self) -> list[tuple[list[Addend], np.ndarray]]:
        """What a student may see as one term or one component, with its value; small ones first."""
        singles, groups = [], []
        for view in self.views:
            families = defaultdict(list)
            for term in view:
                singles += [[term]] if len(view) > 1 else []
                singles += [[term._replace(coefficient=p)] for p in _pieces(term.coefficient)]
                motion = term.coefficient.atoms(sp.Derivative)
                traits = [id(term.direction), f"block {term.block}", frozenset(motion)]
                traits += [(id(term.direction), frozenset(motion)), (term.coefficient,)]
                for trait in (*traits, *sp.ordered(quantities(term.coefficient))):
                    families[trait].append(term)
            groups += [family for family in families.values() if 1 < len(family) < len(view)]
        return [(part, self.total(part)) for part in singles + groups]

    def edits(self, change: Callable[[sp.Expr], Iterable[sp.Expr]]) -> Iterator[np.ndarray]:
        """The values obtained by changing one sub-expression, at any depth."""
        for view in self.views:
            for term in view:
                rest = self.value - self.total([term])
                for new in edited(term.coefficient, change):
                    yield rest + self.total([term._replace(coefficient=new)])

    def substitutions(self, table: dict[sp.Expr, sp.Expr]) -> Iterator[np.ndarray]:
        """The values obtained by substituting everywhere, or in one part."""
        changes: dict[sp.Expr, np.ndarray | None] = {}

        def change(coefficient: sp.Expr) -> np.ndarray | None:
            if coefficient not in changes:
                new, value = replaced(coefficient, table), self.samples.value
                changes[coefficient] = (
                    None if new == coefficient else value(new) - value(coefficient)
                )
            return changes[coefficient]

        for terms in (*self.views, *(terms for terms, _ in self.parts)):
            moves = [d[:, None] * axis for c, axis, _ in terms if (d := change(c)) is not None]
            if moves:
                yield self.value + sum(moves)

    def atoms(self, *kinds: type) -> list[sp.Expr]:
        """The sub-expressions of some kinds, in all the views."""
        found = (term.coefficient.atoms(*kinds) for view in self.views for term in view)
        return list(sp.ordered(set().union(*found)))


@dataclass(frozen=True, eq=False)
class Aim:
    """A form, and the value that a change to it has to reach."""

    form: SampledSum
    target: np.ndarray
    slack: np.ndarray | float
    tolerance: float

    @cached_property
    def margin(self) -> np.ndarray:
        """The gap that counts as none, for each component at each point."""
        return self.tolerance * (self.form.size + self.slack + abs(self.target - self.form.value))

    def reaches(self, candidates: Iterable[np.ndarray]) -> bool:
        """Whether one of the values is the target."""
        return any(bool(np.all(abs(c - self.target) <= self.margin)) for c in candidates)

    def factor(self, part: np.ndarray) -> float | None:
        """The constant by which to multiply a part of the form to reach the target, if any."""
        weighed, gap = (v / (self.margin + 1e-150) for v in (part, self.target - self.form.value))
        norm = np.vdot(weighed, weighed).real
        if not 1e-6 < norm < np.inf:
            return None
        change = np.vdot(weighed, gap).real / norm
        return float(1 + change) if self.reaches([self.form.value + change * part]) else None

    def scaled(self, factor: int) -> list[Addend] | None:
        """The part that has to be multiplied by `factor`; no terms if it lies in a function."""
        for terms, value in self.form.parts:
            if self.reaches([self.form.value + (factor - 1) * value]):
                return terms
        return [] if self.reaches(self.form.edits(scaling(factor))) else None


def scaling(factor: sp.Expr) -> Callable[[sp.Expr], Iterator[sp.Expr]]:
    """The change that multiplies one term of a sum."""

    def change(node: sp.Expr) -> Iterator[sp.Expr]:
        if node.is_Add:
            yield from (node + (factor - 1) * term for term in node.args)
        elif node.func is sp.atan2:
            y, x = node.args
            yield from (sp.atan2(factor * y, x), sp.atan2(y, factor * x)) if factor else ()

    return change


def _pieces(expression: sp.Expr) -> Iterator[sp.Expr]:
    """The terms of each sum, with the factors that stand before it."""
    if expression.is_Add:
        for term in expression.args:
            yield term
            yield from _pieces(term)
    elif expression.is_Mul:
        for index, factor in enumerate(expression.args):
            others = expression.args[:index] + expression.args[index + 1 :]
            yield from (sp.Mul(piece, *others) for piece in _pieces(factor))


def edited(node: sp.Expr, change: Callable[[sp.Expr], Iterable[sp.Expr]]) -> Iterator[sp.Expr]:
    """The expression with one of its sub-expressions changed, in each possible way."""
    yield from change(node)
    if isinstance(node, sp.Add | sp.Mul | sp.Pow | sp.Function) and not isinstance(
        node, AppliedUndef | sp.Piecewise
    ):
        for index, argument in enumerate(node.args):
            for new in edited(argument, change):
                yield node.func(*node.args[:index], new, *node.args[index + 1 :])
