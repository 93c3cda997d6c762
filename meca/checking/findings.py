"""What reading and judging an answer come to."""

from typing import Any, NamedTuple

Place = tuple[str, str]  # a chapter of the course, and one of its titles
ANY_STEP = 99  # the depth of a fault that is made on a symbol, or on a result as a whole
WEAK, VAGUE = 1, 2  # a fault that often fits by chance; one that only says which symbol is amiss


class Cause(NamedTuple):
    """A fault of the table, as it applies to one question. `clause` reads after "si"."""

    id: str
    clause: str
    advice: str = ""
    place: Place | None = None
    doubt: int = 0  # or WEAK, or VAGUE: it gives way to a less doubtful one
    kind: str = "method"  # the verdict's, where nothing else describes the mistake
    depth: int = 0  # how many steps before the result it is made
    outcome: str = ""  # "missing_term" if it leaves a term out, "term_sign" if it reverses one
    is_partial: bool = False  # whether it is made on one of several like terms
    follows: tuple["Cause", ...] = ()  # for an earlier wrong answer, the causes of that one


class Finding(NamedTuple):
    """A `kind` of mistake (or "correct"), its `message`, and the `echo` of the answer, in LaTeX.

    Each of `fits` gives the student's answer. `hint` is what to say when none does, and `details`
    follow in any case. `wording.worded` makes one message of them, and keeps the `causes` that it
    tells, and the `gist`: that message without the details, which are about one student's way of
    writing. `wrong` pairs quantities with the values given for them.
    """

    kind: str
    message: str = ""
    echo: str = ""
    hint: str = ""
    details: str = ""
    fits: tuple[Cause, ...] = ()
    gist: str = ""
    causes: tuple[Cause, ...] = ()
    wrong: tuple[tuple[Any, Any], ...] = ()


CORRECT = Finding("correct", "C’est juste.")
UNKNOWN = Finding("unknown", "Ce n’est pas le résultat attendu, et je ne reconnais pas l’erreur.")
UNCOUNTED = ("untouched", "incomplete", "form")  # the kinds that are not an attempt
