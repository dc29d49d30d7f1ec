"""The selection rules, which choose the rows of a step. steps.py then moves x with those rows.

FGBK is the rule `near_the_largest` here, followed by the step `average` in steps.py:

    A-Qin Xiao, Jun-Feng Yin and Ning Zheng, "On fast greedy block Kaczmarz methods for solving
    large consistent linear systems", arXiv:2210.05128, 2022. Algorithm 1.

Each rule names the methods that use it, and table.py gives the source of each method.

Notation. A rule reads the iterate `s`, and returns the chosen rows J in ascending order. Only a
`ResidualIterate` has the whole residual `s.r`. In the formulas, dᵢ = |rᵢ|²/‖aᵢ‖₂² is the squared
distance from x to the hyperplane of row i. The paper writes some things differently:

    Here                      In the paper
    aᵢ                        A⁽ⁱ⁾
    rᵢ, `s.r[i]`              b⁽ⁱ⁾ − A⁽ⁱ⁾xₖ
    J, `rows`, from 0         τₖ, from 1
    `threshold`               the p-th root of εₖ

If you edit a rule and nothing changes, a kernel is running in its place. A kernel is a faster loop
in kernels/loops.py that takes the same steps. Set the environment variable KACZMARZ_KERNELS=off,
and every method runs by the definitions here and in steps.py.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .. import kernels
from ..base.arrays import TIE, Array, Rows, abs2, largest
from ..base.shuffling import Shuffler
from .iterate import Iterate
from .parts import Counts, Reads, RowOrder, Rule, Score, Selection, rule
from .residual_iterate import ResidualIterate

WINDOW = 100  # how many recent rows `trusted_by_window` remembers
TRUSTED = r"\{i : d_i \le \text{the $q$-quantile of } d\}"
GREEDY_THRESHOLD = r"\theta\max_j d_j + (1-\theta)\frac{\|r\|^2}{\|A\|_F^2}"


def _scoring(c: Counts) -> int:
    """Flops to form r and score every row."""
    return 2 * c.nnz + 4 * c.m


def _chosen_rows_only(c: Counts) -> Array:
    """Flops to form r on the chosen rows only."""
    return 2 * c.block_nnz


def _sampling(c: Counts) -> Array | float:
    """Flops to score a uniform sample of rows, at their average length."""
    return c.sample * (2 * c.nnz / max(1, c.m) + 4)


# Facts that several rules share.
RESIDUAL_FREE = {"residual_free": True, "flops": _chosen_rows_only, "reads": Reads.CHOSEN_ROWS}
SAMPLING = {"residual_free": True, "random": True, "flops": _sampling, "reads": Reads.A_SAMPLE}
QUANTILE = {
    "trust": "q",
    "no_damping": "it skips the rows that it does not trust, but the damped solution depends on "
    "every row",
}


@rule(
    r"J = \left\{i : \frac{|r_i|^p}{\|a_i\|_p^p} \ge "
    r"\eta \max_j \frac{|r_j|^p}{\|a_j\|_p^p}\right\}",
    flops=_scoring,
    score=Score.POWER,
)
def near_the_largest(s: ResidualIterate, eta: float, p: float) -> Selection:
    """FGBK, FGBK+momentum: take every row whose score is at least η times the largest.

    These are steps 2 and 3 of Algorithm 1 in the FGBK paper. The paper compares p-th
    powers, which can overflow. This code compares their p-th roots instead.

    For FGBK, the kernel `greedy_averages` runs in place of this function unless
    KACZMARZ_KERNELS=off is set.
    """
    scores = np.abs(s.r) / s.A.row_norms(p)
    threshold = eta ** (1 / p) * largest(scores)  # step 2: the p-th root of εₖ
    rows = at_least(scores, threshold)  # step 3: τₖ
    return Selection(rows, scores, threshold, power=p)


@rule(
    r"J = \left\{i : d_i \ge \frac12\max_j d_j + \frac12\frac{\|r\|^2}{\|A\|_F^2}\right\}",
    flops=_scoring,
)
def above_the_midpoint(s: ResidualIterate) -> Selection:
    """FDBK, GBK: take every row whose dᵢ is at least halfway from the mean to the largest.

    The mean is weighted by the squared norms of the rows.
    """
    d = abs2(s.r) / s.A.row_squares
    threshold = greedy_threshold(s, d, theta=0.5)
    return Selection(at_least(d, threshold), d, threshold)


@rule(r"i = \arg\max_j d_j", flops=_scoring)
def farthest(s: ResidualIterate) -> Selection:
    """Motzkin: take the row whose hyperplane is farthest from x."""
    d = abs2(s.r) / s.A.row_squares
    i = d.argmax()
    return Selection(np.array([i]), d, d.item(i))


@rule(
    rf"\Pr(i) \propto |r_i|^2 \text{{ on }} \left\{{i : d_i \ge {GREEDY_THRESHOLD}\right\}}",
    flops=_scoring,
    random=True,
)
def greedy_random(s: ResidualIterate, theta: float) -> Selection:
    """GRK: draw one of the far rows, with a probability proportional to its squared residual."""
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
    score=Score.BLOCK,
)
def greedy_random_block(s: ResidualIterate, size: int) -> Selection:
    """GRABK: use GRK's rule with θ = ½ on blocks of consecutive rows."""
    size = min(size, s.A.m)
    starts = s.A.all_rows[::size]
    r2 = np.add.reduceat(abs2(s.r), starts)
    d = r2 / s.memory("block squares", lambda: np.add.reduceat(s.A.row_squares, starts))
    threshold = greedy_threshold(s, d, theta=0.5)
    far = at_least(d, threshold)
    (block,) = far[draw(s, r2[far].cumsum())]
    return Selection(cut(s.A.all_rows, size, block), d.repeat(size)[: s.A.m], threshold)


@rule(rf"i \text{{ uniform in }} {TRUSTED}", flops=_scoring, random=True, **QUANTILE)
def one_trusted(s: ResidualIterate, q: float) -> Selection:
    """Quantile: draw one row from the share q of the rows that are nearest to x.

    As x nears the true solution, the corrupted rows are far from x and are no longer drawn.
    """
    trusted = all_trusted.function(s, q)
    return replace(trusted, rows=trusted.rows[s.rng.integers(len(trusted.rows), size=1)])


@rule(rf"J = {TRUSTED}", flops=_scoring, **QUANTILE)
def all_trusted(s: ResidualIterate, q: float) -> Selection:
    """Quantile block: take the share q of the rows that are nearest to x."""
    d = abs2(s.r) / s.A.row_squares
    threshold = quantile(d, q)
    return Selection((TIE * d <= threshold).nonzero()[0], d, threshold, below=True)


@rule(
    rf"i \text{{ uniform, until }} d_i \le \text{{the $q$-quantile of the last {WINDOW} read}}",
    **SAMPLING,
    **QUANTILE,
    recalls=True,
    words={"q": "trust the {percent} of recent rows nearest to x"},
)
def trusted_by_window(s: Iterate, q: float) -> Selection:
    """Quantile window: draw rows until one is near enough to x.

    Near enough means at most the q-quantile of the last `WINDOW` distances that were read,
    including the distance of this row.
    """
    window: deque[float] = s.memory("window", lambda: deque(maxlen=WINDOW))
    drawn = 0
    # The loop ends: once every distance in the window is from the present x, the row with the
    # smallest distance passes the test, and it is drawn sooner or later.
    while True:
        i, full = int(s.rng.random() * s.A.m), len(window) == WINDOW
        window.append((abs(s.residual_at(i)) / s.A.row_lengths.item(i)) ** 2)
        drawn += 1
        if full and TIE * window[-1] <= (threshold := quantile(np.array(window), q)):
            return Selection(np.array([i]), threshold=threshold, below=True, sample=drawn)


def one_row(formula: str, order: RowOrder, *, random: bool) -> Callable[..., Rule]:
    """Declare a rule that takes one row a step, in an order that does not depend on x.

    The kernel `projections` takes its rows from `order`, and does not call the rule itself
    unless KACZMARZ_KERNELS=off is set.
    """
    return rule(formula, random=random, row_order=lambda *_: order, **RESIDUAL_FREE)


def _rows_in_turn(s: Iterate, first: int, count: int) -> Rows:
    return np.arange(first, first + count) % s.A.m


@one_row(r"i = (k \bmod m) + 1", _rows_in_turn, random=False)
def in_turn(s: Iterate) -> Selection:
    """Cyclic: take the rows one after another."""
    return Selection(_rows_in_turn(s, s.k, 1))


def _rows_shuffled(s: Iterate, _: int, count: int) -> Rows:
    return s.memory("order", lambda: Shuffler(s.A.m, s.rng)).deal(count)


@one_row(r"i = \text{the next in this sweep's random order}", _rows_shuffled, random=True)
def in_shuffled_order(s: Iterate) -> Selection:
    """Shuffled: take each row once, in a new random order every sweep."""
    return Selection(_rows_shuffled(s, s.k, 1))


def _rows_by_norm(s: Iterate, _: int, count: int) -> Rows:
    return draw(s, s.A.row_weights, count)


@one_row(r"\Pr(i) = \frac{\|a_i\|^2}{\|A\|_F^2}", _rows_by_norm, random=True)
def by_norm(s: Iterate) -> Selection:
    """RK, REK, Sparse RK, Tail RK: draw a row with a probability proportional to ‖aᵢ‖²."""
    return Selection(_rows_by_norm(s, s.k, 1))


def _rows_uniformly(s: Iterate, _: int, count: int) -> Rows:
    return (s.rng.random(count) * s.A.m).astype(np.intp)


@one_row(r"\Pr(i) = \frac1m", _rows_uniformly, random=True)
def uniformly(s: Iterate) -> Selection:
    """Uniform: draw every row with the same probability, whatever its norm."""
    return Selection(_rows_uniformly(s, s.k, 1))


@rule(r"J = \text{the next block of consecutive rows}", fixed=True, **RESIDUAL_FREE)
def blocks_in_turn(s: Iterate, size: int) -> Selection:
    """Block, SART: take the blocks of a fixed partition one after another."""
    starts = s.partition or range(0, s.A.m, size)
    first, *following = starts[s.k % len(starts) :][:2]
    return Selection(s.A.all_rows[first : following[0] if following else None])


@rule(r"J = \text{a uniform block of a random partition}", **RESIDUAL_FREE, fixed=True, random=True)
def random_block(s: Iterate, size: int) -> Selection:
    """RBK: shuffle the rows into blocks once, and then draw one of those blocks at each step."""
    order = s.memory("shuffled rows", lambda: s.rng.permutation(s.A.m))
    return Selection(np.sort(cut(order, size, int(s.rng.integers(block_count(s, size))))))


@rule(r"J = \text{a uniform random subset}", **RESIDUAL_FREE, random=True)
def random_subset(s: Iterate, size: int) -> Selection:
    """RABK: draw `size` different rows."""
    return Selection(np.sort(s.rng.choice(s.A.m, min(size, s.A.m), replace=False)))


@rule(
    r"i = \arg\max d_j \text{ over a uniform random subset}",
    **SAMPLING,
    words={"size": "the farthest of {rows}"},
)
def farthest_of_some(s: Iterate, size: int) -> Selection:
    """SKM: draw `size` different rows, and take the one whose hyperplane is farthest from x."""
    sample = random_subset.function(s, size).rows
    d = abs2(s.residual(sample)) / s.A.row_squares[sample]
    return Selection(sample[[d.argmax()]])


@rule(r"J = \{1, \dots, m\}", flops=_chosen_rows_only, fixed=True)
def every_row(s: Iterate) -> Selection:
    """Cimmino, SIRT, CGMN, Gearhart–Koshy, LSQR: take all the rows."""
    return Selection(s.A.all_rows)


def at_least(scores: Array, threshold: float) -> Rows:
    """Return the indices of the scores that reach the threshold, allowing for rounding."""
    return (scores >= TIE * threshold).nonzero()[0]


def quantile(d: Array, q: float) -> float:
    """Return the largest entry that is at most the q-quantile."""
    rank = int(q * (len(d) - 1) + 1e-9)
    return np.partition(d, rank).item(rank)


def greedy_threshold(s: ResidualIterate, d: Array, theta: float) -> float:
    """Return θ·max d + (1 − θ)‖r‖²/‖A‖_F², and never let rounding make it exceed max d."""
    top = largest(d)
    return min(top, theta * top + (1 - theta) * s.residual2 / s.A.frobenius2)


def draw(s: Iterate, cumulative: Array, count: int = 1) -> Rows:
    """Draw indices with probabilities proportional to weights, given the cumulative weights."""
    return kernels.call(kernels.loops.draw_places, cumulative, s.rng.random(count))


def block_count(s: Iterate, size: int) -> int:
    """Return the number of blocks in a partition. The last block may have fewer rows."""
    return -(-s.A.m // size)


def cut(order: Rows, size: int, block: int) -> Rows:
    """Cut `order` into blocks of `size` rows, and return the block with this number."""
    return order[block * size : (block + 1) * size]
