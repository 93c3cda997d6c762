"""A rotor seen from its end, in its own basis: where its balancing masses are put."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from meca.errors import MecaError
from meca.figures.marks import polar, readout
from meca.figures.palette import colours
from meca.figures.panels import Drag, Scene
from meca.figures.space.rotors import BEARINGS, RotorScene
from meca.symbolic import checks


class RotorFace(Scene):
    """The end view that goes with a `RotorScene`, of a disc of that `radius`.

    A mass of `heaviest` kg gets the largest dot.

    >>> face = RotorFace(RotorScene((-0.2, 0.2), 0.1), 0.1, heaviest=0.06)
    >>> turn = np.linspace(0, 2 * np.pi, 9)
    >>> face.disc([(5 * np.cos(turn), 5 * np.sin(turn) + 100, 0 * turn)])[-1].texts
    ('5 N',)
    """

    def __init__(
        self,
        rotor: RotorScene,
        radius: float,
        *,
        heaviest: float,
        title: str = "",
        width: float = 0.7,
    ) -> None:
        if not isinstance(rotor, RotorScene):
            raise MecaError("Donnez d'abord la RotorScene dont ce panneau est la vue en bout.")
        self._rotor, self._radius = rotor, float(checks.size(radius, "Le rayon", zero=False))
        self._heaviest = float(checks.size(heaviest, "La plus grande masse", zero=False))
        limits = -1.48 * self._radius, 1.58 * self._radius
        super().__init__(limits, limits, title=title, width=width, scales=rotor._scales)

    def disc(self, forces: Sequence[Any] = ()) -> list[Any]:
        """The disc, and the part of each bearing's force that turns with it, with its read-out.

        `forces` are in the fixed basis, over one steady turn from the angle 0.
        """
        marks = [self.circle(0j, self._radius, fill=0.1)]
        marks += self.pen(1).axes(0j, 1.27 * self._radius, "1")
        for force, name, tint in zip(forces, "AB", BEARINGS, strict=False):
            plane = np.atleast_1d(force[0] + 1j * np.asarray(force[1]))
            if len(plane) < 3:
                raise MecaError("Donnez chaque effort sur un tour entier, à partir de la phase.")
            turning = complex(plane[0] - plane[:-1].mean())
            marks += [
                self.arrow(0j, turning, f"${name}$", unit="N", colour=tint, width=4),
                readout(f"Partie tournante en {name} :", round(abs(turning), 2), "N", colour=tint),
            ]
        return marks

    def mass(
        self,
        mass: float,
        place: tuple[float, float, float],
        label: str = "",
        *,
        turned: Any = 0,
        drag: Drag = (),
    ) -> list[Any]:
        """A mass at (radius, angle, z) on the rotor, in both views. A null one is a ring here."""
        radius, angle, z = place
        size = 4 + 7 * min(abs(mass) / self._heaviest, 1) ** 0.5
        style: dict[str, Any] = {"size": size, "hollow": mass <= 0, "colour": colours.purple}
        spot = self.point(polar(radius, angle), label, drag=drag, **style)
        return [spot, self._rotor.mass(radius, turned + angle, z, label, **style) if mass else None]
