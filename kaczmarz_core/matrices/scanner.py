"""Parallel-beam tomography: the rays, their exact lengths in each pixel, and a phantom.

The picture is `size` × `size` unit pixels, centred on the origin and numbered row by row from the
top left. Ray (θ, s) is the line x·cos θ + y·sin θ = s. Rows run through all s for each θ in turn.
"""

import math

import numpy as np
import scipy.sparse as sp

from ..base import progress
from ..base.arrays import Array, Matrix

# Shepp and Logan's head with Toft's higher contrast: value, half-axes, centre, degrees turned.
ELLIPSES = (
    (1.0, 0.69, 0.92, 0, 0, 0),
    (-0.8, 0.6624, 0.874, 0, -0.0184, 0),
    (-0.2, 0.11, 0.31, 0.22, 0, -18),
    (-0.2, 0.16, 0.41, -0.22, 0, 18),
    (0.1, 0.21, 0.25, 0, 0.35, 0),
    (0.1, 0.046, 0.046, 0, 0.1, 0),
    (0.1, 0.046, 0.046, 0, -0.1, 0),
    (0.1, 0.046, 0.023, -0.08, -0.605, 0),
    (0.1, 0.023, 0.023, 0, -0.606, 0),
    (0.1, 0.023, 0.046, 0.06, -0.605, 0),
)
SAMPLES = 3  # across a pixel of the phantom
GRAZING = 1e-9  # a ray that only touches a pixel's corner has this length by rounding


def offsets(size: int) -> Array:
    """Return each ray's s. They span the diagonal, and none runs along an edge of a pixel."""
    count = size + 2 * math.ceil((math.sqrt(2) - 1) * size / 2)
    return np.arange(count) - (count - 1) / 2


def directions(angles: int) -> Array:
    """Return each θ, evenly spread over half a turn."""
    return np.arange(angles) * math.pi / angles


def ray_lengths(size: int, angles: int) -> Matrix:
    """Return the length of each ray in each pixel. A ray that misses the picture is a zero row."""
    s, edges = offsets(size)[:, None], np.arange(size + 1) - size / 2
    views = []
    for theta in directions(angles):
        progress.report("Tracing the rays", theta / math.pi)
        cos, sin = math.cos(theta), math.sin(theta)
        # The ray is (s·cos − t·sin, s·sin + t·cos). Find the t where it crosses each grid line.
        crossings = [(s * cos - edges) / sin] if abs(sin) > 1e-12 else []
        crossings += [(edges - s * sin) / cos] if abs(cos) > 1e-12 else []
        t = np.sort(np.hstack(crossings), axis=1)
        lengths, middles = np.diff(t), (t[:, 1:] + t[:, :-1]) / 2
        column = np.floor(s * cos - middles * sin + size / 2)
        row = np.floor(size / 2 - s * sin - middles * cos)
        inside = (np.minimum(row, column) >= 0) & (np.maximum(row, column) < size)
        inside &= lengths > GRAZING
        places = inside.nonzero()[0], (row * size + column)[inside].astype(int)
        views.append(sp.csr_array((lengths[inside], places), shape=(len(s), size * size)))
    return sp.vstack(views, format="csr")


def phantom(size: int) -> Array:
    """Return the Shepp–Logan head as `size` × `size` values from 0 to 1."""
    fine = size * SAMPLES
    x = (np.arange(fine) + 0.5) * 2 / fine - 1
    y = -x[:, None]
    picture = np.zeros((fine, fine))
    for value, a, b, x0, y0, degrees in ELLIPSES:
        turned = ((x - x0) + 1j * (y - y0)) * np.exp(-1j * math.radians(degrees))
        picture += value * ((turned.real / a) ** 2 + (turned.imag / b) ** 2 <= 1)
    return np.maximum(picture.reshape(size, SAMPLES, size, SAMPLES).mean(axis=(1, 3)), 0)
