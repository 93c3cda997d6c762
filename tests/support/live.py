"""A live figure on a page, handled as a reader would."""

import io

import numpy as np
from PIL import Image

COUNT_PAINTS = """canvas => {
    const context = canvas.getContext("2d");
    canvas.paints = 0;
    context.clearRect = (...box) => {
        canvas.paints += 1;
        CanvasRenderingContext2D.prototype.clearRect.apply(context, box);
    };
}"""


def grey(png, size=None):
    image = Image.open(io.BytesIO(png)).convert("L")
    return np.asarray(image.resize(size, Image.Resampling.BOX) if size else image, dtype=float)


def in_kernel(page, expression):
    """The repr of an expression, evaluated in the open notebook's kernel."""
    return page.evaluate(
        """async value => {
            const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
            const request = { code: "", silent: true, user_expressions: { value } };
            const { content } = await kernel.requestExecute(request).done;
            const reply = content.user_expressions.value;
            if (reply.status !== "ok") throw new Error(reply.evalue);
            return reply.data["text/plain"];
        }""",
        expression,
    )


class Live:
    def __init__(self, page, index=0, kind=".meca-figure:not(.meca-diagram)"):
        self.page, self.root = page, page.locator(kind).nth(index)
        self.root.scroll_into_view_if_needed()
        self.settle()

    def __getitem__(self, selector):
        return self.root.locator(selector)

    def settle(self):
        self.root.and_(self.page.locator("[data-busy=false]")).wait_for()
        self.wait_frames(2)

    def wait_frames(self, count):
        self.page.evaluate(
            "async n => { while (n--) await new Promise(requestAnimationFrame); }", count
        )

    def slider(self, name):
        return self[f"[data-name={name}] input[type=range]"]

    def field(self, name):
        return self[f"[data-name={name}] input[type=text]"]

    def type(self, name, text):
        self.field(name).fill(text)
        self.field(name).press("Enter")
        self.settle()

    def drag(self, name, share):
        """Drag a slider's thumb with the mouse to a share of its course."""
        slider = self.slider(name)
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        now = slider.evaluate("s => (s.value - s.min) / (s.max - s.min)")
        start, end = (box["x"] + 8 + part * (box["width"] - 16) for part in (now, share))
        self.page.mouse.move(start, box["y"] + box["height"] / 2)
        self.page.mouse.down()
        self.page.mouse.move(end, box["y"] + box["height"] / 2, steps=12)
        self.page.mouse.up()
        self.settle()

    def centre(self, selector):
        self[selector].first.scroll_into_view_if_needed()
        box = self[selector].first.bounding_box()
        return complex(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def stroke(self, places, touch=False):
        """Press at the first of places on the screen (complex), go through the others, let go."""
        first, *others = ({"x": place.real, "y": place.imag} for place in places)
        if touch:
            screen = self.page.context.new_cdp_session(self.page)
            events = [("touchStart", [first]), *(("touchMove", [p]) for p in others)]
            for kind, points in [*events, ("touchEnd", [])]:
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            screen.detach()
        else:
            self.page.mouse.move(**first)
            self.page.mouse.down()
            for place in others:
                self.page.mouse.move(**place)
            self.page.mouse.up()
        self.wait_frames(2)
        self.settle()

    def press(self, text):
        self.root.get_by_role("button", name=text).click()
        self.settle()

    def picture(self, size=None):
        """What the canvases show, without the buttons and rings that lie over them."""
        bare = ".meca-overlay { visibility: hidden }"
        return grey(self[".meca-marks"].screenshot(style=bare), size)

    def paints_during(self, frames):
        self[".meca-marks"].evaluate(COUNT_PAINTS)
        self.wait_frames(frames)
        return self[".meca-marks"].evaluate("canvas => canvas.paints")
