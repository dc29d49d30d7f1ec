"""The matrix [A, λI] of a damped problem. It is never formed: each row only gains one entry.

[A, λI][x; v] = b is always consistent, and in its solution nearest to [x₀; 0], x minimises
‖Ax − b‖² + λ²‖x − x₀‖². So to damp a method, it is enough to run it unchanged on that system.
"""

import numpy as np

from ..base.arrays import Array, Matrix, Rows, conj, dense, dot
from ..base.once import computed_once
from ..errors import InputError
from .engines import GRAM_BYTES, Direct
from .operator import Operator

LARGEST = 1e50  # the largest λ for a scaled A. A step involves λ⁴, which must not overflow


class DampedMatrix:
    """Multiplies vectors by [A, λI], or by its transpose."""

    def __init__(self, A: Matrix, damp: float, *, transposed: bool = False) -> None:
        self.A, self.damp, self.dtype, self._transposed = A, damp, A.dtype, transposed
        m, n = A.shape
        self.shape = (n + m, m) if transposed else (m, n + m)

    @property
    def T(self) -> "DampedMatrix":  # noqa: N802
        """The transpose."""
        return DampedMatrix(self.A, self.damp, transposed=not self._transposed)

    def __matmul__(self, z: Array) -> Array:
        if self._transposed:
            return np.concatenate([self.A.T @ z, self.damp * z])
        n = self.A.shape[1]
        image: Array = self.A @ z[:n] + self.damp * z[n:]
        return image

    def gram(self) -> Array:
        """Return AAᴴ + λ²I."""
        return plus_diagonal(dense(self.A @ conj(self.A).T), self.damp**2)


def plus_diagonal(G: Array, value: float) -> Array:
    """Return G + value·I."""
    G = G.copy()
    G.flat[:: len(G) + 1] += value
    return G


class DampedEngine(Direct):
    """Wraps an engine of A. The Gram matrix is AAᴴ + λ²I, so one engine serves every λ."""

    def __init__(self, undamped: Direct, damp: float, row_lengths: Array) -> None:
        super().__init__(undamped.A, row_lengths)
        self.undamped, self.damp, self.name = undamped, damp, undamped.name

    def combine(self, u: Array, rows: Rows) -> Array:
        return np.concatenate([self.undamped.combine(u, rows), self.damp * u])

    def product(self, u: Array, rows: Rows) -> tuple[Array, float]:
        image, size = self.undamped.product(u, rows)
        extra = self.damp**2 * u
        return image + extra, size + dot(u, extra)

    def row_image(self, i: int) -> Array:
        image = self.undamped.row_image(i).copy()
        image[i] += self.damp**2
        return image

    def block(self, rows: Rows | slice) -> Array:
        return plus_diagonal(self.undamped.block(rows), self.damp**2)

    def gram(self) -> Array:
        return plus_diagonal(self.undamped.gram(), self.damp**2)


class DampedOperator(Operator):
    """The operator of a damped run. It has one extra unknown for each nonzero row of A.

    A zero row is left out, since it says nothing about x. `given` is still the user's A.
    """

    def __init__(self, A: Operator, damp: float) -> None:
        self._undamped, self.damp = A, damp * A.scale
        if not self.damp < LARGEST:
            raise InputError(
                "damp is so large compared with A that x could not move. Use a smaller damp."
            )
        self.given, self.dtype, self.scale, self.borrowed = A.given, A.dtype, A.scale, A.borrowed
        self.row_numbers, self.all_rows, self.m, self.n = A.row_numbers, A.all_rows, A.m, A.n + A.m
        self.sparse, self.matrix = False, DampedMatrix(A.matrix, self.damp)  # not a CSR array
        self.row_squares = A.row_squares + self.damp**2
        self.row_lengths = np.sqrt(self.row_squares)
        self.frobenius2 = float(self.row_squares.sum())
        self.row_entries, self.entries = A.row_entries + 1, A.entries + A.m
        self.direct = DampedEngine(A.direct, self.damp, self.row_lengths)
        self._latest_norms = 2.0, self.row_lengths

    @property
    def undamped(self) -> Operator:
        return self._undamped

    def row_norms(self, p: float) -> Array:
        latest, norms = self._latest_norms
        if p != latest:
            own = self.undamped.row_norms(p)
            top = np.maximum(own, self.damp)
            with np.errstate(under="ignore"):
                norms = top * (1 + (np.minimum(own, self.damp) / top) ** p) ** (1 / p)
            self._latest_norms = p, norms
        return self.row_lengths if p == 2 else norms

    def engine_for(self, steps: float, block: float, gram_bytes: int = GRAM_BYTES) -> Direct:
        return self._with(self.undamped.engine_for(steps, block, gram_bytes))

    @computed_once
    def engine(self) -> Direct:
        return self._with(self.undamped.engine)

    @computed_once
    def column_weights(self) -> Array:
        own = self.undamped.column_weights
        return np.append(own, own[-1] + self.damp**2 * (1.0 + self.all_rows))

    @computed_once
    def peaks(self) -> Array:
        return np.maximum(self.undamped.peaks, self.damp)

    @property
    def nbytes(self) -> int:
        """The memory held, apart from A."""
        return 64 * self.m

    def _with(self, engine: Direct) -> Direct:
        if engine is self.undamped.direct:
            return self.direct
        return DampedEngine(engine, self.damp, self.row_lengths)
