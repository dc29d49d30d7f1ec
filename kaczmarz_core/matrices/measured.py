"""A measured fan-beam scan, in the format of the Helsinki Tomography Challenge 2022."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..errors import InputError
from .readers.binary import child, matlab, scan
from .readers.common.request import OPTIONS, Request, too_large
from .scanner import Scanner
from .sizes import Limits

FIELD = 512 / 560  # the picture's side, as a share of the beam's width at the centre
FEWEST_CELLS = 8
LARGEST_ANGLE = 720  # degrees


@dataclass(frozen=True)
class Measurement:
    """What a flat detector measured. Only the shape of the geometry matters, not its unit."""

    sinogram: Array  # a row for each view and a column for each cell, at most 1 in size
    degrees: Array  # ascending
    distance: float  # from the source to the detector, in cells

    def binned(self, size: int, views: int, arc: float, limits: Limits) -> tuple[Scanner, Array]:
        """Return a scanner and its sinogram, from up to `views` views of the first `arc` degrees.

        The picture has `size` pixels across, or fewer if the detector or the limits need that.
        """
        within = int(np.count_nonzero(self.degrees - self.degrees[0] <= arc))
        taken = np.linspace(0, within - 1, min(views, within)).round().astype(int)
        angles, cells = tuple(np.radians(self.degrees[taken])), self.sinogram.shape[1]
        size = min(size, round(FIELD * cells))
        while True:
            pixel = FIELD * cells / size  # in cells
            width = max(1, round(pixel))
            kept = np.arange(cells // width * width).reshape(-1, width) + cells % width // 2
            offsets = (kept.mean(axis=1) - (cells - 1) / 2) / pixel
            scanner = Scanner(size, angles, tuple(offsets), self.distance / pixel)
            try:
                limits.check("The scan", scanner.most())
            except InputError:
                if size <= FEWEST_CELLS:
                    raise
                size -= 1
            else:
                return scanner, self.sinogram[taken][:, kept].mean(axis=2)


def may_be_scan(data: bytes) -> bool:
    """Say whether a file is MATLAB's."""
    return matlab.version(data) is not None


def read_scan(data: bytes, limits: Limits) -> Measurement:
    """Read an untrusted MATLAB file, or raise `InputError`."""
    if len(data) > limits.file_bytes:
        raise too_large("The file", limits.file_bytes)
    unset: dict[str, Any] = dict.fromkeys(OPTIONS)
    loaded = child.run("scan", data, Request("", limits, trusted=False, **unset))
    assert loaded.b is not None
    lengths, degrees = np.split(loaded.b, [len(scan.LENGTHS)])
    sinogram = np.asarray(loaded.A)
    _check_views(sinogram, degrees)
    order = np.argsort(degrees, kind="stable")
    distance = _distance(lengths.tolist(), sinogram.shape[1])
    return Measurement(sinogram[order] / np.abs(sinogram).max(), degrees[order], distance)


def _check_views(sinogram: Array, degrees: Array) -> None:
    views, cells = sinogram.shape
    if len(degrees) != views:
        advice = "Transpose it" if len(degrees) == cells else "Give one for each row"
        raise InputError(
            f"The sinogram is {views:,}×{cells:,}, but the angles number {len(degrees):,}. "
            f"{advice}: a row is a view."
        )
    if cells < FEWEST_CELLS:
        raise InputError(f"A view needs at least {FEWEST_CELLS} cells, and these have {cells}.")
    if np.abs(degrees).max() > LARGEST_ANGLE:
        raise InputError(f"The scan's angles go beyond ±{LARGEST_ANGLE}. Give them in degrees.")
    if sinogram.max() <= 0:
        raise InputError("The sinogram has no positive value. It must hold −log(I/I₀).")


def _distance(lengths: list[float], cells: int) -> float:
    for name, length in zip(scan.LENGTHS, lengths, strict=True):
        if length <= 0:
            raise InputError(f"The scan's {name} is {length:g}. It must be positive.")
    to_origin, to_detector, cell = lengths
    if to_detector < to_origin:
        raise InputError(
            "The detector is in front of the object: distanceSourceDetector must be at least "
            "distanceSourceOrigin."
        )
    if to_detector / cell <= FIELD * cells / math.sqrt(2):
        raise InputError(
            "The source would be inside the picture. Give pixelSizePost in the distances' unit."
        )
    return to_detector / cell
