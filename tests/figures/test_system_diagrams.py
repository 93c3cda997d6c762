"""The diagram, the plane figures and the graph of a system."""

from copy import copy

import machines
import numpy as np
import pytest
from machines import MACHINES

import meca
from meca.figures.live import diagrams_as_markdown
from meca.figures.system_diagrams import SystemDiagram


def labelled(system):
    return {mark.label: mark for mark in SystemDiagram(system).still() if mark.label}


@pytest.mark.parametrize("with_data", [True, False])
@pytest.mark.parametrize("name", MACHINES)
def test_it_names_every_solid_and_centre_with_or_without_numbers(name, with_data):
    system = copy(MACHINES[name]())
    if not with_data:
        system.data, system.initial = {}, {}
    marks = labelled(system)
    names = {solid.name for joint in system.joints for solid in joint.solids}
    assert names | {f"${joint.point.name}$" for joint in system.joints} <= marks.keys()
    assert all(np.isfinite(mark.points).all() for mark in marks.values())


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(("shift", "sign"), [(1, 1), (1, -1), (2, 1), (2, -1)])
def test_a_plane_is_seen_along_its_normal_with_gravity_downwards(axis, shift, sign):
    R0 = meca.Frame("0")
    units = list(R0)
    R1 = R0.rotated("1", machines.theta, units[axis])
    joint = meca.Joint("pivot", R0, R1, R0.origin, axis=units[axis])
    gravity = sign * machines.g * units[(axis + shift) % 3]
    marks = labelled(meca.System([joint], gravity=gravity, plane=units[axis]))

    def way(label):
        run = np.diff(marks[label].points[0] @ [1, 1j])[0]
        return run / abs(run)

    first, second = (way(f"${R0.latex_vecs[(axis + k) % 3]}$") for k in (1, 2))
    assert way(r"$\vec{g}$") == pytest.approx(-1j)
    assert sign * (first, second)[shift - 1] == pytest.approx(-1j)
    assert second == pytest.approx(1j * first)


def test_an_action_is_drawn_the_way_that_it_is_written():
    assert np.diff(labelled(machines.shelf())["$F$"].points[0], axis=0)[0, 1] < 0
    marks = SystemDiagram(machines.arm()).still()
    ray = next(k for k, mark in enumerate(marks) if mark.label == "$C_{m}$")
    assert (np.diff(np.unwrap(np.angle(marks[ray - 1].points[0] @ [1, 1j]))) > 0).all()


def test_the_other_drawings_take_a_system():
    turbine, shelf = machines.turbine(), machines.shelf()
    assert "pivot en H entre 1 et 2" in diagrams_as_markdown(lambda: meca.diagram(turbine))
    assert "frein sur 1 et 2" in diagrams_as_markdown(lambda: meca.joint_graph(turbine))
    assert "de θ autour de x1" in diagrams_as_markdown(lambda: meca.plane_figures(turbine))
    assert diagrams_as_markdown(lambda: meca.plane_figures(shelf)) == ""
