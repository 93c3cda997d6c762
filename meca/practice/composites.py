"""The inertia of a solid made of two simple pieces, or of one with a hole."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.physics.vector import Point

from meca import ask, french, steps
from meca.figures.marks import each_mark
from meca.figures.palette import colours
from meca.figures.panels import Scene
from meca.figures.space import Scene3D
from meca.mechanics import shapes
from meca.mechanics.frames import Frame, position
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import latex
from meca.mechanics.symbols import parameters
from meca.practice.chains import unit
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, arrow, bullets, paragraphs

_LENGTHS = a, b, h, R, r = parameters("a b h R r", positive=True)
_DRAWN = {a: 2.0, b: 1.5, h: 1.3, R: 1.2, r: 0.35}


class Component(NamedTuple):
    """A "point", "box", "cylinder" or "ball". `edges` are its lengths along x, y and z.

    A rod and a plate are boxes with null edges, and a disc is a cylinder without a length.
    """

    shape: str
    centre: tuple[Any, ...]
    edges: tuple[Any, ...] = (0, 0, 0)
    radius: Any = 0
    axis: int = 0
    hollow: bool = False


def plan(dice: Dice, level: int) -> tuple[Component, Component]:
    """Rods and point masses; then plates, discs and balls; then volumes and holes."""
    u = dice.axis()
    v = dice.axis(u)
    w, signs = 3 - u - v, [dice.pick([1, -1]) for _ in range(3)]

    def xyz(*uvw: Any) -> tuple[Any, ...]:
        return tuple(uvw[(u, v, w).index(k)] for k in range(3))

    rod = Component("box", xyz(a / 2, 0, 0), xyz(a, 0, 0))
    plate = Component("box", xyz(a / 2, b / 2, 0), xyz(a, b, 0))
    block = Component("box", xyz(0, b / 2, h / 2), xyz(a, b, h))
    drum = Component("cylinder", xyz(0, 0, h / 2), xyz(0, 0, h), R, w)
    bore = drum._replace(radius=r, hollow=True)
    pairs = (
        [
            (rod, Component("point", xyz(a, 0, 0))),
            (rod, Component("box", xyz(a, 0, 0), xyz(0, b, 0))),
            (rod, Component("box", xyz(a, b / 2, 0), xyz(0, b, 0))),
            (rod, Component("box", xyz(0, b / 2, 0), xyz(0, b, 0))),
        ],
        [
            (rod, Component("cylinder", xyz(a, 0, 0), radius=r, axis=u)),
            (rod, Component("cylinder", xyz(a, r, 0), radius=r, axis=u)),
            (rod, Component("ball", xyz(a + r, 0, 0), radius=r)),
            (rod, Component("box", xyz(a, b / 2, 0), xyz(0, b, h))),
            (plate, Component("point", xyz(a, b, 0))),
            (plate, Component("box", xyz(a, 0, h / 2), xyz(0, 0, h))),
        ],
        [
            (drum, bore._replace(centre=xyz(R / 2, 0, h / 2))),
            (block, bore._replace(centre=xyz(a / 4, b / 2, h / 2))),
            (block, Component("point", xyz(a / 2, b, h))),
            (drum, Component("box", xyz(R, 0, h + b / 2), xyz(0, 0, b))),
        ],
    )
    first, second = (
        piece._replace(centre=tuple(s * x for s, x in zip(signs, piece.centre, strict=True)))
        for piece in dice.pick(pairs[level - 1])
    )
    return first, second


def _made(piece: Component, mass: sp.Symbol, centre: Point, frame: Frame) -> tuple[Inertia, str]:
    """A piece's inertia, and what the statement calls it."""
    sides = [(e, unit(frame, k)) for k, e in enumerate(piece.edges) if e != 0]
    radius, axis = f"de rayon ${latex(piece.radius)}$", unit(frame, piece.axis)
    if piece.shape == "point":
        return shapes.point_mass(mass, centre), "un point matériel"
    if piece.shape == "ball":
        return shapes.sphere(piece.radius, centre, frame, mass=mass), f"une boule pleine {radius}"
    if piece.shape == "cylinder":
        height = piece.edges[piece.axis]
        name = f"un cylindre plein de hauteur ${latex(height)}$," if sides else "un disque mince"
        inertia = shapes.cylinder(piece.radius, height, centre, axis, mass=mass)
        return inertia, f"{name} {radius}, d'axe parallèle à ${latex(axis)}$"
    names = ("une tige mince de longueur", "une plaque mince de côtés", "un pavé d'arêtes")
    sizes = french.listing(f"${latex(edge)}$ selon ${latex(way)}$" for edge, way in sides)
    x, y, z = piece.edges
    return shapes.box(x, y, z, centre, frame, mass=mass), f"{names[len(sides) - 1]} {sizes}"


def _drawn(piece: Component) -> list[np.ndarray]:
    """Its centre, edges and radius on the pictures."""
    return [
        np.array([float(sp.sympify(x).subs(_DRAWN)) for x in lengths])
        for lengths in (piece.centre, piece.edges, [piece.radius])
    ]


def _outline(scene: Scene3D, piece: Component, rank: int) -> list[Any]:
    centre, edges, (radius,) = _drawn(piece)
    ink, half = colours.solid(rank), edges / 2
    size, side = 9 if piece.shape == "point" else 4, "ne" if rank == 1 else "se"
    marks: list[Any] = [scene.point(centre, f"$G_{rank}$", side=side, colour=ink, size=size)]
    if piece.shape == "ball":
        marks.append(scene.circle(centre, radius, colour=ink))
    elif piece.shape == "cylinder" and not edges.any():
        marks.append(scene.circle(centre, radius, normal=np.eye(3)[piece.axis], colour=ink))
    elif piece.shape == "cylinder":
        marks.append(scene.cylinder(centre - half, centre + half, radius, colour=ink, opaque=False))
    elif piece.shape == "box":
        corners = sorted({tuple(centre + half * signs) for signs in product((-1, 1), repeat=3)})
        marks += [
            scene.line(p, q, colour=ink, width=5 if len(corners) == 2 else 2.2)
            for p, q in product(corners, repeat=2)
            if p < q and np.count_nonzero(np.subtract(p, q)) == 1
        ]
    return marks


def _marks(pieces: tuple[Component, Component]) -> list[Any]:
    up: Any = "xyz"[pieces[0].axis if pieces[0].shape == "cylinder" else 2]

    def drawn(xlim: Any, ylim: Any) -> list[Any]:
        scene = Scene3D(xlim, ylim, up=up, azimuth=32, elevation=22)
        axes = [scene.axes((0, 0, 0), 2.4, "1"), scene.point((0, 0, 0), "$O$", side="w")]
        outlines = (_outline(scene, piece, rank) for rank, piece in enumerate(pieces, 1))
        return list(each_mark([axes, *outlines]))

    seen = np.vstack([mark.points.reshape(-1, 2) for mark in drawn((-1, 1), (-1, 1))])
    return drawn(*zip(seen.min(axis=0) - 0.8, seen.max(axis=0) + 0.4, strict=True))


def _plane_views(pieces: tuple[Component, Component]) -> list[Any]:
    """The solid seen along one axis, or along two if it does not lie in a plane."""
    sizes = [_drawn(piece) for piece in pieces]
    halves = [
        edges / 2 + radius * ((np.arange(3) != piece.axis) | (piece.shape == "ball"))
        for piece, (_, edges, radius) in zip(pieces, sizes, strict=True)
    ]
    corners = [
        size[0] + k * half for size, half in zip(sizes, halves, strict=True) for k in (1, -1)
    ]
    low, high = np.minimum(np.min(corners, axis=0), 0), np.maximum(np.max(corners, axis=0), 0)
    depths = np.argsort(high - low, kind="stable")
    marks: list[Any] = []
    for normal in depths[: 1 + bool((high - low).all())]:
        seen = [(normal + 1) % 3, (normal + 2) % 3]
        scene = Scene(*((low[k] - 0.6, high[k] + 1.1) for k in seen))
        for k, way in zip(seen, (1 + 0j, 1j), strict=True):
            marks.append(scene.axis(0j, way * (high[k] + 0.7), f"{'xyz'[k]}_1"))
        for rank, (piece, size, half) in enumerate(zip(pieces, sizes, halves, strict=True), 1):
            pen, centre = scene.pen(rank), tuple(size[0][seen])
            if piece.shape == "ball" or (piece.shape == "cylinder" and piece.axis == normal):
                marks.append(pen.circle(centre, size[2][0], fill=0.1))
            elif half[seen].any():
                outline = (
                    half[seen[0]] * np.array([-1, 1, 1, -1]),
                    half[seen[1]] * np.array([-1, -1, 1, 1]),
                )
                marks.append(pen.polygon(outline, at=centre, fill=0.1, width=3))
            dot = 9 if piece.shape == "point" else 4
            marks.append(pen.point(centre, f"$G_{rank}$", side=("nw", "se")[rank - 1], size=dot))
        marks.append(scene.point(0j, "$O$", side="sw"))
    return marks


def build(plan: tuple[Component, Component]) -> Exercise:
    """The centre of inertia, the matrix of the second piece at O, then that of the whole."""
    R1 = Frame("1")
    O, (m1, m2) = R1.origin, parameters("m_1 m_2", positive=True)
    G1, G2 = (
        R1.point(f"G_{rank}", sum((x * unit(R1, k) for k, x in enumerate(piece.centre)), 0 * R1.x))
        for rank, piece in enumerate(plan, 1)
    )
    (I1, first), (I2, second) = _made(plan[0], m1, G1, R1), _made(plan[1], m2, G2, R1)
    is_hole = plan[1].hollow
    whole, sign = (I1 - I2, "-") if is_hole else (I1 + I2, "+")
    used = sp.Tuple(*(x for p in plan for x in (*p.centre, *p.edges, p.radius))).free_symbols
    units = {m1: "kg", m2: "kg"} | {length: "m" for length in _LENGTHS if length in used}
    adding = "Un trou compte comme une masse négative." if is_hole else "Les morceaux s'ajoutent."
    questions = [
        DrawnQuestion(
            r"Donnez la position $\overrightarrow{OG}$ du centre d'inertie de $S$.",
            ask.centre(whole, O),
            dimensions=units,
            hints=[f"$G$ est le barycentre de $G_1$ et de $G_2$. {adding}"],
        ),
        DrawnQuestion(
            "Calculez la matrice d'inertie $I(O, S_2)$ de $S_2$ seul, dans la base 1.",
            ask.inertia(I2, O, R1).named("$I(O, S_2)$"),
            dimensions=units,
            hints=["Écrivez-la d'abord en $G_2$, puis appliquez le théorème de Huygens."],
            solution=lambda: [steps.huygens(I2, O, R1, name="S_2")],
        ),
        DrawnQuestion(
            "Calculez la matrice d'inertie $I(O, S)$, dans la base 1.",
            ask.inertia(whole, O, R1),
            dimensions=units,
            hints=[f"Ramenez chaque matrice en $O$, depuis son propre centre. {adding}"],
        ),
    ]
    items = [
        f"$S_{k}$ est {words}, de masse $m_{k}$ et de centre $G_{k}$, avec "
        f"${arrow(O, G)} = {latex(position(O, G))}$"
        for k, words, G in ((1, first, G1), (2, second, G2))
    ]
    made = "Il est formé de deux morceaux homogènes :"
    if is_hole:
        made = "On l'obtient en perçant une pièce homogène $S_1$ ; $S_2$ est la matière enlevée :"
    frame = r"Le repère $(O, \vec x_1, \vec y_1, \vec z_1)$ est lié au solide $S$."
    statement = paragraphs(f"{frame} {made}", bullets(items))
    alt = "Les deux morceaux du solide en perspective, avec leurs centres G1 et G2."
    views = lambda: _plane_views(plan), "Le même solide, vu selon les axes de sa base."
    return Exercise(statement, lambda: _marks(plan), alt, questions, views=views)
