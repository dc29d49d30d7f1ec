"""Tomography's view: a picture is reconstructed from its rays, step by step."""

from functools import partial

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.running import Inspector, Job
from kaczmarz_core.studies.tomography import Scan

from ...compute.cache import Key
from ...compute.curves import Curve, chosen_curve, race
from ...compute.frames import Figure, Frame, FrameRequest, Progress
from ...compute.workspace import advance, get, moment, running
from ...figures.style import Style
from ...figures.words import slider_words
from ...state.choices import Choice
from ...state.settings import Experiment
from . import captions, scans, table
from .direct import Direct
from .figures import (
    BEST,
    FBP,
    STOP,
    Mark,
    curves_figure,
    error_figure,
    picture_figure,
    sinogram_figure,
)
from .settings import Tomography

LOG_AXIS_RATIO = 5  # passes get a logarithmic axis if one run is this many times as long as another


def frame(request: FrameRequest) -> Frame:
    """Draw the scan of a link, and its reconstruction by each of the chosen methods."""
    s = Tomography.parse(request.link)
    style = Style(request.dark).among(s.method)
    if not s.method:
        return {"error": "Choose at least one method."}
    key, scan = scans.find(s, request)
    nonnegative = s.nonnegative == "yes"

    def run_key(choice: Choice) -> Key:
        return *key, (choice, s.seed, nonnegative)

    def job_of(choice: Choice) -> Job:
        start = partial(scan.start, choice.name, choice.parameters, s.seed, nonnegative=nonnegative)
        return get(run_key(choice), start, request)

    jobs = {choice: job_of(choice) for choice in map(s.choice, s.method)}
    curves = _curves(jobs, s, request)
    chosen = chosen_curve(curves, s.inspect)
    last, cursor = race(curves, chosen, s.step)

    (run,) = chosen.runs
    k, x = run.iterations, run.x
    if 0 <= s.step < k:
        replay_key = (*run_key(chosen.choice), "inspector")
        replay = get(replay_key, lambda: Inspector(jobs[chosen.choice]), request)
        k, x = s.step, moment(replay, s.step, request).x
    selected = run.rows(min(k, run.iterations - 1)) if run.iterations else np.zeros(0, np.intp)
    title = f"{chosen.choice.method.label}, step {k:,}"
    figures = {"picture": _picture(s.show, scan, x, title, style)}

    bests = [int(curve.band.median.argmin()) for curve in curves]
    stops = [scan.discrepancy_step(jobs[curve.choice], curve.runs[0]) for curve in curves]
    marks: dict[Mark, list[int | None]] = {} if scan.picture is None else {BEST: [*bests]}
    if scan.noise_level:
        marks[STOP] = stops
    rows = [
        table.row(curve, best, stop, scan, style)
        for curve, best, stop in zip(curves, bests, stops, strict=True)
    ]
    notes, level = [*scans.remarks(request.visitor, s), *captions.notes(s, scan)], None
    if s.fbp == "yes":
        reconstruct = partial(Direct.of, scan, nonnegative=nonnegative)
        direct = get((*key, ("fbp", nonnegative)), reconstruct, request)
        show = "x" if s.show == "truth" else s.show  # the true picture is not drawn twice
        figures["fbp"], level = _picture(show, scan, direct.x, FBP, style), direct.height
        rows.append(table.direct_row(level, scan, style))
        notes.insert(0, direct.verdict(curves))

    scene = (s.picture, s.pixels, s.angles, s.method)
    log_x = s.x == "passes" and _differ_in_length(curves, jobs)
    figures["sinogram"] = sinogram_figure(scan, selected, style, narrow=s.fbp == "yes")
    figures["curves"] = curves_figure(
        curves, marks, cursor, scene, style, request.window, log_x=log_x, level=level
    )
    result: Frame = {
        "figures": figures,
        "caption": captions.caption(s, scan, scans.measurement(request.visitor, s)),
        "words": slider_words(curves),
        "steps": last,
        "inspected": chosen.choice.name,
        "speed": max(5, last // 40),
        "columns": table.columns(scan),
        "rows": rows,
        "notes": notes,
    }
    if unfinished := [curve for curve in curves if running(curve.runs[0])]:
        result["progress"] = _progress(jobs[unfinished[0].choice], unfinished[0])
    return result


def _curves(jobs: dict[Choice, Job], s: Tomography, request: FrameRequest) -> list[Curve]:
    """Advance the runs, and return curves of their errors, or of residuals for a measured scan."""
    runs, axes = advance(list(jobs.values()), request), Experiment(x=s.x)
    curves = []
    for (choice, job), run in zip(jobs.items(), runs, strict=True):
        residuals = job.measured_residuals(run) if run.rse is None else None
        curves.append(Curve(choice, [run], axes, measured=residuals))
    return curves


def _differ_in_length(curves: list[Curve], jobs: dict[Choice, Job]) -> bool:
    """Say whether one run will be much longer than another on the x axis, once both have ended."""
    started = [curve for curve in curves if curve.runs[0].iterations]
    lengths = [curve.band.x[-1] / _fraction_done(jobs[curve.choice], curve) for curve in started]
    return bool(max(lengths, default=0) > LOG_AXIS_RATIO * min(lengths, default=0))


def _fraction_done(job: Job, curve: Curve) -> float:
    return curve.runs[0].iterations / job.spec.max_iter


def _progress(job: Job, curve: Curve) -> Progress:
    label = f"{curve.choice.method.label}, step {curve.runs[0].iterations:,}"
    return {"label": label, "fraction": _fraction_done(job, curve)}


def _picture(show: str, scan: Scan, x: Array, title: str, style: Style) -> Figure:
    """Draw x, the true picture, or their difference, as the setting `show` says."""
    if scan.picture is None or show == "x":
        return picture_figure(f"<b>{title}</b>", scan.shades(x), style)
    if show == "truth":
        return picture_figure("<b>The true picture</b>", scan.picture, style)
    return error_figure(f"<b>{title}</b>", scan.shades(x) - scan.picture, style)
