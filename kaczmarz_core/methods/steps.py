"""The steps, which move x using the rows J that a rule in selection.py has chosen.

FGBK is the rule `near_the_largest` in selection.py, followed by the step `average` here:

    A-Qin Xiao, Jun-Feng Yin and Ning Zheng, "On fast greedy block Kaczmarz methods for solving
    large consistent linear systems", arXiv:2210.05128, 2022. Algorithm 1.

Each step names the methods that use it, and table.py gives the source of each method. The top of
selection.py compares our notation with the paper's.

A step changes the iterate `s`, and returns whether x could move. `s.direction(rows, u)` gives the
combination of rows d = Aᴴu, and `s.move(α, d)` does x += αd. Aᴴ is Aᵀ for a real matrix.

If you edit a step and nothing changes, a kernel is running in its place. A kernel is a faster loop
in kernels/loops.py that takes the same steps. Set the environment variable KACZMARZ_KERNELS=off,
and every method runs by the definitions here and in selection.py.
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
from .parts import Counts, StepKind, step
from .residual_iterate import Combination, ResidualIterate
from .selection import draw

RECURRENCE = "each step builds on the earlier steps, and clipping x would break that recurrence"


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
    kind=StepKind.AVERAGE,
)
def average(s: ResidualIterate, rows: Rows) -> bool:
    """FGBK, FDBK, GRABK, Quantile block: move along Aᵀξ to the point nearest the solution.

    These are steps 4 and 5 of Algorithm 1 in the FGBK paper. There ξₖ has m entries, which
    are zero outside τₖ; here `xi` holds only the entries in τₖ. The paper's numerator
    ξₖᵀ(b − Axₖ) equals ‖ξₖ‖².

    For FGBK, the kernel `greedy_averages` runs in place of this function unless
    KACZMARZ_KERNELS=off is set.
    """
    xi = s.r[rows]  # step 4: ξₖ
    d = s.direction(rows, xi)  # Aᵀξₖ
    if d.vanishes:
        return False
    s.move(norm2(xi) / d.norm2, d)  # step 5: xₖ₊₁
    return True


@step(
    r"x \leftarrow x + \frac{\|\xi\|^2}{\|d\|^2}\,d,\quad d = A^{\mathsf T}\xi - "
    r"\frac{\langle A^{\mathsf T}\xi,\, d_\text{last}\rangle}{\|d_\text{last}\|^2}\,d_\text{last}",
    flops=lambda c: _combining(c) + 4 * c.n,
)
def average_with_momentum(s: ResidualIterate, rows: Rows) -> bool:
    """FGBK+momentum: move as near the solution as the plane of Aᵀξ and the last step allows."""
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
    # uᵀr equals ‖ξ‖² in exact arithmetic. With ‖ξ‖², rounding errors would grow at each step.
    s.move(dot(u, s.r) / d.norm2, d)
    earlier.append(d)
    return True


def _projection(weight: str) -> str:
    return rf"x \leftarrow x + {weight}\frac{{r_i}}{{\|a_i\|^2}}\,a_i"


@step(
    _projection(r"\omega\,"),
    flops=lambda c: 2 * c.block_nnz + 2,
    kind=StepKind.PROJECTION,
    single_row=True,
)
def relaxed_projection(s: Iterate, rows: Rows, omega: float) -> bool:
    """Cyclic, Shuffled, RK, Uniform: move ω times the distance to the hyperplane of one row.

    The kernel `projections`, or `damped_or_clipped`, runs in place of this function unless
    KACZMARZ_KERNELS=off is set.
    """
    i = rows.item()
    alpha = omega * s.residual_at(i) / s.A.row_squares.item(i)
    s.move_along_row(i, alpha)
    return alpha != 0


@step(
    _projection(""),
    flops=lambda c: 2 * c.block_nnz + 1,
    kind=StepKind.PROJECTION,
    single_row=True,
)
def projection(s: Iterate, rows: Rows) -> bool:
    """Motzkin, GRK, SKM, Quantile, Quantile window: project onto the hyperplane of one row."""
    return relaxed_projection.function(s, rows, 1.0)


@step(r"x \leftarrow x + A_J^{+} r_J", flops=_solving, kind=StepKind.BLOCK)
def block_projection(s: Iterate, rows: Rows) -> bool:
    """GBK, Block, RBK: project onto the intersection of the rows' hyperplanes."""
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
    kind=StepKind.EXTRAPOLATED_MEAN,
)
def extrapolated_mean(s: Iterate, rows: Rows, omega: float) -> bool:
    """RABK: move along the mean of the single projections, with an adaptive length."""
    r, squares = s.residual(rows), s.A.row_squares[rows]
    v = s.direction(rows, r / squares / len(rows))
    if v.vanishes:
        return False
    s.move(omega * float((abs2(r) / squares).sum()) / len(rows) / v.norm2, v)
    return True


@step(
    r"x \leftarrow x + \frac{\omega}{m} \textstyle\sum_i \frac{r_i}{\|a_i\|^2}\,a_i",
    flops=lambda c: 2 * c.block_nnz + c.size + 2 * c.n,
    kind=StepKind.MEAN,
    if_inconsistent="Averaging projections minimises the distances to the rows, not ‖b − Ax‖.",
)
def mean_projection(s: ResidualIterate, rows: Rows, omega: float) -> bool:
    """Cimmino: move ω times the distance to the mean of the single projections."""
    v = s.direction(rows, s.r[rows] / s.A.row_squares[rows] / len(rows))
    s.move(omega, v)
    return not v.vanishes


@step(
    r"z \leftarrow z - \frac{c^{\mathsf T} z}{\|c\|^2}\,c,\quad "
    r"x \leftarrow x + \frac{r_i - z_i}{\|a_i\|^2}\,a_i,\quad "
    r"\Pr(\text{column } c) \propto \|c\|^2,\ z_0 = b",
    flops=lambda c: 2 * c.block_nnz + 4 * c.nnz / c.n + 3,
    single_row=True,
    columns=1,
    if_inconsistent=None,
)
def extended_projection(s: Iterate, rows: Rows) -> bool:
    """REK: project with b − z in place of b. z tends to the part of b outside the range of A."""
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
    uses_gram=False,
    no_bounds=RECURRENCE,
    if_inconsistent=None,
)
def krylov(s: ResidualIterate, rows: Rows) -> bool:  # noqa: ARG001 - it always takes every row
    """LSQR: take one step. linalg/lsqr.py has the recurrence."""
    found = s.memory("lsqr", lambda: Lsqr(s.A, s.r)).step()
    if found is not None:
        s.jump(*found)
    return found is not None


@step(
    r"z \leftarrow z + \frac{r_i}{\|a_i\|^2}\,a_i,\quad "
    r"x = \operatorname{sign}(z)\max(|z| - \lambda,\ 0)",
    flops=lambda c: 4 * c.block_nnz + 1,
    single_row=True,
    no_bounds="it computes x from a second vector z at every step, which would undo the clipping",
    if_level="An entry of x stays at zero until the sum of its steps exceeds λ, which can take a "
    "long time. Try more iterations, or another λ.",
    shrinks=True,
    limit="the solution with the least λ‖x‖₁ + ½‖x‖²",
)
def shrunk_projection(s: Iterate, rows: Rows, shrink: float) -> bool:
    """Sparse RK: add RK's step to z. Then x is z with every entry moved λ towards zero."""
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
    no_bounds="its x is the mean of a second sequence of iterates, which clipping x would not "
    "change",
    if_inconsistent=None,
    if_level="Averaging is slow: to make the squared error ten times smaller, it needs about ten "
    "times as many steps.",
)
def tail_mean(s: Iterate, rows: Rows) -> bool:
    """Tail RK: project y as RK does, and let x be the mean of the later values of y."""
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
    extra_rows=lambda c: c.m + 2 * c.m * c.fresh,
    sweeps=2,
    no_bounds=RECURRENCE,
    if_inconsistent="Its sweeps settle on a weighted least-squares solution.",
)
def conjugate_sweeps(s: Iterate, rows: Rows) -> bool:  # noqa: ARG001 - it always takes every row
    """CGMN: take one step. linalg/cgmn.py has the recurrence."""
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
    sweeps=1,
    no_bounds=RECURRENCE,
    needs_consistency=True,
    if_inconsistent="Its step length assumes that some x satisfies every row.",
)
def extrapolated_sweep(s: Iterate, rows: Rows) -> bool:  # noqa: ARG001 - it always takes every row
    """Gearhart–Koshy: move as near the solution as a sweep and the last four steps allow.

    The new x is the best point in the span of those five directions.
    """
    earlier: deque[Array] = s.memory("last steps", lambda: deque(maxlen=4))
    x, y = s.x(), s.x()
    rho = sweep(s.A, s.block_cache, s.b, y)
    u = d = y - x
    if min(rho, norm2(d)) <= (30 * EPS) ** 2 * (1 + s.A.m / s.A.n) * norm2(x):
        # The sweep moved x only by rounding, which extrapolation would amplify without bound.
        earlier.clear()
        s.shift(EVERY, d)
        return bool(d.any())
    for v in earlier:
        u = u - dot(v, u) * v  # only the real part, since ρ does not give the imaginary part
    if norm2(u) <= 1e-14 * norm2(d):  # d lies in the span of the last steps, so forget them
        earlier.clear()
        u = d
    s.shift(EVERY, (rho + norm2(d)) / (2 * norm2(u)) * u)
    earlier.append(u / math.sqrt(norm2(u)))
    return True


@step(
    r"x \leftarrow x + \omega\, C^{-1} A_J^{\mathsf T} R^{-1} r_J,\quad "
    r"R, C = \text{row and column sums of } |A_J|",
    flops=lambda c: 2 * c.block_nnz * (1 + c.fresh) + c.size + 2 * np.minimum(c.n, c.block_nnz),
    kind=StepKind.BACKPROJECTION,
    if_inconsistent="This method weights the rows, so its answer can differ from the "
    "least-squares solution.",
    if_growing="Each block has weights of its own, so a sweep can amplify the error. "
    "Use lsqr, or a projection method such as cyclic.",
    limit="a solution that depends on how it weights the rows and columns",
)
def weighted_backprojection(s: Iterate, rows: Rows, omega: float) -> bool:
    """SART, SIRT: spread each row's residual over the unknowns in that row.

    Each unknown then moves by the weighted mean of what it receives from the rows.
    """
    block = s.block(rows)
    R, C = s.of_block(rows, "sums", block.sums, lambda sums: nbytes(*sums))
    change = omega * block.combine(s.residual(rows) / R) / C
    s.shift(block.columns, change)
    return bool(change.any())
