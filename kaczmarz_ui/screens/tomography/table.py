"""Tomography's table: each method's error after the same number of passes, and at its best.

A measured scan has no true picture, so its table shows residuals instead of errors.
"""

from kaczmarz_core.running import passes
from kaczmarz_core.studies.tomography import Scan

from ...compute.curves import Curve
from ...compute.frames import Row
from ...compute.workspace import running
from ...figures.style import Style
from ...text import scientific
from .figures import FBP, level_pen

COMPARED_AT = (1, 5)  # passes


def columns(scan: Scan) -> list[str]:
    """Return the headings."""
    what = "Residual" if scan.picture is None else "RSE"
    stop = ["Discrepancy principle stops"] if scan.noise_level else []
    return ["Method", f"{what} after 1 pass", "After 5 passes", "Lowest", *stop, "Last"]


def row(curve: Curve, best: int, stop: int | None, scan: Scan, style: Style) -> Row:
    """Return a method's row of the table.

    `best` is the index of the curve's lowest point. `stop` is the index of the point where the
    discrepancy principle stops, if it does.
    """
    (run,), heights = curve.runs, curve.band.median
    read = passes(run)[curve.steps]

    def after(count: int) -> str:
        if running(run) and read[-1] < count:
            return "not yet"
        return scientific(heights[read.searchsorted(count * (1 + 1e-9)) - 1])

    def at(k: int) -> str:
        return f"{scientific(heights[k])}\tstep {curve.steps[k]:,}"

    cells = [curve.choice.label, *map(after, COMPARED_AT), at(best)]
    if scan.noise_level:
        unmet = "not yet" if running(run) else "not in this run"
        cells.append(unmet if stop is None else at(stop))
    return {
        "cells": [*cells, at(-1)],
        "pen": style.pen(curve.choice.name),
        "legendgroup": curve.legendgroup,
        "hint": f"Passes over A in the whole run: {scientific(read[-1])}.",
    }


def direct_row(height: float, scan: Scan, style: Style) -> Row:
    """Return the row of filtered back projection, whose picture is finished after one pass."""
    value = scientific(height)
    stop = ["–"] if scan.noise_level else []
    return {
        "cells": [FBP, value, value, value, *stop, value],
        "pen": level_pen(style),
        "legendgroup": FBP,
        "hint": "Filtered back projection takes no steps, and costs about one pass over A.",
    }
