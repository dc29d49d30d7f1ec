"""Seeded test matrices that need no download. Each shows one thing about the methods."""

import math
from itertools import chain, combinations

import numpy as np
import scipy.sparse as sp

from ..base import progress
from ..base.arrays import Array, Matrix, chunks
from ..base.parameters import Parameter
from ..base.seeds import Stream, generator
from ..errors import InputError
from . import scanner

__all__ = [
    "badly_scaled",
    "bibd",
    "conditioned",
    "gaussian",
    "mixed_sparsity",
    "nearly_parallel",
    "sparse_random",
    "tomography",
]

MOST_ENTRIES = 500_000_000
STAGE = "Making the matrix"

ROWS = Parameter("m", "rows", 300, 1, 1e7, "The number of equations.", integer=True)
COLUMNS = Parameter("n", "columns", 100, 1, 1e7, "The number of unknowns.", integer=True)
POINTS = Parameter(
    "v", "v", 16, 2, 1000, "The number of points; a row for each pair.", integer=True
)
SUBSET = Parameter("k", "k", 8, 2, 1000, "A column for each subset of k points.", integer=True)
DENSITY = Parameter(
    "density", "density", 0.01, 0, 1, "The fraction of entries that are not zero.", low_open=True
)
CONDITION = Parameter(
    "condition", "condition number", 10.0, 1, 1e12, "The largest singular value over the least."
)
ANGLE = Parameter(
    "angle", "angle", 0.2, 0, 1.5, "Radians between each row and a common direction.", low_open=True
)
SPREAD = Parameter("spread", "spread", 1e3, 1, 1e12, "The longest row's norm over the shortest's.")
PIXELS = Parameter("size", "pixels across", 32, 2, 1024, "The picture's side.", integer=True)
VIEWS = Parameter("angles", "angles", 45, 1, 1440, "The directions of the rays.", integer=True)


def gaussian(m: int, n: int, seed: int = 0) -> Array:
    """Independent normal entries: rows are nearly orthogonal, so big blocks pay."""
    return _normal(generator(seed, Stream.MATRIX), *_shape(m, n))


def bibd(v: int, k: int) -> Matrix:
    """The paper's design matrices: all rows overlap alike, so η matters and p only rescales it.

    There is a row for each pair and a column for each k-subset of v points, both in lexicographic
    order, and a 1 where the pair lies in the subset.
    """
    v, k = int(POINTS.check(v)), int(SUBSET.check(k))
    check_design(v, k)
    n, per_column = math.comb(v, k), math.comb(k, 2)
    _check_entries(n * per_column)
    progress.report(STAGE)
    members = chain.from_iterable(combinations(range(v), k))
    subsets = np.fromiter(members, np.int32, n * k).reshape(n, k)
    i, j = (subsets[:, places] for places in np.triu_indices(k, 1))
    pairs = (i * (2 * v - i - 3) // 2 + j - 1).ravel()
    starts = np.arange(n + 1, dtype=np.int32) * per_column
    return sp.csc_array((np.ones(len(pairs)), pairs, starts), shape=(math.comb(v, 2), n)).tocsr()


def sparse_random(m: int, n: int, density: float = 0.01, seed: int = 0) -> Matrix:
    """Normal entries at random places: most rows share no unknown, and a step costs little."""
    m, n = int(ROWS.check(m)), int(COLUMNS.check(n))
    count = max(1, round(DENSITY.check(density) * m * n))
    _check_entries(count)
    progress.report(STAGE)
    rng = generator(seed, Stream.MATRIX)
    places = np.divmod(rng.choice(m * n, count, replace=False), n)
    return sp.csr_array((rng.standard_normal(count), places), shape=(m, n))


def conditioned(m: int, n: int, condition: float = 10.0, seed: int = 0) -> Array:
    """A chosen condition number κ: Kaczmarz steps grow like κ², LSQR's at most like κ.

    The singular values fall geometrically from 1 to 1/κ.
    """
    m, n = _shape(m, n)
    values = np.geomspace(1, 1 / CONDITION.check(condition), min(m, n))
    rng = generator(seed, Stream.MATRIX)
    U, V = (np.linalg.qr(_normal(rng, side, len(values))).Q for side in (m, n))
    A: Array = (U * values) @ V.T
    return A


def nearly_parallel(m: int, n: int, angle: float = 0.2, seed: int = 0) -> Array:
    """Rows that point almost the same way: single projections zigzag; solving a block does not.

    Each row has norm 1 and makes `angle` radians with the vector of ones.
    """
    angle = ANGLE.check(angle)
    A = gaussian(m, n, seed)
    if A.shape[1] == 1:
        return np.ones_like(A)
    A -= A.mean(axis=1, keepdims=True)
    A *= math.sin(angle) / _lengths(A)
    A += math.cos(angle) / math.sqrt(n)
    return A


def badly_scaled(m: int, n: int, spread: float = 1e3, seed: int = 0) -> Array:
    """Rows of very different length: RK neglects the short ones, while distances ignore scale.

    The norms run geometrically from 1 to `spread`, in random order.
    """
    m, n = _shape(m, n)
    rng = generator(seed, Stream.MATRIX)
    A = _normal(rng, m, n)
    A *= rng.permutation(np.geomspace(1, SPREAD.check(spread), m))[:, None] / _lengths(A)
    return A


def mixed_sparsity(m: int, n: int, seed: int = 0) -> Matrix:
    """Rows from nearly empty to full: p = 1 favours the sparse ones, large p the dense ones.

    Every row has 2-norm 1. The number of entries grows geometrically from 2 in the first row to n.
    """
    m, n = _shape(m, n)
    rng = generator(seed, Stream.MATRIX)
    counts = np.geomspace(min(2, n), n, m).round().astype(int)
    progress.report(STAGE)
    columns = np.concatenate([np.sort(rng.choice(n, count, replace=False)) for count in counts])
    starts = np.append(0, counts.cumsum())
    values = rng.standard_normal(len(columns))
    values /= np.sqrt(np.add.reduceat(values**2, starts[:-1])).repeat(counts)
    return sp.csr_array((values, columns, starts), shape=(m, n))


def tomography(size: int = 32, angles: int = 45) -> Matrix:
    """A CT scan: each row is a ray, and neighbouring rays are nearly parallel, so order matters.

    An entry is the exact length of a ray in one of `size` × `size` unit pixels.
    """
    size, angles = int(PIXELS.check(size)), int(VIEWS.check(angles))
    _check_entries(2 * angles * size**2)
    return scanner.ray_lengths(size, angles)


def check_design(v: int, k: int) -> None:
    """Raise `InputError` unless v points have subsets of size k."""
    if k > v:
        raise InputError(f"A subset of k = {k} points needs v ≥ {k}, not {v}. Lower k or raise v.")


def _shape(m: int, n: int) -> tuple[int, int]:
    m, n = int(ROWS.check(m)), int(COLUMNS.check(n))
    _check_entries(m * n)
    return m, n


def _check_entries(count: int) -> None:
    if count > MOST_ENTRIES:
        raise InputError(f"That matrix has over {MOST_ENTRIES:,} entries. Choose a smaller one.")


def _normal(rng: np.random.Generator, m: int, n: int) -> Array:
    A = np.empty((m, n))
    for rows in chunks(m, n):
        progress.report(STAGE, rows.start / m)
        rng.standard_normal(out=A[rows])
    return A


def _lengths(A: Array) -> Array:
    lengths: Array = np.sqrt(np.einsum("ij,ij->i", A, A))
    return lengths[:, None]
