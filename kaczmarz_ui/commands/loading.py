"""The matrix that an argument names: a file, or one of the gallery or the collection."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from kaczmarz_core.matrices import FULL_NAME, Recipe, family_of, fetch, readers

FILE_ENDINGS = {".mtx", ".mm", ".gz", ".bz2", ".zip", ".mat", ".npy", ".npz", ".xlsx", ".json"}
FILE_ENDINGS |= {".csv", ".tsv", ".txt", ".dat", ".rb", ".hb", ".rua", ".rra", ".rsa", ".tex"}


def load(name: str, options: dict[str, Any]) -> readers.Loaded:
    """Read, make or download it."""
    path = Path(name)
    is_name = FULL_NAME.fullmatch(name) or FULL_NAME.fullmatch(f"group/{name}")
    if not is_name or path.suffix.lower() in FILE_ENDINGS or path.is_file():
        return readers.read(path, **options)
    if family_of(name):
        return readers.Loaded(Recipe.parse(name).make(), None, "gallery", ())
    return replace(fetch(name), notes=())
