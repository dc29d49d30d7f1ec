"""Lists of entries, or triplets: each line has the row, the column and the value of one entry."""

from dataclasses import replace

import numpy as np

from ....base.arrays import Array, Matrix, is_sparse
from ....base.plurals import counted
from .loaded import Loaded, refusal
from .notes import Advice, Fault, Note
from .request import Request
from .symmetry import assemble

AS_TRIPLETS = Advice("layout", ("triplets",), "If they are each entry's row, column and value")


def list_limits(request: Request) -> Request:
    """Return the request with limits for a list, which has a line for each sparse entry."""
    most = request.limits.sparse_entries
    return replace(request, limits=replace(request.limits, side=most, dense_entries=4 * most))


def laid_out(loaded: Loaded, request: Request) -> Loaded:
    """Read a dense table as a list of entries, if the option layout asks for that."""
    if request.layout != "triplets" or is_sparse(loaded.A):
        return loaded
    table, shape = loaded.A, None
    if request.header != "no" and has_size_line(table):
        table, shape = table[1:], (int(table[0, 0].real), int(table[0, 1].real))
        as_entry = Advice("header", ("no",), "If that line is an entry")
        loaded = loaded.noting(Note("Skipped the size line.", advice=as_entry))
    A, notes = from_triplets(table, request, shape=shape)
    return Loaded(A, None, loaded.format, loaded.notes, order=loaded.order).noting(*notes)


def has_size_line(table: Array) -> bool:
    """Say whether a table's first row can be "m n entries" for the triplets below it."""
    counts = table.shape[1] == 3 and table[0, 2] == len(table) - 1 > 1
    return bool(counts and _are_places(table[:1, :2], 1)[0]) and lie_in(table[1:], table[0, :2])


def lie_in(entries: Array, shape: Array) -> bool:
    """Say whether the first two columns are positions in a matrix, counted from 0 or from 1."""
    places = entries[:, :2]
    from_one = places + 1 if (places == 0).any() else places
    return bool(_are_places(places, 0).all() and (from_one <= shape).all())


def from_triplets(
    table: Array, request: Request, origin: int | None = None, shape: tuple[int, int] | None = None
) -> tuple[Matrix, list[Note]]:
    """Return the sparse matrix that a table lists, and notes.

    `origin` is the number of the first row and column. A fourth column holds imaginary parts.
    """
    if table.shape[1] not in (3, 4):
        cause = (
            f"A list of entries has three columns, but this has {table.shape[1]:,}. "
            "Give a row, a column and a value on each line."
        )
        raise refusal(Fault.WRONG_SHAPE, cause, Advice("layout", ("matrix",), "If it is a matrix"))
    places, notes = table[:, :2], []
    if origin is None:
        origin = 0 if (places == 0).any() else 1
        entries = counted(len(table), "entry", "entries")
        notes.append(Note(f"Read {entries} as row, column and value, counted from {origin}."))
    if (wrong := ~_are_places(places, origin)).any():
        i, j = np.real_if_close(places[wrong.argmax()])
        raise refusal(
            Fault.BAD_INDEX,
            f"Entry {wrong.argmax() + 1:,} is at ({i:g}, {j:g}), which is not a position in a "
            f"matrix. Give rows and columns as whole numbers, counted from {origin}.",
        )
    i, j = places.real.T.astype(np.int64) - origin
    if shape is None:
        shape = int(i.max()) + 1, int(j.max()) + 1
        notes.append(Note("No size is given, so A ends at the last row and column with an entry."))
    v = table[:, 2] if table.shape[1] == 3 else table[:, 2] + 1j * table[:, 3]
    A, more = assemble(shape, i, j, v, "general", request)
    return A, notes + more


def may_be_triplets(table: Array) -> bool:
    """Say whether a table of three columns looks like a list of entries.

    It does if its first two columns are positions that are mostly distinct, and that are either
    sorted or small for the number of rows.
    """
    count, places = len(table), table[:, :2].real
    if table.shape[1] != 3 or count < 3 or not _are_places(table[:, :2], 0).all():
        return False
    ordered = count > 10 and (np.diff(places, axis=0) >= 0).all(axis=0).any()
    near = places.max() <= (2 * count if count > 3 else count)
    return bool(ordered or near) and len(np.unique(places @ [1, 1j])) > 0.8 * count


def _are_places(pairs: Array, origin: int) -> Array:
    whole = pairs == np.floor(pairs.real)
    return (whole & (pairs.real >= origin) & (pairs.real < 2**53)).all(axis=1)
