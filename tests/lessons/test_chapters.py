"""What the chapters must do, as a course read in order."""

import re

import pytest
from lessons import NAMES, cells, lesson, prose

CHAPTERS = [name for name in NAMES if re.match(r"0[1-9]_", name)]
PLUMBING = re.compile(r"\b(def|for|lambda|import|float|Poly|dict)\b|\.(lhs|coeff)\b")


def advised_order():
    return re.findall(r"^\| \[.*\]\((\d\d_\w+)\.ipynb\)", prose("00_bienvenue"), re.M)


def visible_code(name):
    code = (cell for cell in cells(name) if cell.cell_type == "code")
    return [cell for cell in code if not cell.metadata.get("jupyter", {}).get("source_hidden")]


def test_the_progress_board_follows_the_welcome_page():
    board = lesson("00_bienvenue").ordre
    assert [name for name in board if name in CHAPTERS] == advised_order()
    assert sorted(advised_order()) == CHAPTERS
    assert set(board) >= set(NAMES) - {"00_bienvenue"}


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_link_onward_is_the_next_chapter_of_the_welcome_page(name):
    order = advised_order()
    paragraph = prose(name).partition("**La suite")[2].partition("\n\n")[0]
    links = re.findall(r"\]\((\w+)\.ipynb\)", paragraph)
    following = order[order.index(name) + 1 :]
    assert links == following[: max(1, len(links))]


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_visible_cell_shows_a_result(name):
    assert [cell.source for cell in visible_code(name) if not cell.outputs] == []


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_visible_cell_holds_no_plumbing(name):
    without_strings = (re.sub(r'"[^"]*"|#.*', "", cell.source) for cell in visible_code(name))
    assert [code for code in without_strings if PLUMBING.search(code)] == []
