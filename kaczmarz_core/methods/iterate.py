"""The iterate of one run. Rules read it, and steps move it.

A `ResidualIterate` keeps all of r, for rules that look at it. A `RowIterate` keeps only x, so
that the cost of a step depends only on the rows that it reads. The two take the same steps,
apart from rounding.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import RUNAWAY, Array, Rows
from ..base.seeds import Stream, generator
from ..linalg.block import Block, BlockCache, Columns
from ..linalg.engines import Direct
from ..linalg.system import System

T = TypeVar("T")

VANISHING = 1e-26  # if ‖d‖²/bulk² is below this, d is only rounding error


class DivergenceError(ArithmeticError):
    """Raised in place of a step that would lead to overflow."""


@dataclass(slots=True)
class Direction:
    """d = Aᴴu, a combination of rows."""

    norm2: float  # ‖d‖²
    bulk2: float  # about Σ|uᵢ|²‖aᵢ‖²: what ‖d‖² would be if the rows were orthogonal

    @property
    def vanishes(self) -> bool:
        """Whether d is zero, to within rounding."""
        return not self.norm2 > VANISHING * self.bulk2


class Iterate(ABC):
    """x after `k` steps, with its squared error and its squared residual if they are known."""

    def __init__(self, system: System, engine: Direct, seed: int) -> None:
        self.system, self.A, self.b = system, system.A, system.b
        self.engine = engine
        self.k, self._seed = 0, seed
        self.error2 = self.residual2 = math.inf
        self.partition: tuple[int, ...] = ()  # the first row of each block, if sizes differ
        self.fixed_blocks = False  # whether the same blocks are used repeatedly
        self.block_cache = BlockCache(self.A)
        self._memory: dict[str, Any] = {}

    @property
    def rng(self) -> np.random.Generator:
        """The generator for the method's random choices."""
        return self.memory("rng", lambda: generator(self._seed, Stream.METHOD))

    def memory(self, name: str, make: Callable[[], T]) -> T:
        """Return a value that a method keeps from step to step. `make` creates it on first use."""
        if name not in self._memory:
            self._memory[name] = make()
        kept: T = self._memory[name]
        return kept

    def of_block(self, rows: Rows, name: str, make: Callable[[], T], size: Callable[[T], int]) -> T:
        """Return a value that depends only on the rows. It is cached if the blocks are fixed."""
        if self.fixed_blocks:
            return self.block_cache.get((name, rows.item(0)), make, size)
        return make()

    def block(self, rows: Rows) -> Block:
        """Return some rows of A."""
        return self.of_block(rows, "rows", lambda: Block(self.A, rows), lambda b: b.nbytes)

    def gram(self, rows: Rows) -> Array:
        """Return A_J A_Jᴴ, which the caller must not change."""
        return self.engine.block(rows)

    @abstractmethod
    def x(self) -> Array:
        """Return a copy of the iterate."""

    @abstractmethod
    def residual(self, rows: Rows) -> Array:
        """Return r on some rows."""

    @abstractmethod
    def residual_at(self, i: int) -> complex:
        """Return rᵢ."""

    @abstractmethod
    def direction(self, rows: Rows, weights: Array) -> Direction:
        """Return d = Σ weightsᵢ·aᵢᴴ over `rows`."""

    @abstractmethod
    def move(self, alpha: float, d: Any) -> None:
        """Do x += αd, for a `direction` of this iterate."""

    @abstractmethod
    def move_along_row(self, i: int, alpha: complex) -> None:
        """Do x += αaᵢᴴ."""

    @abstractmethod
    def shift(self, columns: Columns, dx: Array) -> None:
        """Do x[columns] += dx."""

    @abstractmethod
    def place(self, columns: Columns, values: Array) -> None:
        """Do x[columns] = values."""

    @abstractmethod
    def drifted(self) -> bool:
        """Say whether the values kept by recurrence hold too much rounding error to be trusted."""

    @abstractmethod
    def refresh_error(self) -> None:
        """Recompute the error from x."""

    def confirm_error(self, goal: float) -> None:  # noqa: ARG002
        """Check against x itself an error that the recurrence says is below the goal."""
        self.refresh_error()

    def later_x(self) -> Callable[[], Array]:
        """Return a function that gives the present x, even after the run has moved on."""
        return self.x().copy

    def refresh(self) -> None:
        """Recompute from x every value that is kept by recurrence."""
        self.refresh_error()


def check_length(length: float) -> None:
    """Raise `DivergenceError` if a step whose terms have this size would lead to overflow."""
    if not length < RUNAWAY:
        raise DivergenceError
