"""Read a matrix from a file or from typed text. Formats are recognised by their content."""

from .api import load_matrix, load_system, read, read_vector
from .common.loaded import AmbiguousError, Loaded, reworded
from .common.notes import WARNING, Advice, Fault, Kind, Note, listed
from .common.request import CHOICES, NO_RHS, OPTIONS
from .common.sides import split_last_column, with_side, without_side
from .common.unpacking import open_zip, unzip
