"""Make b of a column, of another array, or of another file."""

import re
from dataclasses import replace

import numpy as np

from ....base.arrays import dense, is_sparse
from ....errors import InputError
from .loaded import WARNING, Loaded

TAKEN = re.compile(r"Took (b from|.* as b\b)")
MAY_BE_DATA = "If it is data, set rhs to another heading, or to “none”."
SIZE_FIRST = f"{WARNING}The first line may be a size line"
LENGTH_FIRST = f"{SIZE_FIRST}, which gives the length"
BY_COLUMNS = ("MATLAB", "Octave", "R code")
BY_ROWS = ("NumPy", "JSON")


def take_column(loaded: Loaded, k: int, note: str) -> Loaded:
    """Move column k of the matrix to b."""
    if (n := loaded.A.shape[1]) < 2:
        raise InputError("The matrix has one column, so none is left for A. Give b separately.")
    A, b = loaded.A[:, np.arange(n) != k], dense(loaded.A[:, k : k + 1]).flatten()
    A = A if is_sparse(A) else np.ascontiguousarray(A)
    return replace(loaded, A=A, b=b, column=k).noting(note)


def without_side(loaded: Loaded) -> Loaded:
    """Drop b, and the note that it was taken."""
    notes = tuple(note for note in loaded.notes if not TAKEN.match(note))
    return replace(loaded, b=None, notes=notes, column=None)


def split_last_column(loaded: Loaded, note: str = "Took the last column as b.") -> Loaded:
    """Take [A | b] apart. If a heading, a bar or an equals sign did so, nothing changes."""
    A, k = loaded.A, loaded.column
    if k == A.shape[1]:
        return loaded
    if loaded.b is not None and k is not None:
        A = np.insert(A, k, loaded.b, axis=1)
        note += f" Column {k + 1} is data, whatever its heading."
    notes = tuple(old for old in without_side(loaded).notes if not old.endswith(MAY_BE_DATA))
    return take_column(replace(loaded, A=A, notes=notes), A.shape[1] - 1, note)


def as_side(loaded: Loaded) -> Loaded:
    """Give a file's b, or else its numbers as b, in the order of the program that saved them."""
    if loaded.b is not None:
        return loaded
    (m, n), by_columns = loaded.A.shape, loaded.format.startswith(BY_COLUMNS)
    note = f"Flattened the {m}×{n} array by {'columns' if by_columns else 'rows'}."
    if not by_columns and not loaded.format.startswith(BY_ROWS):
        note = f"{WARNING}{note} If the rows of A follow its columns, transpose it."
    b = dense(loaded.A).ravel("F" if by_columns else "C")
    return replace(loaded, b=b).noting(*[note] * (min(m, n) > 1))


def with_side(loaded: Loaded, side: Loaded) -> Loaded:
    """Give A the b of another reading. Their lengths tell a size line from data."""
    assert side.b is not None
    if len(side.b) == loaded.A.shape[0] - 1 and loaded.offers.get("header") == "yes":
        kept = tuple(note for note in loaded.notes if not note.startswith(SIZE_FIRST))
        loaded = replace(loaded, A=loaded.A[1:], notes=(*kept, "Skipped the size line, to fit b."))
    b, m = side.b, loaded.A.shape[0]
    notes = [note for note in side.notes if note.startswith((WARNING, "Flattened"))]
    if len(b) == m + 1 and any(note.startswith(LENGTH_FIRST) for note in notes):
        b, notes = b[1:], [*notes, "Skipped the size line of b."]
    if len(b) != m:
        raise InputError(f"b is {len(b)}×1, not {m}×1. Give one entry for each row of A.")
    notes = [note for note in notes if not note.startswith(LENGTH_FIRST)]
    return replace(without_side(loaded), b=b).noting(*notes)
