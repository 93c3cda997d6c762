"""A mechanism: its joint graph, its closure, its mobility and its input-output laws."""

from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
import sympy as sp
from sympy.physics.vector import Point

from meca import french
from meca.errors import MecaError
from meca.mechanics import vectors
from meca.mechanics.equations import Equations
from meca.mechanics.frames import Frame, frame_of
from meca.mechanics.joints import Joint
from meca.mechanics.kinematics import Body
from meca.mechanics.mechanisms.assembled_positions import Geometry, Pose
from meca.mechanics.mechanisms.equivalent_joints import standard_joint
from meca.mechanics.mechanisms.laws import Law, closed_form
from meca.mechanics.mechanisms.sweeps import sweep
from meca.mechanics.notation import Typeset, plain_list, plain_text, stack
from meca.mechanics.sweep_results import Sweep
from meca.mechanics.torsors import Torsor
from meca.symbolic import checks
from meca.symbolic.algebra import tidy_scalar
from meca.symbolic.rows import SINGULAR, column_space, null_space
from meca.symbolic.substitution import Values, checked_values
from meca.symbolic.zero_test import is_zero

Step = tuple[Frame, int, int]  # from this solid, through the joint of this index, with this sign


class Mechanism(Typeset):
    """Solids held by joints. A frame and the solid it carries count as one.

    `actions` names the external actions for the graph, as ``{piston: "gaz"}``; a pair of solids
    takes one that acts between them. The `ground` is by default the frame the others come from.

    >>> from meca import variables
    >>> R0 = Frame("0")
    >>> door = R0.rotated("1", variables("theta"), R0.z)
    >>> A, B = R0.origin, R0.point("B", 2 * R0.z)
    >>> hinges = Mechanism([Joint("pivot", R0, door, P, axis=R0.z) for P in (A, B)])
    >>> hinges.chain, hinges.mobility, hinges.hyperstatism, hinges.equivalent(R0, door).kind
    ('fermée', 1, 5, 'pivot')
    """

    _kind = "un mécanisme"

    def __init__(
        self,
        joints: Iterable[Joint],
        *,
        actions: Mapping[Any, Any] | None = None,
        ground: Body | None = None,
    ) -> None:
        self._joints = joints_of(joints)
        self._values: dict[sp.Expr, sp.Expr] = {}
        self._names = _names_of(self._joints)
        self._ends = [tuple(map(frame_of, joint.solids)) for joint in self._joints]
        oldest = min(self._names, key=lambda frame: len(vectors.lineage(frame)))
        self._ground = oldest if ground is None else self._node(ground)
        self._actions = self._read_actions({} if actions is None else actions)
        held = nx.node_connected_component(self.graph, self._names[self._ground])
        if loose := [name for name in self._names.values() if name not in held]:
            raise MecaError(
                f"Aucune chaîne de liaisons ne relie {french.listing(loose)} au bâti "
                f"{self._names[self._ground]}. Ajoutez la liaison qui manque."
            )

    @property
    def joints(self) -> tuple[Joint, ...]:
        """The joints, as given."""
        return self._joints

    @property
    def graph(self) -> nx.MultiGraph:
        """A new networkx graph: solids by name, and each edge with its ``"joint"``.

        ``graph.graph`` holds the ``"ground"`` and the ``"actions"``, as (solids, label) pairs.
        """
        graph = nx.MultiGraph(ground=self._names[self._ground], actions=self._actions)
        for joint, ends in zip(self._joints, self._ends, strict=True):
            graph.add_edge(*(self._names[frame] for frame in ends), joint=joint)
        return graph

    @property
    def cycles(self) -> tuple[tuple[str, ...], ...]:
        """The shortest independent loops, as solids' names. There are γ = L − N + 1."""
        return tuple(tuple(self._names[step[0]] for step in loop) for loop in self._loops)

    @property
    def chain(self) -> str:
        """``"ouverte"`` without a loop, ``"fermée"`` if it is one loop, else ``"complexe"``."""
        if not self._loops:
            return "ouverte"
        return "fermée" if len(self._loops[0]) == len(self._joints) else "complexe"

    @property
    def mobility(self) -> int:
        """m = Ic − rc, useful and internal, from the rank in a position that assembles."""
        return self._freedom_count - self._generic[1]

    @property
    def hyperstatism(self) -> int:
        """h = 6γ − rc, in space: a planar mechanism is not counted as a plane model."""
        return 6 * len(self._loops) - self._generic[1]

    @property
    def undetermined(self) -> tuple[sp.Symbol, ...]:
        """The joint unknowns that the PFD cannot give, whatever is isolated."""
        self._check_symbols("unknowns")
        pose = self._generic[0]
        signs = [[(f is b) - (f is a) for f in self._names] for a, b in self._ends]
        blocks = zip(signs, map(pose.wrenches, self._joints), strict=True)
        stresses = null_space(np.hstack([np.kron(np.c_[sign], block) for sign, block in blocks]))
        unknowns = [unknown for joint in self._joints for unknown in joint.unknowns]
        shares = np.linalg.norm(stresses, axis=1)
        return tuple(u for u, share in zip(unknowns, shares, strict=True) if share > SINGULAR)

    def subs(self, values: Values) -> "Mechanism":
        """The mechanism with values for some dimensions, or held in a particular position."""
        other = copy(self)
        other._values = self._values | checked_values(values)
        for cached in ("_geometry", "_generic"):
            vars(other).pop(cached, None)
        return other

    def geometric_closure(self, frame: Frame | None = None) -> Equations:
        """What the closing joints ask of the variables, projected on `frame` or on the ground."""
        basis = self._ground if frame is None else frame_of(frame, "La base de projection")
        self._geometry.check()
        rows = (tidy_scalar(condition.residual) for condition in self._geometry.conditions(basis))
        return Equations([row for row in rows if row != 0])

    def kinematic_closure(self, at: Point | None = None, frame: Frame | None = None) -> Equations:
        """Six equations per cycle in the joints' `freedoms`: the kinematic torsors add up to 0."""
        self._check_symbols("freedoms")
        basis = self._ground if frame is None else frame_of(frame, "La base de projection")
        rows = []
        for loop in self._loops:
            total = Torsor(0, 0, self._joints[loop[0][1]].point if at is None else at)
            for _, index, sign in loop:
                total += sign * self._joints[index].kinematic
            rows += list(total.components(basis).T)
        return Equations(rows).subs(self._values)

    def equivalent(self, first: Body, second: Body) -> Joint:
        """The one standard joint that allows the same motions between two solids, or an error."""
        ends = self._node(first), self._node(second)
        if ends[0] is ends[1]:
            raise MecaError("Une liaison équivalente relie deux solides différents. Changez-en un.")
        nodes = nx.shortest_path(self._incidence, *map(self._number, ends))
        route = self._steps(nodes)

        def motions(pose: Pose) -> np.ndarray:
            return column_space(self._sum(pose, [route]) @ null_space(self._sum(pose, self._loops)))

        return standard_joint(first, second, self._generic[0], motions)

    def law(self, driver: Any, output: Any) -> Law:
        """The `output` variable in terms of the `driver`, in closed form; else use `sweep`."""
        self._check_variables(driver, output)
        return closed_form(self._geometry, driver, output)

    def sweep(
        self,
        driver: Any,
        positions: Any,
        values: Values | None = None,
        *,
        near: Values | None = None,
        speed: Any = None,
        acceleration: Any = None,
        partial: bool = False,
    ) -> Sweep:
        """Every variable, speed and acceleration as arrays, while `driver` takes `positions`.

        The driver's `speed` and `acceleration` are numbers, arrays, or expressions of the driver.
        By default they come from `values`; failing that, the speed is a constant 1.

        The branch is the one that starts closest to `near`, and it is never left. A dead point or a
        position that cannot be assembled is an error; with `partial`, the arrays hold NaN from
        there on and ``.obstacle`` says why. The symbolic work is done once, for all `values`.
        """
        self._check_variables(driver)
        given = checked_values(values or {})
        changed = {k: v for k, v in given.items() if not is_zero(self._values.get(k, v) - v)}
        moving = self.subs(changed) if changed else self  # they win over an earlier `subs`
        closure, given = moving._geometry.closure, self._values | given
        found = sweep(closure, driver, positions, given, near or {}, speed, acceleration)
        if found.obstacle and not partial:
            raise MecaError(found.obstacle)
        return found

    def _node(self, solid: Any) -> Frame:
        frame = frame_of(solid, "Le solide")
        if frame not in self._names:
            raise MecaError(
                f"Aucune liaison du mécanisme ne touche {solid.name}. Choisissez parmi "
                f"{french.listing(self._names.values())}. {vectors.RERUN}"
            )
        return frame

    def _read_actions(self, actions: Any) -> tuple[tuple[tuple[str, ...], str], ...]:
        if not isinstance(actions, Mapping):
            raise MecaError('Les actions se donnent par solide : actions={piston: "gaz"}.')
        read = []
        for key, labels in actions.items():
            solids = key if isinstance(key, tuple) else (key,)
            names = tuple(dict.fromkeys(self._names[self._node(solid)] for solid in solids))
            if len(names) not in (1, 2):
                raise MecaError("Une action s'exerce sur un solide, ou entre deux. Séparez-les.")
            for label in labels if isinstance(labels, list | tuple) else [labels]:
                read.append((names, checks.name(label, "Le nom d'une action")))
        return tuple(read)

    def _check_symbols(self, which: str) -> None:
        symbols = [symbol for joint in self._joints for symbol in getattr(joint, which)]
        if twice := [symbol for symbol in symbols if symbols.count(symbol) > 1]:
            raise MecaError(
                f"Deux liaisons ont la même inconnue {twice[0]}. "
                'Distinguez-les avec name="A" et name="B".'
            )

    def _check_variables(self, *variables: Any) -> None:
        self._geometry.check()
        known = self._geometry.closure.variables
        if not known:
            raise MecaError(
                "Ce mécanisme n'a pas d'équation de fermeture : ses variables sont indépendantes. "
                "Une loi entrée-sortie demande une boucle, fermée par une liaison avec meets=...."
            )
        if len(variables) == 2 and variables[0] == variables[1]:
            raise MecaError("L'entrée et la sortie sont la même variable. Changez-en une.")
        for variable in variables:
            if not isinstance(variable, sp.Expr) or variable not in known:
                name = plain_text(variable) if isinstance(variable, sp.Expr) else variable
                raise MecaError(
                    f"« {name} » n'est pas une variable de la fermeture géométrique. "
                    f"Choisissez parmi {plain_list(known)}, sans guillemets."
                )

    def _number(self, frame: Frame) -> int:
        return -1 - list(self._names).index(frame)

    @cached_property
    def _incidence(self) -> nx.Graph:
        """Solids (negative numbers) and joints (their indices) as nodes: no multiple edges."""
        return nx.Graph([(k, self._number(f)) for k, ends in enumerate(self._ends) for f in ends])

    def _steps(self, nodes: list[int]) -> list[Step]:
        frames = [list(self._names)[-1 - node] for node in nodes[::2]]
        pairs = zip(frames, nodes[1::2], strict=False)
        return [(frame, k, 1 if self._ends[k][0] is frame else -1) for frame, k in pairs]

    @cached_property
    def _loops(self) -> list[list[Step]]:
        loops, ground = [], self._number(self._ground)
        for nodes in nx.minimum_cycle_basis(self._incidence):
            ring = self._incidence.subgraph(nodes)
            walk = [ground if ground in nodes else max(node for node in nodes if node < 0)]
            while onward := set(ring[walk[-1]]) - set(walk):
                walk.append(min(onward))
            loops.append(self._steps(walk))
        return sorted(loops, key=lambda loop: [step[1] for step in loop])

    @property
    def _freedom_count(self) -> int:
        return sum(len(joint.freedoms) for joint in self._joints)

    @cached_property
    def _geometry(self) -> Geometry:
        return Geometry(self._joints, self._ground, self._values)

    def _sum(self, pose: Pose, routes: list[list[Step]]) -> np.ndarray:
        """The matrix that gives, from all the freedoms, the sum of torsors along each route."""
        signs = np.zeros((len(routes), len(self._joints)))
        for row, route in enumerate(routes):
            for _, index, sign in route:
                signs[row, index] = sign
        blocks = enumerate(map(pose.twists, self._joints))
        return np.hstack([np.kron(signs[:, [k]], block) for k, block in blocks])

    @cached_property
    def _generic(self) -> tuple[Pose, int]:
        """A working position and its rank: not a jammed assembly, nor a folded one that flaps."""
        ranked = [
            (p, column_space(self._sum(p, self._loops)).shape[1]) for p in self._geometry.poses
        ]
        return max(ranked, key=lambda pair: (pair[1] < self._freedom_count, pair[1]))

    def __repr__(self) -> str:
        return f"Mechanism({list(self._joints)})"

    def _typeset(self) -> str:
        rows = stack([joint._typeset() for joint in self._joints])
        return rf"\begin{{array}}{{l}} {rows} \end{{array}}"


def joints_of(joints: Any) -> tuple[Joint, ...]:
    listed = tuple(joints) if isinstance(joints, Iterable) else (joints,)
    for joint in listed or (None,):
        if not isinstance(joint, Joint):
            raise MecaError(
                f"Un mécanisme se décrit par une liste de liaisons, pas {checks.kind_of(joint)}. "
                'Créez-les avec meca.Joint("pivot", R0, R1, O, axis=R0.z).'
            )
        if listed.count(joint) > 1:
            raise MecaError(
                f"La liaison {joint.kind} en {joint.point.name} figure deux fois. Retirez-en une."
            )
    return listed


def _names_of(joints: tuple[Joint, ...]) -> dict[Frame, str]:
    names: dict[Frame, str] = {}
    for solid in (solid for joint in joints for solid in joint.solids):
        if not isinstance(solid, Frame) or solid not in names:
            names[frame_of(solid)] = solid.name
    for name in names.values():
        if list(names.values()).count(name) > 1:
            raise MecaError(
                f"Deux solides différents s'appellent {name}. Renommez-en un. {vectors.RERUN}"
            )
    return names
