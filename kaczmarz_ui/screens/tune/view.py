"""Tune: the η×p map as it fills in, and the error curve for the sliders' values."""

import kaczmarz_core as kc
from kaczmarz_core.matrices import number_text
from kaczmarz_core.methods import FORMULA_PARAMETERS
from kaczmarz_core.running import specify
from kaczmarz_core.studies import ensemble
from kaczmarz_core.sweep import Sweeper

from ...compute.admission import limited
from ...compute.curves import curves
from ...compute.frames import Frame, FrameRequest
from ...compute.scheduler import share_time
from ...compute.workspace import Workspace
from ...figures.convergence import convergence, without_repeats
from ...figures.style import Style
from ...figures.summary import summary
from ...state.choices import Choice
from ...state.settings import Experiment
from .figures import shown_values, tuning_map
from .settings import Axis, axes, tuned


def frame(request: FrameRequest) -> Frame:
    """Draw the map and the curve of a link."""
    settings = Experiment.parse(request.link)
    workspace, choice = Workspace(settings, request), tuned(settings)
    style = Style(request.dark).among([choice.name], [pin.name for pin in settings.pin])
    sweepers = [_sweeper(workspace, choice, draw) for draw in range(settings.draws)]
    shown = curves(workspace, (choice.name,), settings.pin)
    if not request.stopped:
        share_time(sweepers, request.seconds)
    sweeps = [sweeper.proceed(0) for sweeper in sweepers]
    sweep, settled = ensemble.median_sweep(sweeps), ensemble.settled_rows(sweeps)
    cost = shown_values(sweep, "work" if settings.map == "work" else "iterations")
    leading, (up, across) = ensemble.best_columns(sweep, cost), axes(choice)
    best = [j if known else None for j, known in zip(leading, settled, strict=True)]

    result = summary(workspace, shown, style)
    m, drawn = workspace.operator.given.shape[0], without_repeats(shown)
    result["figures"] = {
        "map": tuning_map(sweep, best, settings, (up, across), style),
        "curves": convergence(drawn, workspace.shown, m, style, window=request.window),
    }
    finished = sweep.status != kc.Status.RUNNING
    found = _best_values(up, across, best)
    if not finished.all():
        label = f"{finished.sum()} of {finished.size} cells"
        result["progress"] = {"label": label, "fraction": float(finished.mean())}
    elif not up.used:
        names = f"{', '.join(FORMULA_PARAMETERS[:-1])} or {FORMULA_PARAMETERS[-1]}"
        result["notes"].insert(0, f"Your rule has no parameter to map. Name {names} in it.")
    elif not all(settled):
        result["notes"].insert(0, "Time ran out. A column with an unfinished run has no best cell.")
    elif found:
        by = "work" if settings.map == "work" else "iterations"
        note = f"Best {up.symbol} by {by}: {'; '.join(found)}."
        if by == "iterations" and choice.method.built_in:
            note += " The paper calls the best η from such an experiment η_exp."
        result["notes"].insert(0, note)
    if settings.draws > 1:
        result["notes"].append(
            f"Each cell of the map is the median of {settings.draws} draws. The curve and the "
            "table show only the first draw, so their numbers can differ from the cell's."
        )
    return result


def _best_values(up: Axis, across: Axis, best: list[int | None]) -> list[str]:
    """Return words such as "0.15 at p = 2" for each column that has a best cell."""
    found = []
    for value, row in zip(across.values, best, strict=True):
        if row is not None:
            column = f" at {across.symbol} = {number_text(value)}" if across.used else ""
            found.append(number_text(up.values[row]) + column)
    return found


def _sweeper(workspace: Workspace, choice: Choice, draw: int) -> Sweeper:
    system, s, (up, across) = workspace.system(draw), workspace.settings, axes(choice)
    fixed = dict(list(choice.parameters.items())[2:])

    def make() -> Sweeper:
        method = choice.method if choice.method.built_in else limited(choice.method, system.A)
        spec = specify(method, fixed, s.tol, s.max_iter, s.seed + draw)
        return Sweeper(system, up.values, across.values, spec, (up.name, across.name))

    what = "sweep", choice.rule, choice.move, *fixed.values()
    return workspace.get(workspace.run_key(what, draw), make)
