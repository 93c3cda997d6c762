"""The way to a kinetic or a dynamic moment."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.mechanics import kinetics, vectors
from meca.mechanics.frames import frame_of
from meca.mechanics.inertia import Part, matrix_latex
from meca.mechanics.kinematics import Body
from meca.mechanics.kinetics import Solids
from meca.mechanics.notation import basis_latex, name_latex
from meca.mechanics.solids import Solid, is_fixed, solids_of
from meca.mechanics.torsors import Torsor, agreed
from meca.steps._kinematics import AccelerationField, VelocityField
from meca.steps._lines import (
    MathLine,
    along,
    applied,
    column,
    rate,
    tidied,
    times,
    total,
    wedge,
    written,
)
from meca.steps._sheet import Sheet, coincide, is_long
from meca.steps._working import Working
from meca.symbolic.algebra import tidy_scalar

_PLAIN = {"sigma": kinetics.kinetic_torsor, "delta": kinetics.dynamic_torsor}


def kinetic_moment(system: Solids, reference: Body, at: Point | None = None) -> Working:
    """The way to σ(at, system/reference), the moment of ``kinetic_torsor``.

    >>> from meca import Frame, point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", 3 * t, R0.z)
    >>> kinetic_moment(Solid("1", R1, point_mass(2, R1.point("G", R1.x))), R0, R0.origin).result
    6*0.z
    """
    return Kinetics(system, reference, at).worked("sigma")


def dynamic_moment(system: Solids, reference: Body, at: Point | None = None) -> Working:
    """The way to δ(at, system/reference), the moment of ``dynamic_torsor``.

    >>> from meca import Frame, point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", t**2, R0.z)
    >>> dynamic_moment(Solid("1", R1, point_mass(2, R1.point("G", R1.x))), R0, R0.origin).result
    4*0.z
    """
    return Kinetics(system, reference, at).worked("delta")


def set_latex(bodies: Iterable[Body]) -> str:
    """The name of a solid, or {1+2} for several."""
    names = [name_latex(name) for name in sorted(body.name for body in bodies)]
    return names[0] if len(names) == 1 else rf"\{{{'+'.join(names)}\}}"


class Kinetics:
    """A system of solids, a reference and a point, on a sheet."""

    ends = True  # whether a long sum is written out; a theorem does so in its own equation

    def __init__(
        self, system: Solids, reference: Body, at: Point | None, sheet: Sheet | None = None
    ) -> None:
        self.solids, self.reference = solids_of(system), frame_of(reference)
        self.point = kinetics.reduction_point(self.solids, at)
        self.sheet, self.owner = sheet or Sheet(), set_latex(self.solids)
        self.sheet.names |= Sheet(*self.solids, reference).names
        self._bodies = [_Body(self, solid) for solid in self.solids]

    def bodies(self) -> Iterator["_Body"]:
        """Each solid in turn. Meanwhile, a frame that several share goes by this one's name."""
        for body in self._bodies:
            self.sheet.speak_of(body.solid, self.reference)
            yield body

    def name(self, field: str, owner: str, point: Point, *solids: Solid) -> MathLine:
        """σ(A, 1/0) or δ(A, 1/0)."""
        A, R = self.sheet.name(point), self.sheet.name(self.reference)
        text = rf"\vec{{\{field}}}({A}, {owner}/{R})"
        return MathLine(text, lambda: _PLAIN[field](solids, self.reference, point).moment)

    def key(self, field: str, direction: Vector | None = None) -> tuple[Any, ...]:
        """What a sheet knows the system's moment by, or its projection."""
        return field, frozenset(self.solids), self.reference, self.point, direction

    def worked(self, field: str) -> Working:
        """The way to a moment, even if an earlier question gave it."""
        self.sheet.forget(self.key(field))
        return self.sheet.finish(self.moment(field).value)

    def moment(self, field: str, direction: Vector | None = None) -> MathLine:
        """Establish the system's "sigma" or "delta", or only its projection on a direction."""
        sheet, whole = self.sheet, self.name(field, self.owner, self.point, *self.solids)
        name = along(whole, direction)

        def derive() -> MathLine:
            if direction is not None and sheet.has(self.key(field)):
                return sheet.project(whole, self.moment(field), direction)
            names = [along(body.name(field, self.point), direction) for body in self._bodies]
            terms = []
            for body, own, share in zip(self.bodies(), names, self.shares(field), strict=True):
                line = body.moment(field, self.point, direction)
                terms.append(self._valued(own, line, share and share.moment, share, direction))
            if len(terms) == 1:
                return terms[0]
            return self._sum("Au même point, les moments s'ajoutent :", name, names, terms)

        return sheet.fact(self.key(field, direction), name, derive) if self.solids[1:] else derive()

    def shares(self, field: str) -> list[Torsor | None]:
        """Each solid's torsor, where ``subs`` has given values to an inertia; otherwise None."""
        if not any(solid.inertia._values for solid in self.solids):
            return [None] * len(self.solids)
        torsors = agreed(_PLAIN[field](s, self.reference, self.point) for s in self.solids)
        return [torsor._with(torsor.resultant, torsor.moment) for torsor in torsors]

    def resultant(self, field: str, direction: Vector | None = None) -> MathLine:
        """Establish the resultant that goes with "sigma" or "delta", or its projection."""
        sheet, letter = self.sheet, "c" if field == "sigma" else "d"
        text = rf"\vec{{R}}_{{{letter}}}({self.owner}/{sheet.name(self.reference)})"
        whole = MathLine(text, lambda: _PLAIN[field](self.solids, self.reference).resultant)
        name = along(whole, direction)

        def derive() -> MathLine:
            names, terms = [], []
            for body, share in zip(self.bodies(), self.shares(field), strict=True):
                motion = body.fields[field]
                if body.mass != 0:
                    names.append(times(body.mass, along(motion.name(body.centre), direction)))
                    term = times(body.mass, motion.along(body.centre, direction))
                    value = share and share.resultant
                    terms.append(self._valued(names[-1], term, value, share, direction))
            return self._sum("Ainsi", name, names or [name], terms or [name])

        return sheet.fact(self.key(f"R {field}", direction), name, derive)

    def _sum(
        self, text: str, name: MathLine, names: list[MathLine], terms: list[MathLine]
    ) -> MathLine:
        result = tidied(total(*terms))
        self.sheet.write(text, name, total(*names), *[result] * (self.ends or not is_long(result)))
        return result

    def _valued(
        self, name: MathLine, line: MathLine, vector: Any, share: Torsor | None, u: Vector | None
    ) -> MathLine:
        """The line, or else the value that the values of an inertia give it."""
        if share is None:
            return line
        value = written(vector if u is None else share._valued(vectors.dot(vector, u)))
        if tidied(total(value, times(-1, line))).is_zero:
            return line
        self.sheet.write("Avec les valeurs données :", name, value)
        return value


class _Body:
    """One solid of a study. Its moments are found where its matrix is known, then carried."""

    def __init__(self, study: Kinetics, solid: Solid) -> None:
        self.study, self.sheet, self.solid = study, study.sheet, solid
        self.owner, inertia = name_latex(solid.name), solid.inertia
        self.mass, self.centre = inertia.mass, inertia.centre
        self.motion = solid.frame, study.reference
        self.speeds = VelocityField(self.sheet, *self.motion)
        self.fields = {"sigma": self.speeds, "delta": AccelerationField(self.sheet, *self.motion)}
        self.composite = len(inertia._parts) > 1
        if len(study.solids) > 1 and all(part.centre is not self.centre for part in inertia._parts):
            self.sheet.names[self.centre] = f"G_{{{self.owner}}}"
        options = [study.point] * self.composite + [inertia._point or self.centre, self.centre]
        base = next(point for point in options if is_fixed(point, solid.frame))
        self.base = study.point if coincide(base, study.point) else base
        basis = inertia._basis(self.base) or solid.frame
        self.given = Part(
            self.mass, self.centre, inertia.matrix(self.base, basis), self.base, basis
        )
        self.central = coincide(self.base, self.centre)

    def name(self, field: str, point: Point) -> MathLine:
        return self.study.name(field, self.owner, point, self.solid)

    def _key(self, field: str, point: Point, u: Vector | None = None) -> tuple[Any, ...]:
        key = field, frozenset([self.solid]), self.study.reference, point, u
        return (*key, self) if self.solid.inertia._values else key  # a result has the values

    def moment(self, field: str, point: Point, u: Vector | None = None) -> MathLine:
        """Establish σ or δ at a point, or only its projection on u."""
        name, derive = along(self.name(field, point), u), partial(self._moment, field, point, u)
        return self.sheet.fact(self._key(field, point, u), name, derive)

    def _moment(self, field: str, point: Point, u: Vector | None) -> MathLine:
        sheet, name = self.sheet, self.name(field, point)
        if u is not None and sheet.has(self._key(field, point)):
            return sheet.project(name, self.moment(field, point), u)
        has_none = not self.speeds.turns or (self.central and not any(self.given.matrix))
        if field == "delta" and not (has_none and coincide(point, self.centre)):
            if u is None:
                is_direct = sheet.has(self._key("sigma", point)) and self._is_plain(point)
            else:  # a projection needs no acceleration, but one that is known may serve
                is_known = sheet.has(self.fields[field].key(self.centre))
                is_direct = self.speeds.turns and (self._is_plain(point) or not is_known)
            if is_direct or (point is self.base and not has_none):
                return self._delta(point, u)
        if has_none or point is not self.base:
            return self._transported(field, point, u, has_none)
        return self._sigma() if u is None else self._sigma_along(u)

    def _transported(self, field: str, point: Point, u: Vector | None, has_none: bool) -> MathLine:
        """From the point of the matrix, or from the centre if the solid `has_none` there."""
        sheet, motion, S = self.sheet, self.fields[field], f"${self.owner}$"
        base, name = self.centre if has_none else self.base, along(self.name(field, point), u)
        A, Q, R = sheet.math(point, base, self.study.reference)
        resultant = times(self.mass, motion.name(self.centre))
        formula, zero = along(wedge(sheet.between(point, base), resultant), u), written(Vector(0))
        why = f"La matrice de {S} est connue en {Q}, d'où l'on transporte en {A} :"
        if not has_none:
            formula = total(along(self.name(field, base), u), formula)
        elif motion.turns:
            why = f"Toute la masse de {S} est en {Q} :"
        else:
            why = f"En translation par rapport à {R}, {S} a un moment nul en {Q} :"
        if has_none and coincide(point, base):
            return sheet.conclude(name, tidied(along(zero, u)), text=why)
        sheet.write(why, name, formula)
        known = along(zero, u) if has_none else self.moment(field, base, u)
        carried = times(self.mass, motion.at(self.centre))
        arm = carried if carried.is_zero else sheet.position(point, base)
        return sheet.evaluate(name, known, along(wedge(arm, carried), u))

    def _is_plain(self, point: Point) -> bool:
        """Whether δ is the derivative of σ there."""
        return is_fixed(point, self.study.reference) or coincide(point, self.centre)

    def _nature(self, point: Point) -> str:
        A, S, R = self.sheet.math(point, *self.motion)
        if coincide(point, self.centre):
            return f"{A} est le centre d'inertie de {S}"
        if not is_fixed(point, self.study.reference):
            return f"{A} n'est ni fixe dans {R}, ni le centre d'inertie de {S} (formule générale)"
        carried = f"un point de {S} " if is_fixed(point, self.solid.frame) else ""
        return f"{A} est {carried}fixe dans {R}"

    def _sigma_along(self, u: Vector) -> MathLine:
        """About its own axis of rotation, a solid needs one moment of inertia only."""
        sheet, name, spin = self.sheet, self.name("sigma", self.base), vectors.spin(*self.motion)
        if not (self._is_plain(self.base) and vectors.is_null(vectors.wedge(spin, u))):
            return sheet.project(name, self.moment("sigma", self.base), u)
        J = tidy_scalar(vectors.dot(u, self.given.apply(u)) / vectors.dot(u, u))
        axis = f"({sheet.name(self.base)}, {written(u).latex})"
        why = f"Seul compte le moment d'inertie de ${self.owner}$ autour de ${axis}$ :"
        formula = times(J, along(sheet.omega(*self.motion), u))
        sheet.write(why, along(name, u), formula, result := tidied(formula))
        return result

    def _sigma(self) -> MathLine:
        sheet, base, part = self.sheet, self.base, self.given
        if vectors.components(vectors.spin(*self.motion), part.frame).has(sp.sin, sp.cos):
            part = part.unspun()
        name, basis = self.name("sigma", base), frame_of(part.frame)
        label = f"I({sheet.name(base)}, {self.owner})"
        matrix = MathLine(label, lambda: self.solid.inertia.matrix(base, basis))
        own = applied(matrix, sheet.omega(*self.motion), basis)
        why, above = self._nature(base), sheet.steps[-1].text if sheet.steps else ""
        why = "De même :" if above.startswith(why) else f"{why} :"
        if self._is_plain(base):
            sheet.write(why, name, own)
            return self._operator(name, part)
        arm = times(self.mass, sheet.between(base, self.centre))
        sheet.write(why, name, total(own, wedge(arm, self.speeds.name(base))))
        turning, speed = self._operator(own, part), self.speeds.at(base)
        arm = times(self.mass, sheet.position(base, self.centre))
        return sheet.evaluate(name, turning, wedge(arm, speed))

    def _operator(self, name: MathLine, part: Part) -> MathLine:
        """I Ω, as a matrix times a column."""
        sheet, basis = self.sheet, frame_of(part.frame)
        spin, (Q,) = sheet.spin(*self.motion), sheet.math(self.base)
        if part.matrix == part.matrix[0] * sp.eye(3):
            product = times(part.matrix[0], spin)
            why = f"Le moment d'inertie est le même autour de tout axe passant par {Q} :"
            return sheet.conclude(name, product, tidied(product), text=why)
        (_, (frame, rank)), *others = vectors.terms(spin.value)
        ranks = [] if others or self.composite else vectors.aliases((frame, rank), basis)
        if ranks and sum(entry != 0 for entry in part.matrix.col(ranks[0])) == 1:
            product = times(part.matrix[ranks[0], ranks[0]], spin)
            if not product.is_zero:
                why = f"et ${frame.latex_vecs[rank]}$ est un axe principal, d'où"
                return sheet.conclude(name, tidied(product), text=why)
        text = "d'où"
        if self.composite:
            text = f"La matrice en {Q} réunit celles des morceaux (théorème de Huygens) :"
        if basis is not self.given.frame:
            text = (
                f"Par symétrie de révolution, la matrice est la même dans la base "
                f"${basis_latex(basis)}$, où le calcul est plus court :"
            )
        projected = vectors.express(spin.value, basis)
        if any(c.has(sp.sin, sp.cos) for c, _ in vectors.terms(projected)):
            sheet.write("soit", sheet.omega(*self.motion), written(projected))
        matrix = written(part.matrix, matrix_latex(part.matrix))
        product = applied(matrix, column(projected, basis), basis)
        return sheet.conclude(name, product, tidied(product), text=text)

    def _delta(self, point: Point, u: Vector | None) -> MathLine:
        """δ(A) = dσ(A)/dt + V(A) ∧ m V(G), or only its projection on u."""
        sheet, reference, why = self.sheet, self.study.reference, self._nature(point)
        name, sigma = along(self.name("delta", point), u), self.name("sigma", point)
        R, origin, drift = sheet.name(reference), reference.origin, self.speeds.name(point)
        if not (is_carried := is_fixed(point, self.solid.frame)):
            drift = rate(sheet.between(origin, point), reference, R)

        def moving() -> MathLine:
            if is_carried:
                speed = self.speeds.at(point)
            else:
                speed = sheet.derive(drift, sheet.position(origin, point).value, reference)
            return along(wedge(speed, times(self.mass, self.speeds.at(self.centre))), u)

        extra = along(wedge(drift, times(self.mass, self.speeds.name(self.centre))), u)
        more = [] if self._is_plain(point) else [(extra, moving)]
        establish = partial(self.moment, "sigma", point)
        if u is not None:
            return sheet.derive_along(why, name, sigma, establish, (u, reference), *more)
        change = rate(sigma, reference, R)
        sheet.write(f"{why} :", name, total(change, *[extra] * len(more)))
        derived = sheet.derive(change if more else name, establish().value, reference)
        return sheet.evaluate(name, derived, moving(), text="Ainsi") if more else derived
