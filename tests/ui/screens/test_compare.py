"""The user's rule on each page, and Compare against the library."""

import runpy
from urllib.parse import urlencode

import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_ui.compute import cache, workspace
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.export.script import script
from kaczmarz_ui.screens.compare import files, race
from kaczmarz_ui.screens.compare.settings import Compare
from kaczmarz_ui.state import sources
from kaczmarz_ui.state.links import parse_query
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace

RULE = "d + 0 >= theta * quantile(d, q)"
OWN = urlencode({"method": "custom", "rule": RULE, "move": "momentum", "theta": 0.9})
MINE, PROBLEM = kc.custom(RULE, "momentum"), kc.Problem(kc.gallery.bibd(8, 4))


def run_script(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.py").write_text(text, "utf-8")
    return runpy.run_path("s.py")


def test_a_rule_is_drawn_pinned_inspected_and_exported(tmp_path, monkeypatch):
    run = PROBLEM.solve(MINE, theta=0.9)
    frame = finished(f"matrix=bibd_8_4&{OWN}&step=2")
    assert_allclose(trace(frame, "Your rule")["y"], run.rse)
    lit = trace(frame, "Selected", figure="inspector")["y"][1:-1]
    assert [i for i, height in enumerate(lit) if height] == run.rows(2).tolist()
    pin = urlencode({"pin": frame["rows"][0]["pin"]})
    link = f"matrix=bibd_8_4&method=custom&rule=top(d,3)&{pin}&x=work"
    assert_allclose(finished(link)["figures"]["curves"]["data"][1]["y"], run.rse)
    settings = Experiment.parse(link)
    assert Experiment.parse(str(settings)) == settings
    made = run_script(script(Workspace(settings, FrameRequest(""))), tmp_path, monkeypatch)
    assert_allclose(made["figure"].data[1].x, run.work)
    assert made["figure"].data[0].name != made["figure"].data[1].name


def test_tune_maps_the_parameters_that_the_rule_names():
    cells = trace(finished(f"matrix=bibd_8_4&{OWN}", "tune"), "Iterations", figure="map")
    for places, texts in zip(cells["customdata"], cells["text"], strict=True):
        assert texts == [str(PROBLEM.solve(MINE, **p["set"]).iterations) for p in places]
    assert "Name eta" in finished("matrix=bibd_8_4&method=custom&rule=d>0", "tune")["notes"][0]


@pytest.mark.parametrize("view", ["explore", "geometry", "tune"])
@pytest.mark.parametrize("rule", ["d < 0", "log(d) >= 1/0", "r > -1", "d >= 1e300", "k > 0"])
def test_odd_rules_give_a_frame(view, rule):
    for system in ("matrix=bibd_8_4", "system=2,1,4&system=1,3,7"):
        link = f"{system}&method=custom&step=1&max_iter=20&{urlencode({'rule': rule})}"
        assert finished(link, view)["figures"]


def test_a_bad_rule_in_a_link_is_a_notice():
    settings, notices = Experiment().updated(
        parse_query("rule=open(1)&pin=custom:x:d>0&pin=custom")
    )
    assert (settings, len(notices)) == (Experiment(), 3)


@pytest.mark.parametrize("tuned", ["no", "yes"])
def test_the_page_its_script_and_its_cells_agree(tuned, tmp_path, monkeypatch):
    link = f"matrix=bibd_8_4&matrix=Lab/none&matrix=gaussian_30_8&{OWN}&method=rk&draws=3&seed=2"
    frame, settings = (
        finished(f"{link}&tuned={tuned}", "compare"),
        Compare.parse(f"{link}&tuned={tuned}"),
    )
    assert frame["notes"][0].startswith("Lab/none: ")
    table = run_script(files.script(settings), tmp_path, monkeypatch)["table"]
    assert_array_equal(files.finished(settings, "").medians("work"), table.medians("work"))
    line = frame["rows"][1]
    for text, jump in zip(line["cells"][1:], line["jumps"][1:], strict=True):
        there = urlencode(parse_query(link) | jump["changes"], doseq=True)
        assert finished(there)["rows"][0]["cells"][1] == text.split()[0]


def test_finished_cells_outlive_their_matrices(monkeypatch):
    """On the site, one large matrix can push another out of the cache."""
    settings = Compare.parse("matrix=bibd_6_3&matrix=bibd_7_3&nonnegative=yes&draws=1&max_iter=50")
    before = files.finished(settings, "")
    assert before.errors  # LSQR is refused, and that is an outcome to keep too
    monkeypatch.setattr(workspace, "CACHE", cache.Cache())
    monkeypatch.setattr(sources, "load", lambda *_: pytest.fail("a matrix was made again"))
    standing = race.race(settings, FrameRequest(""))
    assert (standing.progress, standing.table.to_csv()) == (None, before.to_csv())


def test_a_matrix_that_needs_the_app_leaves_the_others_in_the_table(monkeypatch):
    load = sources.load

    def without_the_collection(name, visitor):
        if name == "Lab/far":
            raise NeedsAppError("It is too far.")
        return load(name, visitor)

    monkeypatch.setattr(sources, "load", without_the_collection)
    frame = finished("matrix=Lab/far&matrix=bibd_8_4&method=lsqr&draws=1", "compare")
    assert (frame["needs_app"], frame["notes"][0]) == (True, "Lab/far: It is too far.")
    assert frame["rows"][2]["cells"][1] == f"{PROBLEM.solve('lsqr').iterations} ★"
    assert "needs_app" not in finished("matrix=bibd_8_4&method=lsqr&draws=1", "compare")
