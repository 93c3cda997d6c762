"""Trains of gears, belts, racks and worms, fixed or epicyclic, in exact or symbolic numbers."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.notation import Typeset, latex, name_latex, plain_text, system
from meca.mechanics.transmissions import Bevel, Mesh as Mesh, Rack, Transmission, Worm, member
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.elimination import eliminate
from meca.symbolic.zero_test import is_zero


class Speeds(Typeset, dict):
    """Solid's name → its speed, relative to the ground or, for a bevel planet, to its carrier."""

    def __init__(self, speeds: Mapping[str, sp.Expr], labels: Mapping[str, str]) -> None:
        super().__init__(speeds)
        self._labels = labels

    def _typeset(self) -> str:
        return system([(self._labels[name], latex(speed)) for name, speed in self.items()])


class GearTrain(Typeset):
    """Transmissions that share their solids. Speeds are relative to `ground`, in any one unit.

    With a rack, angular speeds are in rad/s. Only a bevel gear's `planet` has its speed relative
    to its carrier.

    >>> train = GearTrain([Mesh("1", "2", 20, 30, carrier="3"),
    ...                    Mesh("2", "4", 30, 80, carrier="3", internal=True)])
    >>> train.speeds({"1": 100, "4": 0})
    {'1': 100, '2': -100/3, '3': 20, '4': 0}
    >>> train.ratio("1", "3", fixed="4")
    1/5
    """

    _kind = "un train d'engrenages"

    def __init__(self, meshes: Iterable[Transmission], *, ground: str = "0") -> None:
        self._meshes = tuple(meshes) if isinstance(meshes, Iterable) else (meshes,)
        self._ground = member(ground, "Le nom du bâti")
        if not self._meshes or not all(isinstance(mesh, Transmission) for mesh in self._meshes):
            raise MecaError(
                "Un train se décrit par une liste d'engrenages (Mesh, Belt, Rack…) : "
                'GearTrain([Mesh("1", "2", 20, 30)]).'
            )
        for mesh in self._meshes:
            if mesh.carrier is None and self._ground in (mesh.first, mesh.second):
                raise MecaError(
                    f"Entre {mesh.first} et {mesh.second}, l'un est le bâti : l'axe de l'autre "
                    "doit bouger. Nommez son porte-satellite ou son chariot avec carrier=...."
                )
        names = {name for m in self._meshes for name in (m.first, m.second, m.carrier) if name}
        self._sliding = _sliding(self._meshes, self._ground)
        self._references = _planets(self._meshes, self._ground, self._sliding)
        self._speeds = {
            name: sp.Symbol(
                f"{'V' if name in self._sliding else 'omega'}_{name}{self._reference(name)}",
                real=True,
            )
            for name in sorted(names - {self._ground})
        }
        # Private unknowns, since a given speed may well be a symbol called omega_10.
        self._unknowns = {name: sp.Dummy(real=True) for name in self._speeds}

    @property
    def equations(self) -> Equations:
        """One relation per mesh, seen from its carrier, in the symbols ω₁₀, ω₂₀…"""
        return Equations([sp.Eq(*pair, evaluate=False) for pair in self._sides(self._speeds, {})])

    @property
    def mobility(self) -> int:
        """How many speeds must be given."""
        return len(self._unknowns) - len(eliminate(self._rows(), [*self._unknowns.values()])[0])

    def speeds(self, known: Mapping[Any, Any]) -> Speeds:
        """The speed of every solid, from those that are `known`; a locked solid has speed 0."""
        if not isinstance(known, Mapping):
            raise MecaError('Les vitesses se donnent dans un dictionnaire : {"1": 100, "4": 0}.')
        labels = {name: self._label(name) for name in self._unknowns}
        return Speeds(self._solve(known, list(self._unknowns)), labels)

    def ratio(self, driver: Any, output: Any, *, fixed: Any = ()) -> sp.Expr:
        """The speed of `output` over that of `driver`, with one or several solids held `fixed`."""
        held = fixed if isinstance(fixed, list | tuple | set) else [fixed]
        known = dict.fromkeys(map(self._name, held), 0)
        driver, output = self._name(driver), self._name(output)
        if driver in known:
            raise MecaError(f"{driver} est à la fois l'entrée et bloqué. Bloquez un autre solide.")
        return self._solve(known | {driver: 1}, [output])[output]

    def _name(self, value: Any) -> str:
        name = member(value, "Le nom d'un solide du train")
        if name not in self._unknowns and name != self._ground:
            raise MecaError(
                f"Le train n'a pas de solide « {name} ». "
                f"Choisissez parmi {french.listing(self._unknowns)}."
            )
        return name

    def _reference(self, name: str) -> str:
        return self._references.get(name, self._ground)

    def _slides(self, name: str, mesh: Transmission | None) -> bool:
        return name in self._sliding or (isinstance(mesh, Rack) and name == mesh.second)

    def _label(self, name: str, mesh: Transmission | None = None) -> str:
        """The LaTeX of a solid's speed; with a `mesh`, as seen from its carrier."""
        reference = (mesh.carrier or self._ground) if mesh else self._reference(name)
        slash = "/" if len(name + reference) > 2 else ""
        letter = "V" if self._slides(name, mesh) else r"\omega"
        return rf"{letter}_{{{name_latex(name)}{slash}{name_latex(reference)}}}"

    def _relative(self, name: str, mesh: Transmission, speeds: Mapping[str, sp.Expr]) -> sp.Expr:
        """Seen from the carrier, whose own speed counts only if it is along the same axis."""
        carrier = mesh.carrier or self._ground
        alike = self._slides(name, mesh) == (carrier in self._sliding)
        carried = alike and self._reference(name) != carrier
        return speeds.get(name, sp.S.Zero) - (speeds.get(carrier, 0) if carried else 0)

    def _sides(self, speeds: Mapping[str, sp.Expr], sizes: dict) -> list[tuple[sp.Expr, sp.Expr]]:
        return [
            (
                second.xreplace(sizes) * self._relative(mesh.second, mesh, speeds),
                sign * first.xreplace(sizes) * self._relative(mesh.first, mesh, speeds),
            )
            for mesh in self._meshes
            for sign, first, second in [mesh._relation()]
        ]

    def _rows(self) -> list[sp.Expr]:
        """With exact sizes: rounding would lock a train that has two planets."""
        exact = {size: sp.Rational(f"{float(size):.12g}") for size in self._decimals()}
        return [left - right for left, right in self._sides(self._unknowns, exact)]

    def _decimals(self) -> set[sp.Float]:
        return sp.Tuple(*(mesh._relation() for mesh in self._meshes)).atoms(sp.Float)

    def _solve(self, known: Mapping[Any, Any], wanted: list[str]) -> dict[str, sp.Expr]:
        given = {self._name(k): checks.scalar(v, f"La vitesse de {k}") for k, v in known.items()}
        if not given.pop(self._ground, sp.S.Zero).is_zero:
            raise MecaError(f"{self._ground} est le bâti : sa vitesse est nulle. Retirez-la.")
        table = {self._unknowns[name]: speed for name, speed in given.items()}
        sought = [unknown for unknown in self._unknowns.values() if unknown not in table]
        values, left = eliminate(self._rows(), sought, tidy=False)
        for row in left:
            if not _cancels([term.xreplace(table) for term in sp.Add.make_args(row)]):
                names = [name for name, unknown in self._unknowns.items() if row.has(unknown)]
                law = row.xreplace({self._unknowns[name]: self._speeds[name] for name in names})
                raise MecaError(
                    f"Les vitesses données se contredisent ({french.listing(names)}) : le train "
                    f"impose {plain_text(law.primitive()[1])} = 0. "
                    "Retirez une vitesse, ou corrigez-la."
                )
        free = [unknown for unknown in sought if unknown not in values]
        if free or any(speed.has(sp.Float) for speed in given.values()):
            # Common factors must cancel first. With exact speeds, the tidying at the end does it.
            values = {unknown: tidy_scalar(value) for unknown, value in values.items()}
        found = {name: values.get(unknown, unknown) for name, unknown in self._unknowns.items()}
        found[self._ground] = sp.S.Zero
        if vague := [name for name in wanted if found[name].has(*free)]:
            count = "une vitesse" if len(free) == 1 else f"{len(free)} vitesses"
            raise MecaError(
                f"Il manque {count} pour connaître le mouvement de {french.listing(vague)}. "
                "Imposez la vitesse d'un autre solide, ou bloquez-le (vitesse 0)."
            )
        speeds = {name: tidy_scalar(found[name].xreplace(table)) for name in wanted}
        if self._decimals():
            return {name: v if v.is_Integer else v.evalf() for name, v in speeds.items()}
        return speeds

    def _quotient(self, mesh: Transmission) -> str:
        above, below = self._label(mesh.second, mesh), self._label(mesh.first, mesh)
        return rf"\frac{{{above}}}{{{below}}}"

    def _typeset(self) -> str:
        return system([(self._quotient(mesh), latex(mesh.ratio)) for mesh in self._meshes])


def _sliding(meshes: tuple[Transmission, ...], ground: str) -> set[str]:
    """The racks, and the carriages that hold their pinions."""
    racks = [mesh for mesh in meshes if isinstance(mesh, Rack)]
    sliding = {name for m in racks for name in (m.second, m.carrier) if name} - {ground}
    wheels = {m.first for m in meshes} | {m.second for m in meshes if m not in racks}
    if both := sorted(sliding & wheels):
        raise MecaError(
            f"{both[0]} est à la fois une roue et un solide en translation. Rack prend le pignon, "
            "puis la crémaillère ; si leur support tourne, prenez-le pour bâti (ground=...)."
        )
    return sliding


def _planets(meshes: tuple[Transmission, ...], ground: str, sliding: set[str]) -> dict[str, str]:
    """Each solid that turns across the axis of its carrier, with that carrier."""
    found: dict[str, str] = {}
    contacts: dict[tuple, str] = {}
    groups = []  # solids whose axes are parallel, and the carrier that holds them
    for mesh in meshes:
        carrier, wheels = mesh.carrier or ground, {mesh.first, mesh.second}
        if not isinstance(mesh, Bevel | Worm) or carrier in {ground, *sliding}:
            groups.append((wheels, carrier))
            continue
        if mesh.planet is None:
            raise MecaError(
                f"Les axes de {mesh.first} et {mesh.second} ne sont pas parallèles. Nommez avec "
                f"planet=... le satellite, dont l'axe est en travers de celui de {carrier}."
            )
        (sun,) = wheels - {mesh.planet}
        found[mesh.planet] = carrier
        groups += [({sun, carrier}, carrier), ({mesh.planet}, carrier)]
        contact = mesh.planet, mesh.ratio ** (1 if sun == mesh.first else -1)
        if isinstance(mesh, Bevel) and contacts.setdefault(contact, sun) != sun:
            raise MecaError(
                f"{contacts[contact]} et {sun} sont du même côté du satellite {mesh.planet}. Dans "
                "un différentiel, ils se font face : ajoutez reverse=True à l'un des deux Bevel."
            )
    for wheels, carrier in groups * len(groups):
        for reference in [found[name] for name in (*sorted(wheels), carrier) if name in found][:1]:
            for name in wheels if reference == carrier else {*wheels, carrier}:
                if name in (ground, reference) or found.setdefault(name, reference) != reference:
                    raise MecaError(
                        f"Un satellite, dont l'axe est en travers de celui de {reference}, ne peut "
                        f"pas tourner parallèlement à {name}. Vérifiez planet=... et carrier=... "
                        "dans chaque transmission qui le nomme."
                    )
    return found


def _cancels(terms: list[sp.Expr]) -> bool:
    total = sp.Add(*terms)
    if all(term.is_number for term in terms):
        return bool(abs(total) <= 1e-9 * sum(map(abs, terms)))
    return is_zero(total)
