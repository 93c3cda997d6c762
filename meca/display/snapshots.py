"""Freeze the notebook variables that a function reads."""

import types
from collections.abc import Callable, Iterator
from typing import Any


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def snapshot(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy that keeps today's globals, so a later cell may reuse their names.

    The functions it calls from the same notebook are copied in the same way.

    >>> space = {"k": 1}
    >>> frozen = snapshot(eval("lambda: k", space))
    >>> space["k"] = 2
    >>> frozen()
    1
    """
    if not isinstance(function, types.FunctionType):
        return function
    source = function.__globals__
    frozen: dict[str, Any] = {
        name: source[name] for name in ("__builtins__", "__name__") if name in source
    }

    def copy(original: Any) -> Any:
        if not (isinstance(original, types.FunctionType) and original.__globals__ is source):
            return original
        for name in _names(original.__code__):
            if name in source and name not in frozen:
                frozen[name] = None  # taken, should the function call itself
                frozen[name] = copy(source[name])
        twin = types.FunctionType(
            original.__code__,
            frozen,
            original.__name__,
            original.__defaults__,
            original.__closure__,
        )
        twin.__kwdefaults__ = original.__kwdefaults__
        return twin

    return copy(function)
