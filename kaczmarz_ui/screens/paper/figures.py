"""The paper's convergence plots."""

from typing import Any

from kaczmarz_core.studies.paper import CONTENDERS, TOL, Case, Column, Entrant

from ...compute.frames import Figure
from ...figures.style import Style, round_up
from ...figures.thinning import log_line

# FGBK has three curves. That for p = 2 has the usual pen, and the others borrow the pens of pins.
PIN_FOR_P: dict[int | None, int] = {1: 0, 3: 1}


def pen_of(entrant: Entrant, style: Style) -> dict[str, Any]:
    """Return the colour, dash and marker of a method's curve."""
    return style.pen(entrant.method, PIN_FOR_P.get(entrant.p), 2.5)


def paper_figure(case: Case, column: Column | None, k: int, style: Style, *, first: bool) -> Figure:
    """Draw each method's run of median length, and mark the paper's counts.

    The curves stop at step k, unless k is −1. Only the first figure of a row names its y axis.
    """
    curves = {entrant: column.results[entrant].curve for entrant in CONTENDERS} if column else {}
    data = [
        log_line(entrant.label, curve if k < 0 else curve[: k + 1], {}) | pen_of(entrant, style)
        for entrant, curve in curves.items()
    ]
    if case.scale == 1:
        data.append(_published_counts(case, style))
    longest = max([*case.published.iterations, *map(len, curves.values())])
    layout = style.layout(
        (case.name, column is None),
        xaxis=style.axis("", range=[0, round_up(longest)], nticks=4),
        yaxis=style.log_axis("RSE" if first else "", TOL / 8, 2, dtick=2),
        annotations=[style.note(f"<b>{case.name}</b>", 0, 1)],
        margin={"l": 66 if first else 44, "r": 14, "t": 24, "b": 26, "autoexpand": False},
    )
    layout["font"]["size"] = 14
    return {"data": data, "layout": layout}


def _published_counts(case: Case, style: Style) -> dict[str, Any]:
    """Return a triangle for each method, just below the place where the paper's run ended."""
    colours = [pen_of(entrant, style)["line"]["color"] for entrant in CONTENDERS]
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Paper",
        "x": case.published.iterations,
        "y": [TOL / 3] * len(CONTENDERS),
        "marker": {"symbol": "triangle-up", "size": 10, "color": colours},
        "text": [entrant.label for entrant in CONTENDERS],
        "hovertemplate": "%{text}: %{x}",
    }
