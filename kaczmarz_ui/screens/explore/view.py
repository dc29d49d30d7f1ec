"""Explore: the curves, their summary and, once the player is used, the step inspector."""

from kaczmarz_core.base import dense
from kaczmarz_core.methods import CUSTOM
from kaczmarz_core.running import Inspector, usage
from kaczmarz_core.studies.blackboard import work

from ...compute.bench import Bench, moment, running
from ...compute.curves import Curve, chosen_curve, curves, race
from ...compute.frames import Ask, Frame, Jump, waiting_for
from ...compute.store import PendingError
from ...figures.convergence import convergence
from ...figures.style import Style
from ...figures.summary import summary
from ...state import board, sources
from ...state.settings import Experiment
from . import worked
from .entries import entries_figure
from .figures import PICTURE, inspection

MOST_WORKED_ENTRIES = 100_000


def frame(ask: Ask) -> Frame:
    """Draw the experiment of a link."""
    settings = Experiment.parse(ask.link)
    bench, style = Bench(settings, ask), Style(ask.dark).among(settings.method)
    if not settings.method:
        return {"error": "Choose at least one method."}
    shown = curves(bench, settings.method, settings.pin)
    result = summary(bench, shown, style)
    chosen, k = chosen_curve(shown, settings.inspect), settings.step
    result["steps"], until = race(shown, chosen, k)
    m, n = bench.operator.given.shape
    figure = convergence(shown, bench.shown, m, style, window=ask.window, until=until)
    result["figures"] = {"curves": figure}
    result["jumps"] = [_to_compare(settings)] * (CUSTOM in settings.method)
    if n == 2 and m <= board.SIDE and bench.operator.dtype.kind != "c":
        result["jumps"].append(_to_geometry(bench))
    try:
        _look_inside(result, bench, chosen, style)
    except PendingError as pending:
        result["progress"] = waiting_for(pending)
        result["figures"] |= {name: {} for name in _parts(bench) if name != "worked"}
    return result


def _to_compare(s: Experiment) -> Jump:
    own = [] if s.system else [s.matrix]
    methods = [*s.method, *(pin.name for pin in s.pin), "lsqr"]
    changes = {"matrix": [*own, *sources.VARIED], "method": methods, "draws": [], "show": "work"}
    return {"text": "Race it on many matrices", "page": "compare", "changes": changes}


def _to_geometry(bench: Bench) -> Jump:
    s, system = bench.settings, board.rows_of(dense(bench.operator.given), bench.prepared().b)
    methods = sorted(s.method, key=lambda name: name != s.inspect)[:2]
    changes = {"system": system, "start": "0:0", "method": methods, "step": max(0, s.step)}
    return {"text": "Open in Geometry", "page": "geometry", "changes": changes | {"size": s.size}}


def _parts(bench: Bench) -> list[str]:
    m, n = bench.operator.given.shape
    inside = "worked" if m <= worked.MOST_ROWS and m * n <= MOST_WORKED_ENTRIES else "inspector"
    return [inside] * (bench.settings.step >= 0) + ["entries"] * ("nonzeros" in bench.making)


def _look_inside(result: Frame, bench: Bench, curve: Curve, style: Style) -> None:
    """Add the step on show, and the entries of x if the true one is sparse."""
    run, choice, setup, parts = curve.runs[0], curve.choice, bench.prepared(), _parts(bench)
    k, last, x = bench.settings.step, run.iterations, run.x
    if k >= 0:
        k, job, key = min(k, last), bench.job(choice), bench.run_key((choice, 0, bench.settings.y))
        replay = bench.get((*key, "inspector"), lambda: Inspector(job))
        now = moment(replay, k, bench.ask)
        x = now.x
    if "worked" in parts:
        after = moment(replay, k + 1, bench.ask).x if k < last else None
        A = dense(bench.operator.given)
        step = work(
            A, setup.b, choice.method, choice.parameters, now, x if after is None else after
        )
        result["worked"] = worked.panel(choice, k, now, step, after, setup.corrupted, style)
    if "inspector" in parts:
        used = None
        if bench.ask.stopped or not running(run):
            used = bench.get((*key, last), lambda: usage(run, len(setup.b), *PICTURE))
        figure = inspection(choice, k, last, now, used, setup.corrupted, style)
        result["figures"]["inspector"] = figure
    if "entries" in parts and setup.x_true is not None:
        figure = entries_figure(choice, last if k < 0 else k, x, setup.x_true, style)
        result["figures"]["entries"] = figure
