"""Cholesky's factorisation G = LLᴴ. As in LAPACK, a second result of 0 means success."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .blas import Array

PANEL = 64  # rows
MOST_COLUMNS = 4  # of G⁻¹, that `pocon` tries


def lange(kind: str, G: Array) -> float:
    """Return the norm of the kind "1": the largest sum of magnitudes in a column."""
    return float(np.linalg.norm(G, int(kind)))


class Factor:
    """The factor L. NumPy has no triangular solver, so L's diagonal blocks are inverted."""

    def __init__(self, G: Array) -> None:
        self.L = np.linalg.cholesky(G)
        panels = (slice(start, start + PANEL) for start in range(0, len(G), PANEL))
        self._inverses = [(rows, np.linalg.inv(self.L[rows, rows])) for rows in panels]

    def solve(self, v: Array) -> Array:
        """Return G⁻¹v, by forward and back substitution."""
        x = v.astype(np.result_type(self.L, v))
        for rows, inverse in self._inverses:
            if rows.start:
                x[rows] -= self.L[rows, : rows.start] @ x[: rows.start]
            x[rows] = inverse @ x[rows]
        x = x.conj()
        for rows, inverse in reversed(self._inverses):
            x[rows] = x[rows] @ inverse
            if rows.start:
                x[: rows.start] -= x[rows] @ self.L[rows, : rows.start]
        return x.conj()


def potrf(G: Array, **_how: bool) -> tuple[Factor | None, int]:
    """Factorise G. That fails unless it is positive definite."""
    try:
        return Factor(G), 0
    except np.linalg.LinAlgError:
        return None, 1


def potrs(factor: Factor, v: Array) -> tuple[Array, int]:
    """Return G⁻¹v."""
    return factor.solve(v), 0


@np.errstate(all="ignore")
def pocon(factor: Factor, norm: float) -> tuple[float, int]:
    """Estimate 1/(‖G‖₁‖G⁻¹‖₁), by Hager's search for the largest column of G⁻¹ (Higham, 1988)."""
    n = len(factor.L)
    places = np.arange(n)
    tried: set[np.intp] = set()
    column = factor.solve(np.full(n, 1 / n))
    sizes = [np.abs(column).sum()]
    while len(tried) < MOST_COLUMNS:
        signs = np.where(column == 0, 1, np.sign(column))
        steepest = np.abs(factor.solve(signs)).argmax()
        if steepest in tried:
            break
        tried.add(steepest)
        column = factor.solve(places == steepest)
        sizes.append(np.abs(column).sum())
    # That search can be misled, so also try one vector whose signs alternate.
    alternating = (1 + places / n) * np.where(places % 2, -1, 1)
    sizes.append(np.abs(factor.solve(alternating)).sum() / (1.5 * n))
    return float(1 / norm / np.max(sizes)), 0


ROUTINES: dict[str, Callable[..., Any]] = {
    "lange": lange,
    "potrf": potrf,
    "potrs": potrs,
    "pocon": pocon,
}


def get_lapack_funcs(names: Iterable[str], _arrays: object) -> list[Callable[..., Any]]:
    """Return routines by name. Each works on both real and complex arrays."""
    return [ROUTINES[name] for name in names]
