"""Measure the course in a real JupyterLab. The method is in docs/performance.md."""

import argparse
import compileall
import json
import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import answers
import chains
import course
import paper
import pickers
import plans
import practice
import psutil
import reading
import response
import results as class_results
import static_site
import systems
import waking
from lab import Lab
from lessons import NAMES, NOTEBOOKS

PARTS = (
    "response",
    "answers",
    "pickers",
    "practice",
    "notebooks",
    "waking",
    "tour",
    "class",
    "results",
    "paper",
    "chains",
    "plans",
    "systems",
    "reading",
    "site",
)


def report(line):
    print(line, flush=True)


def stolen_share(since):
    """The share of the wanted processor time that a virtual machine's host withheld."""
    spent = {k: v - getattr(since, k) for k, v in psutil.cpu_times()._asdict().items()}
    stolen = spent.get("steal", 0)
    return stolen / (stolen + spent["user"] + spent["system"])


def in_browser(options, results):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(NOTEBOOKS, Path(scratch) / "course")
        with Lab(folder, whole=False) as lab:
            if "response" in options.only:
                yield response.measure(lab)
                course.stop_kernel(lab)
            if "answers" in options.only:
                yield answers.measure(lab, options.notebooks)
                yield answers.ratios(results)
            if "pickers" in options.only:
                yield pickers.measure(lab)
            if "practice" in options.only:
                yield practice.measure(lab, options.repeats)
            if "notebooks" in options.only:
                yield course.measure(lab, options.notebooks, options.moves, options.repeats, report)


def on_opening(options):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(NOTEBOOKS, Path(scratch) / "course")
        with Lab(folder, whole=False, waking=True) as lab:
            if "waking" in options.only:
                yield waking.measure(lab, options.notebooks, options.repeats, report)
            if "tour" in options.only:
                yield waking.tour(lab, options.notebooks)


def parts(options, results):
    """The figures of each part in turn. `results` holds those of the earlier ones."""
    start = psutil.cpu_times()
    if {"response", "answers", "pickers", "practice", "notebooks"} & set(options.only):
        yield from in_browser(options, results)
    if {"waking", "tour"} & set(options.only):
        yield from on_opening(options)
    others = {
        "class": course.measure_class,
        "results": class_results.measure,
        "paper": paper.measure,
        "chains": lambda: {"chains": chains.measure()},
        "plans": plans.measure,
        "systems": lambda: systems.measure(options.repeats),
        "reading": lambda: {"reading_s_by_rows": reading.measure()},
        "site": lambda: static_site.measure(options.repeats, report),
    }
    yield from (measure() for part, measure in others.items() if part in options.only)
    yield {"stolen_share": stolen_share(start)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="end with the results as one object")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="parts to run")
    parser.add_argument("--notebooks", nargs="+", choices=NAMES, default=NAMES, metavar="NAME")
    parser.add_argument("--moves", type=int, default=1000, help="slider moves in each notebook")
    parser.add_argument("--repeats", type=int, default=5, help="timings of the slowest ones")
    options = parser.parse_args()

    compileall.compile_dir(NOTEBOOKS.parent / "meca", quiet=1)  # as any installation does
    results = {}
    for figures in parts(options, results):
        results |= figures
        for key, value in figures.items():
            report(f"{key}: {round(value, 2) if isinstance(value, float) else value}")
    if options.json:
        report(json.dumps(results))


if __name__ == "__main__":
    main()
