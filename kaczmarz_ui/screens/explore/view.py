"""Explore's view: the curves and their table, and the step inspector once the player is used."""

from kaczmarz_core.base import dense
from kaczmarz_core.methods import CUSTOM
from kaczmarz_core.running import Inspector, usage
from kaczmarz_core.studies.blackboard import work

from ...compute.cache import PendingError
from ...compute.curves import Curve, chosen_curve, curves, race
from ...compute.frames import Frame, FrameRequest, Jump, waiting_for
from ...compute.workspace import Workspace, moment, running
from ...figures.convergence import convergence, without_repeats
from ...figures.style import Style
from ...figures.summary import summary
from ...state import sources, typed_system
from ...state.settings import Experiment
from . import modes, worked
from .entries import entries_at
from .figures import PICTURE, inspection

MOST_WORKED_ENTRIES = 100_000


def frame(request: FrameRequest) -> Frame:
    """Draw the experiment of a link."""
    settings = Experiment.parse(request.link)
    workspace = Workspace(settings, request)
    style = Style(request.dark).among(settings.method, [pin.name for pin in settings.pin])
    if reason := settings.nothing_to_run:
        return {"error": reason}
    shown = curves(workspace, settings.method, settings.pin)
    result = summary(workspace, shown, style)
    chosen, k = chosen_curve(shown, settings.inspect), settings.step
    result["steps"], until = race(shown, chosen, k)
    result["inspected"] = chosen.choice.name
    result["inspectable"] = [curve.choice.name for curve in shown if not curve.pinned]
    m = workspace.operator.given.shape[0]
    drawn = without_repeats(shown)
    figure = convergence(drawn, workspace.shown, m, style, window=request.window, until=until)
    result["figures"] = {"curves": figure}
    result["jumps"] = _jumps(workspace)
    if settings.modes == "yes" and (reason := modes.refusal(workspace)):
        result["notes"].insert(0, reason)
        if modes.needs_app(workspace):
            result["needs_app"] = True
    try:
        _look_inside(result, workspace, chosen, style)
    except PendingError as pending:
        result["progress"] = waiting_for(pending)
        for name in _panels(workspace):
            if name != "worked":  # the browser keeps an empty figure's old drawing, dimmed
                result["figures"].setdefault(name, {})
    return result


def _jumps(workspace: Workspace) -> list[Jump]:
    """Return the buttons that open this experiment on another page."""
    s, (m, n) = workspace.settings, workspace.operator.given.shape
    jumps = []
    if CUSTOM in s.method:
        jumps.append(_to_compare(s))
    real_and_unrestricted = workspace.operator.dtype.kind != "c" and not s.restrictions
    if n in (2, 3) and m <= typed_system.SIDE and real_and_unrestricted:
        jumps.append(_to_geometry(workspace))
    return jumps


def _to_compare(s: Experiment) -> Jump:
    own = [] if s.system else [s.matrix]
    methods = [*s.method, *(pin.name for pin in s.pin), "lsqr"]
    changes = {"matrix": [*own, *sources.VARIED], "method": methods, "draws": [], "show": "work"}
    return {"text": "Race it on many matrices", "page": "compare", "changes": changes}


def _to_geometry(workspace: Workspace) -> Jump:
    s = workspace.settings
    system = typed_system.rows_of(dense(workspace.operator.given), workspace.prepared().b)
    # Geometry draws two methods at most, so put the inspected one first.
    methods = sorted(s.method, key=lambda name: name != s.inspect)[:2]
    changes = {"system": system, "start": "0:0", "method": methods, "step": max(0, s.step)}
    return {"text": "Open in Geometry", "page": "geometry", "changes": changes | {"size": s.size}}


def _panels(workspace: Workspace) -> list[str]:
    """Return the names of the panels that stand beside the curves."""
    s = workspace.settings
    if s.modes == "yes" and not modes.refusal(workspace):
        return ["modes"]
    panels = []
    if s.step >= 0:
        m, n = workspace.operator.given.shape
        small = m <= worked.MOST_ROWS and m * n <= MOST_WORKED_ENTRIES
        panels.append("worked" if small and not s.restrictions else "inspector")
    if workspace.options.nonzeros:
        panels.append("entries")
    return panels


def _look_inside(result: Frame, workspace: Workspace, curve: Curve, style: Style) -> None:
    """Add the panels that describe the player's step, or the end of the run."""
    run, choice, setup = curve.runs[0], curve.choice, workspace.prepared()
    panels = _panels(workspace)
    k, last, x = workspace.settings.step, run.iterations, run.x
    if k < 0:
        k = last
    else:
        k, job = min(k, last), workspace.job(choice)
        key = workspace.run_key((choice, 0, workspace.settings.y))
        replay = workspace.get((*key, "inspector"), lambda: Inspector(job))
        now = moment(replay, k, workspace.request)
        x = now.x
    if "modes" in panels:
        modes.add_modes(result, workspace, curve, k, x, style)
    if "worked" in panels:
        after = moment(replay, k + 1, workspace.request).x if k < last else None
        A = dense(workspace.operator.given)
        step = work(
            A, setup.b, choice.method, choice.parameters, now, x if after is None else after
        )
        result["worked"] = worked.panel(choice, k, now, step, after, setup.corrupted, style)
    if "inspector" in panels:
        used = None
        if workspace.request.stopped or not running(run):
            used = workspace.get((*key, last), lambda: usage(run, len(setup.b), *PICTURE))
        figure = inspection(choice, k, last, now, used, setup.corrupted, style)
        result["figures"]["inspector"] = figure
    if "entries" in panels and setup.x_true is not None:
        result["figures"]["entries"] = entries_at(choice, k, x, setup.x_true, style)
