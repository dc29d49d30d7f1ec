"""Scans in the Helsinki format, worked out from the chords of discs and from no matrix."""

import io

import numpy as np
import scipy.io
from PIL import Image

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


def saved(**variables):
    data = io.BytesIO()
    scipy.io.savemat(data, variables, do_compression=True)
    return data.getvalue()


def scan_file(degrees=DEGREES, **changes):
    return saved(CtDataFull=struct(degrees, **changes))


def helsinki_file():
    return shared("ct/htc2022_ta_sparse_example.mat").read_bytes()


def helsinki_shape(size):
    with Image.open(shared("ct/htc2022_ta_full_recon_fbp_seg.png")) as image:
        return np.asarray(image.convert("F").resize((size, size), Image.Resampling.BOX)) / 255


def misfit(found, wanted):
    """Return the relative distance from `wanted` to the best multiple of `found`."""
    found, wanted = np.ravel(found), np.ravel(wanted)
    return np.linalg.norm(wanted - found * (found @ wanted) / (found @ found)) / np.linalg.norm(
        wanted
    )
