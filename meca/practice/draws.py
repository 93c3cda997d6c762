"""The skills, and the exercise that each number stands for."""

import numbers
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple

from meca import french
from meca.errors import MecaError
from meca.figures.bases import plane_figures
from meca.figures.live import diagram, diagrams_as_markdown
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, paragraphs


class Skill(NamedTuple):
    """`module` names a module of this folder."""

    title: str
    module: str
    levels: tuple[str, str, str]

    @property
    def maker(self) -> ModuleType:
        """It has ``plan(dice, level)``, which only chooses, and ``build(plan)``, which derives."""
        return import_module(f"{__package__}.{self.module}")


# Teachers hand out numbers: a skill keeps its rank, and its `plan` keeps its choices.
SKILLS = {
    1: Skill(
        "Projections et produits vectoriels",
        "projections",
        ("une rotation", "deux rotations", "trois rotations"),
    ),
    2: Skill(
        "Vitesse et accélération",
        "velocities",
        ("une seule rotation", "chaînes courtes", "trois liaisons"),
    ),
    3: Skill(
        "Matrice d’inertie d’un solide composé",
        "composites",
        ("tiges", "plaques, disques, boules", "volumes et perçages"),
    ),
    4: Skill(
        "Torseurs cinétique et dynamique",
        "torsors",
        ("axes principaux", "produits d’inertie, chaînes", "axes croisés"),
    ),
    5: Skill(
        "PFD et actions de liaison", "reactions", ("une pivot", "deux paliers", "deux solides")
    ),
    6: Skill(
        "Forces d’inertie",
        "inertial_forces",
        ("une seule rotation", "chaînes courtes", "trois liaisons"),
    ),
    7: Skill(
        "Équilibrage à deux masses", "rotors", ("un défaut", "deux défauts", "données de CAO")
    ),
    8: Skill(
        "Trains d’engrenages", "trains", ("axes fixes", "satellite simple", "satellite double")
    ),
    9: Skill("Énergétique", "axes", ("entraînement direct", "avec un réducteur", "rendement")),
    10: Skill(
        "Statique et frottement",
        "equilibria",
        ("liaisons parfaites", "un contact frottant", "frein, échelle"),
    ),
    11: Skill(
        "Choisir l’isolement et l’équation",
        "strategies",
        ("deux solides", "trois solides", "chaîne fermée"),
    ),
}
LEVELS = (1, 2, 3)
SERIALS = 10_000
HEIGHT = 340  # of a diagram, in pixels
_VIEWS = 300


def number_of(skill: int, level: int, serial: int) -> int:
    """The skill, the level's digit, then four more.

    >>> number_of(2, 3, 417), number_of(10, 1, 5)
    (230417, 1010005)
    """
    return (10 * skill + level) * SERIALS + serial


def is_number(text: str) -> bool:
    """Whether some digits are the number of a draw."""
    return text.isdecimal() and text[:-4] in {f"{s}{level}" for s in SKILLS for level in LEVELS}


def read_number(value: Any) -> int:
    """Guard: the number of a draw, as an integer or as it is typed."""
    is_whole = isinstance(value, numbers.Integral)
    text = "".join(str(value).split()) if is_whole or isinstance(value, str) else ""
    if is_number(text):
        return int(text)
    raise MecaError(
        f"« {str(value)[:20]} » n’est pas un numéro d’exercice. Donnez, comme dans 230417, "
        f"le thème (1 à {max(SKILLS)}), le niveau (1 à {len(LEVELS)}), puis quatre chiffres libres."
    )


@dataclass(frozen=True)
class Draw:
    """The exercise of a number, as data. Nothing is derived until it is asked for.

    >>> drawn = Draw(210001)
    >>> drawn.skill, drawn.level, len(drawn.questions)
    (2, 1, 3)
    """

    number: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "number", read_number(self.number))

    @property
    def skill(self) -> int:
        """What stands before the number's last five digits."""
        return self.number // SERIALS // 10

    @property
    def level(self) -> int:
        """The fifth digit from the end."""
        return self.number // SERIALS % 10

    @cached_property
    def plan(self) -> Any:
        """All that was left to chance. Two numbers may share it."""
        return SKILLS[self.skill].maker.plan(Dice(self.number), self.level)

    @cached_property
    def _exercise(self) -> Exercise:
        exercise: Exercise = SKILLS[self.skill].maker.build(self.plan)
        for rank, question in enumerate(exercise.questions, 1):
            question._join(self.number, exercise.questions[: rank - 1])
        return exercise

    @property
    def questions(self) -> tuple[DrawnQuestion, ...]:
        """Each is a `Question`, with its `prompt` and what is `expected`."""
        return tuple(self._exercise.questions)

    @property
    def statement(self) -> str:
        """The title and the data, in Markdown."""
        title = f"**Exercice n° {self.number}.** {SKILLS[self.skill].title}, niveau {self.level}."
        return french.typeset(paragraphs(title, self._exercise.statement))

    @property
    def prompts(self) -> list[str]:
        """The numbered questions, in Markdown."""
        numbered = enumerate(self.questions, 1)
        return [french.typeset(f"**Question {rank}.** {q.prompt}") for rank, q in numbered]

    def diagram(self) -> None:
        """Display the diagram."""
        diagram(self._exercise.marks(), alt=self._exercise.alt, height=HEIGHT)

    def plane_figures(self) -> None:
        """Display the plane figures, if any basis is turned, or else the plane views."""
        if self._exercise.bases:
            plane_figures(*self._exercise.bases)
        elif views := self._exercise.views:
            diagram(views[0](), alt=views[1], height=_VIEWS)

    def questions_page(self, solutions: bool = False) -> str:
        """The questions in Markdown, each followed by its working if `solutions`."""
        pairs = zip(self.prompts, self.questions, strict=True)
        return paragraphs(*(paragraphs(text, q._worked if solutions else "") for text, q in pairs))

    @cached_property
    def _pictures(self) -> list[str]:
        return [diagrams_as_markdown(show) for show in (self.diagram, self.plane_figures)]

    def page(self, solutions: bool = False) -> str:
        """The whole exercise in Markdown, pictures included, to print."""
        return paragraphs(self.statement, *self._pictures, self.questions_page(solutions))
