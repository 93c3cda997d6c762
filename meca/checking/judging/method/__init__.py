"""Judging the steps of the method: the joint graph, the external actions, and the plan."""

from meca.ask._method import Actions, JointGraph, Method, Strategy
from meca.checking.judging.answers import Answer
from meca.checking.judging.method.actions import ActionsAnswer
from meca.checking.judging.method.graphs import GraphAnswer
from meca.checking.judging.method.plans import PlanAnswer
from meca.checking.judging.options import Criteria

_ANSWERS = {Strategy: PlanAnswer, Actions: ActionsAnswer, JointGraph: GraphAnswer}


def expect_method(asked: Method, criteria: Criteria) -> Answer:
    """The answer that judges a step of the method."""
    return _ANSWERS[type(asked)](asked.value, criteria, asked)
