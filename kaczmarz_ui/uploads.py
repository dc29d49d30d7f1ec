"""Visitors' own matrices. They stay in memory, and only their owner can name them."""

import hashlib
import re
import threading
from dataclasses import dataclass

from kaczmarz_core import InputError
from kaczmarz_core.arrays import Array, Matrix, is_sparse, nbytes

from .limits import budget

NAME = re.compile(r"upload_[0-9a-f]{12}")
KEPT_PER_VISITOR = 5


@dataclass(frozen=True)
class Source:
    """A matrix, what to call it, and the right-hand side that came with it, if any."""

    title: str
    A: Matrix
    b: Array | None = None


_kept: dict[tuple[str, str], Source] = {}  # the least recently used first
_lock = threading.Lock()


def keep(visitor: str, source: Source) -> str:
    """Store a visitor's matrix, and return the name that their links use for it."""
    A = source.A
    digest = hashlib.sha256(repr((source.title, A.shape)).encode())
    for part in (*((A.data, A.indices, A.indptr) if is_sparse(A) else (A,)), source.b):
        if part is not None:
            digest.update(part.ravel().data)
    name = f"upload_{digest.hexdigest()[:12]}"
    room = budget().upload_bytes
    with _lock:
        _kept.pop((visitor, name), None)
        _kept[visitor, name] = source
        for key in [key for key in _kept if key[0] == visitor][:-KEPT_PER_VISITOR]:
            del _kept[key]
        while len(_kept) > 1 and sum(nbytes(s.A, s.b) for s in _kept.values()) > room:
            del _kept[next(iter(_kept))]
    return name


def find(visitor: str, name: str) -> Source:
    """Return a visitor's own matrix, or raise `InputError`."""
    with _lock:
        if (visitor, name) in _kept:
            source = _kept[visitor, name] = _kept.pop((visitor, name))
            return source
    raise InputError(
        "The link names an upload that belongs to another browser or is no longer kept. "
        "Upload the matrix, or open a saved experiment, on the Matrices page."
    )


def titles(visitor: str) -> dict[str, str]:
    """Return the titles of a visitor's matrices by name."""
    with _lock:
        return dict(
            sorted((name, s.title) for (owner, name), s in _kept.items() if owner == visitor)
        )
