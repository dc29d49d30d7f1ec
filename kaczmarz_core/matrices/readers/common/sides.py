"""Take the right-hand side b from a column, from another array, or from another file."""

from dataclasses import replace

import numpy as np

from ....base.arrays import dense, is_sparse
from .loaded import Loaded, refusal
from .notes import Fault, Kind, Note


def take_column(loaded: Loaded, k: int, note: Note) -> Loaded:
    """Move column k of the matrix to b."""
    if (n := loaded.A.shape[1]) < 2:
        raise refusal(
            Fault.WRONG_SHAPE,
            "The matrix has only one column. If that is b, nothing is left for A. Give b "
            "separately.",
        )
    A, b = loaded.A[:, np.arange(n) != k], dense(loaded.A[:, k : k + 1]).flatten()
    A = A if is_sparse(A) else np.ascontiguousarray(A)
    return replace(loaded, A=A, b=b, column=k).noting(note)


def took_b(statement: str) -> Note:
    """Return the note that says where b came from."""
    return Note(statement, Kind.TOOK_B)


def without_side(loaded: Loaded) -> Loaded:
    """Drop b, and the note that it was taken."""
    return replace(loaded.without_notes(Kind.TOOK_B), b=None, column=None)


def split_last_column(loaded: Loaded, note: str = "Took the last column as b.") -> Loaded:
    """Take the last column of [A | b] as b.

    Nothing changes if the reader already did so, because of a heading, a bar or an equals sign.
    """
    A, k = loaded.A, loaded.column
    if k == A.shape[1]:
        return loaded
    if loaded.b is not None and k is not None:
        A = np.insert(A, k, loaded.b, axis=1)
        note += f" Column {k + 1} stays in A, although its heading names b."
    whole = replace(loaded.without_notes(Kind.TOOK_B, Kind.LEFT_OUT), A=A)
    return take_column(whole, A.shape[1] - 1, took_b(note))


def as_side(loaded: Loaded) -> Loaded:
    """Return the reading with a b. If the file has no b, all its numbers become b.

    A matrix is flattened in the order of the program that saved it, or by rows if that is unknown.
    """
    if loaded.b is not None:
        return loaded
    m, n = loaded.A.shape
    side = replace(loaded, b=dense(loaded.A).ravel(loaded.order or "C"))
    if min(m, n) == 1:
        return side
    statement = f"Flattened the {m}×{n} array by {'columns' if loaded.order == 'F' else 'rows'}."
    guessed = loaded.order is None
    if guessed:
        statement += " If the rows of A go through the array column by column, transpose the array."
    return side.noting(Note(statement, Kind.FLATTENED, doubtful=guessed))


def with_side(loaded: Loaded, side: Loaded) -> Loaded:
    """Return A from one reading with b from another.

    If either starts with what may be a size line, the two lengths show whether it is one.
    """
    assert side.b is not None
    if len(side.b) == loaded.A.shape[0] - 1 and loaded.offers.get("header") == "yes":
        loaded = replace(loaded.without_notes(Kind.SIZE_LINE, Kind.LENGTH_LINE), A=loaded.A[1:])
        loaded = loaded.noting(Note("Skipped the first line as a size line, so that A fits b."))
    b, m = side.b, loaded.A.shape[0]
    # The options apply to A, so any advice on how to read b is dropped.
    notes = [
        note.changed(advice=None)
        for note in side.without_notes(Kind.LENGTH_LINE).notes
        if note.doubtful or note.kind == Kind.FLATTENED
    ]
    if len(b) == m + 1 and side.notes_of(Kind.LENGTH_LINE):
        b, notes = b[1:], [*notes, Note("Skipped the size line of b.")]
    if len(b) != m:
        raise refusal(
            Fault.WRONG_SHAPE, f"b is {len(b)}×1, not {m}×1. Give one entry of b for each row of A."
        )
    return replace(without_side(loaded), b=b).noting(*notes)
