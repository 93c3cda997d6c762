"""Gear trains with parallel axes, fixed or epicyclic, in exact or symbolic numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import sympy as sp

from meca import french
from meca.errors import MecaError
from meca.mechanics.equations import Equations
from meca.mechanics.notation import Typeset, latex, name_latex, plain_text, system
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.elimination import eliminate
from meca.symbolic.zero_test import is_zero


def _member(value: Any, what: str) -> str:
    return checks.name(getattr(value, "name", value), what)


@dataclass(frozen=True)
class Mesh:
    """Two wheels in mesh: their solids, their numbers of teeth, and the solid that holds both axes.

    Without a `carrier` the axes are fixed. A stepped planet is one name in two meshes.

    >>> Mesh("1", "2", 20, 30).ratio, Mesh("2", "4", 30, 80, internal=True).ratio
    (-2/3, 3/8)
    """

    first: str
    second: str
    first_teeth: Any
    second_teeth: Any
    _: KW_ONLY
    carrier: str | None = None
    internal: bool = False

    def __post_init__(self) -> None:
        for side in ("first", "second"):
            name = _member(getattr(self, side), "Le nom d'une roue")
            what = f"Le nombre de dents de {name}"
            teeth = checks.scalar(getattr(self, f"{side}_teeth"), what)
            if teeth.is_positive is False or (teeth.is_number and float(teeth) % 1):
                raise MecaError(f"{what} vaut {plain_text(teeth)}. Donnez un entier positif.")
            object.__setattr__(self, side, name)
            object.__setattr__(
                self, f"{side}_teeth", sp.Integer(teeth) if teeth.is_Float else teeth
            )
        if self.carrier is not None:
            object.__setattr__(self, "carrier", _member(self.carrier, "Le porte-satellite"))
        if len({self.first, self.second, self.carrier}) < 3:
            raise MecaError(
                f"L'engrenage entre {self.first} et {self.second} nomme deux fois le même solide. "
                "Il en faut trois : les deux roues, et celui qui porte leurs axes (carrier)."
            )
        if self.internal and self.first_teeth == self.second_teeth:
            raise MecaError(
                f"{self.first} et {self.second} ont autant de dents : l'une ne tient pas dans "
                "l'autre. Donnez plus de dents à la couronne, ou retirez internal=True."
            )

    @property
    def ratio(self) -> sp.Expr:
        """ω(second/carrier) / ω(first/carrier)."""
        return (1 if self.internal else -1) * self.first_teeth / self.second_teeth


class Speeds(Typeset, dict):
    """Solid's name → angular speed relative to the ground."""

    def __init__(self, speeds: Mapping[str, sp.Expr], ground: str) -> None:
        super().__init__(speeds)
        self._ground = ground

    def _typeset(self) -> str:
        return system([(_speed_latex(name, self._ground), latex(v)) for name, v in self.items()])


def _speed_latex(name: str, reference: str) -> str:
    slash = "/" if len(name + reference) > 2 else ""
    return rf"\omega_{{{name_latex(name)}{slash}{name_latex(reference)}}}"


class GearTrain(Typeset):
    """Meshes that share their solids. Speeds are relative to `ground`, in any one unit.

    >>> train = GearTrain([Mesh("1", "2", 20, 30, carrier="3"),
    ...                    Mesh("2", "4", 30, 80, carrier="3", internal=True)])
    >>> train.speeds({"1": 100, "4": 0})
    {'1': 100, '2': -100/3, '3': 20, '4': 0}
    >>> train.ratio("1", "3", fixed="4")
    1/5
    """

    _kind = "un train d'engrenages"

    def __init__(self, meshes: Iterable[Mesh], *, ground: str = "0") -> None:
        self._meshes = tuple(meshes) if isinstance(meshes, Iterable) else (meshes,)
        self._ground = _member(ground, "Le nom du bâti")
        if not self._meshes or not all(isinstance(mesh, Mesh) for mesh in self._meshes):
            raise MecaError(
                "Un train se décrit par une liste d'engrenages : "
                'GearTrain([Mesh("1", "2", 20, 30)]).'
            )
        for mesh in self._meshes:
            if mesh.carrier is None and self._ground in (mesh.first, mesh.second):
                raise MecaError(
                    f"Dans l'engrenage entre {mesh.first} et {mesh.second}, une roue est le bâti : "
                    "l'axe de l'autre doit bouger. Nommez son porte-satellite avec carrier=...."
                )
        names = {name for m in self._meshes for name in (m.first, m.second, m.carrier) if name}
        self._speeds = {
            name: sp.Symbol(f"omega_{name}{self._ground}", real=True)
            for name in sorted(names - {self._ground})
        }
        # Private unknowns, since a given speed may well be a symbol called omega_10.
        self._unknowns = {name: sp.Dummy(real=True) for name in self._speeds}

    @property
    def equations(self) -> Equations:
        """One relation per mesh, seen from its carrier, in the symbols ω₁₀, ω₂₀…"""
        return Equations([sp.Eq(*pair, evaluate=False) for pair in self._sides(self._speeds)])

    @property
    def mobility(self) -> int:
        """How many speeds must be given."""
        return len(self._unknowns) - len(eliminate(self._rows(), [*self._unknowns.values()])[0])

    def speeds(self, known: Mapping[Any, Any]) -> Speeds:
        """The speed of every solid, from those that are `known`; a locked solid has speed 0."""
        if not isinstance(known, Mapping):
            raise MecaError('Les vitesses se donnent dans un dictionnaire : {"1": 100, "4": 0}.')
        return Speeds(self._solve(known, list(self._unknowns)), self._ground)

    def ratio(self, driver: Any, output: Any, *, fixed: Any = ()) -> sp.Expr:
        """ω(output) / ω(driver), with one or several solids held `fixed`."""
        held = fixed if isinstance(fixed, list | tuple | set) else [fixed]
        known = dict.fromkeys(map(self._name, held), 0)
        driver, output = self._name(driver), self._name(output)
        if driver in known:
            raise MecaError(f"{driver} est à la fois l'entrée et bloqué. Bloquez un autre solide.")
        return self._solve(known | {driver: 1}, [output])[output]

    def _name(self, value: Any) -> str:
        name = _member(value, "Le nom d'un solide du train")
        if name not in self._unknowns and name != self._ground:
            raise MecaError(
                f"Le train n'a pas de solide « {name} ». "
                f"Choisissez parmi {french.listing(self._unknowns)}."
            )
        return name

    def _sides(self, speeds: Mapping[str, sp.Expr]) -> list[tuple[sp.Expr, sp.Expr]]:
        def relative(name: str, mesh: Mesh) -> sp.Expr:
            return speeds.get(name, 0) - speeds.get(mesh.carrier or self._ground, 0)

        return [
            (
                mesh.second_teeth * relative(mesh.second, mesh),
                mesh.second_teeth * mesh.ratio * relative(mesh.first, mesh),
            )
            for mesh in self._meshes
        ]

    def _rows(self) -> list[sp.Expr]:
        return [left - right for left, right in self._sides(self._unknowns)]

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
        return {name: tidy_scalar(found[name].xreplace(table)) for name in wanted}

    def _typeset(self) -> str:
        def speed(name: str, mesh: Mesh) -> str:
            return _speed_latex(name, mesh.carrier or self._ground)

        return system(
            [
                (rf"\frac{{{speed(m.second, m)}}}{{{speed(m.first, m)}}}", latex(m.ratio))
                for m in self._meshes
            ]
        )


def _cancels(terms: list[sp.Expr]) -> bool:
    total = sp.Add(*terms)
    if all(term.is_number for term in terms):
        return bool(abs(total) <= 1e-9 * sum(map(abs, terms)))
    return is_zero(total)
