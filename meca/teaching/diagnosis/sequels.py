"""Following a mistake from one answer into the later ones that use it."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import numpy as np
import sympy as sp
from sympy.physics.vector import Vector

from meca import french
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.frames import Frame
from meca.symbolic.sample_points import named
from meca.teaching.diagnosis.factors import SIGN
from meca.teaching.diagnosis.points_and_bases import Space
from meca.teaching.diagnosis.scene import Scene
from meca.teaching.diagnosis.terms import Form
from meca.teaching.findings import Finding

POWERS = (1, -1, 2, -2, 0.5, -0.5)  # the ways in which a result commonly depends on another


def consistent(finding: Finding, name: str, earlier: Finding) -> Finding:
    """The finding on an answer that follows rightly from the wrong one `name`."""
    topics = {cause.topic for cause in earlier.causes}
    where = f", où {earlier.causes[0].clause}" if len(topics) == 1 else ", qui est à reprendre"
    message = f"C’est cohérent avec {name}{where}. Corrigez-la d’abord."
    kind = "carried" if finding.kind in ("unknown", "precision", "method") else finding.kind
    return finding._replace(kind=kind, message=message, causes=earlier.causes)


def recalled(finding: Finding, scene: Scene) -> Finding:
    """The finding, with a word on an earlier answer that has the same cause."""
    for name, earlier in scene.earlier():
        if set(finding.causes) & set(earlier.causes) and name not in finding.message:
            note = f"C’est cohérent avec {name}, qui a le même défaut."
            return finding._replace(message=f"{finding.message}\n\n{note}")
    return finding


def answer_to(title: str | None) -> str:
    """How an earlier answer is spoken of.

    >>> answer_to("Question 2"), answer_to(None)
    ('votre réponse à la question 2', 'une de vos réponses précédentes')
    """
    if not title:
        return "une de vos réponses précédentes"
    if re.match(r"[Qq]uestion\b", title):
        return f"votre réponse à la {french.after_colon(title)}"
    return f"votre réponse à « {title} »"


def carried(
    scene: Scene, form: Form, basis: Frame | None, equation: bool
) -> Iterator[tuple[np.ndarray, str, Finding]]:
    """What each earlier wrong formula adds to this one, if it is a term, a factor or derived."""
    present = named(term.coefficient for term in form.terms)
    value = form.samples.value
    scales = (
        [1, *(value(m)[:, None] for m in scene.masses & set(present.values()))]
        if scene.earlier()
        else []
    )
    for name, earlier in scene.earlier():
        for right, wrong in earlier.values:
            gaps = []
            if isinstance(right, Vector) and basis:
                with suppress(MecaError):
                    space, gap = Space(form.samples, basis), wrong - right
                    rate = vectors.derivative(gap, vectors.lineage(basis)[-1])
                    gaps = [space.vector(gap), space.vector(rate)]
                    if form.width == 6:
                        gaps = [np.pad(x, ((0, 0), p)) for x in gaps for p in ((0, 3), (3, 0))]
            elif (
                isinstance(right, sp.Expr)
                and (own := named([right]))
                and own.keys() <= present.keys()
            ):
                ratio = (value(wrong) / value(right))[:, None]
                for power in () if equation else POWERS:
                    yield form.value * (ratio**power - 1), name, earlier
                gaps = [value(wrong - right)[:, None]] if form.width == 1 else []
                for new in form.substitutions({right: wrong}):
                    yield new - form.value, name, earlier
            for change in gaps:
                yield from ((scale * change, name, earlier) for scale in scales)


def in_proportion(first: tuple[float, float], second: tuple[float, float], room: float) -> bool:
    """Whether two (right, wrong) numbers are out by one ratio, up to a square or an inverse.

    >>> in_proportion((2, 18), (5, 15), 0.01)
    True
    """
    if 0 in (*first, *second):
        return False
    before, after = first[1] / first[0], second[1] / second[0]
    if abs(abs(before) - 1) < 0.03 or before * after < 0:
        return False
    logs = np.log(np.abs([before, after]))
    return any(abs(power * logs[0] - logs[1]) <= room for power in POWERS)


def room_of(value: float) -> float:
    """The relative gap within which a typed number is a rounding of another, with some slack."""
    figures = next((k for k in range(2, 5) if math.isclose(float(f"{value:.{k}g}"), value)), 5)
    last = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - figures)
    return min(0.01, 0.5 * last / abs(value) + 0.002)


def linked(faults: list[tuple[str, Finding]]) -> list[tuple[str, Finding]]:
    """The faulty values of one answer, by label, seen together: one may follow from another."""
    if len(faults) > 1 and all(finding.kind == "sign" for _, finding in faults):
        # One cause turned them all; what fits one of them alone is not it.
        (message, count), *_ = Counter(f.message for _, f in faults).most_common()
        shared = next(f for _, f in faults if f.message == message)
        shared = shared if 2 * count > len(faults) else SIGN
        return [(label, shared._replace(values=f.values)) for label, f in faults]
    numbers = [(k, f) for k, f in faults if f.values and isinstance(f.values[0][0], float)]
    found = dict(faults)
    for (first, earlier), (second, later) in combinations(numbers, 2):
        given = later.values[0][1]
        unexplained = found[second].kind == "unknown" and given and math.isfinite(given)
        if unexplained and in_proportion(earlier.values[0], later.values[0], 2 * room_of(given)):
            found[second] = consistent(later, f"votre valeur de ${first}$", earlier)
    return list(found.items())
