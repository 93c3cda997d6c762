"""Which Python goes to the browser: the live part of meca, and the libraries that it imports."""

import ast
import re
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from meca.course.site.downloads import PYTHON
from meca.course.site.packs import Files

_PACKAGE = Path(__file__).resolve().parents[2]
_NOT_LIVE = re.compile(
    r"notebooks/|cli\.py|__main__\.py|(.*/)?(\.|__pycache__)"
    r"|course/(?!__init__\.py|site/__init__\.py|site/kernel/)"
)
# A library has the version that is installed here, unless few versions are built for a browser.
_BUILT = {"numpy": "2.6.0", "python-calamine": "0.12.0", "charset-normalizer": "3.5.3"}
_NOT_BUILT = {"matplotlib", "pillow", "scipy"}
# Required by IPython and ipywidgets, for a console's completion and for Jupyter's pages.
_IDLE = {"jedi", "matplotlib-inline", "jupyterlab-widgets", "widgetsnbextension"}
_BROWSER = {
    "sys_platform": "emscripten",
    "platform_system": "Emscripten",
    "os_name": "posix",
    "python_version": PYTHON,
    "python_full_version": f"{PYTHON}.0",
    "extra": "",
}
# The files of a wheel, or of the standard library, that no notebook reads.
_UNREAD = re.compile(
    r"""(.*/)?(tests|testsuite|benchmarks|labextension|nbextension|sboms)/
    | .*\.(pyi|pxd|pyx|c|h|a|dist-info/RECORD)$ | [^/]*\.data/
    | (mailbox|imaplib|smtplib|ftplib|poplib)\.py | (xmlrpc|wsgiref)/
    | numpy/(f2py|testing|_pyinstaller)/ | numpy/.*_tests\.cpython
    | sympy/(stats|holonomic|liealgebras|crypto|diffgeom|categories|parsing/(autolev|latex))/
    | sympy/physics/(quantum|optics|biomechanics|hep|secondquant)
    | pygments/lexers/(?!__init__|_mapping|python\.|special) | IPython/testing/plugin/
    | networkx/generators/atlas\.dat
    """,
    re.VERBOSE,
)


def useful(files: Files) -> Files:
    """A library's files, without its tests and the parts that have no use in mechanics."""
    return {name: content for name, content in files.items() if not _UNREAD.match(name)}


def live_part() -> Files:
    """meca without its commands, named as in site-packages."""
    names = (file.relative_to(_PACKAGE).as_posix() for file in _PACKAGE.rglob("*"))
    return {
        f"meca/{name}": (_PACKAGE / name).read_bytes()
        for name in names
        if not _NOT_LIVE.match(name) and (_PACKAGE / name).is_file()
    }


def imported_by(sources: Iterable[str | bytes]) -> set[str]:
    """The top-level modules that some Python imports, apart from the standard ones and meca.

    >>> sorted(imported_by(["import os, numpy.linalg", "from sympy.abc import x"]))
    ['numpy', 'sympy']
    """
    names = []
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return {name.partition(".")[0] for name in names} - sys.stdlib_module_names - {"meca"}


def versions(live: Files) -> dict[str, str]:
    """The libraries that `live` imports, and those that they require in a browser."""
    providers = metadata.packages_distributions()
    modules = imported_by(code for name, code in live.items() if name.endswith(".py"))
    names = required(name for module in modules for name in providers[module])
    return {name: _BUILT.get(name) or metadata.version(name) for name in names}


def required(names: Iterable[str]) -> list[str]:
    """Some installed libraries and all that they require, as far as a browser has them."""
    waiting, found = list(names), set[str]()
    while waiting:
        name = canonicalize_name(waiting.pop())
        if name not in found | _NOT_BUILT | _IDLE:
            found.add(name)
            needs = map(Requirement, metadata.requires(name) or [])
            waiting += [r.name for r in needs if not r.marker or r.marker.evaluate(_BROWSER)]
    return sorted(found)
