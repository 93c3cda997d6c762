"""Freeze the notebook variables that a function reads."""

import abc
import collections
import copy
import functools
import types
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

_CONTAINERS = (list, dict, set, collections.deque)
_PLAIN = frozenset((int, float, complex, str, bool, type(None), np.float64))


def _names(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _home(function: Any) -> dict[str, Any]:
    """The variables of the notebook in which something callable was written."""
    while isinstance(function, functools.partial | types.MethodType):
        function = function.func if isinstance(function, functools.partial) else function.__func__
    function = getattr(function, "__wrapped__", function)
    if not isinstance(function, types.FunctionType):
        function = type(function).__call__
    return getattr(function, "__globals__", {})


class Snapshot:
    """`function` is a copy that keeps today's variables, whatever later cells do to them.

    The notebook's functions, classes and their instances are copied, and so are the arrays, tables
    and containers that they reach. A library's other objects stay shared, as do those of `shared`.

    >>> space = {"k": [1]}
    >>> frozen = Snapshot(eval("lambda: k[0]", space)).function
    >>> space["k"][0] = 2
    >>> frozen()
    1
    """

    def __init__(self, function: Callable[..., Any], shared: Iterable[Any] = ()) -> None:
        self._source = _home(function)
        self._globals = {n: v for n, v in self._source.items() if n in ("__builtins__", "__name__")}
        self._copies: dict[int, tuple[Any, Any]] = {id(item): (item, item) for item in shared}
        self.function: Callable[..., Any] = self._frozen(function)

    def resized(self) -> list[Any]:
        """The containers that have gained or lost items since they were copied."""
        pairs = (pair for pair in self._copies.values() if isinstance(pair[0], _CONTAINERS))
        return [original for original, twin in pairs if len(original) != len(twin)]

    def _kept(self, original: Any, twin: Any) -> Any:
        """Noted before it is filled, since it may hold itself."""
        self._copies[id(original)] = original, twin
        return twin

    def _frozen(self, value: Any) -> Any:
        if type(value) in _PLAIN:
            return value
        if id(value) in self._copies:
            return self._copies[id(value)][1]
        try:
            return self._copy(value)
        except Exception:  # what refuses to be copied, as a read-only table does, stays shared
            return self._kept(value, value)

    def _copy(self, value: Any) -> Any:
        if isinstance(value, types.FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        kind = self._class(type(value))
        if id(value) in self._copies:  # a method of its class named it
            return self._copies[id(value)][1]
        if isinstance(value, _CONTAINERS):
            return self._attributes(value, self._container(value, kind))
        if isinstance(value, tuple) and (kind is tuple or hasattr(kind, "_make")):
            return self._kept(value, tuple.__new__(kind, map(self._frozen, value)))
        ours = kind is not type(value) and kind.__new__ is object.__new__
        if ours or kind is types.SimpleNamespace:
            return self._attributes(value, self._kept(value, kind.__new__(kind)))
        return self._kept(value, self._rebuilt(value))

    def _rebuilt(self, value: Any) -> Any:
        frozen, kind = self._frozen, type(value)
        if isinstance(value, types.MethodType):
            return kind(frozen(value.__func__), frozen(value.__self__))
        if isinstance(value, functools.partial):
            return kind(frozen(value.func), *frozen(value.args), **frozen(value.keywords))
        if isinstance(value, staticmethod | classmethod):
            return kind(frozen(value.__func__))
        if kind is property:
            return property(*map(frozen, (value.fget, value.fset, value.fdel)))
        if kind is functools.cached_property:
            return kind(frozen(value.func))
        if kind is np.vectorize:
            options = {name: getattr(value, name) for name in ("otypes", "excluded", "signature")}
            return kind(frozen(value.pyfunc), **options)
        if hasattr(kind, "cache_info") and _home(value) is self._source:
            return functools.lru_cache(**value.cache_parameters())(frozen(value.__wrapped__))
        if all(hasattr(kind, name) for name in ("shape", "copy", "__setitem__")):
            return value.copy()  # an array, a data frame, a mutable matrix
        return value

    def _container(self, value: Any, kind: type) -> Any:
        twin = self._kept(value, copy.copy(value))
        if kind is not type(value):
            twin.__class__ = kind
        if not isinstance(value, set):
            for key in list(value) if isinstance(value, dict) else range(len(value)):
                twin[key] = self._frozen(value[key])
        return twin

    def _function(self, value: types.FunctionType) -> Any:
        ours = value.__globals__ is self._source
        if not (ours or (value.__closure__ and _home(value) is self._source)):  # or a decorator's
            return value
        cells = value.__closure__ or ()
        new = [cell for cell in cells if id(cell) not in self._copies and _is_filled(cell)]
        for cell in new:
            self._kept(cell, types.CellType())
        closure = tuple(self._copies.get(id(cell), (cell, cell))[1] for cell in cells)
        space = self._globals if ours else value.__globals__
        twin = types.FunctionType(value.__code__, space, value.__name__, None, closure)
        vars(self._kept(value, twin)).update(vars(value))
        twin.__defaults__ = self._frozen(value.__defaults__)
        twin.__kwdefaults__ = self._frozen(value.__kwdefaults__)
        for cell in new:
            self._copies[id(cell)][1].cell_contents = self._frozen(cell.cell_contents)
        for name in _names(value.__code__) if ours else ():
            if name in self._source and name not in self._globals:
                self._globals[name] = None  # taken, should the function call itself
                self._globals[name] = self._frozen(self._source[name])
        return twin

    def _class(self, kind: type) -> Any:
        if id(kind) in self._copies:
            return self._copies[id(kind)][1]
        ours = kind.__module__ == self._source.get("__name__") or any(
            getattr(member, "__globals__", None) is self._source
            for member in vars(kind).values()
            if isinstance(member, types.FunctionType)
        )
        # Only a class whose instances are their items and attributes can be made again.
        simple = kind.__new__ is object.__new__ or issubclass(kind, _CONTAINERS)
        if not (ours and type(kind) in (type, abc.ABCMeta) and (simple or hasattr(kind, "_make"))):
            return self._kept(kind, kind)
        members = {n: m for n, m in vars(kind).items() if not hasattr(type(m), "__objclass__")}
        bases = tuple(map(self._class, kind.__bases__))
        if id(kind) in self._copies:  # a method of a base named it
            return self._copies[id(kind)][1]
        twin = self._kept(kind, type(kind)(kind.__name__, bases, members))
        for name, member in members.items():
            if (frozen := self._frozen(member)) is not member:
                setattr(twin, name, frozen)
                if isinstance(frozen, functools.cached_property):
                    frozen.__set_name__(twin, name)
        return twin

    def _attributes(self, value: Any, twin: Any) -> Any:
        if type(value) in _CONTAINERS or type(value) is collections.defaultdict:
            return twin
        members = (item for base in type(value).__mro__ for item in vars(base).items())
        slots = [
            n for n, m in members if isinstance(m, types.MemberDescriptorType) and n[:2] != "__"
        ]
        state = {name: getattr(value, name) for name in slots if hasattr(value, name)}
        for name, item in (state | getattr(value, "__dict__", {})).items():
            object.__setattr__(twin, name, self._frozen(item))
        return twin


def _is_filled(cell: types.CellType) -> bool:
    try:
        cell.cell_contents  # noqa: B018
    except ValueError:  # a variable that the enclosing function has yet to set
        return False
    return True
