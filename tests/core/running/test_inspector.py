import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.running import ProblemOptions, Setup, inspector
from kaczmarz_core.running.inspector import Inspector, usage
from tests.core import reference
from tests.core.systems import make


@pytest.mark.parametrize("method", kc.METHODS)
def test_any_step_in_any_order_is_the_runs_own(method, monkeypatch):
    monkeypatch.setattr(inspector, "FIRST_SPACING", 8)
    monkeypatch.setattr(inspector, "CHECKPOINT_BYTES", 300_000)
    problem = Setup(make("tall holes"), options=ProblemOptions(noise=0.1))
    solver = problem.start(method, max_iter=150, seed=4)
    run, replay = solver.finish(), Inspector(solver)
    for k in np.random.default_rng(0).integers(0, run.iterations, 12):
        moment = replay.at(k)
        assert_array_equal(moment.rows, run.rows(k))
        assert_allclose(reference.rse(moment.x, problem.x_star), run.rse[k], 1e-6)
        if moment.below:
            assert moment.scores[moment.rows].max() <= moment.threshold * (1 + 1e-12)
        elif moment.threshold is not None:
            assert moment.scores[moment.rows].min() >= moment.threshold * (1 - 1e-12)
    assert replay.nbytes <= 300_000


def test_fgbks_scores_are_the_papers_and_its_threshold_is_eta():
    problem = Setup(make("wide scaled"))
    moment = Inspector(problem.start("fgbk", eta=0.2, p=3)).at(5)
    A = problem.operator.given
    scores = np.abs(problem.b - A @ moment.x) ** 3 / reference.row_powers(A, 3)
    assert_allclose(moment.scores, scores / scores.max(), atol=1e-12)
    assert moment.threshold == pytest.approx(0.2)


def test_a_distant_step_is_reached_in_pieces():
    replay = Inspector(Setup(make("tall"), options=ProblemOptions(noise=0.1)).start("motzkin"))
    answers = [replay.at(5, seconds=0) for _ in range(5)]
    assert [answer is None for answer in answers] == [True] * 4 + [False]


def test_the_picture_of_rows_used():
    run = kc.Problem(make("tall holes")).solve("fgbk", max_iter=11)
    used = np.array([np.isin(range(45), run.rows(k)) for k in range(11)]).T
    assert_array_equal(usage(run, 45, 100, 100).shares, used)
    coarse = usage(run, 45, 5, 3)
    assert (coarse.rows_per_cell, coarse.steps_per_cell) == (9, 4)
    assert_allclose(coarse.shares[-1], [used[36:, k : k + 4].mean() for k in (0, 4, 8)])
