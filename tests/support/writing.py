"""Answers written out as a student would type them, by code that the reader does not share."""

import re

import sympy as sp
from sympy.physics.vector import Vector
from sympy.printing.pretty.pretty_symbology import greek_unicode

import meca
from meca.teaching.judging import answers, choices, expectations


def _spelt(expression, name):
    atoms = expression.atoms(sp.Derivative, sp.core.function.AppliedUndef, sp.Symbol)
    return sp.sstr(expression.xreplace({q: sp.Symbol(name(q)) for q in atoms}))


def in_python(expression):
    def name(q):
        return f"{q.expr.name}.diff(t, {q.derivative_count})" if q.is_Derivative else q.name

    return re.sub(r"\b(a?(sin|cos|tan2?)|sqrt|pi)\b", r"sp.\1", _spelt(expression, name))


def on_paper(value):
    """Greek letters, primes, blanks for products."""

    def name(q):
        head, index = re.fullmatch(r"([^_]+)(.*)", (q.expr if q.is_Derivative else q).name).groups()
        head = "ℓ" if head == "ell" else greek_unicode.get(head.removeprefix("var"), head)
        return head + re.sub(r"_(?=\d)", "", index) + "'" * getattr(q, "derivative_count", 0)

    if isinstance(value, Vector):
        terms = [
            f"({on_paper(c)}) {letter}{frame.name}"
            for column, frame in value.args
            for c, letter in zip(column, frame._letters, strict=True)
            if c != 0
        ]
        return " + ".join(terms) or "0"
    text = re.sub(r"\*\*2(?![\d.])", "²", _spelt(value, name)).replace("**", "^")
    text = re.sub(r"\ba(?=(sin|cos|tan)\()", "arc", text).replace(", ", " ; ")
    text = re.sub(r"(/[^ *()]+)\*", r"\1×", text).replace("*", " ")
    return text.replace("sqrt", "√").replace(".", ",")


def entry(answer, write=on_paper):
    """What goes in the boxes of an expected answer."""
    value = answer.value
    if isinstance(answer, expectations.Several):
        return [entry(part, write) for part in value.values()]
    if isinstance(answer, choices.Choices):
        return "".join(sorted(value))
    if isinstance(answer, answers.System):
        return [f"{write(equation.lhs)} = {write(equation.rhs)}" for equation in value]
    if isinstance(answer, answers.Number) and value != 0:
        return f"{float(value):.6g} {answer.criteria.unit}".replace(".", ",", 1)
    if isinstance(value, meca.Torsor):
        return [
            write(value.resultant),
            write(value.moment),
            value.point.name if value.point else "",
        ]
    if isinstance(value, meca.Inertia):
        value = value.matrix(*answers.place_of(value))
    if isinstance(value, sp.MatrixBase):
        return [[write(box) for box in row] for row in value.tolist()]
    return write(value)


def right_entry(question, write=on_paper):
    return entry(question._answer, write) if question._answer else "Un raisonnement."
