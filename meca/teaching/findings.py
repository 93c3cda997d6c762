"""What reading and judging an answer come to."""

from typing import Any, NamedTuple

from meca.errors import MecaError


class Cause(NamedTuple):
    """A fault of method. `clause` reads after "si"; `place` is a chapter and one of its titles.

    Two causes of one `topic` are never offered together. A `weak` one gives way to any other.
    """

    topic: str
    clause: str
    advice: str = ""
    place: tuple[str, str] | None = None
    weak: bool = False


class Finding(NamedTuple):
    """A kind of mistake (or "correct"), its message, and the LaTeX of the answer as understood.

    `values` pairs each right value with the wrong one given, for later questions to follow.
    """

    kind: str
    message: str = ""
    echo: str = ""
    causes: tuple[Cause, ...] = ()
    values: tuple[tuple[Any, Any], ...] = ()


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
