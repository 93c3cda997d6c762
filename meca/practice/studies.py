"""From a system to an exercise: its statement, and the questions that are usually asked of it."""

import inspect
from typing import Any

from IPython.display import Markdown

from meca import french
from meca.checking.lines.model import Model
from meca.checking.verdicts import escaped
from meca.errors import MecaError
from meca.mechanics.system import System
from meca.practice.standard_questions import StandardQuestions
from meca.practice.statements import statement
from meca.questions import Question
from meca.symbolic import checks


class StudyQuestion(Question):
    """A question with its `prompt`. It knows the names of its system, and its notebook's."""

    def __init__(self, prompt: str, expected: Any, around: Any, **options: Any) -> None:
        self.prompt, self._given = french.typeset(prompt), around
        super().__init__(expected, **options)

    def _surroundings(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return self._given


class Study:
    """An exercise on a system. It displays its statement, and gives standard questions.

    The `unknowns` are by default the actions that have no value and the free accelerations, or
    else the force in a joint. docs/study.md lists the questions.

    >>> from meca import Frame, Joint, Solid, parameters, point_mass, variables
    >>> (m, g, L), theta, R0 = parameters("m g L"), variables("theta"), Frame("0")
    >>> R1 = R0.rotated("1", theta, R0.z)
    >>> bob = Solid("1", R1, point_mass(m, R1.point("G", L * R1.x)))
    >>> pivot, data = Joint("pivot", R0, bob, R0.origin, axis=R0.z), {m: 1, g: 9.81, L: 2}
    >>> study = Study(System([pivot], gravity=g * R0.x, data=data, initial={theta: 1}))
    >>> study.question("formulas", id="q1").check("-g sin θ / L").correct
    True
    """

    def __init__(self, system: System, unknowns: Any = None) -> None:
        if not isinstance(system, System) or not system.joints:
            raise MecaError(
                f"Il faut ici un système avec ses liaisons, pas {checks.kind_of(system)} seul : "
                "meca.System([pivot], …)."
            )
        self._questions = StandardQuestions(system, unknowns)
        self.system, self.unknowns = self._questions.system, self._questions.unknowns

    def prompt(self, kind: str, name: str = "Question") -> Markdown:
        """The text of a standard question. It holds no answer, and goes on a student's sheet."""
        title = escaped(checks.name(name, "Le nom de la question"))
        return Markdown(french.typeset(f"**{title}.** {self._questions.asking(kind).prompt}"))

    def question(self, kind: str, *, id: str, name: str | None = None, **options: Any) -> Question:
        """A standard question, with its hint and its working. `options` are a `Question`'s."""
        prompt, expected, hint, usual = self._questions.asking(kind)
        caller: Any = inspect.currentframe()
        notebook, system = caller.f_back.f_globals, self.system
        points = [point for some in system._points.values() for point in some]
        own = [*system._bases, *system.joints, *system._placing[1], *system.data]
        own += [*self.unknowns, *points]
        around = {f"system {rank}": [item] for rank, item in enumerate(own)}
        around |= notebook | dict(caller.f_back.f_locals)
        model = Model(system, points=[*points, *(joint.point for joint in system.joints)])
        own_options = {"hints": [french.typeset(hint)], "system": system, "model": model}
        options = {**own_options, **usual, **options}
        return StudyQuestion(prompt, expected, (notebook, around), id=id, name=name, **options)

    def _repr_markdown_(self) -> str:
        return statement(self.system)

    def __repr__(self) -> str:
        return f"Study({self.system!r})"
