"""The paper's tables with our values beside its own: for the page, a terminal, CSV and LaTeX."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kaczmarz_core.base import Array, tables
from kaczmarz_core.studies.ensemble import middle
from kaczmarz_core.studies.paper import CONTENDERS, ENTRANTS, FGBK, Case, Column, Entrant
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
# The rows of the paper's Table 2. Each format takes our `Column` or the paper's `Published`.
_FACTS = {
    "Size": "{0.shape[0]}×{0.shape[1]}",
    "Rank": "{0.rank}",
    "Density": "{0.density:.2f}%",
    "Condition number": "{0.condition:.2f}",
}
_CSV_HEADING = (
    "matrix", "method", "seed", "iterations", "eta", "rse", "seconds",
    "paper_iterations", "paper_eta", "paper_rse",
)  # fmt: skip

MISSING = "not computed"

Findings = Mapping[Case, Column | None]  # every matrix of a table, with None if it is not computed
Cell = tuple[str, str]  # our value and the paper's value; either may be empty


@dataclass(frozen=True)
class Line:
    """One row of a table, with a cell for each matrix."""

    label: str
    cells: list[Cell]
    entrant: Entrant | None = None  # the method that the row is about, if any


def published(case: Case, entrant: Entrant, quantity: str) -> float | None:
    """Return the paper's value, if it has one that can be compared with ours.

    The paper's times are from another program on another machine, so they are never returned.
    """
    if entrant not in CONTENDERS:
        return None
    paper = case.published
    return {
        "iterations": paper.iterations_of(entrant),
        "etas": paper.eta_of(entrant),
        "rse": paper.rse_of(entrant),
    }.get(quantity)


def _each_draw(results: Results, quantity: str) -> Array | None:
    """Return a quantity for each draw, or None if it is η and the method has no η."""
    if quantity != "etas":
        return getattr(results, quantity)
    if "eta" not in results.parameters[0]:
        return None
    return np.array([values["eta"] for values in results.parameters])


def _summary(results: Results, quantity: str) -> str:
    """Write our median. For iterations and η, also write the range."""
    values, write = _each_draw(results, quantity), _FORMATS[quantity]
    if values is None:
        return ""
    text = write(float(middle(values)))
    if quantity in {"iterations", "etas"} and values.min() < values.max():
        text += f" ({write(values.min())}–{write(values.max())})"
    return text if results.converged else f"{text}, not converged"


def results_table(found: Findings, quantity: str) -> list[Line]:
    """Return a row for each method: our median and range, and the paper's value."""

    def cell(case: Case, column: Column | None, entrant: Entrant) -> Cell:
        ours = _summary(column.results[entrant], quantity) if column else ""
        theirs = published(case, entrant, quantity)
        return ours, "" if theirs is None else _FORMATS[quantity](theirs)

    return [
        Line(entrant.label, [cell(*pair, entrant) for pair in found.items()], entrant)
        for entrant in ENTRANTS
    ]


def facts_table(found: Findings) -> list[Line]:
    """Return the rows of the paper's Table 2; there are none for Gaussian matrices."""
    if any(case.gaussian for case in found):
        return []

    def cell(case: Case, column: Column | None, form: str) -> Cell:
        return form.format(column) if column else "", form.format(case.published)

    return [
        Line(label, [cell(*pair, form) for pair in found.items()]) for label, form in _FACTS.items()
    ]


def reference_label(cases: Sequence[Case]) -> str:
    """Return what to call the published values."""
    return "paper" if all(case.scale == 1 for case in cases) else "paper, full size"


def lines(found: Findings) -> list[list[str]]:
    """Return a heading and rows of text: iterations, then η, then the matrices' facts."""
    etas = [line for line in results_table(found, "etas") if line.entrant in FGBK]
    table = [
        *results_table(found, "iterations"),
        *(replace(line, label=f"η of {line.label}") for line in etas),
        *facts_table(found),
    ]
    names = (case.name if column else f"{case.name} ({MISSING})" for case, column in found.items())
    heading = [f"Ours [{reference_label(list(found))}]", *names]
    return [heading, *([line.label, *map(_with_brackets, line.cells)] for line in table)]


def _with_brackets(cell: Cell) -> str:
    ours, theirs = cell
    return f"{ours or '–'} [{theirs}]" if theirs else ours


def as_text(found: Findings) -> str:
    """Write an aligned table, which is also Markdown."""
    return tables.as_text(lines(found))


def as_latex(found: Findings) -> str:
    """Write a LaTeX `tabular`."""
    return tables.as_latex(lines(found))


def as_csv(found: Findings) -> str:
    """Write a line for each matrix, method and draw. A matrix with no results gets one line."""
    rows: list[Sequence[object]] = [_CSV_HEADING]
    for case, column in found.items():
        if column is None:
            rows.append([case.name, MISSING, *("" for _ in _CSV_HEADING[2:])])
            continue
        for entrant, results in column.results.items():
            ours = [_each_draw(results, q) for q in ("iterations", "etas", "rse", "seconds")]
            theirs = [  # The paper has no results for the matrices that we scale down.
                published(case, entrant, quantity) if case.scale == 1 else None
                for quantity in ("iterations", "etas", "rse")
            ]
            for seed in range(len(results.iterations)):
                draw = [None if values is None else values[seed].item() for values in ours]
                rows.append([case.name, entrant.label, seed, *draw, *theirs])
    return tables.as_csv(rows)
