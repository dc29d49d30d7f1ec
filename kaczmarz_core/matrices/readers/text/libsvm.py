"""LIBSVM and SVMlight: each line is an entry of b, and then column:value for its row of A."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, Note, quoted
from ..common.request import Request
from ..common.sides import took_b
from ..common.symmetry import assemble
from .decoding import SAMPLE, lines

NUMBER = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
LINE = re.compile(rf"({NUMBER})(?:\s++qid:\d++)?((?:\s++[0-9]{{1,15}}:{NUMBER})*+)")
START = re.compile(
    r"(?:\s*+(?:#.*+|[-+.\deE]++ *+\n|\d++(?: ++\d++){1,2} *+\n))*+\s*+"
    r"(?:[-+.,\deE]++[ \t]++(?:qid|\d++):[-+.\d]|(?:\d++:[-+.\deE]++\s++)\d++:[-+.\d])"
)
SIZE_LINE = re.compile(r"(\d{1,15})\s++(\d{1,15})(?:\s++\d++)?")
DECLARED_BASE = re.compile(r"^#.*\b(zero|one)-based", re.MULTILINE)  # as scikit-learn writes it


def recognises(text: str) -> bool:
    """Say whether the first nonzero row starts like "6 1:4" or, if it lacks b, like "1:4 3:2"."""
    return bool(START.match(text, 0, SAMPLE))


def read(text: str, request: Request) -> Loaded:
    """Read A and b. Columns count from 0 if a comment says so or a 0 occurs, and else from 1."""
    b, pairs, counts = array("d"), array("d"), array("q")
    size = SIZE_LINE.fullmatch(next(_content(text))[1])
    for label, row in _rows(islice(_content(text), 1 if size else 0, None)):
        b.append(label)
        counts.append(row.count(":"))
        request.admit(len(b), 1, stored=len(pairs) // 2 + counts[-1])
        pairs.extend(map(float, row.replace(":", " ").split()))
    j, v = np.array(pairs[::2], np.int64), np.array(pairs[1::2])
    declared = DECLARED_BASE.search(text, 0, SAMPLE)
    from_zero = (declared and declared[1] == "zero") or (j == 0).any()
    origin = 0 if from_zero else 1
    i, shape = np.repeat(np.arange(len(b)), counts), (len(b), int(j.max()) + 1 - origin)
    if size:
        if int(size[1]) != shape[0] or int(size[2]) < shape[1]:
            raise refusal(
                Fault.DAMAGED,
                f"The size line of this LIBSVM file, {quoted(size[0])}, does not fit its "
                f"{shape[0]}×{shape[1]} entries. Correct it, or remove it.",
            )
        shape = len(b), int(size[2])
    A, notes = assemble(shape, i, j - origin, v, "general", request)
    last = "the width that the size line gives" if size else "the last column with an entry"
    notes.append(Note(f"Counted columns from {origin}, up to {last}."))
    notes.append(took_b("Took the label at the start of each line as its entry of b."))
    return Loaded(A, np.array(b), "LIBSVM", tuple(notes))


def _content(text: str) -> Iterator[tuple[int, str]]:
    for at, line in lines(text):
        if line := line.partition("#")[0].strip():
            yield at, line


def _rows(content: Iterator[tuple[int, str]]) -> Iterator[tuple[float, str]]:
    for at, line in content:
        if not (row := LINE.fullmatch(line)) or np.isinf(float(row[1])):
            raise refusal(
                Fault.SYNTAX,
                f"Line {at}, {quoted(line)}, is not in LIBSVM's form. Write the row's entry of b, "
                "or 0, and then pairs of column and value, as in 6 1:4 3:0.5.",
                line=at,
            )
        yield float(row[1]), row[2]
