"""What may stand above and below a table's numbers: a size line, and a b under its own label."""

import re
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import partial
from itertools import dropwhile, islice, pairwise, takewhile
from operator import not_

import numpy as np

from ....base.arrays import is_sparse
from ....errors import InputError
from ..common.loaded import AmbiguousError, Loaded
from ..common.notes import Advice, Kind, Note, quoted
from ..common.parts import Part, PartKind, choose
from ..common.request import Request
from ..common.sides import split_last_column
from ..common.triplets import from_triplets, lie_in, may_be_triplets
from .cells import is_number
from .rows import Row
from .table import Source, read_table

LABEL = re.compile(
    r"\W*+(?:(?:the|coefficient|matrix|ve[ck]t(?:or|eur)|rhs|right.hand.side|solution)\W++)*"
    r"(?P<name>right.hand.side|\w++)(?: vector| matrix)?\W*?(?:\(.*\)\W*)?",
    re.IGNORECASE,
)
NAMES = {"a": "A", "matrix": "A", "b": "b", "rhs": "b", "y": "y", "x": "x", "solution": "x"}
MOST_BLOCKS = 10
SIZES = re.compile(r"[1-9][0-9]{0,8}(?: [1-9][0-9]{0,8}){0,2}")


def read_blocks(source: Source, request: Request, format: str, delimiter: str = "") -> Loaded:
    """Read a table. It is split into blocks at its labels, if one block then fits A as its b."""
    read = partial(read_sized, format=format, delimiter=delimiter)
    blocks = {} if request.layout == "matrix" else _blocks(source, request)
    sides = [name for name in blocks if name in ("b", "y", request.rhs)]
    main = "A" if "A" in blocks else next((name for name in blocks if name not in sides), "")
    if not (sides and main):
        return read(source, request)
    parts = {name: Part(name, None, partial(read, rows)) for name, rows in blocks.items()}
    try:
        choose(parts, PartKind.BLOCK, replace(request, rhs=sides[0], vector=False), main)
    except AmbiguousError:
        raise
    except InputError as error:
        with suppress(InputError):
            kept = f"Kept the numbers under the label {quoted(sides[0])} in A."
            note = Note(f"{kept} {Note.of(error).statement}", doubtful=True)
            loaded = read(source, request)
            return loaded.noting(note) if "b" in sides else loaded
        raise
    return choose(parts, PartKind.BLOCK, request, main)


def read_sized(source: Source, request: Request, format: str, delimiter: str = "") -> Loaded:
    """Read a table whose first line may give its size.

    If that line could also be a row of the matrix, it is kept as a row, with a warning.
    """
    read = partial(read_table, format=format, delimiter=delimiter)
    head = list(islice(filter(_has_numbers, source()), 2))
    line = " ".join(head[0].cells[_margin(head[1]) :]).rstrip() if len(head) > 1 else ""
    if not SIZES.fullmatch(line) or request.header == "no":
        return read(source, request)
    sizes, line = list(map(int, line.split())), quoted(line)
    if len(sizes) == (width := sum(map(bool, head[1].cells))):
        loaded = read(source, request)
        m, n = loaded.A.shape
        if request.header or loaded.sides or is_sparse(loaded.A) or not _fits(sizes, m - 1, n):
            return loaded
        kind = Kind.LENGTH_LINE if n == 1 else Kind.SIZE_LINE
        doubt = f"The first line may be a size line, but {line} was kept as data."
        skip = Advice("header", ("yes",), "To skip it")
        return loaded.noting(Note(doubt, kind, skip, doubtful=True))
    # If the stated width matches the next row, the line is surely a size line, and an error in the
    # rows below it is the one to report. Otherwise such an error is ignored, and the whole table is
    # read again.
    is_sure = sizes[-1] == width and not request.header
    with nullcontext() if is_sure else suppress(InputError):
        below = replace(request, header="no")
        loaded = read(lambda: (row for row in source() if row.at != head[0].at), below)
        (m, n), note = loaded.A.shape, Note(f"Skipped the size line {line}.")
        if request.layout != "triplets" and _fits(sizes, m, n):
            return loaded.noting(note)
        if not request.layout and not request.vector and loaded.b is None and sizes == [m, n - 1]:
            took = "The rows have one more column than that size, and it was taken as b."
            return split_last_column(loaded.noting(note), took)
        if loaded.column is not None and sizes == [m, n + 1]:
            return loaded.noting(note)
        listed = len(sizes) == 2 and not is_sparse(loaded.A) and lie_in(loaded.A, np.array(sizes))
        if listed and request.layout != "matrix" and (request.layout or may_be_triplets(loaded.A)):
            A, notes = from_triplets(loaded.A, request, shape=(sizes[0], sizes[1]))
            return Loaded(A, None, format, (note, *notes))
    return read(source, request)


def _fits(sizes: list[int], m: int, n: int) -> bool:
    """Say whether these are the sizes of an m×n matrix or vector."""
    if m == 1:
        return n > 1 and sizes in ([n], [1, n])
    return sizes in ([m], [m, n], [m, n, m * n])


def _blocks(source: Source, request: Request) -> dict[str, Source]:
    """Return the rows under each label, by name. Rows above the first label belong to A."""
    starts, above = [(0, "A", False)], ""
    for row in source():
        first = next(filter(None, row.cells), "")
        if first and first[0] not in "-.0123456789" and len(starts) < MOST_BLOCKS:
            # If the rows are labelled a, b, c or r, g, b, then "b" labels an ordinary row.
            beside = first.rstrip(":=") in ("b", "rhs", request.rhs) and _has_numbers(row)
            if beside and not (len(above) == 1 and above.isalpha()):
                starts.append((row.at, _name(first, request), True))
            elif name := _name(" ".join(filter(None, row.cells[:20])), request):
                starts.append((row.at, name, False))
        above = first
    blocks: dict[str, Source] = {}
    for (at, name, beside), (end, _, _) in pairwise([*starts, (2**63, "", False)]):
        rows = partial(_between, source, at, end, beside)
        if any(map(_has_numbers, rows())):
            blocks[f"{name} at line {at}" if name in blocks else name] = rows
    return blocks


def _name(text: str, request: Request) -> str:
    """Return the name of the block that a label starts, or "" if the text is not such a label."""
    name = label["name"] if (label := LABEL.fullmatch(text[:80])) else ""
    if name == request.rhs:
        return name
    return "b" if name.lower().endswith(("hand side", "hand-side")) else NAMES.get(name.lower(), "")


def _between(source: Source, start: int, end: int, beside: bool) -> Iterator[Row]:
    """Yield the rows under a label, and any numbers beside it."""
    margin = 0
    for row in takewhile(lambda row: row.at < end, dropwhile(lambda row: row.at < start, source())):
        if row.at > start:
            yield row if any(row.cells[:margin]) else row._replace(cells=row.cells[margin:])
        elif beside:
            yield Row(row.at, [cell for cell in row.cells if cell.strip(":=")][1:])
        else:
            margin = _margin(row)


def _margin(row: Row) -> int:
    """Count the empty cells at the start of a row."""
    return len(list(takewhile(not_, row.cells)))


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row.cells[:100]))
