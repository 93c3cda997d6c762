"""`meca refresh`: run notebooks again and store their results."""

from meca.course.commands._common import Parser, chosen, for_each
from meca.course.notebook import find_notebooks
from meca.course.refresh import refresh


def run(words: list[str]) -> int:
    parser = Parser(
        "meca refresh",
        "Réexécute des notebooks et y enregistre des résultats reproductibles.\n"
        "Un notebook dont une cellule échoue reste tel qu’il était.",
    )
    parser.add_notebooks()
    paths = find_notebooks(chosen(parser.parse_args(words)))
    return for_each(paths, lambda path: f"{path} : {'mis à jour' if refresh(path) else 'inchangé'}")
