"""Files a little unlike the usual ones are read as meant, or refused for the true reason."""

import numpy as np
import pytest

from kaczmarz_core.matrices.readers import Fault, read
from tests.core.matrices.readers.files import Why, assert_refused, refused, same, saved

A = np.array([[0, 0, 0], [0, 3, 1], [0, 0, 4], [0, 5, 6.0]])
PLACES, VALUES = np.array(A.nonzero()), A[A != 0]


@pytest.mark.parametrize(
    "parts",
    [
        {"coords": PLACES, "data": VALUES, "shape": A.shape, "fill_value": 0.0},
        {"indices": PLACES, "values": VALUES, "size": A.shape},
        {"indices": PLACES, "values": VALUES},
        {"indices": PLACES.T, "values": VALUES, "dense_shape": A.shape},
        {"A_indices": PLACES, "A_values": VALUES, "b": np.ones(4)},
    ],
    ids=["sparse", "PyTorch", "no size", "TensorFlow", "beside b"],
)
def test_a_table_of_places_is_not_taken_for_the_matrix(parts):
    loaded = read(saved(np.savez, **parts))
    same(loaded.A, A)
    assert (loaded.b is not None) == ("b" in parts)


@pytest.mark.parametrize(
    ("parts", "fault"),
    [
        ({"coords": PLACES, "fill_value": 1.0}, Fault.UNSUPPORTED),
        ({"coords": PLACES[[0, 1, 1]], "shape": (4, 3, 3)}, Fault.WRONG_SHAPE),
    ],
)
def test_a_sparse_array_that_is_no_sparse_matrix_is_refused(parts, fault):
    assert refused(saved(np.savez, data=VALUES, **parts)).kind is fault


TWO, THREE = ([[1, 2], [4, 5]], [3, 6]), ([[4, 2], [7, 5], [9, 1]], [3, 7, 1])


@pytest.mark.parametrize(
    ("text", "options", "meant"),
    [
        ("# Column indices are zero-based\n1 1:1 2:2\n2 1:3", {}, ([[0, 1, 2], [0, 3, 0]], [1, 2])),
        ("# Column indices are one-based\n1 1:1 2:2\n2 1:3", {}, ([[1, 2], [3, 0]], [1, 2])),
        ("2 4\n5 1:1 3:2\n6 2:4", {}, ([[1, 0, 2, 0], [0, 4, 0, 0]], [5, 6])),
        ("2019,2020,total\n4,2,3\n7,5,7\n9,1,1", {"rhs": "total"}, THREE),
        ("10,20,y\n4,2,3\n7,5,7\n9,1,1", {"rhs": "y"}, THREE),
        ("2019,2020,b\n4,2,3\n7,5,7\n9,1,1", {}, THREE),
        ("sample,p,q,b\ncontrol,4,2,3\n10 mg,7,5,7\nblank,9,1,1", {}, THREE),
        ("p,dose,q,b\n4,none given,2,3\n7,10 mg,5,7\n9,blank,1,1", {}, THREE),
        ("x,y,b\n,%,°C\n1,2,3\n4,5,6", {}, TWO),
        ("name,x,y,b\n,1/s,[-],%\np,1,2,3\nq,4,5,6", {}, TWO),
        ("x,label,y,b\n1,,2,3\n4,,5,6", {}, TWO),
        ("x,y,b,notes\n1,2,3,\n4,5,6,", {}, TWO),
        ("x,y,b,notes\n1,2,3,odd\n4,5,6,", {}, TWO),
    ],
)
def test_text_is_read_as_meant(text, options, meant):
    loaded = read(text.encode(), **options)
    same(loaded.A, np.array(meant[0]))
    assert loaded.b.tolist() == meant[1]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("3 3\n5 1:1 3:2\n6 2:4", Why(Fault.DAMAGED)),
        ("1:1 3:2\n2:4", Why(Fault.SYNTAX, 1)),
        ("x,y,b\n(1),(2),(3)\n1,2,3\n4,5,6", Why(Fault.NOT_A_NUMBER, 2, 1)),
        ("x,y,b\nNA,NA,NA\n1,2,3\n4,5,6", Why(Fault.NOT_A_NUMBER, 2, 1)),
        ("x1,x2,x3\n,1,2\n,4,5", Why(Fault.EMPTY_CELL, 2, 1)),
    ],
)
def test_text_that_may_hide_data_is_refused(text, why):
    assert_refused(text, why)


def test_commas_that_may_be_decimal_marks_are_offered_as_such():
    assert read(b"1,5\n2,5\n").offers == {"decimal": "comma"}
