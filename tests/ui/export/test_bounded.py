"""Exports say what they hold, and keep within the limits of time and memory."""

import csv
import html
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_core.result import has_residuals
from kaczmarz_ui import plot
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.export import runs_ahead, standalone
from kaczmarz_ui.export.histories import NO_RESIDUALS, histories_csv, thinning_note
from kaczmarz_ui.export.script import script
from kaczmarz_ui.state import limits
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished

A = kc.gallery.gaussian(40, 10)


def lines(*runs, **limits):
    return list(csv.DictReader(io.StringIO(histories_csv([("RK", 0, r) for r in runs], **limits))))


def workspace(link):
    return Workspace(Experiment.parse(link), FrameRequest(""))


def page_data(link):
    page = standalone.standalone(workspace(link))
    return json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])


def test_a_short_history_is_whole_and_has_no_note():
    run = kc.Problem(A).solve("rk", max_iter=450, tol=1e-30)
    found = lines(run, most_lines=451)
    assert [*found[0]][3:] == ["rse", "residual", "block_size", "flops", "seconds"]
    assert [float(line["residual"]) for line in found] == run.residuals.tolist()
    assert [line["block_size"] for line in found] == ["1"] * 450 + [""]


def test_a_long_history_is_thinned_at_once_and_says_so():
    runs = [kc.Problem(A, noise=0.1).solve("rk", max_iter=1005, seed=seed) for seed in range(3)]
    found = lines(*runs, most_lines=310)
    steps = [*range(0, 1005, 10), 1005]
    assert [int(line["iteration"]) for line in found] == steps * 3
    assert [float(line["rse"]) for line in found] == [r.rse[k] for r in runs for k in steps]
    assert found[0]["note"] == f"{thinning_note(10)} {NO_RESIDUALS}"
    assert not any(map(has_residuals, runs))


def test_residuals_that_take_too_long_are_left_out_and_can_still_be_found():
    problem = kc.Problem(A, noise=0.1)
    run = problem.solve("rk", max_iter=20_000)
    found = lines(run, seconds=1e-4)
    assert {line["residual"] for line in found} == {""}
    assert found[0]["note"] == NO_RESIDUALS
    misfit = np.linalg.norm(problem.b - A @ run.x) / np.linalg.norm(problem.b)
    assert_allclose(run.residuals[-1], misfit)


def test_a_damped_residual_is_called_so():
    damped, plain = kc.Problem(A, damp=1).solve("rk"), kc.Problem(A).solve("rk")
    assert "damped_residual" in lines(damped)[0]
    assert "residual" not in lines(damped)[0]

    def title(*runs):
        return plot(*runs, y="residual").layout.yaxis.title.text

    assert title(damped) == "‖b − Ax − damp·v‖ / ‖b‖"
    assert title(plain) == "‖b − Ax‖ / ‖b‖"
    assert "damped for some" in title(plain, damped)


@pytest.mark.parametrize("make", [script, standalone.standalone])
@pytest.mark.parametrize(
    ("link", "words"), [("nonnegative=yes&method=lsqr", "LSQR"), ("method=", "at least one")]
)
def test_with_nothing_to_run_an_export_gives_the_reason(make, link, words):
    with pytest.raises(kc.InputError, match=words):
        make(workspace(f"matrix=bibd_6_3&{link}"))


def test_a_course_page_shows_a_typed_system_and_the_note_on_times():
    page = standalone.standalone(workspace("system=2,1,4&system=1,3,7&method=fgbk"))
    assert "A = [2 1; 1 3], b = [4; 7]" in page
    assert html.escape(TIMES_NOTE) in page


def test_a_course_page_opens_on_the_screens_runs_however_little_time_it_has(monkeypatch):
    link = "matrix=gaussian_60_50&method=fgbk&method=motzkin&eta=0.9&max_iter=30000&seed=3"
    on_screen = [row["cells"] for row in finished(link)["rows"]]
    monkeypatch.setattr(standalone, "TOTAL_SECONDS", 0)
    monkeypatch.setattr("kaczmarz_ui.compute.scheduler.SLICE", 0)  # one step in each turn
    data = page_data(link)
    eta, p = data["start"]
    assert [data["rows"][place] for place in data["cells"][p][eta]] == on_screen
    assert any("cut short" in row[-1] for row in data["rows"])


def test_runs_that_need_more_than_their_first_turn_get_the_time_that_is_left(monkeypatch):
    monkeypatch.setattr(runs_ahead, "TURN_SECONDS", 0)
    monkeypatch.setattr("kaczmarz_ui.compute.scheduler.SLICE", 0)  # one step in each turn
    data = page_data("matrix=gaussian_12_3&method=fgbk&seed=4")
    assert {row[-1] for row in data["rows"]} == {"converged"}


def test_runs_that_hold_too_much_memory_end_early(monkeypatch):
    monkeypatch.setattr(runs_ahead, "TURN_SECONDS", 0)
    monkeypatch.setattr(limits, "ALONE", replace(limits.ALONE, export_bytes=1))
    data = page_data("matrix=gaussian_30_8&method=rk&noise=0.1&max_iter=1000000&seed=5")
    assert data["rows"][0][-1] == "cut short for this file"
