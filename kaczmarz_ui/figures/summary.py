"""The words and numbers beside the curves."""

import math

import kaczmarz_core as kc
from kaczmarz_core.base import counted, dense
from kaczmarz_core.base.tables import TIMES_NOTE, brief
from kaczmarz_core.ending import Trend
from kaczmarz_core.linalg import Operator, Spectrum
from kaczmarz_core.result import ending
from kaczmarz_core.running import TRENDS
from kaczmarz_core.studies.comparison import FAILURES
from kaczmarz_core.studies.ensemble import middle

from ..compute.cache import PendingError
from ..compute.curves import Curve
from ..compute.frames import Frame, Progress, Row, waiting_for
from ..compute.workspace import Workspace, running
from ..state.limits import budget
from ..state.settings import Experiment
from ..text import duration, literal, scientific
from .convergence import rse_title
from .style import Style
from .words import damp_words, slider_words

WRITTEN_SIDE = 6
REASONS = {kc.Status.CONVERGED: "converged", **FAILURES}


def summary(workspace: Workspace, curves: list[Curve], style: Style) -> Frame:
    """Return the table, notes, caption and progress that go with some curves."""
    unfinished = "stopped by you" if workspace.request.stopped else "still running"
    frame: Frame = {
        "columns": columns(workspace.shown),
        "rows": [table_row(c, style, unfinished) | _pin(c) for c in curves],
        "footnote": TIMES_NOTE,
        "notes": workspace.refusals + written_out(workspace) + advice(curves) + _about_b(workspace),
        "words": slider_words(curves) | {"damp": damp_words(workspace.settings.damp)},
    }
    short, long = sorted(workspace.operator.given.shape)
    spectrum = workspace.spectrum_if_known()
    going = [_progress(curve, run) for curve in curves for run in curve.runs if running(run)]
    if going:
        frame["progress"] = min(going, key=lambda progress: progress["fraction"] or 0)
    elif short**2 * long <= budget().caption_flops:
        # The singular values wait until the runs have ended, so as not to lengthen their times.
        try:
            spectrum = workspace.spectrum()
        except PendingError as pending:
            frame["progress"] = waiting_for(pending)
    frame["hint"] = f"Making the matrix and finding x* took {duration(workspace.setup_seconds)}."
    frame["caption"] = " · ".join(
        [
            workspace.prepared_matrix.title,
            *facts(workspace.operator, spectrum),
            origin_of_b(workspace),
            *workspace.shown.restrictions,
        ]
    )
    return frame


def columns(settings: Experiment) -> list[str]:
    """Return the headings of the table."""
    error = rse_title(settings)
    return ["Method", "Iterations", "Time", "Flops", error, "Mean block", "Stopped because"]


def origin_of_b(workspace: Workspace) -> str:
    """Say which right-hand side is being solved for."""
    s = workspace.settings
    x = f"x with {counted(s.nonzeros, 'nonzero')}" if s.nonzeros else "random x"
    if s.bounds:
        x += ", all positive" if s.nonzeros else " ≥ 0"
    faults = {"noise": s.noise, "corrupted": s.corrupt}
    origin = f"b = Ax, {x}" if workspace.given_b is None else "its own b"
    return ", ".join([origin, *(f"{100 * v:g}% {name}" for name, v in faults.items() if v)])


def written_out(workspace: Workspace) -> list[str]:
    """Give the entries of a system that is small enough to have been typed."""
    A = workspace.operator.given
    if max(A.shape) > WRITTEN_SIDE:
        return []
    return [f"A = {literal(dense(A))}, b = {literal(workspace.prepared().b[:, None])}."]


def facts(A: Operator, spectrum: Spectrum | None) -> list[str]:
    """Describe a matrix: shape, density and, once they are known, rank and condition number."""
    m, n = A.given.shape
    found = [f"{m:,} × {n:,}", f"density {scientific(100 * A.nonzeros / (m * n))}%"]
    if spectrum is not None and spectrum.rank is not None:
        found.append(f"rank {spectrum.rank:,}")
    if spectrum is not None and spectrum.condition is not None:
        value = scientific(spectrum.condition)
        found.append(f"condition number {value if spectrum.exact else f'≥ {value} (estimate)'}")
    return found


def typical(curve: Curve) -> kc.Run:
    """Return the run of median length; among equals, that of median final error."""
    ranked = sorted(curve.runs, key=lambda run: (run.iterations, final_rse(run)))
    return ranked[len(ranked) // 2]


def final_rse(run: kc.Run) -> float:
    """Return the last RSE of a run on a `Problem`."""
    assert run.rse is not None
    return float(run.rse[-1])


def table_row(curve: Curve, style: Style, unfinished: str = "still running") -> Row:
    """Summarise a curve under `columns`."""
    run, runs = typical(curve), curve.runs
    steps = f"{run.iterations:,}"
    status = kc.Status.RUNNING if any(map(running, runs)) else run.status
    reason = REASONS.get(status, unfinished)
    if len(runs) > 1:
        steps += f" ({min(r.iterations for r in runs):,}–{max(r.iterations for r in runs):,})"
        reason += f" ({sum(r.status is status for r in runs)} of {len(runs)})"
    return {
        "cells": [
            f"Pinned {curve.choice.full_label}" if curve.pinned else curve.choice.label,
            steps,
            duration(float(middle([r.times[-1] for r in runs]))),
            brief(run.work[-1]),
            scientific(final_rse(run)),
            f"{run.block_sizes.mean():,.1f}" if run.iterations else "–",
            reason,
        ],
        "pen": style.pen(curve.choice.name, curve.pin),
        "legendgroup": curve.legendgroup,
        "hint": run.message,
    }


def _pin(curve: Curve) -> Row:
    return {"pin": str(curve.choice), "pinned": curve.pinned}


def advice(curves: list[Curve]) -> list[str]:
    """Return advice for the runs that failed. Methods that get the same advice share a note."""
    trends_by_advice: dict[str, dict[str, Trend | None]] = {}
    for curve in curves:
        run = typical(curve)
        if run.status in {kc.Status.RUNNING, kc.Status.CONVERGED} or curve.pinned:
            continue
        words = ending(run).advice_words
        if run.status is kc.Status.CANCELLED:
            words = f"In class, a run stops after {budget().seconds:g} s. Choose a smaller problem."
        trends_by_advice.setdefault(words, {})[curve.choice.method.label] = ending(run).trend
    return [
        " ".join([f"{', '.join(trends)}: {words}", *_trend_sentences(trends)])
        for words, trends in trends_by_advice.items()
    ]


def _trend_sentences(trends: dict[str, Trend | None]) -> list[str]:
    """Say which way the errors were heading. `trends` has the trend for each method's label."""
    sentences = []
    for trend in dict.fromkeys(filter(None, trends.values())):
        labels = [label for label, own in trends.items() if own is trend]
        which = f" for {', '.join(labels)}" if len(labels) < len(trends) else ""
        sentences.append(f"RSE {TRENDS[trend]}{which}.")
    return sentences


def _about_b(workspace: Workspace) -> list[str]:
    notes = []
    if workspace.settings.b == "given" and workspace.prepared_matrix.b is None:
        notes.append("No right-hand side came with this matrix, so b = Ax for a Gaussian x.")
    elif workspace.prepared_matrix.b is not None and workspace.given_b is None:
        notes.append(
            "A right-hand side came with this matrix. To use it, switch on “Use its own b”."
        )
    s = workspace.settings
    if workspace.given_b is not None and (s.nonzeros or s.against == "x_true"):
        best = s.targets["x_star"]
        notes.append(
            f"This b came with the matrix, so there is no true x. "
            f"Errors are measured against {best}."
        )
    if s.damp and s.y == "residual":
        notes.append(
            "A damped method solves Ax + damp·v = b for x and v. "
            "The figure shows the residual of that system."
        )
    disturbed = (s.noise or s.corrupt) and not s.restrictions
    if disturbed and workspace.against == "x_star" and not workspace.system().misfit:
        m, n = workspace.operator.given.shape
        remedy = "add more noise or corruption" if m > n else "choose more rows than columns"
        notes.append(
            "The system stays consistent, although b was changed. It becomes inconsistent only if "
            f"b leaves the range of A, which needs linearly dependent rows. For that, {remedy}."
        )
    return notes


def _progress(curve: Curve, run: kc.Run) -> Progress:
    """Measure progress towards the tolerance and the iteration limit, and report the greater."""
    settings = curve.settings
    fallen = math.log(final_rse(run)) / math.log(settings.tol) if settings.tol < 1 else 0
    label = f"{curve.choice.method.label}, step {run.iterations:,}"
    return {"label": label, "fraction": max(fallen, run.iterations / settings.max_iter)}
