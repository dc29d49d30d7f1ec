"""What a reader answers: a matrix, a question, or a reason."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Self

from ....base.arrays import Array, Matrix
from ....errors import InputError

WARNING = "Warning: "  # opens a note that doubts the reading
OFFER = re.compile(r", set (header|index|layout) to “(\w+)”\.$")


@dataclass(frozen=True)
class Loaded:
    """A matrix, the right-hand side that came with it, and an account of the reading."""

    A: Matrix
    b: Array | None
    format: str
    notes: tuple[str, ...] = ()
    sides: tuple[str, ...] = ()  # what the option rhs could name
    column: int | None = None  # where b stood, if it was one of the matrix's columns

    def noting(self, *notes: str) -> Self:
        """Return this with more notes."""
        return replace(self, notes=(*self.notes, *notes))

    @property
    def warnings(self) -> list[str]:
        """The notes that doubt the reading."""
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]

    @property
    def offers(self) -> dict[str, str]:
        """The options that the notes name for another reading, with their values."""
        return {offer[1]: offer[2] for offer in map(OFFER.search, self.notes) if offer}


class AmbiguousError(InputError):
    """The input has several readings. Read it again with `option` set to a key of `choices`."""

    def __init__(self, cause: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(cause, option, choices)
        self.cause = cause
        self.option = option
        self.choices = choices

    def __str__(self) -> str:
        return f"{self.cause} Set the option {self.option} to {listed(self.choices, 'or')}."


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


def counted(count: int, one: str, many: str = "") -> str:
    """Return a count with its noun."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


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
