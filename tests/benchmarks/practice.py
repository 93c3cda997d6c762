"""From the press of a button to a drawn exercise on the page, against the baseline notebook."""

import statistics

import course
import nbformat
import numpy as np

from meca.practice.draws import LEVELS, SKILLS

# The clock stops at the frame after the statement, the pictures and the fields are all there.
DRAW = """([skill, level]) => new Promise((done, fail) => {
    const menu = document.querySelector(".meca-practice");
    const sheet = menu.closest(".widget-vbox").querySelector(".widget-vbox");
    menu.querySelectorAll("select").forEach((select, k) => {
        if (k > 1) return;
        select.value = [skill, level][k];
        select.dispatchEvent(new Event("change"));
    });
    const all = (selector) => [...sheet.querySelectorAll(selector)];
    const before = menu.dataset.number, start = performance.now();
    const look = () => {
        const trouble = menu.querySelector(".meca-trouble").textContent;
        if (trouble.startsWith("Erreur")) return fail(new Error(trouble));
        const [statement, ...prompts] = all(".meca-passage");
        const isThere = menu.dataset.number !== before
            && statement?.textContent.includes(menu.dataset.number)
            && prompts.length && prompts.length === all(".meca-answer").length
            && all("canvas").length && all("img").every((image) => image.complete)
            && !all("[data-busy=true], .meca-draft").length;
        if (isThere) requestAnimationFrame(() => done((performance.now() - start) / 1000));
        else setTimeout(look, 15);
    };
    menu.querySelector(".meca-main").click();
    look();
})"""


def measure(lab, repeats):
    """Each round times the baseline, then every level of every skill in a new kernel."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(course.BASELINE)])
    nbformat.write(notebook, lab.folder / "baseline.ipynb")
    baseline, draws = [], []
    for _ in range(repeats):
        baseline.append(course._run_all(lab, "baseline"))
        course.stop_kernel(lab)
        course._run_all(lab, "exercices/00_entrainement")
        for level in LEVELS:
            for skill in SKILLS:
                lab.page.evaluate(course.UNTIL_CALM)
                draws.append(lab.page.evaluate(DRAW, [skill, level]))
        course.stop_kernel(lab)
    slow = float(np.percentile(draws, 95))
    return {
        "draw_s_median": statistics.median(draws),
        "draw_s_p95": slow,
        "draw_vs_baseline": slow / statistics.median(baseline),
    }
