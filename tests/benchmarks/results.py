"""Time `meca results` on classes of 48 and 480 students. Run as a script to print it."""

import random
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from meca.fields import records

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


def measure(sizes=(48, 480)) -> dict[str, float]:
    """Return the seconds of the whole command for each size of class, and their ratio."""
    seconds = {}
    for size in sizes:
        with tempfile.TemporaryDirectory() as scratch:
            for rank in range(size):
                file = Path(scratch, "rendus", f"Élève {rank + 1}", "reponses-meca.json")
                file.parent.mkdir(parents=True)
                file.write_text(hand_in(rank), encoding="utf-8")
            command = [sys.executable, "-m", "meca", "results", "rendus"]
            start = time.perf_counter()
            done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=True)
            seconds[f"results_s_{size}_students"] = time.perf_counter() - start
            assert f"Bilan de {size} " in done.stdout and "Attention" not in done.stderr, done
    first, *_, last = seconds.values()
    return seconds | {"results_growth": last / first}


if __name__ == "__main__":
    for name, value in measure().items():
        print(f"{name}: {value:.1f}")
