"""The step inspector: each row's score against the threshold, and which rows were used when."""

from typing import Any

import numpy as np

from kaczmarz_core.arrays import Array
from kaczmarz_core.inspector import Moment, Usage

from ..frames import Figure
from ..settings import Choice
from ..text import counted, scientific
from .pictures import picture_trace
from .style import Style

MOST_BARS = 300
PICTURE = (120, 200)  # cells down and across


def inspection(
    choice: Choice, k: int, last: int, moment: Moment, used: Usage | None, style: Style
) -> Figure:
    """Draw step k of a run of `last` steps."""
    m, colour = len(moment.scores), style.colour(choice.name)
    chosen = np.zeros(m, bool)
    chosen[moment.rows] = k < last
    data = [
        _bars("Not selected", np.where(chosen, 0, moment.scores), style.faint(0.3)),
        # A blind rule may take a row whose score is zero; it must still be seen.
        _bars("Selected", np.where(chosen, np.maximum(moment.scores, 0.02), 0), colour),
    ]
    what = f"{len(moment.rows):,} of {counted(m, 'row')}"
    shapes = [style.rule("solid", xref="x2", x0=k, x1=k, yref="y2 domain", y0=0, y1=1)]
    if (level := moment.threshold) is not None:
        shapes.append(style.rule(xref="paper", x0=0, x1=1, y0=level, y1=level))
        what += f", threshold {'η = ' * ('eta' in choice.parameters)}{scientific(level)}"
    what = what if k < last else "the run has ended"
    notes = [style.note(f"<b>{choice.method.label}, step {k:,}:</b> {what}", 1, 1, xanchor="right")]
    if used is not None:
        data.append(_picture(used, colour))
    layout = style.layout(
        (choice.name, m, last),
        xaxis=style.axis("Row", range=[0.5, m + 0.5], showgrid=False),
        yaxis=style.axis("Score / largest", range=[0, 1.05], domain=[0.61, 1]),
        xaxis2=style.axis("Step", range=[-0.5, max(1, last) - 0.5], anchor="y2", showgrid=False),
        yaxis2=style.axis("Rows used", range=[0.5, m + 0.5], domain=[0, 0.41], showgrid=False),
        shapes=shapes,
        annotations=notes,
    )
    layout["xaxis"]["title"]["standoff"] = 0
    layout["yaxis2"]["anchor"] = "x2"
    return {"data": data, "layout": layout}


def _bars(name: str, heights: Array, colour: str) -> dict[str, Any]:
    """Draw bars as one filled outline. Of several rows that share a bar, the highest shows."""
    width = -(-len(heights) // MOST_BARS)
    tops = np.maximum.reduceat(heights, np.arange(0, len(heights), width))
    centres = np.arange(-1, len(tops) + 1) * width + (width + 1) / 2
    return {
        "type": "scatter",
        "name": name,
        "x": centres.tolist(),
        "y": [0, *tops.tolist(), 0],
        "mode": "lines",
        "line": {"shape": "hvh", "width": 0},
        "fill": "tozeroy",
        "fillcolor": colour,
        "hovertemplate": f"{'row' if width == 1 else 'near row'} %{{x:.0f}}: %{{y:.3f}}",
    }


def _picture(used: Usage, colour: str) -> dict[str, Any]:
    return picture_trace(used.shares, colour, (0, used.steps_per_cell), (1, used.rows_per_cell)) | {
        "name": "Rows used",
        "xaxis": "x2",
        "yaxis": "y2",
        "hovertemplate": "step %{x:.0f}, row %{y:.0f}<extra></extra>",
    }
