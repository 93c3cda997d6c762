"""A question that rests on every unknown of a system: its first wrong verdict, and its solution."""

import time

import machines
from machines import Cm, Cr

import meca
from meca import ask

CASES = {"shaft": (machines.shaft, [Cm]), "turbine": (machines.turbine, [Cm, Cr])}


def seconds(build, drives):
    system, times = build(), [time.perf_counter()]
    joint_unknowns = [unknown for joint in system.joints for unknown in joint.unknowns]
    found = ask.solve(system, [*drives, *joint_unknowns])
    action = ask.formula(system.joints[0].action).subs(found)
    question = meca.Question(action)
    times.append(time.perf_counter())
    assert "reaction" in question.check(-action.value).faults
    times.append(time.perf_counter())
    assert question._worked
    times.append(time.perf_counter())
    spans = (round(end - start, 2) for start, end in zip(times, times[1:], strict=False))
    return dict(zip(("question", "wrong_verdict", "solution"), spans, strict=True))


def measure():
    meca.Question(1).check("2")  # imports the checker
    return {f"plan_s_{name}": seconds(*case) for name, case in CASES.items()}
