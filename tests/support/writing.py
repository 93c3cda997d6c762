"""Answers written out as a student would type them, by code that the reader does not share."""

import re
from dataclasses import replace

import sympy as sp
from sympy.physics.vector import Vector
from sympy.printing.pretty.pretty_symbology import greek_unicode

import meca
from meca.ask._forms import place_of
from meca.checking.judging import answers, choices, expectations, inequalities, joints
from meca.checking.judging.method.picked import PickedAnswer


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


def _joint(answer, write):
    joint = answer.value
    if answer.source:
        torsor = getattr(joint, answer.source)
        own = zip(joint.unknowns + joint.freedoms, sp.symbols("k_1:7"), strict=False)
        torsor, point = torsor.subs(dict(own)), joint.point.name
        if joint.action._basis is None:
            return [write(torsor.resultant), write(torsor.moment), point]
        return [*([*map(write, row)] for row in torsor.components(answer.frame).tolist()), point]
    roles = ["normale"] if joint._type.role == "normale" else ["direction", "normale"]
    lines = (f", de {role} {write(d)}" for role, d in zip(roles, joint._directions, strict=False))
    return f"{joint.kind} de centre {joint.point.name}{''.join(lines)}"


def _phrases(answer):
    """A list of actions, a graph or a plan, item by item."""
    if isinstance(answer.value, dict):
        return list(answer.value)
    if isinstance(answer.value, meca.Mechanism):
        return [
            f"{j.solids[0].name} – {j.solids[1].name} : "
            + _joint(joints.JointAnswer(j, answer.criteria), on_paper)
            for j in answer.value.joints
        ]
    return [
        f"{{{' + '.join(solid.name for solid in step.solids)}}} : {step.theorem}"
        + (f" en {step.point.name}" if step.point else "")
        + (f" selon {on_paper(step.direction)}" if step.direction else "")
        for step in answer.value
    ]


def wrong_entries(answer):
    """Entries that are not formulas, each with the kinds of verdict that it may get."""
    if isinstance(answer, PickedAnswer):
        fewer = " ; ".join(_phrases(answer)[1:])
        return [(fewer, {"missing_action", "missing_joint", "absent", "blocked"})] * bool(fewer)
    if isinstance(answer, inequalities.Inequality):
        return [(entry(answer).translate(str.maketrans("<≤>≥", ">≥<≤")), {"direction"})]
    if answer.value.kind == "encastrement":
        return []
    fixed = meca.Joint("encastrement", *answer.value.solids, answer.value.point)
    return [(entry(replace(answer, value=fixed)), {"missing_freedom"})]


def entry(answer, write=on_paper):
    """What goes in the boxes of an expected answer."""
    value = answer.value
    if isinstance(answer, expectations.Several):
        return [entry(part, write) for part in value.values()]
    if isinstance(answer, choices.Choices):
        return "".join(sorted(value))
    if isinstance(answer, inequalities.Inequality):
        cases = ([f"{write(r.left)} {r.sign} {write(r.right)}" for r in c] for c in value.cases)
        return " ou ".join(map(" et ".join, cases))
    if isinstance(answer, joints.JointAnswer):
        return _joint(answer, write)
    if isinstance(answer, PickedAnswer):
        return " ; ".join(_phrases(answer))
    if isinstance(answer, answers.EquationsAnswer):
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
        value = value.matrix(*place_of(value))
    if isinstance(value, sp.MatrixBase):
        return [[write(box) for box in row] for row in value.tolist()]
    return write(value)


def right_entry(question, write=on_paper):
    return entry(question._answer, write) if question._answer else "Un raisonnement."
