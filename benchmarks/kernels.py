"""Row steps beside PyAMG, LSQR and a plain loop, and whole jobs with and without Numba."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pyamg.amg_core import gauss_seidel_ne
from scipy.sparse.linalg import lsqr

import kaczmarz_core as kc
from kaczmarz_core.base.arrays import Array, Matrix

from .timing import duration, race, table

Row = tuple[object, ...]
SWEEPS = 5
ROOT = Path(__file__).parents[1]


def report(*, quick: bool) -> None:  # noqa: ARG001
    """Print the tables."""
    table(
        "kc.solve, with its set-up and history",
        ("Work", "Steps", "Peer", "Its time", "Ours", "Ours over the peer's"),
        _rows(),
    )
    compiled, plain = _time_jobs(numba=True), _time_jobs(numba=False)
    table(
        "Whole jobs",
        ("Work", "With Numba", "Without Numba"),
        (
            (work, duration(time), f"{duration(plain[work])} ({plain[work] / time:.3g}×)")
            for work, time in compiled.items()
        ),
    )


def _rows() -> Iterator[Row]:
    for sizes in ((64, 90), (128, 120)):
        A = kc.gallery.tomography(*sizes)
        b, kept = kc.Problem(A).b, np.diff(A.indptr) > 0
        ours = partial(kc.solve, A, b, "cyclic", max_iter=SWEEPS * kept.sum())
        theirs = partial(_pyamg, A[kept], b[kept], 1 / (A[kept] ** 2).sum(axis=1))
        assert np.allclose(ours().x, theirs())
        yield _row(f"Five sweeps of cyclic, tomography{sizes}", ours, "PyAMG", theirs)
    matrices = {f"Gaussian {m:,}×100": kc.gallery.gaussian(m, 100) for m in (2000, 20_000, 200_000)}
    matrices["sparse 20,000×1,000"] = kc.gallery.sparse_random(20_000, 1000, 0.01)
    for name, A in matrices.items():
        b = kc.Problem(A).b
        ours = partial(kc.solve, A, b, "rk", max_iter=10**6)
        yield _row(f"rk to 10⁻⁶, {name}", ours, "LSQR", partial(lsqr, A, b, atol=0, btol=1e-6))
    A = kc.gallery.gaussian(2000, 100)
    b = kc.Problem(A).b
    ours = partial(kc.solve, A, b, "rk", callback=lambda _: None)
    theirs = partial(_plain_rk, A, b, ours().iterations, lambda _: None)
    yield _row("rk with a callback, Gaussian 2,000×100", ours, "A plain loop", theirs)


def _row(work: str, ours: Any, peer: str, theirs: Any) -> Row:
    their_time, our_time = race(theirs, ours)
    times = duration(their_time), duration(our_time), f"{our_time / their_time:.2g}"
    return work, f"{ours().iterations:,}", peer, *times


def _pyamg(A: Matrix, b: Array, inverse_squares: Array) -> Array:
    """Sweep with PyAMG's kernel, which is given the row norms and keeps no history."""
    x = np.zeros(A.shape[1])
    for _ in range(SWEEPS):
        gauss_seidel_ne(A.indptr, A.indices, A.data, x, b, 0, len(b), 1, inverse_squares, 1.0)
    return x


def _plain_rk(A: Array, b: Array, steps: int, callback: Any) -> Array:
    """Take a given number of RK's steps in a plain loop, with no test for convergence."""
    x, squares = np.zeros(A.shape[1]), np.einsum("ij,ij->i", A, A)
    for i in np.random.default_rng(0).choice(len(A), steps, p=squares / squares.sum()).tolist():
        x += (b[i] - A[i] @ x) / squares[i] * A[i]
        callback(x)
    return x


def _time_jobs(*, numba: bool) -> dict[str, float]:
    """Time the jobs of `jobs.py` in a new process, since Numba cannot be unloaded from this one."""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "0" if numba else "1"}
    command = [sys.executable, "-m", "benchmarks.jobs"]
    return json.loads(subprocess.check_output(command, cwd=ROOT, env=environment))
