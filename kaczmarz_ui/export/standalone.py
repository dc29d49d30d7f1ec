"""One HTML file for a course page. Its sliders choose among runs that were made in advance."""

import html
import json
from dataclasses import dataclass, replace
from string import Template
from typing import Any

import kaczmarz_core as kc
from kaczmarz_core.base.tables import TIMES_NOTE

from ..compute.curves import Curve
from ..compute.workspace import Workspace
from ..figures.convergence import block_trace, convergence, error_traces, has_blocks
from ..figures.style import Style, round_up
from ..figures.summary import columns, facts, origin_of_b, table_row, written_out
from ..paths import PLOTLY, STATIC
from ..state.settings import GRID_ETAS, GRID_PS, Experiment
from .runs_ahead import Wanted, curves_within

TOTAL_SECONDS = 45.0  # for all runs together; an unfinished run is shown as far as it got
DIGITS = 5


@dataclass(frozen=True)
class _Drawn:
    """What the page needs of a curve, so that the curve's runs can be freed."""

    cells: list[str]
    errors: list[dict[str, Any]]
    blocks: dict[str, Any]
    width: float
    layout: dict[str, Any]  # of a figure that has this curve alone


def standalone(workspace: Workspace) -> str:
    """Write the page. Only methods that have η and p are run again for each position."""
    settings = _runnable(workspace.shown)
    about = [*facts(workspace.operator, None), origin_of_b(workspace), f"seed {settings.seed}"]
    about += settings.restrictions
    about += filter(None, (settings.refusal(settings.choice(n)) for n in workspace.shown.method))
    data = json.dumps(_data(workspace, settings), separators=(",", ":"))
    return Template(_static("export/standalone.html")).substitute(
        title=html.escape(workspace.prepared_matrix.title),
        about=html.escape(" · ".join(about)),
        system=html.escape("".join(written_out(workspace))),
        times=html.escape(TIMES_NOTE),
        data=data.replace("<", "\\u003c"),
        plotly=PLOTLY.read_text(encoding="utf-8"),
        script=_static("export/standalone.js"),
    )


def _data(workspace: Workspace, settings: Experiment) -> dict[str, Any]:
    """Make the runs, and return all that the page's script needs."""
    style = Style(dark=False).among(settings.method, [pin.name for pin in settings.pin])
    m = workspace.operator.given.shape[0]
    etas, ps = sorted({*GRID_ETAS, settings.eta}), sorted({*GRID_PS, settings.p})
    grid = [[_wanted(replace(settings, eta=eta, p=p)) for eta in etas] for p in ps]
    first = _wanted(settings)
    wanted = list(dict.fromkeys([*first, *(item for row in grid for cell in row for item in cell)]))
    found: dict[Wanted, _Drawn] = {}
    opening = []  # the curves at the sliders' first position
    for curve in curves_within(TOTAL_SECONDS, wanted, workspace):
        found[curve.choice, curve.pin] = _draw(curve, m, style)
        if (curve.choice, curve.pin) in first:
            opening.append(curve)
    drawn, places = [found[item] for item in wanted], {w: k for k, w in enumerate(wanted)}
    layout = convergence(opening, settings, m, style)["layout"]
    layout["margin"]["autoexpand"] = True  # for the legend
    for axis in ("xaxis", "yaxis"):
        lows, highs = zip(*(one.layout[axis]["range"] for one in drawn), strict=True)
        layout[axis]["range"] = [min(lows), max(highs)]
    blocks = has_blocks(opening)
    return {
        "layout": layout,
        "etas": etas,
        "ps": ps,
        "start": [etas.index(settings.eta), ps.index(settings.p)],
        "cells": [[[places[item] for item in cell] for cell in row] for row in grid],
        "traces": [[*one.errors, one.blocks] if blocks else one.errors for one in drawn],
        "widths": [one.width for one in drawn],
        "columns": columns(settings),
        "rows": [one.cells for one in drawn],
    }


def _wanted(s: Experiment) -> list[Wanted]:
    """Return the curves for one position of the sliders."""
    live: list[Wanted] = [(s.choice(name), None) for name in s.method]
    return live + [(choice, place) for place, choice in enumerate(s.pin)]


def _draw(curve: Curve, m: int, style: Style) -> _Drawn:
    return _Drawn(
        cells=table_row(curve, style, unfinished="cut short for this file")["cells"],
        errors=[_rounded(trace) for trace in error_traces(curve, style, None)],
        blocks=_rounded(block_trace(curve, style, None)),
        width=round_up(float(curve.band.x[-1])),
        layout=convergence([curve], curve.settings, m, style)["layout"],
    )


def _runnable(s: Experiment) -> Experiment:
    """Leave out the methods that cannot take the damping or the bounds."""
    names = tuple(name for name in s.method if not s.refusal(s.choice(name)))
    if not names:
        raise kc.InputError(s.nothing_to_run)
    return replace(s, method=names, pin=tuple(pin for pin in s.pin if not s.refusal(pin)))


def _rounded(trace: dict[str, Any]) -> dict[str, Any]:
    def short(value: float | None) -> float | None:
        return float(f"{value:.{DIGITS}g}") if isinstance(value, float) else value

    return trace | {axis: list(map(short, trace[axis])) for axis in "xy"}


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")
