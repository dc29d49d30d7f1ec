"""How to move: the steps.

Each moves the state `s` using the chosen rows J, and returns whether it could. `s.direction`
gives a combination of rows d = Aᴴu, and `s.move(α, d)` does x += αd.
"""

import math
from collections import deque

import numpy as np

from ..base.arrays import EPS, Array, Rows, abs2, conj, dot, nbytes, norm2
from ..linalg.block import EVERY, column, row
from ..linalg.block_solve import block_solver, least_norm
from ..linalg.cgmn import Cgmn
from ..linalg.lsqr import Lsqr
from ..linalg.sweeps import sweep
from .iterate import Iterate
from .parts import Counts, step
from .residual_iterate import Combination, ResidualIterate
from .selection import draw


def _combining(c: Counts) -> Array:
    """Flops to combine the rows, take two norms and update x."""
    return 2 * c.block_nnz + 2 * c.size + 4 * c.n


def _solving(c: Counts) -> Array:
    """Flops to form and factorise the block's smaller Gram matrix once, solve, and update x."""
    side = np.minimum(c.size, c.n)
    flops: Array = (
        c.fresh * (side * c.block_nnz + side**3 / 3) + 2 * side**2 + 2 * c.block_nnz + c.n
    )
    return flops


@step(
    r"x \leftarrow x + \frac{\|\xi\|^2}{\|A^{\mathsf T}\xi\|^2}\,A^{\mathsf T}\xi,"
    r"\quad \xi = \textstyle\sum_{i\in J} r_i e_i",
    flops=_combining,
)
def average(s: ResidualIterate, rows: Rows) -> bool:
    """Move along Aᵀξ to the point nearest the solution."""
    xi = s.r[rows]
    d = s.direction(rows, xi)
    if d.vanishes:
        return False
    s.move(norm2(xi) / d.norm2, d)
    return True


@step(
    r"x \leftarrow x + \frac{\|\xi\|^2}{\|d\|^2}\,d,\quad d = A^{\mathsf T}\xi - "
    r"\frac{\langle A^{\mathsf T}\xi,\, d_\text{last}\rangle}{\|d_\text{last}\|^2}\,d_\text{last}",
    flops=lambda c: _combining(c) + 4 * c.n,
)
def average_with_momentum(s: ResidualIterate, rows: Rows) -> bool:
    """Move to the point nearest the solution in the plane of Aᵀξ and the last step."""
    earlier: list[Combination] = s.memory("last direction", list)
    xi = u = s.spread(rows, s.r[rows])
    removed2 = 0.0
    if earlier:
        last = earlier.pop()
        beta = np.vdot(last.image, xi) / last.norm2
        u, removed2 = xi - beta * last.u, abs(beta) * (abs(beta) * last.norm2)
    d = s.direction(s.A.all_rows, u)
    if d.vanishes or d.norm2 < 1e-14 * removed2:  # no plane: Aᵀξ is zero or along the last step
        return average.function(s, rows)
    # uᵀr equals ‖ξ‖², but unlike it does not let rounding errors feed on themselves.
    s.move(dot(u, s.r) / d.norm2, d)
    earlier.append(d)
    return True


def _projection(weight: str) -> str:
    return rf"x \leftarrow x + {weight}\frac{{r_i}}{{\|a_i\|^2}}\,a_i"


@step(_projection(r"\omega\,"), flops=lambda c: 2 * c.block_nnz + 2, single_row=True)
def relaxed_projection(s: Iterate, rows: Rows, omega: float) -> bool:
    """Go ω times the way to the hyperplane of one row."""
    i = rows.item()
    alpha = omega * s.residual_at(i) / s.A.row_squares.item(i)
    s.move_along_row(i, alpha)
    return alpha != 0


@step(_projection(""), flops=lambda c: 2 * c.block_nnz + 1, single_row=True)
def projection(s: Iterate, rows: Rows) -> bool:
    """Project onto the hyperplane of one row."""
    return relaxed_projection.function(s, rows, 1.0)


@step(r"x \leftarrow x + A_J^{+} r_J", flops=_solving)
def block_projection(s: Iterate, rows: Rows) -> bool:
    """Project onto the intersection of the rows' hyperplanes."""
    r, size = s.residual(rows), 16 * len(rows) ** 2
    solve = s.of_block(
        rows, "factors", lambda: block_solver(s.engine, rows, s.gram), lambda _: size
    )
    if solve:  # independent rows: A_J⁺r = A_Jᵀ(A_J A_Jᵀ)⁻¹r
        s.move(1.0, s.direction(rows, solve(r)))
    else:
        s.shift(EVERY, least_norm(s.engine, rows, r))
    return norm2(s.residual(rows) - r) > (100 * EPS) ** 2 * norm2(r)


@step(
    r"x \leftarrow x + \omega\,\frac{\operatorname{mean}_J d_i}{\|v\|^2}\,v,"
    r"\quad v = \operatorname{mean}_J \frac{r_i}{\|a_i\|^2}\,a_i",
    flops=lambda c: _combining(c) + 2 * c.size,
)
def extrapolated_mean(s: Iterate, rows: Rows, omega: float) -> bool:
    """Move along the mean of the single projections, with an adaptive length."""
    r, squares = s.residual(rows), s.A.row_squares[rows]
    v = s.direction(rows, r / squares / len(rows))
    if v.vanishes:
        return False
    s.move(omega * float((abs2(r) / squares).sum()) / len(rows) / v.norm2, v)
    return True


@step(
    r"x \leftarrow x + \frac{\omega}{m} \textstyle\sum_i \frac{r_i}{\|a_i\|^2}\,a_i",
    flops=lambda c: 2 * c.block_nnz + c.size + 2 * c.n,
    if_inconsistent="Averaging projections minimises the distances to the rows, not ‖b − Ax‖.",
)
def mean_projection(s: ResidualIterate, rows: Rows, omega: float) -> bool:
    """Go ω times the way to the mean of the single projections."""
    v = s.direction(rows, s.r[rows] / s.A.row_squares[rows] / len(rows))
    s.move(omega, v)
    return not v.vanishes


@step(
    r"z \leftarrow z - \frac{c^{\mathsf T} z}{\|c\|^2}\,c,\quad "
    r"x \leftarrow x + \frac{r_i - z_i}{\|a_i\|^2}\,a_i,\quad "
    r"\Pr(\text{column } c) \propto \|c\|^2,\ z_0 = b",
    flops=lambda c: 2 * c.block_nnz + 4 * c.nnz / c.n + 3,
    single_row=True,
    reads=lambda c: c.m / c.n,
    if_inconsistent=None,
)
def extended_projection(s: Iterate, rows: Rows) -> bool:
    """Project with b − z, where z tends to the part of b that no x can explain."""
    z = s.memory("z", s.b.copy)
    (j,) = draw(s, s.A.column_weights)
    where, c = column(s.A, j)
    z[where] -= np.vdot(c, z[where]) / norm2(c) * c
    i = rows.item()
    s.move_along_row(i, (s.residual_at(i) - z.item(i)) / s.A.row_squares.item(i))
    return True


@step(
    r"x_k = \arg\min \|b - Ax\| \text{ over } "
    r"x_0 + \mathcal K_k(A^{\mathsf T}\!A,\ A^{\mathsf T} r_0)",
    flops=lambda c: 2 * c.nnz + 5 * c.m + 9 * c.n,
    clippable=False,
    if_inconsistent=None,
)
def krylov(s: ResidualIterate, rows: Rows) -> bool:  # noqa: ARG001 - it always takes every row
    """Take one step of LSQR."""
    found = s.memory("lsqr", lambda: Lsqr(s.A, s.r)).step()
    if found is not None:
        s.jump(*found)
    return found is not None


@step(
    r"z \leftarrow z + \frac{r_i}{\|a_i\|^2}\,a_i,\quad "
    r"x = \operatorname{sign}(z)\max(|z| - \lambda,\ 0)",
    flops=lambda c: 4 * c.block_nnz + 1,
    single_row=True,
    clippable=False,
    if_level="x can rest for long while z grows towards λ. Try more iterations, or another λ.",
    limit="the solution with the least λ‖x‖₁ + ½‖x‖²",
)
def shrunk_projection(s: Iterate, rows: Rows, shrink: float) -> bool:
    """Take the step in z, and let x be z with every entry moved λ towards zero."""
    i, shrink = rows.item(), min(shrink / s.system.unit, 1e100)
    z = s.memory("z", lambda: s.x() + shrink * np.sign(s.x()))
    columns, a = row(s.A, i)
    z[columns] = moved = z[columns] + s.residual_at(i) / s.A.row_squares.item(i) * conj(a)
    s.place(columns, np.sign(moved) * np.maximum(np.abs(moved) - shrink, 0))
    return True


@step(
    r"y \leftarrow y + \frac{b_i - a_i^{\mathsf T} y}{\|a_i\|^2}\,a_i,\quad "
    r"x_k = \operatorname{mean}(y_t, \dots, y_k),\quad t = \max\{2^j : 2^j \le k/2\}",
    flops=lambda c: 2 * c.block_nnz + 1 + c.n,
    single_row=True,
    clippable=False,
    if_inconsistent=None,
    if_level="Averaging is slow: a tenth of the squared error takes about ten times the steps.",
)
def tail_mean(s: Iterate, rows: Rows) -> bool:
    """Project y as RK does, and let x be the mean of the later iterates."""
    y = s.memory("y", s.x)
    older, newer = s.memory("sums", lambda: np.zeros((2, len(y)), y.dtype))  # from t, and from 2t
    i, k = rows.item(), s.k + 1
    columns, a = row(s.A, i)
    y[columns] += (s.b.item(i) - a.dot(y[columns])) / s.A.row_squares.item(i) * conj(a)
    if k.bit_count() == 1:
        older[:], newer[:] = newer, 0
    newer += y
    t = 1 << max(0, k.bit_length() - 2)
    s.place(EVERY, (older + newer) / (k - t + 1))
    return True


@step(
    r"\text{conjugate gradients on } (I - Q)\,x = c,\quad "
    r"Qx + c = x \text{ projected onto rows } 1, \dots, m, m, \dots, 1",
    flops=lambda c: 6 * c.nnz + 2 * c.m + 11 * c.n + c.fresh * (8 * c.nnz + 2 * c.m),
    reads=lambda c: c.m + 2 * c.m * c.fresh,
    clippable=False,
    if_inconsistent="Its sweeps settle on a weighted least-squares solution.",
)
def conjugate_sweeps(s: Iterate, rows: Rows) -> bool:  # noqa: ARG001 - it always takes every row
    """Take one step of CGMN."""
    change = s.memory("cgmn", lambda: Cgmn(s.A, s.block_cache, s.b, s.x())).step()
    if change is not None:
        s.shift(EVERY, change)
    return change is not None


@step(
    r"\begin{gathered}x \leftarrow x + \frac{\rho + \|d\|^2}{2\|u\|^2}\,u,\quad "
    r"u = d \text{ less its parts along the last four steps}\\"
    r"d = \text{the sum of a cyclic sweep's moves},\quad \rho = \text{that of their squares}"
    r"\end{gathered}",
    flops=lambda c: 2 * c.nnz + 3 * c.m + 23 * c.n,
    clippable=False,
    if_inconsistent="Its step length assumes that some x satisfies every row.",
)
def extrapolated_sweep(s: Iterate, rows: Rows) -> bool:  # noqa: ARG001 - it always takes every row
    """Move to the point nearest the solution in the span of a sweep and the last four steps."""
    earlier: deque[Array] = s.memory("last steps", lambda: deque(maxlen=4))
    x, y = s.x(), s.x()
    rho = sweep(s.A, s.block_cache, s.b, y)
    u = d = y - x
    if min(rho, norm2(d)) <= (30 * EPS) ** 2 * (1 + s.A.m / s.A.n) * norm2(x):
        earlier.clear()  # only rounding is left, which extrapolation would amplify without bound
        s.shift(EVERY, d)
        return bool(d.any())
    for v in earlier:
        u = u - dot(v, u) * v  # real parts only: ρ says nothing of the imaginary ones
    if norm2(u) <= 1e-14 * norm2(d):  # the last steps span d: start afresh
        earlier.clear()
        u = d
    s.shift(EVERY, (rho + norm2(d)) / (2 * norm2(u)) * u)
    earlier.append(u / math.sqrt(norm2(u)))
    return True


@step(
    r"x \leftarrow x + \omega\, C^{-1} A_J^{\mathsf T} R^{-1} r_J,\quad "
    r"R, C = \text{row and column sums of } |A_J|",
    flops=lambda c: 2 * c.block_nnz * (1 + c.fresh) + c.size + 2 * np.minimum(c.n, c.block_nnz),
    if_inconsistent="It weights the rows by their sums.",
    if_growing="Each block has weights of its own, so a sweep can amplify the error. "
    "Use lsqr, or a projection method such as cyclic.",
    limit="a point that depends on its weights",
)
def weighted_backprojection(s: Iterate, rows: Rows, omega: float) -> bool:
    """Share each row's residual among its unknowns, and give each the mean of its shares."""
    block = s.block(rows)
    R, C = s.of_block(rows, "sums", block.sums, lambda sums: nbytes(*sums))
    change = omega * block.combine(s.residual(rows) / R) / C
    s.shift(block.columns, change)
    return bool(change.any())
