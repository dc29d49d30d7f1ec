"""Draw lines in the plane, the paths of the iterates, and the parts of one step."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows
from kaczmarz_core.studies import geometry

from ...compute.frames import Figure
from ...figures.style import Style
from .settings import ANYWHERE, COORDINATE, Geometry

REACH = 80  # lines are drawn this many times longer than the field, so that their ends never show
WIDE, TALL = 5, 3.8  # half the usual width and height of the field
Trace = dict[str, Any]


@dataclass(frozen=True)
class Field:
    """The visible part of the plane, centred on (x, y) and `zoom` times the usual size."""

    x: float = 0
    y: float = 0
    zoom: float = 1

    @classmethod
    def around(cls, *points: Array) -> "Field":
        """Return a field that holds the points with room to spare."""
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        x, y = ((low + high) / 2).tolist()
        return cls(x, y, float((high - low).max()) / 4.5 or 1)

    @classmethod
    def of_lines(cls, A: Array, b: Array, solution: Array, start: Array) -> "Field":
        """Return a field that holds the solution, the start and a part of every line."""
        return cls.around(solution, start, *geometry.projections(A, b, solution))

    def holds(self, point: Array) -> bool:
        """Say whether a point can be seen on a wide screen."""
        return bool(abs(point - [self.x, self.y]).max() <= 2 * WIDE * self.zoom)

    @property
    def reach(self) -> float:
        """A length that takes a line far out of the field, from the field or from the origin."""
        return REACH * WIDE * self.zoom + abs(self.x) + abs(self.y)


def plane_figure(settings: Geometry, traces: list[Trace], field: Field, style: Style) -> Figure:
    """Lay out the traces, with a handle on everything that can be dragged."""
    typed = bool(settings.system)  # only a typed system gets a grid, numbered axes and zooming
    still = {"fixedrange": not typed, "showgrid": typed, "showline": False, "showticklabels": typed}
    left, bottom = (40, 24) if typed else (2, 2)
    across, up = WIDE * field.zoom, TALL * field.zoom
    layout = style.layout(
        str(settings.system or field),
        xaxis=style.axis("", range=[field.x - across, field.x + across], **still),
        yaxis=style.axis("", range=[field.y - up, field.y + up], scaleanchor="x", **still),
        margin={"l": left, "r": 2, "t": 2, "b": bottom, "autoexpand": False},
        plot_bgcolor=style.faint(0.03),
        hovermode=False,
        **style.legend(),
    )
    return {"data": traces, "layout": layout, "handles": handles(settings)}


def line_traces(A: Array, b: Array, solution: Array, reach: float, style: Style) -> list[Trace]:
    """Draw every equation, and the solution."""
    line = {"color": style.faint(0.4), "width": 1.5}
    return [strokes("Equations", geometry.segments(A, b, reach), line), star_trace(solution, style)]


def number_trace(A: Array, b: Array, rows: Rows, field: Field, style: Style) -> Trace:
    """Write each equation's number on its line, near the edge of the field."""
    centre, half = np.array([field.x, field.y]), field.zoom * np.array([WIDE, TALL])
    places = geometry.near_the_edge(A[rows], b[rows], centre, half)
    numbers = [f"<b>{row + 1}</b>" for row in rows]
    return texts("Numbers", places, numbers, {"size": 18, "shadow": halo(style)})


def angle_traces(
    A: Array, b: Array, pair: Rows, x: Array, radius: float, style: Style
) -> list[Trace]:
    """Draw an arc between two lines, and write the size of the angle beside it."""
    degrees, arc = geometry.corner(A[pair], b[pair], x, radius)
    if not len(arc):
        return []
    _, beyond = geometry.corner(A[pair], b[pair], x, 1.25 * radius)
    font = {"size": 18, "shadow": halo(style)}
    return [
        strokes("Arc", arc[None], {"color": style.ink, "width": 1.5}),
        texts("Angle", beyond[6:7], [f"<b>{degrees:.3g}°</b>"], font),
    ]


def path_traces(name: str, label: str, path: Array, k: int, style: Style) -> list[Trace]:
    """Draw a method's iterates as far as step k, and the rest faintly."""
    look = {"mode": "lines+markers", "marker": {"size": 7}, "legendgroup": name}
    return [
        strokes(f"{label}, to come", path[None, k:], style.line(name, 2))
        | look
        | {"opacity": 0.4, "uid": f"ahead-{name}"},
        strokes(label, path[None, : k + 1], style.line(name, 3)) | look,
    ]


def step_traces(
    name: str, A: Array, b: Array, rows: Rows, x: Array, after: Array, reach: float, style: Style
) -> list[Trace]:
    """Draw the selected lines, their single projections, the combined direction and the step."""
    selected = geometry.segments(A[rows], b[rows], reach)
    dashed = {"color": style.colour(name), "width": 1.5, "dash": "dash"}
    return listed(
        [
            strokes("Selected", selected, {"color": style.ink, "width": 3}),
            projection_trace(A[rows], b[rows], x, style),
            strokes("Direction", geometry.ray(x, after, reach)[None], dashed),
            arrow_trace(name, x, after, style),
        ]
    )


def projection_trace(A: Array, b: Array, x: Array, style: Style) -> Trace:
    """Draw a dotted line from x to its projection onto each equation."""
    feet = geometry.projections(A, b, x)
    drops = np.stack([np.broadcast_to(x, feet.shape), feet], axis=1)
    ends = {"symbol": "circle-open", "size": [0, 10, 0] * len(A), "line": {"width": 2}}
    dotted = {"color": style.ink, "width": 1.5, "dash": "dot"}
    return strokes("Projections", drops, dotted) | {"mode": "lines+markers", "marker": ends}


def arrow_trace(name: str, x: Array, after: Array, style: Style) -> Trace:
    """Draw a method's step."""
    colour = style.colour(name)
    arrow = {"symbol": "arrow", "angleref": "previous", "size": [0, 20, 0], "color": colour}
    shaft = strokes("Step", np.array([[x, after]]), {"color": colour, "width": 6})
    return shaft | {"mode": "lines+markers", "marker": arrow}


def star_trace(solution: Array, style: Style) -> Trace:
    """Draw the solution."""
    star = {"symbol": "star", "size": 16, "color": style.ink}
    return strokes("x*", solution[None, None], {}) | {"mode": "markers", "marker": star}


def listed(traces: list[Trace]) -> list[Trace]:
    """Give each trace an entry in the legend."""
    return [trace | {"showlegend": True, "legendgroup": trace["name"]} for trace in traces]


def strokes(name: str, paths: Iterable[Array], line: dict[str, Any]) -> Trace:
    """Draw several separate sequences of points as one trace. Points in space also get a z."""
    trace: Trace = {"type": "scatter", "name": name, "x": [], "y": []}
    for path in paths:
        for axis, values in zip("xyz", path.T.tolist(), strict=False):
            trace.setdefault(axis, []).extend([*values, None])
    return trace | {"mode": "lines", "line": line, "showlegend": False}


def texts(name: str, places: Array, words: list[str], font: dict[str, Any]) -> Trace:
    """Write words at points."""
    return strokes(name, [places], {}) | {"mode": "text", "text": words, "textfont": font}


def halo(style: Style) -> str:
    """Return a shadow in the page's colour, which keeps text readable on top of lines."""
    return ", ".join(f"{x}px {y}px 2px {style.paper}" for x in (-2, 0, 2) for y in (-2, 0, 2))


def handles(settings: Geometry) -> list[dict[str, Any]]:
    """Describe the handles to static/figures/handles.js.

    A handle moves the point that starts at number `slot` in value `index` of the link's `key`.
    No coordinate of that point may be larger in size than `limit`.
    """
    start = {"key": "start", "index": 0, "slot": 0, "text": "x₀", "label": "Start"}
    start["limit"] = ANYWHERE.high
    if settings.system:
        return [start]
    found = [
        {"key": "line", "index": i, "slot": 2 * j, "text": str(i + 1), "label": f"Line {i + 1}"}
        for i, line in enumerate(settings.line)
        for j in range(len(line.points))
    ]
    if any(len(line.points) == 1 for line in settings.line):
        found.append({"key": "meet", "index": 0, "slot": 0, "text": "", "label": "Meeting point"})
    return [*(handle | {"limit": COORDINATE.high} for handle in found), start]
