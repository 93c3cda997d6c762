"""The change-of-basis figures (figures planes), read from the frames themselves."""

import math

import numpy as np

from meca import french
from meca.errors import MecaError
from meca.figures.lettering import SolidColours
from meca.figures.live import diagram
from meca.figures.marks import Mark
from meca.figures.panels import Scene
from meca.figures.turns import Turn, angle_latex, plain_turn, turn_of
from meca.mechanics import vectors
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.kinematics import Body
from meca.mechanics.notation import plain_text
from meca.mechanics.system import System

_OPENING = math.radians(20)
_TURNS_A_FIGURE, _FIGURES_A_ROW = 2, 3


def plane_figures(*frames: Body | System) -> None:
    """Draw the rotation that defines each frame, and those that lie between the frames.

    Every angle is drawn small and positive, with the axis towards the reader, so that projections
    can be read with their signs. Two rotations about one axis share a figure. A `System` stands for
    all the bases that it turns, and draws nothing if there is none.

    >>> from meca import variables
    >>> R0 = Frame("0")
    >>> plane_figures(R0.rotated("1", variables("theta"), R0.z))  # doctest: +ELLIPSIS
    {...la base 1 se déduit de la base 0 par une rotation de θ autour de z0.'}
    """
    if len(frames) == 1 and isinstance(frames[0], System):
        frames = tuple(filter(plain_turn, frames[0]._bases))
        if not frames:
            return
    figures = grouped_turns([frame_of(frame, "Chaque base à dessiner") for frame in frames])
    rows = math.ceil(len(figures) / _FIGURES_A_ROW)
    across = math.ceil(len(figures) / rows)
    scenes = [Scene((-0.9, 1.3), (-0.3, 1.25)) for _ in range(rows * across)]
    inks = SolidColours(vectors.lineage(figures[0][0].parent)[-1])
    sentences = (
        f"la base {turn.frame.name} se déduit de la base {turn.parent.name} par une rotation de "
        f"{plain_text(turn.angle)} autour de {turn.parent._letters[turn.axis]}{turn.parent.name}"
        for figure in figures
        for turn in figure
    )
    diagram(
        [figure_marks(scene, figure, inks) for scene, figure in zip(scenes, figures, strict=False)],
        panels=[scenes[column::across] for column in range(across)],
        height=rows * (240 if across > 2 else 270),
        alt=f"Figures de changement de base : {' ; '.join(sentences)}.",
    )


def grouped_turns(frames: list[Frame]) -> list[list[Turn]]:
    """The rotations to draw, figure by figure."""
    lines = [vectors.lineage(frame)[::-1] for frame in frames]
    between = (f for line in lines for f in line if f in frames or any(f not in o for o in lines))
    figures: list[list[Turn]] = []
    for turn in filter(None, map(turn_of, dict.fromkeys(between))):
        for figure in figures:
            shares = figure[0].axis == turn.axis and turn.parent in figure[0][:2]
            if shares and len(figure) < _TURNS_A_FIGURE:
                figure.append(turn)
                break
        else:
            figures.append([turn])
    if not figures:
        names = french.listing(frame.name for frame in frames) or "aucun repère"
        raise MecaError(
            f"Il n'y a aucune rotation à dessiner ({names}). Donnez des repères créés avec rotated."
        )
    return figures


def figure_marks(scene: Scene, turns: list[Turn], inks: SolidColours) -> list[Mark]:
    """One figure: each basis a little further round than the one before."""
    bases, axis = [turns[0].parent, *(turn.frame for turn in turns)], turns[0].axis
    marks = []
    for rank, basis in enumerate(bases):
        for quarter in (0, 1):
            label = f"${basis.latex_vecs[(axis + 1 + quarter) % 3]}$"
            way = np.exp(1j * rank * _OPENING) * 1j**quarter
            marks.append(scene.arrow(0j, way, label, colour=inks[basis], width=2.2))
    for rank, turn in enumerate(turns, 1):
        start, end = bases.index(turn.parent) * _OPENING, rank * _OPENING
        radius, ink = 0.68 - 0.18 * (rank - 1) * (start == 0), inks[turn.frame]
        for shift in (0, np.pi / 2):
            marks += scene.arc(0j, radius, start + shift, end + shift, colour=ink)
        place = (radius + 0.02) * np.exp(1j * (end - _OPENING / 2))
        marks.append(scene.text(place, f"${angle_latex(turn.angle)}$", side="e", colour=ink))
    shared = " = ".join(dict.fromkeys(basis.latex_vecs[axis] for basis in bases))
    return [
        *marks,
        scene.point(0j, size=8, hollow=True),
        scene.point(0j, size=2.5),
        scene.text(-0.17j, f"${shared}$"),
    ]
