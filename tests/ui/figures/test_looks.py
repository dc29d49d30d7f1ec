import json
import re
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
import kaczmarz_ui
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.export.standalone import standalone
from kaczmarz_ui.figures.style import Style
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace

PROBLEM = kc.Problem(kc.gallery.bibd(10, 5))


def in_grey(pen):
    return pen["line"]["dash"], pen.get("marker", {}).get("symbol")


def test_any_curves_shown_together_differ_without_colour():
    for names in (*combinations(kc.METHODS, 2), tuple(kc.METHODS)):
        style = Style(dark=False).among(names)
        pens = [*map(style.pen, names), *(style.pen(names[0], pin) for pin in range(4))]
        assert len(set(map(in_grey, pens))) == len(pens)


def test_every_method_has_a_look_of_its_own_and_rivals_differ_in_colour_and_dash():
    lines = {name: Style(dark=False).line(name) for name in (*kc.METHODS, "custom")}
    assert len({(line["color"], line["dash"]) for line in lines.values()}) == len(lines)
    rivals = [("uniform", "rk"), ("quantile_window", "quantile")]
    for a, b in [*rivals, ("gearhart_koshy", "cyclic"), ("gearhart_koshy", "lsqr")]:
        assert all(lines[a][key] != lines[b][key] for key in ("color", "dash"))


@pytest.mark.parametrize("dark", [False, True])
def test_up_to_seven_curves_differ_in_colour(dark):
    rng, alone = np.random.default_rng(0), Style(dark)
    for _ in range(300):
        names = rng.permutation([*kc.METHODS, "custom"])[: rng.integers(1, 8)].tolist()
        pins = rng.choice([*names, "fgbk"], min(4, 7 - len(names))).tolist()
        style = alone.among(names, pins)
        colours = [*map(style.colour, names)]
        assert colours == [*map(alone.among(names[::-1]).colour, names)]  # pins and order aside
        assert {*map(alone.colour, names)} <= {*colours}  # none moves without need
        colours += [style.pen(name, place)["line"]["color"] for place, name in enumerate(pins)]
        assert len(set(colours)) == len(colours)


@pytest.mark.parametrize(
    ("view", "link"),
    [
        ("explore", "matrix=bibd_7_3&method=rk&method=sparse_rk&pin=rk:1.5"),
        ("tune", "matrix=bibd_7_3&method=fgbk&pin=grabk:3&pin=fgbk:1:2"),
        ("geometry", "method=cyclic&method=grk"),
        ("tomography", "pixels=8&angles=4&method=cyclic&method=grk"),
        ("compare", "matrix=bibd_7_3&draws=1&method=cyclic&method=grk"),
    ],
)
def test_no_page_gives_two_curves_one_colour(view, link):
    *_, figure = finished(link, view)["figures"].values()
    lines = [t for t in figure["data"] if "line" in t and t.get("showlegend") is not False]
    assert len({t["line"]["color"] for t in lines}) == len(lines) > 1


@pytest.mark.parametrize(
    ("link", "blocks"),
    [
        ("method=rk&method=motzkin&method=skm&method=rek", False),
        ("method=custom&rule=top(d, 1)", False),
        ("method=custom&rule=top(d, size)&size=1", True),
        ("method=rk&pin=fgbk:0.5:2", True),
        ("method=fgbk&eta=1", True),  # the panel must not come and go under a slider
    ],
)
def test_methods_of_one_row_leave_the_whole_height_to_the_errors(link, blocks):
    figure = finished(f"matrix=bibd_7_3&{link}")["figures"]["curves"]
    assert ("yaxis2" in figure["layout"]) == any("yaxis" in t for t in figure["data"]) == blocks
    assert (figure["layout"]["yaxis"]["domain"] != [0, 1]) == blocks


def test_plot_and_the_course_page_leave_out_block_sizes_too():
    rk, fgbk = PROBLEM.solve("rk"), PROBLEM.solve("fgbk")
    assert [len(kaczmarz_ui.plot(*runs).data) for runs in ([rk], [rk, fgbk])] == [1, 4]
    for link, traces in (("method=rk", [1]), ("method=rk&method=lsqr", [2, 2])):
        link += "&matrix=bibd_7_3"
        finished(link)
        page = standalone(Workspace(Experiment.parse(link), FrameRequest(link)))
        data = json.loads(re.search('application/json">(.*?)</script>', page)[1])
        assert list(map(len, data["traces"])) == traces
        assert ("yaxis2" in data["layout"]) == (2 in traces)


def test_a_pin_is_not_drawn_under_its_own_curve():
    for eta, names in ((1, ["FGBK"]), (0.5, ["FGBK", "Pinned FGBK (η = 1, p = 2)"])):
        frame = finished(f"matrix=bibd_7_3&method=fgbk&pin=fgbk:1:2&eta={eta}")
        assert [t["name"] for t in frame["figures"]["curves"]["data"] if "meta" in t] == names
        assert len(frame["rows"]) == 2


def test_the_words_follow_eta():
    mean = PROBLEM.solve(eta=0.25).block_sizes.mean()
    words = finished("matrix=bibd_10_5&eta=0.25&p=2")["words"]
    assert words["eta"] == f"rows with at least 25% of the top score: {mean:.0f} of 45, on average"


def test_a_log_axis_keeps_the_first_steps_of_a_long_run():
    curve = trace(finished("method=rk&scale=log"), "RK")
    assert curve["x"][:50] == list(range(1, 51))
    assert_allclose(curve["y"], kc.Problem(kc.gallery.bibd(16, 8)).solve("rk").rse[curve["x"]])


def test_plot_draws_the_apps_figure_and_names_each_curve_once():
    runs = [PROBLEM.solve(eta=0.2), PROBLEM.solve(eta=0.5)]
    runs += [PROBLEM.solve("grk", seed=seed) for seed in range(3)]
    figure = kaczmarz_ui.plot(*runs, x="work", y="residual", scale="log")
    listed = [t for t in figure.data if t.showlegend is not False]
    names = ["FGBK (η = 0.2, p = 2)", "FGBK (η = 0.5, p = 2)", "GRK, median of 3"]
    assert [t.name for t in listed] == names
    assert_allclose([listed[0].x, listed[0].y], [runs[0].work[1:], runs[0].residuals[1:]])
    assert figure.layout.xaxis.type == "log"
    plain = kc.solve(np.eye(2), [1, 2])
    assert "‖b − Ax‖" in kaczmarz_ui.plot(plain).layout.yaxis.title.text
    for bad in ({"y": "rse"}, {"x": "steps"}):
        with pytest.raises(kc.InputError):
            kaczmarz_ui.plot(plain, **bad)


@pytest.mark.slow
def test_plot_does_not_import_streamlit():
    code = "import sys, kaczmarz_ui; kaczmarz_ui.plot; sys.exit('streamlit' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
