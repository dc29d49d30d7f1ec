"""The inspector for a few rows: one step in numbers, for the screen and as LaTeX."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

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
    wrong: Rows,
    style: Style,
) -> dict[str, Any]:
    """Describe step k, which leads to `after` unless the run has ended."""
    chosen = set() if after is None else set(step.rows.tolist())
    rows = [
        {
            "cells": [f"{i + 1}{' ×' * (i in wrong)}", plain(r), plain(score), "✓" * (i in chosen)],
            "bar": now.scores[i],
            "chosen": i in chosen,
        }
        for i, (r, score) in enumerate(zip(step.r.tolist(), step.scores.tolist(), strict=True))
    ]
    lines = [["x", _vector(now.x, plain)]]
    if after is not None:
        move = step.move
        if step.threshold is not None:
            side = "at most" if now.below else "at least"
            lines.append(["Threshold", f"{side} {plain(step.threshold)}"])
        lines += [
            ["Direction", f"d = {move.d_is[0]} = {_vector(move.d, plain)}"],
            ["Step length", " = ".join(dict.fromkeys(["α", move.alpha_is[0], plain(move.alpha)]))],
            ["New x", f"x + αd = {_vector(after, plain)}"],
        ]
    return {
        "title": f"{choice.method.label}, step {k:,}{': the run has ended' * (after is None)}",
        "columns": ["Row", "Residual rᵢ", f"Score {step.scores_are[0]}", "Chosen"],
        "rows": rows,
        "lines": lines,
        "colour": translucent(style.colour(choice.name), 0.35),
        "latex": _latex(k, now, step, after),
    }


def plain(value: complex) -> str:
    """Write a number as 0.35, as 4/7, or else to five digits."""
    return _number(value, str, lambda v: scientific(v, 5)).replace("-", "−")


def tex(value: complex) -> str:
    """Write the same in LaTeX."""

    def fraction(f: Fraction) -> str:
        return rf"{'-' * (f < 0)}\tfrac{{{abs(f.numerator)}}}{{{f.denominator}}}"

    def decimal(v: float) -> str:
        digits, _, power = f"{v:.5g}".partition("e")
        return rf"{digits} \times 10^{{{int(power)}}}" if power else digits

    return _number(value, fraction, decimal)


def _number(
    value: complex, fraction: Callable[[Fraction], str], decimal: Callable[[float], str]
) -> str:
    if value.imag:
        real, imaginary = (_number(v, fraction, decimal) for v in (value.real, abs(value.imag)))
        return f"{real} {'+-'[value.imag < 0]} {imaginary} i"
    real_value = float(value.real) + 0.0
    if not 1e-4 <= abs(real_value) < 1e6:
        return decimal(real_value).replace(",", "")
    ratio = Fraction(real_value).limit_denominator(LARGEST_DENOMINATOR)
    if abs(ratio - real_value) > 1e-13 * min(10, abs(real_value)):
        return decimal(real_value).replace(",", "")
    return fraction(ratio) if 1000 % ratio.denominator else f"{float(ratio):.10g}"


def _vector(values: Array, write: Writer) -> str:
    shown = values[: MOST_ENTRIES if len(values) <= MOST_ENTRIES else 4]
    tidy = shown * (abs(shown) > 1e-14 * abs(values).max())
    more = [] if len(shown) == len(values) else ["…" if write is plain else r"\dots"]
    return f"({', '.join([*map(write, tidy.tolist()), *more])})"


def _latex(k: int, now: Moment, step: Worked, after: Array | None) -> str:
    lines = [
        rf"x_{{{k}}} &= {_vector(now.x, tex)}",
        rf"r &= b - Ax_{{{k}}} = {_vector(step.r, tex)}",
        rf"\text{{scores}} &= {step.scores_are[1]} = {_vector(step.scores, tex)}",
    ]
    if after is not None:
        move = step.move
        if step.threshold is not None:
            lines.append(rf"\text{{threshold}} &= {tex(step.threshold)}")
        length = " = ".join(dict.fromkeys([move.alpha_is[1], tex(move.alpha)]))
        lines += [
            rf"J &= \{{{', '.join(map(str, step.rows + 1))}\}}",
            rf"d &= {move.d_is[1]} = {_vector(move.d, tex)}",
            rf"\alpha &= {length}",
            rf"x_{{{k + 1}}} &= x_{{{k}}} + \alpha d = {_vector(after, tex)}",
        ]
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"
