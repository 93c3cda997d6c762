"""Whether two members are equal, or ordered, in a model. In doubt, nothing is decided."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from meca import french
from meca.checking.lines import figures, gaps
from meca.checking.lines.figures import Precision
from meca.checking.lines.gaps import Gap
from meca.checking.lines.world import World
from meca.checking.reading import measures
from meca.checking.reading.operations import Operator, coefficients
from meca.checking.reading.working import Chain, Member, with_units
from meca.mechanics.frames import frame_of
from meca.mechanics.notation import latex
from meca.symbolic.evaluation import Points
from meca.symbolic.states import States
from meca.symbolic.time import quantities
from meca.units import NUMBER, read_unit

_SOME = 0.15  # of the states: too many to be chance
_KINKS = (sp.Abs, sp.sign, sp.atan, sp.atan2, sp.asin, sp.acos, sp.arg)


class Truth(NamedTuple):
    """`holds` is None where the model cannot decide. `why` is a sentence for the student."""

    holds: bool | None
    why: str = ""


TRUE, FALSE = Truth(True), Truth(False)
WRONG_UNIT = Truth(False, "Cette unité n’a pas la dimension de l’autre membre.")
_WITH_DATA = Truth(True, "C’est vrai dans les conditions de cette question.")
_IN_ONE_CASE = Truth(True, "C’est vrai dans l’un des cas de cette question.")
_NO_VALUE = Truth(None, "je n’arrive pas à calculer ses deux membres dans ce modèle.")
_PARTLY = Truth(None, "elle n’est vraie que pour certains signes, ou dans certaines positions.")
_NOT_IMPLIED = Truth(None, "l’énoncé n’impose ni cette inégalité, ni son contraire.")
_NEAR = Truth(None, "ses membres sont proches, mais pas égaux. Gardez plus de chiffres.")
_NO_UNIT = Truth(None, "ces nombres ne sont pas en unités SI. Écrivez leur unité.")
_NOT_FIXED = Truth(None, "l’énoncé ne fixe pas ici la valeur de toutes ses grandeurs.")
_UNDETERMINED = Truth(None, "les équations ne suffisent pas à fixer ces inconnues.")
_BY_CHANCE = Truth(None, "elle n’est pas homogène, même si ses valeurs coïncident ici.")
_EARLIER = Truth(None, "elle dépend d’un résultat qui ne vaut peut-être plus ici.")


class Link:
    """One reading of two members and of the `sign` between them."""

    def __init__(
        self,
        world: World,
        chain: Chain,
        sign: str,
        members: list[Member],
        values: tuple[Any, Any],
    ) -> None:
        self.world, self.chain, self.sign = world, chain, sign
        self.members, self.typed = members, values
        self.values = [figures.in_si(value) for value in values]
        self.dimensions = with_units(world.units, *values)
        self.is_homogeneous = self.dimensions.are_alike(*values)
        tolerance = world.criteria.tolerance
        left, right = (
            figures.precision(member.text, value, self.is_homogeneous, tolerance)
            for member, value in zip(members, values, strict=True)
        )
        self.precisions, self.is_rounded = (
            (left, right),
            left != Precision() or right != Precision(),
        )

    @cached_property
    def blocks(self) -> list[gaps.Block]:
        """The scalars that it compares."""
        return gaps.blocks(*self.values)

    @property
    def is_plain(self) -> bool:
        """Whether it is between scalars, and names no quantity."""
        are_scalars = all(isinstance(x, sp.Expr) and not x.is_Matrix for x in self.values)
        return are_scalars and not any(member.quantities for member in self.members)

    def gap(self, states: Points, scale: float = 1, whole: bool = False) -> Gap:
        """A member of bare numbers is multiplied by `scale`. Degrees count but for whole turns."""
        rank = self._bare
        pairs = [
            tuple([x * scale for x in side] if k == rank else side for k, side in enumerate(pair))
            for pair in self.blocks
        ]
        found = gaps.gap(pairs if scale != 1 else self.blocks, states, self.precisions, whole)  # type: ignore[arg-type]
        if self.sign == "=" and any(figures.units_of(x) == ["°"] for x in self.typed):
            return found._replace(value=(found.value.real + np.pi) % (2 * np.pi) - np.pi)
        return found

    def truth(self) -> Truth:
        """First with any data, then with those of the question."""
        if self._has_wrong_unit():
            return WRONG_UNIT
        if not self.is_rounded and self._at(self.world.general()).holds:
            return TRUE
        cases = self.world.particular()
        found = [self._with_any_unit(states) for states in cases]
        if self.sign != "=":
            found = self._in_every_case(found, cases)
        if any(truth.holds for truth in found):
            return self._particular(all(truth.holds for truth in found), cases)
        doubts = (truth for truth in found if truth.holds is None)
        return next(self._doubts(cases), next(doubts, FALSE))

    def _in_every_case(self, found: list[Truth], cases: list[States]) -> list[Truth]:
        """Where its members are equal, an inequality is at its limit, which tells no direction."""
        others = [k for k, x in enumerate(cases) if not (x.exist and self.gap(x).is_null)]
        if others and len(others) < len(cases):
            found = [self._at(cases[k], has_limit=True) for k in others]
        return found if len({truth.holds for truth in found}) == 1 else [_NOT_IMPLIED]

    def _particular(self, in_every_case: bool, cases: list[States]) -> Truth:
        typed = (x.readings[0].value for x in self.members if not x.quantities)
        spelt = quantities(sp.Tuple(*(c for value in typed for c in coefficients(value))))
        null = [q for q in sp.ordered(spelt) if not any(x.value(q).any() for x in cases)]
        if null and any(member.quantities for member in self.members):
            return Truth(None, f"${latex(null[0])}$ est nul ici, ce qui cache ses termes.")
        is_literal = not self.is_rounded and not any(map(figures.is_numerical, self.typed))
        has_numbers = any(float(x) > 2 for m in self.members for x in figures.numbers_in(m.text))
        if is_literal and not (self.is_homogeneous or has_numbers) and self.is_plain:
            return _BY_CHANCE
        return _IN_ONE_CASE if not in_every_case else _WITH_DATA if is_literal else TRUE

    def _at(self, states: States, scale: float = 1, has_limit: bool = False) -> Truth:
        if not states.exist or not (found := self.gap(states, scale)).is_known:
            return _NO_VALUE
        if self.sign != "=":
            is_fixed = has_limit or all(map(states.is_constant, self.values))
            # The states do not reach every size, so a measure would be a bound by chance.
            return (
                self._ordered(found, has_limit) if is_fixed or not self.is_rounded else _NOT_FIXED
            )
        if found.is_null:
            return TRUE
        if found.share_within(found.fine if self._has_kinks() else found.exact / 1e4) > _SOME:
            return _PARTLY
        return FALSE if found.share_within(found.coarse) < 1 - _SOME else _NEAR

    def _ordered(self, found: Gap, has_limit: bool) -> Truth:
        excess = found.value.real if self.sign in ">≥" else -found.value.real
        if has_limit:
            excess = excess[abs(excess) > found.fine]
            holds = excess > 0
        else:
            holds = excess > found.exact if self.sign in "<>" else excess >= -found.fine
        if holds.size and holds.all():
            return TRUE
        if self.is_rounded and not has_limit and np.any(abs(excess) <= found.coarse):
            return _NEAR
        return _NOT_IMPLIED if holds.any() or not holds.size else FALSE

    def _has_kinks(self) -> bool:
        """Whether it may be true for one sign only, as |x| = x is."""
        scalars = sp.Tuple(*(x for pair in self.blocks for side in pair for x in side))
        roots = (x for x in scalars.atoms(sp.Pow) if not (x.exp.is_Integer or x.is_number))
        return scalars.has(*_KINKS) or any(roots)

    # Units

    @cached_property
    def _bare(self) -> int | None:
        """The member whose numbers have no unit, if one has such numbers."""
        for rank in (1, 0):
            is_measure = self.precisions[rank] != Precision() or figures.is_numerical(
                self.typed[rank]
            )
            if is_measure and self.typed[rank] != 0 and not figures.units_of(self.typed[rank]):
                return rank
        return None

    def _with_any_unit(self, states: States) -> Truth:
        """A bare number is in SI units, in a unit of the same line, or in the question's."""
        found = self._at(states)
        if found.holds or self._bare is None or not states.exist:
            return found
        dimension = self.dimensions.of(self.typed[1 - self._bare])
        typed = (figures.units_of(member.readings[0].value) for member in self.chain.members)
        units = [*(unit for own in typed for unit in own), *(x.unit for x in self.world.asked)]
        fitting = (x for x in units if x and dimension in (None, read_unit(x).dimension))
        sizes = {figures.size_of(unit) for unit in fitting} - {1}
        if self.sign != "=":
            return _NO_UNIT if any(self._at(states, size).holds for size in sizes) else found
        if any(self._at(states, size).holds for size in sizes):
            return TRUE
        usual = figures.PURE_SIZES if dimension == NUMBER else figures.USUAL_SIZES
        others = sizes | set(usual if self.is_rounded else ())
        return _NO_UNIT if any(self._at(states, x).holds is not False for x in others) else found

    def _has_wrong_unit(self) -> bool:
        """Only a formula in the statement's symbols is sure to have its true dimension."""
        for measure, rank in zip(self.typed, (1, 0), strict=True):
            member, formula = self.members[rank], self.typed[rank]
            is_measure = figures.is_numerical(measure) and figures.units_of(measure)
            is_literal = all(float(number) <= 2 for number in figures.numbers_in(member.text))
            if is_measure and is_literal and member.whole is None and self.is_plain:
                found = [self.dimensions.of(x) for x in (measure, formula)]
                is_sure = None not in found and found[1] != NUMBER and not formula.has(sp.Float)
                if is_sure and found[0] != found[1]:
                    return True
        return False

    # Why a line that fails may still be right

    def _doubts(self, cases: list[States]) -> Iterator[Truth]:
        scalars = [x for pair in self.blocks for side in pair for x in side]
        if strangers := self.world.strangers(scalars):
            names = french.listing(f"${latex(quantity)}$" for quantity in strangers)
            yield Truth(None, f"le modèle de cette question ne dit rien de {names}.")
        for states in (states for states in cases if states.exist):
            if self.sign == "=" and self._lacks_data(scalars, states):
                yield _NOT_FIXED
            if self._may_be_chosen(states):
                yield _UNDETERMINED
        if any(isinstance(x, sp.Expr) and measures.split_unit(x) is None for x in self._measures()):
            yield _NO_UNIT
        if sp.Tuple(*scalars).has(sp.I):
            yield Truth(None, "je ne sais pas si $i$ ou $j$ y est le nombre imaginaire.")
        if any(self._at(states).holds for states in self.world.doubtful()):
            yield _EARLIER

    def _may_be_chosen(self, states: States) -> bool:
        """Whether it only picks one of the values that the laws leave to some unknowns."""
        if not (self.is_plain and self.sign == "="):
            return False
        if not set(self.world.unknowns) & quantities(sp.Tuple(*self.values)):
            return False
        here, there = (self.gap(x, whole=True) for x in (states, states.with_other_unknowns()))
        if np.mean(abs(here.value - there.value) > 1e3 * here.exact) < 0.5:
            return False
        return any(map(len, self.world.particular(sp.Eq(*self.values, evaluate=False))))

    def _measures(self) -> list[Any]:
        return [x for x in self.typed if figures.is_numerical(x) and figures.units_of(x)]

    def _lacks_data(self, scalars: list[sp.Expr], states: States) -> bool:
        """Whether its numbers may stand for values that the model lacks, or for an instant."""
        if not self.is_rounded or all(map(states.is_constant, scalars)):
            return False
        if any(figures.is_numerical(x) and x != 0 for x in self.typed):
            return True
        sizes = (q for q in quantities(sp.Tuple(*scalars)) if q.is_positive)
        return not self.is_homogeneous and not (
            (self.world.data or self.world.model._cases) and all(map(states.is_constant, sizes))
        )


def links(world: World, chain: Chain) -> Iterator[tuple[int, list[Link]]]:
    """For each member but the first, its rank, and the readings of what is said of it.

    Equal members are all compared with the first of them, so that errors cannot add up.
    """
    first = 0
    for rank, sign in enumerate(chain.signs, 1):
        members = [chain.members[first if sign == "=" else rank - 1], chain.members[rank]]
        pairs = product(*(member.readings for member in members))
        values = [pair for x, y in pairs for pair in _in_any_basis(world, x.value, y.value)]
        yield rank, [Link(world, chain, sign, members, pair) for pair in values]
        first = first if sign == "=" else rank


def _in_any_basis(world: World, left: Any, right: Any) -> list[tuple[Any, Any]]:
    """A matrix that is given without its basis may be in any of the statement's."""
    if not (isinstance(left, Operator) and getattr(right, "shape", None) == (3, 3)):
        return [(left, right)]
    frames = (frame_of(body) for bodies in world.cast.solids.values() for body in bodies)
    return [(left, Operator(right, frame)) for frame in dict.fromkeys([left.frame, *frames])]


def decided(readings: list[Link]) -> tuple[Truth, Link]:
    """True if one reading is, and false only if all are."""
    found = []
    for link in readings:
        found.append((link.truth(), link))
        if found[-1][0].holds:
            return found[-1]
    return next((pair for pair in found if pair[0].holds is None), found[0])
