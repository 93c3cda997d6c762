import json

import pytest

from meca.course.site import destination
from meca.errors import MecaError


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    found = {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}
    return {name: found[name] for name in found if name != destination.MANIFEST}


def test_a_site_replaces_its_own_files_and_leaves_the_others(tmp_path):
    destination.write(tmp_path, {"index.html": b"1", "vieux/page.html": b"1"})
    (tmp_path / "CNAME").write_bytes(b"moi")
    destination.write(tmp_path, {"index.html": b"2"})
    assert contents(tmp_path) == {"index.html": b"2", "CNAME": b"moi"}
    assert not (tmp_path / "vieux").exists()
    with pytest.raises(MecaError, match="CNAME"):
        destination.write(tmp_path, {"index.html": b"3", "CNAME": b"3"})
    assert contents(tmp_path) == {"index.html": b"2", "CNAME": b"moi"}


@pytest.mark.parametrize("name", ["index.html", ".cache", destination.MANIFEST])
def test_another_folder_or_a_file_is_refused(name, tmp_path):
    (tmp_path / name).write_bytes(b"[]")
    for target in (tmp_path, tmp_path / name):
        with pytest.raises(MecaError, match="pas un site écrit par meca"):
            destination.write(target, {"index.html": b"1"})
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"[]"]


def test_an_edited_list_deletes_nothing_outside_the_site(tmp_path):
    (tmp_path / "notes").write_bytes(b"1")
    destination.write(site := tmp_path / "site", {})
    listed = {"format": "meca-site", "files": ["../notes", str(tmp_path / "notes")]}
    (site / destination.MANIFEST).write_text(json.dumps(listed))
    destination.write(site, {})
    assert (tmp_path / "notes").exists()
