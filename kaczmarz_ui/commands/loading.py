"""Load the matrix that a command's argument names: from a file, the gallery or the collection."""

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
    """Return the values of the options that `add_options` added."""
    return {option: getattr(arguments, option) for option in readers.OPTIONS}


def with_flags(message: str | InputError) -> str:
    """Word a reader's note or error for the command line, where an option is a flag."""
    note = readers.Note.of(message)
    text = note.worded(_as_flag)
    return readers.WARNING + text if note.doubtful else text


def _for_the_command(error: InputError) -> InputError:
    """Return the same error, with its advice given as flags."""
    note = readers.Note.of(error)
    return readers.reworded(error, note.changed(statement=with_flags(note), advice=None))


def _as_flag(advice: readers.Advice) -> str:
    flag = f"--{advice.option}"
    if not advice.values:
        return f"leave out {flag}"
    if advice.option in readers.CHOICES:
        return "give " + " or ".join(f"{flag} {value}" for value in advice.values)
    return f"give {flag} {readers.listed(advice.values, 'or')}"


def load_side(path: str, rhs: str | None, decimal: str | None) -> readers.Loaded:
    """Read the file that --b names.

    `rhs` names the part of the file that is b. `decimal` is used only if the file's decimal mark is
    unclear.
    """
    try:
        try:
            return readers.read(path, vector=True, rhs=rhs)
        except readers.AmbiguousError as question:
            if question.option != "decimal" or not decimal:
                raise
            return readers.read(path, vector=True, rhs=rhs, decimal=decimal)
    except readers.AmbiguousError as question:
        # The other flags say how A is read, so they cannot answer a question about b.
        if question.option in readers.CHOICES and question.option != "decimal":
            remedy = f"Remove everything but the numbers of b from {path}."
            raise InputError(f"{question.cause} {remedy}") from None
        option = "rhs" if question.option == "variable" else question.option
        advice = readers.Advice(option, tuple(question.choices))
        raise InputError(with_flags(readers.Note(question.cause, advice=advice))) from None
    except InputError as error:
        raise _for_the_command(error) from None


def load(name: str, options: dict[str, Any]) -> readers.Loaded:
    """Read the file, make the gallery's matrix, or download the collection's matrix."""
    path = Path(name)
    is_name = FULL_NAME.fullmatch(name) or FULL_NAME.fullmatch(f"group/{name}")
    if not is_name or path.suffix.lower() in FILE_ENDINGS or path.is_file():
        try:
            return readers.read(path, **options)
        except InputError as error:
            raise _for_the_command(error) from None
    if options["rhs"] not in (None, readers.NO_RHS):
        raise InputError(
            f"--rhs names a part of a file, but {name} is not a file. Leave out --rhs."
        )
    if family_of(name):
        return readers.Loaded(Recipe.parse(name).make(), None, "gallery")
    return replace(fetch(name), notes=(), sides=())
