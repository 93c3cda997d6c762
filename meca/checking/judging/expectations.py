"""From an author's value, alone or among several, to the answer that judges it."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from sympy.physics.vector import Point, Vector

from meca import ask, french
from meca.ask._forms import place_of
from meca.ask._inertia import as_shown
from meca.ask._method import Method
from meca.ask._quantity import Bound, Half, Rewritten, given
from meca.checking.diagnosis.replay import Earlier, standing
from meca.checking.diagnosis.wording import worded
from meca.checking.findings import CORRECT, Cause, Finding
from meca.checking.judging.answers import (
    Answer,
    EquationsAnswer,
    InertiaAnswer,
    MatrixAnswer,
    Number,
    Scalar,
    TorsorAnswer,
    VectorAnswer,
)
from meca.checking.judging.inequalities import expect_condition
from meca.checking.judging.joints import expect_joint
from meca.checking.judging.method import expect_method
from meca.checking.judging.numbers import in_unit
from meca.checking.judging.options import Criteria
from meca.checking.judging.systems import read_equations
from meca.checking.reading.conditions import is_condition
from meca.checking.reading.entries import Group
from meca.checking.reading.statements import Statement
from meca.checking.reading.values import read_scalar
from meca.checking.reading.vocabulary import Vocabulary
from meca.checking.verdicts import escaped
from meca.errors import MecaError, Unreadable
from meca.mechanics.equations import Equations
from meca.mechanics.inertia import Inertia
from meca.mechanics.joints import Joint
from meca.mechanics.notation import latex, name_latex, system, text_latex
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks
from meca.symbolic.sample_points import key_of
from meca.symbolic.time import quantities


def _label(key: Any) -> str:
    if isinstance(key, int):
        return text_latex(f"valeur {key + 1}")
    if isinstance(key, str) and len(key) > 2 and key[0] == key[-1] == "$":
        return key[1:-1]
    return name_latex(key) if isinstance(key, str) else latex(key)


def _name(key: Any) -> Any:
    if isinstance(key, sp.Expr) and quantities(key) == {key}:
        return key_of(key)
    return (key, 0) if isinstance(key, str) else key


class Several(Answer):
    """Values with names, or in order; `value` maps each name or rank to its own ``Answer``."""

    has_a_side, partial = False, True

    @property
    def shape(self) -> Group:
        return Group(tuple((_label(key), part.shape) for key, part in self.value.items()))

    def read(self, answer: Any, names: Vocabulary) -> Any:
        if isinstance(answer, Mapping):
            parts = {_name(key): part for key, part in self.value.items()}
            return {
                k: parts[_name(k)].read(v, names) if _name(k) in parts else v
                for k, v in answer.items()
            }
        return super().read(answer, names)

    def bare(self) -> Answer:
        return replace(self, value={key: part.bare() for key, part in self.value.items()})

    def reminder(self) -> str:
        if all(isinstance(key, int) for key in self.value):
            forms = dict.fromkeys(part.reminder() for part in self.value.values())
            return f"{len(self.value)} valeurs ({' ; '.join(forms)})"
        names = (
            f"${_label(key)}$" + (f" (en {escaped(unit)})" if (unit := part.criteria.unit) else "")
            for key, part in self.value.items()
        )
        return f"{french.listing(names)}, dans cet ordre"

    def typeset(self) -> str:
        return system([(_label(key), part.typeset()) for key, part in self.value.items()])

    def _judge(self, answer: Any) -> Finding:
        if isinstance(answer, Torsor):
            answer = [answer.resultant, answer.moment]
        if isinstance(answer, sp.MatrixBase | np.ndarray) and min(answer.shape, default=0) > 0:
            answer = list(answer)
        if isinstance(answer, list | tuple | Equations) and all(
            isinstance(item, sp.Equality) and _name(item.lhs) in map(_name, self.value)
            for item in answer
        ):
            answer = {item.lhs: item.rhs for item in answer}
        if isinstance(answer, Mapping):
            given = {_name(key): item for key, item in answer.items()}
            if set(given) - set(map(_name, self.value)):
                raise Unreadable("Un des noms que vous donnez n’est pas parmi ceux demandés.")
            answer = [given.get(_name(key), ...) for key in self.value]
        if len(self.value) == 1 and not isinstance(answer, list | tuple):
            answer = [answer]
        if not isinstance(answer, list | tuple) or len(answer) != len(self.value):
            message = f"On attend {len(self.value)} valeurs."
            whole = isinstance(answer, list | tuple) and sum(isinstance(x, int) for x in answer) > 1
            if whole and len(answer) > len(self.value):
                message += ' La virgule décimale demande des guillemets : "2,3", ou bien 2.3.'
            raise Unreadable(message)
        found = self._each(answer)
        echo = system([(label, finding.echo or r"\ldots") for label, finding in found])
        faults = [item for item in found if item[1].kind not in ("correct", "incomplete")]
        faults.sort(key=lambda item: item[1].kind != "form")  # it is then no attempt
        misplaced = [k for k, item in enumerate(found) if item in faults]
        shared = _shared_fits([finding for _, finding in faults])
        if self._out_of_order(answer, misplaced):
            message = f"Des valeurs sont échangées. On attend {self.reminder()}."
            common = (fit for fit in shared[0] if all(fit in fits for fits in shared))
            return Finding("swapped", message, echo, fits=tuple(common))
        for rank, fits in enumerate(shared):
            faults[rank] = faults[rank][0], faults[rank][1]._replace(fits=fits)
        faults = [(label, worded(finding)) for label, finding in faults]
        lines = _by_text((label, finding.message) for label, finding in faults)
        for kind, words in (("correct", "Déjà juste"), ("incomplete", "Reste à donner")):
            if labels := [f"${label}$" for label, finding in found if finding.kind == kind]:
                lines.append(f"{words} : {french.listing(labels)}.")
        if all(finding.kind == "correct" for _, finding in found):
            return CORRECT._replace(echo=echo)
        return Finding(
            faults[0][1].kind if faults else "incomplete",
            "\n\n".join(lines),
            echo,
            gist="\n\n".join(_by_text((label, finding.gist) for label, finding in faults)),
            causes=tuple(dict.fromkeys(x for _, finding in faults for x in finding.causes)),
            wrong=tuple(pair for _, finding in faults for pair in finding.wrong),
        )

    def _each(self, answer: Sequence[Any]) -> list[tuple[str, Finding]]:
        """The finding on each value, by label. One may follow from another that is wrong."""
        found: list[tuple[str, Finding]] = []
        earlier: list[Earlier] = []
        for (key, part), item in zip(self.value.items(), answer, strict=True):
            finding = (_after(part, tuple(earlier)) if earlier else part).judge(item)
            found.append((_label(key), finding))
            name = f"votre valeur de ${_label(key)}$"
            earlier += standing(name, worded(finding))
        return found

    def _out_of_order(self, answer: Sequence[Any], wrong: list[int]) -> bool:
        """Whether each of the wrong values is the right one for another of their places."""
        parts, free = list(self.value.values()), set(wrong)
        for k in wrong:
            value = answer[k].result if isinstance(answer[k], Statement) else answer[k]
            fits = (j for j in sorted(free - {k}) if parts[j].accepts(value))
            if (place := next(fits, None)) is None:
                return False
            free.remove(place)
        return bool(wrong)


def _by_text(texts: Iterable[tuple[str, str]]) -> list[str]:
    """A line for each text, after the labels of the values that it is said of."""
    alike: dict[str, list[str]] = {}
    for label, text in texts:
        alike.setdefault(french.after_colon(text), []).append(f"${label}$")
    return [f"{french.listing(labels)} : {text}" for text, labels in alike.items()]


def _after(part: Answer, others: tuple[Earlier, ...]) -> Answer:
    origin = part.criteria.origin
    informed = replace(origin, earlier=lambda: [*others, *origin.earlier()])
    return replace(part, criteria=replace(part.criteria, origin=informed))


def _shared_fits(findings: list[Finding]) -> list[tuple[Cause, ...]]:
    """Each wrong value's fits: those of a fault that accounts for them all, if there is one."""
    each = [{cause.id for cause in finding.fits} for finding in findings]
    shared = set.intersection(*each) if each else set()
    return [tuple(x for x in f.fits if x.id in shared or not shared) for f in findings]


def expect(value: Any, criteria: Criteria, moment_at: Any = None, torsor: Any = None) -> Answer:
    """The answer of the right kind for an author's value, or for a quantity."""
    if isinstance(value, Method):
        return expect_method(value, criteria)
    is_quantity = isinstance(value, ask.Quantity)
    if moment_at is not None or is_quantity:
        quantity = value if moment_at is None else _moment(value, moment_at)
        return _of_quantity(quantity, criteria, converts=is_quantity)
    answer = _of_value(value, criteria, torsor)
    if isinstance(answer, InertiaAnswer):
        return replace(answer, criteria=criteria.about(as_shown(answer.value)))
    if isinstance(
        answer, Scalar | Number | VectorAnswer | TorsorAnswer | MatrixAnswer | EquationsAnswer
    ):
        as_quantity = ask.Quantity if isinstance(answer.value, sp.Expr) else given  # even complex
        return replace(answer, criteria=criteria.about(as_quantity(answer.value)))
    return answer


def _of_quantity(quantity: ask.Quantity, criteria: Criteria, converts: bool) -> Answer:
    """If it `converts`, a number is in SI units, and is asked for in the question's unit."""
    if isinstance(quantity, Bound):
        return expect_condition(quantity.value, criteria.about(quantity._operands[0]))
    subject = criteria.subject if quantity._subject is None else quantity._subject
    answer = _of_value(quantity.value, replace(criteria.about(quantity), subject=subject), None)
    if isinstance(answer, Number) and converts and criteria.unit:
        return replace(answer, value=in_unit(answer.value, criteria.unit))
    while isinstance(quantity, Rewritten):
        quantity = quantity._operands[0]
    if isinstance(quantity, Half) and quantity._rank:  # a moment may be given at another point
        return replace(answer, source=quantity._operands[0].value)
    return answer


def _of_value(value: Any, criteria: Criteria, torsor: Any) -> Answer:
    listed = isinstance(value, list | tuple) and len(value) > 0
    if isinstance(value, sp.Equality | Equations) or (
        listed and all(isinstance(item, sp.Equality) or item is sp.true for item in value)
    ):
        return EquationsAnswer(read_equations(value), criteria)
    if isinstance(value, Joint) or (
        torsor is not None and not (listed or isinstance(value, Mapping))
    ):
        return expect_joint(value, criteria, torsor)
    if is_condition(value):
        return expect_condition(value, criteria)
    if value is sp.true or value is sp.false:
        raise MecaError(
            f"La réponse attendue est toujours {'vraie' if value else 'fausse'}, vu le signe de "
            "ses symboles. Vérifiez-la, ou retirez positive=True."
        )
    if listed or (isinstance(value, Mapping) and value):
        items = dict(enumerate(value) if listed else value)
        parts = {key: expect(items[key], _own(criteria, key, items), None, torsor) for key in items}
        return Several(parts, Criteria())
    if not isinstance(criteria.unit, str):
        raise MecaError('Pour une seule valeur, unit est un texte : unit="kg".')
    if isinstance(value, Inertia) and place_of(value)[1] is None:
        raise MecaError("Cette inertie n’a pas de base. Précisez-la : inertie.at(O, R1).")
    for kind, answer in (
        (Vector, VectorAnswer),
        (Torsor, TorsorAnswer),
        (Inertia, InertiaAnswer),
        (sp.MatrixBase, MatrixAnswer),
    ):
        if isinstance(value, kind):
            return answer(value, criteria)
    if not isinstance(value, numbers.Number | sp.Expr) or isinstance(value, bool):
        raise MecaError(
            f"La réponse attendue ne peut pas être {checks.kind_of(value)}. Donnez un scalaire, un "
            "vecteur, un torseur, une matrice, des équations, une inégalité ou une liaison ; un "
            'nombre avec unit="g" ; une lettre avec choices=[…].'
        )
    scalar = read_scalar(value)
    return (Scalar if quantities(scalar) or scalar.has(sp.I) else Number)(scalar, criteria)


def _own(criteria: Criteria, key: Any, items: dict) -> Criteria:
    """The criteria of one value among several, which may not be given in terms of the others."""
    options = {}
    for option, default in (("unit", ""), ("tolerance", None), ("angle", None)):
        setting: Any = getattr(criteria, option)
        if isinstance(setting, list | tuple) and len(setting) == len(items):
            setting = dict(zip(items, setting, strict=True))
        if isinstance(setting, list | tuple) or (
            isinstance(setting, Mapping) and set(setting) - set(items)
        ):
            raise MecaError(
                f"L’option {option} ne correspond pas aux {len(items)} valeurs attendues. "
                "Donnez un réglage pour toutes, ou un pour chacune."
            )
        options[option] = setting.get(key, default) if isinstance(setting, Mapping) else setting
    itself = [key] if isinstance(key, sp.Expr) and quantities(key) == {key} else []
    options["subject"] = key if itself else None
    return replace(criteria, without=(*criteria.without, *itself), **options)


def _moment(value: Any, where: Any) -> ask.Quantity:
    whole = value.value if isinstance(value, ask.Quantity) else value
    if isinstance(whole, Torsor) and isinstance(where, Point):
        return given(value).at(where).moment
    if isinstance(whole, Inertia) and isinstance(where, tuple | list) and len(where) == 2:
        return ask.inertia(whole, *where)
    raise MecaError(
        "moment_at demande le moment d’un torseur en un point, moment_at=O, ou celui d’une "
        "inertie autour d’un axe, moment_at=(O, R0.z)."
    )
