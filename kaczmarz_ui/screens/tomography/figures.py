"""Tomography's figures: the picture, the sinogram, and the curves of the error or the residual."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows
from kaczmarz_core.studies.tomography import Scan

from ...compute.curves import Curve
from ...compute.frames import Figure
from ...figures.convergence import RESIDUAL, Window, error_traces
from ...figures.pictures import heat_map
from ...figures.style import Style, round_up, translucent

GREYS = ["#000000", "#ffffff"]
SIGNED = ["#0072b2", "#ffffff", "#d55e00"]
LIT = "#ffb000"
X_TITLES = {"passes": "Passes over A", "iterations": "Iteration", "work": "Flops"}
FBP = "FBP"
FIRST_PASS = 0.3  # where a logarithmic axis of passes begins
MOST_RINGS = 3  # up to this many selected rays get a ring, because one cell is hard to see


@dataclass(frozen=True)
class Mark:
    """A marker for one special step of each curve."""

    label: str
    symbol: str
    size: int


BEST = Mark("Best", "circle-open", 15)
STOP = Mark("Discrepancy stop", "diamond", 12)


def picture_figure(title: str, values: Array, style: Style) -> Figure:
    """Draw a picture in grey, from black at 0 to white at 1."""
    return _square_figure([title], heat_map(values, GREYS), len(values), style)


def error_figure(title: str, errors: Array, style: Style) -> Figure:
    """Draw each pixel's error, from blue at −½ to orange at ½."""
    heading = [f"{title}: the error", "Orange: too bright. Blue: too dark"]
    return _square_figure(heading, heat_map(errors + 0.5, SIGNED), len(errors), style)


def _square_figure(heading: list[str], image: dict[str, Any], side: int, style: Style) -> Figure:
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    layout = style.layout(
        side,
        xaxis=hidden | {"range": [-0.5, side - 0.5], "constraintoward": "left"},
        yaxis=hidden | {"range": [side - 0.5, -0.5], "scaleanchor": "x", "constraintoward": "top"},
        margin={"l": 0, "r": 0, "t": 12 + 18 * len(heading), "b": 8, "autoexpand": False},
        annotations=[style.note("<br>".join(heading), 0, 1, align="left")],
        hovermode=False,
    )
    return {"data": [image | {"name": "Picture"}], "layout": layout}


def sinogram_figure(scan: Scan, rows: Rows, style: Style, *, narrow: bool) -> Figure:
    """Draw the measurements, with the views as columns in order of angle.

    The rays that belong to the given rows of A are highlighted.
    """
    grid, lit = scan.sinogram.T, scan.rays.cells[rows]
    cells, views = grid.shape
    chosen = np.isin(np.arange(grid.size), lit).reshape(views, cells).T
    glow = 0.85 if chosen.mean() < 0.5 else 0.3  # the sinogram must still show through
    data = [
        heat_map(grid / (abs(grid).max() or 1), GREYS) | {"name": "Sinogram"},
        heat_map(chosen * 1.0, [translucent(LIT, 0), translucent(LIT, glow)])
        | {"name": "Selected"},
    ]
    if 0 < len(lit) <= MOST_RINGS:
        view, cell = np.divmod(lit, cells)
        ring = {"symbol": "circle-open", "size": 16, "color": LIT, "line": {"width": 3}}
        place = {"x": view.tolist(), "y": cell.tolist()}
        data.append({"type": "scatter", "mode": "markers", "marker": ring} | place)
    # The heading has two lines, because the figure is narrow.
    used = f"<b>{len(lit):,}</b>" if narrow else f"<b>{len(lit):,}</b> of {grid.size:,}"
    rays = "ray" if narrow and len(lit) == 1 else "rays"
    marked = sorted({0, views // 3, 2 * views // 3})
    degrees = [f"{math.degrees(scan.rays.scanner.angles[view]):.3g}" for view in marked]
    ticks = {"tickvals": marked, "ticktext": degrees, "fixedrange": True, "showgrid": False}
    layout = style.layout(
        grid.shape,
        xaxis=style.axis("Angle (°)", range=[-0.5, views - 0.5], **ticks),
        yaxis={"visible": False, "fixedrange": True, "range": [-0.5, cells - 0.5]},
        annotations=[style.note(f"Sinogram: this step<br>uses {used} {rays}", 0, 1, align="left")],
        hovermode=False,
    )
    layout["margin"] |= {"l": 6, "r": 6, "t": 48}
    return {"data": data, "layout": layout}


def level_pen(style: Style) -> dict[str, Any]:
    """Return the look of the horizontal line for FBP, in a colour that no curve has."""
    return {"mode": "lines", "line": {"color": style.spare_colour(), "dash": "solid", "width": 2.5}}


def curves_figure(
    curves: list[Curve],
    marks: dict[Mark, list[int | None]],
    cursor: float | None,
    scene: object,
    style: Style,
    window: Window,
    *,
    log_x: bool,
    level: float | None,
) -> Figure:
    """Draw the curves with their marks, and a horizontal line at FBP's `level` if there is one.

    For each mark, `marks` gives its place on each curve, or None where that curve has no such mark.
    """
    data = [trace for curve in curves for trace in error_traces(curve, style, window)]
    if log_x:  # step 0 cannot be drawn on a logarithmic axis
        data = [trace | {"x": trace["x"][1:], "y": trace["y"][1:]} for trace in data]
    data += [_mark_trace(mark, curves, places, style) for mark, places in marks.items()]
    shows_residual = curves[0].runs[0].rse is None
    least = min(max(1e-13, float(curve.band.median.min())) for curve in curves)
    widest = round_up(max(float(curve.band.x[-1]) for curve in curves))
    highest = 2.0 if shows_residual else 12.0
    if level is not None:
        least, highest = min(least, max(1e-13, level)), max(highest, 2 * level)
        ends = {"x": [FIRST_PASS / 2, max(widest, 2)] if log_x else [0, widest], "y": [level] * 2}
        names = {"name": FBP, "legendgroup": FBP, "meta": {"label": FBP}}
        data.append(
            {"type": "scatter", "hovertemplate": "%{y:.3e}"} | names | ends | level_pen(style)
        )
    title = X_TITLES[curves[0].settings.x]
    if log_x:
        x_axis = style.log_x_axis(title, FIRST_PASS, max(widest, 2))
    else:
        x_axis = style.axis(title, range=[0, widest], exponentformat="SI")
    y_title = RESIDUAL if shows_residual else "RSE against the true picture"
    layout = style.layout(
        (scene, title, log_x),
        xaxis=x_axis,
        yaxis=style.log_axis(y_title, min(0.008, least / 2), highest),
        shapes=style.cursor(None if log_x and not cursor else cursor),
        **style.legend(),
    )
    layout["margin"]["t"] = 6
    layout["meta"]["shortTitle"] = "Residual" if shows_residual else "RSE"
    return {"data": data, "layout": layout}


def _mark_trace(
    mark: Mark, curves: list[Curve], places: list[int | None], style: Style
) -> dict[str, Any]:
    found = [(curve, k) for curve, k in zip(curves, places, strict=True) if k is not None]
    marker = {"symbol": mark.symbol, "size": mark.size, "color": style.ink, "line": {"width": 2}}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": mark.label,
        "legendgroup": mark.label,
        "marker": marker,
        "x": [float(curve.band.x[k]) for curve, k in found],
        "y": [curve.band.median[k] for curve, k in found],
    }
