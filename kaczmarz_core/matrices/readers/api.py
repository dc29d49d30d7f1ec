"""The functions that the rest of the program calls."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ...base.arrays import Array, Matrix, dense
from ...errors import InputError
from ..sizes import Limits
from .common.loaded import Loaded, quoted
from .common.parts import split
from .common.request import Request, too_large
from .recognise import read_any

Source: TypeAlias = bytes | os.PathLike[str] | str
DEFAULT_LIMITS = Limits()


def load_matrix(
    path: os.PathLike[str] | str,
    *,
    variable: str | None = None,
    decimal: str | None = None,
    header: str | None = None,
    index: str | None = None,
    layout: str | None = None,
) -> Matrix:
    """Return the matrix in a file, as an ndarray or, if it is stored sparse, a CSR array.

    Reads Matrix Market, MATLAB, Rutherford-Boeing, NumPy, Excel and text files, also compressed or
    in an archive. Text may be a table, code, console output, JSON, LaTeX or linear equations.
    A damaged file raises `InputError`. So does an ambiguous one, and the message names the option
    that settles it:

    - `variable`: the variable, sheet or archive member to read;
    - `decimal`: "point" or "comma";
    - `header`, `index`: "yes" if the first row, or first column, holds labels; "no" if data;
    - `layout`: "triplets" if each line is a row, a column and a value; "matrix" if it is a row.
    """
    return read(
        path, variable=variable, decimal=decimal, header=header, index=index, layout=layout
    ).A


def load_system(
    path: os.PathLike[str] | str,
    *,
    variable: str | None = None,
    decimal: str | None = None,
    header: str | None = None,
    index: str | None = None,
    layout: str | None = None,
) -> tuple[Matrix, Array | None]:
    """Return A as `load_matrix` does, and the file's b as a vector, or None if it has none."""
    found = read(
        path, variable=variable, decimal=decimal, header=header, index=index, layout=layout
    )
    return found.A, found.b


def read(
    source: Source,
    name: str = "",
    *,
    limits: Limits = DEFAULT_LIMITS,
    trusted: bool = False,
    variable: str | None = None,
    decimal: str | None = None,
    header: str | None = None,
    index: str | None = None,
    layout: str | None = None,
) -> Loaded:
    """Read a file, given by its path or its bytes. `OPTIONS` explains the last five arguments.

    `name` is only a hint. Unless the source is `trusted`, parsers that can crash or hang run in a
    child process.
    """
    return _read(source, Request(name, limits, trusted, variable, decimal, header, index, layout))


def read_vector(
    source: Source,
    name: str = "",
    *,
    limits: Limits = DEFAULT_LIMITS,
    trusted: bool = False,
    variable: str | None = None,
    decimal: str | None = None,
    header: str | None = None,
    index: str | None = None,
    layout: str | None = None,
) -> Array:
    """Read a right-hand side: one row, one column, or the b of a file that holds a whole system."""
    request = Request(name, limits, trusted, variable, decimal, header, index, layout, vector=True)
    loaded = _read(source, request)
    if loaded.b is not None:
        return loaded.b
    m, n = loaded.A.shape
    if min(m, n) > 1:
        raise InputError(f"b must be one row or one column, but this is {m}×{n}. Give b alone.")
    return dense(loaded.A).ravel()


def split_last_column(loaded: Loaded) -> Loaded:
    """Take [A | b] apart. If a heading, a bar or an equals sign did so, nothing changes."""
    return split(loaded, "Took the last column as b.")


def _read(source: Source, request: Request) -> Loaded:
    try:
        if isinstance(source, bytes):
            if len(source) > request.limits.file_bytes:
                raise too_large("The file", request.limits.file_bytes)
            return read_any(source, request)
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"A {type(source).__name__} is not a path. Pass the file's path.")
        path = Path(source)
        return read_any(_contents(path, request), replace(request, name=request.name or path.name))
    except MemoryError:
        raise InputError("The matrix does not fit in memory. Choose a smaller one.") from None


def _contents(path: Path, request: Request) -> bytes:
    shown = quoted(str(path), 200)
    try:
        path = path.expanduser()
        size, regular = path.stat().st_size, path.is_file()
        if regular and size <= request.limits.file_bytes:
            return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"The file {shown} does not exist. Check the path.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{shown} cannot be opened ({cause}). Check the path.") from None
    if not regular:
        raise InputError(f"{shown} is a directory or a device. Give the path of a file.")
    raise too_large("The file", request.limits.file_bytes)
