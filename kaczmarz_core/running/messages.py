"""Put the diagnosis of a run into words."""

from ..ending import Advice, Ending, Trend
from ..linalg.system import System
from ..result import Status
from .diagnosis import Diagnosis

OPENINGS = {
    Status.CONVERGED: "Converged in",
    Status.RUNNING: "Still running after",
    Status.CANCELLED: "Cancelled after",
    Status.MAX_ITER: "Reached the limit of",
    Status.STALLED: "No step can move x after",
    Status.DIVERGED: "Diverged after",
    Status.NO_ROWS: "The rule selected no row after",
}
# Each completes a sentence whose subject is the error.
TRENDS = {
    Trend.FALLING: "is still falling",
    Trend.SLOW: "is changing only slowly",
    Trend.LEVEL: "has levelled off",
    Trend.GROWING: "is growing",
}
# In these templates, `step` is the method's `Step`. `misfit` and `distance` are as in `Ending`.
ADVICE = {
    Advice.START_AGAIN: "To finish the run, start it again.",
    Advice.GO_ON: "Raise the iteration limit or the tolerance, or try another method.",
    Advice.SLOW_METHOD: (
        "This method is slow on this system, and needs a much higher iteration limit."
    ),
    Advice.SLOW_BY_DESIGN: "{step.if_level}",
    Advice.SLOW_DAMPING: (
        "The damped system has a solution, but the method approaches it slowly. "
        "Raise damp or the iteration limit."
    ),
    Advice.AT_ROUNDING_LEVEL: "That is as small as rounding errors allow. Raise the tolerance.",
    Advice.STALLED_BY_ROUNDING: (
        "Rounding errors keep the method from reducing the error any further. Raise the tolerance."
    ),
    Advice.EMPTY_SELECTION: "A step needs at least one row, so make the rule less strict.",
    Advice.ZERO_ROWS_IGNORED: "A row that is all zeros is never selected.",
    Advice.SELECTED_ROWS_SATISFIED: (
        "x already satisfies the rows that the rule selects. "
        "Change the rule so that it selects other rows too."
    ),
    Advice.TOO_FEW_ROWS: (
        "This rule needs far more rows than columns. It uses only the rows with small residuals, "
        "and here they are so few that a wrong x can satisfy them all."
    ),
    Advice.AMPLIFIES: "{step.if_growing}",
    Advice.NO_PROGRESS: "At this rate, more iterations will not help.",
    Advice.ROWS_LEFT_OUT_OR_SLOW_DAMPING: (
        "Either the rule never selects some of the rows, "
        "or damp is so small that convergence is slow."
    ),
    Advice.OTHER_LIMIT: (
        "If this method converges, its answer is {step.limit}, which need not be A⁺b."
    ),
    Advice.INCONSISTENT: (
        "The system is inconsistent: no x has a relative residual below {misfit:.2g}. "
        "{step.if_inconsistent}"
    ),
    Advice.ALSO_INCONSISTENT: "The system is also inconsistent.",
    Advice.AT_LEAST_SQUARES: "The system is inconsistent, and x is its least-squares solution.",
    Advice.NEAR_LEAST_SQUARES: (
        "The system is inconsistent, and x is within {distance:g}·‖x‖ of its "
        "least-squares solution."
    ),
    Advice.PROBABLY_INCONSISTENT: "Most likely the system is inconsistent.",
    Advice.INCONSISTENT_IF_GROWING: "If the residual keeps growing, the system is inconsistent.",
    Advice.INCONSISTENT_OR_SLOW: (
        "Either the system is inconsistent, or this method is very slow on it."
    ),
    Advice.INCONSISTENT_OR_ILL_CONDITIONED: (
        "The system is inconsistent or ill-conditioned. To find A⁺b, use kc.Problem(A, b).x_star."
    ),
    Advice.MAY_BE_FAR: "x may still be far from A⁺b.",
    Advice.INCONSISTENT_IN_BOUNDS: (
        "No x within the bounds solves the system: the best one has a relative residual of "
        "{misfit:.2g}. Clipping x after each step does not usually lead to that best x."
    ),
    Advice.INCONSISTENT_IN_BOUNDS_OR_SLOW: (
        "Either no x within the bounds solves the system, or this method is very slow on it. "
        "The returned x need not be the best fit within the bounds."
    ),
    Advice.MANY_SOLUTIONS_IN_BOUNDS: (
        "If the system has many solutions within the bounds, the run can end at any of them, so "
        "check whether the residual is small. If it has only one, this method is very slow here."
    ),
    Advice.AMPLIFIES_IN_BOUNDS: (
        "This method weights each block differently, so a sweep through the blocks can increase "
        "the error. Try cyclic."
    ),
    Advice.TRUTH_OUT_OF_BOUNDS: "The true x lies outside the bounds, so the run cannot reach it.",
    Advice.DAMPING_MISSES_TRUTH: (
        "Damping accepts a larger residual in return for a smaller ‖x‖, "
        "so it does not lead to the true x."
    ),
    Advice.WRONG_DATA: (
        "The true x has a relative residual of {misfit:.2g}, so a method that fits b leads to a "
        "different x. If only some entries of b are wrong, use quantile or quantile_block."
    ),
    Advice.WRONG_DATA_TRUSTED: (
        "The method cannot reach the true x if b is noisy, or if q is above the share of rows "
        "that are correct. A very small q makes the method slow."
    ),
    Advice.WRONG_SHRINKAGE: (
        "Try another λ. If λ is too large, the method is slow. "
        "If λ is too small, the method does not find the true x."
    ),
    Advice.MANY_SOLUTIONS: (
        "This system has many solutions. If the true x is sparse, sparse_rk may find it."
    ),
    Advice.MANY_SOLUTIONS_OR_SLOW: (
        "Either the system has many solutions, or this method is very slow on it."
    ),
    Advice.RAISE_LIMIT: "Raise the iteration limit.",
    Advice.USE_LEAST_SQUARES: "Use lsqr or rek, which converge to the least-squares solution.",
    Advice.TRY_LSQR: "Try another method, such as lsqr.",
    Advice.TRY_ANOTHER_METHOD: "Try another method.",
    Advice.ADD_DAMPING: "With damping, this method does reach the damped solution.",
    Advice.ADD_DAMPING_TO_ANOTHER_METHOD: (
        "With damping, Cyclic, RK and FGBK do reach the damped solution."
    ),
}
STATE_THE_MISFIT = {Advice.INCONSISTENT, Advice.INCONSISTENT_IN_BOUNDS, Advice.WRONG_DATA}


def describe(found: Diagnosis) -> Ending:
    """Return the facts of a diagnosis, together with their words."""
    advice, step = found.advice(), found.spec.method.step
    misfit = found.system.misfit if STATE_THE_MISFIT.intersection(advice) else None
    distance = found.distance_bound if Advice.NEAR_LEAST_SQUARES in advice else None
    words = [ADVICE[kind].format(step=step, misfit=misfit, distance=distance) for kind in advice]
    return Ending(
        outcome=_outcome(found),
        advice_words=" ".join(words),
        advice=tuple(advice),
        trend=found.trend,
        reached=float(found.reached),
        misfit=misfit,
        distance=distance,
    )


def _outcome(found: Diagnosis) -> str:
    if found.status is Status.CONVERGED and not found.steps:
        exact = found.system.target is not None and not found.reached
        return f"Converged at once: x₀ {'is the solution' if exact else 'meets the tolerance'}."
    steps = "1 iteration" if found.steps == 1 else f"{found.steps:,} iterations"
    error = f"{_measure(found.system)} is {found.reached:.3g}"
    trend = f" and {TRENDS[found.trend]}" if found.trend else ""
    return f"{OPENINGS[found.status]} {steps}: {error}{trend}."


def _measure(system: System) -> str:
    """Name the quantity that the run compares with its tolerance."""
    if system.target is None:
        which = " of the damped system" if system.A.damp else ""
        return f"the relative residual{which}"
    if not system.least_squares:
        return "RSE against the true x"
    if system.plain:
        return "RSE"
    kind = "damped" if system.A.damp else "least-squares"
    within = " within the bounds" if system.constrained else ""
    return f"RSE against the {kind} solution{within}"
