"""The way to a velocity or an acceleration."""

from functools import partial
from itertools import pairwise
from typing import Any

from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import kinematics, vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.kinematics import Body
from meca.mechanics.solids import is_fixed
from meca.steps._lines import MathLine, along, rate, times, total, wedge, written
from meca.steps._sheet import Sheet, at_rest, coincide, route
from meca.steps._working import Working
from meca.symbolic import checks

_METHODS = ("derivation", "composition", "transport")


def velocity(
    point: Point,
    solid: Body,
    reference: Body,
    method: str | None = None,
    *,
    via: Point | Body | None = None,
) -> Working:
    """The way to V(point ∈ solid/reference), by "derivation", "composition" or "transport".

    `via` is the point to start a transport from, or the frame to compose through. A point that
    moves in the solid, such as a contact point, is never differentiated.

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> velocity(R0.point("I", R0.x), R0.rotated("1", 3 * t, R0.z), R0).result
    3*0.y
    """
    field = _prepared(VelocityField, point, solid, reference, via)
    return field.worked(point, _method(method, via))


def acceleration(
    point: Point,
    solid: Body,
    reference: Body,
    method: str | None = None,
    *,
    via: Point | Body | None = None,
) -> Working:
    """The way to Γ(point ∈ solid/reference); `method` and `via` are those of `velocity`.

    "transport" is Rivals' formula, and "composition" gives the relative, transport and Coriolis
    accelerations.

    >>> from meca import t
    >>> R0 = Frame("0")
    >>> acceleration(R0.point("I", R0.x), R0.rotated("1", 3 * t, R0.z), R0).result
    - 9*0.x
    """
    field = _prepared(AccelerationField, point, solid, reference, via)
    return field.worked(point, _method(method, via))


def _method(method: Any, via: Any) -> str | None:
    if method is None:
        return None if via is None else "transport" if isinstance(via, Point) else "composition"
    method = str(method).lower().replace("é", "e")
    if method not in _METHODS:
        raise MecaError(
            f'La méthode « {method} » est inconnue. Choisissez "derivation", "composition" ou '
            '"transport".'
        )
    if via is not None and method not in ("composition", "transport" * isinstance(via, Point)):
        raise MecaError(
            "via ne sert pas à cette méthode : donnez un point pour un transport, "
            "ou un repère pour une composition."
        )
    return method


def _prepared(kind: type["Field"], point: Any, solid: Any, reference: Any, via: Any) -> "Field":
    frames = frame_of(solid, "Le solide"), frame_of(reference)
    for frame in frames:
        position(frame.origin, checks.point(point, "Le point dont on étudie le mouvement"))
    if via is None or isinstance(via, Point):
        return kind(Sheet(solid, reference), *frames, start=via)
    middle = frame_of(via, "via, s'il n'est pas un point,")
    if middle in frames:
        raise MecaError("via est un repère intermédiaire : prenez-le entre le solide et le repère.")
    return kind(Sheet(solid, reference, via), *frames, middle=middle)


class Field:
    """The velocities or the accelerations of one solid relative to one frame, on a sheet."""

    letter: str
    plain: Any
    word: str

    def __init__(
        self,
        sheet: Sheet,
        frame: Frame,
        reference: Frame,
        *,
        start: Point | None = None,
        middle: Frame | None = None,
    ) -> None:
        self.sheet, self.frame, self.reference = sheet, frame, reference
        self.start, self.middle = start, middle
        self.turns = bool(vectors.spin(frame, reference).args)

    def name(self, point: Point) -> MathLine:
        """V(P ∈ 1/0) or Γ(P ∈ 1/0)."""
        P, S, R = map(self.sheet.name, (point, self.frame, self.reference))
        text = rf"\vec{{{self.letter}}}({P} \in {S}/{R})"
        return MathLine(text, lambda: type(self).plain(point, self.frame, self.reference))

    def key(self, point: Point, direction: Vector | None = None) -> tuple[Any, ...]:
        """What a sheet knows the value at a point by, or its projection."""
        return self.letter, point, self.frame, self.reference, direction

    def worked(self, point: Point, method: str | None) -> Working:
        """The way to the value at a point, even if an earlier question gave it."""
        self.sheet.forget(self.key(point))
        return self.sheet.finish(self.at(point, method).value)

    def at(self, point: Point, method: str | None = None) -> MathLine:
        """Establish the value at a point, unless that has been done."""
        derive = partial(self._establish, point, method)
        return self.sheet.fact(self.key(point), self.name(point), derive)

    def along(self, point: Point, direction: Vector | None) -> MathLine:
        """Establish one projection of the value, or else all of it."""
        if direction is None:
            return self.at(point)
        name, derive = along(self.name(point), direction), partial(self._along, point, direction)
        return self.sheet.fact(self.key(point, direction), name, derive)

    def _along(self, point: Point, direction: Vector) -> MathLine:
        return self.sheet.project(self.name(point), self.at(point), direction)

    def _establish(self, point: Point, method: str | None) -> MathLine:
        sheet, name = self.sheet, self.name(point)
        P, S, R = sheet.math(point, self.frame, self.reference)
        carried = is_fixed(point, self.frame)
        if at_rest(self.frame, self.reference):
            return self._null(name, f"Le solide {S} est immobile dans {R} :")
        if carried and is_fixed(point, self.reference):
            return self._null(name, f"{P} est fixe à la fois dans {S} et dans {R} :")
        if method == "composition":
            frames = route(self.frame, self.reference)
            frames = [self.frame, self.middle, self.reference] if self.middle else frames
            if len(frames) > 2:
                return self._composed(name, point, frames)
            sheet.write(f"Un seul mouvement sépare {S} de {R} : il n'y a rien à composer.")
        origin = self._origin(point)
        if carried and (method in (None, "derivation") or coincide(origin, point)):
            return self._derived(name, point)
        why = ""
        if not carried and method in (None, "derivation"):
            why = (
                f"{P} n'est pas fixe dans {S} : dériver sa position donnerait {self.word} du point "
                f"géométrique, et non celle du point de {S} qui y passe. "
            )
        if not self.turns:
            (A,) = sheet.math(origin)
            why += f"Le solide {S} est en translation par rapport à {R} : "
            why += f"tous ses points ont {self.word} de {A}."
            sheet.write(why, name, self.name(origin))
            return sheet.conclude(name, self.at(origin))
        return self._transported(name, point, origin, why)

    def _origin(self, point: Point) -> Point:
        """Where to start from: the point asked for, or one on the axis, or the solid's origin."""
        if self.start is not None and not coincide(self.start, point):
            return self.start
        on_axis = (
            origin
            for origin in (self.frame.origin, self.reference.origin)
            if is_fixed(origin, self.frame) and is_fixed(origin, self.reference)
        )
        return next(on_axis, self.frame.origin)

    def _null(self, name: MathLine, why: str) -> MathLine:
        self.sheet.write(why, name, zero := written(Vector(0)))
        return zero

    def _derived(self, name: MathLine, point: Point) -> MathLine:
        raise NotImplementedError

    def _transported(self, name: MathLine, point: Point, origin: Point, why: str) -> MathLine:
        raise NotImplementedError

    def _composed(self, name: MathLine, point: Point, frames: list[Frame]) -> MathLine:
        raise NotImplementedError


class VelocityField(Field):
    """V(· ∈ frame/reference)."""

    letter, word, plain = "V", "la vitesse", kinematics.velocity

    def _derived(self, name: MathLine, point: Point) -> MathLine:
        sheet, origin = self.sheet, self.reference.origin
        P, S, R, O = sheet.math(point, self.frame, self.reference, origin)
        why = f"{P} est fixe dans {S}, et {O} dans {R} :"
        formula = rate(sheet.between(origin, point), self.reference, sheet.name(self.reference))
        sheet.write(why, name, formula)
        return sheet.derive(name, sheet.position(origin, point).value, self.reference)

    def _transported(self, name: MathLine, point: Point, origin: Point, why: str) -> MathLine:
        sheet, motion = self.sheet, (self.frame, self.reference)
        A, S, R = sheet.math(origin, *motion)
        lever = wedge(sheet.between(point, origin), sheet.omega(*motion))
        why += f"Dans le mouvement de {S} par rapport à {R}, on part de {A} (formule de Varignon) :"
        sheet.write(why, name, total(self.name(origin), lever))
        if not is_fixed(origin, self.frame) and vectors.is_null(self.name(origin).value):
            known = self._null(self.name(origin), f"En {A}, {S} ne glisse pas sur {R} :")
        else:
            known = self.at(origin)
        return sheet.evaluate(
            name, known, wedge(sheet.position(point, origin), sheet.spin(*motion))
        )

    def _composed(self, name: MathLine, point: Point, frames: list[Frame]) -> MathLine:
        links = [VelocityField(self.sheet, *pair) for pair in pairwise(frames)]
        for link in links:  # a point of rolling serves the one motion that has it
            if self.start and vectors.is_null(link.name(self.start).value):
                link.start = self.start
        (P,) = self.sheet.math(point)
        formula = total(*(link.name(point) for link in links))
        self.sheet.write(f"On compose les mouvements, tous au même point {P} :", name, formula)
        terms = [link.at(point, "transport" if link.turns else None) for link in links]
        return self.sheet.evaluate(name, *terms, text="En additionnant :")


class AccelerationField(Field):
    """Γ(· ∈ frame/reference)."""

    letter, word, plain = r"\Gamma", "l'accélération", kinematics.acceleration

    def _along(self, point: Point, direction: Vector) -> MathLine:
        speeds = VelocityField(self.sheet, self.frame, self.reference)
        is_derived = is_fixed(point, self.frame) and not is_fixed(point, self.reference)
        if self.sheet.has(self.key(point)) or not is_derived:
            return super()._along(point, direction)
        name, speed = along(self.name(point), direction), speeds.name(point)
        why, axis = "On ne dérive que la projection utile", (direction, self.reference)
        return self.sheet.derive_along(why, name, speed, partial(speeds.along, point), axis)

    def _derived(self, name: MathLine, point: Point) -> MathLine:
        sheet, speeds = self.sheet, VelocityField(self.sheet, self.frame, self.reference)
        speed = speeds.at(point)
        formula = rate(speeds.name(point), self.reference, sheet.name(self.reference))
        sheet.write("On dérive la vitesse :", name, formula)
        return sheet.derive(name, speed.value, self.reference)

    def _transported(self, name: MathLine, point: Point, origin: Point, why: str) -> MathLine:
        sheet, motion = self.sheet, (self.frame, self.reference)
        A, S, R = sheet.math(origin, *motion)
        omega, arm = sheet.omega(*motion), sheet.between(origin, point)
        change = rate(omega, self.reference, sheet.name(self.reference))
        formula = total(self.name(origin), wedge(change, arm), wedge(omega, wedge(omega, arm)))
        why += f"Dans le mouvement de {S} par rapport à {R}, on part de {A} (formule de Rivals) :"
        sheet.write(why, name, formula)
        known = self.at(origin)
        spin, lever = sheet.spin(*motion), sheet.position(origin, point)
        spin_up = sheet.derive(change, spin.value, self.reference)
        inner = wedge(omega, arm)
        sheet.write("Puis", inner)
        swept = sheet.evaluate(inner, wedge(spin, lever))
        return sheet.evaluate(name, known, wedge(spin_up, lever), wedge(spin, swept))

    def _composed(self, name: MathLine, point: Point, frames: list[Frame]) -> MathLine:
        sheet, middle = self.sheet, frames[1]
        relative = AccelerationField(sheet, self.frame, middle)
        carrying = AccelerationField(sheet, middle, self.reference, start=self.start)
        speeds = VelocityField(sheet, self.frame, middle)
        M, R = sheet.math(middle, self.reference)
        coriolis = wedge(times(2, sheet.omega(middle, self.reference)), speeds.name(point))
        formula = total(relative.name(point), carrying.name(point), coriolis)
        sheet.write(f"On compose les accélérations en passant par {M} :", name, formula)
        sheet.write("**Accélération relative.**")
        terms = [relative.at(point)]
        sheet.write("**Accélération d'entraînement.**")
        terms.append(carrying.at(point))
        if not carrying.turns:
            why = f"**Accélération de Coriolis.** Le repère {M} ne tourne pas par rapport à {R} :"
            terms.append(self._null(coriolis, why))
        else:
            sheet.write("**Accélération de Coriolis.**")
            speed = speeds.at(point)
            spin = sheet.spin(middle, self.reference) if not speed.is_zero else speed
            sheet.write("", coriolis)
            terms.append(sheet.evaluate(coriolis, wedge(times(2, spin), speed)))
        return sheet.evaluate(name, *terms, text="En additionnant les trois termes :")
