"""Tomography: the picture, the sinogram, and the error against the true picture."""

import math
from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows

from ...compute.curves import Curve
from ...compute.frames import Figure
from ...figures.convergence import Window, error_traces
from ...figures.pictures import heat_map
from ...figures.style import Style, round_up, translucent

GREYS = ["#000000", "#ffffff"]
SIGNED = ["#0072b2", "#ffffff", "#d55e00"]
LIT = "#ffb000"


def picture_figure(title: str, values: Array, style: Style, *, signed: bool = False) -> Figure:
    """Draw values from 0 to 1 in grey, or from −½ to ½ in colour."""
    image = heat_map(values + 0.5, SIGNED) if signed else heat_map(values, GREYS)
    side, hidden = len(values), {"visible": False, "fixedrange": True, "constrain": "domain"}
    layout = style.layout(
        side,
        xaxis=hidden | {"range": [-0.5, side - 0.5], "constraintoward": "left"},
        yaxis=hidden | {"range": [side - 0.5, -0.5], "scaleanchor": "x", "constraintoward": "top"},
        margin={"l": 0, "r": 0, "t": 30, "b": 8, "autoexpand": False},
        annotations=[style.note(title, 0, 1)],
        hovermode=False,
    )
    return {"data": [image | {"name": "Picture"}], "layout": layout}


def sinogram_figure(b: Array, angles: int, lit: Rows, style: Style) -> Figure:
    """Draw the measurements, a column for each angle, with the selected rays lit."""
    grid, spacing = b.reshape(angles, -1).T, 180 / angles
    chosen = np.isin(np.arange(len(b)), lit).reshape(angles, -1).T
    glow = 0.85 if chosen.mean() < 0.5 else 0.3  # the sinogram must still show through
    data = [
        heat_map(grid / (grid.max() or 1), GREYS) | {"name": "Sinogram", "dx": spacing},
        heat_map(chosen * 1.0, [translucent(LIT, 0), translucent(LIT, glow)])
        | {"name": "Selected", "dx": spacing},
    ]
    if 0 < len(lit) <= 3:  # a single cell is too small to find
        angle, ray = np.divmod(lit, len(grid))
        ring = {"symbol": "circle-open", "size": 16, "color": LIT, "line": {"width": 3}}
        place = {"x": (angle * spacing).tolist(), "y": ray.tolist()}
        data.append({"type": "scatter", "mode": "markers", "marker": ring} | place)
    still: dict[str, Any] = {"fixedrange": True, "showgrid": False}
    layout = style.layout(
        grid.shape,
        xaxis=style.axis("Angle (°)", range=[-spacing / 2, 180 - spacing / 2], dtick=60, **still),
        yaxis={"visible": False, "fixedrange": True, "range": [-0.5, len(grid) - 0.5]},
        annotations=[style.note(f"Sinogram: <b>{len(lit):,}</b> of {len(b):,} rays lit", 0, 1)],
        hovermode=False,
    )
    layout["margin"] |= {"l": 6, "r": 6}
    return {"data": data, "layout": layout}


def semiconvergence_figure(
    curves: list[Curve],
    marks: list[tuple[int, int | None]],
    cursor: float | None,
    scene: object,
    style: Style,
    window: Window,
) -> Figure:
    """Draw each error with its (best step, step at which the discrepancy principle stops)."""
    data = [trace for curve in curves for trace in error_traces(curve, style, window, math.inf)]
    kinds = (("Best", "circle-open", 15), ("Discrepancy stop", "diamond", 12))
    for which, (name, symbol, size) in enumerate(kinds):
        found = [
            (c, k) for c, ks in zip(curves, marks, strict=True) if (k := ks[which]) is not None
        ]
        points = {
            "x": [float(c.band.x[k]) for c, k in found],
            "y": [c.band.median[k] for c, k in found],
        }
        marker = {"symbol": symbol, "size": size, "color": style.ink, "line": {"width": 2}}
        look = {"type": "scatter", "mode": "markers", "marker": marker, "legendgroup": name}
        data.append(look | points | {"name": name})
    low = min(max(1e-13, float(curve.band.median.min())) for curve in curves)
    by_work = curves[0].settings.x == "work"
    widest = round_up(max(float(curve.band.x[-1]) for curve in curves))
    layout = style.layout(
        scene,
        xaxis=style.axis(
            "Flops" if by_work else "Iteration", range=[0, widest], exponentformat="SI"
        ),
        yaxis=style.log_axis("RSE against the true picture", min(0.008, low / 2), 12),
        shapes=style.cursor(cursor),
        **style.legend(),
    )
    layout["legend"] |= {"font": {"size": 14}, "itemwidth": 30}
    return {"data": data, "layout": layout}
