"""Scans in the Helsinki format, worked out from the chords of discs and from no matrix."""

import io
from functools import cache

import numpy as np
import scipy.io
from PIL import Image

from kaczmarz_core.matrices import Limits, read_scan
from tests.shared import shared

TO_ORIGIN, TO_DETECTOR, CELL, CELLS = 120.0, 200.0, 0.5, 140
SIDE = 128 * CELL * TO_ORIGIN / TO_DETECTOR  # of the picture
# Density, centre and radius: a plate with two holes, and no symmetry.
DISCS = [(1, 0.5 + 1j, 16), (-1, 7 + 5j, 4.5), (-1, -3 - 8j, 3)]
DEGREES = np.arange(0, 360, 6.0)


def sinogram(degrees=DEGREES):
    along = np.exp(1j * np.radians(degrees))[:, None]
    source = -1j * along * TO_ORIGIN
    ray = 1j * along * TO_DETECTOR + along * CELL * (np.arange(CELLS) - (CELLS - 1) / 2)
    total = 0
    for density, centre, radius in DISCS:
        away = ((centre - source) / ray).imag * abs(ray)
        total += 2 * density * np.sqrt(np.maximum(radius**2 - away**2, 0))
    return total


def plate(size):
    x = ((np.arange(4 * size) + 0.5) / (4 * size) - 0.5) * SIDE
    fine = sum(d * (abs(x - 1j * x[:, None] - centre) < radius) for d, centre, radius in DISCS)
    return fine.reshape(size, 4, size, 4).mean(axis=(1, 3))


def struct(degrees=DEGREES, **changes):
    """Return a scan's fields. One that is changed to None is left out."""
    fields = {
        "sinogram": sinogram(degrees),
        "angles": degrees,
        "distanceSourceOrigin": TO_ORIGIN,
        "distanceSourceDetector": TO_DETECTOR,
        "pixelSizePost": CELL,
        "distanceUnit": "mm",
    }
    fields = {name: value for name, value in (fields | changes).items() if value is not None}
    return {"type": "2d", "sinogram": fields.pop("sinogram"), "parameters": fields}


def written(save, *arrays, **options):
    """Return the file that one of NumPy's functions writes."""
    data = io.BytesIO()
    save(data, *arrays, **options)
    return data.getvalue()


def saved(**variables):
    data = io.BytesIO()
    scipy.io.savemat(data, variables, do_compression=True)
    return data.getvalue()


def scan_file(degrees=DEGREES, **changes):
    return saved(CtDataFull=struct(degrees, **changes))


def helsinki_file():
    return shared("ct/htc2022_ta_sparse_example.mat").read_bytes()


@cache  # reading a MATLAB file starts a child process
def helsinki_scan():
    return read_scan(helsinki_file(), Limits())


def helsinki_shape(size):
    with Image.open(shared("ct/htc2022_ta_full_recon_fbp_seg.png")) as image:
        return np.asarray(image.convert("F").resize((size, size), Image.Resampling.BOX)) / 255


def misfit(found, wanted):
    """Return the relative distance from `wanted` to the best multiple of `found`."""
    found, wanted = np.ravel(found), np.ravel(wanted)
    return np.linalg.norm(wanted - found * (found @ wanted) / (found @ found)) / np.linalg.norm(
        wanted
    )


def ellipses(rng, radius):
    """Return a random object within `radius` of the axis: a body with denser and lighter parts."""
    off = rng.uniform(0, 0.25) * radius
    body = (radius - off) * np.array([1, rng.uniform(0.6, 1)])
    centre = off * np.exp(2j * np.pi * rng.random())
    found = [(1.0, centre, *body, rng.uniform(0, np.pi))]
    for _ in range(rng.integers(3, 9)):
        place = centre + 0.7 * body[1] * rng.random() * np.exp(2j * np.pi * rng.random())
        sides = body[1] * rng.uniform(0.06, 0.3, 2)
        found.append((rng.choice([-0.5, 0.8, 1.5]), place, *sides, rng.uniform(0, np.pi)))
    return found


def parallel_views(shapes, degrees, cells, axis):
    """Return the exact chords of ellipses, a row for each view, each cell the mean of 3 rays."""
    t, u = np.radians(degrees)[:, None], (np.arange(3 * cells) - 1) / 3 - axis
    total = 0
    for density, centre, a, b, turned in shapes:
        reach = (a * np.cos(t - turned)) ** 2 + (b * np.sin(t - turned)) ** 2
        away = u - (centre * np.exp(-1j * t)).real
        total += 2 * density * a * b * np.sqrt(np.maximum(reach - away**2, 0)) / reach
    return total.reshape(len(t), cells, 3).mean(axis=2)


def as_measured(rng, views, drift, noise):
    """Return −log(I/I₀) from a beam whose brightness drifts, with noise and uneven cells."""
    count, cells = views.shape
    along = np.linspace(0, 1, count)
    wander = [
        np.sin(2 * np.pi * (rng.uniform(0.3, 3) * along + rng.random())),
        -2 * along,
        rng.normal(size=count).cumsum() / np.sqrt(count),
        rng.normal(size=count),
        np.where(along > rng.random(), 1.0, -1.0),
    ][rng.integers(5)]
    passed = np.exp(-rng.uniform(0.5, 2.5) * views / views.max())
    counts = passed * (1 + drift * wander[:, None]) * (1 + noise / 4 * rng.normal(size=cells))
    return -np.log(counts) + noise * rng.normal(size=views.shape) / np.sqrt(passed)
