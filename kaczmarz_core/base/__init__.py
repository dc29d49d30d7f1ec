"""Arrays, checked input, parameters, seeds and progress: what every other folder stands on."""

from . import parameters, progress, tables
from .arrays import Array, Matrix, Rows, dense, is_sparse, nbytes
from .inputs import as_vector
from .once import once as computed_once
from .parameters import Parameter

__all__ = [
    "Array",
    "Matrix",
    "Parameter",
    "Rows",
    "as_vector",
    "computed_once",
    "dense",
    "is_sparse",
    "nbytes",
    "parameters",
    "progress",
    "tables",
]
