"""Pictures of a matrix: its entries, its row norms and its singular values."""

from typing import Any

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.linalg import Spectrum
from kaczmarz_core.studies.portrait import Portrait

from ...compute.frames import Figure
from ...figures.pictures import picture_trace
from ...figures.style import Style
from ...figures.thinning import thin

CELLS = (160, 260)


def matrix_figure(name: str, shape: tuple[int, int], picture: Portrait, style: Style) -> Figure:
    """Draw the entries, with row 1 on top. Larger entries have more colour, and zeros none."""
    (m, n), cells, colour = shape, picture.cells, style.accent
    tall, wide = picture.rows_per_cell, picture.columns_per_cell
    entries = picture_trace(cells, colour, wide, tall)
    entries["hovertemplate"] = "row %{y:.0f}, column %{x:.0f}<extra></extra>"
    title = "|aᵢⱼ|" if tall * wide == 1 else f"The largest |aᵢⱼ| in each {tall:,} × {wide:,} cell"
    layout = style.layout(
        name,
        xaxis=_counting(style, "Column", n) | {"showgrid": False},
        yaxis=_counting(style, "Row", m) | {"showgrid": False, "range": [m + 0.5, 0.5]},
        annotations=[style.note(title, 0, 1)],
    )
    return {"data": [entries], "layout": layout}


def sizes_figure(name: str, norms: Array, spectrum: Spectrum | None, style: Style) -> Figure:
    """Draw the norms of the nonzero rows above, and the singular values below."""
    values = spectrum.values if spectrum else np.zeros(0)
    estimated = spectrum is not None and not spectrum.exact
    rows = np.flatnonzero(norms)
    data = [
        _dots("Row norms", rows + 1, norms[rows], style),
        _dots("Singular values", np.arange(len(values)) + 1, values, style)
        | {"xaxis": "x2", "yaxis": "y2"},
    ]
    lower = "Singular values (estimates)" if estimated else "Singular values"
    layout = style.layout(
        (name, spectrum is None),
        xaxis=_counting(style, "", len(norms)),
        yaxis=_heights(style, norms[rows]) | {"domain": [0.59, 1]},
        xaxis2=_counting(style, "", len(values)) | {"anchor": "y2"},
        yaxis2=_heights(style, values) | {"domain": [0, 0.41], "anchor": "x2"},
        annotations=[style.note("Row norms", 0, 1), style.note(lower, 0, 0.41)],
    )
    return {"data": data, "layout": layout}


def _dots(name: str, x: Array, y: Array, style: Style) -> dict[str, Any]:
    kept = thin(x, y)
    return {
        "type": "scatter",
        "name": name,
        "mode": "markers",
        "marker": {"color": style.accent, "size": 9 if len(kept) < 40 else 4},
        "x": x[kept].tolist(),
        "y": y[kept].tolist(),
        "hovertemplate": "%{x}: %{y:.4g}<extra></extra>",
    }


def _counting(style: Style, title: str, count: int) -> dict[str, Any]:
    return style.counting_axis(title, 0.5, max(1, count) + 0.5, nticks=5)


def _heights(style: Style, values: Array) -> dict[str, Any]:
    low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    if high > 100 * low:
        return style.log_axis("", low / 2, high * 2, nticks=5)
    return style.axis("", range=[0, 1.1 * high], nticks=5, exponentformat="power")
