"""The error by singular direction: which parts of it a run removes first, and which last."""

from dataclasses import replace

from kaczmarz_core.base import Array
from kaczmarz_core.studies.modes import Modes, PartHistory, relative_error

from ...compute.curves import Curve
from ...compute.frames import Frame
from ...compute.scheduler import share_time
from ...compute.workspace import Workspace, running
from ...figures.convergence import convergence
from ...figures.style import Style
from ...state.limits import ALONE, IN_BROWSER, budget
from .mode_figures import Groups, add_expectation, add_parts, as_sum, parts_figure

MOST_ENTRIES = 4_000_000
LEAST_RUNS = 20  # the mean of RK's signed parts is taken over at least this many runs


def refusal(workspace: Workspace) -> str | None:
    """Return the reason why the error cannot be split, or None if it can."""
    (m, n), side = workspace.operator.given.shape, budget().svd_side
    if not workspace.operator.m:
        return "The error cannot be split, because a zero matrix has no singular directions."
    if m * n > MOST_ENTRIES or min(m, n) > side:
        return (
            "This matrix is too large to split the error by singular direction. Choose one with at "
            f"most {MOST_ENTRIES:,} entries, counting zeros, and at most {side:,} rows or at most "
            f"{side:,} columns."
        )
    return None


def needs_app(workspace: Workspace) -> bool:
    """Say whether the matrix is too large for the site's SVD, but not for the app's."""
    m, n = workspace.operator.given.shape
    return IN_BROWSER and m * n <= MOST_ENTRIES and budget().svd_side < min(m, n) <= ALONE.svd_side


def add_modes(
    frame: Frame, workspace: Workspace, curve: Curve, k: int, x: Array, style: Style
) -> None:
    """Draw the parts of the error of x, which is step k of a curve's first run.

    The main figure then shows only that run. Once the run has ended, the figure also shows how each
    part of the error changed during the run.
    """
    A, run = workspace.operator, curve.runs[0]
    modes = workspace.get((*workspace.matrix_key, "modes"), lambda: Modes.of(A))
    system, groups = workspace.system(), Groups(modes, style)
    first, now = (modes.parts(relative_error(system, at)) for at in (0 * x, x))
    title = f"<b>{curve.choice.method.label}, step {k:,}</b>"
    frame["figures"]["modes"] = parts_figure(groups, first, now, title, workspace.shown)
    if workspace.settings.y != "rse":
        return

    alone, request = replace(curve, runs=[run]), workspace.request
    until = alone.x(run)[k].item() if k < run.iterations else None
    figure = convergence([alone], workspace.shown, A.m, style, window=request.window, until=until)
    frame["figures"]["curves"], frame["steps"] = as_sum(figure, style), run.iterations
    if running(run):
        return
    history = _history(workspace, modes, curve)
    if not request.stopped:
        share_time([history], request.seconds)
    if history.running:
        label = f"Splitting the error of {curve.choice.method.label}"
        frame["progress"] = {"label": label, "fraction": history.fraction}
    elif history.fraction < 1:
        frame["notes"].append(
            "The parts of the error are not drawn for the whole run, because computing them took "
            "too long. Choose a smaller matrix or a shorter run."
        )
    else:
        places = alone.x(run)[history.steps]
        add_parts(figure, groups, places, history.parts)
        if history.runs > 1:
            expected = history.expected_of_rk(curve.choice.parameters["omega"])
            add_expectation(figure, groups, places, expected, history.mean, history.runs)


def _history(workspace: Workspace, modes: Modes, curve: Curve) -> PartHistory:
    s, choice = workspace.settings, curve.choice
    has_expectation = choice.method.has_expectation and workspace.system().plain
    runs = max(s.repeats, LEAST_RUNS) if has_expectation else 1
    last = curve.runs[0].iterations

    def make() -> PartHistory:
        return PartHistory(modes, [workspace.start(choice, repeat) for repeat in range(runs)], last)

    return workspace.get(workspace.run_key((choice, runs, last, "parts")), make)
