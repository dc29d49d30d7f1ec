"""Geometry: two unknowns, so that every step can be seen."""

from typing import Any

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.base import Array, Rows
from kaczmarz_core.running import Job, Setup, iterates
from kaczmarz_core.studies import geometry

from ...compute.curves import Curve, chosen_curve
from ...compute.frames import Ask, Frame
from ...figures.convergence import convergence
from ...figures.style import Style
from ...figures.summary import advice, columns, table_row
from ...figures.words import slider_words
from ...state import board
from ...state.choices import Choice
from ...state.settings import Experiment
from ...text import counted
from .figures import Field, angle_traces, line_traces, path_traces, plane_figure, step_traces
from .settings import Geometry

MAX_ITER = 300
DRAWN_STEPS = 40  # of the path beyond the player's position
ARC_RADIUS = 2.2


def frame(ask: Ask) -> Frame:
    """Draw the lines of a link. The runs are too small to be worth keeping."""
    s = Geometry.parse(ask.link)
    if not (s.method and (s.line or s.system)):
        return {"error": "Choose at least one method and one line."}
    style, (A, b) = Style(ask.dark).among(s.method), _equations(s)
    problem, real = Setup(A, b), np.flatnonzero(A.any(axis=1))
    field = Field.around(np.zeros(2), problem.x_star) if s.system else Field()

    def jobs_of(choice: Choice) -> list[Job]:
        seeds = range(s.seed, s.seed + (s.repeats if choice.method.random else 1))
        options: dict[str, Any] = {"x0": s.start.values, "max_iter": MAX_ITER, **choice.parameters}
        return [problem.start(choice.method, seed=seed, **options) for seed in seeds]

    axes = Experiment(matrix="plane", method=s.method, max_iter=MAX_ITER, scale=s.scale)
    jobs = {choice: jobs_of(choice) for choice in map(s.choice, s.method)}
    curves = [Curve(choice, [job.finish() for job in own], axes) for choice, own in jobs.items()]
    chosen, last = chosen_curve(curves, s.inspect), max(c.runs[0].iterations for c in curves)
    k = last if s.step < 0 else min(s.step, last)

    traces = line_traces(A[real], b[real], problem.x_star, field.reach, style)
    title = f"{counted(len(A), 'equation')} in two unknowns."
    for curve in curves:
        run, method = curve.runs[0], curve.choice.method
        path = iterates(jobs[curve.choice][0], min(run.iterations, k + DRAWN_STEPS))
        traces += path_traces(method.name, method.label, path, k, style)
        if curve is chosen and k < run.iterations:
            rows = run.rows(k)
            traces += step_traces(method.name, A, b, rows, path[k], path[k + 1], field.reach, style)
            lines = f"line{'s' * (len(rows) > 1)} {', '.join(map(str, rows + 1))}"
            title = f"Step {k} of {method.label} selects {lines}."
    if len(pair := _pair(chosen.runs[0], k, real)) == 2:
        traces += angle_traces(A, b, pair, np.array(s.start.values), ARC_RADIUS * field.zoom, style)
    errors = convergence(
        curves, axes, len(A), style, window=ask.window, until=k if k < last else None
    )
    return {
        "figures": {"plane": plane_figure(s, traces, field, style), "curves": errors},
        "title": title,
        "caption": f"{title} Drag the start{' and the numbered handles' * (not s.system)}.",
        "words": slider_words(curves),
        "steps": last,
        "speed": 5,
        "columns": columns(axes),
        "rows": [table_row(curve, style) for curve in curves],
        "notes": advice(curves),
    }


def _equations(s: Geometry) -> tuple[Array, Array]:
    if not s.system:
        return geometry.equations(s.pairs)
    source = board.load(s.system)
    assert source.b is not None
    return np.asarray(source.A), source.b


def _pair(run: kc.Run, k: int, lines: Rows) -> Rows:
    """Return two lines whose angle matters: of step k, or of it and the steps beside it."""
    near = [run.rows(j) for j in (k, k - 1, k + 1, k - 2) if 0 <= j < run.iterations]
    return np.array(list(dict.fromkeys(np.concatenate([*near, lines]).tolist()))[:2])
