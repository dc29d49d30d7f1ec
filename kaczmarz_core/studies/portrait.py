"""A picture of a matrix, and the norms of its rows."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array, chunks
from ..linalg.operator import Operator


@dataclass(frozen=True)
class Portrait:
    """The largest magnitude in each cell of `rows_per_cell` × `columns_per_cell` entries."""

    cells: Array
    rows_per_cell: int
    columns_per_cell: int
    row_norms: Array


def portrait(operator: Operator, most_down: int, most_across: int) -> Portrait:
    """Reduce a matrix to a picture of at most `most_down` × `most_across` cells."""
    A = operator.given
    m, n = A.shape
    tall, wide = math.ceil(m / most_down), math.ceil(n / most_across)
    cells = np.zeros((math.ceil(m / tall), math.ceil(n / wide)))
    for rows in chunks(m, A.size // m):
        down = np.arange(rows.start, rows.stop) // tall
        if operator.sparse:
            part = A[rows].tocoo()
            np.maximum.at(cells, (down[part.row], part.col // wide), np.abs(part.data))
        else:
            across = np.maximum.reduceat(np.abs(A[rows]), np.arange(0, n, wide), axis=1)
            np.maximum.at(cells, down, across)
    norms = np.zeros(m)
    norms[operator.row_numbers] = operator.row_lengths / operator.scale
    return Portrait(cells, tall, wide, norms)
