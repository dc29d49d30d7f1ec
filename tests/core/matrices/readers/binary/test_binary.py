"""MATLAB, NumPy and Excel files, and the child process."""

import datetime
import io
import pickle
import sys
import zipfile

import h5py
import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core import InputError
from kaczmarz_core.matrices import Limits
from kaczmarz_core.matrices.measured import read_scan
from kaczmarz_core.matrices.readers import AmbiguousError, Fault, Kind, Note, read, read_vector
from kaczmarz_core.matrices.readers.binary import child
from tests.core.matrices.readers.files import (
    A,
    B,
    Why,
    assert_refused,
    mat,
    mat73,
    refused,
    same,
    saved,
    xlsx,
    zipped,
)

WRITERS = {
    "v4": lambda variables: mat(variables, format="4"),
    "v5": mat,
    "v7": lambda variables: mat(variables, do_compression=True),
    "v7.3": mat73,
}


@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
@pytest.mark.parametrize(
    ("stored", "expected"),
    [(A, A), (sp.csc_array(A), A), (A * 1j, A * 1j), (np.uint8(A > 0), A > 0)],
)
def test_matlab_versions(write, stored, expected):
    data = write({"K": stored, "b": B, "x": np.ones(3), "tol": 1e-6, "title": "text"})
    loaded = read(data, trusted=True)
    same(loaded.A, expected)
    same(loaded.b, B)
    same(read_vector(data, trusted=True), B)


@pytest.mark.parametrize("write", [mat, mat73])
def test_the_collections_struct_through_the_child(write):
    problem = {"name": "G/n", "A": sp.csc_array(A), "b": B, "Zeros": A, "aux": {"C": A}}
    loaded = read(write({"Problem": problem}))
    assert (type(loaded.A), loaded.order) == (sp.csr_array, "F")
    same(loaded.A, A)
    same(loaded.b, B)


@pytest.mark.parametrize("write", [mat, lambda variables: saved(np.savez, **variables)])
def test_several_matrices_are_a_question(write):
    data = write({"A": A, "C": 2 * A, "b": B})
    with pytest.raises(AmbiguousError) as caught:
        read(data)
    assert caught.value.choices == {"A": "A (4×3)", "C": "C (4×3)"}
    same(read(data, variable="C", trusted=True).A, 2 * A)
    assert_refused(data, Why(Fault.AMBIGUOUS, showing="“D”"), variable="D", trusted=True)


def test_a_b_of_the_wrong_length_is_noted():
    loaded = read(mat({"A": A, "b": B[:2]}), trusted=True)
    assert loaded.b is None
    assert "4×1" in loaded.notes_of(Kind.REFUSED_B)[0]


@pytest.mark.parametrize(
    ("start", "seconds", "fault"),
    [("import os; os._exit(9)", 60, Fault.DAMAGED), ("while 1: pass", 0.2, Fault.TOO_LARGE)],
)
def test_a_child_that_dies_or_hangs(monkeypatch, start, seconds, fault):
    monkeypatch.setattr(child, "START", start)
    monkeypatch.setattr(child, "MOST_SECONDS", seconds)
    assert refused(mat({"A": A})).kind is fault


@pytest.mark.parametrize("write", [mat, mat73, lambda v: saved(sp.save_npz, v["A"])])
def test_sparse_indices_are_checked(write):
    broken = sp.csc_array(A)
    broken.indices[-1] = 1_000_000
    assert refused(write({"A": broken}), trusted=True).kind is Fault.DAMAGED


def test_hdf5_never_leaves_the_file(tmp_path):
    (tmp_path / "raw").write_bytes(A.tobytes())
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["A"] = A

    def link(file):
        file["A"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "A")
        file["S"] = h5py.SoftLink("/A")

    def storage(file):
        file.create_dataset("A", A.shape, float, external=[(str(tmp_path / "raw"), 0, A.nbytes)])

    for extra, fault in [(link, Fault.NO_MATRIX), (storage, Fault.UNSUPPORTED)]:
        assert refused(mat73({}, extra), trusted=True).kind is fault


@pytest.mark.parametrize("stored", [A, np.asfortranarray(A), A.astype(">f8")])
def test_npy(stored):
    found = read(saved(np.save, stored)).A
    same(found, A)
    assert found.flags.writeable


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia", "bsr"])
def test_sparse_npz(layout):
    matrix = sp.bsr_array(A, blocksize=(2, 3)).asformat(layout)
    same(read(saved(sp.save_npz, matrix)).A, A)


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (saved(np.save, A.astype(object)), Why(Fault.UNSUPPORTED)),
        (saved(np.savez, M=sp.csr_array(A), b=B), Why(Fault.UNSUPPORTED)),
        (pickle.dumps(A), Why(Fault.UNSUPPORTED)),
        (saved(np.save, A)[:-1], Why(Fault.DAMAGED)),
        (saved(np.save, np.ones((2, 2, 2))), Why(Fault.WRONG_SHAPE)),
        (saved(np.save, np.array([["1"]])), Why(Fault.NO_MATRIX)),
        (saved(np.save, A * np.nan), Why(Fault.NOT_A_NUMBER)),
        (mat({"A": A})[:-9], Why(Fault.DAMAGED)),
        (mat({"title": "text"}), Why(Fault.NO_MATRIX)),
        (xlsx(S=[[1, 2], [3, datetime.date(2024, 1, 2)]]), Why(Fault.NOT_A_NUMBER, 2, 2)),
        (xlsx(S=[[1, 2], [3, "=A1+1"]]), Why(Fault.NOT_CALCULATED, 2, 2)),
        (xlsx(S=[["=1", "=2"]]), Why(Fault.NOT_CALCULATED, 1, 1)),
        (xlsx(S=[[1, None, 2], [3, 4, 5]]), Why(Fault.EMPTY_CELL, 1, 2)),
        (xlsx(S=[[1, 2], ["#DIV/0!", 4]]), Why(Fault.NOT_A_NUMBER, 2, 1)),
    ],
    ids=lambda value: value.fault if isinstance(value, Why) else "",
)
def test_refusals_name_the_cause(data, why):
    assert_refused(data, why, trusted=True)


@pytest.mark.parametrize(
    "rows",
    [
        [[1.234, 2.5], [3, 4]],
        [["1.234", " 2.5"], [3, "4"]],
        [[1.234, "2,5"], [3, 4]],
        [["Title"], [], [None, None, "x", "y"], [None, "p", 1.234, 2.5], [None, "q", 3, 4]],
    ],
)
def test_sheets(rows):
    same(read(xlsx(S=rows), trusted=True).A, [[1.234, 2.5], [3, 4]])


def test_a_workbook_with_b_and_notes():
    data = xlsx(About=[["words"]], Data=A.tolist(), b=B[:, None].tolist(), Empty=[])
    loaded = read(data, trusted=True)
    same(loaded.A, A)
    same(loaded.b, B)


def test_a_formula_counts_as_its_saved_value():
    with zipfile.ZipFile(io.BytesIO(xlsx(S=[[1, "=A1+1"]]))) as book:
        members = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = members[sheet].replace(b"</f>", b"</f><v>2</v>")
    same(read(zipped(members), trusted=True).A, [[1, 2]])


@pytest.mark.usefixtures("no_child")
def test_without_h5py_only_its_own_format_is_refused_and_not_as_damaged(monkeypatch):
    data = mat73({"A": A})
    monkeypatch.setitem(sys.modules, "h5py", None)  # so that it cannot be imported
    same(read(mat({"A": A})).A, A)
    for reader in (read, lambda data: read_scan(data, Limits())):
        with pytest.raises(InputError, match=r"h5py.*-v7") as caught:
            reader(data)
        assert Note.of(caught.value).kind is Fault.UNSUPPORTED
