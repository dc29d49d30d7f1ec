"""Read a matrix from a file or from typed text. Formats are recognised by their content."""

from .api import load_matrix, load_system, read, read_vector, split_last_column
from .common.loaded import AmbiguousError, Loaded
from .common.request import CHOICES, OPTIONS
from .common.triplets import MAY_BE_TRIPLETS
from .common.unpacking import open_zip, unzip

__all__ = [
    "CHOICES",
    "MAY_BE_TRIPLETS",
    "OPTIONS",
    "AmbiguousError",
    "Loaded",
    "load_matrix",
    "load_system",
    "open_zip",
    "read",
    "read_vector",
    "split_last_column",
    "unzip",
]
