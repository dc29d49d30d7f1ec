"""What a reader says about a file, with the facts that a program needs to act on it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, Self

WARNING = "Warning: "  # starts the text of a note which says that the reading may be wrong


class Kind(StrEnum):
    """What a note is about, for a file that was read."""

    OTHER = auto()  # no code acts on the note
    TOOK_B = auto()  # where b came from
    REFUSED_B = auto()  # why something with a name like b was not taken as b
    LEFT_OUT = auto()  # a column in the middle is not in A, because its heading names b
    SIZE_LINE = auto()  # the first row of a matrix may be its size
    LENGTH_LINE = auto()  # the first entry of a vector may be its length
    MAYBE_TRIPLETS = auto()  # three columns may be the row, column and value of each entry
    FLATTENED = auto()  # b was made from an array of two dimensions
    ROUNDED = auto()  # the numbers were printed by a console, which may have dropped digits
    COMMENTS = auto()  # lines of comment were skipped
    EMPTY_ROWS = auto()
    EMPTY_COLUMNS = auto()


class Fault(StrEnum):
    """Why a file was refused."""

    AMBIGUOUS = auto()  # it can be read in more than one way
    NOT_FOUND = auto()  # the file, or the part of it that was asked for, cannot be found
    BAD_OPTION = auto()  # an argument of the call is not valid
    UNSUPPORTED = auto()  # the format, or a feature of it, is not read
    DAMAGED = auto()  # it is cut short, or breaks the rules of its format
    TOO_LARGE = auto()  # it is over a limit on size, on nesting or on the number of parts
    NO_MATRIX = auto()  # it is empty, or holds other things than numbers
    WRONG_SHAPE = auto()  # an array has too many dimensions, or b does not fit A
    RAGGED = auto()  # a row does not have the expected number of entries
    EMPTY_CELL = auto()
    NOT_A_NUMBER = auto()  # an entry is not a finite number
    BAD_INDEX = auto()  # an entry's row or column is not a position in the matrix
    ABBREVIATED = auto()  # entries are left out, as at "..."
    NOT_CALCULATED = auto()  # a formula or a command stands where its value is needed
    NOT_LINEAR = auto()
    OUT_OF_RANGE = auto()  # a value in a scan is not physically possible
    SYNTAX = auto()  # code or an equation is not understood


_KINDS: dict[str, Kind | Fault] = {kind.value: kind for kind in Kind} | {f.value: f for f in Fault}


@dataclass(frozen=True)
class Advice:
    """How to get another reading: set `option` to one of `values`.

    If there are no values, the advice is to leave the option out. `occasion` says when to follow
    the advice, as in "If it numbers the rows".
    """

    option: str
    values: tuple[str, ...]
    occasion: str = ""


def as_keyword(advice: Advice) -> str:
    """Put advice into words for someone who calls the library."""
    if not advice.values:
        return f"leave out {advice.option}"
    option = advice.option if advice.occasion else f"the option {advice.option}"
    return f"set {option} to {listed(advice.values, 'or')}"


class Note(str):
    """A note on how a file was read, or the message of an error that refuses the file.

    Code decides by the attributes, and never by the text. A note is also a string, so that it can
    be the message of an ordinary exception. That string is written for a user of the library.

    The library, the command and the app each have their own way to choose another reading. So
    `statement` names no option, and each program puts `advice` into its own words with `worded`.
    """

    statement: str
    kind: Kind | Fault
    advice: Advice | None
    doubtful: bool  # whether the reading may be wrong
    line: int | None  # the line of text, or the row of a sheet or a literal, counted from 1
    entry: int | None  # the entry within that line, counted from 1

    def __new__(
        cls,
        statement: str,
        kind: Kind | Fault = Kind.OTHER,
        advice: Advice | None = None,
        *,
        doubtful: bool = False,
        line: int | None = None,
        entry: int | None = None,
    ) -> Self:
        """Make a note from its facts."""
        text = _with_advice(statement, advice, as_keyword)
        note = super().__new__(cls, WARNING + text if doubtful else text)
        note.statement, note.kind, note.advice = statement, kind, advice
        note.doubtful, note.line, note.entry = doubtful, line, entry
        return note

    @staticmethod
    def of(message: str | Exception) -> "Note":
        """Return the note that an error carries. Plain text becomes a note with no facts."""
        said = message.args[0] if isinstance(message, Exception) and message.args else message
        return said if isinstance(said, Note) else Note(str(message))

    def changed(self, **changes: Any) -> Self:
        """Return a copy in which some attributes have other values."""
        return type(self)(**vars(self) | changes)

    def worded(self, wording: Callable[[Advice], str] = as_keyword) -> str:
        """Return the statement, followed by the advice as `wording` puts it."""
        return _with_advice(self.statement, self.advice, wording)

    def to_json(self) -> dict[str, Any]:
        """Return the note in JSON's types, so that it can pass between processes."""
        return vars(self) | {"advice": vars(self.advice) if self.advice else None}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        """Undo `to_json`."""
        if advice := fields["advice"]:
            advice = Advice(advice["option"], tuple(advice["values"]), advice["occasion"])
        fields = fields | {"kind": _KINDS[fields["kind"]], "advice": advice}
        return cls(**fields)


def _with_advice(statement: str, advice: Advice | None, wording: Callable[[Advice], str]) -> str:
    if advice is None:
        return statement
    clause = wording(advice)
    if advice.occasion:
        return f"{statement} {advice.occasion}, {clause}."
    return f"{statement} {clause[0].upper()}{clause[1:]}."


def printable(text: str, most: int = 40) -> str:
    """Return at most `most` characters of the user's text, with spaces for control characters."""
    shown = "".join(char if char.isprintable() else " " for char in text[:most])
    return f"{shown}…" if len(text) > most else shown


def quoted(text: str, most: int = 40) -> str:
    """Return the user's text between quotation marks, short enough for a message."""
    return f"“{printable(text, most)}”"


def listed(names: Iterable[str], word: str = "and", most: int = 6) -> str:
    """Return the first `most` names as a phrase, such as “x”, “y” and 3 more."""
    names = list(names)
    shown = [quoted(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}"
