"""Results kept from one picture to the next: most marks do not change when a slider moves."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Recall:
    """Calls a function, unless the `last` picture did so with the same key."""

    def __init__(self, last: "Recall | None" = None) -> None:
        self._old: dict[Any, Any] = last._new if last else {}
        self._new: dict[Any, Any] = {}

    def __call__(self, key: Hashable, function: Callable[..., T], *arguments: Any) -> T:
        key = function, key
        result = self._old.get(key) or self._new.get(key)
        if result is None:
            result = function(*arguments)
        self._new[key] = result
        return result

    def each(
        self, items: list[tuple[Any, Any]], function: Callable[..., list[T]], *arguments: Any
    ) -> list[T]:
        """The results for (key, item) pairs, of a function that takes all the new items at once."""
        keys = [(function, key) for key, _ in items]
        results: list[Any] = [self._old.get(key) for key in keys]
        missing = [k for k, result in enumerate(results) if result is None]
        made = function([items[k][1] for k in missing], *arguments)
        for k, result in zip(missing, made, strict=True):
            results[k] = result
        self._new.update(zip(keys, results, strict=True))
        return results
