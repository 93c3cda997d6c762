import pytest

from meca.balancing import Upload, read_measurements

DATA = "Angle (°);A (N)\n0;1\n90;2\n".encode()


@pytest.fixture
def button():
    button = Upload()
    button.replies = []
    button.send = button.replies.append
    return button


def send(button, transfer, size, *pieces):
    button._receive(button, {"transfer": transfer, "name": "a.csv", "size": size}, pieces)


def test_pieces_make_the_file_and_those_of_an_abandoned_one_are_dropped(button):
    send(button, "old", 99)
    send(button, "new", len(DATA))
    send(button, "new", len(DATA), DATA[:9])
    send(button, "old", 99, b"stale")
    assert button.value == ()
    send(button, "new", len(DATA), DATA[9:])
    assert read_measurements(button)["A"].tolist() == [1, 2]
    assert [reply["received"] for reply in button.replies] == [0, 0, 9, len(DATA)]


def test_a_file_too_large_is_refused_before_it_is_sent(button):
    send(button, "small", len(DATA))
    send(button, "small", len(DATA), DATA)
    send(button, "large", 10**9)
    assert "« a.csv » dépasse la limite de 100 Mo" in button.replies[-1]["refusal"]
    assert button.value == ()
