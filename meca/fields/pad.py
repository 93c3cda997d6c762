"""The scratch pad under a field: its lines are kept as they are typed, and marked on Enter."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from meca.checking.lines import guidance
from meca.checking.lines.marks import MOST_LINES, RIGHT, LineMark, Marker
from meca.checking.verdicts import mark
from meca.fields import drafts, palette, records
from meca.fields.drafts import Draft
from meca.fields.storage import Slot

_MOST_KEPT = 5  # earlier states of the pad, each ending on a false line


class Scratch(NamedTuple):
    """What a pad needs of its question. `answer` gives the field's entry for a last line."""

    marker: Callable[[], Marker]
    answer: Callable[[Sequence[LineMark]], Any]
    hints: list[str]


class Pad:
    """Answers the requests of `web/pad.js`. Its entry is a list of lines."""

    def __init__(self, scratch: Scratch, slot: Slot, trouble: Callable[[Slot], str]) -> None:
        self._scratch, self._slot, self._trouble = scratch, slot, trouble
        self._entered: set[str] = set()  # the lines that are marked; any other is being typed
        self._answer: tuple[Any, Any] = None, None

    @property
    def setup(self) -> dict[str, Any]:
        """What never changes."""
        return {"place": drafts.place(self._slot), "most": MOST_LINES}

    def followed(self, state: dict[str, Any]) -> dict[str, Any]:
        """A state brought up to date with what is kept. Its marks wait until they are asked for."""
        self._slot.reload()
        record, trouble = self._slot.record, self._trouble(self._slot)
        is_unsaved = bool(trouble and record.entry)
        earlier = [records.texts(attempt.entry) for attempt in record.attempts]
        return state | {
            "entry": record.entry,
            "at": record.at,
            "saved": not is_unsaved,
            "trouble": f"Votre brouillon n’est pas enregistré. {trouble}" * is_unsaved,
            "earlier": [x for x in earlier if not set(x) <= set(records.texts(record.entry))],
            "lines": state.get("lines") if record.entry == state.get("entry") else None,
        }

    def reply(self, state: dict[str, Any], wants: set[str], draft: Draft | None) -> dict[str, Any]:
        """The state after a request."""
        if draft:
            self._slot.save_draft(*draft)
        state = self.followed(state)
        lines, marker = records.lines(state["entry"]), self._scratch.marker()
        fresh = set(lines) - self._entered
        if wants & {"check", "recall", "next"}:
            self._entered = set(lines)
        marks = marker.marks(lines, [line in self._entered for line in lines])
        state["lines"] = [
            _said(*pair, pair[0] in self._entered) for pair in zip(lines, marks, strict=True)
        ]
        if marks:
            if self._answer[0] != (lines, marks[-1].finding):
                self._answer = (lines, marks[-1].finding), self._scratch.answer(marks)
            state["lines"][-1]["answer"] = self._answer[1]
        if "recall" in wants:
            state["palette"] = palette.working_keys(marker.world)
            marker.world.prepare()
        if "next" in wants:
            state["next"] = guidance.next_step(marker.world, marks, self._scratch.hints)
        rank = next((k for k, found in enumerate(marks) if found.is_false), None)
        is_new = rank is not None and "check" in wants and lines[rank] in fresh
        if rank is not None and is_new and len(self._slot.record.attempts) < _MOST_KEPT:
            self._slot.note_entry(lines[: rank + 1])  # for the teacher, once the line is mended
        return self.followed(state)


def _said(text: str, found: LineMark, is_entered: bool) -> dict[str, Any]:
    """A tick needs no sentence, and an unread line has its own in the place of the preview."""
    said: dict[str, Any] = {"text": text, "latex": found.finding.echo}
    if found.error:
        said |= {"error": str(found.error), "span": found.error.span}
    if is_entered and text.strip():
        is_plain = found.error or found.finding.message == RIGHT
        said |= {
            "mark": mark(found.finding.kind),
            "message": "" if is_plain else found.finding.message,
        }
    return said
