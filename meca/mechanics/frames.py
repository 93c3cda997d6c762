"""Frames with an origin, and named points."""

from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.physics.vector import Point, ReferenceFrame, Vector

from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.notation import Typeset, latex, name_latex
from meca.symbolic import checks, sympy_links


class Frame(Typeset, ReferenceFrame):
    """A sympy ``ReferenceFrame`` with an origin.

    Make one with ``Frame("0")`` and derive the others from it. `origin` names the origin, and
    `axes` gives the letters of the unit vectors, such as ``"ijk"``; they stay ``.x, .y, .z``.

    >>> from meca import variables, position
    >>> R0 = Frame("0")
    >>> R1 = R0.rotated("1", variables("theta"), R0.z)
    >>> position(R0.origin, R1.point("A", 2 * R1.x))
    2*1.x
    """

    def __init__(self, name: str, *, origin: str = "O", axes: str = "xyz", **sympy: Any) -> None:
        name = checks.name(name, "Le nom du repère")
        if not (isinstance(axes, str) and len(axes) == 3 and axes.isalpha()):
            raise MecaError('axes doit donner trois lettres, par exemple axes="ijk".')
        self._letters = axes
        self._parent: Frame | None = None
        self._origin = Point(checks.name(origin, "Le nom de l'origine"))
        labels = [rf"\vec{{{_DOTLESS.get(a, a)}}}_{{{name_latex(name)}}}" for a in axes]
        super().__init__(name, **{**sympy, "latexs": sympy.get("latexs") or labels})

    @property
    def origin(self) -> Point:
        """The origin, which is fixed in this frame."""
        return self._origin

    def point(self, name: str, offset: Vector, *, start: Point | None = None) -> Point:
        """The point at `offset` from this frame's origin, or from `start`. It may move."""
        name = checks.name(name, "Le nom du point")
        base = self.origin if start is None else checks.point(start, "Le point de départ")
        return base.locatenew(name, checks.vector(offset, f"La position de {name}"))

    def rotated(
        self,
        name: str,
        angle: Any,
        axis: Vector,
        *,
        at: Point | None = None,
        axes: str | None = None,
    ) -> "Frame":
        """The frame turned by `angle` about `axis`, with its origin at `at` or at this one's."""
        angle = checks.scalar(angle, f"L'angle du repère {name}")
        axis = vectors.direction(axis, f"L'axe de rotation du repère {name}")
        if not vectors.is_null(vectors.derivative(axis, self)):
            raise MecaError(
                f"L'axe de rotation du repère {name} n'est pas fixe dans le repère {self.name}. "
                f"Prenez un vecteur de la base {self.name}, ou passez par un repère intermédiaire."
            )
        origin = self.origin if at is None else checks.point(at, f"L'origine du repère {name}")
        return self._child(name, origin, angle, vectors.express(axis, self), axes)

    def translated(self, name: str, offset: Vector | Point) -> "Frame":
        """The frame with the same basis, its origin moved by a vector or put at a point."""
        origin = offset if isinstance(offset, Point) else self.point(f"O_{name}", offset)
        return self._child(name, origin, sp.S.Zero, self.z, None)

    def orientnew(self, *arguments: Any, **options: Any) -> "Frame":
        """As in sympy; the new frame shares this one's origin."""
        frame = super().orientnew(*arguments, **options)
        frame._parent, frame._origin = self, self.origin
        return frame

    def _child(
        self, name: str, origin: Point, angle: Any, axis: Vector, axes: str | None
    ) -> "Frame":
        position(self.origin, origin)
        frame = Frame(name, axes=axes or self._letters)
        frame.orient_axis(self, axis, angle)
        frame._parent, frame._origin = self, origin
        return frame

    def _typeset(self) -> str:
        parts = ", ".join([latex(self.origin), *self.latex_vecs])
        return rf"\mathcal{{R}}_{{{name_latex(self.name)}}} = ({parts})"


_DOTLESS = {"i": r"\imath", "j": r"\jmath"}


def frame_of(value: Any, what: str = "Le repère") -> Frame:
    """The frame itself, or the frame of a solid."""
    frame = getattr(value, "frame", None) if getattr(value, "_kind", "") == "un solide" else value
    if not isinstance(frame, Frame):
        raise MecaError(
            f"{what} doit être un repère ou un solide, pas {checks.kind_of(value)}. "
            'Créez-le avec meca.Frame("0"), puis R0.rotated(...) ou R0.translated(...).'
        )
    return frame


def position(start: Point, end: Point) -> Vector:
    """The vector from `start` to `end`, in mixed bases.

    >>> R0 = Frame("0")
    >>> position(R0.point("A", R0.x), R0.origin)
    - 0.x
    """
    checks.point(start, "Le point de départ")
    checks.point(end, "Le point d'arrivée")
    if not (chain := sympy_links.route(end, start)):
        raise MecaError(
            f"Aucun vecteur ne relie {start.name} à {end.name}. Définissez l'un à partir de "
            f'l\'autre, par exemple R0.point("{end.name}", ...). {vectors.RERUN}'
        )
    links = (sympy_links.offsets(point)[other] for point, other in pairwise(chain))
    total = vectors.assemble(term for link in links for term in vectors.terms(link))
    return vectors.combine(vectors.terms(total))
