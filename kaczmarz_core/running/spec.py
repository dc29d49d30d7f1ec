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
    """A method, all its parameters, when to stop, and the seed of its choices."""

    method: methods.Method
    parameters: Mapping[str, float]
    tol: float
    max_iter: int
    seed: int
    clip_every: int = 0  # steps; without bounds, x is then made nonnegative. 0 means never
    partition: tuple[int, ...] = ()  # the first row of each block, in place of `size`
    # A run that needs no residuals can be asked for three things, of falling cost:
    residuals: bool = False  # that of every step
    residual_steps: tuple[int, ...] = ()  # those of these steps
    watch: float = 0.0  # the first step at which the relative residual is below this

    def sweep(self, m: int) -> int:
        """Return the number of steps in which a rule that takes rows in turn takes them all."""
        return max(1, len(self.partition) or -(-m // int(self.parameters.get("size", 1))))

    def bound(self, part: methods.Part[Any]) -> Any:
        """Return the function of a rule or step with its parameters filled in."""
        return partial(part.function, **{name: self.parameters[name] for name in part.parameters})


def specify(
    method: str | methods.Method, given: Mapping[str, object], tol: float, max_iter: int, seed: int
) -> Spec:
    """Check what the caller asked for."""
    found = methods.find_to_run(method)
    checked = TOL.check(tol), int(MAX_ITER.check(max_iter)), int(SEED.check(seed))
    return Spec(found, methods.complete(found, given), *checked)


@dataclass(frozen=True)
class Goal:
    """Converged means a squared error, or else a squared residual, below these.

    Clipped steps can solve the system far from its target. The run then stalls at `residual2`.
    """

    error2: float = -math.inf
    residual2: float = -math.inf
    watch2: float = -math.inf  # the first step below this squared residual must not be missed

    @classmethod
    def of(cls, system: System, spec: Spec) -> Self:
        """Put a run's tolerance into the system's units."""
        if system.target is None:
            allowed = spec.tol * system.b_norm
            residual2 = max(allowed * allowed, SMALLEST) - system.zero_row_residual**2
            return cls(residual2=residual2, watch2=residual2)
        watch2 = (spec.watch * system.b_norm) ** 2 - system.zero_row_residual**2
        solved2 = ROUNDING_RESIDUAL**2 * norm2(system.b) if system.bounds else -math.inf
        return cls(max(spec.tol * system.first_error2, SMALLEST), solved2, watch2)

    def met(self, error2: float, residual2: float) -> bool:
        """Test one step."""
        return error2 < self.error2 or residual2 < self.residual2
