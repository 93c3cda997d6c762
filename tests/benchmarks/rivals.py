"""A live figure's picture made the usual ways, to measure against. Imported in the kernel."""

import ipywidgets
import matplotlib.pyplot as plt
from IPython import get_ipython
from IPython.display import display

from meca.display.layout import WIDTH
from meca.display.painting import _patches, paint_background, paint_strokes


def _slider(figure, name):
    control = figure._controls[name]
    return ipywidgets.FloatSlider(
        control.value, min=control.minimum, max=control.maximum, step=control.step
    )


def _page(picture):
    page = plt.figure(figsize=(WIDTH / 72, picture.height / 72), dpi=72)
    return paint_background(page, picture.height, picture.views)


def _redraw(figure, name, value):
    """Compute the picture without telling the figure's own view."""
    figure._values[name] = value
    figure._redraw()
    return figure._picture


def with_interact(figure, name):
    """A new matplotlib figure for each value."""

    def draw(value):
        picture = _redraw(figure, name, value)
        paint_strokes(_page(picture), picture, figure._start)
        plt.show()

    get_ipython().run_line_magic("matplotlib", "inline")
    ipywidgets.interact(draw, value=_slider(figure, name))


def with_ipympl(figure, name):
    """One matplotlib figure, whose artists are kept and given new data."""
    plt.switch_backend("module://ipympl.backend_nbagg")
    with plt.ioff():
        page = _page(figure._picture)
    artists = paint_strokes(page, figure._picture, figure._start)

    def update(change):
        strokes = _redraw(figure, name, change.new).strokes
        paths = [p.get_path() for stroke in strokes for p in _patches(stroke, figure._start)]
        for artist, path in zip(artists, paths, strict=True):
            artist.set_path(path)
        page.canvas.draw_idle()

    slider = _slider(figure, name)
    slider.observe(update, "value")
    display(ipywidgets.VBox([slider, page.canvas]))
