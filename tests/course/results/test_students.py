"""From what a platform hands over to a list of students."""

import io
import zipfile

import pytest

from meca.course.results.files import Copy, Note, read_all
from meca.course.results.students import gather
from meca.fields import records

DOWNLOAD = "reponses-meca-2026-01-15"
MOODLE = "_assignsubmission_file_"


def read(folder):
    found = list(read_all(folder))
    students, notes = gather([item for item in found if isinstance(item, Copy)])
    return students, [item for item in found if isinstance(item, Note)] + notes


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["Zoé.json", "Émile_Roy.json"], ["Émile Roy", "Zoé"]),
        ([f"{DOWNLOAD} Léa.json", f"Max_{DOWNLOAD} (1).json.txt"], ["Léa", "Max"]),
        (["Léa/devoir.json", "Max/devoir.json"], ["Léa", "Max"]),
        ([f"Léa/{DOWNLOAD}.json"], ["Léa"]),
        (["Léa/lundi.json", "Léa/mardi.json", "Max/a.json"], ["Léa", "Max"]),
        (["TD 3/Léa/Version 1/a.json", "TD 3/Max/Version 2/a.json"], ["Léa", "Max"]),
        (["Léa/reponses/td.json", "Max/cours-meca/reponses/td.json"], ["Léa", "Max"]),
        ([f"Léa_1{MOODLE}/a.json", f"Léa_2{MOODLE}/a.json"], ["Léa (1)", "Léa (2)"]),
        ([f"Léa_1{MOODLE}{name}.json" for name in "abc"], ["Léa"]),
        (["Léa.json", "en retard/Marc Petit.json"], ["Léa", "Marc Petit"]),
        (["Léa.json", "Retards/Anne.json", "Retards/Marc.json"], ["Anne", "Léa", "Marc"]),
        (["roux.json", "Retards/roy.json", "Retards/petit.json"], ["petit", "roux", "roy"]),
        (["roux.json", "en retard/roy.json"], ["roux", "roy"]),
        (["Léa.json", "Marc/devoir.json"], ["Léa", "Marc"]),
        (["Léa/Devoir Maison.json", "Max/Devoir Maison.json"], ["Léa", "Max"]),
        (["Léa/a.json", "en retard/Max/a.json", "en retard/Zoé/a.json"], ["Léa", "Max", "Zoé"]),
        (["MP/Al Roy.json", "MP/Bo Roy.json", "PSI/Cy Roy.json"], ["Al Roy", "Bo Roy", "Cy Roy"]),
        (["Léa.json", f"Devoirs Tardifs/{DOWNLOAD} max.json"], ["Léa", "max"]),
        (
            [f"Léa Roux/{DOWNLOAD} Léa.json", f"Léa Roy/{DOWNLOAD} Léa.json"],
            ["Léa Roux", "Léa Roy"],
        ),
        ([f"Trinôme 1_31{MOODLE}/{DOWNLOAD} {name}.json" for name in "ABC"], list("ABC")),
        ([f"Les Castors_31{MOODLE}{DOWNLOAD} {name}.json" for name in "AB"], list("AB")),
        ([f"Binôme 1_31{MOODLE}/{name}.json" for name in ("ana", "bob")], ["ana", "bob"]),
        ([f"Duo 1_3{MOODLE}/{DOWNLOAD} ({k}).json" for k in (1, 2)], ["Duo 1 (1)", "Duo 1 (2)"]),
        ([f"Binôme 1_31{MOODLE}/devoir.json"], ["Binôme 1"]),
        (
            [f"Participant_905{MOODLE}/{DOWNLOAD} Léa.json", f"Participant_77{MOODLE}a.json"],
            ["Participant 77", "Participant 905"],
        ),
        (["Groupe par défaut_assignsubmission_file/reponses.json"], ["Groupe par défaut"]),
        (["Léa.json", "léa (1).json"], ["léa (1)", "Léa (2)"]),
        ([f"{DOWNLOAD}.json", f"{DOWNLOAD} (1).json"], ["Sans nom (1)", "Sans nom (2)"]),
        ([f"G{'12'[k // 3]}/{name}.json" for k, name in enumerate("ABCDEF")], list("ABCDEF")),
        (
            [f"{group}/{DOWNLOAD} ({k}).json" for group in ("MP", "PSI") for k in range(3)],
            [f"Sans nom ({k})" for k in range(1, 7)],
        ),
    ],
)
def test_a_name_comes_from_the_path(paths, names, answers, hand_in):
    students, _ = read(hand_in({path: answers(q1=["x"]) for path in paths}))
    assert [student.name for student in students] == names


LEA, PAUL = ("Léa Roux", "1"), ("Paul Roy", "2")


@pytest.mark.parametrize(
    ("authors", "names"),
    [
        ({"devoir.json": LEA, "Max/a.json": PAUL}, ["Léa Roux", "Paul Roy"]),
        ({"Anne Petit/a.json": LEA, "Anne Petit/b.json": PAUL}, ["Léa Roux", "Paul Roy"]),
        ({"a.json": LEA, "retard/b.json": ("ROUX lea", "1"), DOWNLOAD: ("", "1")}, ["Léa Roux"]),
        ({"a.json": ("Léa", "1"), "b.json": LEA}, ["Léa Roux"]),
        ({"a.json": LEA, "b.json": ("Léa Roux", "2")}, ["Léa Roux (1)", "Léa Roux (2)"]),
        ({"Léa Roux/a.json": LEA, "Léa Roux/b.json": ("Léa Roux", "2")}, ["Léa Roux"]),
        ({"a.json": LEA, "b.json": ("Paul Roy", "1")}, ["Léa Roux", "Paul Roy"]),
        ({"Max.json": ("", "1"), "Zoé.json": ("", "1")}, ["Max", "Zoé"]),
        ({f"Duo_1{MOODLE}/a": LEA, f"Solo_2{MOODLE}/a": PAUL}, ["Léa Roux", "Paul Roy"]),
        ({f"ROUX Léa_1{MOODLE}/a": LEA, f"Max_2{MOODLE}/a": ("moi", "2")}, ["Max", "ROUX Léa"]),
        ({f"Participant_7{MOODLE}/a.json": LEA}, ["Participant 7"]),
    ],
)
def test_a_download_says_whose_it_is(authors, names, answers, hand_in):
    students, _ = read(hand_in({path: answers(q1=["x"], by=by) for path, by in authors.items()}))
    assert [student.name for student in students] == names


def test_work_carried_from_school_to_home_is_one_students(answers, hand_in):
    home, school = answers(q1=["1"], by=("Léa Roux", "2")), answers(q2=["2"], by=LEA)
    both = records.dumps(
        {"td": records.loads(home)["td"] | records.loads(school)["td"]},
        records.parse(home).author,
    )
    (student,), _ = read(hand_in({"a.json": school, "b.json": both.encode()}))
    assert student.answers["td"].keys() == {"q1", "q2"}


def test_a_file_that_another_student_signed_is_pointed_out(answers, hand_in):
    file = answers(q1=["1"], by=LEA)
    students, notes = read(hand_in({f"Léa Roux_1{MOODLE}/a": file, f"Max_2{MOODLE}/a": file}))
    assert [bool(student.twin) for student in students] == [False, True]
    assert "Rendu par Max, mais signé « Léa Roux »." in [note.text for note in notes]


@pytest.mark.parametrize(
    "second", ["Léa (1).json", "Léa corrigé.json", f"{DOWNLOAD}.json", "Léa/reponses.json"]
)
def test_a_second_hand_in_continues_the_first(second, answers, hand_in):
    first = answers(q1=["1"])
    (student,), (note,) = read(hand_in({"Léa.json": first, second: answers(after=first, q1=["2"])}))
    record = student.answers["td"]["q1"]
    assert (student.name, record.entry, len(record.attempts)) == ("Léa", ["2"], 2)
    assert second in note.text


def test_the_same_file_under_two_names_is_named_and_counted_once(answers, hand_in):
    same, empty = answers(q1=["1"]), answers()
    students, (note,) = read(hand_in({"A.json": same, "B.json": same, "C": empty, "D": empty}))
    assert [student.twin and student.twin.name for student in students] == [None, "A", None, None]
    assert note.subject == "B.json" and "Doublon de A.json" in note.text


def test_each_bad_file_is_named_and_the_others_are_read(answers, hand_in):
    good = answers(q1=["1"])
    bad = {
        "vide.json": (b"", "vide"),
        "coupe.json": (good[:-20], "tronqué"),
        "td.ipynb": (b'{"cells": []}', "un notebook"),
        "gros.json": (b" " * records.MAX_BYTES + good, "dépasse"),
        "profond.json": (b"[" * 100_000, "JSON"),
        "futur.json": (good.replace(b'"version": 1', b'"version": 9'), "plus récente"),
        "sortie.json": (good.replace(b'"td"', b'"../td"'), "abîmé"),
        "ansi.json": (good.replace(b'["1"]', '["L²"]'.encode("cp1252")), "UTF-8"),
        "faux.zip": (b"PK", "abîmée"),
    }
    folder = hand_in({"Léa.json": good, ".DS_Store": b"x"} | {k: v[0] for k, v in bad.items()})
    (folder / "Max").mkdir()
    students, notes = read(folder)
    assert [student.name for student in students] == ["Léa"]
    told = dict(notes)
    assert told.keys() == {*bad, "Max"}
    assert all(words in told[name] for name, (_, words) in bad.items())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad_is_read(encoding, answers, hand_in):
    (student,), _ = read(hand_in({"Léa.json": answers(q1=["θ"]).decode().encode(encoding)}))
    assert student.answers["td"]["q1"].entry == ["θ"]


def test_an_archive_is_read_where_it_is(answers, hand_in):
    members = {
        "Léa/a.json": answers(q1=["1"]),
        "Max.zip": zipped({"reponses/td.json": answers(q1=["2"])}),
        "../../Zoé.json": answers(q1=["3"]),
        "__MACOSX/Léa/._a.json": b"x",
        "bombe.json": b" " * 20_000_000,
    }
    folder = hand_in({"devoir.zip": zipped(members)})
    students, (note,) = read(folder / "devoir.zip")
    assert [student.name for student in students] == ["Léa", "Max", "Zoé"]
    assert note.subject == "devoir.zip/bombe.json"
    assert [path.name for path in folder.parent.rglob("*.*")] == ["devoir.zip"]
