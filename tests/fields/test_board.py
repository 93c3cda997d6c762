"""The welcome page's table, its buttons, and a notebook's own settings."""

import os
import shutil
from unittest import mock

import nbformat
import pytest

import meca
from meca.fields import board, changes, records, storage
from meca.fields.settings import Setting
from meca.fields.storage import Slot
from meca.fields.stores import Folder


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
    """This process keeps the answers of tp.ipynb; the folder returned is another kernel's."""
    monkeypatch.setattr(changes, "_followers", [])
    storage.use(storage.Notebook(Folder(tmp_path), "tp"))
    yield Folder(tmp_path)
    storage.use(None)


@pytest.fixture
def press(folder):
    """`press(action, *files)` gives the board's state, and the file that it sent if any."""
    view = board.Board(lambda: "")

    def do(action, *files, **more):
        sent = []
        view.send = sent.append
        view._receive(view, {"id": "a", "action": action, **more}, files)
        return view.state, sent[0]["text"].encode() if sent else None

    yield do
    view.close()


def test_a_setting_is_kept_with_the_answers(folder):
    assert Setting("numero").get("0") == "0"
    storage.slot("numero", "Numéro").save(["7"])
    assert Setting("numero").get() == "7"
    assert Setting("numero").set("12")
    assert folder.read("tp")["numero"].entry == ["12"] and Setting("numero").get() == "12"
    with pytest.raises(meca.MecaError, match="str"):
        Setting("numero").set(12)


def test_a_setting_that_cannot_be_written_lasts_for_the_kernel(folder):
    folder.path.write_text("a file in the folder's place")
    assert not Setting("numero").set("12")
    assert Setting("numero").get() == "12"


def test_a_setting_tells_of_every_change_but_its_own(folder, press):
    wheel, told = Setting("numero"), []
    wheel.observe(lambda text: 1 / 0)
    wheel.observe(told.append)
    wheel.set("12")
    _, file = press("download")
    assert told == []
    press("clear", notebook="tp")
    press("load", file)
    Slot(folder, "tp", "numero", "").save(["13"])
    Slot(folder, "tp", "q1", "").save(["x"])
    for _ in range(2):
        changes.announce()
    assert told == ["", "12", "13"]


def test_a_download_bears_a_name_an_identity_and_titles(folder, press, write_notebook):
    write_notebook(nbformat.v4.new_markdown_cell("# La grue"), name="tp.ipynb")
    storage.slot("q1", "").save(["x"])
    first = records.parse(press("download", name=" Léa  Roux")[1])
    state, file = press("download", name="ROUX Léa")
    assert (first.author.name, first.titles) == ("Léa Roux", {"tp": "La grue"})
    assert records.parse(file).author == ("ROUX Léa", first.author.id) and first.author.id
    assert state["name"] == "ROUX Léa" and "Toutes" in state["news"]

    shutil.rmtree(folder.path)  # another computer
    assert press("load", file)[0]["name"] == "ROUX Léa"
    assert records.parse(press("download")[1]).author.id == first.author.id
    shutil.rmtree(folder.path)
    assert records.parse(press("download")[1]).author.id != first.author.id


def test_a_full_disk_stops_neither_a_download_nor_a_load(folder, press, monkeypatch):
    storage.slot("q1", "").save(["a"], "sign")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", mock.Mock(side_effect=OSError(28, "full")))
        storage.slot("q1", "").save(["b"], "correct")
        state, file = press("download")
        assert records.loads(file)["tp"]["q1"].verdicts == ["sign", "correct"]
        assert "Toutes" not in state["news"]
        state, _ = press("load", file.replace(b"q1", b"numero"))
        assert "pas enregistrées" in state["news"] and Setting("numero").get() == "b"
    storage.this_folder().retry()
    assert [record.entry for record in folder.read("tp").values()] == [["b"], ["b"]]


def test_a_download_names_the_notebooks_that_it_could_not_read(folder, press):
    storage.slot("q1", "").save(["a"])
    (folder.path / "td.json").write_text('{"format": "meca-reponses", "version": 2}')
    state, file = press("download")
    assert state["failed"] and "réponses de td" in state["news"] and "tp" in records.loads(file)
