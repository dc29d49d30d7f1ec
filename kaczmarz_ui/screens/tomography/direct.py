"""Tomography: filtered back projection (FBP), and how the iterative methods compare with it."""

from dataclasses import dataclass

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.running import passes
from kaczmarz_core.studies.backprojection import filtered_back_projection
from kaczmarz_core.studies.tomography import Scan

from ...compute.curves import Curve
from ...compute.workspace import running
from ...text import scientific
from .remarks import Kind, Remark


@dataclass(frozen=True)
class Direct:
    """The picture that FBP gives. `height` is its RSE, or its residual if the scan is measured."""

    x: Array
    height: float

    @classmethod
    def of(cls, scan: Scan, *, nonnegative: bool) -> "Direct":
        """Reconstruct a scan. With `nonnegative`, set negative pixels to zero at the end."""
        x = filtered_back_projection(scan.rays.scanner, scan.sinogram).ravel()
        x = np.maximum(x, 0) if nonnegative else x
        return cls(x, scan.error(x))

    @property
    def nbytes(self) -> int:
        """The memory that it uses, in bytes."""
        return self.x.nbytes

    def verdict(self, curves: list[Curve]) -> Remark:
        """Say how many passes each run needs to beat FBP, and whether the run stays better."""
        measure = "residual" if curves[0].runs[0].rse is None else "RSE"
        cost = "FBP costs about one pass over A"
        if self.height >= 1:
            words = f"{cost}, but here its {measure} is worse than a blank picture's."
            return Remark(Kind.FBP_WORSE_THAN_BLANK, words)
        comparisons = " ".join(self._compared(curve, measure) for curve in curves)
        return Remark(Kind.FBP_COMPARED, f"{cost}. {comparisons}")

    def _compared(self, curve: Curve, measure: str) -> str:
        (run,), label = curve.runs, curve.choice.method.label
        better_steps = curve.steps[curve.band.median < self.height]
        if not len(better_steps):
            when = "yet" if running(run) else "in this run"
            return f"{label} has not beaten FBP's {measure} {when}."
        count = float(f"{passes(run)[better_steps[0]]:.3g}")  # rounded as it is shown
        unit = "pass" if count == 1 else "passes"
        beats = f"{label} beats FBP's {measure} after {scientific(count)} {unit}"
        ratio = curve.band.median[-1] / self.height
        if ratio <= 1 or running(run):
            return f"{beats}."
        return f"{beats}, but ends worse, at {scientific(ratio)} times FBP's {measure}."
