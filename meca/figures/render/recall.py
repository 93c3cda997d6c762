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
        wanted = {(function, key): item for key, item in items}
        results = {key: self._old.get(key) for key in wanted}
        missing = [key for key, result in results.items() if result is None]
        made = function([wanted[key] for key in missing], *arguments)
        results.update(zip(missing, made, strict=True))
        self._new.update(results)
        return [self._new[function, key] for key, _ in items]
