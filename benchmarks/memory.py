"""Peak memory and growth with size. Each case runs in a new process. Not on Windows."""

import multiprocessing
import sys
from collections.abc import Iterator

import kaczmarz_core as kc

from .timing import duration, table

SPARSE_STEPS = 300


def report(*, quick: bool) -> None:
    """Print the tables. `quick` leaves out the Gaussian 5000×18000."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        small, large = pool.apply(_sparse, (1,)), pool.apply(_sparse, (10,))
        table(
            "Sparse systems",
            ("", "20,000×5,000, 10⁵ nonzeros", "200,000×50,000, 10⁶ nonzeros", "Growth"),
            _compare(small, large),
        )
        if not quick:
            peak, size = pool.apply(_dense)
            table(
                "Gaussian 5000×18000: x*, then FGBK, FDBK and GBK",
                ("Matrix", "Peak of the process", "Ratio"),
                [(_megabytes(size), _megabytes(peak), f"{peak / size:.2f}×")],
            )


def _compare(small: dict[str, float], large: dict[str, float]) -> Iterator[tuple[str, ...]]:
    for name in small:
        show = _megabytes if "memory" in name else duration
        yield name, show(small[name]), show(large[name]), f"{large[name] / small[name]:.1f}×"


def _sparse(scale: int) -> dict[str, float]:
    before = _peak()
    m, n = 20_000 * scale, 5_000 * scale
    problem = kc.Problem(kc.gallery.sparse_random(m, n, 100_000 * scale / (m * n)))
    found = {"Set-up, with x*": problem.solve(max_iter=0).setup_time}
    for method in ("fgbk", "fdbk", "gbk", "rk"):
        run = problem.solve(method, max_iter=SPARSE_STEPS)
        found[f"One step of {method}"] = run.times[-1] / run.iterations
    return found | {"Peak memory": _peak(), "Peak memory less the imports": _peak() - before}


def _dense() -> tuple[int, int]:
    problem = kc.Problem(kc.gallery.gaussian(5000, 18_000))
    for method in ("fgbk", "fdbk", "gbk"):
        problem.solve(method)
    return _peak(), problem.A.nbytes


def _peak() -> int:
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )


def _megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB"
