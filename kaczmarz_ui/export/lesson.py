"""Write a file of lessons. screens/lessons/file.py reads it."""

from collections.abc import Iterable, Mapping
from typing import Any

import tomlkit

# Every released version must keep opening. tests/ui/screens/lessons has a file of each.
FORMAT = 1
MOST_OPTIONS = 6


def lessons_file(lessons: Iterable[Mapping[str, Any]]) -> str:
    """Return TOML with a table for each lesson, leaving out what is empty."""
    tables = [
        {key: _legible(value) for key, value in lesson.items() if value} for lesson in lessons
    ]
    return tomlkit.dumps({"format": FORMAT, "lesson": tables})


def _legible(value: Any) -> Any:
    """Keep the backslashes of mathematics single, and its lines as lines."""
    if isinstance(value, str) and ("\\" in value or "\n" in value):
        quotable = "'''" not in value and value.replace("\n", "").isprintable()
        if quotable and not value.startswith("\n"):
            return tomlkit.string(value, literal=True, multiline=True)
    return value
