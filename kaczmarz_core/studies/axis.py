"""Find the axis of rotation of a parallel-beam scan, and say how reliable the answer is.

The answer is the detector cell that is in line with the axis. There are two ways to estimate it:

1. If the whole object is in every view, the views' centres of mass lie on a sine wave whose mean
   level is the axis.
2. Two views from opposite sides are mirror images of each other about the axis. This holds even if
   the object is wider than the detector.

If the beam's brightness drifts, a different constant is added to each view of −log(I/I₀). Both
estimates are computed so that such constants do not change them.

Cells are counted from 0, and angles are in radians.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..matrices.measured import FEWEST_CELLS, Certainty

FEWEST_VIEWS = 6
NARROWEST_ARC = math.pi / 4  # over a shorter arc, the mean level of a sine wave cannot be fitted
RIM = 1 / 64  # the share of the cells, at each end of a view, that is taken to see only air
CLEAR = 0.1  # an end of the detector surely sees air if it measures under this share of the peak
UNEVEN = 0.05  # views of a whole object differ in their sums by less than this share
STEADY_ERROR = 0.15  # the largest error, in cells, that `plain_axis` accepts

# The next three are in cells. On a detector of over FINE_CELLS, they grow with its width.
FOUND_ERROR = 0.3  # the largest error of an axis that counts as found
MOST_STRAYING = 0.1  # if the centres of mass stray more from their wave, the angles may be wrong
IMPERFECTION = 0.03  # how far a real scanner's faults may move a centre of mass
FINE_CELLS = 128

ROUGH_ERROR = 0.04  # the largest error of a guess, as a share of the detector's width
WIDEST_GAP = math.radians(8)  # two views count as opposite if they are within this of 180° apart
MOST_PAIRS = 32
LEAST_OVERLAP = 0.3  # the share of the cells that mirror images must have in common
WORST_MISMATCH = 0.15  # 0 for exact mirror images, and about 1 for unrelated views


@dataclass(frozen=True)
class Axis:
    """The axis's cell, and how it is known. An estimated cell is rounded to the nearest half."""

    cell: float
    certainty: Certainty


class Estimate(NamedTuple):
    """One estimate of the axis's cell, and its likely error in cells."""

    cell: float
    error: float
    straying: float = 0  # how far the centres of mass are from their wave, apart from noise


NO_ESTIMATE = Estimate(0, math.inf)


def find_axis(views: Array, angles: Array) -> Axis:
    """Return the axis, given a row for each view. If no estimate is usable, assume the middle."""
    cells = views.shape[1]
    if cells < FEWEST_CELLS:
        return Axis(middle(cells), "assumed")
    by_centres = _from_centres_above_air(views, angles)
    best = _better(by_centres, _from_opposite_views(views, angles))
    # If the centres stray, the angles may be wrong, and both estimates depend on the angles.
    steady = by_centres.straying <= MOST_STRAYING * _coarseness(cells)
    settled = steady and best.error <= FOUND_ERROR * _coarseness(cells)
    plain = plain_axis(views, angles)
    # Released links used `plain_axis`. Keep its answer unless the better estimate contradicts it.
    if plain.certainty == "found" and abs(plain.cell - best.cell) <= max(0.5, best.error):
        return Axis(plain.cell, "found" if settled else "rough")
    if settled:
        return Axis(_to_half(best.cell), "found")
    if best.error <= ROUGH_ERROR * cells and abs(best.cell - middle(cells)) > 2 * best.error:
        return Axis(_to_half(best.cell), "rough")
    return Axis(middle(cells), "assumed")


def plain_axis(views: Array, angles: Array) -> Axis:
    """Return the axis from the centres of mass if they fit a sine wave well, or else the middle.

    Released links count their `shift` from this cell, so this function must not change.
    """
    estimate = _from_centres(views, angles)
    if unevenness(views) < UNEVEN and estimate.error < STEADY_ERROR:
        return Axis(_to_half(estimate.cell), "found")
    return Axis(middle(views.shape[1]), "assumed")


def middle(cells: int) -> int:
    """Return the cell where scikit-image and MATLAB put the axis."""
    return cells // 2


def unevenness(views: Array) -> float:
    """Return how much the rows' sums vary. Parallel views all sum to the object's mass."""
    sums = views.sum(axis=1, dtype=float)
    return float(sums.std() / sums.mean()) if sums.mean() > 0 else math.inf


def _coarseness(cells: int) -> float:
    return max(1, cells / FINE_CELLS)


def _to_half(cell: float) -> float:
    return round(2 * cell) / 2


def _better(one: Estimate, other: Estimate) -> Estimate:
    """Return the estimate with the smaller error. If the two disagree, increase that error."""
    best, worse = sorted([one, other], key=lambda estimate: estimate.error)
    apart = abs(best.cell - worse.cell)
    if apart > 3 * math.hypot(best.error, worse.error):
        return Estimate(best.cell, max(best.error, apart / 2))
    return best


def _from_centres(views: Array, angles: Array) -> Estimate:
    """Fit a sine wave to the views' centres of mass, and return the wave's mean level."""
    (count, cells), sums = views.shape, views.sum(axis=1)
    if count < FEWEST_VIEWS or sums.min() <= 0 or np.ptp(angles) <= NARROWEST_ARC:
        return NO_ESTIMATE
    centres = views @ np.arange(cells) / sums
    wave = _wave(angles)
    fit = np.linalg.pinv(wave)
    misfit = centres - wave @ (fit @ centres)
    # Wrong angles leave a misfit that is smooth, and so does not average out as noise does.
    smooth = max(0, misfit[1:] @ misfit[:-1])
    variance = (misfit @ misfit / (count - 3) + smooth) * (fit[0] @ fit[0])
    straying = math.sqrt(smooth / count) if smooth > misfit @ misfit / 2 else 0
    return Estimate(float(fit[0] @ centres), math.sqrt(variance), straying)


def _from_centres_above_air(views: Array, angles: Array) -> Estimate:
    """Estimate from the centres of mass, after subtracting from each view its value in air.

    The value in air is read at the end of the detector that measures less.
    """
    cells = views.shape[1]
    rim = max(1, round(RIM * cells))
    from_air = min(views, views[:, ::-1], key=lambda side: side[:, :rim].mean())
    air = from_air[:, :rim].mean(axis=1, keepdims=True)
    estimate = _from_centres(views - air, angles)
    if estimate is NO_ESTIMATE or np.linalg.matrix_rank(_wave(angles), 1e-6) < 3:
        return NO_ESTIMATE
    bias = abs(_bias(from_air.mean(axis=0), rim))
    # Over a short arc the wave's level is extrapolated, which magnifies any fault in the data.
    magnified = IMPERFECTION * _coarseness(cells) * abs(np.linalg.pinv(_wave(angles))[0]).sum()
    # If the object is wider than the detector, its centres stray even when the angles are right.
    straying = max(0, estimate.straying - bias)
    return Estimate(estimate.cell, math.hypot(estimate.error, bias, magnified), straying)


def _bias(profile: Array, rim: int) -> float:
    """Estimate how far the centres of mass are moved if the detector's ends do not see only air.

    `profile` is the mean view. Its first `rim` cells were assumed to see air.
    """
    cells = len(profile)
    air, near = profile[:rim].mean(), profile[rim : 3 * rim].mean()
    end, within = profile[-rim:].mean(), profile[-3 * rim : -rim].mean()
    # If the far end measures more than air, the beam may be uneven across the whole detector.
    excess, width = end - air, cells / 3
    if air > CLEAR * profile.max():  # the object may cover the near end as well
        excess += abs(near - air) * cells / (8 * rim)
    elif within > end:  # the object reaches past the far end: extrapolate its slope to zero
        width = min(width, excess * 1.5 * rim / (within - end))
    missed = excess * width / 2
    return float(missed * (cells / 2) / (profile - air).sum())


def _wave(angles: Array) -> Array:
    return np.c_[np.ones(len(angles)), np.cos(angles), np.sin(angles)]


def _from_opposite_views(views: Array, angles: Array) -> Estimate:
    """Find the cell about which opposite views are the best mirror images of each other."""
    first, second, gap = _opposite_pairs(angles)
    if not len(first):
        return NO_ESTIMATE
    cells = views.shape[1]
    mismatch = _mismatch(views[first], views[second])
    least = mismatch.min()
    if least > WORST_MISMATCH:
        return NO_ESTIMATE
    cell = mismatch.argmin() / 2
    rivals = np.flatnonzero(mismatch <= least + abs(least) / 2) / 2
    # Between views that are not quite opposite, the object has turned a little.
    turned = gap * cells / 12 / math.sqrt(len(first))
    rounding = 0.1  # to half a cell
    return Estimate(float(cell), math.hypot(abs(rivals - cell).max() / 2, turned, rounding))


def _opposite_pairs(angles: Array) -> tuple[Array, Array, float]:
    """Return the pairs of views that are most nearly opposite, and their largest gap from 180°.

    The pairs are two arrays of the views' indices.
    """
    turn = 2 * math.pi
    order = np.argsort(angles % turn)
    opposite = (angles + math.pi - 1e-9) % turn
    following = order[np.searchsorted(angles[order] % turn, opposite) % len(order)]
    gaps = abs((angles[following] - angles) % turn - math.pi)
    near = np.flatnonzero(gaps <= min(WIDEST_GAP, 1.5 * gaps.min() + math.radians(0.5)))
    near = near[:: math.ceil(len(near) / MOST_PAIRS) or 1]
    return near, following[near], float(gaps[near].max(initial=0))


def _mismatch(first: Array, second: Array) -> Array:
    """Return, for an axis at each half cell, how far opposite views are from mirror images.

    With the axis at s/2, cell k faces cell s − k, so each sum over the cells that face one another
    is a convolution. Each view's mean over those cells is subtracted, which removes any drift.
    """
    cells = first.shape[1]

    def facing_sums(one: Array, other: Array) -> Array:
        product = np.fft.rfft(one, 2 * cells) * np.fft.rfft(other, 2 * cells)
        return np.fft.irfft(product)[..., :-1]

    ones = np.ones(cells)
    overlap = facing_sums(ones, ones).round()
    sums = [facing_sums(views, ones) for views in (first, second)]
    spread = facing_sums(first**2 + second**2, ones) - (sums[0] ** 2 + sums[1] ** 2) / overlap
    shared = facing_sums(first, second) - sums[0] * sums[1] / overlap
    spread, shared = spread.sum(axis=0), shared.sum(axis=0)
    # Without this floor, empty air would be a perfect mirror image of empty air.
    floor = 1e-3 * spread.max() + 1e-9
    return np.where(overlap >= LEAST_OVERLAP * cells, 1 - 2 * shared / (spread + floor), np.inf)
