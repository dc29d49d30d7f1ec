"""The lessons and the stops of the tour, and the links that open them."""

import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, count
from pathlib import Path
from typing import Self

from kaczmarz_core.base import Parameter

from ...state.links import MOST_VALUES, Link, Query, changes, key, number, one_of
from . import file
from .lesson import QUESTION_PHASES, Lesson

OURS = Path(__file__).with_name("lessons.toml")
TOUR_FILE = Path(__file__).with_name("tour.toml")
FILES_VARIABLE = "KACZMARZ_LESSONS"
# The built-in lessons as three classes of an hour. docs/teaching.md has their aims and exercises.
CLASSES = {
    "One row at a time": ("projections", "order", "scales", "tail", "tall"),
    "Greed and blocks": ("greed", "planes", "blocks", "p", "invent", "lsqr"),
    "Pictures and bad data": ("rays", "views", "noise", "damping", "corruption", "sparsity"),
}
EVIDENCE = Parameter(
    "evidence", "evidence", 1, 1, 99, "Which figure of the explanation is shown.", integer=True
)

log = logging.getLogger(__name__)


def load(paths: Iterable[Path]) -> dict[str, Lesson]:
    """Return the lessons of some files by name. If a name is already taken, a number is added."""
    found: dict[str, Lesson] = {}
    for path in paths:
        for name, lesson in file.read(path):
            names = chain([name], (f"{name}-{n}" for n in count(2)))
            free_name = next(free for free in names if free not in found)
            found[free_name] = replace(lesson, built_in=path == OURS)
            for notice in lesson.notices:
                _warn_once(notice)
    return found


@cache
def _warn_once(notice: str) -> None:
    """Log a notice only once, although both the command and the server read the files."""
    log.warning("%s", notice)


@cache
def lessons() -> dict[str, Lesson]:
    """Return the built-in lessons, and then those in the lecturer's files, by name."""
    own = filter(None, os.environ.get(FILES_VARIABLE, "").split(os.pathsep))
    return load([OURS, *map(Path, own)])


@cache
def stops() -> dict[str, Lesson]:
    """Return the stops of the tour by name, in order."""
    return load([TOUR_FILE])


def _lesson_name(text: str) -> str:
    return one_of("lesson", lessons())(text)


def _stop_name(text: str) -> str:
    """Read the name of a stop. A name that is a number may be spelled in any way, such as 2.0."""
    with suppress(ValueError):
        text = f"{float(text):g}"
    return one_of("stop", stops())(text)


@dataclass(frozen=True)
class Course(Link):
    """Which slide is open, how its experiment has been changed, and which lessons are planned."""

    lesson: str = key("projections", _lesson_name, always=True)
    phase: str = key("ask", one_of("phase", QUESTION_PHASES))
    evidence: int = number(EVIDENCE)
    plan: tuple[str, ...] = key((), _lesson_name, most=MOST_VALUES)
    changed: tuple[str, ...] = changes()

    def updated(self, query: Query) -> tuple[Self, list[str]]:
        """Read a query. If it has a plan but names no lesson, the plan's first lesson opens."""
        course, notices = super().updated(query)
        if course.plan and "plan" in query and "lesson" not in query:
            course = replace(course, lesson=course.plan[0])
        return course, notices

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return self.lesson


@dataclass(frozen=True)
class Tour(Link):
    """Which stop of the tour is open, and how its experiment has been changed.

    `stop` is a stop's name and not its position, so links keep working when stops are added.
    """

    stop: str = key(next(iter(stops())), _stop_name, always=True)
    changed: tuple[str, ...] = changes()

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return f"tour-{self.stop}"
