"""What a skill makes of its plan: a statement, a picture and questions, with no widget."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from meca.checking.findings import UNCOUNTED
from meca.fields import board, storage
from meca.mechanics.frames import Frame
from meca.mechanics.notation import latex
from meca.questions import Question


class DrawnQuestion(Question):
    """A question with its `prompt`. It lives as long as its draw, and is in no summary."""

    def __init__(self, prompt: str, expected: Any, **options: Any) -> None:
        super().__init__(expected, **options)
        self.prompt, self.expected = prompt, self._expected
        if self._criteria.unit:  # a quantity is in SI units, and `expected` in the question's
            numbers = {key: float(part.value) for key, part in self._parts()}
            self.expected = numbers.get(None, numbers)

    def _join(self, number: int, earlier: Sequence[Question]) -> None:
        """Take its place in a draw. The earlier questions stand around it, as in a notebook."""
        rank = len(earlier) + 1
        self._key, self._name = f"{number}.{rank}", f"Question {rank}"
        self._around |= {f"q{k}": question for k, question in enumerate(earlier, 1)}

    def _enrol(self) -> None:
        pass

    def _note(self, kind: str) -> None:
        if kind not in UNCOUNTED:
            board.refresh()

    @cached_property
    def _slot(self) -> storage.Slot | None:
        return storage.slot(self._key, f"Exercice {self._key.replace('.', ', question ')}")


class Exercise(NamedTuple):
    """`marks` draws the diagram that `alt` describes; `bases` have plane figures.

    Without any, `views` may give the marks of plane views, and their description.
    """

    statement: str
    marks: Callable[[], Any]
    alt: str
    questions: Sequence[DrawnQuestion]
    bases: Sequence[Frame] = ()
    views: tuple[Callable[[], Any], str] | None = None


def paragraphs(*blocks: str) -> str:
    """Markdown blocks, one after the other."""
    return "\n\n".join(filter(None, blocks))


def bullets(items: Sequence[str]) -> str:
    """A French list: semicolons, then a full stop."""
    return " ;\n".join(f"- {item}" for item in items) + "."


def arrow(start: Any, end: Any) -> str:
    """The name of the vector between two points."""
    return rf"\overrightarrow{{{latex(start)}{latex(end)}}}"
