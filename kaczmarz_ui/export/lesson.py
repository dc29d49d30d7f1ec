"""Write a file of lessons. screens/lessons/file.py reads it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import tomlkit

# Files of every released format must keep opening. tests/ui/screens/lessons has one of each.
FORMAT = 3
FIRST_FORMAT_WITH = {"evidence": 2, "picture": 2, "text": 3}  # format 1 has all the other keys
MOST_OPTIONS = 6
MOST_EVIDENCE = 4


def is_link(text: str) -> bool:
    """Say whether text begins like a link, or with & like changes to the lesson's own link."""
    return text.strip().startswith(("http://", "https://", "/", "?", "&"))


def typed_options(text: str) -> tuple[str, ...]:
    """Read options that were typed one on each line, leaving out blank lines and repeats."""
    return tuple(dict.fromkeys(filter(None, map(str.strip, text.splitlines()))))


def options_fault(options: Sequence[str]) -> str:
    """Return why a class could not vote on these options, or an empty string if it could."""
    distinct = {option for option in options if option.strip()}
    if len(distinct) == len(options) and 2 <= len(options) <= MOST_OPTIONS:
        return ""
    return f"Give from 2 to {MOST_OPTIONS} different options."


def lessons_file(lessons: Iterable[Mapping[str, Any]]) -> str:
    """Return TOML with a table for each lesson, leaving out what is empty.

    The file has the oldest format that can hold the lessons, so that older releases may open it.
    """
    tables = [
        {key: _legible(value) for key, value in lesson.items() if value} for lesson in lessons
    ]
    version = max((FIRST_FORMAT_WITH.get(key, 1) for table in tables for key in table), default=1)
    return tomlkit.dumps({"format": version, "lesson": tables})


def _legible(value: Any) -> Any:
    """Put text with backslashes or several lines in triple quotes, where it needs no escapes."""
    if isinstance(value, str) and ("\\" in value or "\n" in value):
        quotable = "'''" not in value and value.replace("\n", "").isprintable()
        if quotable and not value.startswith("\n"):
            return tomlkit.string(value, literal=True, multiline=True)
    return value
