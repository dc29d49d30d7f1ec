"""The axis of rotation, on seeded scans of ellipses whose chords are known exactly."""

import numpy as np
import pytest

from kaczmarz_core.studies.axis import find_axis
from kaczmarz_core.studies.sinogram import parallel_scan
from tests.scans import as_measured, ellipses, helsinki_scan, parallel_views

SCANS = 40


def trials(arc, drift=0.02, noise=0.01, fill=(0.5, 0.95)):
    """Return each scan's certainty, and its error in cells. `fill` is the object's width."""
    certainties, errors = [], []
    for seed in range(SCANS):
        rng = np.random.default_rng(seed)
        cells, count = rng.choice([48, 64, 128, 256]), rng.choice([30, 60, 90, 180])
        axis = (cells - 1) / 2 + rng.uniform(-0.15, 0.15) * cells
        shapes = ellipses(rng, min(axis, cells - 1 - axis) * rng.uniform(*fill))
        views = parallel_views(shapes, np.arange(count) * arc / count, cells, axis)
        scan = parallel_scan(as_measured(rng, views, drift, noise), 0, arc / count)
        certainties.append(scan.axis_certainty)
        errors.append(abs(scan.axis_cell - axis))
    return np.array(certainties), np.array(errors)


@pytest.mark.parametrize("arc", [180, 360])
@pytest.mark.parametrize(("drift", "noise"), [(0, 0), (0.01, 0.005), (0.02, 0.01), (0.05, 0.01)])
def test_the_axis_is_found_within_a_cell_though_the_beam_drifts(arc, drift, noise):
    certainties, errors = trials(arc, drift, noise)
    assert errors.max() < 1
    assert np.median(errors) < 0.25
    assert np.mean(certainties == "found") >= 0.9


@pytest.mark.parametrize(
    "hard",
    [
        {"arc": 180, "noise": 0.03},
        {"arc": 180, "fill": (1.2, 2)},
        {"arc": 360, "fill": (1.2, 2)},
        {"arc": 60},
    ],
    ids=str,
)
def test_on_hard_scans_an_axis_that_is_a_cell_out_is_not_called_found(hard):
    certainties, errors = trials(**hard)
    assert errors[certainties == "found"].max(initial=0) < 1


@pytest.mark.parametrize(
    "views",
    [
        np.zeros((30, 40)),
        np.ones((1, 40)),
        np.ones((30, 2)),
        np.random.default_rng(0).random((30, 40)),
    ],
    ids=["zero", "one view", "two cells", "noise"],
)
def test_with_no_clue_the_middle_is_assumed(views):
    scan = parallel_scan(views, 0, 6)
    assert (scan.axis_cell, scan.axis_certainty) == (views.shape[1] // 2, "assumed")


@pytest.mark.parametrize("cut", [0, 8, 20])
def test_a_real_fan_over_sixty_degrees_gives_only_a_guess(cut):
    scan = helsinki_scan()
    axis = find_axis(scan.sinogram[:, cut:], np.radians(scan.degrees))
    assert axis.certainty != "found"
    assert abs(axis.cell + cut - scan.axis_cell) < 0.01 * scan.sinogram.shape[1]


def test_views_may_come_at_any_angles_and_in_any_order():
    rng = np.random.default_rng(0)
    degrees = rng.uniform(0, 180, 50)
    views = as_measured(rng, parallel_views(ellipses(rng, 20), degrees, 64, 26), 0.02, 0.005)
    scan = parallel_scan(views, degrees[0], np.diff(degrees))
    assert scan.degrees == pytest.approx(np.sort(degrees))
    assert scan.axis_cell == pytest.approx(26, abs=0.5)
