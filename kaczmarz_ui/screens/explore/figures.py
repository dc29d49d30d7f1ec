"""The step inspector: each row's score at one step, and a picture of the rows of every step."""

import math
from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows, counted
from kaczmarz_core.methods import Score
from kaczmarz_core.running import Moment, Usage

from ...compute.frames import Figure
from ...figures.pictures import picture_png
from ...figures.style import Style
from ...figures.thinning import thin
from ...state.choices import Choice
from ...text import scientific

MOST_BARS = 300
TOP = 1.05
ABOVE_THE_PLOT = {"textposition": "top left", "cliponaxis": False}
PICTURE = (120, 200)  # the most cells, down and across, in the picture of the rows used


def inspection(
    choice: Choice,
    k: int,
    last: int,
    moment: Moment,
    used: Usage | None,
    corrupted: Rows,
    style: Style,
) -> Figure:
    """Draw step k of a run of `last` steps."""
    m, colour = len(moment.scores), style.colour(choice.name)
    chosen = np.zeros(m, bool)
    chosen[moment.rows] = k < last
    data = [
        bars("Not selected", np.where(chosen, 0, moment.scores), style.faint(0.3)),
        # A rule that ignores the residual may select a row whose score is zero. Give it a low bar.
        bars("Selected", np.where(chosen, np.maximum(moment.scores, 0.02), 0), colour),
    ]
    what = f"{len(moment.rows):,} of {counted(m, 'row')}"
    level = moment.threshold
    if len(corrupted):
        what += (
            f", <span style='color:{style.alarm}'>{chosen[corrupted].sum():,} corrupted ×</span>"
        )
    elif level is not None:
        name = "threshold η =" if choice.method.rule.score is Score.POWER else "threshold"
        what += f", {name} {scientific(level)}"
    title = f"<b>{choice.method.label}, step {k:,}:</b> <br>"
    title += what if k < last else "the run has ended"
    # What changes from step to step is drawn as traces, which the browser redraws quickly.
    mark = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    pen, ends = {"color": style.faint(0.75), "width": 2}, [0.5, m + 0.5]
    data += [
        mark | {"name": "Threshold", "x": ends, "y": [level] * 2, "line": pen | {"dash": "dash"}},
        mark | {"name": "Step", "x": [k, k], "y": ends, "line": pen, "xaxis": "x2", "yaxis": "y2"},
        mark | {"mode": "text", "x": ends[1:], "y": [TOP], "text": [title]} | ABOVE_THE_PLOT,
    ]
    if len(corrupted):
        data.append(_crosses(np.sort(corrupted), moment.scores, style))
    layout = style.layout(
        (choice.name, m, last),
        xaxis=style.counting_axis("Row", 0.5, m + 0.5, showgrid=False),
        yaxis=style.axis("Score / largest", range=[0, TOP], domain=[0.61, 1]),
        xaxis2=style.counting_axis("Step", -0.5, max(1, last) - 0.5, anchor="y2", showgrid=False),
        yaxis2=style.counting_axis("Rows used", 0.5, m + 0.5, domain=[0, 0.41], showgrid=False),
        images=[] if used is None else [_picture(used, colour)],
    )
    layout["xaxis"]["title"]["standoff"] = 0
    layout["yaxis2"]["anchor"] = "x2"
    layout["margin"]["t"] = 48
    layout["meta"]["shortTitle"] = "Score"
    return {"data": data, "layout": layout}


def bars(name: str, heights: Array, colour: str) -> dict[str, Any]:
    """Draw bars as one filled outline. If several rows share a bar, it shows the highest one."""
    width = math.ceil(len(heights) / MOST_BARS)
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


def _crosses(rows: Rows, scores: Array, style: Style) -> dict[str, Any]:
    """Mark the corrupted rows, at their scores."""
    rows = rows[thin(rows, scores[rows])]
    return {
        "type": "scatter",
        "name": "Corrupted",
        "mode": "markers",
        "x": (rows + 1).tolist(),
        "y": scores[rows].tolist(),
        "marker": {"symbol": "x-thin", "size": 7, "line": {"color": style.alarm, "width": 2}},
        "cliponaxis": False,
        "hovertemplate": "row %{x}: %{y:.3f}",
    }


def _picture(used: Usage, colour: str) -> dict[str, Any]:
    """Draw the rows used as an image, which unlike a heat map is not redrawn at each step."""
    down, across = used.shares.shape
    size = {"sizex": across * used.steps_per_cell, "sizey": down * used.rows_per_cell}
    place = {"xref": "x2", "yref": "y2", "x": -0.5, "y": 0.5, "yanchor": "bottom"}
    source = picture_png(used.shares[::-1], colour)
    return {"source": source, "sizing": "stretch", "layer": "below"} | place | size
