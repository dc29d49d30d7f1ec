"""Matrices typed as code: [1 2; 3 4], [[1, 2], [3, 4]], A = np.array(…), or just 1 2; 3 4."""

import re
from collections.abc import Iterator
from functools import partial

from ....base.arrays import Array
from ....errors import InputError
from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, Note, quoted
from ..common.parts import PartKind, choose, variable
from ..common.request import DEEPEST, Request, ask, too_deep
from .cells import COMMENT_MARK, cut_short, is_number, refuse_dots
from .decoding import SAMPLE
from .rows import Row, decimal_notes, to_array

FORMAT = "Matrix literal"
COMMENT = re.compile(rf"(?m)(?=[#%!/if])(?:(?<![\w.)]){COMMENT_MARK}|^import |^from ).*")
OPENING = re.compile(
    r"[\s;]*+(?:(?P<name>\w+)\s*+(?:=|:=|<-)\s*+)?"
    r"(?P<call>(?:\w+\.)?(?:array|asarray|matrix|Matrix|tensor|sparse)\(\s*+)?"
    r"(?=[\[{]|\(\s*\()"
)
TITLE = re.compile(r"(?:[^\W\d_][^\[{(=\n]*\n\s*){0,3}")
BRACKETED_WORDS = re.compile(r"\[(?![ij]\b)[^\W\d_][^\]\n;]*\].*\n")
CALL_END = re.compile(r"\s*+(?:,\s*(?:dtype\s*=\s*)?[\w.'\"]*\s*)?\)")
TRANSPOSE = re.compile(r"\.T\b|\.?'|")
INNER = re.compile(r"[\[{(]((?:[^\[\]{}()]++|\([^(),]*+\))*+)[\]})]")
OPERATORS = set("+-*/^")
IMAGINARY = r"(?=(?:[\d.]+(?:[eE][-+]?\d+)?\*?)?[ij])"

# Other ways to write an entry or a row: Python's, and Mathematica's.
SPELLINGS = {
    r"\b(?:Fraction|Rational)\((-?\d+), ?(\d+)\)": r"\1/\2",
    r"(?<=[\[,])\s*+(?:np\.)?array\((\[[^][()]*+\])\)": r"\1",
    r"(?<=[\d.])`[\d.]*": "",
    r"(?<=[\d.])[ *]?I\b": "i",
    r"(?<=[-+] )I\b|(?<=[-{]|,)I\b|(?<=, )I\b": "1i",
}
CONTINUED = re.compile(r"\.\.\.(?![ ,]*+[-+.]?\d).*+(\n)?")
# NumPy shortens a long vector to three entries from each end. If the line breaks just after the
# dots, they look like MATLAB's mark for a line that continues.
ENDS = re.compile(r"(?=.{50})(?: *+[^\s,;]++){3} \.\.\.\n(?: *+[^\s,;]++){3}")


def recognises(text: str, request: Request) -> bool:
    """Say whether the text opens a bracket, or is one line whose rows end in semicolons."""
    title, code = _title_and_code(text[:SAMPLE])
    if opening := OPENING.match(code):
        return bool(opening["name"]) or not BRACKETED_WORDS.match(code)
    if title:
        return False
    if "\n" in code or ";" not in code.rstrip(";") or request.decimal == "comma":
        return False
    cells = [cell.strip() for cell in code.rstrip(";").split(";")]
    if not all(map(is_number, cells)):
        return True
    if "," in code and not request.decimal and len({cell.count(",") for cell in cells}) == 1:
        raise ask(
            "decimal", f"The commas in {quoted(code)} may separate entries or be decimal marks."
        )
    return bool(request.decimal) if "," in code else not request.name


def read(text: str, request: Request) -> Loaded:
    """Read one literal, or several that are assigned to names."""
    title, code = _title_and_code(text)
    if re.search(r"\w\(|[I`]", code):
        for spelling, plain in SPELLINGS.items():
            code = re.sub(spelling, plain, code)
    found = list(_statements(code if OPENING.match(code) else f"[{code}]", request))
    notes = decimal_notes(request.decimal or "point")
    if title:
        notes += (Note(f"Skipped the title {quoted(title)}."),)
    if len(found) == 1:
        return Loaded(found[0][1], None, FORMAT, notes)
    arrays = dict(found)
    if "" in arrays or len(arrays) < len(found):
        raise refusal(
            Fault.AMBIGUOUS,
            "There are several lists. Put one pair of brackets around the rows, or give each list "
            "a name of its own, as in A = [1 2; 3 4]; b = [5; 6].",
        )
    parts = {name: variable(name, A.shape, partial(arrays.get, name), FORMAT) for name, A in found}
    return choose(parts, PartKind.VARIABLE, request).noting(*notes)


def _title_and_code(text: str) -> tuple[str, str]:
    code = COMMENT.sub("", text).strip()
    title = next(TITLE.finditer(code))[0]
    return title.strip(), code[len(title) :]


def _statements(code: str, request: Request) -> Iterator[tuple[str, Array]]:
    at, code = 0, code.rstrip("; \t\n")
    while at < len(code):
        if not (opening := OPENING.match(code, at)):
            raise _unread(code[at:])
        at = _closing(code, opening.end())
        A = _array(code[opening.end() + 1 : at - 1], bool(opening["call"]), request)
        if opening["call"]:
            if not (end := CALL_END.match(code, at)):
                raise _unread(code[at:] or code)
            at = end.end()
        if mark := next(TRANSPOSE.finditer(code, at))[0]:
            A, at = (A.conj() if mark == "'" else A).T.copy(), at + len(mark)
        yield opening["name"] or "", A


def _closing(code: str, start: int) -> int:
    """Return the offset just past the bracket that closes the one at `start`."""
    depth = 0
    for bracket in re.compile(r"[\[\]{}()]").finditer(code, start):
        depth += 1 if bracket[0] in "[{(" else -1
        if depth > DEEPEST:
            raise too_deep()
        if not depth:
            return bracket.end()
    raise refusal(Fault.SYNTAX, "A bracket is never closed. Check that the whole matrix is there.")


def _array(inside: str, python: bool, request: Request) -> Array:
    if nested := bool(re.match(r"\s*(?:[\[{]|\([^()]*,)", inside)):
        if stray := INNER.sub("", inside).strip(",; \t\n"):
            refuse_dots(stray)
            raise _unread(stray)
        rows = INNER.findall(inside)
    elif ENDS.fullmatch(inside):
        raise cut_short("...")
    elif python or (request.vector and ";" not in inside and re.search(r",\n|^.{60,}\n ", inside)):
        rows = [inside]
    else:
        inside = CONTINUED.sub(lambda dots: " " if dots[1] else dots[0], inside)
        rows = [row for row in re.split(r"[;\n]", inside) if row.strip()]
    cells = (Row(k, _cells(row, nested or python, request)) for k, row in enumerate(rows, 1))
    return to_array(cells, request.decimal or "point", request, "Row")


def _cells(row: str, python: bool, request: Request) -> list[str]:
    row = " ".join(row.split()).removesuffix(",").strip()
    if "i" in row or "j" in row:
        # NumPy prints one entry as 1. +2.j, where MATLAB would see two.
        gap = " ?" if python else " "
        row = re.sub(rf"(?<=[\d.]) ([-+]){gap}{IMAGINARY}", r"\1", row)
        row = re.sub(r"(?<![^ ,])(?=[ij](?![^ ,]))", "+", row)
    row = row.replace(" / ", "/")
    words = row.replace(",", " ").split()
    if not OPERATORS.isdisjoint(words):
        raise refusal(
            Fault.NOT_CALCULATED,
            f"{quoted(row)} has a sign that stands alone, and the lab does not calculate sums. "
            "Write the result, or join the sign to its number.",
        )
    if not row:
        raise refusal(
            Fault.EMPTY_CELL, "The matrix has an empty row. Give every row at least one number."
        )
    if request.decimal == "comma":
        return re.split(r", | ", row)
    if not request.decimal and re.search(r",\d", row) and re.search(r"\d,? [-+]?\d+,\d", row):
        raise ask(
            "decimal", f"The commas in {quoted(row)} may separate entries or be decimal marks."
        )
    return row.replace(" ,", ",").replace(", ", ",").replace(" ", ",").split(",")


def _unread(code: str) -> InputError:
    return refusal(
        Fault.SYNTAX,
        f"{quoted(code.strip())} is not understood. Write numbers only, as in [1 2; 3 4] or "
        "[[1, 2], [3, 4]].",
    )
