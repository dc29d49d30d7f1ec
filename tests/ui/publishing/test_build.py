"""What the site's folder holds."""

import gzip
import json
import mimetypes
import re
import shutil
import sys
import threading
from http.client import HTTPConnection
from pathlib import Path

import pytest

from kaczmarz_core import InputError
from kaczmarz_ui.cli import main
from kaczmarz_ui.publishing import build, bytecode, downloads, first, pages, preview, sources
from kaczmarz_ui.publishing.archives import digest, read_folder, read_zip, zipped
from kaczmarz_ui.publishing.folder import MANIFEST
from kaczmarz_ui.screens.lessons import course
from kaczmarz_ui.state import published
from kaczmarz_ui.state.pages import PAGES
from tests.shared import ROOT
from tests.site import LESSONS, need_downloads


@pytest.fixture(scope="module")
def files(site_folder):
    return read_folder(site_folder, "*")


@pytest.fixture(scope="module")
def unpacked(files):
    archives = (read_zip(data) for name, data in files.items() if name.endswith(".zip"))
    return {name: data for archive in archives for name, data in archive.items()}


def test_it_is_at_most_16_mb_compressed(files):
    assert sum(len(gzip.compress(data, 1)) for data in files.values()) <= 16e6


def test_the_manifest_lists_it_all_and_folders_are_named_after_their_contents(site_folder, files):
    assert {*json.loads(files[MANIFEST])["files"], MANIFEST} == {*files, ".nojekyll"}
    for kind in ("lab", "python"):
        (folder,) = site_folder.glob(f"{kind}-*")
        assert folder.name == f"{kind}-{digest(read_folder(folder, '*'))}"


def test_no_path_of_this_computer_is_in_it(site_folder, files, unpacked):
    paths = (ROOT, site_folder, Path(sys.prefix) / "lib", downloads.cache())
    for name, data in (files | unpacked).items():
        assert not [path for path in paths if str(path).encode() in data], name


def test_every_script_that_a_script_imports_is_there(site_folder):
    for script in site_folder.glob("lab-*/static/**/*.js"):
        for name in re.findall(r'(?:from |import[ (])"(\.[^"]+)"', script.read_text("utf-8")):
            assert (script.parent / name).exists(), f"{script.name} imports {name}"


def test_its_python_is_bytecode_with_no_server_in_it(unpacked):
    if not shutil.which("node"):
        pytest.skip("needs Node.js")
    assert {"os.pyc", "numpy/__init__.pyc", "kaczmarz_core/__init__.pyc"} <= unpacked.keys()
    assert not [name for name in unpacked if re.search(r"\.py$|/serving/|/tests/|linux", name)]
    assert unpacked["lessons/1.toml"] == LESSONS.read_bytes()


def test_all_that_it_carries_has_a_licence(files):
    sections = files["licences/index.html"].decode().split("<h2>")[1:]
    names = [re.match(r"[\w.-]+", section)[0] for section in sections]
    assert names == ["Pyodide", "Python", "NumPy", "plotly.js", *sources.LIBRARIES]
    assert all(re.search("(?i)copyright|©|Mozilla Public", section) for section in sections)
    assert "Michael Bostock" in sections[names.index("plotly.js")]


def test_without_node_it_ships_source_and_says_so(tmp_path, monkeypatch, capsys):
    need_downloads()
    for download in downloads.ALL:
        shutil.copy(downloads.cache() / download.file, tmp_path)
    monkeypatch.setenv(downloads.CACHE_VARIABLE, str(tmp_path))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(build.pages, "first_answers", lambda lessons: ({}, []))  # they are slow
    site = tmp_path / "my site"
    assert main(["--lessons", str(LESSONS), "site", str(site), "--lessons", str(LESSONS)]) == 0
    said = capsys.readouterr()
    assert "no bytecode, and will start more slowly: Node.js is not installed." in said.err
    assert f"The site is in {site}" in said.out
    archive = read_zip(next(site.glob("lab-*/lab.zip")).read_bytes())
    assert {"kaczmarz_core/__init__.py", "lessons/1.toml", "lessons/2.toml"} <= archive.keys()


def test_bytecode_is_cached_until_its_source_changes_or_it_is_damaged(tmp_path, monkeypatch):
    monkeypatch.setenv(downloads.CACHE_VARIABLE, str(tmp_path))
    calls = []
    monkeypatch.setattr(bytecode, "_compile", lambda files, _: calls.append(files) or files)
    one, two = {"a.py": b"1"}, {"a.py": b"2"}
    for files in (one, one, two, two):
        assert bytecode.compiled("lab", files) == zipped(files)
    (cached,) = tmp_path.glob("bytecode/*")
    cached.write_bytes(cached.read_bytes()[:-30])
    assert bytecode.compiled("lab", two) == zipped(two)
    assert calls == [one, two, two]


def test_the_real_pyodide_names_a_final_numpy_as_a_second_source():
    need_downloads()
    spare = downloads._pyodides_numpy()
    assert re.fullmatch(r"\d+\.\d+\.\d+", spare.version)
    assert spare.url.startswith("https://")
    assert spare.url.endswith(f"/pyodide/v{downloads.PYODIDE.version}/full/{spare.file}")


def lesson_on(matrix, folder):
    words = 'title = "Mine"\nquestion = "Why?"\noptions = ["A", "B"]\nexplanation = "So."'
    links = f'link = "/?matrix={matrix}"\nevidence = "&eta=0.5"'
    (folder / "mine.toml").write_text(f"format = 2\n[[lesson]]\n{words}\n{links}\n")
    return [folder / "mine.toml"]


def test_a_lesson_over_the_sites_limits_stops_the_build(tmp_path):
    with pytest.raises(InputError, match=r"lower limits than the app.*gaussian_3000_1000"):
        pages.first_answers(lesson_on("gaussian_3000_1000", tmp_path))


def test_a_lesson_on_the_collection_gets_a_warning(tmp_path, monkeypatch):
    (file,) = lesson_on("HB/ash219", tmp_path)
    monkeypatch.setenv(course.FILES_VARIABLE, str(file))
    course.lessons.cache_clear()
    try:
        (warning,) = first.warnings()
    finally:
        course.lessons.cache_clear()
    assert "“Mine”. SuiteSparse matrices need the app" in warning


def test_every_page_has_its_html_and_an_answer_before_python_has_loaded(files):
    (index,) = (json.loads(data) for name, data in files.items() if name.endswith("index.json"))
    routes = {route for route, link, _, _ in index["answers"] if not link}
    for name, entry in PAGES.items():
        assert f"{published.folder(name)}index.html" in files
        assert f"{'page' if entry.has_view else 'slide'}/{name}" in routes


def test_the_preview_serves_scripts_as_such_whatever_the_system_calls_them(tmp_path, monkeypatch):
    monkeypatch.setattr(mimetypes, "guess_type", lambda *_, **__: ("text/plain", None))
    (tmp_path / "main.js").write_text("")
    with preview.server(tmp_path, 0) as server:
        threading.Thread(target=server.handle_request).start()
        connection = HTTPConnection("127.0.0.1", server.server_port)
        connection.request("GET", "/main.js")
        assert connection.getresponse().getheader("Content-Type") == "text/javascript"
        connection.close()
