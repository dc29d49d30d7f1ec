"""Matrix Market. SciPy's reader is not used: it reads 1.0D-03 as 1, and 2,5 as 2."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from ....base.arrays import Array
from ....base.plurals import counted
from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, Note, listed, quoted
from ..common.request import Request
from ..common.symmetry import MIRRORS, assemble, require_symmetry
from .decoding import SAMPLE, lines
from .rows import Row, decimal_mark, decimal_notes, to_array

BANNER = re.compile(r"^[ \t]*(?:%%[ \t]*|%)MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
CONTENT = re.compile(r"^[ \t]*[^%#\s].*", re.MULTILINE)
VALUE_COLUMNS = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1}
VALUE_COLUMNS |= {"complex": 2, "pattern": 0}
WORDS = [["matrix", "vector"], ["coordinate", "array"], list(VALUE_COLUMNS), ["general", *MIRRORS]]


def recognises(text: str) -> bool:
    """Say whether the text has a Matrix Market banner."""
    return bool(BANNER.search(text, 0, SAMPLE))


def read(text: str, request: Request) -> Loaded:
    """Read a file of any layout, field and symmetry."""
    banner = next(BANNER.finditer(text))
    kind, layout, field, symmetry = _kind(banner[1])
    sparse = layout == "coordinate"
    if kind == "vector":
        text = _as_one_column(text, banner.end(), sparse)
    start, (m, n, *stored) = _sizes(text, banner.end(), 3 if sparse else 2)
    request.admit(m, n, *stored)
    if symmetry != "general":
        require_symmetry((m, n), np.zeros(0), symmetry)
    triangle = n * (n - 1) // 2 + (0 if symmetry == "skew-symmetric" else n)
    if sparse:
        count, width = stored[0], 2 + VALUE_COLUMNS[field]
    else:
        count, width = m * n if symmetry == "general" else triangle, VALUE_COLUMNS[field]

    table, notes = _entries(text, start, count, width, request)
    v = np.ones(count) if field == "pattern" else table[:, -1]
    if field == "complex":
        v = table[:, -2] + 1j * v
    if sparse:
        i, j = _positions(table[:, :2], (m, n), text, start)
        A, more = assemble((m, n), i, j, v, symmetry, request)
        notes += more
    elif symmetry == "general":
        A = np.ascontiguousarray(v.reshape(n, m).T)
    else:
        A = _full(v, n, symmetry)
    if field == "pattern":
        notes.append(Note("The file gives positions only. Each entry was set to 1."))
    if text[: banner.start()].strip():
        notes.append(Note("Skipped the text above the %%MatrixMarket line."))
    if not text[-1].isspace():
        notes.append(
            Note("The last line has no line break. Check that its number was not cut short.")
        )
    return Loaded(A, None, f"Matrix Market ({layout}, {field}, {symmetry})", tuple(notes))


def _kind(banner: str) -> list[str]:
    words = [*banner.lower().split(), "", "", "", ""]
    if words[0] == "vector":
        words[3] = "general"
    for word, known in zip(words, WORDS, strict=False):
        if word not in known:
            raise refusal(
                Fault.DAMAGED,
                f"The %%MatrixMarket line has {quoted(word) if word else 'nothing'} where "
                f"{listed(known, 'or')} belongs. Correct that line.",
            )
    if words[1:3] == ["array", "pattern"]:
        raise refusal(
            Fault.DAMAGED, "A Matrix Market array cannot be a pattern. Correct the first line."
        )
    return words[:4]


def _as_one_column(text: str, start: int, sparse: bool) -> str:
    """Rewrite a vector as a matrix of one column.

    On the size line, the vector's length may be followed by the number of entries, by 1, or by
    nothing.
    """
    line = CONTENT.search(text, start)
    if not line or len(sizes := line[0].split()) > 2:
        return text
    body = text[line.end() :]
    if not sparse:
        return f"{text[: line.start()]}{sizes[0]} {sizes[1] if sizes[1:] else 1}{body}"
    body, found = re.subn(r"(?m)^[ \t]*[^%#\s]+", r"\g<0> 1", body)
    count = sizes[0] if sizes[-1] == "1" and found > 1 else sizes[-1]
    return f"{text[: line.start()]}{sizes[0]} 1 {count}{body}"


def _sizes(text: str, start: int, count: int) -> tuple[int, list[int]]:
    """Return where the size line ends, and its numbers."""
    if not (line := CONTENT.search(text, start)):
        raise refusal(
            Fault.DAMAGED, "The Matrix Market file ends before its size line. Download it again."
        )
    words = next(_rows(line[0], 0), Row(0, [])).cells
    if len(words) != count or not all(re.fullmatch(r"\+?[0-9]{1,18}", word) for word in words):
        at = text.count("\n", 0, line.start()) + 1
        wanted = "rows, columns and entries" if count == 3 else "rows and columns"
        raise refusal(
            Fault.DAMAGED,
            f"Line {at} is {quoted(line[0])}. It must give the numbers of {wanted}.",
            line=at,
        )
    return line.end(), [int(word) for word in words]


def _rows(text: str, start: int) -> Iterator[Row]:
    for at, line in lines(text, start):
        if "%" in line or "#" in line:
            line = re.sub(r"(^|\s)[%#].*", "", line)
        if cells := line.split():
            yield Row(at, cells)


def _entries(
    text: str, start: int, count: int, width: int, request: Request
) -> tuple[Array, list[Note]]:
    """Return the `count` lines of `width` numbers that follow `start`, and notes."""
    table, decimal = None, request.decimal or "point"
    if decimal == "point" and CONTENT.search(text, start):
        with suppress(ValueError):
            body = text[start:].encode("ascii").translate(bytes.maketrans(b"dD", b"ee"))
            table = np.loadtxt(io.BytesIO(body), comments=None, ndmin=2)
    if table is None or table.shape[1] != width or not np.isfinite(table).all():
        decimal = decimal_mark(_rows(text, start), request)
        table = to_array(_rows(text, start), decimal, None, width=width)
    if table.dtype.kind == "c":
        raise refusal(
            Fault.NOT_A_NUMBER,
            "Matrix Market writes a complex entry as two numbers. Remove the i or j.",
        )
    if len(table) != count:
        raise refusal(
            Fault.DAMAGED,
            f"The size line promises {counted(count, 'entry', 'entries')}, but the file has "
            f"{len(table):,}. Check that the file is whole, or correct the size line.",
        )
    return table, list(decimal_notes(decimal))


def _positions(pairs: Array, shape: tuple[int, int], text: str, start: int) -> Array:
    if (wrong := ((pairs < 1) | (pairs > shape) | (pairs != pairs.round())).any(axis=1)).any():
        at, cells, _ = next(islice(_rows(text, start), int(wrong.argmax()), None))
        raise refusal(
            Fault.BAD_INDEX,
            f"Line {at}: {quoted(' '.join(cells[:2]))} is not a position in a "
            f"{shape[0]}×{shape[1]} matrix. Count rows and columns from 1, or correct the size "
            "line.",
            line=at,
        )
    return pairs.T.astype(np.int64, order="C") - 1


def _full(v: Array, n: int, symmetry: str) -> Array:
    """Return the matrix whose lower triangle is v, column by column."""
    upper = ~np.tri(n, k=0 if symmetry == "skew-symmetric" else -1, dtype=bool)
    A = np.zeros((n, n), v.dtype)
    A[upper] = MIRRORS[symmetry](v)
    A.T[upper] = v
    require_symmetry((n, n), A.diagonal(), symmetry)
    return A
