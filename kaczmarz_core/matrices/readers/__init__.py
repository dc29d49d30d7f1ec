"""Read a matrix from a file or from typed text. Formats are recognised by their content."""

from .api import load_matrix, read, read_vector, split_last_column
from .common.loaded import AmbiguousError, Loaded
from .common.request import OPTIONS
from .common.unpacking import open_zip, unzip

__all__ = [
    "OPTIONS",
    "AmbiguousError",
    "Loaded",
    "load_matrix",
    "open_zip",
    "read",
    "read_vector",
    "split_last_column",
    "unzip",
]
