"""A kernel that was kept ready is called until the server has heard its status."""

import asyncio
from unittest import mock

from meca.course.waking import spare


def calls(heard_after):
    manager = mock.Mock(execution_state="starting")

    def answer(channel, kind):
        if manager.session.send.call_count == heard_after:
            manager.execution_state = "idle"

    manager.session.send.side_effect = answer
    with mock.patch.object(spare, "_PAUSE", 0):
        asyncio.run(spare._rouse(manager))
    manager.connect_control().close.assert_called_once()
    return manager.session.send.call_count


def test_the_calls_stop_once_the_status_is_known():
    assert calls(heard_after=3) == 3


def test_a_kernel_that_never_answers_is_not_called_for_ever():
    assert calls(heard_after=None) == spare._MOST_CALLS
