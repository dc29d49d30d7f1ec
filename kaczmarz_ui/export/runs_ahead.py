"""Make the many runs of a course page, within limits on their total time and memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from time import monotonic

from kaczmarz_core.running import Job

from ..compute.admission import CostlyStepError
from ..compute.curves import Curve
from ..compute.scheduler import Pace, share_time
from ..compute.workspace import Workspace
from ..state.choices import Choice
from ..state.limits import budget

Wanted = tuple[Choice, int | None]  # a method with its values, and its place among the pins

TURN_SECONDS = 0.05


@dataclass
class _Entry:
    """The runs of one curve."""

    jobs: list[Job]
    refused: bool = False

    @property
    def running(self) -> bool:
        return not self.refused and any(job.running for job in self.jobs)

    @property
    def nbytes(self) -> int:
        return sum(job.nbytes for job in self.jobs)

    def proceed(self, seconds: float) -> None:
        try:
            share_time(self.jobs, seconds)
        except CostlyStepError:
            self.refused = True


def curves_within(
    seconds: float, wanted: Sequence[Wanted], workspace: Workspace
) -> Iterator[Curve]:
    """Yield each curve as soon as its runs have ended, and finally the unfinished curves.

    Every curve gets a first turn, and the unfinished ones then share the time that is left. If
    the curves hold too much memory, the largest is cut short. The runs that are on the screen are
    not started again, but continue from where they are.
    """
    s, deadline, pace = workspace.shown, monotonic() + seconds, Pace()
    on_screen = {*map(s.choice, s.method), *s.pin}
    entries: dict[Wanted, _Entry] = {}

    def ended(item: Wanted) -> Curve:
        pace.pause()
        return Curve(item[0], [job.run() for job in entries.pop(item).jobs], s, item[1])

    def turn(item: Wanted, seconds: float) -> Iterator[Curve]:
        entries[item].proceed(seconds)
        if not entries[item].running:
            yield ended(item)
        while sum(entry.nbytes for entry in entries.values()) > budget().export_bytes:
            yield ended(max(entries, key=lambda other: entries[other].nbytes))

    for item in wanted:
        choice, _ = item
        start = workspace.job if choice in on_screen else workspace.start
        repeats = range(s.repeats if choice.method.random else 1)
        entries[item] = _Entry([start(choice, repeat) for repeat in repeats])
        yield from turn(item, min(TURN_SECONDS, seconds / len(wanted)))
    while entries and monotonic() < deadline:
        least = min(entries, key=lambda item: sum(job.seconds for job in entries[item].jobs))
        yield from turn(least, TURN_SECONDS)
    yield from map(ended, list(entries))
