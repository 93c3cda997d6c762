"""A worked solution, and how it is laid out."""

from dataclasses import dataclass
from typing import Any

from meca import french
from meca.steps._lines import MathLine
from meca.symbolic.linebreaks import PAGE, lines, width

ROOM = PAGE - 4
_LETTER = 0.47  # ems


@dataclass(frozen=True)
class Step:
    """A sentence in Markdown, then `lines` that are all equal to one another."""

    text: str
    lines: tuple[MathLine, ...] = ()
    _is_bare: bool = False  # it only states a result


@dataclass(frozen=True, eq=False, repr=False)
class Working:
    """The `steps` that lead to a `result`. In a notebook it shows as text and formulas.

    >>> from meca import Frame, steps, t
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", 3 * t, R0.z)
    >>> working = steps.velocity(R1.point("A", R1.x), R1, R0)
    >>> working.result, working.steps[-1].lines[-1].value
    (3*1.y, 3*1.y)
    """

    steps: tuple[Step, ...]
    result: Any

    _kind = "un calcul détaillé (son résultat est dans .result)"

    def _repr_markdown_(self) -> str:
        paragraphs: list[str] = []
        free = 0.0  # what is left of the last row, for a step that goes on with its sentence
        for step in self.steps:
            text, members = french.typeset(step.text), [line.latex for line in step.lines]
            is_boxed = step is self.steps[-1] and len(members) > 1 and self.result is not None
            rows = _rows(members, is_boxed) if members else []
            if len(rows) > 1:
                block = r" \\[3pt] ".join(rows)
                rows, free = [rf"\begin{{aligned}}[t] {block} \end{{aligned}}"], 0
            # Without its braces, MathJax 4 would end a line in the middle of a formula.
            row = " ".join([text, *(rf"$\displaystyle {{{row}}}$" for row in rows)]).strip()
            used = _LETTER * len(text) + sum(map(width, rows)) + 1
            if used < free and (not text or text[0].islower()):
                paragraphs[-1] += f", {row}" if text else f"\u00a0;\u2003{row}"
            else:
                paragraphs.append(_capitalised(row))
                free = 2 * ROOM
            free = free - used if rows and r"{aligned}" not in row else 0
        return "\n\n".join(filter(None, paragraphs))

    def __repr__(self) -> str:
        rows = []
        for step in self.steps:
            rows += [step.text.replace("**", "")] if step.text else []
            rows += [f"  {'= ' if k else ''}{line.latex}" for k, line in enumerate(step.lines)]
        return "\n".join(rows)


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _rows(members: list[str], is_boxed: bool) -> list[str]:
    """A chain on one row if it fits; otherwise on as few as it can, aligned on equals signs."""
    if is_boxed and width(members[-1]) < ROOM / 2:
        members = [*members[:-1], rf"\boxed{{{members[-1]}}}"]
    head, *rest = members
    if not rest or width(" = ".join(members)) <= ROOM:
        return [" = ".join(members)]
    room, rows = ROOM - width(head), [f"{head} &"]
    if max(map(width, rest)) > room - 2 and room < ROOM - 6:  # the name would waste every row
        room, rows = ROOM, [f"&{head}"]
    for member in rest:
        if rows[-1].endswith("&") or width(f"{rows[-1].partition('&')[2]} = {member}") <= room:
            start = rows.pop()
        else:
            start = "&"
        first, *others = lines(member, room - 2)
        rows += [f"{start} = {first}", *(rf"&\quad {{}}{piece}" for piece in others)]
    return rows if len(rows) > 1 else [" = ".join(members)]
