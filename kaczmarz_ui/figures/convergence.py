"""The main figure: error curves above, and block sizes below on the same x axis."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.base.tables import brief

from ..compute.curves import Curve
from ..compute.frames import Figure
from ..state.settings import Y_AXES, Experiment
from ..text import scientific
from .style import Style, round_up, translucent
from .thinning import ZERO, thin, thin_for_log

X_TITLES = {
    "iterations": "Iteration",
    "work": "Work (flops, as published)",
    "passes": "Rows read, in passes over A",
    "time": "Time (s), which does not rank the methods",
}
RESIDUAL, DAMPED_RESIDUAL = "‖b − Ax‖ / ‖b‖", "‖b − Ax − damp·v‖ / ‖b‖"
FEW_STEPS = 30  # a run this short gets a marker at each step
LINEAR_BLOCKS_UP_TO = 300  # rows
ERRORS_AT, BLOCKS_AT = [0.22, 1], [0, 0.19]  # shares of the height

Window = tuple[float, float] | None


def convergence(
    curves: list[Curve],
    settings: Experiment,
    m: int,
    style: Style,
    *,
    window: Window = None,
    until: float | None = None,
) -> Figure:
    """Draw the curves. The browser dims them beyond `until` on the x axis.

    If every method takes one row a step, there is no panel of block sizes.
    """
    data = [trace for curve in curves for trace in error_traces(curve, style, window)]
    shapes, notes = [], []
    if settings.y == "rse":
        tol = settings.tol
        shapes.append(style.rule(xref="paper", x0=0, x1=1, y0=tol, y1=tol))
        label = f"tolerance {scientific(tol)}"
        below = {"yref": "y", "yanchor": "top", "font": {"size": 14}}  # curves end at the line
        notes.append(style.note(label, 0.005, math.log10(tol), **below))
    s = settings
    problem = s.subject, replace(s.problem_options, damp=0), s.against  # a slider sets damp
    layout = style.layout(
        (problem, s.method, s.tol, s.max_iter, s.x, s.y, s.scale),
        xaxis=_x_axis(curves, s, style),
        yaxis=style.log_axis(_y_title(s), *_heights(curves, s), domain=[0, 1]),
        shapes=shapes,
        annotations=notes,
        **style.legend(),
    )
    layout["margin"]["t"] = 6
    layout["meta"]["shortTitle"] = Y_AXES[s.y]
    if has_blocks(curves):
        data += [block_trace(curve, style, window) for curve in curves]
        layout["xaxis"]["anchor"] = "y2"
        layout["yaxis"]["domain"] = ERRORS_AT
        layout["yaxis2"] = _block_axis(m, style) | {"domain": BLOCKS_AT}
        layout["yaxis2"]["title"]["font"] = {"size": 16}
    return {"data": data, "layout": layout, "until": until}


def has_blocks(curves: list[Curve]) -> bool:
    """Say whether the figure needs the panel of block sizes.

    The answer does not depend on the parameters, so moving a slider never removes the panel.
    """
    return not all(map(_takes_one_row, curves))


def _takes_one_row(curve: Curve) -> bool:
    method = curve.choice.method
    if not method.built_in and not method.parameters:  # only its runs show its block sizes
        return all(run.iterations and run.block_sizes.max() == 1 for run in curve.runs)
    return method.step.single_row


def without_repeats(curves: list[Curve]) -> list[Curve]:
    """Leave out any pin that has the sliders' values, since the live curve would hide it."""
    live = {curve.choice for curve in curves if not curve.pinned}
    return [curve for curve in curves if not (curve.pinned and curve.choice in live)]


def _x_axis(curves: list[Curve], s: Experiment, style: Style) -> dict[str, Any]:
    title, widest = X_TITLES[s.x], round_up(max(float(curve.band.x[-1]) for curve in curves))
    if s.scale == "log":
        first = min(float(x[x > 0].min(initial=widest / 10)) for x in (c.band.x for c in curves))
        return style.log_x_axis(title, first / 1.2, 1.2 * widest)
    if s.x == "iterations":
        return style.counting_axis(title, 0, widest)
    return style.axis(
        title, range=[0, widest], **({"exponentformat": "SI"} if s.x == "work" else {})
    )


def rse_title(settings: Experiment) -> str:
    """Say what the error is measured against."""
    return f"RSE against {settings.targets[settings.against]}"


def _y_title(settings: Experiment) -> str:
    residual = DAMPED_RESIDUAL if settings.damp else RESIDUAL
    return rse_title(settings) if settings.y == "rse" else residual


def _block_axis(m: int, style: Style) -> dict[str, Any]:
    """Return an axis that covers every possible block size, so that it never has to change."""
    if m <= LINEAR_BLOCKS_UP_TO:
        return style.axis(
            "Block size", range=[-0.04 * m, 1.04 * m], tickvals=sorted({0, m // 2, m})
        )
    decades = len(str(m))
    spacing = math.ceil(decades / 3)  # so that there are at most three ticks
    sizes = [10**power for power in range(0, decades, spacing)]
    marks = {"tickvals": sizes, "ticktext": [brief(size) for size in sizes]}
    return style.log_axis("Block size", 0.7, 1.5 * m, **marks)


def _heights(curves: list[Curve], settings: Experiment) -> tuple[float, float]:
    high = 2 * max([1.0] + [float(curve.band.high.max()) for curve in curves])
    if settings.y == "rse":
        return settings.tol / 8, high
    least = min([0.1] + [float(curve.band.median.min()) for curve in curves])
    return max(least, math.sqrt(settings.tol) / 100) / 3, high


def error_traces(curve: Curve, style: Style, window: Window) -> list[dict[str, Any]]:
    """Draw one curve, with the range of its runs if it has several."""
    band, name = curve.band, curve.choice.name
    kept = _shown(curve, band.x, band.median, window)
    x = band.x[kept].tolist()

    def heights(y: Array) -> Any:
        return np.maximum(y[kept], ZERO).tolist()

    line = _trace(curve, style, 3.5) | {
        "x": x,
        "y": heights(band.median),
        "hovertemplate": "%{y:.3e} at %{x}",
        "meta": {"label": _label(curve)},
    }
    if len(band.x) <= FEW_STEPS:
        line |= _dotted(line)
    if len(curve.runs) == 1:
        return [line]
    spread = _trace(curve, style, 0) | {
        "mode": "lines",
        "x": x + x[::-1],
        "y": heights(band.low) + heights(band.high)[::-1],
        "name": f"{curve.name}: range",
        "fill": "toself",
        "fillcolor": translucent(style.colour(name, curve.pin), 0.2),
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return [spread, line]


def _label(curve: Curve) -> str:
    """Return a short label for the end of a curve, which distinguishes it from the others."""
    choice, s = curve.choice, curve.settings
    if curve.pinned and choice.rule:
        return choice.rule[:30]
    alike = [*s.method, *(pin.name for pin in s.pin)].count(choice.name)
    return choice.settings if alike > 1 and choice.settings else choice.method.label


def block_trace(curve: Curve, style: Style, window: Window) -> dict[str, Any]:
    """Draw the block sizes of a curve's first run."""
    run = curve.runs[0]
    x = curve.x(run)[:-1]
    kept = _shown(curve, x, run.block_sizes, window)
    # Plotly cannot lay out a panel whose traces are all empty, as they are before the first step.
    trace = _trace(curve, style, 2) | {
        "x": x[kept].tolist() or [None],
        "y": run.block_sizes[kept].tolist() or [None],
        "yaxis": "y2",
        "hovertemplate": "%{y} rows at %{x}",
        "showlegend": False,
    }
    return trace | _dotted(trace) if len(x) <= FEW_STEPS else trace


def _dotted(trace: dict[str, Any]) -> dict[str, Any]:
    marker = trace.get("marker", {}) | {"size": 8, "maxdisplayed": 0}
    return {"mode": "lines+markers", "marker": marker}


def _trace(curve: Curve, style: Style, width: float) -> dict[str, Any]:
    pen = style.pen(curve.choice.name, curve.pin, width)
    return {"type": "scatter", "name": curve.name, "legendgroup": curve.legendgroup} | pen


def _shown(curve: Curve, x: Array, y: Array, window: Window) -> Array:
    if curve.settings.scale == "log":
        return thin_for_log(x, y, window)
    return thin(x, y, window)
