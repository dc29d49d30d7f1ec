"""The solvers against the paper's plain loop, kaczmarz-algorithms and SciPy's LSQR."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from time import perf_counter

import kaczmarz
import numpy as np
import scipy.io
from scipy.sparse.linalg import lsqr

import kaczmarz_core as kc
from kaczmarz_core.base.arrays import Matrix

from . import plain
from .timing import duration, race, table

Row = tuple[object, ...]
COLLECTION = Path(__file__).parents[2] / "shared" / "suitesparse" / "mat"
SINGLE_ROW_STEPS = 2_000

# Matrix, method, and the paper's η for p = 2.
CASES: tuple[tuple[str, str, float | None], ...] = (
    ("bibd_17_8", "fgbk", 0.15),
    ("crew1", "fgbk", 0.3),
    ("stat96v5", "fgbk", 0.05),
    ("Gaussian 5000×10000", "fgbk", 0.05),
    ("Gaussian 5000×10000", "fdbk", None),
)
SINGLE_ROW = (
    ("cyclic", kaczmarz.Cyclic),
    ("rk", kaczmarz.SVRandom),
    ("motzkin", kaczmarz.MaxDistance),
)


def report(*, quick: bool) -> None:
    """Print the tables. `quick` leaves out the Gaussian 5000×10000."""
    cases = [case for case in CASES if not (quick and case[0].startswith("Gaussian"))]
    problems = {name: _problem(name) for name in dict.fromkeys(case[0] for case in cases)}
    ready = [(found, *case) for case in cases if (found := problems[case[0]])]
    table(
        "A new run on a problem that has been used before",
        (
            "Work",
            "Steps",
            "Plain loop",
            "Ours",
            "Speed-up",
            "LSQR (steps)",
            "Ours vs LSQR",
        ),
        itertools.chain(itertools.starmap(_warm, ready), [_sweep()]),
    )
    table(
        "One step on Gaussian 1000×200",
        ("Method", "kaczmarz-algorithms", "Ours", "Speed-up", "To RSE 1e-6", "LSQR"),
        _single_rows(),
    )
    tall, wide = kc.Problem(kc.gallery.gaussian(1000, 200)), kc.Problem(kc.gallery.bibd(16, 8))
    ready += [(wide, "bibd_16_8", "fgbk", 0.15), (tall, "Gaussian 1000×200", "fgbk", 0.1)]
    ready += [(tall, "Gaussian 1000×200", method, None) for method, _ in SINGLE_ROW]
    table(
        "A one-off kc.solve to a relative residual of 1e-6, set-up included",
        ("Work", "Steps", "Plain loop", "Ours", "Our time over the loop's", "LSQR"),
        itertools.starmap(_one_off, ready),
    )


def _problem(name: str) -> kc.Problem | None:
    A: Matrix
    if name.startswith("bibd"):
        A = kc.gallery.bibd(17, 8)
    elif name.startswith("Gaussian"):
        A = kc.gallery.gaussian(5000, 10_000)
    elif (path := COLLECTION / "Meszaros" / f"{name}.mat").exists():
        A = scipy.io.loadmat(path)["Problem"]["A"][0, 0]
    else:
        print(f"Skipping {name}: there is no {path}")
        return None
    return kc.Problem(A)


def _rule(A: Matrix, eta: float | None) -> plain.Choose:
    return plain.fgbk_rule(A, eta, 2) if eta else plain.fdbk_rule(A)


def _lsqr_to_rse(problem: kc.Problem) -> tuple[Callable[[], object], int]:
    """Return SciPy's LSQR, told in advance how many steps reach an RSE of 1e-6."""
    steps = problem.solve("lsqr").iterations
    return partial(lsqr, problem.A, problem.b, atol=0, btol=0, iter_lim=steps), steps


def _warm(problem: kc.Problem, name: str, method: str, eta: float | None) -> Row:
    problem.solve("fgbk", eta=0.5, max_iter=3)
    ours = partial(problem.solve, method, eta=eta) if eta else partial(problem.solve, method)
    theirs = partial(plain.loop, problem.A, problem.b, _rule(problem.A, eta), problem.x_star)
    krylov, krylov_steps = _lsqr_to_rse(problem)
    loop, fast, scipy = race(theirs, ours, krylov, rounds=1 if "Gaussian" in name else 3)
    verdict = f"{scipy / fast:.1f}× faster" if fast < scipy else f"{fast / scipy:.1f}× slower"
    return (
        f"{method.upper()}, {name}", ours().iterations, duration(loop), duration(fast),
        f"{loop / fast:.1f}×", f"{duration(scipy)} ({krylov_steps})", verdict,
    )  # fmt: skip


def _sweep() -> Row:
    problem = kc.Problem(kc.gallery.bibd(16, 8))
    etas, ps = np.linspace(0.05, 1, 20), (1, 1.5, 2, 2.5, 3, 4)
    steps = problem.sweep(etas, ps).iterations.sum()
    powers = {p: plain.row_powers(problem.A, p) for p in ps}
    began = perf_counter()
    for eta, p in itertools.product(etas, ps):
        rule = plain.fgbk_rule(problem.A, eta, p, powers[p])
        plain.loop(problem.A, problem.b, rule, problem.x_star)
    loop = perf_counter() - began
    (fast,) = race(partial(problem.sweep, etas, ps))
    speed_up = f"{loop / fast:.0f}×"
    return "20×6 sweep, bibd_16_8", steps, duration(loop), duration(fast), speed_up, "", ""


def _single_rows() -> Iterator[Row]:
    problem = kc.Problem(kc.gallery.gaussian(1000, 200))
    A, b, steps = problem.A, problem.b, SINGLE_ROW_STEPS
    krylov, _ = _lsqr_to_rse(problem)
    for method, rival in SINGLE_ROW:
        # Motzkin reaches rounding level in 2,000 steps, where every value is recomputed from x.
        count = min(steps, problem.solve(method).iterations)
        theirs, ours, whole, scipy = race(
            partial(rival.solve, A, b, tol=None, maxiter=count),
            partial(problem.solve, method, tol=0, max_iter=count),
            partial(problem.solve, method),
            krylov,
        )
        yield (
            method, duration(theirs / count), duration(ours / count), f"{theirs / ours:.1f}×",
            duration(whole), duration(scipy),
        )  # fmt: skip


def _one_off(problem: kc.Problem, name: str, method: str, eta: float | None) -> Row:
    A, b = problem.A, problem.b
    ours = partial(kc.solve, A, b, method, eta=eta) if eta else partial(kc.solve, A, b, method)

    def theirs() -> int:
        if method in {"fgbk", "fdbk"}:
            return plain.loop(A, b, _rule(A, eta), None)
        return plain.single_rows(A, b, method)

    loop, fast, scipy = race(
        theirs,
        ours,
        partial(lsqr, A, b, atol=0, btol=1e-6),
        rounds=1 if "5000" in name else 3,
    )
    return (
        f"{method.upper()}, {name}", ours().iterations, duration(loop), duration(fast),
        f"{fast / loop:.2f}", duration(scipy),
    )  # fmt: skip
