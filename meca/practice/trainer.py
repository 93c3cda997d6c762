"""The page on which a student draws exercises: a menu, one draw at a time, and their progress."""

import os
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import Markdown, display

from meca.errors import MecaError
from meca.fields import board, drafts, storage, views
from meca.figures import session
from meca.figures.figure_state import FigureState
from meca.figures.live import diagrams_as_markdown
from meca.figures.marks import each_mark
from meca.figures.render.canvas import CanvasView
from meca.practice.advice import History
from meca.practice.draws import HEIGHT, SERIALS, SKILLS, Draw, number_of

_WEB = Path(__file__).parent / "web"
_FIRST = 210001  # what a newcomer sees
_OFFERED = 30  # earlier draws in the menu
_TRIES = 40  # numbers tried in search of an exercise that the student has not met


def history() -> History:
    """What is kept for this kernel's notebook."""
    notebook = storage.current()
    return History(notebook.store.read(notebook.name) if notebook else {})


def fresh(skill: int, level: int, met: list[int]) -> Draw:
    """A draw unlike those `met`, the latest first; failing that, unlike the latest."""
    alike = [n for n in met if n // SERIALS == number_of(skill, level, 0) // SERIALS][:200]
    plans = [Draw(number).plan for number in alike]
    draws = [Draw(number_of(skill, level, k)) for k in random.sample(range(SERIALS), _TRIES)]
    return max(draws, key=lambda d: plans.index(d.plan) if d.plan in plans else len(plans))


class Passage(views.View):
    """Markdown, typeset by the page."""

    _esm = views.script("page.js") + (_WEB / "passage.js").read_text("utf-8")

    def reload(self) -> None:
        pass


class Menu(views.View):
    """Asks for a new draw of a skill and a level, or for a number."""

    _esm = views.script("page.js", "drafts.js") + (_WEB / "menu.js").read_text("utf-8")

    def __init__(self, show: Callable[[Draw], None], number: int) -> None:
        self._show, self._met = show, [number]
        skills = [{"id": k, "title": s.title, "levels": s.levels} for k, s in SKILLS.items()]
        kept = storage.current()
        place = {"scope": drafts.scope(kept.store), "notebook": kept.name} if kept else {}
        super().__init__({"skills": skills, "place": place}, self._state())

    def _state(self) -> dict[str, Any]:
        past = history()
        advice = past.advice()
        earlier = [Draw(n) for n in dict.fromkeys(self._met[1:] + past.numbers[:_OFFERED])]
        return {
            "number": self._met[0],
            "advice": advice and advice._asdict(),
            "earlier": [[d.number, SKILLS[d.skill].title] for d in earlier[:_OFFERED]],
        }

    def reload(self) -> None:
        self.state = self.state | self._state()

    def _receive(self, _widget: Any, request: dict[str, Any], buffers: list[Any]) -> None:
        trouble = ""
        try:
            if "number" in request:
                draw = Draw(request["number"])
            else:
                draw = fresh(request["skill"], request["level"], self._met + history().numbers)
            self._show(draw)
            self._met = list(dict.fromkeys([draw.number, *self._met]))[:_OFFERED]
        except Exception as error:  # shown in the menu: a callback has no cell to fail in
            trouble = str(error) if isinstance(error, MecaError) else f"Erreur interne : {error!r}."
        self.state = self._state() | {"request": request["id"], "trouble": trouble}


class Score(board.Board):
    """The table of skills, over the buttons of kept answers. The menu's advice follows it."""

    def __init__(self, menu: Menu) -> None:
        self._menu = menu
        super().__init__(lambda: history().table())

    def reload(self) -> None:
        super().reload()
        self._menu.reload()


class PracticeScreen:
    """The widgets on screen. Those of a draw are released when the next one comes."""

    def __init__(self, draw: Draw, drawn: Callable[[Draw], None]) -> None:
        self._drawn, self._sheet = drawn, ipywidgets.VBox()
        self.menu = Menu(self.show, draw.number)
        self.box = ipywidgets.VBox([self.menu, self._sheet, Score(self.menu)])
        self.show(draw)

    def show(self, draw: Draw) -> None:
        """Replace the exercise."""
        exercise = draw._exercise
        marks = list(each_mark([exercise.marks()]))
        figure = FigureState(lambda: marks, [marks[0].panel], alt=exercise.alt, height=HEIGHT)
        figure._raise_failure()
        lead = diagrams_as_markdown(draw.plane_figures)
        widgets: list[Any] = [
            Passage({"text": draw.statement}, {}),
            CanvasView(figure, diagram=True),
        ]
        for prompt, question in zip(draw.prompts, draw.questions, strict=True):
            widgets += [Passage({"text": f"{lead}\n\n{prompt}".strip()}, {}), question._widget()]
            lead = ""
        old, self._sheet.children = self._sheet.children, widgets
        for widget in old:
            widget.close()
        self._drawn(draw)

    def close(self) -> None:
        """Release every widget."""
        for widget in (*self._sheet.children, *self.box.children, self.box):
            widget.close()
        self._sheet.layout.close()
        self.box.layout.close()


class Practice:
    """Exercises without end. As a cell's last line, it shows a menu and one draw.

    `number` is the draw to start on; by default, the last one worked on. `draw` is the one that is
    shown, as data: docs/practice.md describes it.

    >>> Practice(810002).draw.questions[0].check("Z1").correct
    False
    """

    def __init__(self, number: int | str | None = None) -> None:
        start: Any = (history().latest or _FIRST) if number is None else number
        self.draw = Draw(start)

    def __repr__(self) -> str:
        return f"Practice({self.draw.number})"

    def _ipython_display_(self) -> None:
        draw = self.draw
        if views.are_live():
            screen = PracticeScreen(draw, lambda shown: setattr(self, "draw", shown))
            session.register(None, screen.close)
            reference = {"model_id": screen.box.model_id, "version_major": 2, "version_minor": 1}
            data = {"application/vnd.jupyter.widget-view+json": reference}
            display(
                data | {"text/markdown": "\n\n".join([draw.statement, *draw.prompts])}, raw=True
            )
            return
        display(Markdown(draw.statement))
        draw.diagram()
        draw.plane_figures()
        if session.mode() == "still":
            display(Markdown(draw.questions_page(os.environ.get("MECA_SOLUTIONS") == "1")))
            return
        for prompt, question in zip(draw.prompts, draw.questions, strict=True):
            display(Markdown(f"{prompt}\n\n{question._help(solved=True)}"))
