"""A run's status in words, with advice."""

from ..linalg.system import System
from ..result import Status
from .stepper import Spec

ROUNDING_RSE = 1e-26
ROUNDING_RESIDUAL = 1e-14
USE_LEAST_SQUARES = "Use rek or lsqr, which reach the least-squares solution."


def explain(status: Status, system: System, spec: Spec, steps: int, reached: float) -> str:
    """Describe a run that has taken `steps` steps to an RSE or relative residual of `reached`."""
    measure = "the relative residual" if system.target is None else "RSE"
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
    }[status]
    return f"{what} {where}. {_advice(status, system, spec, reached)}"


def _advice(status: Status, system: System, spec: Spec, reached: float) -> str:
    known = system.target is not None
    if reached < (ROUNDING_RSE if known else ROUNDING_RESIDUAL):
        return "That is as small as rounding allows; raise the tolerance."
    if known and system.target_residual is not None and spec.method.step.if_inconsistent:
        return (
            f"The system is inconsistent: the least relative residual is {system.misfit:.2g}. "
            f"{spec.method.step.if_inconsistent} {USE_LEAST_SQUARES}"
        )
    if status is Status.MAX_ITER:
        more = "Raise the iteration limit or the tolerance, or try another method."
        return more if known else f"{more} If the residual has levelled off, {_suspect(spec)}"
    if known:
        return "A is too ill-conditioned for this tolerance; raise the tolerance."
    return f"Most likely {_suspect(spec)}"


def _suspect(spec: Spec) -> str:
    if spec.method.step.if_inconsistent:
        return f"the system is inconsistent. {USE_LEAST_SQUARES}"
    return "the system is inconsistent, and x is its least-squares solution."
