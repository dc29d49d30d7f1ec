"""Whatever the site offers to read is read, previewed and solved with SciPy absent."""

import gzip
import json
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from numpy.testing import assert_allclose
from skimage.transform import radon

import kaczmarz_core as kc
from kaczmarz_ui.screens.matrices.own import SITE_FORMATS
from tests.core.matrices.readers.files import mtx, saved, tarred, zipped
from tests.scans import plate
from tests.shared import ROOT
from tests.ui.browser import as_on_the_site
from tests.ui.frames import trace

pytestmark = pytest.mark.slow

# It is large enough for the preview to show only its corners.
A = np.random.default_rng(0).integers(-9, 10, (12, 9)) * (np.arange(108).reshape(12, 9) % 4 != 0)
A = A.astype(float)
SPARSE = sp.csc_array(A)
ENTRIES = [(i + 1, j + 1, A[i, j]) for j, i in np.argwhere(A.T)]
CSV = saved(np.savetxt, A, "%d", ",")
OCTAVE = f"# name: A\n# type: sparse matrix\n# nnz: {len(ENTRIES)}\n# rows: 12\n# columns: 9\n"
OCTAVE += "".join(f"{i} {j} {value:g}\n" for i, j, value in ENTRIES)
LIBSVM = "".join(
    f"{row.sum():g} " + " ".join(f"{j + 1}:{row[j]:g}" for j in np.flatnonzero(row)) + "\n"
    for row in A
)


def boeing(tmp_path_factory):
    path = tmp_path_factory.mktemp("boeing") / "A.rua"
    scipy.io.hb_write(path, SPARSE)
    return path.read_bytes()


# By the name that the page gives the format.
MATRICES = {
    "Matrix Market": {
        "sparse.mtx": mtx(SPARSE),
        "dense.mtx": mtx(A),
        "sparse.mtx.gz": gzip.compress(mtx(SPARSE)),
        "sparse.tar.gz": tarred({"A/A.mtx": mtx(SPARSE)}),
    },
    "Octave's text": {"octave.txt": OCTAVE.encode()},
    "Rutherford–Boeing": {"A.rua": boeing},
    "NumPy": {"A.npy": saved(np.save, A), "A.npz": saved(np.savez, A=A)}
    | {f"{kind}.npz": saved(sp.save_npz, SPARSE.asformat(kind)) for kind in ("csr", "csc", "coo")}
    | {f"{kind}.npz": saved(sp.save_npz, SPARSE.asformat(kind)) for kind in ("bsr", "dia")},
    "JSON": {"A.json": json.dumps(A.tolist()).encode()},
    "LIBSVM": {"A.svm": LIBSVM.encode()},
    "CSV": {
        "A.csv": CSV,
        "A.zip": zipped({"A.csv": CSV}),
        "wide.csv": CSV.decode().encode("utf-16"),
    },
    "text": {"A.txt": saved(np.savetxt, A)},
}
FILES = {name: data for files in MATRICES.values() for name, data in files.items()}
ANGLES = np.arange(0.0, 180, 10)
SINOGRAM = radon(plate(24), ANGLES)
SINOGRAMS = {
    "views.npy": saved(np.save, SINOGRAM),
    "views.npz": saved(np.savez, sinogram=SINOGRAM, theta=ANGLES),
    "views.csv": saved(np.savetxt, SINOGRAM, delimiter=","),
}


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    work = [("matrices", n, d(tmp_path_factory) if callable(d) else d) for n, d in FILES.items()]
    work += [("tomography", name, data) for name, data in SINOGRAMS.items()]
    command = [sys.executable, "-P", as_on_the_site.__file__]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return pickle.loads(subprocess.check_output(command, input=pickle.dumps(work), env=environment))


def test_every_format_that_the_page_names_is_here():
    assert SITE_FORMATS.removesuffix(".").replace(" or ", ", ").split(", ") == list(MATRICES)


def test_each_matrix_is_read_previewed_and_solved(shown):
    for name in FILES:
        assert "bmatrix" in str(shown[name]["page"]["above"]), name
        assert shown[name]["matrices"]["caption"].startswith(f"{name} · 12 × 9"), name
        b = A.sum(axis=1) if name == "A.svm" else None
        run = kc.Problem(A, b).solve("cyclic", max_iter=5)
        assert_allclose(trace(shown[name]["explore"], "Cyclic")["y"], run.rse, 1e-9, err_msg=name)


def test_each_sinogram_is_reconstructed(shown):
    for name in SINOGRAMS:
        assert shown[name]["tomography"]["caption"].startswith("Measured: 18 views"), name
