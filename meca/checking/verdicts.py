"""What a check returns, and the Markdown that it shows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from types import FunctionType
from typing import Any

from meca import french
from meca.checking.findings import UNCOUNTED
from meca.figures.live import diagrams_as_markdown
from meca.mechanics.notation import latex
from meca.symbolic.linebreaks import wrap

View = Callable[[], dict[str, Any]]  # what a notebook shows when it is alive, as a MIME bundle


@dataclass(frozen=True)
class Verdict:
    """The `kind` of mistake, or "correct", or "untouched"; and the `message` for the student.

    `faults` are the ids of the faults that the message names.
    """

    kind: str
    message: str
    _page: Callable[[], str] = field(repr=False, compare=False)
    _view: View = field(default=dict, repr=False, compare=False)
    faults: tuple[str, ...] = ()

    @property
    def correct(self) -> bool:
        """Whether the answer is right."""
        return self.kind == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message

    def _repr_markdown_(self) -> str:
        return self._page()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self._view()


@dataclass(frozen=True)
class Summary:
    """The names of the questions that are right, tried and untouched."""

    right: tuple[str, ...]
    tried: tuple[str, ...]
    untouched: tuple[str, ...]
    written: tuple[str, ...] = ()  # reasoning, which the student compares with a model answer
    _view: View = field(default=dict, repr=False, compare=False)

    def _lines(self, name: Callable[[str], str]) -> list[str]:
        groups = {
            "✓ Juste": self.right,
            "✗ À reprendre": self.tried,
            "✎ À comparer au corrigé": self.written,
            "○ À faire": self.untouched,
        }
        done, total = len(self.right), sum(map(len, groups.values()))
        title = f"Bilan : {done} {'réponses justes' if done > 1 else 'réponse juste'} sur {total}"
        return [title] + [f"{k} : {', '.join(map(name, v))}" for k, v in groups.items() if v]

    def __repr__(self) -> str:
        return "\n".join(self._lines(str))

    def _repr_markdown_(self) -> str:
        title, *lines = self._lines(escaped)
        return "\n".join([f"**{title}**", "", *(f"- {line}" for line in lines)])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self._view()


def mark(kind: str) -> str:
    """The sign of a kind of verdict."""
    return "✓" if kind == "correct" else "✎" if kind in (*UNCOUNTED, "open") else "✗"


def escaped(text: str) -> str:
    """Any text, as text in Markdown.

    >>> escaped("<b>*")
    '&#60;b&#62;&#42;'
    """
    text = " ".join(text.splitlines()).replace("$", "＄").replace("\\", "⧵")
    return re.sub(r"[&<>*_`\[\]|~#]|:(?=/)", lambda match: f"&#{ord(match[0])};", text)


def formula(text: str) -> str:
    """LaTeX in Markdown, on one source line."""
    return rf"$\displaystyle {' '.join(wrap(text).splitlines())}$"


def markdown(item: Any) -> str:
    """One item of a hint or a solution. A tuple is a chain of equals; its strings are LaTeX."""
    if isinstance(item, str):
        return french.typeset(item)
    if isinstance(item, FunctionType):
        return diagrams_as_markdown(item)
    if hasattr(item, "_repr_markdown_"):
        return item._repr_markdown_()
    if isinstance(item, tuple) and not hasattr(item, "_typeset"):
        return formula(" = ".join(m if isinstance(m, str) else latex(m) for m in item))
    known = type(item).__module__.startswith("sympy") or hasattr(item, "_typeset")
    if not known and hasattr(item, "_repr_latex_"):
        return item._repr_latex_()
    return formula(latex(item))


def folded(steps: Sequence[tuple[str, str]]) -> str:
    """Titled blocks, each folded inside the one before, so that they open one at a time."""
    text = ""
    for title, body in reversed(steps):
        summary = f'<summary style="cursor: pointer"><b>{title}</b></summary>'
        text = "\n\n".join(filter(None, [f"<details>\n{summary}", body, text, "</details>"]))
    return text
