"""A matrix prepared for solving, with everything that the runs on it share."""

import math
import threading
from collections.abc import Hashable
from typing import Any
from weakref import WeakValueDictionary, ref

import numpy as np

from ..base import norms
from ..base.arrays import Array, Matrix, Rows, conj, frozen, is_sparse, nbytes, same_entries
from ..base.backend import csr_array
from ..base.inputs import COPY_BELOW_BYTES, as_matrix, require_finite
from ..base.once import computed_once
from ..base.seeds import Stream, generator
from ..errors import InputError
from . import engines
from .pseudoinverse import ROUNDING, Pseudoinverse
from .spectrum import Spectrum, spectrum

# A step involves fourth powers of row norms, which must stay within floating-point range.
WIDEST_ROW_RANGE = 100
SMALL_ENTRIES = 1_000_000
NORM_ENTRIES_KEPT = 1 << 20  # row norms to keep, for all p together; a slider has about 40 values

_COPIES: WeakValueDictionary[Hashable, Matrix] = WeakValueDictionary()


class Operator:
    """The nonzero rows of A, times a power of two that brings their size near 1.

    Neither change alters the iterates, and the methods need not deal with zero rows or overflow.
    `given` is the user's matrix; row i of `matrix` is its row `row_numbers[i]`, times `scale`.
    """

    damp = 0.0  # λ times `scale`, in a `DampedOperator`

    def __init__(self, A: Any, *, copy: bool = True, gram_bytes: int = engines.GRAM_BYTES) -> None:
        self._gram_bytes = gram_bytes
        self.given = as_matrix(A, copy=copy)
        self.sparse = is_sparse(self.given)
        self.dtype = self.given.dtype
        sizes, squares = _row_sizes(self.given)
        whole = bool(sizes.all())
        self.row_numbers: Rows = frozen(np.arange(len(sizes)) if whole else np.flatnonzero(sizes))
        self.m, self.n = len(self.row_numbers), int(self.given.shape[1])
        self.all_rows: Rows = self.row_numbers if whole else frozen(np.arange(self.m))
        self.scale = _scale(sizes if whole else sizes[self.row_numbers])
        matrix = self.given if whole else _without_zero_rows(self.given, self.row_numbers)
        self.matrix = matrix if self.scale == 1 else matrix * self.scale
        self._shares_entries = self.scale == 1 and (whole or self.sparse)
        borrowed = not copy or (not self.sparse and self.given.nbytes >= COPY_BELOW_BYTES)
        self.borrowed = borrowed and self._shares_entries  # the caller could change it
        squares = squares if whole else squares[self.row_numbers]
        self.row_squares = squares if self.scale == 1 else norms.row_squares(self.matrix)
        self.row_lengths: Array = np.sqrt(self.row_squares)
        self.frobenius2 = float(self.row_squares.sum())
        self.row_entries: Array = (
            np.diff(self.matrix.indptr) if self.sparse else np.broadcast_to(self.n, self.m)
        )
        self.entries = int(self.row_entries.sum())
        self.direct = engines.Direct(self.matrix, self.row_lengths)
        self._norms: dict[float, Array] = {}
        self._norms_lock = threading.Lock()

    @property
    def undamped(self) -> "Operator":
        """The operator of A alone."""
        return self

    def detach_if_small(self) -> None:
        """Copy a small matrix that the caller could change. Runs on equal matrices share a copy."""
        if self.borrowed and self.entries <= SMALL_ENTRIES:
            copy = _COPIES.get(key := (self.matrix.shape, self.entries, self.frobenius2))
            if copy is None or not same_entries(copy, self.matrix):
                copy = _COPIES[key] = self.matrix.copy()
            self.matrix, self.borrowed = copy, False
            self.direct = engines.Direct(copy, self.row_lengths)

    def row_norms(self, p: float) -> Array:
        """Return ‖aᵢ‖ₚ for every row."""
        if p == 2:
            return self.row_lengths
        found = self._norms.get(p)
        if found is None:
            found = norms.row_norms(self.matrix, self.peaks, p)
            with self._norms_lock:
                self._norms[p] = found
                if len(self._norms) > min(128, 4 + NORM_ENTRIES_KEPT // (self.m + 1)):
                    del self._norms[next(iter(self._norms))]
        return found

    def unchanged(self, v: Array, image: Array) -> bool:
        """Say whether the rows still have their norms, and Av still equals `image`."""
        with np.errstate(all="ignore"):
            moved = np.abs(self.matrix @ v - image) / self.row_lengths
            grown = np.abs(norms.row_squares(self.undamped.matrix) / self.undamped.row_squares - 1)
        return bool((moved <= ROUNDING * np.linalg.norm(v)).all() and (grown <= ROUNDING).all())

    @computed_once
    def witness(self) -> tuple[Array, Array]:
        """A vector and its image, for `unchanged`."""
        v = generator(0, Stream.PROBE).uniform(1, 2, self.n).astype(self.dtype)
        return v, self.matrix @ v

    @computed_once
    def row_weights(self) -> Array:
        """The running sum of the squared norms of the rows."""
        return self.row_squares.cumsum()

    @computed_once
    def column_weights(self) -> Array:
        """The running sum of the squared norms of the columns."""
        return norms.column_squares(self.matrix).cumsum()

    @computed_once
    def nonzeros(self) -> int:
        """The number of entries that are not zero."""
        return int(self.given.nnz if self.sparse else np.count_nonzero(self.given))

    @computed_once
    def peaks(self) -> Array:
        """The largest magnitude in each row."""
        return norms.row_peaks(self.matrix)

    @property
    def has_engine(self) -> bool:
        """Whether `engine` has been made."""
        return "engine" in vars(self)

    @computed_once
    def engine(self) -> engines.Direct:
        """The engine for repeated use. It depends on the matrix alone, so runs repeat exactly."""
        return self.engine_for(engines.STEPS_OF_A_SESSION, self.m / 20, self._gram_bytes)

    def engine_for(
        self, steps: float, block: float, gram_bytes: int = engines.GRAM_BYTES
    ) -> engines.Direct:
        """Return the engine that is quickest for `steps` steps of `block` rows."""
        return engines.choose(self.direct, steps, block, gram_bytes)

    @computed_once
    def pseudoinverse(self) -> Pseudoinverse:
        """A⁺, as a function of the right-hand side."""
        # A strong reference would be a cycle, which keeps A in memory until the collector runs.
        owner, direct = ref(self), self.direct

        def gram() -> Array:
            operator = owner()
            return (operator.engine if operator else direct).gram()

        return Pseudoinverse(direct, gram, self._gram_bytes)

    @computed_once
    def spectrum(self) -> Spectrum:
        """The singular values of the user's matrix."""
        return spectrum(self.engine, max(self.given.shape)).scaled(1 / self.scale)

    @computed_once
    def adjoint(self) -> Matrix:
        """Aᴴ, stored so that its rows are quick to reach when it is sparse."""
        return conj(self.matrix.T.tocsr() if self.sparse else self.matrix.T)

    @property
    def as_complex(self) -> "Operator":
        """The same matrix in complex arithmetic, for a complex b or x₀."""
        return self if self.dtype.kind == "c" else self._complex_copy

    @computed_once
    def _complex_copy(self) -> "Operator":
        return Operator(self.given.astype(complex), gram_bytes=self._gram_bytes)

    @property
    def nbytes(self) -> int:
        """The memory held by the matrix and by what has been computed from it so far."""
        made = vars(self)
        copy = None if self._shares_entries else self.matrix
        adjoint = made.get("adjoint") if self.sparse else None
        shared = sum(made[name].nbytes for name in ("engine", "pseudoinverse") if name in made)
        return int(shared) + nbytes(self.given, copy, adjoint) + 8 * self.m * (8 + len(self._norms))

    def __deepcopy__(self, memo: dict[int, Any]) -> "Operator":
        return self


def _without_zero_rows(A: Matrix, rows: Rows) -> Matrix:
    if not is_sparse(A):
        return A[rows]
    starts = np.append(A.indptr[rows], A.indptr[-1:])
    return csr_array((A.data, A.indices, starts), (len(rows), A.shape[1]))


def _row_sizes(A: Matrix) -> tuple[Array, Array]:
    """Return a size for each row, and the rows' squared norms. Only a zero row has size zero.

    One pass over A is enough unless a square is zero, overflows or is not a number.
    """
    with np.errstate(all="ignore"):
        squares = norms.row_squares(A)
        filled = squares[np.diff(A.indptr) > 0] if is_sparse(A) else squares
        if filled.min(initial=1) > 1e-200 and squares.max() < 1e200:
            return np.sqrt(squares), squares
        require_finite(A)
        return np.minimum(norms.row_peaks(A), 1e308), squares


def _scale(sizes: Array) -> float:
    """Return the power of two that centres the sizes of the rows on 1, or 1 if they are near it."""
    if not len(sizes):
        return 1.0
    low, high = math.log10(sizes.min()), math.log10(sizes.max())
    if high - low > WIDEST_ROW_RANGE:
        raise InputError(
            f"The rows of A differ in size by a factor of 1e{high - low:.0f}, more than "
            f"1e{WIDEST_ROW_RANGE}. Divide each equation by its largest coefficient."
        )
    centre = (low + high) / 2
    return 1.0 if abs(centre) < 8 else 2.0 ** min(1000, -round(centre * math.log2(10)))
