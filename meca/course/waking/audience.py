"""Which kernels of the course are on screen, in any of the browser's windows."""

from collections.abc import Collection

LEASE = 90  # seconds after which a page that has stopped reporting is taken to be gone


class Audience:
    """What each page last said that it shows."""

    def __init__(self) -> None:
        self._pages: dict[str, tuple[float, set[str]]] = {}
        self._last_shown: dict[str, float] = {}

    def report(
        self, page: str, shown: Collection[str], hidden: Collection[str], now: float
    ) -> None:
        """Note the kernels of the course notebooks that a page has open."""
        self._pages[page] = (now, set(shown))
        self._last_shown = (
            dict.fromkeys(hidden, float("-inf")) | self._last_shown | dict.fromkeys(shown, now)
        )

    def unseen(self, running: Collection[str], now: float) -> list[str]:
        """The running kernels of the course that no page shows, the latest shown first."""
        self._pages = {page: last for page, last in self._pages.items() if now - last[0] < LEASE}
        self._last_shown = {k: when for k, when in self._last_shown.items() if k in running}
        shown = {kernel for _, kernels in self._pages.values() for kernel in kernels}
        return sorted(self._last_shown.keys() - shown, key=lambda k: -self._last_shown[k])
