"""The process that runs the teacher's notebooks and judges entries.

An entry goes to its question as text, exactly as from a field. `judge.py` is the other end.
"""

import json
import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from meca import questions
from meca.checking.findings import CORRECT, UNCOUNTED, Finding
from meca.checking.reading.entries import Group
from meca.course.notebook import read, tags
from meca.course.runner import Runner
from meca.errors import MecaError
from meca.fields import storage
from meca.fields.records import Record
from meca.fields.stores import Store
from meca.practice.draws import Draw
from meca.questions import Question


class Sitting(storage.Notebook):
    """A student's settings, in memory. `asked` are the keys that the notebook has looked for."""

    def __init__(self, settings: dict[str, Any]) -> None:
        super().__init__(Store(), "")
        self.store.merge({"": {key: Record(key, entry) for key, entry in settings.items()}})
        self.asked: set[str] = set()

    def slot(self, key: str, name: str) -> storage.Slot:
        self.asked.add(key)
        return super().slot(key, name)


class Examiner:
    """The questions of one notebook, or of one draw."""

    def __init__(self) -> None:
        self._runner, self._path = Runner(), Path()
        self._questions: dict[str, Question] = {}
        self._finding = lru_cache(maxsize=2000)(self._judge)

    def notebook(self, path: str, settings: dict[str, Any]) -> dict[str, Any]:
        """Run a notebook, which finds `settings` kept, such as the number of the lab's wheel."""
        again, self._path = self._path == Path(path), Path(path)
        self._runner.enter(str(self._path.parent))
        storage.use(sitting := Sitting(settings))
        questions._QUESTIONS.clear()
        self._take({})
        title, statement, described, failures = "", "", {}, []
        for rank, cell in enumerate(read(self._path).cells, 1):
            if cell.cell_type == "markdown":
                heading = re.match(r"\s*# +(.+)", cell.source)
                title, statement = title or (heading[1] if heading else ""), cell.source
            elif cell.cell_type == "code" and not (again and "figure" in tags(cell)):
                result = self._runner.shell.run_cell(cell.source, silent=True)
                if error := result.error_before_exec or result.error_in_exec:
                    failures.append(f"la cellule {rank} échoue ({error})")
                for question in list(questions._QUESTIONS.values()):
                    held: Any = question._slot
                    if self._questions.get(held.key) is not question:
                        self._questions[held.key] = question
                        prompt = getattr(question, "prompt", statement)
                        described[held.key] = _described(question, held.key, prompt)
        return {
            "title": title or self._path.stem,
            "questions": described,
            "settings": sorted(sitting.asked - set(described)),
            "failures": failures,
        }

    def draw(self, number: int) -> dict[str, Any]:
        """Build a numbered exercise."""
        drawn, self._path = Draw(number), Path()
        self._take({f"{number}.{rank}": q for rank, q in enumerate(drawn.questions, 1)})
        prompts = zip(self._questions.items(), drawn.prompts, strict=True)
        described = {key: _described(question, key, text) for (key, question), text in prompts}
        return {"title": "", "questions": described, "settings": [], "failures": []}

    def entry(self, key: str, entry: Any, earlier: list[tuple[str, Any]]) -> dict[str, Any]:
        """Judge an entry, from a student whose `earlier` (key, entry) pairs were wrong."""
        faults = {self._questions[k]: self._finding(k, json.dumps(e)) for k, e in earlier}
        finding = (
            self._judge(key, json.dumps(entry), faults)
            if faults
            else self._finding(key, json.dumps(entry))
        )
        return _summary(finding)

    def pad(self, key: str, versions: list[list[str]]) -> dict[str, Any]:
        """The first false line of the earliest state of a scratch pad that has one."""
        for lines in versions:
            marks = self._questions[key]._marker.marks(lines, [True] * len(lines))
            for number, (text, mark) in enumerate(zip(lines, marks, strict=True), 1):
                if mark.is_false:
                    place = {"number": number, "subject": mark.subject}
                    return place | {"text": text, "finding": _summary(mark.finding)}
        return {}

    def _take(self, asked: dict[str, Question]) -> None:
        self._questions = asked
        self._finding.cache_clear()

    def _judge(self, key: str, text: str, faults: dict[Question, Finding] | None = None) -> Finding:
        for other in self._questions.values():
            other._stand_by((faults or {}).get(other, CORRECT))
        question, entry = self._questions[key], json.loads(text)
        shape = question._answer.shape if question._answer else None
        blocks = len(shape.parts) if isinstance(shape, Group) else 1
        if not isinstance(entry, list) or len(entry) != blocks:
            raise MecaError("elle n’a pas les cases de cette question")
        return question._judge(entry if isinstance(shape, Group) else entry[0])


def _summary(finding: Finding) -> dict[str, Any]:
    return {
        "kind": finding.kind,
        "message": finding.message,
        "gist": finding.gist,
        "echo": "" if finding.kind in UNCOUNTED else finding.echo,
        "faults": [[cause.id, cause.clause] for cause in finding.causes if cause.id != "earlier"],
    }


def _described(question: Question, key: str, statement: str) -> dict[str, str]:
    return {
        "name": question._name or key,
        "statement": f"{statement}\n\n{question._listing()}",
        "expected": question._answer.shown() if question._answer else "",
    }
