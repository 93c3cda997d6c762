"""Questions whose answer is an inequality."""

import pytest
import sympy as sp
from writing import right_entry

import meca

f, l, e, a, b, R, N, w = meca.parameters("f ell e a b R N omega", positive=True)
x, T, M, m, g, alpha = meca.parameters("x T M m g alpha")
theta = meca.variables("theta")

QUESTIONS = {
    "jam": (f >= l / (2 * e), {"dimensions": {f: "1", l: "m", e: "m"}}),
    "cone": (abs(T) <= f * N, {}),
    "between": ([a < x, x < a + b], {}),
    "outside": (abs(x) > a, {}),
    "slope": (sp.tan(alpha) <= f, {}),
    "loop": (w >= sp.sqrt(g / R), {}),
    "contact": (
        m * R * theta.diff(meca.t) ** 2 <= m * g * sp.cos(theta),
        {"dimensions": {g: "m/s²"}},
    ),
    "speed": (w <= 314.16, {"unit": "rad/s"}),
    "tilt": (alpha <= 30, {"unit": "°"}),
    "window": (abs(x - 300) <= 1, {}),
    "rolling": (abs(M) <= a * N, {}),
    "signed": (x * T >= a, {}),
    "tied": (f >= l / (2 * e), {"constraints": {l: 2 * a}, "without": [l]}),
}
CASES = {
    "jam": {
        "correct": [
            "f >= l/(2e)", "ℓ/(2e) ≤ f", "2ef ⩾ l", "e ≥ l/(2f)", "l - 2 e f <= 0", "1/f ≤ 2e/l",
            r"f \geq \frac{\ell}{2e}", "f ≥ 0,5 l/e", "il faut f ≥ l/(2e)", "f² ≥ l²/(4e²)",
            "f ∈ [l/(2e) ; +∞[", "f ≥ l/(2e) > 0", "f ≥ l/(2e) et e > 0", 2 * e * f >= l,
        ],
        "direction": ["f ≤ l/(2e)", "2 e f < l", "e <= l/(2f)"],
        "equality": ["f = l/(2e)", "f = l", sp.Eq(f, l)],
        "factor": ["f ≥ l/e", "e f ≥ l", "f ≤ l/e", "f ≥ 501 l/(1000 e)"],
        "extra_bound": ["l/(2e) ≤ f ≤ 1"],
        "unknown": ["f > 0", "1 > 2"],
        "form": ["l/(2e)", "f ≥", "f = a ≥ b", "f ≥ zz", "f ≠ l", "f >> l", 3, True],
    },
    "cone": {
        "correct": ["|T| ≤ f N", "-fN ≤ T ≤ fN", "T² ≤ f² N²", "|T|/N <= f", "T ≤ fN et T ≥ -fN",
                    "|T| ≤ f |N|", "T ∈ [-fN ; fN]", "abs(T/N) ≤ f"],
        "missing_bound": ["T ≤ f N", "T ≥ -f N"],
        "direction": ["|T| ≥ f N", "T ≥ fN ou T ≤ -fN", "T ≤ fN ou T ≥ -fN", "-fN ≥ T ≤ fN"],
        "factor": ["|T| ≤ 2 f N", "-fN ≤ T ≤ 2fN"],
    },
    "between": {
        "correct": ["a < x < a + b", "a + b > x > a", "0 < x - a < b", "|x - a - b/2| < b/2",
                    "(x - a)(x - a - b) < 0", "x ∈ ]a ; a+b[", (x > a) & (x < a + b)],
        "missing_bound": ["x > a"],
        "missing_term": ["a < x < b"],
        "direction": ["a > x > a + b"],
    },
    "outside": {"correct": ["x > a ou x < -a", "x² > a²"], "missing_bound": ["x > a"]},
    "slope": {
        "correct": ["α ≤ arctan f", "sin α ≤ f cos α", "m g sin α ≤ f m g cos α"],
        "direction": ["α ≥ arctan(f)"],
    },
    "loop": {"correct": ["R ω² ≥ g", "m R w² - m g ≥ 0"], "factor": ["ω ≥ √(2g/R)"]},
    "contact": {"correct": ["cos θ ≥ R θ'²/g"], "sine_cosine": ["R θ'² ≤ g sin θ"]},
    "speed": {
        "correct": ["ω ≤ 314", "ω ≤ 3000 tr/min", "310 rad/s ≥ ω", "ω ≤ 100π", "0 ≤ ω ≤ 314"],
        "direction": ["ω ≥ 314"], "factor": ["ω ≤ 50"], "precision": ["ω ≤ 320"],
        "form": ["ω ≤ 314 kg"],
    },
    "tilt": {"correct": ["α ≤ π/6 rad", "2α ≤ 60 ⇔ α ≤ 30°"], "unknown": ["α ≤ 390"]},
    "window": {"correct": ["299 ≤ x ≤ 301"], "unknown": ["299 ≤ x ≤ 302", "|x - 301| ≤ 2"]},
    "rolling": {"missing_bound": ["M ≤ a N"]},
    "signed": {"correct": ["x T/a ≥ 1"], "domain": ["x ≥ a/T"]},
    "tied": {"correct": ["f ≥ a/e"], "symbol": ["f ≥ l/(2e)"]},
}  # fmt: skip


def ask(name):
    expected, options = QUESTIONS[name]
    return meca.Question(expected, **options)


@pytest.mark.parametrize(
    ("name", "kind", "typed"),
    [(name, kind, x) for name in CASES for kind, typed in CASES[name].items() for x in typed],
    ids=str,
)
def test_verdicts(name, kind, typed):
    verdict = ask(name).check(typed)
    assert verdict.kind == kind, verdict.message


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_expected_condition_reads_back(name):
    question = meca.Question(QUESTIONS[name][0])
    assert question.check(right_entry(question)).message == "C’est juste."
    assert question.check(question._answer.typeset()).correct


def test_strict_and_large_differ_by_a_remark():
    for name, typed, word in (
        ("jam", "f > l/(2e)", "large"),
        ("between", "a ≤ x < a+b", "stricte"),
    ):
        verdict = ask(name).check(typed)
        assert verdict.correct and word in verdict.message


def test_a_wrong_bound_gets_the_usual_diagnosis_and_its_direction():
    assert "Le sens est le bon" in ask("jam").check("f ≥ l/e").message
    assert "Le sens est à revoir" in ask("jam").check("f ≤ l/e").message
    assert "homogène" in ask("jam").check("f ≥ l/2").message
    assert "cas limite" in ask("jam").check("2 e f = l").message
    assert "cas limite" not in ask("jam").check("e f = l").message


def test_known_mistakes_and_several_values():
    question = meca.Question(f >= l / (2 * e), mistakes=[(f >= l / e, "Deux contacts.")])
    assert question.check("e f > l").message == "Deux contacts."
    both = meca.Question({"glisse": f < a / b, "N": m * g})
    assert both.check(["b f < a", "m g"]).correct
    assert both.check(["b f > a", "m g"]).kind == "direction"


def test_a_condition_that_its_symbols_settle_is_refused():
    with pytest.raises(meca.MecaError, match="toujours vraie"):
        meca.Question(f > 0)
