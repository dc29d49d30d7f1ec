"""Let only a few large factorisations run at once, since none can be interrupted once begun.

There is a queue for each size, medium or large, and each `Client`. A stage therefore waits only for
stages of its own size, and the lecturer never waits for a student.
"""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto

from ..state.limits import MB, budget

MEDIUM_BYTES, LARGE_BYTES = 16 * MB, 100 * MB  # a stage smaller than medium never waits
MEDIUM_AT_ONCE = 3
POLL_SECONDS = 0.1


class Client(Enum):
    """Who is waiting for a stage."""

    LECTURER = auto()
    # A student, on a matrix that the lecturer is waiting for. They may need the same factors.
    BOTH = auto()
    STUDENT = auto()


_running: Counter[tuple[bool, Client]] = Counter()  # by whether they are large, and for whom
_changed = threading.Condition()


@contextmanager
def turn(nbytes: int, client: Callable[[], Client], waiting: Callable[[], None]) -> Iterator[None]:
    """Wait until a stage of this size may run. `waiting` is called meanwhile, and may raise."""
    if nbytes < MEDIUM_BYTES:
        yield
        return
    large = nbytes >= LARGE_BYTES
    most = budget().large_stages if large else MEDIUM_AT_ONCE
    with _changed:
        while _running[queue := (large, client())] >= most:
            waiting()
            _changed.wait(POLL_SECONDS)
        _running[queue] += 1
    try:
        yield
    finally:
        with _changed:
            _running[queue] -= 1
            _changed.notify_all()
