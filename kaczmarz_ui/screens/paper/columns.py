"""Compute the columns of one of the paper's tables, one matrix at a time."""

from dataclasses import dataclass, field
from functools import partial
from time import monotonic

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.studies.paper import TABLES, Case, Column, recompute

from ...compute.cache import Key, PendingError
from ...compute.failures import remembering
from ...compute.frames import FrameRequest, Progress
from ...compute.workspace import CACHE, get
from ...export.paper_tables import Findings
from ...state import limits
from .settings import FULL, Paper

PATIENCE_SECONDS = 10  # how long a download waits for the table
FULL_SIZE_NEEDS_APP = (
    "The full-size matrices are too large for a browser, so the site shows only the paper's "
    "values. Choose the scaled-down table, or run the app."
)
DOWNLOADS_NEED_APP = (
    "The site cannot download matrices from the SuiteSparse collection, so it leaves out "
    f"{' and '.join(case.name for case in TABLES['collection'] if case.needs_download)}. "
    "Run the app to compute those columns."
)


@dataclass
class Standing:
    """The table so far, the work in progress, and why some matrices were left out."""

    found: dict[Case, Column | None]
    progress: Progress | None = None
    failures: dict[Case, InputError] = field(default_factory=dict)


def advance(s: Paper, request: FrameRequest) -> Standing:
    """Go on computing the table until the frame is due."""
    standing = Standing({case: CACHE.peek(_key(case, s)) for case in TABLES[s.table]})
    has_new_column = False
    for case in _wanted(s):
        is_new = standing.found[case] is None
        # A browser computes a whole column before it answers. So show each column before
        # starting the next one, and start none after Stop.
        must_wait = request.stopped or (has_new_column and not request.seconds)
        try:
            _check_limits(case)
            if is_new and must_wait:
                raise PendingError("Setting up", None)
            standing.found[case] = _column(case, s, request)
            has_new_column |= is_new
        except InputError as error:
            standing.failures[case] = error.with_traceback(None)  # its frames may hold a matrix
        except PendingError as pending:
            label = f"{case.name}: {pending.stage}"
            standing.progress = {"label": label, "fraction": pending.fraction}
            break
    return standing


def finished(s: Paper) -> Findings:
    """Return the table for a download, with as many columns as are ready after a short wait."""
    deadline = monotonic() + PATIENCE_SECONDS
    while True:
        standing = advance(s, FrameRequest(""))
        if not standing.progress or monotonic() >= deadline:
            return standing.found


def _wanted(s: Paper) -> list[Case]:
    """Return the matrices to compute. Those that need no download come first."""
    cases = [FULL[columns] for columns in s.run] if s.table == "full" else TABLES[s.table]
    return sorted(cases, key=lambda case: case.needs_download)


def _check_limits(case: Case) -> None:
    if limits.IN_BROWSER and case.needs_download:
        raise NeedsAppError(DOWNLOADS_NEED_APP)
    if limits.IN_BROWSER and case in TABLES["full"]:
        raise NeedsAppError(FULL_SIZE_NEEDS_APP)
    limits.budget().matrices.check(case.name, case.size)


def _key(case: Case, s: Paper) -> Key:
    return (("paper", case, s.draws, s.etas),)


def _column(case: Case, s: Paper, request: FrameRequest) -> Column:
    compute = partial(recompute, case, s.draws, tuned=s.etas == "tuned")
    with remembering(case):
        return get(_key(case, s), compute, request)
