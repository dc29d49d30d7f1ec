"""x*, by each of its routes, and the singular values."""

import tracemalloc

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.base import progress
from kaczmarz_core.linalg import gram, pseudoinverse, spectrum
from kaczmarz_core.linalg.operator import Operator
from tests.core import reference
from tests.core.systems import KINDS, make
from tests.shared import collection_matrix


def assert_close(x, expected, tolerance):
    assert np.linalg.norm(x - expected) <= tolerance * np.linalg.norm(expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("small", [10**6, 0], ids=["svd", "cholesky or lsqr"])
def test_x_star_is_the_pseudoinverse_solution(kind, noise, small, monkeypatch):
    monkeypatch.setattr(pseudoinverse, "SMALL_ENTRIES", small)
    problem = kc.Problem(make(kind), noise=noise)
    assert_close(problem.x_star, np.linalg.pinv(reference.full(problem.A)) @ problem.b, 1e-11)


@pytest.mark.parametrize("shape", [(400, 150), (150, 400)])
@pytest.mark.parametrize("condition", [1e2, 1e4, 1e6, 1e9])
def test_the_error_of_x_star_grows_with_the_condition_number_not_its_square(shape, condition):
    A = kc.gallery.conditioned(*shape, condition)
    V = np.linalg.svd(A, full_matrices=False).Vh.T
    x = V @ np.ones(150)
    assert_close(kc.Problem(A, A @ x).x_star, x, 3e-15 * condition)


def test_least_squares_weights_are_kept_on_badly_scaled_rows():
    problem = kc.Problem(kc.gallery.badly_scaled(400, 150, 1e4), noise=0.01)
    assert_close(problem.x_star, np.linalg.pinv(problem.A) @ problem.b, 1e-10)


def test_a_large_sparse_rank_deficient_matrix_is_never_made_dense():
    half = kc.gallery.sparse_random(4000, 20_000, 5e-4)
    A = sp.vstack([half, half])
    x = A.T @ np.cos(np.arange(8000))
    tracemalloc.start()
    found = kc.Problem(A, A @ x).x_star
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_close(found, x, 1e-12)
    assert peak < 30e6


@pytest.mark.parametrize("trim", ["square", "wide", "tall"])
def test_a_large_ill_conditioned_sparse_matrix(trim):
    n = 8000
    A = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(n, n)).tocsr()
    A = {"square": A, "wide": A[:-5], "tall": A[:, :-5]}[trim]
    x = A.T @ np.random.default_rng(0).standard_normal(A.shape[0])
    assert_close(kc.Problem(A, A @ x).x_star, x, 1e-7)


def test_an_x_star_that_cannot_be_trusted_is_refused(monkeypatch):
    monkeypatch.setattr(pseudoinverse, "LSQR_LIMIT", 10)
    A = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(5000, 10_000)).tocsr()
    with pytest.raises(kc.InputError, match=r"kc\.solve"):
        kc.Problem(sp.vstack([A, A])).solve()


@pytest.mark.parametrize(
    "A",
    [
        kc.gallery.gaussian(700, 30) * (1 + 1j) + kc.gallery.gaussian(700, 30, seed=1),
        kc.gallery.sparse_random(300, 900, 0.002) * 1j,
        kc.gallery.bibd(10, 5),
        kc.gallery.bibd(10, 5).T,
    ],
)
def test_each_way_of_forming_the_gram_matrix(A):
    assert_allclose(gram.form(A), reference.full(A @ A.conj().T), atol=1e-11)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("scale", [1, 1e-120])
def test_singular_values(kind, scale):
    A = reference.full(make(kind))
    found = Operator(scale * make(kind)).spectrum
    assert found.rank == np.linalg.matrix_rank(A)
    assert_allclose(found.values / scale, np.linalg.svd(A, compute_uv=False)[: found.rank], 1e-9)


def test_a_large_condition_number_is_exact():
    assert_allclose(Operator(kc.gallery.conditioned(90, 40, 1e10)).spectrum.condition, 1e10, 1e-4)


@pytest.mark.parametrize("rank", [300, 250, 20])
def test_estimates_are_labelled_and_lie_between_the_true_extremes(rank, monkeypatch):
    monkeypatch.setattr(spectrum, "GRAM_SIDE", 0)
    monkeypatch.setattr(spectrum, "QR_FLOPS", 0)
    A = kc.gallery.conditioned(900, rank, 4) @ kc.gallery.conditioned(rank, 300, 1)
    found = Operator(A).spectrum
    assert (found.exact, found.rank) == (False, None)
    assert 3.9 < found.condition < 4 + 1e-9


@pytest.mark.parametrize(
    ("name", "rank", "condition"), [("crew1", 135, 70.1942 / 3.85752), ("stat96v5", 2305, 4.22653)]
)
def test_the_papers_matrices(name, rank, condition):
    found = Operator(collection_matrix(f"Meszaros/{name}")).spectrum
    assert found.rank == rank
    assert_allclose(found.condition, condition, 1e-5)


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_a_large_cholesky_factorisation_is_right_and_makes_no_copy(imaginary):
    rng, n = np.random.default_rng(0), pseudoinverse.SHORT_CHOLESKY_SIDE + 500
    B = rng.normal(size=(n, n + 99)) + imaginary * rng.normal(size=(n, n + 99))
    G, v = B @ B.conj().T, rng.normal(size=n)
    own = G.copy()
    tracemalloc.start()
    solve = pseudoinverse.cholesky_solver(own, 1e-10, overwrite=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (1.5 if imaginary else 0.5) * G.nbytes  # a complex one is conjugated once
    assert np.allclose(solve(v), np.linalg.solve(G, v), rtol=1e-8, atol=1e-12)
    singular = G - B[:, n - 1 :] @ B[:, n - 1 :].conj().T  # only n − 1 columns of B are left
    assert pseudoinverse.cholesky_solver(singular, 1e-10) is None


def test_factorising_a_large_block_is_not_announced_as_finding_the_solution():
    stages = []
    with progress.listening(lambda stage, _: stages.append(stage)):
        assert pseudoinverse.cholesky_solver(np.eye(pseudoinverse.SHORT_CHOLESKY_SIDE + 1), 1e-10)
    assert stages == []
