"""Advance runs in time slices, so that a long one cannot hold up the short ones."""

from collections.abc import Sequence
from time import monotonic, sleep
from typing import Protocol

from ..state.limits import budget
from . import priority_lock

MIDDLING = 0.02  # seconds; in class, work that has run longer queues again after each slice
LONG = 0.25  # seconds; work that has run longer gets the lowest priority
SLICE = 0.02  # seconds, divided among the runs of a frame
# In class a slice is shorter, and long work sleeps between slices so that pages are served too.
CLASS_SLICE, REST, LONGEST_REST = 0.004, 0.006, 0.15


class Work(Protocol):
    """A run, a sweep or a series."""

    @property
    def running(self) -> bool: ...
    @property
    def seconds(self) -> float: ...
    def proceed(self, seconds: float, /) -> object: ...
    def cancel(self) -> None: ...


def share_time(jobs: Sequence[Work], seconds: float) -> None:
    """Advance jobs in slices for about `seconds`. Each slice goes to the job that has run least.

    At least one slice is run. A job that has used up its time limit is cancelled.
    """
    deadline, shared, own = monotonic() + seconds, budget().shared, priority_lock.rank()
    with priority_lock.held(priority_lock.SHORT if own is None else own):
        while going := [job for job in jobs if job.running]:
            job = min(going, key=lambda job: job.seconds)
            if job.seconds > budget().seconds:
                job.cancel()
            used = sum(job.seconds for job in going) if shared else 0
            if used > LONG and own != priority_lock.LECTURER:
                give_way()
                job.proceed(CLASS_SLICE)
            else:
                job.proceed(CLASS_SLICE if shared else SLICE / len(going))
                allowed = LONG if own == priority_lock.LECTURER else MIDDLING
                if used > allowed or priority_lock.outranked():  # then join the queue again
                    with priority_lock.held(None):
                        sleep(0)
            if monotonic() >= deadline:
                return


class Pace:
    """Cuts other long work, such as an export, into slices. In class, runs go ahead of it."""

    def __init__(self, first_seconds: float = CLASS_SLICE) -> None:
        self._slice_ends = monotonic() + first_seconds

    def pause(self) -> None:
        """Give way if the present slice is over. Call this every few milliseconds."""
        if monotonic() > self._slice_ends and budget().shared:
            give_way()
            self._slice_ends = monotonic() + CLASS_SLICE


def give_way() -> None:
    """Between the slices of long work, sleep, and then let all more urgent work go first.

    The busier the class has been, the longer the sleep.
    """
    with priority_lock.held(None):
        sleep(min(LONGEST_REST, REST / max(0.01, 1 - priority_lock.busy_share()) ** 3))
        with priority_lock.held(priority_lock.LONG):
            pass
