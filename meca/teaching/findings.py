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


class Unreadable(MecaError):
    """An answer that does not have the form asked for. The student gets it as a verdict."""
