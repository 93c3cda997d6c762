"""What a question on the method asks for: a plan, a list of actions, or a joint graph."""

from typing import Any

from meca.ask._equations import _checked
from meca.ask._quantity import Quantity
from meca.errors import MecaError
from meca.mechanics.equations import unknowns_of
from meca.mechanics.isolation import Isolation
from meca.mechanics.system import System
from meca.symbolic import checks


class Method(Quantity):
    """A step of the method. It is picked rather than typed, and nothing is computed with it."""

    def _repr_latex_(self) -> Any:
        return None

    def _show(self, sheet: Any, need: Any = None) -> None:
        raise MecaError("Dans un corrigé, mettez la valeur de ce plan ou de ce graphe : .value.")


class Strategy(Method):
    """Its `value` is one of the plans that give the `wanted` unknowns."""

    def __init__(self, system: System, unknowns: Any) -> None:
        self.system, self.wanted = system, unknowns_of(unknowns)
        self.value = system.strategy(self.wanted)


class Actions(Method):
    """Its `value` is what acts on the `isolation`, by name."""

    def __init__(self, isolation: Isolation) -> None:
        self.isolation, self.value = isolation, isolation.actions


class JointGraph(Method):
    """Its `value` is the mechanism of the `system`."""

    def __init__(self, system: System) -> None:
        self.system, self.value = system, system.mechanism


def strategy(system: System, unknowns: Any) -> Quantity:
    """What to isolate, and which equations to write, to find the unknowns."""
    return Strategy(_system(system), unknowns)


def actions(isolation: Isolation) -> Quantity:
    """The list of the external actions on an isolation."""
    if not _checked(isolation).actions:
        raise MecaError("Rien n'agit sur cet isolement. Donnez au système ses actions.")
    return Actions(isolation)


def joint_graph(system: System) -> Quantity:
    """The joints between the solids, each with its centre and its directions."""
    if not _system(system).joints:
        raise MecaError("Ce système n'a pas de liaison, donc pas de graphe. Donnez ses liaisons.")
    return JointGraph(system)


def _system(system: Any) -> System:
    if not isinstance(system, System):
        raise MecaError(
            f"Il faut ici un système, pas {checks.kind_of(system)} : meca.System(liaisons)."
        )
    return system
