"""Share the interpreter among visitors' runs, so that a long one cannot hold up the short ones.

Left to themselves, threads that each take thousands of small NumPy steps wait for one another at
every step. Here one runs at a time, in order of arrival, and short runs go before long ones.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic, sleep

from kaczmarz_core.running import Job
from kaczmarz_core.studies.series import Series
from kaczmarz_core.sweep import Sweeper

from ..state.limits import budget

LONG = 0.25  # seconds; a run that has had more is a long one
TURN = 0.06  # seconds; most runs that follow a slider end within one turn
# In class a long run takes brief turns, and rests between them so that pages are served too.
BRIEF_TURN, REST = 0.005, 0.015
PATIENCE = 2.0  # seconds; no run waits longer, so even a long one in a busy class makes progress

_changed = threading.Condition()
_waiting: list[tuple[bool, float]] = []
_running = 0


@contextmanager
def turn(used: float) -> Iterator[float]:
    """Wait for the turn of a run that has had `used` seconds, and give the length of the turn."""
    global _running
    ticket = (long := used > LONG and budget().shared, monotonic())
    with _changed:
        _waiting.append(ticket)
        _changed.wait_for(lambda: not _running and ticket == min(_waiting), PATIENCE)
        _waiting.remove(ticket)
        _running += 1
    try:
        yield BRIEF_TURN if long else TURN
    finally:
        with _changed:
            _running -= 1
            _changed.notify_all()
    if long:
        sleep(REST)


def share_time(jobs: Sequence[Job | Sweeper | Series], seconds: float) -> None:
    """Give turns for about `seconds`, and at least one, each to the job that has had least time.

    A job that has had all the time that is allowed is cancelled.
    """
    deadline = monotonic() + seconds
    while going := [job for job in jobs if job.running]:
        job = min(going, key=lambda job: job.seconds)
        if job.seconds > budget().seconds:
            job.cancel()
        with turn(sum(job.seconds for job in going)) as length:
            job.proceed(length / len(going))
        if monotonic() >= deadline:
            return
