"""Sparse arrays of floats or complex numbers, stored by rows or by columns."""

from functools import cached_property
from typing import IO, Any, NamedTuple, Self

import numpy as np

from . import compressed
from .blas import Array
from .compressed import Parts, totals
from .strips import Strips

PLAIN_PRODUCTS = 8  # products before `Strips` are made, which takes about as long as these do


class Entries(NamedTuple):
    """The stored entries, with their rows and columns."""

    data: Array
    row: Array
    col: Array


class Sparse:
    """What the two formats share. A line is a row of a CSR array, or a column of a CSC array.

    Do not change an array's entries after it has been transposed or multiplied, because it may keep
    copies of them.
    """

    format: str
    shape: tuple[int, int]
    ndim = 2
    __array_ufunc__ = None  # so that NumPy leaves `u @ A` to this class

    def __init__(self, source: Any, shape: tuple[int, int] = (0, 0)) -> None:
        """Take a sparse array, (values, (rows, columns)), or (data, indices, indptr)."""
        m, n = source.shape if isinstance(source, Sparse) else shape
        self.shape = int(m), int(n)
        if isinstance(source, Sparse):
            source = source.stored_as(type(self)).parts
        elif len(source) == 2:
            lines, indices = (np.asarray(places, np.int32) for places in self._turned(source[1]))
            source = compressed.summed(source[0], lines, indices, *self._turned(self.shape))
        self._store(source)

    @property
    def parts(self) -> Parts:
        """The three arrays that hold the matrix."""
        return self.data, self.indices, self.indptr

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of the entries."""
        return self.data.dtype

    @property
    def nnz(self) -> int:
        """The number of stored entries."""
        return len(self.data)

    size = nnz

    @cached_property
    def T(self) -> "Sparse":  # noqa: N802
        """The transpose, which shares the entries."""
        other = (csc_array if self.format == "csr" else csr_array)(self.parts, self.shape[::-1])
        other.lines = self.lines
        return other

    @property
    def has_canonical_format(self) -> bool:
        """Whether the indices of each line increase."""
        return bool(((np.diff(self.indices) > 0) | (np.diff(self.lines) > 0)).all())

    def sum_duplicates(self) -> None:
        """Sort the indices of each line, and add up the entries that share a position."""
        if not self.has_canonical_format:
            shape = self._turned(self.shape)
            self._store(compressed.summed(self.data, self.lines, self.indices, *shape))

    def eliminate_zeros(self) -> None:
        """Stop storing the entries that are zero."""
        if not self.data.all():
            self._store(compressed.only(self.parts, self.data != 0))

    def tocsr(self) -> "Sparse":
        """Return the array stored by rows."""
        return self.stored_as(csr_array)

    def tocsc(self) -> "Sparse":
        """Return the array stored by columns."""
        return self.stored_as(csc_array)

    def tocoo(self) -> Entries:
        """Return the list of its entries."""
        return Entries(self.data, *self._turned((self.lines, self.indices)))

    def toarray(self) -> Array:
        """Return the array as a dense ndarray."""
        (m, n), (data, row, col) = self.shape, self.tocoo()
        return totals(row.astype(np.intp) * n + col, data, m * n).reshape(m, n)

    def astype(self, dtype: Any, *, copy: bool = True) -> Self:
        """Return the array with entries of another type."""
        parts = self.data.astype(dtype, copy=copy), self.indices.copy(), self.indptr.copy()
        return type(self)(parts, self.shape)

    def copy(self) -> Self:
        """Return a copy."""
        return self.astype(self.dtype)

    def conj(self) -> Self:
        """Return the conjugate."""
        return self._holding(self.data.conj())

    def diagonal(self) -> Array:
        """Return the main diagonal."""
        on = self.lines == self.indices
        return totals(self.indices[on], self.data[on], min(self.shape))

    def sum(self, axis: int) -> Array:
        """Return the sums of the columns (axis 0) or of the rows (axis 1)."""
        data, row, col = self.tocoo()
        return totals(row if axis else col, data, self.shape[1 - axis])

    def __abs__(self) -> Self:
        return self._holding(np.abs(self.data))

    def __mul__(self, factor: complex) -> Self:
        return self._holding(self.data * factor)

    @np.errstate(all="ignore")
    def __matmul__(self, other: Any) -> Any:
        m, n = self.shape
        if other.shape[0] != n:
            raise ValueError(f"Shapes {self.shape} and {other.shape} cannot be multiplied.")
        if isinstance(other, Sparse):
            parts = compressed.product(self.tocsr().parts, other.tocsr().parts, other.shape[1])
            return csr_array(parts, (m, other.shape[1]))
        if other.ndim == 2:
            return np.column_stack([self @ column for column in other.T])
        self._products += 1
        if self._products > PLAIN_PRODUCTS and self._strips:
            return self._strips.times(other)
        data, row, col = self.tocoo()
        terms = other.astype(np.result_type(data, other), copy=False)[col]
        terms *= data
        return totals(row, terms, m)

    def __rmatmul__(self, other: Array) -> Array:
        return (self.T @ other.T).T

    def __getitem__(self, key: Any) -> Any:
        """Take A[rows] or A[:, columns] by a slice, a mask or numbers, or the entries A[i, j]."""
        rows, columns = key if isinstance(key, tuple) else (key, slice(None))
        if not (isinstance(rows, slice) or isinstance(columns, slice)):
            return self._at(rows, columns)
        lines, indices = self._turned((rows, columns))
        part = self.of_lines(lines)
        if isinstance(indices, slice) and indices == slice(None):
            return part
        other = csc_array if self.format == "csr" else csr_array
        return part.stored_as(other).of_lines(indices).stored_as(type(self))

    @cached_property
    def lines(self) -> Array:
        """The line of each entry."""
        return np.arange(len(self.indptr) - 1, dtype=np.int32).repeat(np.diff(self.indptr))

    @cached_property
    def _strips(self) -> Strips | None:
        in_order = self.format == "csc" or self.has_canonical_format
        pays = in_order and Strips.pay(self.nnz, self.shape[1])
        return Strips(self.tocsc().parts, self.shape[0]) if pays else None

    def _store(self, parts: Parts) -> None:
        self.data, self._products = parts[0], 0
        self.indices, self.indptr = np.asarray(parts[1], np.int32), np.asarray(parts[2], np.int32)
        for derived in ("lines", "T", "_strips"):
            vars(self).pop(derived, None)

    def _turned(self, pair: tuple[Any, Any]) -> tuple[Any, Any]:
        """Turn (row, column) into (line, index), or back."""
        return pair if self.format == "csr" else pair[::-1]

    def _holding(self, data: Array) -> Self:
        return type(self)((data, self.indices, self.indptr), self.shape)

    def stored_as(self, kind: type["Sparse"]) -> "Sparse":
        """Return the array in the format of `kind`."""
        if kind.format == self.format:
            return self
        count = self._turned(self.shape)[1]
        return kind(compressed.grouped(self.data, self.indices, self.lines, count), self.shape)

    def of_lines(self, lines: Array | slice) -> Self:
        """Return some lines. If they are consecutive, their entries are not copied."""
        count, width = self._turned(self.shape)
        if isinstance(lines, slice) and (span := range(count)[lines]) and span.step == 1:
            starts = self.indptr[span.start : span.stop + 1]
            stored = slice(starts[0], starts[-1])
            parts = self.data[stored], self.indices[stored], starts - starts[0]
        else:
            chosen = np.arange(count)[lines] if isinstance(lines, slice) else lines
            places, counts = compressed.stored_in(self.indptr, chosen)
            starts = compressed.starts_of(counts)
            parts = self.data[places], self.indices[places], starts
        return type(self)(parts, self._turned((len(starts) - 1, width)))

    def _at(self, rows: Array, columns: Array) -> Array:
        (data, row, col), n = self.tocoo(), self.shape[1]
        cells = compressed.cells_of(np.r_[row, rows], np.r_[col, columns], n)
        distinct, places = np.unique(cells, return_inverse=True)
        return totals(places[: self.nnz], data, len(distinct))[places[self.nnz :]]


class csr_array(Sparse):  # noqa: N801
    """Compressed sparse rows."""

    format = "csr"


class csc_array(Sparse):  # noqa: N801
    """Compressed sparse columns."""

    format = "csc"


def issparse(A: object) -> bool:
    """Say whether A is a sparse array."""
    return isinstance(A, Sparse)


def vstack(blocks: list[Sparse], format: str) -> Sparse:
    """Put arrays beneath one another, in the format "csr"."""
    assert format == "csr"
    parts = compressed.stacked([block.tocsr().parts for block in blocks])
    return csr_array(parts, (len(parts[2]) - 1, blocks[0].shape[1]))


def save_npz(file: IO[bytes], A: Sparse) -> None:
    """Write a file that SciPy's `load_npz` reads."""
    arrays: dict[str, Any] = {"data": A.data, "indices": A.indices, "indptr": A.indptr}
    np.savez_compressed(file, format=A.format.encode(), shape=A.shape, _is_array=True, **arrays)
