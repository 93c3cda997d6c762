"""Questions that judge an answer by its meaning, and name the mistake."""

import inspect
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import Any
from urllib.parse import quote

import sympy as sp
from sympy.physics.vector import Vector

from meca import french
from meca.ask._quantity import plain
from meca.ask._solutions import WorkedSolution
from meca.checking.diagnosis.faults import PLACES
from meca.checking.diagnosis.replay import Earlier, Origin, standing
from meca.checking.diagnosis.wording import worded
from meca.checking.findings import UNCOUNTED, Finding
from meca.checking.judging import guards
from meca.checking.judging.answers import Answer, Scalar, VectorAnswer, blanks
from meca.checking.judging.choices import Choices
from meca.checking.judging.dimensions import dimensions_of
from meca.checking.judging.expectations import Several, expect
from meca.checking.judging.method.picked import PickedAnswer
from meca.checking.judging.options import Criteria, read_constraints
from meca.checking.lines.handover import as_answer
from meca.checking.lines.inference import Asked, asked_for
from meca.checking.lines.marks import Marker
from meca.checking.lines.model import Model, latest
from meca.checking.lines.world import Knowledge, World
from meca.checking.reading.entries import Boxes, has_text
from meca.checking.reading.measures import with_unit
from meca.checking.reading.vocabulary import Vocabulary, declared_in, plain_name
from meca.checking.verdicts import Summary, Verdict, escaped, folded, formula, mark, markdown
from meca.errors import MecaError, Unreadable
from meca.fields import board, location, pickers, storage, views
from meca.fields.pad import Scratch
from meca.fields.widget import AnswerField, Task
from meca.mechanics import vectors
from meca.mechanics.system import System
from meca.symbolic import checks
from meca.symbolic.dimensions import Dimensions
from meca.symbolic.zero_test import is_zero
from meca.units import si_unit

# The session's questions in order, and the last kind of verdict on each. Both go by name, so a
# cell that is run again replaces its question and keeps its place.
_QUESTIONS: dict[str, "Question"] = {}
_PROGRESS: dict[str, str] = {}
_HOLDERS: dict[str, str] = {}  # variable → the first question that was kept under its name

_IN_THE_CELL = "Dans la cellule, mettez votre réponse entre guillemets à la place des `...`."
_SECOND_FIELD = (
    "Cette question a déjà son champ. Si cette cellule est une copie, dépliez-la et écrivez devant "
    "`.check` la variable de la nouvelle question. Si l’autre champ a été supprimé, redémarrez le "
    "noyau."
)
_ON_REQUEST = 'Le corrigé s’affiche ici dès votre premier essai, ou si vous répondez `"?"`.'


class Question:
    """An expected answer, with hints and a worked solution.

    `expected` is a scalar, vector, torsor, matrix, inertia, equation, system, inequality or joint;
    a list or a dictionary of those; the right letters of `choices`; or nothing, for a question of
    reasoning. docs/questions.md describes the options.

    >>> from meca import Frame, parameters
    >>> L, R0 = parameters("L"), Frame("0")
    >>> Question(L * R0.y).check(-L * R0.y).kind
    'sign'
    >>> Question(L**2 * R0.y / 2).check("½ L² y0").correct
    True
    >>> Question(600, unit="tr/min").check("62,8 rad/s").correct
    True
    """

    def __init__(
        self,
        expected: Any = None,
        *,
        id: str | None = None,
        name: str | None = None,
        hints: Sequence[Any] = (),
        solution: Sequence[Any] | Callable[[], Sequence[Any]] = (),
        choices: Any = None,
        unit: Any = "",
        tolerance: Any = None,
        angle: Any = None,
        dimensions: Mapping[Any, str] | None = None,
        constraints: Any = (),
        without: Any = (),
        moment_at: Any = None,
        mistakes: Any = (),
        names: Mapping[str, Any] | None = None,
        torsor: str | None = None,
        limit: str | None = None,
        system: System | None = None,
        model: Model | None = None,
    ) -> None:
        self._globals, self._around = self._surroundings()
        self._stated = guards.dimensions(dimensions or {})
        self._asked, expected = expected, plain(expected)
        units = dimensions_of(expected, self._around, self._stated)
        criteria = Criteria(
            unit,
            guards.tolerance(tolerance),
            angle,
            units,
            *read_constraints(plain(constraints)),
            without=guards.symbols(
                without if isinstance(without, list | tuple) else [without], "without"
            ),
            limit=guards.limit(limit),
            origin=Origin(None, guards.system(system), Dimensions(units), self._earlier),
        )
        self._answer: Answer | None = None
        if choices is not None:
            self._answer = Choices.of(expected, choices)
        elif expected is not None:
            self._answer = expect(self._asked, criteria, moment_at, torsor)
        elif not solution:
            raise MecaError(
                "Cette question n’a ni réponse attendue ni corrigé. Donnez l’une, "
                "Question(valeur), ou l’autre, Question(solution=[…])."
            )
        self._expected, self._criteria = expected, criteria
        self._hints, self._solution = _items(hints), solution
        if isinstance(self._answer, PickedAnswer):
            self._solution = solution or self._answer.working
        self._torsor, self._wrong = torsor, _pairs(mistakes)
        self._mistakes = [(self._like(value), text) for value, text in self._wrong]
        self._id = None if id is None else checks.name(id, "L’identifiant de la question")
        self._name = None if name is None else checks.name(name, "Le nom de la question")
        self._key = self._name or self._id or f"\0{expected!r} {choices!r} {self._hints!r}"
        self._names = guards.abbreviations(plain(names or {}))
        self._model = model or latest(self._around.values())
        if not isinstance(self._model, Model | None):
            raise MecaError(f"model est un meca.Model, et non {checks.kind_of(model)}.")
        self._standing: list[Earlier] = []  # the wrong values of the last attempt
        self._shown: AnswerField | None = None
        self._enrol()

    def check(self, answer: Any = ..., *more: Any) -> Verdict:
        """Judge an answer. The verdict has `correct`, `kind` and `message`, and displays itself.

        Text is read in the notation of the field. ``...`` is no answer yet, and shows the field;
        ``"?"`` asks for the hints and the solution.
        """
        self._require_own_id()
        verdict = self._verdict((answer, *more) if more else answer)
        self._note(verdict.kind)
        if verdict.kind not in UNCOUNTED and (slot := self._slot):
            slot.note_verdict(verdict.kind)
        return verdict

    def check_step(self, text: str) -> Verdict:
        """Judge one line of working in the question's model. It is no try, and nothing is kept.

        `correct` is the line's truth; the `kind` is "form" if it is unread, or undecided.

        >>> from meca import Frame, ask, parameters, variables
        >>> L, theta, R0 = parameters("L"), variables("theta"), Frame("0")
        >>> R1 = R0.rotated("1", theta, R0.z)
        >>> speed = Question(ask.velocity(R1.point("A", L * R1.x), R1, R0))
        >>> speed.check_step("[dx1/dt]0 = Ω(1/0) ∧ x1 = θ' y1").correct
        True
        >>> speed.check_step("V(A∈1/0) = -L θ' y1").kind
        'sign'
        """
        if not isinstance(text, str):
            raise MecaError('Écrivez la ligne entre guillemets : check_step("F d = M g a").')
        finding = self._marker.marks([text], [True])[0].finding
        page = _page(
            finding.echo and formula(finding.echo), f"**{mark(finding.kind)}** {finding.message}"
        )
        faults = tuple(dict.fromkeys(cause.id for cause in finding.causes))
        return Verdict(finding.kind, finding.message, lambda: page, faults=faults)

    def __repr__(self) -> str:
        return f"Question({self._name or ''})"

    def _surroundings(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The notebook's variables; and the exercise's names, which stand around the question."""
        caller: Any = inspect.currentframe()
        while caller.f_locals.get("self") is self:  # these methods, and a subclass's
            caller = caller.f_back
        return caller.f_globals, {**caller.f_globals, **caller.f_locals}

    def _require_own_id(self) -> None:
        """Refuse a copy that kept its original's id. An older run of this one has no variable."""
        for variable, other in list(self._globals.items()) if self._id else ():
            is_other = isinstance(other, Question) and other is not self and variable[0] != "_"
            if is_other and other._id == self._id:
                raise MecaError(
                    f"Cette question et {variable} ont le même identifiant, « {self._id} », sous "
                    "lequel leurs réponses sont gardées. Donnez-en un autre à la copie, avec id=. "
                    f"Si {variable} n’existe plus, redémarrez le noyau."
                )

    def _enrol(self) -> None:
        _QUESTIONS[self._key] = self

    def _note(self, kind: str) -> None:
        _PROGRESS[self._key] = kind
        board.refresh()

    @cached_property
    def _vocabulary(self) -> Vocabulary:
        criteria, wrong = self._criteria, [plain(value) for value, _ in self._wrong]
        own = [self._expected, criteria.laws, criteria.without, wrong, self._stated.keys()]
        earlier = [question._expected for question in self._before()]
        stated = [criteria.without, self._stated.keys(), *reversed(earlier)]
        return Vocabulary(
            own,
            self._globals | self._around,
            self._results() | self._names,
            stated,
            criteria.dimensions,
        )

    @cached_property
    def _marker(self) -> Marker:
        earlier = [one for question in self._before() for one in question._wanted()]
        notebook = self._globals | self._around
        setting = Knowledge(
            self._model, self._wanted(), earlier, self._criteria, notebook, self._names
        )
        return Marker(World(setting))

    def _wanted(self) -> list[Asked]:
        return list(asked_for(self._answer, self._asked)) if self._answer else []

    @cached_property
    def _slot(self) -> storage.Slot | None:
        """Where its answers are kept: under its id, or else its variable: both outlast its text."""
        if storage.current() is None:
            return None
        holders = (k for k, v in list(self._globals.items()) if v is self and k[0] != "_")
        variable = self._id or next(holders, "")
        if not variable or _HOLDERS.setdefault(variable, self._key) != self._key:
            variable += f":{self._name or list(_QUESTIONS).index(self._key) + 1}"
        return storage.slot(variable, self._name or variable)

    def _field(self, prompt: str) -> dict[str, Any]:
        if not views.are_live():
            return {}
        if self._shown in views.SHOWN:  # running its own cell again would have closed it
            return {"text/markdown": f"{self._title('⚠')} {_SECOND_FIELD}"}
        self._shown = self._widget()
        return views.bundle(self._shown, prompt)

    def _widget(self) -> AnswerField:
        hints, parts = [markdown(hint) for hint in self._hints], [x for _, x in self._parts()]
        scratch = Scratch(
            lambda: self._marker, lambda marks: as_answer(marks, parts, self._vocabulary), hints
        )
        task = Task(
            self._name or "Question",
            self._answer.shape if self._answer else Boxes(),
            lambda: self._vocabulary,
            self._judge,
            hints,
            lambda: self._worked,
            self._note,
            scratch,
            self._prepare,
        )
        return pickers.field_for(task, self._slot, [other._asked for other in self._before()])

    def _prepare(self) -> None:
        for _, part in self._parts():
            if part.criteria.origin.quantity:
                part.criteria.origin.program()

    def _like(self, value: Any) -> Answer:
        """A known wrong answer, which is recognised as the right one would be."""
        if self._answer is None:
            raise MecaError("mistakes demande une réponse attendue. Donnez-la, ou retirez-le.")
        if isinstance(self._answer, Choices):
            return Choices.of(value, list(self._answer.source.values()))
        if isinstance(self._answer, Several) and isinstance(value, list | tuple):
            value = dict(zip(self._answer.value, value, strict=False))
        return expect(value, replace(self._criteria, without=(), dimensions={}), None, self._torsor)

    def _verdict(self, answer: Any) -> Verdict:
        empty, total = blanks(answer)
        asks = isinstance(answer, str) and answer.strip() == "?"
        if asks:
            message = "Dépliez les indices un à un ; le corrigé vient après eux."
            return Verdict("untouched", message, lambda: self._untouched(message, asks))
        if empty == total:
            wanted = self._answer.reminder() if self._answer else "un raisonnement"
            message = f"À vous : on attend {wanted}."
            prompt = f"{self._title('✎')} {message}"
            return Verdict(
                "untouched",
                message,
                lambda: self._untouched(message, asks),
                lambda: self._field(prompt),
            )
        finding = self._judge(answer)
        faults = tuple(dict.fromkeys(cause.id for cause in finding.causes))
        return Verdict(finding.kind, finding.message, lambda: self._page(finding), faults=faults)

    def _before(self) -> list["Question"]:
        """The questions that were made before this one, in order."""
        asked = (value for value in self._around.values() if isinstance(value, Question))
        return [question for question in dict.fromkeys(asked) if question._key != self._key]

    def _parts(self) -> list[tuple[Any, Answer]]:
        """Each expected value, with its key if it is one of several."""
        if isinstance(self._answer, Several):
            return list(self._answer.value.items())
        return [(None, self._answer)] if self._answer else []

    def _results(self) -> dict[str, Any]:
        """The formulas that earlier questions asked for by name. None may be an answer here."""
        own = [part.value for _, part in self._parts()]
        symbols = (x for x in declared_in(self._around.values()) if isinstance(x, sp.Expr))
        taken, found = {symbol.name for symbol in symbols}, {}
        for key, part in (pair for question in self._before() for pair in question._parts()):
            name = plain_name(key if isinstance(key, str) else part.criteria.subject)
            is_new = name and name not in taken and isinstance(part, Scalar | VectorAnswer)
            if name and is_new and not any(_same(part.value, value) for value in own):
                found[name] = part.value
        return found

    def _earlier(self) -> list[Earlier]:
        """The wrong answers that stand in the earlier questions, the nearest first."""
        return [answer for question in reversed(self._before()) for answer in question._standing]

    def _judge(self, answer: Any) -> Finding:
        finding = worded(self._finding(answer))
        if finding.kind not in UNCOUNTED:
            self._stand_by(finding)
        return finding._replace(message=finding.message + _link(finding))

    def _stand_by(self, finding: Finding) -> None:
        """Take a finding for the last attempt, from which later answers may follow."""
        self._standing = standing(_answer_to(self._name), finding)

    def _finding(self, answer: Any) -> Finding:
        if self._answer is None:
            return Finding(
                "open", "Un raisonnement ne se vérifie pas seul : comparez-le au corrigé."
            )
        try:
            answer = self._answer.read(answer, self._vocabulary) if has_text(answer) else answer
        except Unreadable as error:
            return Finding("form", escaped(str(error)))
        if self._mistakes:
            finding = self._answer.bare().judge(answer)
            if finding.kind in ("correct", "form"):
                return finding
            for mistake, message in self._mistakes:
                if mistake.accepts(answer):
                    return Finding("known", message, finding.echo, wrong=finding.wrong)
        return self._answer.judge(answer)

    def _title(self, sign: str) -> str:
        return f"**{sign} {escaped(self._name)}.**" if self._name else f"**{sign}**"

    def _listing(self) -> str:
        return self._answer.listing() if isinstance(self._answer, Choices) else ""

    def _untouched(self, message: str, asks: bool) -> str:
        if os.environ.get("MECA_SOLUTIONS") == "1":
            return _page(self._listing(), self._worked)
        head = _page(self._listing(), f"{self._title('✎')} {message}")
        if os.environ.get("MECA_FIGURES") == "still":
            return head
        how = "" if asks else _IN_THE_CELL
        return _page(head, how, self._help(solved=asks or not callable(self._solution)))

    def _page(self, finding: Finding) -> str:
        echo = f"Votre réponse : {formula(finding.echo)}" if finding.echo else ""
        head = f"{self._title(mark(finding.kind))} {finding.message}"
        done = finding.kind in ("correct", "open")
        helps = folded([("Corrigé", self._worked)]) if done else self._help(solved=True)
        return _page(self._listing(), echo, head, helps)

    def _help(self, solved: bool) -> str:
        count = len(self._hints)
        steps = [
            (f"Indice {rank} sur {count}" if count > 1 else "Indice", markdown(hint))
            for rank, hint in enumerate(self._hints, 1)
        ]
        return folded([*steps, ("Corrigé", self._worked if solved else _ON_REQUEST)])

    @cached_property
    def _written(self) -> WorkedSolution:
        """Its solution, which cites those of the questions that stand before it."""
        around = (value for value in self._around.values() if isinstance(value, Question))
        earlier = dict.fromkeys(takewhile(lambda other: other._key != self._key, around))
        asked = {
            quantity: with_unit("", si_unit(part.criteria.unit))
            for _, part in self._parts()
            if (quantity := part.criteria.origin.quantity)
        }
        source = self._solution or (list(asked) if self._asked is not self._expected else [])
        title = _answer_to(self._name).removeprefix("votre réponse ") if self._name else "plus haut"
        return WorkedSolution(title, asked, source, [question._written for question in earlier])

    @cached_property
    def _worked(self) -> str:
        result = f"**Réponse :** {self._answer.shown()}" if self._answer else ""
        return _page(*map(markdown, self._written.items), result)


def summary() -> Summary:
    """Which of the session's questions are right, tried or untouched, by their last check.

    >>> _ = Question(2, name="Q1").check(2)
    >>> "Q1" in summary().right
    True
    """
    groups: dict[str, list[str]] = {"correct": [], "tried": [], "untouched": [], "open": []}
    for rank, (key, question) in enumerate(_QUESTIONS.items(), 1):
        group = groups.get(_PROGRESS.get(key, "untouched"), groups["tried"])
        group.append(question._name or f"question {rank}")
    right, tried, untouched, written = map(tuple, groups.values())
    return Summary(right, tried, untouched, written, lambda: board.of_notebook(summary))


def _link(finding: Finding) -> str:
    """A paragraph that leads to the place in the course, if the course is beside this notebook."""
    places = [*(cause.place for cause in finding.causes), PLACES.get(finding.kind)]
    place, notebook = next(filter(None, places), None), storage.this_notebook()
    if place is None or notebook is None:
        return ""
    chapter = location.root_of(notebook) / f"{place[0]}.ipynb"
    if not chapter.is_file():
        return ""
    path = Path(os.path.relpath(chapter, notebook.resolve().parent)).as_posix()
    anchor, title = quote(place[1].replace(" ", "-")), place[1].partition(" ")[2]
    return f"\n\nDans le cours : [{title}]({quote(path)}#{anchor})."


def _answer_to(title: str | None) -> str:
    """How an earlier answer is spoken of."""
    if not title:
        return "une de vos réponses précédentes"
    if re.match(r"[Qq]uestion\b", title):
        return f"votre réponse à la {french.after_colon(escaped(title))}"
    return f"votre réponse à « {escaped(title)} »"


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, Vector) and isinstance(second, Vector):
        return vectors.is_null(first - second)
    return isinstance(first, sp.Expr) and isinstance(second, sp.Expr) and is_zero(first - second)


def _page(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks))


def _items(items: Any) -> list[Any]:
    return list(items) if isinstance(items, list | tuple) else [items]


def _pairs(mistakes: Any) -> list[tuple[Any, str]]:
    pairs = list(mistakes.items()) if isinstance(mistakes, Mapping) else _items(mistakes)
    if not all(
        isinstance(p, tuple | list) and len(p) == 2 and isinstance(p[1], str) for p in pairs
    ):
        raise MecaError('mistakes est une liste de couples : [(réponse fausse, "message")].')
    return pairs
