"""The three answers that a reader can give: a matrix, a question, or a refusal."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

from ....base.arrays import Array, Matrix
from ....errors import InputError
from .notes import Advice, Fault, Kind, Note

# How a program flattens a matrix, in NumPy's terms: "F" by columns, "C" by rows. None is unknown.
Order: TypeAlias = Literal["F", "C"] | None

OFFERED = ("header", "index", "layout", "decimal")  # the options that change how A is read


@dataclass(frozen=True)
class Loaded:
    """A matrix, the right-hand side that came with it, and notes on how they were read."""

    A: Matrix
    b: Array | None
    format: str  # for the user to read
    notes: tuple[Note, ...] = ()
    sides: tuple[str, ...] = ()  # the names that the option rhs could take
    column: int | None = None  # which column b was, if it was one of the matrix's columns
    skipped: tuple[str, ...] = ()  # the variables, sheets or members that were not read
    order: Order = None  # that of the program which saved the file

    def noting(self, *notes: Note) -> Self:
        """Return a copy with more notes."""
        return replace(self, notes=(*self.notes, *notes))

    def without_notes(self, *kinds: Kind) -> Self:
        """Return a copy without the notes of these kinds."""
        return replace(self, notes=tuple(note for note in self.notes if note.kind not in kinds))

    def notes_of(self, *kinds: Kind) -> list[Note]:
        """Return the notes of these kinds."""
        return [note for note in self.notes if note.kind in kinds]

    @property
    def warnings(self) -> list[str]:
        """The notes which say that the reading may be wrong, worded for a user of the library."""
        return [note.worded() for note in self.notes if note.doubtful]

    @property
    def offers(self) -> dict[str, str]:
        """The options that would give another reading of A, with their values."""
        return {
            advice.option: advice.values[0]
            for advice in (note.advice for note in self.notes)
            if advice and advice.option in OFFERED and len(advice.values) == 1
        }


class AmbiguousError(InputError):
    """The input has several readings. Read it again with `option` set to a key of `choices`."""

    def __init__(self, cause: str, option: str, choices: dict[str, str]) -> None:
        note = Note(cause, Fault.AMBIGUOUS, Advice(option, tuple(choices)))
        super().__init__(note)
        self.cause = note.statement
        self.option = option
        self.choices = choices

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, dict[str, str]]]:
        return type(self), (self.cause, self.option, self.choices)


def refusal(
    fault: Fault,
    statement: str,
    advice: Advice | None = None,
    *,
    line: int | None = None,
    entry: int | None = None,
) -> InputError:
    """Return the error that refuses a file. `Note.of(error)` gives these facts back."""
    return InputError(Note(statement, fault, advice, line=line, entry=entry))


def reworded(error: InputError, note: Note) -> InputError:
    """Return an error of the same class with another message. A question becomes a refusal."""
    return InputError(note) if isinstance(error, AmbiguousError) else type(error)(note)


def prefixed(opening: str, error: InputError) -> InputError:
    """Return the same error, with some words in front of its message."""
    note = Note.of(error)
    return reworded(error, note.changed(statement=f"{opening} {note.statement}"))


def damaged(what: str, cause: str, line: int | None = None) -> InputError:
    """Return the error for a file that breaks the rules of its own format."""
    statement = f"The {what} is damaged or cut short ({cause:.100}). Save or download it again."
    return refusal(Fault.DAMAGED, statement, line=line)


@contextmanager
def as_damage(what: str) -> Iterator[None]:
    """Report any error inside the block as damage to the file.

    A library that is given damaged bytes can raise an exception of any class.
    """
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise damaged(what, str(error) or type(error).__name__) from error
