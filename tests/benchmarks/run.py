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


def in_browser(options):
    results = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(NOTEBOOKS, Path(scratch) / "course")
        with Lab(folder, whole=False) as lab:
            if "response" in options.only:
                results |= response.measure(lab)
                course.stop_kernel(lab)
            if "answers" in options.only:
                results |= answers.measure(lab, options.notebooks)
                results |= answers.ratios(results)
            if "pickers" in options.only:
                results |= pickers.measure(lab)
            if "practice" in options.only:
                results |= practice.measure(lab, options.repeats)
            if "notebooks" in options.only:
                results |= course.measure(
                    lab, options.notebooks, options.moves, options.repeats, report
                )
    return results


def on_opening(options):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(NOTEBOOKS, Path(scratch) / "course")
        with Lab(folder, whole=False, waking=True) as lab:
            results = {}
            if "waking" in options.only:
                results |= waking.measure(lab, options.notebooks, options.repeats, report)
            if "tour" in options.only:
                results |= waking.tour(lab, options.notebooks)
            return results


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="end with the results as one object")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="parts to run")
    parser.add_argument("--notebooks", nargs="+", choices=NAMES, default=NAMES, metavar="NAME")
    parser.add_argument("--moves", type=int, default=1000, help="slider moves in each notebook")
    parser.add_argument("--repeats", type=int, default=5, help="timings of the slowest ones")
    options = parser.parse_args()

    compileall.compile_dir(NOTEBOOKS.parent / "meca", quiet=1)  # as any installation does
    start = psutil.cpu_times()
    in_lab = {"response", "answers", "pickers", "practice", "notebooks"}
    results = in_browser(options) if in_lab & set(options.only) else {}
    if {"waking", "tour"} & set(options.only):
        results |= on_opening(options)
    if "class" in options.only:
        results |= course.measure_class()
    if "results" in options.only:
        results |= class_results.measure()
    if "paper" in options.only:
        results |= paper.measure()
    if "chains" in options.only:
        results["chains"] = chains.measure()
    if "systems" in options.only:
        results |= systems.measure(options.repeats)
    if "reading" in options.only:
        results["reading_s_by_rows"] = reading.measure()
    if "site" in options.only:
        results |= static_site.measure(options.repeats, report)
    results["stolen_share"] = stolen_share(start)
    for key, value in results.items():
        report(f"{key}: {round(value, 2) if isinstance(value, float) else value}")
    if options.json:
        report(json.dumps(results))


if __name__ == "__main__":
    main()
