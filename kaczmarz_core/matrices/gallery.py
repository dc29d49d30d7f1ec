"""Seeded test matrices that need no download. Each shows one thing about the methods."""

import math
from itertools import chain, combinations

import numpy as np

from ..base import progress
from ..base.arrays import Array, Matrix, chunks
from ..base.backend import csc_array, csr_array
from ..base.parameters import Parameter
from ..base.seeds import Stream, generator
from ..base.shuffling import sample
from ..errors import InputError
from .scanner import Scanner

__all__ = [
    "badly_scaled",
    "bibd",
    "conditioned",
    "gaussian",
    "mixed_sparsity",
    "nearly_parallel",
    "sparse_random",
    "spiked",
    "tomography",
]

MOST_ENTRIES = 500_000_000
STAGE = "Making the matrix"

ROWS = Parameter("m", "rows", 300, 1, 1e7, "The number of equations.", integer=True)
COLUMNS = Parameter("n", "columns", 100, 1, 1e7, "The number of unknowns.", integer=True)
POINTS = Parameter(
    "v", "v", 16, 2, 1000, "The number of points. Each pair of points gives a row.", integer=True
)
SUBSET = Parameter(
    "k", "k", 8, 2, 1000, "Each subset of k points gives a column of the matrix.", integer=True
)
DENSITY = Parameter(
    "density", "density", 0.01, 0, 1, "The fraction of entries that are not zero.", low_open=True
)
CONDITION = Parameter(
    "condition",
    "condition number",
    10.0,
    1,
    1e12,
    "The largest singular value divided by the smallest.",
)
SPIKES = Parameter(
    "spikes", "spikes", 10, 0, 1e7, "How many singular values are far above the rest.", integer=True
)
ANGLE = Parameter(
    "angle",
    "angle",
    0.2,
    0,
    1.5,
    "The angle, in radians, between each row and a common direction.",
    low_open=True,
)
SPREAD = Parameter(
    "spread", "spread", 1e3, 1, 1e12, "The largest row norm divided by the smallest."
)
PIXELS = Parameter(
    "size", "pixels across", 32, 2, 1024, "The width of the picture, in pixels.", integer=True
)
VIEWS = Parameter(
    "angles", "angles", 45, 1, 1440, "The number of directions that rays come from.", integer=True
)


def gaussian(m: int, n: int, seed: int = 0) -> Array:
    """Independent normal entries. Long rows are nearly orthogonal, so large blocks work well.

    Args:
        m, n: The numbers of rows and columns.
        seed: Fixes the random entries.

    Returns:
        An m×n ndarray.

    Raises:
        InputError: If an argument is out of range, or there would be over 500 million entries.

    Example:
        >>> kc.gallery.gaussian(300, 100).shape
        (300, 100)
    """
    return _normal(generator(seed, Stream.MATRIX), *_shape(m, n))


def bibd(v: int, k: int) -> Matrix:
    """The paper's matrices of 0s and 1s. All rows have the same norm, so p only rescales η.

    There is a row for each pair and a column for each k-subset of v points, both in lexicographic
    order, and a 1 where the pair lies in the subset.

    Args:
        v: The number of points.
        k: The number of points in a subset, from 2 to v.

    Returns:
        A CSR array of shape (v choose 2, v choose k).

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> kc.gallery.bibd(7, 3).shape
        (21, 35)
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
    return csc_array((np.ones(len(pairs)), pairs, starts), shape=(math.comb(v, 2), n)).tocsr()


def sparse_random(m: int, n: int, density: float = 0.01, seed: int = 0) -> Matrix:
    """Normal entries at random positions. At low density, few rows overlap and steps are cheap.

    Args:
        m, n, seed: As for `gaussian`.
        density: The fraction of entries that are not zero, in (0, 1].

    Returns:
        An m×n CSR array.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> kc.gallery.sparse_random(200, 50, density=0.1).nnz
        1000
    """
    m, n = int(ROWS.check(m)), int(COLUMNS.check(n))
    count = max(1, round(DENSITY.check(density) * m * n))
    _check_entries(count)
    progress.report(STAGE)
    rng = generator(seed, Stream.MATRIX)
    places = np.divmod(sample(rng, m * n, count), n)
    return csr_array((rng.standard_normal(count), places), shape=(m, n))


def conditioned(m: int, n: int, condition: float = 10.0, seed: int = 0) -> Array:
    """You choose the condition number κ. Step counts can grow like κ², but for LSQR only like κ.

    The singular values fall geometrically from 1 to 1/κ.

    Args:
        m, n, seed: As for `gaussian`.
        condition: κ, from 1 to 10¹².

    Returns:
        An m×n ndarray.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> round(np.linalg.cond(kc.gallery.conditioned(30, 10, condition=50)))
        50
    """
    m, n = _shape(m, n)
    values = np.geomspace(1, 1 / CONDITION.check(condition), min(m, n))
    return _with_singular_values(values, m, n, seed)


def spiked(m: int, n: int, spikes: int = 10, seed: int = 0) -> Array:
    """A few singular values (spikes) are large. A block helps if its rows outnumber the spikes.

    The spikes fall geometrically from 1,000 to 10, and the other singular values evenly from 2
    to 1. The singular vectors are random.

    Args:
        m, n, seed: As for `gaussian`.
        spikes: The number of spikes. A number above min(m, n) is reduced to min(m, n).

    Returns:
        An m×n ndarray.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> print(np.linalg.svd(kc.gallery.spiked(9, 5, spikes=3)).S.round(6))
        [1000.  100.   10.    2.    1.]
    """
    m, n = _shape(m, n)
    spikes = min(int(SPIKES.check(spikes)), m, n)
    values = np.append(np.geomspace(1000, 10, spikes), np.linspace(2, 1, min(m, n) - spikes))
    return _with_singular_values(values, m, n, seed)


def nearly_parallel(m: int, n: int, angle: float = 0.2, seed: int = 0) -> Array:
    """The rows are nearly parallel, so projections zigzag. Solving a block of rows at once helps.

    Each row has norm 1 and makes an angle of `angle` radians with the vector of ones.

    Args:
        m, n, seed: As for `gaussian`.
        angle: In radians, in (0, 1.5].

    Returns:
        An m×n ndarray.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> print(np.arccos(kc.gallery.nearly_parallel(3, 4, angle=0.1) @ np.full(4, 0.5)))
        [0.1 0.1 0.1]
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
    """Row norms vary widely. RK rarely picks short rows, but rules that use distance ignore scale.

    The norms run geometrically from 1 to `spread`, in random order.

    Args:
        m, n, seed: As for `gaussian`.
        spread: The largest row norm divided by the smallest, from 1 to 10¹².

    Returns:
        An m×n ndarray.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> print(np.sort(np.linalg.norm(kc.gallery.badly_scaled(3, 5, spread=100), axis=1)))
        [  1.  10. 100.]
    """
    m, n = _shape(m, n)
    rng = generator(seed, Stream.MATRIX)
    A = _normal(rng, m, n)
    A *= rng.permutation(np.geomspace(1, SPREAD.check(spread), m))[:, None] / _lengths(A)
    return A


def mixed_sparsity(m: int, n: int, seed: int = 0) -> Matrix:
    """Rows range from nearly empty to full. p = 1 favours sparse rows, and a large p dense rows.

    Every row has 2-norm 1. The number of entries grows geometrically from 2 in the first row to n.

    Args:
        m, n, seed: As for `gaussian`.

    Returns:
        An m×n CSR array.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> print(np.diff(kc.gallery.mixed_sparsity(4, 16).indptr))
        [ 2  4  8 16]
    """
    m, n = _shape(m, n)
    rng = generator(seed, Stream.MATRIX)
    counts = np.geomspace(min(2, n), n, m).round().astype(int)
    progress.report(STAGE)
    columns = np.concatenate([np.sort(rng.choice(n, count, replace=False)) for count in counts])
    starts = np.append(0, counts.cumsum())
    values = rng.standard_normal(len(columns))
    values /= np.sqrt(np.add.reduceat(values**2, starts[:-1])).repeat(counts)
    return csr_array((values, columns, starts), shape=(m, n))


def tomography(size: int = 32, angles: int = 45) -> Matrix:
    """A CT scan, with one row for each ray. Nearby views are alike, so the order of rows matters.

    An entry is the exact length of a ray in one of `size` × `size` unit pixels.

    Args:
        size: The number of pixels across the picture, from 2 to 1024.
        angles: The number of parallel-beam views, spread over 180°; at most 1440.

    Returns:
        A CSR array with a column for each pixel and about √2·`size` rows for each view.
        A ray that misses the picture is a zero row.

    Raises:
        InputError: As for `gaussian`.

    Example:
        >>> kc.gallery.tomography(16, 10).shape
        (240, 256)
    """
    size, angles = int(PIXELS.check(size)), int(VIEWS.check(angles))
    _check_entries(2 * angles * size**2)
    return Scanner.even(size, angles).matrix()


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


def _with_singular_values(values: Array, m: int, n: int, seed: int) -> Array:
    rng = generator(seed, Stream.MATRIX)
    with progress.large_stage(STAGE, 4 * m * n * values.itemsize):
        U, V = (np.linalg.qr(_normal(rng, side, len(values))).Q for side in (m, n))
        return (U * values) @ V.T


def _lengths(A: Array) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", A, A))[:, None]
