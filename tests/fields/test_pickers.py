"""The three pickers in a real JupyterLab, by mouse, keyboard and touch."""

import json

import nbformat
from fields import Field
from playwright.sync_api import expect

SET_UP = """import meca
from meca import Joint, Torsor, ask
m, g, Cm, Fv = meca.parameters("m g C_m F_v")
theta, lam = meca.variables("theta lambda")
R0 = meca.Frame("0")
R1 = R0.rotated("1", theta, R0.z)
O, G = R0.origin, R1.point("G", lam * R1.x)
rod = meca.Solid("2", R1.translated("2", G), meca.point_mass(m, G))
robot = meca.System(
    [Joint("pivot", R0, R1, O, axis=R0.z), Joint("glissière", R1, rod, O, axis=R1.x)],
    actions={
        "moteur": (Torsor.couple(Cm * R0.z), R0, R1),
        "vérin": (Torsor.force(Fv * R1.x, O), R1, rod),
    },
    gravity=-g * R0.y,
)
q1 = meca.Question(ask.joint_graph(robot), id="graphe", name="Q1")
q2 = meca.Question(ask.actions(robot.isolate(R1, rod)), id="bilan", name="Q2")
q3 = meca.Question(ask.strategy(robot, [Cm, Fv]), id="plan", name="Q3", hints=["Un indice."])"""
ANSWERS = [
    nbformat.v4.new_code_cell(f"q{k}.check(...)", metadata={"tags": ["answer"]}) for k in (1, 2, 3)
]
KEPT = {
    "graphe": ["0 – 1 : pivot en O d’axe z0 ; 1 – 2 : glissière de direction x1"],
    "bilan": ["0 → 1 ; pesanteur → 2 ; moteur (0 → 1)"],
    "plan": ["{1 + 2} : moment en O selon z0 ; {2} : résultante selon x1"],
}


def solid(field, name):
    return field[".meca-solid"].get_by_text(name, exact=True)


def choose(field, *values):
    for rank, value in enumerate(values):
        field[".meca-menus select"].nth(rank).select_option(value)
    field.settle()


def checked(field):
    field.press("Vérifier")
    return field.verdict()


def tap(page, target):
    target.scroll_into_view_if_needed()
    box, session = target.bounding_box(), page.context.new_cdp_session(page)
    finger = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
    session.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [finger]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_method_is_picked_judged_and_kept(lab, write_notebook, tmp_path):
    path = write_notebook(SET_UP, *ANSWERS)
    server = lab(tmp_path)
    server.open(path)
    server.run_all()
    page = server.page
    graph, actions, plan = (Field(page, k) for k in range(3))
    expect(plan[".meca-graph"]).to_be_hidden()  # it would answer the first question

    for pair, joint in (("01", ["pivot", "O", "z0"]), ("21", ["glissière", "x0"])):
        for name in pair:
            solid(graph, name).click()
        choose(graph, *joint)
    assert checked(graph) == "axis"
    choose(graph, "glissière", "x1")
    assert checked(graph) == "correct"

    for name in ("0 → 1", "moteur (0 → 1)", "pesanteur → 2", "1 → 2"):
        tap(page, actions[f'input[value="{name}"]'])
        expect(actions[f'input[value="{name}"]']).to_be_checked()
    assert checked(actions) == "extra_action"
    actions['input[value="1 → 2"]'].press("Space")
    page.keyboard.press("Enter")
    expect(actions.root).to_have_attribute("data-verdict", "correct")

    plan.root.get_by_role("button", name="Afficher le graphe").press("Enter")
    for key in ("Space", "Tab", "Space", "Tab", "ArrowDown", "ArrowDown", "Tab", "O", "Tab", "z"):
        page.keyboard.press(key)
    expect(plan[".meca-status"]).to_contain_text("pivot (O, z₀) ; pesanteur sur 2 ; moteur.")
    expect(plan[".meca-preview"]).to_contain_text("Inconnues par équation")
    assert checked(plan) == "absent"
    plan.press("Ajouter une équation")
    tap(page, solid(plan, "2"))
    expect(solid(plan, "2")).to_have_attribute("aria-pressed", "true")
    choose(plan, "résultante", "x1")
    assert checked(plan) == "correct"

    kept = json.loads((tmp_path / "reponses/essai.json").read_text("utf-8"))["notebooks"]["essai"]
    assert {key: record["entry"] for key, record in kept.items()} == KEPT

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    server.run_all()  # the field that had the focus hands it to the new one, and goes
    expect(page.locator(".meca-answer")).to_have_count(3)
    expect(plan[".meca-items li"]).to_have_count(2)
    server.open(path)
    server.run_all()
    for field in (Field(page, k) for k in range(3)):
        expect(field.root).to_have_attribute("data-verdict", "correct")
        expect(field[".meca-tries"]).to_have_text("2 essais")
    expect(plan[".meca-items li"]).to_have_count(2)
    plan.press("Retirer l’équation 2")
    expect(solid(plan, "1")).to_have_attribute("aria-pressed", "true")
    assert checked(plan) == "absent"
