"""A correction can be handed out: with its statement, it takes two printed pages at most."""

import re

import published
import pytest
from pypdf import PdfReader

from meca.course.handouts import export
from meca.course.paper import draws, formats
from meca.practice.draws import LEVELS, SKILLS, Draw, number_of

pytestmark = pytest.mark.slow
LONGEST = [330016, 430013, 530013, 530042, 630015, 930012]  # of their skills


@pytest.mark.parametrize("name", ["TURBINE", "WEIGHBRIDGE"])
def test_a_published_exercise(name, write_notebook, tmp_path):
    path = write_notebook(*published.cells(getattr(published, name)))
    export(path, tmp_path / "corrige.pdf", solutions=True, code=False)
    pages = PdfReader(tmp_path / "corrige.pdf").pages
    assert len(pages) <= 2
    assert "Application numérique" in " ".join(page.extract_text() for page in pages)


def test_a_draw_of_each_skill_and_level(tmp_path):
    numbers = [*LONGEST, *(number_of(skill, level, 1) for skill in SKILLS for level in LEVELS)]
    parts = draws.derived(list(map(Draw, numbers)))
    formats.save(draws.key(parts, []), tmp_path / "key.pdf", "Corrigé", "key")
    texts = [page.extract_text() for page in PdfReader(tmp_path / "key.pdf").pages]
    held = [set(re.findall(r"\d+", text)) for text in texts]
    starts = [max(k for k, words in enumerate(held) if str(number) in words) for number in numbers]
    ends = [*starts[1:], len(texts)]
    lengths = {n: end - start for n, start, end in zip(numbers, starts, ends, strict=True)}
    assert set(lengths.values()) <= {1, 2}, lengths
