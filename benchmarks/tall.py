"""Where row methods win: tall systems, wrong data, sparse solutions and noise, beside LSQR."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse.linalg import lsqr

import kaczmarz_core as kc
from kaczmarz_core.base.norms import row_squares
from kaczmarz_core.running import passes

from .timing import duration, race, table

Row = tuple[object, ...]
SHAPES = ((2_000, 100), (20_000, 100), (200_000, 100), (100_000, 500))
ONE_OFF = ("rk", "cyclic", "rabk", "rbk")
STEPS, DRAWS = 2_000, 5
# Each has a title, a matrix, the arguments of `Problem`, those of `solve`, and the methods.
CONTESTS: tuple[tuple[str, Any, dict[str, Any], dict[str, Any], tuple[str, ...]], ...] = (
    ("20% of b corrupted, 2000×50, against the true x", partial(kc.gallery.gaussian, 2000, 50),
     {"corrupt": 0.2}, {"against": "x_true", "max_iter": 3000},
     ("quantile", "quantile_block", "fgbk")),
    ("8 nonzeros in x, 100×400, against the true x", partial(kc.gallery.gaussian, 100, 400),
     {"nonzeros": 8}, {"against": "x_true", "max_iter": 50_000}, ("sparse_rk",)),
    ("10% noise, 5000×50", partial(kc.gallery.gaussian, 5000, 50),
     {"noise": 0.1}, {"max_iter": 20_000}, ("rk", "rk_tail", "rek")),
    ("Condition number 100, 300×100", partial(kc.gallery.conditioned, 300, 100, 100),
     {}, {"max_iter": 10**6}, ("cyclic", "cgmn")),
)  # fmt: skip


def report(*, quick: bool) -> None:
    """Print the tables. `quick` leaves out the largest matrix."""
    table(
        "kc.solve on a tall Gaussian, to a residual of 1e-6, and its speed-up over SciPy's LSQR",
        ("Matrix", "LSQR", "Two passes", *ONE_OFF),
        (_one_off(*shape) for shape in (SHAPES[:-1] if quick else SHAPES)),
    )
    table(
        "One step on a Problem as m grows tenfold",
        ("Method", "Dense 20,000×100", "200,000×100", "Growth", "Sparse", "Sparse, 10m", "Growth"),
        _growth(),
    )
    table(
        f"Median of {DRAWS} draws, to RSE 1e-6 or the iteration limit",
        ("Problem", "Method", "Steps", "Passes", "Time", "Final RSE"),
        (row for contest in CONTESTS for row in _contest(*contest)),
    )


def _one_off(m: int, n: int) -> Row:
    A = kc.gallery.gaussian(m, n)
    b, x = kc.Problem(A).b, np.ones(n)
    ours = [partial(kc.solve, A, b, method, max_iter=10**5) for method in ONE_OFF]
    assert all(solve().status == "converged" for solve in ours)
    krylov, two_passes, *times = race(
        partial(lsqr, A, b, atol=0, btol=1e-6), lambda: (row_squares(A), A @ x), *ours
    )
    cells = (f"{duration(time)} ({krylov / time:.2g}×)" for time in times)
    return f"{m:,}×{n}", duration(krylov), duration(two_passes), *cells


def _growth() -> Iterator[Row]:
    """Time a step at two heights. The noise keeps every run going for all of its steps."""
    heights = (20_000, 200_000)
    matrices = [kc.gallery.gaussian(m, 100) for m in heights]
    matrices += [kc.gallery.sparse_random(m, 1000, 0.01) for m in heights]
    problems = [kc.Problem(A, noise=0.01) for A in matrices]
    for name in [name for name, method in kc.METHODS.items() if method.rule.residual_free]:
        runs = [partial(problem.solve, name, tol=0, max_iter=STEPS) for problem in problems]
        for run in runs:
            run(max_iter=1)
        times = [time / STEPS for time in race(*runs, seconds=0.4)]
        pairs = (times[:2], times[2:])
        yield name, *(t for a, b in pairs for t in (duration(a), duration(b), f"{b / a:.1f}×"))


def _contest(
    title: str, make: Any, making: dict[str, Any], solving: dict[str, Any], methods: tuple[str, ...]
) -> Iterator[Row]:
    problems = [kc.Problem(make(seed=seed), seed=seed, **making) for seed in range(DRAWS)]
    for method in (*methods, "lsqr"):
        runs = [problem.solve(method, **solving) for problem in problems]
        ends = [
            (r.iterations, passes(r)[-1], r.times[-1], r.rse[-1]) for r in runs if r.rse is not None
        ]
        steps, read, time, rse = np.median(ends, axis=0)
        yield title, method, f"{steps:,.0f}", f"{read:,.0f}", duration(time), f"{rse:.2g}"
        title = ""
