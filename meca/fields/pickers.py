"""The field of a question on the method, whose boxes write the answer by mouse, touch or keys."""

from typing import Any

from meca.ask._method import JointGraph
from meca.checking.reading.entries import Group
from meca.checking.reading.picks import Picked, PlanText
from meca.fields import views
from meca.fields.storage import Slot
from meca.fields.widget import AnswerField, Task


class PickerField(AnswerField):
    """An `AnswerField` that knows three more shapes. Other fields do not carry their script."""

    _esm = f"{AnswerField._esm}\n{views.script('graph.js', 'pickers.js')}"
    _css = f"{AnswerField._css}\n{views.script('pickers.css')}"


def field_for(task: Task, slot: Slot | None, earlier: list[Any]) -> AnswerField:
    """A question's field. It folds a graph that one of the `earlier` questions has asked for."""
    shapes = [s for _, s in task.shape.parts] if isinstance(task.shape, Group) else [task.shape]
    if not any(isinstance(shape, Picked) for shape in shapes):
        return AnswerField(task, slot)
    field = PickerField(task, slot)
    drawn = [asked.system for asked in earlier if isinstance(asked, JointGraph)]
    blocks = [
        layout | {"folded": isinstance(shape, PlanText) and shape.parts.system in drawn}
        for shape, layout in zip(shapes, field.setup["blocks"], strict=True)
    ]
    field.setup = field.setup | {"blocks": blocks}
    return field
