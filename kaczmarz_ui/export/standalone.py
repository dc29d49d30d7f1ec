"""One HTML file for a course page, whose sliders move over real runs that were made in advance."""

import html
import json
from dataclasses import replace
from string import Template
from typing import Any

import kaczmarz_core as kc

from ..compute.bench import Bench
from ..compute.curves import Curve
from ..compute.turns import share_time
from ..figures.convergence import convergence
from ..figures.style import Style, round_up
from ..figures.summary import columns, facts, origin_of_b, table_row
from ..paths import PLOTLY, STATIC
from ..state.choices import Choice
from ..state.settings import GRID_ETAS, GRID_PS

TOTAL_SECONDS = 45.0  # shared evenly; a run that needs more is shown as far as it got
DIGITS = 5


def standalone(bench: Bench) -> str:
    """Write the page. Only methods that have η and p are run again for each position."""
    settings, style = bench.shown, Style(dark=False).among(bench.settings.method)
    m = bench.operator.given.shape[0]
    etas, ps = sorted({*GRID_ETAS, settings.eta}), sorted({*GRID_PS, settings.p})
    cells = [[replace(settings, eta=eta, p=p) for eta in etas] for p in ps]
    shown = [[[(cell.choice(n), None) for n in cell.method] for cell in row] for row in cells]
    pins = [(choice, place) for place, choice in enumerate(settings.pin)]
    wanted = dict.fromkeys([*(item for row in shown for cell in row for item in cell), *pins])

    def run(choice: Choice, repeat: int, seconds: float) -> kc.Run:
        job = bench.start(choice, repeat)
        share_time([job], seconds)
        return job.run()

    drawn, rows, curves = [], [], []
    for choice, pin in wanted:
        count = settings.repeats if choice.method.random else 1
        runs = [run(choice, repeat, TOTAL_SECONDS / len(wanted) / count) for repeat in range(count)]
        curves.append(curve := Curve(choice, runs, settings, pin))
        drawn.append([_rounded(t) for t in convergence([curve], settings, m, style)["data"]])
        rows.append(table_row(curve, style, unfinished="cut short for this file")["cells"])
    places = {item: place for place, item in enumerate(wanted)}
    layout = convergence(curves, settings, m, style)["layout"]
    layout["margin"]["autoexpand"] = True  # for the legend
    data = {
        "layout": layout,
        "etas": etas,
        "ps": ps,
        "start": [etas.index(settings.eta), ps.index(settings.p)],
        "cells": [[[places[item] for item in (*cell, *pins)] for cell in row] for row in shown],
        "traces": drawn,
        "widths": [round_up(float(curve.band.x[-1])) for curve in curves],
        "columns": columns(settings),
        "rows": rows,
    }
    about = [*facts(bench.operator, None), origin_of_b(bench), f"seed {settings.seed}"]
    return Template(_static("standalone.html")).substitute(
        title=html.escape(bench.stock.title),
        about=html.escape(" · ".join(about)),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        plotly=PLOTLY.read_text(encoding="utf-8"),
        script=_static("standalone.js"),
    )


def _rounded(trace: dict[str, Any]) -> dict[str, Any]:
    def short(value: float) -> float:
        return value if isinstance(value, int) else float(f"{value:.{DIGITS}g}")

    return trace | {axis: list(map(short, trace[axis])) for axis in "xy"}


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")
