import pytest

from meca.course.waking.handlers import impostor


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("sympy.py", "sympy.py"),
        ("numpy/__init__.py", "numpy"),
        ("test.py", None),
        ("mes_calculs.py", None),
        ("numpy/notes.txt", None),
    ],
)
def test_a_file_that_would_replace_a_library_is_noticed(name, found, tmp_path):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).touch()
    assert impostor(tmp_path) == found
