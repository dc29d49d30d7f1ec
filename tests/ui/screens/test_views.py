import base64
import io
import json
import random
import threading

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as some
from numpy.testing import assert_allclose
from PIL import Image

import kaczmarz_core as kc
from kaczmarz_core.base import progress
from kaczmarz_core.linalg import gram
from kaczmarz_core.matrices.names import FAMILIES
from kaczmarz_ui import text
from kaczmarz_ui.compute.frames import FrameRequest, answer
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.figures.thinning import thin
from kaczmarz_ui.screens.explore import view
from kaczmarz_ui.state.settings import GRID_ETAS, GRID_PS, Experiment
from tests.ui.frames import finished, trace

TALL = kc.Problem(kc.gallery.gaussian(60, 20))


@pytest.mark.parametrize("method", kc.METHODS)
def test_every_method_reaches_explore(method):
    frame = finished(f"matrix=gaussian_60_20&method={method}&eta=0.1&step=1000000")
    run, curve = TALL.solve(method), trace(frame, kc.METHODS[method].label)
    assert curve["x"][-1] == run.iterations
    assert_allclose(curve["y"], run.rse[curve["x"]])
    _, steps, _, _, rse, block, reason = frame["rows"][0]["cells"]
    assert (steps, reason) == (f"{run.iterations:,}", "converged")
    assert (rse, block) == (text.scientific(run.rse[-1]), f"{run.block_sizes.mean():.1f}")


def test_the_axes_switch():
    run = TALL.solve("fdbk")
    curve = trace(finished("matrix=gaussian_60_20&x=work&y=residual"), "FDBK")
    assert_allclose([curve["x"], curve["y"]], [run.work, run.residuals])
    times = trace(finished("matrix=gaussian_60_20&x=time"), "FDBK")["x"]
    assert times[0] == 0
    assert (np.diff(times) > 0).all()


def test_a_race_by_work_dims_all_curves_at_the_chosen_methods_step():
    frame = finished("matrix=gaussian_60_20&method=rk&method=fdbk&inspect=fdbk&x=work&step=3")
    assert frame["figures"]["curves"]["until"] == TALL.solve("fdbk").work[3]


def test_repeats_show_the_median_and_range():
    frame = finished("matrix=gaussian_60_20&method=grk&method=fdbk&repeats=5")
    runs = [TALL.solve("grk", seed=seed) for seed in range(5)]
    early = np.array([run.rse[:20] for run in runs])
    assert_allclose(trace(frame, "GRK, median of 5")["y"][:20], np.median(early, axis=0))
    band = trace(frame, "GRK, median of 5: range")["y"]
    assert_allclose([band[:20], band[::-1][:20]], [early.min(axis=0), early.max(axis=0)])
    low, _, median, _, high = sorted(run.iterations for run in runs)
    assert frame["rows"][0]["cells"][1] == f"{median} ({low}–{high})"


def test_noise_is_explained():
    frame = finished(
        "matrix=gaussian_60_20&noise=0.1&max_iter=2000&method=rk&method=gbk&method=rek"
    )
    assert [row["cells"][-1] for row in frame["rows"]] == [*["iteration limit"] * 2, "converged"]
    (note,) = frame["notes"]
    assert note.startswith("RK, GBK: ")
    assert "inconsistent" in note
    (note,) = finished("matrix=gaussian_20_60&noise=0.1")["notes"]
    assert " consistent" in note


def test_set_up_is_not_repeated_for_a_new_eta_p_or_method():
    def set_up(link):
        finished(link)
        workspace = Workspace(Experiment.parse(link), FrameRequest(link))
        return workspace.prepared_matrix, workspace.prepared()

    matrix, problem = set_up("matrix=gaussian_61_20")
    later_matrix, later_problem = set_up("matrix=gaussian_61_20&eta=0.7&p=3&method=fgbk&method=rk")
    assert later_matrix is matrix
    assert later_problem is problem


def test_set_up_reports_how_far_it_is(monkeypatch):
    report, seen = progress.report, threading.Event()

    def report_and_wait(stage, fraction=None):
        report(stage, fraction)
        if stage == gram.STAGE and fraction:
            seen.wait(20)

    monkeypatch.setattr(progress, "report", report_and_wait)
    link = f"matrix=gaussian_{gram.PANEL_ROWS + 60}_1400&method=fgbk&max_iter=1"
    frame = {}
    while not frame.get("done") and not frame.get("progress", {}).get("fraction"):
        frame = answer(view.frame, FrameRequest(link))
    seen.set()
    assert frame["progress"]["label"] == gram.STAGE
    assert 0 < frame["progress"]["fraction"] <= 1
    assert finished(link)["figures"]


def test_the_inspector_stays_small_for_thousands_of_rows_and_steps():
    frame = finished("matrix=sparse_random_6000_40_0.1&method=motzkin&step=90&noise=0.1")
    assert frame["steps"] == 10_000
    assert len(json.dumps(frame)) < 120_000
    assert max(trace(frame, "Selected", figure="inspector")["y"]) == 1


@pytest.mark.parametrize(
    ("page", "link", "inspected"),
    [
        ("explore", "matrix=bibd_6_3&method=rk&method=fgbk", "fgbk"),
        ("explore", "matrix=bibd_6_3&method=lsqr&method=rk&inspect=lsqr&nonnegative=yes", "rk"),
        ("geometry", "method=rk&method=cyclic&inspect=cyclic", "cyclic"),
        ("tomography", "pixels=8&angles=2&method=sart&method=lsqr&fbp=yes", "sart"),
    ],
)
def test_a_frame_names_the_inspected_method_and_the_traces_of_each_row(page, link, inspected):
    frame = finished(f"{link}&repeats=2&max_iter=20", page)
    assert frame["inspected"] == inspected
    traces = frame["figures"]["curves"]["data"]
    for row in frame["rows"]:
        own = [t["line"] for t in traces if t["legendgroup"] == row["legendgroup"]]
        assert row["pen"]["line"] in own


@pytest.mark.parametrize(("method", "is_eta"), [("fgbk", True), ("custom", False)])
def test_the_threshold_is_called_eta_only_if_it_is_eta(method, is_eta):
    frame = finished(f"matrix=gaussian_60_20&method={method}&step=0")
    (title,) = (t["text"][0] for t in frame["figures"]["inspector"]["data"] if t["mode"] == "text")
    level = trace(frame, "Threshold", figure="inspector")["y"][0]
    assert ("η = " in title) == is_eta == (level == pytest.approx(0.15))


def test_the_picture_has_a_pixel_for_each_row_used():
    frame = finished("matrix=gaussian_60_20&method=fdbk&step=0")
    (image,), run = frame["figures"]["inspector"]["layout"]["images"], TALL.solve("fdbk")
    png = base64.b64decode(image["source"].partition(",")[2])
    pixels = np.array(Image.open(io.BytesIO(png)).convert("RGBA"))
    assert (image["sizex"], image["sizey"]) == (run.iterations, 60)
    for k in range(run.iterations):
        assert pixels[::-1, k, 3].nonzero()[0].tolist() == run.rows(k).tolist()


def test_the_map_marks_the_best_eta_and_unconverged_cells():
    frame = finished("matrix=gaussian_60_20&max_iter=40&draws=3", "tune")
    problems = [kc.Problem(TALL.A, seed=seed) for seed in range(3)]
    sweeps = [problem.sweep(GRID_ETAS, GRID_PS, max_iter=40).iterations for problem in problems]
    median = np.median([sweep.astype(float).filled(np.inf) for sweep in sweeps], axis=0).T
    cells = np.array(trace(frame, "Iterations", figure="map")["text"])
    crosses = np.array(trace(frame, "Not converged", figure="map")["text"]) == "×"
    assert crosses.any()
    assert (crosses == np.isinf(median)).all()
    assert (cells[~crosses].astype(int) == median[~crosses]).all()
    boxes = frame["figures"]["map"]["layout"]["shapes"][: len(GRID_PS)]
    assert [box["y0"] + 0.5 for box in boxes] == median.argmin(axis=0).tolist()


@pytest.mark.parametrize("seed", range(40))
def test_random_settings_give_valid_figures(seed):
    pick = random.Random(seed).choice
    shape = f"{pick([1, 2, 30])}_{pick([1, 3, 25])}"
    family = pick(list(FAMILIES))
    values = {
        "matrix": pick(["bibd_2_2", "bibd_7_3"]) if family == "bibd" else f"{family}_{shape}",
        "method": "&method=".join(pick(list(kc.METHODS)) for _ in range(3)),
        "eta": pick([1e-9, 0.2, 1]),
        "p": pick([1, 2.5, 1e9]),
        "size": pick([1, 7, 10**7]),
        "noise": pick([0, 0, 10]),
        "tol": pick([1, 1e-6, 1e-30]),
        "max_iter": pick([1, 90]),
        "repeats": pick([1, 2]),
        "step": pick([-1, 0, 5, 10**6]),
        "x": pick(["iterations", "work", "time"]),
        "y": pick(["rse", "residual"]),
        "map": pick(["iterations", "work", "block"]),
        "pin": pick(["", "rk:1.5"]),
    }
    link = "&".join(f"{name}={value}" for name, value in values.items())
    window = pick([None, (2, 9), (-9, -5), (1e9, 1e10)])
    frame = finished(link, pick(["explore"] * 3 + ["tune"]), dark=seed % 2, window=window)
    for figure in frame["figures"].values():
        assert go.Figure(figure).data


@given(some.integers(1, 30_000), some.integers(0, 99))
def test_thinning_keeps_ends_extremes_and_all_of_a_close_zoom(count, seed):
    x, y = np.arange(count), np.random.default_rng(seed).standard_normal(count)
    kept = thin(x, y)
    assert len(kept) <= 602
    assert {0, count - 1, y.argmin(), y.argmax()} <= set(kept)
    assert set(x[100:400]) <= set(thin(x, y, (100, 400)))


@pytest.mark.parametrize(
    ("value", "written"),
    [(0, "0"), (1e-6, "10⁻⁶"), (9.996e-7, "10⁻⁶"), (0.01234, "0.0123"), (2.5e7, "2.50×10⁷")],
)
def test_numbers_on_screen(value, written):
    assert text.scientific(value) == written
