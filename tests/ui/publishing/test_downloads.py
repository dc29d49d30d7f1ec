"""Fetching, with an npm and a pip that only pretend."""

import hashlib
import io
import json
import os
import tarfile
from dataclasses import replace

import pytest

from kaczmarz_core import InputError
from kaczmarz_ui.cli import main
from kaczmarz_ui.publishing import downloads
from tests.site import hosting

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the tools are shell scripts")
RIGHT = hashlib.sha256(b"right\n").hexdigest()
PYODIDE, NUMPY = (replace(real, sha256=RIGHT) for real in (downloads.PYODIDE, downloads.NUMPY))


@pytest.fixture(autouse=True)
def tool(tmp_path, monkeypatch):
    """Start with no npm, no pip and an empty cache, and give a way to install a tool."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv(downloads.CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(downloads, "ALL", (PYODIDE, NUMPY))
    monkeypatch.setattr(downloads, "find_spec", lambda name: None)

    def install(name, script):
        (tmp_path / name).write_text(f'#!/bin/sh\necho {name} "$@" >> "{tmp_path}/log"\n{script}\n')
        (tmp_path / name).chmod(0o755)

    return install


def refusal():
    with pytest.raises(InputError) as raised:
        downloads.fetch()
    return str(raised.value)


def test_each_file_is_fetched_once_and_again_if_it_is_damaged(tool, tmp_path):
    tool("npm", f"echo right > {PYODIDE.file}")
    tool("pip", f"echo right > {NUMPY.file}")
    downloads.fetch()
    downloads.fetch()
    (downloads.cache() / NUMPY.file).write_text("damaged")
    downloads.fetch()
    ran = sorted((tmp_path / "log").read_text().splitlines())
    assert ran == [PYODIDE.command, NUMPY.command, NUMPY.command]
    assert [path.read_text() for path in downloads.cache().iterdir()] == ["right\n"] * 2


def test_the_environments_own_pip_comes_first(tool, tmp_path, monkeypatch):
    tool("npm", f"echo right > {PYODIDE.file}")
    tool("pip", "exit 1")
    (tmp_path / "pip.py").write_text(f"open({NUMPY.file!r}, 'w').write('right\\n')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(downloads, "find_spec", lambda name: True)
    downloads.fetch()
    assert NUMPY.read() == b"right\n"


def test_without_the_tools_it_says_how_to_supply_the_files_and_that_works():
    said = refusal()
    assert f"{PYODIDE.file}: npm is not installed (it comes with Node.js)." in said
    assert f"{NUMPY.file}: pip is not installed." in said
    assert all(part in said for part in (PYODIDE.command, NUMPY.command, str(downloads.cache())))
    (downloads.cache() / PYODIDE.file).write_text("right\n")
    (downloads.cache() / NUMPY.file).write_text("wrong\n")
    said = refusal()
    assert "the copy in the cache has the wrong SHA-256" in said
    assert PYODIDE.file not in said
    (downloads.cache() / NUMPY.file).write_text("right\n")
    downloads.fetch()


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        (f"echo wrong > {PYODIDE.file}", f"with the SHA-256 {RIGHT}"),
        ("exit 0", "gave no file of that name"),
        ("exit 7", "exit status 7"),
        ("printf 'npm warn old\\nnpm error code E404\\nlog' >&2; exit 1", "“npm error code E404”"),
        ("exec /bin/sleep 20", "had not finished"),
    ],
)
def test_a_failure_is_explained_and_the_rest_is_kept(tool, monkeypatch, script, reason):
    if "sleep" in script:
        monkeypatch.setattr(downloads, "MOST_SECONDS", 1)
    tool("npm", script)
    tool("pip3", f"echo right > {NUMPY.file}")
    assert reason in refusal()
    assert [path.name for path in downloads.cache().iterdir()] == [NUMPY.file]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("site new --lessons bad.toml", "bad.toml, line 1"),
        ("--lessons bad.toml site new --lessons absent.toml", "bad.toml, line 1"),
        ("site new --lessons absent.toml --lessons bad.toml", "Could not read absent.toml"),
        ("site .", "not a site that this command wrote"),
    ],
)
def test_a_mistake_stops_the_command_before_it_fetches_or_writes(
    tool, tmp_path, monkeypatch, capsys, arguments, said
):
    monkeypatch.chdir(tmp_path)
    tool("npm", "exit 1")
    (tmp_path / "bad.toml").write_text("format = 0")
    assert main(arguments.split()) == 2
    assert said in capsys.readouterr().err
    assert {path.name for path in tmp_path.iterdir()} == {"npm", "bad.toml"}


SPARE = "numpy-2.4.6-wasm32.whl"


@pytest.fixture
def distribution(tool, tmp_path, monkeypatch):
    """Pyodide's package is in the cache and names a server on loopback. pip finds no NumPy."""
    served = tmp_path / "web" / "pyodide" / f"v{PYODIDE.version}" / "full"
    served.mkdir(parents=True)
    tool("pip", "echo 'ERROR: No matching distribution found for numpy' >&2; exit 1")
    with hosting(tmp_path / "web") as host:
        lock = {"packages": {"numpy": {"version": "2.4.6", "file_name": SPARE, "sha256": RIGHT}}}
        loader = f"let base = `{host.url}/pyodide/v${{version}}/full/`;"
        downloads.cache().mkdir()
        with tarfile.open(package := downloads.cache() / PYODIDE.file, "w:gz") as archive:
            for name, text in {
                "pyodide-lock.json": json.dumps(lock),
                "pyodide.mjs": loader,
            }.items():
                member = tarfile.TarInfo(f"package/{name}")
                member.size = len(text)
                archive.addfile(member, io.BytesIO(text.encode()))
        pyodide = replace(PYODIDE, sha256=hashlib.sha256(package.read_bytes()).hexdigest())
        for name, value in {"PYODIDE": pyodide, "NUMPY": NUMPY, "ALL": (pyodide, NUMPY)}.items():
            monkeypatch.setattr(downloads, name, value)
        yield served


def test_if_pip_has_no_numpy_it_comes_from_pyodide_once(distribution):
    (distribution / SPARE).write_text("right\n")
    downloads.fetch()
    (distribution / SPARE).unlink()
    downloads.fetch()
    assert (downloads.numpy().version, downloads.numpy().read()) == ("2.4.6", b"right\n")


def test_pyodides_numpy_is_checked_and_can_be_supplied_by_hand(distribution):
    assert "its server answered 404" in refusal()
    (distribution / SPARE).write_text("wrong\n")
    said = refusal()
    assert f"with the SHA-256 {RIGHT}" in said
    assert f"/full/{SPARE}" in said
    (downloads.cache() / SPARE).write_text("right\n")
    assert downloads.missing() == []
