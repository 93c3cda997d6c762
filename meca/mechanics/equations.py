"""A system of scalar equations, and its solution."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.mechanics.limits import Limit, checked, declared_signs, stated
from meca.mechanics.notation import Typeset, latex, plain_list, plain_text
from meca.symbolic import checks
from meca.symbolic.algebra import expanded, tidy_scalar
from meca.symbolic.constraints import extensions
from meca.symbolic.elimination import hide, is_linear
from meca.symbolic.evaluation import Points
from meca.symbolic.linebreaks import PAGE, width
from meca.symbolic.solving import Family, may_be_positive, reduced, solutions, undefined
from meca.symbolic.substitution import Values, checked_values, substitute
from meca.symbolic.time import carried_out, highest_order, quantities, t
from meca.symbolic.zero_test import is_zero


class Solution(Typeset, dict):
    """Unknown → value. A dictionary for ``subs``, which shows as a system and cannot change."""

    _limits: tuple[Limit, ...] = ()  # those of the equations it comes from
    _followers: Sequence[sp.Expr] = ()  # what was eliminated by differentiating a constraint

    def _frozen(self, *arguments: Any, **options: Any) -> Any:
        raise MecaError("Une solution ne se modifie pas. Copiez-la : {**solution, m: 2}.")

    __setitem__ = __delitem__ = __ior__ = update = pop = popitem = clear = setdefault = _frozen

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (dict(self),), vars(self)

    def subs(self, values: Values) -> "Solution":
        """The solution with values for some symbols."""
        valued = {key: tidy_scalar(substitute(value, values)) for key, value in self.items()}
        return Solution(valued)._within(checked(self._limits, values))

    def _within(self, limits: tuple[Limit, ...]) -> "Solution":
        self._limits = limits
        return self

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
    _balances: frozenset[sp.Eq]  # those of a theorem
    _frozen: frozenset[sp.Eq]  # never differentiated: the balances, and those of one instant
    _static: bool  # the balances are all those of a PFS, with the actions on the left
    _limits: tuple[Limit, ...]  # what later values, a solution or a motion must respect

    def __init__(
        self,
        equations: Iterable[Any],
        *,
        _unknowns: Iterable[Any] = (),
        _balances: Iterable = (),
        _frozen: Iterable = (),
        _static: bool = False,
        _limits: Iterable[Limit] = (),
    ) -> None:
        inherited = equations._limits if isinstance(equations, Equations | Solution) else ()
        self._limits = (*inherited, *_limits)
        self._static = _static or (isinstance(equations, Equations) and equations._static)
        if isinstance(equations, Equations):
            _unknowns, _balances = (*equations._unknowns, *_unknowns), equations._balances
            _frozen = equations._frozen
        self._balances = frozenset(_balances)
        self._frozen = self._balances.union(_frozen)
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
        if not isinstance(index, slice):
            return chosen
        return self._like(chosen, self._balances, self._frozen, self._limits)

    def __add__(self, other: Any) -> "Equations":
        other = Equations(other)
        unknowns, balances = self._unknowns + other._unknowns, self._balances | other._balances
        kinds = {part._static for part in (self, other) if part._static or part._balances}
        return Equations(
            [*self, *other],
            _unknowns=unknowns,
            _balances=balances,
            _frozen=self._frozen | other._frozen,
            _static=kinds == {True},
            _limits=self._limits + other._limits,
        )

    def _like(
        self, rows: Iterable[sp.Eq], balances: Iterable, frozen: Iterable, limits: Iterable[Limit]
    ) -> "Equations":
        return Equations(
            rows,
            _unknowns=self._unknowns,
            _balances=balances,
            _frozen=frozen,
            _static=self._static,
            _limits=limits,
        )

    def subs(self, values: Values) -> "Equations":
        """The equations with values for some symbols."""
        sides = ([tidy_scalar(substitute(side, values)) for side in eq.args] for eq in self)
        made = [sp.Eq(*pair, evaluate=False) for pair in sides]
        # θ = 0.3 holds at one instant: the closure that receives it has lost its terms in θ̇.
        instant = {k for k, v in checked_values(values).items() if k.has(t) and not v.has(t)}
        frozen = self._frozen | {eq for eq in self if quantities(eq) & instant}
        new = dict(zip(self, made, strict=True))
        balances, still = ([new[eq] for eq in new.keys() & k] for k in (self._balances, frozen))
        return self._like(made, balances, still, checked(self._limits, values))

    def motion(self) -> "Equations":
        """The equations of motion: what remains once the joint unknowns are eliminated."""
        residuals, table = hide(_residuals(self))
        left = reduced(residuals, self._joint_unknowns()).left
        if stuck := [u for u in self._joint_unknowns() if any(row.has(u) for row in left)]:
            raise MecaError(
                f"Les équations ne sont pas du premier degré en {plain_list(stuck)}, qu'on ne peut "
                "donc pas éliminer. Supposez un signe pour ôter une valeur absolue, "
                "ou employez solve."
            )
        shown = {symbol: quantity for quantity, symbol in table.items()}
        made = [_arranged(row.xreplace(shown)) for row in left]
        added = map(_arranged, _residuals(eq for eq in self if eq not in self._frozen))
        frozen = set(made) - set(added)
        balances = frozen if self._balances else ()
        return Equations(
            made, _balances=balances, _frozen=frozen, _static=self._static, _limits=self._limits
        )

    def solve(self, unknowns: Any, where: Any = ()) -> Solution:
        """The value of every unknown asked for; otherwise an error that names what is wrong.

        An unknown is a symbol, a variable or a derivative such as θ̈. Where the equations as they
        stand do not give it, a closure or a rolling condition among them is differentiated.
        Among several roots, the inequalities of `where` choose one.

        >>> from meca import variables
        >>> x, theta = variables("x theta")
        >>> Equations([x - 2 * theta, x.diff(t, 2) + theta.diff(t, 2) - 6]).solve(x.diff(t, 2))
        {Derivative(x(t), (t, 2)): 4}
        """
        wanted, conditions = unknowns_of(unknowns), stated(where)
        found = self._solved(wanted, conditions)
        return found._within(checked([*self._limits, *declared_signs(wanted), *conditions], found))

    def _solved(self, wanted: list[sp.Expr], where: list[Limit]) -> Solution:
        actions = self._joint_unknowns()
        parts = sp.sift(self, lambda eq: eq in self._frozen, binary=True)
        balances, others = map(_residuals, parts)
        sought, errors = [*wanted, *actions], []
        if all(quantities(row) & {*sought} or is_zero(row) for row in others):  # none is left over
            with suppress(MecaError):
                return _solution(_residuals(self), wanted, actions, where)
        for rows, followers, points in extensions(balances, others, sought):
            try:
                found = _closed_solution(rows, wanted, actions, where, followers, points)
                found._followers = followers
                return found
            except MecaError as error:
                errors.append(error)
        if errors:
            raise errors[0]
        return _solution(_residuals(self), wanted, actions, where, static=self._static)

    def _without_motion(self, wanted: list[sp.Expr]) -> "Equations":
        """The same, less what they ask of a motion that is taken as given."""
        unknowns = list(dict.fromkeys([*self._joint_unknowns(), *wanted]))
        residuals, table = hide(_residuals(self))
        shown = {symbol: quantity for quantity, symbol in table.items()}
        family = reduced(residuals, [table.get(unknown, unknown) for unknown in unknowns])
        left = [row.xreplace(shown) for row in family.left]
        kept = [row for row in left if not row.has(sp.Derivative) or row.has(*unknowns)]
        if len(kept) == len(left):
            return self
        rows = [_equation((u - value).xreplace(shown)) for u, value in family.values.items()]
        rows += map(_equation, kept)
        return self._like(rows, rows, rows, self._limits)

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


def _arranged(residual: sp.Expr) -> sp.Eq:
    """Speeds and accelerations on the left, with a plus sign first; the rest on the right."""
    terms = sp.Add.make_args(expanded(residual))
    moving, still = sp.sift(terms, lambda term: term.has(sp.Derivative), binary=True)
    left, right = (moving, still) if moving else (still, [])
    order = highest_order(sp.Tuple(*left))
    leading = [term for term in left if highest_order(term) == order]
    sign = -1 if 2 * sum(term.could_extract_minus_sign() for term in leading) > len(leading) else 1
    sides = (tidy_scalar(sign * sp.Add(*left)), tidy_scalar(-sign * sp.Add(*right)))
    return sp.Eq(*sides, evaluate=False)


def _unsatisfied(rows: list[sp.Expr], wanted: list[sp.Expr], static: bool) -> MecaError:
    listed = " ; ".join(repr(Equations([_arranged(row)])) for row in rows)
    involved = list(sp.ordered(quantities(*rows)))
    remedy = (
        f"Ajoutez aux inconnues ce qui peut s'y adapter, parmi {plain_list(involved)}, ou vérifiez"
        if involved
        else "Vérifiez les valeurs et"
    )
    cause = f"Pas de solution en {plain_list(wanted)} :"
    if static:
        cause = f"Pas d'équilibre, quelle que soit la valeur de {plain_list(wanted)} :"
    return MecaError(f"{cause} il resterait à satisfaire {listed}. {remedy} le bilan des actions.")


def _residuals(equations: Iterable[sp.Eq]) -> list[sp.Expr]:
    return [carried_out(eq.lhs - eq.rhs) for eq in equations]


def _solution(
    rows: list[sp.Expr],
    wanted: list[sp.Expr],
    others: list[sp.Expr],
    where: list[Limit],
    closed: Points | None = None,
    static: bool = False,
) -> Solution:
    """The one value of each `wanted`, once the `others` are eliminated. See `Extended.points`."""
    found = quantities(*rows)
    if absent := [unknown for unknown in wanted if unknown not in found]:
        raise MecaError(
            f"Aucune équation ne contient {plain_list(absent)}. Vérifiez le bilan des actions, "
            "ou la liste des inconnues."
        )
    residuals, table = hide(rows)
    shown = {symbol: quantity for quantity, symbol in table.items()}
    symbols = {unknown: table.get(unknown, unknown) for unknown in (*wanted, *others)}
    try:
        families = solutions(residuals, symbols.values())
    except NotImplementedError:
        raise MecaError(
            f"Les équations ne sont pas linéaires en {plain_list(wanted)} et n'ont pas de solution "
            "littérale. Donnez des valeurs avec subs, puis employez sp.nsolve sur "
            "equations.motion()."
        ) from None
    answers: list[Solution] = []
    for family in families:
        left = [row.xreplace(shown) for row in family.left]
        left = [row for row in left if not (closed and closed.vanish([row], 1e-8).all())]
        if left and (static or not is_linear(residuals, list(symbols.values()))):
            raise _unsatisfied(left, wanted, static)
        values = _determined(family, wanted, symbols, static)
        if left:
            raise _unsatisfied(left, wanted, static)
        answer = Solution({u: tidy_scalar(value.xreplace(shown)) for u, value in values.items()})
        if closed and undefined(answer.values(), closed).all():
            continue
        if not any(all(is_zero(answer[u] - other[u]) for u in wanted) for other in answers):
            answers.append(answer)
    if not answers:
        outcome = "d'équilibre" if static else "de solution"
        raise MecaError(
            f"Pas {outcome} en {plain_list(wanted)} : aucune valeur "
            "réelle ne satisfait toutes les équations. Vérifiez les valeurs, les signes déclarés "
            "et le bilan des actions."
        )
    return _chosen(answers, wanted, where)


def _chosen(answers: list[Solution], wanted: list[sp.Expr], where: list[Limit]) -> Solution:
    """The only root that may satisfy the conditions."""
    bounds, strict = [x.expression for x in where], [x.strict for x in where]
    kept = [answer for answer in answers if not where or may_be_positive(bounds, answer, strict)]
    if len(kept) == 1:
        return kept[0]
    listed = " ; ".join(
        ", ".join(f"{plain_text(u)} = {plain_text(value)}" for u, value in answer.items())
        for answer in kept or answers
    )
    if not kept:
        raise MecaError(
            f"Aucune solution ne satisfait where : {listed}. Vérifiez le sens des inégalités ; "
            "un angle n'est trouvé qu'à un tour près."
        )
    raise MecaError(
        f"Il y a {len(kept)} solutions en {plain_list(wanted)} : {listed}. Choisissez-en une par "
        "des inégalités, comme dans solve(alpha, where=[alpha > 0, alpha < sp.pi / 2])."
    )


def _closed_solution(
    rows: list[sp.Expr],
    wanted: list[sp.Expr],
    actions: list,
    where: list[Limit],
    followers: list,
    points: Points,
) -> Solution:
    """In stages, which keeps formulas short: actions, accelerations, then speeds and positions."""
    lower = [q for q in followers if q.diff(t) in followers and q not in wanted]
    early = [row for row in rows if quantities(row) & {*lower}]
    early = [
        row for row in early if not quantities(row) & {*wanted, *actions, *followers} - {*lower}
    ]
    hidden, table = hide([row for row in rows if row not in early])
    shown = {symbol: quantity for quantity, symbol in table.items()}
    left = reduced(hidden, [action for action in actions if action not in wanted]).left
    left = [row.xreplace(shown) for row in left]
    lower = [q for q in lower if any(q in quantities(row) for row in early)]
    others = [q for q in (*actions, *followers) if q not in lower]
    others = [q for q in others if any(row.has(q) for row in left)]
    found = _solution(left, wanted, others, where, points)
    return found.subs(_solution(early, lower, [], where, points)) if lower else found


def _determined(
    family: Family, wanted: list[sp.Expr], symbols: dict, static: bool
) -> dict[sp.Expr, sp.Expr]:
    """The values of `wanted`, which must not depend on an unknown that is left free."""
    free = [symbol for symbol in symbols.values() if symbol not in family.values]
    values = {u: family.values.get(symbols[u], symbols[u]) for u in wanted}
    moved = {symbol: sp.Symbol(f"{symbol}'", **symbol.assumptions0) for symbol in free}
    if vague := [u for u, value in values.items() if not is_zero(value - value.xreplace(moved))]:
        remedy = (
            "Isolez un autre solide, ou ajoutez une équation (loi de Coulomb, symétrie) ; sinon le "
            f"problème est hyperstatique de degré {len(free)}, et la statique seule ne suffit pas."
            if static
            else "Isolez un autre solide, ajoutez une équation, ou imposez le mouvement ou "
            "l'action motrice ; si le montage est hyperstatique, le PFD seul ne suffit pas."
        )
        raise MecaError(
            f"Trop d'inconnues : {len(symbols)} pour {len(family.values)} équations indépendantes "
            f"qui les contiennent. Restent indéterminées : {plain_list(vague)}. {remedy}"
        )
    return {u: value.xreplace(dict.fromkeys(free, sp.S.One)) for u, value in values.items()}
