"""Share the floor among runs, so that a long one cannot hold up the short ones."""

from collections.abc import Sequence
from time import monotonic, sleep
from typing import Protocol

from ..state.limits import budget
from . import floor

MIDDLING = 0.02  # seconds; in class, work that has had more goes to the back after each turn
LONG = 0.25  # seconds; work that has had more is long
TURN = 0.02  # seconds, for all the runs of a frame
# In class a turn is brief, and long work rests between turns so that pages are served too.
BRIEF_TURN, REST, LONGEST_REST = 0.004, 0.006, 0.15


class Work(Protocol):
    """A run, a sweep or a series."""

    @property
    def running(self) -> bool: ...
    @property
    def seconds(self) -> float: ...
    def proceed(self, seconds: float, /) -> object: ...
    def cancel(self) -> None: ...


def share_time(jobs: Sequence[Work], seconds: float) -> None:
    """Give turns for about `seconds`, and at least one, each to the job that has had least time.

    A job that has had all the time that is allowed is cancelled.
    """
    deadline, shared, own = monotonic() + seconds, budget().shared, floor.rank()
    with floor.held(floor.SHORT if own is None else own):
        while going := [job for job in jobs if job.running]:
            job = min(going, key=lambda job: job.seconds)
            if job.seconds > budget().seconds:
                job.cancel()
            had = sum(job.seconds for job in going) if shared else 0
            if had > LONG and own != floor.LECTURER:
                give_way()
                job.proceed(BRIEF_TURN)
            else:
                job.proceed(BRIEF_TURN if shared else TURN / len(going))
                if had > (LONG if own == floor.LECTURER else MIDDLING) or floor.outranked():
                    with floor.held(None):
                        sleep(0)
            if monotonic() >= deadline:
                return


def give_way() -> None:
    """Between the brief turns of long work, let all that is more urgent go first, and rest.

    The busier the class has been, the longer the rest.
    """
    with floor.held(None):
        sleep(min(LONGEST_REST, REST / max(0.01, 1 - floor.busy_share()) ** 3))
        with floor.held(floor.LONG):
            pass
