"""Time some whole jobs. `kernels.py` runs this twice: once with Numba, and once without."""

import json
import statistics
from collections.abc import Callable
from pathlib import Path
from time import perf_counter

import kaczmarz_core as kc
from kaczmarz_core import kernels
from kaczmarz_core.matrices import Limits, read_scan
from kaczmarz_core.studies.tomography import Rays, Scan, view_order
from kaczmarz_ui.compute.frames import FrameRequest, answer
from kaczmarz_ui.screens import views

SCAN = Path(__file__).parents[2] / "shared" / "ct" / "htc2022_ta_sparse_example.mat"


def median(work: Callable[[int], object], count: int) -> float:
    """Return the median time of work(1), …, work(count)."""
    times = []
    for turn in range(1, count + 1):
        began = perf_counter()
        work(turn)
        times.append(perf_counter() - began)
    return statistics.median(times)


def page(view: str, link: str) -> None:
    """Ask a view for frames, as a browser does, until its runs have ended."""
    while not answer(views.find(view), FrameRequest(link))["done"]:
        pass


def main() -> None:
    """Print the times as JSON."""
    kernels.load_in_background().join()
    problem = kc.Problem(kc.gallery.bibd(16, 8))
    problem.solve()
    page("explore", "")
    page("tomography", "method=cyclic")
    times = {
        "A new η for FGBK on bibd_16_8": median(lambda n: problem.solve(eta=0.15 + n / 1e9), 300),
        "The server's work for a move on the home page": median(
            lambda n: page("explore", f"eta={0.1 + n / 1e3}"), 100
        ),
        "The server's work for a Cyclic run on the Tomography page": median(
            lambda n: page("tomography", f"method=cyclic&omega={1 + n / 100}"), 5
        ),
    }
    if SCAN.exists():
        scanner, sinogram = read_scan(SCAN.read_bytes(), Limits()).binned(128, 180, 360, Limits())
        scan = Scan(Rays(scanner, view_order("golden", len(sinogram), 0)), sinogram)
        times["Twenty passes of sart on the measured scan"] = median(
            lambda _: scan.start("sart", {}, nonnegative=True).finish(), 1
        )
    for sizes in ((32, 45), (64, 90), (90, 120)):
        A, began = kc.gallery.tomography(*sizes), perf_counter()
        kc.Problem(A).solve("cyclic", max_iter=A.shape[0])
        times[f"One sweep on a new Problem, tomography{sizes}"] = perf_counter() - began
    print(json.dumps(times))


if __name__ == "__main__":
    main()
