"""Tune: the η×p map as it fills in, and the curve of the cell that the sliders are on."""

import kaczmarz_core as kc
from kaczmarz_core.matrices import number_text
from kaczmarz_core.studies import ensemble
from kaczmarz_core.sweep import Sweeper

from ...compute.bench import Bench
from ...compute.curves import curves
from ...compute.frames import Ask, Frame
from ...compute.turns import share_time
from ...figures.convergence import convergence
from ...figures.style import Style
from ...figures.summary import summary
from ...state.settings import GRID_ETAS, GRID_PS, Experiment
from .figures import shown_values, tuning_map


def frame(ask: Ask) -> Frame:
    """Draw the map and the curve of a link."""
    settings, style = Experiment.parse(ask.link), Style(ask.dark)
    bench = Bench(settings, ask)
    sweepers = [_sweeper(bench, draw) for draw in range(settings.draws)]
    shown = curves(bench, ("fgbk",), settings.pin)
    if not ask.stopped:
        share_time(sweepers, ask.seconds)
    sweep = ensemble.median_sweep([sweeper.advance(0) for sweeper in sweepers])
    cost = shown_values(sweep, "work" if settings.map == "work" else "iterations")
    best = ensemble.best_columns(sweep, cost)

    result = summary(bench, shown, style)
    m = bench.operator.given.shape[0]
    result["figures"] = {
        "map": tuning_map(sweep, best, settings, style),
        "curves": convergence(shown, bench.shown, m, style, window=ask.window),
    }
    finished = sweep.status != kc.Status.RUNNING
    if not finished.all():
        label = f"{finished.sum()} of {finished.size} cells"
        result["progress"] = {"label": label, "fraction": float(finished.mean())}
    elif found := [(p, GRID_ETAS[j]) for p, j in zip(GRID_PS, best, strict=True) if j is not None]:
        pairs = "; ".join(f"{number_text(eta)} at p = {number_text(p)}" for p, eta in found)
        result["notes"].insert(0, f"Best η (the paper's η_exp): {pairs}.")
    return result


def _sweeper(bench: Bench, draw: int) -> Sweeper:
    system, s = bench.system(draw), bench.settings
    return bench.get(
        bench.run_key("sweep", draw), lambda: Sweeper(system, GRID_ETAS, GRID_PS, s.tol, s.max_iter)
    )
