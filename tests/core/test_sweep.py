import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core import sweep
from kaczmarz_core.linalg import engines
from kaczmarz_core.running import specify
from tests.core.systems import KINDS, make, with_engine

ETAS, PS = [0.05, 0.3, 0.7, 1], [1, 2, 3.5]


def assert_matches_single_runs(problem, found, **options):
    assert found.iterations.shape == (len(PS), len(ETAS))
    for i, j in np.ndindex(len(PS), len(ETAS)):
        run = problem.solve("fgbk", eta=ETAS[j], p=PS[i], **options)
        assert (found.status[i, j], found.iterations.data[i, j]) == (run.status, run.iterations)
        assert_allclose(found.work[i, j], run.work[-1])
        assert_allclose(found.mean_block_size[i, j], run.block_sizes.sum() / max(1, run.iterations))


@pytest.mark.parametrize(
    ("kind", "engine"), list(zip(KINDS, itertools.cycle([engines.Direct, engines.DenseGram])))
)
def test_each_cell_is_the_run_with_its_eta_and_p(kind, engine):
    problem = with_engine(make(kind), engine)
    assert_matches_single_runs(problem, problem.sweep(ETAS, PS, max_iter=150), max_iter=150)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (with_engine(make("wide complex sparse"), engines.SparseGram), {}),
        (kc.Problem(make("tall")), {"tol": 1e-20}),
        (kc.Problem(make("tall")), {"tol": 2}),
        (kc.Problem(make("tall")), {"max_iter": 0}),
        (kc.Problem(make("tall"), noise=0.1), {"max_iter": 50}),
        (kc.Problem(make("tall"), np.zeros(45)), {}),
        (kc.Problem(np.eye(3)), {}),
    ],
)
def test_awkward_cases(problem, options):
    assert_matches_single_runs(problem, problem.sweep(ETAS, PS, **options), **options)


def test_unconverged_cells_are_masked():
    found = kc.Problem(make("tall")).sweep(ETAS, PS, max_iter=40)
    assert 0 < found.converged.sum() < found.converged.size
    assert (found.iterations.mask == ~found.converged).all()
    assert set(found.status[~found.converged]) == {"max_iter"}


def test_a_sweep_in_pieces():
    problem, spec = kc.Problem(make("tall")), specify("fgbk", {}, 1e-6, 10_000, 0)
    sweeper = sweep.Sweeper(problem._setup.system(), ETAS, PS, spec)
    assert (sweeper.proceed(0).status == "running").all()
    while ((found := sweeper.proceed(1e-4)).status == "running").any():
        pass
    assert_matches_single_runs(problem, found)


@pytest.mark.parametrize(("etas", "ps"), [([0], [2]), ([0.5], [0.5]), ([], [2]), (0.5, [2])])
def test_bad_grids(etas, ps):
    with pytest.raises(kc.InputError):
        kc.Problem(np.eye(2)).sweep(etas, ps)
