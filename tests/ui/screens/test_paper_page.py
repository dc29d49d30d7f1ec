"""Paper's view, in the app and within a browser's limits."""

import csv

import pytest

import kaczmarz_core as kc
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.studies.paper import TABLES
from kaczmarz_core.studies.paper.claims import ALL_CONVERGE, Outcome
from kaczmarz_ui.compute import cache, failures, frames, workspace
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.export.paper_tables import as_csv
from kaczmarz_ui.forms.controls import by_name
from kaczmarz_ui.screens.paper import columns
from kaczmarz_ui.screens.paper.page import page
from kaczmarz_ui.screens.paper.settings import Paper
from kaczmarz_ui.state import limits
from kaczmarz_ui.state.session import Session
from tests.ui.frames import finished


@pytest.fixture
def in_a_browser(monkeypatch):
    monkeypatch.setattr(limits, "IN_BROWSER", True)
    monkeypatch.setattr(cache, "IN_BROWSER", True)


def computed(found):
    return [case.name for case, column in found.items() if column]


def test_offline_the_bibd_columns_are_computed_and_nothing_is_decided(mirror, monkeypatch):
    mirror.faults["*"] = "dropped"
    monkeypatch.setattr(failures, "_failures", {})
    frame, found = finished("draws=1", "paper"), columns.finished(Paper(draws=1))
    assert computed(found) == ["bibd_17_8", "bibd_16_8"]
    assert ALL_CONVERGE.outcome([c for c in found.values() if c]) is Outcome.UNDECIDED
    assert "needs_app" not in frame
    assert any("stat96v5, crew1" in note for note in frame["notes"])


def test_a_row_has_the_librarys_count_and_the_pen_of_its_curve():
    frame = finished("draws=1", "paper")
    steps = kc.Problem(kc.gallery.bibd(16, 8)).solve(eta=0.15).iterations
    assert frame["rows"][3]["cells"][4] == f"{steps}\tpaper: 163"
    curves = {t.get("legendgroup"): t for t in frame["figures"]["bibd_16_8"]["data"]}
    lines = [row["pen"]["line"] for row in frame["rows"][:5]]
    assert lines == [curves[row["legendgroup"]]["line"] for row in frame["rows"][:5]]
    assert len({str(row["pen"]) for row in frame["rows"][:5]}) == 5


def test_full_size_waits_to_be_asked_for():
    session = Session(Paper("full"))
    controls = by_name(page(session, "").controls)
    controls["sizes"].changed(["14000", "10000"])
    assert finished(str(session.settings), "paper")["rows"][0]["cells"][1] == "–\tpaper: 543"
    controls["run"].pressed()
    assert Paper.parse(str(session.settings)).run == ("14000", "10000")


@pytest.mark.usefixtures("in_a_browser")
def test_a_browser_leaves_out_the_matrices_that_need_a_download():
    frame = finished("draws=1", "paper")
    errors = columns.advance(Paper(draws=1), FrameRequest("")).failures.values()
    assert [type(error) for error in errors] == [NeedsAppError] * 2
    assert frame["notes"].count(columns.DOWNLOADS_NEED_APP) == 1
    rows = csv.DictReader(as_csv(columns.finished(Paper(draws=1))).splitlines())
    assert [row["matrix"] for row in rows if not row["iterations"]] == ["stat96v5", "crew1"]


@pytest.mark.usefixtures("in_a_browser")
def test_a_browser_takes_the_scaled_table_but_not_the_full_one():
    assert all(limits.budget().matrices.allow(case.size) for case in TABLES["scaled"])
    frame = finished("table=full&run=10000&run=18000", "paper")
    assert (frame["needs_app"], frame["notes"]) == (True, [columns.FULL_SIZE_NEEDS_APP])
    assert "run" not in by_name(page(Session(Paper("full")), "").controls)


@pytest.mark.usefixtures("in_a_browser")
def test_a_browser_shows_each_column_as_it_comes_and_starts_none_after_stop(monkeypatch):
    fresh = cache.Cache()
    monkeypatch.setattr(workspace, "CACHE", fresh)
    monkeypatch.setattr(columns, "CACHE", fresh)
    monkeypatch.setattr(columns, "recompute", lambda case, *_, **__: case.name)
    monkeypatch.setattr(frames, "FRAME_SECONDS", 0)

    def columns_after(**options):
        return len(computed(columns.advance(Paper("scaled"), FrameRequest("", **options)).found))

    assert [columns_after(), columns_after(), columns_after(stopped=True)] == [1, 2, 2]
