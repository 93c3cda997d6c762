"""Choosing which causes to tell, and putting a finding into one message."""

from collections.abc import Sequence

from meca.checking.diagnosis.matching import Fit
from meca.checking.findings import ANY_STEP, VAGUE, WEAK, Cause, Finding

# These kinds name a cause of their own. The next describe the gap truly, whatever its cause.
_CAUSAL = {"point", "basis", "swapped", "sine_cosine", "derivative", "degrees"}
_CAUSAL |= {"half_turn", "huygens", "products"}
_DESCRIPTIONS = {"sign", "term_sign", "missing_term", "extra_term", "factor", "homogeneity"}
_DESCRIPTIONS |= {"small_angle"}
_OF_THE_WHOLE = ("sign", "factor")  # any symbol of a product could be blamed for these
# A fault is not told beside a kind of verdict, or another fault, that says as much.
_SAID_BY = {
    "transport": ("point",),
    "transport_sign": ("point",),
    "inverse": ("inverse_teeth", "inverse_ratio"),
    "quarter_turn": ("sine_cosine",),
    "other_held": ("basic_ratio",),
    "bour": ("coriolis_factor",),
    "relative": ("coriolis_factor",),
    "coriolis_factor": ("coriolis",),
    "action": ("coriolis", "transport_term"),
    "action_sign": ("inertial_sign", "reaction"),
    "no_moment": ("action", "weight"),
    "not_in_resultant": ("action", "weight"),
    "moment_sign": ("action_sign", "weight_sign"),
    "no_translation": ("solid",),
    "no_rotation": ("solid",),
    "inertia_elsewhere": ("huygens",),
}
# These are other words for the same slip, or as likely: the doubtful one is told too.
_TOLD_WITH = _SAID_BY | {
    "centripetal_sign": ("cross_product",),
    "statics": ("no_translation",),
    "transport_sign": ("dynamics_sign",),
}
# Faults that give a kind of verdict on the side: with no projection, the terms in sin θ vanish.
_BY_ACCIDENT = {"missing_term": ("unturned", "other_point", "shared"), "sign": ("relation_sign",)}
_FARTHER = 2  # steps; a fault of an earlier step than that is not told beside a later one
_MOST_TOLD = 3


def worded(finding: Finding) -> Finding:
    """The finding with its whole message, and with the causes that this message tells.

    >>> inverse = Cause("inverse", "on prend le rapport inverse")
    >>> worded(Finding("unknown", "?", fits=((inverse,),)))[:2]
    ('method', 'C’est ce qu’on obtient si on prend le rapport inverse.')
    """
    earlier = [fit[0] for fit in finding.fits if fit[0].id == "earlier" and len(fit) == 1]
    fits = _ranked(
        [fit for fit in finding.fits if all(c.id != "earlier" for c in fit)], finding.kind
    )
    kind, causes = finding.kind, tuple(cause for fit in fits for cause in fit)
    if earlier:
        kind = "carried" if kind in ("unknown", "precision") else kind
        sentences, fits = _following(earlier[0], [] if kind in _CAUSAL else fits)
        sentences += [finding.message] * (kind in _CAUSAL and len(fits) == 1)
    elif not fits:
        sentences = [finding.message, finding.hint]
    elif kind in _CAUSAL and causes[0].kind != kind:
        fits = [fit for fit in fits if _depth(fit) in (0, ANY_STEP)][:1]
        sentences = [finding.message, *(f"Autre cause possible : {_clause(fit)}." for fit in fits)]
    else:
        is_unsure = kind == "factor" and causes[0].doubt == WEAK and not causes[0].advice
        sentences = [
            finding.message * (kind in _DESCRIPTIONS),
            finding.hint * is_unsure,
            _told(fits),
        ]
        sentences += [finding.hint] * (causes[0].doubt == VAGUE)
        is_the_point = causes[0].kind == "huygens" and not causes[0].depth and kind != "sign"
        kind = causes[0].kind if is_the_point or kind in ("unknown", "precision") else kind
    said = " ".join(filter(None, sentences))
    return Finding(
        kind,
        said + finding.details,
        finding.echo,
        gist=finding.gist or said,
        told=finding.told or tuple(fits),
        wrong=finding.wrong,
    )


def _ranked(fits: Sequence[Fit], kind: str) -> list[Fit]:
    """The fits worth telling: the least doubtful, and none from long before the others."""

    def is_said(cause: Cause) -> bool:
        others = {other.id for fit in fits for other in fit if other.doubt <= cause.doubt}
        return not others.union({kind} & {"point"}).isdisjoint(_SAID_BY.get(cause.id, ()))

    fits = [fit for fit in fits if not all(map(is_said, fit))]
    # A term that is there twice vanishes if one is reversed, but that is seldom why it is missing.
    is_missing = kind == "missing_term"
    fits = [fit for fit in fits if not (is_missing and any(c.outcome == "term_sign" for c in fit))]
    fits = [fit for fit in fits if fit[0].id not in _BY_ACCIDENT.get(kind, ())]
    most = 0 if kind in _CAUSAL else WEAK if kind in _OF_THE_WHOLE else VAGUE
    least = min(most, *map(_doubt, fits), VAGUE)
    best = [fit for fit in fits if _doubt(fit) == least]
    as_good = {other for fit in best for other in _TOLD_WITH.get(fit[0].id, ())}
    best += [fit for fit in fits if fit[0].id in as_good and len(fit) == 1]
    if best and kind not in _CAUSAL and 0 < min(map(_depth, best)) < ANY_STEP:
        last_step = min(map(_depth, best)) - 1
        best += [
            x for x in fits if _doubt(x) == WEAK and _depth(x) < last_step and not x[0].is_partial
        ]
    farthest = min(map(_depth, best), default=0) + _FARTHER
    distinct: dict[frozenset[str], Fit] = {}
    for fit in sorted(best, key=_likeliest_first):
        if not farthest < _depth(fit) < ANY_STEP:
            distinct.setdefault(frozenset(cause.id for cause in fit), fit)
    return list(distinct.values())[: 1 if least == VAGUE else _MOST_TOLD]


def _likeliest_first(fit: Fit) -> tuple[bool, int, bool, int]:
    """A fault made throughout, then a sure one, then something left out, then a late one."""
    is_omission = all(cause.outcome == "missing_term" for cause in fit)
    depth = 0 if fit[0].id == "reaction" else _depth(fit)  # it is made in writing the result
    return any(cause.is_partial for cause in fit), _doubt(fit), not is_omission, depth


def _doubt(fit: Fit) -> int:
    return max(cause.doubt for cause in fit)


def _depth(fit: Fit) -> int:
    return max(cause.depth for cause in fit)


def _clause(fit: Fit) -> str:
    return " et qu’en plus ".join(cause.clause for cause in fit)


def _told(fits: Sequence[Fit]) -> str:
    several = "Deux erreurs se cumulent. " * (len(fits[0]) > 1)
    if len(fits) > 1:
        clauses = " ; ou bien si ".join(map(_clause, fits[: 2 if several else _MOST_TOLD]))
        return f"{several}C’est ce qu’on obtient si {clauses}."
    advice = " ".join(dict.fromkeys(cause.advice for cause in fits[0]))
    return f"{several}C’est ce qu’on obtient si {_clause(fits[0])}. {advice}".strip()


def _following(earlier: Cause, fits: Sequence[Fit]) -> tuple[list[str], list[Fit]]:
    """For an answer that follows rightly from a wrong one. A fault that fits too is not hidden."""
    sentences = [f"C’est cohérent avec {earlier.clause}, qui est à reprendre d’abord."]
    own = [fit for fit in fits if not _doubt(fit)]
    before = {cause.id for cause in earlier.follows}
    same = [fit for fit in own if all(cause.id in before for cause in fit)]
    told = same or own or [(cause,) for cause in earlier.follows[:2] if cause.doubt < VAGUE]
    if told:
        sentences.append(_told(told))
    return sentences, [(earlier,), *told]
