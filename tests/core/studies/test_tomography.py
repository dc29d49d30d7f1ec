import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.matrices import scanner
from kaczmarz_core.running.inspector import Inspector
from kaczmarz_core.studies import tomography


def rays(size, angles):
    return [(theta, s) for theta in scanner.directions(angles) for s in scanner.offsets(size)]


def chord_of_box(theta, s, left, right, bottom, top):
    """The length of x·cos θ + y·sin θ = s in a rectangle: a trapezoid in s."""
    cos, sin = math.cos(theta), math.sin(theta)
    a, b = sorted([abs(cos) * (right - left), abs(sin) * (top - bottom)])
    away = abs(s - cos * (left + right) / 2 - sin * (bottom + top) / 2)
    height = (right - left) * (top - bottom) / b
    return height * (away < b / 2) if a < 1e-9 else height * np.clip(((a + b) / 2 - away) / a, 0, 1)


@pytest.mark.parametrize(("size", "angles"), [(6, 12), (7, 8), (5, 7)])
def test_every_entry_is_the_length_of_its_ray_in_its_pixel(size, angles):
    corners = [(j - size / 2, size / 2 - i) for i in range(size) for j in range(size)]
    expected = [
        [chord_of_box(*ray, x, x + 1, y - 1, y) for x, y in corners] for ray in rays(size, angles)
    ]
    assert_allclose(kc.gallery.tomography(size, angles).toarray(), expected, atol=1e-12)


def test_a_uniform_picture_gives_the_chords_of_the_square():
    expected = [chord_of_box(*ray, -32, 32, -32, 32) for ray in rays(64, 60)]
    assert_allclose(kc.gallery.tomography(64, 60).sum(axis=1), expected, atol=1e-10)


def test_the_phantoms_sinogram_tends_to_the_line_integrals_of_its_ellipses():
    def relative_error(size):
        theta, s = np.array(rays(size, 9)).T
        exact = 0
        for value, a, b, x, y, degrees in scanner.ELLIPSES:
            turned = theta - math.radians(degrees)
            width2 = (a * np.cos(turned)) ** 2 + (b * np.sin(turned)) ** 2
            away = 2 * s / size - x * np.cos(theta) - y * np.sin(theta)
            exact += size * value * a * b * np.sqrt(np.maximum(width2 - away**2, 0)) / width2
        found = kc.gallery.tomography(size, 9) @ scanner.phantom(size).ravel()
        return np.linalg.norm(found - exact) / np.linalg.norm(exact)

    assert relative_error(256) < min(0.02, relative_error(64) / 2)


@pytest.fixture(scope="module")
def scan():
    return tomography.Scan(tomography.scanner(12, 10), scanner.phantom(12), noise=0.05, seed=0)


@pytest.mark.parametrize(("method", "every"), [("cimmino", 1), ("cyclic", 64), ("motzkin", 64)])
def test_a_constrained_run_follows_a_plain_loop(scan, method, every):
    A, truth = kc.gallery.tomography(12, 10).toarray(), scan.picture.ravel()
    solver = scan.start(method, {}, nonnegative=True)
    run, x = solver.finish(), np.zeros(144)
    for k in range(run.iterations):
        rows = run.rows(k)
        x = x + A[rows].T @ ((scan.b - A @ x)[rows] / (A[rows] ** 2).sum(axis=1)) / len(rows)
        x = np.maximum(x, 0) if (k + 1) % every == 0 else x
        assert_allclose(run.rse[k + 1], np.sum((x - truth) ** 2) / np.sum(truth**2), 1e-6)
        if k == 150:
            assert_allclose(Inspector(solver).at(151).x, x, atol=1e-10)
    assert_allclose(run.x, x, atol=1e-10)


def test_the_discrepancy_principle_stops_at_the_size_of_the_noise(scan):
    A = kc.gallery.tomography(12, 10)
    noise = np.linalg.norm(scan.b - A @ scan.picture.ravel())
    solver = scan.start("lsqr", {}, nonnegative=False)
    k = scan.discrepancy_step(solver.finish())
    before, at = (np.linalg.norm(scan.b - A @ Inspector(solver).at(step).x) for step in (k - 1, k))
    assert at <= 1.02 * noise < before
