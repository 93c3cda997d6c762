"""Time PDF sheets against the baseline. Run as a script to print it; its argument is the class."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BASELINE = "import sympy, matplotlib.pyplot, ipywidgets"
COURSE = Path(__file__).parents[2] / "notebooks"
EXERCISE = COURSE / "exercices/05_drone.ipynb"
SMALL, LARGE = COURSE / "exercices/14_arc_boutement.ipynb", COURSE / "02_mecanismes.ipynb"


def _seconds(*command):
    start = time.perf_counter()
    subprocess.run([sys.executable, *command], check=True, capture_output=True)
    return time.perf_counter() - start


def _printed(*words):
    with tempfile.TemporaryDirectory() as folder:
        run = "import sys, meca.cli; sys.exit(meca.cli.main(sys.argv[1:]))"
        return _seconds("-c", run, *words, "--format", "pdf", "--output", folder)


def measure(students=48):
    """Each figure is the median of three rounds."""
    rounds = [_round(students) for _ in range(3)]
    return {key: statistics.median(ratios[key] for ratios in rounds) for key in rounds[0]}


def _round(students):
    """A class's draws with their key, an exercise's two sheets, and a small and a large one."""
    baseline = statistics.median(_seconds("-c", BASELINE) for _ in range(3))
    seconds = {
        "draws_pdf": _printed("draws", "4", "--level", "2", "--count", str(students)),
        "statement_pdf": _printed("export", str(EXERCISE)),
        "correction_pdf": _printed("export", str(EXERCISE), "--solutions"),
        "small_pdf": _printed("export", str(SMALL), "--solutions"),
        "large_pdf": _printed("export", str(LARGE), "--solutions"),
    }
    return {f"{name}_vs_baseline": taken / baseline for name, taken in seconds.items()}


if __name__ == "__main__":
    print(measure(*map(int, sys.argv[1:])))
