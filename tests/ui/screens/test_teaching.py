import random

import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_ui.screens.geometry.presets import PRESETS, Lines
from kaczmarz_ui.screens.geometry.settings import Geometry
from tests.ui.frames import finished, trace


def points(frame, name):
    found = trace(frame, name, figure="plane")
    return [point for point in zip(found["x"], found["y"], strict=True) if point[0] is not None]


def test_the_anatomy_of_a_step_worked_by_hand():
    # The lines x = 1 and y = 2, and the far-off start (4, 6), whose residuals are 3 and 4.
    link = "line=1:0:1:1&line=0:2:1:2&start=4:6&method=fgbk&step=0"
    both, one = finished(f"{link}&eta=0.5", "geometry"), finished(f"{link}&eta=0.6", "geometry")
    assert_allclose(points(both, "Projections"), [(4, 6), (1, 6), (4, 6), (4, 2)])
    assert_allclose(points(both, "Step"), [(4, 6), (1, 2)])
    assert "selects lines 1, 2" in both["caption"]
    assert_allclose(points(one, "Step"), [(4, 6), (4, 2)])


@pytest.mark.parametrize("name", [n for n, preset in PRESETS.items() if isinstance(preset, Lines)])
def test_only_the_inconsistent_preset_is_inconsistent(name):
    plane = Geometry(line=PRESETS[name].lines, method=("gbk",))
    assert bool(finished(str(plane), "geometry")["notes"]) == (name == "inconsistent")
    assert not finished(str(plane.with_ties(True).with_ties(False)), "geometry")["notes"]


def test_a_line_through_one_point_is_explained():
    assert "coincide" in finished("line=0:0", "geometry")["error"]


@pytest.mark.parametrize("seed", range(45))
def test_random_settings_give_valid_figures(seed):
    pick = random.Random(seed).choice
    view = ("geometry", "tomography", "theory")[seed % 3]
    values = {
        "method": f"{list(kc.METHODS)[seed // 3]}&method={pick(list(kc.METHODS))}",
        "eta": pick([1e-9, 0.2, 1]),
        "p": pick([1, 3, 1e9]),
        "size": pick([1, 7, 10**7]),
        "step": pick([-1, 0, 3, 10**6]),
        "line": pick(["1:0", "1:0&line=2:0", "1:1:2:1&line=1:2:2:2", "1:2&line=-3:1&line=0:1:1:0"]),
        "start": pick(["0:0", "100:-100"]),
        "pixels": pick([8, 11]),
        "angles": pick([1, 5]),
        "noise": pick([0, 1]),
        "nonnegative": pick(["yes", "no"]),
        "show": pick(["x", "truth", "error"]),
        "matrix": pick(["bibd_2_2", "gaussian_9_1", "badly_scaled_9_5_1e12", "tomography_4_3"]),
        "tol": pick([1, 1e-30]),
    }
    frame = finished("&".join(f"{k}={v}" for k, v in values.items()), view, dark=seed % 2)
    for figure in frame["figures"].values():
        assert go.Figure(figure["data"], figure["layout"]).data
