"""The page of drawn exercises, as a student uses it."""

import gc
import json
import shutil

import ipywidgets
import numpy as np
import pytest
from fields import Field
from lessons import NOTEBOOKS
from live import Live
from writing import right_entry

import meca
from meca.fields import views
from meca.practice.draws import SKILLS, Draw
from meca.practice.exercises import DrawnQuestion
from meca.practice.trainer import PracticeScreen, fresh

NOTEBOOK = "exercices/00_entrainement.ipynb"


def test_drawn_questions_stay_out_of_the_summary():
    before = meca.summary()
    question = Draw(810001).questions[0]
    assert question.check(question.expected).correct and meca.summary() == before


def test_a_new_exercise_is_not_one_that_was_just_met():
    met = []
    for _ in range(8):
        met.insert(0, fresh(3, 1, met).number)
    assert {number // 10_000 for number in met} == {31}
    assert len({Draw(number).plan for number in met}) == len(met)


def test_the_diagram_of_a_draw_answers_a_turn():
    screen = PracticeScreen(Draw(210001), lambda draw: None)
    view = screen._sheet.children[1]
    view._receive(view, {"id": "a", "actions": [{"turn": 0, "to": [75, 40]}]}, [])
    assert view.frame["request"] == "a"
    assert json.loads(view.frame["json"])["views"][0]["camera"] == [75, 40]
    screen.close()


@pytest.mark.slow
def test_draws_do_not_pile_up():
    def alive():
        gc.collect()
        objects = gc.get_objects()
        widgets = sum(isinstance(o, ipywidgets.Widget) and o.comm is not None for o in objects)
        return widgets, sum(isinstance(o, DrawnQuestion) for o in objects), len(views.SHOWN)

    before = alive()
    screen = PracticeScreen(Draw(210001), lambda draw: None)
    with_one = alive()
    for number in (330001, 720001, 820001, 210002):
        screen.show(Draw(number))
    assert alive() == with_one
    screen.close()
    del screen
    assert alive() == before


def test_a_student_draws_answers_is_advised_and_comes_back(lab, tmp_path):
    course = shutil.copytree(NOTEBOOKS, tmp_path / "cours")
    server = lab(course, waking=True, viewport=(1366, 768))
    page = server.page
    menu = page.locator(".meca-practice")

    def shown():
        menu.and_(page.locator("[data-busy=false]")).wait_for()
        draw = Draw(menu.get_attribute("data-number"))
        page.locator(".meca-passage", has_text=f"n° {draw.number}").wait_for()
        page.locator(".meca-answer").nth(len(draw.questions) - 1).wait_for()
        return draw

    def press(name):
        menu.get_by_role("button", name=name).click()
        return shown()

    server.open(NOTEBOOK)
    server.wait_awake()
    for skill in SKILLS:
        menu.get_by_label("Thème").select_option(str(skill))
        menu.get_by_label("Niveau").select_option("2")
        draw = press("Nouvel exercice")
        assert (draw.skill, draw.level) == (skill, 2)
        rank = 2 if skill == 11 else 1  # one that is typed
        field = Field(page, rank)
        assert field.answer(right_entry(draw.questions[rank])) == "correct", draw
        field.press("Corrigé")
        field[".meca-solution-text mjx-container"].first.wait_for()
        assert not page.locator("mjx-merror").count(), draw

    menu.get_by_label("Numéro").fill("12")
    assert press("Ouvrir") == draw and "quatre chiffres libres" in menu.inner_text()
    menu.get_by_label("Numéro").fill("220001")
    draw = press("Ouvrir")
    diagram = Live(page, kind=".meca-diagram")
    before = diagram.picture()
    diagram.stroke(diagram.centre(".meca-turn") + np.linspace(0, 120, 5))
    assert not np.array_equal(diagram.picture(), before)
    wrong = [f"-({right_entry(question)})" for question in draw.questions]
    assert [Field(page, k).answer(wrong[k]) for k in (0, 1)] == ["sign", "sign"]
    menu.get_by_text("Les erreurs reviennent en « Vitesse et accélération »").wait_for()
    page.locator(".meca-progress tr", has_text="Vitesse").get_by_text("1 sur 3").wait_for()
    advised = press("Suivre ce conseil")
    assert (advised.skill, advised.level) == (2, 2) and advised.plan != draw.plan
    assert Field(page).boxes.first.input_value() == ""

    kept = json.loads((course / "reponses/exercices/00_entrainement.json").read_text("utf-8"))
    assert kept["notebooks"]["exercices/00_entrainement"]["220001.2"]["entry"] == [wrong[1]]
    server.open(NOTEBOOK)
    server.wait_awake()
    shown()  # or else running again closes widgets that the page is still fetching
    server.run_all()
    assert shown() == draw and Field(page).boxes.first.input_value() == wrong[0]
    assert server.console_errors == []
