"""From a system to an exercise: its statement, and the questions that are usually asked of it."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from IPython.display import Markdown
from sympy.physics.vector import Point

from meca import ask, french
from meca.checking.verdicts import escaped
from meca.errors import MecaError
from meca.figures.data_sliders import unit_of
from meca.mechanics import vectors
from meca.mechanics.equations import unknowns_of
from meca.mechanics.frames import frame_of
from meca.mechanics.isolation import Load
from meca.mechanics.kinematics import Body, velocity
from meca.mechanics.motions import Motion
from meca.mechanics.notation import latex, name_latex, number_latex, plain_text
from meca.mechanics.solids import is_fixed
from meca.mechanics.system import System
from meca.practice.exercises import arrow
from meca.practice.statements import named, statement
from meca.questions import Question
from meca.symbolic import checks
from meca.symbolic.substitution import substitute
from meca.symbolic.time import quantities, t, variable_of
from meca.units import si_size

_INSTANTS = np.array([0, 1 / 13, 1 / 9])  # shares of the duration; the latest that works is used


class Asking(NamedTuple):
    """A standard question, before it has an id. `options` are those of `Question`."""

    prompt: str
    expected: Any
    hint: str
    options: Mapping[str, Any] = {}


class StudyQuestion(Question):
    """A question with its `prompt`. It knows the names of its system, and its notebook's."""

    def __init__(self, prompt: str, expected: Any, around: Any, **options: Any) -> None:
        self.prompt, self._given = french.typeset(prompt), around
        super().__init__(expected, **options)

    def _surroundings(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return self._given


class Study:
    """An exercise on a system. It displays its statement, and gives standard questions.

    The `unknowns` are by default the actions that have no value and the free accelerations, or
    else the force in a joint. docs/study.md lists the questions.

    >>> from meca import Frame, Joint, Solid, parameters, point_mass, variables
    >>> (m, g, L), theta, R0 = parameters("m g L"), variables("theta"), Frame("0")
    >>> R1 = R0.rotated("1", theta, R0.z)
    >>> bob = Solid("1", R1, point_mass(m, R1.point("G", L * R1.x)))
    >>> pivot, data = Joint("pivot", R0, bob, R0.origin, axis=R0.z), {m: 1, g: 9.81, L: 2}
    >>> study = Study(System([pivot], gravity=g * R0.x, data=data, initial={theta: 1}))
    >>> study.question("formulas", id="q1").check("-g sin θ / L").correct
    True
    """

    def __init__(self, system: System, unknowns: Any = None) -> None:
        if not isinstance(system, System) or not system.joints:
            raise MecaError(
                f"Il faut ici un système avec ses liaisons, pas {checks.kind_of(system)} seul : "
                "meca.System([pivot], …)."
            )
        self._motion = Motion(system)
        self.system = system._assuming(dict(self._assumed(system)))
        self._asked: dict[str, Asking] = {}
        self._instant = self._values()
        self.unknowns = self._usual_unknowns() if unknowns is None else unknowns_of(unknowns)

    def prompt(self, kind: str, name: str = "Question") -> Markdown:
        """The text of a standard question. It holds no answer, and goes on a student's sheet."""
        title = escaped(checks.name(name, "Le nom de la question"))
        return Markdown(french.typeset(f"**{title}.** {self._asking(kind).prompt}"))

    def question(self, kind: str, *, id: str, name: str | None = None, **options: Any) -> Question:
        """A standard question, with its hint and its working. `options` are a `Question`'s."""
        prompt, expected, hint, usual = self._asking(kind)
        caller: Any = inspect.currentframe()
        notebook, system = caller.f_back.f_globals, self.system
        own = [*system._bases, *system.joints, *system._placing[1], *system.data]
        own += [*self.unknowns, *(point for some in system._points.values() for point in some)]
        around = {f"system {rank}": [item] for rank, item in enumerate(own)}
        around |= notebook | dict(caller.f_back.f_locals)
        options = {"hints": [french.typeset(hint)], "system": system, **usual, **options}
        return StudyQuestion(prompt, expected, (notebook, around), id=id, name=name, **options)

    def _asking(self, kind: str) -> Asking:
        makers: dict[str, Callable[[], Asking]] = {
            "graph": self._graph,
            "torsor": self._torsor,
            "velocity": self._velocity,
            "acceleration": self._acceleration,
            "actions": self._actions,
            "strategy": self._strategy,
            "formulas": self._formulas,
            "reactions": self._reactions,
            "numbers": self._numbers,
        }
        if not isinstance(kind, str) or kind not in makers:
            kinds = french.listing((f'"{kind}"' for kind in makers), "ou")
            raise MecaError(f"« {kind} » n'est pas une question type. Choisissez {kinds}.")
        if kind not in self._asked:
            self._asked[kind] = makers[kind]()
        return self._asked[kind]

    def _repr_markdown_(self) -> str:
        return statement(self.system)

    def __repr__(self) -> str:
        return f"Study({self.system!r})"

    # What the data say

    def _assumed(self, system: System) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """What is still stays so. Beside a free motion, an imposed one is a hypothesis too."""
        motion, laws = self._motion, dict(self._motion._givens.laws)
        for variable in motion._givens.variables:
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
        speeds = [q for q in self._motion._states.started if variable_of(q)[1] == 1]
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
                sentences.append(text + f" et le moment ${latex(torsor.moment)}$" * (torsor.moment != 0) + ". ")
        return "".join(sentences)

    def _is_off_plane(self, unknown: sp.Expr) -> bool:
        return self.system._plane is not None and unknown not in self._used

    @cached_property
    def _used(self) -> set[sp.Expr]:
        return quantities(sp.Tuple(*self.system._every_equation))

    # The questions

    def _graph(self) -> Asking:
        prompt = "D'après le schéma, construisez le graphe des liaisons."
        hint = "Chaque symbole relie deux couleurs, donc deux solides. Cherchez son centre et son axe."
        return Asking(prompt, ask.joint_graph(self.system), hint)

    def _torsor(self) -> Asking:
        joints = [load.joint for load in self.system._loads if load.joint]
        joint = next((joint for joint in reversed(joints) if joint in self.system.joints), joints[0])
        (first, second), basis = map(named, joint.solids), joint.action._basis
        where = f"en ${latex(joint.point)}$" + (f", dans la base {named(basis)}" if basis else "")
        spatial = ", sans supposer le problème plan" * (self.system._plane is not None)
        prompt = f"Donnez la forme du torseur de l'action de {first} sur {second} {where}{spatial}."
        hint = "Une liaison parfaite ne transmet rien selon les mouvements qu'elle permet."
        solution = ["À chaque mouvement permis correspond une puissance nulle :", joint.action]
        return Asking(prompt, joint, hint, {"torsor": "action", "solution": solution})

    def _held(self, quantity: ask.Quantity) -> ask.Quantity:
        return quantity.subs(self.system._laws) if self.system._laws else quantity

    @cached_property
    def _carried(self) -> tuple[Point, Body] | None:
        """A point that moves, and its solid: the last centre of inertia, or else a joint's centre."""
        system, bodies = self.system, self.system._moving()[::-1]
        pairs = [(point, body) for body in bodies for point in system._points[frame_of(body)]]
        pairs += [(joint.point, joint.solids[1]) for joint in system.joints]
        for point, body in pairs:
            speed = vectors.substitute_vector(velocity(point, body, system._ground), system._laws)
            if is_fixed(point, frame_of(body)) and not vectors.is_null(speed):
                return point, body
        return None

    def _velocity(self) -> Asking:
        ground = self.system._ground
        if not self._motion.moves:
            load, point = self._lever
            prompt = f"Exprimez le vecteur ${arrow(point, load.torsor.point)}$."
            hint = "Passez par les points de l'énoncé, avec la relation de Chasles."
            return Asking(prompt, ask.position(point, load.torsor.point), hint, self._tied())
        if self._carried is None:
            spin = ask.angular_velocity(self.system._moving()[-1], ground)
            prompt = f"Exprimez le vecteur rotation ${spin._label}$."
            return Asking(prompt, self._held(spin), "Les rotations se composent.", self._tied())
        speed = ask.velocity(*self._carried, ground)
        path = arrow(ground.origin, self._carried[0])
        hint = f"Dérivez ${path}$ dans la base {named(ground)} : les autres bases peuvent y tourner."
        return Asking(f"Exprimez la vitesse ${speed._label}$.", self._held(speed), hint, self._tied())

    def _acceleration(self) -> Asking:
        ground = self.system._ground
        if not self._motion.moves:
            load, point = self._lever
            prompt = f"Exprimez le moment en ${latex(point)}$ de l'action « {escaped(load.name)} »."
            moment = ask.formula(load.torsor.at(point).moment)
            arm, force = arrow(point, load.torsor.point), latex(load.torsor.resultant)
            product = rf"{arm} \wedge \left({force}\right)"
            product += f" + {latex(load.torsor.moment)}" * (load.torsor.moment != 0)
            options = {"solution": [(product, moment.value)], **self._tied()}
            prompt = self._introduced(list(load.joint.unknowns) if load.joint else []) + prompt
            return Asking(prompt, moment, "Formez le produit vectoriel du bras et de la force.", options)
        hint = "Dérivez le résultat précédent, sans oublier ses vecteurs unitaires."
        if self._carried is None:
            spin = ask.angular_velocity(self.system._moving()[-1], ground)
            prompt = f"Dérivez ${spin._label}$ dans la base {named(ground)}."
            return Asking(prompt, self._held(ask.derivative(spin, ground)), hint, self._tied())
        gain = ask.acceleration(*self._carried, ground)
        return Asking(f"Exprimez l'accélération ${gain._label}$.", self._held(gain), hint, self._tied())

    @cached_property
    def _lever(self) -> tuple[Load, Point]:
        """A force, and the centre of a joint about which it has a moment."""
        for load in sorted(self.system._loads, key=lambda load: load.joint is not None):
            for point in (joint.point for joint in self.system.joints):
                if load.torsor.point and not vectors.is_null(
                    load.torsor.at(point).moment - load.torsor.moment
                ):
                    return load, point
        raise MecaError("Rien ne bouge, et aucune force n'a de bras de levier. Retirez la question.")

    def _actions(self) -> Asking:
        solids = self.system.strategy(self.unknowns)[-1].solids
        names = " + ".join(name_latex(solid.name) for solid in solids)
        names = rf"\lbrace {names} \rbrace" if len(solids) > 1 else names
        prompt = f"On isole ${names}$. Faites le bilan des actions extérieures."
        hint = "Sur le graphe, entourez ce qui est isolé : comptez tout ce qui franchit ce trait."
        return Asking(prompt, ask.actions(self.system.isolate(solids)), hint)

    def _strategy(self) -> Asking:
        prompt = f"On cherche {_listed(self.unknowns)}. Que faut-il isoler, et quelles équations écrire ?"
        hint = "Cherchez les équations où les liaisons coupées ne transmettent rien."
        expected = ask.strategy(self.system, self.unknowns)
        return Asking(self._introduced(self.unknowns) + prompt, expected, hint)

    def _formulas(self) -> Asking:
        hint = "Suivez votre plan, en ne calculant que les projections qu'il demande."
        return self._expressed(self._solved, hint)

    def _expressed(self, solved: dict[sp.Expr, ask.Quantity], hint: str) -> Asking:
        used = quantities(sp.Tuple(*(quantity.value for quantity in solved.values())))
        moving = list(sp.ordered(q for q in used if q.has(t)))
        terms = f"des données et de {_listed(moving)}" if moving else "des données"
        prompt = f"Exprimez {_listed(list(solved))} en fonction {terms}."
        expected = solved if len(solved) > 1 else next(iter(solved.values()))
        return Asking(self._introduced(list(solved)) + prompt, expected, hint, self._tied(*solved))

    def _reactions(self) -> Asking:
        """The force in another joint; where none is determined, the energy or the hyperstatism."""
        system = self.system
        for _, forces in self._joint_forces():
            if not {*forces} & {*self.unknowns}:
                solved = ask.solve(system, [*self._motion.drives, *forces])
                hint = "Coupez cette liaison, puis projetez le théorème de la résultante."
                return self._expressed({force: solved[force] for force in forces}, hint)
        if self._motion.moves and (solids := system._whole()._massive):
            energy = ask.kinetic_energy(solids, system._ground, system._laws)
            hint = "Ajoutez les énergies des solides : translation du centre, et rotation."
            return Asking("Exprimez l'énergie cinétique de l'ensemble.", energy, hint, self._tied())
        prompt = "Quel est le degré d'hyperstatisme du mécanisme, compté dans l'espace ?"
        mechanism = system.mechanism
        terms = mechanism.mobility, 6 * len(mechanism.cycles), mechanism._freedom_count
        solution = [(r"h = m + 6\,\gamma - I_c", "{} + {} - {}".format(*terms))]
        hint = "Comptez les mobilités, les cycles et les inconnues cinématiques."
        return Asking(prompt, mechanism.hyperstatism, hint, {"solution": solution})

    def _numbers(self) -> Asking:
        """From the values as they are printed, so that a student finds the very same result."""
        used = quantities(sp.Tuple(*(quantity.value for quantity in self._solved.values())))
        values, stated = {}, []
        for quantity in sorted(sp.ordered(used), key=lambda q: (q.has(t), variable_of(q)[1])):
            unit = self._unit(quantity)
            exact = self._instant[quantity] if quantity.has(t) else substitute(quantity, self.system.data)
            digits = 2 if quantity.has(t) and not self.system._constraints else 4
            shown = float(f"{float(exact) / si_size(unit):.{digits}g}")
            values[quantity] = shown * si_size(unit)
            space = "" if unit in ("", "°") else "\xa0"
            stated.append(f"${latex(quantity)} = {number_latex(shown)}${space}{unit}")
        numbers = {unknown: quantity.subs(values) for unknown, quantity in self._solved.items()}
        units = {unknown: self._unit(unknown) for unknown in numbers}
        prompt = f"Calculez {_listed(list(numbers))}" + f" pour {french.listing(stated)}" * bool(stated)
        hint = "Convertissez tout en unités du Système international, et les angles en radians."
        if len(numbers) > 1:
            return Asking(f"{prompt}.", numbers, hint, {"unit": units})
        return Asking(f"{prompt}.", *numbers.values(), hint, {"unit": units[self.unknowns[0]]})

    def _unit(self, quantity: sp.Expr) -> str:
        variable, motion = variable_of(quantity)[0], self._motion
        is_known = variable in (*motion._givens.variables, *motion.drives, *motion.known)
        usual = "s" if quantity == t else motion.usual_unit(variable) if is_known else ""
        return unit_of(quantity, motion.angles, usual)


def _listed(items: list[sp.Expr]) -> str:
    return french.listing(f"${latex(item)}$" for item in items)
