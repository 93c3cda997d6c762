"""What a question shows, its choices, its guards, and the summary."""

import subprocess
import sys

import pytest
import sympy as sp

import meca
from meca import MecaError, Question, questions

a, b = meca.parameters("a b")
L = meca.parameters("L", positive=True)


@pytest.fixture(autouse=True)
def session(monkeypatch):
    monkeypatch.setattr(questions, "_QUESTIONS", {})
    monkeypatch.setattr(questions, "_PROGRESS", {})
    monkeypatch.delenv("MECA_FIGURES", raising=False)
    monkeypatch.delenv("MECA_SOLUTIONS", raising=False)


def page(question, *answer):
    return question.check(*answer)._repr_markdown_()


def worked(**options):
    solution = ["Le calcul.", ("V", 37 * a)]
    return Question(37 * a, name="Q1", hints=["Un.", "Deux."], solution=solution, **options)


@pytest.mark.parametrize("answer", [..., [..., ...], None, "", {a: ...}])
def test_an_untouched_cell_shows_nothing_unfolded(answer):
    verdict = worked().check(answer)
    assert (verdict.kind, verdict.correct) == ("untouched", False)
    shown, *folds = verdict._repr_markdown_().split("<details>")
    assert "À vous" in shown and "37" not in shown + repr(verdict)
    assert ["Un." in folds[0], "Deux." in folds[1], r"V = 37\,a" in folds[2]] == [True] * 3
    assert "</details>" not in folds[0] + folds[1]


def test_stored_outputs_hold_the_prompt_alone(monkeypatch):
    monkeypatch.setenv("MECA_FIGURES", "still")
    assert page(worked(), ...) == "**✎ Q1.** " + worked().check(...).message


def test_the_solution_sheet_is_unfolded(monkeypatch):
    monkeypatch.setenv("MECA_FIGURES", "still")
    monkeypatch.setenv("MECA_SOLUTIONS", "1")
    text = page(worked(), ...)
    assert "Le calcul." in text and r"**Réponse :** $\displaystyle 37\,a$" in text
    assert "<details" not in text and "À vous" not in text


def test_a_solution_function_waits_for_an_attempt_or_a_request():
    calls = []
    question = Question(a, solution=lambda: calls.append(1) or ["Le calcul."])
    assert "Le calcul." not in page(question, ...) and not calls
    assert "Le calcul." in page(question, "?") and "Le calcul." in page(question, b)
    assert len(calls) == 1


def test_a_solution_takes_whatever_displays_itself():
    steps = type("Steps", (), {"_repr_markdown_": lambda _: "*étapes*"})()
    formula = type("Formula", (), {"_repr_latex_": lambda _: "$x^2$"})()
    text = page(Question(solution=[steps, formula, a * meca.Frame("0").x]), "Parce que.")
    assert all(part in text for part in ("*étapes*", "$x^2$", r"a\,\vec{x}_{0}"))


def test_an_untouched_question_imports_no_pint_and_samples_nothing():
    code = (
        "import sys, meca; from meca.symbolic import sample_points as samples\n"
        "q = meca.Question(2.3, unit='g', tolerance='0,1 g', mistakes=[(4.6, 'Non.')])\n"
        "q.check(...)._repr_markdown_(); meca.summary()\n"
        "print('pint' in sys.modules, samples._uniform.cache_info().misses)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "False",
        "0",
    ]


def test_the_answer_is_echoed_as_understood():
    assert r"0{,}0023\ \text{kg} = 2{,}3\ \text{g}" in page(Question(2.3, unit="g"), "2,3e-3 kg")
    assert "guillemets" in Question(2.3, unit="g").check(2, 3).message


@pytest.mark.parametrize("expected", [2.3, a, [1, 2]])
def test_typed_text_stays_text(expected, tmp_path):
    witness = tmp_path / "ran"
    for text in (f"open({str(witness)!r}, 'w')", "<img src=x> $ }\n\n# titre \\href{x}{y}"):
        shown = page(Question(expected, name="<b>Q"), text).split("<details>")[0]
        assert not any(mark in shown for mark in ("<", "\n#", r"\href"))
        assert shown.count("$") % 2 == 0
    assert not witness.exists()


def test_known_mistakes_are_recognised_in_any_form():
    question = Question(a + b, mistakes=[(a * (1 + b), "Pas de produit ici.")])
    assert question.check(a + a * b).message == "Pas de produit ici."
    assert Question(2.0, unit="kg", mistakes={3: "Et le trou ?"}).check("3000 g").kind == "known"


def test_choices():
    choices = [("Un.", "Oui, un."), ("Deux.", "Pas deux."), a**2]
    question = Question("ac", choices=choices)
    shown = page(question, ...).split("<details>")[0]
    assert r"- **c.** $\displaystyle a^{2}$" in shown and "Pas deux." not in shown
    kinds = [question.check(x).kind for x in ("C et A", ["a", "c"], "a", "ab", "z", 1)]
    assert kinds == ["correct", "correct", "missing_choice", "choice", "form", "form"]
    assert "Pas deux." in question.check("b").message


def test_the_summary_survives_cells_run_again():
    for _ in range(2):
        asked = [Question(k, name=f"Q{k}") for k in (1, 2, 3)] + [Question(solution=["Car."])]
    for question, answer in zip(asked, (1, 5, ..., "Parce que."), strict=True):
        question.check(answer)
    Question(1, name="Q1")
    done = meca.summary()
    assert (done.right, done.tried, done.untouched) == (("Q1",), ("Q2",), ("Q3",))
    assert done.written == ("question 4",)
    assert "1 réponse juste sur 4" in done._repr_markdown_()


@pytest.mark.parametrize(
    ("expected", "options", "words"),
    [
        (None, {}, "ni réponse attendue ni corrigé"),
        ("2,3 g", {}, "ne peut pas être un texte"),
        (sp.Ne(sp.Symbol("a"), 0), {}, "une inégalité ou une liaison"),
        (float("inf"), {}, "infinie"),
        ("d", {"choices": ["x", "y"]}, "par leur lettre"),
        ("a", {"choices": ["x"]}, "2 à 26"),
        ("a", {"choices": ["x", ("y", 1)]}, "couple"),
        (1, {"tolerance": 5}, "tolérance vaut 5"),
        (1, {"unit": ["g"]}, "unit est un texte"),
        ([1, 2], {"unit": ["g"]}, "ne correspond pas"),
        (a, {"dimensions": {"a": "m"}}, "pas un symbole"),
        (a, {"dimensions": {a: 1}}, "unité de chaque symbole"),
        (a, {"without": "b"}, "pas un symbole"),
        (a, {"mistakes": [b]}, "liste de couples"),
        (None, {"solution": ["x"], "mistakes": [(b, "x")]}, "demande une réponse attendue"),
        (a, {"moment_at": meca.Frame("0").origin}, "moment_at"),
        (a, {"constraints": [a == b]}, "sp.Eq"),
        (meca.point_mass(1, meca.Frame("0").origin), {}, "pas de base"),
    ],
)
def test_a_badly_written_question_is_refused(expected, options, words):
    with pytest.raises(MecaError, match=words):
        Question(expected, **options)


@pytest.mark.parametrize(
    ("expected", "options", "answer", "words"),
    [
        (1, {"unit": "bidule"}, "1 g", "unit='bidule'"),
        (1, {"unit": "g", "tolerance": "1 m"}, 1, "ne se convertit pas"),
        (a, {"dimensions": {a: "bidule"}}, b, "dimensions"),
        (a, {"constraints": [sp.Eq(a, 1), sp.Eq(a, 2)]}, a, "contraintes"),
        (L, {"constraints": [sp.Eq(L, -(a**2) - 1, evaluate=False)]}, L, "contraintes"),
    ],
)
def test_an_authors_slip_is_not_blamed_on_the_student(expected, options, answer, words):
    with pytest.raises(MecaError, match=words):
        Question(expected, **options).check(answer)


def test_a_value_can_be_named_by_a_formula():
    question = Question({r"$\vec u \cdot \vec v$": 2, "autre valeur": 3})
    verdict = question.check([5, 3])
    assert r"$\vec u \cdot \vec v$ :" in verdict.message
    assert r"\text{autre valeur}" in verdict.message
    assert question.check([2, 3]).correct


def test_a_copy_that_keeps_its_id_is_refused_but_a_second_run_is_not():
    notebook, first = {"Question": Question}, 'q3 = Question(2, id="q3")'
    exec(f"{first}\n{first}", notebook)
    assert notebook["q3"].check("2").correct
    exec('q4 = Question(5, id="q3")', notebook)
    with pytest.raises(MecaError, match="q3 ont le même identifiant"):
        notebook["q4"].check(...)
