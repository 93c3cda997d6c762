"""Make a student's sheet or a solution sheet out of a notebook, following its cell tags.

Every result on a student's sheet, pictures of figures apart, comes from a process that was never
given the solutions: what depends on them fails there, and is left out.
"""

import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from meca.course import markup, pictures
from meca.course.cleaning import FOLDED
from meca.course.notebook import find_notebooks, is_score, read, tags
from meca.course.paper import formats, selection
from meca.course.running import run
from meca.errors import MecaError, MecaWarning
from meca.french import listing

Cells = list[NotebookNode]
_UNANSWERED = r"(?:\s*#.*\n)*\s*\w+\.check\((?:\.\.\.)?\)\s*(?:#.*\s*)*"


def destinations(
    paths: Sequence[Path], output: Path, ending: str, *, overwrite: bool
) -> dict[Path, Path]:
    """Name the sheet of each notebook under `paths`; refuse, before any work, to lose a file."""
    formats.check_folder(output)
    targets: dict[Path, Path] = {}
    for path in paths:
        root = path if path.is_dir() else path.parent
        for notebook in find_notebooks([path]):
            if path.is_dir() and _is_passed_over(notebook):
                continue
            target = output / notebook.relative_to(root).with_name(notebook.stem + ending)
            twins = [other for other in targets if targets[other] == target and other != notebook]
            if twins:
                raise MecaError(
                    f"{twins[0]} et {notebook} donneraient tous deux {target}. "
                    "Exportez-les dans deux dossiers, avec --output."
                )
            targets[notebook] = target
    if not targets:
        raise MecaError(
            "Il n’y a là que des fiches déjà exportées, ou des pages faites pour l’écran. "
            "Donnez les notebooks d’origine."
        )
    sources = {notebook.resolve() for notebook in targets}
    for target in targets.values():
        if target.resolve() in sources:
            raise MecaError(f"{target} est l’un des notebooks à exporter. Changez de --output.")
        formats.check(target, overwrite=overwrite)
    return targets


def export(
    path: Path, target: Path, *, solutions: bool = False, code: bool = True, room: bool = True
) -> None:
    """Write the sheet of the notebook at `path`, in the format that `target` ends with.

    Without `code`, only the results of code cells are kept. `room` leaves a frame to write in
    under each printed question.
    """
    cells = _sheet(path, target.suffix[1:] in formats.PRINTED, solutions, code, room)
    formats.save(cells, target, "Corrigé" if solutions else "Sujet", path.stem)


def _sheet(
    path: Path, printed: bool, solutions: bool, code: bool, room: bool
) -> Iterator[NotebookNode]:
    """The notebook runs only when the first cell is asked for, so a browser can start first."""
    cells = read(path).cells
    for rank, cell in enumerate(cells, 1):
        cell.metadata["rank"] = rank
        if _is_code(cell) and re.fullmatch(_UNANSWERED, cell.source):
            cell.metadata["tags"] = sorted({*tags(cell), "answer"})
    cells = _solution_cells(cells, path) if solutions else _student_cells(cells, path, printed)
    for cell in cells:
        if cell.cell_type == "markdown":
            # References are resolved now, since the selection cuts a cell at its headings.
            cell.source = _edited(markup.with_pictures(cell.source), solutions)
    cells = selection.for_paper(cells, solutions=solutions)
    cells = [cell for cell in cells if room or not (printed and _is_blank(cell))]
    if printed or not code:
        cells = [
            _freeze(cell, code) if _is_code(cell) and not _is_blank(cell) else cell
            for cell in cells
        ]
    else:
        cells = [_freeze(cell, code=False) if cell.metadata.get("mute") else cell for cell in cells]
        cells = _standing_alone(cells, path)
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = markup.without_notebook_links(_edited(cell.source, solutions)).strip("\n")
            pictures.attach(cell, path.parent)
        cell.metadata = {"tags": sorted(tags(cell))} if tags(cell) else {}
    yield from (cell for cell in cells if cell.source.strip() and cell.cell_type != "raw")


def _edited(text: str, solutions: bool) -> str:
    text = markup.as_marked(text)
    return markup.unfolded(text) if solutions else markup.without_answers(text)


def _solution_cells(whole: Cells, path: Path) -> Cells:
    cells = []
    for cell in run(whole, path, solutions=True):
        if _asks(cell):  # its text comes out, typeset, under the cell that checks it
            cell.metadata["tags"] = [*tags(cell), "hide-input"]
        if is_score(cell):
            continue
        if "answer" not in tags(cell) or tags(cell) & {"solution", "screen"}:
            cells.append(cell)
        elif _is_code(cell):
            cells.append(_freeze(cell, code=False, tag="worked"))
    return cells


def _student_cells(whole: Cells, path: Path, printed: bool) -> Cells:
    """A code cell whose code would tell too much is `mute`: only its outputs will be shown."""
    whole, blind = _both_runs(whole, path)
    cells, lost, doubtful = [], [], []
    for i, cell in enumerate(whole):
        dependent = i in blind and _errors(blind[i]) != _errors(cell)
        cell.metadata["dependent"] = dependent
        if cell.metadata.get("live") and _tells(cell):
            cell.metadata["tags"] = ["screen"]  # it will go, with the text that goes with it
        if "screen" in tags(cell):
            cells.append(cell)
        elif "answer" in tags(cell):
            cells += [*_choices(cell), _blank(cell, printed)]
        elif i not in blind or is_score(cell):
            cells += _choices(cell) if _asks(cell) else []
        elif not _is_code(cell):
            cells.append(cell)
        elif "figure" in tags(cell) or cell.metadata.live:
            cell.outputs = [output for output in cell.outputs if _is_picture(output)]
            cell.metadata["mute"] = True
            doubtful += (
                [i + 1] if dependent and not (cell.metadata.live or "paper" in tags(cell)) else []
            )
            cells.append(cell)
        elif dependent:
            lost += [i + 1] if cell.outputs or not tags(cell) & FOLDED else []
        else:
            blind[i].metadata["mute"] = "<details" in (cell.source + str(cell.outputs)).lower()
            cells.append(blind[i])
    if lost:
        warnings.warn(
            f"{path} : le sujet omet ce qui dépend d’une solution (cellule{'s' * (len(lost) > 1)} "
            f"{listing(lost)}). Si c’est voulu, ajoutez-y l’étiquette « solution ».",
            MecaWarning,
            stacklevel=3,
        )
    for rank in doubtful:
        warnings.warn(
            f"{path} : la figure de la cellule {rank} est tracée à partir d’une solution. Si elle "
            "la dévoile, ajoutez-y l’étiquette « solution » ; sinon, « paper ».",
            MecaWarning,
            stacklevel=3,
        )
    return cells


def _both_runs(cells: Cells, path: Path) -> tuple[Cells, dict[int, NotebookNode]]:
    """All the cells, once run; then by their ranks, those that tell nothing, run alone."""
    whole = run(cells, path)
    blind = {i: cell for i, cell in enumerate(whole) if not _tells(cell)}
    if any(_is_code(cell) and _tells(cell) for cell in whole):
        blind = dict(zip(blind, run(list(blind.values()), path, strict=False), strict=True))
    return whole, blind


def _standing_alone(cells: Cells, path: Path) -> Cells:
    """Freeze the code that fails once the sheet is handed out, far from its cells and files."""
    while any(map(_is_code, cells)):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            trial = run(cells, Path(folder) / path.name, strict=False)
        failed = {i for i, cell in enumerate(cells) if _errors(trial[i]) != _errors(cell)}
        if not failed:
            break
        cells = [_freeze(cell, code=True) if i in failed else cell for i, cell in enumerate(cells)]
    for count, cell in enumerate((c for c in cells if _is_code(c) and not _is_blank(c)), 1):
        for numbered in (cell, *cell.outputs):
            if "execution_count" in numbered:
                numbered.execution_count = count
    return cells


def _freeze(cell: NotebookNode, code: bool, tag: str | None = None) -> NotebookNode:
    folded = tags(cell) & FOLDED or cell.metadata.get("mute")
    result = markup.frozen(cell, code=code and not folded)
    result.metadata["tags"] = [tag] if tag else []
    return result


def _choices(cell: NotebookNode) -> Cells:
    """A multiple-choice question lists its choices at the head of its verdict, and only there."""
    texts = (out.get("data", {}).get("text/markdown", "") for out in cell.get("outputs", []))
    lists = (re.match(r"(?:- \*\*[a-z]\.\*\* .*\n?)+", text) for text in texts)
    return [new_markdown_cell(found[0]) for found in lists if found]


def _blank(cell: NotebookNode, printed: bool) -> NotebookNode:
    """Room for an answer. Nothing of the cell is kept: its author may have filled it in."""
    metadata = {"tags": ["answer"]}
    if printed:
        return new_markdown_cell('<div class="blank"></div>', metadata=metadata)
    if _is_code(cell):
        return new_code_cell("# Votre réponse :\n", metadata=metadata)
    return new_markdown_cell("*Votre réponse :*", metadata=metadata)


def _is_passed_over(path: Path) -> bool:
    """A sheet from an earlier export, or a notebook whose very title is for the screen."""
    try:
        notebook = read(path)
    except MecaError:  # reported when its turn comes, without holding up the others
        return False
    return "meca_sheet" in notebook.metadata or any("screen" in tags(c) for c in notebook.cells[:1])


def _tells(cell: NotebookNode) -> bool:
    for_the_speaker = cell.metadata.get("slideshow", {}).get("slide_type") == "notes"
    return bool(tags(cell) & {"solution", "answer"}) or _asks(cell) or for_the_speaker


def _asks(cell: NotebookNode) -> bool:
    """A cell that has made a question holds its answer, whether or not it was tagged."""
    return bool(cell.metadata.get("asks"))


def _is_code(cell: NotebookNode) -> bool:
    return cell.cell_type == "code"


def _is_blank(cell: NotebookNode) -> bool:
    return tags(cell) == {"answer"}


def _is_picture(output: NotebookNode) -> bool:
    return any(kind.startswith("image/") for kind in output.get("data", {}))


def _errors(cell: NotebookNode) -> list[str]:
    return [output.ename for output in cell.get("outputs", []) if output.output_type == "error"]
