"""Keep the end of a line or of a page from parting what is read together."""

import re

from bs4 import BeautifulSoup, NavigableString, PageElement, Tag

_AS_TYPED = "pre, code, script, style, .math"
# Nothing may follow an environment that is a whole formula, nor a last line break.
_END = re.compile(r"\s*(\\\\\s*)?(\\end\{(align|equation|eqnarray|gather|multline)\*?\}\s*)?\Z")


def keep_together(body: BeautifulSoup) -> None:
    """Tie punctuation to its word or its formula, and a formula to the sentence that leads to it.

    What is `.glued` stays on one line, and what is `.announced` on the page of the words before.
    """
    body.smooth()
    for text in body.find_all(string=True):
        if type(text) is NavigableString and not _is_in(text, _AS_TYPED):
            text.replace_with(re.sub(r"(?<=«)[ \n]+|[ \n]+(?=[:;?!»%])", "\u00a0", text))
    for formula in body.select("span.math"):
        if "display" in formula["class"]:
            _take_in_punctuation(formula)
        else:
            _glue(formula, body)
    for block in body.select("p, div.formula, table, span.display"):
        if _is_announced(block):
            block["class"] = " ".join(
                [*filter(None, block.get_attribute_list("class")), "announced"]
            )


def _take_in_punctuation(formula: Tag) -> None:
    """What follows a displayed formula would start a line."""
    after = formula.next_sibling
    if not str(after or "").strip() and formula.parent and not formula.find_next_sibling():
        paragraph = formula.parent.find_next_sibling()
        after = next(paragraph.children, None) if paragraph and paragraph.name == "p" else None
    if mark := _take(after, r"^\s*[.,;:?!](?!\S)").strip():
        tex = formula.get_text()
        place = len(_END.sub("", tex))
        formula.string = f"{tex[:place]}\n\\,\\text{{{mark}}}{tex[place:]}"


def _glue(formula: Tag, body: BeautifulSoup) -> None:
    """A browser may end a line on either side of a formula, even with no space there."""
    bold = formula.find_parent(["strong", "em"])
    if bold and bold.get_text() == formula.get_text():
        formula = bold
    head = _take(formula.previous_sibling, r"[^ \n]+\Z")
    tail = _take(formula.next_sibling, r"^[^ \n]+")
    if head or tail:
        formula.wrap(body.new_tag("span", attrs={"class": "glued"}))
        formula.insert_before(head)
        formula.insert_after(tail)


def _take(text: PageElement | None, pattern: str) -> str:
    """Remove from a text what matches, and return it."""
    if type(text) is NavigableString and (found := re.search(pattern, text)):
        text.replace_with(text[: found.start()] + text[found.end() :])
        return found[0]
    return ""


def _is_announced(block: Tag) -> bool:
    """Whether a block follows a colon, or is a formula that follows words."""
    before = block.find_previous(string=_is_visible)
    if before is None or _is_in(before, ".display"):
        return False
    return _is_in(block.find(string=_is_visible), ".math") or str(before).rstrip().endswith(":")


def _is_visible(text: str | None) -> bool:
    return type(text) is NavigableString and bool(text.strip())


def _is_in(text: PageElement | None, selector: str) -> bool:
    return bool(text and text.parent and text.parent.css.closest(selector))
