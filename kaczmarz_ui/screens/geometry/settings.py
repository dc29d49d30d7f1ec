"""Geometry's settings: the lines or planes, the starting point and the viewpoint."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from kaczmarz_core import InputError
from kaczmarz_core.base import Parameter
from kaczmarz_core.matrices import number_text
from kaczmarz_core.studies import geometry

from ...state import typed_system
from ...state.choices import ETA, SIZE, method_name
from ...state.links import key, lines, number, one_of
from ...state.settings import REPEATS, SCALE, SEED
from ...state.sliders import STEP, Sliders

COORDINATE = Parameter("a coordinate", "a coordinate", 1, -100, 100, "A position in the figure.")
ANYWHERE = replace(COORDINATE, low=-1e100, high=1e100)  # a typed system may be of any scale
VIEWPOINT_PARTS = (
    Parameter("the azimuth", "azimuth", 0, -360, 360, "Degrees around the x₃ axis, from x₁."),
    Parameter("the elevation", "elevation", 0, -90, 90, "Degrees above the floor."),
    Parameter("the zoom", "zoom", 1, 0.5, 50, "How many times the figure is enlarged."),
)
MOST_LINES = 12
HANDLE_RADIUS = 3.2


@dataclass(frozen=True)
class Points:
    """One point or two. A link writes them as `x:y` or `x:y:x:y`, or in space as `x:y:z`."""

    values: tuple[float, ...]

    @classmethod
    def parse(
        cls, text: str, counts: tuple[int, ...] = (2, 4), each: Parameter = COORDINATE
    ) -> Self:
        """Read points whose number of coordinates is in `counts`, or raise `InputError`."""
        parts = text.split(":")
        if len(parts) not in counts:
            raise InputError(f"Write a point as x:y, such as 1:-2.5, not {text!r:.40}.")
        return cls(tuple(map(each.parse, parts)))

    @classmethod
    def parse_one(cls, text: str) -> Self:
        """Read a single point."""
        return cls.parse(text, (2,))

    @classmethod
    def parse_start(cls, text: str) -> Self:
        """Read a single point, which may be in space."""
        return cls.parse(text, (2, 3), ANYWHERE)

    @classmethod
    def parse_viewpoint(cls, text: str) -> Self:
        """Read a viewpoint: an azimuth, an elevation, and an optional zoom."""
        parts = text.split(":")
        if len(parts) not in {2, 3}:
            raise InputError(
                "Write a viewpoint as azimuth:elevation or azimuth:elevation:zoom, such as 25:20, "
                f"not {text!r:.40}."
            )
        return cls(tuple(p.parse(part) for p, part in zip(VIEWPOINT_PARTS, parts, strict=False)))

    @property
    def points(self) -> list[geometry.Point]:
        """The points, each as (x, y)."""
        return list(zip(self.values[::2], self.values[1::2], strict=True))

    def __str__(self) -> str:
        return ":".join(map(number_text, self.values))


MEETING, START, VIEWPOINT = Points((0.0, 0.0)), Points((-4.2, 2.9)), Points((25.0, 20.0))


def fan(*degrees: float) -> tuple[Points, ...]:
    """Return lines through the meeting point at these angles."""
    return tuple(Points(geometry.on_circle((0, 0), HANDLE_RADIUS, angle)) for angle in degrees)


FIVE_LINES = fan(5, 32, 70, 118, 160)


def drawable(texts: Sequence[str]) -> tuple[str, ...]:
    """Read a typed system, and check that it has two or three unknowns."""
    rows = typed_system.checked(texts)
    if rows and rows[0].count(",") not in {2, 3}:
        raise InputError(
            "Geometry can only draw a system in two or three unknowns. To solve this system, type "
            "it on the Explore page."
        )
    return rows


@dataclass(frozen=True)
class Geometry(Sliders):
    """The Geometry page's settings.

    A line is given by two points, or by one point if the line also passes through `meet`.
    """

    eta: float = number(replace(ETA, default=0.4), always=True)
    size: int = number(replace(SIZE, default=2), always=True)
    step: int = number(replace(STEP, default=0), always=True)
    method: tuple[str, ...] = key(("fgbk", "cyclic"), method_name, always=True, most=2)
    inspect: str = key("fgbk", method_name)
    line: tuple[Points, ...] = key(FIVE_LINES, Points.parse, always=True, most=MOST_LINES)
    meet: Points = key(MEETING, Points.parse_one, always=True)  # noqa: RUF009
    start: Points = key(START, Points.parse_start, always=True)  # noqa: RUF009
    seed: int = number(SEED)
    repeats: int = number(REPEATS)
    scale: str = key("linear", one_of("scale", SCALE.options))
    system: tuple[str, ...] = lines(drawable)  # if there is one, it replaces the lines
    viewpoint: Points = key(VIEWPOINT, Points.parse_viewpoint)  # noqa: RUF009

    @property
    def unknowns(self) -> int:
        """The number of unknowns: 2 for lines, and 3 for planes."""
        return self.system[0].count(",") if self.system else 2

    @property
    def x0(self) -> tuple[float, ...]:
        """The start, with a coordinate for each unknown. A missing coordinate is 0."""
        return (*self.start.values, 0.0)[: self.unknowns]

    @property
    def pairs(self) -> list[tuple[geometry.Point, geometry.Point]]:
        """Two points of each line."""
        return [(line.points[0], (line.points + self.meet.points)[1]) for line in self.line]

    @property
    def tied(self) -> bool:
        """Whether all lines pass through the meeting point."""
        return all(len(line.points) == 1 for line in self.line)

    def with_ties(self, tied: bool) -> Self:
        """Make all lines pass through the meeting point, or give each its own second point."""
        (meet,) = self.meet.points
        points = (a if tied else (*a, *geometry.beyond(a, meet)) for a, _ in self.pairs)
        return replace(self, line=tuple(map(Points, points)))

    def with_new_line(self) -> Self:
        """Add a line through the meeting point, in the widest gap between the other lines."""
        (meet,) = self.meet.points
        point = geometry.widest_gap(meet, [a for a, _ in self.pairs], HANDLE_RADIUS)
        new = point if self.tied else (*point, *geometry.beyond(point, meet))
        return replace(self, line=(*self.line, Points(new)))
