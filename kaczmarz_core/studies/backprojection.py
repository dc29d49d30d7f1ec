"""Filtered back projection: the inverse of the Radon transform, summed over the measured views.

This follows Kak and Slaney, Principles of Computerized Tomographic Imaging, sections 3.3 and 3.4.2.
A parallel beam is treated as a fan whose source is infinitely far away. `matrices.scanner`
describes the geometry.
"""

import math

import numpy as np

from ..base.arrays import Array
from ..matrices.scanner import Scanner

HOLE = 3  # a gap of over this many usual steps between two views is a hole: angles are missing
TAPER = math.radians(30)  # a fan's weights fall to zero over this angle, at each end of its arc


def filtered_back_projection(scanner: Scanner, sinogram: Array) -> Array:
    """Return the picture. The sinogram has a row for each angle, and evenly spaced cells."""
    angles, u, D = np.array(scanner.angles), np.array(scanner.offsets), scanner.distance
    tilts, spacing = np.arctan(u / D), u[1] - u[0]
    weights = _shares(angles, math.pi)[:, None] if math.isinf(D) else _fan_weights(angles, tilts)
    # The picture's corners may lie beside the detector, where a filtered view is not zero.
    rim = len(u) // 2
    views = np.pad(sinogram * weights * np.cos(tilts), ((0, 0), (rim, rim)))
    places = u[0] + spacing * np.arange(-rim, len(u) + rim)

    x = np.arange(scanner.size) - (scanner.size - 1) / 2
    y = -x[:, None]
    picture = np.zeros((scanner.size, scanner.size))
    for angle, view in zip(angles, _ramp_filtered(views) / spacing, strict=True):
        cos, sin = math.cos(angle), math.sin(angle)
        depth = 1 + (y * cos - x * sin) / D  # from the source, as a share of D
        picture += np.interp((x * cos + y * sin) / depth, places, view, 0, 0) / depth**2
    return picture


def _ramp_filtered(views: Array) -> Array:
    """Apply the ramp filter |ω| to each row, by convolving it with the sampled Ram–Lak kernel."""
    cells = views.shape[1]
    apart = np.minimum(np.arange(2 * cells), np.arange(2 * cells, 0, -1))
    kernel = -(apart % 2) / (math.pi * np.maximum(apart, 1)) ** 2
    kernel[0] = 1 / 4
    return np.fft.irfft(np.fft.rfft(views, 2 * cells) * np.fft.rfft(kernel))[:, :cells]


def _gaps(angles: Array, period: float) -> tuple[Array, Array]:
    """Sort the views by angle modulo `period`. Return that order, and the gap after each view."""
    order = np.argsort(angles % period)
    places = angles[order] % period
    return order, np.diff(places, append=places[0] + period)


def _longest_step(angles: Array) -> float:
    """Return the widest gap between neighbouring views that is not a hole in the scan."""
    steps = np.diff(np.unique(angles))
    return float(steps[steps <= HOLE * np.median(steps)].max()) if len(steps) else math.inf


def _shares(angles: Array, period: float) -> Array:
    """Return the range of angles that each view stands for.

    The range reaches halfway to each neighbour. Beside a hole, it reaches only half a usual step.
    """
    order, gaps = _gaps(angles, period)
    gaps = np.minimum(gaps, _longest_step(angles))
    return ((gaps + np.roll(gaps, 1)) / 2)[order.argsort()]


def _fan_weights(angles: Array, tilts: Array) -> Array:
    """Return each ray's share of its view's angle, so that a line measured twice counts once.

    The ray of tilt γ at angle t is measured again at t + π − 2γ. If the scan covers less than a
    full turn, the two measurements get smooth weights that add up to 1, as in Noo, Defrise,
    Clackdoyle and Kudo (Phys. Med. Biol. 47, 2002).
    """
    turn, step = 2 * math.pi, _longest_step(angles)
    shares, (order, gaps) = _shares(angles, turn)[:, None], _gaps(angles, turn)
    if gaps.max() < 1.5 * step:
        return shares / 2
    start = angles[order[gaps.argmax()]] + gaps.max() - step / 2
    arc = turn - gaps.max() + step

    def trust(t: Array) -> Array:
        along = (t - start) % turn
        return np.sin(math.pi / 2 * np.clip(np.minimum(along, arc - along) / TAPER, 0, 1)) ** 2

    own = trust(angles[:, None]) + np.finfo(float).tiny
    return shares * own / (own + trust(angles[:, None] + math.pi - 2 * tilts))
