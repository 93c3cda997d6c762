"""Progress by skill, and the advice that follows from it."""

from meca.fields.records import Attempt, Record
from meca.practice.advice import History


def history(*questions):
    """Each question is its key and its verdicts, the earliest first."""
    records = {}
    for minute, (key, *verdicts) in enumerate(questions):
        at = f"2026-01-15T09:{minute:02}"
        records[key] = Record(key, ["x"], at, [Attempt(at, ["x"], kind) for kind in verdicts])
    return History(records)


def right(number, count=6):
    return [(f"{number + k // 3}.{k % 3 + 1}", "correct") for k in range(count)]


def test_a_newcomer_gets_no_advice():
    assert history().advice() is history().latest is None
    assert "|" not in history().table()


def test_one_mistake_does_not_recur_however_many_tries_it_takes():
    assert history(("220001.1", "sign", "sign", "factor")).advice() is None


def test_the_skill_where_mistakes_recur_most_is_suggested_at_their_level():
    weak = [("520007.1", "sign", "correct"), ("520007.2", "unknown")]
    fair = [("210001.1", "sign"), ("210001.2", "sign"), *right(210002, 4)]
    advice = history(*weak, *fair).advice()
    assert advice[:2] == (5, 2) and "PFD" in advice.text


def test_old_mistakes_are_forgiven_and_success_leads_on():
    slips = [("210001.1", "sign"), ("210001.2", "sign")]
    assert history(*slips, *right(210002)).advice()[:2] == (2, 2)
    assert history(*right(110001), *right(230001)).advice()[:2] == (3, 1)


def test_the_table_counts_draws_solved_questions_and_first_tries():
    past = history(("810001.1", "sign", "correct"), ("810001.2", "correct"), ("820004.1", "factor"))
    assert past.table().endswith("| Trains d’engrenages | 2 | 2 sur 3 | 1 | ✗ ✓ ✗ |")


def test_a_draw_that_was_only_typed_in_is_resumed_and_other_keys_are_ignored():
    past = history(("110001.1", "correct"), ("330002.2",), ("q1", "sign"), ("940001.1", "sign"))
    assert past.numbers == [330002, 110001] and sum(map(len, past.tries.values())) == 1
