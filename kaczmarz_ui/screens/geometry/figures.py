"""Lines in the plane, the paths of the iterates, and the anatomy of one step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows
from kaczmarz_core.studies import geometry

from ...compute.frames import Figure
from ...figures.style import Style
from .settings import Geometry

REACH = 80  # views, so that a line has no end in sight
WIDE, TALL = 5, 3.8
Trace = dict[str, Any]


@dataclass(frozen=True)
class Field:
    """The part of the plane on show: `zoom` times the usual size, about a centre."""

    x: float = 0
    y: float = 0
    zoom: float = 1

    @classmethod
    def around(cls, *points: Array) -> "Field":
        """Return a field that holds the points with room to spare."""
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        x, y = ((low + high) / 2).tolist()
        return cls(x, y, float((high - low).max()) / 4.5 or 1)

    @property
    def reach(self) -> float:
        """A length that goes beyond it from any point near it or the origin."""
        return REACH * WIDE * self.zoom + abs(self.x) + abs(self.y)


def plane_figure(settings: Geometry, traces: list[Trace], field: Field, style: Style) -> Figure:
    """Lay out the traces, with a handle on everything that can be dragged."""
    typed = bool(settings.system)  # then the coordinates matter
    still = {"fixedrange": True, "showgrid": typed, "showline": False, "showticklabels": typed}
    across, up = WIDE * field.zoom, TALL * field.zoom
    layout = style.layout(
        str(field),
        xaxis=style.axis("", range=[field.x - across, field.x + across], **still),
        yaxis=style.axis("", range=[field.y - up, field.y + up], scaleanchor="x", **still),
        margin={"l": 40 if typed else 2, "r": 2, "t": 2, "b": 2 + 22 * typed, "autoexpand": False},
        plot_bgcolor=style.faint(0.03),
        hovermode=False,
        **style.legend(),
    )
    return {"data": traces, "layout": layout, "handles": _handles(settings)}


def line_traces(A: Array, b: Array, solution: Array, reach: float, style: Style) -> list[Trace]:
    """Draw every equation, and the solution."""
    star = {"symbol": "star", "size": 16, "color": style.ink}
    return [
        _strokes(
            "Equations", geometry.segments(A, b, reach), {"color": style.faint(0.4), "width": 1.5}
        ),
        _strokes("x*", solution[None, None], {}) | {"mode": "markers", "marker": star},
    ]


def angle_traces(
    A: Array, b: Array, pair: Rows, x: Array, radius: float, style: Style
) -> list[Trace]:
    """Draw and name the angle between two lines."""
    degrees, arc = geometry.corner(A[pair], b[pair], x, radius)
    if not len(arc):
        return []
    _, beyond = geometry.corner(A[pair], b[pair], x, 1.25 * radius)
    label = {"mode": "text", "text": [f"<b>{degrees:.3g}°</b>"], "textfont": {"size": 18}}
    return [
        _strokes("Arc", arc[None], {"color": style.ink, "width": 1.5}),
        _strokes("Angle", beyond[None, 6:7], {}) | label,
    ]


def path_traces(name: str, label: str, path: Array, k: int, style: Style) -> list[Trace]:
    """Draw a method's iterates as far as step k, and the rest faintly."""
    look = {"mode": "lines+markers", "marker": {"size": 7}, "legendgroup": name}
    return [
        _strokes(f"{label}, to come", path[None, k:], style.line(name, 2))
        | look
        | {"opacity": 0.4, "uid": f"ahead-{name}"},
        _strokes(label, path[None, : k + 1], style.line(name, 3)) | look,
    ]


def step_traces(
    name: str, A: Array, b: Array, rows: Rows, x: Array, after: Array, reach: float, style: Style
) -> list[Trace]:
    """Draw the selected lines, their single projections, the combined direction and the step."""
    colour, feet = style.colour(name), geometry.projections(A[rows], b[rows], x)
    drops = np.stack([np.broadcast_to(x, feet.shape), feet], axis=1)
    arrow = {"symbol": "arrow", "angleref": "previous", "size": [0, 20, 0], "color": colour}
    ends = {"symbol": "circle-open", "size": [0, 10, 0] * len(rows), "line": {"width": 2}}
    thin = {"color": style.ink, "width": 1.5, "dash": "dot"}
    traces = [
        _strokes(
            "Selected", geometry.segments(A[rows], b[rows], reach), {"color": style.ink, "width": 3}
        ),
        _strokes("Projections", drops, thin) | {"mode": "lines+markers", "marker": ends},
        _strokes(
            "Direction",
            geometry.ray(x, after, reach)[None],
            thin | {"color": colour, "dash": "dash"},
        ),
        _strokes("Step", np.array([[x, after]]), {"color": colour, "width": 6})
        | {"mode": "lines+markers", "marker": arrow},
    ]
    return [trace | {"showlegend": True, "legendgroup": trace["name"]} for trace in traces]


def _strokes(name: str, strokes: Array, line: dict[str, Any]) -> Trace:
    """Draw separate runs of points as one trace."""
    x, y = (
        [v for stroke in strokes[..., axis].tolist() for v in (*stroke, None)] for axis in (0, 1)
    )
    look = {"mode": "lines", "line": line, "showlegend": False}
    return {"type": "scatter", "name": name, "x": x, "y": y} | look


def _handles(settings: Geometry) -> list[dict[str, Any]]:
    """Say, for each handle, which two numbers of which value of the link it moves."""
    start = {"key": "start", "index": 0, "slot": 0, "text": "x₀", "label": "Start"}
    if settings.system:
        return [start]
    handles = [
        {"key": "line", "index": i, "slot": 2 * j, "text": str(i + 1), "label": f"Line {i + 1}"}
        for i, line in enumerate(settings.line)
        for j in range(len(line.points))
    ]
    if any(len(line.points) == 1 for line in settings.line):
        handles.append({"key": "meet", "index": 0, "slot": 0, "text": "", "label": "Meeting point"})
    return [*handles, start]
