"""Find a matrix in nested lists and dictionaries, which come from JSON or from R code.

The numbers in them are still text, so that they are read by the same rules as a table's cells.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ..common.loaded import Loaded, Order, refusal
from ..common.notes import Fault, quoted
from ..common.parts import PartKind, choose, dotted
from ..common.request import DEEPEST, Request, too_deep
from ..common.triplets import from_triplets, list_limits
from .cells import is_number
from .rows import Row, to_array
from .table import read_table

COMMENT = re.compile(r"/\*(?s:.*?)\*/|(?://|[#%]).*+")
GAP = rf"(?:\s*+(?:{COMMENT.pattern}))*+\s*+"
JSON = re.compile(rf"""{GAP}(?:\[{GAP})?\{{{GAP}["']|\s*+(?=/\*){GAP}\[""")
ROW_NAME = re.compile(r"(?:r|row|eq|equation)[ _]?\d+", re.IGNORECASE)
SIDE = re.compile("[0-9]{1,18}")
ROW_COUNT, COLUMN_COUNT = re.compile(r"(?i)m|n?_?rows?"), re.compile(r"(?i)n|n?_?col(?:umn)?s?")


def read_json(text: str, request: Request) -> Loaded:
    """Read an object of named matrices, or a table as pandas' `to_json` writes it."""
    if text.count(",") > max(request.limits.dense_entries * 2, request.limits.sparse_entries * 4):
        request.admit(1, text.count(","))
    if '"' not in text:  # a dictionary as Python prints it
        text = text.replace("'", '"')
    try:
        value = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except RecursionError:
        raise too_deep() from None
    except json.JSONDecodeError as error:
        if comment := COMMENT.match(text, error.pos):
            raise refusal(
                Fault.UNSUPPORTED,
                f"Line {error.lineno} has the comment {quoted(comment[0])}, and JSON allows none. "
                "Remove it.",
                line=error.lineno,
            ) from None
        raise refusal(
            Fault.SYNTAX,
            f"Line {error.lineno}: the JSON is not understood from {quoted(text[error.pos :])}. "
            "Check that it is whole.",
            line=error.lineno,
        ) from None
    return read(value, "JSON", "C", request)


def read(value: Any, format: str, order: Order, request: Request) -> Loaded:
    """Read the matrix in a value, and its b."""

    def load(item: Any, request: Request) -> Loaded:
        return replace(_load(item, format, request), order=order)

    found = _arrays("", value, 0)
    parts = {name: dotted(name, _shape(item), partial(load, item)) for name, item in found}
    return parts[""].load(request) if "" in parts else choose(parts, PartKind.VARIABLE, request)


def _arrays(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """Yield lists and tables. A table is a tuple of its names, its rows and any stated shape."""
    if depth > DEEPEST:
        raise too_deep()
    if (table := _table(value)) and (turned := _by_rows(value)):
        yield f"{name} by rows".strip(), turned
        yield f"{name} by columns".strip(), table
    elif table:
        yield name, table
    elif isinstance(value, dict):
        _refuse_flattened(value)
        for key, item in value.items():
            yield from _arrays(f"{name}.{key:.80}" if name else key[:80], item, depth + 1)
    elif _is_numeric(value):
        yield name, value


def _refuse_flattened(value: dict[str, Any]) -> None:
    """Refuse a matrix given as its size and one flat list, which may go by rows or by columns."""
    counts = {k: int(v) for k, v in value.items() if isinstance(v, str) and SIDE.fullmatch(v)}
    m, n = (
        next((count for key, count in counts.items() if side.fullmatch(key)), 0)
        for side in (ROW_COUNT, COLUMN_COUNT)
    )
    shapes = [_shape(item) for item in value.values() if _is_numeric(item)]
    if m > 1 and (m * n,) in shapes and all(len(shape) == 1 for shape in shapes):
        raise refusal(
            Fault.AMBIGUOUS,
            f"The {m}×{n} matrix is one flat list, which could go by rows or by columns. "
            "Save it as a list of rows, such as [[1, 2], [3, 4]].",
        )


def _table(value: Any) -> tuple[list[Any], list[Any], Any] | None:
    """Return a table's column names, rows and stated shape, or None if the value is no table."""
    if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
        names = list(value[0])
        alike = all(row.keys() == value[0].keys() for row in value)
        return (names, [[row[name] for name in names] for row in value], None) if alike else None
    if not isinstance(value, dict) or "A" in value:
        return None
    if isinstance(value.get("columns"), list) and _is_numeric(value.get("data")):
        return value["columns"], value["data"], None
    columns = {name: column for name, column in value.items() if name != "shape"}
    first = next(iter(columns.values()), None)
    if isinstance(first, dict):  # keyed by the rows' names
        if not all(isinstance(c, dict) and c.keys() == first.keys() for c in columns.values()):
            return None
        columns = {name: [column[key] for key in first] for name, column in columns.items()}
    flat = all(
        isinstance(c, list) and c and not isinstance(c[0], list | dict) for c in columns.values()
    )
    if not flat or len(set(map(len, columns.values()))) != 1:
        return None
    return list(columns), list(map(list, zip(*columns.values(), strict=True))), value.get("shape")


def _by_rows(value: Any) -> Any:
    """Read a table with its keys as the names of rows. Return None if they cannot be that."""
    rows = list(value.values()) if isinstance(value, dict) else [None]
    if isinstance(rows[0], dict) and not all(map(str.isdigit, rows[0])):
        return _table(rows)
    return rows if isinstance(rows[0], list) and all(map(ROW_NAME.fullmatch, value)) else None


def _is_numeric(value: Any) -> bool:
    filled = isinstance(value, list) and bool(value)
    return filled and any(not isinstance(item, str) or is_number(item) for item in value)


def _shape(item: Any) -> tuple[int, ...]:
    if isinstance(item, tuple):
        return len(item[1]), len(item[0])
    return (len(item), len(item[0])) if isinstance(item[0], list) else (len(item),)


def _load(item: Any, format: str, request: Request) -> Loaded:
    if not isinstance(item, tuple):
        rows = item if isinstance(item[0], list) else [item]
        return Loaded(to_array(_rows(rows), "point", request, "Row"), None, format)
    names, rows, shape = item
    if shape is not None:
        sides = [int(side) for side in _cells(shape) if SIDE.fullmatch(side)]
        keys = [key for key in ("row", "col", "data") if key in names]
        if len(sides) != 2 or len(keys) != 3:
            raise refusal(
                Fault.UNSUPPORTED,
                "The key “shape” is understood only with two numbers, and together with the keys "
                "“row”, “col” and “data”. Otherwise, save the matrix as a list of rows.",
            )
        table = to_array(_rows(rows), "point", list_limits(request), "Entry")
        A, notes = from_triplets(
            table[:, list(map(names.index, keys))], request, 0, (sides[0], sides[1])
        )
        return Loaded(A, None, format, tuple(notes))
    header = [
        name if name and not is_number(name) else f"x{k}" for k, name in enumerate(_cells(names), 1)
    ]
    return read_table(lambda: _rows([header, *rows], 0), request, format)


def _rows(rows: list[Any], start: int = 1) -> Iterator[Row]:
    return (Row(at, _cells(row)) for at, row in enumerate(rows, start))


def _cells(row: Any) -> list[str]:
    cells = row if isinstance(row, list) else [row]
    if any(isinstance(cell, list | dict) for cell in cells):
        raise refusal(
            Fault.WRONG_SHAPE,
            "The array has more than two dimensions. Save a two-dimensional slice.",
        )
    return list(map(str, cells))
