"""A plain sinogram: an array from a parallel beam, whose geometry has to be told or found."""

import math

import numpy as np

from ..base.arrays import Array
from ..matrices.measured import Measurement

UNEVEN = 0.05  # views of a whole object differ in their sums by less than this share
SURE = 0.15  # cells: the largest standard error of an axis that is taken from the data


def unevenness(views: Array) -> float:
    """Return how much the rows' sums vary. Parallel views all sum to the object's mass."""
    sums = views.sum(axis=1, dtype=float)
    return float(sums.std() / sums.mean()) if sums.mean() > 0 else math.inf


def parallel_scan(views: Array, first: float, step: float, shift: float = 0) -> Measurement:
    """Return the scan whose row k is the view at first + k·step degrees, anticlockwise.

    The axis of rotation is `shift` cells beyond where the views put it.
    """
    degrees = (first + step * np.arange(len(views))).round(9)
    order = np.argsort(degrees)
    sinogram = views / np.float64(abs(views).max() or 1)
    off_centre = _axis(sinogram, np.radians(degrees)) + shift - (views.shape[1] - 1) / 2
    return Measurement(sinogram[order], degrees[order], math.inf, off_centre)


def _axis(views: Array, angles: Array) -> float:
    """Return the cell onto which the axis of rotation falls, to the nearest half.

    The views' centres of mass lie on a sine wave about it. If they do not settle it, it is where
    scikit-image and MATLAB put it.
    """
    (count, cells), sums = views.shape, views.sum(axis=1)
    if count > 5 and sums.min() > 0 and unevenness(views) < UNEVEN:
        centres = views @ np.arange(cells) / sums
        wave = np.c_[np.ones(count), np.cos(angles), np.sin(angles)]
        fit = np.linalg.pinv(wave)
        misfit = centres - wave @ (fit @ centres)
        # Wrong angles leave a misfit that is smooth, and so does not average out as noise does.
        smooth = max(0, misfit[1:] @ misfit[:-1])
        variance = (misfit @ misfit / (count - 3) + smooth) * (fit[0] @ fit[0])
        if variance < SURE**2 and np.ptp(angles) > math.pi / 4:
            return round(2 * float(fit[0] @ centres)) / 2
    return cells // 2
