import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.matrices import scanner
from kaczmarz_core.running.inspector import Inspector
from kaczmarz_core.studies import tomography


@pytest.fixture(scope="module")
def scan():
    return tomography.Scan(tomography.scanner(12, 10), scanner.phantom(12), noise=0.05, seed=0)


@pytest.mark.parametrize(("method", "every"), [("cimmino", 1), ("cyclic", 64), ("motzkin", 64)])
def test_a_constrained_run_follows_a_plain_loop(scan, method, every):
    A, truth = kc.gallery.tomography(12, 10).toarray(), scan.picture.ravel()
    solver = scan.start(method, {}, nonnegative=True)
    run, x = solver.finish(), np.zeros(144)
    for k in range(run.iterations):
        rows = run.rows(k)
        x = x + A[rows].T @ ((scan.b - A @ x)[rows] / (A[rows] ** 2).sum(axis=1)) / len(rows)
        x = np.maximum(x, 0) if (k + 1) % every == 0 else x
        assert_allclose(run.rse[k + 1], np.sum((x - truth) ** 2) / np.sum(truth**2), 1e-6)
        if k == 150:
            assert_allclose(Inspector(solver).at(151).x, x, atol=1e-10)
    assert_allclose(run.x, x, atol=1e-10)


def test_the_discrepancy_principle_stops_at_the_size_of_the_noise(scan):
    A = kc.gallery.tomography(12, 10)
    noise = np.linalg.norm(scan.b - A @ scan.picture.ravel())
    solver = scan.start("lsqr", {}, nonnegative=False)
    k = scan.discrepancy_step(solver.finish())
    before, at = (np.linalg.norm(scan.b - A @ Inspector(solver).at(step).x) for step in (k - 1, k))
    assert at <= 1.02 * noise < before
