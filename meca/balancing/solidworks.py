"""A part's mass properties, from the report that SolidWorks or Fusion prints."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from meca.balancing import _checks, _text
from meca.balancing._checks import Floats
from meca.balancing._doubts import DoubtError, DoubtWarning, warn
from meca.balancing.files import loading
from meca.balancing.files.report_text import ReportText, Rounded, unread
from meca.balancing.rotor import Rotor
from meca.errors import MecaError
from meca.french import listing, number
from meca.mechanics.frames import Frame
from meca.mechanics.inertia import Inertia

MAX_BYTES = 200_000
# What turns a printed block into the inertia matrix, entry by entry.
_SIGNS = {"positive": 2 * np.eye(3) - 1, "negative": np.ones((3, 3))}
_FRENCH = {"positive": "positive", "negative": "négative"}
_DECIMALS = "Augmentez le nombre de décimales (dans SolidWorks : Propriétés de masse, Options)."


@dataclass(frozen=True, eq=False)
class MassReport:
    """A part's mass, centre and inertia `matrix` at G, in SI units and the report's basis.

    `notation` is the sign convention it was read with, and `checks` what confirmed that sign.
    """

    mass: float
    centre: tuple[float, ...]
    matrix: Floats = field(repr=False)
    notation: str
    checks: tuple[str, ...] = field(repr=False)
    _errors: tuple[float, Floats, Floats] = field(repr=False)

    def inertia(self, frame: Frame | None = None) -> Inertia:
        """Return the part's inertia; `frame` stands for the report's coordinate system."""
        frame = Frame("0") if frame is None else frame
        if not isinstance(frame, Frame):
            raise MecaError('inertia attend le repère du rapport, par exemple meca.Frame("1").')
        x, y, z = self.centre
        centre = frame.point("G", x * frame.x + y * frame.y + z * frame.z)
        (A, F, E), (_, B, D), (_, _, C) = (self.matrix * _SIGNS["positive"] + 0.0).tolist()
        return Inertia(self.mass, centre, frame, A=A, B=B, C=C, D=D, E=E, F=F)

    def rotor(self, axis: str = "z") -> Rotor:
        """Return the part as a rotor about the report's "x", "y" or "z" axis, through its origin.

        The rotor's (x, y, z) are the report's (y, z, x) about x, and (z, x, y) about y. Warns if
        rounding can have changed the unbalance by more than 5 %.
        """
        last = "xyz".index(_checks.choice(axis, "axis", ("x", "y", "z")))
        order = [(last + 1) % 3, (last + 2) % 3, last]
        centre = np.array(self.centre)[order]
        matrix = self.matrix[np.ix_(order, order)] + self.mass * _huygens(centre)
        rotor = Rotor(self.mass, tuple(centre), 0 - matrix[1, 2], 0 - matrix[0, 2], matrix[2, 2])

        # A couple is compared with a static unbalance through the size of the part.
        size = math.sqrt(np.trace(self.matrix) / (2 * self.mass))
        mass_error, centre_errors, matrix_errors = self._errors
        static_error = (self.mass + mass_error) * math.hypot(*centre_errors[order[:2]])
        static_error += mass_error * math.hypot(*centre[:2])
        error = static_error + math.hypot(*matrix_errors[order[:2], last]) / size
        unbalance = abs(rotor.static_unbalance) + abs(rotor.couple_unbalance) / size
        if error > 0.05 * unbalance:
            warn(
                f"Les arrondis du rapport sont trop grossiers pour équilibrer autour de {axis} : "
                f"ils peuvent cacher {number(error * 1e6, 2)} g·mm, pour un balourd lu de l’ordre "
                f"de {number(round(unbalance * 1e6, 9), 2)} g·mm. {_DECIMALS}"
            )
        return rotor

    _repr_pretty_ = _text.pretty

    def _repr_html_(self) -> str:
        def triple(values: Any, unit: str) -> str:
            return f"({' ; '.join(number(value, 6) for value in values)}) {unit}"

        products = [-self.matrix[1, 2], -self.matrix[0, 2], -self.matrix[0, 1]]
        proof = f"confirmée par {listing(self.checks)}" if self.checks else "non vérifiable"
        rows = [
            ("Masse", f"{number(self.mass * 1e3, 6)} g"),
            ("Centre d’inertie G", triple(np.array(self.centre) * 1e3, "mm")),
            ("Moments A, B, C en G", triple(np.diag(self.matrix) * 1e6, "kg·mm²")),
            ("Produits D, E, F en G", triple(np.array(products) * 1e6, "kg·mm²")),
            ("Notation des produits", f"{_FRENCH[self.notation]}, {proof}"),
        ]
        return _text.table("Propriétés de masse", rows)


def read_solidworks(source: Any, *, notation: str | None = None) -> MassReport:
    """Read a mass report of SolidWorks or Fusion: pasted text, a path, bytes or an upload.

    `notation` is "positive" (Lxy = +∫xy dm, the default of SolidWorks) or "negative" (Fusion's).
    Left out, it comes from the report's words and numbers.

    >>> report = read_solidworks('''Masse = 836.00 grammes
    ... Centre de gravité: ( millimètres ) X = 0.500 Y = 0.000 Z = 20.000
    ... Moments d'inertie: ( grammes * millimètres carrés )
    ... Lxx = 2.18e+005 Lxy = 0.00 Lxz = 1500.00
    ... Lyx = 0.00 Lyy = 2.18e+005 Lyz = 0.00
    ... Lzx = 1500.00 Lzy = 0.00 Lzz = 3.10e+005''', notation="positive")
    >>> round(report.rotor("z").E * 1e9)  # g·mm², at the origin
    9860
    """
    if notation is not None:
        _checks.choice(notation, "notation", tuple(_SIGNS))
    if isinstance(getattr(source, "value", None), str):  # a Textarea
        source = source.value + "\n"
    if isinstance(source, str) and ("=" in source or "\n" in source or not source):
        loading.check_size(len(source), MAX_BYTES, "Le texte")
    else:
        source = loading.decode(loading.load(source, MAX_BYTES))
    text = ReportText(source)
    mass, centre = text.mass(), text.block(["X", "Y", "Z"], inertia=False)
    at_centre, at_origin = _matrix(text, "L"), _matrix(text, "I")
    printed = at_centre or at_origin
    if centre is None or printed is None:
        missing = "le centre de gravité (X, Y, Z)" if centre is None else "la matrice (Lxx … Lzz)"
        raise unread(f"Il manque {missing} dans le rapport.")
    if mass.values[0] <= 0 or np.trace(printed.values) <= 0:
        raise MecaError(
            f"La masse ou les moments d’inertie du rapport sont nuls ou négatifs. {_DECIMALS}"
        )
    shift = _shift(mass, centre)

    def central(name: str) -> Rounded:
        values = printed.values * _SIGNS[name]
        if at_centre:
            return Rounded(values, printed.errors)
        return Rounded(values - shift.values, printed.errors + shift.errors)

    fits = {}
    if at_centre and at_origin:
        fits["le théorème de Huygens"] = _huygens_fits(at_centre, at_origin, shift)
    moments, axes = text.block(["Px", "Py", "Pz"], inertia=True), text.axes()
    if moments:
        label = "les axes principaux" if axes else "les moments principaux"
        fits[label] = {name for name in _SIGNS if _principal_fit(central(name), moments, axes)}
    matters = bool((printed.values * (1 - np.eye(3))).any())
    notation = _notation(notation or text.notation(), fits, matters, text)
    matrix = central(notation)
    _check_possible(matrix)
    matrix.values.flags.writeable = False
    return MassReport(
        float(mass.values[0]),
        tuple(centre.values.tolist()),
        matrix.values,
        notation,
        tuple(label for label, names in fits.items() if names == {notation}),
        (float(mass.errors[0]), centre.errors, matrix.errors),
    )


def _matrix(text: ReportText, letter: str) -> Rounded | None:
    block = text.block([f"{letter}{i}{j}" for i in "xyz" for j in "xyz"], inertia=True)
    if block is None:
        return None
    values, errors = block.values.reshape(3, 3), block.errors.reshape(3, 3)
    for i, j in np.argwhere(np.abs(values - values.T) > errors + errors.T):
        first, second = "xyz"[i], "xyz"[j]
        raise MecaError(
            f"{letter}{first}{second} et {letter}{second}{first} diffèrent, alors qu’une matrice "
            "d’inertie est symétrique. Copiez de nouveau le rapport, sans le retoucher."
        )
    return Rounded((values + values.T) / 2, np.maximum(errors, errors.T))


def _huygens(centre: Floats) -> Floats:
    return centre @ centre * np.eye(3) - np.outer(centre, centre)


def _shift(mass: Rounded, centre: Rounded) -> Rounded:
    """Return I(O) − I(G), with a bound on its rounding error."""
    values = mass.values[0] * _huygens(centre.values)
    largest = (mass.values + mass.errors)[0] * _huygens(np.abs(centre.values) + centre.errors)
    return Rounded(values, np.abs(largest) - np.abs(values))


def _huygens_fits(at_centre: Rounded, at_origin: Rounded, shift: Rounded) -> set[str]:
    gap, slack = at_origin.values - at_centre.values, at_origin.errors + at_centre.errors
    fits = {
        name
        for name, signs in _SIGNS.items()
        if (np.abs(gap * signs - shift.values) <= 1.5 * (slack + shift.errors)).all()
    }
    if not fits:
        raise MecaError(
            "Les matrices en G (Lxx…) et à l’origine (Ixx…) ne vérifient le théorème de Huygens "
            "dans aucune convention de signe : une valeur ou une unité a été modifiée. "
            "Copiez de nouveau le rapport, sans le retoucher."
        )
    return fits


def _principal_fit(matrix: Rounded, moments: Rounded, axes: Rounded | None) -> bool:
    gaps = np.abs(np.linalg.eigvalsh(matrix.values) - np.sort(moments.values))
    if gaps.max() > 1.5 * (np.linalg.norm(matrix.errors) + moments.errors.max()):
        return False
    if axes is None:
        return True
    vectors, blurs = axes.values.reshape(3, 3), axes.errors.reshape(3, 3)
    for vector, blur, moment, error in zip(
        vectors, blurs, moments.values, moments.errors, strict=True
    ):
        singular = matrix.values - moment * np.eye(3)
        slack = np.abs(singular) @ blur + (matrix.errors + error * np.eye(3)) @ (abs(vector) + blur)
        if (np.abs(singular @ vector) > 1.5 * slack).any():
            return False
    return True


def _notation(
    stated: str | None, fits: dict[str, set[str]], matters: bool, text: ReportText
) -> str:
    """Return the convention that the numbers allow; never one that they contradict."""
    allowed = set(_SIGNS).intersection(*filter(None, fits.values()))
    proof = listing(label for label, names in fits.items() if len(names) == 1)
    if not allowed:
        raise MecaError(
            f"Le signe des produits d’inertie n’est pas le même selon {proof}. "
            "Copiez de nouveau le rapport, sans le retoucher."
        )
    if not all(fits.values()):
        warn(
            "Les axes ou les moments principaux du rapport ne sont pas ceux de sa matrice. "
            "Vérifiez qu’aucune valeur ni aucune unité n’a été modifiée."
        )
    if stated and stated not in allowed:
        (other,) = allowed
        raise DoubtError(
            f"La notation annoncée est {_FRENCH[stated]}, mais d’après {proof} les produits "
            f"d’inertie sont en notation {_FRENCH[other]}.",
            "notation",
            f'Écrivez notation="{other}".',
        )
    if stated:
        return stated
    name = text.usual if text.usual in allowed else allowed.pop()
    product = f"produit xy = {'+' if name == 'positive' else '−'}∫xy dm"
    if name != text.usual:
        cause = (
            f"D’après {proof}, ce rapport est en notation {_FRENCH[name]} ({product}) sans le "
            "dire. Il est lu ainsi."
        )
        warn(DoubtWarning(cause, "notation", f'Écrivez notation="{name}" pour le confirmer.'))
    elif len(allowed) == 2 and matters:
        cause = (
            "Rien dans ce rapport ne fixe le signe des produits d’inertie. Il est lu avec le "
            f"réglage par défaut de {text.program} ({product}) : vérifiez ce réglage."
        )
        warn(DoubtWarning(cause, "notation", 'Écrivez ensuite notation="positive" ou "negative".'))
    return name


def _check_possible(matrix: Rounded) -> None:
    least, middle, most = np.linalg.eigvalsh(matrix.values)
    if least + middle + most <= 0:
        raise MecaError(f"Ramenés en G, les moments d’inertie sont négatifs. {_DECIMALS}")
    if most - least - middle > 3 * np.linalg.norm(matrix.errors):
        warn(
            "Aucun solide n’a cette matrice d’inertie : un moment principal dépasse la somme des "
            "deux autres. Vérifiez les valeurs du rapport."
        )
