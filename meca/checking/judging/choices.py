"""Questions answered by letter."""

import re
from collections.abc import Mapping
from string import ascii_lowercase
from typing import Any

from meca.checking.findings import CORRECT, Finding
from meca.checking.judging.answers import Answer
from meca.checking.judging.options import Criteria
from meca.checking.reading.entries import Boxes, Shape
from meca.checking.verdicts import markdown
from meca.errors import MecaError, Unreadable


def _letters(answer: Any, count: int) -> frozenset[str]:
    items = answer if isinstance(answer, list | tuple | set | frozenset) else [answer]
    if all(isinstance(item, str) for item in items):
        letters = re.sub(
            r"\b(et|r[ée]ponses?|choix)\b|[-–\s,;.:/&()\[\]+\"']", "", " ".join(items).lower()
        )
        chosen = frozenset(letters)
        if 0 < len(chosen) == len(letters) and chosen <= set(ascii_lowercase[:count]):
            return chosen
    raise Unreadable(f"Les choix vont de a à {ascii_lowercase[count - 1]}.")


class Choices(Answer):
    """`value` holds the right letters, and `source` maps each letter to its text and feedback."""

    @classmethod
    def of(cls, expected: Any, choices: Any) -> "Choices":
        """From a list of choices, each alone or paired with its feedback, or from a dictionary."""
        listed = list(choices.items()) if isinstance(choices, Mapping) else choices
        if not isinstance(listed, list | tuple) or not 2 <= len(listed) <= 26:
            raise MecaError("choices est une liste de 2 à 26 propositions.")
        pairs = [item if isinstance(item, tuple) else (item, "") for item in listed]
        if any(len(pair) != 2 or not isinstance(pair[1], str) for pair in pairs):
            raise MecaError('Un choix commenté est un couple : (proposition, "commentaire").')
        try:
            right = _letters(expected, len(pairs))
        except Unreadable as error:
            raise MecaError(
                f'Désignez les bons choix par leur lettre : "b", "ac". {error}'
            ) from None
        return cls(right, Criteria(), dict(zip(ascii_lowercase, pairs, strict=False)))

    @property
    def shape(self) -> Shape:
        texts = tuple(markdown(text) for text, _ in self.source.values())
        return Boxes(texts, several=len(self.value) > 1)

    def reminder(self) -> str:
        if len(self.value) == 1:
            return "la lettre de votre choix"
        return "les lettres de tous les bons choix"

    def listing(self) -> str:
        """The choices, as Markdown."""
        return "\n".join(f"- {self._line(letter)}" for letter in self.source)

    def _line(self, letter: str) -> str:
        return f"**{letter}.** {markdown(self.source[letter][0])}"

    def shown(self) -> str:
        lines = [self._line(letter) for letter in sorted(self.value)]
        return lines[0] if len(lines) == 1 else "\n" + "".join(f"\n- {line}" for line in lines)

    def _judge(self, answer: Any) -> Finding:
        chosen = _letters(answer, len(self.source))
        wrong = chosen - self.value
        if chosen == self.value:
            finding = CORRECT
        elif not wrong:
            finding = Finding("missing_choice", "Ce que vous retenez est vrai, mais il en manque.")
        elif len(chosen) == 1:
            finding = Finding("choice", "Ce choix ne convient pas.")
        else:
            finding = Finding("choice", "Au moins un de ces choix ne convient pas.")
        notes = [
            f"**{k}.** {self.source[k][1]}" for k in sorted(wrong or chosen) if self.source[k][1]
        ]
        echo = rf"\text{{{', '.join(sorted(chosen))}}}"
        return Finding(finding.kind, "\n\n".join([finding.message, *notes]), echo)
