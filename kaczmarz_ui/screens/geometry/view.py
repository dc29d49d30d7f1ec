"""Geometry: two unknowns, so that every step can be seen."""

from typing import Any

from kaczmarz_core.running import Setup, iterates
from kaczmarz_core.studies import geometry

from ...compute.curves import Curve, chosen_curve
from ...compute.frames import Ask, Frame
from ...figures.convergence import convergence
from ...figures.style import Style
from ...figures.summary import advice, columns, table_row
from ...state.settings import Experiment
from .figures import line_traces, path_traces, plane_figure, step_traces
from .settings import Geometry

MAX_ITER = 300
DRAWN_STEPS = 40  # of the path beyond the player's position


def frame(ask: Ask) -> Frame:
    """Draw the lines of a link. The runs are too small to be worth keeping."""
    settings, style = Geometry.parse(ask.link), Style(ask.dark)
    if not (settings.method and settings.line):
        return {"error": "Choose at least one method and one line."}
    A, b = geometry.equations(settings.pairs)
    problem = Setup(A, b)
    options: dict[str, Any] = {
        "x0": settings.start.values,
        "max_iter": MAX_ITER,
        "seed": settings.seed,
    }
    axes = Experiment(matrix="plane", method=settings.method, max_iter=MAX_ITER)
    choices = [settings.choice(name) for name in settings.method]
    jobs = [problem.start(c.name, **(options | c.parameters)) for c in choices]
    curves = [Curve(c, [job.finish()], axes) for c, job in zip(choices, jobs, strict=True)]
    chosen, last = chosen_curve(curves, settings.inspect), max(c.runs[0].iterations for c in curves)
    k = last if settings.step < 0 else min(settings.step, last)

    traces = line_traces(A, b, problem.x_star, style)
    caption = "Drag the start and the lines' handles."
    for curve, job in zip(curves, jobs, strict=True):
        (run,), method = curve.runs, curve.choice.method
        path = iterates(job, min(run.iterations, k + DRAWN_STEPS))
        traces += path_traces(method.name, method.label, path, k, style)
        if curve is chosen and k < run.iterations:
            rows = run.rows(k)
            traces += step_traces(method.name, A, b, rows, path[k], path[k + 1], style)
            lines = f"line{'s' * (len(rows) > 1)} {', '.join(map(str, rows + 1))}"
            caption = f"Step {k} of {method.label} selects {lines}. {caption}"
    errors = convergence(
        curves, axes, len(A), style, window=ask.window, cursor=k if k < last else None
    )
    return {
        "figures": {"plane": plane_figure(settings, traces, style), "curves": errors},
        "caption": caption,
        "steps": last,
        "speed": 5,
        "columns": columns(axes),
        "rows": [table_row(curve, style) for curve in curves],
        "notes": advice(curves),
    }
