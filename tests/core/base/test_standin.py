"""The NumPy stand-in against SciPy."""

import io

import numpy as np
import pytest
import scipy.linalg as la
import scipy.sparse as sp
import scipy.sparse.linalg as sla
from numpy.testing import assert_allclose, assert_array_equal

from kaczmarz_core.base import shuffling
from kaczmarz_core.base.standin import blas, compressed, lapack, lsqr, sparse, strips

SEEDS = range(16)


def numbers(rng, shape, imaginary):
    return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if imaginary else 0)


def twins(rng, m, n, kind="csr"):
    """One matrix in both libraries, with empty lines, duplicates, zeros and unsorted indices."""
    lines, width = (m, n) if kind == "csr" else (n, m)
    counts = rng.integers(rng.choice([1, 3, 30], p=[0.1, 0.45, 0.45]), size=lines)
    counts *= rng.random(lines) < 0.7
    data = numbers(rng, counts.sum(), rng.random() < 0.4) * 10.0 ** rng.choice([-140, 0, 140])
    data[rng.random(len(data)) < 0.1] = 0
    parts = data, rng.integers(width, size=len(data)), np.append(0, counts.cumsum())
    make = (getattr(library, f"{kind}_array") for library in (sparse, sp))
    return [array(tuple(part.copy() for part in parts), (m, n)) for array in make]


def assert_close(ours, theirs, tolerance=1e-13):
    ours, theirs = (A.toarray() if hasattr(A, "toarray") else A for A in (ours, theirs))
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    assert_allclose(ours, theirs, rtol=0, atol=tolerance * np.abs(theirs).max(initial=0))


def assert_stored_alike(ours, theirs):
    assert (ours.format, ours.shape, ours.nnz) == (theirs.format, theirs.shape, theirs.nnz)
    assert ours.indices.dtype == ours.indptr.dtype == np.int32
    assert_array_equal(ours.indices, theirs.indices)
    assert_array_equal(ours.indptr, theirs.indptr)
    assert_close(ours.data, theirs.data)


@pytest.fixture(params=[(seed, kind) for seed in SEEDS for kind in ("csr", "csc")], ids=str)
def case(request):
    rng = np.random.default_rng(request.param[0])
    return rng, *twins(rng, *rng.integers(1, 25, size=2), request.param[1])


def test_conversions(case):
    _, ours, theirs = case
    for convert in (
        lambda A: A.T,
        lambda A: A.tocsr(),
        lambda A: A.tocsc(),
        lambda A: A.conj().copy(),
        lambda A: A * 0.5,
    ):
        assert_stored_alike(convert(ours), convert(theirs))
    assert_stored_alike(sparse.csr_array(ours), sp.csr_array(theirs))
    assert_close(ours, theirs)
    assert_close(ours.astype(complex), theirs.copy().astype(complex))
    assert_close(ours.diagonal(), theirs.diagonal())
    for axis in (0, 1):
        assert_close(ours.sum(axis=axis), theirs.sum(axis=axis))
    data, *places = ours.tocoo()
    assert_stored_alike(sparse.csr_array((data, places), ours.shape), theirs.tocoo().tocsr())

    assert ours.has_canonical_format == theirs.has_canonical_format
    for A in (ours, theirs):
        A.sum_duplicates()
        A.eliminate_zeros()
    assert ours.has_canonical_format
    assert_stored_alike(ours.T, theirs.T)
    assert_stored_alike(abs(ours), abs(theirs))


def test_indexing(case):
    rng, ours, theirs = case
    m, n = ours.shape
    rows, columns = rng.integers(-m, m, size=9), rng.integers(n, size=9)
    masks = rng.random(m) < 0.5, rng.random(n) < 0.5
    for key in (rows, rows[:0], masks[0], np.s_[:], np.s_[1:], np.s_[m // 2 : 99], np.s_[::-2]):
        assert_close(ours[key], theirs[key])
    for key in (columns, masks[1], np.s_[n - 1 : n]):
        assert_close(ours[:, key], theirs[:, key])
    assert_close(ours[rows % m, columns], theirs[rows % m, columns])
    with pytest.raises(IndexError):
        ours[np.array([m])]


def test_products(case, monkeypatch):
    rng, ours, theirs = case
    m, n = ours.shape
    for imaginary in (False, True):
        x, X, u = (numbers(rng, shape, imaginary) for shape in (n, (n, 3), m))
        assert_close(ours @ x, theirs @ x)
        assert_close(ours @ X, theirs @ X)
        assert_close(u @ ours, u @ theirs)
    for terms, cells, kind in ((7, 0, "csr"), (7, 10**6, "csc"), (1 << 16, 8, "csr")):
        monkeypatch.setattr(compressed, "TERMS", terms)
        monkeypatch.setattr(compressed, "CELLS_PER_TERM", cells)
        right, expected = twins(rng, n, 11, kind)
        assert_close(ours @ right, theirs @ expected)
        assert (ours @ right).nnz == (theirs @ expected).nnz
    with pytest.raises(ValueError, match="cannot be multiplied"):
        ours @ np.ones(n + 1)


def test_a_product_does_not_depend_on_how_many_came_before(case, monkeypatch):
    rng, ours, _ = case
    monkeypatch.setattr(strips.Strips, "pay", lambda *_: True)
    for canonical, imaginary in np.ndindex(2, 2):
        A, x = ours.copy(), numbers(rng, ours.shape[1], imaginary)
        if canonical:
            A.sum_duplicates()
        first, *later = (A @ x for _ in range(sparse.PLAIN_PRODUCTS + 2))
        assert_array_equal(later[-1], first)


def test_stacking_and_saving(case):
    rng, ours, theirs = case
    below, expected = twins(rng, 4, ours.shape[1])
    assert_close(sparse.vstack([ours, below], "csr"), sp.vstack([theirs, expected]))
    sparse.save_npz(file := io.BytesIO(), ours)
    assert_stored_alike(ours, sp.load_npz(io.BytesIO(file.getvalue())))


def test_a_shape_of_more_cells_than_32_bits_can_number():
    rng, shape = np.random.default_rng(0), (100_000, 90_000)
    entries = (
        rng.standard_normal(500),
        tuple(side - 1 - rng.integers(40, size=500) for side in shape),
    )
    ours, theirs = sparse.csr_array(entries, shape), sp.csr_array(entries, shape)
    assert_stored_alike(ours.tocsc(), theirs.tocsc())
    assert_stored_alike(ours @ ours.T, (theirs @ theirs.T).sorted_indices())


@pytest.mark.parametrize("scale", [0, 1e-320, 1e-200, 1, 1e200, 1e307])
@pytest.mark.parametrize("imaginary", [False, True])
def test_norm(scale, imaginary):
    for size in (0, 1, 20):
        v = scale * numbers(np.random.default_rng(size), size, imaginary)
        assert_allclose(blas.norm(v), la.norm(v), rtol=1e-14, atol=2e-323)


@pytest.mark.parametrize("seed", SEEDS)
def test_dense_routines(seed):
    rng, imaginary = np.random.default_rng(seed), seed % 2
    n = (1, 2, 9, 64, 65, 150, 30, 129)[seed // 2]
    B = numbers(rng, (n, n + 3), imaginary) * np.geomspace(1, 0.1, n)[:, None]
    G, v = B @ B.conj().T, numbers(rng, n, imaginary)

    def both(name, *arguments, **options):
        libraries = (library.get_blas_funcs(name, dtype=G.dtype) for library in (blas, la))
        return [routine(*arguments, **options) for routine in libraries]

    assert_close(*both("hemv" if imaginary else "symv", 2.0, G.T, v))
    for trans, lower in np.ndindex(2, 2):
        assert_close(*both("trsv", G, v, trans=trans, lower=lower), 1e-11)
    x, y = rng.standard_normal((2, n))
    assert_allclose(blas.ddot(x, y), la.blas.ddot(x, y), atol=1e-13)
    expected = la.blas.daxpy(x, y.copy(), n, 0.3)
    blas.daxpy(x, y, n, 0.3)
    assert_close(y, expected)

    found = []
    for library in (lapack, la):
        names = ("lange", "potrf", "pocon", "potrs")
        lange, potrf, pocon, potrs = library.get_lapack_funcs(names, (G,))
        factor, failed = potrf(G, clean=False)
        assert not failed
        assert potrf(-G)[1]
        found.append((potrs(factor, v)[0], pocon(factor, lange("1", G))[0]))
    (x, rcond), (expected, expected_rcond) = found
    assert_close(x, expected, 1e-14 / expected_rcond)
    assert_allclose(rcond, expected_rcond, rtol=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_lsqr(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(5, 40, size=2)
    A = numbers(rng, (m, n), seed % 2)
    A[:, -1] = A[:, 0] if seed % 3 else 0
    b = A @ numbers(rng, n, seed % 2) if seed % 4 < 2 else numbers(rng, m, seed % 2)

    def both(**limits):
        products = A.shape, A.dot, A.conj().T.dot
        return [
            library.lsqr(
                library.LinearOperator(*products, dtype=A.dtype), b, atol=0, btol=0, **limits
            )[:2]
            for library in (lsqr, sla)
        ]

    (x, reason), _ = both(conlim=1e12, iter_lim=500)
    assert reason in {lsqr.SOLVED, lsqr.LEAST_SQUARES}
    assert_close(x, np.linalg.lstsq(A, b)[0], 1e-11)
    for conlim, limit in ((1e12, 3), (2.5, 500)):
        (x, reason), (expected, expected_reason) = both(conlim=conlim, iter_lim=limit)
        assert reason == expected_reason
        assert_close(x, expected)


@pytest.mark.parametrize(("population", "count"), [(9, 1), (9, 9), (10**5, 2000), (10**13, 500)])
def test_a_sample_is_numpys_own_where_indices_are_narrow(population, count, monkeypatch):
    monkeypatch.setattr(shuffling, "LARGEST_INDEX", 0)
    ours, theirs = np.random.default_rng(1), np.random.default_rng(1)
    expected = theirs.choice(population, count, replace=False)
    assert_array_equal(shuffling.sample(ours, population, count), expected)
    assert ours.random() == theirs.random()
