"""What a student's kept answers say of each skill, and what to work on next."""

from collections.abc import Mapping
from typing import NamedTuple

from meca.fields.records import Record
from meca.practice.draws import LEVELS, SKILLS, Draw, is_number

_RECENT = 6  # questions of a skill; earlier mistakes are forgiven
_RECURRING = 2


class CheckedQuestion(NamedTuple):
    """A question that was checked, with the kinds of its verdicts."""

    at: str
    number: int
    verdicts: list[str]

    @property
    def level(self) -> int:
        """That of its draw."""
        return Draw(self.number).level

    @property
    def missed(self) -> bool:
        """Whether the first answer was wrong."""
        return self.verdicts[0] != "correct"


class Advice(NamedTuple):
    """A skill and a level, and the reason."""

    skill: int
    level: int
    text: str


class History:
    """The records of a notebook, by skill. `latest` is the draw that was last typed in."""

    def __init__(self, records: Mapping[str, Record]) -> None:
        keys = ((*key.partition("."), record) for key, record in records.items())
        kept = [
            (int(n), record) for n, _, rank, record in keys if is_number(n) and rank.isdecimal()
        ]
        kept.sort(key=lambda item: item[1].at)
        self.numbers = list(dict.fromkeys(number for number, _ in reversed(kept)))
        self.latest = self.numbers[0] if kept else None
        self.tries: dict[int, list[CheckedQuestion]] = {skill: [] for skill in SKILLS}
        for number, record in kept:
            if record.verdicts:
                first = CheckedQuestion(record.attempts[0].at, number, record.verdicts)
                self.tries[Draw(number).skill].append(first)
        for tries in self.tries.values():
            tries.sort()

    def advice(self) -> Advice | None:
        """The skill where mistakes recur; else a level up; else a skill that was never tried."""
        recent = {skill: tries[-_RECENT:] for skill, tries in self.tries.items() if tries}
        if not recent:
            return None
        missed = {skill: [one for one in tries if one.missed] for skill, tries in recent.items()}
        if weak := [skill for skill in recent if len(missed[skill]) >= _RECURRING]:
            skill = max(weak, key=lambda s: (len(missed[s]) / len(recent[s]), missed[s][-1].at))
            return Advice(
                skill,
                missed[skill][-1].level,
                f"Les erreurs reviennent en « {SKILLS[skill].title} » : {len(missed[skill])} "
                f"premiers essais faux sur vos {len(recent[skill])} dernières questions.",
            )
        skill = max(recent, key=lambda s: recent[s][-1].at)
        level, title = recent[skill][-1].level, SKILLS[skill].title
        if sum(one.level == level and not one.missed for one in recent[skill]) < _RECENT - 1:
            return None
        if level < LEVELS[-1]:
            return Advice(skill, level + 1, f"« {title} » va bien : passez au niveau {level + 1}.")
        new = next((other for other in SKILLS if other not in recent), None)
        return Advice(new, 1, f"Vous n’avez pas essayé « {SKILLS[new].title} ».") if new else None

    def table(self) -> str:
        """The skills that were tried, in Markdown."""
        rows = [
            f"| {SKILLS[skill].title} | {len({one.number for one in tries})} "
            f"| {sum('correct' in one.verdicts for one in tries)} sur {len(tries)} "
            f"| {sum(not one.missed for one in tries)} "
            f"| {' '.join('✗' if one.missed else '✓' for one in tries[-_RECENT:])} |"
            for skill, tries in self.tries.items()
            if tries
        ]
        head = "| Votre bilan | Exercices | Questions résolues | Du premier coup | Récemment |"
        empty = "Votre bilan s’affichera ici, thème par thème, dès votre première réponse."
        return "\n".join([head, "|:--|--:|--:|--:|:--|", *rows]) if rows else empty
