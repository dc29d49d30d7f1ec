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
    figure = convergence(shown, settings, m, style, window=ask.window, until=until)
    result["figures"] = {"curves": figure}
    if k >= 0:
        try:
            result["figures"]["inspector"] = _inspector(bench, chosen, k, style)
        except PendingError as pending:
            result["progress"] = waiting_for(pending)
            result["figures"]["inspector"] = {}
    return result


def _inspector(bench: Bench, curve: Curve, k: int, style: Style) -> Figure:
    run, job, key = curve.runs[0], bench.job(curve.choice), bench.run_key((curve.choice, 0))
    k, m = min(k, run.iterations), bench.operator.given.shape[0]
    now = moment(bench.get((*key, "inspector"), lambda: Inspector(job)), k, bench.ask)
    used = None
    if bench.ask.stopped or not running(run):
        used = bench.get((*key, run.iterations), lambda: usage(run, m, *PICTURE))
    return inspection(curve.choice, k, run.iterations, now, used, style)
