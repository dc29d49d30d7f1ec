"""Rutherford-Boeing and Harwell-Boeing files."""

import re
from itertools import islice

import numpy as np

from ....base.arrays import Array
from ..common.build import expanded
from ..common.loaded import Loaded, damaged, refusal
from ..common.notes import Fault, Note
from ..common.request import Request
from ..common.sides import took_b
from ..common.symmetry import assemble
from .decoding import SAMPLE, lines
from .fortran import Format, read_block

HEADER = re.compile(
    r"^(?P<cards>(?: *+\d{1,14}+){3,5})[ \t]*\n"
    r" *(?P<kind>[rcipq][suhzr][ae]) +(?P<m>\d{1,14}) +(?P<n>\d{1,14}) +(?P<count>\d{1,14})\b.*\n"
    r"(?P<formats> *\(.*)\n",
    re.IGNORECASE | re.MULTILINE,
)
FIELDS = {"r": "real", "c": "complex", "i": "integer", "p": "pattern", "q": "pattern"}
SYMMETRIES = {"s": "symmetric", "h": "hermitian", "z": "skew-symmetric"}


def recognises(text: str) -> bool:
    """Say whether the text has the lines of counts, type and formats that follow the title."""
    return bool(HEADER.search(text, 0, SAMPLE))


def read(text: str, request: Request) -> Loaded:
    """Read an assembled matrix, and its right-hand side if it has exactly one that is dense."""
    header = next(HEADER.finditer(text))
    kind = header["kind"].lower()
    if kind[2] == "e":
        raise refusal(
            Fault.UNSUPPORTED,
            "The file holds unassembled finite elements. Save the assembled matrix.",
        )
    field, symmetry = FIELDS[kind[0]], SYMMETRIES.get(kind[1], "general")
    m, n, count = (int(header[key]) for key in ("m", "n", "count"))
    request.admit(m, n, count)
    formats = re.findall(r"\((?:[^()]|\([^()]*\))*\)", header["formats"][:200])
    body = ((at, line) for at, line in lines(text, header.end()) if line.strip())
    has_sides = any(map(int, header["cards"].split()[4:]))
    sides = next(body, (0, ""))[1].upper().split() if has_sides else []
    cut_at = 0 if text.endswith("\n") else text.count("\n") + 1

    def block(which: int, size: int) -> Array:
        if which >= len(formats):
            raise damaged("Boeing file", "its header lacks a Fortran format")
        return read_block(body, size, Format.parse(formats[which]), cut_at)

    def values(which: int, size: int) -> Array:
        return block(which, 2 * size).view(complex) if field == "complex" else block(which, size)

    pointers, i = _indices(block(0, n + 1)), _indices(block(1, count))
    if pointers[-1] != count:
        raise damaged(
            "Boeing file", "its pointers and its header disagree on the number of entries"
        )
    v = np.ones(count) if field == "pattern" else values(2, count)
    A, notes = assemble((m, n), i, expanded(pointers, n, count), v, symmetry, request)
    b = None
    if sides[1:2] == ["1"] and sides[0].startswith("F"):
        b = values(3, m)
        notes.append(took_b("Took b from the file's right-hand side."))
    elif has_sides:
        notes.append(
            Note(
                "Skipped the right-hand sides, because there are several or they are stored sparse."
            )
        )
    elif field != "pattern" and (extra := list(islice(body, 1))):
        at = extra[0][0]
        raise damaged("Boeing file", f"line {at} has more entries than the header promises", at)
    if field == "pattern":
        notes.append(Note("The file gives positions only. Each entry was set to 1."))
    family = "Harwell" if len(header["cards"].split()) == 5 else "Rutherford"
    return Loaded(A, b, f"{family}-Boeing ({field}, {symmetry})", tuple(notes))


def _indices(values: Array) -> Array:
    if ((values != values.round()) | (abs(values) > 2**53)).any():
        raise damaged("Boeing file", "an index is not a whole number")
    return values.astype(np.int64) - 1
