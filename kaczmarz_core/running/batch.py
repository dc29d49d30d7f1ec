"""Many single-row projections at once, when their order is known in advance.

Projecting onto rows J = (j₁, j₂, …) in turn adds A_Jᴴc to x, where c solves a triangular system
in those rows' Gram matrix. The iterates are the same, at a fraction of the interpreter's time.
"""

import math
from collections.abc import Callable

import numpy as np

from ..base.arrays import EPS, Array, Matrix, Rows, conj, dense, norm2, principal
from ..history import History
from ..linalg.block import Block, in_turn
from ..linalg.engines import DenseGram, Direct
from ..linalg.system import System
from ..methods import steps
from ..methods.iterate import Iterate
from ..methods.parts import Selection
from ..methods.row_state import RowState
from .stepper import Goal, Spec, clip

BATCH = 64
DRAWN_AHEAD = 100 * BATCH
FOLDED_ENTRIES = 4_000_000  # up to here, the images of all rows are formed at once
SQUARED_ROWS = 1_500
CROWDED = 0.05  # a sparse array that is fuller than this is quicker dense
FALL = 1e-7  # a squared norm that falls further within a batch has lost too many digits
LEAST_OMEGA = 1e-170  # below this, ‖aᵢ‖²/ω may overflow
TWICE_BELOW = 2 * np.tri(BATCH) - np.eye(BATCH)


def known_order(system: System, spec: Spec) -> Callable[..., Rows] | None:
    """Return what gives a run's next rows, if the run can be taken in batches."""
    rule, step = spec.method.rule, spec.method.step
    if not system.A.m:
        return None
    if rule.foresee and rule.restless and step is not steps.average_with_momentum:
        state = RowState(system, system.A.direct, spec.seed)  # on one row, such a step projects
        return rule.foresee(state, spec.parameters, spec.max_iter)
    projects = step is steps.relaxed_projection and spec.parameters["omega"] >= LEAST_OMEGA
    return rule.ahead if projects else None


class Batched:
    """Steps `relaxed_projection` along a rule's order, with the error of each step."""

    def __init__(
        self, system: System, engine: Direct, spec: Spec, goal: Goal, ahead: Callable[..., Rows]
    ) -> None:
        self._s = RowState(system, engine, spec.seed)
        self.state: Iterate = self._s
        self.keeps_residual = spec.residuals
        self._system, self._goal, self._ahead = system, goal, ahead
        self._omega, self._clip_every = spec.parameters.get("omega", 1.0), spec.clip_every
        self._queue: Rows = np.zeros(0, np.intp)
        self._residual = Residual(system, engine, self._s.point) if spec.residuals else None

    def advance(self, limit: int, deadline: float, history: History | None) -> bool:  # noqa: ARG002
        s, system, residual = self._s, self._system, self._residual
        clip_at = (s.k // self._clip_every + 1) * self._clip_every if self._clip_every else None
        limit = min(limit, clip_at or limit)
        rows = self._upcoming()[: min(BATCH, limit - s.k)]
        block = Block(system.A, rows, whole=True) if residual else s.block(rows)
        G = s.engine.block(block.rows) if residual else s.gram(rows)
        r_J = system.b[block.rows] - block.times(s.point)
        c = in_turn(G, r_J, self._omega)

        errors2, residuals2 = np.full((2, len(rows)), math.inf)
        doubt = np.zeros(len(rows), bool)
        if residual:
            images = residual.images(s.engine, block.rows, block.matrix)
            residuals2 = residual.path(block.rows, images, c)
            doubt |= residuals2 < max(FALL * s.residual2, self._goal.residual2)
        if system.target is not None:
            misfit = system.target_residual
            errors2 = path(s.error2, G, r_J if misfit is None else r_J - misfit[block.rows], c)
            doubt |= errors2 < max(FALL * s.error2, self._goal.error2)

        # End at the first step that may have converged or lost accuracy, and measure it afresh.
        doubt[-1] = True
        taken = int(doubt.argmax()) + 1
        c[taken:] = 0
        s.shift(block.columns, block.combine(c))
        s.k += taken
        if s.k == clip_at:
            clip(s)
        if s.error2 < self._goal.error2 or s.drifted():
            s.refresh_error()
        if residual:
            s.residual2 = residual.update(images, c, s.point, afresh=s.k == clip_at)
            if s.residual2 < self._goal.residual2:
                s.measure()
        errors2[taken - 1], residuals2[taken - 1] = s.error2, s.residual2
        self._queue = self._queue[taken:]
        if history:
            history.add_singles(rows[:taken], errors2[:taken], residuals2[:taken])
        return True

    def preview(self) -> tuple[Array, Selection]:
        r = self._system.b - self._system.A.matrix @ self._s.point
        return r, Selection(self._upcoming()[:1])

    def _upcoming(self) -> Rows:
        if not len(self._queue):
            self._queue = self._ahead(self._s, DRAWN_AHEAD)
        return self._queue


class Residual:
    """Follows ‖b − Ax‖ through a batch. A tall dense system is first folded to n + 1 rows."""

    def __init__(self, system: System, engine: Direct, x: Array) -> None:
        A = system.A
        self._system = system
        self._folded = system.foldable
        self._all_images: Callable[[Rows | slice], Array] | None = None
        if self._folded and A.entries <= FOLDED_ENTRIES:
            images = conj(A.matrix) @ system.folded[0].T
            self._all_images = lambda J: images[J]  # a closure, so checkpoints share them
        self._square: Callable[[Rows | slice], Array] | None = None
        if isinstance(engine, DenseGram) and A.m <= SQUARED_ROWS:
            square = engine.square
            self._square = lambda J: principal(square, J)  # a closure, so checkpoints share G²
        self.recompute(x)

    def images(self, engine: Direct, J: Rows | slice, A_J: Matrix) -> Matrix:
        """Return, a row for each, how the residual changes when x moves along these rows."""
        if self._folded:
            return self._all_images(J) if self._all_images else conj(A_J) @ self._system.folded[0].T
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

    def update(self, images: Matrix, c: Array, x: Array, *, afresh: bool) -> float:
        """Take the steps, which have led to x, and return the squared residual."""
        self._r -= images.T @ c
        self._size = norm2(self._r)
        near_rounding = self._size < (1e7 * EPS * self._system.b_norm) ** 2
        if afresh or near_rounding or self._size < FALL * self._size_when_formed:
            self.recompute(x)
        return self._size

    def recompute(self, x: Array) -> float:
        """Form the residual of x, and return its squared norm."""
        system = self._system
        A, b = system.folded if self._folded else (system.A.matrix, system.b)
        self._r: Array = b - A @ x
        self._size = self._size_when_formed = norm2(self._r)
        return self._size


def path(start: float, gram: Array, along: Array, c: Array) -> Array:
    """Return ‖v − c₁d₁ − … − cₖdₖ‖² for each k, given ‖v‖², all dᵢᴴdⱼ and all dᵢᴴv."""
    count = len(c)
    changes = conj(c) * ((gram * TWICE_BELOW[:count, :count]) @ c - 2 * along)
    sizes: Array = start + changes.real.cumsum()
    return sizes
