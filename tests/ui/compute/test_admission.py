"""Steps that are too costly for a class."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import kaczmarz_core as kc
from kaczmarz_core.linalg import Operator
from kaczmarz_core.running import worst_step
from kaczmarz_ui.classroom import leaderboard
from kaczmarz_ui.compute import cache, workspace
from kaczmarz_ui.compute.admission import CostlyStepError, limited
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.export.standalone import standalone
from kaczmarz_ui.state import limits, sources
from kaczmarz_ui.state.choices import Choice
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace

SMALL = "matrix=gaussian_200_100&max_iter=30"
EVERY_ROW = "method=custom&move=block&rule=d>=0"


@pytest.fixture(autouse=True)
def classroom(monkeypatch):
    monkeypatch.setenv(limits.CLASSROOM_VARIABLE, "1")
    monkeypatch.setattr(workspace, "CACHE", cache.Cache(10**8))


@pytest.fixture
def low_limit(monkeypatch):
    """Blocks of up to about 80 rows of `SMALL` can be projected onto."""
    monkeypatch.setattr(limits, "CLASSROOM", replace(limits.CLASSROOM, step_flops=1e6))


def test_a_projection_onto_most_of_a_scan_is_refused():
    A = sources.load("tomography_60_170", "").A
    method = limited(kc.custom("d >= 0.15 * mean(d)", "block"), Operator(A))
    with pytest.raises(CostlyStepError, match=r"Your rule .* [\d,]+ rows .* limit is 1.2G"):
        kc.solve(A, A @ np.ones(A.shape[1]), method)


@pytest.mark.parametrize(
    ("view", "link"),
    [
        ("explore", f"{SMALL}&{EVERY_ROW}"),
        ("explore", f"{SMALL}&method=rbk&size=150&repeats=3"),
        ("tune", f"{SMALL}&method=custom&move=block&rule=top(d,size)&size=1"),
        ("tomography", "pixels=16&angles=20&method=block&size=200"),
    ],
)
def test_each_page_gives_the_reason_every_time(low_limit, view, link):
    first, again = (finished(link, view)["error"] for _ in range(2))
    assert "too costly for a class" in first
    assert again == first


def test_the_other_methods_go_on(low_limit):
    frame = finished(f"{SMALL}&method=block&method=fgbk&size=150&pin=rbk:200")
    assert [row["cells"][0].split()[0] for row in frame["rows"]] == ["FGBK"]
    assert [note.split(" is too costly")[0] for note in frame["notes"][:2]] == ["Block", "RBK"]
    frame = finished(f"{SMALL}&method=block&method=fgbk&size=150&tuned=no", "compare")
    assert sum("Block is too costly" in note for note in frame["notes"]) == 1


def test_a_course_page_shows_a_refused_run_as_cut_short(low_limit):
    finished(link := f"{SMALL}&method=block&size=150")
    assert "cut short" in standalone(workspace.Workspace(Experiment.parse(link), FrameRequest("")))


def test_steps_within_the_limit_are_the_librarys(low_limit):
    run = kc.Problem(sources.load("gaussian_200_100", "").A).solve("gbk", max_iter=30)
    assert trace(finished(f"{SMALL}&method=gbk"), "GBK")["y"] == pytest.approx(run.rse)


def test_alone_nothing_is_refused(low_limit, monkeypatch):
    monkeypatch.delenv(limits.CLASSROOM_VARIABLE)
    assert finished(f"{SMALL}&{EVERY_ROW}")["rows"][0]["cells"][1] == "1"


def test_on_the_largest_matrices_only_projections_and_sweeps_are_watched():
    dense, sparse = Operator(np.ones((1400, 1400))), Operator(sp.eye_array(100_000))
    watched = [
        [n for n, m in kc.METHODS.items() if limited(m, A) is not m] for A in (dense, sparse)
    ]
    assert watched == [["gbk", "block", "rbk"], ["gbk", "block", "rbk", "cgmn", "gearhart_koshy"]]


def test_long_sparse_rows_are_cheap_unless_they_overlap():
    apart = sp.kron(sp.eye_array(600), np.ones((1, 100)))
    twice = sp.kron(sp.eye_array(300), np.ones((2, 100)))
    costs = [worst_step(Operator(A), kc.METHODS["gbk"], np.arange(400)) for A in (apart, twice)]
    assert costs[0] < limits.CLASSROOM.step_flops < costs[1]


def scores(rule, move):
    race = leaderboard.Leaderboard(Experiment.parse("matrix=gaussian_200_100"))
    race.enter("someone", Choice("custom", (), rule, move))
    while race.unscored:
        race.score(FrameRequest(""))
    return {line["rule"]: line["score"] for line in race.ranking(whole=True)}


def test_the_board_refuses_a_costly_entry(low_limit):
    found = scores("d >= 0", "block")
    assert found["d >= 0"] == "step too costly for a class"
    assert found["FGBK"].endswith("flops")


def test_a_rule_that_its_sender_ran_for_longer_gets_no_place(monkeypatch):
    frame = finished("matrix=gaussian_200_100&method=custom&rule=top(d, 2)")
    assert frame["rows"][0]["cells"][-1] == "converged"
    monkeypatch.setattr(leaderboard, "MOST_SECONDS", 0)
    assert scores("top(d, 2)", "average")["top(d, 2)"] == "too slow"
