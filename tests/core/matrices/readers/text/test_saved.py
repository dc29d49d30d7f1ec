"""What Octave, R, pandas and spreadsheets save as text, and lists of entries."""

import json

import numpy as np
import pandas as pd
import pytest

import kaczmarz_core as kc
from kaczmarz_core.matrices.readers import AmbiguousError, Fault, Kind, read, read_vector
from tests.core.matrices.readers.files import A, Why, assert_refused, mtx, same, saved, xlsx, zipped

M, B = [[1.5, -2], [3, 4]], [5, 6]
FRAME = pd.DataFrame(np.c_[M, B], columns=["x1", "x2", "b"])


def octave(name, type, body, **sizes):
    head = {"name": name, "type": type} | sizes
    return "".join(f"# {key}: {value}\n" for key, value in head.items()) + f"{body}\n\n\n"


SAVED_A = octave("A", "matrix", " 1.5 -2\n 3 4", rows=2, columns=2)
SAVED_B = octave("b", "matrix", " 5\n 6", rows=2, columns=1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (octave("Z", "complex matrix", " (1,-2) (0,1e-05)", rows=1, columns=2), [[1 - 2j, 1e-5j]]),
        (
            octave("I", "int32 matrix", " 2 3\n  1\n  4\n  2\n  5\n  3\n  6", ndims=2),
            [[1, 2, 3], [4, 5, 6]],
        ),
        (octave("L", "bool matrix", " 2 2\n 1\n 0\n 1\n 1", ndims=2), [[1, 1], [0, 1]]),
        (octave("F", "float matrix", " 1.5 2", rows=1, columns=2), [[1.5, 2]]),
        (octave("D", "diagonal matrix", "2\n3", rows=2, columns=3), [[2, 0, 0], [0, 3, 0]]),
        (
            octave("D", "complex diagonal matrix", "(0,1)\n(2,0)", rows=2, columns=2),
            [[1j, 0], [0, 2]],
        ),
        (octave("P", "permutation matrix", "3\n1\n2", size=3, orient="c"), np.eye(3)[:, [2, 0, 1]]),
        (octave("P", "permutation matrix", "3\n1\n2", size=3, orient="r"), np.eye(3)[[2, 0, 1]]),
        (octave("S", "sparse matrix", "2 1 5", nnz=1, rows=2, columns=2), [[0, 0], [5, 0]]),
        (
            octave("S", "sparse complex matrix", "1 2 (1,2)", nnz=1, rows=1, columns=2),
            [[0, 1 + 2j]],
        ),
        (octave("S", "sparse matrix", "", nnz=0, rows=1, columns=2), [[0, 0]]),
        (octave("r", "double_range", "# base, limit, increment\n1 6 2"), [[1, 3, 5]]),
        (
            octave("n", "scalar", "2")
            + octave("s", "string", "# length: 2\nhi", elements=1)
            + SAVED_A,
            M,
        ),
    ],
)
def test_octaves_types(text, expected):
    same(read(f"# Created by Octave 9.2.0\n{text}".encode()).A, expected)


@pytest.mark.parametrize(
    "text",
    [
        SAVED_A + SAVED_B,
        SAVED_B + octave("x", "matrix", " 1 2", rows=1, columns=2) + SAVED_A,
        octave("Problem", "scalar struct", " 1 1\n# length: 2\n" + SAVED_A + SAVED_B, ndims=2),
        '"","","b"\n1.5,-2,5\n3,4,6',
        '"","","","b"\n"1",1.5,-2,5\n"2",3,4,6',
        '"";"";"b"\n1,5;-2;5\n3;4;6',
        '"V1","V2","b"\n"1",1.5,-2,5\n"2",3,4,6',
        '"" "" "b"\n"1" 1.5 -2 5\n"2" 3 4 6',
        '"x" "y" "b"\n"7" 1.5 -2 5\n"3" 3 4 6',
        "A,,b\n1.5,-2,5\n3,4,6",
        "Matrix A\t\t\tVector b\n1.5\t-2\t\t5\n3\t4\t\t6",
        "A,A,b\n1.5,-2,5\n3,4,6",
        "# x1,x2,b\n1.5,-2,5\n3,4,6",
        "Week 3,,\n,,\n# x1,x2,b,\n1.5,-2,5,\n3,4,6,",
        '"# x1","x2","b"\n"1.5","-2","5"\n"3","4","6"',
        '"b","",""\n5,1.5,-2\n6,3,4',
        "b,A,\n5,1.5,-2\n6,3,4",
        "# x y rhs\n1.5 -2 5\n3 4 6",
        "% [A b]\n1.5 -2 5\n3 4 6",
        json.dumps({"A": M, "b": B}),
        json.dumps({"name": "Week 3", "n": 2, "b": [[5], [6]], "A": M}, indent=2),
        json.dumps({"system": {"matrix": M, "rhs": B}}),
        json.dumps({"A": [["3/2", "-2"], ["3", "4"]], "b": ["5", "6"]}),
        str({"A": M, "b": B}),
        *(FRAME.to_json(orient=orient) for orient in ("columns", "records", "split")),
        json.dumps(FRAME.to_dict("list")),
        "list(A = structure(c(1.5, 3, -2, 4), dim = c(2L, 2L)), b = c(5, 6))",
        "A <- matrix(c(1.5, -2, 3, 4), nrow = 2, byrow = TRUE)  # rows\nb <- 5:6",
        "b <- c(5, 6); A <- matrix(c(1.5, 3, -2, 4), 2)",
        'structure(c(1.5, 3, -2, 4, 5, 6), dim = 2:3, dimnames = list(\n    NULL, c("", "", "b")))',
        'structure(list(x = c(1.5, 3), y = c(-2, 4), b = 5:6), class = "data.frame", '
        "row.names = c(NA, \n-2L))",
        "cbind(c(1.5, 3), c(-2, 4), b = c(5, 6))",
    ],
)
def test_spellings_of_one_system(text, tmp_path):
    (path := tmp_path / "system").write_text(text)
    found, b = kc.load_system(path)
    same(found, M)
    same(b, B)
    same(kc.load_matrix(path), M)


@pytest.mark.parametrize(
    "text",
    [
        '"V1" "V2"\n"1" 1.5 -2\n"2" 3 4',
        '"1" 1.5 -2\n"2" 3 4',
        '"1",1.5,-2\n"2",3,4',
        '"",""\n1.5,-2\n3,4',
        '"1.5","-2"\n"3","4"',
        "V1\tV2\nr1\t1.5\t-2\nr2\t3\t4",
        "x\ty\n0\t1.5\t-2\n1\t3\t4\n2 rows × 2 columns\n",
        "# x1,x2\n1.5,-2\n3,4",
        json.dumps(M, indent=1),
        json.dumps({"data": M}),
        json.dumps({"shape": [2, 2], "data": M}),
        json.dumps({"rows": 2, "cols": 2, "data": M}),
        json.dumps(
            {"shape": [2, 2], "row": [0, 0, 1, 1], "col": [0, 1, 0, 1], "data": [1.5, -2, 3, 4]}
        ),
        pd.DataFrame(M).to_json(),
        pd.DataFrame(M).to_json(orient="split"),
        "structure(c(1.5, 3, -2, 4), .Dim = c(2L, 2L))",
        'structure(c(15e-1, 3, -2, 4), dim = c(2L, 2L), dimnames = list(c("p", "q"), NULL))',
        "A = matrix(data = c(3/2, 3, -2, 4), ncol = 2)",
        "rbind(c(1.5, -2), 3:4)",
        "row,col,value\n1,1,1.5\n1,2,-2\n2,1,3\n2,2,4",
        "row,col,value,remark\n1,1,1.5,good\n1,2,-2,good\n2,1,3,poor\n2,2,4,good",
        "i j v\n0 0 1.5\n0 1 -2\n1 0 3\n1 1 4",
        "value;column;row\n1,5;1;1\n-2;2;1\n3;1;2\n4;2;2",
        ",row,col,data\n0,0,0,1.5\n1,0,1,-2\n2,1,0,3\n3,1,1,4",
        '"","i","j","x"\n"1",1,1,1.5\n"2",1,2,-2\n"3",2,1,3\n"4",2,2,4',
        "# row col value\n1 1 1\n1 1 0.5\n1 2 -2\n2 1 3\n2 2 4",
    ],
)
def test_spellings_of_one_matrix(text, tmp_path):
    (path := tmp_path / "matrix").write_text(text, encoding="utf-8")
    found, b = kc.load_system(path)
    same(found, M)
    assert b is None


def test_a_workbook_has_the_same_headings():
    loaded = read(xlsx(S=[["A", None, "b"], [1.5, -2, 5], [3, 4, 6]]), trusted=True)
    same(loaded.A, M)
    same(loaded.b, B)


@pytest.mark.usefixtures("no_child")
def test_a_workbook_may_list_entries():
    data = xlsx(S=ENTRIES.tolist())
    assert read(data).notes_of(Kind.MAYBE_TRIPLETS)
    assert not read(data, layout="matrix").notes_of(Kind.MAYBE_TRIPLETS)
    same(read(data, layout="triplets").A, M)


ENTRIES = np.array([[1, 1, 1.5], [2, 1, 3], [1, 2, -2], [2, 2, 4]])


@pytest.mark.parametrize(
    "data",
    [
        saved(np.savetxt, ENTRIES),
        saved(np.savetxt, ENTRIES - [1, 1, 0], delimiter=",", fmt="%g"),
        b"i,j,k\n0,0,1.5\n1,0,3\n0,1,-2\n1,1,4",
    ],
    ids=["spaces", "from 0", "unclear header"],
)
def test_three_bare_columns_are_a_matrix_until_the_layout_says_otherwise(data):
    loaded = read(data)
    assert loaded.A.shape == (4, 3)
    assert loaded.notes_of(Kind.MAYBE_TRIPLETS)
    assert not read(data, layout="matrix").notes_of(Kind.MAYBE_TRIPLETS)
    same(read(data, layout="triplets").A, M)


@pytest.mark.parametrize(
    "text",
    ["1.5 2 3\n4 5 6\n7 8 9", "1 2 3\n4 5 6\n7 8 9", "2 1 4\n1 3 7", "1 1 | 2\n1 2 | 3\n2 1 | 3"],
)
def test_other_tables_are_not_offered_as_entries(text):
    assert not read(text.encode()).notes_of(Kind.MAYBE_TRIPLETS)


@pytest.mark.parametrize(
    ("text", "option", "readings"),
    [
        (
            '{"p": {"x": 1, "y": 2}, "q": {"x": 3, "y": 4}}',
            "variable",
            {"by rows": [[1, 2], [3, 4]], "by columns": [[1, 3], [2, 4]]},
        ),
        (
            '{"row1": [1, 2], "row2": [3, 4]}',
            "variable",
            {"by rows": [[1, 2], [3, 4]], "by columns": [[1, 3], [2, 4]]},
        ),
        (",,b\n1,7,5\n2,8,6", "index", {"yes": [[7], [8]], "no": [[1, 7], [2, 8]]}),
        (
            '{"P": [[1, 2], [3, 4]], "Q": [[5, 6], [7, 8]]}',
            "variable",
            {"P": [[1, 2], [3, 4]], "Q": [[5, 6], [7, 8]]},
        ),
    ],
)
def test_two_readings_are_asked_about(text, option, readings):
    with pytest.raises(AmbiguousError) as caught:
        read(text.encode())
    assert (caught.value.option, set(caught.value.choices)) == (option, set(readings))
    for answer, expected in readings.items():
        same(read(text.encode(), **{option: answer}).A, expected)


@pytest.mark.parametrize(
    "text",
    [
        "%%MatrixMarket vector array real general\n4\n5\n0\n0\n8\n",
        "%%MatrixMarket vector coordinate real general\n4 2\n1 5\n4 8\n",
        "%%MatrixMarket matrix array real general\n4 1\n5\n0\n0\n8\n",
    ],
)
def test_a_matrix_market_vector_is_b(text):
    same(read_vector(text.encode()), [5, 0, 0, 8])
    same(read(zipped({"A.mtx": mtx(A), "b.mtx": text.encode()})).b, [5, 0, 0, 8])


def test_an_array_of_objects_keeps_its_imaginary_parts():
    objects = np.array([[np.complex128(1 + 2j), 1], [np.complex64(2j), 3]], dtype=object)
    same(kc.Problem(objects).A, [[1 + 2j, 1], [2j, 3]])


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (octave("A", "matrix", " 1 2", rows=2, columns=2), Why(Fault.DAMAGED, 5)),
        (octave("A", "matrix", " 1", rows=10**9, columns=10**9), Why(Fault.TOO_LARGE)),
        (octave("A", "matrix", " 2 2 2" + "\n 1" * 8, ndims=3), Why(Fault.WRONG_SHAPE)),
        (octave("P", "permutation matrix", "1\n1", size=2, orient="c"), Why(Fault.DAMAGED, 5)),
        (octave("S", "sparse matrix", "3 1 5", nnz=1, rows=2, columns=2), Why(Fault.DAMAGED)),
        ('{"A": [[1, 2], [3, 4]', Why(Fault.SYNTAX, 1)),
        ('{"A": [[1, null], [3, 4]]}', Why(Fault.NOT_A_NUMBER, 1, 2)),
        ('{"A": [[1, NaN], [3, 4]]}', Why(Fault.NOT_A_NUMBER, 1, 2)),
        ('{"A": [[1, 2], [3]]}', Why(Fault.RAGGED, 2)),
        ('{"A": [[[1]]]}', Why(Fault.WRONG_SHAPE)),
        ('{"name": "x"}', Why(Fault.NO_MATRIX)),
        ('{"shape": [2, 2], "data": [1, 2, 3, 4]}', Why(Fault.UNSUPPORTED, showing="shape")),
        ('{"rows": 2, "cols": 3, "data": [1, 2, 3, 4, 5, 6]}', Why(Fault.AMBIGUOUS)),
        ('{"m": 2, "n": 2, "A": [1, 2, 3, 4], "b": [1, 2]}', Why(Fault.AMBIGUOUS)),
        ('{"A": {"nrow": 3, "ncol": 1, "values": [1, 2, 3]}}', Why(Fault.AMBIGUOUS)),
        ("matrix(c(1, 2, 3), nrow = 2)", Why(Fault.WRONG_SHAPE)),
        ("matrix(rnorm(4), 2)", Why(Fault.SYNTAX, showing="rnorm")),
        ("matrix(c(1, NA, 3, 4), 2)", Why(Fault.NOT_A_NUMBER, 2, 1, showing="NA")),
        ("matrix(1:999999999, 3)", Why(Fault.TOO_LARGE)),
        ("structure(c(1, 2, 3, 4), dim = c(2L, 2L)", Why(Fault.SYNTAX)),
        ("row,col,value\n1.5,1,2", Why(Fault.BAD_INDEX)),
        ("row,col,value\n-1,1,2", Why(Fault.BAD_INDEX)),
        ("row,col,value\n1,1e12,2", Why(Fault.TOO_LARGE)),
    ],
)
def test_refusals_name_the_cause(text, why):
    assert_refused(text, why)
