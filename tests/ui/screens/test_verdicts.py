"""Notes and verdicts say no more than has been computed."""

from dataclasses import replace

import pytest

from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_core.ending import Trend
from kaczmarz_core.running import TRENDS
from kaczmarz_core.sweep import Sweeper
from kaczmarz_ui.screens.compare import files, view
from kaczmarz_ui.screens.compare.race import Standing
from kaczmarz_ui.screens.compare.settings import Compare
from tests.ui.frames import finished


def notes(link, page="explore"):
    return " ".join(finished(link, page)["notes"])


def test_compare_says_what_is_missing(monkeypatch):
    link = "matrix=bibd_6_3&matrix=bibd_7_3&method=fgbk&method=lsqr&draws=1"
    whole = files.finished(Compare.parse(link), "")
    cells = {key: cell for key, cell in whole._cells.items() if key != ("bibd_7_3", "LSQR")}
    part = replace(whole, _cells=cells)
    assert "bibd_7_3,LSQR,,not computed" in part.to_csv()
    assert "only" not in str(finished(link, "compare")["figures"])
    monkeypatch.setattr(view, "race", lambda *_: Standing(part, None))
    frame = finished(link, "compare")
    assert "only 1 of 2" in str(frame["figures"]["profile"]["layout"]["yaxis"])
    assert "★" not in str(frame["rows"][4:])


@pytest.mark.parametrize(("status", "seed"), [("running", 71), ("cancelled", 72)])
def test_tune_marks_no_best_beside_an_unfinished_run(monkeypatch, status, seed):
    link, advance = f"matrix=bibd_6_3&seed={seed}&eta=0.33", Sweeper.proceed
    assert "Best η by iterations" in notes(link, "tune")
    assert "Best η by work" in notes(f"{link}&map=work", "tune")

    def with_a_gap(self, seconds):
        sweep = advance(self, seconds)
        sweep.status[0, -1] = type(sweep.status[0, -1])(status)
        return sweep

    monkeypatch.setattr(Sweeper, "proceed", with_a_gap)
    frame = finished(link, "tune", stopped=True)
    assert len(frame["figures"]["map"]["layout"]["shapes"]) == 5
    assert "Best" not in " ".join(frame["notes"])


def test_tune_says_that_its_cells_are_medians_and_its_table_is_one_draw():
    link = "matrix=gaussian_40_12&eta=0.3&p=2"
    assert "first draw" not in notes(link, "tune")
    assert "median of 5 draws" in notes(f"{link}&draws=5", "tune")
    assert "only the first draw" in notes(f"{link}&draws=5", "tune")


@pytest.mark.parametrize(
    ("view", "link"),
    [
        ("explore", "matrix=bibd_6_3"),
        ("tune", "matrix=bibd_6_3"),
        ("compare", "matrix=bibd_6_3&draws=1"),
        ("paper", "draws=1&show=seconds"),
    ],
)
def test_a_table_with_times_says_that_they_do_not_rank(view, link):
    assert TIMES_NOTE in finished(link, view)["footnote"]


def test_the_inspector_is_offered_only_the_methods_on_show():
    frame = finished("matrix=bibd_6_3&nonnegative=yes&method=lsqr&method=cyclic&inspect=lsqr")
    assert frame["inspectable"] == ["cyclic"]


def test_dependent_rows_are_not_called_independent():
    said = notes("matrix=gaussian_30_8&corrupt=0.01")  # which rounds to no row
    assert "stays consistent" in said
    assert "add more noise or corruption" in said
    assert "more rows than columns" in notes("matrix=gaussian_8_30&noise=0.1")


@pytest.mark.parametrize(
    ("link", "trend"),
    [
        ("matrix=gaussian_60_50&method=rk&max_iter=300", Trend.FALLING),
        ("matrix=gaussian_60_10&method=cimmino&noise=0.1&max_iter=150", Trend.LEVEL),
        ("matrix=sparse_random_200_200_0.05&method=sart&max_iter=6000", Trend.GROWING),
    ],
)
def test_the_note_gives_the_trend_of_the_run(link, trend):
    assert TRENDS[trend] in finished(link)["notes"][0]


def test_size_is_a_sample_for_skm():
    assert finished("matrix=bibd_6_3&method=skm")["words"]["size"] == "the farthest of 10 rows"
