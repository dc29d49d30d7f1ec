"""CSV, TSV and text with spaces: find the delimiter, and cut the lines into cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice, takewhile

from ..common.loaded import Loaded, refusal
from ..common.notes import Advice, Fault, Note, quoted
from ..common.request import Request, ask
from .blocks import read_blocks, read_sized
from .cells import COMMENT, COMMENT_MARK, is_number, is_word
from .decoding import SAMPLE, lines
from .headings import in_comment
from .layout import counts
from .rows import Row
from .table import HEAD_ROWS

MARGIN = 100  # extra columns, such as labels, that a line may have beyond the limit
NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t]*\n', re.IGNORECASE)
RULE = re.compile(r"[\s|+:]*(?:---|===)[-=\s|+:]*$")
REMARK = re.compile(rf"\s{COMMENT_MARK}\s*[^\W\d].*")
LATER_WORD = re.compile(r"\n[^\w\n]*+[^\W\d]")  # a later line that could be a label
ONE_DECIMAL = re.compile(r"[-+]?\d+(,\d+)?([eE][-+]?\d+)?")
DECIMAL_COMMAS = Advice("decimal", ("comma",), "If the commas are decimal marks")


def read(text: str, request: Request) -> Loaded:
    """Read a table in text."""
    declared = DECLARED.match(text)
    start = declared.end() if declared else 0
    content = (line for _, line in lines(text, start) if line.strip() and not COMMENT.match(line))
    head = [REMARK.sub("", line[:SAMPLE]).strip() for line in islice(content, HEAD_ROWS)]
    delimiter = declared[1] if declared else _delimiter(head)
    notes: tuple[Note, ...] = ()
    if delimiter == "," and not declared and _may_be_one_column(head):
        if _is_one_column(head, request):
            delimiter, request = " ", replace(request, decimal="comma")
        else:
            notes = (Note("Read each line as two numbers.", advice=DECIMAL_COMMAS),)
    if not any(mark in text for mark in ('."' if delimiter == "," else ".,")):
        request = replace(request, decimal="point")  # saves searching every cell for a mark
    format = f"Text, separated by {NAMES[delimiter]}"
    rows = partial(_rows, text, start, delimiter, request.limits.side + MARGIN)
    header = _commented_header(text, rows(), request)
    reader = read_blocks if LATER_WORD.search(text) else read_sized
    return reader(lambda: chain(header, rows()), request, format, delimiter).noting(*notes)


def _delimiter(head: list[str]) -> str:
    """Find the delimiter from the lines of numbers only, since a title may have any punctuation."""
    bare = [re.sub(r'"[^"]*"', "0", line).rstrip(";") for line in head]
    data = [line for line in bare if re.match(r"[-+.(]*\d", line)] or bare[-1:]
    sample = "\n".join(data[len(data) // 4 :])
    words = sample.split()[:1000]
    for mark in ";|":
        if mark in sample and (sample.count(mark) >= sample.count("\t") or f"{mark}\t" in sample):
            return mark
    if "\t" in sample and not re.search(r"\d,[ \t]|\t,", sample):
        # Spaces and tabs may be mixed, but a space in 1 234,5 groups digits.
        mixed = re.search(r"\d +(?!\d{3}[.,])[-+]?\d", sample) and all(map(is_number, words))
        return " " if mixed else "\t"
    if "," not in sample:
        return " "
    spaced = re.search(r"\d +[-+]?\d", sample) and not re.search(r",\s|\s,", sample)
    return " " if spaced and all(is_number(word) or is_word(word) for word in words) else ","


def _commented_header(text: str, rows: Iterator[Row], request: Request) -> list[Row]:
    """Return the header that a comment holds, if numbers come next."""
    head = ((row, list(filter(None, row.cells[:100]))) for row in islice(rows, HEAD_ROWS))
    numeric = (row for row, cells in head if cells and all(map(is_number, cells[1:] or cells)))
    if not (first := next(numeric, None)):
        return []
    above = islice(lines(text[:SAMPLE].replace('"', "")), first.at - 1)
    filled = [(at, line.rstrip(",;\t ")) for at, line in above if line.strip(",;\t ")]
    comments = list(takewhile(lambda line: COMMENT.match(line[1]), reversed(filled[-3:])))
    width = sum(map(bool, first.cells))
    found = (Row(at, in_comment(line, width, request)) for at, line in comments)
    if not (header := next((row for row in found if row.cells), None)):
        return []
    names = iter(header.cells)
    return [Row(header.at, [cell and next(names) for cell in first.cells])]


def _rows(text: str, start: int, delimiter: str, most: int) -> Iterator[Row]:
    """Yield each line's cells. After `most` cells the row is too wide, and is split no further."""
    remarks = any(mark in text for mark in ("#", "%", "!", "//"))
    rules = "---" in text or "===" in text
    numbered = lines(text, start)
    for at, line in numbered:
        if remarks and COMMENT.match(line):
            yield Row(at, [line.strip()])
            continue
        if rules and RULE.match(line):
            continue
        line = REMARK.sub("", line) if remarks else line
        if delimiter != ";":
            line = line.rstrip("; ")
        if '"' in line:
            quotes = line.count('"') // 2 if line.lstrip().startswith('"') else 0
            yield Row(at, _quoted_cells(at, line, numbered, delimiter), quotes)
        elif delimiter != " ":
            yield Row(at, list(map(str.strip, line.split(delimiter, most))))
        elif "i" in line or "j" in line:
            yield Row(at, re.sub(r"(?<=[\d.]) ([-+]) +(?=[\d.eE+-]+[ij])", r"\1", line).split())
        else:
            yield Row(at, line.split(None, most))


def _quoted_cells(at: int, line: str, rest: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """Split a line that has quotes. A quoted cell may run on over the next lines."""

    def pieces() -> Iterator[str]:
        yield " ".join(line.split()) if delimiter == " " else line
        yield from (f" {more}" for _, more in islice(rest, 10))

    try:
        tidy = (re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', piece) for piece in pieces())
        cells = next(csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise refusal(
            Fault.SYNTAX,
            f"Line {at} has a stray quotation mark: {quoted(line)}. Remove that mark.",
            line=at,
        ) from None
    return [re.sub(r'^="(.*)"$', r"\1", cell.strip()) for cell in cells]


def _may_be_one_column(head: list[str]) -> bool:
    data = [line.rstrip(";") for line in head if not (is_word(line) and "," not in line)]
    return all(map(ONE_DECIMAL.fullmatch, data))


def _is_one_column(head: list[str], request: Request) -> bool:
    """Say whether lines such as 1,5 hold one number each, and not two."""
    if request.decimal:
        return request.decimal == "comma"
    data = [line.rstrip(";") for line in head if not is_word(line)]
    pairs = [line for line in data if "," in line]
    if not pairs:
        return False
    numbered = len(pairs) == len(data) and counts([line.split(",")[0] for line in data])
    thousands = all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", line) for line in pairs)
    if request.vector and len(data) > 1 and not numbered and not thousands:
        return True
    # No program writes a whole number as 05 or -0.
    telltale = any(re.search(r",0\d|^-0,", line) for line in pairs)
    one_heading = is_word(head[0]) and " " not in head[-len(data) - 1]
    if telltale or one_heading or (request.vector and len(data) > 1):
        raise ask("decimal", f"The comma in {quoted(pairs[0])} may or may not be a decimal mark.")
    return False
