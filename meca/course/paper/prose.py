"""Take out of a Markdown text what only makes sense on a screen, or beside its code."""

import re
import warnings
from collections.abc import Callable

from meca.course import markup
from meca.errors import MecaWarning

# Instructions, rather than single words: a "curseur" or a "champ" may belong to the mechanics.
_SCREEN = re.compile(
    r"""\b(
    (double-)?cliqu(ez|er|ant) | (un|d’un)\ clic | (à|avec)\ la\ souris | dépliez | au\ clavier
    | lancez\ (la\ lecture|l’animation) | points?\ cerclés? | réglages?\ prédéfinis?
    | tourne[rz]\ la\ vue | que\ vous\ réglez | dont\ vous\ réglez
    | (ce|le|du)\ notebook
    | (saisissez|tapez|entrez|écrivez|répondez)\b.*\b(dans\ (le|son|leur|ce|chaque)\ champ
        (?!\ (de|des|du|d’|magn|élec|gravi|uni))|dans\ la\ cellule)
    | (bougez|déplacez|réglez|tirez|utilisez|actionnez|toucher|modifiez|jouez
        |faites\ (glisser|varier))
        \ (\w+\ ){0,3}?(?<!du\ )(?<!des\ )curseurs?(?!\ \d)
    | (exécutez|relancez|modifiez|complétez)\ (la|les|cette)\ cellules?
    | cellules?\ (de\ code|repliées?|suivantes?|ci-dess\w+) | maj\ ?\+\ ?entrée
    | tapez-l(e|a|es) | (avec|à\ l’aide\ d)(\ les?|u|es)\ curseurs?\ (ci-dess\w+|de\ la\ figure)
    | (saisissez|tapez)\ (votre|vos|chaque|la\ réponse|le\ résultat)
    )\b""",
    re.VERBOSE | re.IGNORECASE,
)
_QUESTION = re.compile(r"\W*(Question|Q\.?)\s*\d", re.IGNORECASE)
_ITEM = re.compile(r"^((?:[ \t]*>)*[ \t]*(?:[-+*]|\d+[.)]|#+)[ \t]+)", re.MULTILINE)
_GAP = re.compile(r"(?:(?<=[.?!])|(?<=[.?!][*)])|(?<=[.?!]\*\*))(\s+(?:> )?)(?=[^\sa-zà-ÿ»:;])")
# What must not be cut stands aside meanwhile, as its rank between two of these characters.
_PYTHON, _OTHER = "\ue000", "\ue001"
_KEPT_WHOLE = rf"{markup.CODE}|{markup.MATH}|<[a-z/][^<>]*>|(?<=\])\([^()\s]*\)"


def mentions_screen(text: str) -> bool:
    """Whether a text tells its reader to do what paper does not allow.

    >>> mentions_screen("Lancez la lecture."), mentions_screen("Le curseur 2 coulisse.")
    (True, False)
    """
    return _SCREEN.search(" ".join(text.replace("'", "’").replace("\n>", " ").split())) is not None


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
    """Apply the author's marks, then drop the sentences about the screen or about `code`.

    `code` is the notebook's, or None if the sheet shows it.

    >>> for_paper("Voici la roue. Cliquez dessus.", "")
    'Voici la roue.'
    >>> for_paper("Projetons-le, avec `meca.express`, puis dérivons.", "")
    'Projetons-le, puis dérivons.'
    """
    aside: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        inline = match["ticks"] and match[0].strip("`")
        python = code is not None and (
            is_python(inline, code) if inline else re.match(r"\s*[`~]+py", match["code"] or "")
        )
        aside.append(match[0])
        sign = _PYTHON if python else _OTHER
        return f"{sign}{len(aside) - 1}{sign}"

    def restored(masked: str) -> str:
        return re.sub(rf"([{_PYTHON}{_OTHER}])(\d+)\1", lambda m: aside[int(m[2])], masked)

    masked = re.sub(_KEPT_WHOLE, set_aside, markup.as_marked(text), flags=markup.FLAGS)
    blocks = [_block(block, restored) for block in re.split(r"\n[ \t]*\n", masked)]
    return restored("\n\n".join(block for block in blocks if block.strip()))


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
    if _PYTHON not in text and not mentions_screen(text):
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
            _warn(f"« {quoted} » parle de l’écran ou du code, mais c’est une question : elle reste")
        elif quoted.count("$") > restored(left).count("$") or _figures(sentence) > _figures(left):
            _warn(f"« {quoted} » parle de l’écran ou du code : la fiche l’omet ou l’abrège")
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
    """What is left of a sentence without its asides on the code, and its clauses on the screen."""

    def unfit(words: str) -> bool:
        return _PYTHON in words or mentions_screen(words)

    name = rf"{_PYTHON}\d+{_PYTHON}"
    sentence = re.sub(r"\s*\([^()]*\)", lambda m: "" if unfit(m[0]) else m[0], sentence)
    sentence = re.sub(rf"(?<=[\w*{_OTHER}]),?\s+(avec|par|grâce à)\s+{name}(?=[,.])", "", sentence)
    if not unfit(sentence):
        return sentence
    for cut in reversed(list(re.finditer(r"\s+[;:]\s|,\s+(?=(dont|que)\s+vous)", sentence))):
        start = sentence[: cut.start()]
        if not unfit(start) and _is_closed(start):
            return f"{start}."
    return ""


def _is_closed(text: str) -> bool:
    return text.count("**") % 2 == 0 and text.count("(") <= text.count(")")


def _figures(masked: str) -> int:
    return len(re.findall(r"\d", re.sub(rf"([{_PYTHON}{_OTHER}])\d+\1", "", masked)))


def _warn(message: str) -> None:
    remedy = 'Pour choisir ce qui s’imprime, mettez le reste dans <span class="ecran">…</span>.'
    warnings.warn(f"{message}. {remedy}", MecaWarning, stacklevel=2)
