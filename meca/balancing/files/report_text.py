"""The numbers of a CAD mass report, in SI units, each with its rounding error."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from meca.balancing._checks import Floats
from meca.balancing.files import numerals
from meca.errors import MecaError
from meca.french import listing, unaccented
from meca.units import size_among

_MASSES = ("mg", "g", "kg", "lb", "oz")
_LENGTHS = ("µm", "mm", "cm", "m", "in", "ft")
_VALUE = r"([-+]?\d{1,30}(?: \d{3}(?!\d)){0,9}(?:[.,]\d{1,30}){0,9}(?:e[-+]?\d{1,4})?)"
_MASS = rf"(?:mass[ea]?|masa)(?: ?\([^()]{{0,60}}\))? ?= ?{_VALUE} ?([a-z]*)"
_CENTRE = r"(?:cent(?:er|re|ro) (?:of |d[ei] |d.)(?:mas|gravi|inerti)|schwerp|massenmittelp)\w*"
_LENGTH = rf"{_VALUE} ?([a-z]+)"


def unread(cause: str) -> MecaError:
    """Return the refusal of a text that was cut short, or that another program wrote."""
    return MecaError(
        f"{cause} Seuls les rapports de SolidWorks et de Fusion sont lus, en français, en anglais "
        "ou en allemand. Si c’en est un, collez-le seul et en entier."
    )


@dataclass(frozen=True)
class Rounded:
    """Values, and the most that rounding can have changed each."""

    values: Floats
    errors: Floats


class ReportText:
    """A pasted report, from which blocks are picked by their labels."""

    def __init__(self, text: str) -> None:
        text = "\n".join(unaccented(line) for line in text.replace("−", "-").splitlines())
        self.text, in_line = _labelled(text)
        # The program that lays a report out so, and the sign that it gives to products.
        self.program, self.usual = ("Fusion", "negative") if in_line else ("SolidWorks", "positive")
        marks = re.findall(r"= ?[-+]?[\d., ]{0,30}([.,])\d", self.text)
        self.thousands = "." if marks.count(",") > marks.count(".") else ","

    def notation(self) -> str | None:
        """Return the tensor notation that the report states, if it does."""
        found = set(
            re.findall(r"(positi|negati)ve[nr]?\stensor", self.text)
            + re.findall(r"(?:tenseur|tensor(?:ielle|iale?)?)s?\s(positi|negati)", self.text)
        )
        if len(found) > 1:
            raise MecaError(
                "Le rapport annonce à la fois la notation positive et la notation négative. "
                "Collez un seul rapport, d’un seul tenant."
            )
        return f"{found.pop()}ve" if found else None

    def mass(self) -> Rounded:
        """Return the mass."""
        found = re.findall(rf"(?m)^\W{{0,9}}{_MASS}", self.text) or re.findall(
            rf"\b{_MASS}", self.text
        )
        if not found:
            raise unread("Le texte ne contient pas de ligne « Masse = … » ou « Mass = … ».")
        _check_single("Masse", found)
        text, word = found[0]
        if (unit := _unit(word, _MASSES)) is None:
            raise unread(f"L’unité de la masse (« {word} ») n’est pas le g, le kg ou la livre.")
        return self._block([text], unit)

    def block(self, labels: list[str], inertia: bool) -> Rounded | None:
        """Return the labelled lengths or moments of inertia, or None if the report has none."""
        found = {
            label: list(re.finditer(rf"\b{label.lower()} ?= ?{_VALUE}(?![.,]?\w)", self.text))
            for label in labels
        }
        if not any(found.values()):
            return None
        if missing := [label for label in labels if not found[label]]:
            raise unread(f"Le texte n’a pas la forme attendue : on n’y lit pas {listing(missing)}.")
        for label, matches in found.items():
            _check_single(label, [match[1] for match in matches])
        start = min(matches[0].start() for matches in found.values())
        unit = self._heading_unit(start, labels[0], inertia)
        return self._block([found[label][0][1] for label in labels], unit)

    def axes(self) -> Rounded | None:
        """Return the nine components of the principal axes, if they can be read."""
        cells = []
        for name in "xyz":
            found = re.search(rf"\bi{name} ?= ?\(([^()]*)\)", self.text)
            cells += re.findall(r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?", found[1]) if found else []
        return self._block(cells, 1.0, grouped=False) if len(cells) == 9 else None

    def _heading_unit(self, start: int, label: str, inertia: bool) -> float:
        heading = re.sub(r"\bix ?= ?\([^()]*\)", "", self.text[:start]).rpartition("=")[2]
        for words in reversed(re.findall(r"\(([^()]*)\)", heading)):
            mass, length = _unit(words, _MASSES), _unit(words, _LENGTHS)
            if length and bool(mass) == inertia:
                return mass * length**2 if mass else length
        example = "grammes * millimètres carrés" if inertia else "millimètres"
        raise unread(
            f"L’unité du bloc de {label} est absente ou inconnue : on l’attend dans le titre du "
            f"bloc, comme « ( {example} ) »."
        )

    def _block(self, cells: list[str], unit: float, grouped: bool = True) -> Rounded:
        values = np.array([numerals.value(c, self.thousands if grouped else None) for c in cells])
        if not (np.abs(values) < 1e30).all():
            raise MecaError(
                f"Le rapport contient un nombre illisible parmi {listing(cells)}. "
                "Copiez-le de nouveau, sans le retoucher."
            )
        steps = np.array([_last_digit(c, v) for c, v in zip(cells, values, strict=True)])
        # "0" and "0.00e+000" say nothing of the precision: take the finest of the block.
        bare = np.array([bool(re.fullmatch(r"[-+]?0|.*e.*", cell)) for cell in cells]) & (
            values == 0
        )
        steps[bare] = steps.min()
        return Rounded(values * unit, (steps / 2 + 1e-9 * np.abs(values)) * unit)


def _labelled(text: str) -> tuple[str, bool]:
    """Label every value as SolidWorks does; tell whether the centre was given on one line."""

    def centre(found: re.Match[str]) -> str:
        units = " ".join(found.groups()[1::2])
        return f"centre ({units}) x = {found[1]} y = {found[3]} z = {found[5]}"

    def matrix(found: re.Match[str]) -> str:
        heading = found.string[max(found.start() - 300, 0) : found.start()].rpartition("=")[2]
        at_centre = re.search(_CENTRE, heading) and not re.search(r"origin|ursprung", heading)
        return re.sub(r"\bi(?=[xyz]{2}\b)", "l", found[0]) if at_centre else found[0]

    text, in_line = re.subn(
        rf"{_CENTRE}[ :=]*{_LENGTH}[,;]? {_LENGTH}[,;]? {_LENGTH}", centre, text
    )
    text = re.sub(r"(?m)(^mass[ea]?|\b[il][xyz]{2})(?: ?:)? (?=[-+]?\d)", r"\1 = ", text)
    if not re.search(r"\blxx\b", text):  # then only its heading tells where a matrix is taken
        text = re.sub(rf"(?:\bi[xyz]{{2}} ?= ?{_VALUE}[\s,;]*){{1,9}}", matrix, text)
    return text, bool(in_line)


def _last_digit(cell: str, value: float) -> float:
    """Return the place value of the last digit printed."""
    digits = Decimal(re.sub(r"\D", "", cell.partition("e")[0]))
    if digits:
        return abs(value) / float(digits)
    return math.pow(10, -len(re.sub(r"^[^.,]*[.,]?|e.*", "", cell)))


def _unit(text: str, symbols: tuple[str, ...]) -> float | None:
    words = re.findall(r"[^\W\d]+", text.replace("mili", "milli"))  # one l in Spanish
    found = {size_among(word.removeprefix("quadrat"), symbols) for word in words} - {None}
    return found.pop() if len(found) == 1 else None


def _check_single(label: str, values: list[object]) -> None:
    if len(set(values)) > 1:
        raise unread(f"« {label} » apparaît plusieurs fois, avec des valeurs différentes.")
