"""The process of `spare.py`: it imports the course's libraries, then waits to become a kernel.

The widgets' libraries are left out: they look for the kernel when they are imported.
"""

import gc
import importlib
import json
import os
import sys

from ipykernel import kernelapp

from meca.figures.render.glyphs import glyph

_LIBRARIES = ("numpy", "sympy.physics.vector", "networkx", "lark", "ipykernel.ipkernel")


def main() -> None:
    """End at once if the server has gone without giving orders."""
    for name in _LIBRARIES:
        importlib.import_module(name)
    glyph("$a$ b")  # which reads both fonts
    gc.freeze()
    if orders := sys.stdin.read():
        arguments, folder, env = json.loads(orders)
        sys.path[:] = [path for path in sys.path if path != os.getcwd()]
        os.chdir(folder)
        os.environ.update(env)
        sys.argv[1:] = arguments
        kernelapp.launch_new_instance()


if __name__ == "__main__":
    main()
