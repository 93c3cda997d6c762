"""Tidy scalars in a time that grows with their length, which ``simplify`` does not offer."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations

import sympy as sp
from sympy.polys.polyconfig import using

_SHORT = 12  # terms; above this, only the cheap rewritings are tried
_LONG = 60  # terms; above this, nothing is factored but monomials
_UNREADABLE = 1000  # terms once multiplied out; above this, the nested form is the shorter
_ROUNDING = 1e-13
_OTHER = {sp.sin: sp.cos, sp.cos: sp.sin}

Terms = dict[sp.Expr, sp.Expr]  # monomial → numeric coefficient


@lru_cache(maxsize=4096)
def tidy_scalar(expression: sp.Expr) -> sp.Expr:
    """Cancel terms, fold sin² + cos² and sums of angles, then factor if that is shorter.

    >>> a, b, m = sp.symbols("a b m")
    >>> tidy_scalar(m * sp.cos(a) * sp.cos(b) + m * sp.sin(a) * sp.sin(b))
    m*cos(a - b)
    >>> tidy_scalar(m * (b * sp.sin(a)) ** 2 + m * (b * sp.cos(a)) ** 2)
    b**2*m
    """
    if expression.is_Atom or expanded_length(expression) > _UNREADABLE:
        return expression
    if _has_compound_denominator(expression):
        numerator, denominator = sp.fraction(sp.together(expression))
        ratio = expanded(numerator) / expanded(denominator)
        if sp.count_ops(ratio) < 400 and not ratio.has(sp.Float):
            ratio = sp.cancel(ratio)
        numerator, denominator = sp.fraction(ratio)
        return _group(expanded(numerator)) / _group(expanded(denominator))
    return _group(expanded(expression))


def expanded(expression: sp.Expr) -> sp.Expr:
    """The expanded form, with its trigonometric identities folded."""
    flat = _fold(expression)
    waves = flat.atoms(sp.sin, sp.cos)
    if 1 < len(sp.Add.make_args(flat)) <= _SHORT and len(waves) > 1:
        # cos(a + b) beside cos a and cos b can hide a cancellation that only opening it shows.
        opened = {wave: sp.expand_trig(wave) for wave in waves if len(wave.args[0].args) in (2, 3)}
        if any(wave != result for wave, result in opened.items()):
            return min(flat, _fold(flat.xreplace(opened)), key=_length)
    return flat


def monomials(expression: sp.Expr, most: int) -> list[sp.Expr]:
    """Multiply out each term that gives at `most` so many, without entering functions.

    >>> a, b = sp.symbols("a b")
    >>> monomials(a * (a + b), 10)
    [a**2, a*b]
    """
    terms = sp.Add.make_args(expression)
    found = (m for x in terms for m in (_products(x) if expanded_length(x) <= most else [x]))
    return [monomial for monomial in sp.Add.make_args(sp.Add(*found)) if monomial != 0]


@lru_cache(maxsize=4096)
def expanded_length(expression: sp.Expr) -> int:
    """How many terms multiplying out would give, at most."""
    if expression.is_Add or expression.is_Mul:
        lengths = map(expanded_length, expression.args)
        return sum(lengths) if expression.is_Add else math.prod(lengths)
    if _is_sum(expression):
        power = int(expression.exp)
        return math.comb(expanded_length(expression.base) + power - 1, power)
    return 1


def _length(expression: sp.Expr) -> int:
    return sum(len(sp.Mul.make_args(term)) + 1 for term in sp.Add.make_args(expression))


def _has_compound_denominator(expression: sp.Expr) -> bool:
    return any(
        power.exp.is_negative and (power.base.is_Add or power.base.has(sp.sin, sp.cos))
        for power in expression.atoms(sp.Pow)
    )


def _products(expression: sp.Expr) -> Iterator[sp.Expr]:
    """Multiply out sums and products without adding up, and without entering functions."""
    if expression.is_Add:
        for term in expression.args:
            yield from _products(term)
    elif expression.is_Mul and any(_is_sum(factor) for factor in expression.args):
        products = [sp.Mul(*(factor for factor in expression.args if not _is_sum(factor)))]
        for factor in filter(_is_sum, expression.args):
            terms = list(_products(factor))
            products = [left * right for left in products for right in terms]
        yield from products
    elif _is_sum(expression):
        yield from sp.Add.make_args(
            sp.expand_multinomial(sp.Add(*_products(expression.base)) ** expression.exp, deep=False)
        )
    else:
        yield expression


def _is_sum(factor: sp.Expr) -> bool:
    if factor.is_Pow:
        return bool(factor.base.is_Add and factor.exp.is_Integer and factor.exp > 0)
    return bool(factor.is_Add)


def _fold(expression: sp.Expr) -> sp.Expr:
    terms: Terms = {}
    for term in _products(expression):
        _add(terms, term)
    squares, angles = (_fold_squares, _squared), (_fold_angles, _paired)
    for rule, candidates in (squares, angles, squares):
        while any([rule(terms, monomial) for monomial in _in_order(candidates(terms))]):  # noqa: C419
            pass
    return sp.Add(*(coefficient * monomial for monomial, coefficient in terms.items()))


def _in_order(monomials: list[sp.Expr]) -> tuple[sp.Expr, ...]:
    """An order that does not vary between runs."""
    return sp.Add.make_args(sp.Add(*monomials)) if monomials else ()


def _squared(terms: Terms) -> list[sp.Expr]:
    return [monomial for monomial in terms if any(power > 1 for _, power in _waves(monomial))]


def _paired(terms: Terms) -> list[sp.Expr]:
    """The monomials that another one matches but for sines in the place of cosines."""
    families = defaultdict(list)
    for monomial, coefficient in terms.items():
        family: Counter = Counter()
        for base, power in (factor.as_base_exp() for factor in sp.Mul.make_args(monomial)):
            family[base.args if base.func in _OTHER else base] += power
        families[abs(coefficient), frozenset(family.items())].append(monomial)
    return [monomial for family in families.values() if len(family) > 1 for monomial in family]


def _add(terms: Terms, term: sp.Expr) -> None:
    coefficient, monomial = term.as_coeff_Mul()
    total = terms.pop(monomial, sp.S.Zero) + coefficient
    if not (total.is_zero or (total.is_Float and abs(total) < _ROUNDING * abs(coefficient))):
        terms[monomial] = total


def _waves(monomial: sp.Expr) -> list[tuple[sp.Expr, int]]:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(monomial))
    return [(base, int(n)) for base, n in powers if base.func in _OTHER and n.is_Integer and n > 0]


@lru_cache(maxsize=1024)
def _partner(wave: sp.Expr) -> sp.Expr:
    return _OTHER[wave.func](wave.args[0])


def _fold_squares(terms: Terms, monomial: sp.Expr) -> bool:
    """k sin² + k cos² → k, and k − k sin² → k cos²."""
    if monomial not in terms:
        return False
    coefficient = terms[monomial]
    for wave, power in _waves(monomial):
        if power < 2:
            continue
        rest = monomial / wave**2
        twin = rest * _partner(wave) ** 2
        both = twin in terms and terms[twin] * coefficient > 0
        if (both and abs(terms[twin]) >= abs(coefficient)) or terms.get(rest) == -coefficient:
            del terms[monomial]
            _add(terms, coefficient * rest)
            _add(terms, -coefficient * twin)
            return True
    return False


def _fold_angles(terms: Terms, monomial: sp.Expr) -> bool:
    """cos a cos b ∓ sin a sin b → cos(a ± b), and likewise for the sine."""
    if monomial not in terms:
        return False
    coefficient = terms[monomial]
    for (first, _), (second, _) in combinations(_waves(monomial), 2):
        a, b = first.args[0], second.args[0]
        if a == b or (first.func is sp.sin and second.func is sp.sin):
            continue
        rest = monomial / (first * second)
        twin = rest * _partner(first) * _partner(second)
        if twin not in terms or abs(terms[twin]) != abs(coefficient):
            continue
        sign = 1 if terms.pop(twin) == coefficient else -1
        del terms[monomial]
        if first.func is second.func:
            wave = sp.cos(a - sign * b)
        else:
            wave = sp.sin(a + sign * b if first.func is sp.sin else b + sign * a)
        _add(terms, coefficient * rest * wave)
        return True
    return False


def _group(flat: sp.Expr) -> sp.Expr:
    """Gather a sum by its speeds and accelerations, as (I + m d²) α̈ − m g d sin α."""
    if not flat.is_Add:
        return flat
    if len(flat.args) > _LONG:
        return _gathered(flat, sp.Derivative, inside=_common_factor)
    grouped = _gathered(flat, sp.Derivative)
    if len(flat.args) > _SHORT:
        return grouped
    options = [_common_factor(grouped), _factored(flat)]
    if flat.has(sp.sin, sp.cos):
        options.append(_common_factor(_gathered(flat, sp.sin, sp.cos)))
    return min(options, key=_size)


def _gathered(flat: sp.Expr, *kinds: type, inside: Callable | None = None) -> sp.Expr:
    groups = defaultdict(list)
    for term in flat.args:
        key, rest = sp.sift(sp.Mul.make_args(term), lambda f: f.has(*kinds), binary=True)
        groups[sp.Mul(*key)].append(sp.Mul(*rest))
    inside = inside or _factored
    return sp.Add(*(_product(key, inside(sp.Add(*rest))) for key, rest in groups.items()))


def _product(factor: sp.Expr, other: sp.Expr) -> sp.Expr:
    """Multiply, putting the minus sign where it leaves the fewest: −(a + b), but m (b − a)."""
    product = factor * other
    sums = [f for f in sp.Mul.make_args(product) if f.is_Add]
    if not product.is_Mul or not sums:
        return product
    for total in sums:
        negative = sum(term.could_extract_minus_sign() for term in total.args)
        outside = product.as_coeff_Mul()[0] < 0
        if negative == len(total.args) or (negative and outside):
            product = sp.Mul(*(f for f in sp.Mul.make_args(product) if f != total), -1, -total)
    return product


def _size(expression: sp.Expr) -> int:
    if expression.is_Add or expression.is_Mul:
        return sum(_size(argument) for argument in expression.args if argument != -1)
    return _size(expression.base) if expression.is_Pow else 1


def _common_factor(expression: sp.Expr) -> sp.Expr:
    if not expression.is_Add:
        return expression
    powers = [term.as_coeff_Mul()[1].as_powers_dict() for term in expression.args]
    common = sp.Mul(
        *(
            base ** min((other[base] for other in powers), key=abs)
            for base, power in powers[0].items()
            if all(base in other and (other[base] * power).is_positive for other in powers)
            and all(other[base].is_Number for other in powers)
        )
    )
    if common == 1:
        return expression
    rest = sp.Add(*(term / common for term in expression.args))
    content, primitive = rest.primitive()
    return min(_product(common, rest), _product(content * common, primitive), key=_size)


def _by_symbol(flat: sp.Expr) -> sp.Expr:
    """Factor the terms that share the commonest symbol, then the rest: B − m (x² + z²)."""
    terms = sp.Add.make_args(flat)
    counts = {s: sum(term.has(s) for term in terms) for s in sp.ordered(flat.free_symbols)}
    if max(counts.values(), default=0) < 2:
        return flat
    symbol = max(counts, key=lambda s: counts[s])
    shared, rest = sp.sift(terms, lambda term: term.has(symbol), binary=True)
    return _common_factor(sp.Add(*shared)) + _by_symbol(sp.Add(*rest))


def _is_prime(flat: sp.Expr) -> bool:
    """A sum with a factor of the first degree in one term alone has only monomial divisors."""
    powers = [f.as_base_exp() for term in flat.args for f in sp.Mul.make_args(term)]
    counts = Counter(base for base, _ in powers)
    return any(n == 1 and counts[base] == 1 and not base.is_number for base, n in powers)


@lru_cache(maxsize=4096)
def _factored(flat: sp.Expr) -> sp.Expr:
    plain = _common_factor(flat)
    if not flat.is_Add or not 2 < len(flat.args) <= _SHORT or flat.has(sp.Float):
        return plain
    if plain.is_Add and not flat.has(sp.Function):
        plain = min(plain, _by_symbol(flat), key=_size)
    if _is_prime(flat):
        return plain
    return min(plain, _product(sp.S.One, factorised(flat)), key=_size)


def factorised(value: sp.Expr) -> sp.Expr:
    """sympy's ``factor``, kept from the functions, on which it is slow and which it rewrites."""
    hidden = {atom: sp.Dummy() for atom in sp.ordered(value.atoms(sp.Function, sp.Derivative))}
    # It guesses the factors from values drawn at random. From its usual three draws, it guesses
    # wrong on one call in twenty for some sums, and then takes up to a minute.
    with using(EEZ_NUMBER_OF_CONFIGS=20):
        product = sp.factor(value.xreplace(hidden))
    return product.xreplace({dummy: atom for atom, dummy in hidden.items()})
