"""How products with A are done: directly, or through the Gram matrix G = AAᴴ.

A Kaczmarz step moves x along d = Aᴴu, where u is zero outside the selected rows. To continue, a
run needs only Ad = Gu and ‖d‖² = uᴴGu, and an engine computes those two. Runs can share an engine,
because it holds no state of a run. All engines give the same results, up to rounding.
"""

from typing import Any

import numpy as np

from ..base.arrays import (
    Array,
    Matrix,
    Rows,
    adjoint_times,
    conj,
    dense,
    dot,
    is_sparse,
    nbytes,
    norm2,
    principal,
)
from ..base.backend import get_blas_funcs
from . import gram

# Nanoseconds on one ordinary machine. Only their ratios matter.
DENSE_ENTRY = 0.25
SPARSE_ENTRY = 1.0
SPARSE_CALL = 6_000.0
SPARSE_SLICE = 60_000.0
GATHER = 4  # copying rows out and then reading them costs this many times reading them in place

STEPS_OF_A_SESSION = 5_000  # a shared engine is chosen as if it would serve this many steps
GRAM_BYTES = 256 << 20  # G may take this much memory, or as much as A if that is more
HEAVY_COLUMN = 32  # entries; such a column alone would put over a thousand entries into G
SMALL_GRAM = 160  # rows; a smaller G is quicker to multiply whole than to select rows from


class Direct:
    """Multiplies by Aᴴ and then by A. Needs no set-up and no memory."""

    name = "direct"
    nbytes = 0

    def __init__(self, A: Matrix, row_lengths: Array) -> None:
        self.A = A
        self.row_lengths = row_lengths
        self.m, self.n = map(int, A.shape)
        self.sparse = is_sparse(A)
        self._transpose = A.T
        entries = int(A.nnz) + self.n if self.sparse else self.m * self.n
        self._pass = SPARSE_CALL + SPARSE_ENTRY * entries if self.sparse else DENSE_ENTRY * entries
        # Below this many rows, copying them out is quicker than a pass over A.
        self._few_of_A = self.m / GATHER * (1 - SPARSE_SLICE / self._pass if self.sparse else 1)

    def combine(self, u: Array, rows: Rows) -> Array:
        """Return d = Aᴴu, for a u that is zero outside `rows`."""
        if len(rows) < self._few_of_A:
            return adjoint_times(self.A[rows], u[rows])
        d: Array = conj(self._transpose @ conj(u))
        return d

    def product(self, u: Array, rows: Rows) -> tuple[Array, float]:
        """Return Ad and ‖d‖²."""
        d = self.combine(u, rows)
        return self.A @ d, norm2(d)

    def row_image(self, i: int) -> Array:
        """Return Ad for d = aᵢᴴ, which the caller must not change."""
        u = np.zeros(self.m, self.A.dtype)
        u[i] = 1
        return self.product(u, np.array([i]))[0]

    def block(self, rows: Rows | slice) -> Array:
        """Return the dense Gram matrix of some rows, which the caller must not change."""
        part = self.A[rows]
        return dense(part @ conj(part).T)

    def gram(self) -> Array:
        """Return the whole of G as a dense array, which the caller must not change."""
        return gram.form(self.A)

    def step_cost(self, block: float) -> float:
        """Estimate the nanoseconds that the direct `product` takes for `block` rows."""
        slicing = GATHER * block / max(1, self.m) * self._pass
        if self.sparse:
            slicing += SPARSE_SLICE
        return self._pass + min(self._pass, slicing)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Direct":
        return self


class DenseGram(Direct):
    """Keeps G as a dense array. This suits a wide A, and methods that take few rows at a time."""

    name = "Gram"

    def __init__(self, direct: Direct) -> None:
        super().__init__(direct.A, direct.row_lengths)
        self.G = gram.form(self.A)
        self.nbytes = self.G.nbytes
        dtype = self.G.dtype
        self._symv = get_blas_funcs("hemv" if dtype.kind == "c" else "symv", dtype=dtype)
        whole = self.cost(self.m, self.m)
        self._whole_is_slow = whole > self.step_cost(self.m)
        self._few_of_G = min(whole, self.step_cost(self.m)) / self.cost(self.m, 1)
        # For a block of fewer rows than this, G is quicker than A.
        self.few_rows = self._few_of_G if self._whole_is_slow else self.m + 1.0

    @staticmethod
    def cost(m: int, block: float) -> float:
        """Estimate the nanoseconds that `product` takes for `block` rows."""
        return DENSE_ENTRY * m * min(GATHER * block, m / 2)

    def product(self, u: Array, rows: Rows) -> tuple[Array, float]:
        if self.m < SMALL_GRAM:
            image = self.G.dot(u)
        elif len(rows) < self._few_of_G:
            image = conj(conj(u[rows]).dot(self.G.take(rows, axis=0)))
        elif self._whole_is_slow:
            return super().product(u, rows)
        else:  # BLAS reads the C-ordered G as its transpose, which is its conjugate
            image = conj(self._symv(1.0, self.G.T, conj(u)))
        return image, dot(u, image)

    def row_image(self, i: int) -> Array:
        return conj(self.G[i])

    def block(self, rows: Rows | slice) -> Array:
        return principal(self.G, rows)

    def gram(self) -> Array:
        return self.G


class SparseGram(Direct):
    """Keeps G = LLᴴ + HHᴴ, where H has the few columns of A with many entries, and L the rest.

    LLᴴ is sparse, so it is formed. HHᴴ would be dense, so it is applied as two products.
    In stat96v5, three columns of 75,779 account for 98% of the entries of G.
    """

    name = "sparse Gram"

    def __init__(self, direct: Direct) -> None:
        super().__init__(direct.A, direct.row_lengths)
        heavy = gram.column_counts(self.A) > HEAVY_COLUMN
        light = self.A[:, ~heavy] if heavy.any() else self.A
        self._light = light @ conj(light).T
        self._heavy = self.A[:, heavy]
        self._heavy_adjoint = conj(self._heavy).T
        self.nbytes = nbytes(self._light, self._heavy)

    @staticmethod
    def setup_cost(A: Matrix) -> float:
        """Estimate the nanoseconds of set-up."""
        counts = gram.column_counts(A)
        light = counts[counts <= HEAVY_COLUMN]
        return gram.SPARSE_MULTIPLY_ADD * float((light**2).sum() + 2 * A.nnz)

    @staticmethod
    def cost(A: Matrix) -> float:
        """Estimate the nanoseconds of one `product`, from a sample of the rows."""
        counts = gram.column_counts(A)
        light = counts <= HEAVY_COLUMN
        sample = A[np.linspace(0, A.shape[0] - 1, 32).astype(int)]
        sample.data = sample.data * light[sample.indices]
        entries = (A @ sample.T).nnz * A.shape[0] / 32 + 2 * counts[~light].sum()
        return 3 * SPARSE_CALL + SPARSE_ENTRY * float(entries)

    def product(self, u: Array, rows: Rows) -> tuple[Array, float]:  # noqa: ARG002
        image: Array = self._light @ u
        if self._heavy.nnz:
            image += self._heavy @ (self._heavy_adjoint @ u)
        return image, dot(u, image)

    def block(self, rows: Rows | slice) -> Array:
        G = dense(self._light[rows][:, rows])
        if self._heavy.nnz:
            heavy = self._heavy[rows]
            G += dense(heavy @ conj(heavy).T)
        return G

    def gram(self) -> Array:
        G = gram.form(self._heavy) if self._heavy.nnz else np.zeros((self.m, self.m), self.A.dtype)
        light = self._light.tocoo()
        G[light.row, light.col] += light.data
        return G


def choose(direct: Direct, steps: float, block: float, gram_bytes: int = GRAM_BYTES) -> Direct:
    """Return the engine that is quickest, set-up included, for `steps` steps of `block` rows."""
    A, m = direct.A, direct.m
    totals: dict[type[DenseGram] | type[SparseGram], float] = {}
    direct_total = steps * direct.step_cost(block)
    if m and m * m * A.dtype.itemsize <= max(gram_bytes, nbytes(A)):
        totals[DenseGram] = gram.forming_cost(A) + steps * DenseGram.cost(m, block)
    if m and direct.sparse and direct_total > 30 * SPARSE_ENTRY * A.nnz + 20 * SPARSE_SLICE:
        setup = SparseGram.setup_cost(A)
        # Ask `cost` only if G might pay, since `cost` itself takes as long as a few steps.
        if setup < totals.get(DenseGram, direct_total):
            totals[SparseGram] = setup + steps * SparseGram.cost(A)
    best = min(totals, key=totals.__getitem__, default=None)
    return best(direct) if best and totals[best] < direct_total else direct
