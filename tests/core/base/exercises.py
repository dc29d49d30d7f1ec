"""Work to do with SciPy and without. As a script it does so without, and pickles the results."""

import gzip
import io
import pickle
import sys
import tracemalloc
import zipfile

ABSENT = ("scipy", "numba", "platformdirs", "requests", "h5py", "openpyxl", "PIL")
if __name__ == "__main__":
    sys.modules.update(dict.fromkeys(ABSENT))

import numpy as np  # noqa: E402

import kaczmarz_core as kc  # noqa: E402

FIRST_IMPORTS = set(sys.modules)

from kaczmarz_core.base import dense, save_npz  # noqa: E402
from kaczmarz_core.linalg.operator import Operator  # noqa: E402
from kaczmarz_core.matrices import (  # noqa: E402
    Limits,
    Recipe,
    Scanner,
    catalogue,
    phantom,
    read_scan,
    readers,
)
from kaczmarz_core.studies import portrait, theory, tomography  # noqa: E402

GALLERY = (
    "bibd_9_4", "gaussian_250_200", "sparse_random_400_150_0.05", "conditioned_30_10",
    "nearly_parallel_30_10", "badly_scaled_20_40", "mixed_sparsity_200_300", "tomography_12_9",
    "spiked_30_10_3",
)  # fmt: skip
MARKET = b"%%MatrixMarket matrix coordinate real symmetric\n3 3 4\n1 1 2\n2 1 5\n1 2 5\n3 2 7\n"


def methods():
    """Each method's first steps, before rounding can tip a choice of rows."""
    sparse = kc.gallery.sparse_random(70, 30, 0.3)
    systems = {
        "dense": kc.gallery.gaussian(40, 15),
        "sparse": sparse,
        "complex": sparse * (1 + 2j),
        "rank-deficient": sparse[:, np.arange(40) % 20],
    }
    for name, A in systems.items():
        problem = kc.Problem(A, noise=0.01)
        for method in kc.METHODS:
            run = problem.solve(method, max_iter=8)
            yield (name, method), (run.x, run.rse, run.residuals, run.work, run.block_sizes)


def gallery():
    for name in GALLERY:
        A = Operator(Recipe.parse(name).make())
        problem = kc.Problem(A)
        steps = [problem.solve(method, max_iter=100).iterations for method in ("fgbk", "rk")]
        picture = portrait.portrait(A, 9, 9).cells
        yield name, (dense(A.given), problem.b, problem.x_star, A.spectrum.values, picture, steps)


def scans():
    rays = tomography.Rays(Scanner.even(16, 12), np.arange(12))
    scan = tomography.Scan.simulated(rays, phantom(16), 0.02, seed=0)
    for method in ("sart", "cyclic", "sirt"):
        run = scan.start(method, {}, nonnegative=True).finish()
        yield method, (run.x, run.rse, run.residuals, rays.cimmino_stretch)


def files():
    save_npz(saved := io.BytesIO(), kc.gallery.bibd(5, 3))
    np.savez(parts := io.BytesIO(), data=[1, 2], indices=[1, 0], indptr=[0, 1, 2], shape=[2, 2])
    np.save(array := io.BytesIO(), np.eye(2))
    sources = [b"1 2\n3 4", MARKET, gzip.compress(MARKET), _zip("A.csv"), b"1 1:2 3:4\n0 2:5"]
    for k, source in enumerate([*sources, *(file.getvalue() for file in (saved, parts, array))]):
        loaded = readers.read(source)
        yield k, (dense(loaded.A), len(loaded.notes), readers.split_last_column(loaded).b)


def large():
    """As a dense array this would take 480 MB."""
    A = Operator(kc.gallery.sparse_random(20_000, 3_000, 0.001))
    problem = kc.Problem(A)
    yield "solution", (problem.x_star, A.spectrum.values[0])
    for method in ("fgbk", "rk", "rek", "block", "sart", "lsqr"):
        run = problem.solve(method, max_iter=4)
        yield method, (run.x, run.residuals)
    run = problem.solve("fgbk", eta=0.01, max_iter=1)
    assert run.block_sizes[0] > theory.EXACT_BLOCK
    yield "block norm", (theory._largest_square(A, A.row_numbers.searchsorted(run.rows(0))),)


def refusals():
    matlab = b"MATLAB".ljust(124) + b"\0\1IM"
    for attempt in (
        lambda: readers.read(matlab),
        lambda: readers.read(matlab, trusted=True),
        lambda: readers.read(_zip("xl/workbook.xml")),
        lambda: read_scan(matlab, Limits()),
        lambda: kc.suitesparse.load("HB/ash608"),
        lambda: kc.suitesparse.load("ash608"),
        catalogue.refresh,
    ):
        try:
            yield attempt()
        except kc.InputError as error:
            yield type(error)


def _zip(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, "1,2\n3,4")
    return file.getvalue()


if __name__ == "__main__":
    results = {work.__name__: dict(work()) for work in (methods, gallery, scans, files)}
    tracemalloc.start()
    results |= {"large": dict(large()), "peak": tracemalloc.get_traced_memory()[1]}
    results |= {"refusals": list(refusals()), "imports": FIRST_IMPORTS}
    pickle.dump(results, sys.stdout.buffer)
