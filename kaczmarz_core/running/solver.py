"""A run in progress: advance it piece by piece, look at it, or cancel it."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from numbers import Real
from time import perf_counter
from typing import Any

import numpy as np

from .. import methods
from ..base.arrays import Array, frozen
from ..base.parameters import MAX_ITER, SEED, TOL
from ..errors import InputError
from ..history import History
from ..linalg import engines
from ..linalg.system import System
from ..methods import steps
from ..methods.iterate import DivergenceError
from ..methods.row_state import RowState
from ..methods.selection import BLIND
from ..result import Run, Status
from .batch import Batched, known_order
from .costs import flops
from .lookout import Lookout
from .messages import explain
from .replay import Replay
from .stepper import Goal, NoRowsError, Spec, Stepper, Stepwise

PIECE_SECONDS = 0.05
CANCEL_SECONDS = 0.005
FIRST_REVIEW = 8  # steps; a one-off run reviews its engine here and at each doubling
EXACT_ENTRIES = 1_000_000  # up to here, a one-off run tests its residual at every step
SMALLEST = math.ulp(0.0)


def specify(
    method: str | methods.Method, given: Mapping[str, object], tol: float, max_iter: int, seed: int
) -> Spec:
    """Check what the caller asked for."""
    found = methods.find(method)
    checked = TOL.check(tol), int(MAX_ITER.check(max_iter)), int(SEED.check(seed))
    return Spec(found, methods.complete(found, given), *checked)


def make_stepper(system: System, engine: engines.Direct, spec: Spec) -> tuple[Stepper, Goal]:
    """Return the quickest way to take a method's steps, and the goal that it stops at."""
    if system.target is None:
        allowed = spec.tol * system.b_norm
        goal = Goal(residual2=max(allowed * allowed, SMALLEST) - system.floor**2)
    else:
        goal = Goal(error2=max(spec.tol * system.first_error2, SMALLEST))
    if ahead := known_order(system, spec):
        return Batched(system, engine, spec, goal, ahead), goal
    return Stepwise(system, engine, spec, goal), goal


class Job:
    """A run in progress. `Solver` is its public face."""

    def __init__(self, system: System, spec: Spec, began: float, *, one_off: bool = False) -> None:
        if system.target is None and (not one_off or system.A.entries <= EXACT_ENTRIES):
            spec = replace(spec, residuals=True)
        self.system, self.spec = system, spec
        self._engine = system.A.direct if one_off else system.A.engine
        self._review_at = FIRST_REVIEW if one_off else math.inf
        self._stepper, self._goal = make_stepper(system, self._engine, spec)
        state = self._stepper.state
        self._history = History(system.A, state.error2, state.residual2)
        self._reviewed = (0, state.residual2)
        self._lookout: Lookout | None = None
        self._witness = None
        if isinstance(state, RowState) and not self._stepper.keeps_residual:
            if one_off:
                rows = max(1, int(min(system.A.m, spec.parameters.get("size", 1))))
                self._lookout = Lookout(state, self._goal.residual2, rows)
                self._review_at = self._lookout.due
            elif system.A.borrowed:
                self._witness = system.A.witness
        self._cancelled = False
        self._lock = threading.Lock()
        self._run: Run | None = None
        self._status = self._judge(moved=system.A.m > 0)
        self._setup_time = perf_counter() - began

    def run(self) -> Run:
        """Return the run as far as it has gone."""
        self.proceed(steps=0)
        with self._lock:
            self._run = self._run or self._record()
            return self._run

    def finish(self, callback: Callable[[Array], object] | None = None) -> Run:
        """Go on to the end. A callback gets each new x, and may raise `StopIteration` to cancel."""
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be a function of x, not {callback!r:.40}.")
        state = self._stepper.state
        while callback is not None and self.running:
            k = state.k
            self.proceed(steps=1)
            try:
                if state.k > k:
                    callback(self.system.unscaled(state.x()))
            except StopIteration:
                self.cancel()
        self.proceed()
        return self.run()

    def proceed(self, seconds: float = math.inf, steps: float = math.inf) -> None:
        """Go on for about `seconds` or at most `steps` steps."""
        with self._lock:
            state = self._stepper.state
            limit = min(self.spec.max_iter, state.k + steps)
            deadline = perf_counter() + seconds
            if self._status is Status.RUNNING and self._cancelled:
                self._status, self._run = Status.CANCELLED, None
            self._history.resume()
            while self._status is Status.RUNNING and state.k + 1 <= limit:
                self._run = None
                # Come back here often enough to hear of a cancellation.
                pause = min(deadline, perf_counter() + CANCEL_SECONDS)
                try:
                    stop = int(min(limit, self._review_at))
                    moved = self._stepper.advance(stop, pause, self._history)
                except DivergenceError:
                    self._status = Status.DIVERGED
                    break
                except NoRowsError:
                    self._status = Status.NO_ROWS
                    break
                if self._lookout:
                    self._look_out(self._lookout)
                self._status = self._judge(moved)
                if state.k >= self._review_at:
                    self._review_engine()
                if perf_counter() > deadline:
                    break
            self._history.pause()

    def cancel(self) -> None:
        """Stop within a step or a few milliseconds. Any thread may call this."""
        self._cancelled = True

    @property
    def running(self) -> bool:
        """Whether it has further to go."""
        return self._status is Status.RUNNING

    @property
    def seconds(self) -> float:
        """The time that its steps have taken."""
        return self._history.seconds

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the run holds, apart from its problem."""
        A = self.system.A
        held = 2 * self._history.nbytes + self._stepper.state.shelf.nbytes
        return held + 4 * A.dtype.itemsize * (A.m + A.n) + 10_000

    def _judge(self, moved: bool) -> Status:
        state = self._stepper.state
        if self._goal.met(state.error2, state.residual2):
            return Status.CONVERGED
        if not moved:
            return Status.STALLED
        if state.k >= self.spec.max_iter:
            return Status.MAX_ITER
        return Status.CANCELLED if self._cancelled else Status.RUNNING

    def _look_out(self, lookout: Lookout) -> None:
        k = self._stepper.state.k
        if k >= self.spec.max_iter:
            lookout.measure()
        if k >= lookout.due:
            lookout.look()
        self._review_at = lookout.due

    def _review_engine(self) -> None:
        """Form G if, at the present rate, the steps still to come would repay it."""
        state, (k, before) = self._stepper.state, self._reviewed
        self._reviewed, self._review_at = (state.k, state.residual2), 2 * state.k
        if self._status is not Status.RUNNING:
            return
        left: float = self.spec.max_iter - state.k
        if 0 < self._goal.residual2 <= state.residual2 < before:
            rate = _log_ratio(state.residual2, before) / (state.k - k)
            left = min(left, _log_ratio(self._goal.residual2, state.residual2) / rate)
        # A rate seen over few steps says little, so stake no more than the run has shown.
        left = min(left, 16 * state.k)
        if self.spec.method.step is not steps.krylov:
            block = self._history.latest_block()
            state.engine = engines.choose(self.system.A.direct, left, block)
        if state.engine is not self.system.A.direct:
            self._review_at = math.inf

    def _record(self) -> Run:
        system, spec = self.system, self.spec
        errors2, residuals2, times, *blocks = self._history.columns()
        state, iterations = self._stepper.state, len(times) - 1
        residuals: Any
        if self._stepper.keeps_residual:
            residuals = frozen(system.relative(residuals2))
        elif self._lookout:
            witness = self._lookout.measure()
            residuals = Replay(system, self._engine, spec, iterations, witness, state.residual2)
        else:
            residuals = Replay(system, self._engine, spec, iterations, self._witness)
        sizes, entries, first_rows = (column[1:] for column in blocks)
        work = flops(system.A, spec.method, spec.parameters, sizes, entries, first_rows)
        rse = None if system.target is None else frozen(errors2 / (system.first_error2 or 1))
        measured = system.relative(state.residual2)  # which raises if the residuals would overflow
        reached = measured if rse is None else rse[-1]
        x = system.unscaled(state.x())
        if self._status is Status.CONVERGED:
            system.confirm(x, spec.tol)
        return Run(
            method=spec.method.name,
            parameters=dict(spec.parameters),
            x=x,
            iterations=iterations,
            status=self._status,
            message=explain(self._status, system, spec, iterations, reached),
            rse=rse,
            residuals=residuals,
            work=frozen(np.append(0, work.cumsum())),
            times=frozen(times),
            block_sizes=frozen(sizes.astype(int)),
            setup_time=self._setup_time,
            _row_log=self._history.row_log(),
            _reads_all=spec.method.rule.reads is not BLIND["reads"],
        )


class Solver:
    """A run that goes only as far as it is asked to. Made by `Problem.start`.

    Iterating over it yields the run so far, about twenty times a second, until it stops.
    """

    def __init__(self, job: Job) -> None:
        self._job = job

    def advance(self, steps: int | None = None, seconds: float | None = None) -> Run:
        """Go on for at most `steps` steps or about `seconds`, or else to the end."""
        self._job.proceed(_allowance("seconds", seconds), _allowance("steps", steps))
        return self._job.run()

    def cancel(self) -> None:
        """Stop within a step or a few milliseconds. Any thread may call this."""
        self._job.cancel()

    def __iter__(self) -> Iterator[Run]:
        while True:
            run = self.advance(seconds=PIECE_SECONDS)
            yield run
            if run.status is not Status.RUNNING:
                return

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the run holds, apart from its problem."""
        return self._job.nbytes


def _allowance(name: str, value: object) -> float:
    """Read a limit on one piece of a run. None is no limit, and a negative one is used up."""
    if value is None:
        return math.inf
    if not isinstance(value, Real) or value != value:
        raise InputError(f"{name} must be a number, or None for no limit, not {value!r:.40}.")
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf


def _log_ratio(small: float, large: float) -> float:
    """Return log(small/large), even where the quotient underflows."""
    ratio = small / large
    return math.log(ratio) if ratio else math.log(small) - math.log(large)
