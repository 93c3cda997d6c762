"""Edit Markdown cells for a handout, and turn a code cell into the Markdown of what it shows."""

import base64
import html
import re
import warnings
from collections.abc import Callable

from bs4 import Tag
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from meca.course.tokens import Token, tokens
from meca.errors import MecaWarning

_CUT = "\ue002"  # stands where words were removed, until the spaces around are mended


def without_answers(text: str) -> str:
    """Remove what a page folds or hides: `<details>` blocks, nested or left open, and comments.

    >>> without_answers("Que vaut x ?<details><summary>Réponse</summary>42</details>")
    'Que vaut x ?'
    """
    kept, _ = _without(text, lambda tag: tag.name == "details")
    return "".join(t.source for t in kept if t.kind not in ("cut", "comment", "</details>"))


def as_marked(text: str) -> str:
    """Remove what is of class `ecran`, and bring out the comments that begin with `papier :`.

    >>> as_marked('Lisez-la <span class="ecran">au curseur</span><!-- papier : à la règle -->.')
    'Lisez-la à la règle.'
    """
    kept, name = _without(text, _is_for_the_screen)
    if name:
        warnings.warn(
            f'Un <{name} class="ecran"> n’est pas refermé : la fiche omet la fin de sa cellule. '
            f"Ajoutez </{name}>.",
            MecaWarning,
            stacklevel=2,
        )
    text = "".join(map(_on_paper, kept))
    text = re.sub(rf"(?m)^[ \t]*(?:[-+*]|\d+\.)?[ \t]*{_CUT}[ \t]*(?:\n|\Z)", "", text)
    text = re.sub(rf"(?m)(?:^|(?<= )){_CUT} +|\s+{_CUT}(?=[.,])", "", text)
    return text.replace(_CUT, "")


def _is_for_the_screen(tag: Tag) -> bool:
    return any(str(name).lower() in ("ecran", "écran") for name in tag.get_attribute_list("class"))


def _on_paper(token: Token) -> str:
    words = re.fullmatch(r"(?is)<!--\s*papier\s*:\s*(.*?)\s*-->", token.source)
    return words[1] if words else token.source


def _without(text: str, is_unwanted: Callable[[Tag], bool]) -> tuple[list[Token], str]:
    """The tokens, with a cut for each unwanted element; and the name of one that is left open."""
    kept, depth, name = [], 0, ""
    for token in tokens(text):
        if depth:
            depth += (token.kind == f"<{name}>") - (token.kind == f"</{name}>")
        elif (tag := token.tag) and is_unwanted(tag):
            kept.append(Token("cut", _CUT))
            depth, name = 0 if tag.is_empty_element else 1, tag.name
        else:
            kept.append(token)
    return kept, name if depth else ""


def as_text(text: str) -> str:
    """Anyone's words, such as a student's name, as Markdown that shows them unchanged."""
    entities = re.sub(r"[!-/:-@\[-`{-~]", lambda m: f"&#{ord(m[0])};", " ".join(text.split()))
    return f'<span class="mathjax_ignore">{entities}</span>'


def with_plain_dollars(text: str) -> str:
    """Keep an escaped dollar from opening a formula, once Markdown has taken its backslash."""
    return "".join(as_text("$") if t.source == r"\$" else t.source for t in tokens(text))


def unfolded(text: str) -> str:
    """Open every `<details>` block."""
    return "".join("<details open>" if t.kind == "<details>" else t.source for t in tokens(text))


def without_notebook_links(text: str) -> str:
    """Keep only the words of a link to a neighbouring notebook, which a handout leaves behind."""

    def leads_to_one(token: Token) -> bool:
        return ":" not in token.address and token.address.partition("#")[0].endswith(".ipynb")

    return "".join(token.source for token in tokens(text) if not leads_to_one(token))


def with_pictures(text: str, moved: Callable[[str], str] = str) -> str:
    """Give each picture the address `moved(address)`, written in place and not by a reference."""
    parts = []
    for token in tokens(text):
        if token.kind == "image":
            parts.append(f"![{token.content}](<{moved(token.address)}>)")
        elif token.kind == "<img>" and (tag := token.tag):
            tag["src"] = moved(str(tag.get("src", "")).strip())
            parts.append(str(tag))
        else:
            parts.append(token.source)
    return "".join(parts)


def frozen(cell: NotebookNode, *, code: bool) -> NotebookNode:
    """A Markdown cell that shows a code cell's outputs, under its code if `code`."""
    pictures: dict[str, dict[str, str]] = {}
    parts = [_fenced(cell.source, "python")] if code and cell.source.strip() else []
    outputs = [output for output in cell.outputs if code or not _is_for_programmers(output)]
    parts += [_shown(output, pictures) for output in outputs]
    return new_markdown_cell("\n\n".join(parts), attachments=pictures)


def _is_for_programmers(output: NotebookNode) -> bool:
    """A warning of Python's, or the bare description of an object."""
    data = output.get("data", {})
    described = set(data) == {"text/plain"} and re.match(
        r"[\[(]*(<.*>|[\w.]+\()", data["text/plain"]
    )
    return output.get("name") == "stderr" or bool(described)


def _shown(output: NotebookNode, pictures: dict[str, dict[str, str]]) -> str:
    if output.output_type == "stream":
        return _fenced(output.text)
    if output.output_type == "error":
        return _fenced(f"Erreur : {output.evalue}")
    data = output.data
    for kind in ("image/png", "image/jpeg", "image/svg+xml"):
        if kind in data:
            content = data[kind]
            if kind == "image/svg+xml":
                content = base64.b64encode(content.encode()).decode()
            name = str(len(pictures))
            pictures[name] = {kind: "".join(content.split())}
            about = {**output.metadata, **output.metadata.get(kind, {})}
            plain = data.get("text/plain", "<")
            alt = html.escape(about.get("alt") or ("Figure" if plain[:1] == "<" else plain))
            width = f' width="{int(about["width"])}"' if "width" in about else ""
            return f'<p><img src="attachment:{name}" alt="{" ".join(alt.split())}"{width}></p>'
    if "text/markdown" in data:
        return data["text/markdown"]
    if "text/latex" in data:  # as one HTML block, which Markdown leaves as it is
        return _block("formula", html.escape(data["text/latex"], quote=False))
    if "text/html" in data:
        return _block("result", data["text/html"])
    return _fenced(data.get("text/plain", ""))


def _block(name: str, content: str) -> str:
    lines = [line for line in content.splitlines() if line.strip()]
    return "\n".join([f'<div class="{name}">', *lines, "</div>"])


def _fenced(text: str, language: str = "") -> str:
    text = re.sub(r"\x1b\[[0-9;]*m", "", text).strip("\n")
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"
