"""The two ways in: `Problem`, to study methods on one system, and `solve`, to get an x."""

from collections.abc import Iterable
from time import perf_counter
from typing import Any

import numpy as np
import scipy.linalg as la

from .base.arrays import Array, Matrix, frozen
from .base.inputs import as_vector
from .base.once import once
from .base.parameters import NOISE
from .base.seeds import Stream, generator
from .errors import InputError
from .linalg.operator import Operator
from .linalg.system import System
from .result import Run
from .running.solver import Job, Solver, specify
from .sweep import Sweep, Sweeper


class Setup:
    """What is inside a `Problem`: A made ready, b, and the system that its runs share."""

    def __init__(self, A: Any, b: Any = None, *, seed: int = 0, noise: float = 0.0) -> None:
        solution, disturbance = generator(seed, Stream.SOLUTION), generator(seed, Stream.NOISE)
        noise = NOISE.check(noise)
        self.operator = A if isinstance(A, Operator) else Operator(A)
        A = self.operator.given
        m, n = A.shape
        with np.errstate(over="ignore", invalid="ignore"):
            if b is None:
                b = A @ _gaussian(solution, n, A.dtype)
                if not np.isfinite(b).all():
                    raise InputError("A is too large: Ax overflows. Divide A by a power of ten.")
            b = as_vector(b, "b", m, "row")
            if noise:
                direction = _gaussian(disturbance, m, b.dtype)
                b = b + noise * la.norm(b) / la.norm(direction) * direction
                if not np.isfinite(b).all():
                    raise InputError("The noise makes b overflow. Use less, or a smaller b.")
        self.b = frozen(b)

    @once
    def system(self) -> System:
        """The system for runs from zero. Its first use finds x*."""
        return self._from(None)

    @property
    def x_star(self) -> Array:
        """A⁺b."""
        assert self.system.target is not None
        return frozen(self.system.unscaled(self.system.target))

    def start(
        self,
        method: str,
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        **parameters: Any,
    ) -> Job:
        """Set up a run, as `Problem.start` does."""
        began = perf_counter()
        spec = specify(method, parameters, tol, max_iter, seed)
        return Job(self.system if x0 is None else self._from(x0), spec, began)

    @property
    def nbytes(self) -> int:
        """The memory held, apart from the matrix."""
        return self.system.nbytes

    def _from(self, x0: Any) -> System:
        system = _system(self.operator, self.b, x0)
        return system.aimed_at(system.limit())


class Problem:
    """A system Ax = b, with all that its runs share. Safe to use from several threads.

    Args:
        A: A NumPy array, nested list, or SciPy sparse matrix. A dense array of 64 MiB or more
            is not copied, so leave it unchanged while the problem is in use.
        b: The right-hand side. By default A @ x for a Gaussian x.
        seed: Fixes that x, and the noise.
        noise: Adds a Gaussian vector of norm `noise`·‖b‖ to b.
    """

    def __init__(self, A: Any, b: Any = None, *, seed: int = 0, noise: float = 0.0) -> None:
        self._setup = Setup(A, b, seed=seed, noise=noise)

    @property
    def A(self) -> Matrix:  # noqa: N802
        """The matrix in double precision: an ndarray, or a CSR array if it was sparse."""
        return self._setup.operator.given

    @property
    def b(self) -> Array:
        """The right-hand side, noise included."""
        return self._setup.b

    @property
    def x_star(self) -> Array:
        """A⁺b: the least-squares solution of least norm. Found on first use."""
        return self._setup.x_star

    def solve(
        self,
        method: str = "fgbk",
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        **parameters: Any,
    ) -> Run:
        """Run a method until its RSE is below `tol`.

        From x₀ ≠ 0 the error is measured against x* + (I − A⁺A)x₀, where the methods lead.
        `seed` fixes the choices of a random method. `METHODS` lists each method's `parameters`.
        """
        solver = self.start(method, tol=tol, max_iter=max_iter, x0=x0, seed=seed, **parameters)
        return solver.advance()

    def start(
        self,
        method: str = "fgbk",
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        **parameters: Any,
    ) -> Solver:
        """Set up the same run as `solve`, to be advanced piece by piece or cancelled."""
        return Solver(
            self._setup.start(method, tol=tol, max_iter=max_iter, x0=x0, seed=seed, **parameters)
        )

    def sweep(
        self,
        etas: Iterable[float],
        ps: Iterable[float],
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
    ) -> Sweep:
        """Run FGBK for every η and p, stepping the runs together."""
        return Sweeper(self._setup.system, etas, ps, tol, max_iter).advance()


def solve(
    A: Any,
    b: Any,
    method: str = "fgbk",
    *,
    tol: float = 1e-6,
    max_iter: int = 10_000,
    x0: Any = None,
    seed: int = 0,
    **parameters: Any,
) -> Run:
    """Run a method until ‖b − Ax‖/‖b‖ is below `tol`. It never finds x*, so `rse` is None.

    If b = 0, the residual is relative to ‖Ax₀‖.
    """
    began = perf_counter()
    spec = specify(method, parameters, tol, max_iter, seed)
    if b is None:
        raise InputError("b is missing. Pass a right-hand side, or let Problem(A) make one.")
    operator = Operator(A, copy=False)
    b = as_vector(b, "b", operator.given.shape[0], "row")
    return Job(_system(operator, b, x0), spec, began, one_off=True).finish()


def _system(A: Operator, b: Array, x0: Any) -> System:
    return System.of(A, b, None if x0 is None else as_vector(x0, "x0", A.n, "column"))


def _gaussian(rng: np.random.Generator, size: int, dtype: np.dtype[Any]) -> Array:
    values = rng.standard_normal(size)
    return values + 1j * rng.standard_normal(size) if dtype.kind == "c" else values
