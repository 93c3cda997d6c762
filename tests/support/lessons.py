"""Run a notebook's code in this process, so that tests can reach what it derives."""

import contextlib
import io
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import nbformat

import meca
from meca.figures import live

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
NAMES = sorted(
    path.relative_to(NOTEBOOKS).with_suffix("").as_posix()
    for path in NOTEBOOKS.rglob("*.ipynb")
    if ".ipynb_checkpoints" not in path.parts
)


def cells(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells


def prose(name):
    """A notebook's Markdown, with plain spaces."""
    sources = (cell.source for cell in cells(name) if cell.cell_type == "markdown")
    return "\n\n".join(sources).replace("\xa0", " ")


@contextlib.contextmanager
def _collecting(kind):
    made, original = [], kind.__init__

    def record(self, *arguments, **options):
        original(self, *arguments, **options)
        made.append(self)

    with mock.patch.object(kind, "__init__", record):
        yield made


@cache
def lesson(name):
    """The variables of a notebook, as "exercices/05_drone", once all its cells have run.

    `all_figures` and `all_questions` list the live figures and the questions that it made, and
    `all_stills` its pictures, each with the phase at which it is shown.
    """
    variables = {"__name__": "__main__"}
    with (
        mock.patch.object(live, "still_png", wraps=live.still_png) as painter,
        _collecting(meca.LiveFigure) as figures,
        _collecting(meca.Question) as questions,
        _collecting(meca.Practice) as trainers,
        mock.patch.dict("os.environ", MECA_FIGURES="still"),
        contextlib.chdir((NOTEBOOKS / name).parent),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        for number, cell in enumerate(cells(name), 1):
            if cell.cell_type == "code":
                exec(compile(cell.source, f"{name}, cell {number}", "exec"), variables)
        for trainer in trainers:  # a draw is made when it is shown
            trainer._ipython_display_()
    stills = [call.args[:2] for call in painter.call_args_list]
    made = {"all_figures": figures, "all_questions": questions, "all_stills": stills}
    return SimpleNamespace(**variables, **made)


def assert_all_accepted(notebook, answers):
    """`answers` covers every question, in order; each is right and shows its solution.

    None stands for a reasoning, which must be taken as one.
    """
    assert list(answers) == notebook.all_questions
    for question, answer in answers.items():
        verdict = question.check("Fait sur papier." if answer is None else answer)
        assert verdict.kind == ("open" if answer is None else "correct"), (question, verdict)
        assert answer is None or verdict.correct, (question, verdict.message)
        assert "Corrigé" in verdict._repr_markdown_()
