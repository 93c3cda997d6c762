"""Take out of a Markdown text what is marked for the screen, and what is about its code."""

import re
import warnings
from collections.abc import Callable

from meca.course import markup
from meca.course.tokens import Token, tokens
from meca.errors import MecaWarning

_QUESTION = re.compile(r"\W*(Question|Q\.?)\s*\d", re.IGNORECASE)
_ITEM = re.compile(r"^((?:[ \t]*>)*[ \t]*(?:[-+*]|\d+[.)]|#+)[ \t]+)", re.MULTILINE)
_GAP = re.compile(r"(?:(?<=[.?!])|(?<=[.?!][*)])|(?<=[.?!]\*\*))(\s+(?:> )?)(?=[^\sa-zà-ÿ»:;])")
# What must not be cut stands aside meanwhile, as its rank between two of these characters.
_PYTHON, _OTHER = "\ue000", "\ue001"


def is_python(words: str, code: str) -> bool:
    """Whether words in backticks are Python, rather than a letter, a unit or a file's name.

    >>> [is_python(words, "R1 = R0.rotated()") for words in ("R1.x", "rotated", "R1", "a.csv")]
    [True, True, False, False]
    """
    if re.search(r"\b(meca|sympy|numpy|scipy|import)\b|\b(np|sp|plt)\.|\w\(.*\)|\*\*", words):
        return True
    if dotted := re.match(r"(\w+)\.[^\W\d]", words):
        return re.search(rf"(?<![\w\"'/]){dotted[1]}\b", code) is not None
    name = re.escape(words.lstrip("."))
    used = re.search(rf"\b{name}\(|[(,]\s*{name}=|\bmeca\.{name}\b", code)
    return len(words) > 2 and used is not None


def for_paper(text: str, code: str | None) -> str:
    """Apply the author's marks, then drop the sentences about `code`.

    `code` is the notebook's, or None if the sheet shows it.

    >>> for_paper('Voici la roue. <span class="ecran">Cliquez dessus.</span>', "").strip()
    'Voici la roue.'
    >>> for_paper("Projetons-le, avec `meca.express`, puis dérivons.", "")
    'Projetons-le, puis dérivons.'
    """
    aside: list[str] = []

    def set_aside(token: Token) -> str:
        if token.kind == "text":
            return token.source
        words = token.source.removesuffix("\n")  # a block of code ends its last line
        aside.append(words)
        sign = _PYTHON if code is not None and _shows_python(token, code) else _OTHER
        return f"{sign}{len(aside) - 1}{sign}{token.source[len(words) :]}"

    def restored(masked: str) -> str:
        return re.sub(rf"([{_PYTHON}{_OTHER}])(\d+)\1", lambda m: aside[int(m[2])], masked)

    masked = "".join(map(set_aside, tokens(markup.as_marked(text))))
    blocks = [_block(block, restored) for block in re.split(r"\n[ \t]*\n", masked)]
    return restored("\n\n".join(block for block in blocks if block.strip()))


def _shows_python(token: Token, code: str) -> bool:
    if token.kind == "code" and "\n" in token.content:  # a block
        return token.source.lstrip().lstrip("`~").startswith("py")
    return token.kind == "code" and is_python(token.content, code)


def _block(block: str, restored: Callable[[str], str]) -> str:
    if block.lstrip().startswith("|"):
        return _table(block)
    opening, *items = _ITEM.split(block)
    kept = _paragraph(opening, restored)
    for bullet, item in zip(items[::2], items[1::2], strict=True):
        if (left := _paragraph(item, restored)).strip():
            kept += bullet + left
    return kept


def _table(table: str) -> str:
    """Drop the columns that are mostly Python, then the rows that still hold some."""
    if _PYTHON not in table:
        return table
    rows = [re.split(r"(?<!\\)\|", line.strip().strip("|")) for line in table.strip().splitlines()]
    columns = [
        column
        for column in zip(*rows, strict=False)
        if _PYTHON not in column[0] and 2 * sum(_PYTHON in x for x in column) <= len(column) - 2
    ]
    lines = [f"|{'|'.join(row)}|" for row in zip(*columns, strict=True)]
    body = [line for line in lines[2:] if _PYTHON not in line]
    return "\n".join(lines[:2] + body) if body and len(columns) > 1 else ""


def _paragraph(text: str, restored: Callable[[str], str]) -> str:
    if _PYTHON not in text:
        return text
    indent, body, end = re.fullmatch(r"(\s*(?:> )?)(.*?)(\s*)", text, re.DOTALL).groups()  # type: ignore[union-attr]
    sentences = _sentences(body)
    asks = bool(_QUESTION.match(body))
    kept = []
    for rank, sentence in enumerate(sentences):
        left = _sentence(sentence)
        quoted = " ".join(restored(sentence).split())
        if not left and asks and rank <= 1:  # the question itself, after its label
            left = sentence
            _warn(f"« {quoted} » parle du code, mais c’est une question : elle reste")
        elif quoted.count("$") > restored(left).count("$") or _figures(sentence) > _figures(left):
            _warn(f"« {quoted} » parle du code : la fiche l’omet ou l’abrège")
        kept.append(left)
    left = " ".join(filter(None, kept))
    if re.fullmatch(r"\*\*[^*]*\*\*", left) and not re.match(r"\*\*(Question|Prévoir)", left):
        return ""  # a label, with nothing left to announce
    return indent + left + end if left else ""


def _sentences(text: str) -> list[str]:
    """Cut after full stops, except inside brackets or bold type."""
    sentences, *rest = _GAP.split(text)
    found = [sentences]
    for gap, piece in zip(rest[::2], rest[1::2], strict=True):
        if _is_closed(found[-1]):
            found.append(piece)
        else:
            found[-1] += gap + piece
    return found


def _sentence(sentence: str) -> str:
    """What is left of a sentence without its asides and its closing clauses on the code."""
    name = rf"{_PYTHON}\d+{_PYTHON}"
    sentence = re.sub(r"\s*\([^()]*\)", lambda m: "" if _PYTHON in m[0] else m[0], sentence)
    sentence = re.sub(rf"(?<=[\w*{_OTHER}]),?\s+(avec|par|grâce à)\s+{name}(?=[,.])", "", sentence)
    if _PYTHON not in sentence:
        return sentence
    for cut in reversed(list(re.finditer(r"\s+[;:]\s", sentence))):
        start = sentence[: cut.start()]
        if _PYTHON not in start and _is_closed(start):
            return f"{start}."
    return ""


def _is_closed(text: str) -> bool:
    return text.count("**") % 2 == 0 and text.count("(") <= text.count(")")


def _figures(masked: str) -> int:
    return len(re.findall(r"\d", re.sub(rf"([{_PYTHON}{_OTHER}])\d+\1", "", masked)))


def _warn(message: str) -> None:
    remedy = 'Pour choisir ce qui s’imprime, mettez le reste dans <span class="ecran">…</span>.'
    warnings.warn(f"{message}. {remedy}", MecaWarning, stacklevel=2)
