"""The student's terms, ticked or crossed."""

import meca


def test_a_right_term_is_never_crossed_for_being_written_in_another_basis():
    question = meca.Practice(210001).draw.questions[2]
    message = question.check("lambda'' z0 - L psi'' z2").message
    assert message.count(r"\checkmark") == 2 and "red" not in message and r"\boxed" in message
