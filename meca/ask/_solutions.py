"""A question's solution: its author's items, and the workings of its quantities."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

from meca.ask._forms import form_of
from meca.ask._quantity import Quantity, plain
from meca.mechanics.inertia import Inertia
from meca.mechanics.notation import latex
from meca.steps._lines import MathLine
from meca.steps._sheet import Citation, Sheet, citing, is_long
from meca.steps._working import ROOM, Step, Working
from meca.symbolic.linebreaks import width
from meca.symbolic.zero_test import is_zero


class WorkedSolution:
    """`source` lists items and quantities, or is a function that does.

    `asked` are the answers, each with the LaTeX of its SI unit, if it has one.
    What the `earlier` solutions establish is cited, and not derived again. `title` ends the
    sentence that cites this one, as in "On a vu à la question 2".
    """

    def __init__(
        self,
        title: str,
        asked: Mapping[Quantity, str],
        source: Any,
        earlier: Sequence["WorkedSolution"],
    ) -> None:
        self._title, self._source, self._earlier = title, source, earlier
        self._asked = asked
        self._known: dict[Hashable, MathLine] = {}

    @cached_property
    def items(self) -> list[Any]:
        """What is shown: sentences, formulas, and a `Working` for each run of quantities."""
        cited = {k: fact for x in reversed(self._earlier) for k, fact in x._established.items()}
        with citing(cited, {}):
            source = self._source() if callable(self._source) else self._source
        items = list(source) if isinstance(source, list | tuple) else [source]
        with citing(cited, self._known):
            return list(map(self._with_units, self._trimmed(list(self._worked_out(items)))))

    @cached_property
    def _established(self) -> dict[Hashable, Citation]:
        """A function is called only when its own solution is shown, so only its answers count."""
        known = self._known if not callable(self._source) and self.items else {}
        answers = (key for quantity in self._asked for key in quantity._results())
        return {key: Citation(self._title, known.get(key)) for key in (*answers, *known)}

    def _worked_out(self, items: list[Any]) -> Iterator[Any]:
        quantities = [item for item in items if isinstance(item, Quantity)]
        for is_derived, run in groupby(items, lambda item: isinstance(item, Quantity)):
            if not is_derived:
                yield from map(plain, run)
                continue
            sheet = Sheet(asked=quantities)
            for quantity in run:
                quantity._show(sheet)
            yield sheet.finish(None)
        sheet = Sheet()
        for quantity in self._asked if not quantities else ():
            if quantity._label:  # an author's own solution ends with the numerical application too
                quantity._compute(sheet, quantity._label)
        if sheet.steps and all(width(step.lines[-2].latex) < ROOM for step in sheet.steps):
            yield sheet.finish(None)

    def _with_units(self, item: Any) -> Any:
        """A calculation that ends with the number of an answer also gives its unit."""

        def ended(step: Step) -> Step:
            for quantity, unit in self._asked.items() if len(step.lines) > 1 else ():
                first, *_, last = step.lines
                if unit and quantity._label in ("", first.latex) and _is(last, quantity):
                    last = replace(last, latex=last.latex + unit)
                    return replace(step, lines=(*step.lines[:-1], last))
            return step

        is_working = isinstance(item, Working)
        return Working(tuple(map(ended, item.steps)), item.result) if is_working else item

    def _trimmed(self, items: list[Any]) -> list[Any]:
        """The answer follows, so it need not be stated just before."""
        if not items or not isinstance(last := items[-1], Working):
            return items
        steps, answers = list(last.steps), [_shown(quantity.value) for quantity in self._asked]
        while steps and steps[-1].lines and _shown(steps[-1].lines[-1].value) in answers:
            step, size = steps[-1], len(steps[-1].lines)
            if step._is_bare:
                steps.pop()
                continue
            if size > 2 and is_long(step.lines[-1]):
                steps[-1] = Step(step.text, step.lines[:-1])
            break
        return [*items[:-1], Working(tuple(steps), None)]


def _is(line: MathLine, quantity: Quantity) -> bool:
    numbers = line.value, quantity.value
    are_numbers = all(getattr(number, "is_number", False) for number in numbers)
    return are_numbers and is_zero(line.value - quantity.value)


def _shown(value: Any) -> str:
    return latex(form_of(value) if isinstance(value, Inertia) else value)
