"""Limit the number of browsers in a class. When it is full, newcomers wait for an idle seat."""

import threading
from time import monotonic

from .limits import budget

IDLE_SECONDS = 180  # a newcomer may take a seat that has been unused this long
FULL = "The class is full. This page will keep trying. Until then, share a neighbour's screen."

_last_seen: dict[str, float] = {}  # by visitor; the one who has been idle longest comes first
_lock = threading.Lock()


def admit(visitor: str, *, sit: bool = True) -> bool:
    """Say whether a visitor has a seat or can have one. With `sit`, the visitor takes the seat."""
    if not budget().shared:
        return True
    with _lock:
        now = monotonic()
        if visitor not in _last_seen and len(_last_seen) >= budget().seats:
            oldest = next(iter(_last_seen))
            if now - _last_seen[oldest] < IDLE_SECONDS:
                return False
            del _last_seen[oldest]
        if sit:
            _last_seen.pop(visitor, None)
            _last_seen[visitor] = now
    return True
