"""Visitors' own matrices, pictures and scans. They stay in memory, for their owner alone.

The one exception is what the lecturer presents to a class, which is lent to the other visitors.
"""

import hashlib
import re
import threading
from dataclasses import dataclass, replace

from kaczmarz_core import InputError
from kaczmarz_core.base import Array, Matrix, is_sparse, nbytes
from kaczmarz_core.matrices import Measurement

from ..text import numbered
from .limits import IN_BROWSER, budget

NAME = re.compile(r"upload_[0-9a-f]{12}")
KEPT_PER_VISITOR = 5  # matrices, and separately this many specimens


@dataclass(frozen=True)
class Source:
    """A matrix, what to call it, and the right-hand side that came with it, if any."""

    title: str
    A: Matrix
    b: Array | None = None


@dataclass(frozen=True)
class Specimen(Source):
    """An image, an array or a scan for the Tomography page. It is not a matrix to solve."""

    measurement: Measurement | None = None
    degrees: Array | None = None  # the angle of each view, if they came with a plain sinogram
    notes: tuple[str, ...] = ()  # what was guessed or left out when the file was read
    identity: bytes = b""  # anything besides its values that makes it differ from other uploads
    is_array: bool = False  # whether it came as an array of numbers, which is taken as a sinogram


_kept: dict[tuple[str, str], Source] = {}  # the least recently used first
_superseded: set[tuple[str, str]] = set()  # earlier readings of a file, which Back still opens
_lent: dict[str, str] = {}  # the lender of each name
_lock = threading.Lock()


def keep(visitor: str, source: Source, name: str = "", *, replacing: str = "") -> str:
    """Store a visitor's matrix, and return its name in links. Pass `name` to reuse an old name.

    If another of the visitor's matrices has the same title, a number is added to this one's. The
    matrix named by `replacing` is no longer listed, and is dropped first when memory is short.
    """
    name = name or _name(source)
    with _lock:
        if (visitor, replacing) in _kept:
            _superseded.add((visitor, replacing))
        old = _drop((visitor, name))
        taken = {kept.title for kept in _listed(visitor, type(source)).values()}
        # A name keeps its old title, because captions are cached by name.
        title = old.title if old else numbered(source.title, taken)
        _kept[visitor, name] = replace(source, title=title)
        for names in (list(_listed(visitor, type(source))), _superseded_of(visitor)):
            for surplus in names[:-KEPT_PER_VISITOR]:
                _drop((visitor, surplus))
        room = budget().upload_bytes
        while len(_kept) > 1 and sum(nbytes(s.A, s.b) for s in _kept.values()) > room:
            _drop(min(_kept, key=lambda key: key not in _superseded))
    return name


def _name(source: Source) -> str:
    A = source.A
    digest = hashlib.sha256(repr((source.title, A.shape)).encode())
    arrays = (A.data, A.indices, A.indptr) if is_sparse(A) else (A,)
    for part in (*arrays, source.b):
        if part is not None:
            digest.update(part.ravel().data)
    if isinstance(source, Specimen) and (scan := source.measurement):
        digest.update(repr((scan.degrees.tolist(), scan.distance)).encode())
    if isinstance(source, Specimen):
        digest.update(source.identity)
    return f"upload_{digest.hexdigest()[:12]}"


def _drop(key: tuple[str, str]) -> Source | None:
    _superseded.discard(key)
    return _kept.pop(key, None)


def find(visitor: str, name: str) -> Source:
    """Return a visitor's own matrix, or raise `InputError`."""
    with _lock:
        visitor = holder(visitor, name)
        if (visitor, name) in _kept:
            source = _kept[visitor, name] = _kept.pop((visitor, name))
            return source
    if IN_BROWSER:
        raise InputError(
            "The upload in this link is gone. It was opened in another tab, or it was too large "
            "to be kept when the page was reloaded. Open the file again."
        )
    raise InputError(
        "The upload in this link is gone. It is no longer in memory, for example after a "
        "restart, or it belongs to another browser. Upload the file again, or open a saved "
        "experiment on the Matrices page."
    )


def holder(visitor: str, name: str) -> str:
    """Return who owns the upload of this name: the visitor, or the lecturer who lent it."""
    return visitor if (visitor, name) in _kept else _lent.get(name, visitor)


def lend(visitor: str, link: str) -> None:
    """Let everyone use the visitor's uploads that a link names."""
    _lent.update({name: visitor for name in NAME.findall(link) if (visitor, name) in _kept})


def take_back() -> None:
    """End all lending."""
    _lent.clear()


def has_b(visitor: str, name: str) -> bool:
    """Say whether the visitor has a matrix of this name that came with a right-hand side."""
    source = _kept.get((visitor, name))
    return source is not None and source.b is not None


def labels(visitor: str, in_use: str = "") -> dict[str, str]:
    """Return a label for each of a visitor's matrices, by name.

    A matrix that a later reading of its file has replaced is included only if it is `in_use`.
    """
    with _lock:
        own = _listed(visitor, Source)
        if (visitor, in_use) in _superseded:
            own[in_use] = _kept[visitor, in_use]
    return {name: _label(s) for name, s in sorted(own.items(), key=lambda pair: pair[1].title)}


def title(visitor: str, name: str) -> str | None:
    """Return the title and the shape of a matrix that the visitor may use, if it is kept."""
    source = _kept.get((holder(visitor, name), name))
    return _title(source) if source else None


def superseded(visitor: str) -> list[str]:
    """Return the names of a visitor's matrices that a later reading of their file has replaced."""
    with _lock:
        return _superseded_of(visitor)


def _title(source: Source) -> str:
    return f"{source.title}, {source.A.shape[0]}×{source.A.shape[1]}"


def _label(source: Source) -> str:
    return _title(source) if source.b is None else f"{_title(source)} with b"


def _superseded_of(visitor: str) -> list[str]:
    return [name for owner, name in _kept if owner == visitor and (owner, name) in _superseded]


def _listed(visitor: str, kind: type[Source]) -> dict[str, Source]:
    return {
        name: source
        for (owner, name), source in _kept.items()
        if owner == visitor and type(source) is kind and (owner, name) not in _superseded
    }
