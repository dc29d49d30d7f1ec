"""What a reader says about a file, with the facts that a program needs to act on it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, Self

WARNING = "Warning: "  # opens the text of a note that doubts the reading


class Kind(StrEnum):
    """The notes that later steps look for."""

    OTHER = auto()
    TOOK_B = auto()  # where b came from
    REFUSED_B = auto()  # why something that is named like b is not b
    LEFT_OUT = auto()  # a column between others is not in A, because its heading names b
    SIZE_LINE = auto()  # the first row of a matrix may be its size
    LENGTH_LINE = auto()  # the first entry of a vector may be its length
    FLATTENED = auto()  # b was an array of two dimensions
    EMPTY_ROWS = auto()
    EMPTY_COLUMNS = auto()


@dataclass(frozen=True)
class Advice:
    """How to get another reading: set `option` to one of `values`, or leave it out if none.

    `occasion` says when to do so, as in "If it numbers the rows".
    """

    option: str
    values: tuple[str, ...]
    occasion: str = ""


def as_keyword(advice: Advice) -> str:
    """Word advice for someone who calls the library."""
    if not advice.values:
        return f"leave out {advice.option}"
    option = advice.option if advice.occasion else f"the option {advice.option}"
    return f"set {option} to {listed(advice.values, 'or')}"


class Note(str):
    """A note on a reading, or the message of an error. As a string it has the library's words.

    The library, the command and the app each have their own way to choose another reading. So
    `statement` names no option, and each of them words `advice` for itself.
    """

    statement: str
    kind: Kind
    advice: Advice | None
    doubtful: bool

    def __new__(
        cls,
        statement: str,
        kind: Kind = Kind.OTHER,
        advice: Advice | None = None,
        *,
        doubtful: bool = False,
    ) -> Self:
        """Make a note. A `doubtful` one says that the reading may be wrong."""
        text = _with_advice(statement, advice, as_keyword)
        note = super().__new__(cls, WARNING + text if doubtful else text)
        note.statement, note.kind, note.advice, note.doubtful = statement, kind, advice, doubtful
        return note

    @staticmethod
    def of(message: str | Exception) -> "Note":
        """Return the note behind any text or error."""
        said = message.args[0] if isinstance(message, Exception) and message.args else message
        return said if isinstance(said, Note) else Note(str(message))

    def worded(self, wording: Callable[[Advice], str] = as_keyword) -> str:
        """Return the statement and then the advice, for which `wording` gives a clause."""
        return _with_advice(self.statement, self.advice, wording)

    def to_json(self) -> list[Any]:
        """Return it in JSON's types, so that it can pass between processes."""
        return [self.statement, self.kind, self.advice and vars(self.advice), self.doubtful]

    @classmethod
    def from_json(cls, fields: list[Any]) -> Self:
        """Undo `to_json`."""
        statement, kind, advice, doubtful = fields
        if advice:
            advice = Advice(advice["option"], tuple(advice["values"]), advice["occasion"])
        return cls(statement, Kind(kind), advice, doubtful=doubtful)


def _with_advice(statement: str, advice: Advice | None, wording: Callable[[Advice], str]) -> str:
    if advice is None:
        return statement
    clause = wording(advice)
    if advice.occasion:
        return f"{statement} {advice.occasion}, {clause}."
    return f"{statement} {clause[0].upper()}{clause[1:]}."


def quoted(text: str, most: int = 40) -> str:
    """Return the user's text, fit to go in a message."""
    shown = "".join(char if char.isprintable() else " " for char in text[:most])
    return f"“{shown}{'…' if len(text) > most else ''}”"


def listed(names: Iterable[str], word: str = "and", most: int = 6) -> str:
    """Return the first few names as a phrase."""
    names = list(names)
    shown = [quoted(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
