"""Tomography: each method's error, or else its residual, at the same cost and at its best."""

from kaczmarz_core.running import passes
from kaczmarz_core.studies.tomography import Scan

from ...compute.bench import running
from ...compute.curves import Curve
from ...compute.frames import Row
from ...figures.style import Style
from ...text import scientific

COMPARED_AT = (1, 5)  # passes


def columns(scan: Scan) -> list[str]:
    """Return the headings."""
    what = "Residual" if scan.picture is None else "RSE"
    stop = ["Discrepancy principle stops"] if scan.noise_level else []
    return ["Method", f"{what} after 1 pass", "After 5", "Least", *stop, "Last"]


def row(curve: Curve, best: int, stop: int | None, scan: Scan, style: Style) -> Row:
    """Return a method's line, given its best step and the discrepancy principle's."""
    (run,), heights = curve.runs, curve.band.median
    read = passes(run)

    def after(count: int) -> str:
        if running(run) and read[-1] < count:
            return "not yet"
        return scientific(heights[read.searchsorted(count * (1 + 1e-9)) - 1])

    def at(k: int) -> str:
        return f"{scientific(heights[k])}\tstep {k:,}"

    cells = [curve.choice.label, *map(after, COMPARED_AT), at(best)]
    if scan.noise_level:
        cells.append(at(stop) if stop is not None else "not yet" if running(run) else "never")
    return {
        "cells": [*cells, at(run.iterations)],
        "pen": style.pen(curve.choice.name),
        "hint": f"{scientific(read[-1])} passes over A in all.",
    }
