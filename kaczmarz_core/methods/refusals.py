"""The message for a method that cannot be damped, or cannot keep x within bounds.

The reasons are declared with the rules and the steps.
"""

from .table import Method

INSTEAD = "Use Cyclic, RK or FGBK."


def refusal(method: Method, *, damped: bool, bounded: bool) -> str | None:
    """Return why a method cannot run with these options, or None if it can."""
    rule, step = method.rule, method.step
    if damped and step.limit:
        return (
            f"{method.label} cannot be damped: it tends to {step.limit}, and damping needs a "
            f"method that tends to the solution of least norm. {INSTEAD}"
        )
    if damped and rule.no_damping:
        return f"{method.label} cannot be damped: {rule.no_damping}. {INSTEAD}"
    if bounded and step.no_bounds:
        return f"{method.label} cannot keep x within bounds: {step.no_bounds}. {INSTEAD}"
    return None
