"""One HTML file for a course page, whose sliders move over real runs that were made in advance."""

import html
import json
from contextlib import suppress
from dataclasses import replace
from string import Template
from typing import Any

import kaczmarz_core as kc

from ..compute.admission import CostlyStepError
from ..compute.curves import Curve
from ..compute.scheduler import share_time
from ..compute.workspace import Workspace
from ..figures.convergence import block_trace, convergence, error_traces, has_blocks
from ..figures.style import Style, round_up
from ..figures.summary import columns, facts, origin_of_b, table_row
from ..paths import PLOTLY, STATIC
from ..state.choices import Choice
from ..state.settings import GRID_ETAS, GRID_PS, Experiment

TOTAL_SECONDS = 45.0  # shared evenly; a run that needs more is shown as far as it got
DIGITS = 5


def standalone(workspace: Workspace) -> str:
    """Write the page. Only methods that have η and p are run again for each position."""
    settings = _runnable(workspace.shown)
    style = Style(dark=False).among(settings.method, [pin.name for pin in settings.pin])
    m = workspace.operator.given.shape[0]
    etas, ps = sorted({*GRID_ETAS, settings.eta}), sorted({*GRID_PS, settings.p})
    cells = [[replace(settings, eta=eta, p=p) for eta in etas] for p in ps]
    shown = [[[(cell.choice(n), None) for n in cell.method] for cell in row] for row in cells]
    pins = [(choice, place) for place, choice in enumerate(settings.pin)]
    wanted = dict.fromkeys([*(item for row in shown for cell in row for item in cell), *pins])

    def run(choice: Choice, repeat: int, seconds: float) -> kc.Run:
        job = workspace.start(choice, repeat)
        with suppress(CostlyStepError):  # it is shown as cut short
            share_time([job], seconds)
        return job.run()

    rows, curves = [], []
    for choice, pin in wanted:
        count = settings.repeats if choice.method.random else 1
        runs = [run(choice, repeat, TOTAL_SECONDS / len(wanted) / count) for repeat in range(count)]
        curves.append(curve := Curve(choice, runs, settings, pin))
        rows.append(table_row(curve, style, unfinished="cut short for this file")["cells"])
    drawn = [error_traces(curve, style, None) for curve in curves]
    if has_blocks(curves):
        for traces, curve in zip(drawn, curves, strict=True):
            traces.append(block_trace(curve, style, None))
    places = {item: place for place, item in enumerate(wanted)}
    layout = convergence(curves, settings, m, style)["layout"]
    layout["margin"]["autoexpand"] = True  # for the legend
    data = {
        "layout": layout,
        "etas": etas,
        "ps": ps,
        "start": [etas.index(settings.eta), ps.index(settings.p)],
        "cells": [[[places[item] for item in (*cell, *pins)] for cell in row] for row in shown],
        "traces": [list(map(_rounded, traces)) for traces in drawn],
        "widths": [round_up(float(curve.band.x[-1])) for curve in curves],
        "columns": columns(settings),
        "rows": rows,
    }
    about = [*facts(workspace.operator, None), origin_of_b(workspace), f"seed {settings.seed}"]
    about += settings.restrictions
    about += filter(None, (settings.refusal(settings.choice(n)) for n in workspace.shown.method))
    return Template(_static("export/standalone.html")).substitute(
        title=html.escape(workspace.prepared_matrix.title),
        about=html.escape(" · ".join(about)),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=PLOTLY.read_text(encoding="utf-8"),
        script=_static("export/standalone.js"),
    )


def _runnable(s: Experiment) -> Experiment:
    """Leave out the methods that refuse the damping or the bounds."""
    names = tuple(name for name in s.method if not s.refusal(s.choice(name)))
    if s.method and not names:
        raise kc.InputError(s.refusal(s.choice(s.method[0])))
    return replace(s, method=names, pin=tuple(pin for pin in s.pin if not s.refusal(pin)))


def _rounded(trace: dict[str, Any]) -> dict[str, Any]:
    def short(value: float) -> float:
        return value if isinstance(value, int) else float(f"{value:.{DIGITS}g}")

    return trace | {axis: list(map(short, trace[axis])) for axis in "xy"}


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")
