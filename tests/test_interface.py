"""The names that programs rely on."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import meca

DOCS = "".join(
    path.read_text("utf-8") for path in (Path(__file__).parents[1] / "docs").glob("*.md")
)
PUBLIC = [(home, name) for home in (meca, meca.steps, meca.balancing) for name in home.__all__]


@pytest.mark.parametrize(("home", "name"), PUBLIC, ids=[f"{h.__name__}.{n}" for h, n in PUBLIC])
def test_a_public_name_exists_and_is_documented(home, name):
    assert inspect.getdoc(getattr(home, name))
    assert re.search(rf"[`.]{name}\b", DOCS)


def test_an_unknown_name_is_a_french_attribute_error():
    with pytest.raises(AttributeError, match="n'a pas de nom"):
        meca.torseur  # noqa: B018


@pytest.mark.parametrize("setup", ["pass", "gc.disable()", "gc.freeze()"])
def test_loading_leaves_the_garbage_collector_as_it_was(setup):
    script = f"""
import gc, meca
{setup}
before = gc.isenabled(), gc.get_freeze_count() > 0
meca.Frame
assert (gc.isenabled(), gc.get_freeze_count() > 0) == before
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
