"""Rutherford-Boeing and Harwell-Boeing."""

import pytest
import scipy.io
import scipy.sparse as sp

from kaczmarz_core.matrices.readers import Fault, read
from tests.core.matrices.readers.files import A, Why, assert_refused, boeing, same


@pytest.mark.parametrize(
    ("format", "values"),
    [
        ("(3E9.2)", " 1.50E+00-2.00E+00 3.00E+00"),
        ("(1P,3D9.2)", " 1.50D+00-2.00D+00 3.00D 00"),
        ("(1P3E9.2)", "    15.00   -20.00 3.00E+00"),
        ("(2(1PE9.2))", " 0.15+001-20.0-001\n 3.00E+00"),
        ("(3F4.2)", " 150-2003.00"),
    ],
)
def test_fortran_fields(format, values):
    same(read(boeing(format, values)).A, [[1.5, 0], [-2, 3]])


@pytest.mark.parametrize(
    ("kind", "values", "expected"),
    [
        ("RSA", " 1 2 3", [[1, 2], [2, 3]]),
        ("psa", "", [[1, 1], [1, 1]]),
        ("RZA", " 0 2 0", [[0, -2], [2, 0]]),
        ("CHA", " 1 0 2 1 3 0", [[1, 2 - 1j], [2 + 1j, 3]]),
    ],
)
def test_kinds(kind, values, expected):
    same(read(boeing("(6F2.0)", values, kind)).A, expected)


def test_the_right_hand_side():
    same(read(boeing("(3F4.1)", " 1.0 2.0 3.0", side=" 5.0-6.0")).b, [5, -6])


def test_what_scipy_writes(tmp_path):
    scipy.io.hb_write(tmp_path / "a.rua", sp.csc_array(A[:3]))
    same(read(tmp_path / "a.rua").A, A[:3])


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (boeing("(3F4.1)", " 1.0 2.0"), Why(Fault.DAMAGED, 7)),
        (boeing("(3F4.1)", ""), Why(Fault.DAMAGED)),
        (boeing("(3F5.2)", " 1.00 2.00 3.25")[:-2], Why(Fault.DAMAGED, 7)),
        (boeing("(3F4.1)", " 1.0 2.0 3.0\n 4.0"), Why(Fault.DAMAGED, 8)),
        (boeing("(3F4.1)", " 1.0 2.0 3.0").replace(b"122", b"132"), Why(Fault.DAMAGED)),
        (boeing("(3F4.1)", " 1.0 2.0 3.0", "RUE"), Why(Fault.UNSUPPORTED)),
        (boeing("(3A4)", " 1.0 2.0 3.0"), Why(Fault.UNSUPPORTED)),
    ],
)
def test_refusals_name_the_cause(data, why):
    assert_refused(data, why)
