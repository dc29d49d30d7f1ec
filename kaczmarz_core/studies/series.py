"""Run one method on several draws of a problem. This is one cell of a table of results."""

import math
import threading
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from time import perf_counter

import numpy as np

from ..base import progress
from ..base.arrays import Array
from ..linalg.system import System
from ..methods import Method, complete
from ..result import Run, Status
from ..running import Job, specify
from .ensemble import middle

Values = Mapping[str, float]

SLICE_SECONDS = 0.005


@dataclass(frozen=True)
class Results:
    """What one method did on one matrix. Every attribute except `curve` has an entry per draw.

    Attributes:
        iterations, status, parameters: As in `Run`.
        work, seconds, rse: The flops, the time and the RSE at the end of the run.
        curve: The RSE history of the draw with the median number of iterations.

    Example:
        >>> kc.compare({"mine": np.eye(4)}, ["cyclic"])["mine", "Cyclic"].converged
        True
    """

    iterations: Array
    work: Array
    seconds: Array
    rse: Array
    status: tuple[Status, ...]
    parameters: tuple[Values, ...]
    curve: Array

    @property
    def converged(self) -> bool:
        """Whether every draw converged."""
        return all(status is Status.CONVERGED for status in self.status)

    def costs(self, quantity: str) -> Array:
        """Give the cost of each draw.

        Args:
            quantity: "iterations", "work" or "seconds".

        Returns:
            An array, which is infinite where a draw did not converge.

        Example:
            >>> cell = kc.compare({"A": np.eye(4)}, ["cyclic"], draws=2, max_iter=3)["A", "Cyclic"]
            >>> print(cell.costs("work"))
            [inf inf]
        """
        done = [status is Status.CONVERGED for status in self.status]
        return np.where(done, getattr(self, quantity), np.inf)


class Series:
    """The runs in progress. Draw j is on `systems[j]`, with `values[j]` and the seed `seed` + j.

    If `tuned`, the parameters are first tuned one after another. Each is set to the one of its
    `tuning` values that needs the least work on the first draw.
    """

    def __init__(
        self,
        systems: Sequence[System],
        method: Method,
        values: Sequence[Values],
        tol: float,
        max_iter: int,
        seed: int = 0,
        *,
        tuned: bool = False,
    ) -> None:
        self._label, self._draws = method.label, _Draws(systems, method, tol, max_iter, seed)
        self._steps = self._draws.work([complete(method, own) for own in values], tuned)
        self._lock = threading.Lock()
        self._fault: Callable[[], Exception] | None = None
        self.seconds = 0.0

    @property
    def results(self) -> Results | None:
        """The results, or None until every draw has ended."""
        return self._draws.results

    @property
    def fraction(self) -> float:
        """The share of the draws that have ended."""
        return self._draws.fraction

    @property
    def running(self) -> bool:
        """Whether some draws have not yet ended."""
        return self.results is None

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the series holds, not counting its systems."""
        return 10_000 + (self.results.curve.nbytes if self.results else 0)

    def proceed(self, seconds: float) -> None:
        """Continue for about `seconds`."""
        with self._lock:
            if self._fault:
                raise self._fault()
            began = perf_counter()
            try:
                for _ in self._steps:
                    if perf_counter() > began + seconds:
                        break
            except Exception as fault:
                # Keep a way to raise it again. Its traceback would keep this series in memory.
                self._fault = partial(type(fault), *fault.args)
                raise
            self.seconds += perf_counter() - began

    def cancel(self) -> None:
        """Cancel the runs that have not yet ended."""
        self._draws.cancelled = True

    def finish(self) -> Results:
        """Continue until every draw has ended, and return the results."""
        while self.results is None:
            progress.report(self._label, self.fraction)
            self.proceed(SLICE_SECONDS)
        return self.results


class _Draws:
    """The work of a series, as a generator that pauses every few milliseconds.

    The generator refers to this object and not to the `Series` that holds it. So there is no
    cycle, and an unfinished series is freed as soon as it is dropped.
    """

    def __init__(
        self, systems: Sequence[System], method: Method, tol: float, max_iter: int, seed: int
    ) -> None:
        self._systems, self._method, self._seed = systems, method, seed
        self._limits = tol, max_iter
        self.results: Results | None = None
        self.fraction, self.cancelled = 0.0, False

    def work(self, values: Sequence[Values], tuned: bool) -> Iterator[None]:
        """Run every draw, and then set `results`."""
        if tuned and self._method.parameters:
            values = [(yield from self._tune(values[0]))] * len(values)
        runs = []
        for draw, own in enumerate(values):
            runs.append((yield from self._run(draw, own)))
            self.fraction = len(runs) / len(values)
        self.results, self._systems = _results(runs), ()

    def _tune(self, best: Values) -> Generator[None, None, Values]:
        """Return the values that need least work or, if none converges, that leave least error."""
        least = _rank((yield from self._run(0, best)))
        for name, parameter in self._method.parameters.items():
            others = [value for value in parameter.tuning if value != best[name]]
            for value in others:
                tried = {**best, name: value}
                run = yield from self._run(0, tried, most_work=least[0])
                if (rank := _rank(run)) < least:
                    best, least = tried, rank
        return best

    def _run(
        self, draw: int, values: Values, most_work: float = math.inf
    ) -> Generator[None, None, Run]:
        spec = specify(self._method, values, *self._limits, self._seed + draw)
        job, look = Job(self._systems[draw], spec, perf_counter()), SLICE_SECONDS
        while job.running:
            if self.cancelled:
                job.cancel()
            job.proceed(SLICE_SECONDS)
            if most_work < math.inf and job.seconds > look:
                look = 1.5 * job.seconds
                if job.run().work[-1] > most_work:
                    job.cancel()
            yield
        return job.run()


def _rank(run: Run) -> tuple[float, float]:
    """Return a key that sorts runs by their work, and runs that failed by their error."""
    assert run.rse is not None
    return run.work[-1] if run.status is Status.CONVERGED else math.inf, run.rse[-1]


def _results(runs: list[Run]) -> Results:
    histories = [run.rse for run in runs if run.rse is not None]
    iterations = np.array([run.iterations for run in runs])
    return Results(
        iterations,
        np.array([run.work[-1] for run in runs]),
        np.array([run.times[-1] for run in runs]),
        np.array([history[-1] for history in histories]),
        tuple(run.status for run in runs),
        tuple(run.parameters for run in runs),
        histories[iterations.tolist().index(middle(iterations))],
    )
