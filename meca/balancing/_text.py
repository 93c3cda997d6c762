"""How results are written for students: French, in the trade's units."""

import cmath
import html
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from meca.french import number


def quantity(value: float, unit: str, error: float | None = None) -> str:
    """Write a value and its unit; with a standard error, keep two digits of that error.

    >>> quantity(39.4471, "g", 0.1234), quantity(148.48, "°")
    ('(39,45 ± 0,12) g', '148,5°')
    """
    text = number(value)
    if error is not None and math.isfinite(error) and error > 1e-9 * abs(value):
        places = 1 - math.floor(math.log10(error))
        if places <= 6:
            pair = (f"{round(x, places) + 0.0:.{max(places, 0)}f}" for x in (value, error))
            text = f"({' ± '.join(pair)})".replace(".", ",").replace("-", "−")
    return f"{text}°" if unit == "°" else f"{text} {unit}".rstrip()


def direction(angle: float, error: float | None = None) -> str:
    """Write an angle given in radians in degrees, from 0 to 360."""
    degrees = round(math.degrees(angle), 6) % 360
    return quantity(degrees, "°", None if error is None else math.degrees(error))


def polar(value: complex, unit: str) -> str:
    """Write a complex amplitude as a size and a direction.

    >>> polar(-2j, "g·mm")
    '2 g·mm à 270°'
    """
    if abs(value) < 1e-6:
        return quantity(0, unit)
    return f"{quantity(abs(value), unit)} à {direction(cmath.phase(value))}"


def table(
    title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = (), note: str = ""
) -> str:
    """Lay out an HTML table whose every cell stays plain text. It sets no colour, for any theme.

    With no `header`, each row is a name and its value, read from the left.
    """
    style = "" if header else ' style="text-align:left"'

    def line(cells: Sequence[str], tag: str) -> str:
        inside = "".join(f"<{tag}{style}>{html.escape(cell)}</{tag}>" for cell in cells)
        return f"<tr>{inside}</tr>"

    body = (line(header, "th") if header else "") + "".join(line(row, "td") for row in rows)
    caption = f"<strong>{html.escape(title)}</strong>" + (
        f"<br>{html.escape(note)}" if note else ""
    )
    return (
        '<table class="tex2jax_ignore mathjax_ignore" style="min-width:26em">'
        f'<caption style="text-align:left;padding:0.5em">{caption}</caption>{body}</table>'
    )


def pretty(shown: Any, printer: Any, cycle: bool) -> None:
    """Give IPython an object's table as text, whose rounded numbers suit any machine."""
    text = re.sub("</t[dh]><t[dh][^>]*>", " | ", shown._repr_html_())
    text = re.sub("<[^>]*>", "", re.sub("</caption>|</tr>|<br>", "\n", text))
    printer.text(html.unescape(text).strip())
