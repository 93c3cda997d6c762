"""The field: boxes in the shape of the answer, what was understood, and the verdict."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import traitlets

from meca.checking.findings import UNCOUNTED, Finding
from meca.checking.reading.entries import Group, Shape
from meca.checking.reading.text import Text
from meca.checking.reading.vocabulary import Vocabulary
from meca.checking.verdicts import escaped, mark
from meca.errors import MecaError, Unreadable
from meca.fields import drafts, palette, records, views
from meca.fields.drafts import Draft
from meca.fields.pad import Pad, Scratch
from meca.fields.records import Record
from meca.fields.storage import Slot
from meca.fields.stores import Store

_HISTORY = 10  # earlier entries that are offered back
_NOWHERE = "Jupyter n’a pas donné le nom de ce notebook. Ouvrez-le dans JupyterLab, avec meca."


@dataclass(frozen=True)
class Task:
    """What a field needs of its question. `note` is told each kind of verdict.

    `prepare` does, while the student starts to type, the work that any wrong answer will need.
    """

    name: str
    shape: Shape
    names: Callable[[], Vocabulary]
    judge: Callable[[Any], Finding]
    hints: list[str]
    solution: Callable[[], str]
    note: Callable[[str], None]
    scratch: Scratch
    prepare: Callable[[], None]


class AnswerField(views.View):
    """A page sends what it `wants`, with its `draft` if it has one; `state` is the reply.

    An entry has one item for each block. The verdict and the previews in `state` are always those
    of the entry in `state`. A request `to` the scratch pad is answered in `pad`.
    """

    _esm = views.script(
        "page.js",
        "drafts.js",
        "handover.js",
        "keeper.js",
        "boxes.js",
        "palette.js",
        "pad.js",
        "field.js",
    )
    pad = traitlets.Dict().tag(sync=True)

    def __init__(self, task: Task, slot: Slot | None) -> None:
        self._task, self._is_kept = task, slot is not None
        self._slot = slot = slot or Slot(Store(), "", "", task.name)
        shape = task.shape
        self._blocks = shape.parts if isinstance(shape, Group) else (("", shape),)
        self._layouts = [
            {"label": label, "spoken": Text.of(label).plain, **block.layout()}
            for label, block in self._blocks
        ]
        self._pad = Pad(task.scratch, slot.pad(), self._trouble)
        setup = {
            "name": task.name,
            "blocks": self._layouts,
            "hints": task.hints,
            "longest": records.MAX_TEXT,
            "place": drafts.place(slot),
            "pad": self._pad.setup,
        }
        self._shown: Record | None = None
        super().__init__(setup, self._followed({}), pad=self._pad.followed({}))

    def reload(self) -> None:
        self.state, self.pad = self._followed(self.state), self._pad.followed(self.pad)

    def _trouble(self, slot: Slot) -> str:
        is_projected = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
        return slot.trouble if self._is_kept or is_projected else _NOWHERE

    def _followed(self, state: dict[str, Any]) -> dict[str, Any]:
        """A state brought up to date. A verdict's message waits until the field is seen."""
        self._slot.reload()
        record = self._slot.record
        if record != self._shown:
            self._task.note(record.verdicts[-1] if record.verdicts else "untouched")
            typed = [attempt for attempt in record.attempts if attempt.entry and attempt.verdict]
            kind = typed[-1].verdict if typed and typed[-1].entry == record.entry else None
            state = state | {"verdict": kind and _said(kind, ""), "previews": None}
        return state | self._kept()

    def _kept(self) -> dict[str, Any]:
        slot = self._slot
        self._shown = record = slot.record
        trouble = self._trouble(slot)
        is_unsaved = bool(trouble and record.entry)
        notes = [f"Votre réponse n’est pas enregistrée. {trouble}"] if is_unsaved else []
        earlier = [
            {"entry": attempt.entry, "mark": mark(attempt.verdict or "open")}
            for attempt in record.attempts
            if attempt.entry and attempt.entry != record.entry
        ]
        return {
            "entry": record.entry,
            "at": record.at,
            "saved": not is_unsaved,
            "tries": len(record.verdicts),
            "earlier": earlier[-_HISTORY:],
            "trouble": " ".join(notes + slot.store.notes),
        }

    def _receive(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        wants, draft = set(request["wants"]), Draft.of(request.get("draft"))
        if request.get("draft") and not draft:
            return  # with no reply, the page keeps it and says that it is not saved
        if request.get("to") != "pad":
            self._reply(self._followed(self.state) | {"request": request["id"]}, wants, draft)
            return
        state = self.pad | {"request": request["id"]}
        try:
            self.pad = self._pad.reply(state, wants, draft)
        except Exception as error:  # a callback has no cell to fail in
            trouble = f"Le brouillon n’a pas pu traiter ces lignes. {_cause(error)}"
            self.pad = self._pad.followed(state) | {"lines": [], "trouble": trouble}

    def _reply(self, state: dict[str, Any], wants: set[str], draft: Draft | None) -> None:
        if draft:
            self._slot.save_draft(*draft)
        if self._slot.record.entry != state["entry"]:
            state["verdict"] = None
        if not (draft and draft.entry == self._slot.record.entry):
            wants.discard("check")  # a later entry has taken its place
        try:
            self._serve(state, wants, draft.at if draft else "")
        except Exception as error:  # shown in the field: a callback has no cell to fail in
            message = f"La question n’a pas pu traiter cette réponse. {escaped(_cause(error))}"
            state["verdict"] = _said("form", message)
        self.state = state | self._kept()
        if "palette" in wants:  # which a page asks for once, when the caret comes in
            with suppress(Exception):  # the verdict will fail in the same way, and say so
                self._task.prepare()

    def _serve(self, state: dict[str, Any], wants: set[str], at: str) -> None:
        task, entry = self._task, self._slot.record.entry
        state["previews"] = []
        if "palette" in wants:
            state["palette"] = palette.keys(task.names(), self._layouts)
        if "solution" in wants:
            state["solution"] = task.solution()
        if not isinstance(entry, list) or len(entry) != len(self._blocks):
            state["verdict"] = None  # nothing yet, or an entry for an earlier form of the question
            return
        state["previews"] = [
            self._preview(block, item) for (_, block), item in zip(self._blocks, entry, strict=True)
        ]
        if "check" in wants or (state["verdict"] and not state["verdict"]["message"]):
            finding = Finding("untouched", "Répondez d’abord, ou demandez un indice.")
            if records.texts(entry):
                finding = task.judge(entry if isinstance(task.shape, Group) else entry[0])
            state["verdict"] = _said(finding.kind, finding.message)
            if finding.kind not in UNCOUNTED:
                if "check" in wants:
                    self._slot.note_verdict(finding.kind, entry, at)
                if self._slot.record.entry != entry:  # another kernel was quicker
                    state |= {"verdict": None, "previews": None}
                task.note(finding.kind)  # last, since a board may read what was saved

    def _preview(self, block: Shape, entry: Any) -> dict[str, Any]:
        if not records.texts(entry):
            return {}
        try:
            return {"latex": block.read(entry, self._task.names()).latex}
        except Unreadable as error:
            return {"error": str(error), "span": error.span, "box": error.box}


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, MecaError) else f"Erreur interne : {error!r}."


def _said(kind: str, message: str) -> dict[str, str]:
    return {"kind": kind, "mark": mark(kind), "message": message}
