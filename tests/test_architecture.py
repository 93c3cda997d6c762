"""Imports run one way, and sympy's private parts are read in one module."""

import ast
from functools import cache
from pathlib import Path

import networkx as nx
import pytest

PACKAGE = Path(__file__).parents[1] / "meca"
# Each part may import only from those before it. The longest name that fits a module is its part.
ORDER = """
errors files french units symbolic mechanics mechanics.mechanisms mechanics.simulation
mechanics.system mechanics.motions steps ask balancing figures checking.findings
checking.verdicts checking.reading checking.diagnosis checking.judging checking fields questions
practice course cli __main__
""".split()  # noqa: SIM905
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted(PACKAGE.rglob("*.py"))
    if path != PACKAGE / "__init__.py"
}


@cache
def _all_nodes(module):
    return list(ast.walk(ast.parse(MODULES[module].read_text("utf-8"))))


def nodes(module, kind):
    return [node for node in _all_nodes(module) if isinstance(node, kind)]


def imports(module):
    """What a module takes from meca, inside functions and for annotations too."""
    paths = [alias.name for node in nodes(module, ast.Import) for alias in node.names]
    for node in nodes(module, ast.ImportFrom):
        assert not node.level, f"{module} has a relative import"
        paths += [f"{node.module}.{alias.name}" for alias in node.names]
    inside = [path.removeprefix("meca.") for path in paths if path.split(".")[0] == "meca"]
    return {path if path in MODULES else path.rpartition(".")[0] for path in inside}


def rank(module):
    return ORDER.index(max((p for p in ORDER if f"{module}.".startswith(f"{p}.")), key=len))


@pytest.mark.parametrize("module", MODULES)
def test_a_module_imports_only_from_below(module):
    assert [other for other in imports(module) if rank(other) > rank(module)] == []


def test_imports_make_no_circle():
    graph = nx.DiGraph((module, other) for module in MODULES for other in imports(module))
    assert list(nx.simple_cycles(graph)) == []


def test_one_module_reads_the_private_attributes_of_sympy():
    from sympy.physics.vector import Point, ReferenceFrame, Vector, dynamicsymbols

    theirs = (Point("O"), ReferenceFrame("N"), Vector(0), dynamicsymbols)
    private = {name for value in theirs for name in dir(value) if name[0] == "_" != name[1]}
    private -= {"_repr_latex_"}  # IPython's public protocol
    readers = {m for m in MODULES for node in nodes(m, ast.Attribute) if node.attr in private}
    assert readers == {"symbolic.sympy_links"}
