"""Which methods cannot be damped, or held within bounds, and why."""

from .table import Method

RECURRENCE = "each step builds on the last ones, and clipping breaks that recurrence"
NO_BOUNDS = {
    "lsqr": RECURRENCE,
    "cgmn": RECURRENCE,
    "gearhart_koshy": RECURRENCE,
    "sparse_rk": "it finds x afresh from z at every step, which undoes the clipping",
    "rk_tail": "its x is a mean of other iterates, which clipping x would not change",
}
TRUSTING = {"quantile", "quantile_block", "quantile_window"}


def refusal(method: Method, *, damped: bool, bounded: bool) -> str | None:
    """Say why a method cannot run so, if it cannot."""
    if damped and method.step.limit:
        return (
            f"{method.label} cannot be damped: that needs a method that tends to the solution of "
            f"least norm, and it tends to {method.step.limit}. Use Cyclic, RK or FGBK."
        )
    if damped and method.name in TRUSTING:
        return (
            f"{method.label} cannot be damped: it leaves out the rows that it distrusts, and the "
            "damped solution depends on them all. Use Cyclic, RK or FGBK."
        )
    if bounded and (method.name in NO_BOUNDS or not method.step.clippable):
        why = NO_BOUNDS.get(method.name, RECURRENCE)
        return f"{method.label} cannot keep x within bounds: {why}. Use Cyclic, RK or FGBK."
    return None
