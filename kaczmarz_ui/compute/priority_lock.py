"""A lock that lets one thread compute at a time, and goes next to the most urgent waiter.

Without it, threads that each take thousands of small NumPy steps contend for the interpreter at
every step. A thread releases this lock while it waits for something else. While it waits, it must
hold no other lock that a frame needs, or every frame would stall. Beware of `cached_property`: in
Python 3.11 it holds one lock for all instances.

A thread cannot be interrupted, so a thread that holds the lock for too long loses it, and finishes
its piece of work in parallel with the next holder. That works because NumPy releases the
interpreter during its long calls.
"""

import heapq
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from time import monotonic

LECTURER, SHORT, LONG = range(3)  # the ranks, most urgent first: the lecturer, short and long work
AVERAGING_SECONDS = 1.0  # the time constant of `busy_share`
LONGEST_HOLD = 0.1  # seconds, while others wait
POLL_SECONDS = 0.5  # how often waiters check that; waking them more often slows a busy class
LONGEST_WAIT = 2.0  # seconds; then a waiter goes ahead, so even a long run makes progress

_lock, _tickets, _this_thread = threading.Lock(), count(), threading.local()
_waiting: list[tuple[int, int, threading.Event, int]] = []  # rank, ticket, signal, thread
_holders: dict[int, float] = {}  # when each thread that holds the lock got it
_busy, _counted = 0.0, 0.0  # a running mean of how much it is held, and when that was last updated


def rank() -> int | None:
    """Return the rank at which this thread holds the lock, if it does."""
    return getattr(_this_thread, "rank", None)


def outranked() -> bool:
    """Say whether someone more urgent is waiting."""
    with _lock:
        return bool(_waiting) and _waiting[0][0] < _this_thread.rank


def busy_share() -> float:
    """Return the share of the last second or so in which the lock was held."""
    with _lock:
        _update_busy()
        return _busy


def _update_busy() -> None:
    global _busy, _counted
    kept = math.exp((_counted - (now := monotonic())) / AVERAGING_SECONDS)
    busy_now = 1.0 if _holders else 0.0
    _busy, _counted = kept * _busy + (1 - kept) * busy_now, now


@contextmanager
def held(wanted: int | None) -> Iterator[None]:
    """Hold the lock at a rank during a `with` block. None releases the lock during the block."""
    before = rank()
    _set_rank(wanted)
    try:
        yield
    finally:
        _set_rank(before)


def _set_rank(wanted: int | None) -> None:
    if wanted == rank():
        return
    if rank() is not None:
        _release()
    if wanted is not None:
        _acquire(wanted)
    _this_thread.rank = wanted


def _acquire(wanted: int) -> None:
    me, began = threading.get_ident(), monotonic()
    with _lock:
        _update_busy()
        if not _holders:
            _holders[me] = began
            return
        heapq.heappush(_waiting, ticket := (wanted, next(_tickets), threading.Event(), me))
    while not ticket[2].wait(LONGEST_HOLD / 2 if wanted == LECTURER else POLL_SECONDS):
        with _lock:
            if ticket[2].is_set():
                return
            if (now := monotonic()) >= max(_holders.values()) + LONGEST_HOLD:
                _hand_over(now)
            elif now >= began + LONGEST_WAIT:
                _waiting.remove(ticket)
                heapq.heapify(_waiting)
                _holders[me] = now
                return


def _release() -> None:
    with _lock:
        _update_busy()
        _holders.pop(threading.get_ident(), None)
        if _waiting and not _holders:
            _hand_over(monotonic())


def _hand_over(now: float) -> None:
    *_, signal, thread = heapq.heappop(_waiting)
    _holders.clear()
    _holders[thread] = now
    signal.set()
