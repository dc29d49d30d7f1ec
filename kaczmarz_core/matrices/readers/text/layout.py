"""Separate a table's titles, header and row labels from its numbers. If that is unclear, ask."""

import re
from dataclasses import dataclass
from statistics import mode

from ....errors import InputError
from ..common.loaded import refusal
from ..common.notes import Fault, quoted
from ..common.request import Request, ask
from .cells import is_number, is_word, number
from .headings import SIDE, entry_columns
from .rows import Row

# What pandas and readr call an index that was saved and read back as a column.
OLD_INDEX = re.compile(r"unnamed:[ _]0(\.\d+)*(_[xy])?|level_0|__index_level_0__|\.\.\.1")
INDEX_NAME = re.compile(
    r"|#|id|idx|index|rows?([ _.]?(id|no|num|number|names?))?|name|label|eq|equation|"
    + OLD_INDEX.pattern
)
COUNTER_NAME = re.compile(r"i|k|n|no\.?|nr\.?|n[°º]|№|num|number|line|obs")
WHOLE = re.compile(r"\d+([.,]0+)?")
UNIT = re.compile(r"[\[(]?(%|‰|°\w?|1/[^\W\d]\w*)[\])]?|[\[(][^\d]+[\])]")
DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")


@dataclass(frozen=True)
class Layout:
    """The first rows of a table, sorted into the numbers and what surrounds them."""

    titles: list[Row]
    header: Row | None
    names: list[str]  # the heading of every column
    labels: set[int]  # the columns that hold labels, and no data
    body: list[Row]
    entries: list[int]  # in a list of entries: the columns that hold row, column and value


def find_layout(rows: list[Row], request: Request, typed: bool) -> Layout:
    """Find the layout from the first rows of a table.

    In a `typed` table the delimiter is a space, so a title of several words looks like a row.
    """
    width = mode(len(row.cells) for row in reversed(rows[len(rows) // 2 :]))
    top = 0
    while top < len(rows) - 1 and _is_text(rows[top].cells, rows[top + 1 :], width, typed):
        top += 1
    units = 0 < top < len(rows) - 1 and _are_units(rows[top].cells)
    skipped = []
    if units:
        skipped, rows = [rows[top]], rows[:top] + rows[top + 1 :]
    body = rows[top:]
    index_last = not typed and not request.index and _ends_in_index(body)
    titles = [_padded(row, width, index_last) for row in rows[:top]]
    if not any(is_number(cell) for row in body for cell in row.cells):
        raise refusal(
            Fault.NO_MATRIX,
            f"No numbers were found in {quoted(' '.join(body[0].cells[:40]))}. Put each row of "
            "numbers on its own line, with commas, semicolons, tabs or spaces between the "
            "numbers.",
        )
    fitting = [row for row in titles if len(row.cells) == width]
    last = titles[-1].cells if titles else []
    short = len(last) == width - 1 > 1 and all(map(is_word, filter(None, last)))
    if len(last) > width > 1 and not typed and _names_index_or_b(titles[-1]):
        fitting = titles[-1:]  # a header over empty columns, which will be reported as an error
    # A title may stand above the header, and units below it.
    fitting = [row for row in fitting if request.rhs in row.cells] or fitting
    header = max(reversed(fitting), key=_names_index_or_b, default=None)
    if header is None and short and _has_unnamed_index(titles[-1], body, request):
        header = titles[-1]
    if header is None and len(body) > 1 and _has_numeric_header(body, request, typed, bool(titles)):
        header, body = body[0], body[1:]
    names = list(header.cells) if header else []
    if len(names) == width - 1 > 0:
        names.insert(0, "")
    titles = [row for row in titles if row is not header] + skipped
    lower = [name.lower() for name in names]
    others = _other_labels(lower, body, typed)
    if request.index != "no":
        others |= _moved_indices(lower, body)
    if entries := entry_columns([n for k, n in enumerate(names) if k not in others], request):
        return Layout(titles, header, names, others, body, entries)
    if request.index or (request.layout == "triplets" and width == 3):
        index = request.index == "yes"
    else:
        index = _has_index(header, lower, body, typed)
    labels = others | {0} if index else others
    return Layout(titles, header, names, labels, body, [])


def counts(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    """Say whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in starts)


def _ends_in_index(body: list[Row]) -> bool:
    """Say whether the last column is 0, 1, 2, … and the first cannot be the rows' labels."""
    first, last = _first_column(body), [row.cells[-1] for row in body]
    labelled = counts(first) or body[0].quotes or not is_number(first[0])
    return len(body) > 2 and counts(last, (0,)) and not labelled


def _padded(row: Row, width: int, index_last: bool) -> Row:
    """Put back the empty headings that were dropped from the end of a header.

    They stand over an index in the last column, or after b, as in "b","","" from R or b,A,, from a
    spreadsheet.
    """
    spread = row.quotes == width or row.cells[-1] == "A"
    after_b = spread and any(map(SIDE.fullmatch, row.cells[:-1] or row.cells))
    if after_b or (index_last and len(row.cells) == width - 1 > 1):
        return row._replace(cells=row.cells + [""] * (width - len(row.cells)))
    return row


def _is_text(cells: list[str], below: list[Row], width: int, typed: bool) -> bool:
    """Say whether a row is a title or a header of words. Numbers with one bad cell are not."""
    words, numbers = sum(map(is_word, cells[:100])), sum(map(is_number, cells[:100]))
    if not numbers:
        return words > 0
    if not is_word(cells[0]):
        return False
    if len(below) > 1 and all(map(is_word, below[0].cells[:100])):
        return True
    if len(cells) != width:
        return words >= numbers
    return typed and words > numbers and all(map(is_number, below[-1].cells[:100]))


def _are_units(cells: list[str]) -> bool:
    """Say whether a row under the header holds units that are symbols, such as % or 1/s."""
    filled = [cell for cell in cells[:100] if cell.strip("-")]
    return bool(filled) and all(map(UNIT.fullmatch, filled))


def _names_index_or_b(row: Row) -> bool:
    corner, last = row.cells[0].lower(), row.cells[-1].lower()
    return bool(corner and INDEX_NAME.fullmatch(corner)) or bool(SIDE.fullmatch(last))


def _has_numeric_header(rows: list[Row], request: Request, typed: bool, titled: bool) -> bool:
    """Say whether the first row is a header although it has numbers, such as 0, 1, 2 or years."""
    if request.header:
        return request.header == "yes"
    first, body = rows[0].cells, rows[1:]
    corner, column = first[0].lower(), _first_column(body)
    cause = f"The first row, {quoted(' '.join(first[:40]))}, may name the columns or be data."
    if len(first) == len(body[0].cells) - 1 > 1 and counts(first, (0,)) and counts(column, (0,)):
        return True  # as pandas prints a table
    if len(first) != len(body[0].cells):
        return False
    if request.rhs in first and is_word(request.rhs):
        return True  # the caller has named one of its cells as a heading
    if named_b := len(first) > 2 and first[-1].lower() in ("b", "rhs"):
        first = first[:-1]
    if len(first) > 1 and not is_number(corner):
        labelled = all(map(_is_label, column))
        if INDEX_NAME.fullmatch(corner) or COUNTER_NAME.fullmatch(corner):
            if (labelled and not COUNTER_NAME.fullmatch(corner)) or (
                counts(column) and counts(first[1:])
            ):
                return True
            if counts(column) or counts(first[1:], (0,)):
                raise ask("header", cause)
        elif labelled and _consecutive(first[1:]) and not _alike(corner, column[0].lower()):
            raise ask("header", cause)
        return False
    if named_b:
        return counts(first) or _are_years(first)
    if len(first) > 2 and is_word(first[-1]) and _are_years(first[:-1]):
        return True
    if counts(first, (0,)):  # pandas' default names, or a row of data
        decimals = all(re.search("[.,]", cell) for row in body for cell in row.cells)
        plausible = not typed and not titled and len(first) > 1 and len(first) + len(body) > 3
        if plausible or (decimals and len(first) + len(body) > 3):
            raise ask("header", cause)
    return False


def _has_unnamed_index(header: Row, body: list[Row], request: Request) -> bool:
    """Say whether a row of words that is one cell short is a header, as R and pandas write it."""
    if request.index:
        return request.index == "yes"
    column, names = _first_column(body), [name for name in header.cells if not SIDE.fullmatch(name)]
    if header.quotes and all(row.quotes for row in body):
        return True
    symbols = all(_alike(name, names[0]) for name in names)
    if symbols and len(body) > 1 and all(map(_is_label, column)):
        return True
    if not counts(column) or len(body) < 2:
        return False
    if symbols and (len(body) > 2 or column[0] == "0"):
        return True
    raise _ask_index(column)


def _has_index(header: Row | None, names: list[str], body: list[Row], typed: bool) -> bool:
    """Say whether the first column labels or numbers the rows."""
    column = _first_column(body)
    if len(body[0].cells) < 2:
        return False
    if all(map(_is_label, column)):
        return bool(names) or len(body) > 1
    if names and not typed and _are_labels(column):
        return True
    # R puts quotation marks around the names of rows, but not around numbers.
    quoted_names = all(0 < row.quotes < len(row.cells) and row.cells[0].isdigit() for row in body)
    if not header:
        if quoted_names and not counts(column):
            raise _ask_index(column)
        return quoted_names
    if not names[0]:
        return quoted_names or _is_corner(header, names, body)
    if INDEX_NAME.fullmatch(names[0]):
        if counts(column) or (not typed and not any("." in cell for cell in column)):
            return True
        raise _ask_index(column)
    if not counts(column) or len(body) < 2:
        return False
    stems = [_stem(name) for name in names if name not in ("b", "rhs")]
    odd_one_out = len(stems) > 2 and len(set(stems[1:])) == 1 and stems[0] != stems[1]
    odd_one_out &= "" not in names
    if COUNTER_NAME.fullmatch(names[0]) and (odd_one_out or len(names[0]) > 1):
        return True
    if COUNTER_NAME.fullmatch(names[0]) or odd_one_out:
        raise _ask_index(column)
    return False


def _is_corner(header: Row, names: list[str], body: list[Row]) -> bool:
    """Say whether an empty first heading stands over labels, and not over an unnamed column."""
    column = _first_column(body)
    if len(header.cells) < len(names):
        return True
    if "" in names[1:2]:  # as in ,,,b
        if counts(column) and len(body) > 1 and not header.quotes:
            raise _ask_index(column)
        return False
    if header.quotes and not body[0].quotes and not counts(column, (0,)):
        if all(map(str.isdigit, column)) and len(set(column)) == len(column):
            raise _ask_index(column)
        return False
    return True


def _other_labels(names: list[str], body: list[Row], typed: bool) -> set[int]:
    """Return the columns after the first that hold words, or are headed id or index."""
    if typed or len(body) < 2 or any(len(row.cells) != len(names) for row in body):
        return set()
    worded = {k for k in range(len(names)) if _are_labels([row.cells[k] for row in body])}
    return (worded | {k for k, name in enumerate(names) if name in ("id", "index")}) - {0}


def _moved_indices(names: list[str], body: list[Row]) -> set[int]:
    """Return the columns after the first that were once the index of a pandas table.

    Such a column has a heading like "Unnamed: 0", or it has no heading and holds 0, 1, 2, …
    """
    if any(len(row.cells) != len(names) for row in body):
        return set()
    lone_gap = names[1:].count("") == 1 and "a" not in names and len(body) > 2
    return {
        k
        for k, (name, *cells) in enumerate(zip(names, *(row.cells for row in body), strict=True))
        if (OLD_INDEX.fullmatch(name) and all(WHOLE.fullmatch(c) or _is_label(c) for c in cells))
        or (lone_gap and not name and counts(cells, (0,)))
    } - {0}


def _ask_index(column: list[str]) -> InputError:
    shown = quoted(" ".join(column))
    return ask("index", f"The first column, {shown}, may number the rows or be data.")


def _first_column(rows: list[Row]) -> list[str]:
    return [row.cells[0] for row in rows]


def _is_label(cell: str) -> bool:
    return is_word(cell) or bool(DATE.match(cell))


def _are_labels(column: list[str]) -> bool:
    """Say whether a column has no number, and most of it is words, as in control, 10 mg, blank."""
    return not any(map(is_number, column)) and 2 * sum(map(is_word, column)) > len(column)


def _are_years(cells: list[str]) -> bool:
    return _consecutive(cells) and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)


def _consecutive(cells: list[str]) -> bool:
    start = number(cells[0])
    return len(cells) > 1 and start is not None and counts(cells, (int(start.real),))


def _alike(one: str, other: str) -> bool:
    return _stem(one) == _stem(other) or len(one) == len(other) == 1


def _stem(name: str) -> str:
    return re.sub(r"\d+", "", name)
