"""What reading and judging an answer come to."""

from typing import Any, NamedTuple

from meca.errors import Unreadable as Unreadable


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
