"""Read the matrix in a table of cells, whether that came from text or from a spreadsheet."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TypeAlias

from ....base.plurals import counted
from ..common.loaded import Loaded, refusal
from ..common.notes import Advice, Fault, Kind, Note, listed, quoted
from ..common.request import NO_RHS, Request, ask
from ..common.sides import take_column, took_b
from ..common.triplets import (
    AS_TRIPLETS,
    from_triplets,
    has_size_line,
    list_limits,
    may_be_triplets,
)
from .cells import COMMENT
from .headings import remark_columns, right_side
from .layout import Layout, counts, find_layout
from .rows import Row, decimal_mark, decimal_notes, to_array

Source: TypeAlias = Callable[[], Iterable[Row]]

HEAD_ROWS = 40
TOTALS = {"total", "totals", "sum", "grand total"}
SKIPPED = {
    Kind.COMMENTS: "comment line",
    Kind.EMPTY_ROWS: "empty row",
    Kind.EMPTY_COLUMNS: "empty column",
}


def read_table(source: Source, request: Request, format: str, delimiter: str = "") -> Loaded:
    """Read a table. Each call of `source` yields its rows afresh. A sheet has no `delimiter`."""
    unit = "Line" if delimiter else "Row"
    skipped: Counter[Kind] = Counter()
    head = list(islice(_filled(source(), Counter()), HEAD_ROWS))
    if not head:
        raise refusal(
            Fault.NO_MATRIX,
            "There are only comments and empty rows. Give at least one row of numbers.",
        )
    header, remarks = remark_columns(head)
    if remarks and delimiter != " ":
        names = [header.cells[k] for k in sorted(remarks)]
        rest = read_table(
            partial(_leaving_out, remarks, header, source), request, format, delimiter
        )
        return rest.noting(Note(f"Skipped the labels under {listed(names)}."))
    gaps = _empty_columns(head)
    layout = find_layout([_without(gaps, row, unit) for row in head], request, delimiter == " ")

    def body(tally: Counter[Kind]) -> Iterator[Row]:
        for row in _filled(source(), tally):
            if row.at >= layout.body[0].at:
                row = _without(gaps, row, unit) if gaps else row
                yield _unlabelled(row, layout.labels, unit) if layout.labels else row

    decimal = decimal_mark(body(Counter()), request, doubt_points=delimiter == ";")
    names = [name for k, name in enumerate(layout.names) if k not in layout.labels]
    width = len(names) if request.header != "yes" else 0
    is_list = bool(layout.entries) or request.layout == "triplets"
    A = to_array(body(skipped), decimal, list_limits(request) if is_list else request, unit, width)
    if gaps:
        skipped[Kind.EMPTY_COLUMNS] = len(gaps)
    notes = [Note(f"Skipped {counted(n, SKIPPED[kind])}.", kind) for kind, n in skipped.items()]
    notes += _layout_notes(layout, is_list)
    notes += decimal_notes(decimal)
    loaded, named = Loaded(A, None, format, tuple(notes)), len(names) == A.shape[1]
    if named and layout.entries:
        entries, more = from_triplets(A[:, layout.entries], request)
        return replace(loaded, A=entries).noting(*more)
    if named and not is_list and len(names) > 1:
        loaded = _with_headed_side(loaded, names, request)
    return loaded if request.layout or loaded.b is not None else _doubting_entries(loaded, request)


def _with_headed_side(loaded: Loaded, names: list[str], request: Request) -> Loaded:
    """Take the column whose heading names b, if there is one, out of A."""
    sides = [name for name, count in Counter(names).items() if name and count == 1]
    if (k := right_side(names, request.rhs)) is None:
        return replace(loaded, sides=tuple(sides))
    place = "the last column" if k == len(names) - 1 else f"column {k + 1}"
    note = took_b(f"Took {place} as b, because of its heading.")
    if request.rhs:
        sides[sides.index(names[k])] = request.rhs
    elif 0 < k < len(names) - 1:
        others = (NO_RHS, *(name for name in sides if name != names[k]))
        statement = f"Left {place} out of A, because its heading names b."
        note = Note(
            statement, Kind.LEFT_OUT, Advice("rhs", others, "If it belongs to A"), doubtful=True
        )
    return take_column(replace(loaded, sides=tuple(sides)), k, note)


def _doubting_entries(loaded: Loaded, request: Request) -> Loaded:
    """Add a note, or ask, if three columns look like a list of entries."""
    kept = "Kept the three columns as the columns of A."
    if not has_size_line(loaded.A):
        if may_be_triplets(loaded.A):
            return loaded.noting(Note(kept, Kind.MAYBE_TRIPLETS, AS_TRIPLETS))
        return loaded
    if loaded.A[1:, :2].all() and (len(loaded.A) > 10 or ".mtx" in request.name.lower()):
        raise ask(
            "layout",
            "This looks like a Matrix Market file without its first line: it has a size line and "
            "then a list of entries. If the entries are one triangle of a symmetric matrix, put "
            "the %%MatrixMarket line back.",
        )
    doubt = f"The first line may be a size line. {kept}"
    return loaded.noting(Note(doubt, Kind.SIZE_LINE, AS_TRIPLETS, doubtful=True))


def _filled(rows: Iterable[Row], skipped: Counter[Kind]) -> Iterator[Row]:
    """Drop comments, empty rows and the empty cells that end a row."""
    blanks = 0
    for row in rows:
        cells = row.cells
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            blanks += 1
        elif COMMENT.match(cells[0]) and (cells[0].strip("#") or len(cells) == 1):
            skipped[Kind.COMMENTS] += 1
        else:
            if blanks:
                skipped[Kind.EMPTY_ROWS] += blanks
                blanks = 0
            yield row


def _leaving_out(columns: set[int], header: Row, source: Source) -> Iterator[Row]:
    for row in source():
        cells = [cell for k, cell in enumerate(row.cells) if k not in columns]
        yield row._replace(cells=cells) if row.at >= header.at else row


def _empty_columns(head: list[Row]) -> set[int]:
    """Return the columns that are empty throughout: a margin, or a gap between A and b."""
    blank = {k for k, cell in enumerate(head[-1].cells) if not cell}
    rows = [row.cells for row in head if len(row.cells) > 1]
    empty = {k for k in blank if not any(k < len(cells) and cells[k] for cells in rows)}
    return empty if len(rows) > 1 else set()


def _without(gaps: set[int], row: Row, unit: str) -> Row:
    if len(row.cells) == 1:
        return row
    if filled := [k for k in gaps if k < len(row.cells) and row.cells[k]]:
        raise refusal(
            Fault.EMPTY_CELL,
            f"{unit} {row.at} has an entry in column {min(filled) + 1}, but that column is empty "
            "in the rows above. Write 0 for a zero.",
            line=row.at,
            entry=min(filled) + 1,
        )
    return row._replace(cells=[cell for k, cell in enumerate(row.cells) if k not in gaps])


def _unlabelled(row: Row, labels: set[int], unit: str) -> Row:
    cells = [cell for k, cell in enumerate(row.cells) if k not in labels]
    if row.cells[0].lower() in TOTALS or not cells:
        raise refusal(
            Fault.SYNTAX,
            f"{unit} {row.at}, {quoted(row.cells[0])}, is not a row of the matrix. Remove it.",
            line=row.at,
        )
    return Row(row.at, cells)


def _layout_notes(layout: Layout, is_list: bool) -> list[Note]:
    notes = []
    column = [row.cells[0] for row in layout.body]
    if layout.titles:
        titles = [" ".join(row.cells[:40]).strip() for row in layout.titles]
        notes.append(Note(f"Skipped the title {listed(titles, most=3)}."))
    if layout.header:
        notes.append(Note(f"Skipped the header {quoted(', '.join(layout.header.cells[:40]))}."))
    if others := [layout.names[k] for k in sorted(layout.labels - {0})]:
        notes.append(Note(f"Skipped the labels under {listed(others)}."))
    if layout.names[:2] == ["", "X"] and counts(
        [row.cells[1] for row in layout.body if row.cells[1:]]
    ):
        doubt = "Kept the column “X” as data. If it holds R's row numbers, delete it from the file."
        notes.append(Note(doubt, doubtful=True))
    if 0 in layout.labels:
        example = quoted(column[0])
        notes.append(Note(f"Skipped the first column, which labels the rows ({example}, …)."))
    elif len(column) > 3 and len(layout.body[0].cells) > 1 and counts(column) and not is_list:
        skip = Advice("index", ("yes",), "If it numbers the rows")
        notes.append(Note("Kept the first column as data.", advice=skip))
    return notes
