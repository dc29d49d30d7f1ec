"""Matrix Market."""

import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core.matrices.readers import Fault, read
from tests.core.matrices.readers.files import Why, assert_refused, mtx, refused, same

L = np.array([[0, 0, 0], [2, 0, 0], [-3, 5, 0]])
KINDS = {
    "integer, general": L[1:],
    "real, symmetric": L + L.T + np.eye(3) / 2,
    "real, skew-symmetric": (L - L.T) / 2,
    "complex, general": L[1:] * (1 + 2j),
    "complex, hermitian": 1j * (L - L.T) + np.eye(3),
}


def market(kind, body):
    return f"%%MatrixMarket matrix {kind}\n{body}\n".encode()


@pytest.mark.parametrize("store", [np.asarray, sp.coo_array])
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind(kind, store):
    loaded = read(mtx(store(KINDS[kind])))
    same(loaded.A, KINDS[kind])
    assert kind in loaded.format


@pytest.mark.parametrize(
    ("kind", "body", "expected"),
    [
        ("coordinate real general", "1 2 2\n1 1 1.0D-03\n1 2 2d0", [[1e-3, 2]]),
        ("coordinate real general", "1 2 2\n1 1 2,5\n% aside\n\n1 2 −1", [[2.5, -1]]),
        ("coordinate real general", "1 2 2\n1 1 2\n1 1 3", [[5, 0]]),
        ("coordinate real general", "1 2 0", [[0, 0]]),
        ("COORDINATE Pattern Symmetric", "2 2 1\n2 1", [[0, 1], [1, 0]]),
        ("coordinate real symmetric", "2 2 1\n1 2 3", [[0, 3], [3, 0]]),
        ("coordinate real symmetric", "2 2 3\n1 2 3\n2 1 3\n2 2 1", [[0, 3], [3, 1]]),
    ],
)
def test_values(kind, body, expected):
    same(read(market(kind, body)).A, expected)


def test_explicit_zeros_are_dropped():
    A = read(market("coordinate real general", "1 2 2\n1 1 0\n1 2 1")).A
    assert (type(A), A.nnz) == (sp.csr_array, 1)


@pytest.mark.parametrize(
    ("kind", "body", "why"),
    [
        ("coordinate real general", "2 2 2\n1 1 1", Why(Fault.DAMAGED, showing="2 entries")),
        ("coordinate real general", "2 2 1\n1 1 1\n2 2 1", Why(Fault.DAMAGED, showing="1 entry")),
        ("coordinate real general", "2 2 2\n1 1 1\n2 2", Why(Fault.RAGGED, 4)),
        ("coordinate real general", "2 2 1\n1 1 1 2", Why(Fault.RAGGED, 3)),
        ("coordinate real general", "2 2 1\n1 1 1.5x", Why(Fault.NOT_A_NUMBER, 3, 3)),
        ("coordinate real general", "2 2 1\n1 1 nan", Why(Fault.NOT_A_NUMBER, 3, 3)),
        ("coordinate real general", "2 2 2\n1 1 1\n0 1 1", Why(Fault.BAD_INDEX, 4)),
        ("coordinate real general", "2 2 1\n1.5 1 1", Why(Fault.BAD_INDEX, 3)),
        ("coordinate real general", "2 2", Why(Fault.DAMAGED, 2)),
        ("coordinate real general", "", Why(Fault.DAMAGED)),
        ("coordinate real general", "9999999999 2 1", Why(Fault.TOO_LARGE)),
        ("array real general", "100000 100000", Why(Fault.TOO_LARGE)),
        ("array real general", "2 2\n1 2\n3 4", Why(Fault.RAGGED, 3)),
        ("coordinate real symmetric", "2 2 2\n1 2 3\n2 1 4", Why(Fault.DAMAGED, showing="(2, 1)")),
        ("coordinate real symmetric", "2 3 1\n1 1 3", Why(Fault.DAMAGED)),
        ("coordinate real skew-symmetric", "2 2 1\n1 1 3", Why(Fault.DAMAGED, showing="(1, 1)")),
        ("coordinate quaternion general", "1 1 0", Why(Fault.DAMAGED, showing="quaternion")),
    ],
)
def test_refusals_name_the_cause(kind, body, why):
    assert_refused(market(kind, body), why)


def test_a_file_without_its_banner_is_no_table():
    note = refused(b"2 2 2\n1 1 5\n2 2 6\n", name="a.mtx")
    assert (note.kind, note.advice.option) == (Fault.AMBIGUOUS, "layout")
