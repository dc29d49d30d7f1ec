"""The matrices, problems and runs for one request, from the cache that all visitors share."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from time import perf_counter
from typing import Any, TypeVar

import kaczmarz_core as kc
from kaczmarz_core.base import Array, computed_once
from kaczmarz_core.linalg import Operator, Spectrum, System
from kaczmarz_core.running import Inspector, Job, Moment, ProblemOptions, Setup, specify

from ..state import sources, typed_system
from ..state.choices import Choice
from ..state.limits import budget
from ..state.settings import Experiment
from .admission import limited, limited_job
from .cache import Cache, Key, PendingError
from .frames import FrameRequest
from .scheduler import share_time

T = TypeVar("T")

CACHE = Cache()
QUICK_ENTRIES = 2_000_000
LEAST_WAIT = 0.02  # seconds; enough for a small entry, even when the frame is already due


@dataclass(frozen=True)
class PreparedMatrix:
    """A prepared matrix, with its title and the right-hand side that came with it."""

    title: str
    operator: Operator
    b: Array | None

    @property
    def nbytes(self) -> int:
        """The memory held."""
        return self.operator.nbytes


class Workspace:
    """Finds or starts what an experiment needs. Its getters may raise `PendingError`."""

    def __init__(self, settings: Experiment, request: FrameRequest) -> None:
        self.settings, self.request = settings, request
        owner = sources.owner(settings.matrix, request.visitor)
        self.matrix_key: Key = ((settings.subject, owner),)
        self._asked = settings.problem_options
        self.refusals: list[str] = []  # why some methods have no curve

    def get(self, key: Key, make: Callable[[], T]) -> T:
        """Return an entry of the cache."""
        return get(key, make, self.request)

    @computed_once
    def prepared_matrix(self) -> PreparedMatrix:
        """The matrix, and what came with it."""

        def make() -> PreparedMatrix:
            s, visitor = self.settings, self.request.visitor
            source = typed_system.load(s.system) if s.system else sources.load(s.matrix, visitor)
            operator = Operator(source.A, copy=False, gram_bytes=budget().gram_bytes)
            return PreparedMatrix(source.title, operator, source.b)

        return self.get(self.matrix_key, make)

    @property
    def operator(self) -> Operator:
        """The matrix."""
        return self.prepared_matrix.operator

    def spectrum(self) -> Spectrum:
        """Return the singular values."""
        operator = self.operator
        return self.get((*self.matrix_key, "spectrum"), lambda: operator.spectrum)

    def spectrum_if_known(self) -> Spectrum | None:
        """Return the singular values if they are in the cache."""
        return CACHE.peek((*self.matrix_key, "spectrum"))

    def problem_key(self, draw: int = 0) -> Key:
        """Return the key of the problem whose seed is `draw` after the experiment's."""
        s = self.settings
        return (*self.matrix_key, (_of_draw(self._asked, draw), s.b, s.against, s.bounds))

    @property
    def given_b(self) -> Array | None:
        """The right-hand side that came with the matrix, if it is the one in use."""
        in_use = self.settings.b == "given" or self.settings.system
        return self.prepared_matrix.b if in_use else None

    @property
    def against(self) -> str:
        """What errors are measured against. A given b has no true x."""
        return self.settings.against if self.given_b is None else "x_star"

    @property
    def shown(self) -> Experiment:
        """The settings as they are run, which can differ from those of the link."""
        return replace(self.settings, against=self.against)

    @property
    def options(self) -> ProblemOptions:
        """The options of the problem, without those that cannot apply to a given b."""
        return self._asked if self.given_b is None else self._asked.for_given_b()

    def prepared(self, draw: int = 0) -> Setup:
        """Return the problem of a draw, with the solution that errors are measured against."""
        operator = self.operator

        def prepare() -> Setup:
            setup = Setup(operator, self.given_b, _of_draw(self.options, draw))
            setup.system(self.against, bounds=self.settings.bounds)
            return setup

        return self.get(self.problem_key(draw), prepare)

    @property
    def is_set_up(self) -> bool:
        """Whether the problem is in the cache."""
        return CACHE.peek(self.problem_key()) is not None

    def system(self, draw: int = 0) -> System:
        """Return the system that the runs of a draw solve."""
        return self.prepared(draw).system(self.against, bounds=self.settings.bounds)

    def run_key(self, what: Hashable, draw: int = 0) -> Key:
        """Return the key of a run or sweep on a problem."""
        return (*self.problem_key(draw), (what, self.settings.tol, self.settings.max_iter))

    def job(self, choice: Choice, repeat: int = 0) -> Job:
        """Return the run of a method. Another visitor may already have advanced it."""
        self.prepared()
        key = self.run_key((choice, repeat, self.settings.y))
        # Once a first run has chosen the engine, a rule that keeps r has little to set up.
        A, rule = self.operator, choice.method.rule
        keeps_r = not (rule.residual_free or rule.row_order)
        quick = keeps_r and A.has_engine and A.entries < QUICK_ENTRIES
        make = partial(self.start, choice, repeat)
        return CACHE.get(key, make, max(LEAST_WAIT, self.request.seconds), quick=quick)

    def start(self, choice: Choice, repeat: int = 0) -> Job:
        """Set up a new run. It records residuals only if they are plotted."""
        s = self.settings
        method = limited(choice.method, self.operator)
        spec = specify(method, choice.parameters, s.tol, s.max_iter, s.seed + repeat)
        return Job(self.system(), replace(spec, residuals=s.y == "residual"), perf_counter())

    @property
    def setup_seconds(self) -> float:
        """The time that it took to make the matrix and find x*."""
        return CACHE.seconds(self.matrix_key) + CACHE.seconds(self.problem_key())


def _of_draw(options: ProblemOptions, draw: int) -> ProblemOptions:
    return replace(options, seed=options.seed + draw) if draw else options


def get(key: Key, make: Callable[[], T], request: FrameRequest) -> T:
    """Return an entry of the cache, waiting for it no longer than the frame allows."""

    def within_limits() -> Any:
        made = make()
        return limited_job(made) if isinstance(made, Job) else made

    return CACHE.get(key, within_limits, max(LEAST_WAIT, request.seconds))


def moment(inspector: Inspector, k: int, request: FrameRequest) -> Moment:
    """Return step k of a run, or raise `PendingError` if the replay needs another frame."""
    found = inspector.at(k, max(LEAST_WAIT, request.seconds))
    if found is None:
        raise PendingError(f"Going to step {k:,}", None)
    return found


def advance(jobs: Sequence[Job], request: FrameRequest) -> list[kc.Run]:
    """Advance the unfinished runs until the frame is due, and return all the runs."""
    if not request.stopped:
        share_time(jobs, request.seconds)
    return [job.run() for job in jobs]


def running(run: kc.Run) -> bool:
    """Say whether a run has not ended yet."""
    return run.status is kc.Status.RUNNING
