"""Read a file of lessons. The error for a mistake names the line that it is on.

A link with an unknown key is not an error, since released files may have one. Its lesson opens,
with a notice.
"""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.methods import CUSTOM

from ...export.lesson import FIRST_FORMAT_WITH, FORMAT, MOST_EVIDENCE, options_fault
from ...state.choices import SLIDERS
from ...state.pages import PAGES
from ...state.sliders import Sliders
from ...text import stem
from . import backslashes
from .experiments import read_link
from .lesson import Evidence, Lesson
from .lines import QUOTED, line_of, line_of_bad_backslash

Table = dict[str, Any]

# The keys that only a lesson with a question may have, and then all the keys of a lesson.
QUESTION_KEYS = ("question", "options", "answer", "task", "explanation", "picture", "evidence")
KEYS = ("name", "title", "link", "controls", "text", *QUESTION_KEYS)
LIST_KEYS = ("options", "controls")
EVIDENCE_KEYS = ("caption", "link")
MOST_BYTES = 1 << 20
# What comes along when a lesson is copied from a web page: no-break spaces, and a code fence.
PASTED = r"\u00a0|^```\w*"
EVIDENCE_FORM = (
    "Give the evidence as one link in quotes, or begin each piece with a line [[lesson.evidence]]."
)


class LessonFileError(InputError):
    """A mistake in a file of lessons.

    Attributes:
        line: The line of the mistake. It is None if only tomllib's own message can say.
        key: The key whose value is wrong or missing, if the mistake is about one.
    """

    def __init__(self, path: Path, line: int | None, reason: str, key: str = "") -> None:
        super().__init__(f"{path}, line {line}: {reason}" if line else f"{path}: {reason}")
        self.line, self.key = line, key


class _SlipError(Exception):
    """A mistake in a key whose line has not been found yet.

    `evidence` is the piece of evidence that has the key, counted from 1, or 0 for the lesson.
    """

    def __init__(self, key: str, reason: str, evidence: int = 0) -> None:
        self.key, self.reason, self.evidence = key, reason, evidence

    def line(self, text: str, lesson: int) -> int:
        return line_of(text, self.key, lesson, self.evidence)


def read(path: Path) -> list[tuple[str, Lesson]]:
    """Return each lesson with the name that links use for it, or raise `InputError`."""
    text = _repaired(_text(path))
    found = []
    place = 0  # the lesson that is being read, counted from 1
    try:
        version, tables = _lesson_tables(_parsed(path, text))
        for place, table in enumerate(tables, 1):
            lesson, slips = _lesson(table, version)
            notices = [f"{path.name}, line {s.line(text, place)}: {s.reason}" for s in slips]
            name = stem(table.get("name", lesson.title).lower()) or "lesson"
            found.append((name, replace(lesson, notices=tuple(notices))))
    except _SlipError as slip:
        raise LessonFileError(path, slip.line(text, place), slip.reason, slip.key) from None
    return found


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"Could not read {path}: {error.strerror}.") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} is over 1 MB, which is too large for a file of lessons.")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        reason = "This text is not in UTF-8. Save the file again with the encoding UTF-8."
        raise LessonFileError(path, line, reason) from None


def _repaired(text: str) -> str:
    """Return the text as its author meant it, with every line in the same place."""
    if "\n" not in text:
        text = text.replace("\r", "\n")

    def repair(found: re.Match[str]) -> str:
        return " " if found["pasted"] else backslashes.kept(found[0])

    return re.sub(f"{QUOTED}|(?P<pasted>{PASTED})", repair, text)


def _parsed(path: Path, text: str) -> Table:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if line := line_of_bad_backslash(text):
            reason = (
                "Between double quotes, TOML gives a backslash a special meaning. "
                "Put text that has mathematics between ''' and '''."
            )
            raise LessonFileError(path, line, reason) from None
        # tomllib's message ends with the line and the column.
        raise LessonFileError(path, None, f"This is not valid TOML. {error}.") from None
    except RecursionError:
        raise LessonFileError(path, 1, "The file's brackets are nested too deeply.") from None


def _lesson_tables(document: Table) -> tuple[int, list[Table]]:
    """Return the file's format, and the table of each lesson."""
    version, tables = document.pop("format", None), document.pop("lesson", None)
    if type(version) is not int or version < 1:
        reason = f"The file must begin with format = {FORMAT}, with no quotes around the number."
        raise _SlipError("format", reason)
    if version > FORMAT:
        reason = "This file needs a newer version of Kaczmarz Lab. Upgrade to open it."
        raise _SlipError("format", reason)
    if "evidence" in document:
        raise _SlipError("evidence", EVIDENCE_FORM)
    if document or not _is_list_of(dict, tables):
        raise _SlipError(next(iter(document), ""), "Begin each lesson with a line [[lesson]].")
    return version, tables


def _lesson(table: Table, version: int) -> tuple[Lesson, list[_SlipError]]:
    """Return a lesson, and the slips in its links that do not stop it from opening."""
    _check_keys(table, "lesson", KEYS)
    for key, needed_format in FIRST_FORMAT_WITH.items():
        if key in table and version < needed_format:
            raise _SlipError(key, f"To use {key}, begin the file with format = {needed_format}.")
    slips: list[_SlipError] = []
    if "text" in table:
        return _lesson_without_question(table, slips), slips
    return _lesson_with_question(table, slips), slips


def _lesson_without_question(table: Table, slips: list[_SlipError]) -> Lesson:
    for key in QUESTION_KEYS:
        if key in table:
            reason = (
                f"A lesson that has text is one slide with no question, so it cannot have {key}. "
                f"Remove either text or {key}."
            )
            raise _SlipError(key, reason)
    text = table["text"].strip()
    _require(table | {"text": text}, "lesson", ("title", "text", "link"))
    view, settings = _experiment("link", table["link"], slips)
    allowed = [*SLIDERS, *_switch_names(view), *PAGES[view].stepping]
    if CUSTOM in settings.method:
        allowed.append("rule")
    controls = _checked_controls(table.get("controls", []), allowed)
    if "inspect" in controls and "step" not in controls:
        reason = 'The menu "inspect" is part of the play buttons. Add "step" to the controls.'
        raise _SlipError("controls", reason)
    return Lesson(table["title"].strip(), view, settings, controls, text=text)


def _lesson_with_question(table: Table, slips: list[_SlipError]) -> Lesson:
    # Check the evidence first: a key that seems to be missing may have been written under it.
    evidence_tables = _evidence_tables(table.get("evidence", []))
    if "question" not in table and "options" not in table:
        reason = (
            "This lesson needs a question with its options. "
            "For a slide with no question, give its words as text."
        )
        raise _SlipError("question", reason)
    _require(table, "lesson", ("title", "question", "options", "explanation", "link"))
    options = tuple(table["options"])
    if fault := options_fault(options):
        raise _SlipError("options", fault)
    if "answer" in table and table["answer"] not in options:
        raise _SlipError("answer", "The answer must be one of the options, letter for letter.")
    view, settings = _experiment("link", table["link"], slips)
    switches = _switch_names(view)
    parameters = dict.fromkeys(name for method in settings.chosen for name in method.parameters)
    controls = table.get("controls", [*parameters, *switches])
    lesson = Lesson(
        table["title"].strip(),
        view,
        settings,
        _checked_controls(controls, [*SLIDERS, *switches]),
        question=table["question"].strip(),
        options=options,
        answer=options.index(table["answer"]) if "answer" in table else None,
        task=table.get("task", "").strip(),
        explanation=table["explanation"].strip(),
    )
    evidence = []
    for place, item in enumerate(evidence_tables, 1):
        experiment = _experiment("link", item["link"], slips, lesson, place)
        evidence.append(Evidence(item.get("caption", "").strip(), *experiment))
    picture = None
    if "picture" in table:
        picture = _experiment("picture", table["picture"], slips, lesson)
    return replace(lesson, evidence=tuple(evidence), picture=picture)


def _evidence_tables(value: Any) -> list[Table]:
    """Return a checked table for each piece of evidence, whichever way it was written."""
    tables = [{"link": value}] if isinstance(value, str) else value
    if not _is_list_of(dict, tables):
        raise _SlipError("evidence", EVIDENCE_FORM)
    if len(tables) > MOST_EVIDENCE:
        reason = f"A slide has room for {MOST_EVIDENCE} pieces of evidence. Remove the others."
        raise _SlipError("", reason, MOST_EVIDENCE + 1)
    needed = EVIDENCE_KEYS if len(tables) > 1 else ("link",)
    for place, table in enumerate(tables, 1):
        try:
            _check_keys(table, "evidence", EVIDENCE_KEYS)
            _require(table, "evidence", needed)
        except _SlipError as slip:
            slip.evidence = place
            raise
    return tables


def _check_keys(table: Table, what: str, keys: Sequence[str]) -> None:
    """Refuse an unknown key, and a value of the wrong type."""
    for key, value in table.items():
        if key in KEYS and key not in keys:
            raise _SlipError(key, f"Put {key} above the lesson's first [[lesson.evidence]].")
        if key not in keys:
            close = get_close_matches(key, keys, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"Its keys are {', '.join(keys)}."
            raise _SlipError(key, f"This {what} has an unknown key, {key!r:.40}. {hint}")
        if key in LIST_KEYS:
            if not _is_list_of(str, value):
                raise _SlipError(key, f'{key} must be a list of texts, as in ["a", "b"].')
        elif key != "evidence" and not isinstance(value, str):
            raise _SlipError(key, f"{key} must be text, in quotes.")


def _require(table: Table, what: str, keys: Sequence[str]) -> None:
    for key in keys:
        if not table.get(key):
            raise _SlipError(key, f"This {what} needs its {key}.")


def _checked_controls(controls: list[str], allowed: list[str]) -> tuple[str, ...]:
    for name in controls:
        if name not in allowed:
            reason = (
                f"This lesson cannot offer the control {name!r:.40}. "
                f"Choose from {', '.join(allowed)}."
            )
            raise _SlipError("controls", reason)
    return tuple(controls)


def _switch_names(view: str) -> list[str]:
    return [switch.name for switch in PAGES[view].switches]


def _experiment(
    key: str, link: str, slips: list[_SlipError], lesson: Lesson | None = None, evidence: int = 0
) -> tuple[str, Sliders]:
    """Return the view and settings of a key's link. Slips that do not stop it go into `slips`."""
    try:
        view, settings, notices = read_link(link, lesson)
    except InputError as error:
        raise _SlipError(key, str(error), evidence) from None
    slips += [_SlipError(key, notice, evidence) for notice in notices]
    return view, settings


def _is_list_of(kind: type, value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)
