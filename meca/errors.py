"""The error and the warning that users meet. Their messages are French: cause, then remedy."""


class MecaError(ValueError):
    """Bad input, or a problem that has no answer as it is put."""

    def _render_traceback_(self) -> list[str]:
        """Let IPython show the message alone: a student gains nothing from meca's call stack."""
        return [f"\x1b[1;31mErreur\x1b[0m : {self}"]


class MecaWarning(UserWarning):
    """The computation goes on, but its data or its result should not be trusted as they are."""


class Unreadable(MecaError):
    """An answer that does not have the form asked for. The student gets it as a verdict.

    `span` is the faulty stretch of a typed text, and `box` the path to that text in its entry.
    """

    def __init__(self, message: str, span: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.span = span
        self.box: tuple[int, ...] = ()
