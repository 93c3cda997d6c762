from itertools import combinations

import pytest

import meca
from meca import Frame, Joint, MecaError, Mechanism
from meca.figures.graphs import best_layout

R0 = Frame("0")
FRAMES = [R0, *(R0.translated(str(n), 0) for n in range(1, 8))]


def mechanism(pairs, **options):
    ends = ([FRAMES[int(n)] for n in pair] for pair in pairs.split())
    joints = [Joint("pivot glissant", a, b, R0.origin, axis=R0.z) for a, b in ends]
    return Mechanism(joints, **options)


@pytest.mark.parametrize(
    "pairs",
    [
        "01",
        "01 01 01",
        "01 12 23 34",
        "01 02 03",
        "01 12 23 30",
        "01 03 04 32 12 42",
        "01 12 23 30 24 45 50",
    ],
)
def test_labels_are_clear_of_everything(pairs):
    actions = {FRAMES[1]: ["pesanteur", "ressort"]}
    layout = best_layout(mechanism(pairs, actions=actions).graph)
    labels = [label for label, _ in layout.labels]
    assert len(labels) == len(pairs.split()) + 2
    assert not any(a.covers(b.centre, b.half) for a, b in combinations(labels, 2))
    assert not any(label.covers(layout.busy).any() for label in labels)
    assert layout.cost < 30  # the price of one crossing


def test_a_name_is_never_read_as_a_formula(capsys):
    meca.joint_graph(mechanism("01", actions={(R0, FRAMES[1]): r"$\frac{$"}))
    assert "sur 0 et 1" in capsys.readouterr().out


def test_guard():
    with pytest.raises(MecaError, match="meca.Mechanism"):
        meca.joint_graph([])
