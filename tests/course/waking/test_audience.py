from meca.course.waking.audience import LEASE, Audience


def test_a_kernel_is_unseen_once_no_window_shows_it():
    audience = Audience()
    for now, kernel in enumerate("abc"):
        audience.report("left", [kernel], ["restored"], now)
    audience.report("right", ["a"], [], 3)
    running = ["a", "b", "c", "restored", "foreign"]
    assert audience.unseen(running, 4) == ["b", "restored"]
    audience.report("right", [], ["a"], 5)
    assert audience.unseen(running, 6) == ["a", "b", "restored"]
    assert audience.unseen(["b", "c"], 7) == ["b"]


def test_a_window_that_has_fallen_silent_shows_nothing():
    audience = Audience()
    audience.report("crashed", ["a"], [], 0)
    assert audience.unseen(["a"], LEASE - 1) == []
    assert audience.unseen(["a"], LEASE + 1) == ["a"]
