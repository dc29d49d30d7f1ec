"""Linear equations as they are written on a board: 2x - y = 5, or 3x_1 + x_2/2 = 1."""

import re
import unicodedata
from array import array
from collections.abc import Container
from itertools import pairwise

import numpy as np

from ....base.arrays import dense
from ..common.build import from_array, from_entries
from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, Note, listed, quoted
from ..common.request import Request
from ..common.sides import took_b
from . import literal
from .cells import is_number, refuse_dots
from .decoding import SAMPLE, lines
from .layout import counts
from .linear import CONSTANT, TOKEN, Parser, names_in
from .rows import Row, decimal_mark, decimal_notes

DENSE_UP_TO = 10_000  # entries; a larger system is kept sparse
SIGNS = str.maketrans("₀₁₂₃₄₅₆₇₈₉·⋅∗×÷＝[]{}", "0123456789****/=()()", "⎧⎨⎩⎪")
TITLE = re.compile(r"(?=[^\W\d_])(?=.*[^\W\d_]{3})[^=+*/-]*|.*:")
SENTENCE = re.compile(r"[^\W\d_]{3,}+ [^=+*/\d\]-]++")
LABEL = re.compile(r"^\((?:\d+|[IVX]+)\):?\s|^[\w .]{1,20}:|(?<=[\w)]) \((?:\d+|[IVX]+)\)$")
NUMBERED = re.compile(r"(\d+)[.)]\s|")
# What stands around equations: a name, as in eq1 = x + y == 2; a list's brackets; a brace.
AROUND = {
    r"\b\w++ ?=(?=[^=;\n]++==)": "",
    r"(?s)\A(\s*+)[\[{](.*)[\]}];?\s*+\Z": r"\1\2",
    r"(?m)^ *+\{(?![^{}\n]*+\})": "",
}
CODE = re.compile(r'dtype|(?<!=)=\s*+[\w.]*+\(?\s*+(?:[\[{"]|\(\s*+\()(?![^=\n]*+==)')
UNFINISHED = re.compile(r"[-+] *+[\d.]*+(?![ij])[^\W\d_]_?\d*$")


def recognises(text: str) -> bool:
    """Say whether the text ends in an equation, and not in code or a labelled row of numbers."""
    tail = literal.COMMENT.sub("", text[-SAMPLE:]).rstrip("} \t\n")
    if "=" not in tail or CODE.search(tail):
        return False
    last = tail.rpartition("\n")[2]
    if "=" not in last:
        return bool(UNFINISHED.search(last) or SENTENCE.fullmatch(last))
    right = last.rpartition("=")[2]
    only_labels = not re.search(r"(?m)^(?! *+[^\W\d]\w*+ *+=)[^=#\n]*+=.*\d", tail)  # as t = 1,5
    if '"' in last or right.count(",") > (0 if only_labels else 1):
        return False
    return not any(map(all, pairwise(map(is_number, re.split(r"[\s;|]+", right)))))


def read(text: str, request: Request) -> Loaded:
    """Read equations, one on each line or separated by semicolons or commas."""
    titles, equations = _equations(text)
    numbers = (Row(at, [t[0] for t in TOKEN.finditer(e) if t["number"]]) for at, e in equations)
    decimal = decimal_mark(numbers, request)
    names = dict.fromkeys(name for _, equation in equations for name in names_in(equation))
    unit = _imaginary_unit(names)
    unknowns = _in_order([name for name in names if name != unit])
    columns = {name: k for k, name in enumerate(unknowns)}
    m, n = len(equations), len(columns)
    if not columns:
        raise refusal(Fault.NO_MATRIX, "The equations have no unknown. Write them like 2x - y = 5.")
    request.admit(m, n, stored=0)
    i, j, b = array("q"), array("q"), []
    values: list[complex] = []
    for row, (at, equation) in enumerate(equations):
        form = Parser(equation, at, columns, unit, decimal).equation()
        b.append(0 - form.pop(CONSTANT, 0))
        i.extend([row] * len(form))
        j.extend(form)
        values += form.values()
        request.admit(m, n, stored=len(values))
    v, side = (a if a.imag.any() else a.real for a in (np.array(values), np.array(b)))
    A = from_entries((m, n), np.array(i), np.array(j), v, request)
    notes = [
        Note(f"The columns are the unknowns {listed(unknowns, most=12)}."),
        took_b("Took the constant terms as b."),
    ]
    if unit:
        notes.append(Note(f"Read {unit} as the imaginary unit."))
    notes += decimal_notes(decimal)
    if titles:
        notes.append(Note(f"Skipped the title {listed(titles, most=3)}."))
    A = from_array(dense(A), request) if m * n <= DENSE_UP_TO else A
    return Loaded(A, side.copy(), "Equations", tuple(notes), column=n)


def _imaginary_unit(names: Container[str]) -> str:
    """Return i or j if it is the imaginary unit, or "". In i, j or in j, k they are unknowns."""
    if "i" in names:
        return "" if "j" in names else "i"
    return "j" if "j" in names and "k" not in names else ""


def _equations(text: str) -> tuple[list[str], list[tuple[int, str]]]:
    """Return the titles, and each equation with its line number and without its label."""
    refuse_dots(text := literal.COMMENT.sub("", text))
    text = re.sub("[𝐀-𝟿]", lambda italic: unicodedata.normalize("NFKC", italic[0]), text)
    for pattern, kept in AROUND.items():
        text = re.sub(pattern, kept, text)
    titles: list[str] = []
    found: list[tuple[int, str]] = []
    for at, line in lines(text.translate(SIGNS).replace("==", "=").replace("**", "^")):
        for part in filter(None, map(str.strip, " ".join(line.split()).split(";"))):
            if len(part) < 200 and (SENTENCE if found else TITLE).fullmatch(part):
                titles.append(part)
                continue
            pieces = re.split(r",(?!\d)|(?<!\d),|\band\b", part)
            found += [(at, LABEL.sub("", p.strip(" ."))) for p in pieces if p.strip(" .")]
    if not found:
        raise refusal(
            Fault.NO_MATRIX, f"{quoted(text.strip())} has no equation. Write one like 2x - y = 5."
        )
    labels = [next(NUMBERED.finditer(equation)) for _, equation in found]
    if counts([label[1] for label in labels], (1,)):
        found = [(at, e[label.end() :]) for (at, e), label in zip(found, labels, strict=True)]
    return titles, found


def _in_order(names: list[str]) -> list[str]:
    """Sort the unknowns as people do: x2 comes before x10, and w comes after z."""
    late = "w" if "z" in names and names[0] != "w" else ""

    def key(name: str) -> tuple[bool, str, int, str]:
        stem = name.rstrip("0123456789")
        return name == late, stem.lower(), len(name), name

    return sorted(names, key=key)
