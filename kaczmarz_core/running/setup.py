"""What is inside a `Problem`: the prepared matrix, b, and the systems that runs solve."""

import threading
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from ..base.arrays import Array, frozen, nbytes
from ..base.inputs import as_vector
from ..errors import InputError
from ..linalg.bounded import Bounds, as_bounds
from ..linalg.operator import Operator
from ..linalg.system import System
from ..methods.table import Method
from .job import Job
from .options import ProblemOptions
from .spec import specify

AGAINST = ("x_star", "x_true")
DEFAULT_OPTIONS = ProblemOptions()


class Setup:
    """A matrix and a right-hand side, with all that their runs share. Pickles name this class."""

    def __init__(self, A: Any, b: Any = None, options: ProblemOptions = DEFAULT_OPTIONS) -> None:
        self.damp = options.damp
        self.operator = A if isinstance(A, Operator) else Operator(A)
        self.b, self.x_true, self.corrupted = options.right_hand_side(self.operator, b)
        self._systems: dict[tuple[str, bool], System] = {}  # by `against`, and whether bounded
        self._bounds: Bounds | None = None
        self._lock = threading.Lock()

    def system(self, against: str = "x_star", x0: Any = None, bounds: Any = None) -> System:
        """Return the system to run on. The first call for "x_star" finds x*."""
        check_against(against)
        bounds = as_bounds(bounds, self.operator.n)
        if x0 is not None:
            return self._aimed(against, x0, bounds)
        with self._lock:
            if bounds and not bounds.same_as(self._bounds):
                self._systems = {key: s for key, s in self._systems.items() if not s.bounds}
                self._bounds = bounds  # systems are kept only for the latest bounds
            if (key := (against, bool(bounds))) not in self._systems:
                self._systems[key] = self._aimed(against, None, bounds)
            return self._systems[key]

    @property
    def x_star(self) -> Array:
        """A⁺b, or the damped solution."""
        system = self.system()
        assert system.target is not None
        return frozen(system.unscaled(system.target))

    def start(
        self,
        method: str | Method,
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        against: str = "x_star",
        bounds: Any = None,
        callback: Callable[[Array], object] | None = None,
        **parameters: Any,
    ) -> Job:
        """Set up a run, as `Problem.start` does."""
        began = perf_counter()
        if "damp" in parameters:
            raise InputError(
                "damp changes x*, so it belongs to the problem: Problem(A, b, damp=…)."
            )
        spec = specify(method, parameters, tol, max_iter, seed)
        return Job(self.system(against, x0, bounds), spec, began, callback=callback)

    @property
    def nbytes(self) -> int:
        """The memory held, apart from the matrix."""
        return nbytes(self.b, self.x_true) + sum(s.nbytes for s in list(self._systems.values()))

    def __getstate__(self) -> tuple[Any, ...]:
        """Keep only what defines the problem. The rest is computed again, with the same results."""
        return self.operator.given, self.b, self.x_true, self.corrupted, self.damp

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        A, b, x_true, corrupted, *damp = state  # older pickles have no damp
        Setup.__init__(self, A, b, ProblemOptions(damp=damp[0] if damp else 0))
        self.x_true, self.corrupted = x_true if x_true is None else frozen(x_true), corrupted

    def _aimed(self, against: str, x0: Any, bounds: Bounds | None) -> System:
        system = system_from(self.operator, self.b, x0, self.damp, bounds)
        if against == "x_star":
            return system.aimed_at(system.limit())
        if self.x_true is None:
            raise InputError('There is no x_true, because b was given. Use against="x_star".')
        with np.errstate(over="ignore"):
            target = self.x_true.astype(system.A.dtype) / system.unit
        if not 1e-140 < np.abs(target).max() < 1e140:
            raise InputError(
                "x_true is too large or too small compared with b and x0. "
                "Use less noise, or leave out x0."
            )
        return system.aimed_at(target, least_squares=False)


def check_against(against: object) -> None:
    """Raise `InputError` unless this is one of `AGAINST`."""
    if not isinstance(against, str) or against not in AGAINST:
        raise InputError(f'against must be "x_star" or "x_true", not {against!r:.40}.')


def system_from(A: Operator, b: Array, x0: Any, damp: float, bounds: Bounds | None) -> System:
    """Check the caller's x₀, and return a system that has no target."""
    x0 = None if x0 is None else as_vector(x0, "x0", A.n, "column")
    return System.of(A, b, x0, damp, bounds)
