"""The error by singular direction, against the SVD and against every way that RK can go."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.linalg import Operator
from kaczmarz_core.matrices import Recipe
from kaczmarz_core.studies.modes import MOST_GROUPS, Modes
from kaczmarz_ui.screens.explore import modes
from kaczmarz_ui.state.limits import BROWSER
from tests.ui.frames import finished, trace


def bars(frame):
    return {t["name"]: t["meta"]["part"] for t in frame["figures"]["modes"]["data"] if "meta" in t}


def parts(frame):
    return [t for t in frame["figures"]["curves"]["data"] if "meta" in t]


@pytest.mark.parametrize("method", ["fgbk", "rk", "cyclic", "lsqr", "sparse_rk", "rek"])
@pytest.mark.parametrize(
    "problem",
    [
        "matrix=gaussian_40_12",
        "matrix=sparse_random_15_40_0.3&noise=0.1&against=x_true",
        "system=1,2,3,1&system=2,4,6,2&system=0,0,0,0&system=1e-3,0,1,5",
    ],
)
def test_the_parts_sum_to_the_rse_at_every_step(problem, method):
    link = f"{problem}&method={method}&max_iter=60"
    rse = trace(finished(link), kc.METHODS[method].label)["y"]
    frame = finished(f"{link}&modes=yes&step=2")
    assert sum(bars(frame).values()) == pytest.approx(rse[min(2, len(rse) - 1)], abs=1e-13)
    total = np.sum([part["y"] for part in parts(frame)], axis=0)
    assert_allclose(total, np.take(rse, parts(frame)[0]["x"]), rtol=1e-7, atol=1e-13)


def test_each_part_is_the_error_along_its_own_singular_vectors():
    A = Recipe.parse("conditioned_50_20_30").make()
    problem = kc.Problem(A)
    error = problem.solve("cyclic", max_iter=25).x - problem.x_star
    squares = (np.linalg.svd(A)[2] @ error) ** 2 / (problem.x_star @ problem.x_star)
    found = bars(finished("matrix=conditioned_50_20_30&method=cyclic&modes=yes&step=25"))
    assert len(found) == MOST_GROUPS
    for name, part in found.items():
        first, _, last = name.partition("–")
        assert part == pytest.approx(squares[int(first) - 1 : int(last or first)].sum())


def test_equal_singular_values_stay_together_and_the_null_space_shows_only_if_it_has_error():
    assert list(bars(finished("matrix=bibd_8_4&modes=yes"))) == ["1", "2–8", "9–28"]
    assert (
        list(bars(finished("matrix=bibd_8_4&modes=yes&against=x_true&max_iter=9")))[-1]
        == "Null space"
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_expected_value_is_the_mean_over_every_sequence_of_rows(seed):
    rng = np.random.default_rng(seed)
    shape, omega, k = [(3, 2), (2, 4)][seed % 2], rng.uniform(0.3, 1.8), 4
    real, imaginary = 1e3 * rng.standard_normal((2, *shape))
    A = real + 1j * imaginary if seed > 1 else real
    b, target = rng.standard_normal(len(A)), rng.standard_normal(shape[1])  # b need not fit
    weights, mean = np.sum(abs(A) ** 2, axis=1), 0
    for rows in product(range(len(A)), repeat=k):
        x = np.zeros(shape[1])
        for i in rows:
            x = x + omega * (b[i] - A[i] @ x) / weights[i] * A[i].conj()
        mean += np.prod(weights[list(rows)] / weights.sum()) * x
    split = Modes.of(Operator(A))
    first, limit = (split.directions @ (x - target) for x in (0, np.linalg.pinv(A) @ b))
    assert_allclose(split.expected(first, limit, omega, k), split.directions @ (mean - target))
    assert_allclose(split.signed(first, first), abs(first))
    assert split.parts(target).sum() == pytest.approx(target @ target)


def test_the_page_draws_the_mean_of_the_librarys_runs_beside_the_expected_value():
    A, b = np.array([[2.0, 1], [1, 3], [1, -1]]), np.array([4, 7, -1])
    link = "system=2,1,4&system=1,3,7&system=1,-1,-1&method=rk&omega=0.5&repeats=25&modes=yes"
    frame, (_, values, Vt), x_star = finished(link), np.linalg.svd(A), np.array([1, 2])
    runs = [kc.solve(A, b, "rk", omega=0.5, seed=seed, max_iter=3, tol=1e-30) for seed in range(25)]
    first, mean = (Vt @ (x - x_star) / 5**0.5 for x in (0, np.mean([r.x for r in runs], axis=0)))
    for j in range(2):
        factor = (1 - 0.5 * values[j] ** 2 / np.sum(A**2)) ** 3
        assert trace(frame, f"{j + 1}: expected", "y2")["y"][3] == pytest.approx(
            factor * abs(first[j])
        )
        assert trace(frame, f"{j + 1}: mean", "y2")["y"][3] == pytest.approx(
            np.sign(first[j]) * mean[j]
        )


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ("matrix=sparse_random_50_80001_0.001", "4,000,000 entries"),
        ("system=0,0,0", "zero matrix"),
    ],
)
def test_it_declines_with_a_reason_and_leaves_the_curves(problem, words):
    frame = finished(f"{problem}&method=lsqr&max_iter=3&modes=yes")
    assert words in frame["notes"][0]
    assert list(frame["figures"]) == ["curves"]
    assert "needs_app" not in frame


def test_the_site_offers_the_app_for_a_matrix_that_only_the_app_can_split(monkeypatch):
    monkeypatch.setattr(modes, "IN_BROWSER", True)
    monkeypatch.setattr(modes, "budget", lambda: replace(BROWSER, svd_side=5))
    assert finished("matrix=gaussian_9_6&method=lsqr&modes=yes")["needs_app"]
    assert "needs_app" not in finished("matrix=gaussian_9_5&method=lsqr&modes=yes")


@pytest.mark.parametrize(
    "more", ["system=1,2,0", "matrix=bibd_6_3&y=residual", "matrix=bibd_6_3&x=work&scale=log"]
)
def test_it_draws_with_no_error_to_split_and_on_other_axes(more):
    assert list(finished(f"{more}&method=rk&modes=yes")["figures"]) == ["curves", "modes"]
