from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core import gallery
from kaczmarz_core.matrices import Recipe
from tests.core.reference import full
from tests.shared import collection_matrix

SEEDED = ["gaussian", "sparse_random", "conditioned", "nearly_parallel", "badly_scaled"]


@pytest.mark.parametrize(("v", "k"), [(2, 2), (5, 2), (7, 4), (6, 6)])
def test_bibd_is_pairs_against_subsets(v, k):
    subsets = list(combinations(range(v), k))
    expected = [[set(pair) <= set(s) for s in subsets] for pair in combinations(range(v), 2)]
    assert_array_equal(gallery.bibd(v, k).toarray(), expected)


def test_bibd_16_8_is_the_collections():
    assert (gallery.bibd(16, 8) != collection_matrix("JGD_BIBD/bibd_16_8")).nnz == 0


@pytest.mark.parametrize("name", [*SEEDED, "mixed_sparsity", "spiked"])
def test_matrices_repeat_with_their_seed_and_take_any_shape(name):
    make = getattr(gallery, name)
    first, again, other = (full(make(30, 20, seed=seed)) for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)
    for shape in [(1, 1), (1, 5), (5, 1), (4, 9)]:
        assert make(*shape).shape == shape
        assert kc.Problem(make(*shape)).solve("lsqr").status == "converged"


def test_each_matrix_has_the_property_that_it_is_named_for():
    assert gallery.sparse_random(200, 50, 0.03).nnz == 300
    assert_allclose(np.linalg.cond(gallery.conditioned(20, 50, 1e4)), 1e4)
    assert_allclose(gallery.nearly_parallel(9, 16, 0.1).sum(axis=1) / 4, np.cos(0.1))
    assert_allclose(np.linalg.norm(gallery.nearly_parallel(9, 16, 0.1), axis=1), 1)
    lengths = np.linalg.norm(gallery.badly_scaled(9, 16, 500), axis=1)
    assert_allclose([lengths.min(), lengths.max()], [1, 500])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("spiked_9_6_3", [1000, 100, 10, 2, 1.5, 1]),
        ("spiked_5_9_2_7", [1000, 10, 2, 1.5, 1]),
        ("spiked_3_3_0", [2, 1.5, 1]),
        ("spiked_3_8", [1000, 100, 10]),
    ],
)
def test_the_singular_values_of_spiked(name, values):
    assert_allclose(np.linalg.svd(Recipe.parse(name).make()).S, values)


def test_p_favours_sparse_or_dense_rows_of_mixed_sparsity():
    problem = kc.Problem(gallery.mixed_sparsity(300, 200))
    entries = np.diff(problem.A.indptr)
    low, high = (entries[problem.solve(eta=0.3**p, p=p).rows(0)].mean() for p in (1, 6))
    assert (entries[0], entries[-1]) == (2, 200)
    assert high > 3 * low


@pytest.mark.parametrize(
    "call",
    [
        lambda: gallery.bibd(60, 30),
        lambda: gallery.bibd(4, 5),
        lambda: gallery.gaussian(0, 3),
        lambda: gallery.gaussian(10**6, 10**6),
        lambda: gallery.sparse_random(5, 5, 2),
        lambda: gallery.conditioned(5, 5, 0.5),
        lambda: gallery.spiked(5, 5, -1),
        lambda: gallery.spiked(5, 5, 1.5),
    ],
)
def test_impossible_matrices_are_refused(call):
    with pytest.raises(kc.InputError):
        call()
