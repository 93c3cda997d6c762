"""From a key to its preview, and from Enter to the verdict or to a line's mark, in every field."""

import re

import numpy as np
from course import UNTIL_CALM, stop_kernel
from fields import Pad, flat
from lessons import cells, lesson
from working import written
from writing import PickedAnswer, right_entry

# Each clock stops at the frame after the field has typeset the kernel's reply.
TIMED = """const timed = (act) => new Promise((done, fail) => {
    setTimeout(() => fail(new Error(`A field did not reply to ${act}`)), 15000);
    const observer = new MutationObserver(() => {
        if (root.dataset.busy !== "false") return;
        observer.disconnect();
        requestAnimationFrame(() => done(performance.now() - start));
    });
    observer.observe(root, { attributeFilter: ["data-busy"] });
    const start = performance.now();
    act();
});"""
TIMES = """async ([index, entries]) => {
    const root = document.querySelectorAll(".meca-answer")[index];
    const boxes = () => [...root.querySelectorAll("input, textarea")];
    TIMED
    const edit = (box) => timed(() => box.dispatchEvent(new Event("input", { bubbles: true })));
    const found = [], entering = new FocusEvent("focusin", { bubbles: true });
    root.scrollIntoView();
    if (boxes()[0].type === "text") await timed(() => boxes()[0].dispatchEvent(entering));
    for (const texts of entries) {
        const isChoice = Boolean(root.querySelector("fieldset"));
        const more = root.querySelector(".meca-quiet");
        while (more && boxes().length < texts.length) more.click();
        boxes().forEach((box, k) => isChoice
            ? (box.checked = texts[0].includes(box.value)) : (box.value = texts[k] ?? ""));
        const [first] = boxes(), whole = first.value;
        if (!isChoice) first.value = whole.slice(0, -1);
        await edit(first);
        first.value = whole;
        const preview = await edit(first);
        const enter = new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, bubbles: true });
        const verdict = await timed(() => first.dispatchEvent(enter));
        found.push([first.type === "text" ? preview : null, verdict, root.dataset.verdict]);
    }
    return found;
}""".replace("TIMED", TIMED)

MARK = """(index) => {
    const root = document.querySelectorAll(".meca-pad")[index];
    TIMED
    const enter = new KeyboardEvent("keydown", { key: "Enter", bubbles: true });
    return timed(() => [...root.querySelectorAll("input")].at(-2).dispatchEvent(enter));
}""".replace("TIMED", TIMED)


def marks(page, index, lines):
    """The time from Enter to the mark, for each line of one scratch pad."""
    pad = Pad(page, index)
    for line in lines:
        pad.lines.last.locator("input").fill(line.removesuffix(" ?"))
        pad.settle()
        yield page.evaluate(MARK, index)


def spoilt(texts):
    """The longest box with one sign changed, or else a sine for a cosine, or else another value."""
    longest = max(texts, key=len)
    if re.fullmatch("[a-f]+", longest) and len(texts) == 1:
        return ["b" if longest == "a" else "a"]
    flipped = re.sub(r"(?<= )[-+](?= )", lambda sign: "+-"[sign[0] == "+"], longest, count=1)
    other = longest.replace("= ", "= 1 + ") if "=" in longest else f"1,37 × ({longest})"
    wrong = next(x for x in (flipped, longest.replace("cos", "sin"), other) if x != longest)
    return [wrong if text is longest else text for text in texts]


def measure(lab, names):
    previews, right, wrong, marked = [], [], [], []
    for name in names:
        code = "\n".join(cell.source for cell in cells(name) if cell.cell_type == "code")
        asked = [
            getattr(lesson(name), v) for v in re.findall(r"^(\w+)\.check\(\.\.\.\)", code, re.M)
        ]
        lab.open(f"{name}.ipynb")
        lab.run_all()
        lab.page.evaluate(UNTIL_CALM)
        lines = written().get(name, [])
        for index, question in enumerate(asked):
            own = [text for key, _, text in lines if getattr(lesson(name), key) is question]
            marked += marks(lab.page, index, own) if own else []
            if isinstance(question._answer, PickedAnswer):  # pickers.py times those
                continue
            texts = flat(right_entry(question))
            bad, good = lab.page.evaluate(TIMES, [index, [spoilt(texts), texts]])
            if good[2] not in ("correct", "open"):
                raise RuntimeError(f"{name}, {question}: {texts} gave {good[2]}")
            previews += [ms for ms in (bad[0], good[0]) if ms]
            right.append(good[1])
            wrong += [bad[1]] * (bad[2] not in ("correct", "open", "form"))
        stop_kernel(lab)
    times = {"preview": previews, "right_verdict": right, "wrong_verdict": wrong}
    times |= {"mark": marked} if marked else {}
    counts = {"questions": len(right), "wrong_answers": len(wrong), "lines": len(marked)}
    return counts | {f"ms_{key}_p95": float(np.percentile(ms, 95)) for key, ms in times.items()}


def ratios(results):
    """In slider times, where the same run measured one."""
    keys = [key for key in results if key.endswith("_p95") and "ms_meca" in results]
    return {f"{key[3:-4]}_vs_slider": results[key] / results["ms_meca"] for key in keys}
