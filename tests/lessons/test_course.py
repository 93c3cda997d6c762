"""What every notebook must do."""

import re
from itertools import combinations

import numpy as np
import pytest
from lessons import NAMES, NOTEBOOKS, cells, lesson, prose
from matplotlib.transforms import Bbox

import meca
from meca.figures.render.layers import layers
from meca.figures.render.painting import as_path

pytestmark = pytest.mark.parametrize("name", NAMES)


def extremes(figure):
    """Each control at each of its ends, every preset, then all the sliders at one end."""
    sliders = [c for c in figure._controls.values() if isinstance(c, meca.Slider)]
    for control in figure._controls.values():
        ends = (control.minimum, control.maximum) if control in sliders else control.options
        yield from ({"set": {control.name: end}} for end in ends)
    yield from ({"preset": preset} for preset in figure._presets)
    for end in ("minimum", "maximum"):
        yield {"set": {slider.name: getattr(slider, end) for slider in sliders}}


def fingerprint(picture):
    return [
        (s.label, s.texts, s.width, s.points.tobytes(), s.motion is None or s.motion.tobytes())
        for s in picture.strokes
    ]


def test_every_figure_draws_at_both_ends_of_every_slider(name):
    figures = lesson(name).all_figures
    assert figures
    for figure in figures:
        seen = []
        for action in extremes(figure):
            figure._act([{"reset": True}, action])
            assert not figure._message, (figure._alt, action)
            assert any(np.isfinite(stroke.points).any() for stroke in figure._picture.strokes)
            seen.append(fingerprint(figure._picture))
        assert not figure._controls or any(other != seen[0] for other in seen), figure._alt
        assert figure.png().startswith(b"\x89PNG")
        figure._act([{"reset": True}])


def box(path):
    """Around the points of its curves and their handles, which is far quicker than get_extents."""
    points = path.vertices[path.codes != path.CLOSEPOLY].reshape(-1, 2)
    return Bbox([points.min(axis=0), points.max(axis=0)]) if len(points) else Bbox.null()


def test_no_label_covers_another_in_a_picture(name):
    notebook = lesson(name)
    stills = notebook.all_stills + [(f._picture, f._start) for f in notebook.all_figures]
    covered = []
    for picture, phase in stills:
        labels = [
            (stroke.label, box(as_path(layer.shape)).padded(1))
            for stroke in picture.strokes
            if stroke.kind == "text"
            for layer in layers(stroke, phase)[::2]
        ]
        covered += [
            (a, b) for (a, one), (b, other) in combinations(labels, 2) if one.overlaps(other)
        ]
    assert covered == []


def test_links_lead_somewhere(name):
    links = re.findall(r"\]\(([\w./-]+\.\w+)[#)]", prose(name))
    assert links
    assert [link for link in links if not ((NOTEBOOKS / name).parent / link).exists()] == []


def test_code_that_gives_answers_or_draws_is_folded_behind_a_comment(name):
    for cell in cells(name):
        tags = set(cell.metadata.get("tags", []))
        if cell.cell_type != "code":
            continue
        if "meca.Question(" in cell.source:
            assert "solution" in tags and not cell.outputs, cell.source
        if (
            tags & {"figure", "solution"} or "meca.summary()" in cell.source
        ):  # JupyterLab shows the first line of a folded cell
            assert cell.metadata.jupyter.source_hidden and cell.source.startswith("#"), cell.source
        if ".check(" in cell.source and name != "00_bienvenue":
            assert tags & {"answer", "solution"}, cell.source


def test_the_welcome_page_links_to_it_with_its_duration(name):
    rows = dict(re.findall(r"^\| \[.*\]\((.*)\.ipynb\).*\| (.*) \|$", prose("00_bienvenue"), re.M))
    stated = re.search(r"\*\*Durée :\*\* ([\d hmin]+)", prose(name))
    assert rows.get(name) == (stated and stated[1].strip())
    assert stated or name == "00_bienvenue"
