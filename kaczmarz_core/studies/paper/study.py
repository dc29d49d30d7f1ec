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
from ...running import Job, Setup, specify
from ..series import Results, Series, Values
from .published import COLLECTION, CONTENDERS, GAUSSIAN, PS, Published

LABELS = (*CONTENDERS, "LSQR")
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
        """Whether it is from the table of random matrices."""
        return self.published in GAUSSIAN

    @property
    def size(self) -> Size:
        """Its shape and entries."""
        m, n = (side // self.scale for side in self.published.shape)
        return Size(m, n, round(m * n * (self.published.density or 100) / 100), not self.gaussian)

    @property
    def name(self) -> str:
        """What to head its column with."""
        return f"{self.size.m}×{self.size.n}" if self.gaussian else self.published.name

    @property
    def peak_bytes(self) -> int:
        """An estimate of the memory that a Gaussian case needs: A, G and its Cholesky factor."""
        return 8 * (self.size.entries + 2 * self.size.m**2) + 150_000_000

    def make(self) -> Matrix:
        """Make the matrix, or take it from the collection."""
        if self.gaussian:
            return gallery.gaussian(self.size.m, self.size.n)
        if self.name.startswith("bibd"):
            return Recipe.parse(self.name).make()
        return suitesparse.load(f"Meszaros/{self.name}")


TABLES = {
    "collection": tuple(map(Case, COLLECTION)),
    "scaled": tuple(Case(published, SCALE_DOWN) for published in GAUSSIAN),
    "full": tuple(map(Case, GAUSSIAN)),
}


@dataclass(frozen=True)
class Column:
    """The findings for one case. Rank and condition are found only where the paper has them."""

    case: Case
    results: dict[str, Results]
    shape: tuple[int, int]
    density: float
    rank: int | None
    condition: float | None
    largest_singular_value: float | None


def recompute(case: Case, draws: int, *, tuned: bool) -> Column:
    """Run a case with seeds 0, 1, …, at the paper's η or at the best η of each draw."""
    A = Operator(case.make(), copy=False)
    systems = [Setup(A, seed=seed).system() for seed in range(draws)]
    plan: list[tuple[str, list[Values]]] = [("gbk", [{}] * draws), ("fdbk", [{}] * draws)]
    for eta, p in zip(case.published.etas, PS, strict=True):
        plan.append(("fgbk", [{"eta": _best_eta(s, p) if tuned else eta, "p": p} for s in systems]))
    plan.append(("lsqr", [{}] * draws))
    results = {
        label: Series(systems, METHODS[name], values, TOL, MAX_ITER).finish()
        for label, (name, values) in zip(LABELS, plan, strict=True)
    }
    m, n = A.given.shape
    known = None if case.gaussian else A.spectrum
    facts = (known.rank, known.condition, float(known.values[0])) if known else (None, None, None)
    return Column(case, results, (m, n), 100 * A.nonzeros / (m * n), *facts)


def _best_eta(system: System, p: float) -> float:
    """Return the first η of fewest steps. Each run goes only as far as the best before it."""
    best, limit = TUNING_ETAS[0], MAX_ITER
    for eta in TUNING_ETAS:
        job = Job(system, specify("fgbk", {"eta": eta, "p": p}, TOL, limit, 0), perf_counter())
        while job.running:
            progress.report(f"Tuning η for p = {p}")
            job.proceed(seconds=0.005)
        if (run := job.run()).status is Status.CONVERGED:
            best, limit = eta, max(0, run.iterations - 1)
    return best
