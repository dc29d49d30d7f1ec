"""What is inside a `Problem`: A made ready, b and how it was made, and the systems to run on."""

import threading
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from ..base.arrays import Array, Rows, frozen, nbytes
from ..base.backend import norm
from ..base.inputs import as_vector
from ..base.parameters import CORRUPT, DAMP, NOISE, NONZEROS
from ..base.seeds import Stream, generator
from ..errors import InputError
from ..linalg.bounded import Bounds, as_bounds
from ..linalg.operator import Operator
from ..linalg.system import System
from ..methods.table import Method
from .job import Job
from .spec import specify

AGAINST = ("x_star", "x_true")
CORRUPTION = 10  # times the root mean square of b


class Setup:
    """Takes the arguments of `Problem`. Each kind of chance has a stream of its own."""

    def __init__(
        self,
        A: Any,
        b: Any = None,
        *,
        seed: int = 0,
        noise: float = 0.0,
        corrupt: float = 0.0,
        nonzeros: int | None = None,
        nonnegative: bool = False,
        damp: float = 0.0,
    ) -> None:
        self.damp = DAMP.check(damp)
        disturbance = generator(seed, Stream.NOISE)
        noise, corrupt = NOISE.check(noise), CORRUPT.check(corrupt)
        self.operator = A if isinstance(A, Operator) else Operator(A)
        A = self.operator.given
        m = A.shape[0]
        x = None if b is not None else _solution(self.operator, seed, nonzeros)
        self.x_true = None if x is None else frozen(abs(x) if nonnegative else x)
        if b is not None and nonnegative:
            raise InputError(
                "nonnegative describes the x that makes b. To keep the iterates so, leave it out "
                "and solve with bounds=(0, None)."
            )
        if b is not None and nonzeros is not None:
            raise InputError("nonzeros describes the x that makes b. Leave out either it or b.")
        with np.errstate(over="ignore", invalid="ignore"):
            if b is None and not np.isfinite(b := A @ self.x_true).all():
                raise InputError("A is too large: Ax overflows. Divide A by a power of ten.")
            b = as_vector(b, "b", m, "row").copy()
            size = norm(b)
            if noise:
                direction = _gaussian(disturbance, m, b.dtype)
                b += noise * size / norm(direction) * direction
            rng = generator(seed, Stream.CORRUPTION)
            self.corrupted: Rows = rng.choice(m, round(corrupt * m), replace=False)
            errors = _gaussian(rng, len(self.corrupted), b.dtype)
            b[self.corrupted] += CORRUPTION * size / np.sqrt(m) * errors
        if not np.isfinite(b).all():
            raise InputError("The noise makes b overflow. Use less, or a smaller b.")
        self.b = frozen(b)
        self._systems: dict[tuple[str, bool], System] = {}  # by `against`, and whether bounded
        self._bounds: Bounds | None = None
        self._lock = threading.Lock()

    def system(self, against: str = "x_star", x0: Any = None, bounds: Any = None) -> System:
        """Return the system to run on. The first call for "x_star" finds x*."""
        if not isinstance(against, str) or against not in AGAINST:
            raise InputError(f'against must be "x_star" or "x_true", not {against!r:.40}.')
        bounds = as_bounds(bounds, self.operator.n)
        if x0 is not None:
            return self._aimed(against, x0, bounds)
        with self._lock:
            if bounds and not (self._bounds and all(map(np.array_equal, bounds, self._bounds))):
                self._systems = {key: s for key, s in self._systems.items() if not s.bounds}
                self._bounds = bounds  # only the latest are kept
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
        """All else is found again, and gives the same runs."""
        return self.operator.given, self.b, self.x_true, self.corrupted, self.damp

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        A, b, x_true, corrupted, *damp = state  # older pickles have no damp
        Setup.__init__(self, A, b, damp=damp[0] if damp else 0)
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
            raise InputError("x_true is out of all scale with b and x0. Use less noise, or no x0.")
        return system.aimed_at(target, least_squares=False)


def system_from(A: Operator, b: Array, x0: Any, damp: float, bounds: Bounds | None) -> System:
    """Return a system with no target, from the caller's x₀."""
    x0 = None if x0 is None else as_vector(x0, "x0", A.n, "column")
    return System.of(A, b, x0, damp, bounds)


def _solution(A: Operator, seed: int, nonzeros: int | None) -> Array:
    if nonzeros is None:
        return _gaussian(generator(seed, Stream.SOLUTION), A.n, A.dtype)
    count = int(replace(NONZEROS, high=A.n, default=min(A.n, NONZEROS.default)).check(nonzeros))
    rng, x = generator(seed, Stream.SUPPORT), np.zeros(A.n, A.dtype)
    x[rng.choice(A.n, count, replace=False)] = rng.choice([-1, 1], count) * rng.uniform(1, 2, count)
    return x


def _gaussian(rng: np.random.Generator, size: int, dtype: np.dtype[Any]) -> Array:
    values = rng.standard_normal(size)
    return values + 1j * rng.standard_normal(size) if dtype.kind == "c" else values
