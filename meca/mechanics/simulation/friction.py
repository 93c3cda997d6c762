"""Dry friction as it is declared: by `Friction`, or by a term in sign(v).

Each force becomes one more number of the state form, which `stick_slip` finds at each instant.
"""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from meca.errors import MecaError
from meca.mechanics.notation import plain_text
from meca.mechanics.simulation.imposed_motions import Laws, imposed, slot
from meca.mechanics.simulation.state_form import StateForm, names
from meca.symbolic import checks
from meca.symbolic.compiling import compiled
from meca.symbolic.elimination import is_linear, linear_parts
from meca.symbolic.time import quantities, rate, t, variable_of


@dataclass(frozen=True)
class Friction:
    """Coulomb's laws at one contact, for the `friction` of `simulate`.

    `force` is the symbol that the equations hold for it, counted in the same direction as the
    sliding `speed`. It is −`coefficient` |`normal`| sign(`speed`) while the contact slides, and
    whatever keeps it still while that is at most `static` |`normal`|. In a pivot, `force` is a
    torque, `speed` an angular speed, and `normal` the load times the radius.

    >>> from meca import parameters, simulate, variables
    >>> T, x = parameters("T"), variables("x")
    >>> floor = Friction(T, x.diff(t), 10, 0.2)
    >>> slide = simulate(x.diff(t, 2) - T, {}, {x: 0, x.diff(t): 2}, [0, 5], friction=floor)
    >>> slide[x].round(6).tolist()
    [0.0, 1.0]
    """

    force: Any
    speed: Any
    normal: Any
    coefficient: Any
    _: KW_ONLY
    static: Any = None

    def __post_init__(self) -> None:
        if not isinstance(self.force, sp.Symbol | AppliedUndef):
            raise MecaError(
                "Friction prend d'abord le symbole de l'effort de frottement, tel qu'il figure "
                "dans les équations : Friction(T, x.diff(t), m * g, f)."
            )
        static = self.coefficient if self.static is None else self.static
        for name, value in (
            ("speed", checks.scalar(self.speed, "La vitesse de glissement")),
            ("normal", checks.scalar(self.normal, "L'effort normal")),
            ("coefficient", checks.size(self.coefficient, "Le coefficient de frottement")),
            ("static", checks.size(static, "Le coefficient d'adhérence")),
        ):
            object.__setattr__(self, name, value)


class RubbingContact(NamedTuple):
    """A contact under the imposed laws. Its `force` is a slot; `name` is None for a sign(v)."""

    name: sp.Expr | None
    force: sp.Symbol
    speed: sp.Expr
    normal: sp.Expr
    dynamic: sp.Expr
    static: sp.Expr


def _keys(force: sp.Expr) -> list[sp.Symbol]:
    return [sp.Symbol(f"#{part} {force}") for part in RubbingContact._fields[2:]]


def declared(friction: Any, values: dict) -> tuple[tuple[sp.Expr, ...], dict]:
    """The forces, and the contacts as values: their numbers too can change without compiling."""
    listed = list(friction) if isinstance(friction, Iterable) else [friction]
    if not all(isinstance(contact, Friction) for contact in listed):
        raise MecaError(
            "friction attend un contact ou une liste de contacts : "
            "friction=[meca.Friction(T, x.diff(t), m * g, f)]."
        )
    table: dict = {}
    for c in listed:
        if c.force in table or c.force in values:
            raise MecaError(
                f"L'effort de frottement {plain_text(c.force)} est défini deux fois. Donnez à "
                "chaque contact son symbole, et retirez-le des valeurs."
            )
        parts = c.speed, c.normal, c.coefficient, c.static
        table |= {c.force: 0} | dict(zip(_keys(c.force), parts, strict=True))
    return tuple(contact.force for contact in listed), table


@lru_cache(maxsize=64)
def contacts_of(
    equations: tuple[sp.Eq, ...],
    laws: Laws,
    count: int,
    actions: tuple[sp.Expr, ...],
    forces: tuple[sp.Expr, ...],
) -> tuple[tuple[RubbingContact, ...], Laws]:
    """The contacts, and what replaces each sign(v); those take the slots from `count` on."""
    if not forces and not sp.Tuple(*equations, *laws).has(sp.sign):
        return (), ()
    rows = [imposed(eq.lhs - eq.rhs, laws) for eq in equations]
    contacts = []
    for force in forces:
        place, *parts = (imposed(key, laws) for key in (force, *_keys(force)))
        if not any(row.has(place) for row in rows):
            raise MecaError(
                f"Aucune équation ne contient l'effort de frottement {plain_text(force)}. "
                "Ajoutez-le au bilan des actions."
            )
        speed, normal, dynamic, static = parts
        contacts.append(
            RubbingContact(force, place, speed, sp.Abs(normal, evaluate=False), dynamic, static)
        )
    rates = {q for row in rows for q in quantities(row) if variable_of(q)[1]}
    highest = {
        q
        for q in rates
        if not any(r.expr == q.expr and r.derivative_count > q.derivative_count for r in rates)
    }
    sought = highest | set(actions)
    signs: dict[sp.Expr, sp.Expr] = {}
    for sign in sp.ordered(set().union(*(row.atoms(sp.sign) for row in rows))):
        speed, place = sign.args[0], slot(count + len(signs))
        if quantities(speed) & sought or not any(q.diff(t) in highest for q in quantities(speed)):
            continue
        # In f N sign(v), an unknown N goes with the sign: their product is the force.
        products = [m for row in rows for m in row.atoms(sp.Mul) if sign in m.args]
        loads = {sp.Mul(*(a for a in m.args if quantities(a) & sought)) for m in products}
        load = loads.pop() if len(loads) == 1 else sp.S.One
        trial = [row.xreplace({sign: -place / load}) for row in rows]
        rubbed = [row for row in trial if row.has(place)]
        if not speed.has(sp.sign, sp.Abs) and is_linear(rubbed, [place, *sought]):
            rows, signs[sign] = trial, -place / load
            contacts.append(RubbingContact(None, place, speed, load, sp.S.One, sp.S.One))
    return tuple(contacts), tuple(signs.items())


class Compiled(NamedTuple):
    """Functions of the form's arguments; `normals` also takes what the form solves for."""

    terms: Callable  # see `compile_contacts`
    normals: Callable
    pinned: list[int]  # where a speed is itself in the state, or -1


@lru_cache(maxsize=64)
def compile_contacts(form: StateForm, contacts: tuple[RubbingContact, ...]) -> Compiled:
    """`terms` gives a row for each contact: its speed, its two coefficients, the rate of its speed
    as a factor for each of `solved` and a constant, then what its force adds to each equation.
    """
    terms, forces = [], [contact.force for contact in contacts]
    width = form.shape[1]
    for contact in contacts:
        _check(form, contact, forces)
        gain = rate(contact.speed).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
        terms += [contact.speed, contact.dynamic, contact.static, *linear_parts(gain, form.solved)]
        terms += [entry.diff(contact.force) for entry in form.entries[width - 1 :: width]]
    matrix = [entry for k, entry in enumerate(form.entries, 1) if k % width]
    if any(entry.has(*forces) for entry in terms + matrix):
        raise MecaError(
            "Les équations ne sont pas du premier degré en les efforts de frottement. "
            "Faites-les figurer comme toute autre action, sans valeur absolue ni produit."
        )
    return Compiled(
        compiled(terms, form.arguments, arrays=False),
        compiled([c.normal for c in contacts], [*form.arguments, *form.solved], arrays=False),
        [form.state.index(c.speed) if c.speed in form.state else -1 for c in contacts],
    )


def _check(form: StateForm, contact: RubbingContact, forces: list[sp.Symbol]) -> None:
    label = "sec" if contact.name is None else plain_text(contact.name)
    known = quantities(contact.speed, contact.dynamic, contact.static)
    if vague := quantities(contact.normal) & form.vague:
        raise MecaError(
            f"Le montage est hyperstatique : les équations ne déterminent pas {names(vague)}, dont "
            f"dépend le frottement {label}. Choisissez des liaisons isostatiques."
        )
    if missing := (known | quantities(contact.normal)) - {*form.arguments, *form.solved}:
        raise MecaError(
            f"Il manque une valeur pour {names(missing)}, dans le frottement {label}. Complétez "
            "les valeurs ; un effort normal à calculer se déclare avec unknowns=[...]."
        )
    if known & set(form.solved) or any(row.has(*forces) for row, _ in form.conditions):
        raise MecaError(
            f"Le frottement {label} doit agir sur un solide qui a une masse ou une inertie, et sa "
            "vitesse et ses coefficients ne dépendre que des positions et des vitesses."
        )
    moving = quantities(contact.speed) & set(form.state)
    if moving and not any(q.diff(t) in form.solved for q in moving):
        raise MecaError(
            f"Le frottement {label} demande une vitesse de glissement, pas une position : "
            "x.diff(t), ou x.diff(t) + R * theta.diff(t)."
        )
