"""Images that visitors upload, as grey values, and the square of one that is scanned."""

import math

import numpy as np

from kaczmarz_core.base import Array

MOST_KEPT = 2048**2  # pixels; a sinogram must keep its views, and a photograph need not
REDUCED_TO = 1_000_000
DARK = 0.1  # of white


def reduction(width: int, height: int) -> int:
    """Return the factor by which an image's sides are divided before it is kept."""
    pixels = width * height
    return 1 if pixels <= MOST_KEPT else math.ceil(math.sqrt(pixels / REDUCED_TO))


def flattened(grey: Array, opacity: Array) -> Array:
    """Return an 8-bit image without its transparency."""
    return np.round(255 * backed(grey / 255 * opacity / 255, opacity / 255)).astype(np.uint8)


def backed(on_black: Array, opacity: Array) -> Array:
    """Put dark line art on white, since black would hide it. Anything else stays on black."""
    shades, cover = _middle(on_black), _middle(opacity)
    mostly_dark = cover[shades <= DARK * cover].sum() > cover.sum() / 2
    # A round scan is dark too, but only its corners, 21% of the square, are transparent.
    if mostly_dark and (cover.mean() < 0.75 or not shades.any()):
        return on_black + 1 - opacity
    return on_black


def square(values: Array, side: int) -> Array:
    """Return the middle square at a given size, with values from 0 to 1."""
    middle = _middle(values).astype(float)
    middle -= min(middle.min(), 0)  # as in Hounsfield units, where air is -1000
    return np.clip(_resized(_resized(middle, side).T, side).T / (middle.max() or 1), 0, 1)


def _middle(values: Array) -> Array:
    side = min(values.shape)
    top, left = ((length - side) // 2 for length in values.shape)
    return values[top : top + side, left : left + side]


def _resized(values: Array, count: int) -> Array:
    """Return `count` rows, each the mean of the part of the old ones that it covers."""
    edges = np.linspace(0, len(values), count + 1)
    rows = np.minimum(edges.astype(int), len(values) - 1)
    above = values.cumsum(axis=0)[rows] - (rows + 1 - edges)[:, None] * values[rows]
    return np.diff(above, axis=0) * count / len(values)
