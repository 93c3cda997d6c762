"""Finding the faults of method, one or two at once, that lead to a wrong formula."""

from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

from meca.mechanics.frames import Frame
from meca.mechanics.moving_frames import DynamicSplit
from meca.symbolic.algebra import monomials
from meca.symbolic.time import quantities, t
from meca.teaching.diagnosis import causes, replays, sequels, symbol_slips
from meca.teaching.diagnosis.motion import Change
from meca.teaching.diagnosis.recognition import Recognition
from meca.teaching.diagnosis.scene import Scene
from meca.teaching.diagnosis.terms import Form, Side, Term
from meca.teaching.findings import Cause, Finding

_SQUARE = causes.NO_SQUARE._replace(weak=True)
_VAGUE = ("unknown", "symbol", "homogeneity", "symbol_factor", "missing_term", "term_sign")
_LOOSE = ("lever", "shape", "twins")  # so many that two of them would fit by chance
_ROWS = 12  # sample points are enough to tell two formulas apart


def fitting(
    changes: Sequence[Change], gap: np.ndarray, margin: np.ndarray, pairs: bool
) -> list[tuple[Cause, ...]]:
    """The faults whose change is the gap; failing any, and if `pairs`, those of two changes."""
    changes = [x for x in changes if np.isfinite(x[0]).all() and np.any(abs(x[0]) > margin)]
    if not changes:
        return []
    table = np.array([change.ravel() for change, _ in changes])
    gap, margin = gap.ravel(), margin.ravel()
    fits = [changes[k][1] for k in np.flatnonzero(np.all(abs(table - gap) <= margin, axis=1))]
    changes = [x for x in changes if not (x[1][0].weak and x[1][0].topic in _LOOSE)]
    if not fits and pairs and changes:
        table = np.array([change.ravel() for change, _ in changes])
        probe = np.cos(np.arange(len(gap))) / (
            margin + 1e-300
        )  # one number a change, to sift pairs
        units = table / (margin + 1e-300)
        units /= np.linalg.norm(units, axis=1, keepdims=True)
        marks = table @ probe
        near = abs(marks[:, None] + marks - gap @ probe) <= len(gap)
        for i, j in np.argwhere(np.triu(near, 1))[:500]:
            both = tuple({c.topic: c for c in changes[i][1] + changes[j][1]}.values())
            distinct = len(both) == 2 or changes[i][1] == changes[j][1]
            # A term dropped twice is not one reversed, nor is one undone by another a second slip.
            twice = abs(np.vdot(units[i], units[j])) > 1 - 1e-9
            if len(both) <= 2 and distinct and not twice:
                fits += [both] if np.all(abs(table[i] + table[j] - gap) <= margin) else []
        fits = [fit for fit in fits if not all(cause.weak for cause in fit)]
    return [fit for fit in fits if len(fit) == min(map(len, fits))]


def _edited(form: Form, terms: list[Term], edit: symbol_slips.Edit) -> Iterator[np.ndarray]:
    """What an edit adds: made everywhere, or in one half of a torsor."""
    blocks = [np.zeros(form.value.shape, complex), np.zeros(form.value.shape, complex)]
    for term in terms:
        if (new := edit(term.coefficient)) != term.coefficient:
            if new.has(sp.zoo, sp.nan):
                return
            blocks[term.block] += form.total([term._replace(coefficient=new)]) - form.total([term])
    yield blocks[0] + blocks[1]
    yield from blocks if form.width == 6 else ()


def _symbol_changes(scene: Scene, form: Form, rows: slice) -> Iterator[Change]:
    slips = symbol_slips.slips(scene, [term.coefficient for term in form.terms])
    tries = [(form.terms, slip) for slip in slips]
    for view in [form.terms, *form.rewritten]:
        tries += [(view, s) for s in symbol_slips.projections([x.coefficient for x in view])]
    for terms, (edit, cause) in tries:
        for change in _edited(form, terms, edit):
            yield change[rows], (cause,)


def with_causes(
    finding: Finding, scene: Scene, side: Side, basis: Frame | None = None, free: Form | None = None
) -> Finding:
    """The finding, with the faults that take the expected form of `side` to its target.

    For an equation, `free` is the same form at points where nothing is imposed.
    """
    form = side.form
    rows = _rows(form)
    gap, margin = (side.target - form.value)[rows], side.margin[rows]
    if not (form.terms and np.isfinite(gap).all()):
        return finding
    margin = margin + 1e-12 * margin.max(axis=1, keepdims=True)
    for change, name, earlier in sequels.carried(scene, form, basis, equation=bool(free)):
        if np.all(abs(change[rows] - gap) <= margin):
            return sequels.consistent(finding, name, earlier)
    pairs, squares = finding.kind in _VAGUE, finding.kind in ("homogeneity", "symbol_factor")
    fits = fitting(_changes(scene, form, basis, free, squares), gap, margin, pairs)
    if free and fits:  # a fault that leaves 0 = 0 holds wherever any equation does
        rows = _rows(free)
        changes = _changes(scene, free, basis, free, squares)
        empty = fitting(changes, -free.value[rows], 1e-9 * free.size[rows], pairs)
        fits = [fit for fit in fits if fit not in empty]
    return causes.explained(finding, fits)


def _rows(form: Form) -> slice:
    return slice(None, None, max(1, len(form.samples) // _ROWS))


def _changes(
    scene: Scene, form: Form, basis: Frame | None, free: Form | None, squares: bool
) -> list[Change]:
    """What each fault that the question allows adds to the expected value."""
    rows = _rows(form)
    recognition = Recognition(scene, free or form, basis, form.samples, rows)
    changes = list(recognition.changes())
    changes += [  # in a torsor that is known as such, m d² is the transport term
        (change, why)
        for change, why in _symbol_changes(scene, form, rows)
        if not (recognition.is_whole and why[0].topic == "huygens")
    ]
    if squares:
        changes += [((x - form.value)[rows], (_SQUARE,)) for x in form.edits(_unsquared)]
    if not free:
        changes += [(x[rows], why) for x, why in _on_the_whole(scene, form, recognition.is_whole)]
    if not free and form.width == 1:
        value, numbers = form.value[rows], form.samples.value
        signs = [(change, why) for change, why in changes if why[0].topic == "willis"]
        changes += [(1 / (value + x) - value, (causes.INVERSE, *why)) for x, why in signs]
        solved = replays.outcomes(
            scene, lambda q: numbers(q).real[rows], value[:, 0].real, recognition.present
        )
        changes += [(new[:, None] - value, (cause,)) for new, cause in solved]
    return changes


def _unsquared(node: sp.Expr) -> list[sp.Expr]:
    return [node.base] if node.is_Pow and node.exp == 2 else []


def _on_the_whole(scene: Scene, form: Form, is_motion: bool) -> Iterator[Change]:
    """The slips that bear on a result as a whole."""
    value, first = form.value, form.terms[0].coefficient
    is_load = bool(scene.balances) and not is_motion and _is_a_load(scene, form)
    if is_load and scene.every(DynamicSplit):
        yield -2 * value, (causes.INERTIAL_SIGN,)
    if is_load:
        yield -2 * value, (causes.REACTION,)
    if form.width > 1:
        return
    if scene.is_product(first):
        yield -2 * value, (causes.PRODUCT_SIGN,)
    yield 1 / value - value, (causes.INVERSE,)
    yield value**2 - value, (causes.NO_ROOT,)
    yield (
        np.sqrt(value) - value,
        (Cause("power", "on prend la racine alors qu’on attend le carré"),),
    )
    if not is_load and first.has(t) and all(q.is_Symbol for q in quantities(first)):
        steady = sp.Add(*(term for term in monomials(first, 120) if not term.has(t)))
        yield -form.samples.value(steady)[:, None], (causes.CONSTANT,)


def _is_a_load(scene: Scene, form: Form) -> bool:
    """Whether it is a force or a moment: twice as large when masses and actions are."""
    heavy = scene.masses | scene.forces | scene.moments
    doubled = {symbol: 2 * symbol for symbol in heavy if symbol.is_Symbol}
    again = form.total(x._replace(coefficient=x.coefficient.xreplace(doubled)) for x in form.terms)
    held = set().union(*(term.coefficient.free_symbols for term in form.terms))
    is_inertia = held <= scene.masses | scene.sizes | scene.lengths and not form.atoms(
        sp.Derivative
    )
    return not is_inertia and bool(np.allclose(again, 2 * form.value))
