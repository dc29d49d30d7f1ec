"""A table, whose first row is the heading, for a terminal, a notebook, a file or a paper."""

import csv
import html
import io
import unicodedata
from collections.abc import Iterable, Sequence

Table = Sequence[Sequence[str]]

_LATEX = str.maketrans(
    {sign: rf"\{sign}" for sign in "_%&#${}"}
    | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "–": "--", "*": "$*$", '"': "''"}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {"×": r"$\times$", "∞": r"$\infty$", "★": r"$\star$", "≥": r"$\ge$", "≤": r"$\le$"}
    | {"η": r"$\eta$", "θ": r"$\theta$", "ω": r"$\omega$", "λ": r"$\lambda$"}
)


def brief(value: float) -> str:
    """Write 850, 12k or 3.4M."""
    value = float(f"{value:.3g}")
    for prefix, size in (("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= size:
            return f"{value / size:.3g}{prefix}"
    return f"{value:.3g}"


def as_text(table: Table) -> str:
    """Write it aligned, which is also Markdown."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [table[0], ["-" * width for width in widths], *table[1:]]
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in lines)


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    """Write it as CSV."""
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_html(table: Table) -> str:
    """Write it for a notebook."""

    def line(row: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in row)}</tr>"

    return f"<table>{line(table[0], 'th')}{''.join(line(row, 'td') for row in table[1:])}</table>"


def as_latex(table: Table, labels: int = 1) -> str:
    """Write a `tabular` in ASCII that needs no package. The first `labels` columns are text."""
    heading, *rows = (" & ".join(map(_escaped, row)) + r" \\" for row in table)
    begin = rf"\begin{{tabular}}{{{('l' * labels).ljust(len(table[0]), 'r')}}}"
    return "\n".join([begin, r"\hline", heading, r"\hline", *rows, r"\hline", r"\end{tabular}", ""])


def _escaped(cell: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(cell.split()).translate(_LATEX))
    text = "".join(c if " " <= c <= "~" else "?" for c in letters if not unicodedata.combining(c))
    return f"{{{text}}}" if text.startswith("[") else text  # or it would be an argument of \\
