"""The entries of x, emerging against the true ones."""

import numpy as np

from kaczmarz_core.base import Array

from ...compute.frames import Figure
from ...figures.style import Style
from ...figures.thinning import thin
from ...state.choices import Choice

MOST_MARKS = 600


def entries_figure(choice: Choice, k: int, x: Array, truth: Array, style: Style) -> Figure:
    """Draw the real parts of xₖ, with rings on the true nonzeros."""
    support = np.flatnonzero(truth)[:MOST_MARKS]
    shown = np.union1d(thin(np.arange(len(x)), x.real), support)
    dots = {"type": "scatter", "mode": "markers", "hovertemplate": "entry %{x}: %{y:.4g}"}
    ring = {"symbol": "circle-open", "size": 15, "color": style.ink, "line": {"width": 2}}
    dot = {"size": 6, "color": style.colour(choice.name)}
    title = f"<b>{choice.method.label}, step {k:,}:</b> {np.count_nonzero(x):,} nonzero"
    data = [
        dots | {"name": "True x", "marker": ring} | _points(support, truth),
        dots | {"name": "x", "marker": dot} | _points(shown, x),
    ]
    layout = style.layout(
        (len(x), "entries"),
        xaxis=style.counting_axis(
            "Entry of x (rings: true x)", 0.5 - 0.03 * len(x), 0.5 + 1.03 * len(x), showgrid=False
        ),
        yaxis=style.axis("", range=[-2.6, 2.6], dtick=1),
        annotations=[style.note(title, 0, 1)],
    )
    layout["margin"]["l"] = 36
    return {"data": data, "layout": layout}


def _points(places: Array, values: Array) -> dict[str, list[float]]:
    return {"x": (places + 1).tolist(), "y": values[places].real.tolist()}
