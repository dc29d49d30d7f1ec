"""Each lesson's experiment, as the page runs it, bears out each claim of its text."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from kaczmarz_core.matrices.names import Recipe
from kaczmarz_ui.screens.geometry.settings import fan
from kaczmarz_ui.screens.lessons.course import lessons
from tests.ui.frames import finished, trace

LESSONS = lessons()


def experiment(name, **changes):
    lesson = LESSONS[name]
    return finished(str(replace(lesson.settings, **changes)), lesson.view)


def end(frame, label):
    return trace(frame, label)["x"][-1]


def answer(name):
    return LESSONS[name].options[LESSONS[name].answer]


@pytest.mark.parametrize("name", LESSONS)
def test_every_lesson_is_checked_here(name):
    assert f"test_{name}" in globals()


def test_the_right_answer_has_no_usual_place():
    places = [lesson.answer for lesson in LESSONS.values()]
    assert len(set(places[:4])) == 3
    assert max(map(places.count, places)) < len(places) / 2


def test_projections():
    rse = np.array(trace(experiment("projections"), "Cyclic")["y"])
    assert_allclose(rse[2:] / rse[1:-1], math.cos(math.radians(15)) ** 2, 1e-4)
    assert f"{rse[2] / rse[1]:.3f}" in LESSONS["projections"].explanation
    assert round(len(rse), -2) == 200
    assert answer("projections") == "About 200"
    assert end(experiment("projections", line=fan(10, 100)), "Cyclic") == 2


def test_order():
    frame = experiment("order")
    assert round(end(frame, "Cyclic"), -2) == 200
    runs = [
        trace(experiment("order", seed=seed, method=("rk",), repeats=1, scale="linear"), "RK")
        for seed in range(100)
    ]
    assert max(trace(frame, "RK, median of 25: range")["x"]) < 40
    assert max(run["x"][-1] for run in runs) < 40
    assert np.mean([run["y"][1] for run in runs]) == pytest.approx(0.5, abs=0.1)
    assert answer("order") == "RK"


def test_greed():
    steps, work = experiment("greed"), experiment("greed", x="work")
    assert [row["cells"][-1] for row in steps["rows"]] == ["converged"] * 2
    assert end(steps, "Motzkin") < end(steps, "RK") / 3
    assert end(work, "Motzkin") > 10 * end(work, "RK")
    assert "depends" in answer("greed")


def test_blocks():
    one, best, full = (experiment("blocks", eta=eta) for eta in (1, 0.15, 0.001))
    assert end(one, "FGBK") > 1000
    assert end(best, "FGBK") < 200 < end(full, "FGBK")
    assert np.mean(trace(best, "FGBK", "y2")["y"]) < 60
    assert np.mean(trace(full, "FGBK", "y2")["y"]) > 0.9 * 120
    assert "between" in answer("blocks")


def test_invent():
    pinned = "Pinned FGBK (η = 0.15, p = 2)"
    tuned, momentum = (experiment("invent", size=45, move=move) for move in ("average", "momentum"))
    assert round(end(tuned, pinned), -7) == 180e6
    assert end(experiment("invent"), "Your rule") > end(tuned, pinned)
    assert round(1 / (1 - end(tuned, "Your rule") / end(tuned, pinned))) == 6
    assert end(momentum, "Your rule") < end(tuned, "Your rule") / 3
    other = experiment("invent", size=45, matrix="gaussian_250_500")
    assert end(other, "Your rule") > end(other, pinned)
    assert "not on every" in answer("invent")


def test_p():
    entries = np.diff(Recipe.parse(LESSONS["p"].settings.matrix).make().indptr)

    def typical_row(p):
        lit = trace(experiment("p", p=p), "Selected", figure="inspector")["y"][1:-1]
        return np.median(entries[np.flatnonzero(lit)])

    assert typical_row(1) < np.median(entries) < typical_row(6)
    assert "sparse" in answer("p")
    alike = (finished(f"method=fgbk&eta={eta}&p={p}") for eta, p in ((0.4, 1), (0.064, 3)))
    assert_allclose(*(trace(frame, "FGBK")["y"] for frame in alike))


def test_rays():
    natural, golden = (
        [float(row["cells"][1]) for row in experiment("rays", order=order)["rows"]]
        for order in ("natural", "golden")
    )
    assert round(natural[0] / golden[0]) == 9
    assert round(golden[1] / golden[0], -1) == 20
    assert natural[1] == golden[1]
    frame = experiment("rays", order="golden")
    assert final(frame, "LSQR") < final(frame, "Cyclic") / 100
    assert frame["figures"]["curves"]["layout"]["shapes"][0]["x0"] == 1  # the picture on show
    assert "several" in answer("rays")


def test_noise():
    frame = experiment("noise")
    rse = np.array(trace(frame, "LSQR")["y"])
    assert rse.argmin() <= 20
    assert rse[200] > 10 * rse.min()
    assert trace(frame, "Discrepancy stop")["y"][0] < 2 * rse.min()
    assert "worse" in answer("noise")


def test_lsqr():
    for eta in (0.001, 0.01, 0.15, 1):
        frame = experiment("lsqr", eta=eta)
        assert [row["cells"][-1] == "converged" for row in frame["rows"]] == [False, True, True]
    assert round(end(frame, "LSQR"), -1) == 10
    work = experiment("lsqr", x="work")
    assert end(work, "LSQR") < min(end(work, "REK"), end(work, "FGBK"))
    assert answer("lsqr") == "REK and LSQR"


def final(frame, label):
    return trace(frame, label)["y"][-1]


@pytest.mark.parametrize("seed", range(3))
def test_tall(seed):
    read, steps = (experiment("tall", x=x, seed=seed) for x in ("passes", "iterations"))
    assert round(end(read, "RK"), 2) == 0.02
    assert "2%" in answer("tall")
    assert round(end(steps, "RK"), -2) in {600, 700, 800}
    assert end(steps, "LSQR") == end(read, "LSQR") in {2, 3}


def test_corruption():
    frame = experiment("corruption")
    assert final(frame, "FGBK") > 1
    assert final(frame, "LSQR") > 0.1
    assert final(frame, "Quantile block") < 1e-6
    assert round(end(frame, "Quantile block"), -1) == 10
    assert final(experiment("corruption", q=0.9), "Quantile block") > 1e-4
    assert "quantile" in answer("corruption")

    def share_of_wrong_rows(method, step):
        inside = experiment("corruption", inspect=method, step=step)
        chosen = np.flatnonzero(trace(inside, "Selected", figure="inspector")["y"])
        return np.isin(chosen, trace(inside, "Corrupted", figure="inspector")["x"]).mean()

    assert share_of_wrong_rows("fgbk", 0) > 0.9
    assert share_of_wrong_rows("quantile_block", 5) < 0.01


def test_sparsity():
    frame, unshrunk = experiment("sparsity"), experiment("sparsity", shrink=0)
    assert final(frame, "Sparse RK") < 1e-6
    assert final(frame, "RK") == pytest.approx(final(frame, "LSQR"))
    assert final(frame, "RK") > 2 / 3
    assert final(unshrunk, "Sparse RK") == pytest.approx(final(frame, "RK"))
    found, true = (trace(frame, name, figure="entries") for name in ("x", "True x"))
    assert [i for i, v in zip(found["x"], found["y"], strict=True) if abs(v) > 0.1] == true["x"]
    assert len(true["x"]) == 8
    assert "shrinks" in answer("sparsity")
