"""A plain sinogram: an array from a parallel beam, whose geometry the file does not give."""

import math

import numpy as np

from ..base.arrays import Array
from ..matrices.measured import Measurement
from .axis import Axis, find_axis, plain_axis


def parallel_scan(
    views: Array, first: float, step: float | Array, shift: float = 0, cell: float | None = None
) -> Measurement:
    """Combine a plain sinogram with its geometry, and return the scan.

    Args:
        views: The sinogram, with a row for each view.
        first: The angle of the first view, in degrees.
        step: The degrees anticlockwise from each view to the next: one number, or one for each gap.
        shift: If not 0, the axis of rotation is this many cells beyond `plain_axis`.
        cell: The axis's cell, counted from 0. Without `cell` or `shift`, `find_axis` estimates it.
    """
    turned = np.r_[0, np.cumsum(step)] if np.ndim(step) else step * np.arange(len(views))
    degrees = (first + turned).round(9)
    order = np.argsort(degrees)
    sinogram = views / np.float64(abs(views).max() or 1)
    if cell is not None:
        axis = Axis(cell, "given")
    elif shift:
        axis = Axis(plain_axis(sinogram, np.radians(degrees)).cell + shift, "given")
    else:
        axis = find_axis(sinogram, np.radians(degrees))
    off_centre = axis.cell - (views.shape[1] - 1) / 2
    return Measurement(sinogram[order], degrees[order], math.inf, off_centre, axis.certainty)
