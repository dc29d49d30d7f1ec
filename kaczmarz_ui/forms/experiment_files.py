"""The downloads of an experiment, for the dialog Share and export."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import TypeVar

from kaczmarz_core import InputError
from kaczmarz_core.base.tables import TIMES_NOTE

from ..compute.cache import PendingError
from ..compute.curves import Curve, curves
from ..compute.frames import FrameRequest
from ..compute.workspace import Workspace, running
from ..export import saved
from ..export.histories import histories_csv, spacing, thinning_note
from ..export.script import script
from ..figures.convergence import without_repeats
from ..state.limits import IN_BROWSER, budget
from ..state.settings import Experiment
from ..text import stem
from .controls import Control, Download, Note, Row, error_note

T = TypeVar("T")

HISTORY_SECONDS = 5  # the wait for unfinished runs, which are then written as far as they have got
RESIDUAL_SECONDS = 60  # the most time for computing residuals that were not plotted


def experiment_files(settings: Experiment, visitor: str) -> list[Control]:
    """Return the downloads of an experiment, or a note that says why there are none."""
    try:
        Workspace(settings, FrameRequest("", visitor=visitor)).prepared()
    except PendingError:
        return [Note("The files will be ready when the problem has been set up.", "info")]
    except InputError as error:
        return [error_note(error, "warning")]
    save = partial(saved.save, settings, visitor)
    about = "Holds the settings and your own matrix. Open it on the Matrices page."
    experiment = Download("Saved experiment", saved.file_name(settings), save, about, name="saved")
    try:
        so_far = _when_set_up(settings, visitor, _curves, stopped=True)
    except InputError as error:
        return [Note(f"There are no runs to export. {error}", "warning"), experiment]

    name = stem(settings.file_name)
    make, about = partial(_histories, settings, visitor), "Lists the steps of each run so far."
    histories = Download("Histories (CSV)", f"{name}.csv", make, about, name="histories")
    make, about = partial(_when_set_up, settings, visitor, script), "Repeats the runs in Python."
    python = Download("Python script", f"{name}.py", make, about, name="script")
    downloads = [histories, python, experiment]
    if not IN_BROWSER:  # a course page holds all of Plotly, which the site does not have
        downloads.append(_course_page(settings, visitor, f"{name}.html"))
    form: list[Control] = [Row(downloads)]
    every = spacing((run for curve in so_far for run in curve.runs), budget().history_lines)
    if every > 1:
        form.append(Note(f"{thinning_note(every)} The script gives every step.", "info"))
    return [*form, Note(TIMES_NOTE, "caption")]


def _course_page(settings: Experiment, visitor: str, file_name: str) -> Download:
    from ..export.standalone import TOTAL_SECONDS, standalone

    about = (
        "One file that works without Python and without a network. "
        f"Making it takes up to {TOTAL_SECONDS:.0f} s."
    )
    make = partial(_when_set_up, settings, visitor, standalone)
    return Download("Course page (HTML)", file_name, make, about, name="course page")


def _histories(settings: Experiment, visitor: str) -> str:
    deadline = monotonic() + HISTORY_SECONDS
    shown = _when_set_up(settings, visitor, _curves)
    while monotonic() < deadline and any(running(run) for c in shown for run in c.runs):
        shown = _when_set_up(settings, visitor, _curves)
    runs = [
        (curve.choice.full_label, settings.seed + repeat, run)
        for curve in shown
        for repeat, run in enumerate(curve.runs)
    ]
    return histories_csv(runs, budget().history_lines, min(budget().seconds, RESIDUAL_SECONDS))


def _when_set_up(
    settings: Experiment, visitor: str, make: Callable[[Workspace], T], *, stopped: bool = False
) -> T:
    """Call `make` again and again, until the problem has been set up and it has an answer."""
    while True:
        with suppress(PendingError):
            return make(Workspace(settings, FrameRequest("", stopped=stopped, visitor=visitor)))


def _curves(workspace: Workspace) -> list[Curve]:
    s = workspace.settings
    if reason := s.nothing_to_run:
        raise InputError(reason)
    return without_repeats(curves(workspace, s.method, s.pin))
