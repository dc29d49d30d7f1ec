"""The words under a slider, which say what its value means.

Each parameter declares a template for its words, and a rule or a step may replace that template.
"""

from kaczmarz_core.base import counted
from kaczmarz_core.base.parameters import DAMP, SliderParameter
from kaczmarz_core.result import row_count

from ..compute.curves import Curve
from ..text import raised


def slider_words(curves: list[Curve]) -> dict[str, str]:
    """Return words for each parameter in use, from the first built-in method that has it."""
    unpinned = [curve for curve in curves if not curve.pinned]
    built_in_first = sorted(unpinned, key=lambda curve: not curve.choice.method.built_in)
    words: dict[str, str] = {}
    for curve in built_in_first:
        for name, value in curve.choice.parameters.items():
            if name not in words:
                words[name] = _words(name, value, curve)
    return words


def damp_words(damp: float) -> str:
    """Return words for the damping."""
    return _template(DAMP, damp).format(value=f"{damp:g}")


def _words(name: str, value: float, curve: Curve) -> str:
    method, run = curve.choice.method, curve.runs[0]
    m, mean = row_count(run), run.block_sizes.mean() if run.iterations else 0
    decimals = 1 if mean < 10 else 0
    taken = f"{mean:,.{decimals}f} of {m:,}, on average"
    if not method.built_in:
        return f"in your rule, which takes {taken}" if mean else "in your rule"
    replacement = method.rule.words.get(name) or method.step.words.get(name)
    template = replacement or _template(method.parameters[name], value)
    return template.format(
        value=f"{value:g}",
        percent=f"{100 * value:.4g}%",
        exponent=raised(value),
        rows=counted(min(int(value), m), "row"),
        taken=f": {taken}" if mean else "",
    )


def _template(parameter: SliderParameter, value: float) -> str:
    if parameter.words_at and parameter.words_at[0] == value:
        return parameter.words_at[1]
    return parameter.words
