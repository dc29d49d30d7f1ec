"""Read a matrix from a file or from typed text. Formats are recognised by their content."""

from .api import load_matrix, read, read_vector, split_last_column
from .loaded import AmbiguousError, Loaded
from .request import OPTIONS

__all__ = [
    "OPTIONS",
    "AmbiguousError",
    "Loaded",
    "load_matrix",
    "read",
    "read_vector",
    "split_last_column",
]
