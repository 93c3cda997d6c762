"""Describing a mistake: make each slip of algebra in the right answer, and look for the student's.

The slips are also undone in the student's answer, whose terms may be grouped in another way.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy as sp

from meca import french
from meca.checking.diagnosis import homogeneity
from meca.checking.diagnosis.factors import SIGN, usual_factor
from meca.checking.diagnosis.marking import marked_equation, nature
from meca.checking.diagnosis.terms import Aim, Lookalike, SampledSum, scaling
from meca.checking.findings import UNKNOWN, Finding
from meca.mechanics.notation import latex
from meca.symbolic.sample_points import Key, named
from meca.symbolic.time import t

TERM_SIGN = Finding("term_sign", "Un terme, ou une composante, a le mauvais signe.")
MISSING = Finding("missing_term", "Il manque un terme, ou une composante.")
EXTRA = Finding("extra_term", "Il y a un terme en trop.")
SINE = Finding(
    "sine_cosine",
    "Un sinus et un cosinus sont échangés. Refaites la figure plane avec un petit angle positif, "
    "et testez votre résultat pour un angle nul.",
)
DERIVATIVE = Finding(
    "derivative",
    r"Une dérivée n’est pas la bonne : ne confondez pas $\dot{q}$, $\dot{q}^2$ et $\ddot{q}$. "
    "Comptez les points et les carrés.",
)
SMALL_ANGLE = Finding(
    "small_angle",
    "Il manque un sinus ou un cosinus : votre résultat ne vaut que pour un angle petit ou nul.",
)
_NOT_NULL = Finding("unknown", "Le résultat attendu n’est pas nul.")
_VALUES = " Si vous avez remplacé un symbole par sa valeur, rétablissez-le."
_UNSURE = ("unknown", "homogeneity", "symbol")  # the equation may be another one altogether
_DENOMINATOR = 96  # that of the fractions of usual formulas: 1/2, 1/3, 1/12, 1/16…
_LONG = 1500  # operations; only the slips that bear on a whole answer are tried on a longer one


def _other_wave(node: sp.Expr) -> Iterator[sp.Expr]:
    if node.func in (sp.sin, sp.cos):
        yield (sp.cos if node.func is sp.sin else sp.sin)(node.args[0])
    elif node.func is sp.tan:
        yield 1 / node
    elif node.func is sp.atan2:
        yield sp.atan2(*reversed(node.args))


@lru_cache(maxsize=1024)
def _other_rate(node: sp.Expr) -> tuple[sp.Expr, ...]:
    base, power = node.as_base_exp()
    if not (isinstance(base, sp.Derivative) and power in (1, 2)):
        return ()
    speed = base.expr.diff(t)
    return tuple(r for r in (speed, speed**2, speed.diff(t), base.expr**power) if r != node)


@dataclass(frozen=True, eq=False)
class Case:
    """A wrong answer. `forward` holds the expected form, and `backward` the student's.

    `lookalikes` are the mistakes of geometry, tried early. `known` are the quantities that may
    appear. For an equation, `free` is the expected form at points where nothing is imposed.
    """

    forward: Aim
    backward: Aim
    dimensions: Mapping[sp.Expr, str]
    known: set[Key]
    lookalikes: Callable[[], Iterable[Lookalike]] = list
    free: SampledSum | None = None

    @property
    def equation(self) -> bool:
        """Whether the forms are residuals, which have no overall sign or factor."""
        return self.free is not None

    def diagnose(self) -> Finding:
        """The first mistake that accounts for the whole of the difference."""
        expected, given = self.forward.form, self.backward.form
        uneven = homogeneity.complaint(expected, given, self.dimensions, equation=self.equation)
        short = sum(sp.count_ops(term.coefficient) for term in expected.terms + given.terms) < _LONG
        with np.errstate(all="ignore"):
            found = self._whole()
            if not found and short:
                found = self._one_part()
            found = found or self._unexpected()
            if not found and short:
                found = EXTRA if self.backward.scaled(0) is not None else self._lost_symbol()
            if not found and short and self.forward.reaches(_linearised(expected)):
                found = SMALL_ANGLE
            found = self._with_units(found, uneven)
            if not (short and self.free) or found.kind in _UNSURE:
                return found
            terms = marked_equation(self.free, given.terms[0].coefficient, self.forward.tolerance)
            return found._replace(details=terms)

    def _with_units(self, found: Finding | None, uneven: str) -> Finding:
        expected, given = self.forward.form, self.backward.form
        if not uneven:
            return found or UNKNOWN
        if _has_a_value_for_a_symbol(given, expected):
            uneven += _VALUES
        if found and found.kind != "symbol_factor":
            return found._replace(message=f"{found.message} {uneven}")
        return Finding("homogeneity", uneven, hint=found.message if found else "")

    def _whole(self) -> Finding | None:
        if self.equation:
            return None
        value = self.forward.form.value
        if self.forward.reaches([-value]):
            return SIGN
        found = next((why for x, why in self.lookalikes() if self.forward.reaches([x])), None)
        if not found and np.all(abs(self.forward.target) <= 1e-12 * self.forward.slack):
            return _NOT_NULL
        return found or self._factor(self.forward.factor(value), "Votre résultat")

    def _factor(self, ratio: float | None, where: str) -> Finding | None:
        if ratio is None or abs(ratio) < 1e-12:
            return None
        found = usual_factor(abs(ratio), max(self.forward.tolerance, 1e-3), where)
        if not found and named(term.coefficient for term in self.forward.form.terms):
            found = Finding("factor", f"{where} est faux d’un facteur numérique constant.")
        if found and ratio < 0:
            return found._replace(message=f"{found.message} Son signe est aussi à revoir.")
        return found

    def _one_part(self) -> Finding | None:
        sides = (self.forward, self.backward)
        for side, factor, finding in (
            (self.forward, -1, TERM_SIGN),
            (self.forward, 0, MISSING),
            (self.backward, -1, TERM_SIGN),
        ):
            if (terms := side.scaled(factor)) is not None:
                return finding._replace(hint=nature(terms)) if finding is MISSING else finding
        for side in sides:
            for _, value in side.form.parts:
                ratio = side.factor(value)
                if ratio and abs(ratio) > 5e-4 and (found := self._factor(ratio, "Un terme")):
                    return found
        has_waves = self.backward.form.atoms(sp.sin, sp.cos, sp.tan, sp.atan2)
        if has_waves and any(side.reaches(_waves_swapped(side.form)) for side in sides):
            return SINE
        if any(side.reaches(_rates_confused(side.form)) for side in sides):
            return DERIVATIVE
        for ratio in (sp.Integer(2), sp.S.Half):
            if self.forward.reaches(self.forward.form.edits(scaling(ratio))):
                return self._factor(2, "Un terme")
        return None

    def _unexpected(self) -> Finding | None:
        side, strangers = self.backward, []
        for key, quantity in named(term.coefficient for term in side.form.terms).items():
            if key not in self.known:
                other = {quantity: quantity * sp.Rational(11, 7) - 1}
                moved = next(side.form.substitutions(other), side.form.value)
                if not np.all(abs(moved - side.form.value) <= 1e-9 * side.form.size):
                    strangers.append(quantity)
        return unexpected_symbols(strangers) if strangers else None

    def _lost_symbol(self) -> Finding | None:
        form = self.forward.form
        wholes = [] if self.equation else [(form.terms, form.value)]
        for quantity in named(term.coefficient for term in form.terms).values():
            scale = form.samples.value(quantity)[:, None]
            for _, part in wholes + form.parts:
                if self.forward.reaches(form.value + part * (s - 1) for s in (scale, 1 / scale)):
                    return Finding(
                        "symbol_factor",
                        "Un facteur littéral manque, ou est en trop, ou n’a pas le bon exposant.",
                    )
        return None


def unexpected_symbols(found: list[sp.Expr]) -> Finding:
    """The finding for symbols that do not belong in an answer."""
    names = french.listing((f"${latex(quantity)}$" for quantity in found), "ni de")
    return Finding("symbol", f"Le résultat attendu ne s’écrit pas en fonction de {names}.")


def _waves_swapped(form: SampledSum) -> Iterator[np.ndarray]:
    angles = dict.fromkeys(wave.args[0] for wave in form.atoms(sp.sin, sp.cos))
    tables = [{sp.sin(a): sp.cos(a), sp.cos(a): sp.sin(a)} for a in angles]
    for table in (*tables, {old: new for one in tables for old, new in one.items()}):
        yield from form.substitutions(table) if table else ()
    yield from form.edits(_other_wave)


def _linearised(form: SampledSum) -> Iterator[np.ndarray]:
    waves = form.atoms(sp.sin, sp.cos, sp.tan)
    yield from form.substitutions({w: sp.S.One if w.func is sp.cos else w.args[0] for w in waves})


def _has_a_value_for_a_symbol(given: SampledSum, expected: SampledSum) -> bool:
    """Whether a symbol is gone from the answer, and a decimal such as 9,81 has come into it."""
    own = named(term.coefficient for term in given.terms)
    wanted = named(term.coefficient for term in expected.terms)
    if wanted.keys() <= own.keys():
        return False
    decimals = (float(n) for term in given.terms for n in term.coefficient.atoms(sp.Float))
    return any(not round(_DENOMINATOR * n, 6).is_integer() for n in decimals)


def _rates_confused(form: SampledSum) -> Iterator[np.ndarray]:
    yield from form.edits(_other_rate)
    squares = [p for p in form.atoms(sp.Pow) if isinstance(p.base, sp.Derivative)]
    for old in form.atoms(sp.Derivative) + squares:
        for new in _other_rate(old):
            yield from form.substitutions({old: new})
