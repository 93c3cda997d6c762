"""The process that workers are copied from imports this module, and with it the libraries."""

import atexit
import gc
import importlib
import os

from meca.course.workers import silence

_MODULES = ("course.watcher", "steps", "figures.live", "figures.render.painting")


def load() -> None:
    """Import what a notebook needs, once for all the copies of this process."""
    gc.disable()  # it would find nothing to free, and take a fifth of the time
    for name in _MODULES:
        importlib.import_module(f"meca.{name}")
    importlib.import_module("meca.figures.render.glyphs").glyph("$a$ b")  # it reads both fonts
    gc.freeze()
    gc.enable()


if os.environ.get("MECA_PRELOAD"):
    silence()
    load()
    atexit.register(os._exit, 0)  # whoever reads the command's output waits for this process
