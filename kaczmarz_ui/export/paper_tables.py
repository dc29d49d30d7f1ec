"""The paper's tables with our values beside its own: for the page, a terminal, CSV and LaTeX."""

from collections.abc import Callable, Mapping, Sequence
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

MISSING = "not computed"

Findings = Mapping[Case, Column | None]  # every matrix of a table, whether computed or not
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


def results_table(found: Findings, quantity: str) -> Table:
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

    return [(label, [cell(*pair, label) for pair in found.items()]) for label in LABELS]


def facts_table(found: Findings) -> Table:
    """Return the rows of the paper's Table 2; there are none for Gaussian matrices."""
    forms = {
        "Size": "{0.shape[0]}×{0.shape[1]}",
        "Rank": "{0.rank}",
        "Density": "{0.density:.2f}%",
        "Condition number": "{0.condition:.2f}",
    }
    pairs = found.items()
    return [
        (label, [(form.format(c) if c else "", form.format(case.published)) for case, c in pairs])
        for label, form in forms.items()
        if not any(case.gaussian for case in found)
    ]


def reference_label(cases: Sequence[Case]) -> str:
    """Return what to call the published values."""
    return "paper" if all(case.scale == 1 for case in cases) else "paper, full size"


def lines(found: Findings) -> list[list[str]]:
    """Return a heading and rows of text: iterations, then η, then the matrices' facts."""
    etas = results_table(found, "etas")
    table = [
        *results_table(found, "iterations"),
        *((f"η of {label}", cells) for label, cells in etas if label.startswith("FGBK")),
        *facts_table(found),
    ]
    rows = [
        [label, *(f"{ours or '–'} [{theirs}]" if theirs else ours for ours, theirs in cells)]
        for label, cells in table
    ]
    names = (case.name if column else f"{case.name} ({MISSING})" for case, column in found.items())
    return [[f"Ours [{reference_label(list(found))}]", *names], *rows]


def as_text(found: Findings) -> str:
    """Write an aligned table, which is also Markdown."""
    return tables.as_text(lines(found))


def as_latex(found: Findings) -> str:
    """Write a `tabular`."""
    return tables.as_latex(lines(found))


def as_csv(found: Findings) -> str:
    """Write a line for each matrix, method and draw, and one for a matrix that has none."""
    names = ["iterations", "eta", "rse"]
    heading = "matrix", "method", "seed", *names, "seconds", *(f"paper_{n}" for n in names)
    rows: list[list[object]] = []
    for case, column in found.items():
        if column is None:
            rows.append([case.name, MISSING, *[""] * 8])
            continue
        for label, results in column.results.items():
            paper = [published(case, label, q) if case.scale == 1 else None for q in QUANTITIES]
            series = [_series(results, quantity) for quantity in QUANTITIES]
            for seed in range(len(results.iterations)):
                ours = [None if values is None else values[seed].item() for values in series]
                rows.append([case.name, label, seed, *ours, *paper[:3]])
    return tables.as_csv([heading, *rows])
