"""An answer field on a page, used as a student would."""


class Field:
    def __init__(self, page, index=0):
        self.page, self.root = page, page.locator(".meca-answer").nth(index)
        self.root.scroll_into_view_if_needed()
        self.boxes = self.root.locator("input[type=text], textarea")

    def __getitem__(self, selector):
        return self.root.locator(selector)

    def settle(self):
        self.root.and_(self.page.locator("[data-busy=false]")).wait_for()

    def press(self, name):
        self.root.get_by_role("button", name=name).first.click()
        self.settle()

    def fill(self, entry):
        """Fill the boxes in order, adding lines if need be; or tick the letters of a choice."""
        if self["fieldset"].count():
            for box in self["fieldset input"].all():
                if box.get_attribute("value") in entry or box.get_attribute("type") == "checkbox":
                    box.set_checked(box.get_attribute("value") in entry)
            return
        for index, text in enumerate(flat(entry)):
            if index == self.boxes.count():
                self.press("Ajouter une ligne")
            self.boxes.nth(index).fill(text)

    def answer(self, entry):
        """Fill, press Enter, and return the kind of verdict."""
        self.fill(entry)
        self.page.keyboard.press("Control+Enter" if self["textarea"].count() else "Enter")
        return self.verdict()

    def verdict(self):
        self.root.and_(self.page.locator("[data-verdict][data-busy=false]")).wait_for()
        return self.root.get_attribute("data-verdict")


def flat(entry):
    return [entry] if isinstance(entry, str) else [text for item in entry for text in flat(item)]


class Pad:
    """The scratch pad under a field, unfolded."""

    def __init__(self, page, index=0):
        self.page, self.root = page, page.locator(".meca-pad").nth(index)
        self.lines = self.root.locator(".meca-line")
        self.root.scroll_into_view_if_needed()
        if self.root.locator(".meca-fold").get_attribute("aria-expanded") == "false":
            self.press("Brouillon")

    settle, press = Field.settle, Field.press

    def write(self, text, rank=-1):
        """Type a line, the last by default, press Enter, and return its mark."""
        line = self.lines.nth(rank % self.lines.count())
        line.locator("input").fill(text)
        self.page.keyboard.press("Enter")
        self.settle()
        return line.get_attribute("data-mark")

    def marks(self):
        return "".join(self.root.locator(".meca-mark").all_inner_texts())
