"""The collection's catalogue: taken from ssgetpy once, then kept and searched here."""

import contextlib
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...base import progress
from ...errors import InputError
from ..sizes import Size
from . import places

CHILD = str(Path(__file__).with_name("ask_ssgetpy.py"))
CHILD_SECONDS = 30
FRESH_SECONDS = 86_400  # an older catalogue is fetched again before a name is declared unknown
FORMAT = 1


@dataclass(frozen=True)
class Entry:
    """What the catalogue says of one matrix."""

    group: str
    name: str
    rows: int
    columns: int
    nonzeros: int
    field: str
    kind: str
    paths: list[str]  # of its files, relative to the server's root, with the best format first

    @property
    def full_name(self) -> str:
        """Such as "Meszaros/crew1"."""
        return f"{self.group}/{self.name}"

    @property
    def size(self) -> Size:
        """How large it is."""
        return Size(self.rows, self.columns, self.nonzeros, sparse=True)


@dataclass(frozen=True)
class Catalogue:
    """All the entries."""

    root: str
    entries: list[Entry]

    def named(self, name: str) -> list[Entry]:
        """Return the entries with this name or full name. If there are none, ignore capitals."""
        for fold in (str, str.lower):
            if found := [
                e for e in self.entries if fold(name) in {fold(e.name), fold(e.full_name)}
            ]:
                return found
        return []

    def search(
        self,
        text: str = "",
        group: str | None = None,
        kind: str | None = None,
        most_nonzeros: float = float("inf"),
    ) -> list[Entry]:
        """Return the entries whose full names contain each word of `text`, exact names first."""
        words = text.lower().split()
        found = [
            entry
            for entry in self.entries
            if all(word in entry.full_name.lower() for word in words)
            and group in {None, entry.group}
            and kind in {None, entry.kind}
            and entry.nonzeros <= most_nonzeros
        ]
        return sorted(found, key=lambda entry: entry.name.lower() not in words)


def cached() -> Catalogue | None:
    """Return the catalogue in the cache, however old, if there is a readable one."""
    path = _path()
    try:
        status = path.stat()
        return _read(path, status.st_mtime_ns, status.st_size)
    except (OSError, ValueError, KeyError, TypeError):
        return None


def refresh() -> Catalogue:
    """Download the catalogue. If that fails, the cached one stays."""
    path = _path()
    progress.report("Downloading the catalogue")
    with places.scratch() as home:
        # -P keeps this folder's modules off the child's path.
        arguments = str(home), str(places.SILENCE_SECONDS), places.mirror()
        command = [sys.executable, "-P", CHILD, *arguments]
        try:
            child = subprocess.run(command, capture_output=True, timeout=CHILD_SECONDS, check=True)
            reply = json.loads(child.stdout)
        except subprocess.TimeoutExpired:
            reply = {"error": "the server is too slow"}
        except (subprocess.CalledProcessError, ValueError):
            reply = {"error": "ssgetpy failed"}
    if "unwritable" in reply:
        raise places.unwritable(reply["unwritable"])
    if "error" in reply:
        raise places.UnreachableError("the SuiteSparse catalogue", reply["error"])
    with places.replacing(path) as partial:
        partial.write_text(json.dumps({"format": FORMAT} | reply), encoding="utf-8")
    return _from_json(reply)


def find(name: str) -> tuple[Catalogue, Entry]:
    """Return the one entry of that name, or raise `InputError`."""
    catalogue = cached() or refresh()
    if not catalogue.named(name) and time.time() - _path().stat().st_mtime > FRESH_SECONDS:
        with contextlib.suppress(places.UnreachableError):
            catalogue = refresh()
    found = catalogue.named(name)
    if len(found) == 1:
        return catalogue, found[0]
    if found:
        names = " or ".join(entry.full_name for entry in found)
        raise InputError(f"Several matrices are called {name}. Ask for {names}.")
    names_like = [entry.full_name if "/" in name else entry.name for entry in catalogue.entries]
    close = get_close_matches(name[:100], names_like, n=1)
    advice = f"Did you mean {close[0]}?" if close else "Search for it on the Matrices page."
    raise InputError(f"The SuiteSparse collection has no matrix {name!r:.60}. {advice}")


def _path() -> Path:
    return places.cache() / "catalogue.json"


@lru_cache(maxsize=1)
def _read(path: Path, *_version: int) -> Catalogue:
    return _from_json(json.loads(path.read_text(encoding="utf-8")))


def _from_json(data: Any) -> Catalogue:
    entries = (Entry(**entry) for entry in data["entries"])
    # A name becomes a path in the cache, so drop any name that could lead outside the cache.
    return Catalogue(data["root"], [e for e in entries if places.FULL_NAME.fullmatch(e.full_name)])
