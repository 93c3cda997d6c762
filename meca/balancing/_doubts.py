"""Errors and warnings that an argument settles, so that a form can name its own box instead."""

import inspect
import warnings

from meca.errors import MecaError, MecaWarning


class _Doubt(Exception):
    """A `cause` in plain words, the `argument` that settles it, and how to write that in Python."""

    def __init__(self, cause: str, argument: str, remedy: str) -> None:
        super().__init__(cause, argument, remedy)
        self.cause, self.argument, self.remedy = cause, argument, remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"


class DoubtError(_Doubt, MecaError):
    """Nothing can be computed until the user chooses."""


class DoubtWarning(_Doubt, MecaWarning):
    """A result is given, but another choice may be the right one."""


def warn(message: str | DoubtWarning) -> None:
    """Warn at the user's own line: the nearest caller that is not meca."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("meca."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MecaWarning, stacklevel=level)
