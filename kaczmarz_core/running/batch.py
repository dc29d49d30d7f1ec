"""Many single-row projections at once, when their order is known in advance.

Projecting onto rows J = (j₁, j₂, …) in turn adds A_Jᴴc to x, where c solves a triangular system
in those rows' Gram matrix. The iterates are the same, at a fraction of the interpreter's time.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import get_blas_funcs

from ..base.arrays import EPS, Array, Matrix, Rows, adjoint_times, conj, dense, norm2, principal
from ..history import History
from ..linalg.engines import DenseGram, Direct
from ..linalg.system import System
from ..methods.parts import Selection
from ..methods.state import State
from .stepper import Goal, Spec

BATCH = 64
DRAWN_AHEAD = 100 * BATCH
FOLDED_COLUMNS = 1_000
SQUARED_ROWS = 1_500
CROWDED = 0.05  # a sparse array that is fuller than this is quicker dense
FALL = 1e-7  # a squared norm that falls further within a batch has lost too many digits
LEAST_OMEGA = 1e-170  # below this, ‖aᵢ‖²/ω may overflow
TWICE_BELOW = 2 * np.tri(BATCH) - np.eye(BATCH)


class Batched:
    """Steps `relaxed_projection` along a rule's order, with the error and residual of each step."""

    def __init__(self, system: System, engine: Direct, spec: Spec, goal: Goal) -> None:
        assert spec.method.rule.ahead
        self.state = State(system, engine, spec.seed)
        self._system, self._goal, self._ahead = system, goal, spec.method.rule.ahead
        self._omega, self._clip_every = spec.parameters["omega"], spec.clip_every
        self._x = system.x0.copy()
        self._queue: Rows = np.zeros(0, np.intp)
        self._residual = Residual(system, engine, self._x)

    def advance(self, limit: int, deadline: float, history: History | None) -> bool:  # noqa: ARG002
        s, system = self.state, self._system
        clip_at = (s.k // self._clip_every + 1) * self._clip_every if self._clip_every else None
        limit = min(limit, clip_at or limit)
        rows = self._upcoming()[: min(BATCH, limit - s.k)]
        J = _as_slice(rows)
        A_J = system.A.matrix[J]
        G = s.engine.block(J)
        r_J = system.b[J] - A_J @ self._x
        c = _lower_solve(G, self._omega, r_J)

        images = self._residual.images(s.engine, J, A_J)
        residuals2 = self._residual.path(J, images, c)
        lost = residuals2 < FALL * s.residual2
        if system.target is None:
            errors2 = np.full(len(rows), np.inf)
        else:
            misfit = system.target_residual
            errors2 = path(s.error2, G, r_J if misfit is None else r_J - misfit[J], c)
            lost |= errors2 < FALL * s.error2

        # End at the first step that may have converged or lost accuracy, and measure it afresh.
        doubt = lost | self._goal.met(errors2, residuals2)
        doubt[-1] = True
        taken = int(doubt.argmax()) + 1
        c[taken:] = 0
        self._x += adjoint_times(A_J, c)
        s.residual2 = self._residual.update(images, c, self._x)
        if s.k + taken == clip_at:
            np.maximum(self._x, 0, out=self._x)
            s.residual2 = self._residual.recompute(self._x)
        if s.residual2 < self._goal.residual2:
            s.residual2 = norm2(system.b - system.A.matrix @ self._x)
        if system.target is not None:
            s.error2 = norm2(self._x - system.target)
        errors2[taken - 1], residuals2[taken - 1] = s.error2, s.residual2
        s.k += taken
        self._queue = self._queue[taken:]
        if history:
            history.add_singles(rows[:taken], errors2[:taken], residuals2[:taken])
        return True

    def x(self) -> Array:
        return self._x.copy()

    def preview(self) -> tuple[Array, Selection]:
        return self._system.b - self._system.A.matrix @ self._x, Selection(self._upcoming()[:1])

    def _upcoming(self) -> Rows:
        if not len(self._queue):
            self._queue = self._ahead(self.state, DRAWN_AHEAD)
        return self._queue


class Residual:
    """Follows ‖b − Ax‖ through a batch. A tall dense system is first folded to n + 1 rows."""

    def __init__(self, system: System, engine: Direct, x: Array) -> None:
        A = system.A
        self._system = system
        self._folded = not A.sparse and A.m >= 2 * A.n and A.n <= FOLDED_COLUMNS
        self._square: Callable[[Rows | slice], Array] | None = None
        if isinstance(engine, DenseGram) and A.m <= SQUARED_ROWS:
            square = engine.square
            self._square = lambda J: principal(square, J)  # a closure, so checkpoints share G²
        self.recompute(x)

    def images(self, engine: Direct, J: Rows | slice, A_J: Matrix) -> Matrix:
        """Return, a row for each, how the residual changes when x moves along these rows."""
        if self._folded:
            return self._system.folded[2][J]
        if isinstance(engine, DenseGram):
            return conj(engine.G[J])
        images = conj(A_J @ self._system.A.adjoint)
        crowded = self._system.A.sparse and images.nnz > CROWDED * A_J.shape[0] * engine.m
        return dense(images) if crowded else images

    def path(self, J: Rows | slice, images: Matrix, c: Array) -> Array:
        """Return the squared residual after each step of the batch."""
        flipped = conj(images)
        gram = self._square(J) if self._square else dense(flipped @ images.T)
        return path(self._size, gram, flipped @ self._r, c)

    def update(self, images: Matrix, c: Array, x: Array) -> float:
        """Take the steps, which have led to x, and return the squared residual."""
        self._r -= images.T @ c
        self._size = norm2(self._r)
        near_rounding = self._size < (1e7 * EPS * self._system.b_norm) ** 2
        if near_rounding or self._size < FALL * self._size_when_formed:
            self.recompute(x)
        return self._size

    def recompute(self, x: Array) -> float:
        """Form the residual of x, and return its squared norm."""
        system = self._system
        A, b = system.folded[:2] if self._folded else (system.A.matrix, system.b)
        self._r: Array = b - A @ x
        self._size = self._size_when_formed = norm2(self._r)
        return self._size


def path(start: float, gram: Array, along: Array, c: Array) -> Array:
    """Return ‖v − c₁d₁ − … − cₖdₖ‖² for each k, given ‖v‖², all dᵢᴴdⱼ and all dᵢᴴv."""
    count = len(c)
    changes = conj(c) * ((gram * TWICE_BELOW[:count, :count]) @ c - 2 * along)
    sizes: Array = start + changes.real.cumsum()
    return sizes


def _as_slice(rows: Rows) -> Rows | slice:
    """Return consecutive rows as a slice, which indexes without copying."""
    first, count = int(rows[0]), len(rows)
    if rows[-1] - first == count - 1 and (rows[1:] > rows[:-1]).all():
        return slice(first, first + count)
    return rows


def _lower_solve(G: Array, omega: float, r: Array) -> Array:
    """Solve (L + D/ω)c = r, where D is the diagonal of G and L lies below it."""
    if omega != 1:
        G = G.copy()
        G.flat[:: len(G) + 1] /= omega
    trsv: Any = get_blas_funcs("trsv", dtype=G.dtype)
    c: Array = trsv(G.T, r, trans=1)
    return c
