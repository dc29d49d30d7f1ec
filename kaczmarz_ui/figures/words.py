"""What a slider's value means, in a few words that follow it."""

from typing import Any

from kaczmarz_core.result import row_count

from ..compute.curves import Curve
from ..text import counted, raised


def slider_words(curves: list[Curve]) -> dict[str, str]:
    """Return words for each parameter in use, from the first built-in method that has it."""
    words: dict[str, str] = {}
    for curve in sorted((c for c in curves if not c.pinned), key=lambda c: bool(c.choice.rule)):
        for name, value in curve.choice.parameters.items():
            if name not in words:
                words[name] = _words(name, value, curve)
    return words


def damp_words(damp: float) -> str:
    """Return words for the damping."""
    return f"directions with σ below {damp:g} are more than halved" if damp else "no damping"


def _words(name: str, value: Any, curve: Curve) -> str:
    run, share = curve.runs[0], f"{100 * value:.4g}%"
    mean = run.block_sizes.mean() if run.iterations else 0
    taken = f": {mean:,.{int(mean < 10)}f} of {row_count(run):,}, on average" * bool(mean)
    if curve.choice.rule:
        return f"in your rule{taken.replace(':', ', which takes', 1)}"
    if name == "eta":
        rows = "only the top score" if value == 1 else f"at least {share} of the top score"
        return f"rows with {rows}{taken}"
    if name == "p":
        return f"score = (|residual| / row’s {value:g}-norm){raised(value)}"
    if name == "omega":
        return "the full step" if value == 1 else f"{share} of the full step"
    rows = counted(min(int(value), row_count(run)), "row")
    among = "recent rows" if curve.choice.name == "quantile_window" else "rows"
    return {
        "theta": f"rows at least {share} of the way from the weighted mean score to the top",
        "size": f"the farthest of {rows}" if curve.choice.name == "skm" else f"{rows} at a time",
        "q": f"trust the {share} of {among} nearest to x",
        "shrink": f"entries within {value:g} of zero become zero",
    }[name]
