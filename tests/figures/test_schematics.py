import linkages as k
import numpy as np
import pytest
from linkages import L, e, lam, theta

import meca
from meca import Frame, Joint, KinematicScene, MecaError
from meca.mechanics.joints import KINDS

R0 = Frame("0")
R1 = R0.rotated("1", theta, R0.z)
SCENE = KinematicScene(R0, (-2, 2), (-2, 2), size=1)


def on_page(mark, frame=0):
    points = mark.points[min(frame, len(mark.points) - 1)] @ [1, 1j]
    x, y, angle = (0, 0, 0) if mark.motion is None else mark.motion[frame % len(mark.motion)]
    return points * np.exp(1j * angle) + x + 1j * y


@pytest.mark.parametrize("plane", ["xy", "yz"])
def test_the_eleven_symbols_differ_and_show_each_solid(plane):
    scene, seen = KinematicScene(R0, (-1, 1), (-1, 1), plane=plane), set()
    for kind in KINDS:
        name = kind.names[0]
        options = {"normal" if kind.role == "normale" else "axis": R0.x} if kind.role else {}
        options |= {"hélicoïdale": {"pitch": 1}, "cylindre-plan": {"normal": R0.y}}.get(name, {})
        marks = scene.joint(Joint(name, R0, R1, R0.origin, **options), to=(None, (0, 1)))
        assert {mark.colour for mark in marks} == {meca.colours.grey, meca.colours.solid(1)}
        seen.add(np.nan_to_num(np.concatenate([on_page(m) for m in marks])).round(6).tobytes())
    assert len(seen) == 11


def test_a_symbol_turns_with_its_axis_without_a_jump():
    angles = np.linspace(0, 4 * np.pi, 30)
    R2 = R1.translated("2", lam * R1.x)
    slider = Joint("glissière", R1, R2, R2.origin, axis=R1.x)
    [box] = [mark for mark in SCENE.joint(slider, {theta: angles, lam: 2}) if mark.closed]
    assert box.colour == SCENE.colour(R2)
    assert box.motion == pytest.approx(np.c_[2 * np.cos(angles), 2 * np.sin(angles), angles])
    [box] = [m for m in SCENE.joint(slider, {theta: 0, lam: 2}, swap=True) if m.closed]
    assert box.colour == SCENE.colour(R1)


def test_a_ball_rests_on_the_side_of_the_normal():
    marks = SCENE.joint(Joint("ponctuelle", R0, R1, R0.origin, normal=-R0.x))
    ground = np.concatenate([on_page(m) for m in marks if m.colour == meca.colours.grey])
    assert np.nanmin(ground.real) == pytest.approx(0.8)


def test_a_live_slider_crank_keeps_its_rod_rigid_and_survives_a_jam():
    crank = k.slider_crank()
    scene = KinematicScene(k.solid(crank, "0"), (-2, 5), (-2, 2))

    def draw(phase, rod):
        values = crank.sweep(theta, 2 * np.pi * phase, {e: 1, L: rod}, partial=True)
        return scene.mechanism(crank, values)

    rod = next(m for m in draw(np.linspace(0, 1, 9), 3) if m.colour == meca.colours.solid(2))
    assert [abs(np.diff(on_page(rod, n))[0]) for n in range(9)] == pytest.approx([3] * 9)
    figure = meca.LiveFigure(draw, [scene], [meca.Slider("rod", 0.5, 4, 3)], period=2, alt="Bielle")
    before = figure.png()
    figure.update(rod=0.5)
    assert figure.png() != before


def test_wheels_face_on_and_edge_on():
    outline = SCENE.wheel(R1, R0.origin, 2, {theta: 0.3}, teeth=20)[0]
    assert np.sum(np.abs(on_page(outline)) > 2) == 2 * 20 and outline.motion[0, 2] == 0.3
    for internal in (False, True):
        [edge] = SCENE.wheel(R1, R0.origin, 2, axis=R0.x, internal=internal)
        assert np.nanmax(on_page(edge).imag) == pytest.approx(2 + 0.8 * internal)


def test_guards():
    for call, words in [
        (lambda: KinematicScene(R0, (0, 1), (0, 1), plane="xx"), "plane vaut"),
        (lambda: KinematicScene(R0, (0, 1), (0, 1), size=0), "strictement positive"),
        (lambda: SCENE.place(R1.x), "valeur numérique de θ"),
        (lambda: SCENE.place(R1.x, {theta: e}), "valeur numérique de θ"),
        (lambda: SCENE.link(R1, R0.origin), "liste de points"),
        (lambda: SCENE.joint(R1), "Donnez une liaison"),
        (lambda: SCENE.mechanism([]), "meca.Mechanism"),
        (lambda: SCENE.wheel(R0, R0.origin, 1, teeth=2.5), "entier"),
    ]:
        with pytest.raises(MecaError, match=words):
            call()


@pytest.mark.parametrize("axis", [R0.x, R0.z])
def test_a_left_hand_thread_is_mirrored_and_named(axis):
    screws = (Joint("hélicoïdale", R0, R1, R0.origin, axis=axis, pitch=p) for p in (L, -L))
    right, left = (SCENE.joint(screw) for screw in screws)
    assert [[m.label for m in marks if m.label] for marks in (right, left)] == [[], ["à gauche"]]
    blue = ([m for m in marks if m.colour == SCENE.colour(R1)] for marks in (right, left))
    one, other = (max(map(on_page, marks), key=len) for marks in blue)
    assert other == pytest.approx(-one.conj())
