"""Positions, velocities and accelerations, with the terms that each is made of."""

from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from itertools import product
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.ask._forms import Form, Pair, Term, added, form_of, legs, mapped, products, slots
from meca.ask._quantity import WHOLE, Need, Norm, Quantity, Replay, given
from meca.mechanics import frames, kinematics, vectors
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import latex, name_latex
from meca.mechanics.rewriting import tidy
from meca.mechanics.solids import is_fixed
from meca.steps import _lines
from meca.steps._kinematics import AccelerationField, Field, VelocityField
from meca.steps._sheet import Sheet
from meca.symbolic.deferred import drift
from meca.symbolic.time import quantities, rate, t


def position(start: Point, end: Point) -> Quantity:
    """The vector from `start` to `end`, as the sum of the legs that lead there."""
    return _position(start, end)


def angular_velocity(solid: Body, reference: Body) -> Quantity:
    """Ω(solid/reference)."""
    return _spin(frame_of(solid, "Le solide"), frame_of(reference))


def velocity(point: Point, solid: Body, reference: Body) -> Quantity:
    """V(point ∈ solid/reference)."""
    return _velocity(point, frame_of(solid, "Le solide"), frame_of(reference))


def acceleration(point: Point, solid: Body, reference: Body) -> Quantity:
    """Γ(point ∈ solid/reference)."""
    return _acceleration(point, frame_of(solid, "Le solide"), frame_of(reference))


def kinematic_torsor(solid: Body, reference: Body, at: Point | None = None) -> Quantity:
    """{V(solid/reference)}, at `at` or at the origin of the solid's frame."""
    frame = frame_of(solid, "Le solide")
    return _twist(at or frame.origin, frame, frame_of(reference))


def derivative(value: Any, reference: Body | None = None) -> Quantity:
    """The time derivative of a scalar, or of a vector seen from `reference`."""
    quantity = given(value)
    if isinstance(quantity.value, Vector):
        return Derivative(quantity, frame_of(reference))
    return Rate(quantity)


def motion_latex(solid: Body, reference: Body) -> str:
    """The "1/0" of a motion."""
    return f"{name_latex(solid.name)}/{name_latex(reference.name)}"


def turnings(vector: Vector, reference: Frame) -> Iterator[Term]:
    """The terms of Bour's formula, one for each unit vector that turns."""
    for coefficient, unit in vectors.terms(vectors.combine(vectors.terms(vector))):
        piece, spin = vectors.assemble([(coefficient, unit)]), vectors.spin(unit[0], reference)
        if not (turning := vectors.wedge(spin, piece)).args:
            continue
        yield Term("bour", turning)
        if len(rates := vectors.terms(spin)) == 1:
            yield Term("turning_rate", turning / rates[0][0] - turning)
            yield Term("same_direction", rates[0][0] * piece - turning)
        else:
            yield from products(spin, piece)
        for carrier in _carriers(unit[0], reference):
            yield Term("other_spin", -vectors.wedge(vectors.spin(carrier, reference), piece))


def _differentiations(scalar: sp.Expr) -> Iterator[Term]:
    """What each square, sine, cosine and root of a formula brings to its derivative."""
    for square in sp.ordered(scalar.atoms(sp.Pow)):
        if square.exp == 2 and square.base.has(t) and quantities(square) == {square.base}:
            share, words = _share(scalar, square), {"inner": latex(square.base)}
            yield Term("inner_slope", share / rate(square.base) - share, words)
            yield Term("inner_square", share, words)
    roots = (power for power in scalar.atoms(sp.Pow) if power.exp == sp.S.Half)
    for inner in sp.ordered({*scalar.atoms(sp.sin, sp.cos), *roots}):
        if not inner.has(t):
            continue
        share, words = _share(scalar, inner), {"inner": latex(inner)}
        if inner.is_Pow:
            yield Term("inner_root", share)
            continue
        speed = rate(inner.args[0])
        yield from (Term(role, share, words) for role in ("inner", "inner_wave"))
        yield Term("inner_rate", share / speed - share, {"rate": latex(speed)})
        if share.has(inner):  # as in the derivative of its square
            yield Term("inner_slope", share * speed / rate(inner) - share, words)


def _share(scalar: sp.Expr, inner: sp.Expr) -> sp.Expr:
    letter = sp.Dummy()
    return scalar.xreplace({inner: letter}).diff(letter).xreplace({letter: inner}) * rate(inner)


def of_components(vector: Vector) -> Iterator[Term]:
    """What can go wrong in differentiating the components of a vector."""
    for coefficient, unit in vectors.terms(vector):
        for term in _differentiations(coefficient):
            yield term._replace(value=vectors.assemble([(term.value, unit)]))


def _carriers(frame: Frame, reference: Frame) -> list[Frame]:
    """The frames that carry one, down to the reference or to the first of all."""
    under = vectors.lineage(reference)
    return [other for other in vectors.lineage(frame)[1:] if other not in under]


def _compositions(
    motion: Callable[[Frame, Frame], Form], frame: Frame, reference: Frame
) -> Iterator[Term]:
    """The parts of a motion, which `motion` gives for any two frames."""
    ground = vectors.lineage(reference)[-1]
    yield Term("motion" if reference is not ground else "absolute_motion", motion(frame, reference))
    if reference is not ground:
        yield Term("reference_motion", motion(reference, ground))
    for carrier in _carriers(frame, reference):
        words, carried = {"frame": name_latex(carrier.name)}, motion(carrier, reference)
        if slots(carried):  # or else it does not move, there at least
            yield Term("carried", carried, words)
            yield Term("relative", motion(frame, carrier), words)


def along_the_axis(point: Point, frame: Frame, reference: Frame) -> Vector:
    """What −Ω² OM has beyond the centripetal acceleration −Ω² HM, H being on the axis."""
    spin = vectors.spin(frame, reference)
    if len(vectors.terms(spin)) > 1:  # nobody writes Ω² OM for two rotations
        return Vector(0)
    return -vectors.dot(spin, frames.position(frame.origin, point)) * spin


class Position(Quantity):
    _step = "la relation de Chasles"

    def __init__(self, start: Point, end: Point) -> None:
        self.value, self._model = frames.position(start, end), (start, end)
        self._label = rf"\overrightarrow{{{latex(start)}{latex(end)}}}"

    def _terms(self) -> Iterator[Term]:
        yield from legs(self.value)

    def _write(self, sheet: Sheet, need: Need) -> None:
        sheet.position(*self._model)


class Spin(Quantity):
    _step, _is_motion = "la composition des vecteurs rotation", True

    def __init__(self, frame: Frame, reference: Frame) -> None:
        self.value, self._frames = vectors.spin(frame, reference), (frame, reference)
        self._label = rf"\vec\Omega({motion_latex(frame, reference)})"

    def _terms(self) -> Iterator[Term]:
        yield from _compositions(vectors.spin, *self._frames)
        for speed, axis in vectors.terms(self.value):
            for other in product(vectors.lineage(self._frames[0]), {0, 1, 2} - {axis[1]}):
                words = {"rate": latex(speed), "unit": other[0].latex_vecs[other[1]]}
                yield Term("other_axis", vectors.assemble([(speed, other), (-speed, axis)]), words)

    def _key(self) -> Hashable:
        return "Ω", *self._frames

    def _write(self, sheet: Sheet, need: Need) -> None:
        sheet.spin(*self._frames)


class OfAField(Quantity):
    """The velocity or the acceleration of a point of a solid."""

    _facts: tuple[Point, Frame, Frame]
    _kind_of_field: type[Field]

    def _results(self, need: Need = WHOLE) -> Iterator[Hashable]:
        point, *motion = self._facts
        yield self._kind_of_field(Sheet(), *motion).key(point, need.direction)

    def _write(self, sheet: Sheet, need: Need) -> None:
        point, *motion = self._facts
        self._kind_of_field(sheet, *motion).along(point, need.direction)


class Velocity(OfAField):
    _step, _kind_of_field = "le calcul de la vitesse", VelocityField
    _is_motion = True

    def __init__(self, point: Point, frame: Frame, reference: Frame) -> None:
        self._facts, self._model = (point, frame, reference), (point, frame.origin)
        self.value = kinematics.velocity(*self._facts)
        self._label = rf"\vec V({latex(point)} \in {motion_latex(frame, reference)})"

    def _terms(self) -> Iterator[Term]:
        point, frame, reference = self._facts
        spin, lever = vectors.spin(frame, reference), frames.position(frame.origin, point)
        yield Term("transport", vectors.wedge(spin, lever))
        yield from products(spin, lever)
        for start in dict.fromkeys(own.origin for own in vectors.lineage(frame)):
            if vectors.wedge(spin, frames.position(start, point)).args:
                own = vectors.derivative(frames.position(reference.origin, start), reference)
                words = {"point": latex(start)}
                yield Term("start_velocity", own, words)
                if not is_fixed(start, frame):
                    yield Term("passing_velocity", _velocity(start, frame, reference).value, words)
        if not is_fixed(point, frame):
            passing = vectors.derivative(frames.position(frame.origin, point), frame)
            yield Term("followed", passing, {"point": latex(point)})
        followed = point if is_fixed(point, frame) else frame.origin
        yield from turnings(frames.position(reference.origin, followed), reference)
        yield from _compositions(lambda *pair: _velocity(point, *pair).value, frame, reference)


class Twist(Quantity):
    _is_a_view = True

    def __init__(self, point: Point, frame: Frame, reference: Frame) -> None:
        self._facts = point, frame, reference
        self._operands = _spin(frame, reference), _velocity(*self._facts)
        self.value = kinematics.kinematic_torsor(frame, reference, point)
        self._label = rf"\{{\mathcal V({motion_latex(frame, reference)})\}}"
        self._field = "V", motion_latex(frame, reference)

    def _derived(self, replay: Replay) -> Form:
        return Pair(*map(replay.form, self._operands))

    def _terms(self) -> Iterator[Term]:
        point, frame, reference = self._facts
        return _compositions(lambda *pair: form_of(_twist(point, *pair).value), frame, reference)

    def _lifted(self, change: Any) -> tuple[Quantity, Form]:
        if not change.resultant.args:
            return self._operands[1], change.moment
        return self, change

    def _needs(self, need: Need) -> list[tuple[Quantity, Need]]:
        halves = self._operands if need.half is None else [self._operands[need.half]]
        return [(half, Need(direction=need.direction)) for half in halves]


class Derivative(Quantity):
    _step = "la dérivation des vecteurs"

    def __init__(self, vector: Quantity, reference: Frame) -> None:
        self._operands, self._reference = (vector,), reference
        self.value = kinematics.derivative(vector._as(Vector, "un vecteur"), reference)
        if vector._label:
            source = _lines.named(vector._label, vector.value)
            self._label = _lines.rate(source, reference, name_latex(reference.name)).latex

    def _derived(self, replay: Replay) -> Form:
        change = replay.change(self._operands[0])
        parts = vectors.derivative(change, self._reference), mapped(change, drift)
        return added(form_of(self.value), [(1, part) for part in parts])

    def _terms(self) -> Iterator[Term]:
        vector = self._operands[0].value
        yield from turnings(vector, self._reference)
        spins = dict.fromkeys(vectors.spin(frame, self._reference) for _, frame in vector.args)
        for coefficient, unit in vectors.terms(vector):
            for spin in () if vectors.spin(unit[0], self._reference).args else spins:
                turning = vectors.wedge(spin, vectors.assemble([(coefficient, unit)]))
                yield Term("fixed_vector", turning, {"unit": unit[0].latex_vecs[unit[1]]})
        yield from of_components(vector)

    def _write(self, sheet: Sheet, need: Need) -> None:
        (vector,), R = self._operands, sheet.name(self._reference)
        vector._show(sheet)
        source = _lines.named(vector._label or f"({latex(vector.value)})", vector.value)
        sheet.derive(_lines.rate(source, self._reference, R), vector.value, self._reference)


class Rate(Quantity):
    _step = "la dérivation par rapport au temps"

    def __init__(self, scalar: Quantity) -> None:
        self._operands = (scalar,)
        self.value = tidy(rate(scalar._as(sp.Expr, "un scalaire ou un vecteur")))
        if scalar._subject is not None and scalar._subject.has(t):
            self._subject = rate(scalar._subject)
            self._label = latex(self._subject)

    def _derived(self, replay: Replay) -> Form:
        change = replay.change(self._operands[0])
        return self.value + rate(change) + drift(change)

    def _terms(self) -> Iterator[Term]:
        (scalar,) = self._operands
        yield from _differentiations(scalar.value)
        if isinstance(scalar, Norm):
            ground = vectors.lineage(scalar._vector.args[0][1])[-1]
            change = vectors.terms(kinematics.derivative(scalar._vector, ground))
            yield from [Term("stretching", change[0][0] - self.value)] if len(change) == 1 else ()

    def _write(self, sheet: Sheet, need: Need) -> None:
        self._operands[0]._show(sheet)
        name = [_lines.named(self._label, self.value)] * bool(self._label)
        change = _lines.slope(_lines.written(self._operands[0].value))
        sheet.write("On dérive :", *name, change, _lines.written(self.value))


class Acceleration(OfAField, Derivative):
    _kind_of_field = AccelerationField

    def __init__(self, point: Point, frame: Frame, reference: Frame) -> None:
        self._facts, self._reference = (point, frame, reference), reference
        self._operands = (_velocity(*self._facts),)
        self.value = kinematics.acceleration(*self._facts)
        self._label = rf"\vec\Gamma({latex(point)} \in {motion_latex(frame, reference)})"

    def _terms(self) -> Iterator[Term]:
        point, frame, reference = self._facts
        yield from super()._terms()
        for turning in (frame, *_carriers(frame, reference)):
            change = along_the_axis(point, turning, reference)
            yield Term("from_the_origin", change, {"origin": latex(turning.origin)})
            spin, lever = vectors.spin(turning, reference), frames.position(turning.origin, point)
            inward = vectors.wedge(spin, vectors.wedge(spin, lever))
            yield Term("centripetal", inward, {"frame": name_latex(turning.name)})
        for carrier in _carriers(frame, reference):
            words = {"frame": name_latex(carrier.name)}
            relative = _velocity(point, frame, carrier).value
            coriolis = 2 * vectors.wedge(vectors.spin(carrier, reference), relative)
            carried = _acceleration(point, carrier, reference).value
            yield Term("coriolis", coriolis)
            yield Term("carried", carried + coriolis, words)
            yield from [Term("carried_term", carried, words)] * bool(coriolis.args)
            yield Term("carried_sign", carried, words)


# The same arguments give the same quantity, so that a later question knows the earlier one.
_position, _spin, _velocity, _twist, _acceleration = (
    lru_cache(maxsize=256)(kind) for kind in (Position, Spin, Velocity, Twist, Acceleration)
)
