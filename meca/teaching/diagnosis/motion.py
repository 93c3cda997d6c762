"""Kinematics and kinetics as numbers, term by term, with what each fault of method adds to them."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import Any

import numpy as np
from sympy.physics.vector import Point, Vector

from meca.mechanics import vectors
from meca.mechanics.frames import Frame, position
from meca.mechanics.inertia import Inertia, Part
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.solids import Solid, is_fixed
from meca.symbolic.time import rate
from meca.teaching.diagnosis import causes
from meca.teaching.diagnosis.points_and_bases import Space
from meca.teaching.findings import Cause

Change = tuple[np.ndarray, tuple[Cause, ...]]  # what some faults add to the right value

_NEXT, _LAST = [1, 2, 0], [2, 0, 1]


def _cross(u: np.ndarray, v: np.ndarray) -> np.ndarray:
    return u[:, _NEXT] * v[:, _LAST] - u[:, _LAST] * v[:, _NEXT]


def _apply(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    return (matrix @ vector[..., None])[..., 0]


def _carried(frame: Frame) -> Cause:
    clause = (
        f"on calcule par rapport au repère ${name_latex(frame.name)}$, "
        "en oubliant son mouvement d’entraînement"
    )
    return Cause("carried", clause, "", causes.COMPOSING)


def _left_out(solid: Solid) -> Cause:
    return Cause("solid", f"le solide ${name_latex(solid.name)}$ est oublié")


class Motion(Space):
    """Motions relative to the first frame of a family, as components in `basis`."""

    def __init__(self, samples: Any, basis: Frame) -> None:
        super().__init__(samples, basis)
        self.root = vectors.lineage(basis)[-1]
        self.zero = np.zeros((len(samples), 3))
        self.place, self.spin, self.swing = (
            cache(self._place),
            cache(self._spin),
            cache(self._swing),
        )
        self.field, self.path = cache(self._field), cache(self._path)
        self.central = cache(super().central)  # type: ignore[method-assign]

    def _pieces(self, vector: Vector) -> Iterator[tuple[Any, Frame, np.ndarray]]:
        for coefficient, (frame, index) in vectors.terms(vector):
            yield coefficient, frame, self.axes(frame)[..., index]

    def _of(self, scalar: Any) -> np.ndarray:
        return self.samples.value(scalar).real[:, None]

    def _spin(self, frame: Frame) -> np.ndarray:
        pieces = self._pieces(vectors.spin(frame, self.root))
        return sum((self._of(c) * unit for c, _, unit in pieces), self.zero)

    def _swing(self, frame: Frame) -> np.ndarray:
        return self.derivative(vectors.spin(frame, self.root))

    def derivative(self, vector: Vector) -> np.ndarray:
        """That of a vector."""
        own = (self._of(rate(c)) * unit for c, _, unit in self._pieces(vector))
        return sum(own, self.zero) + sum(self._turnings(vector, self.root), self.zero)

    def _turnings(self, vector: Vector, reference: Frame) -> list[np.ndarray]:
        return [
            self._of(c) * _cross(self.spin(frame) - self.spin(reference), unit)
            for c, frame, unit in self._pieces(vector)
        ]

    def _path(self, point: Point) -> Vector:
        return position(self.root.origin, point)

    def _place(self, point: Point) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The position, velocity and acceleration of a point."""
        where = speed = change = self.zero
        for c, frame, unit in self._pieces(self.path(point)):
            x, v, a = self._of(c), self._of(rate(c)), self._of(rate(rate(c)))
            turning = _cross(self.spin(frame), unit)
            bending = _cross(self.swing(frame), unit) + _cross(self.spin(frame), turning)
            where, speed = where + x * unit, speed + v * unit + x * turning
            change = change + a * unit + 2 * v * turning + x * bending
        return where, speed, change

    def _field(self, point: Point, frame: Frame) -> np.ndarray:
        """V(point ∈ frame)."""
        origin, speed, _ = self.place(frame.origin)
        return speed + _cross(self.spin(frame), self.place(point)[0] - origin)

    def _carriers(self, point: Point) -> list[Frame]:
        lines = (vectors.lineage(frame)[:-1] for _, frame in self.path(point).args)
        return list(dict.fromkeys(frame for line in lines for frame in line))

    def derivative_slips(self, vector: Vector, reference: Frame | None = None) -> Iterator[Change]:
        """Bour's term left out or reversed, on all the unit vectors or on one."""
        turnings = self._turnings(vector, reference or self.root)
        for term in (sum(turnings, self.zero), *turnings):
            yield -term, (causes.BOUR,)
            yield -2 * term, (causes.CROSS,)
        for c, frame, unit in self._pieces(vector):
            for under in vectors.lineage(frame)[1:-1]:
                change = -self._of(c) * _cross(self.spin(under), unit)
                yield change, (causes.BOUR_SPIN._replace(weak=True),)

    def spin_slips(self, frame: Frame, reference: Frame) -> Iterator[Change]:
        """For Ω(frame/reference)."""
        for change, why in self.twist_slips(frame.origin, frame, reference):
            yield change[:, :3], why

    def velocity_slips(self, point: Point, frame: Frame, reference: Frame) -> Iterator[Change]:
        """For V(point ∈ frame/reference), by derivation, change of point or composition."""
        yield from self.derivative_slips(position(reference.origin, point), reference)
        lever = self.place(point)[0] - self.place(frame.origin)[0]
        transport = _cross(self.spin(frame) - self.spin(reference), lever)
        yield -transport, (causes.TRANSPORT,)
        yield -2 * transport, (causes.TRANSPORT_SIGN,)
        own, seen = self.field(point, frame), self.field(point, reference)
        yield 2 * (seen - own), (causes.OPPOSITE_MOTION._replace(weak=reference is self.root),)
        yield seen, (Cause("absolute", "on calcule par rapport au bâti", "", causes.COMPOSING),)
        for other in reversed(vectors.lineage(frame)[1:-1]):
            yield seen - self.field(point, other), (_carried(other),)
            yield self.field(point, other) - own, (causes.RELATIVE._replace(weak=True),)

    def twist_slips(self, point: Point, frame: Frame, reference: Frame) -> Iterator[Change]:
        """For the kinematic torsor, whose resultant changes too when the motion is another one."""

        def twist(first: Frame, second: Frame) -> np.ndarray:
            moment = self.field(point, first) - self.field(point, second)
            return np.hstack([self.spin(first) - self.spin(second), moment])

        for change, why in self.velocity_slips(point, frame, reference):
            yield np.hstack([self.zero, change]), why
        yield 2 * twist(reference, frame), (causes.OPPOSITE_MOTION,)
        for other in reversed(vectors.lineage(frame)[1:-1]):
            yield twist(reference, other), (_carried(other),)
            yield twist(other, frame), (causes.RELATIVE,)

    def acceleration_slips(self, point: Point, pushed: bool = False) -> Iterator[Change]:
        """For the acceleration of a point. It is `pushed` when it stands in a PFD."""
        where, speed, change = self.place(point)
        for frame in self._carriers(point):
            origin, _, carried = self.place(frame.origin)
            spin, lever = self.spin(frame), where - origin
            inward = _cross(spin, _cross(spin, lever))
            carried = carried + _cross(self.swing(frame), lever) + inward
            coriolis = 2 * _cross(spin, speed - self.field(point, frame))
            for factor, cause in causes.CORIOLIS.items():
                yield (factor - 1) * coriolis, (cause,)
            if not np.allclose(change, carried):
                yield -carried - coriolis, (_carried(frame),)
                yield -carried, (causes.CARRIED,)
            if pushed:
                yield inward, (causes.CENTRIFUGAL,)
        turned = self.zero  # the derivative of the velocity's own terms of Bour
        for c, frame, unit in self._pieces(self.path(point)):
            turning = _cross(self.spin(frame), unit)
            bending = _cross(self.swing(frame), unit) + _cross(self.spin(frame), turning)
            turned = turned + self._of(rate(c)) * turning + self._of(c) * bending
        if not pushed:
            yield -2 * turned, (causes.CROSS,)
        velocity = vectors.derivative(self.path(point), self.root)
        yield from self.derivative_slips(vectors.combine(vectors.terms(velocity)))

    def _shift(self, part: Part, point: Point) -> np.ndarray:
        return self.shift(part.mass, part.centre, point)

    def _moment(self, matrix: np.ndarray, frame: Frame, order: int) -> np.ndarray:
        momentum = _apply(matrix, self.spin(frame))
        if order == 1:
            return momentum
        return _apply(matrix, self.swing(frame)) + _cross(self.spin(frame), momentum)

    def _sums(
        self, system: Sequence[Solid], point: Point, order: int, flipped: bool = False
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The resultant, the moments at the centres, and their transport to the point."""
        resultant = own = transport = self.zero
        for solid in system:
            for part in solid.inertia._parts:
                centre = self.place(part.centre)
                force = self._of(part.mass) * centre[order]
                resultant = resultant + force
                own = own + self._moment(self.central(part, flipped), solid.frame, order)
                transport = transport + _cross(centre[0] - self.place(point)[0], force)
        return resultant, own, transport

    def torsor(
        self, system: Sequence[Solid], point: Point, order: int, flipped: bool = False
    ) -> np.ndarray:
        """The kinetic (`order` 1) or dynamic (2) torsor, resultant and moment side by side."""
        resultant, own, transport = self._sums(system, point, order, flipped)
        return np.hstack([resultant, own + transport])

    def centre_slips(self, inertia: Inertia, point: Point) -> Iterator[Change]:
        """For the position of a centre of inertia."""
        parts = inertia._parts
        masses = np.array([self._of(part.mass) for part in parts])
        places = np.array([self.offset(point, part.centre) for part in parts])
        moment, total = (masses * places).sum(axis=0), masses.sum(axis=0)
        found = [(places.mean(axis=0), causes.UNWEIGHTED), (moment, causes.UNDIVIDED)]
        for part, mass, place in zip(parts, masses, places, strict=True):
            without = (moment - mass * place) / (total - mass)
            found.append((without, causes.NO_HOLE if part.hollow else causes.PIECE))
            for above, below in ((2, 2), (2, 0), (0, 2)) if part.hollow else ():
                found.append(
                    ((moment - above * mass * place) / (total - below * mass), causes.HOLE)
                )
        yield from ((value - moment / total, (cause,)) for value, cause in found)

    def energies(self, system: Sequence[Solid]) -> list[np.ndarray]:
        """The kinetic energies of translation and of rotation."""
        moving = turning = self.zero
        for solid in system:
            for part in solid.inertia._parts:
                spin = self.spin(solid.frame)
                moving = moving + self._of(part.mass) * self.place(part.centre)[1] ** 2
                turning = turning + spin * _apply(self.central(part, False), spin)
        return [term.sum(axis=1, keepdims=True) / 2 for term in (moving, turning)]

    def energy_slips(self, system: Sequence[Solid]) -> Iterator[Change]:
        """For the kinetic energy."""
        moving, turning = self.energies(system)
        for change, clause in (
            (-moving, "l’énergie du centre d’inertie est oubliée"),
            (-turning, "l’énergie de rotation est oubliée"),
        ):
            yield change, (Cause("energy", clause, "", causes.ENERGY),)
        if moving.any() and turning.any():
            clause = "l’énergie du centre d’inertie est comptée deux fois"
            yield moving, (Cause("energy", clause, "", causes.ENERGY),)
        yield from ((change, (causes.HALF,)) for change in (moving + turning, moving, turning))
        for solid in system:
            spin = self.spin(solid.frame)
            for matrix, cause in self.own_slips(list(solid.inertia._parts)):
                change = (spin * _apply(matrix, spin)).sum(axis=1, keepdims=True) / 2
                yield change, (cause._replace(weak=True),)
            if len(system) > 1:
                own = np.add(*self.energies([solid]))
                yield from ((-own, (_left_out(solid),)), (own, (causes.HALF,)))

    def torsor_slips(self, system: Sequence[Solid], point: Point, order: int) -> Iterator[Change]:
        """For the kinetic or dynamic torsor, made on the whole system or on one of its solids."""
        right = self.torsor(system, point, order)
        for group in [system, *([(solid,) for solid in system] if len(system) > 1 else [])]:
            for change, why in self._moment_slips(group, point, order, False):
                yield np.hstack([self.zero, change]), why
        for solid in system:
            for part in solid.inertia._parts:
                lever = self.place(part.centre)[0] - self.place(point)[0]
                slips = self.acceleration_slips(part.centre, pushed=True)
                if order == 1:
                    slips = self.velocity_slips(part.centre, solid.frame, self.root)
                for change, why in slips:
                    force = self._of(part.mass) * change
                    yield np.hstack([force, _cross(lever, force)]), why
            if len(system) > 1:
                yield -self.torsor([solid], point, order), (_left_out(solid),)
            for matrix, cause in self.own_slips(list(solid.inertia._parts)):
                moment = self._moment(matrix, solid.frame, order)
                yield np.hstack([self.zero, moment]), (cause._replace(weak=True),)
        if order == 2:
            yield self.torsor(system, point, 1) - right, (causes.KINETIC,)
        off = self.zero
        for solid in system:
            axes = self.axes(solid.frame)
            for part in solid.inertia._parts:
                matrix = self.central(part, False)
                if is_fixed(point, solid.frame):
                    matrix = matrix + self._shift(part, point)
                products = axes @ (axes.mT @ matrix @ axes * (1 - np.eye(3))) @ axes.mT
                off = off + self._moment(products, solid.frame, order)
        yield np.hstack([self.zero, -off]), (causes.NO_PRODUCTS,)
        yield np.hstack([self.zero, -2 * off]), (causes.PRODUCT_SIGN,)
        flip = self.torsor(system, point, order, True) - right
        if np.any(abs(flip) > 1e-9 * abs(right).max()):
            yield flip, (causes.PRODUCT_SIGN,)
            for change, why in self._moment_slips(system, point, order, True):
                yield flip + np.hstack([self.zero, change]), (*why, causes.PRODUCT_SIGN)

    def _moment_slips(
        self, system: Sequence[Solid], point: Point, order: int, flipped: bool
    ) -> Iterator[Change]:
        transport = self._sums(system, point, order, flipped)[2]
        yield -transport, (causes.TRANSPORT,)
        yield -2 * transport, (causes.TRANSPORT_SIGN,)
        bodies = [(part, solid.frame) for solid in system for part in solid.inertia._parts]
        twice, fixed = (
            sum(
                (self._moment(self._shift(p, at or p.point), f, order) for p, f in bodies),
                self.zero,
            )
            for at in (None, point)
        )
        yield twice, (causes.NOT_CENTRAL,)
        clause = (
            f"${latex(point)}$ est traité comme un point fixe du solide, alors qu’il ne l’est pas"
        )
        advice = "Passez par le centre d’inertie, puis changez de point."
        yield fixed - transport, (Cause("fixed", clause, advice, causes.MOMENTUM),)
        lines = (vectors.lineage(solid.frame)[:-1] for solid in system)
        frames = list(dict.fromkeys(frame for line in lines for frame in line))
        momentum, own, carried = self._sums(system, point, 1, flipped)
        if order == 1:
            for frame in (f for f in frames if all(f is not solid.frame for solid in system)):
                lost = (_apply(self.central(p, flipped), self.spin(frame)) for p, _ in bodies)
                yield -sum(lost, self.zero), (_carried(frame),)
            return
        clause = (
            f"on dérive le moment cinétique en ${latex(point)}$ sans voir que ce point est mobile"
        )
        advice = r"Il s’ajoute alors $m\,\vec V(A) \wedge \vec V(G)$, en un point $A$."
        yield (
            -_cross(self.place(point)[1], momentum),
            (Cause("fixed", clause, advice, causes.THEOREMS),),
        )
        for sigma in (own + carried, own):
            terms = [_cross(self.spin(frame), sigma) for frame in frames]
            for term in terms:
                yield -term, (causes.BOUR,)
                yield -2 * term, (causes.CROSS,)
            for right, wrong in permutations((x for x in terms if np.any(x)), 2):
                yield wrong - right, (causes.BOUR_SPIN._replace(weak=True),)
