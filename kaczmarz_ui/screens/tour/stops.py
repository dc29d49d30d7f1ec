"""The tour: one projection, many rows at once, and η."""

from dataclasses import dataclass

from kaczmarz_core.base import Parameter

from ...state.links import Link, changes, number
from ...state.settings import Experiment
from ...state.sliders import Sliders
from ..geometry.settings import Geometry, fan


@dataclass(frozen=True)
class Stop:
    """A few sentences, and the figure that they are about."""

    title: str
    text: str
    view: str
    settings: Sliders
    sliders: tuple[str, ...] = ()


STOPS = (
    Stop(
        "One projection",
        "Each equation in two unknowns is a line, and the solution ★ lies on all of them. From a "
        "guess x₀, Kaczmarz's method moves straight to the nearest point of one line, and then of "
        "the next. **Press play**, and watch the error fall.",
        "geometry",
        Geometry(method=("cyclic",), line=fan(20, 65)),
    ),
    Stop(
        "Many rows at once",
        "With many equations, why use only one? FGBK gives each a score for how badly x misses "
        "it, takes all the high scorers (the bold lines), and moves along a blend of their "
        "projections. **Step forward** a few times.",
        "geometry",
        Geometry(method=("fgbk",)),
    ),
    Stop(
        "η chooses how many",
        "Now there are 120 equations. FGBK takes the rows whose score is at least η times the top "
        "one. **Drag η:** the lower figure shows how many rows each step takes, and the upper how "
        "fast the error falls. Here, neither end is best.",
        "explore",
        Experiment(method=("fgbk",)),
        ("eta",),
    ),
)


@dataclass(frozen=True)
class Tour(Link):
    """Which stop is on show."""

    stop: int = number(Parameter("stop", "stop", 1, 1, len(STOPS), "", integer=True), always=True)
    changed: tuple[str, ...] = changes()
