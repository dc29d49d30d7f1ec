"""Matrix Market."""

import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_core import InputError
from kaczmarz_core.matrices.readers import read
from tests.core.matrices.readers.files import mtx, same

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
    ("kind", "body", "message"),
    [
        ("coordinate real general", "2 2 2\n1 1 1", "promises 2 entries, but the file has 1"),
        ("coordinate real general", "2 2 1\n1 1 1\n2 2 1", "promises 1 entry, but the file has 2"),
        ("coordinate real general", "2 2 2\n1 1 1\n2 2", "Line 4 has 2 entries"),
        ("coordinate real general", "2 2 1\n1 1 1 2", "Line 3 has 4 entries"),
        ("coordinate real general", "2 2 1\n1 1 1.5x", "Line 3: entry 3"),
        ("coordinate real general", "2 2 1\n1 1 nan", "Line 3.*finite"),
        ("coordinate real general", "2 2 2\n1 1 1\n0 1 1", "Line 4.*no position"),
        ("coordinate real general", "2 2 1\n1.5 1 1", "Line 3.*no position"),
        ("coordinate real general", "2 2", "Line 2"),
        ("coordinate real general", "", "size line"),
        ("coordinate real general", "9999999999 2 1", "too large"),
        ("array real general", "100000 100000", "too large"),
        ("array real general", "2 2\n1 2\n3 4", "Line 3"),
        ("coordinate real symmetric", "2 2 2\n1 2 3\n2 1 4", "disagree"),
        ("coordinate real symmetric", "2 3 1\n1 1 3", "not square"),
        ("coordinate real skew-symmetric", "2 2 1\n1 1 3", r"\(1, 1\) is 3"),
        ("coordinate quaternion general", "1 1 0", "quaternion"),
    ],
)
def test_refusals_name_the_cause(kind, body, message):
    with pytest.raises(InputError, match=message):
        read(market(kind, body))


def test_a_file_without_its_banner_is_no_table():
    with pytest.raises(InputError, match="without its first line"):
        read(b"2 2 2\n1 1 5\n2 2 6\n", "a.mtx")
