"""What a table's headings say: which column is b, or that the table is a list of entries."""

import re

from ..common.notes import quoted
from ..common.request import Request, ask
from .cells import COMMENT, is_number, is_word
from .rows import Row

SIDE = re.compile(r"(vector )?b( vector)?|rhs|right.hand.side", re.IGNORECASE)
A_AND_B = re.compile(r"\W*A\W+b\W*")
SYMBOL = re.compile(r"[^\W\d]\w?|\w+\d|rhs", re.IGNORECASE)
PLACES = [
    re.compile(rf"({name})(.?(id|idx|ind|index))?", re.IGNORECASE)
    for name in ("i|r|rows?", "j|c|col(umn)?s?")
]
VALUE = re.compile(r"[avsxw]|a.?ij|val(ue)?s?|data|entry|weight|coef\w*|re(al)?", re.IGNORECASE)
REMARKS = re.compile(r"(label|name|note|comment|remark|unit|description)s?", re.IGNORECASE)
IMAGINARY = re.compile(r"im(ag(inary)?)?", re.IGNORECASE)


def right_side(names: list[str], wanted: str | None) -> int | None:
    """Return the column of b: the one headed `wanted` or, if that is None, headed b or rhs.

    Among the headings a, b, c or r, g, b, the letter b does not mean the right-hand side.
    """
    lower = [name.lower() for name in names]
    if wanted is not None:
        among, wanted = (names, wanted) if wanted in names else (lower, wanted.lower())
        return among.index(wanted) if wanted and among.count(wanted) == 1 else None
    # A heading A may stand over many columns, as in A,,,b.
    spread = "" in names or lower.count("a") > 1 or {"A", "b"} <= set(names)
    lettered = "c" in lower or "g" in lower or ("a" in lower and not spread)
    found = [k for k, name in enumerate(lower) if SIDE.fullmatch(name)]
    found = [k for k in found if not (lettered and lower[k] == "b")]
    return found[0] if len(found) == 1 < len(names) else None


def entry_columns(names: list[str], request: Request) -> list[int]:
    """Return the columns of row, column and value, if the table is a list of entries."""
    places = _places(names)
    if not places or request.layout == "matrix" or (request.index and not request.layout):
        return []
    rest = [k for k in range(len(names)) if k not in places]
    if len(rest) > 1 and rest[0] == 0 and not VALUE.fullmatch(names[0]):
        del rest[0]  # this first column only numbers the lines
    if len(rest) != 1 and not (len(rest) == 2 and IMAGINARY.fullmatch(names[rest[1]])):
        return []
    spelled_out = all(len(names[k]) > 1 for k in places)
    return places + rest if request.layout or spelled_out or VALUE.fullmatch(names[rest[0]]) else []


def remark_columns(head: list[Row]) -> tuple[Row, set[int]]:
    """Return the header, and the columns after the first that hold remarks and have empty cells."""
    for place, row in enumerate(head[:3]):
        found = set()
        for k in (k for k, name in enumerate(row.cells) if k and REMARKS.fullmatch(name)):
            column = ["".join(below.cells[k : k + 1]) for below in head[place + 1 :]]
            if "" in column and not any(map(is_number, column)):
                found.add(k)
        if found:
            return row, found
    return head[0], set()


def in_comment(line: str, width: int, request: Request) -> list[str]:
    """Return the header in a comment, as `np.savetxt` writes it, if it affects the reading."""
    words = COMMENT.sub("", line, count=1).strip("#% \t")
    if A_AND_B.fullmatch(words) and width > 1:
        return [*["A"] * (width - 1), "b"]
    parted = re.search(r"[,;\t]", words)
    names = re.split(r"[,;\t]", words) if parted else words.replace("|", " ").split()
    names = [name.strip(' "') for name in names]
    if len(names) != width or request.header == "no" or not all(map(is_word, filter(None, names))):
        return []
    if entry_columns(names, request):
        return names
    if right_side(names, request.rhs) is None:
        return []
    if not (parted or request.header or request.rhs or all(map(SYMBOL.fullmatch, names))):
        raise ask(
            "header", f"The first row is the comment {quoted(line)}, which may name the columns."
        )
    return names


def _places(names: list[str]) -> list[int]:
    """Return the two columns that are headed as row and column numbers, or an empty list."""
    found = [[k for k, name in enumerate(names[:6]) if place.fullmatch(name)] for place in PLACES]
    return found[0] + found[1] if len(found[0]) == len(found[1]) == 1 else []
