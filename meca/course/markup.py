"""Edit Markdown cells for a handout, and turn a code cell into the Markdown of what it shows."""

import base64
import html
import mimetypes
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from meca.errors import MecaWarning

# Code is shown as typed: a tag or a link inside it is only text.
CODE = (
    r"(?P<code>^[ \t]*(?P<fence>`{3,}|~{3,})[^`\n]*\n.*?^[ \t]*(?P=fence)[ \t]*$"
    r"|(?<![`\\])(?P<ticks>`+)[^`\n]+(?P=ticks))"
)
MATH = r"(?<!\\)(?:\$\$.+?\$\$|\$(?:\\.|(?!\n\n)[^$\\])+\$)"
FLAGS = re.MULTILINE | re.DOTALL | re.IGNORECASE
_COMMENT = r"<!--.*?(?:-->|\Z)"
_ON_SCREEN = r"""\bclass\s*=\s*(["'][^"']*?)?(?<![\w-])[eé]cran(?![\w-])"""
_CUT = "\ue002"  # stands where words were removed, until the spaces around are mended
_PICTURE = (
    r"(?P<before>!\[[^\]]*\]\(\s*|<img\b[^>]*?\bsrc=[\"'])"
    r"(?P<address>(?<=[\"'])[^\"']+|[^)\s]+)"
)


def without_answers(text: str) -> str:
    """Remove what a page folds or hides: `<details>` blocks, nested or left open, and comments.

    >>> without_answers("Que vaut x ?<details><summary>Réponse</summary>42</details>")
    'Que vaut x ?'
    """
    kept, depth, start = [], 0, 0
    pattern = rf"{CODE}|{_COMMENT}|(?P<opens><details\b[^>]*>)|(?P<closes></details\s*>)"
    for match in re.finditer(pattern, text, FLAGS):
        if match["code"]:
            continue
        if depth == 0:
            kept.append(text[start : match.start()])
        depth = max(0, depth + bool(match["opens"]) - bool(match["closes"]))
        start = match.end()
    return "".join(kept) + (text[start:] if depth == 0 else "")


def as_marked(text: str) -> str:
    """Remove what is of class `ecran`, and bring out the comments that begin with `papier :`.

    >>> as_marked('Lisez-la <span class="ecran">au curseur</span><!-- papier : à la règle -->.')
    'Lisez-la à la règle.'
    """
    kept, depth, start, name = [], 0, 0, ""
    pattern = rf"{CODE}|{MATH}|<(?P<closes>/)?(?P<name>span|div|p)\b(?P<rest>[^<>]*)>"
    for match in re.finditer(pattern, text, FLAGS):
        if depth == 0 and re.search(_ON_SCREEN, match["rest"] or "", FLAGS):
            kept.append(text[start : match.start()])
            depth, name = 1, match["name"].lower()
        elif depth and (match["name"] or "").lower() == name:
            depth += -1 if match["closes"] else 1
            start = match.end()
    if depth:
        warnings.warn(
            f'Un <{name} class="ecran"> n’est pas refermé : la fiche omet la fin de sa cellule. '
            f"Ajoutez </{name}>.",
            MecaWarning,
            stacklevel=2,
        )
    text = _CUT.join([*kept, "" if depth else text[start:]])
    text = _substitute(r"<!--\s*papier\s*:\s*(?P<words>.*?)\s*-->", lambda m: m["words"], text)
    text = re.sub(rf"(?m)^[ \t]*(?:[-+*]|\d+\.)?[ \t]*{_CUT}[ \t]*(?:\n|\Z)", "", text)
    text = re.sub(rf"(?m)(?:^|(?<= )){_CUT} +|\s+{_CUT}(?=[.,])", "", text)
    return text.replace(_CUT, "")


def as_text(text: str) -> str:
    """Anyone's words, such as a student's name, as Markdown that shows them unchanged."""
    entities = re.sub(r"[!-/:-@\[-`{-~]", lambda m: f"&#{ord(m[0])};", " ".join(text.split()))
    return f'<span class="mathjax_ignore">{entities}</span>'


def with_plain_dollars(text: str) -> str:
    """Keep an escaped dollar from opening a formula, once Markdown has taken its backslash."""
    return _substitute(rf"(?P<math>{MATH})|\\\$", lambda m: m["math"] or as_text("$"), text)


def unfolded(text: str) -> str:
    """Open every `<details>` block."""
    return _substitute(r"<details\b(?![^>]*\sopen\b)", lambda _: "<details open", text)


def without_notebook_links(text: str) -> str:
    """Keep only the words of a link to a neighbouring notebook, which a handout leaves behind."""
    pattern = r"\[(?P<words>[^\[\]]*)\]\([^):\s]*\.ipynb(?:#[^)]*)?\)"
    return _substitute(pattern, lambda match: match["words"], text)


def attach_pictures(cell: NotebookNode, folder: Path) -> None:
    """Make a Markdown cell carry the pictures that it shows, and no others."""
    stored = cell.pop("attachments", {})
    attached: dict[str, dict[str, str]] = {}

    def attach(match: re.Match[str]) -> str:
        address = unquote(match["address"])
        if address.startswith("data:"):
            return match[0]
        kind = mimetypes.guess_type(address)[0] or ""
        if address.removeprefix("attachment:") in stored:
            picture = stored[address.removeprefix("attachment:")]
        elif kind.startswith("image/") and ":" not in address and (folder / address).is_file():
            picture = {kind: base64.b64encode((folder / address).read_bytes()).decode()}
        else:
            warnings.warn(
                f"L’image {address} n’est pas un fichier de cet ordinateur : elle manquera sur la "
                "fiche. Placez-la à côté du notebook, ou collez-la dans sa cellule.",
                MecaWarning,
                stacklevel=2,
            )
            return match[0].replace("attachment:", "")
        name = f"image{len(attached) + 1}{mimetypes.guess_extension(next(iter(picture))) or ''}"
        attached[name] = picture
        return f"{match['before']}attachment:{name}"

    cell.source = _substitute(_PICTURE, attach, cell.source)
    if attached:
        cell.attachments = attached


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


def _substitute(pattern: str, replace: Callable[[re.Match[str]], str], text: str) -> str:
    return re.sub(f"{CODE}|{pattern}", lambda m: m["code"] or replace(m), text, flags=FLAGS)
