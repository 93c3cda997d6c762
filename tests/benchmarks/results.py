"""Time `meca results` on classes of 48 and 480 students. Run as a script to print it."""

import json
import random
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from meca.fields import records

FAULTS = Path(__file__).parents[1] / "lessons/faults"
NOTEBOOK = "exercices/02_machine_a_vibrer"
# A question's right answer as terms, then some wrong ones.
ANSWERS = {
    "q1_vitesse": (["x' x0", "c ω y2"], ["c ω y2", "x' x0 - c ω y2", "x' x0 + c ω x2"]),
    "q1_acceleration": (
        ["x'' x0", "(-c ω²) x2"],
        ["x'' x0", "x'' x0 + c ω² x2", "x'' x0 - c ω x2"],
    ),
    "q3c": (
        ["M2 c/(M1 + M2)", "(-M2 c) cos(ω t)/(M1 + M2)"],
        ["-M2 c cos(ω t)/(M1 + M2)", "M2 c (1 - cos(ω t))/M1", "M2 c (cos(ω t) - 1)/(M1 + M2)"],
    ),
}


def hand_in(rank: int) -> str:
    """A student's file. Blanks make each text their own, so that no verdict is reused."""
    dice = random.Random(rank)
    clock = datetime(2026, 1, 15, tzinfo=UTC) + timedelta(hours=rank)
    kept = {}
    for key, (terms, mistakes) in ANSWERS.items():
        tries = [(dice.choice(mistakes), "unknown")] * (dice.random() < 0.4)
        if not tries or dice.random() < 0.6:
            tries.append((" + ".join(dice.sample(terms, len(terms))), "correct"))
        attempts = []
        for text, verdict in tries:
            clock += timedelta(seconds=dice.uniform(20, 200))
            entry = [" " * (rank // 22) + text + " " * (rank % 22)]
            attempts.append(records.Attempt(clock.isoformat(), entry, verdict))
        kept[key] = records.Record(key, attempts[-1].entry, attempts[-1].at, attempts)
    return records.dumps({NOTEBOOK: kept})


def hand_in_course(rank: int) -> str:
    """A student's file on the nine notebooks that have the most kept mistakes, a third of them."""
    dice, clock = random.Random(rank), datetime(2026, 1, 15, tzinfo=UTC).isoformat()
    files = {path.stem: json.loads(path.read_text("utf-8")) for path in FAULTS.glob("*.json")}
    kept = {}
    for name in sorted(files, key=lambda name: (-len(files[name]), name))[:9]:
        cases = [case for case in files[name] if ";" not in case["typed"]]
        chosen = {case["question"]: [case["typed"]] for case in dice.sample(cases, len(cases) // 3)}
        kept[f"exercices/{name}"] = {
            key: records.Record(key, entry, clock, [records.Attempt(clock, entry, "unknown")])
            for key, entry in chosen.items()
        }
    return records.dumps(kept)


def timed(files: list[str]) -> float:
    """The seconds of the whole command on these students' files."""
    with tempfile.TemporaryDirectory() as scratch:
        for rank, text in enumerate(files, 1):
            file = Path(scratch, "rendus", f"Élève {rank}", "reponses-meca.json")
            file.parent.mkdir(parents=True)
            file.write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "meca", "results", "rendus"]
        start = time.perf_counter()
        done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=True)
        assert f"Bilan de {len(files)} " in done.stdout and "Ses réponses" not in done.stderr, done
        return time.perf_counter() - start


def measure(sizes=(48, 480)) -> dict[str, float]:
    """Each size of class on one notebook, with their ratio; then the first on nine notebooks."""
    seconds = {f"results_s_{n}_students": timed(list(map(hand_in, range(n)))) for n in sizes}
    first, *_, last = seconds.values()
    nine = timed(list(map(hand_in_course, range(sizes[0]))))
    return seconds | {"results_growth": last / first, "results_s_nine_notebooks": nine}


if __name__ == "__main__":
    for name, value in measure().items():
        print(f"{name}: {value:.1f}")
