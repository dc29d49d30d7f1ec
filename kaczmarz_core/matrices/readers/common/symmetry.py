"""Complete a matrix of which a file stores one triangle."""

from collections.abc import Callable

import numpy as np

from ....base.arrays import Array, Matrix
from ....base.plurals import counted
from ....errors import InputError
from .build import from_entries
from .loaded import refusal
from .notes import Fault, Note
from .request import Request

MIRRORS: dict[str, Callable[[Array], Array]] = {
    "symmetric": np.positive,
    "skew-symmetric": np.negative,
    "hermitian": np.conjugate,
}


def assemble(
    shape: tuple[int, int], i: Array, j: Array, v: Array, symmetry: str, request: Request
) -> tuple[Matrix, list[Note]]:
    """Return the whole sparse matrix, and notes. Entries are mirrored as `symmetry` says."""
    A = from_entries(shape, i, j, v, request)
    i, j = i.astype(np.int64, copy=False), j.astype(np.int64, copy=False)
    notes = []
    if A.nnz < len(v):
        positions = np.sort(i * shape[1] + j)
        if repeats := int((np.diff(positions) == 0).sum()):
            repeated = counted(repeats, "repeated entry", "repeated entries")
            notes.append(Note(f"Added up {repeated}."))
    if symmetry == "general":
        return A, notes
    require_symmetry(shape, A.diagonal(), symmetry)
    mirror = MIRRORS[symmetry]
    off = i != j  # the entries that need a mirror image: at first, all that are off the diagonal
    if (i < j).any() and (i > j).any():
        twins = np.isin(j * shape[1] + i, i * shape[1] + j) & off
        differs = A[i, j] != mirror(A[j, i])
        if (clash := twins & differs).any():
            row, column = i[clash.argmax()] + 1, j[clash.argmax()] + 1
            raise _contradiction(
                symmetry, f"entries ({row}, {column}) and ({column}, {row}) disagree"
            )
        if twins.any():
            notes.append(Note("The file holds both triangles. Each entry was counted once."))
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
    return refusal(
        Fault.DAMAGED,
        f"The header calls the matrix {symmetry}, but {cause}. Correct the header or the entries.",
    )
