"""Column headers: a name, a unit, and the kind of quantity that they announce."""

import difflib
import re
from dataclasses import dataclass, field

from meca.french import unaccented
from meca.units import PREFIX_WORDS, size_among

_EXPECTED = {
    "time": ("s", "ms", "µs", "ns", "min"),
    "angle": ("rad", "°", "tr"),
    "speed": ("rad/s", "tr/min", "tr/s", "Hz", "°/s"),
    "force": ("N", "daN", "kN", "mN", "MN", "cN", "µN", "kgf"),
    "other": ("V", "mV", "A", "mA", "m/s2", "m/s", "mm/s", "m", "cm", "mm", "µm", "g", "kg")
    + ("Pa", "bar", "%"),
}
_NAMES = {
    "time": re.compile(r"^t$|\b(temps|time|instant|duree)\b"),
    "angle": re.compile(r"\b(angle|angulaire|theta|θ)\b"),
    "speed": re.compile(r"\b(vitesse|speed|omega|ω|regime|rotation)\b"),
    "pulse": re.compile(r"\b(top|tops|tach[oy]\w*|pulse|impulsions?|trigger|keyphasor|sync\w*)\b"),
}
_BRACKETED = re.compile(r"(.*)(?:\((?:en |in )?([^()]*)\)|\[([^\[\]]*)\])")
_SUFFIXED = re.compile(r"(.+?)( en | in |\s*/\s*|_|, | )(?=(\S+)$)")
_LAST_WORD = re.compile(r"(?:(.+?)(?: en | in |[ _]))?([^ _]+)")
_FACTOR = re.compile(
    r"(?i)(?:\bx|[×*/÷]) ?(?:10+\b|0[.,]\d)|\b10 ?(?:\^|\*\*|[-−⁻²³⁶])|\b1e[-+]?\d"
)


def scale(unit: str) -> tuple[str, float]:
    """Return the kind of a unit and its value in SI; the kind is empty for an unknown unit.

    >>> scale("daN"), scale("milli-newtons"), scale("furlong")
    (('force', 10.0), ('force', 0.001), ('', 1.0))
    """
    for kind, symbols in _EXPECTED.items():
        if size := size_among(unit, symbols):
            return kind, size
    return "other" if unaccented(unit) in ("-", "°c") else "", 1.0


def bare_unit(cell: str) -> str | None:
    """Return the unit in a cell that holds nothing else."""
    found = _BRACKETED.fullmatch(cell)
    if found and not found[1].strip():
        return (found[2] or found[3] or "").strip()
    cell = cell.removeprefix("en ")
    return cell if scale(cell)[0] else None


@dataclass(frozen=True)
class Header:
    """What stands above a column. A `loose` unit is a last word that may belong to the name."""

    name: str
    unit: str = ""
    written: str = field(default="", compare=False, repr=False)
    loose: bool = field(default=False, compare=False, repr=False)
    stated: bool = field(default=False, compare=False, repr=False)  # by the user: no doubt is left

    @classmethod
    def parse(cls, cell: str) -> "Header":
        """Split a cell into a name and a unit.

        >>> Header.parse("Vitesse en tr/min"), Header.parse("t [ms]")
        (Header(name='Vitesse', unit='tr/min'), Header(name='t', unit='ms'))
        """
        cell = re.sub(r"^'(?=[-=+@#'])", "", " ".join(cell[:300].split()))
        cell = cell.replace("（", "(").replace("）", ")")
        if found := _BRACKETED.fullmatch(cell):
            return cls(found[1].strip(), (found[2] or found[3] or "").strip(), cell).prefixed()
        if (found := _SUFFIXED.match(cell)) and scale(found[3])[0] not in ("", "other"):
            return cls(found[1], found[3], cell, loose=found[2] in " _").prefixed()
        return cls(cell, "", cell)

    def prefixed(self) -> "Header":
        """Give the unit a prefix that is spelled out at the end of the name."""
        found = _LAST_WORD.fullmatch(self.name)
        if found and unaccented(found[2]).rstrip("-") in PREFIX_WORDS:
            unit = f"{found[2]} {self.unit}"
            if scale(unit)[0]:
                return Header(found[1] or self.written, unit, self.written)
        return self

    def doubt(self) -> str | None:
        """Return what stands beside a unit, is not understood, and could change its meaning.

        >>> [Header.parse(h).doubt() for h in ("F mili N", "F (mN eff)", "Palier A N", "F (N)")]
        ['mili', 'eff', None, None]
        """
        if self.stated:
            return None
        if self.unit and (factor := _FACTOR.search(self.name)):
            return self.name[factor.start() :]
        if scale(self.unit)[0]:
            *before, last = re.split("[ _]", self.name)
            label = re.fullmatch(r"[A-JLN-Zxyz]|[A-Z]?\d|n°\d", last)
            known = label or any(Header(last).is_named(role) for role in _NAMES)
            misspelt = difflib.get_close_matches(unaccented(last), PREFIX_WORDS, cutoff=0.8)
            return last if before and (misspelt or self.loose and not known) else None
        words = re.findall(r"[^\s_()\[\]*×,]+", f"{self.name} {self.unit}")[1:]
        forces = [k for k, word in enumerate(words) if scale(word)[0] == "force" and word != "n"]
        beside = words[forces[0] + 1 :] + words[: forces[0]][::-1] if forces else []
        return beside[0] if beside and beside[0] not in ("m", "mm", "cm") else None

    def is_motion(self) -> bool:
        """Tell whether the column can be the time or the angle."""
        return self.may_be("time") or self.may_be("angle")

    def is_named(self, role: str) -> bool:
        """Tell whether the name is one usually given to that role."""
        return bool(_NAMES[role].search(unaccented(self.name).replace("_", " ")))

    def may_be(self, role: str) -> bool:
        """Tell whether the column can play that role: its unit decides, else its name."""
        kind = scale(self.unit)[0]
        if role == "pulse":
            return kind in ("", "other") and self.is_named(role)
        if unaccented(self.unit) == "hz":  # a sampling rate, unless the name says otherwise
            return role == "speed" and self.is_named(role)
        return kind == role if kind else self.is_named(role)

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name
