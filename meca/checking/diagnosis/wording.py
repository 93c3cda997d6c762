"""Choosing which causes to tell, and putting a finding into one message."""

from collections.abc import Sequence

from meca.checking.findings import ANY_STEP, VAGUE, WEAK, Cause, Finding

# These kinds name a cause of their own. The next describe the gap truly, whatever its cause.
_CAUSAL = {"point", "basis", "swapped", "sine_cosine", "derivative", "degrees"}
_CAUSAL |= {"half_turn", "huygens", "products"}
_DESCRIPTIONS = {"sign", "term_sign", "missing_term", "extra_term", "factor", "homogeneity"}
_DESCRIPTIONS |= {"small_angle"}
_UNNAMED = ("unknown", "precision")
_OF_THE_WHOLE = ("sign", "factor")  # any symbol of a product could be blamed for these
# A fault is not told beside a kind of verdict, or another fault, that says as much.
_SAID_BY = {
    "transport": ("point", "action"),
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
    "bour": ("coriolis_factor", "not_derived"),
    "coriolis_factor": ("coriolis", "not_derived"),
    "other_support": ("other_lever",),
    "kinetic": ("no_square",),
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
    >>> worded(Finding("unknown", "?", fits=(inverse,)))[:2]
    ('method', 'C’est ce qu’on obtient si on prend le rapport inverse.')
    """
    kind = finding.kind
    earlier = next((cause for cause in finding.fits if cause.id == "earlier"), None)
    causes = _ranked([cause for cause in finding.fits if cause.id != "earlier"], kind)
    if earlier:
        causes = _beside(earlier, [] if kind in _CAUSAL else causes)
        sentences = [f"C’est cohérent avec {earlier.clause}, qui est à reprendre d’abord."]
        sentences.append(_told(causes) if causes else finding.message * (kind in _CAUSAL))
        kind, causes = "carried" if kind in _UNNAMED else kind, [earlier, *causes]
    elif not causes:
        sentences = [finding.message, finding.hint]
    elif kind in _CAUSAL and causes[0].kind != kind:
        causes = [cause for cause in causes if cause.depth in (0, ANY_STEP)][:1]
        sentences = [finding.message, *(f"Autre cause possible : {x.clause}." for x in causes)]
    else:
        first = causes[0]
        is_unsure = kind == "factor" and first.doubt == WEAK and not first.advice
        sentences = [finding.message * (kind in _DESCRIPTIONS), finding.hint * is_unsure]
        sentences += [_told(causes), finding.hint * (first.doubt == VAGUE)]
        is_the_point = first.kind == "huygens" and not first.depth and kind != "sign"
        kind = first.kind if is_the_point or kind in _UNNAMED else kind
    said = " ".join(filter(None, sentences))
    return Finding(
        kind,
        said + finding.details,
        finding.echo,
        gist=finding.gist or said,
        causes=finding.causes or tuple(causes),
        wrong=finding.wrong,
    )


def _ranked(fits: Sequence[Cause], kind: str) -> list[Cause]:
    """The causes worth telling: the least doubtful, and none from long before the others."""

    def is_idle(cause: Cause) -> bool:
        others = {other.id for other in fits if other.doubt <= cause.doubt} | ({kind} & {"point"})
        is_said = not others.isdisjoint(_SAID_BY.get(cause.id, ()))
        # A term that is there twice vanishes if one is reversed, but that is seldom why.
        cancels = (kind, cause.outcome) == ("missing_term", "term_sign")
        return is_said or cancels or cause.id in _BY_ACCIDENT.get(kind, ())

    causes = [cause for cause in fits if not is_idle(cause)]
    most = 0 if kind in _CAUSAL else WEAK if kind in _OF_THE_WHOLE else VAGUE
    least = min([most, *(cause.doubt for cause in causes)])
    best = [cause for cause in causes if cause.doubt == least]
    as_good = {other for cause in best for other in _TOLD_WITH.get(cause.id, ())}
    best += [cause for cause in causes if cause.id in as_good]
    latest = min((cause.depth for cause in best), default=0)
    if kind not in _CAUSAL and latest < ANY_STEP:
        best += [x for x in causes if x.doubt == WEAK and x.depth < latest - 1 and not x.is_partial]
    farthest = min((cause.depth for cause in best), default=0) + _FARTHER
    distinct: dict[str, Cause] = {}
    for cause in sorted(best, key=_likeliest_first):
        if not farthest < cause.depth < ANY_STEP:
            distinct.setdefault(cause.id, cause)
    return list(distinct.values())[: 1 if least == VAGUE else _MOST_TOLD]


def _likeliest_first(cause: Cause) -> tuple[bool, int, bool, int]:
    """A fault made throughout, then a sure one, then something left out, then a late one."""
    depth = 0 if cause.id == "reaction" else cause.depth  # it is made in writing the result
    return cause.is_partial, cause.doubt, cause.outcome != "missing_term", depth


def _told(causes: Sequence[Cause]) -> str:
    clauses = " ; ou bien si ".join(cause.clause for cause in causes)
    return f"C’est ce qu’on obtient si {clauses}. {causes[0].advice * (len(causes) == 1)}".strip()


def _beside(earlier: Cause, causes: Sequence[Cause]) -> list[Cause]:
    """For an answer that follows rightly from a wrong one. A fault that fits too is not hidden."""
    own = [cause for cause in causes if not cause.doubt]
    same = [cause for cause in own if any(cause.id == old.id for old in earlier.follows)]
    return same or own or [cause for cause in earlier.follows[:2] if cause.doubt < VAGUE]
