"""The Makefile's set-up, in an empty folder, with Pythons that only pretend to install."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OLDEST = PROJECT["requires-python"].removeprefix(">=")
TOO_OLD = f"3.{int(OLDEST.split('.')[1]) - 1}"
# It evaluates -c for real, as the version that it claims. Each script notes that it ran.
PYTHON = """#!/bin/sh
case $1 in
--version) echo Python {version}.0 ;;
-c) exec "{real}" -S -c "import sys; sys.version_info = ({numbers}, 0); $2" ;;
-m) [ "$2" = venv ] || exit 1
    [ "$3" = --clear ] && rm -rf .venv
    mkdir -p .venv/bin
    [ -e .venv/bin/python ] || cp "$0" .venv/bin/python
    for name in pip kaczmarz-lab pytest; do
        printf '#!/bin/sh\\necho %s >> log\\n' $name > .venv/bin/$name
        chmod +x .venv/bin/$name
    done
    echo venv >> log ;;
esac
"""

pytestmark = pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="no make")


@pytest.fixture(autouse=True)
def clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, name)
    for version in (TOO_OLD, OLDEST):
        script = PYTHON.format(
            version=version, numbers=version.replace(".", ", "), real=sys.executable
        )
        Path(version).write_text(script)
        Path(version).chmod(0o755)


def make(goal, version):
    """Return the finished process, and the scripts that it ran."""
    Path("log").write_text("")
    command = ["make", goal, f"PYTHON=./{version}"]
    done = subprocess.run(command, capture_output=True, text=True, env={"PATH": os.environ["PATH"]})
    return done, Path("log").read_text().split()


@pytest.mark.parametrize(
    ("version", "found"), [(TOO_OLD, f"is Python {TOO_OLD}.0"), ("absent", "is not to be found")]
)
def test_a_wrong_python_is_refused_before_anything_is_made(version, found):
    done, _ = make("test", version)
    assert done.returncode
    assert f"needs Python {OLDEST} or later, but ./{version} {found}" in done.stderr
    assert "make test PYTHON=" in done.stderr
    assert not Path(".venv").exists()
    assert make("test", OLDEST)[1] == ["venv", "pip", "pytest"]


def test_a_sound_venv_is_kept_whatever_the_default_python_is():
    assert make("run", OLDEST)[1] == ["venv", "pip", "kaczmarz-lab"]
    assert make("run", TOO_OLD)[1] == ["kaczmarz-lab"]
    assert make("test", TOO_OLD)[1] == ["pip", "pytest"]


@pytest.mark.parametrize(("goal", "script"), [("run", "kaczmarz-lab"), ("test", "pytest")])
@pytest.mark.parametrize(
    "damage",
    [
        lambda: shutil.copy(TOO_OLD, ".venv/bin/python"),
        lambda: Path(".venv/bin/pip").unlink(),
        lambda: Path(".venv/bin/python").unlink(),
    ],
    ids=["too old", "half made", "Python gone"],
)
def test_a_broken_venv_heals(goal, script, damage):
    make("test", OLDEST)
    damage()
    assert make(goal, OLDEST)[1] == ["venv", "pip", script]
    assert make(goal, OLDEST)[1] == [script]
