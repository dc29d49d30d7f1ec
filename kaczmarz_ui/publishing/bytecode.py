"""Compile the site's Python in advance.

The bytecode must be for Pyodide's version of Python, so Pyodide compiles it, running in Node.js.
"""

import shutil
import subprocess
import tempfile
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from kaczmarz_core.base import progress

from . import downloads
from .archives import Files, digest, read_folder, read_npm, read_zip, under, zipped
from .folder import put

SCRIPT = Path(__file__).with_name("compile_in_pyodide.py")
# Under `node -e`, `require` is global, and Pyodide then does without the npm package `ws`.
START = """
const [script, PYTHONOPTIMIZE] = process.argv.slice(1);
const env = { PYTHONHASHSEED: "0", PYTHONOPTIMIZE };
require("./pyodide/pyodide.js").loadPyodide({ env }).then((python) => {
  python.mountNodeFS("/sources", "sources");
  python.runPython(script);
});
"""
# Python's optimisation level for each archive. Ours keeps its docstrings, since pages show some.
OPTIMIZE = {"stdlib": "2", "numpy": "2", "lab": "0"}
MOST_SECONDS = 900


class CannotCompileError(Exception):
    """Node is missing, or could not run Pyodide."""


def compiled(name: str, sources: Files) -> bytes:
    """Return a zip with bytecode in place of source. The latest zip of each name is cached."""
    arguments = ["-e", START, SCRIPT.read_text(encoding="utf-8"), OPTIMIZE[name]]
    key = digest(sources | {"": " ".join([downloads.PYODIDE.sha256, *arguments]).encode()})
    cached = downloads.cache() / "bytecode" / f"{name}-{key}.zip"
    with suppress(OSError, zipfile.BadZipFile, zlib.error):
        read_zip(archive := cached.read_bytes())  # this raises if the zip is damaged
        return archive
    progress.report(f"Compiling {name}")
    archive = zipped(_compile(sources, arguments))
    with suppress(OSError):  # a cache that was supplied by hand may be read-only
        for older in cached.parent.glob(f"{name}-*.zip"):
            older.unlink()
        put(cached.parent, {cached.name: archive})
    return archive


def _compile(sources: Files, arguments: list[str]) -> Files:
    if not (node := shutil.which("node")):
        raise CannotCompileError("Node.js is not installed")
    pyodide = read_npm(downloads.PYODIDE.read())
    try:
        with tempfile.TemporaryDirectory() as folder:
            put(Path(folder), under("pyodide", pyodide) | under("sources", sources))
            subprocess.run(
                [Path(node).absolute(), *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=MOST_SECONDS,
                check=True,
            )
            return read_folder(Path(folder, "sources"), "*")
    except (OSError, subprocess.SubprocessError) as error:
        raise CannotCompileError("this Node.js could not compile it with Pyodide") from error
