"""A live figure's picture made the usual ways, to measure against. Imported in the kernel."""

import ipywidgets
import matplotlib.pyplot as plt
from ipympl.backend_nbagg import Canvas, FigureManager
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.transforms import Affine2D

from meca.figures.panels import Plot
from meca.figures.render.layers import in_order, layers
from meca.figures.render.layout import WIDTH
from meca.figures.render.painting import as_path


def _slider(figure, name):
    control = figure._controls[name]
    return ipywidgets.FloatSlider(
        control.value, min=control.minimum, max=control.maximum, step=control.step
    )


def _page(picture, new_figure):
    page = new_figure(figsize=(WIDTH / 72, picture.size.height / 72), dpi=72)
    for view in picture.views:
        (left, top, across, down), panel = view.box, view.panel
        middle, height = (left + across / 2) / WIDTH, picture.size.height
        page.text(middle, 1 - 20 / height, panel._title, ha="center", size=16, weight="bold")
        if isinstance(panel, Plot):
            axes = page.add_axes(
                [left / WIDTH, 1 - (top + down) / height, across / WIDTH, down / height]
            )
            axes.set(xlim=view.xlim, ylim=view.ylim, xticks=[0, 180, 360], facecolor="none")
            axes.set_xlabel(panel._xlabel, size=16)
            axes.set_ylabel(panel._ylabel, size=16)
            axes.tick_params(labelsize=15)
            axes.grid()
    return page


def _layers(picture, phase):
    return [layer for stroke in in_order(picture.strokes, phase) for layer in layers(stroke, phase)]


def _artists(page, picture, phase):
    pixels = (
        Affine2D().scale(1 / WIDTH, -1 / picture.size.height).translate(0, 1) + page.transFigure
    )
    patches = (
        PathPatch(
            as_path(shape),
            color=colour,
            alpha=opacity,
            fill=not width,
            linewidth=width,
            linestyle=(0, [length / width for length in dashes]) if dashes else "-",
            transform=pixels,
            zorder=3,
        )
        for shape, colour, opacity, width, dashes in _layers(picture, phase)
    )
    return [page.add_artist(patch) for patch in patches]


def _redraw(figure, name, value):
    """Compute the picture without telling the figure's own view."""
    figure._values[name] = value
    figure._redraw()
    return figure._picture


def with_interact(figure, name):
    """A new matplotlib figure for each value."""

    def draw(value):
        picture = _redraw(figure, name, value)
        _artists(_page(picture, plt.figure), picture, figure._start)
        plt.show()

    get_ipython().run_line_magic("matplotlib", "inline")
    ipywidgets.interact(draw, value=_slider(figure, name))


def with_ipympl(figure, name):
    """One matplotlib figure, whose artists are kept and given new data."""
    page = _page(figure._picture, Figure)  # pyplot has one backend, and interact needs it
    FigureManager(Canvas(page), 0)
    artists = _artists(page, figure._picture, figure._start)

    def update(change):
        moved = _layers(_redraw(figure, name, change.new), figure._start)
        for artist, layer in zip(artists, moved, strict=True):
            artist.set_path(as_path(layer.shape))
        page.canvas.draw_idle()

    slider = _slider(figure, name)
    slider.observe(update, "value")
    display(ipywidgets.VBox([slider, page.canvas]))
