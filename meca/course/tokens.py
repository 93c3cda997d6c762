"""Cut a Markdown text into its parser's tokens, each with the very characters that it stands for.

The parser only tells the lines of a block, so it is stepped through each block.
"""

import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bs4 import BeautifulSoup, Tag
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.utils import EnvType


class Token(NamedTuple):
    """`kind` is "code", "math", "comment", "image", "link", "text", or a tag: "<p>", "</p>"."""

    kind: str
    source: str
    content: str = ""  # of code, or the description of an image
    address: str = ""  # of an image, or of a link, whose two ends are tokens

    @property
    def tag(self) -> Tag | None:
        """The element that this token opens, if it opens one."""
        return BeautifulSoup(self.source, "html.parser").find() if self.kind[0] == "<" else None


def _rule(pattern: str) -> Callable[[StateInline, bool], bool]:
    compiled = re.compile(pattern, re.DOTALL | re.IGNORECASE)

    def step_over(state: StateInline, silent: bool) -> bool:
        found = compiled.match(state.src, state.pos, state.posMax)
        state.pos = found.end() if found else state.pos
        return found is not None

    return step_over


class _Parser(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return True  # nothing is rendered here, so no address is unsafe


_MARKDOWN = _Parser()
_HTML = _Parser("zero", {"html": True}).enable(["escape", "html_inline"])  # inside an HTML block
# Jupyter adds formulas to Markdown. A stray dollar must hide neither an answer nor a picture.
_FORMULA = _rule(r"(\$\$?)(?:\\.|(?!<details|<!--|!\[)[^$\\])+\1")
_MARKDOWN.inline.ruler.push("formula", _FORMULA)
_HTML.inline.ruler.push("formula", _FORMULA)
_HTML.inline.ruler.push("as_browsers_forgive", _rule(r"<!--.*|</?details\b[^>]*>"))


def tokens(text: str) -> Iterator[Token]:
    """The tokens of `text`. Their sources add up to it.

    >>> [(token.kind, token.source) for token in tokens("`<b>`<b>$a<b$")]
    [('code', '`<b>`'), ('<b>', '<b>'), ('math', '$a<b$')]
    """
    lines, done = io.StringIO(text, newline="").readlines(), 0
    references: EnvType = {}
    for block in _MARKDOWN.parse(text, references):
        if block.nesting or not block.map:
            continue
        first, last = block.map
        if before := "".join(lines[done:first]):
            yield Token("text", before)
        source, done = "".join(lines[first:last]), last
        if block.tag == "code":
            yield Token("code", source, block.content)
        else:
            yield from _inside(
                source, _HTML if block.type == "html_block" else _MARKDOWN, references
            )
    if rest := "".join(lines[done:]):
        yield Token("text", rest)


def _inside(block: str, parser: MarkdownIt, references: EnvType) -> Iterator[Token]:
    state = StateInline(block, parser, references, [])
    while (start := state.pos) < len(block):
        parser.inline.skipToken(state)
        source = block[start : state.pos]
        if len(source) == 1 or source[0] not in "$<`![":
            yield Token("text", source)
        elif source[0] == "$":
            yield Token("math", source)
        elif source.startswith("<!--"):
            yield Token("comment", source)
        elif tag := re.match(r"</?[\w-]+(?=[\s/>])", source):
            yield Token(f"{tag[0].lower()}>", source)
        else:
            parsed = parser.inline.parse(source, parser, references, [])[0]
            address = str(parsed.attrs.get("src") or parsed.attrs.get("href") or "")
            if source[0] == "[":
                end = parser.helpers.parseLinkLabel(state, start)
                yield Token("link", "[", address=address)
                yield from _inside(block[start + 1 : end], parser, references)
                yield Token("link", block[end : state.pos], address=address)
            else:
                kind = {"code_inline": "code", "image": "image"}.get(parsed.type, "text")
                yield Token(kind, source, parsed.content, address)
