"""Where answers are held: in memory, or in a folder with one file for each notebook."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock

from meca import files
from meca.errors import MecaError
from meca.fields import records
from meca.fields.records import Answers, Author, Record, TooRecent

FOLDER = "reponses"
_AUTHOR = ".eleve"

Records = dict[str, Record]  # a notebook's, by question
Change = Callable[[Records], None]


class Store:
    """Answers that last as long as the process.

    `troubles` says why a notebook's last change is on no disk; `notes` is news for the student.
    """

    def __init__(self) -> None:
        self._held: Answers = {}
        self.troubles: dict[str, str] = {}
        self.notes: list[str] = []

    def read(self, notebook: str) -> Records:
        """One notebook's records. They are not to be modified."""
        return self._held.get(notebook, {})

    def change(self, notebook: str, change: Change) -> None:
        """Have `change` put new records in a notebook's dictionary."""
        found = dict(self._held.get(notebook, {}))
        change(found)
        self._held[notebook] = found

    def merge(self, answers: Answers) -> int:
        """Add answers to those held; return how many questions that changed."""
        changed = 0
        for notebook, theirs in answers.items():

            def take(ours: Records, theirs: Records = theirs) -> None:
                for key, record in theirs.items():
                    ours[key] = ours.get(key, Record()).copy()
                    ours[key].merge(record)

            before = self.read(notebook)
            self.change(notebook, take)
            after = self.read(notebook)
            changed += sum(after[key] != before.get(key) for key in theirs)
        return changed


class Folder(Store):
    """The answers of one course. What the disk refuses stays in memory until it is written."""

    def __init__(self, root: Path) -> None:
        super().__init__()
        self.root, self.path = root, root / FOLDER
        self.unread: set[str] = set()  # notebooks whose file could not be opened
        self._on_disk: dict[str, tuple[bytes | None, Records]] = {}  # as last read or written

    def read(self, notebook: str) -> Records:
        try:
            self._follow(notebook)
        except (TooRecent, OSError):
            self.unread.add(notebook)
        except MecaError:
            with suppress(MecaError, OSError), self._lock():
                self._follow_or_set_aside(notebook)
        return super().read(notebook)

    def change(self, notebook: str, change: Change) -> None:
        """Under a lock, read the file again, change it, and replace it whole."""
        is_changed = False
        try:
            with self._lock():
                self._follow_or_set_aside(notebook)
                super().change(notebook, change)
                is_changed = True
                self._write(notebook)
            self.troubles.pop(notebook, None)
        except (MecaError, OSError) as error:
            if not is_changed:
                self.read(notebook)
                super().change(notebook, change)
            self.troubles[notebook] = why_not_saved(error)

    def retry(self) -> None:
        """Read and write what the disk refused."""
        for notebook in list(self.unread):
            self.read(notebook)
        for notebook in list(self.troubles):
            self.change(notebook, lambda found: None)

    def clear(self, notebook: str) -> None:
        """Delete a notebook's answers. A failure is raised, and changes nothing."""
        with self._lock():
            self._follow_or_set_aside(notebook)
            files.patiently(lambda: self._file(notebook).unlink(missing_ok=True))
        for known in (self._held, self._on_disk, self.troubles):
            known.pop(notebook, None)

    def everything(self) -> Answers:
        """The records of every notebook, written or not."""
        found = {name: self.read(name) for name in sorted({*self._names(), *self._held})}
        return {name: found[name] for name in found if found[name]}

    def mark(self) -> object:
        """A value that changes when any kernel writes here. It opens no file."""
        marks = {}
        for name in self._names():
            with suppress(OSError):
                status = self._file(name).stat()
                marks[name] = status.st_mtime_ns, status.st_size, status.st_ino
        return marks

    def author(self) -> Author:
        """Who last downloaded these answers."""
        with suppress(MecaError, OSError):
            return records.parse((self.path / _AUTHOR).read_bytes()).author
        return Author()

    def sign(self, author: Author) -> None:
        """Remember who downloads these answers. A failure is raised."""
        self.path.mkdir(exist_ok=True)
        files.write(self.path / _AUTHOR, records.dumps({}, author).encode())

    def _file(self, notebook: str) -> Path:
        return self.path / f"{notebook}.json"

    def _names(self) -> list[str]:
        """A download that was dropped in the folder is not a notebook's file."""
        names = (file.relative_to(self.path).as_posix()[:-5] for file in self.path.rglob("*.json"))
        return [
            name
            for name in names
            if records.is_notebook_name(name) and not name.startswith("reponses-meca")
        ]

    @contextmanager
    def _lock(self) -> Iterator[None]:
        self.path.mkdir(parents=True, exist_ok=True)
        with FileLock(self.path / ".verrou", timeout=5):
            yield

    def _follow(self, notebook: str) -> None:
        """Take in a file that has changed, and keep the changes that it never received."""
        read = self._file(notebook).read_bytes
        try:
            content = read() if notebook in self.unread else files.patiently(read)
        except (FileNotFoundError, NotADirectoryError):
            content = None
        known, base = self._on_disk.get(notebook, (None, {}))
        if content != known:
            found = [{}] if content is None else list(records.loads(content).values())
            if len(found) != 1:
                raise MecaError("Ce fichier n’est pas celui d’un seul notebook.")
            self._on_disk[notebook] = content, found[0]
            self._held[notebook] = _rebased(super().read(notebook), base, found[0])
        self.unread.discard(notebook)

    def _follow_or_set_aside(self, notebook: str) -> None:
        try:
            self._follow(notebook)
        except TooRecent:
            raise
        except MecaError:
            file = self._file(notebook)
            aside = next(p for k in count(1) if not (p := Path(f"{file}.abime-{k}")).exists())
            files.patiently(lambda: file.rename(aside))
            self._on_disk.pop(notebook, None)
            self.notes.append(
                f"Un fichier de réponses était abîmé : il est mis de côté dans {FOLDER}, sous "
                f"le nom {aside.name}. Si vous aviez téléchargé vos réponses, rechargez-les."
            )
            self._write(notebook)  # what was read of it before

    def _write(self, notebook: str) -> None:
        found, file = self._held.get(notebook, {}), self._file(notebook)
        if found == self._on_disk.get(notebook, (None, {}))[1]:
            return
        content = records.dumps({notebook: found}).encode()
        if len(content) > records.MAX_BYTES:
            raise MecaError("Les réponses de ce notebook sont trop volumineuses. Effacez-les.")
        file.parent.mkdir(parents=True, exist_ok=True)
        files.write(file, content)
        self._on_disk[notebook] = content, found


def _rebased(ours: Records, base: Records, theirs: Records) -> Records:
    """`theirs`, with the changes that led from `base` to `ours`."""
    result = dict(theirs)
    for key, record in ours.items():
        if record != base.get(key):
            result[key] = record.copy()
            if key in theirs and theirs[key] != base.get(key):
                result[key].merge(theirs[key])
    return result


def why_not_saved(error: Exception) -> str:
    """The cause and the remedy of a failure to write."""
    if isinstance(error, MecaError):
        return str(error)
    return (
        f"Impossible d’écrire dans le dossier {FOLDER} : il est en lecture seule, un autre "
        "programme le bloque, ou le disque est plein. Téléchargez vos réponses, en bas de la "
        "page, puis faites de la place ou copiez le cours dans un dossier à vous."
    )
