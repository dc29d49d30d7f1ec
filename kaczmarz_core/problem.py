"""The two entry points: `Problem`, to study methods on one system, and `solve`, to get an x."""

from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Any

from .base.arrays import Array, Matrix
from .base.inputs import as_vector
from .base.parameters import DAMP
from .errors import InputError
from .linalg.bounded import as_bounds
from .linalg.operator import Operator
from .methods.table import Method
from .result import Run
from .running.job import Job
from .running.options import ProblemOptions
from .running.setup import Setup, system_from
from .running.solver import Solver
from .running.spec import specify
from .sweep import Sweep, Sweeper


class Problem:
    """A system Ax = b, prepared for many runs. It can be pickled, and shared by threads.

    Args:
        A: A NumPy array, nested list, or SciPy sparse matrix. A dense array of 64 MiB or more
            is not copied, so leave it unchanged while the problem is in use.
        b: The right-hand side. By default A @ x for a Gaussian x.
        seed: Fixes that x, the noise and the corruption.
        noise: Adds a Gaussian vector of norm `noise`·‖b‖ to b.
        corrupt: The share of the entries of b that get a large random error. Each error is
            Gaussian, with a standard deviation of ten times the root mean square of b.
        nonzeros: Gives that x only this many nonzero entries, of random sign and of size 1 to 2.
        nonnegative: Replaces that x by its absolute values, to suit `bounds=(0, None)`.
        damp: Makes x* the minimiser of ‖Ax − b‖² + damp²‖x‖², and damps every run.

    Raises:
        InputError: If shapes do not match, an entry is not finite, or a value is out of range.

    Example:
        >>> problem = kc.Problem(kc.gallery.gaussian(100, 20), noise=0.01)
        >>> np.allclose(problem.x_star, np.linalg.pinv(problem.A) @ problem.b)
        True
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
        nonnegative: bool = False,
        damp: float = 0.0,
    ) -> None:
        options = ProblemOptions(
            seed=seed,
            noise=noise,
            corrupt=corrupt,
            nonzeros=nonzeros,
            nonnegative=nonnegative,
            damp=damp,
        )
        self._setup = Setup(A, b, options)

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
        """The least-squares solution A⁺b, or the damped solution. It is computed on first use."""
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
        bounds: Any = None,
        callback: Callable[[Array], object] | None = None,
        **parameters: Any,
    ) -> Run:
        """Run a method until its RSE, ‖x − x*‖²/‖x₀ − x*‖², is below `tol`.

        Args:
            method, max_iter, x0, seed, bounds, callback, parameters: As for `kaczmarz_core.solve`.
            tol: The RSE at which to stop. It is a squared ratio.
            against: What x* is. "x_star" is A⁺b + (I − A⁺A)x₀, the least-squares solution nearest
                to x₀. With damping or bounds, it is the minimiser of the damped or bounded
                problem; if there are several, it is the one nearest to x₀. "x_true" is the x
                that made b.

        Returns:
            A `Run`. Its `status` says whether it converged.

        Raises:
            InputError: As for `kaczmarz_core.solve`, or if x* cannot be found reliably.

        Example:
            >>> run = kc.Problem(kc.gallery.gaussian(100, 20)).solve("fgbk", eta=0.5)
            >>> print(run.status, run.rse[-1] < 1e-6)
            converged True
        """
        options = {"tol": tol, "max_iter": max_iter, "x0": x0, "seed": seed, "against": against}
        return self.start(
            method, bounds=bounds, callback=callback, **options, **parameters
        ).advance()

    def start(
        self,
        method: str | Method = "fgbk",
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
        x0: Any = None,
        seed: int = 0,
        against: str = "x_star",
        bounds: Any = None,
        callback: Callable[[Array], object] | None = None,
        **parameters: Any,
    ) -> Solver:
        """Set up the same run as `solve`, to be advanced piece by piece or cancelled.

        Args:
            method, tol, max_iter, x0, seed, against, bounds, parameters: As for `Problem.solve`.
            callback: As for `Problem.solve`. It may call its own solver's `cancel`, but not its
                `advance`.

        Returns:
            A `Solver` that has taken no step.

        Raises:
            InputError: As for `Problem.solve`.

        Example:
            >>> kc.Problem(np.eye(5)).start("cyclic").advance(steps=2).iterations
            2
        """
        options = {"tol": tol, "max_iter": max_iter, "x0": x0, "seed": seed, "against": against}
        return Solver(
            self._setup.start(method, bounds=bounds, callback=callback, **options, **parameters)
        )

    def sweep(
        self,
        etas: Iterable[float],
        ps: Iterable[float],
        *,
        tol: float = 1e-6,
        max_iter: int = 10_000,
    ) -> Sweep:
        """Run FGBK for every η and p.

        Args:
            etas: Values of η, in (0, 1].
            ps: Values of p, each at least 1.
            tol, max_iter: As for `Problem.solve`, for each run.

        Returns:
            A `Sweep`, with a row for each p and a column for each η.

        Raises:
            InputError: If a list is empty, or a value is out of range.

        Example:
            >>> kc.Problem(np.eye(5)).sweep([0.1, 0.5, 1], [1, 2]).iterations.shape
            (2, 3)
        """
        spec = specify("fgbk", {}, tol, max_iter, 0)
        return Sweeper(self._setup.system(), etas, ps, spec).proceed()


def solve(
    A: Any,
    b: Any,
    method: str | Method = "fgbk",
    *,
    tol: float = 1e-6,
    max_iter: int = 10_000,
    x0: Any = None,
    seed: int = 0,
    damp: float = 0.0,
    bounds: Any = None,
    callback: Callable[[Array], object] | None = None,
    **parameters: Any,
) -> Run:
    """Solve Ax = b by a Kaczmarz method, stopping when ‖b − Ax‖/‖b‖ is below `tol`.

    To measure the error against the exact solution, or to run several methods, use `Problem`.

    Args:
        A: An m×n NumPy array, nested list, or SciPy sparse matrix, real or complex, of any rank.
            It is never modified, and may not be copied: leave it unchanged until you have read
            the run's `residuals`.
        b: The right-hand side, of length m. If b = 0, the residual is relative to ‖Ax₀‖.
        method: A name in `METHODS`, such as "fgbk", "cyclic" or "rk", or a result of `custom`.
        tol: The relative residual at which to stop.
        max_iter: The most steps to take. A step of "cyclic" or "rk" is one row, not a sweep.
        x0: The starting point, of length n. By default zero.
        seed: Fixes the choices of a random method.
        damp: Minimises ‖Ax − b‖² + damp²‖x − x₀‖², as SciPy's `lsqr` does. The method solves
            Ax + damp·v = b for x and v. The residuals and `tol` refer to that system.
        bounds: (low, high), each a number, an array of length n, or None. x is clipped to the
            bounds at the start and after each step. This finds a solution within the bounds if
            there is one. If there is none, it does not find the best fit.
        callback: Called as `callback(x)` after each step. Raising `StopIteration` cancels the
            run; any other exception cancels it too, and reaches the caller.
        parameters: The method's own, such as `eta` and `p` for "fgbk" or `omega` for "cyclic".
            `METHODS[name].parameters` has their ranges and defaults.

    Returns:
        A `Run` with the last iterate `x` and the history; its `rse` is None. A run that fails to
        converge raises nothing: check `status`, and read `message` for advice.

    Raises:
        InputError: If shapes do not match, an entry is not finite, the method or a parameter is
            unknown, a value is out of range, the method cannot be damped or bounded, or x would
            overflow.

    Example:
        >>> import kaczmarz_core as kc
        >>> run = kc.solve([[2, 1], [1, 3]], [4, 7], "cyclic", omega=1.2, tol=1e-10)
        >>> print(run.status, run.x.round(6))
        converged [1. 2.]
    """
    began = perf_counter()
    spec = specify(method, parameters, tol, max_iter, seed)
    if b is None:
        raise InputError("b is missing. Pass a right-hand side, or let Problem(A) make one.")
    operator = Operator(A, copy=False)
    if spec.method.rule.row_order:
        operator.detach_if_small()  # the residuals are found later, when A may have changed
    b = as_vector(b, "b", operator.given.shape[0], "row")
    system = system_from(operator, b, x0, DAMP.check(damp), as_bounds(bounds, operator.n))
    return Job(system, spec, began, one_off=True, callback=callback).finish()
