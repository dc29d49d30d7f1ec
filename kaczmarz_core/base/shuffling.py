"""Random samples and random orders. An order is generated only as far as it is needed."""

import numpy as np

from .arrays import Array, Rows

PIECE = 2048
LARGEST_INDEX = np.iinfo(np.intp).max


def sample(rng: np.random.Generator, population: int, count: int) -> Array:
    """Return `rng.choice(population, count, replace=False)`.

    In a browser, that call can hang if the population does not fit in 32 bits. Floyd's algorithm
    and a shuffle are then used. They draw the same numbers as NumPy, provided that `count` is at
    most a fiftieth of the population.
    """
    if population <= LARGEST_INDEX:
        return rng.choice(population, count, replace=False)
    tops = np.arange(population - count, population, dtype=np.int64)
    taken: dict[int, None] = {}
    for top, drawn in zip(tops.tolist(), rng.integers(tops + 1).tolist(), strict=True):
        taken[top if drawn in taken else drawn] = None
    order, places = list(taken), np.arange(count - 1, 0, -1)
    for i, j in zip(places.tolist(), rng.integers(places + 1).tolist(), strict=True):
        order[i], order[j] = order[j], order[i]
    return np.array(order, np.int64)


class Shuffler:
    """Gives out 0, …, m − 1 in a uniformly random order, then in a new order, and so on."""

    def __init__(self, m: int, rng: np.random.Generator) -> None:
        self._rng = rng
        self._waiting: Rows = np.zeros(0, np.intp)
        self._used, self._left = np.zeros(m, bool), m

    def deal(self, count: int) -> Rows:
        """Return the next numbers. They do not depend on how many are asked for at a time."""
        pieces, held = [self._waiting], len(self._waiting)
        while held < count:
            pieces.append(self._piece())
            held += len(pieces[-1])
        waiting = np.concatenate(pieces) if len(pieces) > 1 else self._waiting
        self._waiting = waiting[count:]
        return waiting[:count]

    def _piece(self) -> Rows:
        m = len(self._used)
        if self._left < max(0.9 * m, 8 * PIECE):
            rest = self._rng.permutation(np.flatnonzero(~self._used))
            self._used[:], self._left = False, m
            return rest
        # Early in a long order, it is far cheaper to draw at random and to skip the repeats.
        drawn = self._rng.integers(m, size=PIECE)
        drawn = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
        new = drawn[~self._used[drawn]]
        self._used[new], self._left = True, self._left - len(new)
        return new
