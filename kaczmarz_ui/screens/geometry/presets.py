"""The ready-made lines and planes that Geometry offers."""

from dataclasses import dataclass, replace

from .settings import FIVE_LINES, MEETING, START, VIEWPOINT, Geometry, Points, fan


@dataclass(frozen=True)
class Lines:
    """Lines in the plane, which the user can drag."""

    label: str
    lines: tuple[Points, ...]

    def is_shown_by(self, s: Geometry) -> bool:
        """Say whether the settings draw exactly these lines."""
        return not s.system and s.line == self.lines

    def applied_to(self, s: Geometry) -> Geometry:
        """Return the settings with these lines. The start stays, unless it was in space."""
        if s.unknowns == 3:
            s = replace(s, start=START, viewpoint=VIEWPOINT)
        return replace(s, line=self.lines, meet=MEETING, system=(), step=0)


@dataclass(frozen=True)
class Planes:
    """A system in three unknowns, and a start from which its first steps are easy to see."""

    label: str
    system: tuple[str, ...]
    start: tuple[float, float, float]

    def is_shown_by(self, s: Geometry) -> bool:
        """Say whether the settings draw exactly these planes."""
        return s.system == self.system

    def applied_to(self, s: Geometry) -> Geometry:
        """Return the settings with these planes and their start, seen from the usual viewpoint."""
        return replace(s, system=self.system, start=Points(self.start), viewpoint=VIEWPOINT, step=0)


_TRIANGLE = (-3.0, -1.2, 3.0, -0.8), (-2.4, -3.0, 1.2, 3.0), (2.6, -3.0, -1.4, 3.0)

PRESETS: dict[str, Lines | Planes] = {
    "five": Lines("Five lines", FIVE_LINES),
    "orthogonal": Lines("Orthogonal", fan(20, 110)),
    "nearly_parallel": Lines("Nearly parallel", fan(10, 25)),
    "many": Lines("Many lines", fan(*range(0, 180, 15))),
    "inconsistent": Lines("Inconsistent", tuple(map(Points, _TRIANGLE))),
    "planes_point": Planes(
        "Planes through a point", ("0,0,1,1", "0,0.6,0.8,1.4", "0.8,0,0.6,1.4"), (-1, 4, 4)
    ),
    "planes_line": Planes("Planes through a line", ("0,0,1,1", "0,1,1,2", "0,3,-1,2"), (-1, 4, 3)),
    "planes_inconsistent": Planes(
        "Planes with no common point", ("0,0,1,-1", "0,2,1,3", "0,2,-1,-3"), (0, 4, 3)
    ),
    "planes_nearly_parallel": Planes(
        "Nearly parallel planes", ("0,0,1,1", "0,1,3,4", "1,0,3,4"), (-1, 4, 3)
    ),
}
