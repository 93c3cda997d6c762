"""Choosing which causes to tell, and putting a finding into one message."""

from collections.abc import Sequence

from meca.teaching.diagnosis.replay import Fit
from meca.teaching.findings import Cause, Finding

# These kinds name a cause of their own. The next describe the gap truly, whatever its cause.
_CAUSAL = ("point", "basis", "swapped", "sine_cosine", "derivative", "small_angle", "degrees")
_CAUSAL += ("half_turn", "huygens", "products")
_DESCRIPTIONS = ("sign", "term_sign", "missing_term", "extra_term", "factor", "homogeneity")
_SAID_BY = {"point": ("transport", "transport_sign"), "sine_cosine": ("sine_cosine",)}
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
        sentences, causes = _following(earlier[0], fits)
    elif not fits:
        sentences = [finding.message, finding.hint]
    elif kind in _CAUSAL and causes[0].kind != kind:
        sentences = [finding.message, f"Autre cause possible : {_clause(fits[0])}."]
        causes = fits[0]
    else:
        hint = finding.hint if kind == "factor" and causes[0].weak else ""
        sentences = [finding.message * (kind in _DESCRIPTIONS), hint, _told(fits)]
        kind = causes[0].kind if kind in ("unknown", "precision") else kind
    message = " ".join(filter(None, sentences)) + finding.details
    return Finding(
        kind, message, finding.echo, causes=finding.causes or causes, wrong=finding.wrong
    )


def _ranked(fits: Sequence[Fit], kind: str) -> list[Fit]:
    """One fit for each set of faults, and the weak ones only if there is no other."""
    fits = [fit for fit in fits if any(cause.id not in _SAID_BY.get(kind, ()) for cause in fit)]
    strong = [fit for fit in fits if not any(cause.weak for cause in fit)]
    distinct: dict[frozenset[str], Fit] = {}
    for fit in strong if strong or kind in _CAUSAL else fits:
        distinct.setdefault(frozenset(cause.id for cause in fit), fit)
    return list(distinct.values())[:_MOST_TOLD]


def _clause(fit: Fit) -> str:
    return " et qu’en plus ".join(cause.clause for cause in fit)


def _told(fits: Sequence[Fit]) -> str:
    several = "Deux erreurs se cumulent. " * (len(fits[0]) > 1)
    if len(fits) > 1:
        clauses = " ; ou bien si ".join(map(_clause, fits[: 2 if several else _MOST_TOLD]))
        return f"{several}C’est ce qu’on obtient si {clauses}."
    advice = " ".join(dict.fromkeys(cause.advice for cause in fits[0]))
    return f"{several}C’est ce qu’on obtient si {_clause(fits[0])}. {advice}".strip()


def _following(earlier: Cause, fits: Sequence[Fit]) -> tuple[list[str], tuple[Cause, ...]]:
    """For an answer that follows rightly from a wrong one. A fault that fits too is not hidden."""
    sentences = [f"C’est cohérent avec {earlier.clause}, qui est à reprendre d’abord."]
    own = [fit for fit in fits if not any(cause.weak for cause in fit)]
    same = [fit for fit in own if set(fit) <= set(earlier.follows)]
    told = same or own or [(cause,) for cause in earlier.follows[:2]]
    if told:
        sentences.append(_told(told))
    return sentences, (earlier, *(cause for fit in told for cause in fit))
