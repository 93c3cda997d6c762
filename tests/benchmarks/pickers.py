"""From a choice in the picker of a plan to its unknowns, and from a press to the verdict."""

import course
import nbformat
import numpy as np
from answers import TIMED

CHAIN = """import meca
R0 = frame = meca.Frame("0")
body, joints, actions, drives = R0, [], {{}}, []
for k in range(1, {count} + 1):
    angle, drive = meca.variables(f"theta_{{k}}"), meca.parameters(f"C_{{k}}")
    axis, A = (frame.z, frame.y)[k % 2], frame.point(f"A{{k}}", frame.x)
    frame = frame.rotated(str(k), angle, axis, at=A)
    solid = meca.Solid(str(k), frame, meca.point_mass(k, frame.point(f"G{{k}}", frame.x / 2)))
    joints.append(meca.Joint("pivot", body, solid, A, axis=axis))
    actions[f"moteur {{k}}"] = meca.Torsor.couple(drive * axis), body, solid
    body, drives = solid, [*drives, drive]
robot = meca.System(joints, actions=actions, gravity=-10 * R0.z)
question = meca.Question(meca.ask.strategy(robot, drives), id="plan")
question.check(...)"""

TIMES = """async () => {
    const root = document.querySelector(".meca-answer"), times = { choice: [], verdict: [] };
    TIMED
    const choose = (rank, index) => timed(() => {
        const menu = root.querySelectorAll(".meca-menus select")[rank];
        menu.selectedIndex = index;
        menu.dispatchEvent(new Event("input", { bubbles: true }));
    });
    root.scrollIntoView();
    await timed(() => root.querySelectorAll(".meca-solid")[1].click());
    await choose(0, 2);
    await choose(1, 1);
    for (let turn = 0; turn < 12; turn++) {
        times.choice.push(await choose(2, 1 + turn % 4));
        times.verdict.push(await timed(() => root.querySelector(".meca-main").click()));
    }
    return times;
}""".replace("TIMED", TIMED)


def measure(lab, counts=(2, 5)):
    """For open chains of so many solids. The first choice also builds the rows of numbers."""
    results = {}
    for count in counts:
        cell = nbformat.v4.new_code_cell(CHAIN.format(count=count))
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), lab.folder / f"plan{count}.ipynb")
        lab.open(f"plan{count}.ipynb")
        lab.run_all()
        lab.page.evaluate(course.UNTIL_CALM)
        times = lab.page.evaluate(TIMES)
        results[f"ms_first_pick_{count}_solids"] = times["choice"][0]
        results[f"ms_pick_{count}_solids"] = float(np.median(times["choice"]))
        results[f"ms_plan_verdict_{count}_solids"] = float(np.median(times["verdict"]))
        course.stop_kernel(lab)
    return results
