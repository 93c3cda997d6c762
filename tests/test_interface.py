"""The names that programs rely on."""

import inspect
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import meca

ROOT = Path(__file__).parents[1]
DOCS = "".join(path.read_text("utf-8") for path in (ROOT / "docs").glob("*.md"))
HOMES = meca, meca.ask, meca.steps, meca.balancing
PUBLIC = [(home, name) for home in HOMES for name in home.__all__]


@pytest.mark.parametrize(("home", "name"), PUBLIC, ids=[f"{h.__name__}.{n}" for h, n in PUBLIC])
def test_a_public_name_exists_and_is_documented(home, name):
    assert inspect.getdoc(getattr(home, name))
    assert re.search(rf"[`.]{name}\b", DOCS)


def test_an_unknown_name_is_a_french_attribute_error():
    with pytest.raises(AttributeError, match="n'a pas de nom"):
        meca.torseur  # noqa: B018


def test_loading_is_lazy_and_leaves_the_session_as_it_was():
    script = """
import gc, sys, meca
before = gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()
assert "sympy" not in sys.modules
import meca.steps
meca.init_notebook()
assert (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()) == before
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_an_editor_sees_every_public_name():
    project = jedi.Project(ROOT, sys_path=[str(ROOT)])
    offered = jedi.Script("import meca\nmeca.", project=project).complete()
    assert set(meca.__all__) <= {name.name for name in offered}
    assert (ROOT / "meca/py.typed").exists()


@pytest.mark.parametrize("line", (ROOT / "tests/released.txt").read_text("utf-8").splitlines())
def test_a_released_name_keeps_its_arguments(line):
    """A line is `module:name`, then its arguments: `*` before the named ones, `=` if optional."""
    path, *released = line.split()
    value = pkgutil.resolve_name(path)
    if released:
        today = arguments(value)
        places = released[: released.index("*")]
        assert [a.rstrip("=") for a in today[: len(places)]] == [a.rstrip("=") for a in places]
        assert all(a in today or f"{a}=" in today for a in released)
        assert all(a in released or a[0] == "*" or a[-1] == "=" for a in today)


def arguments(function):
    found = inspect.signature(function).parameters.values()
    words = {
        p: "*" * (p.kind is p.VAR_POSITIONAL)
        + "**" * (p.kind is p.VAR_KEYWORD)
        + p.name
        + "=" * (p.default is not p.empty)
        for p in found
    }
    named = [p for p in found if p.kind >= p.KEYWORD_ONLY]
    return [*(words[p] for p in found if p not in named), "*", *(words[p] for p in named)]
