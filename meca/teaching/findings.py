"""What reading and judging an answer come to."""

from typing import NamedTuple

from meca.errors import MecaError


class Finding(NamedTuple):
    """A kind of mistake (or "correct"), its message, and the LaTeX of the answer as understood."""

    kind: str
    message: str = ""
    echo: str = ""


CORRECT = Finding("correct", "C’est juste.")


UNKNOWN = Finding("unknown", "Ce n’est pas le résultat attendu, et je ne reconnais pas l’erreur.")


UNCOUNTED = ("untouched", "incomplete", "form")  # the kinds that are not an attempt


class Unreadable(MecaError):
    """An answer that does not have the form asked for. The student gets it as a verdict.

    `span` is the faulty stretch of a typed text, and `box` the path to that text in its entry.
    """

    def __init__(self, message: str, span: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.span = span
        self.box: tuple[int, ...] = ()
