"""Tomography: a picture emerging from its rays."""

from functools import partial

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.matrices import phantom
from kaczmarz_core.running import Inspector, Job
from kaczmarz_core.studies import tomography
from kaczmarz_core.studies.tomography import Scan

from ...compute.bench import advance, get, moment, running
from ...compute.curves import Curve, chosen_curve, race
from ...compute.frames import Ask, Figure, Frame, Row
from ...compute.store import Key
from ...figures.style import Style
from ...state import sources
from ...state.settings import Choice, Experiment
from ...text import scientific
from . import pictures
from .figures import picture_figure, semiconvergence_figure, sinogram_figure
from .settings import PHANTOM, Tomography

COLUMNS = ["Method", "Least RSE", "Discrepancy principle stops", "Last RSE"]


def frame(ask: Ask) -> Frame:
    """Draw the scan of a link."""
    s, style = Tomography.parse(ask.link), Style(ask.dark)
    if not s.method:
        return {"error": "Choose at least one method."}
    key, scan = _scan(s, ask)
    constrained = s.nonnegative == "yes"

    def job(choice: Choice) -> Job:
        start = partial(scan.start, choice.name, choice.parameters, nonnegative=constrained)
        return get((*key, (choice, constrained)), start, ask)

    choices = [s.choice(name) for name in s.method]
    jobs = {choice: job(choice) for choice in choices}
    runs = advance(list(jobs.values()), ask)
    # Steps of one row and of all rows cannot share an axis, but their flops can.
    rules = {(c.method.rule.blind, c.method.step.single_row) for c in choices}
    axes = Experiment(x="iterations" if len(rules) == 1 else "work")
    curves = [Curve(choice, [run], axes) for choice, run in zip(choices, runs, strict=True)]
    chosen = chosen_curve(curves, s.inspect)
    (run,), (last, cursor) = chosen.runs, race(curves, chosen, s.step)

    k, x = run.iterations, run.x
    if 0 <= s.step < k:
        replay_key = (*key, (chosen.choice, constrained), "inspector")
        replay = get(replay_key, lambda: Inspector(jobs[chosen.choice]), ask)
        k, x = s.step, moment(replay, s.step, ask).x
    lit = run.rows(min(k, run.iterations - 1)) if run.iterations else np.zeros(0, np.intp)
    marks = [(tomography.best_step(run), scan.discrepancy_step(run)) for run in runs]
    result: Frame = {
        "figures": {
            "picture": _picture(s, scan, x, f"{chosen.choice.method.label}, step {k:,}", style),
            "sinogram": sinogram_figure(scan.b, s.angles, lit, style),
            "curves": semiconvergence_figure(
                curves, marks, cursor, (key[0], s.method), style, ask.window
            ),
        },
        "caption": f"{len(scan.b):,} rays · {s.pixels}² pixels · {s.noise * 100:g}% noise",
        "steps": last,
        "speed": max(5, last // 40),
        "columns": COLUMNS,
        "rows": [_row(curve, *mark, s, style) for curve, mark in zip(curves, marks, strict=True)],
        "notes": [
            f"{choice.method.label} runs without the constraint, which would break its recurrences."
            for choice in choices
            if constrained and not tomography.can_be_constrained(choice.name)
        ],
    }
    if going := [curve for curve in curves if running(curve.runs[0])]:
        label = f"{going[0].choice.method.label}, step {going[0].runs[0].iterations:,}"
        result["progress"] = {"label": label, "fraction": None}
    return result


def _scan(s: Tomography, ask: Ask) -> tuple[Key, Scan]:
    sources.checked_name(f"tomography_{s.pixels}_{s.angles}")  # within the size limits
    geometry = ("scanner", s.pixels, s.angles)
    A = get((geometry,), lambda: tomography.scanner(s.pixels, s.angles), ask)
    key = (geometry, (s.picture, sources.owner(s.picture, ask.visitor), s.noise, s.seed))

    def measure() -> Scan:
        own = s.picture != PHANTOM
        picture = pictures.find(ask.visitor, s.picture, s.pixels) if own else phantom(s.pixels)
        return Scan(A, picture, s.noise, s.seed)

    return key, get(key, measure, ask)


def _picture(s: Tomography, scan: Scan, x: Array, title: str, style: Style) -> Figure:
    if s.show == "truth":
        return picture_figure("<b>The true picture</b>", scan.picture, style)
    found = x.reshape(scan.picture.shape)
    if s.show == "error":
        title = f"<b>{title}</b>: orange is too bright, blue too dark"
        return picture_figure(title, found - scan.picture, style, signed=True)
    return picture_figure(f"<b>{title}</b>", found, style)


def _row(curve: Curve, best: int, stop: int | None, s: Tomography, style: Style) -> Row:
    def at(k: int) -> str:
        return f"{scientific(curve.band.median[k])} at step {k:,}"

    never = "never: the residual stays above the noise" if s.noise else "no noise to stop at"
    never = "not yet" if running(curve.runs[0]) and s.noise else never
    cells = [at(best), never if stop is None else at(stop), at(curve.runs[0].iterations)]
    return {"cells": [curve.choice.label, *cells], "line": style.line(curve.choice.name)}
