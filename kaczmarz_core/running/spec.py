"""What to run, and when to stop."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

from .. import methods
from ..base.arrays import norm2
from ..base.parameters import MAX_ITER, SEED, TOL
from ..linalg.system import System

SMALLEST = math.ulp(0.0)
ROUNDING_RESIDUAL = 1e-14


@dataclass(frozen=True)
class Spec:
    """A method, all its parameters, when to stop, and the seed of its random choices."""

    method: methods.Method
    parameters: Mapping[str, float]
    tol: float
    max_iter: int
    seed: int
    partition: tuple[int, ...] = ()  # the first row of each block, in place of `size`
    # Some methods never form the residual. They can be asked for it in three ways, and each is
    # cheaper than the one before.
    residuals: bool = False  # record the residual of every step
    residual_steps: tuple[int, ...] = ()  # measure the residual at these steps
    watch: float = 0.0  # find the first step at which the relative residual is below this

    def sweep(self, m: int) -> int:
        """Return how many steps a rule that takes rows or blocks in turn needs for all m rows."""
        blocks = len(self.partition) or math.ceil(m / int(self.parameters.get("size", 1)))
        return max(1, blocks)

    def bound(self, part: methods.Part[Any]) -> Any:
        """Return the function of a rule or step, with its parameters filled in."""
        return partial(part.function, **{name: self.parameters[name] for name in part.parameters})


def specify(
    method: str | methods.Method, given: Mapping[str, object], tol: float, max_iter: int, seed: int
) -> Spec:
    """Check the caller's arguments, and fill in the defaults of the method's parameters."""
    found = methods.find_to_run(method)
    checked = TOL.check(tol), int(MAX_ITER.check(max_iter)), int(SEED.check(seed))
    return Spec(found, methods.complete(found, given), *checked)


@dataclass(frozen=True)
class Goal:
    """A run stops when its squared error is below `error2`, or its squared residual `residual2`.

    Within strict bounds, a run may solve the system far from its target. It then stops at
    `residual2`, but counts as stalled and not as converged.
    """

    error2: float = -math.inf
    residual2: float = -math.inf
    watch2: float = -math.inf  # the run must find the first step below this squared residual
    on_residual: bool = False  # whether the tolerance applies to the residual, not to the error

    @classmethod
    def of(cls, system: System, spec: Spec) -> Self:
        """Put a run's tolerance into the system's units."""
        if system.target is None:
            allowed = spec.tol * system.b_norm
            residual2 = max(allowed * allowed, SMALLEST) - system.zero_row_residual**2
            return cls(residual2=residual2, watch2=residual2, on_residual=True)
        watch2 = (spec.watch * system.b_norm) ** 2 - system.zero_row_residual**2
        solved2 = ROUNDING_RESIDUAL**2 * norm2(system.b) if system.constrained else -math.inf
        return cls(max(spec.tol * system.first_error2, SMALLEST), solved2, watch2)

    def met(self, error2: float, residual2: float) -> bool:
        """Say whether a run with this squared error and squared residual stops."""
        return error2 < self.error2 or residual2 < self.residual2
