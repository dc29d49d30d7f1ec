"""Fetch a matrix. A file enters the cache only when it is whole and readable."""

import contextlib
from pathlib import Path
from time import monotonic

from ...base import progress
from ...errors import InputError
from ..readers import Loaded, read
from ..sizes import Limits
from . import catalogue, places

LAYOUT = ("mat/{}.mat", "MM/{}.tar.gz", "RB/{}.tar.gz")
PIECE_BYTES = 1 << 20
NOT_FOUND = 404
SLOWEST = 1_000  # bytes a second, on average, once the first seconds are over


class _MissingError(places.UnreachableError):
    """The server has no usable file in this format, but may have another."""

    def __init__(self, what: str, cause: str, status: int | None = None) -> None:
        super().__init__(what, cause)
        self.status = status  # of HTTP, if the server answered with an error


def fetch(name: str, limits: Limits = Limits()) -> Loaded:  # noqa: B008 - it is immutable
    """Return a matrix from the cache, or else from the collection."""
    if not isinstance(name, str):
        raise InputError('Name a matrix of the collection as text, such as "Meszaros/crew1".')
    if loaded := _from_cache(name, limits):
        return loaded
    known, entry = catalogue.find(name)
    limits.check(entry.full_name, entry.size)
    if entry.full_name != name and (loaded := _from_cache(entry.full_name, limits)):
        return loaded
    failures = []
    for path in entry.paths:
        try:
            with places.replacing(places.cache() / path) as partial:
                _transfer(
                    f"{places.mirror() or known.root}/{path}", partial, entry.full_name, limits
                )
                return _verified(partial, entry, limits)
        except _MissingError as failure:
            failures.append(failure)
    # Report a damaged file or a server's error if there was one. That helps more than "not found".
    raise next((failure for failure in failures if failure.status != NOT_FOUND), failures[0])


def cached_files(full_name: str) -> list[Path]:
    """Return the files in the cache that hold a matrix."""
    if not places.FULL_NAME.fullmatch(full_name):
        return []
    return [path for form in LAYOUT if (path := places.cache() / form.format(full_name)).is_file()]


def _from_cache(name: str, limits: Limits) -> Loaded | None:
    for path in cached_files(name):
        progress.report(f"Reading {name}")
        with contextlib.suppress(InputError):  # if the file is damaged now, download it again
            return read(path, limits=limits)
    return None


def _transfer(url: str, target: Path, name: str, limits: Limits) -> None:
    import requests
    import urllib3

    stage, began, received = f"Downloading {name}", monotonic(), 0
    progress.report(stage)
    try:
        with (
            requests.get(url, stream=True, timeout=places.SILENCE_SECONDS) as response,
            target.open("wb") as file,
        ):
            if not response.ok:
                status = response.status_code
                raise _MissingError(name, f"the server answered with status {status}", status)
            length = response.headers.get("Content-Length", "")
            total = int(length) if length.isdecimal() else 0
            while piece := response.raw.read1(PIECE_BYTES, decode_content=True):
                received += file.write(piece)
                if max(total, received) > limits.file_bytes:
                    raise limits.error(
                        f"The file of {name} is too large: the limit is "
                        f"{limits.file_bytes >> 20:,} MB. {limits.advice}"
                    )
                if received < SLOWEST * (monotonic() - began - 2 * places.SILENCE_SECONDS):
                    raise places.UnreachableError(name, "the server is too slow")
                progress.report(stage, min(1.0, received / total) if total else None)
    except requests.RequestException:
        raise places.UnreachableError(name, "the server cannot be reached") from None
    except urllib3.exceptions.HTTPError:
        raise places.UnreachableError(name, "the transfer stalled or was interrupted") from None


def _verified(path: Path, entry: catalogue.Entry, limits: Limits) -> Loaded:
    progress.report(f"Reading {entry.full_name}")
    with contextlib.suppress(InputError):
        loaded = read(path, limits=limits)
        if loaded.A.shape == (entry.rows, entry.columns):
            return loaded
    raise _MissingError(entry.full_name, "the server sent the wrong file, or only a part of it")
