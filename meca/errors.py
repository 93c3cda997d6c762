"""The error and the warning that users meet. Their messages are French: cause, then remedy."""


class MecaError(ValueError):
    """Bad input, or a problem that has no answer as it is put."""

    def _render_traceback_(self) -> list[str]:
        """Let IPython show the message alone: a student gains nothing from meca's call stack."""
        return [f"\x1b[1;31mErreur\x1b[0m : {self}"]


class MecaWarning(UserWarning):
    """The computation goes on, but its data or its result should not be trusted as they are."""
