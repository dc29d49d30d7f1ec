"""The SuiteSparse Matrix Collection (Davis and Hu, ACM TOMS 38(1), 2011).

Downloads are kept in the folder `KACZMARZ_DATA`, by default the user's cache folder, and work
offline from then on. `KACZMARZ_SUITESPARSE_URL` names a mirror.
"""

from ...base.arrays import Array, Matrix
from .download import fetch

__all__ = ["load", "load_system"]


def load(name: str) -> Matrix:
    """Load a matrix of the collection, downloading it if it is not in the cache.

    Args:
        name: Such as "Meszaros/crew1". The group may be left out where the name is unique.

    Returns:
        The matrix: a CSR array if it is stored sparse, and otherwise an ndarray.

    Raises:
        InputError: If the name is unknown or ambiguous, the download fails, or it is too large.

    Example:
        >>> kc.suitesparse.load("HB/ash608").shape
        (608, 188)
    """
    return fetch(name).A


def load_system(name: str) -> tuple[Matrix, Array | None]:
    """Load a matrix of the collection with the right-hand side that came with it.

    Args:
        name: As for `load`.

    Returns:
        A as `load` gives it, and b as a vector, or None if there is none.

    Raises:
        InputError: As for `load`.

    Example:
        >>> A, b = kc.suitesparse.load_system("HB/well1033")
        >>> A.shape, b.shape
        ((1033, 320), (1033,))
    """
    loaded = fetch(name)
    return loaded.A, loaded.b
