"""The paper's tables with our values beside its own: for the page, a terminal, CSV and LaTeX."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from kaczmarz_core.base import Array, tables
from kaczmarz_core.studies.ensemble import middle
from kaczmarz_core.studies.paper import CONTENDERS, LABELS, Case, Column
from kaczmarz_core.studies.series import Results

from ..state import settings

TITLES = {
    "collection": "Collection matrices (Tables 2, 3)",
    "scaled": "Gaussian, scaled down 10 times",
    "full": "Gaussian at full size (Table 1)",
}
DRAWS = replace(settings.DRAWS, default=5, high=41)
QUANTITIES = {"iterations": "Iterations", "etas": "η", "rse": "Final RSE", "seconds": "Our time"}
_FORMATS: dict[str, Callable[[float], str]] = {
    "iterations": "{:.0f}".format,
    "etas": "{:.2f}".format,
    "rse": "{:.2e}".format,
    "seconds": lambda seconds: f"{seconds:.2g} s",
}

Cell = tuple[str, str]  # ours, and the paper's
Table = list[tuple[str, list[Cell]]]


def published(case: Case, label: str, quantity: str) -> float | None:
    """Return the paper's value. Its times are of another program and machine, so never those."""
    if label not in CONTENDERS:
        return None
    place, paper = CONTENDERS.index(label), case.published
    return {
        "iterations": paper.iterations[place],
        "etas": (None, None, *paper.etas)[place],
        "rse": float(f"{paper.rse[place]}e-7"),
    }.get(quantity)


def _series(results: Results, quantity: str) -> Array | None:
    if quantity != "etas":
        return getattr(results, quantity)
    return np.array([own["eta"] for own in results.parameters]) if results.parameters[0] else None


def results_table(cases: Sequence[Case], columns: Sequence[Column | None], quantity: str) -> Table:
    """Return a row for each method: our median and range, and the paper's value."""
    write = _FORMATS[quantity]

    def cell(case: Case, column: Column | None, label: str) -> Cell:
        values = _series(column.results[label], quantity) if column else None
        reference = published(case, label, quantity)
        ours = ""
        if column and values is not None:
            ours = write(float(middle(values)))
            if quantity in {"iterations", "etas"} and values.min() < values.max():
                ours += f" ({write(values.min())}–{write(values.max())})"
            ours += "" if column.results[label].converged else ", not converged"
        return ours, "" if reference is None else write(reference)

    pairs = list(zip(cases, columns, strict=True))
    return [(label, [cell(*pair, label) for pair in pairs]) for label in LABELS]


def facts_table(cases: Sequence[Case], columns: Sequence[Column | None]) -> Table:
    """Return the rows of the paper's Table 2; there are none for Gaussian matrices."""
    forms = {
        "Size": "{0.shape[0]}×{0.shape[1]}",
        "Rank": "{0.rank}",
        "Density": "{0.density:.2f}%",
        "Condition number": "{0.condition:.2f}",
    }
    pairs = list(zip(cases, columns, strict=True))
    return [
        (label, [(form.format(c) if c else "", form.format(case.published)) for case, c in pairs])
        for label, form in forms.items()
        if not any(case.gaussian for case in cases)
    ]


def reference_label(cases: Sequence[Case]) -> str:
    """Return what to call the published values."""
    return "paper" if all(case.scale == 1 for case in cases) else "paper, full size"


def lines(columns: Sequence[Column]) -> list[list[str]]:
    """Return a heading and rows of text: iterations, then η, then the matrices' facts."""
    cases = [column.case for column in columns]
    etas = results_table(cases, columns, "etas")
    table = [
        *results_table(cases, columns, "iterations"),
        *((f"η of {label}", cells) for label, cells in etas if label.startswith("FGBK")),
        *facts_table(cases, columns),
    ]
    rows = [
        [label, *(f"{ours} [{theirs}]" if theirs else ours for ours, theirs in cells)]
        for label, cells in table
    ]
    return [[f"Ours [{reference_label(cases)}]", *(case.name for case in cases)], *rows]


def as_text(columns: Sequence[Column]) -> str:
    """Write an aligned table, which is also Markdown."""
    return tables.as_text(lines(columns))


def as_latex(columns: Sequence[Column]) -> str:
    """Write a `tabular`."""
    return tables.as_latex(lines(columns))


def as_csv(columns: Sequence[Column]) -> str:
    """Write a line for each matrix, method and draw."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    names = ["iterations", "eta", "rse"]
    writer.writerow(["matrix", "method", "seed", *names, "seconds", *(f"paper_{n}" for n in names)])
    for column in columns:
        case = column.case
        for label, results in column.results.items():
            paper = [published(case, label, q) if case.scale == 1 else None for q in QUANTITIES]
            series = [_series(results, quantity) for quantity in QUANTITIES]
            for seed in range(len(results.iterations)):
                ours = [None if values is None else values[seed].item() for values in series]
                writer.writerow([case.name, label, seed, *ours, *paper[:3]])
    return text.getvalue()
