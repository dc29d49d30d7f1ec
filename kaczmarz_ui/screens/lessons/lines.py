"""Find the line of a mistake in a file of lessons. tomllib does not say where a value came from."""

import re
import tomllib

# A string or a comment. Headings, keys and braces inside one are only text.
QUOTED = r"""(?ms)\"{3}(?:\\.|.)*?\"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\n])*"|'[^'\n]*'|#[^\n]*"""
# A table's heading (group 1) or a key (group 2), at the start of a line.
LANDMARK = re.compile(QUOTED + r"|^[ \t]*(?:\[\[?([\w. \t\"'-]+)\]|([\w-]+)(?=[ \t]*=))")
BRACE = re.compile(QUOTED + r"|\{")


def line_of(text: str, key: str, lesson: int, evidence: int) -> int:
    """Return the line of a key, or the line of its table's heading if the key is missing.

    `lesson` and `evidence` say which table the key is in, counted from 1. `evidence` is 0 for a
    key of the lesson itself, and `lesson` is 0 for a key at the top of the file.
    """
    key_as_heading = f"lesson.{key}" if lesson else key
    lessons_seen, evidence_seen, position = 0, 0, 0
    for mark in LANDMARK.finditer(text):
        heading = re.sub(r"[\s\"']", "", mark[1] or "")
        if heading == "lesson":
            lessons_seen, evidence_seen = lessons_seen + 1, 0
        elif heading == "lesson.evidence":
            evidence_seen += 1
        if heading and heading == key_as_heading and not evidence:
            if lesson in {0, lessons_seen}:
                return _line_at(text, mark.end())
        elif lessons_seen == lesson:
            in_table = evidence_seen == evidence
            is_heading_or_key = heading.startswith("lesson") or mark[2] == key
            if (in_table and is_heading_or_key) or (evidence and mark[2] == "evidence"):
                position = mark.end()
    # Evidence without headings is written as a list, in which each piece begins with a brace.
    if evidence and re.match(r"\s*=\s*\[", text[position:]):
        braces = [mark.end() for mark in BRACE.finditer(text, position) if mark[0] == "{"]
        if evidence <= len(braces):
            position = braces[evidence - 1]
    return _line_at(text, position)


def line_of_bad_backslash(text: str) -> int | None:
    r"""Return the line of the first string with a backslash that TOML refuses, as in "\omega"."""
    for quoted in re.finditer(QUOTED, text):
        if quoted[0].startswith('"') and "\\" in quoted[0]:
            try:
                tomllib.loads(f"text = {quoted[0]}")
            except tomllib.TOMLDecodeError:
                return _line_at(text, quoted.start())
    return None


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
