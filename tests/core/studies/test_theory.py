from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as some
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.linalg.operator import Operator
from kaczmarz_core.studies import theory
from tests.core import reference
from tests.core.systems import KINDS, make


def contractions(A, x=None, **parameters):
    run = kc.Problem(A, None if x is None else A @ x).solve("fgbk", max_iter=15, **parameters)
    return run, theory.fgbk_contractions(Operator(A), run, 15)


def test_the_counterexample():
    run, found = theory.counterexample()
    assert [run.rows(k).tolist() for k in range(2)] == [[1, 2], [0, 1, 2]]
    # AᵀA has eigenvalues 8 ± √10, the rows' 1-norms are 1, 3 and 4, and only row 1 is outside τ₀.
    gain = 0.3**2 * 26 * (8 - 10**0.5) / (8 + 10**0.5)
    assert_allclose(found.true[1], float(Fraction(1, 26)))
    assert_allclose([found.printed[1], found.repaired[1]], [1 - gain, 1 - gain / 26])
    assert found.printed[1] < 0 < found.true[1] < found.repaired[1]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("exact_block", [400, 20, 2])
def test_the_repaired_bound_is_the_formula(kind, exact_block, monkeypatch):
    monkeypatch.setattr(theory, "EXACT_BLOCK", exact_block)
    run, found = contractions(1e-30 * make(kind), eta=0.01, p=3)
    A = reference.full(make(kind))
    least = np.linalg.svd(A).S[np.linalg.matrix_rank(A) - 1]
    weights = np.linalg.norm(A, 3, axis=1) ** 2
    for k, bound in enumerate(found.repaired):
        rows = run.rows(k)
        share = weights[rows].sum() / weights.sum()
        assert_allclose(
            1 - bound, 0.01 ** (2 / 3) * share * (least / np.linalg.norm(A[rows], 2)) ** 2
        )


@settings(max_examples=300)
@given(
    some.data(), some.integers(1, 6), some.integers(1, 5), some.floats(1e-3, 1), some.floats(1, 9)
)
def test_the_repaired_bound_always_holds(data, m, n, eta, p):
    A = data.draw(arrays(int, (m, n), elements=some.integers(-4, 4)).filter(np.any))
    x = data.draw(arrays(int, n, elements=some.integers(-4, 4)))
    _, found = contractions(A, x, eta=eta, p=p)
    assert (found.true <= found.repaired + 1e-9).all()
    assert (found.repaired < 1).all()


def test_the_printed_bound_divides_by_zero_after_a_full_block():
    assert np.isnan(contractions(make("tall"), eta=1e-12)[1].printed[1:]).all()


def test_rks_mean_meets_its_bound_where_that_is_tight():
    A = sp.eye_array(10)
    problem = kc.Problem(A, np.ones(10))
    mean = theory.mean_rse([problem.solve("rk", seed=s, max_iter=10) for s in range(400)], 10)
    assert theory.rk_gain(Operator(A)) == pytest.approx(0.1)
    assert_allclose(mean, 0.9 ** np.arange(11), atol=0.02)  # four standard errors
