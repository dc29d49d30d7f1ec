"""Excel workbooks, through openpyxl."""

import io
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from ..common.loaded import Loaded, as_damage, refusal
from ..common.notes import Fault, quoted
from ..common.parts import Part, PartKind, choose
from ..common.request import Request
from ..text.blocks import read_blocks
from ..text.cells import is_number
from ..text.decoding import plain
from ..text.rows import Row, decimal_mark
from .archives import zip_members
from .ooxml import BLANK, repacked

FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
MARGIN = 100_000  # extra rows or cells, such as labels, that a sheet may have beyond the limits


def read(data: bytes, request: Request) -> Loaded:
    """Read the sheet that holds the matrix. Formulas count as the values that Excel last saved."""
    members = zip_members(data, request)
    data = repacked(members)
    sheets = (contents for name, contents in members.items() if name.startswith("xl/worksheets/"))
    has_formulas = any(FORMULA.search(contents()) for contents in sheets)
    # A program that cannot calculate formulas saves 0 for each, and sets this flag so that Excel
    # will calculate them when it opens the file.
    stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', members["xl/workbook.xml"]()))

    def load(sheet: Any, request: Request) -> Loaded:
        with as_damage("workbook"):
            grid = _grid(sheet, request)
            if has_formulas:
                with _workbook(data, values=False) as formulas:
                    _require_calculated(formulas[sheet.title], grid, stale)
        return _read_grid(grid, request)

    with as_damage("workbook"), _workbook(data, values=True) as book:
        parts = {
            sheet.title: Part(sheet.title.strip(), None, partial(load, sheet))
            for sheet in book.worksheets
            if _has_numbers(sheet, has_formulas)
        }
        return choose(parts, PartKind.SHEET, request)


def _workbook(data: bytes, values: bool) -> closing[Any]:
    import openpyxl

    stream = io.BytesIO(data)
    book = openpyxl.load_workbook(stream, read_only=True, data_only=values, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # if the file declared a wrong size, cells would be missed
    return closing(book)


def _has_numbers(sheet: Any, has_formulas: bool) -> bool:
    """Say whether a sheet has a number, or a cell that may be a formula without its value."""
    return any(
        is_number(_text(cell.value, ".")) or (has_formulas and _is_valueless(cell))
        for row in sheet.iter_rows()
        for cell in row
    )


def _is_valueless(cell: Any) -> bool:
    return cell.value is None and hasattr(cell, "coordinate")


def _grid(sheet: Any, request: Request) -> list[tuple[Any, ...]]:
    grid, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        grid.append(row)
        cells += len(row)
        if max(len(grid) - request.limits.side, cells - request.limits.dense_entries) > MARGIN:
            request.admit(len(grid), max(map(len, grid)) or 1)
    return grid


def _require_calculated(sheet: Any, grid: list[tuple[Any, ...]], stale: bool) -> None:
    """Refuse a sheet in which a formula has no saved value, or only a placeholder."""
    saved = [
        (cell, value)
        for row, values in zip(sheet.iter_rows(), grid, strict=False)
        for cell, value in zip(row, values, strict=False)
        if cell.data_type == "f" and value != BLANK
    ]
    placeholders = stale and not any(value for _, value in saved)
    for cell, value in saved:
        if value is None or placeholders:
            raise refusal(
                Fault.NOT_CALCULATED,
                f"Cell {cell.coordinate} of the sheet {quoted(sheet.title)} is a formula with no "
                "saved value. Open the workbook in a spreadsheet program and save it again.",
                line=cell.row,
                entry=cell.column,
            )


def _read_grid(grid: list[tuple[Any, ...]], request: Request) -> Loaded:
    # Only numbers that are stored as text have a decimal mark. Find their mark, and then turn the
    # other numbers into text with the same mark.
    texts = (Row(0, [_text(value, ".") for value in row if isinstance(value, str)]) for row in grid)
    decimal = decimal_mark(texts, request)
    mark = "," if decimal == "comma" else "."

    def rows() -> Iterator[Row]:
        return (Row(at, [_text(value, mark) for value in row]) for at, row in enumerate(grid, 1))

    return read_blocks(rows, replace(request, decimal=decimal), "Excel workbook")


def _text(value: Any, mark: str) -> str:
    if isinstance(value, float):
        return repr(value).replace(".", mark)
    return "" if value is None else plain(str(value)).strip()
