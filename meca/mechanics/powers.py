"""The actions on a set of solids, outside it or within it, and the power of each."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import sympy as sp

from meca.errors import MecaError
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body, kinematic_torsor
from meca.mechanics.kinetics import power
from meca.mechanics.solids import Solid
from meca.mechanics.torsors import Torsor, as_torsor

Action = Torsor | Joint | tuple[Torsor, Body] | tuple[Torsor, Body, Body]
Actions = Action | Iterable[Action] | Mapping[str, Action]
FORMS = "Écrivez (torseur, S2) pour une action sur S2, ou (torseur, S1, S2) de S1 sur S2."


class Exerted(NamedTuple):
    """An action `on` a solid of the system, as it was `given` under `name`.

    It is exerted `by` a body, if one was named, and `inside` when that body is of the system.
    """

    name: Any
    given: Any
    torsor: Torsor
    on: Solid
    by: Body | None
    inside: bool
    joint: Joint | None

    def motion(self, reference: Frame) -> tuple[Body, Body]:
        """The motion in which it works. A perfect joint takes no power from its own."""
        if self.joint is not None and self.by is not None:
            return (self.on, self.on) if self.inside else (self.by, reference)
        return self.on, self.by if self.inside and self.by is not None else reference

    def power(self, reference: Frame) -> sp.Expr:
        """The Galilean power of an external action, or that of a pair of mutual ones."""
        return power(self.torsor, *self.motion(reference))


def moves(body: Body, reference: Body) -> bool:
    """Whether one body moves relative to another."""
    return kinematic_torsor(body, reference) != Torsor(0, 0)


def exerted(actions: Actions, solids: tuple[Solid, ...]) -> list[Exerted]:
    """Guard: one action, a list of them, or a dictionary that names them."""
    if isinstance(actions, Mapping):
        return [_read(name, action, solids) for name, action in actions.items()]
    if isinstance(actions, Iterable) and not is_placed(actions):
        return [_read(None, action, solids) for action in actions]
    return [_read(None, actions, solids)]


def is_placed(action: Any) -> bool:
    """Whether this is a torsor followed by its solids, rather than several actions."""
    return (
        isinstance(action, tuple | list)
        and len(action) > 1
        and isinstance(action[0], Torsor)
        and all(isinstance(body, Frame | Solid) for body in action[1:])
    )


def _read(name: Any, given: Any, solids: tuple[Solid, ...]) -> Exerted:
    what = "Chaque action" if name is None else f"L'action « {name} »"
    if isinstance(given, tuple | list) and not (is_placed(given) and len(given) < 4):
        raise MecaError(f"{what} doit dire son torseur, puis un ou deux solides. {FORMS}")
    torsor, *bodies = given if is_placed(given) else [given]
    torsor = torsor.action if isinstance(torsor, Joint) else as_torsor(torsor, what)
    joint, sides = joint_of(torsor)
    if joint and bodies and frame_of(bodies[-1]) is not frame_of(sides[-1]):
        joint = None  # it is put on another solid than the joint's
    bodies = sides if joint else bodies or [_receiver(torsor, solids, what)]
    by, on = bodies[0] if len(bodies) > 1 else None, bodies[-1]
    source, target = _member(by, solids), _member(on, solids)
    if target is not None:
        return Exerted(name, given, torsor, target, source or by, source is not None, joint)
    if source is not None:  # the system receives the reaction
        return Exerted(name, given, -torsor, source, on, False, joint)
    raise MecaError(
        f"Une action s'exerce sur {on.name}, qui n'est pas dans l'ensemble isolé. Retirez-la, ou "
        "isolez aussi ce solide, au besoin avec une masse nulle : meca.point_mass(0, A)."
    )


def joint_of(torsor: Torsor) -> tuple[Joint | None, list[Body]]:
    """The joint whose action or reaction this is, with the bodies that exert and receive it."""
    for joint in dict.fromkeys(joint for _, joint in torsor._unknowns):
        for sign in (1, -1):
            if torsor is joint.action or torsor == sign * joint.action:
                return joint, list(joint.solids[::sign])
    return None, []


def _receiver(torsor: Torsor, solids: tuple[Solid, ...], what: str) -> Solid:
    """The only solid, or the only one whose centre of inertia bears this force."""
    centred = [s for s in solids if s.inertia.centre is torsor.point and not torsor.moment.args]
    for candidates in (solids, centred):
        if len(candidates) == 1:
            return candidates[0]
    raise MecaError(f"{what} doit dire sur quel solide elle s'exerce. {FORMS}")


def _member(body: Body | None, solids: tuple[Solid, ...]) -> Solid | None:
    """The solid of the system that a body is, or is fixed to."""
    if body is None:
        return None
    same = [s for s in solids if s is body] or [s for s in solids if s.frame is frame_of(body)]
    return next(iter(same or (s for s in solids if not moves(body, s))), None)
