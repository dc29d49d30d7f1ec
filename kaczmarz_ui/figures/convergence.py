"""The main figure: error curves above, and block sizes below on the same x axis."""

import math
from typing import Any

import numpy as np

from kaczmarz_core.base import Array

from ..compute.curves import Curve
from ..compute.frames import Figure
from ..state.settings import AGAINST, Experiment
from ..text import brief, scientific
from .style import Style, round_up, translucent
from .thinning import ZERO, thin

X_TITLES = {
    "iterations": "Iteration",
    "work": "Work (flops, as published)",
    "passes": "Rows read, in passes over A",
    "time": "Time (s)",
}
RESIDUAL = "‖b − Ax‖ / ‖b‖"
FEW_STEPS = 30  # a run this short gets a marker at each step
GHOST_OPACITY = 0.45
LINEAR_BLOCKS_UP_TO = 300  # rows

Window = tuple[float, float] | None


def convergence(
    curves: list[Curve],
    settings: Experiment,
    m: int,
    style: Style,
    *,
    window: Window = None,
    until: float | None = None,
    cursor: float | None = None,
) -> Figure:
    """Draw the curves, as far as `until` on the x axis if given, with a line at `cursor`."""
    end = math.inf if until is None else until
    data = [trace for curve in curves for trace in error_traces(curve, style, window, end)]
    data += [_blocks(curve, style, window, end) for curve in curves]
    shapes, notes = style.cursor(cursor), []
    if settings.y == "rse":
        tol = settings.tol
        shapes.append(style.rule(xref="paper", x0=0, x1=1, y0=tol, y1=tol))
        label = f"tolerance {scientific(tol)}"
        notes.append(style.note(label, 0.005, math.log10(tol), yref="y", font={"size": 14}))
    widest = max((float(curve.band.x[-1]) for curve in curves), default=1)
    s = settings
    problem = s.matrix, s.seed, s.noise, s.corrupt, s.nonzeros, s.against
    layout = style.layout(
        (problem, s.method, s.tol, s.max_iter, s.x, s.y),
        xaxis=style.axis(X_TITLES[s.x], range=[0, round_up(widest)], anchor="y2"),
        yaxis=style.log_axis(_y_title(s), *_heights(curves, s), domain=[0.35, 1]),
        yaxis2=_block_axis(m, style) | {"domain": [0, 0.3]},
        shapes=shapes,
        annotations=notes,
        **style.legend(),
    )
    layout["margin"]["t"] = 24
    if s.x == "work":
        layout["xaxis"]["exponentformat"] = "SI"
    return {"data": data, "layout": layout}


def rse_title(settings: Experiment) -> str:
    """Say what the error is measured against."""
    return f"RSE against {AGAINST[settings.against]}"


def _y_title(settings: Experiment) -> str:
    return rse_title(settings) if settings.y == "rse" else RESIDUAL


def _block_axis(m: int, style: Style) -> dict[str, Any]:
    """Span every possible size, so that the axis never has to move."""
    if m <= LINEAR_BLOCKS_UP_TO:
        return style.axis("Block size", range=[-0.04 * m, 1.04 * m], tickvals=[0, m // 2, m])
    sizes = [10**power for power in range(len(str(m)))]
    marks = {"tickvals": sizes, "ticktext": [brief(size) for size in sizes]}
    return style.log_axis("Block size", 0.7, 1.5 * m, **marks)


def _heights(curves: list[Curve], settings: Experiment) -> tuple[float, float]:
    high = 2 * max([1.0] + [float(curve.band.high.max()) for curve in curves])
    if settings.y == "rse":
        return settings.tol / 8, high
    least = min([0.1] + [float(curve.band.median.min()) for curve in curves])
    return max(least, math.sqrt(settings.tol) / 100) / 3, high


def error_traces(curve: Curve, style: Style, window: Window, end: float) -> list[dict[str, Any]]:
    """Draw one curve as far as `end`, with the range of its runs if it has several."""
    band, name = curve.band, curve.choice.name
    kept = _shown(band.x, band.median, window, end)
    x = band.x[kept].tolist()

    def heights(y: Array) -> Any:
        return np.maximum(y[kept], ZERO).tolist()

    line = _trace(curve, style, 3.5) | {
        "x": x,
        "y": heights(band.median),
        "hovertemplate": "%{y:.3e} at %{x}",
    }
    if len(band.x) <= FEW_STEPS:
        line |= {"mode": "lines+markers", "marker": {"size": 8}}
    if len(curve.runs) == 1:
        return [line]
    spread = _trace(curve, style, 0) | {
        "x": x + x[::-1],
        "y": heights(band.low) + heights(band.high)[::-1],
        "name": f"{curve.name}: range",
        "fill": "toself",
        "fillcolor": translucent(style.colour(name), 0.2),
        "hoverinfo": "skip",
        "showlegend": False,
    }
    return [spread, line]


def _blocks(curve: Curve, style: Style, window: Window, end: float) -> dict[str, Any]:
    run = curve.runs[0]
    x = curve.x(run)[:-1]
    kept = _shown(x, run.block_sizes, window, end)
    return _trace(curve, style, 2) | {
        "x": x[kept].tolist(),
        "y": run.block_sizes[kept].tolist(),
        "yaxis": "y2",
        "mode": "lines+markers" if len(x) <= FEW_STEPS else "lines",
        "hovertemplate": "%{y} rows at %{x}",
        "showlegend": False,
    }


def _trace(curve: Curve, style: Style, width: float) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": curve.name,
        "legendgroup": str(curve.choice) + " pinned" if curve.pinned else curve.choice.name,
        "line": style.line(curve.choice.name, width),
        "opacity": GHOST_OPACITY if curve.pinned else 1,
    }


def _shown(x: Array, y: Array, window: Window, end: float) -> Array:
    count = x.searchsorted(end, "right")
    return thin(x[:count], y[:count], window)
