"""Draw the entries of x at one step, beside the nonzero entries of a sparse true x."""

import numpy as np

from kaczmarz_core.base import Array

from ...compute.frames import Figure
from ...figures.style import Style
from ...figures.thinning import thin
from ...state.choices import Choice

MOST_MARKS = 600
# An entry counts as found if it is larger than this. The true nonzeros are at least 1 in size,
# and a run that has converged can still have false entries of about 10⁻⁴.
VISIBLE = 0.01


def entries_at(choice: Choice, k: int, x: Array, truth: Array, style: Style) -> Figure:
    """Draw x at step k of a method, under a title that counts the entries that are not tiny."""
    title = (
        f"<b>{choice.method.label}, step {k:,}</b><br>Entries over {VISIBLE}: "
        f"<b>{np.count_nonzero(abs(x) > VISIBLE):,}</b> (true x: {np.count_nonzero(truth):,})"
    )
    return entries_figure(title, x, truth, style.colour(choice.name), style)


def entries_figure(title: str, x: Array, truth: Array, colour: str, style: Style) -> Figure:
    """Draw the real parts of x, with rings on the true nonzeros."""
    support = np.flatnonzero(truth)[:MOST_MARKS]
    shown = np.union1d(thin(np.arange(len(x)), x.real), support)
    dots = {"type": "scatter", "mode": "markers", "hovertemplate": "entry %{x}: %{y:.4g}"}
    ring = {"symbol": "circle-open", "size": 15, "color": style.ink, "line": {"width": 2}}
    dot = {"size": 6, "color": colour}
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
        annotations=[style.note(title, 0, 1, align="left")],
    )
    layout["margin"] |= {"l": 36, "t": 48}
    return {"data": data, "layout": layout}


def _points(places: Array, values: Array) -> dict[str, list[float]]:
    return {"x": (places + 1).tolist(), "y": values[places].real.tolist()}
