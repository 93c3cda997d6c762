import re

import pytest
from bs4 import BeautifulSoup

from meca import cli
from meca.course.paper import draws, formats
from meca.practice.draws import SKILLS, Draw


@pytest.mark.parametrize("skill", SKILLS)
def test_a_series_has_a_number_each_and_repeats_no_exercise_needlessly(skill):
    series = draws.series(draws.first_number(str(skill), 3), 12)
    assert len({draw.number for draw in series}) == len({repr(draw.plan) for draw in series}) == 12
    assert {(draw.skill, draw.level) for draw in series} == {(skill, 3)}


def test_other_letters_do_not_make_another_exercise():
    def unlettered(draw):
        return re.sub(r"alpha|beta|gamma|theta|phi|psi|\d{6}", "", draw.statement)

    assert len(set(map(unlettered, draws.series(220001, 48)))) == 48


def test_the_names_that_were_read_are_printed(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(formats, "save", lambda *_: None)
    (path := tmp_path / "classe.csv").write_text("Nom;Prénom(s)\nRoux;Léa\nLi;Zoé", "utf-8")
    assert cli.main(["draws", "2", "--names", str(path), "--output", str(tmp_path)]) == 0
    assert "   1  Roux Léa\n   2  Li Zoé\n" in capsys.readouterr().out


def test_a_long_series_stays_within_its_level():
    series = draws.series(119990, 300)
    assert len({draw.number for draw in series}) == 300
    assert (series[0].number, {draw.level for draw in series}) == (119990, {1})


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        ("cuisine --count 2", "n’est pas une compétence"),
        ("inertie --count 2", "plusieurs compétences"),
        ("230001 --level 1 --count 2", "Retirez --level"),
        ("2", "--count 24"),
        ("2 --count 0", "--count 24"),
        ("2 --count 3 --names a b", "--count 24"),
        ("2 --names absent.csv", "absent.csv"),
        ("2 --count 1", "existe déjà"),
    ],
)
def test_bad_input_writes_nothing(words, fault, tmp_path, capsys):
    (tmp_path / "tirages_210001_corrige.html").write_text("retouché")
    assert cli.main(["draws", *words.split(), "--output", str(tmp_path)]) == 1
    assert fault in capsys.readouterr().err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["retouché"]


@pytest.mark.slow
def test_each_student_has_a_page_and_the_key_has_their_results(tmp_path):
    names = ["<i>Léa</i> $a$ *b*", "Zoé"]
    assert cli.main(["draws", "210007", "--names", *names, "--output", str(tmp_path)]) == 0
    sheet, key = (
        BeautifulSoup((tmp_path / f"tirages_210007_{kind}.html").read_bytes(), "html.parser")
        for kind in ("sujet", "corrige")
    )
    assert len(sheet.select(".new-page")) == 1 and "Réponse" not in sheet.body.get_text()
    for name, page, results in zip(names, sheet("section"), key("section")[1:], strict=False):
        draw = Draw(page.h2.get_text()[-6:])
        assert name in page.get_text() and page.img
        assert results.h3.get_text() == f"Exercice n°\xa0{draw.number}\xa0: {name}"
        for question, line in zip(draw.questions, results("p"), strict=True):
            assert line.select_one(".math").get_text()[2:-2] in question._answer.shown()
    assert len(key.select(".worked")) == 6
