import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
import kaczmarz_ui
from kaczmarz_ui.figures.style import Style
from tests.ui.frames import finished, trace

PROBLEM = kc.Problem(kc.gallery.bibd(10, 5))


def in_grey(pen):
    return pen["line"]["dash"], pen.get("marker", {}).get("symbol")


def test_any_curves_shown_together_differ_without_colour():
    for names in (*combinations(kc.METHODS, 2), tuple(kc.METHODS)):
        style = Style(dark=False).among(names)
        pens = [*map(style.pen, names), *(style.pen(names[0], pin) for pin in range(4))]
        assert len(set(map(in_grey, pens))) == len(pens)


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
