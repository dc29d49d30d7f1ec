"""The kernels: fast loops that take many steps of a method in one call.

A kernel runs in place of the definitions in methods/selection.py and methods/steps.py, and tests
check that it takes the same steps. Read those files to learn a method. To run them in place of the
kernels, set the environment variable KACZMARZ_KERNELS=off.

    Kernel                Methods
    `greedy_averages`     FGBK
    `projections`         Cyclic, RK and others that project onto rows in an order known in advance
    `damped_or_clipped`   The same methods, with damping or bounds

Each kernel runs as plain Python, or compiled by Numba. An empty array as an argument means that the
value is absent or not wanted. A kernel returns early when its caller has to check the run.
"""

from math import sqrt

import numpy as np

from ..base.arrays import CANCELLATION, EPS, RUNAWAY, TRUST, Array, Matrix
from .primitives import (
    IndexOutput,
    Indices,
    Output,
    Table,
    TableOutput,
    Vector,
    add_row,
    add_to,
    combine,
    count_up_to,
    keep_largest,
    row_dot,
    row_entries,
    times,
)


def projections(
    A: Matrix, b: Vector, squares: Vector, rows: Indices, omega: float, x: Output,
    # ‖x − target‖² is updated by a recurrence, and recomputed when `drift` grows too large.
    target: Vector, misfit: Vector, scale: float, error2: float, drift: float, goal: float,
    # |rᵢ| and `bound` are lower bounds on ‖r‖. A step dx reduces `bound` by gradientᵀ·dx.
    gradient: Vector, bound: float, level: float,
    alphas: Output, errors2: Output, path: TableOutput,
) -> tuple[int, float, bool]:  # fmt: skip
    """Project x onto each of `rows` except the last, and record each step's length and error.

    The last row is the next step's. Its residual is used only as a lower bound on ‖r‖.

    Return the number of steps, the drift, and whether ‖r‖ may now be below `level`.
    """
    r, level2, spacing = b[rows[0]] - row_dot(A, rows[0], x), level * level, 1 + len(b) // 3
    for k in range(len(rows) - 1):
        i, following = rows[k], rows[k + 1]
        alphas[k] = alpha = omega * r / squares[i]
        add_row(A, i, alpha, x)
        if len(target):
            length2 = alpha * squares[i] * alpha
            error2 += length2 - 2 * alpha * (r - misfit[i] if len(misfit) else r)
            drift += EPS * (sqrt(length2) * scale + length2 + abs(error2))
            if error2 < goal or drift > TRUST * error2:
                error = x - target
                error2, drift = error.dot(error), 0.0
        errors2[k] = error2
        if len(path):
            path[k] = x
        if len(gradient):
            bound -= alpha * row_dot(A, i, gradient)
        r = b[following] - row_dot(A, following, x)
        seen2 = r * r
        if seen2 < level2 and bound < level:  # a few more rows may show that ‖r‖ is not small
            seen2 = 0.0
            for j in range(k % spacing, len(b), spacing):
                seen2 += (b[j] - row_dot(A, j, x)) ** 2
        doubt = seen2 < level2 and bound < level
        if doubt or error2 < goal:
            return k + 1, drift, doubt
    return len(rows) - 1, drift, False


def damped_or_clipped(
    A: Matrix, b: Vector, squares: Vector, rows: Indices, omega: float, z: Output,
    target: Vector, misfit: Vector, scale: float, error2: float, drift: float, goal: float,
    gradient: Vector, bound: float, level: float,
    alphas: Output, errors2: Output, path: TableOutput,
    # z is [x; v], and row i has the entry `damp` for vᵢ. `excess` is what clipping has cut off.
    n: int, damp: float, low: Vector, high: Vector, excess: Output,
) -> tuple[int, float, bool]:  # fmt: skip
    """Like `projections`, but with damping, or with x clipped after each step, or with both."""
    x, v = z[:n], z[n:]
    r = b[rows[0]] - row_dot(A, rows[0], x)
    for k in range(len(rows) - 1):
        i, following = rows[k], rows[k + 1]
        alphas[k] = alpha = omega * (r - damp * v[i] if damp else r) / squares[i]
        length2 = alpha * squares[i] * alpha
        if damp:
            v[i] += alpha * damp
            bound -= alpha * damp * gradient[n + i] if len(gradient) else 0.0
        if len(low):
            columns, a = row_entries(A, i)
            before = x[columns]
            wanted = before + alpha * a + excess[columns]
            after = np.minimum(np.maximum(wanted, low[columns]), high[columns])
            dx = after - before
            if len(target):
                error2 += dx.dot(after + before - 2 * target[columns])
            if len(gradient):
                bound -= (dx * gradient[columns]).sum()
            if damp:
                excess[columns] = wanted - after
            x[columns] = after
        else:
            add_row(A, i, alpha, x)
            if len(target):
                error2 += length2 - (alpha * damp) * (alpha * damp) - 2 * alpha * (r - misfit[i])
            if len(gradient):
                bound -= alpha * row_dot(A, i, gradient[:n])
        if len(target):
            drift += EPS * (sqrt(length2) * scale + length2 + abs(alpha * b[i]) + abs(error2))
            if error2 < goal or drift > TRUST * error2:
                error = x - target
                error2, drift = error.dot(error), 0.0
        errors2[k] = error2
        if len(path):
            path[k] = z
        r = b[following] - row_dot(A, following, x)
        doubt = bound < level and abs(r - damp * v[following] if damp else r) < level
        if doubt or error2 < goal:
            return k + 1, drift, doubt
    return len(rows) - 1, drift, False


def greedy_averages(
    A: Matrix, n: int, G: Table, few: float, lengths: Vector, norms: Vector, cut: float,
    # As in `ResidualIterate`: x = anchor + Aᵀy, and r and the error follow recurrences.
    y: Output, r: Output, misfit: Vector, x_norm: float, A_norm: float,
    error2: float, error_drift: float, residual_drift: float,
    error_goal: float, residual_goal: float,
    chosen: IndexOutput, sizes: IndexOutput, errors2: Output, residuals2: Output,
) -> tuple[int, int, float, float]:  # fmt: skip
    """Take and record FGBK's steps, as `selection.near_the_largest` and `steps.average` do.

    A block of fewer than `few` rows is multiplied by G = AAᵀ. The kernel stops before a step that
    would lose accuracy or overflow, and the caller takes that step by the definition.

    Return the number of steps, the total number of rows in them, and the two drifts.
    """
    k, end, xi, terms = 0, 0, np.empty(len(r)), np.empty(len(r))
    while k < len(sizes):
        rows = keep_largest(r, norms, cut, xi, chosen[end:])
        if len(rows) < few:
            image = combine(G, rows, xi, len(r))
            d2 = xi.dot(image)
        else:
            d = combine(A, rows, xi, n)
            image, d2 = times(A, d), d.dot(d)
        np.multiply(xi, lengths, terms)
        xi2, bulk2 = xi.dot(xi), terms.dot(terms)
        if not (d2 > CANCELLATION * bulk2 and xi2 * sqrt(bulk2) < RUNAWAY * d2):
            break
        alpha = xi2 / d2
        add_to(y, alpha, xi)
        add_to(r, -alpha, image)

        along = xi2 - xi.dot(misfit) if len(misfit) else xi2
        errors2[k] = error2 = error2 + alpha * (xi2 - 2 * along)
        residuals2[k] = residual2 = r.dot(r)
        bulk = alpha * sqrt(bulk2)
        error_drift += EPS * (bulk * (x_norm + bulk) + abs(error2))
        residual_drift += EPS * A_norm * bulk
        sizes[k], end, k = len(rows), end + len(rows), k + 1
        drifted = error_drift > TRUST * error2 or residual_drift > TRUST * sqrt(residual2)
        if drifted or error2 < error_goal or residual2 < residual_goal:
            break
    return k, end, error_drift, residual_drift


def follow_residual(
    images: Matrix, rows: Indices, squares: Vector, alphas: Vector, r: Output, residuals2: Output
) -> None:
    """Subtract alphas[k] times row rows[k] of `images` from r, and record each ‖r‖²."""
    residual2 = peak = r.dot(r)
    for k in range(len(rows)):
        i, alpha = rows[k], alphas[k]
        residual2 += alpha * (alpha * squares[i] - 2 * row_dot(images, i, r))
        add_row(images, i, -alpha, r)
        if residual2 < CANCELLATION * peak:
            residual2 = peak = r.dot(r)
        residuals2[k], peak = residual2, max(peak, residual2)


def draw_places(cumulative: Vector, uniform: Vector) -> Array:
    """Turn uniform numbers in [0, 1) into indices that are drawn by these cumulative weights."""
    return count_up_to(cumulative[:-1], uniform * cumulative[-1])


KERNELS = (projections, damped_or_clipped, greedy_averages, follow_residual, draw_places)
