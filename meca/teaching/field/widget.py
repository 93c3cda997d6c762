"""The field: boxes in the shape of the answer, what was understood, and the verdict."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from meca.errors import MecaError
from meca.teaching.field import palette, records, views
from meca.teaching.field.records import Attempt, Record
from meca.teaching.field.storage import Slot
from meca.teaching.findings import UNCOUNTED, Finding, Unreadable
from meca.teaching.reading.entries import Group, Shape
from meca.teaching.reading.text import Text
from meca.teaching.reading.vocabulary import Vocabulary
from meca.teaching.verdicts import escaped, mark

_HISTORY = 10  # earlier entries that are offered back
_NOWHERE = "Jupyter n’a pas donné le nom de ce notebook. Ouvrez-le dans JupyterLab, avec meca."


@dataclass(frozen=True)
class Task:
    """What a field needs of its question. `note` is told each kind of verdict."""

    name: str
    shape: Shape
    names: Callable[[], Vocabulary]
    judge: Callable[[Any], Finding]
    hints: list[str]
    solution: Callable[[], str]
    note: Callable[[str], None]


class AnswerField(views.View):
    """The page sends its entry, one item a block, and what it wants done; `state` is the reply."""

    _esm = views.script("page.js", "boxes.js", "palette.js", "field.js")

    def __init__(self, task: Task, slot: Slot | None) -> None:
        self._task, self._slot, self._unkept = task, slot, Record()
        shape = task.shape
        self._blocks = shape.parts if isinstance(shape, Group) else (("", shape),)
        self._layouts = [
            {"label": label, "spoken": Text.of(label).plain, **block.layout()}
            for label, block in self._blocks
        ]
        setup = {"name": task.name, "blocks": self._layouts, "hints": task.hints}
        super().__init__(setup | {"longest": records.MAX_TEXT}, self._restored())

    def _restored(self) -> dict[str, Any]:
        """The kept entry with its kind of verdict; the message waits until the field is seen."""
        if self._slot:
            self._slot.reload()
        record = self._slot.record if self._slot else self._unkept
        typed = [attempt for attempt in record.attempts if attempt.entry and attempt.verdict]
        self._task.note(record.verdicts[-1] if record.verdicts else "untouched")
        kind = typed[-1].verdict if typed and typed[-1].entry == record.entry else None
        verdict = kind and {"kind": kind, "mark": mark(kind), "message": ""}
        return {
            "entry": record.entry,
            "verdict": verdict,
            "restored": records.now(),
            **self._kept(),
        }

    def reload(self) -> None:
        self.state = self._restored()

    def _kept(self) -> dict[str, Any]:
        slot = self._slot
        record = slot.record if slot else self._unkept
        is_projected = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
        trouble = slot.trouble if slot else "" if is_projected or not record.entry else _NOWHERE
        notes = [f"Votre réponse n’est pas enregistrée. {trouble}"] * bool(trouble)
        earlier = [
            {"entry": attempt.entry, "mark": mark(attempt.verdict or "open")}
            for attempt in record.attempts
            if attempt.entry and attempt.entry != record.entry
        ]
        return {
            "tries": len(record.verdicts),
            "earlier": earlier[-_HISTORY:],
            "trouble": " ".join(notes + (slot.folder.notes if slot else [])),
        }

    def _receive(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        entry, wants = request["entry"], set(request["wants"])
        if not (records.is_entry(entry) and len(entry) == len(self._blocks)):
            return
        state = {**self.state, "request": request["id"], "entry": entry}
        if "type" in wants:
            state["verdict"] = None
            self._save(entry)
        try:
            self._serve(state, entry, wants)
        except Exception as error:  # shown in the field: a callback has no cell to fail in
            cause = str(error) if isinstance(error, MecaError) else f"Erreur interne : {error!r}."
            message = f"La question n’a pas pu traiter cette réponse. {escaped(cause)}"
            state["verdict"] = {"kind": "form", "mark": mark("form"), "message": message}
        self.state = state | self._kept()

    def _serve(self, state: dict[str, Any], entry: list[Any], wants: set[str]) -> None:
        task = self._task
        if "palette" in wants:
            state["palette"] = palette.keys(task.names(), self._layouts)
        if "solution" in wants:
            state["solution"] = task.solution()
        state["previews"] = [
            self._preview(block, item) for (_, block), item in zip(self._blocks, entry, strict=True)
        ]
        if wants & {"check", "recall"}:
            finding = Finding("untouched", "Répondez d’abord, ou demandez un indice.")
            if records.texts(entry):
                finding = task.judge(entry if isinstance(task.shape, Group) else entry[0])
            kind, message = finding.kind, finding.message
            state["verdict"] = {"kind": kind, "mark": mark(kind), "message": message}
            if kind not in UNCOUNTED:
                if "check" in wants:
                    self._save(entry, kind)
                task.note(kind)  # last, since a board may read what was saved

    def _preview(self, block: Shape, entry: Any) -> dict[str, Any]:
        if not records.texts(entry):
            return {}
        try:
            return {"latex": block.read(entry, self._task.names()).latex}
        except Unreadable as error:
            return {"error": str(error), "span": error.span, "box": error.box}

    def _save(self, entry: Any, verdict: str | None = None) -> None:
        if self._slot:
            self._slot.save(entry, verdict)
            return
        self._unkept.entry = entry
        if verdict and entry not in [attempt.entry for attempt in self._unkept.attempts[-1:]]:
            self._unkept.attempts.append(Attempt(records.now(), entry, verdict))
