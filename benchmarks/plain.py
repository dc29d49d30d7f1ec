"""The baseline: the paper's loops, written plainly in NumPy and SciPy."""

from collections.abc import Callable
from typing import Any

import numpy as np

from kaczmarz_core.base.arrays import Array, Matrix

Choose = Callable[[Array], Array]


def row_powers(A: Matrix, p: float) -> Array:
    """Return ‖aᵢ‖ₚᵖ, with zero rows made infinite so that they are never chosen."""
    powers = np.asarray((abs(A) ** p).sum(axis=1))
    return np.where(powers > 0, powers, np.inf)


def fgbk_rule(A: Matrix, eta: float, p: float, powers: Array | None = None) -> Choose:
    """Return Algorithm 1's rule."""
    norms = row_powers(A, p) if powers is None else powers

    def choose(r: Array) -> Array:
        scores = np.abs(r) ** p / norms
        return np.asarray(scores >= eta * scores.max())

    return choose


def fdbk_rule(A: Matrix) -> Choose:
    """Return the rule of FDBK and GBK."""
    norms = row_powers(A, 2)
    frobenius2 = norms[np.isfinite(norms)].sum()

    def choose(r: Array) -> Array:
        d = r**2 / norms
        return np.asarray(d >= (d.max() + r @ r / frobenius2) / 2)

    return choose


def single_rows(A: Array, b: Array, method: str) -> int:
    """Count the steps of cyclic, rk or motzkin to a relative residual of 1e-6."""
    norms, rng = row_powers(A, 2), np.random.default_rng(0)
    order = rng.choice(len(A), 10_000, p=norms / norms.sum()) if method == "rk" else range(10_000)
    x, goal = np.zeros(A.shape[1]), 1e-6 * np.linalg.norm(b)
    for k in range(10_000):
        r = b - A @ x
        if np.linalg.norm(r) < goal:
            return k
        i = np.argmax(r**2 / norms) if method == "motzkin" else order[k] % len(A)
        x += r[i] / norms[i] * A[i]
    return 10_000


def loop(A: Matrix, b: Array, choose: Choose, x_star: Array | None) -> int:
    """Count the steps to an RSE of 1e-6 or, without x*, to a relative residual of 1e-6."""
    x = np.zeros(A.shape[1])
    transpose = A.T
    goal: Any = 1e-6 * np.linalg.norm(b) if x_star is None else 1e-6 * (x_star @ x_star)
    for k in range(10_000):
        r = b - A @ x
        if (np.linalg.norm(r) if x_star is None else np.sum((x - x_star) ** 2)) < goal:
            return k
        xi = np.where(choose(r), r, 0)
        d = transpose @ xi
        x += (xi @ r) / (d @ d) * d
    return 10_000
