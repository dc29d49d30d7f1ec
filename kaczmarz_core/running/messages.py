"""A run's status in words, with advice."""

import math

from ..linalg.system import System
from ..methods.table import METHODS
from ..result import Status
from .stepper import Spec

ROUNDING_RSE = 1e-26
ROUNDING_RESIDUAL = 1e-14
USE_LEAST_SQUARES = "Use rek or lsqr, which reach the least-squares solution."


def explain(status: Status, system: System, spec: Spec, steps: int, reached: float) -> str:
    """Describe a run that has taken `steps` steps to an RSE or relative residual of `reached`."""
    message = _outcome(status, system, spec, steps, reached)
    limit = spec.method.step.limit
    if limit and steps and status is not Status.RUNNING and system.least_squares:
        message += f" This method tends to {limit}, which need not be A⁺b."
    return message


def _outcome(status: Status, system: System, spec: Spec, steps: int, reached: float) -> str:
    measure = "the relative residual" if system.target is None else "RSE"
    measure += " against the true x" * (not system.least_squares)
    where = f"{steps:,} iteration{'s' * (steps != 1)}: {measure} is {reached:.3g}"
    if status is Status.CONVERGED:
        return f"Converged in {where}." if steps else "Converged at once: x₀ is the solution."
    if status is Status.RUNNING:
        return f"Still running after {where}."
    if status is Status.CANCELLED:
        return f"Cancelled after {where}. Start it again to finish."
    what = {
        Status.MAX_ITER: "Reached the limit of",
        Status.STALLED: "No step can move x after",
        Status.DIVERGED: "Diverged after",
        Status.NO_ROWS: "The rule selected no row after",
    }[status]
    return f"{what} {where}. {_advice(status, system, spec, reached)}"


def _advice(status: Status, system: System, spec: Spec, reached: float) -> str:
    known = system.target is not None
    if reached < (ROUNDING_RSE if known else ROUNDING_RESIDUAL):
        return "That is as small as rounding allows; raise the tolerance."
    if status is Status.NO_ROWS:
        zero = " Zero rows do not count." * (system.A.m < system.A.given.shape[0])
        return f"A step needs at least one row, so loosen the rule.{zero}"
    few_rows = spec.parameters.get("q", math.inf) * system.A.m < 2 * system.A.n
    if few_rows and not (system.least_squares and system.target_residual is not None):
        return (
            "The trusted rows can be met by a wrong x. This rule needs far more rows than columns."
        )
    if not system.least_squares:
        return _short_of_the_truth(status, system, spec)
    if known and system.target_residual is not None and spec.method.step.if_inconsistent:
        return (
            f"The system is inconsistent: the least relative residual is {system.misfit:.2g}. "
            f"{spec.method.step.if_inconsistent} {USE_LEAST_SQUARES}"
        )
    if status is Status.MAX_ITER:
        more = "Raise the iteration limit or the tolerance, or try another method."
        return more if known else f"{more} If the residual has levelled off, {_suspect(spec)}"
    if spec.method.name not in METHODS:
        return "The rows that the rule selects are already satisfied. Let it select others."
    if known:
        return "A is too ill-conditioned for this tolerance; raise the tolerance."
    return f"Most likely {_suspect(spec)}"


def _short_of_the_truth(status: Status, system: System, spec: Spec) -> str:
    if system.target_residual is not None:
        if "q" in spec.parameters:
            return "The true x is out of reach if b is noisy, or q is above the share of good rows."
        return (
            f"The true x leaves a relative residual of {system.misfit:.2g}, so fitting b leads "
            "elsewhere. If only some entries of b are wrong, use quantile or quantile_block."
        )
    if "shrink" in spec.parameters:
        return "Raise the iteration limit; if the error has levelled off, raise λ."
    if system.A.m < system.A.n:
        return "Many x solve this system. If the true one is sparse, sparse_rk may find it."
    more = "Raise the iteration limit or the tolerance. " * (status is Status.MAX_ITER)
    return f"{more}If the error has levelled off, the equations do not determine x."


def _suspect(spec: Spec) -> str:
    if spec.method.step.if_inconsistent:
        return f"the system is inconsistent. {USE_LEAST_SQUARES}"
    return "the system is inconsistent, and x is its least-squares solution."
