"""Geometry's view: a system in two or three unknowns, so that every step can be drawn."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.base import Array, Rows, counted, plural
from kaczmarz_core.methods import Method
from kaczmarz_core.running import Job, Setup, iterates
from kaczmarz_core.studies import geometry, planes

from ...compute.curves import Curve, chosen_curve
from ...compute.frames import Frame, FrameRequest
from ...figures.convergence import convergence
from ...figures.style import Style
from ...figures.summary import advice, columns, table_row
from ...figures.words import slider_words
from ...state import typed_system
from ...state.choices import Choice
from ...state.settings import Experiment
from .figures import (
    Field,
    angle_traces,
    line_traces,
    number_trace,
    path_traces,
    plane_figure,
    step_traces,
)
from .settings import Geometry
from .space import Space

MAX_ITER = 300
DRAWN_STEPS = 40  # a path is drawn this many steps beyond the player's position
ARC_RADIUS = 2.2


class ManySolutions(Experiment):
    """Settings for the curves of a system with many solutions.

    A run goes to the solution nearest x₀, which need not be A⁺b, so the axis needs another title.
    """

    @property
    def targets(self) -> dict[str, str]:
        """Words for each value of `against`."""
        return {"x_star": "the nearest solution"}


class ManyBestFits(Experiment):
    """Settings for the curves of a system with no solution, but many least-squares solutions."""

    @property
    def targets(self) -> dict[str, str]:
        """Words for each value of `against`."""
        return {"x_star": "the nearest least-squares solution"}


@dataclass(frozen=True)
class Step:
    """Step k of the inspected method. It uses `rows` to move from `x` to `after`."""

    k: int
    method: Method
    rows: Rows
    x: Array
    after: Array

    def words(self, noun: str) -> str:
        """Say which rows the step selects. `noun` is "line" or "plane"."""
        rows = f"{plural(len(self.rows), noun)} {', '.join(map(str, self.rows + 1))}"
        return f"Step {self.k} of {self.method.label} selects {rows}."


def frame(request: FrameRequest) -> Frame:
    """Draw the lines or planes of a link. The runs are so small that they are not cached."""
    s = Geometry.parse(request.link)
    if not (s.method and (s.line or s.system)):
        return {"error": "Choose at least one method and one line."}
    style, (A, b) = Style(request.dark).among(s.method), _equations(s)
    problem = Setup(A, b)

    def jobs_of(choice: Choice) -> list[Job]:
        seeds = range(s.seed, s.seed + (s.repeats if choice.method.random else 1))
        options: dict[str, Any] = {"x0": s.x0, "max_iter": MAX_ITER, **choice.parameters}
        return [problem.start(choice.method, seed=seed, **options) for seed in seeds]

    unique = np.linalg.matrix_rank(planes.normalised(A, 0 * b)[0]) == s.unknowns
    solvable = problem.system().target_residual is None and not b[~A.any(axis=1)].any()
    kind = Experiment
    if not unique:
        kind = ManySolutions if solvable else ManyBestFits
    axes = kind(matrix="plane", method=s.method, max_iter=MAX_ITER, scale=s.scale)
    jobs = {choice: jobs_of(choice) for choice in map(s.choice, s.method)}
    curves = [Curve(choice, [job.finish() for job in own], axes) for choice, own in jobs.items()]
    chosen, last = chosen_curve(curves, s.inspect), max(c.runs[0].iterations for c in curves)
    k = last if s.step < 0 else min(s.step, last)
    paths = {
        c.choice: iterates(jobs[c.choice][0], min(c.runs[0].iterations, k + DRAWN_STEPS))
        for c in curves
    }
    run, step = chosen.runs[0], None
    if k < run.iterations:
        step = Step(k, chosen.choice.method, run.rows(k), *paths[chosen.choice][k : k + 2])

    system = jobs[chosen.choice][0].system
    assert system.target is not None
    star = system.unscaled(system.target)
    if s.unknowns == 2:
        drawn = _lines(s, A, b, star, paths, k, step, run, style)
    else:
        drawn = _planes(s, Space.of(A, b, star, np.array(s.x0), style), paths, k, step)
    drawn["figures"]["curves"] = convergence(
        curves, axes, len(A), style, window=request.window, until=k if k < last else None
    )
    return drawn | {
        "words": slider_words(curves),
        "steps": last,
        "inspected": chosen.choice.name,
        "speed": 5,
        "columns": columns(axes),
        "rows": [table_row(curve, style) for curve in curves],
        "notes": drawn.get("notes", []) + advice(curves),
    }


def _lines(
    s: Geometry,
    A: Array,
    b: Array,
    solution: Array,
    paths: dict[Choice, Array],
    k: int,
    step: Step | None,
    run: kc.Run,
    style: Style,
) -> Frame:
    real, title = np.flatnonzero(A.any(axis=1)), f"{counted(len(A), 'equation')} in two unknowns."
    field, start = Field(), np.array(s.x0)
    if s.system or not field.holds(start):
        field = Field.of_lines(A[real], b[real], solution, start)
    traces = line_traces(A[real], b[real], solution, field.reach, style)
    for choice, path in paths.items():
        traces += path_traces(choice.method.name, choice.method.label, path, k, style)
    if step:
        name, title = step.method.name, step.words("line")
        traces += step_traces(name, A, b, step.rows, step.x, step.after, field.reach, style)
    if len(pair := _pair(run, k, real)) == 2:
        traces += angle_traces(A, b, pair, start, ARC_RADIUS * field.zoom, style)
    if s.system:
        traces.append(number_trace(A, b, real, field, style))
    movable = "the start x₀" if s.system else "the start x₀ or a numbered handle"
    return {
        "figures": {"plane": plane_figure(s, traces, field, style)},
        "title": title,
        "caption": f"{title} Drag {movable}.",
    }


def _planes(
    s: Geometry, space: Space, paths: dict[Choice, Array], k: int, step: Step | None
) -> Frame:
    title = f"{counted(len(s.system), 'equation')} in three unknowns."
    traces, selected, outcome = [], [], ""
    for choice, path in paths.items():
        method, points = choice.method, space.box.points(path)
        traces += path_traces(method.name, method.label, points, k, space.style)
    if step:
        parts, outcome = space.step(step.method.name, step.rows, step.x, step.after)
        traces, selected, title = traces + parts, step.rows.tolist(), step.words("plane")
    return {
        "figures": {"space": space.figure(s, traces, selected, outcome)},
        "title": title,
        "caption": f"{title} Drag to turn the figure.",
        "notes": space.notes,
    }


def _equations(s: Geometry) -> tuple[Array, Array]:
    if not s.system:
        return geometry.equations(s.pairs)
    source = typed_system.load(s.system)
    assert source.b is not None
    return np.asarray(source.A), source.b


def _pair(run: kc.Run, k: int, lines: Rows) -> Rows:
    """Return the two lines whose angle is drawn: those of step k, or else of the nearest steps."""
    near = [run.rows(j) for j in (k, k - 1, k + 1, k - 2) if 0 <= j < run.iterations]
    return np.array(list(dict.fromkeys(np.concatenate([*near, lines]).tolist()))[:2])
