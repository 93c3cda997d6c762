"""The mark of each line of a working, given the lines above it."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from meca import french
from meca.checking.findings import UNCOUNTED, Finding
from meca.checking.lines import blame, figures, truth
from meca.checking.lines.blame import Written
from meca.checking.lines.truth import Link, Truth
from meca.checking.lines.world import World
from meca.checking.reading.vocabulary import Reading, Vocabulary
from meca.checking.reading.working import Chain, WorkingLine
from meca.checking.verdicts import escaped
from meca.errors import MecaError, Unreadable
from meca.mechanics.notation import name_latex

MOST_LINES = 40
RIGHT = "Cette ligne est juste."
_VARYING = Truth(None, "elle dérive une grandeur dont je ne connais pas la variation.")
_APPROXIMATE = Truth(None, "je ne juge pas les approximations que l’énoncé ne fait pas.")

Names = tuple[tuple[str, Any], ...]  # the student's own, with their values


class Judged(NamedTuple):
    """What a line says, and what the model makes of each of its links up to a false one."""

    chains: tuple[Chain, ...]
    links: list[tuple[Truth, Link, int]]


class LineMark(NamedTuple):
    """The `finding` on a line; the kind `form` is neither a tick nor a cross."""

    finding: Finding
    chains: tuple[Chain, ...] = ()
    links: tuple[Link, ...] = ()  # those that are true
    error: Unreadable | None = None
    subject: str = ""  # in LaTeX, the first member of the link that is false

    @property
    def is_false(self) -> bool:
        """Whether it is a cross."""
        return self.finding.kind not in ("correct", *UNCOUNTED)


class Marker:
    """Reads and marks lines for one question, and remembers them."""

    def __init__(self, world: World) -> None:
        self.world = world
        self._names = lru_cache(maxsize=32)(self._vocabulary)
        self._read = lru_cache(maxsize=256)(self._reading)
        self._judged = lru_cache(maxsize=256)(self._judge)
        self._explained = lru_cache(maxsize=256)(blame.explained)

    @cached_property
    def _shape(self) -> WorkingLine:
        return WorkingLine(self.world.cast, self.world.units)

    def marks(self, lines: Sequence[str], judged: Sequence[bool]) -> list[LineMark]:
        """One for each line. A line that is not to be `judged` is only read."""
        names: Names = ()
        earlier: list[Written] = []
        marks: list[LineMark] = []
        for number, (text, is_judged) in enumerate(zip(lines, judged, strict=True), 1):
            try:
                marks.append(self._mark(number, text, is_judged, marks, names, earlier))
            except MecaError as error:
                unread = error if isinstance(error, Unreadable) else Unreadable(str(error))
                marks.append(LineMark(Finding("form", escaped(str(error))), error=unread))
            for chain in marks[-1].chains if is_judged else ():
                value = figures.in_si(chain.members[0].readings[0].value)
                names += ((chain.defines, value),) * bool(chain.defines)
        return marks

    def _mark(
        self,
        number: int,
        text: str,
        is_judged: bool,
        above: list[LineMark],
        names: Names,
        earlier: list[Written],
    ) -> LineMark:
        if not text.strip():
            return LineMark(Finding("form", "Écrivez une égalité ou une inégalité."))
        if number > MOST_LINES:
            raise Unreadable(f"Un brouillon a au plus {MOST_LINES} lignes. Effacez-en.")
        if text.lstrip()[0] in "=≈" and above and above[-1].chains:  # it goes on from there
            last = above[-1].chains[-1]
            text = f"{last.defines or last.members[0].typed} {text}"
        if not is_judged:
            chains, shown, _ = self._read(text, names)
            return LineMark(Finding("untouched", echo=shown), chains)
        chains, links = self._judged(text, names)
        true = tuple(link for found, link, _ in links if found.holds)
        finding = self._finding(chains, links, tuple(earlier))
        earlier += [Written(number, x[1], x[0].holds) for x in links if x[0].holds is not None]
        false = (link.members[0].readings[0].latex for x, link, _ in links if x.holds is False)
        return LineMark(finding, chains, true, subject=next(false, ""))

    def _vocabulary(self, names: Names) -> Vocabulary:
        return self._names(names[:-1]).naming(*names[-1]) if names else self.world.vocabulary

    def _reading(self, text: str, names: Names) -> Reading:
        return self._shape.read(text, self._names(names))

    def _judge(self, text: str, names: Names) -> Judged:
        chains, found = self._read(text, names).value, []
        if chains is ...:
            raise Unreadable("Écrivez une égalité ou une inégalité.")
        for chain in chains:
            for rank, readings in truth.links(self.world, chain):
                with np.errstate(all="ignore"):
                    decision, link = truth.decided(readings)
                if any(map(self.world.may_vary, chain.differentiated)):
                    decision = _VARYING
                elif decision == truth.FALSE and "≈" in text and not link.is_rounded:
                    decision = _APPROXIMATE
                found.append((decision, link, rank))
                if decision.holds is False:
                    return Judged(chains, found)
        return Judged(chains, found)

    def _finding(
        self,
        chains: tuple[Chain, ...],
        links: list[tuple[Truth, Link, int]],
        earlier: tuple[Written, ...],
    ) -> Finding:
        if links and links[-1][0].holds is False:
            decision, link, rank = links[-1]
            with np.errstate(all="ignore"):
                found = (
                    Finding("unit", decision.why)
                    if decision.why
                    else self._explained(link, earlier)
                )
            is_long = len(link.chain.members) > 2 or len(chains) > 1
            where = f" à partir de « {escaped(link.members[1].typed)} »" * is_long
            shown = (x.latex(rank if x is link.chain and is_long else None) for x in chains)
            message = f"Cette ligne est fausse{where}. {found.message}".strip()
            return found._replace(message=message, echo=_joined(shown))
        echo = _joined(chain.latex() for chain in chains)
        if doubt := next((found.why for found, *_ in links if found.holds is None), ""):
            return Finding("form", f"Je ne peux pas juger cette ligne : {doubt}", echo)
        own = french.listing(f"${name_latex(x.defines)}$" for x in chains if x.defines)
        note = f"Je ne connaissais pas {own} : ce sera votre notation pour la suite." * bool(own)
        if not links:
            return Finding("form", note, echo)
        remark = next((found.why for found, *_ in links if found.why), RIGHT)
        return Finding("correct", f"{remark} {note}".strip(), echo)


def _joined(chains: Any) -> str:
    return r" \quad;\quad ".join(chains)
