"""Run the paper's methods, and LSQR, on one of its matrices for several draws of x."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base import progress
from ...base.arrays import Array, Matrix
from ...linalg.operator import Operator
from ...matrices import gallery, suitesparse
from ...matrices.names import Recipe
from ...matrices.sizes import Size
from ...result import Run, Status
from ...running import Setup
from ...sweep import Sweeper
from ..ensemble import best_columns, middle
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
class Results:
    """What one method did: an entry for each draw."""

    iterations: Array
    rse: Array
    seconds: Array
    work: Array
    etas: Array | None
    converged: bool
    curve: Array  # the RSE history of the draw of median length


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
    runs: dict[str, list[Run]] = {label: [] for label in LABELS}
    for seed in range(draws):
        problem, stage = Setup(A, seed=seed), f"Draw {seed + 1} of {draws}"
        etas = [_best_eta(problem, p) for p in PS] if tuned else case.published.etas
        fgbk: list[tuple[str, dict[str, Any]]] = [
            ("fgbk", {"eta": eta, "p": p}) for eta, p in zip(etas, PS, strict=True)
        ]
        plan = [("gbk", {}), ("fdbk", {}), *fgbk, ("lsqr", {})]
        for place, (name, values) in enumerate(plan):
            job = problem.start(name, tol=TOL, max_iter=MAX_ITER, **values)
            while job.running:
                progress.report(stage, (seed + place / len(LABELS)) / draws)
                job.proceed(seconds=0.05)
            runs[LABELS[place]].append(job.run())
    m, n = A.given.shape
    known = None if case.gaussian else A.spectrum
    facts = (known.rank, known.condition, float(known.values[0])) if known else (None, None, None)
    results = {label: _results(own) for label, own in runs.items()}
    return Column(case, results, (m, n), 100 * A.nonzeros / (m * n), *facts)


def _best_eta(problem: Setup, p: float) -> float:
    """The runs step together, so the first to converge is the best and the rest can be left."""
    sweeper = Sweeper(problem.system(), TUNING_ETAS, [p], TOL, MAX_ITER)
    while True:
        progress.report(f"Tuning η for p = {p}")
        sweep = sweeper.advance(seconds=0.02)
        if sweep.converged.any() or not (sweep.status == Status.RUNNING).any():
            return TUNING_ETAS[best_columns(sweep, sweep.iterations.data)[0] or 0]


def _results(runs: list[Run]) -> Results:
    histories = [run.rse for run in runs if run.rse is not None]
    iterations = np.array([run.iterations for run in runs])
    etas = [run.parameters["eta"] for run in runs if "eta" in run.parameters]
    return Results(
        iterations,
        np.array([history[-1] for history in histories]),
        np.array([run.times[-1] for run in runs]),
        np.array([run.work[-1] for run in runs]),
        np.array(etas) if etas else None,
        all(run.status is Status.CONVERGED for run in runs),
        histories[iterations.tolist().index(middle(iterations))],
    )
