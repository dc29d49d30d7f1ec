"""Arithmetic on matrices in CSR form.

`Parts` are the three arrays of that form: the values, their columns, and where each row starts.
"""

from typing import TypeAlias

import numpy as np

from .blas import Array

Parts: TypeAlias = tuple[Array, Array, Array]

TERMS = 1 << 16  # how many terms of a product are formed at a time
CELLS_PER_TERM = 8  # with at most this many cells per term, a dense table beats sorting


def totals(places: Array, values: Array, count: int) -> Array:
    """Add up the values at each of `count` places, in the order that SciPy does."""
    if values.dtype.kind != "c":
        return np.bincount(places, values, count).astype(float, copy=False)
    sums = np.empty(count, complex)
    sums.real, sums.imag = totals(places, values.real, count), totals(places, values.imag, count)
    return sums


def starts_of(counts: Array) -> Array:
    """Return where each row starts and where the last ends, given each row's number of entries."""
    starts = np.zeros(len(counts) + 1, np.int32)
    counts.cumsum(out=starts[1:])
    return starts


def stored_in(starts: Array, rows: Array) -> tuple[Array, Array]:
    """Return where the entries of some rows are stored, and how many each row has."""
    stops = starts[1:][rows]
    counts = stops - starts[:-1][rows]
    places = (stops - counts.cumsum()).repeat(counts)
    places += np.arange(len(places))
    return places, counts


def grouped(values: Array, rows: Array, columns: Array, m: int) -> Parts:
    """Gather entries into m rows. Within a row they keep their order."""
    keys = rows.astype(np.uint16) if m <= 1 << 16 else rows  # NumPy sorts 16 bits faster, by radix
    order = keys.argsort(kind="stable")
    return values[order], columns[order], starts_of(np.bincount(rows, minlength=m))


def cells_of(rows: Array, columns: Array, n: int) -> Array:
    """Number the positions row by row, in 64 bits. In a browser the default is only 32 bits."""
    return rows.astype(np.int64) * n + columns


def summed(values: Array, rows: Array, columns: Array, m: int, n: int) -> Parts:
    """Sort entries by row and column, and add up those that share a place."""
    order = (cells := cells_of(rows, columns, n)).argsort(kind="stable")
    first = np.diff(cells[order], prepend=-1) != 0
    kept = order[first]
    sums = totals(first.cumsum() - 1, values[order], len(kept))
    return sums, columns[kept], starts_of(np.bincount(rows[kept], minlength=m))


def only(parts: Parts, kept: Array) -> Parts:
    """Return the entries that a mask keeps."""
    values, columns, starts = parts
    return values[kept], columns[kept], starts_of(kept)[starts]


def stacked(blocks: list[Parts]) -> Parts:
    """Put rows beneath one another."""
    values, columns, starts = zip(*blocks, strict=True)
    counts = np.concatenate([np.diff(block) for block in starts])
    return np.concatenate(values), np.concatenate(columns), starts_of(counts)


@np.errstate(all="ignore")
def product(left: Parts, right: Parts, n: int) -> Parts:
    """Multiply by a matrix of n columns, a few rows at a time. Zeros are not stored."""
    values, inner, starts = left
    terms_before = np.append(0, np.diff(right[2])[inner].cumsum(dtype=np.int64))[starts]
    cuts = [0, *(np.diff(terms_before[:-1] // TERMS).nonzero()[0] + 1).tolist()]
    blocks = []
    for first, stop in zip(cuts, [*cuts[1:], len(starts) - 1], strict=True):
        m, stored = stop - first, slice(starts[first], starts[stop])
        places, counts = stored_in(right[2], inner[stored])
        terms, columns = (
            values[stored].repeat(counts) * right[0][places],
            right[1][places],
        )
        rows = np.arange(m).repeat(np.diff(terms_before[first : stop + 1]).astype(np.intp))
        if m * n <= CELLS_PER_TERM * len(terms):
            table = totals(rows * n + columns, terms, m * n)
            cells = table.nonzero()[0]
            blocks.append((table[cells], cells % n, cells.searchsorted(np.arange(m + 1) * n)))
        else:
            block = summed(terms, rows, columns, m, n)
            blocks.append(only(block, block[0] != 0))
    return stacked(blocks)
