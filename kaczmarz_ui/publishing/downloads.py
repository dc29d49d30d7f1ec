"""Get Pyodide, NumPy and Plotly with the user's own npm and pip, check them, and cache them.

Run as a module, it fills the cache.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import platformdirs

from kaczmarz_core import InputError
from kaczmarz_core.base import progress

CACHE_VARIABLE = "KACZMARZ_SITE_CACHE"
MOST_SECONDS = 900


@dataclass(frozen=True)
class Download:
    """A pinned file, and the command that puts it in the current folder."""

    version: str
    file: str
    command: str
    sha256: str

    def matches(self, path: Path) -> bool:
        """Say whether a file is this one, byte for byte."""
        try:
            return hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256
        except OSError:
            return False

    def read(self) -> bytes:
        """Return the file, once `fetch` has made sure of it."""
        return (cache() / self.file).read_bytes()


def _npm(name: str, version: str, sha256: str) -> Download:
    return Download(version, f"{name}-{version}.tgz", f"npm pack {name}@{version}", sha256)


def _wheel(name: str, version: str, sha256: str) -> Download:
    platform = "pyemscripten_2026_0_wasm32"
    flags = f"--no-deps --only-binary=:all: --platform {platform} --python-version 3.14"
    file = f"{name}-{version}-cp314-cp314-{platform}.whl"
    return Download(version, file, f"pip download {flags} {name}=={version}", sha256)


PYODIDE = _npm(
    "pyodide", "314.0.8", "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
)
NUMPY = _wheel(
    "numpy", "2.6.0rc1", "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"
)
PLOTLY = _npm(
    "plotly.js-cartesian-dist-min",
    "4.1.1",
    "c5f9a84666b97e571a04de689e09319869e60900e265c89eac2f71d0b5a0de88",
)
ALL = (PYODIDE, NUMPY, PLOTLY)


def cache() -> Path:
    """Return the folder that keeps the downloads and their bytecode."""
    named = os.environ.get(CACHE_VARIABLE)
    default = platformdirs.user_cache_path("kaczmarz-lab", False) / "site"
    return Path(named).expanduser().absolute() if named else default


def missing() -> list[Download]:
    """Return those that are not in the cache, or are damaged."""
    return [download for download in ALL if not download.matches(cache() / download.file)]


def fetch() -> None:
    """Get what is missing, or raise `InputError` with the way to supply it."""
    if not (wanted := missing()):
        return
    progress.report("Downloading Pyodide, NumPy and Plotly")
    with ThreadPoolExecutor() as pool:
        reasons = dict(zip(wanted, pool.map(_get, wanted), strict=True))
    if failed := [download for download in wanted if reasons[download]]:
        lines = [f"Could not get {download.file}: {reasons[download]}." for download in failed]
        lines += ["To supply what is missing, run this on any computer that has a network:"]
        lines += [f"    {download.command}" for download in failed]
        lines += [f"Put what it saves in {cache()}, or in a folder that {CACHE_VARIABLE} names."]
        raise InputError("\n".join(lines))


def _get(download: Download) -> str | None:
    """Put a file in the cache, or return the reason why not."""
    tool, *arguments = download.command.split()
    target = cache() / download.file
    damaged = "the copy in the cache has the wrong SHA-256, and " * os.path.lexists(target)
    if not (program := _program(tool)):
        return f"{damaged}{tool} is not installed" + " (it comes with Node.js)" * (tool == "npm")
    try:
        cache().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=cache()) as folder:
            done = subprocess.run(
                [*program, *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=MOST_SECONDS,
            )
            if done.returncode:
                return f"{damaged}{tool} failed with “{_complaint(done)}”"
            if not download.matches(saved := Path(folder, download.file)):
                return f"{tool} gave no file of that name with the SHA-256 {download.sha256}"
            saved.replace(target)
    except subprocess.TimeoutExpired:
        return f"{damaged}{tool} had not finished after {MOST_SECONDS // 60} minutes"
    except OSError as error:
        return f"{damaged}{error.filename or tool}: {error.strerror}"
    return None


def _program(tool: str) -> list[str] | None:
    if tool == "pip" and find_spec("pip"):  # the environments of uv and pipx may have none
        return [sys.executable, "-m", "pip"]
    path = shutil.which(tool) or shutil.which(f"{tool}3")  # `which` finds npm.cmd too
    return [str(Path(path).absolute())] if path else None


def _complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    """Return a tool's first line about an error, or else its last line."""
    lines = done.stderr.decode(errors="replace").strip().splitlines()
    errors = [line for line in lines if line.lower().startswith(("error", "npm err"))]
    return (errors[:1] or lines[-1:] or [f"exit status {done.returncode}"])[0][:300]


if __name__ == "__main__":
    try:
        fetch()
    except InputError as error:
        sys.exit(str(error))
