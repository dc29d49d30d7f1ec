"""What a reader answers: a matrix, a question, or a reason."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

from ....base.arrays import Array, Matrix
from ....errors import InputError
from .notes import Advice, Kind, Note

OFFERED = ("header", "index", "layout", "decimal")


@dataclass(frozen=True)
class Loaded:
    """A matrix, the right-hand side that came with it, and an account of the reading."""

    A: Matrix
    b: Array | None
    format: str
    notes: tuple[str, ...] = ()
    sides: tuple[str, ...] = ()  # what the option rhs could name
    column: int | None = None  # where b stood, if it was one of the matrix's columns
    skipped: tuple[str, ...] = ()  # the variables, sheets or members that were not read

    def noting(self, *notes: str) -> Self:
        """Return this with more notes."""
        return replace(self, notes=(*self.notes, *notes))

    def without_notes(self, *kinds: Kind) -> Self:
        """Return this less the notes of some kinds."""
        return replace(self, notes=tuple(note for note in self.remarks if note.kind not in kinds))

    def notes_of(self, *kinds: Kind) -> list[Note]:
        """Return the notes of some kinds."""
        return [note for note in self.remarks if note.kind in kinds]

    @property
    def remarks(self) -> list[Note]:
        """Every note as a `Note`. A reader may give one that has no facts as plain text."""
        return [Note.of(note) for note in self.notes]

    @property
    def warnings(self) -> list[str]:
        """The notes that doubt the reading, in the library's words."""
        return [note.worded() for note in self.remarks if note.doubtful]

    @property
    def offers(self) -> dict[str, str]:
        """The options that would give another reading of A, with their values."""
        given = (note.advice for note in self.remarks if note.advice)
        return {a.option: a.values[0] for a in given if a.option in OFFERED and len(a.values) == 1}


class AmbiguousError(InputError):
    """The input has several readings. Read it again with `option` set to a key of `choices`."""

    def __init__(self, cause: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(Note(cause, advice=Advice(option, tuple(choices))))
        self.cause = cause
        self.option = option
        self.choices = choices

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, dict[str, str]]]:
        return type(self), (self.cause, self.option, self.choices)


def reworded(error: InputError, note: Note) -> InputError:
    """Return an error of the same class with another message. A question becomes a refusal."""
    return InputError(note) if isinstance(error, AmbiguousError) else type(error)(note)


def damaged(kind: str, cause: str) -> InputError:
    """Return the error for a file that breaks the rules of its own format."""
    return InputError(
        f"The {kind} is damaged or cut short ({cause:.100}). Save or download it again."
    )


@contextmanager
def as_damage(kind: str) -> Iterator[None]:
    """Report whatever a library raises as damage to the file: on bad bytes it can be anything."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise damaged(kind, str(error) or type(error).__name__) from error
