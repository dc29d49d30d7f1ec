"""The trend and the advice of a run are true of what the run did, and are put into words."""

import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import kaczmarz_core as kc
from kaczmarz_core.ending import Advice, Trend
from kaczmarz_core.linalg import least_squares
from kaczmarz_core.methods.refusals import refusal
from kaczmarz_core.result import ending
from kaczmarz_core.running import messages, plan, specify
from kaczmarz_core.running.diagnosis import Diagnosis
from kaczmarz_core.running.trend import of_history, of_points

MORE_STEPS = {Advice.GO_ON, Advice.RAISE_LIMIT, Advice.SLOW_METHOD, Advice.SLOW_DAMPING}
CLAIMS_OF_LEAST_SQUARES = {Advice.AT_LEAST_SQUARES, Advice.NEAR_LEAST_SQUARES}
ON_INCONSISTENCY = {kind for kind in Advice if "INCONSISTENT" in kind.name}
# After 10,000 steps rek is at (0.5, 0.5), and the least-squares solution is (−9, 10).
NEARLY_SINGULAR = [[1, 1], [1, 1.001], [1, 0.999], [1, 1]], [3, 1.01, 0.99, -1]


WAYS = ["Problem.solve", "solve", "a large solve"]


def each_way_and_method(*methods):
    """Try every way with the first method, and the other methods in each way in turn."""
    first, *others = methods
    pairs = [(way, first) for way in WAYS] + list(zip(itertools.cycle(WAYS), others))
    return pytest.mark.parametrize(("solve", "method"), pairs, indirect=["solve"])


@pytest.fixture(params=WAYS)
def solve(request, monkeypatch):
    if request.param == "Problem.solve":
        return kc.Problem.solve
    if request.param == "a large solve":
        monkeypatch.setattr(plan, "SMALL_ENTRIES", 0)
    return lambda problem, *method, **options: kc.solve(problem.A, problem.b, *method, **options)


def advice(run):
    return set(ending(run).advice)


def test_a_growing_run_is_not_told_to_go_on(solve):
    run = solve(kc.Problem(kc.gallery.sparse_random(200, 200, 0.05)), "sart", max_iter=2000)
    assert run.residuals[-1] > 2 * run.residuals[1000]
    assert ending(run).trend is Trend.GROWING
    assert ending(run).advice[0] is Advice.AMPLIFIES
    assert not {*MORE_STEPS, Advice.OTHER_LIMIT} & advice(run)


@each_way_and_method("rk", "fgbk", "cimmino", "cyclic", "rek", "cyclic", "rbk")
def test_a_slow_run_is_told_to_go_on_and_that_helps(solve, method):
    problem = kc.Problem(kc.gallery.conditioned(200, 60, 10))
    run, longer = (solve(problem, method, max_iter=steps, tol=0) for steps in (600, 1800))
    assert (ending(run).trend, advice(run)) == (Trend.FALLING, {Advice.GO_ON})
    assert longer.residuals[-1] < 0.9 * run.residuals[-1]


@each_way_and_method("cyclic", "fgbk", "sirt", "rabk", "rbk", "rk", "rk")
def test_a_run_that_hovers_has_levelled_off(solve, method):
    run = solve(kc.Problem(kc.gallery.gaussian(100, 10), noise=0.1), method, max_iter=2000)
    assert ending(run).trend is Trend.LEVEL
    assert advice(run) & {*ON_INCONSISTENCY, Advice.NEAR_LEAST_SQUARES}
    assert not advice(run) & {*MORE_STEPS, Advice.AT_LEAST_SQUARES}


def test_noise_is_seldom_taken_for_a_trend_and_does_not_hide_one():
    rng = np.random.default_rng(0)
    for count in (17, 500):
        noise, fall = rng.lognormal(size=(300, count)), np.geomspace(1, 1e-8, count)
        assert sum(of_history(values, 1) is not Trend.LEVEL for values in noise) <= 9
        assert {of_history(values * fall, 1) for values in noise} == {Trend.FALLING}
        assert {of_history(values / fall, 1) for values in noise} == {Trend.GROWING}
    assert of_points(np.array([1.0] * 8 + [0.1])) is Trend.FALLING  # as LSQR falls, by stairs


@pytest.mark.parametrize("method", ["rek", "lsqr"])
@pytest.mark.parametrize("store", [np.array, sp.csr_array])
@pytest.mark.parametrize("svd", [0, least_squares.SVD_FLOPS])
def test_a_least_squares_solution_is_called_one_with_no_advice(method, store, svd, monkeypatch):
    monkeypatch.setattr(least_squares, "SVD_FLOPS", svd)
    problem = kc.Problem(kc.gallery.gaussian(60, 8), noise=0.3)
    run = kc.solve(store(problem.A), problem.b, method, max_iter=2000)
    assert np.allclose(run.x, np.linalg.pinv(problem.A) @ problem.b)
    assert advice(run) == {Advice.AT_LEAST_SQUARES}


@pytest.mark.parametrize("svd", [0, least_squares.SVD_FLOPS])
def test_a_level_residual_is_not_taken_for_the_least_squares_solution(svd, monkeypatch):
    monkeypatch.setattr(least_squares, "SVD_FLOPS", svd)
    run = kc.solve(*NEARLY_SINGULAR, "rek")
    assert np.allclose(run.x, 0.5, atol=0.1)
    assert ending(run).trend is Trend.LEVEL
    assert not advice(run) & {*CLAIMS_OF_LEAST_SQUARES, Advice.USE_LEAST_SQUARES}


@pytest.mark.parametrize("seed", range(12))
def test_a_claim_to_be_near_least_squares_holds(seed):
    rng = np.random.default_rng(seed)
    A = kc.gallery.conditioned(12, 4, 10 ** rng.uniform(0, 5), seed)
    problem = kc.Problem(A, seed=seed, noise=[0, 1e-4, 0.5][seed % 3])
    best = np.linalg.pinv(A) @ problem.b
    for method in ("rek", "lsqr", "cimmino"):
        run = kc.solve(A, problem.b, method, max_iter=300, tol=1e-13)
        distance = np.linalg.norm(run.x - best) / np.linalg.norm(run.x)
        assert distance < 1e-6 or Advice.AT_LEAST_SQUARES not in advice(run)
        assert distance < 0.1 or Advice.NEAR_LEAST_SQUARES not in advice(run)
        assert seed % 3 or not advice(run) & CLAIMS_OF_LEAST_SQUARES


def test_a_stated_distance_from_least_squares_is_not_rounded_down():
    claims = 0
    for seed in range(50):
        rng = np.random.default_rng(seed)
        A = kc.gallery.conditioned(12, 4, 10 ** rng.uniform(0, 2), seed)
        b = kc.Problem(A, seed=seed, noise=0.5).b
        best = np.linalg.pinv(A) @ b
        # Along the last singular vector, the bound is as tight as it can be.
        x0 = best + 10 ** rng.uniform(-5.5, -4) * np.linalg.norm(best) * np.linalg.svd(A)[2][-1]
        run = kc.solve(A, b, "rek", x0=x0, max_iter=0)
        if Advice.NEAR_LEAST_SQUARES in advice(run):
            claims += 1
            assert np.linalg.norm(run.x - best) <= ending(run).distance * np.linalg.norm(run.x)
    assert claims > 10


def test_a_zero_row_can_be_all_that_is_inconsistent():
    run = kc.solve([[2, 1], [1, 3], [0, 0]], [4, 7, 1], "cyclic", max_iter=200)
    assert advice(run) == {Advice.AT_LEAST_SQUARES}


def test_a_single_block_is_not_blamed_for_amplifying():
    problem = kc.Problem(np.eye(4) + 0.1)
    for method, blamed in (("sart", True), ("sirt", False)):
        spec = specify(method, {"size": 2} if method == "sart" else {}, 1e-6, 100, 0)
        for bounds in (None, (-9, 9)):
            system = problem._setup.system(bounds=bounds)
            found = Diagnosis(system, spec, kc.Status.MAX_ITER, 100, list, 2.0, Trend.GROWING)
            assert (
                bool({Advice.AMPLIFIES, Advice.AMPLIFIES_IN_BOUNDS} & {*found.advice()}) == blamed
            )


def test_every_trend_and_every_kind_of_advice_has_words():
    assert messages.ADVICE.keys() == set(Advice)
    assert messages.TRENDS.keys() == set(Trend)


def test_the_message_is_the_outcome_followed_by_the_advice():
    run = kc.Problem([[1], [1]], [0, 1]).solve("cyclic", max_iter=20)
    outcome = "Reached the limit of 20 iterations: RSE is 1 and has levelled off."
    assert ending(run).outcome == outcome
    assert ending(run).advice == (Advice.INCONSISTENT, Advice.USE_LEAST_SQUARES)
    assert "no x has a relative residual below 0.71." in ending(run).advice_words
    assert run.message == f"{outcome} {ending(run).advice_words}"


def test_the_ending_survives_pickling_and_an_old_run_keeps_its_words():
    run = kc.solve([[1], [1]], [0, 1], "cyclic", max_iter=20)
    assert ending(pickle.loads(pickle.dumps(run))) == ending(run)
    old = replace(run)
    del vars(old)["_ending"]
    assert (ending(old).message, ending(old).advice) == (run.message, ())


def test_a_start_that_only_meets_the_tolerance_is_not_called_the_solution():
    assert "meets the tolerance" in kc.solve(np.eye(2), [1, 1], x0=[1, 0.9], tol=0.5).message
    assert "is the solution" in kc.Problem(np.eye(2), [1, 1]).solve(x0=[1, 1]).message


@pytest.mark.parametrize("method", kc.METHODS)
@pytest.mark.parametrize("b", [[0, 0], [1e-20, 0]])
def test_a_far_start_does_not_make_a_system_inconsistent(method, b):
    run = kc.Problem([[2, 1], [1, 3]], b).solve(method, x0=[1, 1], max_iter=1)
    assert not advice(run) & (ON_INCONSISTENCY | CLAIMS_OF_LEAST_SQUARES)


def test_a_system_that_is_inconsistent_is_so_from_any_start():
    run = kc.Problem([[1, 0], [1, 0], [0, 1]], [0, 1, 0]).solve("cyclic", x0=[50, 50], max_iter=5)
    assert Advice.INCONSISTENT in advice(run)
    assert ending(run).misfit == pytest.approx(np.sqrt(0.5))


@pytest.mark.parametrize("method", kc.METHODS)
def test_damping_is_advised_only_for_methods_that_take_it(method):
    A, b = kc.gallery.gaussian(20, 4), np.arange(20.0)
    if refusal(kc.METHODS[method], damped=False, bounded=True):
        return
    run = kc.Problem(A, b).solve(method, bounds=(0, None), max_iter=50)
    if refusal(kc.METHODS[method], damped=True, bounded=True):
        assert Advice.ADD_DAMPING_TO_ANOTHER_METHOD in advice(run)
    else:
        assert Advice.ADD_DAMPING in advice(run) or run.status == "converged"


def test_a_slow_damped_run_is_not_said_to_have_levelled_off():
    problem = kc.Problem(kc.gallery.gaussian(60, 10), noise=0.5, damp=0.01)
    run = problem.solve("rk", max_iter=2000)
    assert (ending(run).trend, advice(run)) == (Trend.SLOW, {Advice.SLOW_DAMPING})


@pytest.mark.parametrize("seed", range(3))
def test_a_run_that_would_converge_is_not_told_that_iterations_will_not_help(seed):
    A = kc.gallery.gaussian(30, 6, seed) * np.logspace(0, -1.3, 6)
    problem = kc.Problem(A, noise=1, seed=seed)
    assert problem.solve("rek", max_iter=100_000).status == "converged"
    for limit in (20, 50, 200):
        run = problem.solve("rek", max_iter=limit)
        assert Advice.NO_PROGRESS not in advice(run)
        assert ending(run).trend is not Trend.LEVEL


@pytest.mark.parametrize("size", [1e-300, 1e-200, 1, 1e200])
@pytest.mark.parametrize("A", [[[0.0, 0.0]], [[0.0, 0.0], [1.0, 2.0]]])
def test_what_a_zero_row_leaves_of_b_counts_at_any_scale(A, size):
    b = [size, 0][: len(A)]
    for run in (kc.Problem(A, b).solve("cyclic"), kc.solve(A, b, "cyclic", max_iter=3)):
        assert run.residuals[-1] == 1
    assert run.status != "converged"
