"""How this kernel shows figures and warnings, and what each cell has on screen."""

import gc
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

from IPython import get_ipython

from meca import french
from meca.errors import MecaError, MecaWarning
from meca.figures import stand_in

MODES = ("canvas", "simple", "still")
chosen_mode: str | None = None


class Shown(NamedTuple):
    """A figure on screen, and the way to release its widgets."""

    figure: Any
    close: Callable[[], None]


_by_cell: dict[str, list[Shown]] = {}
_running = {"cell": ""}


def checked_mode(mode: str) -> str:
    """Guard: one of the ways to show figures."""
    if mode not in MODES:
        modes = french.listing(MODES, "ou")
        raise MecaError(f"Le mode de figures « {mode} » est inconnu. Choisissez {modes}.")
    return mode


def start(figures: str | None) -> None:
    """Choose how figures are shown, and have meca's warnings come without their source line."""
    global chosen_mode
    chosen_mode = None if figures is None else checked_mode(figures)
    if get_ipython() is None or getattr(warnings.showwarning, "__module__", None) == __name__:
        return
    # At its default pace, the collector takes a seventh of the time of importing and deriving.
    gc.set_threshold(max(gc.get_threshold()[0], 20_000))
    usual = warnings.showwarning

    def show_warning(message: Any, category: type[Warning], *rest: Any, **options: Any) -> None:
        if issubclass(category, MecaWarning):
            print(f"Attention : {message}", file=sys.stderr)
        else:
            usual(message, category, *rest, **options)

    warnings.showwarning = show_warning
    warnings.simplefilter("always", MecaWarning)


def mode() -> str:
    """The mode: stills when outputs are being stored, else the notebook's or the environment's."""
    outside = checked_mode(os.environ.get("MECA_FIGURES") or "canvas")
    return "still" if outside == "still" else chosen_mode or outside


def _before_cell(info: Any) -> None:
    _running["cell"] = info.cell_id or info.raw_cell
    for shown in _by_cell.pop(_running["cell"], []):
        shown.close()


def register(figure: Any, close: Callable[[], None], picture: str = "") -> None:
    """Note a figure, to be closed when its cell runs again. `picture` is its still, as HTML."""
    shell = get_ipython()
    if shell is None:
        return
    if mode() != "still":
        stand_in.show(picture)
    if _before_cell not in shell.events.callbacks["pre_run_cell"]:
        shell.events.register("pre_run_cell", _before_cell)
        request = getattr(shell, "parent_header", None) or {}
        code = request.get("content", {}).get("code", "")
        _running["cell"] = request.get("metadata", {}).get("cellId") or code
    _by_cell.setdefault(_running["cell"], []).append(Shown(figure, close))


def figures() -> list[Any]:
    """The live figures now on screen."""
    return list(
        dict.fromkeys(shown.figure for cell in _by_cell.values() for shown in cell if shown.figure)
    )
