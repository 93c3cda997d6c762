"""The projected page starts its widgets however slow the start, and gives up its kernel."""

import sys
import time

import pytest
from lab import browser_page, free_port, private_jupyter, serve

COUNTERS = '''\
import anywidget, traitlets
class Counter(anywidget.AnyWidget):
    count = traitlets.Int(0).tag(sync=True)
    _esm = """await new Promise(done => setTimeout(done, window.loadingTime ?? 0));
    export default { render({ model, el }) {
        el.innerHTML = '<button class="counter">0</button>';
        el.onclick = () => model.send({});
        model.on("change:count", () => { el.firstChild.textContent = model.get("count"); });
    } }"""
for _ in range(40):
    counter = Counter()
    counter.on_msg(lambda widget, *_: setattr(widget, "count", 41 + 1))
    display(counter)'''

# The widget manager looks for a model every 100 ms for 2 s, and not after its last pause. Here the
# kernel is heard only once the page is up, and a pause lasts until the models have come.
MODELS_COME_DURING_THE_LAST_PAUSE = """{
    const later = window.setTimeout.bind(window), send = WebSocket.prototype.send;
    const until = async (test) => { while (!test()) await new Promise(done => later(done, 20)); };
    const up = until(() => window.jupyterapp);
    WebSocket.prototype.send = function (data) { up.then(() => send.call(this, data)); };
    const restored = () => window.jupyterapp?.widgetManager.restoredStatus;
    window.setTimeout = (action, delay, ...rest) => delay === 100
        ? later(() => until(restored).then(() => action(...rest)), 2000)
        : later(action, delay, ...rest);
}"""
# anywidget gives a widget's script 2 s to load, then ignores the kernel's messages for good.
SCRIPTS_LOAD_SLOWLY = "window.loadingTime = 2500"


def test_every_widget_shows_and_answers_after_a_slow_start(chromium, write_notebook, tmp_path):
    path = write_notebook(COUNTERS)
    command = [sys.executable, "-m", "meca", "present", path, "--no-browser", "--port", free_port()]
    with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url, browser_page() as page:
        page.add_init_script(MODELS_COME_DURING_THE_LAST_PAUSE)
        page.add_init_script(SCRIPTS_LOAD_SLOWLY)
        page.goto(url)
        last = page.locator(".counter").nth(39)
        last.or_(page.get_by_text("Error displaying widget")).first.wait_for()
        assert "Error" not in page.inner_text("body")
        last.click()
        last.filter(has_text="42").wait_for()
        assert page.locator(".counter").all_inner_texts() == ["0"] * 39 + ["42"]


@pytest.mark.parametrize("seconds", [0, 600], ids=["shown", "still computing"])
def test_a_page_that_is_left_gives_up_its_kernel(seconds, chromium, write_notebook, tmp_path):
    button = "import ipywidgets; ipywidgets.Button(description='Prêt')"
    path = write_notebook(button, f"import time; time.sleep({seconds})")
    command = [sys.executable, "-m", "meca", "present", path, "--no-browser", "--port", free_port()]
    with serve(command, tmp_path / "log", private_jupyter(tmp_path)) as url, browser_page() as page:
        kernels = f"{url.split('/voila/')[0]}/api/kernels?{url.split('?')[1]}"
        page.goto(url, wait_until="commit")
        page.get_by_text("Calcul en cours : " if seconds else "Prêt").wait_for()
        assert len(page.request.get(kernels).json()) == 1
        page.goto("about:blank")
        deadline = time.monotonic() + 30
        while page.request.get(kernels).json() and time.monotonic() < deadline:
            page.wait_for_timeout(200)
        assert page.request.get(kernels).json() == []
