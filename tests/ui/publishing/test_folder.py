import errno
import json
import os
from pathlib import Path

import pytest

from kaczmarz_core import InputError
from kaczmarz_ui.publishing.folder import MANIFEST, PARTIAL, put, replace

OLD = {"lab-1/static/a.js": b"a", "tune/index.html": b"tune", "index.html": b"old"}
NEW = {"lab-2/static/a.js": b"b", "geometry/index.html": b"geometry", "index.html": b"new"}
THEIRS = {".git/HEAD": b"main", "CNAME": b"name", "tune/notes.pdf": b"notes"}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize("name", [".", "new", "new/and deeper"])
def test_a_new_or_empty_folder_is_filled(tmp_path, name):
    replace(tmp_path / name, OLD)
    assert contents(tmp_path / name) == OLD


def test_a_rebuild_removes_only_its_own_files(tmp_path):
    replace(tmp_path, OLD)
    put(tmp_path, THEIRS)
    replace(tmp_path, NEW)
    assert contents(tmp_path) == NEW | THEIRS
    assert not (tmp_path / "lab-1").exists()


@pytest.mark.parametrize(
    "manifest", [None, "", "[]", '{"files": [1]}', '{"files": ["../x"]}', '{"files": [""]}']
)
def test_somebody_elses_folder_is_refused(tmp_path, manifest):
    put(tmp_path, before := {"x": b"outside", "site/index.html": b"theirs"})
    if manifest is not None:
        (tmp_path / "site" / MANIFEST).write_text(manifest)
    with pytest.raises(InputError, match="not a site that this command wrote"):
        replace(tmp_path / "site", NEW)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("name", "said"), [("file", "is not a folder"), ("file/x", "Could not")])
def test_a_file_is_refused(tmp_path, name, said):
    put(tmp_path, {"file": b"theirs"})
    with pytest.raises(InputError, match=said):
        replace(tmp_path / name, NEW)
    assert contents(tmp_path) == {"file": b"theirs"}


@pytest.mark.parametrize("name", ["geometry/index.html", "geometry", "geometry/index.html/x"])
def test_a_file_that_was_added_is_never_overwritten(tmp_path, name):
    replace(tmp_path, OLD)
    put(tmp_path, {name: b"theirs"})
    with pytest.raises(InputError, match=r"must write a file at .*geometry"):
        replace(tmp_path, NEW)
    assert contents(tmp_path) == OLD | {name: b"theirs"}


@pytest.mark.skipif(os.name != "posix", reason="links need privileges")
def test_nothing_is_written_through_a_link(tmp_path):
    replace(tmp_path / "site", OLD)
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "site/geometry").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="must write a file"):
        replace(tmp_path / "site", NEW)
    assert contents(tmp_path / "elsewhere") == {}


def failing_at(monkeypatch, method, name, error):
    real = getattr(Path, method)

    def fail(path, argument):
        if path.as_posix().endswith(f"{PARTIAL}/{name}"):
            raise error
        return real(path, argument)

    monkeypatch.setattr(Path, method, fail)


def test_a_full_disk_leaves_the_old_site_whole(tmp_path, monkeypatch):
    replace(tmp_path, OLD)
    failing_at(monkeypatch, "write_bytes", "index.html", OSError(errno.ENOSPC, "No space left"))
    with pytest.raises(InputError, match="No space left"):
        replace(tmp_path, NEW)
    assert contents(tmp_path) == OLD


def test_the_next_build_clears_up_after_an_interrupted_one(tmp_path, monkeypatch):
    replace(tmp_path, OLD)
    failing_at(monkeypatch, "replace", "index.html", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        replace(tmp_path, NEW)
    assert contents(tmp_path).items() >= OLD.items()
    monkeypatch.undo()
    replace(tmp_path, {"index.html": b"third"})
    assert contents(tmp_path) == {"index.html": b"third"}
    assert json.loads((tmp_path / MANIFEST).read_text()) == {"files": ["index.html"]}
