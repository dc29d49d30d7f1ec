"""Write a table for a terminal, a notebook, a CSV file or a paper. The first row is its header."""

import csv
import html
import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat

Table = Sequence[Sequence[str]]

# This note goes with every table and export that shows seconds.
TIMES_NOTE = (
    "The times do not rank the methods: only some methods have compiled code, it may not have "
    "loaded yet, and set-up such as forming the Gram matrix is not counted."
)

# A spreadsheet runs a cell that begins with one of these as a formula.
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")

# The lower-case Greek letters that have a LaTeX command. Omicron and the final sigma have none.
_GREEK = {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}

_LATEX = str.maketrans(
    {sign: rf"\{sign}" for sign in "_%&#${}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "–": "--", "*": "$*$", '"': "''"}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {"×": r"$\times$", "∞": r"$\infty$", "★": r"$\star$", "≥": r"$\ge$", "≤": r"$\le$"}
    | {letter: rf"$\{name}$" for letter, name in _GREEK.items()}
)


def brief(value: float) -> str:
    """Write a number briefly, as in 850, 12k or 3.4M."""
    value = float(f"{value:.3g}")
    for prefix, size in (("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= size:
            return f"{value / size:.3g}{prefix}"
    return f"{value:.3g}"


def as_text(table: Table) -> str:
    """Write the table in aligned columns. The result is also valid Markdown."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [table[0], ["-" * width for width in widths], *table[1:]]
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in lines)


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    """Write the rows as CSV, such that a spreadsheet will not run any text as a formula."""
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    for row in rows:
        writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. A number stays as it is."""
    if not text.lstrip().startswith(_FORMULA_SIGNS):
        return text
    try:
        float(text)
    except ValueError:
        return f"'{text}"
    return text


def with_note(rows: Iterable[Iterable[object]], note: str) -> Iterator[list[object]]:
    """Add a last column, "note", whose first cell is the note. CSV has no place for a comment."""
    cells = chain(["note", note], repeat(""))
    return ([*row, cell] for row, cell in zip(rows, cells, strict=False))


def as_html(table: Table, note: str = "") -> str:
    """Write the table as HTML for a notebook, with any note below it."""

    def line(row: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in row)}</tr>"

    body = line(table[0], "th") + "".join(line(row, "td") for row in table[1:])
    below = f"<p>{html.escape(note)}</p>" if note else ""
    return f"<table>{body}</table>{below}"


def as_latex(table: Table, labels: int = 1, note: str = "") -> str:
    """Write a `tabular` in ASCII that needs no package, with any note as its last line.

    The first `labels` columns are text.
    """
    heading, *rows = (" & ".join(map(_escaped, row)) + r" \\" for row in table)
    columns = len(table[0])
    begin = rf"\begin{{tabular}}{{{('l' * labels).ljust(columns, 'r')}}}"
    lines = [begin, r"\hline", heading, r"\hline", *rows, r"\hline"]
    if note:
        paragraph = rf"\multicolumn{{{columns}}}{{p{{0.7\linewidth}}}}"
        lines.append(rf"{paragraph}{{\footnotesize {_escaped(note)}}} \\")
    return "\n".join([*lines, r"\end{tabular}", ""])


def _escaped(cell: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(cell.split()).translate(_LATEX))
    text = "".join(c if " " <= c <= "~" else "?" for c in letters if not unicodedata.combining(c))
    # Without braces, LaTeX would take a leading [ as an argument of the \\ before it.
    return f"{{{text}}}" if text.startswith("[") else text
