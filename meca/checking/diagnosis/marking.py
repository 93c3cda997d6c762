"""The student's own formula with its terms ticked or crossed, and the nature of a missing term."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import sympy as sp

from meca.checking.diagnosis.terms import Addend, SampledSum
from meca.mechanics.notation import latex
from meca.symbolic.algebra import monomials
from meca.symbolic.sample_points import Samples, named

_MOST = 8  # terms; more would not fit on a line


def marked(right: SampledSum, wrong: SampledSum, units: Sequence[str], tolerance: float) -> str:
    """A paragraph that shows `wrong`, whose terms lie along `units`; nothing if none is right."""
    text = _ticked(right, wrong, units, tolerance)
    return text and f"\n\nVos termes : $\\displaystyle {text}$"


def marked_equation(right: SampledSum, wrong: sp.Expr, tolerance: float) -> str:
    """The same for the residual of an equation, which may be a multiple of the right one."""
    expected, own = right.terms[0].coefficient, SampledSum.scalar(right.samples, wrong)
    ratios = Counter(a / b for a in monomials(wrong, _MOST) for b in monomials(expected, 20))
    (scale, count), *others = ratios.most_common(2)
    if count < 2 or (others and others[0][1] == count):  # nothing tells which terms are right
        return ""
    if scale.has(sp.sin, sp.cos, sp.tan):  # the like terms are more likely all badly projected
        return ""
    scaled = sp.Add(*(scale * term for term in monomials(expected, 20)))
    text = _ticked(SampledSum.scalar(right.samples, scaled), own, [""], tolerance)
    return text and f"\n\nVos termes, passés à gauche : $\\displaystyle {text} = 0$."


def marked_matrix(
    right: sp.MatrixBase, wrong: sp.MatrixBase, samples: Samples, tolerance: float
) -> str:
    """The same for the wrong entries of a matrix, each pair of formulas once."""
    lines = {}
    for rank, pair in enumerate(zip(right, wrong, strict=True)):
        wanted, given = (SampledSum.scalar(samples, entry) for entry in pair)
        is_wrong = np.any(abs(wanted.value - given.value) > tolerance * (wanted.size + given.size))
        if is_wrong and pair not in lines and (text := _ticked(wanted, given, [""], tolerance)):
            place = ", ".join(str(k + 1) for k in divmod(rank, right.cols))
            lines[pair] = f"\n\nVos termes en ({place}) : $\\displaystyle {text}$"
    return "".join(list(lines.values())[:3])


def _ticked(right: SampledSum, wrong: SampledSum, units: Sequence[str], tolerance: float) -> str:
    """A term is ticked when it is one of the expected ones, in some way of writing them."""
    pieces = [
        (term._replace(coefficient=piece), unit)
        for term, unit in zip(wrong.terms, units, strict=True)
        for piece in sp.Add.make_args(term.coefficient)
    ]
    pieces = [(term, unit) for term, unit in pieces if term.coefficient != 0]
    if not 0 < len(pieces) <= _MOST or not right.terms:
        return ""
    margin = tolerance * (right.size + wrong.size)
    ways = []
    for view in reversed(right.views):
        spare = [
            right.total([term._replace(coefficient=m)])
            for term in view
            for m in monomials(term.coefficient, 120)
        ]
        ways.append(([_takes(wrong, term, spare, margin) for term, _ in pieces], spare))
    ticks, spare = max(ways, key=lambda way: sum(way[0]))
    if not any(ticks) or ticks.count(False) > 2:
        return ""
    faulty = [wrong.total([term]) for (term, _), ok in zip(pieces, ticks, strict=True) if not ok]
    if len(faulty) > 1 and len(faulty) != len(spare):  # either may be right, in another form
        return ""
    # An unmatched term may be right in another form, or a right part of a longer one. It is surely
    # wrong only if nothing is left to match it, or if it is a multiple of all that is.
    is_sure = len(faulty) == 1 and (not spare or _is_multiple(faulty[0], np.sum(spare, 0), margin))
    text = ""
    for (term, unit), ok in zip(pieces, ticks, strict=True):
        negative = term.coefficient.could_extract_minus_sign()
        size = -term.coefficient if negative else term.coefficient
        body = "" if size == 1 and unit else latex(size, 6)
        body = rf"\left({body}\right)" if size.is_Add else body
        body = ("{}-" if negative else "{}+" * bool(text)) + rf" {body}\,{unit}"
        text += rf"\underbrace{{{body}}}_{{\checkmark}}" if ok else _marked(body, is_sure)
    return text + r" + \boxed{\,?\,}" * (not faulty)


def _marked(body: str, is_wrong: bool) -> str:
    if is_wrong:
        return rf"{{\color{{red}}\underbrace{{{body}}}_{{\times}}}}"
    return rf"\underbrace{{{body}}}_{{?}}"


def _is_multiple(value: np.ndarray, other: np.ndarray, margin: np.ndarray) -> bool:
    factor = np.vdot(other, value) / (np.vdot(other, other) + 1e-300)
    return bool(abs(factor - 1) > 1e-6 and np.all(abs(value - factor * other) <= margin))


def _takes(form: SampledSum, term: Addend, spare: list[np.ndarray], margin: np.ndarray) -> bool:
    """Whether a term is made of spare ones, which it then uses up."""
    left = list(spare)
    for monomial in monomials(term.coefficient, 120):
        value = form.total([term._replace(coefficient=monomial)])
        rank = next((k for k, x in enumerate(left) if np.all(abs(x - value) <= margin)), None)
        if rank is None:
            return False
        del left[rank]
    spare[:] = left
    return True


def nature(terms: Sequence[Addend]) -> str:
    """A sentence on the rates that missing terms have in common, which does not give them away."""
    found = {_rates(m) for term in terms for m in monomials(term.coefficient, 120)}
    return f"Cherchez du côté {found.pop()}." if len(found) == 1 and "" not in found else ""


def _rates(monomial: sp.Expr) -> str:
    orders = sorted(order for _, order in named([monomial.as_numer_denom()[0]]) if order)
    powers = monomial.as_powers_dict()
    if orders == [1] and any(isinstance(b, sp.Derivative) and p == 2 for b, p in powers.items()):
        return "des termes en carré d’une vitesse"
    return {
        (1,): "des termes proportionnels à une vitesse",
        (2,): "des termes en dérivée seconde",
        (1, 1): "des produits de deux vitesses",
    }.get(tuple(orders), "")
