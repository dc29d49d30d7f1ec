"""Read a file of lessons. A mistake names its line."""

import re
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from kaczmarz_core import InputError

from ...export.lesson import FORMAT, MOST_OPTIONS
from ...state.choices import SLIDERS
from ...state.links import parse_query
from ...state.settings import Sliders
from ...text import stem
from .lesson import PAGES, Lesson

TEXTS = ("name", "title", "question", "answer", "task", "explanation", "link")
LISTS = ("options", "controls")
NEEDED = ("title", "question", "options", "explanation", "link")
MOST_BYTES = 1 << 20
# A key or a table's heading at the start of a line, and the strings whose lines must not count.
LANDMARK = re.compile(
    r"""(?ms)\"{3}(?:\\.|.)*?\"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\n])*"|'[^'\n]*'|#[^\n]*"""
    r"|^[ \t]*(?:(\[\[)|([\w-]+)(?=[ \t]*=))"
)


class _SlipError(Exception):
    """A mistake in the value of a key."""


def read(path: Path) -> list[tuple[str, Lesson]]:
    """Return each lesson with its name in links, or raise `InputError`."""
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Could not read {path}: {error.strerror}.") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is over 1 MB, which no file of lessons is.")
    text, place = "", 0
    try:
        text = data.decode("utf-8-sig")
        tables, found = _tables(tomllib.loads(text)), []
        for table in tables:
            place += 1
            found.append(_lesson(table))
    except UnicodeDecodeError as error:
        line, reason = data.count(b"\n", 0, error.start) + 1, "Save the file as UTF-8."
    except tomllib.TOMLDecodeError as error:
        reason, _, where = str(error).partition(" (at ")
        line = int(n[0]) if (n := re.search(r"\d+", where)) else len(text.splitlines())
        reason += "." + " Put mathematics between ''' and '''." * ("\\" in reason)
    except RecursionError:
        line, reason = 1, "Its brackets are nested too deeply."
    except _SlipError as slip:
        line, reason = _line(text, place, slip.args[0]), slip.args[1]
    else:
        return found
    raise InputError(f"{path}, line {line}: {reason}")


def _tables(document: dict[str, Any]) -> list[dict[str, Any]]:
    version, tables = document.pop("format", None), document.pop("lesson", None)
    if type(version) is not int or version < 1:
        raise _SlipError("format", f"The file must begin with format = {FORMAT}.")
    if version > FORMAT:
        raise _SlipError("format", "A newer Kaczmarz Lab wrote this file. Upgrade to open it.")
    if document or not (isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
        raise _SlipError(next(iter(document), ""), "Begin each lesson with a line [[lesson]].")
    return tables


def _lesson(table: dict[str, Any]) -> tuple[str, Lesson]:
    for key, value in table.items():
        if key not in TEXTS + LISTS:
            close = get_close_matches(key, TEXTS + LISTS, n=1) or [", ".join(TEXTS + LISTS)]
            raise _SlipError(key, f"A lesson has no {key!r:.40}. Did you mean {close[0]}?")
        items = value if key in LISTS else [value]
        if not isinstance(items, list) or not all(isinstance(item, str) for item in items):
            form = 'a list of texts, as in ["a", "b"]' if key in LISTS else "text, in quotes"
            raise _SlipError(key, f"{key} must be {form}.")
    for key in NEEDED:
        if not table.get(key):
            raise _SlipError(key, f"This lesson needs its {key}.")
    options = tuple(table["options"])
    if not 2 <= len(set(filter(str.strip, options))) == len(options) <= MOST_OPTIONS:
        raise _SlipError("options", f"Give from 2 to {MOST_OPTIONS} different options.")
    if "answer" in table and table["answer"] not in options:
        raise _SlipError("answer", "The answer must be one of the options, letter for letter.")
    view, settings = _experiment(table["link"])
    switches = [switch.name for switch in PAGES[view][1]]
    used = dict.fromkeys(name for method in settings.chosen for name in method.parameters)
    controls = tuple(table.get("controls", [*used, *switches]))
    if not set(controls) <= {*SLIDERS, *switches}:
        raise _SlipError("controls", f"The controls are {', '.join([*SLIDERS, *switches])}.")
    answer = options.index(table["answer"]) if "answer" in table else None
    title, question, task, explanation = (
        table.get(key, "").strip() for key in ("title", "question", "task", "explanation")
    )
    lesson = Lesson(title, question, options, answer, task, explanation, view, settings, controls)
    return stem(table.get("name", title).lower()) or "lesson", lesson


def _experiment(link: str) -> tuple[str, Sliders]:
    try:
        parts = urlsplit(link.strip())
    except ValueError:
        raise _SlipError("link", "That is not a link.") from None
    view = parts.path.rpartition("/")[2] or "explore"
    if view not in PAGES:
        raise _SlipError("link", f"The link must be to one of {', '.join(PAGES)}, as in /?eta=0.3.")
    settings, notices = PAGES[view][0]().updated(parse_query(parts.query))
    if "=upload_" in str(settings):
        notices.append("An upload does not outlive the server. Type the system on Explore instead.")
    if notices:
        raise _SlipError("link", notices[0])
    return view, settings


def _line(text: str, place: int, key: str) -> int:
    """Return the line of a key of the lesson in that place, from 1, or else of its heading."""
    lesson, start = 0, 0
    for mark in LANDMARK.finditer(text):
        lesson += bool(mark[1])
        if lesson == place and (mark[1] or mark[2] == key):
            start = mark.end()
    return text.count("\n", 0, start) + 1
