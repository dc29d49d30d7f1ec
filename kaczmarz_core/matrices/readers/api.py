"""The functions that the rest of the program calls."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from ...base.arrays import Array, Matrix
from ...base.warning import warn
from ..sizes import Limits
from .common.loaded import AmbiguousError, Loaded, refusal
from .common.notes import Advice, Fault, Kind, quoted
from .common.request import NO_RHS, Request
from .common.sides import as_side, without_side

Source: TypeAlias = bytes | os.PathLike[str] | str
DEFAULT_LIMITS = Limits()


def load_matrix(
    path: os.PathLike[str] | str,
    *,
    variable: str | None = None,
    rhs: str | None = None,
    decimal: str | None = None,
    header: str | None = None,
    index: str | None = None,
    layout: str | None = None,
) -> Matrix:
    """Read the matrix in a file, whose format is recognised by its content.

    Reads Matrix Market, MATLAB, Rutherford-Boeing, NumPy, Excel, LIBSVM and text files, also
    compressed or in an archive. Text may be a table, code, console output, JSON, LaTeX or linear
    equations. The options are needed only where a file is ambiguous.

    Args:
        path: The file.
        variable: The variable, sheet or archive member to read.
        rhs: The variable, sheet, column or archive member that is b, or "none".
        decimal: "point" or "comma".
        header: "yes" if the first row holds labels or sizes; "no" if data.
        index: "yes" if the first column holds labels; "no" if data.
        layout: "triplets" if each line is a row, a column and a value; "matrix" if it is a row.

    Returns:
        An ndarray or, if the matrix is stored sparse, a CSR array.

    Raises:
        InputError: If the file is missing, damaged, too large or ambiguous. If the file can be read
            but the reading may be wrong, there is a `UserWarning` instead. Where an option would
            settle the doubt, the message names that option.

    Example:
        >>> np.savetxt("A.csv", [[2, 1], [1, 3]], delimiter=",")
        >>> kc.load_matrix("A.csv").tolist()
        [[2.0, 1.0], [1.0, 3.0]]
    """
    return _load(path, variable, rhs, decimal, header, index, layout).A


def load_system(
    path: os.PathLike[str] | str,
    *,
    variable: str | None = None,
    rhs: str | None = None,
    decimal: str | None = None,
    header: str | None = None,
    index: str | None = None,
    layout: str | None = None,
) -> tuple[Matrix, Array | None]:
    """Read the matrix in a file, and the right-hand side that is stored with it.

    Args:
        path, variable, rhs, decimal, header, index, layout: As for `load_matrix`.

    Returns:
        A as `load_matrix` gives it, and b as a vector, or None if the file has none.

    Raises:
        InputError: As for `load_matrix`.

    Example:
        >>> np.savez("system.npz", A=[[2, 1], [1, 3]], y=[4, 7])
        >>> A, b = kc.load_system("system.npz", rhs="y")
        >>> print(b)
        [4. 7.]
    """
    found = _load(path, variable, rhs, decimal, header, index, layout)
    return found.A, found.b


def read(
    source: Source, name: str = "", *, limits: Limits = DEFAULT_LIMITS, **options: Any
) -> Loaded:
    """Read a file, given by its path or its bytes, with any of `OPTIONS`. `name` is only a hint.

    Parsers that can crash or hang run in a child process, unless `trusted=True` is passed. With
    `vector=True` the result always has a b. That is the system's b if the file holds a whole
    system, and otherwise all the numbers in the file.
    """
    return _read(source, Request(name, limits, **options))


def read_vector(source: Source, **options: Any) -> Array:
    """Read a right-hand side. A matrix is refused here, and not flattened."""
    side = read(source, vector=True, **options)
    assert side.b is not None
    if side.notes_of(Kind.FLATTENED):
        m, n = side.A.shape
        raise refusal(
            Fault.WRONG_SHAPE,
            f"b must be one row or one column, but this is a {m}×{n} matrix. Give b by itself.",
        )
    return side.b


def _load(path: Source, *options: Any) -> Loaded:
    loaded = _read(path, Request("", DEFAULT_LIMITS, False, *options))
    for warning in loaded.warnings:
        warn(warning)
    return loaded


def _read(source: Source, request: Request) -> Loaded:
    from .recognise import read_any  # imported late, since the readers are slow to import

    try:
        if isinstance(source, str | os.PathLike):
            request = replace(request, name=request.name or Path(source).name)
            source = _contents(Path(source), request)
        elif not isinstance(source, bytes):
            raise refusal(
                Fault.BAD_OPTION, f"A {type(source).__name__} is not a path. Pass the file's path."
            )
        if len(source) > request.limits.file_bytes:
            raise request.too_large("The file", request.limits.file_bytes)
        loaded = read_any(source, request)
    except MemoryError:
        raise refusal(
            Fault.TOO_LARGE, "The matrix does not fit in memory. Choose a smaller one."
        ) from None
    if request.rhs == NO_RHS:
        loaded = without_side(loaded)
    elif request.rhs is not None and request.rhs not in loaded.sides:
        cause = f"The file has no {quoted(request.rhs)} to take as b."
        raise refusal(Fault.NOT_FOUND, cause, Advice("rhs", loaded.sides))
    if not request.vector:
        return loaded
    if loaded.b is None and loaded.sides and min(loaded.A.shape) > 1 and not request.variable:
        choices = {side: side for side in loaded.sides}
        raise AmbiguousError("It is not clear which part of the file is b.", "rhs", choices)
    return as_side(loaded)


def _contents(path: Path, request: Request) -> bytes:
    shown = quoted(str(path), 200)
    try:
        path = path.expanduser()
        size, regular = path.stat().st_size, path.is_file()
        if regular and size <= request.limits.file_bytes:
            return path.read_bytes()
    except FileNotFoundError:
        raise refusal(
            Fault.NOT_FOUND, f"The file {shown} does not exist. Check the path."
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise refusal(
            Fault.NOT_FOUND, f"{shown} cannot be opened ({cause}). Check the path."
        ) from None
    if not regular:
        raise refusal(
            Fault.NOT_FOUND, f"{shown} is a directory or a device. Give the path of a file."
        )
    raise request.too_large("The file", request.limits.file_bytes)
