import pytest

from meca import Belt, Bevel, GearTrain, MecaError, Mesh, Rack, Worm
from meca.steps import gear_ratio, gear_speeds


def test_a_differential_is_seen_from_its_case():
    case = {"carrier": 4, "planet": 3}
    train = GearTrain([Bevel(1, 3, 16, 10, **case), Bevel(2, 3, 16, 10, reverse=True, **case)])
    working = gear_speeds(train, {4: 100, 1: 90})
    text = working._repr_markdown_()
    assert working.result == train.speeds({4: 100, 1: 90})
    assert r"\frac{\omega_{34}}{\omega_{10} - \omega_{40}} = - \frac{16}{10}" in text
    assert r"\omega_{20} = 110" in text and "vitesse relative" in text


def test_each_contact_gives_the_reason_for_its_sign():
    meshes = [Belt(1, 2, 1, 2, crossed=True), Worm(2, 3, 1, 30), Mesh(3, 4, 20, 40), Rack(4, 5, 3)]
    working = gear_ratio(GearTrain(meshes), 1, 5)
    assert working.result == GearTrain(meshes).ratio(1, 5)
    reasons = ["Courroie croisée", "filetée à droite", "sens contraires", "crémaillère"]
    for step, mesh, words in zip(working.steps, meshes, reasons, strict=False):
        assert words in step.text and {line.value for line in step.lines} == {mesh.ratio}
    assert working.steps[-1].lines[0].latex == r"\frac{V_{50}}{\omega_{10}}"


def test_a_held_ring_is_named():
    train = GearTrain([Mesh(1, 2, 20, 30, carrier=3), Mesh(2, 4, 30, 80, carrier=3, internal=True)])
    assert r"\omega_{40} = 0" in gear_ratio(train, 1, 3, fixed=4).steps[-1].text
    with pytest.raises(MecaError, match="GearTrain"):
        gear_ratio([Mesh(1, 2, 20, 30)], 1, 2)
