"""The way to a kinetic or a dynamic moment."""

from collections.abc import Iterator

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
from meca.steps._kinematics import AccelerationField, Field, VelocityField
from meca.steps._lines import MathLine, applied, column, rate, tidied, times, total, wedge, written
from meca.steps._sheet import Sheet, coincide
from meca.steps._working import Working

_PLAIN = {"sigma": kinetics.kinetic_torsor, "delta": kinetics.dynamic_torsor}


def kinetic_moment(system: Solids, reference: Body, at: Point | None = None) -> Working:
    """The way to σ(at, system/reference), the moment of ``kinetic_torsor``.

    >>> from meca import Frame, point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", 3 * t, R0.z)
    >>> kinetic_moment(Solid("1", R1, point_mass(2, R1.point("G", R1.x))), R0, R0.origin).result
    6*0.z
    """
    study = Study(system, reference, at)
    return study.sheet.finish(study.moment("sigma"))


def dynamic_moment(system: Solids, reference: Body, at: Point | None = None) -> Working:
    """The way to δ(at, system/reference), the moment of ``dynamic_torsor``.

    >>> from meca import Frame, point_mass, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", t**2, R0.z)
    >>> dynamic_moment(Solid("1", R1, point_mass(2, R1.point("G", R1.x))), R0, R0.origin).result
    4*0.z
    """
    study = Study(system, reference, at)
    return study.sheet.finish(study.moment("delta"))


class Study:
    """A system of solids, a reference and a point, on a sheet."""

    def __init__(self, system: Solids, reference: Body, at: Point | None) -> None:
        self.solids, self.reference = solids_of(system), frame_of(reference)
        self.point = kinetics.reduction_point(self.solids, at)
        self.sheet = Sheet(*self.solids, reference)
        names = [name_latex(solid.name) for solid in self.solids]
        self.owner = names[0] if len(names) == 1 else rf"\{{{'+'.join(names)}\}}"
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

    def moment(self, field: str) -> Vector:
        """Write the way to the system's "sigma" or "delta"."""
        sheet, name = self.sheet, self.name(field, self.owner, self.point, *self.solids)
        shares = self.shares(field)
        if len(self.solids) == 1:
            line = self._bodies[0].moment(field)
            return self._valued(name, line, shares[0].moment if shares else None).value
        (A,) = sheet.math(self.point)
        formula = total(*(body.name(field, self.point) for body in self._bodies))
        sheet.write(f"Pris au même point {A}, les moments des solides s'ajoutent :", name, formula)
        terms = []
        for rank, body in enumerate(self.bodies()):
            sheet.write(f"**Solide ${body.owner}$.**")
            value = shares[rank].moment if shares else None
            terms.append(self._valued(body.name(field, self.point), body.moment(field), value))
        return sheet.evaluate(name, *terms, text="**Pour l'ensemble :**").value

    def shares(self, field: str) -> list[Torsor]:
        """Each solid's torsor, where ``subs`` has given values to an inertia; otherwise none."""
        if not any(solid.inertia._values for solid in self.solids):
            return []
        torsors = agreed(_PLAIN[field](s, self.reference, self.point) for s in self.solids)
        return [torsor._with(torsor.resultant, torsor.moment) for torsor in torsors]

    def resultant(self) -> Vector:
        """Write the way to the dynamic resultant."""
        sheet = self.sheet
        name = MathLine(
            rf"\vec{{R}}_{{d}}({self.owner}/{sheet.name(self.reference)})",
            lambda: kinetics.dynamic_torsor(self.solids, self.reference).resultant,
        )
        formula = total(*(times(b.mass, b.accelerations.name(b.centre)) for b in self.bodies()))
        centres = "des centres" if len(self.solids) > 1 else "du centre"
        sheet.write(f"Elle ne dépend que du mouvement {centres} d'inertie :", name, formula)
        shares, terms = self.shares("delta"), []
        for rank, body in enumerate(self.bodies()):
            term = times(body.mass, body.accelerations.at(body.centre))
            label = times(body.mass, body.accelerations.name(body.centre))
            terms.append(self._valued(label, term, shares[rank].resultant if shares else None))
        return sheet.evaluate(name, *terms, text="Ainsi").value

    def _valued(self, name: MathLine, line: MathLine, value: Vector | None) -> MathLine:
        """The line, or else the value that the values of an inertia give it."""
        if value is None or vectors.is_null(value - line.value):
            return line
        self.sheet.write("Avec les valeurs données :", name, written(value))
        return written(value)


class _Body:
    """One solid of a study. Its moments are found where its matrix is known, then carried."""

    def __init__(self, study: Study, solid: Solid) -> None:
        self.study, self.sheet, self.solid = study, study.sheet, solid
        self.owner, inertia = name_latex(solid.name), solid.inertia
        self.mass, self.centre = inertia.mass, inertia.centre
        self.motion = solid.frame, study.reference
        self.speeds = VelocityField(self.sheet, *self.motion)
        self.accelerations = AccelerationField(self.sheet, *self.motion)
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
        self.still = is_fixed(self.base, study.reference)

    def name(self, field: str, point: Point) -> MathLine:
        return self.study.name(field, self.owner, point, self.solid)

    def moment(self, field: str) -> MathLine:
        sheet, point = self.sheet, self.study.point
        motion: Field = self.speeds if field == "sigma" else self.accelerations
        A, G, Q, R = sheet.math(point, self.centre, self.base, self.study.reference)
        S = f"${self.owner}$"
        name, base = self.name(field, point), self.base
        resultant = times(self.mass, motion.name(self.centre))
        known = written(Vector(0))
        if not motion.turns or (self.central and not any(self.given.matrix)):
            why = (
                f"Toute la masse de {S} est en {G}"
                if motion.turns
                else f"En translation par rapport à {R}, {S} a un moment nul en {G}"
            )
            if coincide(point, self.centre):
                sheet.write(f"{why} :", name, known)
                return known
            base = self.centre
            sheet.write(f"{why} :", name, wedge(sheet.between(point, base), resultant))
        else:
            at_base = self._sigma if field == "sigma" else self._delta
            if base is point:
                return at_base()
            why = f"La matrice d'inertie de {S} est connue en {Q} : on y calcule le moment, "
            why += f"puis on le transporte en {A}."
            lever = wedge(sheet.between(point, base), resultant)
            sheet.write(why, name, total(self.name(field, base), lever))
            known = at_base()
        carried = times(self.mass, motion.at(self.centre))
        arm = carried if carried.is_zero else sheet.position(point, base)
        return sheet.evaluate(name, known, wedge(arm, carried), text=f"Ainsi, en {A} :")

    def _nature(self) -> str:
        Q, S, R = self.sheet.math(self.base, *self.motion)
        if self.central:
            return f"{Q} est le centre d'inertie de {S}"
        if self.still:
            return f"{Q} est un point de {S} fixe dans {R}"
        return f"{Q} n'est ni fixe dans {R}, ni le centre d'inertie de {S}"

    def _sigma(self, why: str = "") -> MathLine:
        sheet, base, part = self.sheet, self.base, self.given
        if vectors.components(vectors.spin(*self.motion), part.frame).has(sp.sin, sp.cos):
            part = part.unspun()
        name, basis = self.name("sigma", base), frame_of(part.frame)
        label = f"I({sheet.name(base)}, {self.owner})"
        matrix = MathLine(label, lambda: self.solid.inertia.matrix(base, basis))
        formula = own = applied(matrix, sheet.omega(*self.motion), basis)
        simple = self.central or self.still
        if not simple:
            arm = times(self.mass, sheet.between(base, self.centre))
            formula = total(own, wedge(arm, self.speeds.name(base)))
        why = why or self._nature() + (" :" if simple else " : il faut la formule générale.")
        sheet.write(why, name, formula)
        if simple:
            return self._operator(name, part)
        turning = self._operator(own, part)
        speed = self.speeds.at(base)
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

    def _delta(self) -> MathLine:
        sheet, base, reference = self.sheet, self.base, self.study.reference
        name, lead = self.name("delta", base), f"On dérive dans ${sheet.name(reference)}$"
        change = rate(self.name("sigma", base), reference, sheet.name(reference))
        if self.central or self.still:
            why = f"{self._nature()} : le moment dynamique y est la dérivée du moment cinétique."
            sheet.write(why, name, change)
            sigma = self._sigma("Pour la même raison :")
            return sheet.derive(name, sigma.value, reference, lead)
        momentum = times(self.mass, self.speeds.name(self.centre))
        formula = total(change, wedge(self.speeds.name(base), momentum))
        sheet.write(f"{self._nature()} : il faut la formule générale.", name, formula)
        sigma = self._sigma("De même pour le moment cinétique :")
        derived = sheet.derive(change, sigma.value, reference, lead)
        speed, momentum = self.speeds.at(base), times(self.mass, self.speeds.at(self.centre))
        return sheet.evaluate(name, derived, wedge(speed, momentum), text="Ainsi")
