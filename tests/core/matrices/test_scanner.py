import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kaczmarz_core as kc
from kaczmarz_core.matrices import Scanner, scanner


def rays(size, angles):
    return [
        (theta, s) for theta in np.arange(angles) * math.pi / angles for s in scanner.offsets(size)
    ]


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


def test_a_limited_arc_is_the_start_of_the_half_turn():
    A = Scanner.even(9, 4, 60).matrix().toarray()
    assert_allclose(A, kc.gallery.tomography(9, 12).toarray()[: len(A)], atol=1e-12)


@pytest.mark.parametrize("size", [5, 8])  # the middle ray of an odd fan is level in some views
def test_a_fan_gives_the_line_integrals_found_by_sampling(size):
    fan, picture = (
        Scanner.even(size, 8, 360, fan=True),
        np.random.default_rng(0).random((size, size)),
    )
    along, expected = (np.arange(50_000) + 0.5) * 3 * size / 50_000, []
    for t in np.radians(np.arange(0, 360, 45)):
        source = 2 * size * complex(math.sin(t), -math.cos(t))
        for u in fan.offsets:
            ray = u * complex(math.cos(t), math.sin(t)) - source
            z = source + along * ray / abs(ray)
            z = z[np.maximum(abs(z.real), abs(z.imag)) < size / 2]
            values = picture[(size / 2 - z.imag).astype(int), (size / 2 + z.real).astype(int)]
            expected.append(values.sum() * (along[1] - along[0]))
    assert_allclose(fan.matrix() @ picture.ravel(), expected, atol=2e-3)


def test_every_view_of_a_fan_sees_every_corner():
    fan = Scanner.even(40, 72, 360, fan=True)
    edge = fan.offsets[-1] + (fan.offsets[1] - fan.offsets[0]) / 2
    assert fan.distance * math.sin(math.atan(edge / fan.distance)) >= math.hypot(20, 20)


@pytest.mark.parametrize("fan", [False, True])
@pytest.mark.parametrize(("size", "views", "arc"), [(64, 30, 180), (51, 1, 1), (40, 8, 360)])
def test_the_bound_on_entries_is_close(size, views, arc, fan):
    made = Scanner.even(size, views, arc, fan=fan)
    A, most = made.matrix(), made.most()
    assert A.shape == (most.m, most.n)
    assert A.nnz <= most.entries <= 1.1 * A.nnz
