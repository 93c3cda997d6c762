"""A system as a problem: what its data hold still, what is sought, and one instant in numbers."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from meca import ask
from meca.errors import MecaError
from meca.mechanics.equations import unknowns_of
from meca.mechanics.isolation import Load
from meca.mechanics.motions import Motion
from meca.mechanics.notation import latex
from meca.mechanics.system import System
from meca.practice.statements import named
from meca.symbolic.time import quantities, t, variable_of

_INSTANTS = np.array([0, 1 / 13, 1 / 9])  # shares of the duration; the latest that works is used


class PosedSystem:
    """`system` has the hypotheses that its data imply, and `unknowns` are what is sought."""

    def __init__(self, system: System, unknowns: Any) -> None:
        self._motion = Motion(system)
        self.system = system._assuming(dict(self._assumed(system)))
        self._instant = self._values()
        self.unknowns = self._usual_unknowns() if unknowns is None else unknowns_of(unknowns)

    def _assumed(self, system: System) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """What is still stays so. Beside a free motion, an imposed one is a hypothesis too."""
        motion, laws = self._motion, dict(self._motion.givens.laws)
        for variable in motion.givens.variables:
            speed, gain = variable.diff(t), variable.diff(t, 2)
            if {variable, speed, gain} & system._laws.keys():
                continue
            if not motion.moves or (variable in laws and not laws[variable].has(t)):
                yield speed, sp.S.Zero
            elif motion.free and variable in laws and laws[variable].diff(t, 2) == 0:
                yield gain, sp.S.Zero
            elif motion.free:
                given = (key for key in (variable, speed, gain) if key in system.data)
                yield from [(key, system.data[key]) for key in given][-1:]

    def _values(self) -> dict[sp.Expr, float]:
        """The state and the actions at one ordinary instant. The undetermined ones are left out."""
        times = _INSTANTS * self._motion.duration({})
        found = self._motion.over({}, t, times)
        rows = {q: np.resize(row, len(times)) for q, row in {**found.values, t: times}.items()}
        usable = np.flatnonzero(np.isfinite([*rows.values()]).all(axis=0))
        if not usable.size:
            raise MecaError(found.obstacle or "Le mécanisme part d'une position singulière.")
        return {q: float(row[usable[-1]]) for q, row in rows.items() if q not in found.undetermined}

    def _usual_unknowns(self) -> list[sp.Expr]:
        """Of variables that roll on each other, one acceleration is enough."""
        speeds = [q for q in self._motion.started if variable_of(q)[1] == 1]
        found = [*self._motion.drives, *(speed.diff(t) for speed in speeds)]
        found = found or next((forces for _, forces in self._joint_forces()), [])
        if not found:
            raise MecaError(
                "Il n'y a rien à chercher : toutes les actions ont une valeur, et aucune force de "
                "liaison n'est déterminée. Retirez une action de data, ou libérez une liaison."
            )
        return found

    def _joint_forces(self) -> Iterator[tuple[Load, list[sp.Expr]]]:
        """For each joint that has some, the determined components of its force."""
        known = [u for u in self._motion.known if u in self._instant]
        for load in self.system._loads:
            unknowns = load.joint.unknowns if load.joint else ()
            forces = [u for u in unknowns if u in known and self._motion.usual_unit(u) == "N"]
            if any(self._instant[force] for force in forces):
                yield load, forces

    @cached_property
    def _solved(self) -> dict[sp.Expr, ask.Quantity]:
        return ask.solve(self.system, self.unknowns)

    def _tied(self, *unknowns: sp.Expr) -> dict[str, Any]:
        """An answer may use the closure, the hypotheses and the other unknowns, but not itself."""
        laws = dict(self.system._laws)
        if unknowns:
            laws |= {u: found.value for u, found in self._solved.items() if u not in unknowns}
        ties = [sp.Eq(key, law, evaluate=False) for key, law in laws.items()]
        ties += self.system._constraints
        return {"constraints": ties, "without": list(unknowns)} if ties else {}

    def _introduced(self, unknowns: list[sp.Expr]) -> str:
        """What the joints' unknowns among these stand for."""
        sentences = []
        for load in (load for load in self.system._loads if load.joint):
            if load.joint and {*load.joint.unknowns} & {*unknowns}:
                outside = {u: 0 for u in load.joint.unknowns if self._is_off_plane(u)}
                torsor, (first, second) = load.torsor.subs(outside), map(named, load.joint.solids)
                text = f"En ${latex(torsor.point)}$, {first} exerce sur {second} la force "
                text += f"${latex(torsor.resultant)}$"
                sentences.append(
                    text + f" et le moment ${latex(torsor.moment)}$" * (torsor.moment != 0) + ". "
                )
        return "".join(sentences)

    def _is_off_plane(self, unknown: sp.Expr) -> bool:
        return self.system._plane is not None and unknown not in self._used

    @cached_property
    def _used(self) -> set[sp.Expr]:
        return quantities(sp.Tuple(*self.system._every_equation))
