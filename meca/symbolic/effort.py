"""A bound on a search of sympy's that may never end.

It counts function calls: that needs no signal, thread or process, and a slow machine gives up at
the same point as a fast one.
"""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

Result = TypeVar("Result")


class TooLong(BaseException):
    """The calls are spent. It is no ``Exception``, which sympy would catch and try another way."""


def within(calls: int, function: Callable[..., Result], *arguments: object) -> Result:
    """The result of a function, or `TooLong` once it has made so many calls.

    >>> import sympy as sp
    >>> within(1_000_000, sp.sqrt, 4)
    2
    """

    def count(frame: FrameType, event: str, argument: object) -> None:
        nonlocal calls
        calls -= 1
        # Python drops an exception that is raised while it discards a generator or an object.
        if calls < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR and _is_sympy(frame):
            raise TooLong

    earlier = sys.gettrace()
    sys.settrace(count)
    try:
        return function(*arguments)
    finally:
        sys.settrace(earlier)


def _is_sympy(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").startswith("sympy.")
