import numpy as np
import pytest
import scipy.sparse as sp

from kaczmarz_ui.screens.matrices.preview import typeset


def cells(formula):
    body = formula.partition("[r] ")[2].removesuffix(r" \end{bmatrix*}")
    return [row.split(" & ") for row in body.split(r" \\ ")]


def test_numbers_are_written_as_in_print():
    A, b = typeset(np.array([[-0.0, 1 / 3], [2e-7, 1 - 2j]]), np.array([3j, 4]))
    assert cells(A) == [["0", "0.33333"], [r"2{\cdot}10^{-7}", "1-2i"]]
    assert cells(b) == [["3i"], ["4"]]


@pytest.mark.parametrize("kind", [np.asarray, sp.csr_array])
def test_a_large_matrix_shows_its_corners(kind):
    (A,) = typeset(kind(np.arange(100.0).reshape(10, 10)), None)
    first, *_, dots, last = cells(A)
    assert first == ["0", "1", "2", "3", r"\cdots", "9"]
    assert dots == [*[r"\vdots"] * 4, r"\ddots", r"\vdots"]
    assert last == ["90", "91", "92", "93", r"\cdots", "99"]


def test_long_numbers_get_fewer_columns():
    (A,) = typeset(np.full((1, 9), -1.23456e-7), None)
    assert len(cells(A)[0]) == 3
