import json
import re
import subprocess
import sys
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
import kaczmarz_ui
from kaczmarz_core.base.parameters import METHOD_PARAMETERS
from kaczmarz_core.methods import Look
from kaczmarz_ui.compute.frames import FrameRequest
from kaczmarz_ui.compute.workspace import Workspace
from kaczmarz_ui.export.standalone import standalone
from kaczmarz_ui.figures import style as styles
from kaczmarz_ui.figures.style import Style
from kaczmarz_ui.state.choices import SLIDERS
from kaczmarz_ui.state.inputs import controls
from kaczmarz_ui.state.settings import Experiment
from tests.ui.frames import finished, trace

PROBLEM = kc.Problem(kc.gallery.bibd(10, 5))
DECLARED = tuple(name for name, method in kc.METHODS.items() if method.look)

LIGHT = ("#0072b2", "#d55e00", "#008a64", "#b8548f", "#b07d00", "#3d3d3d", "#2f9bd6")
DARK = ("#56b4e9", "#ff8a3d", "#2fc79b", "#e49ac4", "#f0e442", "#d9d9d9", "#8f9dff")
DASHES = ("solid", "10px,5px", "3px,4px", "12px,4px,3px,4px")
# The places of each method's colour and dash in those lists. Later methods give way to earlier.
RELEASED = {
    "fgbk": (0, 0), "fdbk": (1, 1), "gbk": (2, 2), "cyclic": (3, 3), "rk": (4, 0),
    "motzkin": (6, 1), "grk": (3, 2), "block": (1, 3), "rbk": (2, 0), "rabk": (5, 1),
    "grabk": (0, 2), "rek": (2, 3), "cimmino": (1, 0), "fgbk_momentum": (3, 1), "lsqr": (5, 2),
    "shuffled": (0, 1), "skm": (0, 3), "quantile": (1, 2), "quantile_block": (2, 1),
    "sparse_rk": (4, 1), "rk_tail": (4, 2), "cgmn": (4, 3), "sart": (5, 0), "sirt": (5, 3),
    "gearhart_koshy": (6, 0), "uniform": (6, 2), "quantile_window": (6, 3), "custom": (3, 0),
}  # fmt: skip


def in_grey(pen):
    return pen["line"]["dash"], pen.get("marker", {}).get("symbol")


def test_released_methods_keep_their_colours_and_dashes():
    for name, (colour, dash) in RELEASED.items():
        for dark, palette in ((False, LIGHT), (True, DARK)):
            line = Style(dark).line(name)
            assert (line["color"], line["dash"]) == (palette[colour], DASHES[dash]), name


def test_of_two_released_methods_with_one_colour_the_later_gives_way():
    for earlier, later in combinations(RELEASED, 2):
        if (colour := RELEASED[earlier][0]) == RELEASED[later][0]:
            style = Style(dark=False).among([later, earlier])
            spare = 3 if colour == 2 else 2
            assert [style.colour(earlier), style.colour(later)] == [LIGHT[colour], LIGHT[spare]]


def test_a_line_of_no_method_is_orange_unless_a_method_has_that():
    style = Style(dark=False)
    spare = [style.among(names).spare_colour() for names in (["fgbk"], ["fdbk"], ["fdbk", "gbk"])]
    assert spare == [LIGHT[1], LIGHT[2], LIGHT[3]]


def test_any_curves_shown_together_differ_without_colour():
    for names in (*combinations(kc.METHODS, 2), DECLARED):
        style = Style(dark=False).among(names)
        pens = [*map(style.pen, names), *(style.pen(names[0], pin) for pin in range(4))]
        assert len(set(map(in_grey, pens))) == len(pens)


def test_no_two_methods_declare_the_same_look():
    lines = [Style(dark=False).line(name) for name in (*DECLARED, "custom")]
    assert len({(line["color"], line["dash"]) for line in lines}) == len(lines)


def test_any_number_of_methods_get_a_look_from_their_names_alone(monkeypatch):
    looks = {f"method_{n}": Look.from_name(f"method_{n}") for n in range(200)}
    assert len(set(looks.values())) > 2 * len(RELEASED)
    monkeypatch.setattr(styles, "_LOOKS", styles._LOOKS | looks)
    lines = [Style(dark=False).line(name) for name in looks]
    assert not {line["dash"] for line in lines} & set(DASHES)
    go.Figure([go.Scatter(line=line) for line in lines])  # Plotly raises if a dash is not valid
    # Some of these share a look. Shown together, they still differ in colour and in marker.
    a, b = next(pair for pair in combinations(looks, 2) if looks[pair[0]] == looks[pair[1]])
    style = Style(dark=False).among([a, b])
    assert style.colour(a) != style.colour(b)
    assert in_grey(style.pen(a)) != in_grey(style.pen(b))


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


@pytest.mark.parametrize(
    ("link", "name", "words"),
    [
        ("method=rk&omega=1", "omega", "the full step"),
        ("method=rk&omega=1.5", "omega", "150% of the full step"),
        ("method=fgbk&p=2.5", "p", "score = (|residual| / row’s 2.5-norm)²˙⁵"),
        ("method=block&size=99", "size", "21 rows at a time"),
        ("method=quantile_window&max_iter=5", "q", "trust the 70% of recent rows nearest to x"),
        ("method=custom&rule=top(d, size)&method=skm&size=1", "size", "the farthest of 1 row"),
        ("method=custom&rule=top(d, size)&size=3", "size", "in your rule, which takes 3.0 of 21"),
        ("method=rk&damp=0.5", "damp", "directions with σ below 0.5 are more than halved"),
    ],
)
def test_the_words_come_from_the_parameter_unless_the_rule_has_its_own(link, name, words):
    assert finished(f"matrix=bibd_7_3&{link}")["words"][name].startswith(words)


@pytest.mark.parametrize("parameter", METHOD_PARAMETERS.values(), ids=METHOD_PARAMETERS)
def test_a_parameter_has_a_link_key_a_slider_and_words(parameter):
    name, method = (
        parameter.name,
        next(m for m in kc.METHODS.values() if parameter.name in m.parameters),
    )
    value = next(value for value in parameter.tuning if value != SLIDERS[name].default)
    link = f"matrix=bibd_7_3&max_iter=5&method={method.name}&{name}={value}"
    settings = Experiment.parse(link)
    assert Experiment.parse(str(settings)).choice(method.name).parameters[name] == value
    (slider,) = (spec for spec in controls([method])["sliders"] if spec["name"] == name)
    assert (slider["used"], slider["stops"]) == (True, list(parameter.stops))
    assert finished(link)["words"][name]


def test_links_keep_the_order_of_their_keys():
    released = ["eta", "p", "omega", "theta", "size", "q", "shrink", "step", "method", "rule"]
    assert [key for key in Experiment().query(everything=True) if key in released] == released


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
