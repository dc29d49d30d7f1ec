"""The histories that a `Run` reports. Each new piece of the run extends them.

Nothing is computed twice, so advancing a run in many pieces costs no more than advancing it once.
"""

import numpy as np

from ..base.arrays import Array, frozen
from ..history import History
from ..linalg.system import System
from .costs import flops
from .spec import Spec


class Growing:
    """An array that is only ever appended to, so that earlier views of it stay as they are."""

    def __init__(self, first: Array) -> None:
        self._store, self._length = first, len(first)

    def extend(self, values: Array) -> None:
        """Append values, doubling the room whenever it runs out."""
        end = self._length + len(values)
        if end > len(self._store):
            larger = np.empty(max(end, 2 * self._length), self._store.dtype)
            larger[: self._length] = self.values
            self._store = larger
        self._store[self._length : end] = values
        self._length = end

    @property
    def values(self) -> Array:
        """All that has been appended, as a read-only view."""
        return frozen(self._store[: self._length])


class Histories:
    """What a `Run` reports for every step. `residuals` stays empty unless the run records them."""

    def __init__(self, system: System, spec: Spec, *, with_residuals: bool) -> None:
        self._system, self._spec, self._with_residuals = system, spec, with_residuals
        self.squares = Growing(np.zeros(0))  # squared errors or, with no target, squared residuals
        self.rse, self.residuals = Growing(np.zeros(0)), Growing(np.zeros(0))
        self.times, self.samples = Growing(np.zeros(0)), Growing(np.zeros(0))
        self.work, self.sizes = Growing(np.zeros(1)), Growing(np.zeros(0, np.intp))
        self._seen = np.zeros(system.A.m if spec.method.rule.fixed else 0, bool)

    def catch_up(self, history: History) -> None:
        """Append the steps that `history` has recorded since the last call."""
        system, spec = self._system, self._spec
        errors2, residuals2, times, sizes, entries, first_rows, samples = history.take()
        self.times.extend(times)
        self.sizes.extend(sizes)
        self.samples.extend(samples)
        self.squares.extend(residuals2 if system.target is None else errors2)
        if system.target is not None:
            self.rse.extend(errors2 / (system.first_error2 or 1))
        fresh, drawn = self._first_uses(first_rows), samples if len(samples) else None
        each = flops(system.A, spec.method, spec.parameters, sizes, entries, fresh, drawn)
        self.work.extend(np.append(self.work.values[-1], each).cumsum()[1:])
        if self._with_residuals:
            self.residuals.extend(system.relative(residuals2))

    def _first_uses(self, first_rows: Array) -> Array | None:
        """Mark the steps that use a fixed block for the first time, and so must factorise it."""
        if not self._spec.method.rule.fixed:
            return None
        rows, steps = np.unique(first_rows, return_index=True)
        fresh = np.zeros(len(first_rows))
        fresh[steps] = ~self._seen[rows]
        self._seen[rows] = True
        return fresh
