"""True lines of working, and the same lines spoilt."""

import random
import re
from pathlib import Path

import sympy as sp
from sympy.physics.vector import Vector
from writing import on_paper

from meca.checking.lines.gaps import are_equal
from meca.mechanics import vectors


def written():
    """The lines of lessons/lines.txt, by notebook: each is its question, its sign and its text."""
    text = (Path(__file__).parents[1] / "lessons/lines.txt").read_text("utf-8")
    _, *parts = re.split(r"(?m)^\[(\w+)\]$", text)
    return {
        f"exercices/{name}": [row.split(" ", 2) for row in rows.strip().splitlines()]
        for name, rows in zip(parts[::2], parts[1::2], strict=True)
    }


def spoilt(value, question, dice):
    """Typed out, with one of its terms reversed, doubled or left out; None if all are zero."""
    if isinstance(value, Vector):
        value = vectors.tidy_vector(value)
        pieces = [(x, unit) for c, unit in vectors.terms(value) for x in sp.Add.make_args(c)]
        terms = [vectors.assemble([piece]) for piece in pieces]
    else:
        is_formula = isinstance(value, sp.Expr) and not value.is_Matrix and not value.is_number
        terms = sp.Add.make_args(value) if is_formula else []
    cases = question._marker.world.particular()
    terms = [term for term in terms if not any(are_equal(term, sp.S.Zero, x) for x in cases)]
    return on_paper(value + dice.choice([-2, -1, 1]) * dice.choice(terms)) if terms else None


def assert_sound(questions, lines_of, seed):
    """No true line is crossed, and no spoilt one is ticked. Returns how many were decided."""
    dice, decided = random.Random(seed), 0
    for question in questions:
        for members, value in lines_of(question):
            line = " = ".join(members)
            verdict = question.check_step(line)
            assert verdict.kind in ("correct", "form"), (line, verdict)
            if verdict.correct and (wrong := spoilt(value, question, dice)):
                verdict = question.check_step(line := f"{members[0]} = {wrong}")
                assert not verdict.correct, line
                decided += verdict.kind != "form"
    return decided
