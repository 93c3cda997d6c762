"""Open chains of pivots and sliders: drawn, built, put in words and pictured."""

from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point, Vector

from meca.figures.space import viewpoints
from meca.figures.space.kinematic_scenes import KinematicScene3D
from meca.mechanics.frames import Frame, position
from meca.mechanics.joints import Joint
from meca.mechanics.mechanisms import Mechanism
from meca.mechanics.notation import basis_latex, latex
from meca.mechanics.symbols import parameters, variables
from meca.practice.dice import Dice
from meca.practice.exercises import DrawnQuestion, Exercise, arrow, bullets, paragraphs

_ANGLES = (("alpha", "beta", "gamma"), ("theta", "phi", "psi"), ("psi", "theta", "phi"))


class Link(NamedTuple):
    """A joint about or along an `axis` of the previous solid, at the end of that solid's `arm`."""

    turns: bool
    axis: int
    variable: str
    arm: int | None = None
    length: str = ""


class Layout(NamedTuple):
    """The last point is L along the `tip` axis, or else the last centre. `up` is the vertical."""

    links: tuple[Link, ...]
    tip: int | None
    up: int


def layout(dice: Dice, *patterns: str) -> Layout:
    """One of the patterns, such as "RT plane" or "RRT space": R is a pivot and T a slider."""
    kinds, where = dice.pick(patterns).split()
    is_plane, normal = where == "plane", dice.axis()
    angles, travels, lengths = iter(dice.pick(_ANGLES)), iter(("lambda", "mu")), iter("ab")
    links: list[Link] = []
    spin = None  # the axis of the latest pivot
    for kind in kinds:
        if kind == "T":
            links.append(Link(False, dice.axis(normal if is_plane else spin), next(travels)))
            continue
        spin = normal if is_plane or spin is None else dice.axis(spin)
        link = Link(True, spin, next(angles))
        if links and links[-1].turns:
            link = link._replace(arm=dice.axis(normal if is_plane else None), length=next(lengths))
        links.append(link)
    tip = dice.axis(spin) if links[-1].turns else None
    return Layout(tuple(links), tip, dice.axis(normal) if is_plane else normal)


def unit(frame: Frame, axis: int) -> Vector:
    """The x, y or z of a frame."""
    return (frame.x, frame.y, frame.z)[axis]


def rotation_words(parent: Frame, frame: Frame, link: Link) -> str:
    """An angle, as a statement defines it."""
    first = (link.axis + 1) % 3
    pair = f"{latex(unit(parent, first))}, {latex(unit(frame, first))}"
    shared = f"{latex(unit(frame, link.axis))} = {latex(unit(parent, link.axis))}"
    return f"${latex(variables(link.variable))} = ({pair})$ et ${shared}$"


class Chain:
    """The frames and joints of a layout. `centres` names their points, and `end` the last one."""

    def __init__(self, plan: Layout, end: str = "P", centres: str = "ABC") -> None:
        self.plan, self.frames = plan, [Frame("0")]
        self.joints: list[Joint] = []
        self.variables = [variables(link.variable) for link in plan.links]
        self.units: dict[Any, str] = {}
        self._pose: dict[Any, float] = {}
        names = iter(centres)
        for rank, (link, variable) in enumerate(zip(plan.links, self.variables, strict=True), 1):
            parent = self.frames[-1]
            axis, centre = unit(parent, link.axis), parent.origin
            if link.arm is not None:
                centre = parent.point(
                    next(names), self.length(link.length) * unit(parent, link.arm)
                )
            if link.turns:
                frame = parent.rotated(str(rank), variable, axis, at=centre)
            else:
                name = end if rank == len(plan.links) else next(names)
                centre = parent.point(name, variable * axis)
                frame = parent.translated(str(rank), centre)
            self.units[variable] = "rad" if link.turns else "m"
            self._pose[variable] = 1.2
            kind = "pivot" if link.turns else "glissière"
            joint = Joint(kind, parent, frame, centre, axis=axis, frame=frame, name=centre.name)
            self.frames.append(frame)
            self.joints.append(joint)
        last = self.frames[-1]
        self.end: Point = last.origin
        if plan.tip is not None:
            self.end = last.point(end, self.length("L", 1) * unit(last, plan.tip))
        self.up = unit(self.frames[0], plan.up)

    def length(self, name: str, drawn: float = 1.3) -> sp.Symbol:
        """A constant length, and its size on the diagram."""
        symbol = parameters(name, positive=True)
        self.units[symbol], self._pose[symbol] = "m", drawn
        return symbol

    def words(self) -> str:
        """The paragraph that defines the chain."""
        items: list[str] = []
        for link, joint in zip(self.plan.links, self.joints, strict=True):
            parent, frame = self.frames[len(items) : len(items) + 2]
            axis, centre = latex(unit(parent, link.axis)), joint.point
            if link.turns:
                text = f"en liaison pivot d'axe $({latex(centre)}, {axis})$ avec {parent.name} : "
                text += rotation_words(parent, frame, link)
            else:
                text = f"en liaison glissière de direction ${axis}$ avec {parent.name} : "
                text += f"les bases {parent.name} et {frame.name} sont égales"
            if centre is not parent.origin:
                text += f", avec {_placed(parent.origin, centre)}"
            items.append(f"{frame.name} est {text}")
        last = self.frames[-1]
        place = "" if self.end is last.origin else f" : {_placed(last.origin, self.end)}"
        moving = ", ".join(map(latex, self.variables))
        return paragraphs(
            f"Le bâti 0 porte le repère $(O, {basis_latex(self.frames[0])[1:-1]})$, et chaque "
            r"solide $i$ la base orthonormée directe $(\vec x_i, \vec y_i, \vec z_i)$.",
            bullets(items),
            f"Le point ${latex(self.end)}$ est fixe dans {last.name}{place}. "
            f"Le mouvement est décrit par ${moving}$ ; les autres grandeurs sont constantes.",
        )

    def marks(self, joints: list[Joint] | None = None) -> Any:
        """The diagram in space."""
        up: Any = "xyz"[self.plan.up]
        angles = [v for v, link in zip(self.variables, self.plan.links, strict=True) if link.turns]
        poses = dict(zip(angles, viewpoints.openings(len(angles)), strict=True))
        scene = KinematicScene3D(self.frames[0], up=up)
        points = list(dict.fromkeys([self.frames[0].origin, self.end]))
        places = [*(joint.point for joint in joints or self.joints), *points]
        pose = viewpoints.clearest_pose(self.frames, places, self._pose | poses, scene._eyes)
        return scene.mechanism(Mechanism(joints or self.joints), pose, points=points)

    def exercise(self, more: str, questions: list[DrawnQuestion]) -> Exercise:
        """The exercise whose statement goes on with `more`."""
        kinds = ", puis ".join(f"une {joint.kind}" for joint in self.joints)
        alt = f"Schéma cinématique en perspective : depuis le bâti, {kinds}."
        return Exercise(paragraphs(self.words(), more), self.marks, alt, questions, self.frames[1:])


def _placed(start: Point, end: Point) -> str:
    return f"${arrow(start, end)} = {latex(position(start, end))}$"
