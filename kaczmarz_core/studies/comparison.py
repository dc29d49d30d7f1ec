"""Methods against matrices: the table that a paper prints, and its performance profile."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ..base import tables
from ..base.arrays import Array
from ..base.parameters import METHOD_PARAMETERS
from ..errors import InputError
from ..result import Status
from .ensemble import middle
from .series import Results

QUANTITIES = {"iterations": "iterations", "work": "flops", "seconds": "ms"}
FAILURES = {
    Status.MAX_ITER: "iteration limit",
    Status.STALLED: "stalled",
    Status.DIVERGED: "diverged",
    Status.CANCELLED: "time limit",
    Status.NO_ROWS: "no row selected",
}
BEST = " ★"
# The least value of these quantities is marked as best. `tables.TIMES_NOTE` says why time is not.
RANKED = {"iterations", "work"}


class Entry(NamedTuple):
    """The text of one cell of the printed table, such as "152" with the detail "(140–169)"."""

    text: str
    detail: str = ""

    def joined(self, separator: str) -> str:
        """Return the text, followed by the separator and the detail if there is a detail."""
        return f"{self.text}{separator}{self.detail}" if self.detail else self.text


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` found. `table[matrix, label]` gives the `Results` of one cell.

    Attributes:
        matrices: The names of the matrices.
        methods: The labels of the methods.
        errors: Why a matrix, or a (matrix, method), has no results.
        tuned: Whether parameters were tuned for each matrix.
        seed: The seed of the first draw.

    Example:
        >>> table = kc.compare({"good": np.eye(4), "bad": [[np.nan]]}, ["cyclic", "rk"])
        >>> table.methods, list(table.errors)
        (('Cyclic', 'RK'), ['bad'])
    """

    matrices: tuple[str, ...]
    methods: tuple[str, ...]
    _cells: Mapping[tuple[str, str], Results]
    errors: Mapping[str | tuple[str, str], str]
    tuned: bool
    seed: int

    def __getitem__(self, key: tuple[str, str]) -> Results:
        if key not in self._cells:
            raise KeyError(self.errors.get(key) or self.errors.get(key[0]) or key)
        return self._cells[key]

    def medians(self, quantity: str = "iterations") -> Array:
        """Take the median over the draws in each cell. A failed draw counts as infinite.

        Args:
            quantity: "iterations", "work" or "seconds". Seconds do not rank the methods, since
                only some have compiled code, and set-up is not counted.

        Returns:
            An array with a row for each matrix and a column for each method. An entry is NaN if
            that method was not run on that matrix.

        Raises:
            InputError: If the quantity is unknown.

        Example:
            >>> print(kc.compare({"mine": np.eye(4)}, ["cyclic", "lsqr"]).medians())
            [[4. 1.]]
        """
        if quantity not in QUANTITIES:
            raise InputError(f"quantity must be one of {', '.join(QUANTITIES)}.")
        return np.array([_medians(self, matrix, quantity) for matrix in self.matrices])

    def profile(self, quantity: str = "work") -> tuple[Array, Array]:
        """Compute Dolan and Moré's performance profile over the matrices that were run.

        Args:
            quantity: As for `medians`.

        Returns:
            Two arrays, τ and ρ. On a share ρ[j, t] of the matrices, method j costs at most τ[t]
            times as much as the best method.

        Raises:
            InputError: If the quantity is unknown.

        Example:
            >>> tau, rho = kc.compare({"mine": np.eye(4)}, ["cyclic", "lsqr"]).profile("iterations")
            >>> print(tau, rho[0])
            [1. 4.] [0. 1.]
        """
        costs = self.medians(quantity)
        costs = costs[~np.isnan(costs).any(axis=1)]
        best = costs.min(axis=1, keepdims=True)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = np.where(np.isinf(costs), np.inf, np.where(costs == best, 1, costs / best))
        taus = np.unique([1.0, *ratios[np.isfinite(ratios)]])
        matrices_within = (ratios[..., None] <= taus).sum(axis=0)
        return taus, matrices_within / max(1, len(costs))

    def to_csv(self) -> str:
        """Return CSV text, with a line for each matrix, method and draw.

        A cell that has no results gets one line, whose status says why. The seconds do not rank
        the methods; see `medians`. A name that a spreadsheet would run as a formula gets an
        apostrophe before it.

        Example:
            >>> kc.compare({"mine": np.eye(4)}, ["cyclic"]).to_csv().splitlines()[0]
            'matrix,method,seed,status,iterations,work,seconds,rse,parameters,tuned'
        """
        return tables.as_csv(records(self))

    def to_latex(self) -> str:
        """Return the table as a LaTeX `tabular`, which needs no package.

        Example:
            >>> kc.compare({"mine": np.eye(4)}, ["cyclic"]).to_latex().count("tabular")
            2
        """
        return tables.as_latex(lines(self), labels=2, note=tables.TIMES_NOTE)

    def __repr__(self) -> str:
        return "\n".join([tables.as_text(lines(self)), "", tables.TIMES_NOTE, *troubles(self)])

    def _repr_html_(self) -> str:
        errors = "".join(tables.as_html([[trouble]]) for trouble in troubles(self))
        return tables.as_html(lines(self), tables.TIMES_NOTE) + errors


def records(table: Comparison) -> list[list[object]]:
    """Return the heading and the lines of the CSV."""
    numbers = (*QUANTITIES, "rse")
    heading = "matrix", "method", "seed", "status", *numbers, "parameters", "tuned"
    rows: list[list[object]] = []
    for matrix, method in product(table.matrices, table.methods):
        if error := table.errors.get(matrix) or table.errors.get((matrix, method)):
            rows.append([matrix, method, "", f"error: {error}", *[""] * 6])
        elif cell := table._cells.get((matrix, method)):  # noqa: SLF001
            for j, status in enumerate(cell.status):
                figures = (getattr(cell, name)[j].item() for name in numbers)
                values = " ".join(f"{k}={v:g}" for k, v in cell.parameters[j].items())
                seed = table.seed + j
                rows.append([matrix, method, seed, status, *figures, values, table.tuned])
        else:
            rows.append([matrix, method, "", "not computed", *[""] * 6])
    return [[*heading], *rows]


def lines(table: Comparison) -> list[list[str]]:
    """Return the heading and, for each matrix, its parameters and a line for each quantity."""
    found = [["Matrix", "Median (range)", *table.methods]]
    for matrix in table.matrices:
        for place, line in enumerate(block(table, matrix)):
            name = matrix if place == 0 else ""
            found.append([name, *(entry.joined(" ") for entry in line)])
    return found


def block(table: Comparison, matrix: str) -> list[list[Entry]]:
    """Return one matrix's lines: first the methods' parameters, then each quantity."""
    if matrix in table.errors:
        return [[Entry("not loaded"), *(Entry("") for _ in table.methods)]]
    cells = [table._cells.get((matrix, method)) for method in table.methods]  # noqa: SLF001
    found = [[Entry("tuned" if table.tuned else "fixed"), *map(_parameters, cells)]]
    for quantity, unit in QUANTITIES.items():
        medians = _medians(table, matrix, quantity)
        # While a cell of the line is unfinished, the least is NaN, and so no cell is marked.
        best = medians.min() if quantity in RANKED else None
        entries = [
            _entry(cell, quantity, median, best=bool(median == best))
            for cell, median in zip(cells, medians, strict=True)
        ]
        found.append([Entry(unit), *entries])
    return found


def troubles(table: Comparison) -> list[str]:
    """Return a sentence for each error."""
    return [
        f"{key if isinstance(key, str) else ', '.join(key)}: {error}"
        for key, error in table.errors.items()
    ]


def _medians(table: Comparison, matrix: str, quantity: str) -> Array:
    """Return one matrix's row of `Comparison.medians`."""

    def median(key: tuple[str, str]) -> float:
        if cell := table._cells.get(key):  # noqa: SLF001
            return float(middle(cell.costs(quantity)))
        return math.inf if key in table.errors else math.nan

    return np.array([median((matrix, method)) for method in table.methods])


def _parameters(cell: Results | None) -> Entry:
    values = cell.parameters[0] if cell else {}
    settings = (f"{METHOD_PARAMETERS[name].symbol} = {value:g}" for name, value in values.items())
    return Entry(", ".join(settings))


def _entry(cell: Results | None, quantity: str, median: float, *, best: bool) -> Entry:
    """Write a median with its range. Only the line of iterations counts the failed draws."""
    if cell is None:
        return Entry("…" if math.isnan(median) else "error")
    failed = Counter(status for status in cell.status if status is not Status.CONVERGED)
    if math.isinf(median):
        if quantity != "iterations":
            return Entry("–")
        commonest, _ = failed.most_common(1)[0]
        return Entry("failed", f"({FAILURES[commonest]}, {failed.total()} of {len(cell.status)})")
    costs = cell.costs(quantity)
    value, low, high = (_number(v, quantity) for v in (median, costs.min(), costs.max()))
    failures = f", {failed.total()} failed" if failed and quantity == "iterations" else ""
    marked = value + BEST if best else value
    return Entry(marked) if low == high else Entry(marked, f"({low}–{high}{failures})")


def _number(value: float, quantity: str) -> str:
    if math.isinf(value):
        return "∞"
    if quantity == "iterations":
        return f"{value:,.0f}"
    if quantity == "seconds":
        milliseconds = float(f"{1e3 * value:.2g}")  # rounded to two digits
        return f"{milliseconds:,g}"
    return tables.brief(value)
