"""Each lesson's experiment, as the page runs it, bears out each claim of its text.

So does its evidence, in the figures that stand beside the explanation.
"""

import base64
import math
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.matrices.names import Recipe
from kaczmarz_ui.screens.lessons.course import CLASSES, lessons
from tests.ui.frames import finished, trace

LESSONS = lessons()


def experiment(name, **changes):
    lesson = LESSONS[name]
    return finished(str(replace(lesson.settings, **changes)), lesson.view)


@cache
def evidence(name):
    return [finished(str(item.settings), item.view) for item in LESSONS[name].evidence]


def title(frame, figure):
    return frame["figures"][figure]["layout"]["annotations"][0]["text"]


def end(frame, label):
    return trace(frame, label)["x"][-1]


def answer(name):
    return LESSONS[name].options[LESSONS[name].answer]


@pytest.mark.parametrize("name", LESSONS)
def test_every_lesson_is_checked_here(name):
    assert f"test_{name}" in globals()


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_fits_a_slide_and_its_evidence_is_plain_to_see(name):
    lesson = LESSONS[name]
    assert len(lesson.question) <= 160
    assert len(lesson.explanation) <= 280
    assert len({item.settings for item in lesson.evidence}) == len(lesson.evidence) > 1
    for item, frame in zip(lesson.evidence, evidence(name), strict=True):
        figure = frame["figures"]["curves"]
        of_a_step = item.of_one_step or "modes" in frame["figures"]
        assert of_a_step or figure.get("until") is None  # nothing is faded
        curves = [t for t in figure["data"] if "meta" in t]
        assert len({t["line"]["color"] for t in curves}) == len(curves)
        assert len({tuple(t["y"]) for t in curves}) == len(curves)


def test_the_picture_of_a_question_shows_the_problem_and_runs_no_method():
    def picture(name):
        view, settings = LESSONS[name].teaser
        (figure,) = finished(str(settings), view)["figures"].values()
        return figure["data"]

    A = kc.gallery.gaussian(250, 500)
    (distances,) = picture("greed")
    assert_allclose(distances["y"][1:-1], abs(kc.Problem(A).b) / np.linalg.norm(A, axis=1))
    (counts,) = picture("p")
    assert (
        counts["y"][1:-1] == np.diff(Recipe.parse("mixed_sparsity_150_400").make().indptr).tolist()
    )
    true, x = picture("sparsity")
    assert (np.count_nonzero(true["y"]), any(x["y"])) == (8, False)
    assert len(picture("corruption")) == 1  # the wrong rows are not marked
    for view, settings in (lesson.teaser for lesson in LESSONS.values()):
        assert view == "start" or settings.step == 0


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
    narrow, right = evidence("projections")
    assert (end(narrow, "Cyclic"), end(right, "Cyclic")) == (200, 2)
    angles = [trace(frame, "Angle", figure="plane")["text"] for frame in (narrow, right)]
    assert angles == [["<b>15°</b>"], ["<b>90°</b>"]]


def test_order():
    frame, alone = evidence("order")
    assert end(frame, "RK, median of 25") == end(alone, "RK, median of 25") == 10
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
    steps, work = evidence("greed")
    assert [row["cells"][-1] for row in steps["rows"]] == ["converged"] * 2
    assert end(steps, "Motzkin") < end(steps, "RK") / 3
    assert end(work, "Motzkin") > 10 * end(work, "RK")
    assert "depends" in answer("greed")


def test_blocks():
    frame, other_b = evidence("blocks")
    one, full = (f"Pinned FGBK (η = {eta}, p = 2)" for eta in (1, 0.001))
    assert end(frame, one) > 1000
    assert end(frame, "FGBK") < 200
    assert 270 < end(frame, full) < 300
    assert np.mean(trace(frame, "FGBK", "y2")["y"]) < 60
    assert np.mean(trace(frame, full, "y2")["y"]) > 0.9 * 120
    assert end(other_b, full) < end(other_b, "FGBK")
    assert "between" in answer("blocks")


def steps(A, method, **options):
    run = kc.Problem(A).solve(method, **options)
    return run.iterations if run.status == "converged" else math.inf


def test_the_best_eta_can_be_1():
    parallel = [steps(kc.gallery.nearly_parallel(200, 20), "fgbk", eta=e) for e in (0.15, 0.5, 1)]
    assert parallel == sorted(parallel, reverse=True)


def test_the_rate_of_rk_is_not_set_by_the_columns():
    values = np.linalg.svd(kc.gallery.gaussian(40000, 50), compute_uv=False)
    assert values[-1] ** 2 / (values**2).sum() == pytest.approx(1 / 50, rel=0.1)
    assert steps(kc.gallery.gaussian(4000, 50), "rk") < 800
    for A in (kc.gallery.gaussian(51, 50), kc.gallery.conditioned(400, 50, 100)):
        assert steps(A, "rk", max_iter=100 * 700) == math.inf


def test_scaling_rows_slows_lsqr_and_rk_but_not_cyclic_or_motzkin():
    even, uneven = (kc.gallery.badly_scaled(60, 200, spread) for spread in (1, 1e6))
    for method in ("cyclic", "motzkin"):
        assert steps(even, method) == steps(uneven, method) < 700
    for method in ("lsqr", "rk"):
        assert steps(uneven, method) > 10 * steps(even, method)


def test_invent():
    pinned = "Pinned FGBK (η = 0.15, p = 2)"
    tuned, other, momentum = evidence("invent")
    assert {frame["rows"][0]["cells"][0] for frame in (tuned, other)} == {"Your rule (size = 45)"}
    assert round(end(tuned, pinned), -7) == 180e6
    assert end(experiment("invent"), "Your rule") > end(tuned, pinned)
    assert round(1 / (1 - end(tuned, "Your rule") / end(tuned, pinned))) == 6
    assert end(momentum, "Your rule") < end(tuned, "Your rule") / 3
    assert end(other, "Your rule") > end(other, pinned)
    assert "not on every" in answer("invent")


def test_p():
    entries = np.diff(Recipe.parse(LESSONS["p"].settings.matrix).make().indptr)

    def typical_row(frame):
        lit = trace(frame, "Selected", figure="inspector")["y"][1:-1]
        return np.median(entries[np.flatnonzero(lit)])

    at_1, at_6 = map(typical_row, evidence("p"))
    assert at_1 < np.median(entries) < at_6
    assert "sparse" in answer("p")


def test_where_rows_are_alike_only_a_root_of_eta_matters():
    alike = (finished(f"method=fgbk&eta={eta}&p={p}") for eta, p in ((0.4, 1), (0.064, 3)))
    assert_allclose(*(trace(frame, "FGBK")["y"] for frame in alike))


def test_rays():
    frames = evidence("rays")
    natural, golden, _ = ([float(row["cells"][1]) for row in frame["rows"]] for frame in frames)
    shown = [title(frame, "picture").partition(":")[0] for frame in frames]
    assert shown == ["<b>Cyclic, step 7,328</b>"] * 2 + ["<b>LSQR, step 1</b>"]
    packed = (trace(frame, "Picture", figure="picture")["z"]["bdata"] for frame in frames)
    tints = [abs(np.frombuffer(base64.b64decode(z), np.uint8) - 127.5).mean() for z in packed]
    assert 2 * tints[1] < tints[0]  # the errors that are drawn differ to the eye
    for frame in frames:  # each picture is that after one pass
        assert frame["figures"]["curves"]["layout"]["shapes"][0]["x0"] == 1
    assert round(natural[0] / golden[0]) == 9
    assert round(golden[1] / golden[0], -1) == 20
    assert natural[1] == golden[1]
    assert (np.diff(trace(experiment("rays"), "Cyclic")["y"]) <= 1e-12).all()  # nothing is undone
    assert "several" in answer("rays")


def test_noise():
    frame = experiment("noise")
    rse = np.array(trace(frame, "LSQR")["y"])
    steps = rse.argmin(), 200, int(trace(frame, "Discrepancy stop")["x"][0])
    for k, item, shown in zip(steps, LESSONS["noise"].evidence, evidence("noise"), strict=True):
        assert re.match(rf"Step {k}\b", item.caption)
        assert title(shown, "picture") == f"<b>LSQR, step {k}</b>"
    assert rse[200] > 10 * rse.min()
    assert trace(frame, "Discrepancy stop")["y"][0] < 2 * rse.min()
    assert "worse" in answer("noise")


def test_lsqr():
    for eta in (0.001, 0.01, 0.15, 1):
        frame = experiment("lsqr", eta=eta)
        assert [row["cells"][-1] == "converged" for row in frame["rows"]] == [False, True, True]
    frame, work = evidence("lsqr")
    assert round(end(frame, "LSQR"), -1) == 10
    assert final(frame, "FGBK") > 1e-4 > 1e-6 > final(frame, "REK")
    assert end(work, "LSQR") < min(end(work, "REK"), end(work, "FGBK"))
    assert answer("lsqr") == "REK and LSQR"


def final(frame, label):
    return trace(frame, label)["y"][-1]


@pytest.mark.parametrize("seed", range(3))
def test_tall(seed):
    read, steps = (finished(str(replace(e.settings, seed=seed))) for e in LESSONS["tall"].evidence)
    assert round(end(read, "RK"), 2) == 0.02
    assert "2%" in answer("tall")
    assert end(steps, "RK") < 800
    assert end(steps, "LSQR") == end(read, "LSQR") in ({2, 3} if seed else {3})


def test_corruption():
    frame, greedy, careful, trusting = evidence("corruption")
    assert final(frame, "FGBK") > 1
    assert final(frame, "LSQR") > 0.1
    assert final(frame, "Quantile block") < 1e-6
    assert round(end(frame, "Quantile block"), -1) == 10
    assert final(trusting, "Quantile block") > 1e-4
    timid = experiment("corruption", q=0.2, method=("quantile_block",), max_iter=1000)
    assert 1e-6 < final(timid, "Quantile block") < 1
    assert "quantile" in answer("corruption")

    def share_of_wrong_rows(inside):
        chosen = np.flatnonzero(trace(inside, "Selected", figure="inspector")["y"])
        return np.isin(chosen, trace(inside, "Corrupted", figure="inspector")["x"]).mean()

    assert share_of_wrong_rows(greedy) > 0.9
    assert share_of_wrong_rows(careful) < 0.01


def test_sparsity():
    (frame, plain, timid), unshrunk = evidence("sparsity"), experiment("sparsity", shrink=0)
    assert "<b>8</b> (true x: 8)" in title(frame, "entries")
    assert re.match(r"<b>RK, .*<b>3\d\d</b>", title(plain, "entries"))
    assert final(frame, "Sparse RK") < 1e-6
    assert final(frame, "RK") == pytest.approx(final(frame, "LSQR"))
    assert final(frame, "RK") > 2 / 3
    assert final(unshrunk, "Sparse RK") == pytest.approx(final(frame, "RK"))
    assert final(timid, "Sparse RK") > 0.1
    found, true = (trace(frame, name, figure="entries") for name in ("x", "True x"))
    assert [i for i, v in zip(found["x"], found["y"], strict=True) if abs(v) > 0.1] == true["x"]
    assert len(true["x"]) == 8
    assert "shrinks" in answer("sparsity")


def test_tail():
    def shares(frame):
        bars = {
            t["name"]: t["meta"]["part"] for t in frame["figures"]["modes"]["data"] if "meta" in t
        }
        return {name: part / sum(bars.values()) for name, part in bars.items()}

    early, late, noisy = evidence("tail")
    start = shares(experiment("tail"))
    assert max(start.values()) < 0.4
    assert shares(early)["1–4"] < start["1–4"] / 2
    assert shares(late)["17–20"] == pytest.approx(0.95, abs=0.025)
    for seed in range(1, 4):
        assert shares(experiment("tail", seed=seed, step=1000))["17–20"] > 0.85
    # The squared error falls by up to twice the least share, as its expected value does.
    values = np.linalg.svd(Recipe.parse(LESSONS["tail"].settings.matrix).make())[1]
    rk = trace(late, "RK")
    slope = np.log(np.interp(1000, rk["x"], rk["y"]) / rk["y"][-1]) / (rk["x"][-1] - 1000)
    assert values[-1] ** 2 < slope * np.sum(values**2) < 2 * values[-4] ** 2
    lsqr, parts = (
        trace(noisy, "LSQR")["y"],
        [t for t in noisy["figures"]["curves"]["data"] if "meta" in t],
    )
    assert lsqr[-1] > 5 * min(lsqr)
    assert list(shares(noisy).values())[-1] > 0.5
    settled = [np.flatnonzero(abs(np.divide(p["y"], p["y"][-1]) - 1) > 0.1)[-1] for p in parts]
    assert settled[0] < settled[-1]
    assert "small" in answer("tail")


def test_views():
    def errors(frame):
        """Return SART's RSE after one pass and at the end, and FBP's."""
        return float(frame["rows"][0]["cells"][1]), final(frame, "SART"), final(frame, "FBP")

    frames = evidence("views")
    shown = [title(frame, "picture") for frame in frames]
    assert shown == [f"<b>SART, step {k}</b>" for k in (180, 12, 240, 180)]  # a step is a view
    many, few, long, golden = map(errors, frames)
    assert round(many[0] / many[2]) == 3
    assert few[0] < few[2] > 5 * many[2]
    assert (round(end(frames[2], "SART")), round(long[2] / long[1])) == (20, 7)
    assert golden[0] < golden[2] == many[2]
    # Nothing here is random. Nor does the answer hang on the size, the clipping or a little noise.
    for changes in ({"pixels": 48}, {"nonnegative": "no"}, {"noise": 0.01}):
        for angles in (180, 12):
            sart, _, fbp = errors(experiment("views", angles=angles, step=-1, **changes))
            assert (fbp < sart) == (angles == 180)
    assert answer("views") == "FBP with many, SART with few"


def test_scales():
    exact, tall, noisy = evidence("scales")
    assert [row["cells"][-1] for row in exact["rows"]] == ["converged"] * 2
    assert end(exact, "RK") / end(exact, "Uniform") == pytest.approx(15, abs=1)
    assert final(noisy, "Uniform") > 100 * final(noisy, "RK")
    assert end(tall, "RK") == pytest.approx(end(tall, "Uniform"), rel=0.3)
    assert answer("scales") == "Uniform"
    ratios = {200: [], 2000: []}
    for seed in range(7):
        for rows in (2000, 200):
            A = kc.gallery.badly_scaled(rows, 50, 1000, seed)
            problem = kc.Problem(A, seed=seed)
            rk, uniform = (problem.solve(m, seed=seed, max_iter=50_000) for m in ("rk", "uniform"))
            ratios[rows].append(rk.iterations / uniform.iterations)
        longest = np.linalg.norm(A, axis=1).argsort()[-34:]
        drawn = [rk.rows(k).item() for k in range(5000)]
        assert np.isin(drawn, longest).mean() == pytest.approx(0.9, abs=0.02)
        problem = kc.Problem(A, seed=seed, noise=0.01)
        rk, uniform = (problem.solve(m, seed=seed, against="x_true") for m in ("rk", "uniform"))
        assert uniform.rse[-1] > 100 * rk.rse[-1]
    assert np.median(ratios[200]) == pytest.approx(15, abs=3)
    assert np.median(ratios[2000]) == pytest.approx(1, abs=0.3)


def test_damping():
    free, well, too_much, split = evidence("damping")
    curve = trace(free, "LSQR")
    assert round(min(curve["y"]), 2) == 0.16
    assert 25 < curve["x"][np.argmin(curve["y"])] < 38
    assert final(free, "LSQR") > 4
    assert round(final(well, "LSQR"), 2) == 0.15
    assert max(trace(well, "LSQR")["y"][60:]) < 0.16
    assert round(final(too_much, "LSQR"), 1) == 0.5
    *large, second, least = [t["y"][-1] for t in split["figures"]["curves"]["data"][1:]]
    assert least + second > 20 * sum(large)
    assert answer("damping") == "About as near"

    A = kc.gallery.conditioned(100, 50, 1000)
    U, values, Vh = np.linalg.svd(A, full_matrices=False)
    for seed in range(10):
        problem = kc.Problem(A, noise=0.03, seed=seed)
        x, stopped = problem.x_true, problem.solve("lsqr", against="x_true", max_iter=300).rse
        damps = np.geomspace(1e-3, 1, 30)[:, None]
        ridges = (values / (values**2 + damps**2) * (U.T @ problem.b)) @ Vh
        assert 2 / 3 < ((ridges - x) ** 2).sum(axis=1).min() / (x @ x) / stopped.min() < 3 / 2
        assert stopped[-1] > 2 * stopped.min()


def test_planes():
    def landing(frame):
        space, step = frame["figures"]["space"]["space"], trace(frame, "Step", figure="space")
        return space["centre"] + space["half"] * np.array([step[axis][1] for axis in "xyz"])

    A, b = np.array([[0, 0, 1], [0, 0.6, 0.8]]), np.array([1, 1.4])
    averaged, along, block = evidence("planes")
    for frame in (experiment("planes"), averaged, along, block):
        assert frame["title"].endswith("selects planes 1, 2.")
    before, after = (A @ x - b for x in (LESSONS["planes"].settings.x0, landing(averaged)))
    assert np.sign(after / before).tolist() == [-1, 1]  # through plane 1, and short of plane 2
    assert abs(after).min() > 0.4
    assert f"by {np.linalg.norm(np.linalg.pinv(A) @ after):.1f}." in LESSONS["planes"].explanation
    assert_allclose(A @ landing(block), b)
    assert along["figures"]["space"]["space"]["viewpoint"][:2] == [0, 0]  # down x₁, as the line is
    assert answer("planes") == "On neither"
    for seed in range(50):
        problem = kc.Problem(kc.gallery.gaussian(3, 3, seed), seed=seed)
        mean, exact = (
            problem.solve(kc.custom("i <= 2", move), max_iter=1) for move in ("average", "block")
        )
        assert abs(problem.A @ mean.x - problem.b)[:2].min() > 1e-9
        assert mean.rse[1] >= exact.rse[1]


def test_the_classes_hold_every_lesson_once_and_in_order():
    assert [name for plan in CLASSES.values() for name in plan] == list(LESSONS)
