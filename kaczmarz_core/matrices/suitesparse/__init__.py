"""The SuiteSparse Matrix Collection (Davis and Hu, ACM TOMS 38(1), 2011).

Downloads are kept in the folder `KACZMARZ_DATA`, by default the user's cache folder, and work
offline from then on. `KACZMARZ_SUITESPARSE_URL` names a mirror.
"""

from ...base.arrays import Array, Matrix
from .download import fetch

__all__ = ["load", "load_system"]


def load(name: str) -> Matrix:
    """Return a matrix such as "Meszaros/crew1", downloading it if it is not in the cache.

    The group may be left out where the name is unique. Any failure raises `InputError`.
    """
    return fetch(name).A


def load_system(name: str) -> tuple[Matrix, Array | None]:
    """Return the matrix as `load` does, and the right-hand side that came with it, if any."""
    loaded = fetch(name)
    return loaded.A, loaded.b
