"""The lessons on offer: ours, and then the lecturer's."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, count
from pathlib import Path

from ...state.links import Link, changes, key, one_of
from . import file
from .lesson import Lesson

OURS = Path(__file__).with_name("lessons.toml")
FILES_VARIABLE = "KACZMARZ_LESSONS"


def load(paths: Iterable[Path]) -> dict[str, Lesson]:
    """Return the lessons of some files by name. A name that is taken gets a number."""
    found: dict[str, Lesson] = {}
    for name, lesson in chain.from_iterable(map(file.read, paths)):
        names = chain([name], (f"{name}-{n}" for n in count(2)))
        found[next(free for free in names if free not in found)] = lesson
    return found


@cache
def lessons() -> dict[str, Lesson]:
    """Return those of this server."""
    own = filter(None, os.environ.get(FILES_VARIABLE, "").split(os.pathsep))
    return load([OURS, *map(Path, own)])


def _name(text: str) -> str:
    return one_of("lesson", lessons())(text)


@dataclass(frozen=True)
class Course(Link):
    """Which lesson is open, and how its experiment has been changed."""

    lesson: str = key("projections", _name, always=True)
    changed: tuple[str, ...] = changes()

    def with_values(self, values: dict[str, str]) -> "Course":
        """Return the link with more changes to the experiment."""
        kept = (change for change in self.changed if change.partition("=")[0] not in values)
        return replace(self, changed=(*kept, *(f"{name}={v}" for name, v in values.items())))

    @property
    def file_name(self) -> str:
        """Words for the name of an exported file."""
        return self.lesson
