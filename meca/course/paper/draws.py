"""Practice draws on paper: one a student, each on its own page, and their key."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from meca import french
from meca.course.markup import as_text
from meca.course.paper.class_list import read_names as read_names
from meca.course.workers import AT_ONCE, Worker
from meca.errors import MecaError
from meca.practice.chains import Layout
from meca.practice.draws import SERIALS, SKILLS, Draw, number_of, read_number
from meca.practice.exercises import paragraphs

MOST = 500  # students
_TRIES = 1000  # numbers, in search of an exercise that nobody has yet
_WITH_WEIGHT = ("reactions", "inertial_forces")  # elsewhere, the vertical only turns the picture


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
    """Draws from `first` on. Each exercise comes once before any comes twice."""
    start = Draw(first)
    numbers = (number_of(start.skill, start.level, (first + k) % SERIALS) for k in range(SERIALS))
    exercises, plans = Counter[Hashable](), Counter[Hashable]()
    repeats: dict[Draw, tuple[int, int]] = {}  # earlier draws with its exercise, and its plan
    for draw in map(Draw, numbers):
        if len(exercises) == count or len(repeats) >= _TRIES + count:
            break
        same = exercise(draw)
        repeats[draw] = exercises[same], plans[draw.plan]
        exercises[same] += 1
        plans[draw.plan] += 1
    chosen = sorted(repeats, key=repeats.__getitem__)[:count]
    return sorted(chosen, key=lambda draw: (draw.number - first) % SERIALS)


def exercise(draw: Draw) -> Hashable:
    """What two draws share if they differ only by the letters of their angles."""

    def unlettered(part: Hashable) -> Hashable:
        if isinstance(part, Layout):
            links = tuple(link._replace(variable="") for link in part.links)
            return links, part.tip, part.up if SKILLS[draw.skill].module in _WITH_WEIGHT else None
        return tuple(map(unlettered, part)) if isinstance(part, tuple) else part

    return unlettered(draw.plan)


def title(draw: Draw) -> str:
    """What the draws of a series have in common."""
    return f"{SKILLS[draw.skill].title}, niveau {draw.level}"


class Printed(NamedTuple):
    """A draw's parts, in Markdown. `statement` comes without its title."""

    draw: Draw
    statement: str
    pictures: list[str]
    prompts: list[str]
    workings: list[str]


class Printer:
    """What `derived` keeps in each worker."""

    def parts(self, number: int) -> Printed:
        """Derive a draw, and paint its pictures."""
        draw = Draw(number)
        statement = draw.statement.partition("\n\n")[2]
        workings = [question._worked for question in draw.questions]
        # A new Draw holds nothing derived, and so can leave this process.
        return Printed(Draw(number), statement, draw._pictures, draw.prompts, workings)


def derived(
    draws: Sequence[Draw], progress: Callable[[int], None] = lambda _: None
) -> list[Printed]:
    """The parts of each draw, made side by side. `progress` is told how many are done."""
    waiting, done = iter(draws), {}

    def work(_: int) -> None:
        with closing(Worker(f"{__name__}:Printer", MECA_FIGURES="still")) as worker:
            for draw in waiting:
                done[draw] = worker.call("parts", draw.number)
                progress(len(done))

    with ThreadPoolExecutor(AT_ONCE) as pool:
        try:
            list(pool.map(work, range(min(AT_ONCE, len(draws)))))
        finally:
            list(waiting)  # after Ctrl+C, the workers find nothing left
    return [done[draw] for draw in draws]


def sheets(exercises: Sequence[Printed], names: Sequence[str]) -> list[NotebookNode]:
    """A page for each draw. With no `names`, each has a line for the student to write theirs."""
    cells = []
    for rank, (draw, statement, pictures, prompts, _) in enumerate(exercises):
        name = as_text(names[rank]) if names else "." * 60
        heading = f"# {title(draw)}\n\n**Nom\u00a0:** {name}\n\n## {_numbered(draw)}"
        page = paragraphs(heading, statement, *pictures, *prompts)
        cells.append(_cell(page, "new-page" if rank else ""))
    return cells


def key(exercises: Sequence[Printed], names: Sequence[str]) -> list[NotebookNode]:
    """Everyone's results, to mark by; then each draw with its workings, on a new page."""
    results, details = [_cell(f"# {title(exercises[0].draw)}", "")], []
    for rank, (draw, statement, pictures, prompts, workings) in enumerate(exercises):
        whose = _numbered(draw) + (f"\u00a0: {as_text(names[rank])}" if names else "")
        details += [_cell(f"## {whose}", "new-page"), _cell(pictures[0], "sketch")]
        details.append(_cell(statement, ""))
        lines = [f"### {whose}"]
        for k, (prompt, working) in enumerate(zip(prompts, workings, strict=True), 1):
            details += [_cell(prompt, ""), _cell(working, "worked")]
            result = re.split(r"\*\*Réponse\s:\*\*", working)[-1]
            lines.append(f"**Question {k}.**{result}")
        results.append(_cell("\n\n".join(lines), ""))
    return results + details


def _numbered(draw: Draw) -> str:
    return f"Exercice n°\u00a0{draw.number}"


def _cell(text: str, tag: str) -> NotebookNode:
    return new_markdown_cell(text, metadata={"tags": [tag] if tag else []})


def _folded(text: str) -> str:
    return french.unaccented(text).replace("’", "'")
