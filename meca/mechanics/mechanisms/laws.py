"""Input-output laws in closed form, by the eliminations done on a blackboard."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import frame_of, position
from meca.mechanics.mechanisms.assembled_positions import Geometry, Pose
from meca.mechanics.notation import Typeset, latex, plain_text, stack
from meca.mechanics.solids import is_fixed
from meca.symbolic.algebra import expanded, factorised, tidy_scalar
from meca.symbolic.elimination import eliminate, hide, is_linear
from meca.symbolic.linebreaks import wrap
from meca.symbolic.rows import SINGULAR, null_space
from meca.symbolic.time import quantities, t
from meca.symbolic.zero_test import is_zero

_LONGEST = 600  # operations; a longer equation would give a law that nobody could read
_COS, _SIN = sp.Dummy("cos", real=True), sp.Dummy("sin", real=True)


@dataclass(frozen=True)
class Law(Typeset):
    """The `relation` between two variables, and the output on each of its `branches`.

    A branch is one way to assemble the mechanism. An angle is given to within a whole turn.
    They come in this order: m + √d then m − √d; arcsin s then π − arcsin s; m + arccos c then
    m − arccos c; atan2(y, x) then atan2(y, x) + π. One that cannot be assembled is left out.
    """

    driver: sp.Expr
    output: sp.Expr
    relation: sp.Eq
    branches: tuple[sp.Expr, ...]

    @property
    def ratio(self) -> sp.Expr:
        """The output's rate over the driver's, in terms of both, on any branch."""
        rate = (self.relation.lhs - self.relation.rhs).diff(t)
        return tidy_scalar(-rate.diff(self.driver.diff(t)) / rate.diff(self.output.diff(t)))

    def _typeset(self) -> str:
        rows = [wrap(f"{latex(self.output)} = {latex(b)}", indent=4) for b in self.branches]
        rows = [(r"\text{ou}" if k else "") + f" & {row}" for k, row in enumerate(rows)]
        return rf"\begin{{array}}{{rl}} {stack(rows)} \end{{array}}"


def closed_form(geometry: Geometry, driver: sp.Expr, output: sp.Expr) -> Law:
    """Eliminate the other variables, then solve; each step is checked on assembled positions."""
    poses = [pose for pose in geometry.poses if _drives(pose, driver, output)]
    if not poses:
        raise MecaError(
            f"{plain_text(driver)} ne commande pas {plain_text(output)} : le mécanisme est bloqué, "
            "ou il a une autre mobilité. "
            "Vérifiez les liaisons, ou fixez l'autre entrée avec subs."
        )
    table = hide(geometry.closure.residuals)[1]
    shown = {symbol: quantity for quantity, symbol in table.items()}
    unknown = table.get(output, output)
    others = [table.get(v, v) for v in geometry.closure.variables if v not in (driver, output)]
    systems = ([row.xreplace(table) for row in rows] for rows in _systems(geometry, driver, output))
    for row in (r for rows in systems for r in sorted(_eliminated(rows, others), key=sp.count_ops)):
        if not row.has(unknown) or sp.count_ops(row) > _LONGEST:
            continue
        factors = [f.as_base_exp()[0] for f in sp.Mul.make_args(_factored(row)) if f.has(unknown)]
        zeros = [[_vanishes(f.xreplace(shown), pose) for pose in poses] for f in factors]
        if not factors or not np.any(zeros, axis=0).all():
            continue
        kept = [factor for factor, zero in zip(factors, zeros, strict=True) if any(zero)]
        roots = [_roots(factor, unknown) for factor in kept]
        branches = [root.xreplace(shown) for found in roots for root in found]
        branches = [b for b in branches if any(_assembles(p, driver, output, b) for p in poses)]
        if all(roots) and branches:
            relation = tidy_scalar(sp.Mul(*kept).xreplace(shown))
            return Law(driver, output, sp.Eq(relation, 0, evaluate=False), tuple(branches))
    raise MecaError(
        f"Aucune expression littérale de {plain_text(output)} en fonction de {plain_text(driver)} "
        "n'a été trouvée. Calculez la loi point par point avec mecanisme.sweep(...)."
    )


def _systems(geometry: Geometry, *kept: sp.Expr) -> Iterator[list[sp.Expr]]:
    """The closure with each rod's length in place of its angles; then the closure as it is."""
    rows = geometry.closure.residuals
    for angles, length in _rods(geometry):
        if len(angles) > 1 and angles.isdisjoint(kept):
            rows = [row for row in rows if not quantities(row) & angles] + [length]
    if rows != geometry.closure.residuals:
        yield rows
    yield geometry.closure.residuals


def _rods(geometry: Geometry) -> Iterator[tuple[set[sp.Expr], sp.Expr]]:
    """For each side AB of a loop, the variables that only orient it, and ‖the rest‖² − AB²."""

    def variables(vector: Vector) -> set[sp.Expr]:
        parts = (geometry.valued(part) for part in vectors.projections(vector, geometry.ground))
        return quantities(*map(tidy_scalar, parts)) & {*geometry.variables}

    gaps = [position(j._other_point, j.point) for j in geometry.joints if j._other_point]
    gaps = [(gap, moving) for gap in gaps if len(moving := variables(gap)) > 3]
    for frame in geometry.frames if gaps else ():
        held = [joint for joint in geometry.joints if frame in map(frame_of, joint.solids)]
        centres = dict.fromkeys(p for joint in held for p in (joint.point, joint._other_point))
        for ends in permutations([p for p in centres if p and is_fixed(p, frame)], 2):
            rod = position(*ends)
            for gap, moving in gaps:
                if angles := moving - variables(rest := gap - rod):
                    length = vectors.dot(rest, rest) - vectors.dot(rod, rod)
                    yield angles, expanded(geometry.valued(length))


def _drives(pose: Pose, driver: sp.Expr, output: sp.Expr) -> bool:
    variables = pose.linkage.closure.variables
    ways = null_space(pose.linkage.evaluate(pose.state)[1])
    moved, following = ways[[variables.index(driver)]], ways[[variables.index(output)]]
    loose = np.abs(following @ null_space(moved)).max(initial=0)
    return bool(np.abs(moved).max(initial=0) > SINGULAR > loose)


def _vanishes(expression: sp.Expr, pose: Pose) -> bool:
    terms = [pose.scalar(term) for term in sp.Add.make_args(expression)]
    return abs(sum(terms)) <= 1e-7 * (sum(map(abs, terms)) if len(terms) > 1 else 1)


def _assembles(pose: Pose, driver: sp.Expr, output: sp.Expr, branch: sp.Expr) -> bool:
    linkage, draw = pose.linkage, np.random.default_rng(0)
    variables = linkage.closure.variables
    free = np.array([variable not in (driver, output) for variable in variables])
    state, place = pose.state.copy(), variables.index(output)
    state[place] = pose.scalar(branch) / linkage.units[place]
    guesses = (np.where(free & (k > 0), linkage.scatter(draw), state) for k in range(4))
    return any(linkage.settle(guess, free) is not None for guess in guesses)


def _factored(row: sp.Expr) -> sp.Expr:
    return row if row.has(sp.Float) else factorised(row)


def _eliminated(rows: list[sp.Expr], unknowns: list[sp.Symbol]) -> list[sp.Expr]:
    """The consequences of `rows` that hold none of the unknowns, as far as they can be found."""
    while present := [unknown for unknown in unknowns if any(row.has(unknown) for row in rows)]:
        present.sort(key=lambda unknown: sum(row.has(unknown) for row in rows))
        attempts = (way(rows, u) for way in (_by_substitution, _by_combination) for u in present)
        reduced = next((attempt for attempt in attempts if attempt is not None), None)
        if reduced is None:
            return [row for row in rows if not row.has(*present)]
        rows = [row for row in map(expanded, reduced) if not is_zero(row)]
    return rows


def _by_substitution(rows: list[sp.Expr], unknown: sp.Symbol) -> list[sp.Expr] | None:
    if sum(row.has(unknown) for row in rows) == 1:  # that equation only serves to give it
        return [row for row in rows if not row.has(unknown)]
    for row in rows:
        slope = row.diff(unknown)
        if slope.is_number and slope != 0:
            value = -row.xreplace({unknown: sp.S.Zero}) / slope
            return [other.xreplace({unknown: value}) for other in rows if other is not row]
    return None


def _by_combination(rows: list[sp.Expr], unknown: sp.Symbol) -> list[sp.Expr] | None:
    """A length goes by a quotient, an angle by cos² + sin² = 1."""
    holding = [row for row in rows if row.has(unknown)]
    rest = [row for row in rows if not row.has(unknown)]
    if sum(map(sp.count_ops, holding)) > _LONGEST:
        return None
    if is_linear(holding, [unknown]):
        return rest + eliminate(holding, [unknown])[1]
    opened = _opened(holding, unknown, shift=True)
    if opened is None:
        return None
    values, left = eliminate(opened, [_COS, _SIN])
    if len(values) == 2:
        circle = sp.together(values[_COS] ** 2 + values[_SIN] ** 2 - 1)
        left.append(sp.fraction(circle)[0])
    return rest + left


def _opened(rows: list[sp.Expr], angle: sp.Symbol, shift: bool = False) -> list[sp.Expr] | None:
    """The rows as first-degree expressions in the cosine and sine of an angle, if they are."""
    waves = {wave for row in rows for wave in row.atoms(sp.sin, sp.cos) if wave.has(angle)}
    table = {}
    for wave in waves:
        slope, phase = wave.args[0].diff(angle), wave.args[0].xreplace({angle: sp.S.Zero})
        if slope not in (1, -1):
            return None
        if shift and len({other.args[0] for other in waves}) == 1:  # θ + φ goes as one angle
            phase = sp.S.Zero
        cos, sin = sp.cos(phase), sp.sin(phase)
        is_cos = wave.func is sp.cos
        table[wave] = cos * _COS - slope * sin * _SIN if is_cos else sin * _COS + slope * cos * _SIN
    opened = [row.xreplace(table) for row in rows]
    return None if sp.Tuple(*opened).has(angle) or not is_linear(opened, [_COS, _SIN]) else opened


def _roots(row: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    if row.is_polynomial(unknown):
        slopes = [row, row.diff(unknown), row.diff(unknown, 2) / 2]
        c, b, a = (expanded(slope.xreplace({unknown: sp.S.Zero})) for slope in slopes)
        if slopes[2].has(unknown):
            return []
        if a == 0:
            return [tidy_scalar(-c / b)]
        middle, root = tidy_scalar(-b / (2 * a)), sp.sqrt(tidy_scalar((b / (2 * a)) ** 2 - c / a))
        return [middle + root, middle - root]
    opened = _opened([row], unknown)
    if opened is None:
        return []
    zero = {_COS: sp.S.Zero, _SIN: sp.S.Zero}
    parts = (opened[0].diff(_COS), opened[0].diff(_SIN), opened[0].xreplace(zero))
    a, b, c = map(tidy_scalar, parts)  # a cos + b sin + c = 0
    if a == 0:
        angle = sp.asin(tidy_scalar(-c / b))
        return [angle, sp.pi - angle]
    if b == 0:
        angle = sp.acos(tidy_scalar(-c / a))
        return [angle, -angle]
    if c == 0:
        rest = {angle: 0 for wave in b.atoms(sp.sin, sp.cos) for angle in wave.free_symbols}
        sign = -1 if b.xreplace(rest).could_extract_minus_sign() else 1
        angle = sp.atan2(tidy_scalar(-sign * a), tidy_scalar(sign * b))
        return [angle, angle + sp.pi]
    middle, half = sp.atan2(b, a), sp.acos(-c / sp.sqrt(tidy_scalar(a**2 + b**2)))
    return [middle + half, middle - half]
