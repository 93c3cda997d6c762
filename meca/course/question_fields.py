"""Make sure that each question of a notebook shows one field, by watching the notebook run.

The worker loads this module as an IPython extension, which adds a note to each cell's outputs.
"""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from meca.errors import MecaError
from meca.french import listing

if TYPE_CHECKING:  # a kernel would take a second to import it
    from nbformat import NotebookNode

_NOTE = "application/vnd.meca.questions+json"


def load_ipython_extension(shell: Any) -> None:
    """Note which questions each cell has named, given a field, or answered in its code."""
    # These are slow to import, and only the kernel needs them.
    from IPython.display import display

    from meca.questions import Question

    questions: list[Question] = []
    fields: list[tuple[object, int]] = []  # each counts only once its verdict is displayed
    events: list[tuple[str, int, str]] = []
    named: set[int] = set()
    check = Question.check

    def rank(question: Question) -> int:
        if question not in questions:
            questions.append(question)
        return questions.index(question)

    def watched_check(question: Question, *answers: Any, **options: Any) -> Any:
        verdict = check(question, *answers, **options)
        asks_help = any(isinstance(answer, str) and "?" in answer for answer in answers)
        if verdict.kind == "untouched" and not asks_help:
            fields.append((verdict, rank(question)))
            shell.display_formatter.formatters["text/markdown"].for_type(type(verdict), shown)
        else:
            events.append(("answered", rank(question), ""))
        return verdict

    def shown(verdict: Any) -> str:
        events.extend(("field", question, "") for field, question in fields if field is verdict)
        return verdict._repr_markdown_()

    def after_cell(_: Any) -> None:
        for name, value in list(shell.user_ns.items()):
            if isinstance(value, Question) and name[0] != "_" and rank(value) not in named:
                named.add(rank(value))
                events.append(("named", rank(value), name))
        if events:
            display({_NOTE: list(events)}, raw=True)
            events.clear()

    Question.check = watched_check  # type: ignore[method-assign,assignment]
    shell.events.register("post_run_cell", after_cell)


def check_fields(notebook: "NotebookNode", path: Path) -> None:
    """Take the notes out of a notebook that has run; refuse a question with no field, or two."""
    names: dict[int, str] = {}
    fields: dict[int, list[int]] = defaultdict(list)
    answered = set()
    for place, cell in enumerate(notebook.cells, 1):
        for note in [out for out in cell.get("outputs", []) if _NOTE in out.get("data", {})]:
            cell.outputs.remove(note)
            for event, question, name in note.data[_NOTE]:
                if event == "named":
                    names[question] = f"{name} (cellule {place})"
                elif event == "field":
                    fields[question].append(place)
                else:
                    answered.add(question)
    faults = [
        f"La question {names.get(question, 'sans variable')} a {len(places)} champs "
        f"(cellules {listing(places)})."
        for question, places in fields.items()
        if len(places) > 1
    ]
    faults += [
        f"La question {name} n’a pas de champ."
        for question, name in names.items()
        if question not in fields and question not in answered
    ]
    if faults:
        raise MecaError(
            f"{path} : chaque question doit avoir un champ, et un seul. {' '.join(faults)} "
            "Sous chaque question, dépliez la cellule « ….check(...) », ou ajoutez-la, et "
            "écrivez-y la variable de cette question."
        )
