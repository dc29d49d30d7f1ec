"""Run the paper's methods, and LSQR, on one of its matrices for several draws of x."""

from dataclasses import dataclass
from time import perf_counter

from ...base import progress
from ...base.arrays import Matrix
from ...linalg.operator import Operator
from ...linalg.system import System
from ...matrices import gallery, suitesparse
from ...matrices.names import Recipe
from ...matrices.sizes import Size
from ...methods import METHODS
from ...result import Status
from ...running import Job, ProblemOptions, Setup, specify
from ..series import Results, Series, Values
from .published import COLLECTION, ENTRANTS, GAUSSIAN, Entrant, Published

TUNING_ETAS = tuple(n / 20 for n in range(1, 21))
SCALE_DOWN = 10
TOL, MAX_ITER = 1e-6, 10_000


@dataclass(frozen=True)
class Case:
    """One of the paper's matrices, at its own size or with both sides divided by `scale`."""

    published: Published
    scale: int = 1

    @property
    def gaussian(self) -> bool:
        """Whether the matrix is from the paper's table of random matrices."""
        return self.published in GAUSSIAN

    @property
    def needs_download(self) -> bool:
        """Whether the matrix comes from the SuiteSparse collection. We make the others."""
        return self.published.group is not None

    @property
    def size(self) -> Size:
        """The shape of the matrix, and about how many entries it stores."""
        m, n = (side // self.scale for side in self.published.shape)
        per_cent = self.published.density or 100
        return Size(m, n, round(m * n * per_cent / 100), sparse=not self.gaussian)

    @property
    def name(self) -> str:
        """The heading of the matrix's column in a table."""
        return f"{self.size.m}×{self.size.n}" if self.gaussian else self.published.name

    @property
    def peak_bytes(self) -> int:
        """An estimate of the memory that a Gaussian case needs: A, AAᵀ and its Cholesky factor."""
        return 8 * (self.size.entries + 2 * self.size.m**2) + 150_000_000

    def make(self) -> Matrix:
        """Make the matrix, or take it from the collection."""
        if self.gaussian:
            return gallery.gaussian(self.size.m, self.size.n)
        if self.needs_download:
            return suitesparse.load(f"{self.published.group}/{self.name}")
        return Recipe.parse(self.name).make()


TABLES = {
    "collection": tuple(map(Case, COLLECTION)),
    "scaled": tuple(Case(published, SCALE_DOWN) for published in GAUSSIAN),
    "full": tuple(map(Case, GAUSSIAN)),
}


@dataclass(frozen=True)
class Column:
    """Our results for one matrix. The singular values are found only if the paper has them."""

    case: Case
    results: dict[Entrant, Results]
    shape: tuple[int, int]
    density: float  # per cent
    rank: int | None = None
    condition: float | None = None
    largest_singular_value: float | None = None


def recompute(case: Case, draws: int, *, tuned: bool) -> Column:
    """Run a case with seeds 0, 1, …, at the paper's η or at the best η of each draw."""
    A = Operator(case.make(), copy=False)
    systems = [Setup(A, options=ProblemOptions(seed=seed)).system() for seed in range(draws)]
    results = {}
    for entrant in ENTRANTS:
        values = [_parameters(entrant, case, system, tuned=tuned) for system in systems]
        series = Series(systems, METHODS[entrant.method], values, TOL, MAX_ITER)
        results[entrant] = series.finish()
    m, n = A.given.shape
    density = 100 * A.nonzeros / (m * n)
    if case.gaussian:
        return Column(case, results, (m, n), density)
    spectrum = A.spectrum
    largest = float(spectrum.values[0])
    return Column(case, results, (m, n), density, spectrum.rank, spectrum.condition, largest)


def _parameters(entrant: Entrant, case: Case, system: System, *, tuned: bool) -> Values:
    """Return the method's parameters for one draw. Only FGBK has any."""
    eta = case.published.eta_of(entrant)
    if eta is None or entrant.p is None:
        return {}
    return {"eta": _best_eta(system, entrant.p) if tuned else eta, "p": entrant.p}


def _best_eta(system: System, p: float) -> float:
    """Return the η at which FGBK takes the fewest steps. In a tie, return the smaller η.

    To save time, a run is stopped as soon as it cannot beat the best run so far.
    """
    best, limit = TUNING_ETAS[0], MAX_ITER
    for eta in TUNING_ETAS:
        job = Job(system, specify("fgbk", {"eta": eta, "p": p}, TOL, limit, 0), perf_counter())
        while job.running:
            progress.report(f"Tuning η for p = {p}")
            job.proceed(seconds=0.005)
        if (run := job.run()).status is Status.CONVERGED:
            best, limit = eta, max(0, run.iterations - 1)
    return best
