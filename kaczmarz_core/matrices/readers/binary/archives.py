"""Compressed files and archives. They are unpacked in memory, never to disk."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any, TypeAlias

from ....errors import InputError
from ..common.loaded import AmbiguousError, Loaded, as_damage, prefixed, refusal
from ..common.notes import Fault, quoted
from ..common.parts import Part, PartKind, choose
from ..common.request import Request
from ..common.unpacking import gather, open_zip, streamed, tar_files, unzip

Reader: TypeAlias = Callable[[bytes, Request], Loaded]
Members: TypeAlias = dict[str, Callable[[], bytes]]

MOST_LAYERS = 4
DEFLATE_RATIO = 1032  # deflate cannot shrink data by more than this factor
COMPRESSIONS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (b"\x1f\x8b", gzip.open),
    "bzip2": (b"BZh", bz2.open),
    "xz": (b"\xfd7zXZ\0", lzma.open),
}
# Files in an archive that cannot be the matrix.
CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|~\$|(readme|licen[cs]e|notes|thumbs|desktop)(\.\w+)?$)"
    r"|\.(md|pdf|png|jpe?g|gif|svg|html?|docx?|tex|py|ipynb)$",
    re.IGNORECASE,
)


def compression(data: bytes) -> str | None:
    """Return the name of the compression that the data use, or None."""
    return next((kind for kind, (magic, _) in COMPRESSIONS.items() if data.startswith(magic)), None)


def is_tar(data: bytes) -> bool:
    """Say whether this is a tar archive."""
    return data[257:263] in (b"ustar\0", b"ustar ")


def read_compressed(data: bytes, kind: str, request: Request, read: Reader) -> Loaded:
    """Read what a gzip, bzip2 or xz file holds."""
    # A gzip file ends with its unpacked size. If the file is cut short, those bytes are arbitrary.
    declared = int.from_bytes(data[-4:], "little") if kind == "gzip" else 0
    if request.limits.unpacked_bytes < declared <= DEFLATE_RATIO * len(data):
        what = "Either the file is cut short, or its unpacked content"
        raise request.too_large(what, request.limits.unpacked_bytes)
    with as_damage(f"{kind} file"), COMPRESSIONS[kind][1](io.BytesIO(data)) as stream:
        unpacked = gather(streamed(stream), request.admit_unpacked)
    loaded = read(unpacked, _inside(request, request.name))
    return replace(loaded, format=f"{loaded.format}, in {kind}")


def read_tar(data: bytes, request: Request, read: Reader) -> Loaded:
    """Read the matrix in a tar archive."""
    with as_damage("tar archive"):
        places = tar_files(data)
    request.admit_unpacked(sum(place.stop - place.start for place in places.values()))

    def contents(place: slice) -> bytes:
        return data[place]

    members: Members = {name: partial(contents, place) for name, place in places.items()}
    return read_members(members, "tar", request, read)


def zip_members(data: bytes, request: Request) -> Members:
    """Return, for each file in a zip archive, a function that unpacks it."""
    with as_damage("zip archive"):
        archive = open_zip(data)
    entries = archive.infolist()
    request.admit_unpacked(sum(entry.file_size for entry in entries))

    def contents(entry: zipfile.ZipInfo) -> bytes:
        with as_damage("zip archive"):
            return unzip(archive, entry)

    files = [entry for entry in entries if not entry.filename.endswith("/")]
    return {entry.filename: partial(contents, entry) for entry in files}


def read_members(members: Members, kind: str, request: Request, read: Reader) -> Loaded:
    """Read the matrix among an archive's files.

    The SuiteSparse collection keeps the main matrix in NAME/NAME.mtx or NAME/NAME.rb.
    """

    def load(name: str, request: Request) -> Loaded:
        try:
            return read(members[name](), _inside(request, name))
        except AmbiguousError:
            raise
        except InputError as error:
            raise prefixed(f"In {quoted(name)}:", error) from None

    paths = {name: PurePosixPath(name) for name in members if not CLUTTER.search(name)}
    parts = {
        name: Part(_stem(path), None, partial(load, name), str(path.parent))
        for name, path in paths.items()
    }
    mains = [
        name
        for name, path in paths.items()
        if path.stem == path.parent.name and path.suffix in (".mtx", ".rb")
    ]
    loaded = choose(parts, PartKind.MEMBER, request, mains[0] if len(mains) == 1 else "")
    return replace(loaded, format=f"{loaded.format}, in {kind}")


def _stem(path: PurePosixPath) -> str:
    """Return a file's name without its endings: b for b.mtx.gz."""
    return re.sub(r"(\.\w+)?(\.gz|\.bz2|\.xz)?$", "", path.name[-255:], count=1)


def _inside(request: Request, name: str) -> Request:
    """Return the request for a file that is one layer deeper."""
    if request.depth >= MOST_LAYERS:
        raise refusal(
            Fault.TOO_LARGE, "The file has too many archives inside one another. Unpack it first."
        )
    return replace(request, name=name, depth=request.depth + 1)
