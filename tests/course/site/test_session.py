"""A notebook that is closed leaves its memory to the next one."""

import subprocess
import sys

VISIT = """
import gc, sys, weakref

def visit(root, path):
    from meca.course.site.kernel.session import Session
    session = Session(root, path, lambda *_: None)
    while session.run_next():
        pass
    kind = weakref.ref(sys.modules["meca"].Question)
    session.close()
    return kind

for _ in range(2):
    kind = visit(*sys.argv[1:])
    gc.collect()
    print("freed" if kind() is None else "kept")
"""


def test_no_library_keeps_the_meca_of_a_closed_notebook(write_notebook, tmp_path):
    write_notebook(
        "import meca\nmeca.init_notebook()", "meca.Question(4).check(...)", name="a.ipynb"
    )
    command = [sys.executable, "-c", VISIT, tmp_path, tmp_path / "a.ipynb"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["freed", "freed"]
