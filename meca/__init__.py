"""Rigid-body mechanics in blackboard notation, for the notebooks of the course.

``__init__.pyi`` lists the names. Each is imported when it is first used, so ``import meca`` is
quick and changes nothing.
"""

from typing import Any

import lazy_loader

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"meca n'a pas de nom « {name} ». dir(meca) donne ceux qui existent.")
    return _load(name)
