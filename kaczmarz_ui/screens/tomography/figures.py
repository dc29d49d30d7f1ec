"""Tomography: the picture, the sinogram, and the error or else the residual."""

import math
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
BEST, STOP, FBP = "Best", "Discrepancy stop", "FBP"
FBP_LIKE = "fdbk"  # the method whose colour it has, unless that is taken
MARKERS = {BEST: {"symbol": "circle-open", "size": 15}, STOP: {"symbol": "diamond", "size": 12}}
FIRST_PASS = 0.3  # where a logarithmic axis of passes begins


def picture_figure(title: str, values: Array, style: Style, *, signed: bool = False) -> Figure:
    """Draw values from 0 to 1 in grey, or from −½ to ½ in colour."""
    image = heat_map(values + 0.5, SIGNED) if signed else heat_map(values, GREYS)
    side, hidden = len(values), {"visible": False, "fixedrange": True, "constrain": "domain"}
    layout = style.layout(
        side,
        xaxis=hidden | {"range": [-0.5, side - 0.5], "constraintoward": "left"},
        yaxis=hidden | {"range": [side - 0.5, -0.5], "scaleanchor": "x", "constraintoward": "top"},
        margin={"l": 0, "r": 0, "t": 48 if "<br>" in title else 30, "b": 8, "autoexpand": False},
        annotations=[style.note(title, 0, 1, align="left")],
        hovermode=False,
    )
    return {"data": [image | {"name": "Picture"}], "layout": layout}


def sinogram_figure(scan: Scan, rows: Rows, style: Style, *, narrow: bool) -> Figure:
    """Draw the measurements, a column for each view by angle, with the rays of some rows lit."""
    grid, lit = scan.sinogram.T, scan.rays.cells[rows]
    cells, views = grid.shape
    chosen = np.isin(np.arange(grid.size), lit).reshape(views, cells).T
    glow = 0.85 if chosen.mean() < 0.5 else 0.3  # the sinogram must still show through
    data = [
        heat_map(grid / (abs(grid).max() or 1), GREYS) | {"name": "Sinogram"},
        heat_map(chosen * 1.0, [translucent(LIT, 0), translucent(LIT, glow)])
        | {"name": "Selected"},
    ]
    if 0 < len(lit) <= 3:  # a single cell is too small to find
        view, cell = np.divmod(lit, cells)
        ring = {"symbol": "circle-open", "size": 16, "color": LIT, "line": {"width": 3}}
        place = {"x": view.tolist(), "y": cell.tolist()}
        data.append({"type": "scatter", "mode": "markers", "marker": ring} | place)
    total = "" if narrow else f" of {grid.size:,}"
    marked = sorted({0, views // 3, 2 * views // 3})
    degrees = [f"{math.degrees(scan.rays.scanner.angles[view]):.3g}" for view in marked]
    ticks = {"tickvals": marked, "ticktext": degrees, "fixedrange": True, "showgrid": False}
    layout = style.layout(
        grid.shape,
        xaxis=style.axis("Angle (°)", range=[-0.5, views - 0.5], **ticks),
        yaxis={"visible": False, "fixedrange": True, "range": [-0.5, cells - 0.5]},
        annotations=[style.note(f"Sinogram: <b>{len(lit):,}</b>{total} lit", 0, 1)],
        hovermode=False,
    )
    layout["margin"] |= {"l": 6, "r": 6}
    return {"data": data, "layout": layout}


def level_pen(style: Style) -> dict[str, Any]:
    """Return how the level of FBP is drawn. Like a pin, it takes a colour that is free."""
    colour = style.among(map(str, style.colours), [FBP_LIKE]).colour(FBP_LIKE, 0)
    return {"mode": "lines", "line": {"color": colour, "dash": "solid", "width": 2.5}}


def curves_figure(
    curves: list[Curve],
    marks: dict[str, list[int | None]],
    cursor: float | None,
    scene: object,
    style: Style,
    window: Window,
    *,
    log_x: bool,
    level: float | None,
) -> Figure:
    """Draw each curve, and on it the step of each kind of mark. `level` is that of FBP."""
    data = [trace for curve in curves for trace in error_traces(curve, style, window)]
    if log_x:  # x₀ has no place on the axis
        data = [trace | {"x": trace["x"][1:], "y": trace["y"][1:]} for trace in data]
    for name, steps in marks.items():
        found = [(c, k) for c, k in zip(curves, steps, strict=True) if k is not None]
        points = {
            "x": [float(c.band.x[k]) for c, k in found],
            "y": [c.band.median[k] for c, k in found],
        }
        marker = MARKERS[name] | {"color": style.ink, "line": {"width": 2}}
        look = {"type": "scatter", "mode": "markers", "marker": marker, "legendgroup": name}
        data.append(look | points | {"name": name})
    least = min(max(1e-13, float(curve.band.median.min())) for curve in curves)
    widest = round_up(max(float(curve.band.x[-1]) for curve in curves))
    highest = 2.0 if curves[0].runs[0].rse is None else 12.0
    if level is not None:
        least, highest = min(least, max(1e-13, level)), max(highest, 2 * level)
        ends = {"x": [FIRST_PASS / 2, max(widest, 2)] if log_x else [0, widest], "y": [level] * 2}
        names = {"name": FBP, "legendgroup": FBP, "meta": {"label": FBP}}
        data.append(
            {"type": "scatter", "hovertemplate": "%{y:.3e}"} | names | ends | level_pen(style)
        )
    title = X_TITLES[curves[0].settings.x]
    layout = style.layout(
        (scene, title, log_x),
        xaxis=style.log_x_axis(title, FIRST_PASS, max(widest, 2))
        if log_x
        else style.axis(title, range=[0, widest], exponentformat="SI"),
        yaxis=style.log_axis(RESIDUAL, min(0.008, least / 2), highest)
        if curves[0].runs[0].rse is None
        else style.log_axis("RSE against the true picture", min(0.008, least / 2), highest),
        shapes=style.cursor(None if log_x and not cursor else cursor),
        **style.legend(),
    )
    layout["margin"]["t"] = 6
    layout["meta"]["shortTitle"] = "Residual" if curves[0].runs[0].rse is None else "RSE"
    return {"data": data, "layout": layout}
