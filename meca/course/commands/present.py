"""`meca present`: project a notebook."""

from pathlib import Path

from meca.course.commands._common import Parser
from meca.course.notebook import find_notebooks, read
from meca.course.server import serve
from meca.errors import MecaError
from meca.fields.location import root_of


def run(words: list[str]) -> int:
    parser = Parser("meca present", "Projette un notebook : code caché, figures animées.")
    parser.add("notebook", type=Path, metavar="NOTEBOOK", help="le fichier .ipynb à projeter")
    parser.add("--slides", action="store_true", help="en diapositives, plutôt qu’en une page")
    parser.add_server_options()
    options = parser.parse_args(words)
    if options.notebook.is_dir():
        raise MecaError(f"{options.notebook} est un dossier. Donnez l’un de ses fichiers .ipynb.")
    (path,) = find_notebooks([options.notebook])
    read(path)  # refuse here what Voilà would refuse with a blank page
    root = root_of(path)
    page = f"voila/render/{path.resolve().relative_to(root).as_posix()}"
    query = "slides" if options.slides else ""
    serve(root, page, port=options.port, browser=not options.no_browser, query=query)
    return 0
