"""Paths, archives, options and limits."""

import bz2
import gzip
import lzma
import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core.matrices.readers import AmbiguousError, Fault, load_matrix, read
from kaczmarz_core.matrices.sizes import Limits
from tests.core.matrices.readers.files import (
    A,
    B,
    Why,
    assert_refused,
    mat,
    mat73,
    mtx,
    refused,
    same,
    saved,
    tarred,
    xlsx,
    zipped,
)
from tests.shared import ROOT

ZEROS = np.zeros((100, 100))


def test_the_content_decides_and_not_the_name(tmp_path):
    path = tmp_path / "a.CSV"
    path.write_bytes(mtx(A))
    same(load_matrix(path), A)
    same(load_matrix(str(path)), A)


def test_bad_paths_and_options(tmp_path):
    for path, fault in [
        (tmp_path / "no", Fault.NOT_FOUND),
        (tmp_path, Fault.NOT_FOUND),
        (3, Fault.BAD_OPTION),
    ]:
        assert refused(path).kind is fault
    assert_refused(b"1", Why(Fault.BAD_OPTION, showing="“point” or “comma”"), decimal="dot")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression(module):
    data = module.compress(mtx(A))
    same(read(data).A, A)
    assert refused(data[:-5]).kind is Fault.DAMAGED


@pytest.mark.parametrize("pack", [tarred, zipped])
@pytest.mark.parametrize(
    "members",
    [
        {"n/n_b.mtx": mtx(B[:, None]), "n/n_coord.mtx": mtx(2 * A), "n/n.mtx": mtx(A)},
        {"A.mtx": mtx(A), "b.txt": b"5 -6 7.5 8", "x.txt": b"1 2 3", "README": b"Hello"},
        {"__MACOSX/._s.npz": b"\0", "../s.npz": saved(np.savez, A=A, b=B)},
    ],
)
def test_archives(pack, members):
    loaded = read(pack(members))
    same(loaded.A, A)
    same(loaded.b, B)


def test_questions_lead_down_into_an_archive():
    data = zipped({"p.mtx": mtx(A), "q.npz": saved(np.savez, C=2 * A, D=3 * A)})
    for answer, choices in [(None, ["p.mtx", "q.npz"]), ("q.npz", ["q.npz:C", "q.npz:D"])]:
        with pytest.raises(AmbiguousError) as caught:
            read(data, variable=answer)
        assert list(caught.value.choices) == choices
    same(read(data, variable="q.npz:D").A, 3 * A)


def test_endless_nesting():
    data = b"1"
    for _ in range(10):
        data = gzip.compress(data)
    assert refused(data).kind is Fault.TOO_LARGE


PACKED = {
    "gzip": gzip.compress(mtx(ZEROS)),
    "bzip2": bz2.compress(mtx(ZEROS)),
    "zip": zipped({"a": mtx(ZEROS)}),
    "npz": saved(np.savez_compressed, ZEROS),
    "mat": mat({"A": ZEROS}, do_compression=True),
    "mat73": mat73({"A": ZEROS}),
    "xlsx": xlsx(S=ZEROS.tolist()),
}
PLAIN = {
    "npy": saved(np.save, ZEROS),
    "csv": saved(np.savetxt, ZEROS, fmt="%d"),
    "literal": str(ZEROS.tolist()).encode(),
    "sparse": mtx(sp.eye_array(100)),
}


@pytest.mark.parametrize("kind", PACKED)
def test_the_limit_on_unpacked_size(kind):
    why = Why(Fault.TOO_LARGE, showing="5,000")
    assert_refused(PACKED[kind], why, limits=Limits(unpacked_bytes=5000), trusted=True)


@pytest.mark.parametrize("kind", PACKED | PLAIN)
@pytest.mark.parametrize(
    "limits", [Limits(file_bytes=50), Limits(side=99), Limits(dense_entries=99, sparse_entries=99)]
)
def test_the_other_limits(kind, limits):
    assert refused((PACKED | PLAIN)[kind], limits=limits, trusted=True).kind is Fault.TOO_LARGE


def test_heavy_libraries_wait_until_they_are_needed():
    code = "import sys, kaczmarz_core.matrices.readers; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"h5py", "openpyxl", "scipy.io"} & set(modules)
