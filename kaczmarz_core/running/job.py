"""A run in progress: advance it piece by piece, look at it, or cancel it."""

import math
import threading
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..ending import Trend
from ..errors import InputError
from ..history import History
from ..linalg.system import System
from ..methods.iterate import DivergenceError, Iterate
from ..methods.refusals import refusal
from ..methods.row_iterate import RowIterate
from ..result import Run, Status
from . import trend
from .diagnosis import Diagnosis
from .histories import Histories
from .kernel_steppers import make_stepper
from .messages import describe
from .monitors import ResidualMonitor, ResidualSamples
from .plan import Plan, Residuals, Watch, plan_run
from .replay import Replay
from .spec import Spec
from .stepper import NoRowsError

CANCEL_SECONDS = 0.005
FIRST_REVIEW = 8  # a one-off run reviews its engine at this step, and at each doubling of it


class Job:
    """A run in progress, which carries out a `Plan`. Users get it inside a `Solver`."""

    def __init__(
        self,
        system: System,
        spec: Spec,
        began: float,
        *,
        one_off: bool = False,
        callback: Callable[[Array], object] | None = None,
    ) -> None:
        """Set up the run. `began` is when set-up started, and `one_off` is as for `plan_run`."""
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be a function of x, not {callback!r:.40}.")
        if reason := refusal(spec.method, damped=bool(system.A.damp), bounded=bool(system.bounds)):
            raise InputError(reason)
        self.plan = plan = plan_run(system, spec, one_off=one_off)
        self.system, self.spec, self._goal, self._callback = system, plan.spec, plan.goal, callback
        self._stepper = make_stepper(plan)
        A, s = system.A, self._stepper.state
        self._records_residuals = plan.residuals is not Residuals.REPLAYED
        self._history = History(A, s.error2, s.residual2)
        self._histories = Histories(system, plan.spec, with_residuals=self._records_residuals)
        self._reviewed = 0, s.residual2  # the step and the squared residual of the last review
        self._review_at = FIRST_REVIEW if plan.reviews_engine else math.inf
        self._monitors, self._samples = _monitors(plan, s)
        # A replay has to check that the caller has not changed A in the meantime.
        needs_witness = A.borrowed and not (self._records_residuals or plan.goal.on_residual)
        self._witness = A.witness if needs_witness else None
        self._cancelled, self._calling = False, 0  # the thread that is in the callback
        self._failures: list[BaseException] = []
        self._lock = threading.Lock()
        self._run: Run | None = None
        self._status = self._judge(moved=A.m > 0)
        self._setup_time = perf_counter() - began

    def run(self) -> Run:
        """Return the run as far as it has gone."""
        self.proceed(steps=0)
        with self._lock:
            self._run = self._run or self._record()
            return self._run

    def finish(self) -> Run:
        """Continue to the end, and return the run."""
        self.proceed()
        return self.run()

    def proceed(self, seconds: float = math.inf, steps: float = math.inf) -> None:
        """Continue for about `seconds`, and for at most `steps` steps."""
        if self._calling == threading.get_ident():
            raise InputError("A callback may cancel its own run, but not advance it.")
        with self._lock:
            s = self._stepper.state
            limit, deadline = min(self.spec.max_iter, s.k + steps), perf_counter() + seconds
            if self._status is Status.RUNNING and self._cancelled:
                self._status, self._run = Status.CANCELLED, None
            self._history.resume()
            while self._status is Status.RUNNING and s.k + 1 <= limit:
                self._run = None
                self._status = self._advance(limit, deadline)
                if s.k >= self._review_at:
                    self._review_engine()
                if perf_counter() > deadline:
                    break
            self._history.pause()
            if self._failures:
                raise self._failures.pop()

    def cancel(self) -> None:
        """Stop within a step or a few milliseconds. Any thread may call this."""
        self._cancelled = True

    @property
    def running(self) -> bool:
        """Whether the run has not ended yet."""
        return self._status is Status.RUNNING

    @property
    def seconds(self) -> float:
        """The time that the steps have taken."""
        return self._history.seconds

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the run holds, apart from its problem."""
        A = self.system.A
        held = 2 * self._history.nbytes + self._stepper.state.block_cache.nbytes
        return held + 4 * A.dtype.itemsize * (A.m + A.n) + 10_000

    def first_step_below(self, run: Run) -> int | None:
        """Return the first step of this job's `run` with a relative residual below `spec.watch`."""
        if self._records_residuals:
            below = run.residuals < self.spec.watch
            return int(below.argmax()) if below.any() else None
        step = self._stepper.bound.crossed_at if self._stepper.bound else None
        return step if step is not None and step <= run.iterations else None

    def measured_residuals(self, run: Run) -> tuple[Array, Array]:
        """Return the steps of this job's `run` whose residuals are known, and those residuals."""
        if self._records_residuals or not (self._samples and self.spec.residual_steps):
            return np.arange(run.iterations + 1), run.residuals
        with self._lock:
            squares = {k: v for k, v in self._samples.squares.items() if k <= run.iterations}
            if run.status is not Status.RUNNING:
                squares[run.iterations] = self._stepper.state.residual2
        return np.array([*squares]), self.system.relative(np.array([*squares.values()]))

    def _advance(self, limit: float, deadline: float) -> Status:
        stop = int(min(limit, self._review_at, *(monitor.due for monitor in self._monitors)))
        observer = partial(self._call_back, deadline) if self._callback else None
        pause = min(deadline, perf_counter() + CANCEL_SECONDS)  # to notice a cancellation soon
        try:
            moved = self._stepper.advance(stop, pause, self._history, observer)
        except DivergenceError:
            return Status.DIVERGED
        except NoRowsError:
            return Status.NO_ROWS
        for monitor in self._monitors:
            monitor.look()
        s = self._stepper.state
        if s.k >= self.spec.max_iter and isinstance(s, RowIterate) and self._goal.on_residual:
            s.measure()
        return self._judge(moved)

    def _call_back(self, deadline: float, path: Array) -> int:
        """Pass each x of `path` to the callback, and return how many it has been given.

        This stops early if time is up or the run is cancelled. The callback's time is not counted.
        """
        assert self._callback
        self._history.pause()
        seen, self._calling = 0, threading.get_ident()
        try:
            for x in self.system.unscaled(path):
                seen += 1
                self._callback(x)
                if self._cancelled or perf_counter() > deadline:
                    break
        except StopIteration:
            self.cancel()
        except BaseException as failure:  # raised again once the steps have been recorded
            self._failures.append(failure)
            self.cancel()
        self._calling = 0
        self._history.resume()
        return max(1, seen)

    def _judge(self, moved: bool) -> Status:
        s = self._stepper.state
        if self._goal.met(s.error2, s.residual2):
            other_solution = not self._goal.on_residual and s.error2 >= self._goal.error2
            return Status.STALLED if other_solution else Status.CONVERGED
        if not moved:
            return Status.STALLED
        if s.k >= self.spec.max_iter:
            return Status.MAX_ITER
        return Status.CANCELLED if self._cancelled else Status.RUNNING

    def _review_engine(self) -> None:
        """Form G if, at the present rate of convergence, the remaining steps repay its cost."""
        s, (k, before) = self._stepper.state, self._reviewed
        self._reviewed, self._review_at = (s.k, s.residual2), 2 * s.k
        if self._status is not Status.RUNNING:
            return
        left: float = self.spec.max_iter - s.k
        if 0 < self._goal.residual2 <= s.residual2 < before:
            rate = _log_ratio(s.residual2, before) / (s.k - k)
            left = min(left, _log_ratio(self._goal.residual2, s.residual2) / rate)
        # A rate from a few steps is unreliable, so limit the estimate to a multiple of those taken.
        left = min(left, 16 * s.k)
        s.engine = self.system.A.engine_for(left, self._history.latest_block)
        if s.engine is not self.system.A.direct:
            self._review_at = math.inf

    def _trend(self, squares: Array) -> Trend | None:
        s = self._stepper.state
        if self._status is not Status.MAX_ITER or s.k < trend.LEAST_STEPS:
            return None
        constant = self.system.zero_row_residual**2 if self.system.target is None else 0
        if not self._samples:
            return trend.of_history(squares + constant, self.spec.sweep(s.A.m))
        squares = np.array([*self._samples.squares.values()][-trend.POINTS :])
        # The sampled rows may miss part of the residual. Assume that this part is constant.
        missed = max(0, s.residual2 - squares[-1])
        return trend.of_points(squares + missed + constant)

    def _record(self) -> Run:
        system, spec, s = self.system, self.spec, self._stepper.state
        measured = system.relative(s.residual2)  # this raises if the residuals would overflow
        histories = self._histories
        histories.catch_up(self._history)
        residuals: Any
        if self._records_residuals:
            residuals = histories.residuals.values
        elif isinstance(s, RowIterate) and self._goal.on_residual:
            image = s.measure()
            witness = (s.x(), image) if system.A.borrowed else None
            residuals = Replay(self.plan, s.k, witness, s.residual2)
        else:
            residuals = Replay(self.plan, s.k, self._witness)
        drawn = histories.samples.values
        rse = None if system.target is None else histories.rse.values
        heading = self._trend(histories.squares.values)
        point, reached = s.later_x(), measured if rse is None else rse[-1]
        x: Any = partial(_in_users_units, system, point)
        # Forming x costs a pass over A, so it waits for its first use unless that is unsafe.
        if system.A.borrowed or not system.ordinary:
            x = x()
            if self._status is Status.CONVERGED:
                system.confirm(point, spec.tol)
        ending = describe(Diagnosis(system, spec, self._status, s.k, point, reached, heading))
        return Run(
            method=spec.method.name,
            parameters=dict(spec.parameters),
            x=x,
            iterations=s.k,
            status=self._status,
            message=ending.message,
            rse=rse,
            residuals=residuals,
            work=histories.work.values,
            times=histories.times.values,
            block_sizes=histories.sizes.values,
            setup_time=self._setup_time,
            _row_log=self._history.row_log(),
            _reads_all=spec.method.rule.reads_other_rows,
            _samples=drawn if len(drawn) else None,
            _damped=bool(system.A.damp),
            _ending=ending,
        )


def _monitors(
    plan: Plan, s: Iterate
) -> tuple[list[ResidualMonitor | ResidualSamples], ResidualSamples | None]:
    """Return all that looks at the residual between steps, and also the samples by themselves."""
    monitors: list[ResidualMonitor | ResidualSamples] = []
    samples = None
    if isinstance(s, RowIterate):
        if plan.watch is Watch.ESTIMATE:
            rows_per_step = max(1, int(min(s.A.m, plan.spec.parameters.get("size", 1))))
            monitors.append(ResidualMonitor(s, plan.goal.residual2, rows_per_step))
        if plan.sample_steps:
            samples = ResidualSamples(s, plan.sample_steps, exact=bool(plan.spec.residual_steps))
            monitors.append(samples)
    return monitors, samples


def _in_users_units(system: System, x: Callable[[], Array]) -> Array:
    return system.unscaled(x())


def _log_ratio(small: float, large: float) -> float:
    """Return log(small/large), even where the quotient underflows."""
    ratio = small / large
    return math.log(ratio) if ratio else math.log(small) - math.log(large)
