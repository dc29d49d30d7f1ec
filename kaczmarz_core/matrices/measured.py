"""A measured scan, and reading one in the format of the Helsinki Tomography Challenge 2022."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self, TypeAlias

import numpy as np

from ..base.arrays import Array
from ..base.backend import lsqr
from ..base.plurals import counted
from .readers.common.loaded import refusal
from .readers.common.notes import Fault
from .readers.common.request import Request
from .scanner import Scanner
from .sizes import Limits

FIELD = 512 / 560  # the picture's side, as a fraction of a fan's width at the centre
FEWEST_CELLS = 8
LARGEST_ANGLE = 720  # degrees
# Two signs that a scan holds intensities, where rays through air are the brightest:
AIR = 0.8  # the outermost cells have at least this fraction of the largest value
STEADY = 0.9  # air stays above this fraction of its usual value, and the object goes below it
# A small trial reconstruction tests whether the angles are in radians.
TRIAL_PIXELS, TRIAL_VIEWS, TRIAL_STEPS = 32, 60, 10
CLEARLY_BETTER = 0.85  # radians are believed if they cut the trial's error to this fraction

# How well a scan's axis is known: the user or the file gave it, it was found from the views, the
# views gave only a rough estimate, or it is assumed to be in the middle.
Certainty: TypeAlias = Literal["given", "found", "rough", "assumed"]


@dataclass(frozen=True)
class Measurement:
    """What a flat detector measured. Only the shape of the geometry matters, not its unit."""

    sinogram: Array  # a row for each view and a column for each cell; scaled to at most 1
    degrees: Array  # ascending
    distance: float  # from the source to the detector, in cells
    off_centre: float = 0  # from the detector's middle to the axis of rotation, in cells
    axis_certainty: Certainty = "given"

    @property
    def is_plain(self) -> bool:
        """Whether the scan came as a plain sinogram, whose beam is parallel."""
        return math.isinf(self.distance)

    @property
    def axis_cell(self) -> float:
        """The cell onto which the axis of rotation falls, counted from 0."""
        return (self.sinogram.shape[1] - 1) / 2 + self.off_centre

    @property
    def arc(self) -> float:
        """The degrees from the first view to the last."""
        return float(self.degrees[-1] - self.degrees[0])

    def views_within(self, arc: float) -> int:
        """Count the views in the first `arc` degrees."""
        return int(np.count_nonzero(self.degrees - self.degrees[0] <= arc))

    @cached_property
    def may_be_intensities(self) -> bool:
        """Whether the detector's edges, where rays cross only air, are steady and brightest."""
        dimmer, brighter = _edges(self.sinogram)
        dim, air = np.quantile(brighter, [0.1, 0.5])
        low, high = np.quantile(self.sinogram, [0.02, 0.99])
        lit = air > AIR * high > 0 and np.median(dimmer) > air / 2
        return bool(lit and low < STEADY * air < dim)

    @cached_property
    def may_be_radians(self) -> bool:
        """Whether the angles are so small that they are probably radians, and not degrees.

        They are taken for radians if they then span a round number of degrees, or if they then
        explain the data clearly better.
        """
        if self.arc == 0 or np.abs(self.degrees).max() > math.radians(LARGEST_ANGLE):
            return False
        scan = self.as_attenuation() if self.may_be_intensities else self
        turned, views = scan.from_radians(), len(self.degrees)
        arcs = turned.arc, turned.arc * views / (views - 1)  # with and without the last step
        if any(arc > 10 and abs(math.remainder(arc, 5)) < 0.02 for arc in arcs):
            return True
        return views > 3 and _prediction_error(turned) < CLEARLY_BETTER * _prediction_error(scan)

    def from_radians(self) -> Self:
        """Return the scan with its angles converted from radians to degrees."""
        return replace(self, degrees=np.degrees(self.degrees).round(4))

    def as_attenuation(self) -> Self:
        """Return the scan with −log(I/I₀) for each intensity I, where I₀ is that of air.

        An intensity of 0 has no logarithm, so it is replaced by the smallest positive intensity.
        """
        darkest = self.sinogram[self.sinogram > 0].min()
        sinogram = -np.log(np.maximum(self.sinogram, darkest) / np.median(_edges(self.sinogram)[1]))
        return replace(self, sinogram=sinogram / (np.abs(sinogram).max() or 1))

    def binned(self, size: int, views: int, arc: float, limits: Limits) -> tuple[Scanner, Array]:
        """Return a scanner and its sinogram, from up to `views` views of the first `arc` degrees.

        The picture has `size` pixels across, or fewer if the detector or the limits need that.
        """
        within = self.views_within(arc)
        taken = np.linspace(0, within - 1, min(views, within)).round().astype(int)
        angles, cells = tuple(np.radians(self.degrees[taken])), self.sinogram.shape[1]
        side = cells if self.is_plain else FIELD * cells
        size = min(size, round(side))
        while True:
            pixel = side / size  # in cells
            width = max(1, round(pixel))
            kept = np.arange(cells // width * width).reshape(-1, width) + cells % width // 2
            offsets = (kept.mean(axis=1) - self.axis_cell) / pixel
            scanner = Scanner(size, angles, tuple(offsets), self.distance / pixel)
            most = scanner.most()
            if size > FEWEST_CELLS and not limits.allow(most):
                size -= 1
                continue
            limits.check("The scan", most)
            return scanner, self.sinogram[taken][:, kept].mean(axis=2)


def may_be_scan(data: bytes) -> bool:
    """Say whether the data are a MATLAB file, which is the format that scans come in."""
    from .readers.binary import matlab

    return matlab.version(data) is not None


def read_scan(data: bytes, limits: Limits) -> Measurement:
    """Read a scan from a MATLAB file, in a child process, or raise `InputError`."""
    from .readers.binary import child, scan

    request = Request("", limits)
    if len(data) > limits.file_bytes:
        raise request.too_large("The file", limits.file_bytes)
    loaded = child.run("scan", data, request)
    assert loaded.b is not None
    lengths, degrees = np.split(loaded.b, [len(scan.LENGTHS)])
    sinogram = np.asarray(loaded.A)
    _check_views(sinogram, degrees)
    order = np.argsort(degrees, kind="stable")
    distance = _distance(dict(zip(scan.LENGTHS, lengths.tolist(), strict=True)), sinogram.shape[1])
    return Measurement(sinogram[order] / np.abs(sinogram).max(), degrees[order], distance)


def _edges(sinogram: Array) -> Array:
    """Return the values at the dimmer end of each view, and those at the brighter end."""
    rim = max(1, sinogram.shape[1] // 50)
    return np.sort([sinogram[:, :rim].mean(axis=1), sinogram[:, -rim:].mean(axis=1)], axis=0)


def _prediction_error(scan: Measurement) -> float:
    """Reconstruct coarsely from every other view, and return the error on the views between."""
    scanner, sinogram = scan.binned(TRIAL_PIXELS, TRIAL_VIEWS, math.inf, Limits())
    fit, test = (np.arange(start, len(sinogram), 2) for start in (0, 1))
    x = lsqr(scanner.matrix(fit), sinogram[fit].ravel(), iter_lim=TRIAL_STEPS)[0]
    return float(np.linalg.norm(scanner.matrix(test) @ x - sinogram[test].ravel()))


def _check_views(sinogram: Array, degrees: Array) -> None:
    views, cells = sinogram.shape
    if len(degrees) != views:
        advice = (
            "Transpose the sinogram" if len(degrees) == cells else "Give one angle for each row"
        )
        raise refusal(
            Fault.WRONG_SHAPE,
            f"The sinogram is {views:,}×{cells:,}, but the scan has "
            f"{counted(len(degrees), 'angle')}. {advice}, since each row is one view.",
        )
    if cells < FEWEST_CELLS:
        raise refusal(
            Fault.WRONG_SHAPE,
            f"A view needs at least {FEWEST_CELLS} cells, but these have {cells}.",
        )
    if np.abs(degrees).max() > LARGEST_ANGLE:
        raise refusal(
            Fault.OUT_OF_RANGE,
            f"The scan's angles go beyond ±{LARGEST_ANGLE}. Give them in degrees.",
        )
    if sinogram.max() <= 0:
        raise refusal(
            Fault.OUT_OF_RANGE, "The sinogram has no positive value. It must hold −log(I/I₀)."
        )
    if (sinogram / np.abs(sinogram).max()).mean() < 0:
        raise refusal(
            Fault.OUT_OF_RANGE,
            "The sinogram is mostly negative. It must hold −log(I/I₀): check the sign.",
        )


def _distance(lengths: dict[str, float], cells: int) -> float:
    for name, length in lengths.items():
        if length <= 0:
            raise refusal(
                Fault.OUT_OF_RANGE, f"The scan's {name} is {length:g}. It must be positive."
            )
    to_origin, to_detector, cell = lengths.values()
    if to_detector < to_origin:
        raise refusal(
            Fault.OUT_OF_RANGE,
            "The detector is in front of the object: distanceSourceDetector must be at least "
            "distanceSourceOrigin.",
        )
    if to_detector / cell <= FIELD * cells / math.sqrt(2):
        raise refusal(
            Fault.OUT_OF_RANGE,
            "With these lengths, the source would be inside the picture. Give pixelSizePost in "
            "the same unit as the two distances.",
        )
    return to_detector / cell
