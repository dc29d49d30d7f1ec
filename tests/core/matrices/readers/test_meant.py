"""The system that is read is the one that was meant, or a warning names the other reading."""

import json
import warnings

import numpy as np
import pytest
import scipy.sparse as sp

import kaczmarz_core as kc
from kaczmarz_core.matrices import Limits, readers
from kaczmarz_core.matrices.readers import Fault
from tests.core.matrices.readers.files import (
    Why,
    assert_refused,
    mat,
    mat73,
    mtx,
    refused,
    same,
    saved,
    xlsx,
    zipped,
)
from tests.shared import shared

M, B = [[4, 1], [1, 3]], [6, 7]
TALL, C = np.array([[4.0, 1], [1, 3], [2, -1]]), np.array([6.0, 7, 0])
RAYS, SINOGRAM = np.arange(1.0, 13).reshape(6, 2), np.array([[1.0, 2, 3], [4, 5, 6]])


def read(data, **options):
    return readers.read(data.encode() if isinstance(data, str) else data, trusted=True, **options)


def system(loaded, A, b):
    same(loaded.A, A)
    if b is None:
        assert loaded.b is None
    else:
        same(loaded.b, b)


def npz(**arrays):
    return saved(np.savez, **arrays)


def cases(*values):
    return pytest.mark.parametrize("data", values, ids=range(len(values)))


FAULTS = {
    "predictor_named_b.csv": {"rhs": "price"},
    "size_line_2x2.txt": {"header": "yes"},
    "size_line_b.txt": {"header": "yes"},
    "entries_under_size_line.txt": {"layout": "triplets"},
    "ct_A_and_sinogram.mat": {"rhs": "m"},
    "X_and_y.mat": {"rhs": "y"},
    "A_y_x.mat": {"rhs": "y"},
    "size_line_3x3.txt": {},
    "b_under_A.txt": {},
    "pandas_saved_twice.csv": {},
    "libsvm.txt": {},
    "csr_parts.npz": {},
    "equations_default_b.txt": {},
}


@pytest.mark.parametrize("file", FAULTS)
def test_files_that_were_misread(file):
    expected = json.loads(shared("faults/expected.json").read_text("utf-8"))[file]
    loaded = read(shared(f"faults/{file}"), **FAULTS[file])
    system(loaded, expected["A"], expected["b"])
    assert not loaded.warnings


@cases(
    "rooms,b,price\n4,1,6\n1,3,7",
    "rooms,RHS,price\n4,1,6\n1,3,7",
    "b,age,price\n4,1,6\n1,3,7",
    "# rooms,b,price\n4,1,6\n1,3,7",
    "id,rooms,b,price,town\n1,4,1,6,Ely\n2,1,3,7,Rye",
    "   rooms  b  price\n0      4  1      6\n1      1  3      7",
    '{"rooms": [4, 1], "b": [1, 3], "price": [6, 7]}',
    xlsx(S=[["rooms", "b", "price"], [4, 1, 6], [1, 3, 7]]),
    zipped({"t.csv": "rooms,b,price\n4,1,6\n1,3,7"}),
)
def test_a_column_of_data_headed_b(data):
    for loaded in (readers.split_last_column(read(data)), read(data, rhs="price")):
        system(loaded, M, B)
        assert not loaded.warnings
    system(read(data, rhs="none"), np.c_[M, B], None)


def test_the_child_process_reports_all_that_the_reader_found():
    data = xlsx(S=[["rooms", "b", "price"], [4, 1, 6], [1, 3, 7]], x=[[1], [2], [3]])
    loaded, here = readers.read(data), read(data)
    system(readers.split_last_column(loaded), M, B)
    assert loaded.sides == ("x", "rooms", "b", "price")
    assert vars(loaded) | {"A": 0, "b": 0} == vars(here) | {"A": 0, "b": 0}
    assert list(map(vars, loaded.notes)) == list(map(vars, here.notes))


@cases(
    "# A\n4 1\n1 3\n# b\n6 7",
    "4 1\n1 3\n\n% b\n6\n7",
    "# b\n6 7\n# A\n4 1\n1 3",
    "# Matrix A (2x2)\n4,1\n1,3\n# Right-hand side b:\n6,7\n# solution x\n1,2",
    "# A\n4;1\n1;3\n# RHS;\n6;7",
    "A:\n4 1\n1 3\nb:\n6 7",
    "4,1\n1,3\nb\n6,7",
    "Matrix\n4\t1\n1\t3\nright-hand side\n6\n7",
    "4 1\n1 3\nb = 6 7",
    "4 1\n1 3\nb: 6 7",
    "2 2\n4 1\n1 3\n# b\n6 7",
    ",x1,x2\nr1,4,1\nr2,1,3\nb,6,7",
    "# A\n2\n4 1\n1 3\n# b\n2\n6\n7",
    xlsx(S=[["A"], [4, 1], [1, 3], [], ["b"], [6], [7]]),
    xlsx(S=[[None, "A"], [None, 4, 1], [None, 1, 3], [None, "Vector b"], [None, 6, 7]]),
)
def test_b_under_its_own_label(data):
    system(read(data), M, B)
    system(
        readers.with_side(read("1 2\n3 4"), read(data, vector=True, decimal="point")),
        [[1, 2], [3, 4]],
        B,
    )


def test_labels_that_part_nothing():
    system(read("r,4,1\ng,1,3\nb,6,7"), [*M, B], None)
    system(read("# A\n4 1\n1 3\n# b\n6 7", layout="matrix"), [*M, B], None)
    assert "“b”" in read("# a\n4 1\n# b\n1 3\n# c\n6 7").warnings[0]
    assert_refused("# A\n4 1\n1 3\n# b\n6 7 8", Why(Fault.WRONG_SHAPE, showing="3×1"))


@cases(
    ",Unnamed: 0,x1,x2,b\n0,0,4,1,6\n1,1,1,3,7\n2,2,2,-1,0",
    ",Unnamed: 0.1,Unnamed: 0,x1,x2,b\n0,0,7,4,1,6\n1,1,2,1,3,7\n2,2,5,2,-1,0",
    "Unnamed: 0.1,Unnamed: 0,x1,x2,b\n0,0,4,1,6\n1,1,1,3,7\n2,2,2,-1,0",
    "x1,x2,b,Unnamed: 0\n4,1,6,0\n1,3,7,1\n2,-1,0,2",
    "level_0,index,x1,x2,b\n0,0,4,1,6\n1,1,1,3,7\n2,2,2,-1,0",
    "b,x1,x2,\n6,4,1,0\n7,1,3,1\n0,2,-1,2",
    "x1,Unnamed: 0,x2,b\n4,0.0,1,6\n1,1.0,3,7\n2,2.0,-1,0",
    "x1,,x2,b\n4,0,1,6\n1,1,3,7\n2,2,-1,0",
    'x1 "Unnamed: 0" x2 b\n4 0 1 6\n1 1 3 7\n2 2 -1 0',
    "   Unnamed: 0  x1  x2  b\n0           0   4   1  6\n1           1   1   3  7\n"
    "2           2   2  -1  0",
    '{"x1": [4, 1, 2], "Unnamed: 0": [0, 1, 2], "x2": [1, 3, -1], "b": [6, 7, 0]}',
    xlsx(S=[[None, "Unnamed: 0", "x1", "x2", "b"], *([k, k, *TALL[k], C[k]] for k in range(3))]),
)
def test_an_index_that_is_no_longer_first(data):
    system(read(data), TALL, C)


def test_unnamed_columns_of_data_stay():
    system(read("A,Unnamed: 1,b\n4,1,6\n1,3,7"), M, B)
    system(read("A,,b\n4,0,6\n1,1,7\n2,2,0"), [[4, 0], [1, 1], [2, 2]], C)
    system(read("x1,Unnamed: 0\n4,1\n1,3", index="no"), M, None)
    assert "“X”" in read('"","X","V1"\n"1",1,4\n"2",2,1').warnings[0]


@pytest.mark.parametrize(
    ("data", "A", "b"),
    [
        ("2\n4 1\n1 3", M, None),
        ("Test matrix\n# by hand\n2\n4.0,1.0\n1.0,3.0", M, None),
        ("2\nx1 x2\n4 1\n1 3", M, None),
        ("2 3\n4 1 6\n1 3 7", np.c_[M, B], None),
        ("2;3;\n4;1;6\n1;3;7", np.c_[M, B], None),
        ("2 2\n4 1 6\n1 3 7", M, B),
        ("2\n4 1 | 6\n1 3 | 7", M, B),
        ("2\n0,1\n1.5,0.5", [[0, 1], [1.5, 0.5]], None),
        ("2 1\n6\n7", [[6], [7]], None),
        ("2\n6 7", [B], None),
        ("2 3\n1 1 4\n2 2 3\n1 2 1\n2 1 1", [[4, 1, 0], [1, 3, 0]], None),
        (xlsx(S=[[2], *M]), M, None),
    ],
    ids=range(12),
)
@pytest.mark.parametrize("header", [None, "yes"])
def test_a_size_line_with_one_reading(data, A, b, header):
    loaded = read(data, header=header)
    system(loaded, A, b)
    assert not loaded.warnings


@pytest.mark.parametrize(
    ("rows", "option", "value", "A"),
    [
        ([[2, 2], *M], "header", "yes", M),
        ([[2], [6], [7]], "header", "yes", [[6], [7]]),
        ([[2, 3, 6], [4, 1, 6], [1, 3, 7]], "header", "yes", np.c_[M, B]),
        ([[3, 2, 2], [1, 1, 4], [2, 2, 3]], "layout", "triplets", [[4, 0], [0, 3], [0, 0]]),
        ([[3, 2, 2], [0, 0, 4], [1, 1, 3]], "layout", "triplets", [[4, 0], [0, 3], [0, 0]]),
    ],
)
def test_a_size_line_that_may_be_data(rows, option, value, A, tmp_path):
    np.savetxt(path := tmp_path / "A.txt", rows, "%d")
    with pytest.warns(UserWarning, match=f"{option} to “{value}”") as caught:
        same(kc.load_matrix(path), rows)
    assert caught[0].filename == __file__
    assert read(xlsx(S=rows)).offers == {option: value}
    with warnings.catch_warnings(action="error"):
        same(kc.load_matrix(path, **{option: value}), A)
        same(kc.load_matrix(path, **{option: {"header": "no", "layout": "matrix"}[option]}), rows)


@cases("2 1\n1 3\n5 7", "2.0 2.0\n4 1\n1 3", "x y\n2 2\n4 1\n1 3", "[2 2; 4 1; 1 3]", "1\n5")
def test_ordinary_matrices_get_no_warning(data):
    assert not read(data).warnings


def test_under_a_size_line_the_bad_cell_is_blamed():
    assert_refused("2\n4 1\n1 oops", Why(Fault.NOT_A_NUMBER, 3, 2))


def test_the_height_of_A_settles_a_size_line_in_b():
    side = read("2\n6\n7", vector=True)
    for A, b in ((M, B), (TALL, [2, 6, 7])):
        loaded = readers.with_side(read(saved(np.save, A)), side)
        system(loaded, A, b)
        assert not loaded.warnings
    system(read(zipped({"A.txt": "2\n4 1\n1 3", "b.txt": "2\n6\n7"})), M, B)


@cases(
    mat({"X": TALL, "y": C, "x": [1, 2]}),
    mat({"data": {"X": TALL, "y": C}, "b": C + 1}),
    mat73({"X": TALL, "y": C}),
    npz(X=TALL, y=C),
    xlsx(X=TALL.tolist(), y=[[6], [7], [0]]),
    xlsx(S=[["y", "u", "v"], *np.c_[C, TALL].tolist()]),
    zipped({"d/X.mtx": mtx(TALL), "d/y.csv": "6\n7\n0"}),
    zipped({"d.npz": npz(X=TALL, y=C)}),
    "u,y,v\nm,s,m\n4,6,1\n1,7,3\n2,0,-1",
    "# u v y\n4 1 6\n1 3 7\n2 -1 0",
    "u,v,Y\n4,1,6\n1,3,7\n2,-1,0",
    "# X\n4 1\n1 3\n2 -1\n# y\n6 7 0",
    "X = [4 1; 1 3; 2 -1]; y = [6; 7; 0]",
    "X =\n\n 4 1\n 1 3\n 2 -1\n\ny =\n\n 6\n 7\n 0\n",
    "X <- rbind(c(4, 1), c(1, 3), c(2, -1))\ny <- c(6, 7, 0)",
    '{"X": [[4, 1], [1, 3], [2, -1]], "y": [6, 7, 0]}',
)
def test_b_by_another_name(data):
    system(read(data, rhs="y"), TALL, C)
    same(read(data, rhs="y", vector=True).b, C)


def test_b_inside_another_part():
    data = xlsx(X=TALL.tolist(), results=[["t", "y"], [9, 6], [8, 7], [5, 0]])
    system(read(data, variable="X", rhs="results:y"), TALL, C)


@pytest.mark.parametrize(
    ("data", "order", "sure"),
    [
        (mat({"A": RAYS, "m": SINOGRAM}), "F", True),
        (mat73({"A": RAYS, "m": SINOGRAM}), "F", True),
        (npz(A=RAYS, m=np.asfortranarray(SINOGRAM)), "C", True),
        (xlsx(A=RAYS.tolist(), m=SINOGRAM.tolist()), "C", False),
    ],
    ids=["mat", "mat73", "npz", "xlsx"],
)
def test_a_sinogram_is_flattened_as_its_program_would(data, order, sure):
    loaded = read(data, rhs="m")
    system(loaded, RAYS, SINOGRAM.ravel(order))
    assert bool(loaded.warnings) != sure
    assert read(data, variable="A").sides == ("m",)


@pytest.mark.parametrize(
    ("data", "options", "fault", "offered"),
    [
        (npz(X=TALL, y=C), {"rhs": "z"}, Fault.NOT_FOUND, ("y",)),
        (npz(X=TALL, y=B), {"rhs": "y"}, Fault.WRONG_SHAPE, None),
        (npz(X=TALL), {"rhs": "X"}, Fault.BAD_OPTION, None),
        (npz(X=TALL, y=C), {"rhs": "y", "variable": "y"}, Fault.BAD_OPTION, None),
        (mat({"X": TALL, "y": "text"}), {"rhs": "y"}, Fault.NO_MATRIX, None),
        ("u,y,y\n1,2,3", {"rhs": "y"}, Fault.NOT_FOUND, ("u",)),
        ("x + y = 1", {"rhs": "y"}, Fault.NOT_FOUND, ()),
        ("1 2\n3 4", {"rhs": 1}, Fault.BAD_OPTION, None),
        ("u,v\n1,2\n3,4", {"vector": True}, Fault.AMBIGUOUS, ("u", "v")),
    ],
    ids=range(9),
)
def test_a_name_that_cannot_be_b_is_refused(data, options, fault, offered):
    note = refused(data, trusted=True, **options)
    assert note.kind is fault
    assert note.advice == (None if offered is None else readers.Advice("rhs", offered))


@cases(
    "6 1:4 2:1\n7 1:1 2:3\n0\n",
    "# from scikit-learn\n#\n+6 0:4 1:1 # first\n7.0 qid:3 0:1e0 1:3\n\n0\n",
    "6\t2:1\t1:4\r\n7 1:1 2:3 \r\n0",
)
def test_libsvm(data):
    system(read(data), [*M, [0, 0]], C)


def test_libsvm_refusals():
    for data in ("6 1:4\n7 1:", "6 1:4\n1,2 1:3", "6 1:4\n1e999 1:3", "6 1:4\n7 -1:3"):
        assert_refused(data, Why(Fault.SYNTAX, 2, showing="LIBSVM"))
    assert refused("1 99999999999:1").kind is Fault.TOO_LARGE
    assert refused("1 1:1 2:2 3:3", limits=Limits(sparse_entries=2)).kind is Fault.TOO_LARGE


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("prefix", ["", "X_"])
def test_sparse_parts(seed, prefix):
    rng = np.random.default_rng(seed)
    A = rng.integers(0, 2, rng.permutation([4, 6])) * rng.standard_normal() * 1j ** (seed % 3 // 2)
    A, b = A if A.imag.any() else A.real, rng.standard_normal(len(A))
    csr, csc, coo = sp.csr_array(A), sp.csc_array(A), sp.coo_array(A)
    for parts in (
        *({"data": S.data, "indices": S.indices, "indptr": S.indptr} for S in (csr, csc)),
        {"data": coo.data, "row": coo.row, "col": coo.col},
        {"values": coo.data, "rows": coo.row, "cols": coo.col},
        {"data": csc.data, "indices": csc.indices, "indptr": csc.indptr, "format": "csc"},
    ):
        named = {prefix + name: part for name, part in (parts | {"shape": A.shape}).items()}
        system(read(npz(**named)), A, None)
        system(read(npz(**named, b=b)), A, b)
        system(read(npz(**named, y=b), rhs="y"), A, b)


def test_sparse_parts_that_leave_a_doubt():
    parts = {"data": [4, 1, 3], "indices": [0, 1, 1], "indptr": [0, 2, 3]}
    for data in (npz(**parts), npz(**parts, shape=[2, 2])):
        system(loaded := read(data), [[4, 1], [0, 3]], None)
        assert "CSC" in loaded.warnings[0]
    same(read(npz(**parts), variable="data").A, [[4, 1, 3]])
    same(read(npz(i=[1, 2], j=[1, 2], v=[4, 3])).A, [[4, 0], [0, 3]])
    assert refused(npz(**parts, shape=[5, 7])).kind is Fault.DAMAGED


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('// saved by hand\n{"A": [[1]]}', 1),
        ('\n/* saved\nby hand */ [{"x": 1}]', 2),
        ("/* saved */\n[[1, 2]]", 1),
        ('{ # saved\n"A": [[1]]}', 1),
        ('{"A": [[1]],\n// saved\n"b": [2]}', 2),
        ('{"A": [[1]]}\n// saved', 2),
    ],
)
def test_json_blames_its_comment(text, line):
    assert_refused(text, Why(Fault.UNSUPPORTED, line, showing="saved"))
