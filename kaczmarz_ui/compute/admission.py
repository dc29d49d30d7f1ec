"""In class, refuse a step that would take too long. Once begun, a step cannot be interrupted."""

from dataclasses import replace
from functools import wraps
from time import perf_counter
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.base.tables import brief
from kaczmarz_core.linalg import Operator
from kaczmarz_core.methods import Method
from kaczmarz_core.running import Job, worst_step

from ..state.limits import budget


class CostlyStepError(InputError):
    """A run's next step would cost more than is allowed in class."""

    def __init__(self, message: str, method: Method) -> None:
        super().__init__(message)
        self._method = method

    def is_about(self, job: Job) -> bool:
        """Say whether this is the run that was refused."""
        return job.spec.method is self._method


def limited(method: Method, A: Operator) -> Method:
    """Wrap the method to check the cost of each step, if any step on A could be too costly.

    The check has to come in the step, because only then is it known which rows the rule took.
    """
    most, take = budget().step_flops, method.step.function
    if not (budget().shared and A.m and worst_step(A, method, A.all_rows) > most):
        return method

    @wraps(take)
    def checked(state: Any, rows: Any, **parameters: float) -> bool:
        # Remember a refusal. Otherwise a random rule could draw other rows on the next request,
        # and a replay of the run would not know of the first draw.
        refusals = state.memory("refusals", list)
        if not refusals and (cost := worst_step(A, method, rows)) > most:
            can_take_fewer = method.rule.residual_free or not method.rule.fixed
            fewer = "fewer rows, " if can_take_fewer else ""
            refusals.append(
                f"{method.label} is too costly for a class here: a step on {len(rows):,} rows "
                f"could cost {brief(cost)} flops, and the limit is {brief(most)}. "
                f"Choose {fewer}another method or a smaller matrix."
            )
        if refusals:
            raise CostlyStepError(refusals[0], guarded)
        return take(state, rows, **parameters)

    kernel = method.kernel if method.rule.row_order else None  # single rows are never too costly
    guarded = replace(method, step=replace(method.step, function=checked), kernel=kernel)
    return guarded


def limited_job(job: Job) -> Job:
    """Take a job that has not begun, and return one whose method is wrapped by `limited`."""
    method = limited(job.spec.method, job.system.A)
    if method is job.spec.method:
        return job
    return Job(job.system, replace(job.spec, method=method), perf_counter())
