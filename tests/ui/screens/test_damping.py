"""Damping and the bound at zero on the pages, in their files, and on the command line."""

import json
import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import nnls

import kaczmarz_core as kc
from kaczmarz_ui import cli
from kaczmarz_ui.compute.cache import PendingError
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.export import saved
from kaczmarz_ui.export.script import script
from kaczmarz_ui.export.standalone import standalone
from kaczmarz_ui.screens.compare import files
from kaczmarz_ui.screens.compare.settings import Compare
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace

A = kc.gallery.gaussian(12, 3)
LINK = "matrix=gaussian_12_3&noise=0.9&max_iter=60"
BOTH = f"{LINK}&damp=4&nonnegative=yes"


def library(method, damp=4, *, nonnegative=True, **options):
    problem = kc.Problem(A, noise=0.9, damp=damp, nonnegative=nonnegative)
    return problem.solve(method, max_iter=60, bounds=(0, None) if nonnegative else None, **options)


def patiently(make, link):
    while True:
        try:
            return make(Workspace(Experiment.parse(link), FrameRequest("")))
        except PendingError:
            pass


@pytest.mark.parametrize(
    ("damp", "nonnegative", "against", "words"),
    [
        (4, "no", "x_star", "the damped x"),
        (2, "no", "x_star", "the damped x"),
        (0, "yes", "x_star", "the best x ≥ 0"),
        (4, "yes", "x_star", "damped x ≥ 0"),
        (4, "yes", "x_true", "the true x"),
    ],
)
def test_explore_says_what_the_error_is_against(damp, nonnegative, against, words):
    link = f"{LINK}&method=rk&damp={damp}&nonnegative={nonnegative}&against={against}"
    frame = finished(f"{link}&step=2")
    run = library("rk", damp, nonnegative=nonnegative == "yes", against=against)
    assert_allclose(trace(frame, "RK")["y"], run.rse)
    assert frame["figures"]["curves"]["layout"]["yaxis"]["title"]["text"] == f"RSE against {words}"
    assert f"RSE against {words}" in frame["columns"]
    assert frame["caption"].endswith(f"error against {words}")
    assert "inspector" in frame["figures"]  # a worked step, or Geometry, would show another step
    assert not frame["jumps"]

    figures = finished(f"{link}&modes=yes")["figures"]
    total, *parts = figures["curves"]["data"]
    assert "Expected" not in [part["name"] for part in parts]
    assert_allclose(sum(np.array(part["y"]) for part in parts), np.take(total["y"], parts[0]["x"]))


def test_the_residual_is_named_and_is_that_of_the_library():
    frame = finished(f"{BOTH}&method=cyclic&y=residual")
    assert "damp·v" in frame["figures"]["curves"]["layout"]["yaxis"]["title"]["text"]
    assert_allclose(trace(frame, "Cyclic")["y"], library("cyclic").residuals)


def test_a_method_that_refuses_is_left_out_with_its_reason():
    link = f"{BOTH}&method=lsqr&method=cyclic&method=sirt&pin=sirt:1.5&inspect=lsqr&step=1"
    frame = finished(link)
    assert [row["cells"][0] for row in frame["rows"]] == ["Cyclic (ω = 1)"]
    reasons = [note.partition(":")[0] for note in frame["notes"] if "cannot" in note]
    assert reasons == ["LSQR cannot keep x within bounds", "SIRT cannot be damped"]
    assert "LSQR cannot" in finished(f"{BOTH}&method=lsqr")["error"]
    page = patiently(standalone, link)
    assert all(words in page for words in ("damp = 4", "SIRT cannot", "Cyclic (\\u03c9 = 1)"))


def test_the_other_pages_honour_them_or_say_that_they_do_not():
    steps = library("fgbk", eta=0.15).iterations
    assert trace(finished(BOTH, "tune"), "FGBK")["x"][-1] == steps
    link = f"{BOTH}&method=fgbk&method=lsqr&draws=1"
    table = finished(link, "compare")
    assert table["rows"][1]["cells"][1].startswith(f"{steps}")
    assert "LSQR cannot keep" in table["notes"][0]
    assert "error against damped x ≥ 0" in table["caption"]
    exec(files.script(Compare.parse(link)), names := {})
    assert names["table"]["gaussian_12_3", "FGBK"].iterations == steps
    theory, plain = finished(BOTH, "theory"), finished(LINK, "theory")
    assert theory["figures"] == plain["figures"]
    assert "neither damped nor clipped" in theory["notes"][-1]


def test_files_keep_them(tmp_path, monkeypatch):
    link = f"{BOTH}&method=rk&method=lsqr"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "script.py").write_text(patiently(script, link), encoding="utf-8")
    (run,) = runpy.run_path("script.py")["runs"]
    assert_allclose(run.rse, trace(finished(link), "RK")["y"])
    assert saved.restore(saved.save(Experiment.parse(link), ""), "") == Experiment.parse(link)


def test_a_bad_link_is_told_so():
    _, notices = Experiment().updated({"damp": ["-1"], "nonnegative": ["maybe"]})
    assert [notice.split()[0] for notice in notices] == ["damp", "nonnegative"]


def test_the_command(tmp_path, capsys):
    b = np.cos(np.arange(12))
    np.savetxt(tmp_path / "system.txt", np.column_stack([A, b]))
    solve = ["solve", str(tmp_path / "system.txt"), "--b", "last-column", "--tol", "1e-14"]
    solve += ["--damp", "2", "--nonnegative", "--x", str(tmp_path / "x.npy")]
    assert cli.main([*solve, "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["damp"], summary["nonnegative"], summary["status"]) == (2, True, "converged")
    wanted = nnls(np.vstack([A, 2 * np.eye(3)]), np.append(b, np.zeros(3)))[0]
    assert 0 < np.count_nonzero(wanted) < 3
    assert_allclose(np.load(tmp_path / "x.npy"), wanted, atol=1e-7)
    cli.main(solve)
    assert "damp = 2, nonnegative" in capsys.readouterr().out
    assert cli.main(["compare", "gaussian_12_3", "--damp", "2", "--nonnegative"]) == 1
    assert "LSQR cannot keep" in capsys.readouterr().out
