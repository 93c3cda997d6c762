"""Choose what goes on paper among a notebook's cells, once they have run.

A live figure comes with an experiment: *Prévoir* before it, *Observer* and *Expliquer* after it.
A solution sheet keeps all but *Observer*. A student's sheet keeps the still alone, and only ahead
of the first question: after it, a live figure plots the answers.
"""

import re
import warnings
from collections.abc import Iterator
from itertools import groupby, takewhile

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from meca.course import markup
from meca.course.cleaning import FOLDED
from meca.course.notebook import tags
from meca.errors import MecaWarning

Cells = list[NotebookNode]

_LIST = r"(?:\n+[ \t]*(?:(?:[-+*]|\d+[.)]) |(?<=  )\S).*(?:\n(?!#).+)*)*"
_PREDICT = re.compile(rf"^(?:> )?\*\*Prévoir\W.*(?:\n(?!#).+)*{_LIST}", re.MULTILINE)
_OBSERVE = re.compile(rf"^(?:> )?\*\*Observer\W.*(?:\n(?!#|<details).+)*{_LIST}", re.MULTILINE)
_ON_THE_DRAWING = re.compile(r"\([A-ZÀ-Ý][^()]*\b(dessiné|exagéré|grossi)[^()]*\.\)\s*$")
_OMITTED = "*La figure n’est pas reproduite ici.*"
_HEADING = re.compile(r"^(?=#{1,6} )", re.MULTILINE)
_ASKS = re.compile(r"^(?:#+ |\*\*)Question\s*\d", re.MULTILINE)
_ONWARD = re.compile(
    r"^\*\*(?!Prérequis)[^*\n]+:\*\*(?=(?:.|\n(?!\n))*\.ipynb).*(?:\n.+)*", re.MULTILINE
)


def for_paper(cells: Cells, *, solutions: bool) -> Cells:
    """The cells to print, with their text edited."""
    cells = list(_cut_at_headings(c for c in cells if "screen" not in tags(c) or _is_live(c)))
    asking = [i for i, cell in enumerate(cells) if _asks(cell)]
    is_exercise = bool(asking) and _is_exercise(cells)
    kept: Cells = []
    for section in _sections(cells):
        inside = [cells[i] for i in section]
        late = [i for i in section if asking and i > asking[0] and not solutions]
        late += [i for i in section if cells[i].metadata.get("dependent")]  # on a solution
        telling = [
            cell
            for i, cell in zip(section, inside, strict=True)
            if _is_live(cell)
            and ("screen" in tags(cell) or i in late and "paper" not in tags(cell))
        ]
        closing = bool(asking) and section[0] > asking[-1]
        if closing and not solutions and _is_afterword(inside, telling, is_exercise):
            continue
        kept += _without_experiments(inside, telling, solutions)
    for cell in kept:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "text/markdown" in data:
                data["text/markdown"] = markup.as_marked(data["text/markdown"])
    if kept and _is_text(kept[-1]):
        kept[-1].source = _ONWARD.sub("", kept[-1].source)
    return _without_empty_sections([cell for cell in kept if _shows(cell) or not _is_text(cell)])


def _cut_at_headings(cells: Iterator[NotebookNode]) -> Iterator[NotebookNode]:
    for cell in cells:
        if not _is_text(cell):
            yield cell
            continue
        text = markup.as_marked(cell.source)
        whole = re.search(r"```|~~~|<div|<details(?:(?!</details).)*\n#", text, re.DOTALL)
        for part in [text] if whole else filter(str.strip, _HEADING.split(text)):
            yield NotebookNode({**cell, "source": part, "metadata": NotebookNode(cell.metadata)})


def _sections(cells: Cells) -> Iterator[list[int]]:
    top = min((level for level in map(_level, cells) if level > 1), default=1)
    starts = [i for i, cell in enumerate(cells) if 0 < _level(cell) <= top]
    for _, ranks in groupby(range(len(cells)), lambda i: sum(start <= i for start in starts)):
        yield list(ranks)


def _is_afterword(section: Cells, telling: Cells, is_exercise: bool) -> bool:
    """Whether a section past the last question only plays with the answers, or sums them up."""
    if telling:
        played = any(_has_experiment(cell) for cell in section)
        results = [c for c in section if not _is_text(c) and _shows(c) and c not in telling]
        return played and not results
    return is_exercise and re.match(r"#+ À retenir", section[0].source) is not None


def _without_experiments(section: Cells, telling: Cells, solutions: bool) -> Cells:
    figures = [i for i, cell in enumerate(section) if _is_live(cell)]
    for i in figures:
        dropped = section[i] in telling
        before, after = _texts(section[:i][::-1]), _texts(section[i + 1 :])
        expected = "screen" in tags(section[i]) or any(map(_has_experiment, before + after))
        if dropped and not expected:
            warnings.warn(
                f"Le sujet omet la figure animée de la cellule {section[i].metadata.get('rank')}, "
                "qui peut montrer la réponse d’une question. Pour l’imprimer, ajoutez-y "
                "l’étiquette « paper » ; sinon, « solution ».",
                MecaWarning,
                stacklevel=2,
            )
        for cell in after:
            cell.source = _OBSERVE.sub("" if dropped else _remark, cell.source)
        for cell in before if dropped or not solutions else []:
            cell.source = _PREDICT.sub("", cell.source).rstrip()
        if dropped and _announces_a_figure(before):
            section[i] = new_markdown_cell(_OMITTED)
    return [cell for cell in section if cell not in telling]


def _announces_a_figure(texts: Cells) -> bool:
    """Whether the nearest of these texts ends with a paragraph that speaks of a figure."""
    nearest = next((cell.source for cell in texts if _shows(cell)), "")
    paragraph = nearest.split("\n\n")[-1]
    return re.search(r"\b(figure|animation)s?\b", paragraph) is not None


def _texts(cells: Cells) -> Cells:
    """The text cells that come first, up to a question's answer or another live figure."""
    near = takewhile(lambda cell: not (_is_live(cell) or tags(cell) & {"answer", "worked"}), cells)
    return list(filter(_is_text, near))


def _remark(observation: re.Match[str]) -> str:
    """What stays true of a still: a closing bracket on how it is drawn."""
    found = _ON_THE_DRAWING.search(observation[0])
    return found[0] if found else ""


def _without_empty_sections(cells: Cells) -> Cells:
    kept: Cells = []
    following = 1  # the level of the heading that comes next, or 0 if something else does
    for cell in reversed(cells):
        bare = _level(cell) > 1 and "\n" not in cell.source.strip()
        if bare and 0 < following <= _level(cell):
            continue
        kept.append(cell)
        following = _level(cell) if _shows(cell) or not tags(cell) & FOLDED else following
    return kept[::-1]


def _is_exercise(cells: Cells) -> bool:
    """A chapter shows its calculations; an exercise folds them all, or is named as one."""
    named = re.match(r"# +(Exercice|Problème|Devoir|Colle|TD|DM|DS)(?![a-z])", cells[0].source)
    return bool(named) or all(tags(cell) for cell in cells if cell.cell_type == "code")


def _has_experiment(cell: NotebookNode) -> bool:
    return _is_text(cell) and bool(_PREDICT.search(cell.source) or _OBSERVE.search(cell.source))


def _asks(cell: NotebookNode) -> bool:
    return bool(tags(cell) & {"answer", "worked"} or _is_text(cell) and _ASKS.search(cell.source))


def _level(cell: NotebookNode) -> int:
    heading = re.match(r"\s*(#{1,6}) ", cell.source) if _is_text(cell) else None
    return len(heading[1]) if heading else 0


def _shows(cell: NotebookNode) -> bool:
    return bool(cell.source.strip() if _is_text(cell) else cell.get("outputs"))


def _is_live(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("live"))


def _is_text(cell: NotebookNode) -> bool:
    return cell.cell_type == "markdown"
