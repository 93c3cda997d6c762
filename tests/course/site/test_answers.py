"""Two tabs, each with its folder in memory, and the storage that they share."""

import pytest

from meca.course.site.kernel.answers import BrowserFolder
from meca.fields.records import Author
from meca.fields.storage import Slot


class Tab:
    def __init__(self, root, storage):
        self.folder, self.storage, self.base = BrowserFolder(root), storage, {}

    def answer(self, key, text):
        slot = Slot(self.folder, "td/grue", key, key)
        slot.reload()
        slot.save([text], "correct")
        return slot

    def store(self):
        self.base = self.folder.combine(self.base, dict(self.storage))
        self.storage.clear()
        self.storage.update(self.base)
        self.folder.note_stored(True)

    def tries(self):
        found = self.folder.read("td/grue")
        return {key: sorted(one.entry[0] for one in found[key].attempts) for key in found}


@pytest.fixture
def tabs(tmp_path):
    storage = {}
    return Tab(tmp_path / "a", storage), Tab(tmp_path / "b", storage)


def test_tabs_that_write_at_once_lose_nothing(tabs):
    for tab, text in zip(tabs, "ab", strict=True):
        tab.answer("q1", text)
        tab.answer(text, text)
        tab.folder.sign(Author("Léa", text))
    for tab in (*tabs, tabs[0]):
        tab.store()
    for tab in tabs:
        assert tab.tries() == {"q1": ["a", "b"], "a": ["a"], "b": ["b"]}
        assert tab.folder.author() == Author("Léa", "a")


@pytest.mark.parametrize("answered_meanwhile", [False, True])
def test_clearing_reaches_the_other_tab_unless_it_has_a_new_answer(tabs, answered_meanwhile):
    one, other = tabs
    one.answer("q1", "a")
    one.store()
    other.store()
    one.folder.clear("td/grue")
    if answered_meanwhile:
        other.answer("q2", "b")
    for tab in (one, other, one):
        tab.store()
    assert one.tries() == other.tries()
    assert bool(one.tries()) == ("q2" in one.tries()) == answered_meanwhile


def test_a_refusal_is_told_until_the_browser_stores_again(tabs):
    tab = tabs[0]
    slot = tab.answer("q1", "a")
    tab.folder.note_stored(False)
    assert "refuse" in slot.trouble
    assert "refuse" in tab.answer("q2", "b").trouble
    tab.store()
    assert not slot.trouble
    assert "q2" in tab.storage["td/grue.json"]
