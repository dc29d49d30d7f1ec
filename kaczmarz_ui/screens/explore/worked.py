"""The inspector for a small system: one step worked in numbers, for the screen and as LaTeX."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows
from kaczmarz_core.running import Moment
from kaczmarz_core.studies.blackboard import Worked

from ...figures.style import Style, translucent
from ...state.choices import Choice
from ...text import scientific

MOST_ROWS = MOST_ENTRIES = 12
LARGEST_DENOMINATOR = 999
Writer = Callable[[complex], str]


def panel(
    choice: Choice,
    k: int,
    now: Moment,
    step: Worked,
    after: Array | None,
    corrupted: Rows,
    style: Style,
) -> dict[str, Any]:
    """Describe step k to static/live/worked.js. `after` is the next x, or None at the run's end."""
    chosen = set() if after is None else set(step.rows.tolist())
    rows = []
    for i, (r, score) in enumerate(zip(step.r.tolist(), step.scores.tolist(), strict=True)):
        number = f"{i + 1} ×" if i in corrupted else f"{i + 1}"
        cells = [number, plain(r), plain(score), "✓" if i in chosen else ""]
        rows.append({"cells": cells, "bar": now.scores[i], "chosen": i in chosen})
    title = f"{choice.method.label}, step {k:,}"
    lines = [["x", _vector(now.x, plain)]]
    if after is None:
        title += ": the run has ended"
    else:
        move = step.move
        if step.threshold is not None:
            side = "at most" if now.below else "at least"
            lines.append(["Threshold", f"{side} {plain(step.threshold)}"])
        lines += [
            ["Direction", f"d = {move.d_is.plain} = {_vector(move.d, plain)}"],
            ["Step length", _equalities("α", move.alpha_is.plain, plain(move.alpha))],
            ["New x", f"x + αd = {_vector(after, plain)}"],
        ]
    return {
        "title": title,
        "columns": ["Row", "Residual rᵢ", f"Score {step.scores_are.plain}", "Chosen"],
        "rows": rows,
        "lines": lines,
        "colour": translucent(style.colour(choice.name), 0.35),
        "latex": _latex(k, now, step, after),
    }


def plain(value: complex) -> str:
    """Write a number exactly if that is short, as in 0.35 or 4/7, and otherwise to five digits."""
    return _number(value, str, lambda v: scientific(v, 5)).replace("-", "−")


def tex(value: complex) -> str:
    """Write a number as `plain` does, but in LaTeX."""

    def fraction(f: Fraction) -> str:
        sign = "-" if f < 0 else ""
        return rf"{sign}\tfrac{{{abs(f.numerator)}}}{{{f.denominator}}}"

    def decimal(v: float) -> str:
        digits, _, power = f"{v:.5g}".partition("e")
        return rf"{digits} \times 10^{{{int(power)}}}" if power else digits

    return _number(value, fraction, decimal)


def _number(
    value: complex, fraction: Callable[[Fraction], str], decimal: Callable[[float], str]
) -> str:
    if value.imag:
        real, imaginary = (_number(v, fraction, decimal) for v in (value.real, abs(value.imag)))
        sign = "-" if value.imag < 0 else "+"
        return f"{real} {sign} {imaginary} i"
    real_value = float(value.real) + 0.0  # adding zero turns −0.0 into 0.0
    if not 1e-4 <= abs(real_value) < 1e6:
        return decimal(real_value).replace(",", "")
    ratio = Fraction(real_value).limit_denominator(LARGEST_DENOMINATOR)
    if abs(ratio - real_value) > 1e-13 * min(10, abs(real_value)):
        return decimal(real_value).replace(",", "")
    is_short_decimal = 1000 % ratio.denominator == 0
    return f"{float(ratio):.10g}" if is_short_decimal else fraction(ratio)


def _equalities(*sides: str) -> str:
    """Join expressions with equals signs, leaving out repeats: α = 1, and not α = 1 = 1."""
    return " = ".join(dict.fromkeys(sides))


def _vector(values: Array, write: Writer) -> str:
    """Write a vector, or only the start of a long one. Rounding errors are written as 0."""
    shown = values if len(values) <= MOST_ENTRIES else values[:4]
    without_rounding = np.where(abs(shown) > 1e-14 * abs(values).max(), shown, 0)
    entries = [write(entry) for entry in without_rounding.tolist()]
    if len(shown) < len(values):
        entries.append("…" if write is plain else r"\dots")
    return f"({', '.join(entries)})"


def _latex(k: int, now: Moment, step: Worked, after: Array | None) -> str:
    lines = [
        rf"x_{{{k}}} &= {_vector(now.x, tex)}",
        rf"r &= b - Ax_{{{k}}} = {_vector(step.r, tex)}",
        rf"\text{{scores}} &= {step.scores_are.latex} = {_vector(step.scores, tex)}",
    ]
    if after is not None:
        move = step.move
        if step.threshold is not None:
            lines.append(rf"\text{{threshold}} &= {tex(step.threshold)}")
        length = _equalities(move.alpha_is.latex, tex(move.alpha))
        lines += [
            rf"J &= \{{{', '.join(map(str, step.rows + 1))}\}}",
            rf"d &= {move.d_is.latex} = {_vector(move.d, tex)}",
            rf"\alpha &= {length}",
            rf"x_{{{k + 1}}} &= x_{{{k}}} + \alpha d = {_vector(after, tex)}",
        ]
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"
