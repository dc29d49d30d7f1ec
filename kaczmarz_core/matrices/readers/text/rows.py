"""Turn rows of cells into an array, one row at a time."""

import math
import re
from array import array
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....base.arrays import Array
from ....base.plurals import counted
from ....errors import InputError
from ..common.loaded import refusal
from ..common.notes import Fault, Note, quoted
from ..common.request import Request, ask
from .cells import NOT_FINITE, is_number, number, refuse_dots


class Row(NamedTuple):
    """The cells of a line or a row, and its number in the file.

    If the line starts with a quotation mark, `quotes` is the number of its cells that are quoted.
    """

    at: int
    cells: list[str]
    quotes: int = 0


def decimal_mark(rows: Iterable[Row], request: Request, doubt_points: bool = False) -> str:
    """Return the decimal mark of the first cell that can be read in only one way.

    If there is no such cell, a cell like 1,234 raises a question. So does 1.234 if `doubt_points`
    is set.
    """
    if request.decimal:
        return request.decimal
    doubtful = None
    for row in rows:
        joined = "".join(row.cells)
        if "," not in joined and "." not in joined:
            continue
        for cell in row.cells:
            point, comma = number(cell), number(cell, "comma")
            if (point is None) != (comma is None):
                return "comma" if point is None else "point"
            if point != comma and ("," in cell or doubt_points):
                doubtful = doubtful or cell
    if doubtful:
        raise ask(
            "decimal",
            f"The mark in {quoted(doubtful)} may be a decimal mark or a thousands separator.",
        )
    return "point"


def decimal_notes(decimal: str) -> tuple[Note, ...]:
    """Return a note if the decimal mark is a comma, and no note if it is a point."""
    return (Note("Read commas as decimal marks."),) if decimal == "comma" else ()


def to_array(
    rows: Iterable[Row], decimal: str, request: Request | None, unit: str = "Line", width: int = 0
) -> Array:
    """Return rows of equal length as a matrix, within the request's limits if there is one."""
    real, imaginary = array("d"), array("d")
    count, check_at = 0, 1
    for count, row in enumerate(rows, 1):
        width = width or len(row.cells)
        if len(row.cells) != width:
            refuse_dots(" ".join(row.cells))
            raise _ragged(row, width, unit)
        if request and count == check_at:
            request.admit(count, width)
            check_at += 1 + 10_000 // width
        if (plain := _plain_floats(row.cells, decimal)) is not None:
            real.extend(plain)
            continue
        values = [_value(row, k, decimal, unit) for k in range(width)]
        if any(value.imag for value in values):
            imaginary.frombytes(bytes(8 * (len(real) - len(imaginary))))
            imaginary.extend(value.imag for value in values)
        real.extend(value.real for value in values)
    if request:
        request.admit(count, width)
    A = np.frombuffer(real) if real else np.zeros(0)
    if imaginary:
        A = A.astype(complex)
        A.imag[: len(imaginary)] = imaginary
    return A.reshape(count, width)


def _plain_floats(cells: list[str], decimal: str) -> list[float] | None:
    """Convert a row at the speed of `float`, or return None if it needs a closer look."""
    joined = "\n".join(cells)
    if "_" in joined or (decimal == "comma" and "." in joined):
        return None
    if decimal == "comma":
        cells = [cell.replace(",", ".") for cell in cells]
    if "D" in joined:
        cells = [cell.replace("D", "E") for cell in cells]
    try:
        values = list(map(float, cells))
    except ValueError:
        return None
    return values if math.isfinite(sum(values)) else None


def _value(row: Row, k: int, decimal: str, unit: str) -> float | complex:
    cell = row.cells[k]
    if (value := number(cell, decimal)) is not None:
        return value
    refuse_dots(" ".join(row.cells))
    if not cell:
        problem = "is empty. Write 0 for a zero. If its row or column holds labels, delete them"
    elif is_number(cell):
        problem = f"is {quoted(cell)}, but the decimal mark is a {decimal}. Use one mark throughout"
    elif NOT_FINITE.fullmatch(cell):
        problem = f"is {quoted(cell)}. Replace it with a finite number"
    elif re.fullmatch(r"\d{4}-\d\d-\d\d.*|\d\d:\d\d:\d\d", cell):
        problem = f"is the date or time {quoted(cell)}. Format the cell as a number and retype it"
    else:
        problem = f"is {quoted(cell)}, which is not a number. Write it like 2, -0.5, 1e-3 or 1/3"
    fault = Fault.NOT_A_NUMBER if cell else Fault.EMPTY_CELL
    raise refusal(fault, f"{unit} {row.at}: entry {k + 1} {problem}.", line=row.at, entry=k + 1)


def _ragged(row: Row, width: int, unit: str) -> InputError:
    return refusal(
        Fault.RAGGED,
        f"{unit} {row.at} has {counted(len(row.cells), 'entry', 'entries')} instead of {width}: "
        f"{quoted(' '.join(row.cells[:40]))}. Make every row the same length, and check that the "
        "file is whole.",
        line=row.at,
    )
