"""Get Pyodide, NumPy and Plotly with the user's own npm and pip, check them, and cache them.

If pip cannot get NumPy, then NumPy comes from Pyodide's own distribution. Run this file as a module
to fill the cache.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import platformdirs
import requests

from kaczmarz_core import InputError
from kaczmarz_core.base import progress

from .archives import read_npm

CACHE_VARIABLE = "KACZMARZ_SITE_CACHE"
MOST_SECONDS = 900
SILENT_SECONDS = 60  # how long a web server may send nothing
# Finds, in Pyodide's loader, the address of its packages: the parts before and after the version.
DISTRIBUTION = re.compile(r"`(https?://[^`$]+/pyodide/v)\$\{\w+\}(/full/)`")


@dataclass(frozen=True)
class Download:
    """A pinned file. Either `command` puts it in the current folder, or it is at `url`."""

    version: str
    file: str
    command: str
    sha256: str
    url: str = ""

    def matches(self, path: Path) -> bool:
        """Say whether a file is this one, byte for byte."""
        try:
            return hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256
        except OSError:
            return False

    @property
    def is_cached(self) -> bool:
        """Whether the cache has an undamaged copy of the file."""
        return self.matches(cache() / self.file)

    def read(self) -> bytes:
        """Return the file from the cache. Call `fetch` first."""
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


def numpy() -> Download:
    """Return the NumPy to build with: the pinned one, unless the cache has only Pyodide's own."""
    spare = None if NUMPY.is_cached else _pyodides_numpy()
    return spare if spare and spare.is_cached else NUMPY


def missing() -> list[Download]:
    """Return the downloads that are not in the cache, or are damaged there."""
    needed = (numpy() if download == NUMPY else download for download in ALL)
    return [download for download in needed if not download.is_cached]


def fetch() -> None:
    """Get the missing files, or raise an `InputError` that says how to supply them by hand."""
    if not (wanted := missing()):
        return
    progress.report("Downloading Pyodide, NumPy and Plotly")
    with ThreadPoolExecutor() as pool:
        reasons = dict(zip(wanted, pool.map(_get, wanted), strict=True))
    if reasons.get(NUMPY) and (spare := _pyodides_numpy()):
        if reason := _get(spare):
            reasons[spare] = reason
        else:
            del reasons[NUMPY]
    if failures := {download: reason for download, reason in reasons.items() if reason}:
        raise InputError(_advice(failures))


def _pyodides_numpy() -> Download | None:
    """Return the NumPy that Pyodide's package names, or None if that package is not cached."""
    if not PYODIDE.is_cached:
        return None
    package = read_npm(PYODIDE.read())
    entry = json.loads(package["pyodide-lock.json"])["packages"]["numpy"]
    ((before, after),) = DISTRIBUTION.findall(package["pyodide.mjs"].decode())
    url = f"{before}{PYODIDE.version}{after}{entry['file_name']}"
    return Download(entry["version"], entry["file_name"], "", entry["sha256"], url)


def _advice(failures: dict[Download, str]) -> str:
    lines = [f"Could not get {download.file}: {reason}." for download, reason in failures.items()]
    lines.append("To supply what is missing, run this on any computer that has a network:")
    lines += [f"    {download.command}" for download in failures if download.command]
    for download in failures:
        if download.url:
            lines += [
                "If pip cannot find that NumPy, save this one instead:",
                f"    {download.url}",
            ]
    lines.append(f"Put the files in {cache()}, or in a folder that {CACHE_VARIABLE} names.")
    if NUMPY in failures and PYODIDE in failures:
        lines.append(
            "If pip cannot find that NumPy, supply the other files and build again. "
            "The build then looks for NumPy in Pyodide's own distribution."
        )
    return "\n".join(lines)


def _get(download: Download) -> str | None:
    """Put a file in the cache, or return the reason why not."""
    if download.is_cached:
        return None
    target = cache() / download.file
    damaged = "the copy in the cache has the wrong SHA-256, and " if os.path.lexists(target) else ""
    try:
        cache().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=cache()) as folder:
            saved = Path(folder, download.file)
            reason = _save(download.url, saved) if download.url else _run(download.command, folder)
            if reason:
                return f"{damaged}{reason}"
            if not download.matches(saved):
                return f"the download gave no file of that name with the SHA-256 {download.sha256}"
            saved.replace(target)
    except OSError as error:
        return f"{damaged}{error.filename or cache()}: {error.strerror}"
    return None


def _run(command: str, folder: str) -> str | None:
    """Run npm or pip in a folder, and return the reason if that fails."""
    tool, *arguments = command.split()
    if not (program := _program(tool)):
        hint = " (it comes with Node.js)" if tool == "npm" else ""
        return f"{tool} is not installed{hint}"
    try:
        done = subprocess.run(
            [*program, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=MOST_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return f"{tool} had not finished after {MOST_SECONDS // 60} minutes"
    return f"{tool} failed with “{_complaint(done)}”" if done.returncode else None


def _save(url: str, path: Path) -> str | None:
    """Save a file from the web, and return the reason if that fails."""
    try:
        response = requests.get(url, timeout=SILENT_SECONDS)
    except requests.RequestException:
        return "its server could not be reached, or stopped answering"
    if not response.ok:
        return f"its server answered {response.status_code} {response.reason}"
    path.write_bytes(response.content)
    return None


def _program(tool: str) -> list[str] | None:
    if tool == "pip" and find_spec("pip"):  # environments made by uv or pipx may have no pip
        return [sys.executable, "-P", "-m", "pip"]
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
