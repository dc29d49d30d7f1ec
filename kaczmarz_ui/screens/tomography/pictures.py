"""Prepare an uploaded image: remove its transparency, and cut out the square that is scanned."""

import math

import numpy as np

from kaczmarz_core.base import Array

# An image of up to this many pixels is kept whole, since it may be a sinogram that needs all its
# views. A larger one is probably a photograph, and is reduced to about REDUCED_TO pixels.
MOST_KEPT = 2048**2
REDUCED_TO = 1_000_000
DARK = 0.1  # a shade counts as dark up to this share of white


def reduction(width: int, height: int) -> int:
    """Return the factor by which an image's sides are divided before it is kept."""
    pixels = width * height
    return 1 if pixels <= MOST_KEPT else math.ceil(math.sqrt(pixels / REDUCED_TO))


def flattened(grey: Array, opacity: Array) -> Array:
    """Return an 8-bit image without its transparency."""
    on_black = grey / 255 * opacity / 255
    return np.round(255 * on_background(on_black, opacity / 255)).astype(np.uint8)


def on_background(on_black: Array, opacity: Array) -> Array:
    """Put a dark drawing on white, since black would hide it. Leave any other image on black."""
    shades, cover = _middle(on_black), _middle(opacity)
    mostly_dark = cover[shades <= DARK * cover].sum() > cover.sum() / 2
    # A round CT picture is dark too, but only its corners, 21% of the square, are transparent.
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
    """Resize an array to `count` rows. Each new row is the mean of the old rows that it covers."""
    edges = np.linspace(0, len(values), count + 1)
    rows = np.minimum(edges.astype(int), len(values) - 1)
    above = values.cumsum(axis=0)[rows] - (rows + 1 - edges)[:, None] * values[rows]
    return np.diff(above, axis=0) * count / len(values)
