"""From sympy expressions to a Python function of numbers."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp

_LONG = 150  # nodes; on shorter formulas, looking for common terms costs more than it saves


def compiled(
    expressions: Sequence[sp.Expr], arguments: Sequence[sp.Expr], *, arrays: bool = True
) -> Callable[..., list[Any]]:
    """A function of the `arguments`, which may be variables and their derivatives.

    Without `arrays` it takes floats alone, is faster, and raises where a value is undefined.

    >>> a, b = sp.symbols("a b")
    >>> compiled([2 * b, b], [a, b])(1, 3)
    [6, 3]
    """
    places = {argument: k for k, argument in enumerate(arguments)}
    if all(e in places or e.is_Number for e in expressions):
        picks = [(places[e], 0.0) if e in places else (None, float(e)) for e in expressions]
        return lambda *values: [number if k is None else values[k] for k, number in picks]
    # Users' names never become code.
    slots = {argument: sp.Symbol(f"_{k}") for argument, k in places.items()}
    body = sp.Tuple(*(expression.xreplace(slots) for expression in expressions))
    used = sorted(int(slot.name[1:]) for slot in body.free_symbols)
    function = _lambdified(body, tuple(used), arrays)
    if len(used) == len(arguments):
        return function
    return lambda *values: function(*[values[k] for k in used])


@lru_cache(maxsize=256)
def _lambdified(body: sp.Tuple, used: tuple[int, ...], arrays: bool) -> Callable[..., list[Any]]:
    long = any(True for _ in islice(sp.preorder_traversal(body), _LONG, None))
    return sp.lambdify(
        [sp.Symbol(f"_{k}") for k in used],
        list(body),
        [np if arrays else math],  # given numpy's name, sympy would load every submodule it has
        cse=long and not body.has(sp.Piecewise),  # it would run the branch that is not taken
        docstring_limit=0,
    )


def evaluated(function: Callable, times: np.ndarray, *arguments: Any) -> np.ndarray:
    """A compiled list over time, one row an entry; what has no value is NaN or infinite."""
    with np.errstate(all="ignore"):
        entries = function(times, *map(np.float64, arguments))
    table = np.empty((len(entries), len(times)))
    for row, entry in zip(table, entries, strict=True):
        row[:] = entry
    return table
