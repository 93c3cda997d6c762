import itertools

import pytest

from meca.fields import records


@pytest.fixture
def answers():
    """`answers(q1=["wrong", "right"])` is a file's bytes. Every try has an instant of its own.

    Each stored verdict is "correct", whatever the text. `after` is a file that this one continues,
    and `by` the name and the identity in it.
    """
    instants = (f"2026-01-15T09:00:00.{tick:03}+00:00" for tick in itertools.count())

    def make(notebook="td", after=None, by=None, title=None, **questions):
        found = records.loads(after) if after else {}
        for key, texts in questions.items():
            record = found.setdefault(notebook, {}).setdefault(key, records.Record())
            for text in texts:
                record.entry, record.at = [text] if isinstance(text, str) else text, next(instants)
                record.attempts.append(records.Attempt(record.at, record.entry, "correct"))
        return records.dumps(
            found, by and records.Author(*by), title and {notebook: title}
        ).encode()

    return make


@pytest.fixture
def hand_in(tmp_path):
    """`hand_in({path: bytes})` fills the folder rendus, and returns it."""

    def write(files):
        for name, content in files.items():
            path = tmp_path / "rendus" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return tmp_path / "rendus"

    return write
