"""Tomography's words: the caption above the figures, and the notes on the methods below them."""

import numpy as np

from kaczmarz_core.base import counted
from kaczmarz_core.matrices import Measurement
from kaczmarz_core.methods import StepKind
from kaczmarz_core.studies.tomography import Scan

from . import scans
from .remarks import Kind, Remark
from .settings import Tomography

AXIS_DOUBTS = {"rough": "axis guessed", "assumed": "axis assumed"}


def caption(s: Tomography, scan: Scan, measured: Measurement | None) -> str:
    """Describe the scan in one line. For a measured scan, add anything that may be wrong."""
    scanner = scan.rays.scanner
    parts = [f"{scan.sinogram.size:,} rays", f"{scanner.size}² pixels"]
    if measured:
        arc = np.degrees(np.ptp(scanner.angles))
        parts.insert(0, f"Measured: {counted(len(scanner.angles), 'view')} over {arc:.4g}°")
        parts += [doubt.brief for doubt in scans.doubts(measured)]
        if measured.axis_certainty in AXIS_DOUBTS:
            parts.append(AXIS_DOUBTS[measured.axis_certainty])
    else:
        if s.beam == "fan":
            parts.append("fan")
        if s.arc != Tomography.arc:
            parts.append(f"{s.arc}°")
        parts.append(f"{s.noise * 100:g}% noise")
    return " · ".join(parts)


def notes(s: Tomography, scan: Scan) -> list[Remark]:
    """Explain what may surprise the user about the picture's size or the chosen methods."""
    found, methods = [], [s.choice(name).method for name in s.method]
    if (size := scan.rays.scanner.size) < s.pixels:
        words = (
            f"The picture has only {size}² pixels. For more, the detector has too few cells or the "
            "matrix would exceed the size limit."
        )
        found.append(Remark(Kind.BINNED, words))

    unclipped = ", ".join(method.label for method in methods if not method.step.clippable)
    if unclipped and s.nonnegative == "yes":
        words = (
            f"Negative pixels are not set to zero in {unclipped}, because changing x between steps "
            "would break the method."
        )
        found.append(Remark(Kind.NOT_CLIPPED, words))

    noisy = scan.picture is None or s.noise > 0
    for method in methods:
        if noisy and method.step.needs_consistency:
            words = (
                f"{method.label} assumes that some picture fits the data exactly. With noise there "
                "is usually no such picture, and the method's error can grow without bound."
            )
            found.append(Remark(Kind.MAY_DIVERGE, words))

    # Cimmino and SIRT both use all rows in each step, so their different speeds need explaining.
    labels = {method.step.kind: method.label for method in methods if not method.blocks_are_views}
    by_mean, by_pixel = labels.get(StepKind.MEAN), labels.get(StepKind.BACKPROJECTION)
    if by_mean and by_pixel:
        words = (
            f"{by_mean} is slow because it takes the mean of {scan.rays.A.m:,} projections, and "
            f"only a few of them change any one pixel. Its step could be "
            f"{scan.rays.cimmino_stretch:.0f} times as long. {by_pixel} averages each pixel over "
            "only the rays that cross that pixel."
        )
        found.append(Remark(Kind.SHORT_STEPS, words))
    return found
