"""Complete a matrix of which a file stores one triangle."""

from collections.abc import Callable

import numpy as np

from ....base.arrays import Array, Matrix
from ....base.plurals import counted
from ....errors import InputError
from .build import from_entries
from .request import Request

MIRRORS: dict[str, Callable[[Array], Array]] = {
    "symmetric": np.positive,
    "skew-symmetric": np.negative,
    "hermitian": np.conjugate,
}


def assemble(
    shape: tuple[int, int], i: Array, j: Array, v: Array, symmetry: str, request: Request
) -> tuple[Matrix, list[str]]:
    """Return the sparse matrix that the stored entries stand for, and notes."""
    A = from_entries(shape, i, j, v, request)
    i, j, notes = i.astype(np.int64, copy=False), j.astype(np.int64, copy=False), []
    if A.nnz < len(v) and (repeats := int((np.diff(np.sort(i * shape[1] + j)) == 0).sum())):
        notes.append(f"Added up {counted(repeats, 'repeated entry', 'repeated entries')}.")
    if symmetry == "general":
        return A, notes
    require_symmetry(shape, A.diagonal(), symmetry)
    mirror, off = MIRRORS[symmetry], i != j
    if (i < j).any() and (i > j).any():
        twins = np.isin(j * shape[1] + i, i * shape[1] + j) & off
        differs = A[i, j] != mirror(A[j, i])
        if (clash := twins & differs).any():
            row, column = i[clash.argmax()] + 1, j[clash.argmax()] + 1
            raise _contradiction(symmetry, f"({row}, {column}) and ({column}, {row}) disagree")
        if twins.any():
            notes.append("The file holds both triangles. Each entry was counted once.")
        off &= ~twins
    rows, columns, values = np.r_[i, j[off]], np.r_[j, i[off]], np.r_[v, mirror(v[off])]
    return from_entries(shape, rows, columns, values, request), notes


def require_symmetry(shape: tuple[int, int], diagonal: Array, symmetry: str) -> None:
    """Raise `InputError` if the shape or the diagonal rules out the symmetry."""
    if shape[0] != shape[1]:
        raise _contradiction(symmetry, "it is not square")
    if (wrong := MIRRORS[symmetry](diagonal) != diagonal).any():
        at = wrong.argmax()
        raise _contradiction(symmetry, f"entry ({at + 1}, {at + 1}) is {diagonal[at]:g}")


def _contradiction(symmetry: str, cause: str) -> InputError:
    return InputError(
        f"The header calls the matrix {symmetry}, but {cause}. Correct the header or the entries."
    )
