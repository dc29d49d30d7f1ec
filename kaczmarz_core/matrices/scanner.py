"""Tomography: a scanner's rays, their exact lengths in each pixel, and a phantom.

The picture is `size` × `size` unit pixels, centred on the origin and numbered row by row from the
top left. In the view at angle t the source is at D·(sin t, −cos t), and the ray with offset u
passes through u·(cos t, sin t). A parallel beam has D = ∞. The rows of the matrix are the rays of
the first view, then those of the second, and so on.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..base import progress
from ..base.arrays import Array, Matrix, Rows
from ..base.backend import csr_array, vstack
from .sizes import Size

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
GRAZING = 1e-9  # a shorter length is rounding error, from a ray that only touches a corner
LEVEL = 1e-12  # at a smaller angle than this, a ray counts as parallel to the grid lines
FAN_DISTANCE = 2  # from the source to the centre, in sides of the picture


@dataclass(frozen=True)
class Scanner:
    """Where the rays are. Lengths are in pixels, and angles in radians."""

    size: int
    angles: tuple[float, ...]
    offsets: tuple[float, ...]
    distance: float = math.inf

    @classmethod
    def even(cls, size: int, views: int, arc: float = 180, *, fan: bool = False) -> Self:
        """Return a scanner with views spread evenly over `arc` degrees. Each sees every pixel."""
        distance = FAN_DISTANCE * size if fan else math.inf
        widening = 1 / math.sqrt(1 - (size / distance) ** 2 / 2)  # so a fan covers the corners
        angles = np.arange(views) * math.radians(arc) / views
        return cls(size, tuple(angles), tuple(widening * offsets(size)), distance)

    def matrix(self, views: Rows | None = None) -> Matrix:
        """Return each ray's length in each pixel, for the given views or else for all in turn.

        A ray that misses the picture is a zero row.
        """
        angles = self.angles if views is None else [self.angles[view] for view in views]
        blocks = []
        for done, angle in enumerate(angles):
            progress.report("Tracing the rays", done / len(angles))
            blocks.append(_trace(self.size, *self._lines(angle)))
        return vstack(blocks, format="csr")

    def most(self) -> Size:
        """Return the matrix's shape and a close bound on its entries, without making it."""
        cos, sin, s = np.abs(np.hstack([self._lines(angle) for angle in self.angles]))
        # As a function of s, a ray's length inside the square has the shape of a trapezoid. Each
        # unit of that length crosses cos + sin grid lines.
        slope = (self.size * (cos + sin) / 2 - s) / np.maximum(cos * sin, LEVEL)
        chords = np.minimum(slope, self.size / np.maximum(cos, sin))
        entries = np.sum(chords * (cos + sin) + 2, where=chords >= 0)
        return Size(len(s), self.size**2, math.ceil(entries), sparse=True)

    def _lines(self, angle: float) -> tuple[Array, Array, Array]:
        """Return cos, sin and s as columns, where each ray of a view is x·cos + y·sin = s."""
        u = np.array(self.offsets)[:, None]
        tilt = np.arctan(u / self.distance)
        normal = complex(math.cos(angle), math.sin(angle)) * np.exp(-1j * tilt)
        return normal.real, normal.imag, u * np.cos(tilt)


def offsets(size: int) -> Array:
    """Return a parallel beam's offsets. They span the diagonal, and none is on a pixel's edge."""
    count = size + 2 * math.ceil((math.sqrt(2) - 1) * size / 2)
    return np.arange(count) - (count - 1) / 2


def _trace(size: int, cos: Array, sin: Array, s: Array) -> Matrix:
    # A ray is (s·cos − t·sin, s·sin + t·cos). Find the t where it crosses each grid line.
    edges = np.arange(size + 1) - size / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        across, up = (s * cos - edges) / sin, (edges - s * sin) / cos
    crossings = np.where(abs(sin) > LEVEL, across, up), np.where(abs(cos) > LEVEL, up, across)
    t = np.sort(np.hstack(crossings), axis=1)
    lengths, middles = np.diff(t), (t[:, 1:] + t[:, :-1]) / 2
    column = np.floor(s * cos - middles * sin + size / 2)
    row = np.floor(size / 2 - s * sin - middles * cos)
    inside = (np.minimum(row, column) >= 0) & (np.maximum(row, column) < size)
    inside &= lengths > GRAZING
    places = inside.nonzero()[0].astype(np.int32), (row * size + column)[inside].astype(np.int32)
    return csr_array((lengths[inside], places), shape=(len(s), size * size))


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
