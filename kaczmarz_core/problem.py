"""The two ways in: `Problem`, to study methods on one system, and `solve`, to get an x."""

from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Any

from .base.arrays import Array, Matrix
from .base.inputs import as_vector
from .errors import InputError
from .linalg.operator import Operator
from .methods.table import Method
from .result import Run
from .running.setup import Setup, system_from
from .running.solver import Job, Solver, specify
from .sweep import Sweep, Sweeper


class Problem:
    """A system Ax = b, with all that its runs share. It can be pickled, and shared by threads.

    Args:
        A: A NumPy array, nested list, or SciPy sparse matrix. A dense array of 64 MiB or more
            is not copied, so leave it unchanged while the problem is in use.
        b: The right-hand side. By default A @ x for a Gaussian x.
        seed: Fixes that x, the noise and the corruption.
        noise: Adds a Gaussian vector of norm `noise`·‖b‖ to b.
        corrupt: The share of b's entries to move, by a Gaussian times ten times their usual size.
        nonzeros: Makes x zero but for this many entries, of random sign and size from 1 to 2.
    """

    def __init__(
        self,
        A: Any,
        b: Any = None,
        *,
        seed: int = 0,
        noise: float = 0.0,
        corrupt: float = 0.0,
        nonzeros: int | None = None,
    ) -> None:
        self._setup = Setup(A, b, seed=seed, noise=noise, corrupt=corrupt, nonzeros=nonzeros)

    @property
    def A(self) -> Matrix:  # noqa: N802
        """The matrix in double precision: an ndarray, or a CSR array if it was sparse."""
        return self._setup.operator.given

    @property
    def b(self) -> Array:
        """The right-hand side, noise and corruption included."""
        return self._setup.b

    @property
    def x_true(self) -> Array | None:
        """The x that made b, or None if b was given."""
        return self._setup.x_true

    @property
    def x_star(self) -> Array:
        """A⁺b: the least-squares solution of least norm. Found on first use."""
        return self._setup.x_star

    def solve(
        self,
        method: str | Method = "fgbk",
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        against: str = "x_star",
        callback: Callable[[Array], object] | None = None,
        **parameters: Any,
    ) -> Run:
        """Run a method until its RSE is below `tol`.

        From x₀ ≠ 0 the error is measured against x* + (I − A⁺A)x₀, where the methods lead.
        With `against="x_true"` it is measured against the x that made b.
        `seed` fixes the choices of a random method. `METHODS` lists each method's `parameters`.
        `callback(x)` is called after each step.
        """
        job = self._setup.start(
            method, tol=tol, max_iter=max_iter, x0=x0, seed=seed, against=against, **parameters
        )
        return job.finish(callback)

    def start(
        self,
        method: str | Method = "fgbk",
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        against: str = "x_star",
        **parameters: Any,
    ) -> Solver:
        """Set up the same run as `solve`, to be advanced piece by piece or cancelled."""
        return Solver(
            self._setup.start(
                method, tol=tol, max_iter=max_iter, x0=x0, seed=seed, against=against, **parameters
            )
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
        return Sweeper(self._setup.system(), etas, ps, tol, max_iter).advance()


def solve(
    A: Any,
    b: Any,
    method: str | Method = "fgbk",
    *,
    tol: float = 1e-6,
    max_iter: int = 10_000,
    x0: Any = None,
    seed: int = 0,
    callback: Callable[[Array], object] | None = None,
    **parameters: Any,
) -> Run:
    """Run a method until ‖b − Ax‖/‖b‖ is below `tol`. It never finds x*, so `rse` is None.

    If b = 0, the residual is relative to ‖Ax₀‖. `callback(x)` is called after each step.
    """
    began = perf_counter()
    spec = specify(method, parameters, tol, max_iter, seed)
    if b is None:
        raise InputError("b is missing. Pass a right-hand side, or let Problem(A) make one.")
    operator = Operator(A, copy=False)
    b = as_vector(b, "b", operator.given.shape[0], "row")
    return Job(system_from(operator, b, x0), spec, began, one_off=True).finish(callback)
