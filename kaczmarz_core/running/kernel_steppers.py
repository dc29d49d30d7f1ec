"""Steppers that take many steps at a time, by calling a kernel."""

import math
from collections.abc import Callable
from time import perf_counter

import numpy as np

from .. import kernels
from ..base.arrays import Array, Rows
from ..history import History
from ..kernels import loops
from ..linalg.block import EVERY
from ..linalg.engines import DenseGram, SparseGram
from ..methods.parts import Selection
from ..methods.residual_iterate import ResidualIterate
from ..methods.row_iterate import RowIterate
from .plan import Plan, Residuals, Stepping
from .residuals import ResidualFollower
from .stepper import REFRESH_EVERY, Observer, Stepper

NOTHING, NO_TABLE = np.zeros(0), np.zeros((0, 0))
CALL_SECONDS = 0.004  # a kernel returns about this often
ENTRY_SECONDS = 1e-9  # the estimated time to read one entry of A
PLAIN_STEP_SECONDS = 1e-5  # the extra time of a step that is not compiled
MOST_STEPS = 1 << 15  # in one call
FIRST_DRAW = 1024  # rows that are drawn at the start
PATH_ENTRIES = 1 << 15  # the most entries of iterates that one call keeps for an observer
MOST_ENTRIES = 400_000  # in one product; larger products are left to BLAS, which has threads
ONES, UNKNOWN = np.broadcast_to(np.intp(1), MOST_STEPS), np.broadcast_to(math.inf, MOST_STEPS)


def make_stepper(plan: Plan) -> Stepper:
    """Return the stepper that the plan names, at x₀."""
    kinds = {
        Stepping.DEFINITION: Stepper,
        Stepping.ROW_KERNEL: RowStepper,
        Stepping.GREEDY_KERNEL: GreedyStepper,
    }
    return kinds[plan.stepping](plan)


def _steps_in_time(deadline: float, entries: float) -> int:
    """Return how many steps fit in one call of a kernel, if each step reads `entries` entries."""
    step_seconds = ENTRY_SECONDS * (entries + 20)
    if not kernels.is_compiled():
        step_seconds += PLAIN_STEP_SECONDS
    seconds = max(0, min(CALL_SECONDS, deadline - perf_counter()))
    return max(1, min(MOST_STEPS, int(seconds / step_seconds)))


class RowStepper(Stepper):
    """Runs `loops.projections`, or `loops.damped_or_clipped`, along a rule's order of rows."""

    state: RowIterate

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        assert plan.row_order
        self._order, self._follows = plan.row_order, plan.residuals is Residuals.FOLLOWED
        if plan.system.constrained:  # then the kernel clips x itself
            self._clip_every = 0
        self._queue: Rows = np.zeros(0, np.intp)
        self._follower: ResidualFollower | None = None
        self._drift = 0.0

    def advance(
        self, limit: int, deadline: float, history: History | None, observer: Observer | None = None
    ) -> bool:
        s, A, clip_every = self.state, self.state.A, self._clip_every
        count = min(limit - s.k, _steps_in_time(deadline, 2 * A.entries / A.m))
        # Draw rows in small batches at first, so that a short run wastes few of them.
        count = min(count, max(FIRST_DRAW, s.k // 2, len(self._queue) - 1))
        if clip_every:
            count = min(count, clip_every - s.k % clip_every)
        if observer:
            # If the observer stops early, the run returns to an iterate of the path. A damped and
            # clipped run cannot, because the path does not hold what clipping has cut off.
            can_go_back = not (A.damp and s.system.bounds)
            count = min(count, 1 + PATH_ENTRIES // A.n if can_go_back else 1)
        if history and self._follows:
            self._follower = self._follower or ResidualFollower(s, self._spec.max_iter)
            count = min(count, self._follower.most_steps)
        path = np.empty((count, A.n)) if observer else NO_TABLE
        rows, alphas, errors2, doubt = self._project(self._upcoming(count + 1), path)
        if observer and (seen := observer(path[: len(rows)])) < len(rows):
            s.place(EVERY, path[seen - 1])
            rows, alphas, errors2, doubt = rows[:seen], alphas[:seen], errors2[:seen], False
        s.k, s.error2, self._queue = s.k + len(rows), errors2.item(-1), self._queue[len(rows) :]
        if clipped := bool(clip_every) and s.k % clip_every == 0:
            self._settle()
        elif doubt and self.bound:
            self.bound.measure()
        errors2[-1] = s.error2
        if history:
            residuals2 = UNKNOWN[: len(rows)]
            if self._follower:
                residuals2 = self._follower.follow(rows, alphas, afresh=clipped or doubt)
            history.extend(ONES[: len(rows)], rows, errors2, residuals2)
        return True

    def preview(self) -> tuple[Array, Selection]:
        s = self.state
        return s.b - s.A.matrix @ s.point, Selection(self._upcoming(1))

    def _project(self, rows: Rows, path: Array) -> tuple[Rows, Array, Array, bool]:
        """Call the kernel, and return the rows, lengths and squared errors of its steps.

        The last value says whether the kernel stopped because the residual has to be measured.
        """
        s, system, bound = self.state, self.state.system, self.bound
        alphas, errors2 = np.empty(len(rows)), np.empty(len(rows))
        kernel: Callable[..., tuple[int, float, bool]] = loops.projections
        more: tuple[object, ...] = ()
        if not system.plain:
            kernel, bounds = loops.damped_or_clipped, system.bounds
            low, high = (bounds.low, bounds.high) if bounds else (NOTHING, NOTHING)
            more = system.unknowns, s.A.damp, low, high, self._excess()
        taken, self._drift, doubt = kernels.call(
            kernel, s.A.undamped.matrix, s.b, s.A.row_squares, rows,
            self._spec.parameters.get("omega", 1.0), s.point,
            _or_nothing(system.target), _or_nothing(system.target_residual), 2 * system.scale_of_x,
            s.error2, self._drift, self._goal.error2,
            *((bound.gradient, bound.value(), bound.level) if bound else (NOTHING, 0.0, 0.0)),
            alphas, errors2, path, *more,
        )  # fmt: skip
        return rows[:taken], alphas[:taken], errors2[:taken], doubt

    def _upcoming(self, count: int) -> Rows:
        if (held := len(self._queue)) < count:
            s = self.state
            more = max(count - held, min(FIRST_DRAW, self._spec.max_iter - s.k))
            self._queue = np.concatenate([self._queue, self._order(s, s.k + held, more)])
        return self._queue[:count]


class GreedyStepper(Stepper):
    """Runs `loops.greedy_averages`, FGBK's kernel.

    The definition takes any step that the kernel cannot take accurately. It takes all the steps if
    G is sparse, or if the products are so large that the kernel would save nothing.
    """

    state: ResidualIterate

    def advance(
        self, limit: int, deadline: float, history: History | None, observer: Observer | None = None
    ) -> bool:
        s, A, engine = self.state, self.state.A, self.state.engine
        G, few = (engine.G, engine.few_rows) if isinstance(engine, DenseGram) else (NO_TABLE, 0.0)
        entries = G.size if few > A.m else A.entries
        if isinstance(engine, SparseGram) or entries > MOST_ENTRIES:
            return super().advance(limit, deadline, history, observer)
        every = self._clip_every or REFRESH_EVERY
        count = min(limit - s.k, every - s.k % every, _steps_in_time(deadline, entries + 8 * A.m))
        count = 1 if observer else count
        chosen, sizes = np.empty(count * A.m, np.intp), np.empty(count, np.intp)
        errors2, residuals2 = np.empty(count), np.empty(count)
        eta, p = self._spec.parameters["eta"], self._spec.parameters["p"]
        taken, end, s.error_drift, s.residual_drift = kernels.call(
            loops.greedy_averages, A.matrix, A.n, G, few, A.row_lengths, A.row_norms(p),
            eta ** (1 / p), s.y, s.r, _or_nothing(s.system.target_residual), s.x_norm, s.A_norm,
            s.error2, s.error_drift, s.residual_drift, self._goal.error2, self._goal.residual2,
            chosen, sizes, errors2, residuals2,
        )  # fmt: skip
        if not taken:
            return super().advance(s.k + 1, deadline, history, observer)
        last = taken - 1
        s.k, s.error2, s.residual2 = s.k + taken, errors2.item(last), residuals2.item(last)
        self._settle()
        errors2[last], residuals2[last] = s.error2, s.residual2
        if history:
            rows = chosen[:end].copy()
            history.extend(sizes[:taken], rows, errors2[:taken], residuals2[:taken])
        if observer:
            observer(s.x()[None])
        return True


def _or_nothing(vector: Array | None) -> Array:
    return NOTHING if vector is None else vector
