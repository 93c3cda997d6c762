"""A system of scalar equations, and its solution."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from meca import french
from meca.errors import MecaError
from meca.mechanics.notation import Typeset, latex, plain_text
from meca.symbolic import checks
from meca.symbolic.algebra import expanded, tidy_scalar
from meca.symbolic.elimination import eliminate, hide, is_linear
from meca.symbolic.linebreaks import PAGE, width
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import quantities
from meca.symbolic.zero_test import is_zero


class Solution(Typeset, dict):
    """Unknown → value. A dictionary for ``subs``, which shows as a system and cannot change."""

    def _frozen(self, *arguments: Any, **options: Any) -> Any:
        raise MecaError("Une solution ne se modifie pas. Copiez-la : {**solution, m: 2}.")

    __setitem__ = __delitem__ = __ior__ = update = pop = popitem = clear = setdefault = _frozen

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (dict(self),)

    def subs(self, values: Values) -> "Solution":
        """The solution with values for some symbols."""
        return Solution(
            {key: tidy_scalar(substitute(value, values)) for key, value in self.items()}
        )

    def _typeset(self) -> str:
        return latex(dict(self))


class Equations(Typeset, Sequence):
    """Scalar equations, each a ``sympy.Eq`` or an expression that is zero.

    Add systems, or one more equation, with ``+``. The joint unknowns of a PFD are eliminated
    when they are not asked for.

    >>> x, y = sp.symbols("x y")
    >>> Equations([sp.Eq(x + y, 3), x - y - 1]).solve([x, y])
    {x: 2, y: 1}
    """

    _kind = "un système d'équations"
    _unknowns: tuple[tuple[sp.Symbol, Any], ...]  # each joint unknown, with its joint

    def __init__(self, equations: Iterable[Any], *, _unknowns: Iterable[Any] = ()) -> None:
        if isinstance(equations, Equations):
            _unknowns = (*equations._unknowns, *_unknowns)
        if isinstance(equations, Mapping):  # a solution
            table = checked_values(equations)
            equations = [sp.Eq(*pair, evaluate=False) for pair in table.items()]
        listed = equations if isinstance(equations, Iterable) else [equations]
        self._equations = tuple(map(_equation, listed))
        self._unknowns = tuple(dict.fromkeys(_unknowns))
        owners: dict[sp.Symbol, Any] = {}
        for symbol, joint in self._unknowns:
            other = owners.setdefault(symbol, joint)
            if other is not joint and not (
                other.point is joint.point and other.action == joint.action
            ):
                raise MecaError(
                    f"Les liaisons {other.kind} en {other.point.name} et {joint.kind} en "
                    f"{joint.point.name} ont toutes deux une inconnue {symbol}. "
                    'Distinguez-les avec name="A" et name="B".'
                )

    def __len__(self) -> int:
        return len(self._equations)

    def __iter__(self) -> Iterator[sp.Eq]:
        return iter(self._equations)

    def __getitem__(self, index: Any) -> Any:
        chosen = self._equations[index]
        return Equations(chosen, _unknowns=self._unknowns) if isinstance(index, slice) else chosen

    def __add__(self, other: Any) -> "Equations":
        other = Equations(other)
        return Equations([*self, *other], _unknowns=self._unknowns + other._unknowns)

    def subs(self, values: Values) -> "Equations":
        """The equations with values for some symbols."""
        sides = ([tidy_scalar(substitute(side, values)) for side in eq.args] for eq in self)
        return Equations([sp.Eq(*pair, evaluate=False) for pair in sides], _unknowns=self._unknowns)

    def motion(self) -> "Equations":
        """The equations of motion: what remains once the joint unknowns are eliminated."""
        residuals, table = hide([eq.lhs - eq.rhs for eq in self])
        _, left = eliminate(residuals, self._joint_unknowns())
        shown = {symbol: quantity for quantity, symbol in table.items()}
        return Equations([_arranged(row.xreplace(shown)) for row in left])

    def solve(self, unknowns: Any) -> Solution:
        """The value of every unknown asked for; otherwise an error that names what is wrong.

        An unknown is a symbol, a variable or a derivative such as θ̈.
        """
        wanted = unknowns_of(unknowns)
        residuals, table = hide([eq.lhs - eq.rhs for eq in self])
        shown = {symbol: quantity for quantity, symbol in table.items()}
        targets = [table.get(unknown, unknown) for unknown in wanted]
        absent = [
            u for u, s in zip(wanted, targets, strict=True) if not any(r.has(s) for r in residuals)
        ]
        if absent:
            raise MecaError(
                f"Aucune équation ne contient {_names(absent)}. Vérifiez le bilan des actions, "
                "ou la liste des inconnues."
            )
        everything = list(dict.fromkeys([*targets, *self._joint_unknowns()]))
        linear: list[sp.Symbol] = []
        for unknown in reversed(everything):
            linear = [unknown, *linear] if is_linear(residuals, [unknown, *linear]) else linear
        values, left = eliminate(residuals, linear)
        others = [u for u in everything if u not in linear and any(row.has(u) for row in left)]
        if others:
            root = _only_root([row for row in left if row.has(*others)], others, shown)
            values = {u: tidy_scalar(v.xreplace(root)) for u, v in values.items()} | root
            left = [row for row in left if not is_zero(row.xreplace(root))]
        free = [unknown for unknown in everything if unknown not in values]
        vague = [
            u for u in targets if u in free or any(not is_zero(values[u].diff(f)) for f in free)
        ]
        if vague:
            names = _names(shown.get(unknown, unknown) for unknown in vague)
            raise MecaError(
                f"Trop d'inconnues : {len(everything)} pour {len(values)} équations indépendantes "
                f"qui les contiennent. Restent indéterminées : {names}. "
                "Isolez un autre solide, ajoutez une équation, ou imposez le mouvement ou l'action "
                "motrice ; si le montage est hyperstatique, le PFD seul ne suffit pas."
            )
        if left:
            raise _unsatisfied([row.xreplace(shown) for row in left], wanted)
        settled = dict.fromkeys(free, sp.S.One)
        found = (values[target].xreplace(settled).xreplace(shown) for target in targets)
        return Solution(zip(wanted, map(tidy_scalar, found), strict=True))

    def _joint_unknowns(self) -> list[sp.Symbol]:
        symbols = dict.fromkeys(symbol for symbol, _ in self._unknowns)
        return [symbol for symbol in symbols if any(eq.has(symbol) for eq in self)]

    def __repr__(self) -> str:
        return "\n".join(f"{plain_text(eq.lhs)} = {plain_text(eq.rhs)}" for eq in self)

    def _typeset(self) -> str:
        if not self._equations:
            return r"\text{aucune équation}"
        if len(self) == 6:  # the resultant beside the moment, where there is room
            pair = latex(self._equations[:3]) + r" \qquad " + latex(self._equations[3:])
            if width(pair) < PAGE - 6:
                return pair
        return latex(self._equations)


def _equation(value: Any) -> sp.Eq:
    if isinstance(value, sp.Equality):
        return value
    if isinstance(value, bool | sp.logic.boolalg.BooleanAtom):
        raise MecaError(
            f"Cette équation se réduit à {'« vrai »' if value else '« faux »'}. "
            "Écrivez sp.Eq(a, b) et non a == b, ou donnez a - b."
        )
    return sp.Eq(checks.scalar(value, "Une équation scalaire"), 0, evaluate=False)


def unknowns_of(unknowns: Any) -> list[sp.Expr]:
    """Guard: one unknown or several."""
    listed = isinstance(unknowns, Iterable) and not isinstance(unknowns, str | Mapping)
    wanted = list(unknowns) if listed else [unknowns]
    for unknown in wanted or [None]:
        if not isinstance(unknown, sp.Symbol | AppliedUndef | sp.Derivative):
            raise MecaError(
                f"Une inconnue est un symbole ou une dérivée, pas « {unknown} ». "
                "Écrivez par exemple solve([*pivot.unknowns, Cm])."
            )
    return list(dict.fromkeys(wanted))


def _names(unknowns: Iterable[sp.Expr]) -> str:
    return french.listing(map(plain_text, unknowns))


def _arranged(residual: sp.Expr) -> sp.Eq:
    """Speeds and accelerations on the left, with a plus sign first; the rest on the right."""
    terms = sp.Add.make_args(expanded(residual))
    moving, still = sp.sift(terms, lambda term: term.has(sp.Derivative), binary=True)
    left, right = (moving, still) if moving else (still, [])

    def order(term: sp.Expr) -> int:
        return max((rate.derivative_count for rate in term.atoms(sp.Derivative)), default=0)

    leading = [term for term in left if order(term) == max(map(order, left))]
    sign = -1 if 2 * sum(term.could_extract_minus_sign() for term in leading) > len(leading) else 1
    sides = (tidy_scalar(sign * sp.Add(*left)), tidy_scalar(-sign * sp.Add(*right)))
    return sp.Eq(*sides, evaluate=False)


def _unsatisfied(rows: list[sp.Expr], wanted: list[sp.Expr]) -> MecaError:
    listed = " ; ".join(repr(Equations([_arranged(row)])) for row in rows)
    involved = list(sp.ordered(set().union(*map(quantities, rows))))
    remedy = (
        f"Ajoutez aux inconnues ce qui peut s'y adapter, parmi {_names(involved)}, ou vérifiez"
        if involved
        else "Vérifiez les valeurs et"
    )
    return MecaError(
        f"Pas de solution en {_names(wanted)} : il resterait à satisfaire {listed}. "
        f"{remedy} le bilan des actions."
    )


def _only_root(rows: list[sp.Expr], unknowns: list[sp.Symbol], shown: dict) -> dict:
    names = _names(shown.get(unknown, unknown) for unknown in unknowns)
    try:
        roots = sp.solve(rows, unknowns, dict=True)
    except NotImplementedError:
        raise MecaError(
            f"Les équations ne sont pas linéaires en {names} et n'ont pas de solution littérale. "
            "Donnez des valeurs avec subs, puis employez sp.nsolve sur equations.motion()."
        ) from None
    if not roots:
        raise _unsatisfied(
            [row.xreplace(shown) for row in rows], [shown.get(u, u) for u in unknowns]
        )
    if len(roots) > 1:
        listed = (
            ", ".join(
                f"{plain_text(u.xreplace(shown))} = {plain_text(v.xreplace(shown))}"
                for u, v in root.items()
            )
            for root in roots
        )
        raise MecaError(
            f"Il y a {len(roots)} solutions en {names} : {' ; '.join(listed)}. "
            "Imposez celle qui convient avec subs, puis cherchez les autres inconnues."
        )
    return roots[0]
