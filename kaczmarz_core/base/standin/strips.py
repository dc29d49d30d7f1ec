"""A second layout of a sparse matrix, in which a product Ax takes half the time in a browser."""

import numpy as np

from .blas import Array
from .compressed import Parts, starts_of, totals

LENGTH = 16
LEAST_ENTRIES, MOST_ENTRIES = 20_000, 2_000_000  # limited, since the layout is a second copy


class Strips:
    """The columns, cut into strips of one length, so that x is looked up once for each strip.

    Each row's terms are added from left to right, so Ax is exactly the same as without strips.
    """

    def __init__(self, by_columns: Parts, m: int) -> None:
        values, rows, starts = by_columns
        entries = np.diff(starts)
        strips = (entries + LENGTH - 1) // LENGTH
        self._m, self._columns = m, np.arange(len(strips)).repeat(strips)
        places = (LENGTH * starts_of(strips) - starts)[:-1].repeat(entries) + np.arange(len(rows))
        self._values = np.zeros((len(self._columns), LENGTH), values.dtype)
        self._rows = np.full(self._values.size, m)  # the padding goes to a row that is dropped
        self._values.ravel()[places], self._rows[places] = values, rows

    @staticmethod
    def pay(entries: int, n: int) -> bool:
        """Say whether strips are worth making for a matrix of n columns."""
        return max(LEAST_ENTRIES, LENGTH * n) <= entries <= MOST_ENTRIES

    def times(self, x: Array) -> Array:
        """Return Ax."""
        factors = x[self._columns]
        if self._values.dtype.kind == "c":  # `einsum` is quicker, but rounds these in another way
            terms = factors[:, None] * self._values
        else:
            terms = np.einsum("i,ij->ij", factors, self._values)
        return totals(self._rows, terms.ravel(), self._m + 1)[:-1]
