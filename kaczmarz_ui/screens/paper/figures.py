"""The paper's convergence plots."""

from typing import Any

from kaczmarz_core.studies.paper import CONTENDERS, TOL, Case, Column

from ...compute.frames import Figure
from ...figures.style import Style, round_up
from ...figures.thinning import log_line


def pen_of(label: str, style: Style) -> dict[str, Any]:
    """Return a method's usual pen. FGBK with p = 1 or 3 is drawn as a pin is."""
    name, _, p = label.partition(" (p = ")
    return style.pen(name.lower(), {"1)": 0, "3)": 1}.get(p), 2.5)


def paper_figure(case: Case, column: Column | None, k: int, first: bool, style: Style) -> Figure:
    """Draw each method's median draw, up to step k unless that is −1, and the paper's counts."""
    curves = {label: column.results[label].curve for label in CONTENDERS} if column else {}
    data = [
        log_line(label, curve if k < 0 else curve[: k + 1], {}) | pen_of(label, style)
        for label, curve in curves.items()
    ]
    counts = case.published.iterations
    if case.scale == 1:
        colours = [pen_of(label, style)["line"]["color"] for label in CONTENDERS]
        marker = {"symbol": "triangle-up", "size": 10, "color": colours}
        look = {"type": "scatter", "mode": "markers", "marker": marker, "name": "Paper"}
        hover = {"text": CONTENDERS, "hovertemplate": "%{text}: %{x}"}
        data.append(look | hover | {"x": counts, "y": [TOL / 3] * len(counts)})
    layout = style.layout(
        (case.name, column is None),
        xaxis=style.axis(
            "", range=[0, round_up(max([*counts, *map(len, curves.values())]))], nticks=4
        ),
        yaxis=style.log_axis("RSE" if first else "", TOL / 8, 2, dtick=2),
        annotations=[style.note(f"<b>{case.name}</b>", 0, 1)],
        margin={"l": 66 if first else 44, "r": 14, "t": 24, "b": 26, "autoexpand": False},
    )
    layout["font"]["size"] = 14
    return {"data": data, "layout": layout}
