"""Share the interpreter among visitors' runs, so that a long one cannot hold up the short ones.

Left to themselves, threads that each take thousands of small NumPy steps wait for one another at
every step. Here one runs at a time, briefly, and the one that has had least time goes next.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

SECONDS = 0.01
PATIENCE = 0.25  # seconds; no run waits longer, so even the longest makes progress

_changed = threading.Condition()
_waiting: list[float] = []
_running = 0


@contextmanager
def turn(used: float) -> Iterator[None]:
    """Wait for the turn of a run that has had `used` seconds so far."""
    global _running
    with _changed:
        _waiting.append(used)
        _changed.wait_for(lambda: not _running and used == min(_waiting), PATIENCE)
        _waiting.remove(used)
        _running += 1
    try:
        yield
    finally:
        with _changed:
            _running -= 1
            _changed.notify_all()
