"""A figure declared once, and shown live or as a still picture."""

import base64
import html
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from IPython import get_ipython
from IPython.display import display

from meca.errors import MecaError
from meca.figures import session
from meca.figures.figure_state import FigureState
from meca.figures.marks import each_mark
from meca.figures.render.canvas import CanvasView
from meca.figures.render.composition import Picture
from meca.figures.render.simple import SimpleView
from meca.figures.render.vectors import still_svg
from meca.figures.tables import curves_csv

_WIDGET = "application/vnd.jupyter.widget-view+json"
_OUTPUT = '<div class="jp-RenderedImage">{}</div>'  # as Jupyter holds a picture
_NARROWER = {620: 390, 1000: 680}  # the widest screen → the width of the page, both in pixels
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


def still_png(picture: Picture, phase: float) -> bytes:
    """The picture at one instant. This is the only way to matplotlib, which is slow to import."""
    from meca.figures.render import painting

    return painting.still_png(picture, phase)


class LiveFigure(FigureState):
    """Panels, controls, and one numpy function that returns the marks to draw.

    `draw` receives each control by name: in the unit shown, or in SI units with `si`. It returns
    marks, or yields them. If the figure has a `period`, the seconds that one play lasts, `draw`
    first receives the phase: `frames` values from 0 to 1. `start` is the phase of the still.
    `panels` lists columns, each a panel or a list of stacked ones. A preset is a dictionary
    of values, or a function from the current values to one. `alt` describes the picture.

    >>> from meca import Plot, Slider
    >>> plot = Plot("x", "y")
    >>> figure = LiveFigure(
    ...     lambda a: plot.curve([0, 1], [0, a]), [plot], [Slider("a", 0, 2, 1)], alt="Une droite"
    ... )
    >>> figure.update(a=1.5)
    >>> figure.values
    {'a': 1.5}
    """

    def png(self) -> bytes:
        """The still picture for the current values."""
        self._raise_failure()
        return still_png(self._picture, self._start)

    def svg(self) -> bytes:
        """The same picture, as vectors."""
        self._raise_failure()
        return still_svg(self._picture, self._start)

    def csv(self) -> bytes:
        """The curves for the current values, as a table for a French spreadsheet."""
        self._raise_failure()
        return curves_csv(self._marks, self._start)

    def show(self) -> None:
        """Display the figure in the notebook."""
        mode = session.mode()
        if mode == "still":
            self._raise_failure()
            _show_still(self)
            session.register(self, lambda: None)
        else:
            _show_live(self, CanvasView(self) if mode == "canvas" else SimpleView(self))

    _ipython_display_ = show


def diagram(*marks: Any, alt: str | None = None, height: float = 360, panels: Any = None) -> None:
    """Display a drawing. Its panels stand side by side, in the order they are first used.

    It is a still picture, but in a running notebook the reader can turn its scenes in space.
    A `System` stands for its kinematic diagram, and needs no `alt`.

    >>> from meca import Scene
    >>> diagram(Scene((-1, 1), (-1, 1)).circle((0, 0), 1), alt="Un cercle")  # doctest: +ELLIPSIS
    {...'text/plain': 'Un cercle'}
    """
    if marks and getattr(marks[0], "_kind", "") == "un système":
        from meca.figures.system_diagrams import SystemDiagram  # slow to import

        whole = SystemDiagram(marks[0])
        marks, alt = (whole.still(), *marks[1:]), alt or whole.alt
    if alt is None:
        raise MecaError('Décrivez ce dessin pour qui ne le voit pas : alt="Un pendule pesant."')
    drawn = list(each_mark(marks))
    used = list(dict.fromkeys(mark.panel for mark in drawn if mark.panel is not None))
    figure = FigureState(lambda: drawn, panels or used, alt=alt, height=height)
    figure._raise_failure()
    can_turn = any(view.camera for view in figure._picture.views)
    if can_turn and get_ipython() and _collected.get() is None and session.mode() == "canvas":
        _show_live(figure, CanvasView(figure, diagram=True))
    else:
        _show_still(figure)


def diagrams_as_markdown(draw: Callable[[], Any]) -> str:
    """The diagrams that a function shows, as images inside Markdown instead."""
    images: list[str] = []
    token = _collected.set(images)
    try:
        draw()
    finally:
        _collected.reset(token)
    return "\n\n".join(images)


def _show_live(figure: FigureState, view: CanvasView | SimpleView) -> None:
    """The still beside the widget is what a saved notebook shows."""
    picture = _svg_image(figure)
    reference = {"model_id": view.model_id, "version_major": 2, "version_minor": 1}
    _display(figure, picture, {"text/html": _OUTPUT.format(picture), _WIDGET: reference})
    session.register(figure, view.close, picture)


def _show_still(figure: FigureState) -> None:
    if session.mode() != "still":
        picture = f"<picture>{_narrower_images(figure)}{_svg_image(figure)}</picture>"
        _display(figure, picture, {"text/html": _OUTPUT.format(picture)})
        return
    png = base64.b64encode(still_png(figure._picture, figure._start)).decode()
    width, height = map(round, figure._picture.size)  # JupyterLab would save 420.0 as 420
    about = {"width": width, "alt": figure._alt, "meca_height": height}  # read by stills.js
    picture = _image(figure, f"data:image/png;base64,{png}")
    _display(figure, picture, {"image/png": png}, {"image/png": about})


def _svg_image(figure: FigureState) -> str:
    """Inside HTML, since Jupyter shows no bare SVG from a notebook that it does not trust."""
    return _image(figure, _svg_address(figure._picture, figure._start))


def _narrower_images(figure: FigureState) -> str:
    """With no widget to tell the width, the browser chooses among a few layouts."""
    return "".join(
        f'<source media="(max-width: {screen}px)" width="{width}" '
        f'srcset="{_svg_address(figure._drawing_for(width), figure._start)}">'
        for screen, width in _NARROWER.items()
    )


def _svg_address(picture: Picture, phase: float) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(still_svg(picture, phase)).decode()}"


def _image(figure: FigureState, source: str) -> str:
    alt, width = html.escape(figure._alt), figure._picture.size.width
    return f'<img src="{source}" alt="{alt}" width="{width}" class="meca-still">'


def _display(
    figure: FigureState, picture: str, data: dict[str, Any], metadata: dict[str, Any] | None = None
) -> None:
    if (images := _collected.get()) is not None:
        images.append(picture)
    else:
        display(data | {"text/plain": figure._alt}, metadata=metadata, raw=True)
