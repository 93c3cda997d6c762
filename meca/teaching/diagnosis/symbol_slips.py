"""Faults of method that change a formula in the same way wherever their symbols stand.

They pass through any solving or projecting, so they serve for results and numbers too.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import combinations, combinations_with_replacement, product
from typing import Any

import sympy as sp
from sympy.physics.vector import Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame, position
from meca.mechanics.moving_frames import DynamicSplit
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.solids import Solid
from meca.symbolic.algebra import monomials
from meca.symbolic.sample_points import named, replaced
from meca.symbolic.time import t
from meca.teaching.diagnosis import causes
from meca.teaching.diagnosis.bodies import is_across
from meca.teaching.diagnosis.scene import Scene, symbols_of
from meca.teaching.findings import Cause

Edit = Callable[[sp.Expr], sp.Expr]
Slip = tuple[Edit, Cause]
Powers = dict[sp.Expr, Any]


def _set(table: dict[Any, Any]) -> Edit:
    return partial(replaced, table={old: sp.S(new) for old, new in table.items()})


def _times(symbols: Any, factor: Any) -> Edit:
    return _set({symbol: factor * symbol for symbol in symbols})


@lru_cache(maxsize=1024)
def _split(expression: sp.Expr) -> list[tuple[sp.Expr, Powers]]:
    return [(term, dict(term.as_powers_dict())) for term in monomials(expression, 120)]


def each_term(rule: Callable[[Powers], Any]) -> Edit:
    """Multiply each term, in denominators and roots too, by what `rule` gives for its powers."""

    def edit(expression: sp.Expr) -> sp.Expr:
        terms, changed = [], False
        for term, powers in _split(expression):
            sums = {b: edit(b) for b in powers if b.is_Add and b != expression}
            new = term.xreplace({b: x for b, x in sums.items() if x != b}) * rule(powers)
            terms.append(new)
            changed |= new != term
        return sp.Add(*terms) if changed else expression

    return edit


def _where(test: Callable[[Powers], Any], factor: Any) -> Edit:
    return each_term(lambda powers: factor if test(powers) else 1)


def _degree(powers: Powers, symbols: Any) -> Any:
    return sum(power for base, power in powers.items() if base in symbols)


def slips(scene: Scene, written: list[sp.Expr]) -> Iterator[Slip]:
    """The slips that the symbols of some expressions allow."""
    present = set(named(written).values())
    for family in (_weights, _actions, _levers, _losses, _products, _huygens, _bodies, _rates):
        yield from family(scene, present)
    for family in (_turning, _gears, _twins):
        yield from family(scene, present)
    yield from _equivalents(scene, written, present)
    powers = list(sp.ordered(set().union(*(x.atoms(sp.Pow) for x in written))))
    for power in powers:
        if abs(power.exp) == 2 and power.base.is_Symbol:
            yield _set({power: power.base ** (power.exp / 2)}), causes.NO_SQUARE._replace(weak=True)
    for total in sp.ordered({p.base for p in powers if p.base.is_Add}):
        for mass in total.args if scene.masses.issuperset(total.args) else ():
            clause = "une masse manque dans la masse totale"
            yield _set({total: total - mass}), Cause("solid", clause, "", causes.THEOREMS)
    if roots := {
        p: p.base ** (2 * p.exp) for p in powers if abs(2 * p.exp) == 1 and p.free_symbols
    }:
        yield _set(roots), causes.NO_ROOT
    yield from _pulsations(scene, written, present)


def projections(written: list[sp.Expr]) -> Iterator[Slip]:
    """The slips in going from one basis to another."""
    advice = "Refaites la figure plane avec un petit angle positif."
    for angle in sp.ordered({w.args[0] for x in written for w in x.atoms(sp.sin, sp.cos)}):
        sine, shown = sp.sin(angle), f"${latex(angle)}$"
        clause = f"la projection tourne de l’angle {shown} dans le mauvais sens"
        yield _set({sine: -sine}), Cause("projection", clause, advice, causes.BASES)
        clause = f"des composantes passent d’une base à l’autre sans la rotation d’angle {shown}"
        yield _set({sine: 0, sp.cos(angle): 1}), Cause("basis", clause, advice, causes.BASES)
        for wave in (sine, sp.cos(angle)):
            clause = f"une projection d’angle {shown} est oubliée"
            yield _set({wave: 1}), Cause("basis", clause, advice, causes.BASES, weak=True)
        for turn in angle.args if angle.is_Add else ():
            clause = f"la projection oublie la rotation d’angle ${latex(turn.as_coeff_Mul()[1])}$"
            table = {wave(angle): wave(angle - turn) for wave in (sp.sin, sp.cos)}
            yield _set(table), Cause("basis", clause, advice, causes.BASES)


def _weights(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    if not scene.parts and not scene.masses & present and "rho" in map(str, present):
        return  # ρ g is then the gradient of a pressure
    for g in (s for s in present if s.is_Symbol and s.name == "g"):
        masses = list(sp.ordered(scene.masses & present))
        for factor, fault in ((0, "est oublié"), (-1, "est compté dans le mauvais sens")):
            advice = "Reprenez le bilan des actions extérieures, et le sens de la verticale."
            yield _times([g], factor), Cause("weight", f"le poids {fault}", advice, causes.METHOD)
            for mass in masses if len(masses) > 1 else ():
                edit = _where(lambda p, both={g, mass}: both <= p.keys(), factor)  # type: ignore[misc]
                yield edit, Cause("weight", f"le poids d’un solide {fault}", advice, causes.METHOD)
        yield _set({g: 1}), causes.MASS_FOR_WEIGHT


def _actions(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    for symbols, name in scene.actions.items():
        if symbols & present:
            advice = "Faites le tour de tout ce qui touche le système isolé."
            yield _times(symbols, 0), Cause("action", f"on oublie {name}", advice, causes.METHOD)
            clause = f"{name}, ou son moment, est de sens opposé"
            advice = "Comptez ce que subit le système isolé, et non l’action réciproque."
            yield _times(symbols, -1), Cause("action", clause, advice, causes.METHOD)


def _levers(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    forces = {s for s in present if s in scene.forces or (s.is_Symbol and s.name == "g")}
    levers = scene.lengths & present
    if not (forces and levers):
        return
    advice = r"Le moment en $O$ d’une force en $P$ est $\overrightarrow{OP} \wedge \vec F$."

    def on_moments(own: Any, factor: Callable[[Powers], Any]) -> Edit:
        return each_term(lambda p: factor(p) if _degree(p, own) == _degree(p, levers) == 1 else 1)

    def arm(powers: Powers) -> sp.Expr:
        return sp.Mul(*(length ** powers[length] for length in levers & powers.keys()))

    def turned(powers: Powers) -> sp.Expr:
        waves = (w for w in powers if w.func in (sp.sin, sp.cos))
        return sp.Mul(*((sp.cos if w.func is sp.sin else sp.sin)(*w.args) / w for w in waves))

    clause = "le produit vectoriel du moment des forces est à l’envers"
    yield on_moments(forces, lambda _: -1), Cause("cross", clause, advice, causes.TORSORS)
    absent = Cause("lever", "le bras de levier est oublié", advice, causes.TORSORS)
    yield on_moments(forces, lambda p: 1 / arm(p)), absent
    groups = {own & present: name for own, name in scene.actions.items() if own & present}
    groups |= {frozenset([g]): "la pesanteur" for g in forces - scene.forces}
    for own, name in groups.items():
        wrong = absent._replace(clause=f"le bras de levier de {name} est faux", weak=True)
        factors: list[Callable[[Powers], Any]] = [turned, lambda p: 1 / arm(p)]
        factors += [lambda _, k=k: k for k in (2, sp.S.Half)]  # type: ignore[misc]
        for old, new in product(sp.ordered(levers), [0, *sp.ordered(levers)][:5]):
            factors.append(lambda p, a=old, b=new: b / a if a in p else 1)  # type: ignore[misc]
        yield from ((on_moments(own, factor), wrong) for factor in factors)
        clause = f"le moment de {name} est de sens opposé"
        yield on_moments(own, lambda _: -1), Cause("cross", clause, advice, causes.TORSORS, True)


def _losses(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    advice = "Le rendement multiplie la puissance qui entre, et donne celle qui sort."
    for eta in (s for s in sp.ordered(present) if re.fullmatch(r"eta(_\w+)?", str(s))):
        yield (
            _set({eta: 1 / eta}),
            Cause("efficiency", "le rendement est inversé", advice, causes.EFFICIENCY),
        )
        yield (
            _set({eta: 1}),
            Cause("efficiency", "le rendement est oublié", advice, causes.EFFICIENCY),
        )
    advice = "Il s’oppose au glissement, ou à celui qui tend à se produire."
    for f in sp.ordered(scene.frictions & present):
        for factor, fault in ((-1, "est dans le mauvais sens"), (0, "est oublié")):
            clause = f"le frottement {fault}"
            yield _times([f], factor), Cause("friction", clause, advice, causes.FRICTION)


def _equivalents(scene: Scene, written: list[sp.Expr], present: set[sp.Expr]) -> Iterator[Slip]:
    """Inertias brought to one shaft by the squares of ratios."""
    heavy = (scene.masses | scene.moments) & present
    terms = [x.as_powers_dict() for e in written for x in e.atoms(sp.Mul)] if heavy else []
    squares = [{b for b, p in powers.items() if b.is_Symbol and abs(p) == 2} for powers in terms]
    geared = {s for found in squares for s in found if re.fullmatch(r"[kKZ](_\w+)?", s.name)}
    ratios = set(geared)
    for powers, found in zip(terms, squares, strict=True):
        ratios |= found - scene.spins if _degree(powers, scene.moments) == 1 else set()
    if scene.is_by_energy:
        yield _where(lambda p: _degree(p, heavy) == 1 and "g" not in map(str, p), 2), causes.HALF

    if has_pi := any(x.has(sp.pi) for x in written):
        yield _set({sp.pi: sp.S.Half}), causes.TURN
    if not (ratios or has_pi or scene.is_by_energy):
        return
    if (
        heavy
        and all(q.is_Symbol for q in present)
        and not present & scene.forces
        and "g" not in map(str, present)
    ):
        clause = "on garde le ½ de l’énergie cinétique dans l’inertie équivalente"
        yield partial(sp.Mul, sp.S.Half), Cause("half", clause, "", causes.EQUIVALENT)
        yield partial(sp.Mul, 2), causes.HALF

    def raised(own: set[sp.Symbol], bases: set[sp.Expr], exponent: Any) -> Edit:
        def rule(p: Powers) -> sp.Expr:
            squared = [
                ((2 * b if b is sp.pi else b), p[b]) for b in bases & p.keys() if abs(p[b]) == 2
            ]
            return sp.Mul(*(b ** (n * (exponent - 1)) for b, n in squared)) if own & p.keys() else 1

        return each_term(rule)

    advice = "Une inertie ramenée à un autre arbre garde son énergie cinétique."
    faults = {sp.S.Half: "n’est pas élevé au carré", -1: "est inversé"}
    every = set().union(*squares, [sp.pi]) - scene.spins
    for own in [heavy, *({s} for s in sp.ordered(heavy))]:
        for bases, exponent in product((geared, ratios, every), faults):
            clause = f"un rapport de vitesses {faults[exponent]}"
            yield raised(own, bases, exponent), Cause("power", clause, advice, causes.EQUIVALENT)
        clause = "une inertie est ajoutée sans son rapport de transmission"
        yield raised(own, ratios, 0), Cause("power", clause, advice, causes.EQUIVALENT)


def _twins(_: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    indexed = [s for s in sp.ordered(present) if s.is_Symbol and re.fullmatch(r".+_\d+", s.name)]
    pairs = [(a, b) for a, b in combinations(indexed, 2) if a.name[:-1] == b.name[:-1]]
    letters = [s for s in sp.ordered(present) if s.is_Symbol and s.name in tuple("rRlLdDmM")]
    pairs += [(a, b) for a, b in combinations(letters, 2) if a.name == b.name.swapcase()]
    for a, b in pairs if len(pairs) <= 3 else ():
        clause = f"${latex(a)}$ et ${latex(b)}$ sont échangés"
        yield _set({a: b, b: a}), Cause("twins", clause, weak=True)


def _products(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    for places in scene.products:
        if present.isdisjoint(symbols := list(places.values())):
            continue
        yield _times(symbols, -1), causes.PRODUCT_SIGN
        yield _times(symbols, 0), causes.NO_PRODUCTS
        for first, second in combinations(symbols, 2):
            yield _set({first: second, second: first}), causes.PRODUCT_ORDER
    for part in scene.parts:
        if part.frame and part.point is not part.centre and part.matrix.free_symbols & present:
            d = vectors.projections(position(part.point, part.centre), part.frame)
            table: dict[sp.Expr, sp.Expr] = {}
            for i, j in combinations_with_replacement(range(3), 2):
                symbol = part.matrix[i, j] * (1 if i == j else -1)
                square = d[i - 1] ** 2 + d[i - 2] ** 2 if i == j else d[i] * d[j]
                table |= {symbol: symbol + part.mass * square} if symbol.is_Symbol else {}
            yield _set(table), causes.NOT_CENTRAL


def _huygens(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    masses, offsets = scene.masses & present, (scene.lengths - scene.sizes) & present
    products = {symbol for places in scene.products for symbol in places.values()}
    if not (offsets and (scene.sizes | products) & present):
        return

    def is_shift(own: set[sp.Symbol], powers: Powers) -> bool:
        return _degree(powers, own) == 1 and _degree(powers, offsets) == 2

    for factor, cause in causes.SHIFTS.items():
        for own in [masses, *([{m} for m in sp.ordered(masses)] if len(masses) > 1 else [])]:
            yield _where(partial(is_shift, own), factor), cause


def _bodies(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    solids: dict[frozenset[sp.Symbol], list[Solid]] = {}
    for solid in scene.every(Solid):
        entries = (x for p in solid.inertia._parts for x in (p.mass, *p.matrix))
        own = {x.as_coeff_Mul()[1] for x in entries} & present
        solids.setdefault(frozenset(own), []).append(solid)
    solids.pop(frozenset(), None)
    for symbols, alike in solids.items():
        if len({solid.frame for solid in alike}) == 2 and len(solids) > 1:
            clause = "on ne compte qu’un de deux solides identiques"
            yield _times(symbols, sp.S.Half), Cause("solid", clause, "", causes.ASSEMBLING)
        if symbols & scene.masses and (moments := symbols & scene.sizes):
            yield _times(moments, 0), causes.POINT_MASS._replace(weak=True)
        if len(solids) > 1:
            clause = f"la masse ou l’inertie du solide ${name_latex(alike[0].name)}$ est oubliée"
            yield _times(symbols, 0), Cause("solid", clause, "", causes.ASSEMBLING, weak=True)
    for mass in sp.ordered(scene.masses & present):
        yield _set({mass: 1}), Cause("mass", "la masse n’est pas mise en facteur", weak=True)
    across = [s for s in sp.ordered(scene.sizes & present) if is_across(s)]
    across = [s for s in across if any(part.matrix.has(s**2, s**4) for part in scene.parts)]
    for group in (across, *([s] for s in across)):
        if group:
            yield _times(group, 2), causes.DIAMETER
    for radius in set(across) - scene.lengths:
        yield _set({radius**2: 2 * radius**2}), causes.HOLLOW._replace(weak=True)


def _rates(_: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    rates = [q for q in sp.ordered(present) if isinstance(q, sp.Derivative)]
    variables = dict.fromkeys(rate.expr for rate in rates)
    for rate in rates:
        if rate.derivative_count == 2:
            clause = f"la vitesse ${latex(rate.expr.diff(t))}$ est prise pour une constante"
            yield _set({rate: 0}), Cause("steady", clause, "", causes.ACCELERATION, weak=True)
    for variable in variables if len(variables) > 1 else ():
        clause = f"le mouvement de paramètre ${latex(variable)}$ est oublié"
        edit = _times([rate for rate in rates if rate.expr == variable], 0)
        yield edit, Cause("motion", clause, "", causes.COMPOSING, weak=True)


def _turning(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    """A frame that turns at ω brings terms in ω², and in 2 ω times a relative speed."""
    inertial = bool(scene.every(DynamicSplit))

    def is_coriolis(spin: sp.Expr, speeds: set[sp.Expr], powers: Powers) -> bool:
        is_relative = speeds & powers.keys() or (inertial and len(speeds) != 1)
        return powers.get(spin) == 1 and bool({2, -2} & powers.keys() and is_relative)

    for spin in sp.ordered(scene.spins & present):
        speeds = {q for q in present if getattr(q, "derivative_count", 0) == 1} - {spin}
        for own in [speeds, *([{q} for q in sp.ordered(speeds)] if len(speeds) > 1 else [])]:
            for factor, cause in causes.CORIOLIS.items():
                yield _where(partial(is_coriolis, spin, own), sp.Rational(factor)), cause
        if inertial:
            yield _set({spin**2: 0}), causes.CARRIED
    for frame in scene.every(Frame):
        shift = position(frame._parent.origin, frame.origin) if frame._parent else Vector(0)
        for speed in {c / t for c, _ in vectors.terms(shift)} & present:
            clause = f"le mouvement d’entraînement du repère ${name_latex(frame.name)}$ est oublié"
            yield _set({speed: 0}), Cause("carried", clause, "", causes.COMPOSING, weak=True)


def _pulsations(scene: Scene, written: list[sp.Expr], present: set[sp.Expr]) -> Iterator[Slip]:
    turns = [vectors.rotation(f._parent, f) for f in scene.every(Frame) if f._parent]
    angles = {wave.args[0] for x in (*written, *turns) for wave in x.atoms(sp.sin, sp.cos)}
    for rate in sp.ordered(symbols_of(a for a in angles if (a / t).is_Symbol) & present):
        clause = f"le facteur ${latex(rate)}$ est perdu en dérivant ou en intégrant"
        cause = Cause("chain", clause, f"L’angle vaut ${latex(rate * t)}$.", causes.DERIVING)
        for power in (-1, -2, 1, 2):
            yield _where(lambda p, w=rate: w in p, rate**power), cause  # type: ignore[misc]
            yield partial(sp.Mul, rate**power), cause


def _gears(scene: Scene, present: set[sp.Expr]) -> Iterator[Slip]:
    teeth = [s for s in sp.ordered(present - scene.forces) if re.fullmatch(r"Z_?\w+", str(s))]
    if len(teeth) < 2:
        return
    advice = "La vitesse d’une roue est en raison inverse de son nombre de dents."
    clause = "on prend le rapport inverse des nombres de dents"
    yield _set({z: 1 / z for z in teeth}), Cause("inverse", clause, advice, causes.GEARS)
    clause = "le signe d’un engrènement, donc de la raison dans une formule de Willis, est faux"
    advice = "Un contact extérieur change le sens de rotation ; un contact intérieur le garde."
    for z in teeth:
        yield _times([z], -1), Cause("willis", clause, advice, causes.GEARS)
