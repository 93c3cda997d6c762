"""A worked solution, and how it is laid out."""

from dataclasses import dataclass
from typing import Any

from meca import french
from meca.steps._lines import MathLine
from meca.symbolic.linebreaks import PAGE, lines, width

ROOM = PAGE - 4
_LEAD = 12  # characters; a text this short shares its row with the formula


@dataclass(frozen=True)
class Step:
    """A sentence in Markdown, then `lines` that are all equal to one another."""

    text: str
    lines: tuple[MathLine, ...] = ()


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
        free = 0.0  # what is left of the last row, for short formulas that follow without a word
        for step in self.steps:
            text = french.typeset(step.text)
            if not step.lines:
                paragraphs, free = [*paragraphs, text], 0
                continue
            formula = _layout(
                [line.latex for line in step.lines], step is self.steps[-1] and len(step.lines) > 1
            )
            used = width(formula) + 3 if r"\begin{aligned}" not in formula else 2 * PAGE
            if not text and used < free:
                paragraphs[-1] += rf" $\displaystyle \qquad {formula}$"
            elif text and len(text) <= _LEAD and used < ROOM:
                paragraphs.append(rf"{text} $\displaystyle \; {formula}$")
                free = ROOM - 2
            else:
                paragraphs += [text, rf"$\displaystyle \quad {formula}$"]
                free = ROOM
            free -= used
        return "\n\n".join(filter(None, paragraphs))

    def __repr__(self) -> str:
        rows = []
        for step in self.steps:
            rows += [step.text.replace("**", "")] if step.text else []
            rows += [f"  {'= ' if k else ''}{line.latex}" for k, line in enumerate(step.lines)]
        return "\n".join(rows)


def _layout(members: list[str], boxed: bool) -> str:
    """One row if it fits; otherwise a member a row, aligned on the equals signs."""

    def last(text: str) -> str:
        return rf"\boxed{{{text}}}" if boxed else text

    if len(members) == 1 or width(" = ".join(members)) <= ROOM:
        return " = ".join([*members[:-1], last(members[-1])])
    head, room = members[0], ROOM - width(members[0]) - 2
    pieces = [lines(member, room) for member in members[1:]]
    rows = []
    if any(width(piece) > room for group in pieces for piece in group):  # the name gets its own row
        rows, head = [f"&{head}"], ""
        pieces = [lines(member, ROOM - 2) for member in members[1:]]
    if len(pieces[-1]) == 1:
        pieces[-1] = [last(pieces[-1][0])]
    for first, *rest in pieces:
        rows += [f"{head} &= {first}", *(rf"&\quad {{}}{piece}" for piece in rest)]
        head = ""
    return r"\begin{aligned} " + r" \\[3pt] ".join(rows) + r" \end{aligned}"
