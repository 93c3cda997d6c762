"""The way to an inertia matrix at another point."""

from dataclasses import replace

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of, position
from meca.mechanics.inertia import Inertia, Part, as_inertia, huygens_term, matrix_latex
from meca.mechanics.notation import basis_latex, latex, name_latex
from meca.mechanics.solids import Solid
from meca.steps._lines import MathLine, times, total, turned, written
from meca.steps._sheet import Sheet, coincide
from meca.steps._working import Working
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar


def huygens(
    inertia: Inertia | Solid, point: Point, frame: Frame | None = None, *, name: str | None = None
) -> Working:
    """The way to ``inertia.matrix(point, frame)``, by default in the basis it was given in.

    A solid may stand for its inertia; otherwise `name` is the name to print.

    >>> from meca import point_mass
    >>> R0 = Frame("0")
    >>> huygens(point_mass(2, R0.point("G", 3 * R0.x)), R0.origin, R0).result.diagonal()
    Matrix([[0, 18, 18]])
    """
    if isinstance(inertia, Solid):
        name = inertia.name if name is None else name
        inertia = inertia.inertia
    inertia = as_inertia(inertia, "Ce qu'on transporte par le théorème de Huygens")
    checks.point(point, "Le point de la matrice d'inertie")
    basis = inertia._basis(point) if frame is None else frame_of(frame, "La base de la matrice")
    if basis is None:
        raise MecaError("Une masse ponctuelle n'a pas de base. Donnez-en une après le point.")
    owner = "S" if name is None else name_latex(checks.name(name, "Le nom du solide"))
    sheet = Sheet()
    study = _InertiaStudy(sheet, point, basis)
    whole = study.name(point, owner, *inertia._parts)
    if len(inertia._parts) == 1:
        sheet.forget((inertia._parts[0], point, basis))
        matrix = study.body(inertia._parts[0], owner)
    else:
        matrix = study.composite(inertia._parts, whole)
    result = sp.ImmutableMatrix(matrix.value.applyfunc(inertia._valued))
    if result != matrix.value:
        sheet.write("Avec les valeurs données :", whole, study.matrix(result))
    return sheet.finish(result)


def axial_moment(sheet: Sheet, name: MathLine, whole: Inertia, point: Point, axis: Vector) -> None:
    """A moment about an axis needs no matrix: each piece has its own, plus m d²."""
    u, terms = vectors.direction(axis, "L'axe"), []
    for part in whole._parts:
        start = part.point if coincide(part.point, point) else part.centre
        own = Inertia._of((part,), None, None).moment_about(start, u)
        offset = vectors.wedge(position(point, start), u)
        terms += [written(own), times(part.mass, written(tidy_scalar(vectors.dot(offset, offset))))]
    why = "Chaque morceau apporte son moment autour de l'axe parallèle qui passe par son centre"
    why += " d'inertie, et sa masse par le carré de la distance des axes (théorème de Huygens) :"
    is_carried = any(not term.is_zero for term in terms[1::2])
    why = why if is_carried else "On lit le moment d'inertie autour de cet axe :"
    sheet.write(why, name, *[total(*terms)] * (not whole._values), written(name.value))


def barycentre(sheet: Sheet, name: MathLine, whole: Inertia, start: Point) -> None:
    """The centre of inertia, from those of the pieces."""
    arms = total(*(times(part.mass, sheet.between(start, part.centre)) for part in whole._parts))
    hollow = any(part.hollow for part in whole._parts)
    why = "Le centre d'inertie est le barycentre des morceaux"
    why += " ; un trou compte comme une masse négative :" if hollow else " :"
    mean = [] if whole._values else [times(1 / whole.mass, arms)]
    sheet.write(why, name, *mean, written(name.value))


class _InertiaStudy:
    """Matrices brought to one point and one basis."""

    def __init__(self, sheet: Sheet, point: Point, basis: Frame) -> None:
        self.sheet, self.point, self.basis = sheet, point, basis

    def name(self, point: Point, owner: str, *parts: Part) -> MathLine:
        def compute() -> sp.Matrix:
            return sum((part.matrix_at(point, self.basis) for part in parts), sp.zeros(3))

        return MathLine(f"I({self.sheet.name(point)}, {owner})", compute)

    def matrix(
        self, value: sp.MatrixBase, basis: Frame | None = None, bare: bool = False
    ) -> MathLine:
        value = sp.ImmutableMatrix(value.applyfunc(tidy_scalar))
        where = "" if bare else f"_{{{basis_latex(basis or self.basis)}}}"
        return written(value, matrix_latex(value, where))

    def composite(self, parts: tuple[Part, ...], whole: MathLine) -> MathLine:
        sheet, signs = self.sheet, [-1 if part.hollow else 1 for part in parts]
        bodies = [-part if part.hollow else part for part in parts]
        owners = [f"S_{{{k + 1}}}" for k in range(len(parts))]
        names = [self.name(self.point, *pair) for pair in zip(owners, bodies, strict=True)]
        why = "En un même point et dans une même base, les matrices des morceaux s'ajoutent"
        sheet.write(why + (", et celles des trous se retranchent." if -1 in signs else "."))
        matrices = []
        for sign, body, owner in zip(signs, bodies, owners, strict=True):
            sheet.write(f"**{'Morceau' if sign > 0 else 'Trou'} ${owner}$.**")
            matrices.append(self.matrix(self.body(body, owner).value, bare=True))
        both = total(*map(times, signs, matrices))
        result = self.matrix(both.value)
        return sheet.conclude(whole, total(*map(times, signs, names)), result, text="Ainsi")

    def body(self, part: Part, owner: str) -> MathLine:
        name = self.name(self.point, owner, part)
        tidy = MathLine(name.latex, lambda: self.matrix(name.value).value)
        return self.sheet.fact(
            (part, self.point, self.basis), tidy, lambda: self._body(part, owner)
        )

    def _body(self, part: Part, owner: str) -> MathLine:
        sheet, point, centre = self.sheet, self.point, part.centre
        A, G, P = sheet.math(part.point, centre, point)
        if part.frame is None and not coincide(centre, point):
            name, zero = self.name(point, owner, part), self.matrix(part.matrix)
            return self._shift(f"Toute la masse est en {G} :", name, zero, zero, 1, part, point)
        matrix = self._given(part, owner)
        if coincide(part.point, point):
            return matrix
        at_centre = self.name(centre, owner, part)
        if not coincide(part.point, centre):
            why = f"Le théorème de Huygens passe par le centre d'inertie : on va de {A} à {G}"
            why += "." if coincide(centre, point) else f", puis de {G} à {P}."
            start = self.name(part.point, owner, part)
            matrix = self._shift(why, at_centre, start, matrix, -1, part, part.point)
        if coincide(centre, point):
            return matrix
        why = f"Le théorème de Huygens mène du centre d'inertie {G} à {P} :"
        return self._shift(why, self.name(point, owner, part), at_centre, matrix, 1, part, point)

    def _given(self, part: Part, owner: str) -> MathLine:
        """The matrix at its own point, in the basis wanted."""
        sheet, name = self.sheet, self.name(part.point, owner, part)
        (A,) = sheet.math(part.point)
        matrix = self.matrix(part.matrix_at(part.point, self.basis))
        if part.frame is None:
            sheet.write(f"Toute la masse est en {A} :", name, matrix)
            return matrix
        passage, given = (
            vectors.rotation(self.basis, part.frame),
            self.matrix(part.matrix, part.frame),
        )
        old, new = (basis_latex(frame) for frame in (part.frame, self.basis))
        if passage == sp.eye(3):
            sheet.write(f"On connaît la matrice en {A} :", name, matrix)
        elif given.value == matrix.value:
            why = f"Par symétrie, la matrice en {A} est la même dans les bases ${old}$ et ${new}$ :"
            sheet.write(why, name, matrix)
        else:
            sheet.write(
                f"La matrice en {A} est connue dans la base ${old}$. Les colonnes de "
                f"$P = {latex(passage)}$ sont les vecteurs de cette base dans ${new}$ :",
                name,
                turned(given, passage),
                matrix,
            )
        return matrix

    def _shift(
        self,
        why: str,
        name: MathLine,
        start: MathLine,
        known: MathLine,
        sign: int,
        part: Part,
        far: Point,
    ) -> MathLine:
        sheet, G = self.sheet, self.sheet.name(part.centre)
        alone = replace(part, matrix=sp.ImmutableMatrix.zeros(3), point=part.centre)
        symbol = latex(part.mass) if part.mass.is_Symbol else r"\text{masse}"
        mass = self.name(far, rf"{symbol} \text{{ en }} {G}", alone)
        sheet.write(why, name, total(start, times(sign, mass)))
        offset, arm = position(far, part.centre), sheet.between(far, part.centre)
        projected = vectors.express(offset, self.basis)
        sheet.datum(arm, written(offset), written(projected))
        column = vectors.components(projected, self.basis)
        term = times(sign * part.mass, self.matrix(huygens_term(sp.S.One, column), bare=True))
        both = total(known if known.is_zero else start, term)
        return sheet.conclude(name, both, self.matrix(both.value))
