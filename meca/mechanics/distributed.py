"""From a local action to its torsor: a force spread along a line, over a surface or a volume."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import given_values, vectors
from meca.mechanics.frames import position
from meca.mechanics.notation import plain_list, plain_text
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks, integrals, sympy_links
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.integrals import Range
from meca.symbolic.time import quantities, t
from meca.symbolic.zero_test import is_zero


def distributed_action(
    density: Vector, point: Point, *ranges: tuple[Any, Any, Any], at: Point | None = None
) -> Torsor:
    """The torsor of a force `density` at `point`, which sweeps a line, a surface or a volume.

    Each of the one to three `ranges` is (parameter, low, high). The density is per unit of true
    length, area or volume: the element, such as r dr dθ, is worked out from the point's position.
    Dimensions are taken as positive. By default, `at` is the fixed point that `point` starts from.

    >>> from meca import Frame, parameters
    >>> p, R, L, theta, z = parameters("p R L theta z")
    >>> R0 = Frame("0")
    >>> radial = R0.rotated("1", theta, R0.z).x
    >>> P = R0.point("P", R * radial + z * R0.z)
    >>> distributed_action(p * radial, P, (theta, 0, sp.pi), (z, -L / 2, L / 2)).resultant
    2*L*R*p*0.y
    """
    spread = Spread(density, point, ranges, at)
    return Torsor(spread.sum(spread.density), spread.sum(spread.moment), spread.at)


class Spread:
    """A density of force, that of its `moment` about `at`, and the `element` that they act on."""

    def __init__(self, density: Any, point: Any, ranges: Sequence[Any], at: Any) -> None:
        self.density = checks.vector(density, "La densité d'effort")
        self.point = checks.point(point, "Le point courant")
        self.ranges = _inner_first(ranges)
        self.parameters = [r.parameter for r in self.ranges]
        self.at = self._fixed_point(at)
        self.lever = position(self.at, point)
        self.moment = vectors.cross(self.lever, self.density)
        place = vectors.terms(self.projected(self.lever))
        sizes = sp.Tuple(*(c for c, _ in place), *(b for r in self.ranges for b in r[1:]))
        self._hidden = {
            q: sp.Dummy(positive=True)
            for q in sp.ordered(quantities(sizes))
            if not q.is_nonpositive
        } | {q: sp.Dummy(real=True) for q in self.parameters}
        self._shown = {dummy: q for q, dummy in self._hidden.items()}
        self._ranges = [Range(*sp.Tuple(*r).xreplace(self._hidden)) for r in self.ranges]
        for parameter, low, high in self._ranges:
            if (high - low).is_nonpositive and high != low:
                name = plain_text(self._shown[parameter])
                raise MecaError(f"Les bornes de {name} sont à l'envers. Donnez la petite d'abord.")
        self._domain = integrals.Domain(self._ranges)
        tangents = [vectors.assemble((c.diff(q), u) for c, u in place) for q in self.parameters]
        products = [[vectors.dot(u, v).xreplace(self._hidden) for v in tangents] for u in tangents]
        self.element = integrals.measure(products, self._ranges).xreplace(self._shown)
        if is_zero(self.element):
            shape = ("une ligne", "une surface", "un volume")[len(ranges) - 1]
            raise MecaError(
                f"Le point {point.name} ne décrit pas {shape} quand on fait varier {self._names}. "
                "Chaque paramètre doit figurer dans sa position, et le déplacer dans sa direction."
            )

    @property
    def _names(self) -> str:
        return plain_list(self.parameters)

    def projected(self, vector: Vector) -> Vector:
        """The vector without the unit vectors that turn with the parameters."""
        parts = vectors.terms(given_values.steadied(vector, self.parameters))
        return vectors.assemble((tidy_scalar(c), unit) for c, unit in parts)

    def sum(self, density: Vector) -> Vector:
        """The integral of a density over the domain."""
        parts = vectors.terms(self.projected(density))
        return vectors.tidy_vector(vectors.assemble((self._sum(c), unit) for c, unit in parts))

    def _sum(self, density: sp.Expr) -> sp.Expr:
        integrand = tidy_scalar(density * self.element)
        what = f"L'intégrale de {plain_text(integrand)} sur {self._names}"
        try:
            value = self._domain.integral(integrand.xreplace(self._hidden))
        except integrals.Divergent:
            raise MecaError(
                f"{what} n'a pas de valeur finie : la densité devient infinie, ou n'est pas "
                "définie, quelque part dans le domaine. Vérifiez-la, ainsi que les bornes."
            ) from None
        except NotImplementedError:
            raise MecaError(
                f"{what} n'a pas d'expression littérale connue. Remplacez les constantes par des "
                "nombres, découpez le domaine, ou changez de paramètres."
            ) from None
        return value.xreplace(self._shown)

    def _fixed_point(self, at: Any) -> Point:
        ground = given_values.ground(self.point)
        origin = ground.origin if ground else self.point

        def stays(point: Point) -> bool:
            parts = vectors.terms(self.projected(position(origin, point)))
            return not any(c.has(*self.parameters) for c, _ in parts)

        if at is None:
            return next(filter(stays, sympy_links.route(self.point, origin)))
        if not stays(checks.point(at, "Le point de réduction")):
            raise MecaError(
                f"Le point de réduction {at.name} se déplace avec {self._names}. "
                "Prenez un point qui n'en dépend pas."
            )
        return at


def _inner_first(ranges: Sequence[Any]) -> list[Range]:
    """Guard: one to three ranges. Those whose bounds hold another parameter are put before it."""
    is_triple = all(isinstance(r, tuple | list) and len(r) == 3 for r in ranges)
    if not (1 <= len(ranges) <= 3 and is_triple):
        raise MecaError(
            "Donnez un intervalle pour une ligne, deux pour une surface, trois pour un volume, "
            "chacun sous la forme (paramètre, début, fin) : (theta, 0, sp.pi)."
        )
    parameters = [r[0] for r in ranges]
    for q in parameters:
        if not isinstance(q, sp.Symbol | AppliedUndef) or q == t or parameters.count(q) > 1:
            raise MecaError(
                f"« {q} » ne peut pas servir de paramètre ici. Chaque intervalle commence par son "
                "propre symbole, créé par meca.parameters."
            )
    left = [Range(q, *(checks.scalar(b, "Une borne") for b in bounds)) for q, *bounds in ranges]
    ordered: list[Range] = []
    while left:
        free = [r for r in left if not any(sp.Tuple(*other[1:]).has(r.parameter) for other in left)]
        if not free:
            raise MecaError(
                "Les bornes dépendent en cercle de leurs paramètres. "
                "Celles de l'un d'eux au moins doivent être constantes."
            )
        ordered.append(left.pop(left.index(free[0])))
    return ordered
