"""Labels as outlines, so that the canvas and the still picture show the very same formula."""

import threading
from functools import lru_cache
from typing import NamedTuple

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

from meca.errors import MecaError

EM = 100.0
_FONTS = {
    bold: FontProperties(family="DejaVu Sans", weight=weight, math_fontfamily="dejavusans")
    for bold, weight in ((False, "normal"), (True, "bold"))
}
_LOCK = threading.Lock()  # widgets are served from another thread than cells, and fonts are shared
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


class Glyph(NamedTuple):
    """An outline `EM` high, with y up and its baseline at 0."""

    path: Path
    width: float  # in ems


@lru_cache(maxsize=1024)
def glyph(label: str, bold: bool = False) -> Glyph:
    """The outline of a label, whose formulas are between dollar signs."""
    if not label.strip():
        return Glyph(Path([(0, 0)], [Path.MOVETO]), 0)
    try:
        with _LOCK:
            text = TextPath((0, 0), label.replace("\u202f", "\u2009"), size=EM, prop=_FONTS[bold])
    except ValueError:
        raise MecaError(
            f"L'étiquette « {label} » contient une formule que matplotlib ne sait pas écrire. "
            r"Vérifiez les $ et les accolades, et écrivez \vec{F} plutôt que \vec F."
        ) from None
    return Glyph(Path(text.vertices, text.codes), float(text.vertices[:, 0].max()) / EM)


@lru_cache(maxsize=1024)
def outline(label: str) -> dict[str, str | float]:
    """A label for the browser: an SVG path with y down, and its width."""
    shape = glyph(label)
    commands = []
    for vertices, code in shape.path.iter_segments(simplify=False):
        numbers = " ".join(f"{n * (-1) ** k:.1f}" for k, n in enumerate(vertices))
        commands.append(_COMMANDS[code] + numbers if code in _COMMANDS else "Z")
    return {"d": "".join(commands), "width": shape.width}
