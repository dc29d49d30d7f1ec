"""The floor: one thread computes at a time, and the most urgent goes next.

Left to themselves, threads that each take thousands of small NumPy steps wait for one another at
every step. A thread gives up the floor while it waits for something else. It must then hold no lock
that a frame needs, and Python 3.11's `cached_property` has such a lock: all would wait `PATIENCE`.
"""

import heapq
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from time import monotonic

LECTURER, SHORT, LONG = range(3)
MEMORY = 1.0  # seconds
PATIENCE = 2.0  # seconds; nobody waits longer, so even a long run in a busy class makes progress

_lock, _tickets, _mine = threading.Lock(), count(), threading.local()
_waiting: list[tuple[int, int, threading.Event]] = []
_holders = 0
_busy, _counted = 0.0, 0.0  # a running mean of how much it is held, and when that was last updated


def rank() -> int | None:
    """Return the rank at which this thread holds the floor, if it does."""
    return getattr(_mine, "rank", None)


def outranked() -> bool:
    """Say whether someone more urgent is waiting."""
    with _lock:
        return bool(_waiting) and _waiting[0][0] < _mine.rank


def busy_share() -> float:
    """Return the share of the last second or so in which the floor was held."""
    with _lock:
        _count_time()
        return _busy


def _count_time() -> None:
    global _busy, _counted
    kept = math.exp((_counted - (now := monotonic())) / MEMORY)
    _busy, _counted = kept * _busy + (1 - kept) * bool(_holders), now


@contextmanager
def held(wanted: int | None) -> Iterator[None]:
    """Hold the floor at a rank, or with None stand aside, and then go back to as it was."""
    before = rank()
    _move_to(wanted)
    try:
        yield
    finally:
        _move_to(before)


def _move_to(wanted: int | None) -> None:
    if wanted == rank():
        return
    if rank() is not None:
        _leave()
    if wanted is not None:
        _take(wanted)
    _mine.rank = wanted


def _take(wanted: int) -> None:
    global _holders
    with _lock:
        _count_time()
        if not _holders:
            _holders = 1
            return
        heapq.heappush(_waiting, ticket := (wanted, next(_tickets), threading.Event()))
    if not ticket[2].wait(PATIENCE):
        with _lock:
            if ticket in _waiting:
                _waiting.remove(ticket)
                heapq.heapify(_waiting)
                _holders += 1


def _leave() -> None:
    global _holders
    with _lock:
        _count_time()
        if _waiting and _holders == 1:
            heapq.heappop(_waiting)[2].set()
        else:
            _holders -= 1
