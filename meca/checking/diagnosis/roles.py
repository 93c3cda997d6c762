"""What the symbols of a result are, from their units and from the model; never from their names.

A fault on a symbol passes through any solving or projecting, so it is made on the whole result.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, permutations, product
from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca import units
from meca.ask import Quantity
from meca.ask._forms import Form, Pair, Term, form_of, gap, letters, mapped, slots
from meca.ask._inertia import spreads
from meca.ask._kinetics import speed_ratios
from meca.ask._quantity import Applied, Bound, Rewritten, Unknown, Valued
from meca.mechanics import vectors
from meca.mechanics.inertia import Inertia
from meca.mechanics.isolation import Isolation
from meca.mechanics.notation import latex
from meca.mechanics.solids import Solid
from meca.mechanics.system import System
from meca.symbolic.algebra import monomials
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.sample_points import named, replaced
from meca.symbolic.time import quantities, t, variable_of

_COEFFICIENTS = (units.MASS, units.INERTIA, units.FORCE, units.MOMENT, units.ACCELERATION)
# The units that a datum may be left in, each with the number that it gives for one SI unit.
_USUAL = {
    units.LENGTH: {"mm": 1e3, "cm": 1e2},
    units.MASS: {"grammes": 1e3},
    units.FORCE: {"kN": 1e-3},
    (1, 0, -2): {"kN/m, ou en N/mm": 1e-3},
    units.RATE: {"tr/min et non en rad/s": 30 / math.pi, "tours par seconde": 1 / math.tau},
    (0, 1, -1): {"km/h": 3.6},
}
_SPEEDS = (units.RATE, (0, 1, -1))
_MOST_ANGLES, _MOST_TWINS = 4, 21  # beyond them, trying each pair takes too long


class Roles:
    """The terms that a quantity has through its symbols, or as a whole."""

    def __init__(self, quantity: Quantity, system: System | None, dimensions: Dimensions) -> None:
        self.quantity, self.dimensions = quantity, dimensions
        self.form: Any = form_of(quantity.value)
        family = [member for member in quantity._family() if not isinstance(member, Bound)]
        self.formulas = [c for member in family for c in slots(form_of(member.value)).values()]
        self.present = list(named(self.formulas).values())
        self.constants = [symbol for symbol in self.present if symbol.is_Symbol and symbol != t]
        self.waves = self._atoms(sp.sin, sp.cos, sp.tan)
        self.model = [item for member in family for item in member._model]
        stem = _stem(quantity)
        lineage = [] if isinstance(stem, Applied) else family  # a norm has no reciprocal
        lineage = [stem] if isinstance(stem, Unknown) else lineage
        self.is_effort = any(self._is_an_effort(x) for x in lineage if isinstance(x, Unknown))
        if system:
            solids = [body.inertia for body in system._bodies if isinstance(body, Solid)]
            self.model += [system, system._laws, *solids]
        self.is_number = bool(getattr(self.form, "is_number", False))

    def terms(self) -> Iterator[Term]:
        """All of them. Those whose value is no form name symbols, or give their replacements."""
        yield from self._of_the_model()
        yield from self._of_the_inertias()
        yield from self._of_the_units()
        yield from self._of_the_angles()
        yield from self._of_the_rates()
        yield from self._of_the_whole()
        yield from self._twins()
        yield from self._of_the_letters()
        yield from self._of_the_data() if self.is_number else ()

    def _every(self, kind: Any) -> list[Any]:
        return [item for item in self.model if isinstance(item, kind)]

    def _is_an_effort(self, unknown: Unknown) -> bool:
        """By its unit; without one, if it is a joint's unknown or the size of an action."""
        if dimension := self.dimensions.of(unknown._subject):
            return dimension in (units.FORCE, units.MOMENT)
        loads = [x.torsor for one in self._every(Isolation) for x in (*one._outer, *one._inner)]
        halves = (half for load in loads for half in (load.resultant, load.moment))
        sizes = (size for half in halves for size, _ in vectors.terms(half))
        bare = [
            size.as_independent(sp.sin, sp.cos, as_Add=False)[0].as_coeff_Mul()[1] for size in sizes
        ]
        return unknown._subject in (*bare, *unknown._operands[0].value._joint_unknowns())

    def _atoms(self, *kinds: Any) -> list[Any]:
        return list(sp.ordered(set().union(*(formula.atoms(*kinds) for formula in self.formulas))))

    def _among(self, formulas: Iterable[sp.Basic]) -> list[sp.Expr]:
        held = set().union(*map(quantities, formulas))
        return [symbol for symbol in self.present if symbol in held and symbol != t]

    def _of_dimension(self, dimension: units.Dimension) -> list[sp.Expr]:
        return [symbol for symbol in self.constants if self.dimensions.of(symbol) == dimension]

    def _of_the_model(self) -> Iterator[Term]:
        fields = [x._gravity for x in self._every(System | Isolation) if x._gravity is not None]
        sizes = (c.as_coeff_Mul()[1] for field in fields for c, _ in vectors.terms(field))
        factors = [f for size in sizes for f in sp.Mul.make_args(size) if f.is_Symbol]
        if gravity := self._among(factors):
            yield Term("gravity", gravity, {"what": "le poids"})
            yield from [Term("gravity_datum", gravity)] * self.is_number
        for system in self._every(System):
            frictions = (contact.friction for contact in system._contacts.values())
            yield from (Term("friction", [f]) for f in self._among(filter(None, frictions)))
            pitches = (joint._pitch for joint in system.joints if joint._pitch is not None)
            yield from (Term("pitch", [pitch]) for pitch in self._among(pitches))
        for laws in (x._values for x in self.quantity._family() if isinstance(x, Valued)):
            for key in (key for key in laws if key.has(sp.Derivative) and laws[key].has(t)):
                yield Term("tied", [key], {"variable": latex(key)})
        ratios = [ratio for laws in self._every(dict) for ratio in speed_ratios(laws)]
        for ratio in (ratio for ratio in dict.fromkeys(ratios) if ratio in self.present):
            yield Term("ratio", [ratio], {"ratio": latex(ratio)})

    def _of_the_inertias(self) -> Iterator[Term]:
        parts = [part for inertia in dict.fromkeys(self._every(Inertia)) for part in inertia._parts]
        radii: dict[sp.Expr, None] = {}
        for part in parts:
            entries = (-part.matrix[place] for place in ((1, 2), (0, 2), (0, 1)))
            if products := [entry for entry in entries if entry in self.present]:
                yield Term("product_symbols", products)
                yield from (Term("product_pair", pair) for pair in combinations(products, 2))
            across = [spread / part.mass for axes, spread in spreads(part).items() if axes[1:]]
            radii |= dict.fromkeys(self._among(map(sp.cancel, across)))
        yield from (Term("radii", [radius]) for radius in radii)
        masses = {*self._of_dimension(units.MASS), *(part.mass for part in parts)}
        for total in (total for total in self._atoms(sp.Add) if masses.issuperset(total.args)):
            for mass in total.args:
                yield Term("total_mass", {total: total - mass}, {"mass": str(mass)})

    def _of_the_units(self) -> Iterator[Term]:
        squares = (power for power in self._atoms(sp.Pow) if abs(power.exp) != 1)
        not_factors = [*self.waves, *(x for x in squares if x.base.is_Symbol and x.exp != 2)]
        for symbol in self.constants:
            dimension, words = self.dimensions.of(symbol), {"symbol": latex(symbol)}
            if dimension in _COEFFICIENTS:
                yield Term("coefficient", [symbol], words)
            elif dimension == units.NUMBER and not any(x.has(symbol) for x in not_factors):
                yield Term("pure_number", [symbol], words)
        for power in self._atoms(sp.Pow):
            is_a_datum = self.is_number and isinstance(power.base, sp.Derivative)
            if abs(power.exp) == 2 and (power.base.is_Symbol or is_a_datum):
                yield Term("squared", [power], {"symbol": latex(power.base)})
            elif abs(2 * power.exp) == 1 and power.free_symbols:
                yield Term("root", [power])
                is_added = any(power in total.args for total in self._atoms(sp.Add))
                yield from [Term("added_root", [power])] * is_added
        is_of_a_volume = any(inertia.mass.has(sp.pi) for inertia in self._every(Inertia))
        if any(formula.has(sp.pi) for formula in self.formulas) and not is_of_a_volume:
            yield Term("pi", [sp.pi])

    def _of_the_angles(self) -> Iterator[Term]:
        for wave in self.waves:
            yield Term("tangent" if wave.func is sp.tan else "wave", [wave], {"wave": latex(wave)})
        for square in (x for x in self._atoms(sp.Pow) if x.base in self.waves and x.exp == 2):
            yield Term("wave_square", [square], {"wave": latex(square.base)})
        for angle in dict.fromkeys(wave.args[0] for wave in self.waves):
            words = {"angle": latex(angle)}
            yield Term("waves", (sp.sin(angle), sp.cos(angle)), words)
            yield from (Term(role, table, words) for role, table in _projections(angle))
            for way in (1, -1):
                table = {sp.sin(angle): way * sp.cos(angle), sp.cos(angle): -way * sp.sin(angle)}
                yield Term("quarter_turn", table, {**words, "way": str(way)})
            for part in angle.args if angle.is_Add and len(angle.args) == 2 else ():
                for wrong in (part, angle - 2 * part) if not part.is_number else ():
                    table = {w: w.func(wrong) for w in self.waves if w.args == (angle,)}
                    shown = -wrong if wrong.could_extract_minus_sign() else wrong
                    yield Term("between", table, {**words, "other": latex(shown)})
        yield from (Term("arctangent", [x]) for x in self._atoms(sp.atan))
        if isinstance(self.form, Vector | Pair):  # a student projects what we leave in mixed bases
            yield from self._projected_wrongly()

    def _projected_wrongly(self) -> Iterator[Term]:
        halves = self.form if isinstance(self.form, Pair) else [self.form]
        used = [frame for half in halves for _, frame in half.args]
        for frame in list(dict.fromkeys(f for own in used for f in vectors.lineage(own)))[:4]:
            columns = [Vector([(vectors.components(half, frame), frame)]) for half in halves]
            written = Pair(*columns) if isinstance(self.form, Pair) else columns[0]
            waves = set().union(*(c.atoms(sp.sin, sp.cos) for c in slots(written).values()))
            for angle in sp.ordered({wave.args[0] for wave in waves}):
                for role, table in _projections(angle):
                    spoilt = mapped(written, lambda c, table=table: replaced(c, table))  # type: ignore[misc]
                    words = {"angle": latex(angle), "frame": frame.name}
                    yield Term(role, gap(spoilt, written), words)

    def _of_the_rates(self) -> Iterator[Term]:
        rates = [q for q in self.present if isinstance(q, sp.Derivative)]
        speeds = [rate.expr for rate in rates if self.dimensions.of(rate.expr) in _SPEEDS]
        changes = [rate for rate in rates if rate.derivative_count == 2 or rate.expr in speeds]
        for rate in changes:
            speed = rate.expr.diff(t, rate.derivative_count - 1)
            yield Term("acceleration", [rate], {"speed": latex(speed)})
        yield from [Term("accelerations", changes)] * (len(changes) > 1)
        variables = dict.fromkeys(rate.expr for rate in rates if rate.expr not in speeds)
        for variable in variables if len(variables) > 1 else ():
            own = [rate for rate in rates if rate.expr == variable]
            yield Term("variable", own, {"variable": latex(variable)})
        if firsts := [rate for rate in rates if rate.derivative_count == 1]:
            yield Term("rates", firsts)
            if len(firsts) == 1 and not changes:
                words = {"variable": latex(firsts[0].expr), "rate": latex(firsts[0])}
                yield Term("only_rate", firsts, words)
        yield from self._of_other_bases() if not self.is_number else ()
        angles = (wave.args[0] / t for wave in self.waves if wave.has(t))
        pulsations = [*self._of_dimension(units.RATE), *(a for a in angles if a.is_Symbol)]
        for rate in dict.fromkeys(pulsations) if not isinstance(self.form, list) else ():
            yield from self._without_a_factor(rate)

    def _of_other_bases(self) -> Iterator[Term]:
        """An angle that is measured from the base is taken as measured from another solid."""
        variables = dict.fromkeys(variable_of(q)[0] for q in self.present if not q.is_Symbol)
        angles = [q for q in variables if self.dimensions.of(q) == units.NUMBER]
        for angle, other in permutations(angles, 2) if len(angles) <= _MOST_ANGLES else ():
            for role, taken in (("relative_angle", angle + other), ("whole_angle", angle - other)):
                table = {angle.diff(t, k): taken.diff(t, k) for k in range(3)}
                yield Term(role, table, {"angle": latex(angle), "other": latex(other)})

    def _without_a_factor(self, rate: sp.Expr) -> Iterator[Term]:
        def holding(coefficient: sp.Expr) -> sp.Expr:
            terms = monomials(coefficient, 120)
            return sp.Add(*(term for term in terms if rate in term.as_powers_dict()))

        for rank, part in enumerate([self.form, mapped(self.form, holding)]):
            for power in () if self.is_number else (-1, -2, 1, 2):
                change = mapped(part, lambda c, factor=rate**power - 1: factor * c)  # type: ignore[misc]
                yield Term("pulsation", change, {"symbol": latex(rate), "way": f"{rank} {power}"})

    def _of_the_whole(self) -> Iterator[Term]:
        form: Form = self.form
        if self.is_effort and not isinstance(form, list):
            yield Term("effort", form)
        if not isinstance(form, sp.Expr) or form.is_Matrix or form == 0:
            return
        yield Term("inverse", 1 / form - form)
        if not self.is_number:
            yield Term("square", form**2 - form)
            yield Term("root_of", sp.Pow(form, sp.S.Half, evaluate=False) - form)
        if form.has(t) and not self.is_effort and all(q.is_Symbol for q in quantities(form)):
            terms = monomials(form, 120)
            yield Term("constant", sp.Add(*(x for x in terms if not x.has(t))))
            yield Term("time_square", sp.Add(*(x for x in terms if x.as_powers_dict().get(t) == 2)))

    def _twins(self) -> Iterator[Term]:
        own = self._among(slots(form_of(_stem(self.quantity).value)).values())
        for pair in self._alike(symbol for symbol in own if symbol.is_Symbol):
            yield Term("twins", pair, {"first": latex(pair[0]), "second": latex(pair[1])})

    def _alike(self, symbols: Iterable[sp.Expr]) -> list[tuple[sp.Expr, sp.Expr]]:
        """The pairs of one dimension."""
        known = [symbol for symbol in symbols if self.dimensions.of(symbol) is not None]
        pairs = [pair for pair in combinations(known, 2) if self.dimensions.are_alike(*pair)]
        return pairs if len(pairs) <= _MOST_TWINS else []

    def _of_the_letters(self) -> Iterator[Term]:
        sizes = [q for q in self.present if q != t and not any(w.has(q) for w in self.waves)]
        for symbol in sizes:
            dimension, words = self.dimensions.of(symbol), {"symbol": latex(symbol)}
            roles = {
                "size": True,
                "any_symbol": symbol.is_Symbol,
                "any_letter": symbol.is_Symbol and not self.is_number,
                "any_length": symbol.is_Symbol and dimension == units.LENGTH,
                "signed": dimension in (*_SPEEDS, units.FORCE, units.MOMENT),
            }
            yield from (Term(role, [symbol], words) for role, applies in roles.items() if applies)
        for pair in self._alike(sizes):
            for symbol, other in (pair, pair[::-1]):
                words = {"symbol": latex(symbol), "other": latex(other)}
                yield Term("other_symbol", {symbol: other}, words)
        for step in self.quantity._family() if any(_nature(self.form)) else ():
            is_other = step._label not in ("", self.quantity._label)
            if is_other and _nature(step.value) == _nature(self.form):
                yield Term("earlier_step", gap(step.value, self.form), {"label": step._label})

    def _of_the_data(self) -> Iterator[Term]:
        data = {key: value for values in self._every(dict) for key, value in values.items()}
        given = [symbol for symbol in self.present if symbol in data]
        for symbol in given:
            if data[symbol].is_negative or isinstance(symbol, sp.Derivative):
                yield Term("signed_datum", [symbol], {"symbol": latex(symbol)})
            if self.dimensions.of(symbol) == units.LENGTH:
                yield Term("swamping", [symbol], {"symbol": latex(symbol)})
            is_remarkable = (2 * data[symbol] / sp.pi).is_integer
            if is_remarkable and any(wave.has(symbol) for wave in self.waves):
                for quarters in (1, -1, 2):
                    angle = data[symbol] + quarters * sp.pi / 2
                    words = {"place": rf"{latex(symbol)} = {latex(angle)}"}
                    yield Term("position", {symbol: angle}, words)
        for dimension, usual in _USUAL.items():
            alike = [symbol for symbol in given if self.dimensions.of(symbol) == dimension]
            choices = [[symbol] for symbol in alike] + [alike] * (len(alike) > 1)
            for symbols, (unit, factor) in product(choices, usual.items()):
                table = {symbol: factor * symbol for symbol in symbols}
                yield Term("datum", table, {"example": f"{letters(*symbols)} en {unit}"})
        for factor in (math.pi / 180, 180 / math.pi) if self.waves else ():
            table = {wave: wave.func(factor * wave.args[0]) for wave in self.waves}
            yield Term("angle_mode", table, {"factor": str(factor)})
        for rank, total in enumerate(
            total for total in self._atoms(sp.Add) if len(total.args) == 2
        ):
            for term in total.args:
                yield Term("sum", {total: total - 2 * term}, {"sum": f"{rank} {term}"})


def _nature(value: Any) -> tuple[bool, bool]:
    """Whether it is a scalar, and whether it is a vector."""
    return isinstance(value, sp.Expr) and not value.is_Matrix, isinstance(value, Vector)


def _stem(quantity: Quantity) -> Quantity:
    """What a quantity is, before it is named and given values."""
    return _stem(quantity._operands[0]) if isinstance(quantity, Rewritten | Valued) else quantity


def _projections(angle: sp.Expr) -> Iterator[tuple[str, dict[sp.Expr, sp.Expr]]]:
    sine, cosine = sp.sin(angle), sp.cos(angle)
    yield "wrong_way", {sine: -sine, sp.tan(angle): -sp.tan(angle)}
    yield "unturned", {sine: sp.S.Zero, cosine: sp.S.One, sp.tan(angle): sp.S.Zero}
