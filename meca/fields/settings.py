"""A text that a notebook keeps for its student, beside their answers."""

from collections.abc import Callable

from meca.errors import MecaError
from meca.fields import changes, records, storage
from meca.fields.stores import Store
from meca.figures import session
from meca.symbolic import checks

_UNKEPT = storage.Notebook(Store(), "")  # for a script or a projection


class Setting:
    """A text kept under `key`: it is downloaded, loaded and cleared with the notebook's answers.

    `name` describes it to whoever reads the answers' file.

    >>> wheel = Setting("numero", "Numéro de la roue")
    >>> _ = wheel.set("12")
    >>> wheel.get()
    '12'
    """

    def __init__(self, key: str, name: str | None = None) -> None:
        key = checks.name(key, "La clé du réglage")
        name = key if name is None else checks.name(name, "Le nom du réglage")
        self._slot = (storage.current() or _UNKEPT).slot(key, name)
        self._told: dict[object, str] = {}  # the text that each observer knows

    def get(self, default: str = "") -> str:
        """The text that was last set, or `default`."""
        self._slot.reload()
        return next(iter(records.texts(self._slot.record.entry)), default)

    def set(self, text: str) -> bool:
        """Keep a text. False if it lasts only until the kernel stops, as in a projection."""
        if not isinstance(text, str) or not records.is_entry(text):
            raise MecaError(
                f"Un réglage garde un texte, de {records.MAX_TEXT} caractères au plus. "
                "Pour un nombre, donnez str(nombre)."
            )
        self._slot.reload()
        self._slot.save([text])
        self._told = dict.fromkeys(self._told, self.get())
        return self._slot.store is not _UNKEPT.store and not self._slot.trouble

    def observe(self, callback: Callable[[str], object]) -> None:
        """Call `callback(text)` whenever the text changes otherwise than by this object's `set`.

        The text is "" once cleared. The calls stop when the cell that asked for them runs again.
        """
        if not callable(callback):
            raise MecaError("observe attend une fonction, qui recevra le nouveau texte.")

        def tell() -> None:
            text = self.get()
            if text != self._told[tell]:
                self._told[tell] = text
                callback(text)

        self._told[tell] = self.get()
        changes.follow(tell)
        session.register(None, lambda: changes.unfollow(tell))

    def __repr__(self) -> str:
        return f"Setting({self._slot.key!r})"
