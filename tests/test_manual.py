"""The README and the manual: their examples run, and their links lead somewhere."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/*.md"))]
TOKENS = {page: MarkdownIt().enable("table").parse(page.read_text("utf-8")) for page in PAGES}


def examples(page):
    """Each block of Python, after enough empty lines for a traceback to give its place."""
    blocks = [token for token in TOKENS[page] if token.type == "fence" and token.info == "python"]
    return ["\n" * (block.map[0] + 1) + block.content for block in blocks]


def links(page):
    words = [word for token in TOKENS[page] for word in token.children or ()]
    addresses = [word.attrGet("href") or word.attrGet("src") for word in words]
    parts = [urlsplit(unquote(address)) for address in addresses if address]
    return [part for part in parts if not part.scheme]


def anchors(page):
    """The headings, as GitHub writes them in an address."""
    tokens = TOKENS[page]
    headings = [tokens[k + 1].content for k, t in enumerate(tokens) if t.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.filterwarnings("error::meca.MecaWarning")
@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.stem)
def test_a_pages_examples_run_in_order_from_nothing(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "notebooks/donnees", tmp_path / "notebooks/donnees")
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": "__main__"}
    for example in examples(page):
        exec(compile(example, str(page), "exec"), variables)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_pages_links_lead_to_a_file_and_a_heading(page):
    for link in links(page):
        target = (page.parent / link.path).resolve() if link.path else page
        assert target.exists(), link.geturl()
        assert not link.fragment or link.fragment in anchors(target), link.geturl()


def test_the_readme_leads_to_every_page():
    listed = {ROOT / link.path for link in links(ROOT / "README.md")}
    assert set(PAGES[1:]) <= listed


def test_the_pages_that_the_code_names_exist():
    sources = [*ROOT.glob("meca/**/*.py"), *ROOT.glob("notebooks/**/*.ipynb")]
    text = "".join(source.read_text("utf-8") for source in sources)
    named = {ROOT / name for name in re.findall(r"docs/[\w-]+\.md", text)}
    assert named and named <= set(PAGES)
