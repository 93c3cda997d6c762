"""The `meca` command."""

import sys
from pathlib import Path

from meca.errors import MecaError


def main() -> int:
    """Run the command; return its exit status."""
    from meca.teaching.notebook import find_notebooks
    from meca.teaching.refresh import refresh

    status = 0
    for path in find_notebooks([Path(name) for name in sys.argv[2:] or ["notebooks"]]):
        try:
            print(f"{path} : {'mis à jour' if refresh(path) else 'inchangé'}")
        except MecaError as error:
            print(f"Erreur : {error}", file=sys.stderr)
            status = 1
    return status
