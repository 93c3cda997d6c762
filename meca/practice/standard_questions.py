"""The questions that are usually asked of a system. Each has a form for any mechanism."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.physics.vector import Point

from meca import ask, french
from meca.checking.verdicts import escaped
from meca.errors import MecaError
from meca.figures.data_sliders import unit_of
from meca.mechanics import vectors
from meca.mechanics.frames import frame_of
from meca.mechanics.isolation import Load
from meca.mechanics.kinematics import Body, velocity
from meca.mechanics.notation import latex, name_latex, number_latex
from meca.mechanics.solids import is_fixed
from meca.mechanics.system import System
from meca.practice.exercises import arrow
from meca.practice.posed_systems import PosedSystem
from meca.practice.statements import named
from meca.symbolic.substitution import substitute
from meca.symbolic.time import quantities, t, variable_of
from meca.units import si_size


class Asking(NamedTuple):
    """A standard question, before it has an id. `options` are those of `Question`."""

    prompt: str
    expected: Any
    hint: str
    options: Mapping[str, Any] = {}


class StandardQuestions(PosedSystem):
    """Each is derived once, when it is first asked for."""

    def __init__(self, system: System, unknowns: Any) -> None:
        super().__init__(system, unknowns)
        self._asked: dict[str, Asking] = {}

    def asking(self, kind: str) -> Asking:
        """The question of one kind."""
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

    def _graph(self) -> Asking:
        prompt = "D'après le schéma, construisez le graphe des liaisons."
        hint = "Chaque symbole relie deux solides. Cherchez son centre et son axe."
        return Asking(prompt, ask.joint_graph(self.system), hint)

    def _torsor(self) -> Asking:
        joints = [load.joint for load in self.system._loads if load.joint]
        joint = next(
            (joint for joint in reversed(joints) if joint in self.system.joints), joints[0]
        )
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
        """A point that moves, and its solid: the last centre of inertia, or else of a joint."""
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
        hint = (
            f"Dérivez ${path}$ dans la base {named(ground)} : les autres bases peuvent y tourner."
        )
        return Asking(
            f"Exprimez la vitesse ${speed._label}$.", self._held(speed), hint, self._tied()
        )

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
            return Asking(
                prompt, moment, "Formez le produit vectoriel du bras et de la force.", options
            )
        hint = "Dérivez le résultat précédent, sans oublier ses vecteurs unitaires."
        if self._carried is None:
            spin = ask.angular_velocity(self.system._moving()[-1], ground)
            prompt = f"Dérivez ${spin._label}$ dans la base {named(ground)}."
            return Asking(prompt, self._held(ask.derivative(spin, ground)), hint, self._tied())
        gain = ask.acceleration(*self._carried, ground)
        return Asking(
            f"Exprimez l'accélération ${gain._label}$.", self._held(gain), hint, self._tied()
        )

    @cached_property
    def _lever(self) -> tuple[Load, Point]:
        """A force, and the centre of a joint about which it has a moment."""
        for load in sorted(self.system._loads, key=lambda load: load.joint is not None):
            for point in (joint.point for joint in self.system.joints):
                if load.torsor.point and not vectors.is_null(
                    load.torsor.at(point).moment - load.torsor.moment
                ):
                    return load, point
        raise MecaError(
            "Rien ne bouge, et aucune force n'a de bras de levier. Retirez la question."
        )

    def _actions(self) -> Asking:
        solids = self.system.strategy(self.unknowns)[-1].solids
        names = " + ".join(name_latex(solid.name) for solid in solids)
        names = rf"\lbrace {names} \rbrace" if len(solids) > 1 else names
        prompt = f"On isole ${names}$. Faites le bilan des actions extérieures."
        hint = "Sur le graphe, entourez ce qui est isolé : comptez tout ce qui franchit ce trait."
        return Asking(prompt, ask.actions(self.system.isolate(solids)), hint)

    def _strategy(self) -> Asking:
        sought = _listed(self.unknowns)
        prompt = f"On cherche {sought}. Que faut-il isoler, et quelles équations écrire ?"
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
            exact = (
                self._instant[quantity]
                if quantity.has(t)
                else substitute(quantity, self.system.data)
            )
            digits = 2 if quantity.has(t) and not self.system._constraints else 4
            shown = float(f"{float(exact) / si_size(unit):.{digits}g}")
            values[quantity] = shown * si_size(unit)
            space = "" if unit in ("", "°") else "\xa0"
            stated.append(f"${latex(quantity)} = {number_latex(shown)}${space}{unit}")
        numbers = {unknown: quantity.subs(values) for unknown, quantity in self._solved.items()}
        units = {unknown: self._unit(unknown) for unknown in numbers}
        prompt = f"Calculez {_listed(list(numbers))}" + f" pour {french.listing(stated)}" * bool(
            stated
        )
        hint = "Convertissez tout en unités du Système international, et les angles en radians."
        inferred = {"model": None}  # its lines hold at this instant, and not along the motion
        if len(numbers) > 1:
            return Asking(f"{prompt}.", numbers, hint, {"unit": units, **inferred})
        (only,) = numbers
        return Asking(f"{prompt}.", numbers[only], hint, {"unit": units[only], **inferred})

    def _unit(self, quantity: sp.Expr) -> str:
        variable, motion = variable_of(quantity)[0], self._motion
        is_known = variable in (*motion.givens.variables, *motion.drives, *motion.known)
        usual = "s" if quantity == t else motion.usual_unit(variable) if is_known else ""
        return unit_of(quantity, motion.angles, usual)


def _listed(items: list[sp.Expr]) -> str:
    return french.listing(f"${latex(item)}$" for item in items)
