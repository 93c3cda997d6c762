"""Practice draws on paper: one a student, each on its own page, and their key."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from meca import french
from meca.balancing.files.loading import decode
from meca.course.markup import as_text
from meca.display.figures import diagrams_as_markdown
from meca.errors import MecaError
from meca.teaching.practice.draws import SERIALS, SKILLS, Draw, number_of, read_number

MOST = 500  # students
_TRIES = 200  # numbers, in search of an exercise that nobody has yet
_NAME_HEADER = re.compile(
    r"((pre)?noms?|eleves?|etudiants?|(first |last |sur)?name)"
    r"([ ,/-]+(et |de l'|des )?((pre)?noms?|eleves?|de famille|d'usage|complet))*"
)


def first_number(skill: str, level: int | None) -> int:
    """Where a series starts. `skill` is a digit, words of a title, or that very number.

    >>> first_number("vitesse", 3), first_number("2", None), first_number("230417", None)
    (230001, 210001, 230417)
    """
    if skill.isdecimal() and len(skill) > 2:
        number = read_number(skill)
        if level not in (None, Draw(number).level):
            raise MecaError(f"Le numéro {number} n’est pas de niveau {level}. Retirez --level.")
        return number
    words = _folded(skill)
    found = [k for k, known in SKILLS.items() if words == str(k) or words in _folded(known.title)]
    if len(found) != 1:
        choices = "".join(f"\n  {k}  {SKILLS[k].title}" for k in found or SKILLS)
        fault = "convient à plusieurs compétences" if found else "n’est pas une compétence"
        raise MecaError(f"« {skill} » {fault}. Donnez l’un de ces chiffres :{choices}")
    return number_of(found[0], level or 1, 1)


def series(first: int, count: int) -> list[Draw]:
    """Draws from `first` on, passing over those that repeat an exercise while others remain."""
    start = Draw(first)
    numbers = (number_of(start.skill, start.level, (first + k) % SERIALS) for k in range(SERIALS))
    draws: list[Draw] = []
    passed: list[Draw] = []
    plans = []
    for draw in map(Draw, numbers):
        if len(draws) == count or len(passed) >= _TRIES + count:
            break
        (passed if draw.plan in plans else draws).append(draw)
        plans.append(draw.plan)
    return sorted(draws + passed[: count - len(draws)], key=lambda d: (d.number - first) % SERIALS)


def read_names(path: Path) -> list[str]:
    """One student a line. Of a table, the columns headed as names, or else the first two."""
    try:
        text = decode(path.read_bytes())
    except MecaError:
        text = "\0"
    if "\0" in text:
        raise MecaError(f"{path} n’est pas du texte. Enregistrez la liste en CSV, ou en texte.")
    lines = [line for line in text.splitlines() if line.strip(" \t;,") and line[:4] != "sep="]
    delimiter = max(";\t,", key=lambda sign: sum(sign in line for line in lines))
    rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    columns = [0, 1]
    for rank, row in enumerate(rows):  # a title may stand above the header
        if headed := [k for k, word in enumerate(row) if _NAME_HEADER.fullmatch(_folded(word))]:
            columns, rows = headed, rows[rank + 1 :]
            break
    cells = ([row[k] for k in columns if k < len(row)] for row in rows)
    names = [" ".join(" ".join(parts).split()) for parts in cells]
    if not any(names):
        raise MecaError(f"{path} ne contient aucun nom. Écrivez-en un par ligne.")
    return list(filter(None, names))


def title(draw: Draw) -> str:
    """What the draws of a series have in common."""
    return f"{SKILLS[draw.skill].title}, niveau {draw.level}"


def sheets(draws: Sequence[Draw], names: Sequence[str]) -> list[NotebookNode]:
    """A page for each draw. With no `names`, each has a line for the student to write theirs."""
    cells = []
    for rank, draw in enumerate(draws):
        name = as_text(names[rank]) if names else "." * 60
        heading = f"# {title(draw)}\n\n**Nom\u00a0:** {name}\n\n{draw.page()}"
        cells.append(_cell(_untitled(heading, draw), "new-page" if rank else ""))
    return cells


def key(draws: Sequence[Draw], names: Sequence[str]) -> list[NotebookNode]:
    """Everyone's results, to mark by; then each draw with its workings, on a new page."""
    results, details = [_cell(f"# {title(draws[0])}", "")], []
    for rank, draw in enumerate(draws):
        whose = _numbered(draw) + (f"\u00a0: {as_text(names[rank])}" if names else "")
        statement, diagram = draw.statement.partition("\n\n")[2], diagrams_as_markdown(draw.diagram)
        details.append(_cell(f"## {whose}\n\n{statement}\n\n{diagram}", "new-page"))
        lines = [f"### {whose}"]
        _, *workings = re.split("|".join(map(re.escape, draw.prompts)), draw.questions_page(True))
        for k, (prompt, working) in enumerate(zip(draw.prompts, workings, strict=True), 1):
            details += [_cell(prompt, ""), _cell(working, "worked")]
            result = re.split(r"\*\*Réponse\s:\*\*", working)[-1]
            lines.append(f"**Question {k}.**{result}")
        results.append(_cell("\n\n".join(lines), ""))
    return results + details


def _numbered(draw: Draw) -> str:
    return f"Exercice n°\u00a0{draw.number}"


def _untitled(page: str, draw: Draw) -> str:
    """The heading gives the skill and the level, so the statement need only give the number."""
    opening = draw.statement.partition("\n\n")[0]
    return page.replace(opening, f"## {_numbered(draw)}", 1)


def _cell(text: str, tag: str) -> NotebookNode:
    return new_markdown_cell(text, metadata={"tags": [tag] if tag else []})


def _folded(text: str) -> str:
    return french.unaccented(text).replace("’", "'")
