"""The results as one HTML file that needs no network."""

import base64
import hashlib
import re
from collections import defaultdict
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
from nbconvert.filters.markdown_mistune import markdown2html_mistune

from meca.course.markup import without_answers, without_notebook_links
from meca.course.page import mathjax_script
from meca.course.results import report as words
from meca.course.results.report import Report
from meca.course.results.works import PRACTICE, JudgedEntry, Row

FOREMOST = 8  # mistakes that open the page
# Formulas are looked for in the class "maths" alone, where no student's text goes.
_SETUP = r"""window.MathJax = {
  tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]], packages: { "[-]": ["html", "require"] } },
  svg: { mtextInheritFont: true, fontCache: "global" },
  options: { enableMenu: false, ignoreHtmlClass: "plain", processHtmlClass: "maths" },
};
/*! MathJax 3, (c) The MathJax Consortium, Apache License 2.0 */
"""


def page(report: Report) -> str:
    """What to go over, then each question, each student, and the notes."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"shown": words.shown, "markdown": _markdown, "count": _count}
    template = Path(__file__).with_name("page.html.j2").read_text(encoding="utf-8")
    script = _SETUP + mathjax_script()
    by_row: dict[int, list[Any]] = defaultdict(list)
    for mistake in report.mistakes:
        by_row[id(mistake.row)].append(mistake)
    shared = [mistake for mistake in report.mistakes if len(mistake.students) > 1]
    return environment.from_string(template).render(
        report=report,
        words=words,
        zip=zip,
        chosen=_chosen,
        practice=PRACTICE,
        foremost=(shared or report.mistakes)[:FOREMOST],
        padded=[(s, row) for s in report.sheets for row in s.rows.values() if row.pads],
        mistakes_of=lambda row: by_row[id(row)],
        today=f"{date.today():%d/%m/%Y}",
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _markdown(text: str) -> str:
    """For a notebook's own text, and for findings, which escape what they quote."""
    text = without_notebook_links(without_answers(text))
    return markdown2html_mistune(re.sub(r"(?m)^#+ .*$|!\[[^\]]*\]\([^)]*\)", "", text))


def _chosen(row: Row, found: JudgedEntry) -> str:
    """The wording of the choices that were ticked."""
    listed = re.findall(r"(?m)^- (\*\*([a-z])\.\*\* .*)", row.statement)
    return "\n\n".join(line for line, letter in listed if letter in words.typed(found.entry))


def _count(number: int, noun: str) -> str:
    """A number and its noun.

    >>> _count(1, "élève"), _count(2, "élève")
    ('1\\xa0élève', '2\\xa0élèves')
    """
    return f"{number}\u00a0{noun}{'s' * (number > 1)}"
