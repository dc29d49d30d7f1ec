"""Visitors' own matrices, pictures and scans. They stay in memory, for their owner alone.

Only what the lecturer presents is lent to others.
"""

import hashlib
import re
import threading
from dataclasses import dataclass, replace
from itertools import chain, count

from kaczmarz_core import InputError
from kaczmarz_core.base import Array, Matrix, is_sparse, nbytes
from kaczmarz_core.matrices import Measurement

from .limits import budget

NAME = re.compile(r"upload_[0-9a-f]{12}")
KEPT_PER_VISITOR = 5  # matrices, and as many specimens


@dataclass(frozen=True)
class Source:
    """A matrix, what to call it, and the right-hand side that came with it, if any."""

    title: str
    A: Matrix
    b: Array | None = None


@dataclass(frozen=True)
class Specimen(Source):
    """What Tomography works on, which is no matrix to solve: an image, an array or a scan."""

    measurement: Measurement | None = None


_kept: dict[tuple[str, str], Source] = {}  # the least recently used first
_lent: dict[str, str] = {}  # the lender of each name
_lock = threading.Lock()


def keep(visitor: str, source: Source, name: str = "") -> str:
    """Store a visitor's matrix, and return the name that their links use for it, or had for it.

    A title that another of their matrices has is given a number.
    """
    A = source.A
    digest = hashlib.sha256(repr((source.title, A.shape)).encode())
    for part in (*((A.data, A.indices, A.indptr) if is_sparse(A) else (A,)), source.b):
        if part is not None:
            digest.update(part.ravel().data)
    if isinstance(source, Specimen) and (scan := source.measurement):
        digest.update(repr((scan.degrees.tolist(), scan.distance)).encode())
    name = name or f"upload_{digest.hexdigest()[:12]}"
    room = budget().upload_bytes
    with _lock:
        taken = {kept.title for kept in _own(visitor, type(source)).values()}
        titles = chain([source.title], (f"{source.title} ({n})" for n in count(2)))
        new = replace(source, title=next(title for title in titles if title not in taken))
        _kept[visitor, name] = _kept.pop((visitor, name), new)
        for old in list(_own(visitor, type(source)))[:-KEPT_PER_VISITOR]:
            del _kept[visitor, old]
        while len(_kept) > 1 and sum(nbytes(s.A, s.b) for s in _kept.values()) > room:
            del _kept[next(iter(_kept))]
    return name


def find(visitor: str, name: str) -> Source:
    """Return a visitor's own matrix, or raise `InputError`."""
    with _lock:
        visitor = holder(visitor, name)
        if (visitor, name) in _kept:
            source = _kept[visitor, name] = _kept.pop((visitor, name))
            return source
    raise InputError(
        "The upload in this link is gone: it is no longer kept, as after a restart, or it belongs "
        "to another browser. Upload it again, or open a saved experiment on the Matrices page."
    )


def holder(visitor: str, name: str) -> str:
    """Return whose upload a name stands for, when this visitor uses it."""
    return visitor if (visitor, name) in _kept else _lent.get(name, visitor)


def lend(visitor: str, link: str) -> None:
    """Let everyone use the visitor's uploads that a link names."""
    _lent.update({name: visitor for name in NAME.findall(link) if (visitor, name) in _kept})


def take_back() -> None:
    """End all lending."""
    _lent.clear()


def has_b(visitor: str, name: str) -> bool:
    """Say whether a name is of a visitor's matrix that came with a right-hand side."""
    source = _kept.get((visitor, name))
    return source is not None and source.b is not None


def labels(visitor: str) -> dict[str, str]:
    """Return a different label for each of a visitor's matrices, by name."""
    with _lock:
        own = _own(visitor, Source)
    return {
        name: f"{s.title}, {s.A.shape[0]}×{s.A.shape[1]}{' with b' * (s.b is not None)}"
        for name, s in sorted(own.items(), key=lambda pair: pair[1].title)
    }


def _own(visitor: str, kind: type[Source]) -> dict[str, Source]:
    return {name: s for (owner, name), s in _kept.items() if owner == visitor and type(s) is kind}
