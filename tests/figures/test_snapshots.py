"""A figure keeps the notebook as it was, whatever a later cell does."""

import pytest

import meca

FIGURE = """
plot = meca.Plot("x", "y")
figure = meca.LiveFigure(draw, plot, [meca.Slider("k", 0, 9, 1)], alt="")
"""
READ = "\ndef draw(k): return meca.readout('', k * {})"
CASES = {
    "array": ("a = np.array([3.])" + READ.format("a[0]"), "a *= 10"),
    "nested": (
        "d = {'x': ([np.array([3.])],)}" + READ.format("d['x'][0][0]"),
        "d['x'][0][0][:] = 0",
    ),
    "list": ("xs = [1, 2]" + READ.format("sum(xs)"), "xs.append(50)"),
    "matrix": ("M = sp.Matrix([3])" + READ.format("float(M[0])"), "M[0] = 1"),
    "namespace": ("s = types.SimpleNamespace(a=3)" + READ.format("s.a"), "s.a = 1"),
    "function in a table": ("f = {0: lambda: n}" + READ.format("f[0]()"), "n = 50"),
    "method": ("class A:\n def f(self): return n\na = A()" + READ.format("a.f()"), "n = 50"),
    "attribute": ("class A: pass\na = A(); a.n = 3" + READ.format("a.n"), "a.n = 50"),
    "class attribute": ("class A: n = 3" + READ.format("A.n"), "A.n = 50"),
    "inherited": (
        "class A:\n @property\n def p(self): return n\n"
        "class B(A):\n @property\n def p(self): return super().p * isinstance(self, A)\n"
        "b = B()" + READ.format("b.p"),
        "n = 50",
    ),
    "static": ("class A:\n @staticmethod\n def f(): return n" + READ.format("A.f()"), "n = 50"),
    "dataclass": (
        "@dataclasses.dataclass(frozen=True, slots=True)\nclass A:\n v: list\n"
        " def f(self): return self.v[0] * n\na = A([1])" + READ.format("a.f()"),
        "n = 50; a.v[0] = 7",
    ),
    "named tuple": (
        "class A(typing.NamedTuple):\n v: list\n def f(self): return self.v[0] * n\n"
        "a = A([1])" + READ.format("a.f()"),
        "n = 50; a.v[0] = 7",
    ),
    "library's subclass": (
        "class A(dict):\n def f(self): return self[0][0] * n\na = A({0: [1]})"
        + READ.format("a.f()"),
        "n = 50; a[0][0] = 7",
    ),
    "default": ("a = [3]\ndef f(a=a): return a[0]" + READ.format("f()"), "a[0] = 50"),
    "closure": ("a = [3]\nf = (lambda b: lambda: b[0])(a)" + READ.format("f()"), "a[0] = 50"),
    "cached": ("@functools.cache\ndef f(k): return n" + READ.format("f(k)"), "n = 50"),
    "vectorized": ("f = np.vectorize(lambda k: n)" + READ.format("f(k)"), "n = 50"),
    "partial": ("draw = functools.partial(lambda j, k: meca.readout('', n * k), 0)", "n = 50"),
    "bound": ("class A:\n def f(self, k): return meca.readout('', n * k)\ndraw = A().f", "n = 50"),
    "callable": (
        "class A:\n def __call__(s, k): return meca.readout('', n * k)\ndraw = A()",
        "n = 5",
    ),
    "itself": ("a = [3]; a.append(a)" + READ.format("a[1][1][0]"), "a[0] = 50"),
}


def notebook(source):
    variables = {"__name__": "__main__", "meca": meca, "n": 3}
    imports = "import dataclasses, functools, types, typing, numpy as np, sympy as sp\n"
    exec(imports + source + FIGURE, variables)
    return variables


@pytest.mark.parametrize("case", CASES)
def test_a_later_cell_changes_nothing(case):
    source, later = CASES[case]
    variables = notebook(source)
    exec(later, variables)
    variables["figure"].update(k=2)
    assert variables["figure"]._picture.strokes[-1].texts == ("6",)


def test_a_log_that_the_function_fills_stays_the_notebooks():
    variables = notebook("seen = []\ndef draw(k): seen.append(k)")
    variables["figure"].update(k=2)
    assert variables["seen"] == [1, 2]
