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
from ...state.choices import Choice
from ...state.settings import Experiment
from .figures import shown_values, tuning_map
from .settings import axes, tuned


def frame(ask: Ask) -> Frame:
    """Draw the map and the curve of a link."""
    settings, style = Experiment.parse(ask.link), Style(ask.dark)
    bench, choice = Bench(settings, ask), tuned(settings)
    sweepers = [_sweeper(bench, choice, draw) for draw in range(settings.draws)]
    shown = curves(bench, (choice.name,), settings.pin)
    if not ask.stopped:
        share_time(sweepers, ask.seconds)
    sweep = ensemble.median_sweep([sweeper.advance(0) for sweeper in sweepers])
    cost = shown_values(sweep, "work" if settings.map == "work" else "iterations")
    best, (up, across) = ensemble.best_columns(sweep, cost), axes(choice)

    result = summary(bench, shown, style)
    m = bench.operator.given.shape[0]
    result["figures"] = {
        "map": tuning_map(sweep, best, settings, (up, across), style),
        "curves": convergence(shown, bench.shown, m, style, window=ask.window),
    }
    finished = sweep.status != kc.Status.RUNNING
    found = [
        number_text(up.values[j]) + f" at {across.symbol} = {number_text(v)}" * bool(across.symbol)
        for v, j in zip(across.values, best, strict=True)
        if j is not None
    ]
    if not finished.all():
        label = f"{finished.sum()} of {finished.size} cells"
        result["progress"] = {"label": label, "fraction": float(finished.mean())}
    elif not up.symbol:
        result["notes"].insert(0, "Name eta, p, theta, q or size in your rule, to have it mapped.")
    elif found:
        name = up.symbol + " (the paper's η_exp)" * (not choice.rule)
        result["notes"].insert(0, f"Best {name}: {'; '.join(found)}.")
    return result


def _sweeper(bench: Bench, choice: Choice, draw: int) -> Sweeper:
    system, s, (up, across) = bench.system(draw), bench.settings, axes(choice)
    fixed = dict(list(choice.parameters.items())[2:])

    def make() -> Sweeper:
        other = (choice.method, fixed) if choice.rule else None
        names, grid = (up.name, across.name), (up.values, across.values)
        return Sweeper(
            system, *grid, s.tol, s.max_iter, other=other, names=names, seed=s.seed + draw
        )

    what = "sweep", choice.rule, choice.move, *fixed.values()
    return bench.get(bench.run_key(what, draw), make)
