"""Draw planes in space. static/figures/viewpoint.js rotates the traces and projects them to 2D."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from kaczmarz_core.base import Array, Rows
from kaczmarz_core.studies import planes

from ...compute.frames import Figure
from ...figures.style import Style, translucent
from ...text import scientific
from .box import Box, box_traces
from .figures import (
    Trace,
    arrow_trace,
    halo,
    handles,
    listed,
    projection_trace,
    star_trace,
    strokes,
    texts,
)
from .settings import Geometry

TINTS = ("#d9a520", "#9673d9", "#2fb3a0", "#d9738c")  # with more planes than this, most are grey
# The opacity of a coloured plane's fill, and the opacity and width of its edge.
USUAL, SELECTED, NOT_SELECTED = (0.3, 1.0, 1.5), (0.34, 1.0, 2.5), (0.1, 0.5, 1.0)
SHAPES = ("a point", "a line", "a plane", "all of space")
ON = 1e-9  # a step lands on a line or point if it misses by less than this share of the box


@dataclass(frozen=True)
class Space:
    """Equations whose rows have length 1, and the box in which their planes are drawn."""

    A: Array
    b: Array
    box: Box
    style: Style

    @classmethod
    def of(cls, A: Array, b: Array, solution: Array, start: Array, style: Style) -> "Space":
        """Return a space centred on `solution`, the point from which errors are measured."""
        A, b = planes.normalised(A, b)
        real = A.any(axis=1)
        return cls(A, b, Box.around(solution, start, A[real], b[real]), style)

    def figure(
        self, settings: Geometry, traces: list[Trace], selected: Sequence[int], words: str
    ) -> Figure:
        """Lay out the box, the planes and the solutions, with `traces` and `words` in front."""
        style, box, real = self.style, self.box, np.flatnonzero(self.A.any(axis=1)).tolist()
        tinted = next((rows for rows in (real, selected) if len(rows) <= len(TINTS)), [])
        data = [
            *box_traces(box, style),
            *self._planes(real, list(tinted), selected, np.array(settings.x0)),
            *self._solutions(),
            *traces,
        ]
        still = {"fixedrange": True, "visible": False}
        font = {"shadow": halo(style)}
        annotations = [style.note(self.verdict, 0, 0, font=font)]
        if words:
            annotations.append(style.note(words, 0, 1, yanchor="top", font=font))
        layout = style.layout(
            settings.system,
            xaxis=style.axis("", range=[-1.8, 1.8], **still),
            yaxis=style.axis("", range=[-1.8, 1.7], scaleanchor="x", **still),
            margin=dict.fromkeys("lrtb", 2) | {"autoexpand": False},
            annotations=annotations,
            hovermode=False,
            **style.legend(),
        )
        space = {
            "centre": box.centre.tolist(),
            "half": box.half,
            "planes": np.column_stack([self.A, box.offsets(self.A, self.b)])[tinted].tolist(),
            "viewpoint": settings.viewpoint.values,
        }
        return {"data": data, "layout": layout, "handles": handles(settings), "space": space}

    @property
    def verdict(self) -> str:
        """What the solutions are, in a few words."""
        if self._common:
            return f"Solution: {SHAPES[self._common.dimension]}"
        return "No solution"

    @property
    def notes(self) -> list[str]:
        """Notes on equations that have no plane, and on the star if it is not the only solution."""
        notes = [
            f"Equation {i + 1} has no plane, because its coefficients are all zero. "
            f"{'No' if self.b[i] else 'Every'} point satisfies this equation."
            for i in np.flatnonzero(~self.A.any(axis=1))
        ]
        if not (common := self._common):
            notes.append(
                "Errors are measured from the star, which is the least-squares solution nearest x₀."
            )
        elif common.dimension:
            notes.append("Errors are measured from the star, which is the solution nearest x₀.")
        return notes

    def step(self, name: str, rows: Rows, x: Array, after: Array) -> tuple[list[Trace], str]:
        """Draw a step, and say whether it lands on the intersection of the selected planes."""
        A, b, style, box = self.A[rows], self.b[rows], self.style, self.box
        drops = projection_trace(A, box.offsets(A, b), box.points(x), style)
        arrow = arrow_trace(name, box.points(x), box.points(after), style)
        # While a lesson asks its question, live.css hides traces whose uid starts with "ahead".
        traces = listed([drops, arrow | {"uid": "ahead-step"}])
        if len(rows) < 2:
            return traces, ""
        if not (common := planes.intersection(A, b)):
            return traces, "The selected planes have no common point."
        shape, nearest = ("point", "line", "plane")[common.dimension], common.nearest(after)
        if common.dimension == 1:
            traces.insert(0, self._bold("Common line", common))
        miss = float(np.hypot.reduce(after - nearest))
        if miss <= ON * box.half + planes.ROUNDING * abs(after).max():
            return traces, f"The step lands on the common {shape}."
        red = {"color": style.alarm, "width": 4}
        gap = strokes("Miss", [box.points(np.array([after, nearest]))], red)
        traces.append(gap | {"uid": "ahead-miss"})
        return traces, f"The step misses the common {shape} by {scientific(miss)}."

    def _planes(
        self, real: list[int], tinted: list[int], selected: Sequence[int], start: Array
    ) -> list[Trace]:
        """Draw the planes. Coloured ones are cut where they cross, so near pieces hide far ones."""
        A, b, style = self.A, self.box.offsets(self.A, self.b), self.style
        corners = {i: planes.polygon(A[i], b[i]) for i in real}
        traces = [
            _sheet(
                f"Plane {i + 1}", corners[i], style.ink, 0.015, 0.5 if i in selected else 0.15, 1
            )
            for i in real
            if i not in tinted
        ]
        for i, tint in zip(tinted, TINTS, strict=False):
            if not selected:
                look = USUAL
            elif i in selected:
                look = SELECTED
            else:
                look = NOT_SELECTED
            traces += [
                _sheet(f"Plane {i + 1}", piece, tint, *look)
                | {"middle": piece.mean(axis=0).tolist()}
                for piece in planes.pieces(corners[i], A[tinted], b[tinted])
            ]
        pairs = (
            planes.intersection(A[[*pair]], self.b[[*pair]]) for pair in combinations(tinted, 2)
        )
        lines = [self._chord(line) for line in pairs if line and line.dimension == 1]
        places = _label_places([*corners.values()], A[real], b[real], self.box.points(start))
        labels = [f"<b>{i + 1}</b>" if i in selected else str(i + 1) for i in real]
        font = {"size": 18, "shadow": halo(style)}
        return [
            *traces,
            strokes("Intersections", lines, {"color": style.faint(0.45), "width": 1}),
            texts("Numbers", places, labels, font),
        ]

    @cached_property
    def _common(self) -> planes.Flat | None:
        """The intersection of all the planes, or None if they have no common point."""
        return planes.intersection(self.A, self.b)

    def _solutions(self) -> list[Trace]:
        """Draw the star, a line from it down to the floor, and any other solutions."""
        style, common = self.style, self._common
        thin = {"color": style.faint(0.4), "width": 1, "dash": "dot"}
        traces = [strokes("Height", np.array([[(0, 0, 0), (0, 0, -1)]]), thin)]
        if common and common.dimension == 1:
            traces.append(self._bold("Solutions", common))
        return [*traces, star_trace(np.zeros(3), style)]

    def _bold(self, name: str, line: planes.Flat) -> Trace:
        return strokes(name, [self._chord(line)], {"color": self.style.ink, "width": 3})

    def _chord(self, line: planes.Flat) -> Array:
        near = self.box.points(line.nearest(self.box.centre))
        return planes.chord(planes.Flat(near, line.directions))


def _sheet(name: str, corners: Array, colour: str, fill: float, edge: float, width: float) -> Trace:
    rim = np.concatenate([corners, corners[:1]])
    outline = strokes(name, [rim], {"color": translucent(colour, edge), "width": width})
    return outline | {"fill": "toself", "fillcolor": translucent(colour, fill)}


def _label_places(polygons: list[Array], A: Array, b: Array, start: Array) -> Array:
    """Place each plane's number at a corner that is far from other planes, numbers and x₀."""
    taken = start[None]
    for i, corners in enumerate(polygons):
        room = np.linalg.norm(corners[:, None] - taken, axis=2).min(axis=1).clip(max=1)
        clearance = np.delete(abs(corners @ A.T - b), i, axis=1).min(axis=1, initial=1)
        taken = np.vstack([taken, corners[(room * (0.1 + clearance)).round(6).argmax()]])
    return 0.88 * taken[1:]
