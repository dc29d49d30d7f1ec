"""Fill in Compare's table, one cell at a time.

Each cell is cached by itself, so changing one method runs only that method's column again.
"""

from dataclasses import dataclass, replace

import numpy as np

from kaczmarz_core import InputError
from kaczmarz_core.errors import NeedsAppError
from kaczmarz_core.studies.comparison import Comparison
from kaczmarz_core.studies.series import Results, Series

from ...compute.admission import limited
from ...compute.cache import Cache, Key, PendingError
from ...compute.failures import remembering
from ...compute.frames import FrameRequest, Progress
from ...compute.scheduler import share_time
from ...compute.workspace import Workspace
from ...state import uploads
from ...state.choices import Choice
from ...state.limits import MB
from ...text import told_apart
from .settings import Compare

# The main cache drops a matrix's runs together with the matrix, and on the site it may have room
# for only one large matrix. If finished cells were kept there, two such matrices would push each
# other out for ever. So finished cells have a cache of their own, with room for about 4,000.
FINISHED = Cache(capacity=20 * MB)


@dataclass(frozen=True)
class Standing:
    """The table so far, and the work in progress."""

    table: Comparison
    progress: Progress | None
    with_b: tuple[str, ...] = ()  # the matrices that are known to have come with a b
    needs_app: bool = False  # whether a matrix was left out because this is the site


@dataclass(frozen=True)
class _Outcome:
    """A finished cell: its results, or else the reason why it has none."""

    results: Results | None
    error: str
    matrix_has_b: bool


def race(s: Compare, request: FrameRequest) -> Standing:
    """Go on computing the table until the frame is due."""
    titles, work = _titles(s, request.visitor), _Race(s, request)
    for matrix, title in zip(s.matrix, titles, strict=True):
        work.fill_row(matrix, title)
    labels = tuple(choice.method.label for choice in work.choices)
    table = Comparison(titles, labels, work.cells, work.errors, s.is_tuned, s.seed)
    progress: Progress | None = None
    if work.unfinished:
        fraction = len(work.cells) / (len(titles) * len(labels))
        progress = {"label": work.unfinished[0], "fraction": fraction}
    return Standing(table, progress, tuple(work.with_b), work.needs_app)


class _Race:
    """What one request finds out about the table."""

    def __init__(self, s: Compare, request: FrameRequest) -> None:
        self._settings, self._request = s, request
        self.choices = [_starting_choice(s, name) for name in s.method]
        self.cells: dict[tuple[str, str], Results] = {}
        self.errors: dict[str | tuple[str, str], str] = {}
        self.unfinished: list[str] = []  # words for each piece of work that is still going on
        self.with_b = [name for name in s.matrix if uploads.has_b(request.visitor, name)]
        self.needs_app = False

    def fill_row(self, matrix: str, title: str) -> None:
        """Record the finished cells of one matrix, after going on with its other cells."""
        workspace = Workspace(self._settings.on(matrix), self._request)
        keys = {choice: self._key(workspace, choice) for choice in self.choices}
        outcomes = {choice: FINISHED.peek(key) for choice, key in keys.items()}
        waiting = [choice for choice, outcome in outcomes.items() if outcome is None]
        # Set up one matrix at a time, since each may be large.
        if waiting and (workspace.is_set_up or not self.unfinished):
            for choice, series in self._set_up(workspace, title, waiting).items():
                if outcome := self._advance(series, workspace):
                    outcomes[choice] = _keep(keys[choice], outcome)
                else:
                    self.unfinished.append(f"{title}, {choice.method.label}")
        for choice, outcome in outcomes.items():
            if outcome:
                self._record(matrix, (title, choice.method.label), outcome)

    def _key(self, workspace: Workspace, choice: Choice) -> Key:
        return workspace.run_key(("series", choice, self._settings.draws, self._settings.is_tuned))

    def _set_up(
        self, workspace: Workspace, title: str, choices: list[Choice]
    ) -> dict[Choice, Series]:
        """Return the runs of each method. Return none if the matrix is not ready, or has failed."""
        try:
            with remembering(workspace.problem_key()):
                return {choice: self._series(workspace, choice) for choice in choices}
        except InputError as error:
            self.errors[title] = str(error)
            self.needs_app |= isinstance(error, NeedsAppError)
        except PendingError as pending:
            self.unfinished.append(f"{title}: {pending.stage}")
        return {}

    def _series(self, workspace: Workspace, choice: Choice) -> Series:
        s = self._settings
        systems = [workspace.system(draw) for draw in range(s.draws)]
        values = [choice.parameters] * s.draws
        method = limited(choice.method, workspace.operator)
        return workspace.get(
            self._key(workspace, choice),
            lambda: Series(systems, method, values, s.tol, s.max_iter, s.seed, tuned=s.is_tuned),
        )

    def _advance(self, series: Series, workspace: Workspace) -> _Outcome | None:
        """Give a cell its share of the frame's time. Return its outcome if it is finished."""
        request, has_b = self._request, workspace.prepared_matrix.b is not None
        # The first unfinished cell runs even if the time is up, so every frame makes progress.
        has_turn = request.seconds > 0 or not self.unfinished
        try:
            if series.running and has_turn and not request.stopped:
                share_time([series], request.seconds)
        except InputError as error:
            return _Outcome(None, str(error), has_b)
        if series.results is None:
            return None
        # The page does not draw a cell's curve, which can take megabytes.
        return _Outcome(replace(series.results, curve=np.zeros(0)), "", has_b)

    def _record(self, matrix: str, cell: tuple[str, str], outcome: _Outcome) -> None:
        if outcome.results:
            self.cells[cell] = outcome.results
        else:
            self.errors[cell] = outcome.error
        if outcome.matrix_has_b and matrix not in self.with_b:
            self.with_b.append(matrix)


def _keep(key: Key, outcome: _Outcome) -> _Outcome:
    return FINISHED.get(key, lambda: outcome, seconds=1, quick=True)


def _starting_choice(s: Compare, name: str) -> Choice:
    """Return a method with its values. Tuning starts from the defaults, as `kc.compare` does."""
    choice = s.choice(name)
    if not s.is_tuned:
        return choice
    return replace(choice, values=tuple(p.default for p in choice.method.parameters.values()))


def _titles(s: Compare, visitor: str) -> tuple[str, ...]:
    """Name each matrix. An upload's title says whether its own b is in use."""
    titles = {}
    for name in s.matrix:
        titles[name] = uploads.title(visitor, name) or name
        if uploads.has_b(visitor, name):
            titles[name] += " with b" if s.b == "given" else " with random b"
    return tuple(told_apart(titles).values())
