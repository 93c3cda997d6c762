"""Judging a plan by what its equations determine, and telling which unknown is in the way."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from meca import french
from meca.checking.diagnosis.faults import CHOOSING
from meca.checking.findings import CORRECT, Finding
from meca.checking.judging.method.picked import PickedAnswer, Remark
from meca.checking.reading.parts import Parts
from meca.checking.reading.picks import PlanText, lacking
from meca.checking.reading.values import wrong_form
from meca.mechanics.notation import latex, name_latex, stack, text_latex
from meca.mechanics.strategy import Step
from meca.mechanics.trials import TWO_FORCES, Theorem, Trial

_FAULTS = {
    "inside": "l’action cherchée est intérieure à l’isolement",
    "elsewhere": "l’action cherchée ne s’exerce pas sur les solides isolés",
    "unseen": "l’équation choisie ne contient pas l’inconnue cherchée",
    "joint_unknown": "une inconnue de liaison reste dans l’équation",
    "too_few": "il y a moins d’équations indépendantes que d’inconnues",
    "transmission": "on oublie l’effort dans la transmission",
    "not_two_forces": "on croit à tort à un équilibre sous deux forces",
    "out_of_plane": "on sort du plan du problème",
}
_PER_ROW = 4  # unknowns, which is what a phone shows
_NOT_TWO = (
    "cet isolement n’est pas en équilibre sous deux forces. Il faut deux actions extérieures, qui "
    "ne transmettent aucun couple, et aucune masse accélérée."
)
_NOT_PLANE = (
    "le problème est plan. On y projette la résultante dans le plan, et le moment sur sa normale."
)


class PlanAnswer(PickedAnswer):
    """Any steps that determine the unknowns. `value` is the shortest plan that meca finds."""

    faults, place = _FAULTS, CHOOSING

    @cached_property
    def shape(self) -> PlanText:
        return PlanText(Parts(self.source.system), self._contents)

    @cached_property
    def _trial(self) -> Trial:
        system = self.source.system
        planner = system._planner(self.source.wanted)
        trial = Trial(planner, system._has_transmission())
        # If meca's own plan needs no hidden force, then actions of the system tie the motions.
        return trial if trial.works(self.value) else Trial(planner, is_geared=False)

    def reminder(self) -> str:
        return (
            "les équations à écrire, chacune sous la forme « {solides} : résultante selon … », "
            "« {solides} : moment en … selon … » ou « {solides} : énergie »"
        )

    def working(self) -> list[Any]:
        return [self.value]

    def shown(self) -> str:
        return french.typeset(" ; ".join(f"${self._typeset(step)}$" for step in self.value) + ".")

    def _typeset(self, step: Theorem | Step) -> str:
        parts = self.shape.parts
        names = " + ".join(map(name_latex, dict.fromkeys(map(parts.name, step.solids))))
        text = rf"\lbrace {names} \rbrace {text_latex(f' : {step.theorem}')}"
        if step.point is not None:
            text += rf"\text{{ en }} {latex(step.point)}"
        if step.direction is not None:
            text += rf"\text{{ selon }} {parts.shown(step.direction)}"
        return text

    def _contents(self, step: Theorem) -> str:
        if self._misuse(step):
            return text_latex("sans objet ici")
        held, is_geared = self._trial.holds(step)
        names = [*map(latex, held), *[text_latex("transmission")] * is_geared]
        rows = (r",\ ".join(names[k : k + _PER_ROW]) for k in range(0, len(names), _PER_ROW))
        return r", \\ & ".join(rows) or text_latex("aucune")

    def _misuse(self, step: Theorem) -> tuple[str, str] | None:
        if step.theorem == TWO_FORCES and not self._trial.has_two_forces(step):
            return "not_two_forces", _NOT_TWO
        return ("out_of_plane", _NOT_PLANE) if self._trial.leaves_the_plane(step) else None

    def _judge(self, answer: Any) -> Finding:
        is_listed = isinstance(answer, list | tuple)
        if not is_listed or not all(isinstance(step, Theorem | Step) for step in answer):
            raise wrong_form(answer, "un plan")
        steps = [Theorem(s.solids, s.theorem, s.point, s.direction) for s in answer]
        while steps and not (steps[-1].solids or steps[-1].theorem):
            steps.pop()
        for rank, step in enumerate(steps or [Theorem((), "")], 1):
            if missing := lacking(step):
                message = f"Équation {rank} : choisissez {french.listing(missing)}."
                return Finding("incomplete", french.typeset(message))
        echo = rf"\begin{{array}}{{l}} {stack([self._typeset(s) for s in steps])} \end{{array}}"
        misuses = {rank: x for rank, step in enumerate(steps, 1) if (x := self._misuse(step))}
        remarks = [Remark("theorem", x[0], f"Équation {k} : {x[1]}") for k, x in misuses.items()]
        found, wanted = self._trial.gives(steps), self.source.wanted
        remarks = remarks or list(self._obstacles(steps, found))
        if not remarks:
            return CORRECT._replace(message=french.typeset(self._praise(steps)), echo=echo)
        done = [unknown for unknown in wanted if unknown in found]
        return self._wrong(remarks, echo, f"Votre plan donne déjà {_math(done)}." * bool(done))

    def _praise(self, steps: list[Theorem]) -> str:
        wanted, fewest = self.source.wanted, len(self.value)
        message = f"C’est juste : ce plan donne {_math(wanted)}."
        if len(steps) <= fewest:
            return message
        enough = "une seule équation suffit" if fewest == 1 else f"{fewest} équations suffisent"
        message += f" Il y a plus court : {enough}."
        for rank in reversed(range(len(steps))):
            if self._trial.works(steps[:rank] + steps[rank + 1 :]):
                return f"{message} Vous pouvez déjà vous passer de l’équation {rank + 1}."
        return message

    def _obstacles(self, steps: list[Theorem], found: list[sp.Expr]) -> Iterator[Remark]:
        """For each unknown that is not found, what stops the equation that comes nearest."""
        trial, wanted = self._trial, self.source.wanted
        contents = [trial.holds(step) for step in steps]
        blocked: set[int] = set()
        for unknown in (unknown for unknown in wanted if unknown not in found):
            tied = trial.tied_to(unknown)
            nearest = [
                (is_geared, len(others := [u for u in held if u not in (*found, *tied)]), k, others)
                for k, (held, is_geared) in enumerate(contents)
                if set(tied) & set(held)
            ]
            if not nearest:
                yield self._absence(unknown, steps)
                continue
            is_geared, _, rank, others = min(nearest)
            if rank not in blocked:
                blocked.add(rank)
                yield self._blockage(unknown, rank + 1, others, is_geared)

    def _absence(self, unknown: sp.Expr, steps: list[Theorem]) -> Remark:
        planner = self._trial.planner
        column = planner.unknowns.index(unknown)
        lead = f"Aucune de vos équations ne contient ${latex(unknown)}$"
        isolations = [planner.isolate(step.solids) for step in steps]
        inner = (load for isolation in isolations for load in isolation._inner)
        if any(abs(planner.balance(step.solids)[:, column]).max() > 1e-7 for step in steps):
            advice = "Ajoutez-en une, ou changez de théorème, de point ou de direction."
            return Remark("absent", "unseen", f"{lead}. {advice}")
        if any(planner.acting[load.name][:, column].any() for load in inner):
            reason = (
                "cette action est intérieure à ce que vous isolez. La frontière doit la couper."
            )
            return Remark("absent", "inside", f"{lead} : {reason}")
        reason = "cette inconnue ne concerne aucun des solides que vous isolez."
        return Remark("absent", "elsewhere", f"{lead} : {reason}")

    def _blockage(
        self, unknown: sp.Expr, rank: int, others: list[sp.Expr], is_geared: bool
    ) -> Remark:
        planner = self._trial.planner
        lead = f"L’équation {rank} contient ${latex(unknown)}$, mais aussi"
        if is_geared:
            what = "l’effort de la transmission qui lie les mouvements, que le plan n’élimine pas."
            return Remark("blocked", "transmission", f"{lead} {what} Cet effort travaille-t-il ?")
        if not others:
            text = (
                f"Il manque une équation indépendante des autres pour trouver ${latex(unknown)}$."
            )
            return Remark("blocked", "too_few", text)
        groups, left = [], list(others)
        for joint in planner.joints:
            if own := [u for u in left if u in joint.unknowns and u not in planner.wanted]:
                groups.append(
                    f"{_math(own)} (dans {planner.called(joint)} en ${latex(joint.point)}$)"
                )
                left = [u for u in left if u not in own]
        names = french.listing([*groups, *(f"${latex(u)}$" for u in left)])
        advice = "Ajoutez une équation."
        if groups:
            advice = "Cherchez une équation où cette action n’intervient pas, ou ajoutez-en une."
        text = f"{lead} {names}, que votre plan ne détermine pas. {advice}"
        return Remark("blocked", "joint_unknown" if groups else "too_few", text)


def _math(unknowns: Iterable[sp.Expr]) -> str:
    return french.listing(f"${latex(unknown)}$" for unknown in unknowns)
