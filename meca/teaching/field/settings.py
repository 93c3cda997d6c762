"""A text that a notebook keeps for its student, beside their answers."""

from meca.errors import MecaError
from meca.symbolic import checks
from meca.teaching.field import records, storage

_UNKEPT: dict[str, str] = {}  # what could not be written lasts as long as the kernel


class Setting:
    """A text kept under `key`: it is downloaded, loaded and cleared with the notebook's answers.

    `name` describes it to whoever reads the answers' file.

    >>> wheel = Setting("numero", "Numéro de la roue")
    >>> _ = wheel.set("12")
    >>> wheel.get()
    '12'
    """

    def __init__(self, key: str, name: str | None = None) -> None:
        self._key = checks.name(key, "La clé du réglage")
        self._name = self._key if name is None else checks.name(name, "Le nom du réglage")

    def get(self, default: str = "") -> str:
        """The text that was last set, or `default`."""
        if self._key in _UNKEPT:
            return _UNKEPT[self._key]
        if slot := storage.slot(self._key, self._name):
            slot.reload()
        return next(iter(records.texts(slot.record.entry if slot else None)), default)

    def set(self, text: str) -> bool:
        """Keep a text. False if it lasts only until the kernel stops, as in a projection."""
        if not isinstance(text, str) or not records.is_entry(text):
            raise MecaError(
                f"Un réglage garde un texte, de {records.MAX_TEXT} caractères au plus. "
                "Pour un nombre, donnez str(nombre)."
            )
        _UNKEPT[self._key] = text
        if slot := storage.slot(self._key, self._name):
            slot.reload()
            slot.save([text])
            if not slot.trouble:
                del _UNKEPT[self._key]
        return self._key not in _UNKEPT

    def __repr__(self) -> str:
        return f"Setting({self._key!r})"
