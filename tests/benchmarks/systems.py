"""A slider of the figure that is made from a system, against the course's own sliders."""

import statistics
import time

from lessons import lesson
from machines import MACHINES

import meca

COURSE = ("04_pfd", "06_equilibrage", "exercices/05_drone", "exercices/15_monocylindre")


def slider_ms(figure, moves):
    """The median processor time from a new value to a composed picture, over all the sliders."""
    times = []
    for slider in (c for c in figure._controls.values() if isinstance(c, meca.Slider)):
        way = 1 if slider.value < slider.maximum else -1
        for k in (*range(1, moves), 0):
            value = slider.value + way * k * (slider.maximum - slider.minimum) / 200
            start = time.process_time()
            figure.update(**{slider.name: value})
            times.append(1000 * (time.process_time() - start))
    return statistics.median(times)


def measure(moves):
    """`moves` is counted for each slider."""
    made = {name: slider_ms(meca.explore(build()), moves) for name, build in MACHINES.items()}
    figures = [figure for name in COURSE for figure in lesson(name).all_figures]
    sliding = [f for f in figures if any(isinstance(c, meca.Slider) for c in f._controls.values())]
    written = [slider_ms(figure, moves) for figure in sliding]
    return {
        "system_slider_ms": {name: round(ms) for name, ms in made.items()},
        "course_slider_ms": sorted(map(round, written)),
        "system_vs_course_slider": statistics.median(made.values()) / statistics.median(written),
    }
