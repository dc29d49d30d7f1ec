"""Where matrices come from: the gallery, files, and the SuiteSparse collection."""

from . import gallery, readers
from .names import FAMILIES, MATRIX_SEED, Recipe, family_of, number_text
from .scanner import phantom
from .sizes import Limits
from .suitesparse import catalogue
from .suitesparse.download import cached_files, fetch
from .suitesparse.places import FULL_NAME

__all__ = [
    "FAMILIES",
    "FULL_NAME",
    "MATRIX_SEED",
    "Limits",
    "Recipe",
    "cached_files",
    "catalogue",
    "family_of",
    "fetch",
    "gallery",
    "number_text",
    "phantom",
    "readers",
]
