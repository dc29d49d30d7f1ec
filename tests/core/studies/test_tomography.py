from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import kaczmarz_core as kc
from kaczmarz_core.matrices import Limits, Scanner, phantom, read_scan
from kaczmarz_core.running import Inspector, iterates, passes
from kaczmarz_core.studies.tomography import Rays, Scan, view_order
from tests import scans


@cache
def scan_of_64(order):
    return simulated(Scanner.even(64, 90), order)


def simulated(scanner, order="natural", noise=0.0, seed=0):
    rays = Rays(scanner, view_order(order, len(scanner.angles), seed))
    return Scan.simulated(rays, phantom(scanner.size), noise, seed)


@cache
def read(make_file):
    return read_scan(make_file(), Limits())


def measured(make_file, size, views=180):
    scanner, sinogram = read(make_file).binned(size, views, 360, Limits())
    return Scan(Rays(scanner, view_order("golden", len(sinogram), 0)), sinogram)


@pytest.fixture(scope="module")
def scan():
    return simulated(Scanner.even(12, 10), noise=0.05)


def test_the_orders():
    # j·0.618… mod 1 is 0, 0.62, 0.24, 0.85, 0.47, 0.09.
    assert view_order("golden", 6, 0).tolist() == [0, 4, 2, 5, 3, 1]
    assert view_order("natural", 3, 0).tolist() == [0, 1, 2]
    first, again, other = (view_order("shuffled", 30, seed).tolist() for seed in (1, 1, 2))
    assert first == again != other
    assert sorted(first) == list(range(30))


@pytest.mark.parametrize("order", ["natural", "golden", "shuffled"])
def test_an_order_moves_whole_views_and_leaves_the_noise_on_each_ray(order):
    A, scan = kc.gallery.tomography(12, 10), simulated(Scanner.even(12, 10), order, 0.05, seed=3)
    b = kc.Problem(A, A @ phantom(12).ravel(), seed=3, noise=0.05).b
    assert_array_equal(scan.sinogram.ravel(), b)
    rows = np.arange(len(b)).reshape(10, -1)[view_order(order, 10, 3)].ravel()
    run = scan.start("cyclic", {}, nonnegative=False).finish()
    assert_allclose(
        run.x, kc.solve(A[rows], b[rows], "cyclic", max_iter=run.iterations).x, atol=1e-9
    )


@pytest.mark.parametrize(("method", "every"), [("cimmino", 1), ("cyclic", 64), ("motzkin", 64)])
def test_a_constrained_run_follows_a_plain_loop(scan, method, every):
    A, b, truth = (
        kc.gallery.tomography(12, 10).toarray(),
        scan.sinogram.ravel(),
        phantom(12).ravel(),
    )
    solver = scan.start(method, {}, nonnegative=True)
    run, x = solver.finish(), np.zeros(144)
    for k in range(run.iterations):
        rows = run.rows(k)
        x = x + A[rows].T @ ((b - A @ x)[rows] / (A[rows] ** 2).sum(axis=1)) / len(rows)
        x = np.maximum(x, 0) if (k + 1) % every == 0 else x
        assert_allclose(run.rse[k + 1], np.sum((x - truth) ** 2) / np.sum(truth**2), 1e-6)
        if k == 150:
            assert_allclose(Inspector(solver).at(151).x, x, atol=1e-10)
    assert_allclose(run.x, x, atol=1e-10)


@pytest.mark.parametrize("method", kc.METHODS)
def test_the_replay_ends_where_the_run_does(method):
    job = simulated(Scanner.even(8, 12), "golden", 0.05).start(method, {}, nonnegative=True)
    job.proceed(steps=14)
    assert_allclose(Inspector(job).at(14).x, job.run().x, atol=1e-8)


def test_a_step_of_sart_is_one_view():
    fan = Scanner.even(10, 7, 200, fan=True)
    scan, views = simulated(fan, "golden", 0.05), fan.matrix().toarray().reshape(7, -1, 100)
    run = scan.start("sart", {"omega": 0.8, "size": 3}, nonnegative=True).finish()
    x, b = np.zeros(100), scan.sinogram
    for k, view in enumerate(np.tile(view_order("golden", 7, 0), 20), 1):
        A = views[view]
        lengths, weights = A.sum(axis=1), A.sum(axis=0)
        back = A.T @ ((b[view] - A @ x) / np.where(lengths, lengths, 1))
        x = np.maximum(x + 0.8 * back / np.where(weights, weights, 1), 0)
        assert_allclose(run.residuals[k], np.linalg.norm(b - views @ x) / np.linalg.norm(b))
    assert_allclose(run.x, x, atol=1e-10)
    assert_allclose(passes(run)[::7], range(21))


@pytest.mark.parametrize("method", ["lsqr", "cyclic", "sart", "rk", "rabk"])
@pytest.mark.parametrize("nonnegative", [False, True])
def test_the_discrepancy_principle_stops_at_the_first_step_below_the_noise(method, nonnegative):
    scan = simulated(Scanner.even(12, 6), "natural", 0.1)
    A, b = kc.gallery.tomography(12, 6), scan.sinogram.ravel()
    job = scan.start(method, {}, nonnegative=nonnegative)
    run = job.finish()
    residuals = np.linalg.norm(b - iterates(job, run.iterations) @ A.T, axis=1)
    below = np.flatnonzero(residuals < 1.02 * np.linalg.norm(b - A @ scan.picture.ravel()))
    assert scan.discrepancy_step(job, run) == (below[0] if len(below) else None)
    assert len(below) or nonnegative


@pytest.mark.parametrize("method", ["sart", "cyclic", "rek", "rabk", "lsqr"])
def test_a_measured_scan_has_true_residuals_at_each_whole_pass(method):
    job = measured(scans.scan_file, 8, views=20).start(method, {}, nonnegative=True)
    run = job.finish()
    steps, residuals = job.measured_residuals(run)
    assert_allclose(residuals, run.residuals[steps], 1e-6)
    assert {0, *passes(run).searchsorted(np.array([1, 5]) + 1e-9) - 1, run.iterations} <= {*steps}


def errors(method, order, counts, seed=0, **parameters):
    """Return ‖x − picture‖/‖picture‖ after some passes, for 64² pixels and 90 views."""
    run = scan_of_64(order).start(method, parameters, seed, nonnegative=False).finish()
    return np.sqrt(run.rse[passes(run).searchsorted(np.array(counts) + 1e-9) - 1])


@pytest.mark.parametrize(
    ("method", "order", "known"),
    [
        ("cyclic", "natural", [0.49, 0.20]),
        ("cyclic", "golden", [0.16, 0.08]),
        ("sart", "golden", [0.15, 0.09]),
        ("lsqr", "natural", [0.75, 0.29]),
    ],
)
def test_errors_after_one_and_five_passes_are_those_of_plain_loops(method, order, known):
    assert errors(method, order, [1, 5]).round(2).tolist() == known


@pytest.mark.parametrize("method", ["shuffled", "rk"])
@pytest.mark.slow
def test_random_rows_lie_between_the_golden_and_the_natural_order(method):
    golden, natural = (errors("cyclic", order, [1, 5]) for order in ("golden", "natural"))
    for seed in range(3):
        found = errors(method, "natural", [1, 5], seed)
        assert (golden < found).all()
        assert (found < natural).all()


def test_sirt_is_far_ahead_of_cimmino():
    found = [errors(method, "natural", [200], omega=1.9).item() for method in ("sirt", "cimmino")]
    assert np.round(found, 2).tolist() == [0.10, 0.59]


def test_cimminos_stretch_is_from_the_largest_eigenvalue(scan):
    A = kc.gallery.tomography(12, 10).toarray()
    unit = A[A.any(axis=1)] / np.linalg.norm(A[A.any(axis=1)], axis=1)[:, None]
    assert_allclose(scan.rays.cimmino_stretch, len(unit) / np.linalg.norm(unit, 2) ** 2, 1e-4)


def test_a_measured_plate_is_reconstructed():
    scan = measured(scans.scan_file, 32)
    job = scan.start("sart", {}, nonnegative=True)
    run = job.finish()
    assert run.rse is None
    assert scan.discrepancy_step(job, run) is None
    plate = scans.plate(32)
    whole = plate % 1 == 0  # the pixels that no edge crosses
    assert_array_equal(scan.shades(run.x)[whole] > 0.5, plate[whole])


@pytest.mark.slow
def test_twenty_passes_of_sart_show_the_eight_holes_of_the_helsinki_disc():
    scan, shape = measured(scans.helsinki_file, 128), scans.helsinki_shape(128) > 0.5
    found = scan.shades(Inspector(scan.start("sart", {}, nonnegative=True)).at(20 * 121).x)
    holes, count = ndimage.label(ndimage.binary_fill_holes(shape) & ~shape)
    assert count == 8
    for hole in (holes == number for number in range(1, 9)):
        around = ndimage.binary_dilation(hole, iterations=4) & shape
        assert found[hole].mean() < found[around].mean()
