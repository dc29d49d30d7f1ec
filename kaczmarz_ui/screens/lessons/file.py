"""Read a file of lessons. A mistake names its line.

An address with a part that means nothing still opens, and its lesson has a notice of that.
"""

import re
import tomllib
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from kaczmarz_core import InputError

from ...export.lesson import FORMAT, MOST_EVIDENCE, SINCE_2, options_fault
from ...state.choices import SLIDERS
from ...state.sliders import Sliders
from ...text import stem
from . import backslashes
from .experiments import read_link
from .lesson import PAGES, Evidence, Lesson

TEXTS = ("name", "title", "question", "answer", "task", "explanation", "link", "picture")
LISTS = ("options", "controls")
KEYS = (*TEXTS, *LISTS, "evidence")
EVIDENCE_KEYS = ("caption", "link")
NEEDED = ("title", "question", "options", "explanation", "link")
MOST_BYTES = 1 << 20
EVIDENCE_FORM = "Give evidence as one link in quotes, or begin each with [[lesson.evidence]]."
# Strings and comments, in which nothing counts.
QUOTED = r"""(?ms)\"{3}(?:\\.|.)*?\"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\n])*"|'[^'\n]*'|#[^\n]*"""
# A table's heading or a key, at the start of a line.
LANDMARK = re.compile(QUOTED + r"|^[ \t]*(?:\[\[?([\w. \t\"'-]+)\]|([\w-]+)(?=[ \t]*=))")
BRACE = re.compile(QUOTED + r"|\{")


class _SlipError(Exception):
    """A mistake in the value of a key: of the lesson, or of its evidence in that place, from 1."""

    def __init__(self, key: str, reason: str, evidence: int = 0) -> None:
        self.key, self.reason, self.evidence = key, reason, evidence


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
        text = re.sub(QUOTED, lambda quoted: backslashes.kept(quoted[0]), text)
        (version, tables), found = _tables(tomllib.loads(text)), []
        for table in tables:
            place += 1
            name, lesson, slips = _lesson(table, version)
            notices = (f"{path.name}, line {_line(text, place, s)}: {s.reason}" for s in slips)
            found.append((name, replace(lesson, notices=tuple(notices))))
    except UnicodeDecodeError as error:
        line, reason = data.count(b"\n", 0, error.start) + 1, "Save the file as UTF-8."
    except tomllib.TOMLDecodeError as error:
        reason, _, where = str(error).partition(" (at ")
        line = int(n[0]) if (n := re.search(r"\d+", where)) else len(text.splitlines())
        reason += "." + " Put mathematics between ''' and '''." * ("\\" in reason)
    except RecursionError:
        line, reason = 1, "Its brackets are nested too deeply."
    except _SlipError as slip:
        line, reason = _line(text, place, slip), slip.reason
    else:
        return found
    raise InputError(f"{path}, line {line}: {reason}")


def _tables(document: dict[str, Any]) -> tuple[int, list[dict[str, Any]]]:
    version, tables = document.pop("format", None), document.pop("lesson", None)
    if type(version) is not int or version < 1:
        raise _SlipError("format", f"The file must begin with format = {FORMAT}.")
    if version > FORMAT:
        raise _SlipError("format", "A newer Kaczmarz Lab wrote this file. Upgrade to open it.")
    if "evidence" in document:
        raise _SlipError("evidence", EVIDENCE_FORM)
    if document or not (isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
        raise _SlipError(next(iter(document), ""), "Begin each lesson with a line [[lesson]].")
    return version, tables


def _check(
    table: dict[str, Any], what: str, keys: tuple[str, ...], needed: tuple[str, ...]
) -> None:
    """Refuse an unknown key, a value of the wrong type, and a missing one."""
    for key, value in table.items():
        if key not in keys:
            if key in KEYS:
                raise _SlipError(key, f"Put {key} above the lesson's first [[lesson.evidence]].")
            close = get_close_matches(key, keys, n=1) or [", ".join(keys)]
            raise _SlipError(key, f"This {what} can have no {key!r:.40}. Did you mean {close[0]}?")
        items = value if key in LISTS else [value]
        texts = isinstance(items, list) and all(isinstance(item, str) for item in items)
        if not texts and key != "evidence":
            form = 'a list of texts, as in ["a", "b"]' if key in LISTS else "text, in quotes"
            raise _SlipError(key, f"{key} must be {form}.")
    for key in needed:
        if not table.get(key):
            raise _SlipError(key, f"This {what} needs its {key}.")


def _lesson(table: dict[str, Any], version: int) -> tuple[str, Lesson, list[_SlipError]]:
    """Return a lesson with its name, and the slips in its links that do not stop it."""
    _check(table, "lesson", KEYS, ())
    for key in SINCE_2:
        if key in table and version < 2:
            raise _SlipError(key, f"To give {key}, begin the file with format = 2.")
    listed = _evidence_tables(table.get("evidence", []))
    _check(table, "lesson", KEYS, NEEDED)  # only now: a missing key may be under the evidence
    options = tuple(table["options"])
    if fault := options_fault(options):
        raise _SlipError("options", fault)
    if "answer" in table and table["answer"] not in options:
        raise _SlipError("answer", "The answer must be one of the options, letter for letter.")
    slips: list[_SlipError] = []
    view, settings = _experiment("link", table["link"], slips)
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
    evidence = tuple(
        Evidence(
            item.get("caption", "").strip(), *_experiment("link", item["link"], slips, lesson, at)
        )
        for at, item in enumerate(listed, 1)
    )
    lesson = replace(lesson, evidence=evidence)
    if "picture" in table:
        lesson = replace(lesson, picture=_experiment("picture", table["picture"], slips, lesson))
    return stem(table.get("name", title).lower()) or "lesson", lesson, slips


def _evidence_tables(value: object) -> list[dict[str, str]]:
    listed = [{"link": value}] if isinstance(value, str) else value
    if not (isinstance(listed, list) and all(isinstance(item, dict) for item in listed)):
        raise _SlipError("evidence", EVIDENCE_FORM)
    if len(listed) > MOST_EVIDENCE:
        reason = f"A slide has room for {MOST_EVIDENCE} pieces of evidence."
        raise _SlipError("", reason, MOST_EVIDENCE + 1)
    for place, item in enumerate(listed, 1):
        needed = EVIDENCE_KEYS if len(listed) > 1 else ("link",)
        try:
            _check(item, "evidence", EVIDENCE_KEYS, needed)
        except _SlipError as slip:
            slip.evidence = place
            raise
    return listed


def _experiment(
    key: str, link: str, slips: list[_SlipError], lesson: Lesson | None = None, evidence: int = 0
) -> tuple[str, Sliders]:
    """Read the link of a key, and add to `slips` those that do not stop it."""
    try:
        view, settings, notices = read_link(link, lesson)
    except InputError as error:
        raise _SlipError(key, str(error), evidence) from None
    slips += [_SlipError(key, notice, evidence) for notice in notices]
    return view, settings


def _line(text: str, place: int, slip: _SlipError) -> int:
    """Return the line of a mistake in the lesson in that place, from 1, or else of its heading."""
    lesson, evidence, start = 0, 0, 0
    for mark in LANDMARK.finditer(text):
        heading, key = re.sub(r"[\s\"']", "", mark[1] or ""), mark[2]
        if heading == "lesson":
            lesson, evidence = lesson + 1, 0
        evidence += heading == "lesson.evidence"
        if not slip.evidence and heading == (f"lesson.{slip.key}" if place else slip.key) != "":
            if place in {0, lesson}:  # the key is written as a heading
                start = mark.end()
                break
        elif lesson == place:
            here = evidence == slip.evidence and (heading.startswith("lesson") or key == slip.key)
            if here or (slip.evidence and key == "evidence"):
                start = mark.end()
    # Evidence without a heading is in a list, and each piece begins with a brace.
    if slip.evidence and re.match(r"\s*=\s*\[", text[start:]):
        braces = [mark.end() for mark in BRACE.finditer(text, start) if mark[0] == "{"]
        start = braces[slip.evidence - 1] if slip.evidence <= len(braces) else start
    return text.count("\n", 0, start) + 1
