"""The matrix that an argument names: a file, or one of the gallery or the collection."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from kaczmarz_core import InputError
from kaczmarz_core.matrices import FULL_NAME, Recipe, family_of, fetch, readers

FILE_ENDINGS = {".mtx", ".mm", ".gz", ".bz2", ".zip", ".mat", ".npy", ".npz", ".xlsx", ".json"}
FILE_ENDINGS |= {".csv", ".tsv", ".txt", ".dat", ".rb", ".hb", ".rua", ".rra", ".rsa", ".tex"}
FILE_ENDINGS |= {".svm", ".libsvm"}


def add_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how a file is read."""
    group = parser.add_argument_group("reading a file")
    for option, help_ in readers.OPTIONS.items():
        group.add_argument(f"--{option}", help=help_)


def options_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the values of those options."""
    return {option: getattr(arguments, option) for option in readers.OPTIONS}


def load(name: str, options: dict[str, Any]) -> readers.Loaded:
    """Read, make or download it."""
    path = Path(name)
    is_name = FULL_NAME.fullmatch(name) or FULL_NAME.fullmatch(f"group/{name}")
    if not is_name or path.suffix.lower() in FILE_ENDINGS or path.is_file():
        return readers.read(path, **options)
    if options["rhs"] not in (None, readers.NO_RHS):
        raise InputError(f"--rhs names a part of a file, and {name} is no file. Leave it out.")
    if family_of(name):
        return readers.Loaded(Recipe.parse(name).make(), None, "gallery")
    return replace(fetch(name), notes=(), sides=())
