"""Geometry: lines, a starting point, and the presets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import number_text
from kaczmarz_core.studies import geometry

from ...state import board
from ...state.choices import ETA, SIZE, method_name
from ...state.links import key, lines, number, one_of
from ...state.settings import REPEATS, SCALE, SEED, STEP, Sliders

COORDINATE = Parameter("a coordinate", "a coordinate", 1, -100, 100, "A place in the plane.")
MOST_LINES = 12
HANDLE_RADIUS = 3.2


@dataclass(frozen=True)
class Points:
    """One point or two. A link writes them as `x:y` or `x:y:x:y`."""

    values: tuple[float, ...]

    @classmethod
    def parse(cls, text: str, counts: tuple[int, ...] = (2, 4)) -> Self:
        """Read them, or raise `InputError`."""
        parts = text.split(":")
        if len(parts) not in counts:
            raise InputError(f"A point is written x:y, such as 1:-2.5, not {text!r:.40}.")
        return cls(tuple(map(COORDINATE.parse, parts)))

    @classmethod
    def parse_one(cls, text: str) -> Self:
        """Read a single point."""
        return cls.parse(text, (2,))

    @property
    def points(self) -> list[geometry.Point]:
        """Each as (x, y)."""
        return list(zip(self.values[::2], self.values[1::2], strict=True))

    def __str__(self) -> str:
        return ":".join(map(number_text, self.values))


MEETING, START = Points((0.0, 0.0)), Points((-4.2, 2.9))


def fan(*degrees: float) -> tuple[Points, ...]:
    """Return lines through the meeting point at these angles."""
    return tuple(Points(geometry.on_circle((0, 0), HANDLE_RADIUS, angle)) for angle in degrees)


PRESETS = {
    "Five lines": fan(5, 32, 70, 118, 160),
    "Orthogonal": fan(20, 110),
    "Nearly parallel": fan(10, 25),
    "Many lines": fan(*range(0, 180, 15)),
    "Inconsistent": tuple(
        map(Points, [(-3.0, -1.2, 3.0, -0.8), (-2.4, -3.0, 1.2, 3.0), (2.6, -3.0, -1.4, 3.0)])
    ),
}


def two_unknowns(texts: Sequence[str]) -> tuple[str, ...]:
    """Read a typed system that can be drawn."""
    rows = board.checked(texts)
    if rows and rows[0].count(",") != 2:
        raise InputError("Geometry draws a system in two unknowns. Explore takes this one.")
    return rows


@dataclass(frozen=True)
class Geometry(Sliders):
    """A line of one point passes through `meet` as well; a line of two points is free."""

    eta: float = number(replace(ETA, default=0.4), always=True)
    size: int = number(replace(SIZE, default=2), always=True)
    step: int = number(replace(STEP, default=0), always=True)
    method: tuple[str, ...] = key(("fgbk", "cyclic"), method_name, always=True, most=2)
    inspect: str = key("fgbk", method_name)
    line: tuple[Points, ...] = key(
        PRESETS["Five lines"], Points.parse, always=True, most=MOST_LINES
    )
    meet: Points = key(MEETING, Points.parse_one, always=True)  # noqa: RUF009
    start: Points = key(START, Points.parse_one, always=True)  # noqa: RUF009
    seed: int = number(SEED)
    repeats: int = number(REPEATS)
    scale: str = key("linear", one_of("scale", SCALE.options))
    system: tuple[str, ...] = lines(two_unknowns)  # if there is one, it replaces the lines

    @property
    def pairs(self) -> list[tuple[geometry.Point, geometry.Point]]:
        """Two points of each line."""
        return [(line.points[0], (line.points + self.meet.points)[1]) for line in self.line]

    @property
    def tied(self) -> bool:
        """Whether all lines pass through the meeting point."""
        return all(len(line.points) == 1 for line in self.line)

    def with_ties(self, tied: bool) -> Self:
        """Tie all lines to the meeting point, or give each a second point of its own."""
        (meet,) = self.meet.points
        points = (a if tied else (*a, *geometry.beyond(a, meet)) for a, _ in self.pairs)
        return replace(self, line=tuple(map(Points, points)))

    def with_new_line(self) -> Self:
        """Add a line in the widest gap."""
        (meet,) = self.meet.points
        point = geometry.widest_gap(meet, [a for a, _ in self.pairs], HANDLE_RADIUS)
        new = point if self.tied else (*point, *geometry.beyond(point, meet))
        return replace(self, line=(*self.line, Points(new)))
