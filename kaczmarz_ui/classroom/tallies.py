"""The counts of votes: on disk, and as a CSV file.

Each vote has a file of its own. So two servers never write to the same file, and a damaged file
loses only one vote. The file is written at every ballot, because a server can end without warning.
"""

import logging
import os
import re
import secrets
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from kaczmarz_core.base import counted, tables

from .. import fastjson

FORMAT = 1
COLUMNS = ("vote", "lesson", "question", "option", "right", "votes", "closed", "port")
# _NOT_TEXT matches what a spreadsheet may read as a formula, an error, a truth value, a number or a
# date. A number or date may contain one word: a currency, or a month in a European language.
_NUMERALS = r"(?:[\d\s.,/:%()'’+$€£¥-]|(?<=\d)[et](?=[\d+-]))*+"
_MONTH = (
    r"j[aä]n|[eg]ene?|f[eé][bv]|m[aä]|a[bpv]r|ju|giu|lug|a[gou][goû]|se[pt]|o[cktu]t|nov|d[eéi]"
)
_WORD = rf"(?:(?:{_MONTH})[^\W\d]*|[^\W\d]{{0,3}})"
_NOT_TEXT = re.compile(
    rf"[=+\-@#'＝＋－＠].*|true|false|(?=.*\d){_NUMERALS}{_WORD}{_NUMERALS}(?:[ap]m?)?",
    re.IGNORECASE,
)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tally:
    """One closed vote. It copies the lesson's words, since the lesson may later change."""

    lesson: str
    question: str
    options: list[str]
    answer: int | None
    counts: list[int]
    closed: str  # when the vote was closed, in local time
    port: int  # tells apart servers that run side by side

    @classmethod
    def parse(cls, data: bytes) -> "Tally":
        """Read a file's content, or raise `ValueError`."""
        match fastjson.loads(data):
            case {
                "format": 1,
                "lesson": str(lesson),
                "question": str(question),
                "options": list(options),
                "answer": int() | None as answer,
                "counts": list(counts),
                "closed": str(closed),
                "port": int(port),
            } if all(
                type(option) is str and type(count) is int
                for option, count in zip(options, counts, strict=True)
            ):
                when = f"{datetime.fromisoformat(closed):%Y-%m-%d %H:%M:%S}"
                return cls(lesson, question, options, answer, counts, when, port)
        raise ValueError("not a tally")


class Tallies:
    """The votes of all servers that use a folder. Any that cannot be written stay in memory."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._known: dict[str, Tally] = {}  # by file name, which sorts by time
        self._unsaved: set[str] = set()
        self._damaged = 0
        self._open: str | None = None  # the file of the vote that is still open

    def __len__(self) -> int:
        return len(self._known)

    def draft(self, tally: Tally) -> None:
        """Write an open vote's counts so far, in case the server ends before the vote is closed."""
        self._open = self._open or _new_name()
        with suppress(OSError):  # `add` tries again, and reports a failure
            self._write(self._open, tally, wait=False)

    def add(self, tally: Tally) -> None:
        """Write a closed vote over its draft. Also retry any vote that could not be written."""
        name, self._open = self._open or _new_name(), None
        self._known[name] = tally
        self._unsaved.add(name)
        try:
            for name in sorted(self._unsaved):
                self._write(name, self._known[name], wait=True)
                self._unsaved.remove(name)
        except OSError as error:
            log.warning("Could not save a tally in %s: %s.", self.folder, error.strerror)

    def load(self) -> None:
        """Read the folder again. A file that cannot be read is counted, and left as it is."""
        self._known, self._damaged = {name: self._known[name] for name in self._unsaved}, 0
        try:
            paths = [path for path in self.folder.iterdir() if path.suffix == ".json"]
        except OSError:
            return
        for path in paths:
            if path.name == self._open or path.name in self._unsaved:
                continue
            try:
                self._known[path.name] = Tally.parse(path.read_bytes())
            except (OSError, ValueError):
                self._damaged += 1
                log.warning("The tally %s cannot be read, and is left out.", path)

    @property
    def warning(self) -> str:
        """A warning for the lecturer's panel, or an empty string if all is well."""
        if self._unsaved:
            return "A tally could not be written to disk. Save the CSV before you stop the server."
        if self._damaged:
            files = counted(self._damaged, "damaged file")
            return f"The CSV of tallies leaves out {files}. The terminal says which."
        return ""

    def as_csv(self) -> bytes:
        """Return a line for each option of each vote. A byte order mark tells Excel it is UTF-8."""
        rows: list[list[object]] = [[*COLUMNS]]
        for number, name in enumerate(sorted(self._known), 1):
            tally = self._known[name]
            for place, (option, count) in enumerate(zip(tally.options, tally.counts, strict=True)):
                words = map(as_text, (tally.lesson, tally.question, option))
                right = "" if tally.answer is None else place == tally.answer
                rows.append([number, *words, right, count, tally.closed, tally.port])
        return tables.as_csv(rows).encode("utf-8-sig")

    def _write(self, name: str, tally: Tally, *, wait: bool) -> None:
        """Write a file. `wait` waits until it is on the disk, which is too slow for each ballot."""
        self.folder.mkdir(parents=True, exist_ok=True)
        partial = self.folder / f"{name}.partial"
        with partial.open("wb") as file:
            file.write(fastjson.dumps({"format": FORMAT} | asdict(tally)))
            if wait:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(self.folder / name)


def _new_name() -> str:
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}-{secrets.token_hex(4)}.json"


def default_folder() -> Path:
    """Return where tallies are kept. It is not the cache folder, which the system may empty."""
    data = os.environ.get("KACZMARZ_DATA") or platformdirs.user_data_dir("kaczmarz-lab", False)
    return Path(data).expanduser() / "tallies"


def as_text(words: str) -> str:
    """Return words on one line. If a spreadsheet might not keep them as text, put ' in front."""
    line = " ".join(words.split())
    return f"'{line}" if _NOT_TEXT.fullmatch(line) else line
