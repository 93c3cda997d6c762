"""Blackboard notation: arrows on vectors, dots for time derivatives, no (t), decimal commas."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Point, Vector
from sympy.printing.latex import LatexPrinter, greek_letters_set, translate

from meca import french
from meca.mechanics.vectors import Term, aliases, lineage, terms
from meca.symbolic.linebreaks import wrap
from meca.symbolic.time import highest_order, quantities, t

_SIMPLE_NAME = re.compile(r"([^\W\d_]+|\d+)('*)_?([^\W_]*)('*)")
_MASS = re.compile(r"([mM]|rho)(_?[^\W_]+)?$")
_ACCENTS = {1: r"\dot", 2: r"\ddot", 3: r"\dddot"}
# What is special inside \text varies with MathJax's set-up, so look-alikes replace it.
_INERT = str.maketrans("\\{}$#&^~<>`_", "⧵❴❵＄＃＆ˆ˜‹›'＿")
_SIGNS = {"%": r"\%", "²": "{}^{2}{}", "³": "{}^{3}{}"}
_OPEN_ENDED = (sp.Sum, sp.Product, sp.Limit, sp.Mod, sp.Piecewise, sp.Subs)
_VARIANTS = {"ell", "varphi", "varepsilon", "vartheta", "varrho"}


class Typeset:
    """A value that shows itself as a formula in a notebook."""

    def _typeset(self) -> str:
        raise NotImplementedError

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._typeset()}$"


def text_latex(text: str) -> str:
    """Any text, as text inside a formula."""
    parts = re.split("([%²³])", " ".join(text.translate(_INERT).splitlines()))
    return "".join(_SIGNS.get(part, rf"\text{{{part}}}") for part in parts if part)


def name_latex(name: str) -> str:
    r"""The name of a point, frame or solid. What is not a plain name stays text.

    >>> name_latex("G2"), name_latex("Sigma"), name_latex("bâti")
    ('G_{2}', '\\Sigma', '\\text{bâti}')
    """
    match = _SIMPLE_NAME.fullmatch(name)
    if not match or (match[1].isdigit() and match[3]):
        return text_latex(name)
    head, index, primes = match[1], match[3], match[2] + match[4]
    if head in _VARIANTS:
        head = "\\" + head
    elif head.lower() in greek_letters_set:
        head = translate(head)
    elif len(head) > 1 and not head.isdigit():
        head = text_latex(head)
    return f"{head}{primes}_{{{index}}}" if index else head + primes


def number_latex(value: float, digits: int = 4) -> str:
    """A number with a decimal comma."""
    mantissa, exponent = french.scientific(value, digits)
    if "." not in mantissa and len(mantissa.lstrip("-")) > 4:
        mantissa = f"{int(mantissa):,}".replace(",", r"\,")
    mantissa = mantissa.replace(".", "{,}")
    return rf"{mantissa} \times 10^{{{exponent}}}" if exponent else mantissa


def _is_variable(value: sp.Basic) -> bool:
    return isinstance(value, AppliedUndef) and value.args == (t,)


def _is_dotted(value: sp.Basic) -> bool:
    """Whether a value is a derivative that dots can write."""
    timed = isinstance(value, sp.Derivative) and set(value.variables) == {t}
    return timed and _is_variable(value.expr) and value.derivative_count in _ACCENTS


def _is_partial(rate: sp.Derivative) -> bool:
    if set(rate.variables) == {t}:
        return any(len(call.args) > 1 for call in rate.expr.atoms(AppliedUndef))
    inside = rate.expr.args if isinstance(rate.expr, AppliedUndef) else [rate.expr]
    return len(set(rate.variables).union(*map(quantities, inside))) > 1


def _rank(factor: sp.Expr) -> tuple[int, str]:
    """Where a factor stands in a product, as in 2 m R θ̇² cos θ."""
    base = factor.as_base_exp()[0]
    if base.is_number:
        rank = 0 if factor.is_Number else 1
    elif base.is_Symbol:
        greek = re.split(r"[_\d]", base.name)[0] in greek_letters_set
        rank = 7 if base == t else 2 if _MASS.match(base.name) else 5 if greek else 4
        rank = 3 if base.name == "g" else rank
    elif isinstance(base, AppliedUndef):
        rank = 7
    elif isinstance(base, sp.Derivative | sp.Integral):  # nothing stands behind an operator
        rank = 9 if _is_dotted(base) else 13
    elif base.is_Add:
        rank = 10 if base.has(sp.Function) else 6
        rank = 8 if rank == 10 and not base.has(sp.Derivative) else rank
    else:
        rank = 11 if base.func is sp.sin else 12
    return rank, str(base)


class _Printer(LatexPrinter):
    def __init__(self, digits: int) -> None:
        super().__init__({"inv_trig_style": "full", "ln_notation": True, "mat_delim": "("})
        self.digits = digits

    def _print_Float(self, number: sp.Float) -> str:
        return number_latex(float(number), self.digits)

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return self._name(symbol.name)

    _print_Dummy = _print_Symbol

    def _name(self, name: str, accent: str = "") -> str:
        if not re.fullmatch(r"[^\W_][\w^']*", name):
            return text_latex(name)
        head, indices = re.findall(r"([^_^\d]*)(.*)", name.replace("'", ""))[0]
        letter = translate(head) if head.lower() in greek_letters_set else head
        letter = "\\" + head if head in _VARIANTS else letter
        letter = {r"\phi": r"\varphi", r"\epsilon": r"\varepsilon"}.get(letter, letter)
        scripts = self._deal_with_super_sub("x" + indices)[1:]
        return (f"{accent}{{{letter}}}" if accent else letter) + "'" * name.count("'") + scripts

    def _print_Function(self, call: sp.Function, exp: str | None = None) -> str:
        if _is_variable(call):
            return self._power(self._name(call.name), exp)
        if call.func in (sp.sin, sp.cos, sp.tan):
            angle = call.args[0]
            text = self._print(angle)
            bare = isinstance(angle, sp.Symbol | AppliedUndef)
            name = self._power("\\" + call.func.__name__, exp)
            return f"{name} {text}" if bare else name + brackets(text)
        return super()._print_Function(call, exp)

    @staticmethod
    def _power(base: str, exponent: str | None) -> str:
        if exponent is None:
            return base
        return (
            f"{{{base}}}^{{{exponent}}}" if "^" in base or "'" in base else f"{base}^{{{exponent}}}"
        )

    def _print_Derivative(self, rate: sp.Derivative) -> str:
        if _is_dotted(rate):
            return self._name(rate.expr.name, _ACCENTS[rate.derivative_count])
        d = r"\partial " if _is_partial(rate) else r"\mathrm{d}"

        def raised(text: str, count: sp.Expr) -> str:
            return self._power(text, None if count == 1 else self._print(count))

        # In the numerator, what is differentiated has a visible end.
        operand = self._print(rate.expr)
        operand = operand if isinstance(rate.expr, AppliedUndef | sp.Symbol) else brackets(operand)
        below = r"\,".join(d + raised(self._print(v), count) for v, count in rate.variable_count)
        return rf"\frac{{{raised(d, sum(n for _, n in rate.variable_count))}{operand}}}{{{below}}}"

    def _print_Pow(self, power: sp.Pow) -> str:
        base, exponent = power.args
        if exponent.is_Integer and exponent < 0:
            return self._print_Mul(power)
        if exponent.is_Integer and (base.is_Symbol or _is_dotted(base)):
            return self._power(self._print(base), str(exponent))
        loose = isinstance(base, (sp.Derivative, sp.Integral, *_OPEN_ENDED))
        if (loose or (base.is_Float and "^" in self._print(base))) and abs(exponent) != sp.S.Half:
            return rf"\left({self._print(base)}\right)^{{{self._print(exponent)}}}"
        if exponent.is_Integer and base.is_Add:
            return f"{brackets(self._print(base))}^{{{exponent}}}"
        return super()._print_Pow(power)

    def _print_Mul(self, product: sp.Expr) -> str:
        above, below, negative = [], [], False
        for factor in _with_one_root(sp.Mul.make_args(product)):
            base, exponent = factor.as_base_exp()
            if factor.is_Number:
                negative ^= bool(factor.is_negative)
                top, bottom = abs(factor).as_numer_denom()
                above += [top] if float(top) != 1 else []
                below += [bottom] if bottom != 1 else []
            elif exponent.is_Number and exponent < 0:
                below.append(base**-exponent)
            else:
                above.append(factor)
        for k, factor in enumerate(above):  # −(D + E), never (−D − E)
            if factor.is_Add and all(term.could_extract_minus_sign() for term in factor.args):
                above[k], negative = -factor, not negative
        if not below:
            text = self._factors(above, alone=not negative)
        else:  # the motion stays beside a fraction of constants, as in (m R²/2) θ̈
            beside = [f for f in above if f.has(t) and not f.is_Add]
            beside = [] if any(f.has(t) for f in below) else beside
            top = self._factors([f for f in above if f not in beside])
            text = rf"\frac{{{top}}}{{{self._factors(below)}}}"
            text += r"\," + self._factors(beside) if beside else ""
        return "- " + text if negative else text

    def _closed(self, factor: sp.Expr) -> str:
        """A factor that cannot seem to take in the next one."""
        text = self._print(factor)
        return rf"\left({text}\right)" if isinstance(factor, _OPEN_ENDED) else text

    def _factors(self, factors: list[sp.Expr], alone: bool = True) -> str:
        if alone and len(factors) == 1:
            return self._closed(factors[0])
        text = ""
        for factor in sorted(factors, key=_rank):
            part = brackets(self._print(factor)) if factor.is_Add else self._closed(factor)
            gap = r" \times " if part[0].isdigit() else " " if factor.is_Add else r"\,"
            wave = re.match(r"\\(sin|cos|tan)", part)
            text += (" " if wave or part[0] == "(" else gap) + part if text else part
        return text or "1"

    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        ordered = sorted(total.as_ordered_terms(), key=highest_order, reverse=True)
        parts = [self._print(term) for term in ordered]
        first = next((i for i, part in enumerate(parts) if not part.startswith("-")), 0)
        return signed_sum([parts.pop(first), *parts])

    def _print_atan2(self, call: sp.Function, exp: str | None = None) -> str:
        pair = ", ".join(map(self._print, call.args))
        return self._power(r"\operatorname{atan2}", exp) + brackets(pair)

    def _print_Integral(self, integral: sp.Integral) -> str:
        return super()._print_Integral(integral).replace(r"\, d", r"\,\mathrm{d}")

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        return rf"\begin{{pmatrix}} {self.rows(matrix)} \end{{pmatrix}}"

    def rows(self, matrix: sp.MatrixBase) -> str:
        return stack([" & ".join(map(self._print, row)) for row in matrix.tolist()])

    def vector(self, vector: Vector) -> str:
        parts = []
        for component, (frame, index) in ordered_terms(vector):
            text = self._closed(component)
            if component.is_Add:  # the minus sign of −(α̇ + β̇) goes outside
                text = (
                    "- " + brackets(self._print(-component)) if text[0] == "-" else brackets(text)
                )
            text = {"1": "", "-1": "- ", "- 1": "- "}.get(text, text + r"\,")
            parts.append(text + frame.latex_vecs[index])
        return signed_sum(parts) if parts else r"\vec{0}"


def _with_one_root(factors: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """sympy takes the root of each positive factor, where a blackboard has one root."""
    roots = [factor for factor in factors if factor.is_Pow and abs(factor.exp) == sp.S.Half]
    if len(roots) < 2:
        return factors
    inside = sp.Mul(*(root.base ** (2 * root.exp) for root in roots))
    return (*(x for x in factors if x not in roots), sp.sqrt(inside, evaluate=False))


def ordered_terms(vector: Vector) -> list[Term]:
    """The terms of a vector, in the order they are written."""
    frames = sorted((f for _, f in vector.args), key=lambda f: (-len(lineage(f)), f.name))

    def place(term: Term) -> tuple[int, int]:
        """The latest basis first; x₀ stands before y₁ when it is also x₁."""
        return next((n, k) for n, f in enumerate(frames) for k in aliases(term[1], f))

    return sorted(terms(vector), key=place)


def brackets(text: str) -> str:
    """Put a formula in parentheses, tall ones if it holds a fraction."""
    return rf"\left({text}\right)" if r"\frac" in text else f"({text})"


def signed_sum(parts: list[str]) -> str:
    """Join typeset terms with + or −."""
    tail = (
        f" - {part[1:].lstrip()}" if part.startswith("-") else f" + {part}" for part in parts[1:]
    )
    return parts[0] + "".join(tail)


def stack(rows: list[str]) -> str:
    """The rows of an array, with room for full-size fractions."""
    tall = any(r"\frac" in row for row in rows)
    return (r" \\[8pt] " if tall else r" \\[2pt] ").join(
        r.replace(r"\frac", r"\dfrac") for r in rows
    )


def system(pairs: list[tuple[str, str]], indent: float = 3) -> str:
    """Equations behind one brace, aligned on their equals signs where they fit."""
    rows = [wrap(f"{left} = {right}", indent) for left, right in pairs]
    if len(rows) == 1:
        return rows[0]
    return rf"\left\{{\begin{{array}}{{l}} {stack(rows)} \end{{array}}\right."


def basis_latex(frame: Any) -> str:
    """(x₁, y₁, z₁)."""
    return f"({', '.join(frame.latex_vecs)})"


def latex(value: Any, digits: int = 4) -> str:
    r"""The LaTeX of anything meca computes, without dollar signs.

    >>> from meca import Frame, parameters, variables
    >>> print(latex(-parameters("m") * variables("theta").diff(t) ** 2 * Frame("1").x))
    - m\,\dot{\theta}^{2}\,\vec{x}_{1}
    """
    if isinstance(value, Typeset):
        return value._typeset()
    if isinstance(value, Vector):
        return _Printer(digits).vector(value)
    if isinstance(value, Point):
        return name_latex(value.name)
    if isinstance(value, str):
        return text_latex(value)
    if isinstance(value, Mapping):
        return system([(latex(key, digits), latex(item, digits)) for key, item in value.items()])
    if isinstance(value, list | tuple):
        if value and all(isinstance(item, sp.Equality) for item in value):
            return system([(latex(item.lhs, digits), latex(item.rhs, digits)) for item in value])
        return brackets(r" \;;\; ".join(latex(item, digits) for item in value))
    return _Printer(digits).doprint(sp.sympify(value, strict=True))


def plain_list(values: Iterable[Any]) -> str:
    """Scalars as a French list, for a message."""
    return french.listing(map(plain_text, values))


def plain_text(value: Any) -> str:
    """A scalar as plain text for a message, with dots for derivatives.

    >>> from meca import variables
    >>> plain_text(2 * variables("theta").diff(t) ** 2)
    '2·θ̇²'
    """
    from sympy.printing.pretty.pretty_symbology import greek_unicode

    def label(quantity: sp.Expr) -> str:
        if isinstance(quantity, sp.Derivative) and not _is_dotted(quantity):
            d, count = (
                "∂" if _is_partial(quantity) else "d",
                sum(n for _, n in quantity.variable_count),
            )
            powers = [plain_text(sp.Symbol(d + label(v)) ** n) for v, n in quantity.variable_count]
            top = plain_text(sp.Symbol(d) ** count)
            text = f"{top}({plain_text(quantity.expr)})/{''.join(powers)}"
            return text if quantity == value else f"({text})"
        order = quantity.derivative_count if isinstance(quantity, sp.Derivative) else 0
        head, rest = re.findall(r"([^_^\d']*)(.*)", (quantity.expr if order else quantity).name)[0]
        dots = {0: "", 1: "\u0307", 2: "\u0308"}.get(order, "′" * order)
        head = "ℓ" if head == "ell" else head.removeprefix("var") if head in _VARIANTS else head
        if isinstance(quantity, AppliedUndef) and not _is_variable(quantity):
            rest += f"({' ; '.join(map(plain_text, quantity.args))})"
        return greek_unicode.get(head, head) + dots + rest

    labels = {q: sp.Symbol(label(q)) for q in quantities(value)}
    for power in value.atoms(sp.Pow):  # X^A squared is not X^A²
        if power.base in labels and "^" in labels[power.base].name and power.exp != -1:
            labels[power] = sp.Symbol(f"({labels[power.base]})") ** power.exp.xreplace(labels)
    text = sp.sstr(value.xreplace(labels), full_prec=False).replace(", ", " ; ")
    return (
        re.sub(r"\*\*2(?![\d.])", "²", text).replace("**", "^").replace("*", "·").replace(".", ",")
    )
