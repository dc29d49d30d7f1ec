"""Draw the singular values, and the part of the error along each group of singular vectors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.studies.modes import Modes

from ...compute.frames import Figure
from ...figures.style import Style
from ...figures.thinning import ZERO
from ...state.settings import Experiment
from ...text import scientific

# Colours for the light and the dark theme, from the largest singular values to the smallest. Each
# scale gets steadily lighter, and stands out from its theme's background.
LIGHT = ("#2d1160", "#721f81", "#b73779", "#e3503e", "#e58a00", "#8a9a00")
DARK = ("#8f9dff", "#b98af0", "#f07ab8", "#ff8a65", "#ffc04d", "#f0f070")
FAINT_NULL = 1e-20  # a part in the null space that is smaller than this is only rounding error
MOST_POINTS = 40  # the most singular values that are drawn for one group
HALF_BAR = 0.4


@dataclass(frozen=True)
class Groups:
    """The name and colour of each part of the error. The last part is in the null space."""

    modes: Modes
    style: Style

    @property
    def names(self) -> list[str]:
        """The names, such as "1" and "2–16". Direction 1 has the largest singular value."""
        return [*self._spans, "Null space"]

    @property
    def ticks(self) -> list[str]:
        """The names as they stand under the bars, where there is less room."""
        return [*self._spans, "Null"]

    @property
    def _spans(self) -> list[str]:
        ends = ((group.start + 1, group.stop) for group in self.modes.groups)
        return [f"{first}" if first == last else f"{first}–{last}" for first, last in ends]

    @property
    def colours(self) -> list[str]:
        """The colours, spread over the whole scale even if there are few groups."""
        scale = DARK if self.style.dark else LIGHT
        places = np.linspace(0, len(scale) - 1, len(self.modes.starts)).round().astype(int)
        return [*(scale[place] for place in places), "#888888"]

    def shown(self, parts: Array) -> range:
        """Return the indices of the parts to draw. Leave out the null space if it has no error."""
        if parts[..., -1].max() < FAINT_NULL:
            return range(len(self.modes.starts))
        return range(len(self.modes.starts) + 1)


def parts_figure(groups: Groups, first: Array, now: Array, title: str, s: Experiment) -> Figure:
    """Draw each group's part of the RSE as a bar, over a panel of its singular values."""
    style, modes, names, colours = groups.style, groups.modes, groups.names, groups.colours
    shown, low = groups.shown(np.array([first, now])), s.tol / 100
    high = 3 * max(1.0, 10 ** np.ceil(np.log10(now.max() / 3 + ZERO)))
    start = {"color": style.faint(0.5), "width": 2, "dash": "dot"}
    data = [
        _bar(place, first[place], low, f"{names[place]} at the start", start) for place in shown
    ]
    for place in shown:
        bar = _bar(place, now[place], low, names[place], {"width": 0})
        data.append(
            bar | {"fill": "toself", "fillcolor": colours[place], "meta": {"part": now[place]}}
        )
    data += [
        _singular_values(place, modes.values[group], colours[place])
        for place, group in enumerate(modes.groups)
    ]
    heading = f"{title}: RSE {scientific(now.sum())}"
    text = {"type": "scatter", "mode": "text", "hoverinfo": "skip", "cliponaxis": False}
    data.append(
        text | {"x": [len(shown) - 0.5], "y": [high], "text": [heading], "textposition": "top left"}
    )
    ticks = {"tickvals": list(shown), "ticktext": groups.ticks[: len(shown)]}
    span = [-0.5, len(shown) - 0.5]
    layout = style.layout(
        (s.subject, s.tol, len(shown)),
        xaxis=style.axis("Directions, by singular value", range=span, anchor="y2", showgrid=False)
        | ticks
        | {"fixedrange": True, "tickangle": 0, "tickfont": {"size": 13}},
        yaxis=style.log_axis("Part of the RSE", low, high, domain=[0.33, 1], nticks=6),
        yaxis2=_value_axis(modes.values, style) | {"domain": [0, 0.28]},
    )
    layout["meta"]["shortTitle"] = "Part"
    return {"data": data, "layout": layout}


def _bar(place: int, height: float, floor: float, name: str, line: dict[str, Any]) -> Figure:
    left, right, top = place - HALF_BAR, place + HALF_BAR, max(float(height), floor)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": [left, left, right, right],
        "y": [floor, top, top, floor],
        "line": line,
        "hoverinfo": "text",
        "text": f"{name}: {scientific(float(height))}",
    }


def _singular_values(place: int, values: Array, colour: str) -> dict[str, Any]:
    kept = np.linspace(0, len(values) - 1, min(len(values), MOST_POINTS)).round().astype(int)
    across = HALF_BAR * ((2 * kept + 1) / len(values) - 1)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Singular values",
        "x": (place + across).tolist(),
        "y": values[kept].tolist(),
        "yaxis": "y2",
        "marker": {"color": colour, "size": 9 if len(kept) < 8 else 6},
        "hovertemplate": "σ = %{y:.4g}<extra></extra>",
    }


def _value_axis(values: Array, style: Style) -> dict[str, Any]:
    least, most = float(values[-1]), float(values[0])
    room = max(1.3, (most / least) ** 0.12)
    marks = [least, most] if most > 1.2 * least else [most]  # two close labels would overlap
    ticks = {"tickvals": marks, "ticktext": [scientific(mark, 2) for mark in marks]}
    return style.log_axis("σ", least / room, most * room, **ticks)


def as_sum(figure: Figure, style: Style) -> Figure:
    """Prepare a run's figure for the parts: draw its RSE broad and pale, and drop block sizes."""
    layout, total = figure["layout"], figure["data"][0]
    figure["data"] = [total | {"mode": "lines", "line": {"color": style.faint(0.3), "width": 10}}]
    figure["data"][0].pop("meta")
    layout.pop("yaxis2", None)
    layout["xaxis"]["anchor"], layout["yaxis"]["domain"] = "y", [0, 1]
    layout["meta"]["scene"] += " parts"
    return figure


def add_parts(figure: Figure, groups: Groups, x: Array, parts: Array) -> None:
    """Add a curve for each part of the error. Together the parts add up to the run's RSE."""
    for place in groups.shown(parts):
        line = _line(groups, place, x, np.maximum(parts[:, place], ZERO), 2.5)
        figure["data"].append(line | {"meta": {"label": line["name"]}, "showlegend": False})


def add_expectation(
    figure: Figure, groups: Groups, x: Array, expected: Array, mean: Array, runs: int
) -> None:
    """Add a panel for RK's signed parts: their exact expected values, and means over some runs."""
    style, layout, below = groups.style, figure["layout"], {"yaxis": "y2", "showlegend": False}
    for place, name in enumerate(groups.names[:-1]):
        line = _line(groups, place, x, expected[:, place], 2) | below
        dots = {"mode": "markers", "marker": {"color": groups.colours[place], "size": 6}}
        figure["data"] += [
            line | {"name": f"{name}: expected", "legendgroup": "expected"},
            line
            | dots
            | {"name": f"{name}: mean", "legendgroup": "mean", "y": mean[:, place].tolist()},
        ]
    key = {"type": "scatter", "x": [None], "y": [None], "yaxis": "y2"}
    figure["data"] += [
        key
        | {
            "name": "Expected",
            "legendgroup": "expected",
            "mode": "lines",
            "line": {"color": style.ink, "width": 2},
        },
        key
        | {
            "name": f"Mean of {runs} runs",
            "legendgroup": "mean",
            "mode": "markers",
            "marker": {"symbol": "circle", "color": style.ink, "size": 6},
        },
    ]
    low, high = min(0, mean.min(), expected.min()), max(mean.max(), expected.max()) or 1
    span = [float(low - 0.08 * (high - low)), float(high + 0.08 * (high - low))]
    layout["yaxis2"] = style.axis("Signed part", range=span, domain=[0, 0.34], nticks=4)
    layout["xaxis"]["anchor"], layout["yaxis"]["domain"] = "y2", [0.39, 1]


def _line(groups: Groups, place: int, x: Array, y: Array, width: float) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": groups.names[place],
        "x": x.tolist(),
        "y": y.tolist(),
        "line": {"color": groups.colours[place], "width": width},
        "hovertemplate": "%{y:.3e} at %{x}",
    }
