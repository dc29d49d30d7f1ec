"""One matrix as a console prints it: scaled, in bands of columns, with labels, or sparse.

A console prints a wide matrix a few columns at a time. Each such group is called a band here.
"""

import re
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import TypeAlias

from ....base.plurals import counted
from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, Note, quoted
from ..common.request import Request
from ..common.triplets import from_triplets, list_limits
from .cells import cut_short, is_word, refuse_dots
from .decoding import SAMPLE, lines
from .layout import DATE, counts
from .rows import Row, to_array
from .table import read_table

Line: TypeAlias = tuple[int, str]

FORMAT = "Console output"
SCALE = r"1(?:\.0*)?(?P<power>e[-+]\d+) +\*"
BAND = r"Columns? (?P<first>\d{1,9})(?: (?:through|and) (?P<last>\d{1,9}))?:?"
ENTRY = r"\((?P<i>\d+),(?P<gap> *)(?P<j>\d+)\)\s++(?P<arrow>-> +)?(?P<value>\(?[-+]?[\w.].*)"
CAPTION = "|".join(
    [
        r"\d+[×x]\d+ (?:sparse |complex )*(?:single|double|logical|u?int\d+) \w.*",  # MATLAB
        r"\d+×\d+(?: complex)?",
        r"Compressed Column Sparse .*",  # Octave
        r"\d+ x \d+ (?:\w+ )?Matrix of class .*",  # R
        r"(?:\d+×\d+|\d+-element) \w+\{.*:",  # Julia
        r"<[^<\n]{0,40}sparse (?:array|matrix).*|with \d+ stored elements.*|Coords\s+Values",
        r"\[\d+ rows x \d+ columns\]",  # pandas
    ]
)
SERIES = r"(?:Name: .{0,99})?dtype: \w+"
R_LABELS = r"\[\d+,?\] +[^][\s|]|\[,\d+\]"
MARK = re.compile(
    rf"(?m)^[ \t]*+(?:{R_LABELS}|"
    rf"(?:{SCALE}|Columns \d+ (?:through|and) \d+:?|(?<= )Column 2:?|{ENTRY}|{CAPTION}) *+$)"
)
SHAPE = re.compile(r"(?:^<?|rows = |shape \()(\d{1,18})(?: ?[×x] ?|, cols = |, )(\d{1,18})")
STORED = re.compile(r"(?:nnz = |with |\()(\d{1,18})(?: \[|\)| stored| nonzero)")
CELL = re.compile(r"[^\s\\]*[\d.] ?[-+] +[\d.][-+\d.e]*+[ij]m?\b|[^\s\\]+")


def recognises(text: str, request: Request) -> bool:
    """Say whether the text has a line that only consoles write, or is a printed data frame."""
    if not is_spaced(text):
        return False
    if MARK.search(text, 0, SAMPLE) or re.fullmatch(SERIES, _last_line(text)):
        return True
    head = islice((line for line in lines(text[:SAMPLE]) if line[1].strip()), 4)
    return _is_frame(_without_axis_name(list(head)), request)


def is_spaced(text: str) -> bool:
    """Say whether the last line could be a console's, which has no delimiters or brackets."""
    last = _last_line(text)
    own = MARK.match(last) or re.fullmatch(SERIES, last) or "[ reached " in last
    return bool(own) or not re.search(r"[,;|\]}]", last)


def read(text: str, request: Request) -> Loaded:
    """Read the matrix, and check it against any size that is stated."""
    refuse_dots(text)
    captions, power = [], ""
    content: list[Line] = []
    for at, line in lines(text):
        if re.fullmatch(f"{CAPTION}|{SERIES}|(Diagonal|Permutation) Matrix", line.strip()):
            captions.append(line.strip())
        elif not content and (scale := re.fullmatch(SCALE, line.strip())):
            power = scale["power"]
        elif line.strip():
            content.append((at, line))
    size, stored = SHAPE.search(caption := " ".join(captions)), STORED.search(caption)
    shape = (int(size[1]), int(size[2])) if size else None
    notes = [Note(f"Multiplied the entries by the scale factor 1{power}.")] if power else []
    if not content:
        raise refusal(
            Fault.NO_MATRIX, "The output shows no entries. Print the matrix itself, or save it."
        )
    if re.fullmatch(ENTRY, content[0][1].strip()):
        if stored and int(stored[1]) > len(content):
            raise cut_short(content[min(25, len(content) - 1)][1][:40])
        return _sparse(content, power, shape, request, notes)
    content = _without_axis_name(content)
    if re.fullmatch(SERIES, _last_line(text)):
        rows = [Row(at, _cells(line, "")[-1:]) for at, line in content]
    elif re.match(r" *\[\d+\] ", content[0][1]):
        rows = [_r_vector(content)]
    else:
        is_frame = _is_frame(content, request)
        if is_frame:
            notes.append(Note("Skipped the first column, which labels the rows."))
        labelled = is_frame or any(re.match(rf" *(?:{R_LABELS})", line) for _, line in content[:2])
        rows = list(_joined(content, power, labelled))
    loaded = read_table(lambda: rows, request, FORMAT, "\t")
    m, n = loaded.A.shape
    if loaded.b is not None:
        n += 1  # b was one of the printed columns
    if shape and (m, n) != shape:
        raise refusal(
            Fault.DAMAGED,
            f"The output says that the matrix is {shape[0]}×{shape[1]}, but it shows {m}×{n} "
            "entries. Copy all of the output.",
        )
    return loaded.noting(*notes)


def _last_line(text: str) -> str:
    return text[-SAMPLE:].rstrip().rpartition("\n")[2]


def _is_frame(content: list[Line], request: Request) -> bool:
    """Say whether the lines are a data frame as pandas and R print one.

    Every column but the first then has a name above it, aligned with its right edge.
    """
    header, *rows = [line for _, line in content[:3]] or [""]
    rows = [row for row in rows if not row.startswith("   ")]  # skip the next band's heading
    if not rows or header[0] != " " or "no" in (request.index, request.header):
        return False
    names, labels = CELL.findall(header), [row.split()[0] for row in rows]
    if any(len(_ends(row)) != len(names) + 1 for row in rows) or len(set(labels)) < len(labels):
        return False
    if not all(label.isdigit() or is_word(label) or DATE.match(label) for label in labels):
        return False
    flush = all(_ends(row)[1:] == _ends(header) for row in rows)
    return counts(names, (0,)) or (flush and all(map(is_word, names)) and names != ["A", "b"])


def _without_axis_name(content: list[Line]) -> list[Line]:
    """Drop the line under the header on which pandas prints the name of the index."""
    named = {
        at
        for (_, above), (at, line) in pairwise(content)
        if above[0] == " " and re.fullmatch(r"[^\W\d]\S*+  +\\?", line)
    }
    return [line for line in content if line[0] not in named]


def _r_vector(content: list[Line]) -> Row:
    """Join the lines of an R vector. Each starts with its first entry's position, such as [7]."""
    cells: list[str] = []
    for at, line in content:
        if line.split()[0] != f"[{len(cells) + 1}]":
            raise refusal(
                Fault.DAMAGED,
                f"Line {at}, {quoted(line)}, does not continue the vector. Copy all of the output.",
                line=at,
            )
        cells += _cells(line, "")[1:]
    return Row(content[0][0], cells)


def _ends(line: str) -> list[int]:
    return [cell.end() for cell in CELL.finditer(line)]


def _cells(line: str, power: str) -> list[str]:
    line = re.sub(r"[\d.]+", rf"\g<0>{power}", line) if power else line
    return ["0" if cell in ".⋅" else cell.replace(" ", "") for cell in CELL.findall(line)]


def _sparse(
    content: list[Line],
    power: str,
    shape: tuple[int, int] | None,
    request: Request,
    notes: list[Note],
) -> Loaded:
    rows, origin = [], 1
    for at, line in content:
        if line.split() == [":", ":"]:
            raise cut_short(": :")
        if not (entry := re.fullmatch(ENTRY, line.strip())):
            raise refusal(
                Fault.SYNTAX,
                f"Line {at}, {quoted(line)}, is not an entry of the matrix. Remove it.",
                line=at,
            )
        origin = 0 if entry["gap"] and not entry["arrow"] else 1  # only SciPy counts from 0
        rows.append(Row(at, [entry["i"], entry["j"], *_cells(entry["value"], power)]))
    table = to_array(rows, "point", list_limits(request), width=3)
    A, more = from_triplets(table, request, origin, shape)
    counting = Note(f"Counted rows and columns from {origin}.")
    return Loaded(A, None, FORMAT, (*notes, counting, *more))


def _joined(content: list[Line], power: str, labelled: bool) -> Iterator[Row]:
    """Join the bands into whole rows. A header comes first if the columns have names."""
    names: list[str] = []
    rows: list[Row] = []
    first = 1 if labelled else 0  # the first cell that is data
    for heading, band in _bands(content, labelled):
        width = len(rows[0].cells) if rows else 0
        cut = [Row(at, _cells(line, power)[first:]) for at, line in band]
        if not cut or (rows and len(cut) != len(rows)):
            raise refusal(
                Fault.DAMAGED,
                f"The part under {quoted(heading.strip())} has {counted(len(cut), 'row')}, so "
                "some of the matrix is missing. Copy all of the output.",
            )
        if labelled:
            names += _names(heading, band[0][1])
        elif span := re.fullmatch(BAND, heading.strip()):
            wanted = int(span["first"]), int(span["last"] or span["first"])
            if any((width + 1, width + len(row.cells)) != wanted for row in cut):
                raise refusal(
                    Fault.DAMAGED,
                    f"{quoted(span[0])} does not match the columns that are shown. Copy all of "
                    "the output.",
                )
        for row, more in zip(rows, cut, strict=False):
            row.cells.extend(more.cells)
        rows = rows or cut
    if any(map(is_word, names)):
        yield Row(0, [name if is_word(name) else f"x{k}" for k, name in enumerate(names, 1)])
    yield from rows


def _bands(content: list[Line], labelled: bool) -> list[tuple[str, list[Line]]]:
    """Split the lines at each heading, which is “Columns 1 through 8” or a line of names."""
    bands: list[tuple[str, list[Line]]] = []
    margin = _ends(content[min(1, len(content) - 1)][1])[:1]
    for k, (at, line) in enumerate(content):
        named = labelled and (not k or (bool(margin) and line[: margin[0]].isspace()))
        if (named and not re.match(r" *\[\d", line)) or re.fullmatch(BAND, line.strip()):
            bands.append((line, []))
        elif bands:
            bands[-1][1].append((at, line))
        else:
            bands.append(("", [(at, line)]))
    return bands


def _names(heading: str, row: str) -> list[str]:
    """Return a name for each column. R leaves blanks where columns have none."""
    found = {name.end(): name[0] for name in CELL.finditer(heading)}
    ends, names = _ends(row)[1:], list(found.values())
    if found.keys() <= set(ends):
        return [found.get(end, "") for end in ends]
    return ([""] * len(ends) + names)[len(names) :]
