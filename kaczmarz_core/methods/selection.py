"""Which rows: the selection rules.

Each reads the state `s` and returns ascending rows. Only a `State` has the whole residual, `s.r`.
In the formulas dᵢ = |rᵢ|²/‖aᵢ‖₂², the squared distance from x to the hyperplane of row i.
"""

from dataclasses import replace

import numpy as np

from ..base.arrays import Array, Rows, abs2, largest
from ..base.shuffling import Shuffler
from .iterate import Iterate
from .parts import Counts, Selection, rule
from .state import State

# A score that equals the threshold in exact arithmetic must not be lost to rounding.
TIE = 1 - 2e-15

TRUSTED = r"\{i : d_i \le \text{the $q$-quantile of } d\}"
GREEDY_THRESHOLD = r"\theta\max_j d_j + (1-\theta)\frac{\|r\|^2}{\|A\|_F^2}"


def _scoring(c: Counts) -> int:
    """Flops to form r and score every row."""
    return 2 * c.nnz + 4 * c.m


def _blind(c: Counts) -> Array:
    """Flops to form r on the chosen rows only."""
    return 2 * c.block_nnz


BLIND = {"blind": True, "flops": _blind, "reads": lambda c: c.size}


@rule(
    r"J = \left\{i : \frac{|r_i|^p}{\|a_i\|_p^p} \ge "
    r"\eta \max_j \frac{|r_j|^p}{\|a_j\|_p^p}\right\}",
    flops=_scoring,
)
def near_the_largest(s: State, eta: float, p: float) -> Selection:
    """Take every row within a factor η of the largest score. Its p-th root cannot overflow."""
    scores = np.abs(s.r) / s.A.row_norms(p)
    threshold = eta ** (1 / p) * largest(scores)
    return Selection(at_least(scores, threshold), scores, threshold, power=p)


@rule(
    r"J = \left\{i : d_i \ge \frac12\max_j d_j + \frac12\frac{\|r\|^2}{\|A\|_F^2}\right\}",
    flops=_scoring,
)
def above_the_midpoint(s: State) -> Selection:
    """Take every row that is at least halfway from the average distance to the largest."""
    d = abs2(s.r) / s.A.row_squares
    threshold = greedy_threshold(s, d, theta=0.5)
    return Selection(at_least(d, threshold), d, threshold)


@rule(r"i = \arg\max_j d_j", flops=_scoring)
def farthest(s: State) -> Selection:
    """Take the row whose hyperplane is farthest from x."""
    d = abs2(s.r) / s.A.row_squares
    i = d.argmax()
    return Selection(np.array([i]), d, d.item(i))


@rule(
    rf"\Pr(i) \propto |r_i|^2 \text{{ on }} \left\{{i : d_i \ge {GREEDY_THRESHOLD}\right\}}",
    flops=_scoring,
    random=True,
)
def greedy_random(s: State, theta: float) -> Selection:
    """Draw one of the far rows, in proportion to its squared residual."""
    r2 = abs2(s.r)
    d = r2 / s.A.row_squares
    threshold = greedy_threshold(s, d, theta)
    far = at_least(d, threshold)
    return Selection(far[draw(s, r2[far].cumsum())], d, threshold)


@rule(
    r"\Pr(J) \propto \|r_J\|^2 \text{ on } \left\{J : d_J \ge \frac12\max_K d_K + "
    r"\frac12\frac{\|r\|^2}{\|A\|_F^2}\right\},\quad d_J = \frac{\|r_J\|^2}{\|A_J\|_F^2}",
    flops=_scoring,
    random=True,
)
def greedy_random_block(s: State, size: int) -> Selection:
    """Draw one of the far blocks of consecutive rows, in proportion to its squared residual."""
    size = min(size, s.A.m)
    starts = s.A.all_rows[::size]
    r2 = np.add.reduceat(abs2(s.r), starts)
    d = r2 / s.memory("block squares", lambda: np.add.reduceat(s.A.row_squares, starts))
    threshold = greedy_threshold(s, d, theta=0.5)
    far = at_least(d, threshold)
    (block,) = far[draw(s, r2[far].cumsum())]
    return Selection(cut(s.A.all_rows, size, block), d.repeat(size)[: s.A.m], threshold)


@rule(rf"i \text{{ uniform in }} {TRUSTED}", flops=_scoring, random=True)
def one_trusted(s: State, q: float) -> Selection:
    """Draw one of the rows that are nearest to x. A corrupted row soon is not among them."""
    trusted = all_trusted.function(s, q)
    return replace(trusted, rows=trusted.rows[s.rng.integers(len(trusted.rows), size=1)])


@rule(rf"J = {TRUSTED}", flops=_scoring)
def all_trusted(s: State, q: float) -> Selection:
    """Take the share q of the rows that are nearest to x."""
    d = abs2(s.r) / s.A.row_squares
    rank = int(q * (s.A.m - 1) + 1e-9)  # the last that is at most the q-quantile
    threshold = np.partition(d, rank).item(rank)
    return Selection((TIE * d <= threshold).nonzero()[0], d, threshold, below=True)


def _next_in_turn(s: Iterate, count: int) -> Rows:
    return (s.k + np.arange(count)) % s.A.m


@rule(r"i = (k \bmod m) + 1", **BLIND, ahead=_next_in_turn)
def in_turn(s: Iterate) -> Selection:
    """Take the rows one after another."""
    return Selection(_next_in_turn(s, 1))


def _next_shuffled(s: Iterate, count: int) -> Rows:
    return s.memory("order", lambda: Shuffler(s.A.m, s.rng)).deal(count)


@rule(
    r"i = \text{the next in this sweep's random order}", random=True, ahead=_next_shuffled, **BLIND
)
def in_shuffled_order(s: Iterate) -> Selection:
    """Take each row once, in a new random order every sweep."""
    return Selection(_next_shuffled(s, 1))


def _next_by_norm(s: Iterate, count: int) -> Rows:
    return draw(s, s.A.row_weights, count)


@rule(
    r"\Pr(i) = \frac{\|a_i\|^2}{\|A\|_F^2}",
    random=True,
    ahead=_next_by_norm,
    **BLIND,
)
def by_norm(s: Iterate) -> Selection:
    """Draw a row in proportion to its squared norm."""
    return Selection(_next_by_norm(s, 1))


@rule(r"J = \text{the next block of consecutive rows}", fixed=True, **BLIND)
def blocks_in_turn(s: Iterate, size: int) -> Selection:
    """Take the blocks of a fixed partition one after another."""
    starts = s.partition or range(0, s.A.m, size)
    first, *following = starts[s.k % len(starts) :][:2]
    return Selection(s.A.all_rows[first : following[0] if following else None])


@rule(r"J = \text{a uniform block of a random partition}", **BLIND, fixed=True, random=True)
def random_block(s: Iterate, size: int) -> Selection:
    """Draw a block of a partition that is shuffled once for the run."""
    order = s.memory("shuffled rows", lambda: s.rng.permutation(s.A.m))
    return Selection(np.sort(cut(order, size, int(s.rng.integers(block_count(s, size))))))


@rule(r"J = \text{a uniform random subset}", **BLIND, random=True)
def random_subset(s: Iterate, size: int) -> Selection:
    """Draw `size` different rows."""
    return Selection(np.sort(s.rng.choice(s.A.m, min(size, s.A.m), replace=False)))


@rule(
    r"i = \arg\max d_j \text{ over a uniform random subset}",
    flops=lambda c: c.sample * (2 * c.nnz / max(1, c.m) + 4),
    reads=lambda c: c.sample,
    blind=True,
    random=True,
)
def farthest_of_some(s: Iterate, size: int) -> Selection:
    """Draw `size` different rows, and take the one whose hyperplane is farthest from x."""
    sample = random_subset.function(s, size).rows
    d = abs2(s.residual(sample)) / s.A.row_squares[sample]
    return Selection(sample[[d.argmax()]])


@rule(r"J = \{1, \dots, m\}", flops=_blind, fixed=True)
def every_row(s: Iterate) -> Selection:
    """Take all the rows."""
    return Selection(s.A.all_rows)


def at_least(scores: Array, threshold: float) -> Rows:
    """Return the places where the score reaches the threshold."""
    return (scores >= TIE * threshold).nonzero()[0]


def greedy_threshold(s: State, d: Array, theta: float) -> float:
    """Return θ·max d + (1 − θ)‖r‖²/‖A‖_F², which only rounding could lift above max d."""
    top = largest(d)
    return min(top, theta * top + (1 - theta) * s.residual2 / s.A.frobenius2)


def draw(s: Iterate, cumulative: Array, count: int = 1) -> Rows:
    """Draw places in proportion to weights, given their running sum."""
    return cumulative[:-1].searchsorted(s.rng.random(count) * cumulative[-1], side="right")


def block_count(s: Iterate, size: int) -> int:
    """Return the number of blocks in a partition. The last may be short."""
    return -(-s.A.m // size)


def cut(order: Rows, size: int, block: int) -> Rows:
    """Return one block of the partition of `order` into runs of `size`."""
    return order[block * size : (block + 1) * size]
