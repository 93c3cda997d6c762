"""A pytest plugin, loaded before any library, with the settings that make the tests quick."""

import gc
import os

import meca.course.commands  # noqa: F401  # for its quicker import of nbformat

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core already has its worker
os.environ.setdefault("SYMPY_CACHE_SIZE", "20000")

# Modules and lessons stay until the end: looking through them for garbage is time lost.
gc.set_threshold(100_000, 20, 100)
