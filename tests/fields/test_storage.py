"""Kept answers: nothing is lost, whatever happens to the kernel or to the files."""

import json
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from meca import MecaError
from meca.fields import location, records
from meca.fields.storage import Slot
from meca.fields.stores import Folder

VERSION_1 = Path(__file__).with_name("reponses-version-1.json")


def slot(root, key="q1", notebook="exercices/05"):
    found = Slot(Folder(root), notebook, key, "Question 1")
    found.reload()
    return found


def entries(record):
    return [record.entry, *(attempt.entry for attempt in record.attempts)]


def test_an_entry_its_verdict_and_its_tries_come_back(tmp_path):
    first = slot(tmp_path)
    for entry, verdict in [("m", None), ("m g", "sign"), ("m g", "sign"), ("-m g", "correct")]:
        first.save([entry], verdict)
    again = slot(tmp_path).record
    assert (again.entry, again.verdicts) == (["-m g"], ["sign", "correct"])


def test_an_answer_written_in_the_cell_leaves_the_boxes_alone(tmp_path):
    slot(tmp_path).save(["brouillon"])
    for _ in range(2):
        slot(tmp_path).note_verdict("correct")
    record = slot(tmp_path).record
    assert (record.entry, record.verdicts) == (["brouillon"], ["correct"])


def test_two_kernels_on_one_question_keep_both_entries(tmp_path):
    one, other = slot(tmp_path), slot(tmp_path)
    one.save(["a"], "sign")
    one.save(["ab"])
    other.save(["c"], "correct")
    record = slot(tmp_path).record
    assert sorted(entries(record)) == [["a"], ["ab"], ["c"], ["c"]]
    assert record.verdicts == ["sign", "correct"]


@pytest.mark.slow
def test_two_processes_writing_at_once_lose_no_try(tmp_path):
    script = """
import sys, pathlib
from meca.fields.storage import Slot
from meca.fields.stores import Folder
slot = Slot(Folder(pathlib.Path(sys.argv[1])), "exercices/05", "q1", "")
print(flush=True); input()
for k in range(40):
    slot.save([f"{sys.argv[2]}{k}"], "sign")
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    both = [subprocess.Popen([sys.executable, "-c", script, tmp_path, n], **pipes) for n in "ab"]
    for process in both:
        process.stdout.readline()
    for process in both:
        os.write(process.stdin.fileno(), b"\n")
    for process in both:
        process.communicate()
    assert len(slot(tmp_path).record.verdicts) == 80


def test_a_failure_in_mid_write_is_told_and_made_up_for(tmp_path, monkeypatch):
    kept = slot(tmp_path)
    kept.save(["a"], "sign")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", lambda _: (_ for _ in ()).throw(OSError(28, "full")))
        kept.save(["b"], "factor")
    assert "disque est plein" in kept.trouble and kept.record.entry == ["b"]
    assert slot(tmp_path).record.entry == ["a"]
    kept.save(["c"])
    assert not kept.trouble and slot(tmp_path).record.verdicts == ["sign", "factor"]


@pytest.mark.parametrize(("owner", "action"), [(os, "replace"), (Path, "read_bytes")])
def test_a_file_that_is_busy_for_a_moment_is_waited_for(tmp_path, monkeypatch, owner, action):
    kept, real = slot(tmp_path), getattr(owner, action)
    kept.save(["a"])
    refusals = [PermissionError(13, "Accès refusé")] * 2

    def busy(*arguments):
        if refusals:
            raise refusals.pop()
        return real(*arguments)

    monkeypatch.setattr(owner, action, busy)
    kept.save(["m g L"])
    assert not (refusals or kept.trouble) and slot(tmp_path).record.entry == ["m g L"]
    assert not list(tmp_path.rglob("*.tmp"))


def test_what_could_not_be_written_joins_what_another_kernel_wrote(tmp_path):
    kept = slot(tmp_path)
    with mock.patch("os.fsync", side_effect=OSError(28, "full")):
        kept.save(["a"], "sign")
    slot(tmp_path).save(["b"], "correct")
    slot(tmp_path, "q2").save(["c"])
    kept.store.retry()
    assert not kept.trouble and slot(tmp_path, "q2").record.entry == ["c"]
    assert sorted(slot(tmp_path).record.verdicts) == ["correct", "sign"]


def test_a_draft_that_comes_late_is_shelved_and_one_that_comes_twice_is_one(tmp_path):
    monday, tuesday, friday = (f"2026-01-{day}T09:00:00.000+00:00" for day in (12, 13, 16))
    kept = slot(tmp_path)
    kept.save_draft(["tuesday"], tuesday, "")
    kept.save_draft(["monday"], monday, "")
    assert entries(kept.record) == [["tuesday"], ["monday"]]
    for _ in range(2):
        kept.save_draft(["friday"], friday, tuesday)
    assert entries(kept.record) == [["friday"], ["monday"]] and kept.record.at == friday


def test_a_clock_set_back_keeps_the_order_of_answers(tmp_path):
    kept = slot(tmp_path)
    kept.save(["wrong"], "sign")
    earlier = kept.store.everything()
    with mock.patch.object(records, "now", return_value="2020-01-01T00:00:00.000+00:00"):
        kept.save(["right"], "correct")
        slot(tmp_path, "q2").save(["next"])
    kept.store.merge(earlier)
    record = slot(tmp_path).record
    assert (record.entry, record.verdicts) == (["right"], ["sign", "correct"])
    assert slot(tmp_path, "q2").record.at > record.at


@pytest.mark.parametrize("name", ["TD\u00a01", "TD\u202f: 1", "TD\u200b1", "TD \udce9", ".td"])
def test_any_name_of_notebook_keeps_its_answers(tmp_path, name):
    notebook = location.name_of(tmp_path / f"{name}.ipynb")
    slot(tmp_path, notebook=notebook).save(["a"])
    download = records.dumps(Folder(tmp_path).everything()).encode()
    assert records.loads(download)[notebook]["q1"].entry == ["a"]


def test_a_folder_that_cannot_be_written_still_counts_tries(tmp_path):
    (tmp_path / "reponses").write_text("a file in the way")
    kept = slot(tmp_path)
    kept.save(["a"], "sign")
    kept.save(["b"], "correct")
    assert "lecture seule" in kept.trouble and kept.record.verdicts == ["sign", "correct"]


@pytest.mark.parametrize("content", [b"", b'{"format": "meca-rep', b"\xff\xfe\x00", b"[]"])
def test_a_damaged_file_is_set_aside_each_time(tmp_path, content):
    file = tmp_path / "reponses/exercices/05.json"
    file.parent.mkdir(parents=True)
    for count in (1, 2):
        file.write_bytes(content)
        kept = slot(tmp_path)
        kept.save(["a"])
        assert Path(f"{file}.abime-{count}").read_bytes() == content
        assert "mis de côté" in kept.store.notes[0] and slot(tmp_path).record.entry == ["a"]


def test_a_file_of_a_later_version_is_left_alone(tmp_path):
    file = tmp_path / "reponses/exercices/05.json"
    file.parent.mkdir(parents=True)
    file.write_text(later := '{"format": "meca-reponses", "version": 2}')
    kept = slot(tmp_path)
    kept.save(["a"])
    assert "plus récente" in kept.trouble and file.read_text() == later


def test_loading_merges_and_keeps_the_entry_that_it_replaces(tmp_path):
    school, home = tmp_path / "school", tmp_path / "home"
    slot(home).save(["old"])
    slot(home, "q2").save(["only here"], "correct")
    slot(school).save(["new"], "correct")
    slot(school, notebook="04_pfd").save(["θ̇"])
    download = records.dumps(Folder(school).everything()).encode()
    assert [Folder(home).merge(records.loads(download)) for _ in range(2)] == [2, 0]
    assert entries(slot(home).record) == [["new"], ["old"], ["new"]]
    assert slot(home, "q2").record.verdicts == ["correct"]
    assert slot(home, notebook="04_pfd").record.entry == ["θ̇"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_version_1_opens_whole(encoding):
    text = VERSION_1.read_text("utf-8")
    answers = records.loads(text.encode(encoding))
    assert answers["exercices/07_disque_desequilibre"]["q5b"].verdicts == ["sign", "correct"]
    assert json.loads(records.dumps(answers))["notebooks"] == json.loads(text)["notebooks"]


def spoilt(old, new):
    text = VERSION_1.read_text("utf-8")
    assert old in text
    return text.replace(old, new).encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b" " * 5_000_001, "dépasse 5 Mo"),
        (b"PK\x03\x04", "pas du JSON"),
        (b"[" * 100_000, "pas du JSON"),
        (b'{"cells": []}', "est un notebook"),
        (spoilt("exercices/07", "../07"), "abîmé"),
        (spoilt("exercices/07", "/tmp/07"), "abîmé"),
        (spoilt("exercices/07", "C:07"), "abîmé"),
        (spoilt('"sign"', '"<b>"'), "abîmé"),
        (spoilt('["ace"]', "[{}]"), "abîmé"),
        (spoilt('"attempts"', '"essais"'), "abîmé"),
        (spoilt('"notebooks"', '"student": {"name": 3}, "notebooks"'), "abîmé"),
        (spoilt('"notebooks"', '"titles": ["a"], "notebooks"'), "abîmé"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(MecaError, match=cause):
        records.loads(content)


def test_a_notebook_is_named_from_its_course_and_shares_answers_with_its_new_version(tmp_path):
    (tmp_path / location.WELCOME).touch()
    files = ["exercices/05.ipynb", "exercices/05 (nouvelle version 2).ipynb"]
    assert {location.name_of(tmp_path / file) for file in files} == {"exercices/05"}
    assert location.name_of(tmp_path / "a/b/c/TD 1.2 : pivot.ipynb") == "TD 1.2 _ pivot"
