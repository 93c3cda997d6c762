from itertools import combinations

import linkages as k
import numpy as np
import pytest
from linkages import L, a, b, d, delta, e, lam, phi, psi, theta

import meca
from meca import Frame, Joint, KinematicScene3D, MecaError, Mechanism, colours
from meca.figures.camera import Camera
from meca.figures.render import bodies
from meca.mechanics.joints import KINDS

R0 = Frame("0")
R1 = R0.rotated("1", theta, R0.z)
R2 = R1.rotated("2", phi, R1.x, at=R1.point("A", a * R1.z))
R3 = R2.translated("3", R2.point("B", lam * R2.y))
ARM = Mechanism(
    [
        Joint("pivot", R0, R1, R0.origin, axis=R0.z),
        Joint("pivot", R1, R2, R2.origin, axis=R1.x),
        Joint("glissière", R2, R3, R3.origin, axis=R2.y),
    ]
)
POSE = {theta: 0.5, phi: -0.4, lam: 2, a: 2, b: 1}
TURN = np.linspace(0, 2 * np.pi, 13)


def scene(ground=R0, **options):
    return KinematicScene3D(ground, (-4, 4), (-4, 4), **{"size": 1} | options)


def standard(kind, second):
    name = kind.names[0]
    options = {"normal" if kind.role == "normale" else "axis": R0.z} if kind.role else {}
    options |= {"hélicoïdale": {"pitch": 1}, "cylindre-plan": {"normal": R0.y}}.get(name, {})
    return Joint(name, R0, second, R0.origin, **options)


def vertices(marks, number, frames=1):
    """(frames, vertices, 3) of a solid's marks."""
    own = [m.place[:, None] if m.space is None else m.space for m in marks if of(m, number)]
    every = np.concatenate([np.broadcast_to(p, (frames, *p.shape[1:])) for p in own], axis=1)
    return every[:, np.isfinite(every).all(axis=(0, 2))]


def of(mark, number):
    return mark.colour == colours.solid(number) and mark.dash == "-"


def test_the_eleven_symbols_differ():
    drawn = [scene().joint(standard(kind, R1), {theta: 0}) for kind in KINDS]
    assert len({(vertices(m, 0).tobytes(), vertices(m, 1).tobytes()) for m in drawn}) == 11


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "u" in kind.rotations])
def test_each_half_of_a_symbol_moves_with_its_solid(kind):
    angles = np.linspace(0, 0.6, 5)
    marks = scene().joint(standard(kind, R1), {theta: angles})
    assert np.ptp(vertices(marks, 0, 5), axis=0).max() < 1e-9
    moving = vertices(marks, 1, 5) @ [1, 1j, 0]
    assert moving == pytest.approx(moving[0] * np.exp(1j * angles)[:, None])


@pytest.mark.parametrize("axis", [R0.x, -R0.x, R0.y, R0.z, R0.x - 2 * R0.z])
@pytest.mark.parametrize(
    ("pitch", "values", "hand"),
    [(2, {}, 1), (-2, {}, -1), (L, {}, 1), (-L, {}, -1), (delta, {delta: -1}, -1)],
)
@pytest.mark.parametrize("swap", [False, True])
def test_a_thread_has_the_torsion_of_its_pitch(axis, pitch, values, hand, swap):
    screw = Joint("hélicoïdale", R0, R0.translated("1", 0), R0.origin, axis=axis, pitch=pitch)
    marks = scene().joint(screw, values, swap=swap)
    helix = max((m.space[0] for m in marks if m.space is not None), key=len)
    chords = np.diff(helix, axis=0)
    torsion = np.linalg.det(np.stack([chords[:-2], chords[1:-1], chords[2:]], axis=1))
    assert set(np.sign(torsion)) == {hand}
    assert any(mark.label == "à gauche" for mark in marks) == (hand < 0)


@pytest.mark.parametrize("up", "xyz")
def test_the_view_is_not_a_mirror(up):
    assert np.linalg.det(Camera(up, 30, 20).rows) == pytest.approx(1)


def test_a_finger_stays_in_its_slot():
    nod = R0.rotated("0'", theta, R0.y)
    ball = nod.rotated("1", phi, nod.z)
    values = {theta: np.linspace(0, 0.4, 5), phi: np.linspace(0, 0.6, 5)}
    marks = scene().joint(Joint("rotule à doigt", R0, ball, R0.origin, axis=R0.x), values)
    slot, finger = ([m for m in marks if of(m, n)][k].space for n, k in ((0, 3), (1, -1)))
    assert abs(slot[..., 1]).max() < 0.2 and abs(finger[..., 1]).max() < 1e-9


def test_a_rail_stays_in_its_solid_and_covers_the_travel():
    slider = R0.translated("1", lam * R0.x)
    joint = Joint("glissière", R0, slider, slider.origin, axis=R0.x)
    marks = scene().joint(joint, {lam: np.linspace(3, 9, 4)})
    rail, box = vertices(marks, 0, 4), vertices(marks, 1, 4)
    assert np.ptp(rail, axis=0).max() < 1e-9
    assert rail[..., 0].min() < box[..., 0].min() < 3 < 9 < box[..., 0].max() < rail[..., 0].max()


CLOSED = {
    "cardan": (k.cardan, {delta: 0.5}),
    "engine": (k.slider_crank, {e: 1, L: 3}),
    "short crank": (k.slider_crank, {e: 0.05, L: 3}),
    "tiny": (k.slider_crank, {e: 1e-5, L: 3e-5}),
    "jack": (k.screw_jack, {k.p: 1}),
    "rod": (k.spatial, {a: 1, d: 2, L: 4}),
}


@pytest.mark.parametrize("case", CLOSED)
def test_solids_are_rigid_and_housings_apart_over_a_turn(case):
    build, values = CLOSED[case]
    mechanism = build()
    motion = mechanism.sweep(theta, TURN, values)
    marks = KinematicScene3D(k.solid(mechanism, "0")).mechanism(mechanism, motion, labels=())
    for number in map(int, mechanism.graph):
        points = vertices(marks, number, 13)
        lengths = np.linalg.norm(points[:, :, None] - points[:, None], axis=-1)
        assert np.ptp(lengths, axis=0).max() < 1e-6 * lengths.max()
    for one, other in combinations([m for m in marks if m.kind == "cylinder"], 2):
        half = np.linalg.norm(np.diff(one.space[0], axis=0)) / 2
        apart = np.linalg.norm(one.space.mean(axis=1) - other.space.mean(axis=1), axis=-1)
        assert apart.min() > 2 * np.hypot(half, one.size)


def test_concurrent_pivots_move_along_their_own_axes():
    cardan = k.cardan()
    marks = scene(k.solid(cardan, "0")).mechanism(cardan, cardan.sweep(theta, 1, {delta: 0.5}))
    ends = np.array([mark.space[0] for mark in marks if mark.kind == "cylinder"])
    assert len(ends) == 4 and abs(np.cross(ends[:, 0], ends[:, 1])).max() < 1e-6
    assert np.linalg.norm(ends, axis=-1).min() > 2


def test_an_open_chain_is_named_unasked():
    view = KinematicScene3D(R0)
    tool = R3.point("P", b * R3.y + b * R3.z)
    marks = view.mechanism(ARM, POSE, points=[tool])
    named = {mark.label: mark for mark in marks if mark.label}
    axes = {rf"$\vec{{{name[0]}}}_{{{name[1]}}}$" for name in ["x0", "y0", "z0", "x1", "y1", "y2"]}
    words = {"$O$", "$A$", "$B$", "$P$", r"$\theta$", r"$\varphi$", r"$\lambda$", *"0123"}
    assert set(named) == axes | words
    cos, sin = np.cos(0.5), np.sin(0.5)
    y2 = np.array([-sin * np.cos(0.4), cos * np.cos(0.4), -np.sin(0.4)])
    assert named["$B$"].place[0] == pytest.approx((0, 0, 2) + 2 * y2)
    arc = [m.space[0] for m in marks if m.kind == "arrow" and m.space.shape[1] > 2][1] - (0, 0, 2)
    assert arc[[0, -1]] / np.linalg.norm(arc[0]) == pytest.approx(np.array([(-sin, cos, 0), y2]))
    wire = vertices(view.mechanism(ARM, POSE, points=[tool], labels=()), 3)[0]
    assert np.linalg.norm(wire - view.place(tool, POSE), axis=1).min() < 1e-9
    assert not any(mark.label for mark in view.mechanism(ARM, POSE, labels=()))


@pytest.mark.parametrize(("first", "second"), [(R1, R2), (R2, R1)])
def test_a_point_on_an_axis_is_wired_to_the_shaft_alone(first, second):
    arm = Mechanism([ARM.joints[0], Joint("pivot", first, second, R2.origin, axis=R1.x)])
    view, G = scene(size=0.2), R2.point("G", b * R2.x)
    marks = view.mechanism(arm, POSE, points=[G], labels=())
    housing, shaft = (vertices(marks, int(solid.name))[0] for solid in (first, second))
    assert np.linalg.norm(shaft - view.place(G, POSE), axis=1).min() < 1e-9
    assert np.linalg.norm(housing - view.place(G, POSE), axis=1).min() > 0.2


def test_the_centre_of_a_pivot_is_not_wired_to_the_next_shaft_that_points_at_it():
    elbow = R1.rotated("2", phi, R1.x, at=R1.point("A", a * R1.x))
    arm = Mechanism([ARM.joints[0], Joint("pivot", R1, elbow, elbow.origin, axis=R1.x)])
    marks = scene(size=0.2).mechanism(arm, POSE, points=[R0.origin], labels=())
    assert np.linalg.norm(vertices(marks, 2)[0], axis=1).min() > 1


def test_the_scene_frames_its_drawing_and_only_grows():
    view = KinematicScene3D(R0)
    view.mechanism(ARM, POSE)
    before = np.ptp(view._xlim)
    marks = view.mechanism(ARM, POSE | {lam: 9})
    view.mechanism(ARM, POSE)
    points = np.concatenate([m.points[0] for m in marks if m.motion is None])
    low, high = np.transpose([view._xlim, view._ylim])
    assert not ((points < low) | (points > high)).any() and high[0] - low[0] > before


def test_a_live_diagram_survives_a_jam_and_turns():
    crank = k.slider_crank()
    view = KinematicScene3D(k.solid(crank, "0"))

    def draw(phase, rod):
        return view.mechanism(crank, crank.sweep(theta, 7 * phase, {e: 1, L: rod}, partial=True))

    rod = meca.Slider("rod", 0.5, 4, 3)
    figure = meca.LiveFigure(draw, [view], [rod], period=2, frames=9, alt="Bielle")
    before = figure.png()
    figure.update(rod=0.5)
    figure._act([{"turn": 0, "to": (100, -30)}])
    assert figure.png() != before


def test_silhouettes_of_a_bowl_and_a_gutter():
    edge = bodies.bowl(np.array([[(1, 1, 1), (1, 1.5, 1)]]), 1)[0] - 1
    assert np.linalg.norm(edge, axis=1) == pytest.approx(1)
    assert edge[[0, 16, -1], 1] == pytest.approx([0.5, -1, 0.5])
    line = bodies.gutter(np.array([[(0, 0, 0), (3, 0, 1), (0, -1.0, 0)]]), 1)
    assert line[0, :, :2] == pytest.approx(np.array([(0, -1), (3, -1)]))


def test_guards():
    for call, words in [
        (lambda: KinematicScene3D(R0, (0, 1)), "les deux limites"),
        (lambda: KinematicScene3D(R0, size=0), "strictement positive"),
        (lambda: KinematicScene3D(psi), "Le bâti"),
        (lambda: scene().mechanism(ARM), "valeur numérique"),
        (lambda: scene().mechanism(ARM, POSE, labels=["noms"]), "à prendre parmi"),
        (lambda: scene().mechanism(ARM, POSE, points=[(1, 2, 3)]), "point"),
        (lambda: scene().mechanism(ARM.joints), "meca.Mechanism"),
        (lambda: scene().joint(ARM), "Donnez une liaison"),
        (lambda: scene().link(R1, [(0, 1), (1, 1)]), "3 composantes"),
    ]:
        with pytest.raises(MecaError, match=words):
            call()
