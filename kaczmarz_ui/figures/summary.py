"""The words and numbers beside the curves."""

import math

import kaczmarz_core as kc
from kaczmarz_core.base import dense
from kaczmarz_core.base.tables import brief
from kaczmarz_core.linalg import Operator, Spectrum
from kaczmarz_core.studies.comparison import FAILURES
from kaczmarz_core.studies.ensemble import middle

from ..compute.bench import Bench, running
from ..compute.curves import Curve
from ..compute.frames import Frame, Progress, Row, waiting_for
from ..compute.store import PendingError
from ..state.limits import budget
from ..state.settings import Experiment
from ..text import counted, duration, literal, scientific
from .convergence import rse_title
from .style import Style
from .words import slider_words

WRITTEN_SIDE = 6
REASONS = {kc.Status.CONVERGED: "converged", **FAILURES}


def summary(bench: Bench, curves: list[Curve], style: Style) -> Frame:
    """Return the table, notes, caption and progress that go with some curves."""
    unfinished = "stopped by you" if bench.ask.stopped else "still running"
    frame: Frame = {
        "columns": columns(bench.shown),
        "rows": [table_row(c, style, unfinished) | _pin(c) for c in curves],
        "notes": written_out(bench) + advice(curves) + _about_b(bench),
        "words": slider_words(curves),
    }
    spectrum = None
    if going := [(c, run) for c in curves for run in c.runs if running(run)]:
        frame["progress"] = min(
            (_progress(*pair) for pair in going), key=lambda p: p["fraction"] or 0
        )
        spectrum = bench.spectrum_if_known()
    else:  # only now, so that it does not slow the runs that are being timed
        try:
            spectrum = bench.spectrum()
        except PendingError as pending:
            frame["progress"] = waiting_for(pending)
    frame["hint"] = f"Making the matrix and finding x* took {duration(bench.setup_seconds)}."
    frame["caption"] = " · ".join(
        [bench.stock.title, *facts(bench.operator, spectrum), origin_of_b(bench)]
    )
    return frame


def columns(settings: Experiment) -> list[str]:
    """Return the headings of the table."""
    error = rse_title(settings)
    return ["Method", "Iterations", "Time", "Flops", error, "Mean block", "Stopped because"]


def origin_of_b(bench: Bench) -> str:
    """Say which right-hand side is being solved for."""
    s = bench.settings
    x = f"x with {counted(s.nonzeros, 'nonzero')}" if s.nonzeros else "random x"
    faults = {"noise": s.noise, "corrupted": s.corrupt}
    origin = f"b = Ax, {x}" if bench.given_b is None else "its own b"
    return ", ".join([origin, *(f"{100 * v:g}% {name}" for name, v in faults.items() if v)])


def written_out(bench: Bench) -> list[str]:
    """Give the entries of a system that is small enough to have been typed."""
    A = bench.operator.given
    if max(A.shape) > WRITTEN_SIDE:
        return []
    return [f"A = {literal(dense(A))}, b = {literal(bench.prepared().b[:, None])}."]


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
        "hint": run.message,
    }


def _pin(curve: Curve) -> Row:
    return {"pin": str(curve.choice), "pinned": curve.pinned}


def advice(curves: list[Curve]) -> list[str]:
    """Pass on the core's advice, once for all the methods that it applies to."""
    advised: dict[str, list[str]] = {}
    for curve in curves:
        run = typical(curve)
        if run.status not in {kc.Status.RUNNING, kc.Status.CONVERGED} and not curve.pinned:
            words = run.message.partition(". ")[2]
            if run.status is kc.Status.CANCELLED:
                words = f"A run may take {budget().seconds:g} s in class. Choose a smaller problem."
            advised.setdefault(words, []).append(curve.choice.method.label)
    return [f"{', '.join(labels)}: {words}" for words, labels in advised.items()]


def _about_b(bench: Bench) -> list[str]:
    notes = []
    if bench.settings.b == "given" and bench.stock.b is None:
        notes.append("No right-hand side came with this matrix, so b = Ax for a Gaussian x.")
    elif bench.stock.b is not None and bench.given_b is None:
        notes.append("A right-hand side came with this matrix. To use it, switch on its own b.")
    s = bench.settings
    if bench.given_b is not None and (s.nonzeros or s.against == "x_true"):
        notes.append("With its own b there is no true x, so errors are measured against A⁺b.")
    if (s.noise or s.corrupt) and bench.against == "x_star" and not bench.system().misfit:
        notes.append(
            "The rows of this matrix are independent, so the system stays consistent whatever is "
            "done to b. Choose more rows than columns for an inconsistent one."
        )
    return notes


def _progress(curve: Curve, run: kc.Run) -> Progress:
    """Measure progress by the nearer of the two ends: the tolerance and the iteration limit."""
    settings = curve.settings
    fallen = math.log(final_rse(run)) / math.log(settings.tol) if settings.tol < 1 else 0
    label = f"{curve.choice.method.label}, step {run.iterations:,}"
    return {"label": label, "fraction": max(fallen, run.iterations / settings.max_iter)}
