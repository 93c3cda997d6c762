"""The welcome page's table, and a notebook's own settings."""

import pytest

import meca
from meca.teaching.field import settings, storage
from meca.teaching.field.settings import Setting
from meca.teaching.field.storage import Folder, Slot


def test_drawn_exercises_count_and_never_stand_unfinished(tmp_path, write_notebook):
    write_notebook("meca.Practice()", name="tirages.ipynb")
    folder = Folder(tmp_path)
    assert "aucun tirage" in meca.progress()._page(folder)
    for key, verdict in [("210001.1", "correct"), ("210001.2", "sign"), ("230417.1", "correct")]:
        Slot(folder, "tirages", key, key).save(["x"], verdict)
    page = meca.progress()._page(folder)
    assert "2 en 2 tirages" in page and "Tout est fait" in page


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "this_folder", lambda: Folder(tmp_path))
    monkeypatch.setattr(storage, "this_notebook", lambda: tmp_path / "tp.ipynb")
    monkeypatch.setattr(settings, "_UNKEPT", {})
    return Folder(tmp_path)


def test_a_setting_is_kept_with_the_answers(folder):
    assert Setting("numero").get("0") == "0"
    storage.slot("numero", "Numéro").save(["7"])  # as older copies of the lab do
    assert Setting("numero").get() == "7"
    assert Setting("numero").set("12")
    assert folder.read("tp")["numero"].entry == ["12"] and Setting("numero").get() == "12"
    with pytest.raises(meca.MecaError, match="str"):
        Setting("numero").set(12)


def test_a_setting_that_cannot_be_written_lasts_for_the_kernel(folder):
    folder.path.write_text("a file in the folder's place")
    assert not Setting("numero").set("12")
    assert Setting("numero").get() == "12"
