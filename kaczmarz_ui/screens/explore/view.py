"""Explore: the curves, their summary and, once the player is used, the step inspector."""

from kaczmarz_core.running import Inspector, usage

from ...compute.bench import Bench, moment, running
from ...compute.curves import Curve, chosen_curve, curves, race
from ...compute.frames import Ask, Figure, Frame, waiting_for
from ...compute.store import PendingError
from ...figures.convergence import convergence
from ...figures.style import Style
from ...figures.summary import summary
from ...state.settings import Experiment
from .entries import entries_figure
from .figures import PICTURE, inspection


def frame(ask: Ask) -> Frame:
    """Draw the experiment of a link."""
    settings, style = Experiment.parse(ask.link), Style(ask.dark)
    bench = Bench(settings, ask)
    if not settings.method:
        return {"error": "Choose at least one method."}
    shown = curves(bench, settings.method, settings.pin)
    result = summary(bench, shown, style)
    chosen, k = chosen_curve(shown, settings.inspect), settings.step
    result["steps"], until = race(shown, chosen, k)
    m = bench.operator.given.shape[0]
    figure = convergence(shown, bench.shown, m, style, window=ask.window, until=until)
    result["figures"] = {"curves": figure}
    try:
        result["figures"] |= _inside(bench, chosen, k, style)
    except PendingError as pending:
        result["progress"] = waiting_for(pending)
        result["figures"] |= {name: {} for name in _parts(bench, k)}
    return result


def _parts(bench: Bench, k: int) -> list[str]:
    return ["inspector"] * (k >= 0) + ["entries"] * ("nonzeros" in bench.making)


def _inside(bench: Bench, curve: Curve, k: int, style: Style) -> dict[str, Figure]:
    """Draw the step on show, and the entries of x if the true one is sparse."""
    run, setup, parts = curve.runs[0], bench.prepared(), _parts(bench, k)
    figures, x = {}, run.x
    k = run.iterations if k < 0 else min(k, run.iterations)
    if "inspector" in parts:
        job, key = bench.job(curve.choice), bench.run_key((curve.choice, 0, bench.settings.y))
        now = moment(bench.get((*key, "inspector"), lambda: Inspector(job)), k, bench.ask)
        used, x = None, now.x
        if bench.ask.stopped or not running(run):
            used = bench.get((*key, run.iterations), lambda: usage(run, len(setup.b), *PICTURE))
        figures["inspector"] = inspection(
            curve.choice, k, run.iterations, now, used, setup.corrupted, style
        )
    if "entries" in parts and setup.x_true is not None:
        figures["entries"] = entries_figure(curve.choice, k, x, setup.x_true, style)
    return figures
