"""Where matrices come from: the gallery, files, and the SuiteSparse collection."""

from . import gallery, readers
from .measured import Measurement, may_be_scan, read_scan
from .names import FAMILIES, MATRIX_SEED, Recipe, family_of, number_text
from .scanner import Scanner, phantom
from .sizes import Limits
from .suitesparse import catalogue
from .suitesparse.download import cached_files, fetch
from .suitesparse.places import FULL_NAME

__all__ = [
    "FAMILIES",
    "FULL_NAME",
    "MATRIX_SEED",
    "Limits",
    "Measurement",
    "Recipe",
    "Scanner",
    "cached_files",
    "catalogue",
    "family_of",
    "fetch",
    "gallery",
    "may_be_scan",
    "number_text",
    "phantom",
    "read_scan",
    "readers",
]
