"""What the answers on the method have in common."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from meca import french
from meca.checking.findings import Cause, Finding, Place
from meca.checking.judging.answers import Answer


class Remark(NamedTuple):
    """One mistake: the `kind` of verdict, the `fault`, and what the student is told."""

    kind: str
    fault: str
    text: str


class PickedAnswer(Answer):
    """`source` is what was asked for. `faults` words each fault for a teacher, after "si"."""

    faults: dict[str, str]
    place: Place
    partial = True

    def working(self) -> list[Any]:
        """The items of the default solution, before the answer itself."""
        raise NotImplementedError

    def _wrong(self, remarks: Sequence[Remark], echo: str, closing: str = "") -> Finding:
        texts = list(dict.fromkeys(french.typeset(remark.text) for remark in remarks))
        message = "\n\n".join(filter(None, [*texts, french.typeset(closing)]))
        faults = dict.fromkeys(remark.fault for remark in remarks)
        causes = tuple(Cause(fault, self.faults[fault], place=self.place) for fault in faults)
        return Finding(remarks[0].kind, message, echo, causes=causes)
