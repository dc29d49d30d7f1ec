"""The methods as they are printed, in plain loops that share no code with the library.

Every method needs an entry in `LOOPS`, at the end of this file. The tests then compare the library
with that entry, step by step. A random method's entry states the probabilities of its rows.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import combinations
from math import comb

import numpy as np
import scipy.sparse as sp


def full(A):
    return A.toarray() if sp.issparse(A) else np.asarray(A)


def row_powers(A, p):
    return np.asarray((abs(A) ** p).sum(axis=1))


def rse(x, x_star, x0=0):
    return (np.linalg.norm(x - x_star) / np.linalg.norm(x0 - x_star)) ** 2


@cache
def argument_names(function):
    return set(inspect.signature(function).parameters)


@dataclass
class State:
    """What a loop knows before a step."""

    A: object
    b: np.ndarray
    x: np.ndarray
    values: dict  # of the method's parameters
    taken: list = field(default_factory=list)  # the rows of each earlier step, as tuples
    moves: list = field(default_factory=list)  # the change of x in each earlier step
    kept: dict = field(default_factory=dict)  # anything else that a step keeps

    @cached_property
    def squares(self):
        return row_powers(self.A, 2)

    @cached_property
    def usable(self):
        """The rows that are not zero."""
        return np.flatnonzero(self.squares)

    @property
    def k(self):
        return len(self.taken)

    @cached_property
    def r(self):
        return self.b - self.A @ self.x

    @cached_property
    def d(self):
        """The squared distance from x to each row's hyperplane, and 0 for a zero row."""
        return abs(self.r) ** 2 / np.where(self.squares > 0, self.squares, np.inf)

    def call(self, function, *arguments):
        """Call a function of this file with the parameters that it names."""
        names = argument_names(function) & self.values.keys()
        return function(self, *arguments, **{name: self.values[name] for name in names})

    def advance(self, rows, move):
        self.taken.append(tuple(rows))
        self.moves.append(move)
        self.x = self.x + move
        for outdated in ("r", "d"):
            vars(self).pop(outdated, None)


# Rules that are not random. Each returns the rows of the next step.


def fgbk_rows(s, eta, p):
    norms, powers = row_powers(s.A, p)[s.usable], abs(s.r[s.usable]) ** p
    return s.usable[powers >= eta * (powers / norms).max() * norms]


def far_rows(s, theta=0.5):
    d, mean = s.d, (abs(s.r[s.usable]) ** 2).sum() / s.squares.sum()
    return np.flatnonzero(d >= theta * d.max() + (1 - theta) * mean)


def farthest_row(s):
    return np.array([s.d.argmax()])


def next_row(s):
    return s.usable[[s.k % len(s.usable)]]


def consecutive_blocks(s, size):
    return [s.usable[start : start + size] for start in range(0, len(s.usable), size)]


def next_block(s, size):
    blocks = consecutive_blocks(s, size)
    return blocks[s.k % len(blocks)]


def trusted_rows(s, q):
    d = s.d[s.usable]
    return s.usable[d <= np.quantile(d, q)]


def all_rows(s):
    return s.usable


# Random rules. Each returns {rows: weight} for every choice that the next step can make. The rows
# are an ascending tuple, and their probability is proportional to the weight.


def by_squared_norm(s):
    return {(i,): s.squares[i] for i in s.usable}


def equally(s):
    return {(i,): 1 for i in s.usable}


def equally_among_the_rest_of_the_sweep(s):
    done = s.taken[s.k - s.k % len(s.usable) :]
    return {(i,): 1 for i in s.usable if (i,) not in done}


def equally_among_the_trusted(s, q):
    return {(i,): 1 for i in trusted_rows(s, q)}


def far_rows_by_squared_residual(s, theta):
    return {(i,): abs(s.r[i]) ** 2 for i in far_rows(s, theta)}


def far_blocks_by_squared_residual(s, size):
    r2 = {tuple(rows): (abs(s.r[rows]) ** 2).sum() for rows in consecutive_blocks(s, size)}
    d = {rows: r2[rows] / s.squares[list(rows)].sum() for rows in r2}
    threshold = (max(d.values()) + sum(r2.values()) / s.squares.sum()) / 2
    return {rows: r2[rows] for rows in r2 if d[rows] >= threshold}


def any_subset(s, size):
    return dict.fromkeys(combinations(s.usable, size), 1)


def farthest_of_a_subset(s, size):
    """A row is taken if it is drawn together with size − 1 rows that are nearer to x."""
    return {
        (i,): comb(nearer, size - 1) for nearer, i in enumerate(s.usable[s.d[s.usable].argsort()])
    }


def any_block_of_one_random_partition(s, size):
    """Each block has weight 1. A block not yet seen is any set of rows that are not yet seen."""
    weights = dict.fromkeys(s.taken, 1)
    unseen = [i for i in s.usable if not any(i in rows for rows in weights)]
    whole_blocks, rest = divmod(len(unseen), size)
    for length, blocks in ((size, whole_blocks), (rest, 1)):
        if length and blocks:
            weights |= dict.fromkeys(
                combinations(unseen, length), blocks / comb(len(unseen), length)
            )
    return weights


# Random rules whose probabilities depend on earlier draws that a run does not record. Each draws
# the rows of the next step itself, from a generator in the same state as the library's.


def first_draw_below_the_recent_quantile(s, rng, q):
    seen, d = s.kept.setdefault("distances read", []), s.d

    def read():
        i = s.usable[int(rng.random() * len(s.usable))]  # every row is equally likely
        seen.append(d[i])
        return i

    while len(seen) < 100:
        read()
    i = read()
    while seen[-1] > np.quantile(seen[-100:], q):
        i = read()
    return np.array([i])


# Steps. Each returns the change of x.


def onto_row(s, i, x, b):
    a = full(s.A[i : i + 1])[0]
    return (b[i] - a @ x) / np.vdot(a, a) * a.conj()


def projection(s, rows, omega=1):
    (i,) = rows
    return omega * onto_row(s, i, s.x, s.b)


def average(s, rows):
    xi = s.r[rows]
    d = s.A[rows].conj().T @ xi
    return np.vdot(xi, xi) / np.vdot(d, d) * d


def average_with_momentum(s, rows):
    xi = s.r[rows]
    d = s.A[rows].conj().T @ xi
    if s.moves:
        last = s.moves[-1]
        d = d - np.vdot(last, d) / np.vdot(last, last) * last
    return np.vdot(xi, xi) / np.vdot(d, d) * d


def block_projection(s, rows):
    block = s.A[rows]
    if sp.issparse(block):  # pinv of a few rows of 75,779 columns is slow
        return block.conj().T @ (np.linalg.pinv(full(block @ block.conj().T)) @ s.r[rows])
    return np.linalg.pinv(block) @ s.r[rows]


def mean_of_projections(s, rows, omega=1):
    return omega * (s.A[rows].conj().T @ (s.r[rows] / s.squares[rows])) / len(rows)


def extrapolated_mean(s, rows, omega):
    v = mean_of_projections(s, rows)
    return omega * s.d[rows].mean() / np.vdot(v, v) * v


def backprojection(s, rows, omega):
    block = full(s.A[rows])
    across, down = abs(block).sum(axis=1), abs(block).sum(axis=0)
    return omega * (block.conj().T @ (s.r[rows] / across)) / np.where(down > 0, down, np.inf)


def shrunk_projection(s, rows, shrink):
    z = s.kept["z"] = s.kept.get("z", s.x + shrink * np.sign(s.x)) + projection(s, rows)
    return np.array([v * (1 - shrink / abs(v)) if abs(v) > shrink else 0 for v in z]) - s.x


def mean_of_the_tail(s, rows):
    path, k = s.kept.setdefault("path", [s.x]), s.k + 1
    path.append(path[-1] + onto_row(s, *rows, path[-1], s.b))
    start = max([2**j for j in range(k) if 2**j <= k / 2], default=1)
    return np.mean(path[start:], axis=0) - s.x


def conjugate_gradients_on_double_sweeps(s, rows):
    def double_sweep(x, b):
        for i in [*rows, *rows[::-1]]:
            x = x + onto_row(s, i, x, b)
        return x

    if not s.kept:
        identity = np.eye(len(s.x))
        M = identity - np.column_stack([double_sweep(e, 0 * s.b) for e in identity])
        r = double_sweep(0 * s.x, s.b) - M @ s.x
        s.kept.update(M=M, r=r, p=r)
    M, r, p = (s.kept[name] for name in ("M", "r", "p"))
    alpha = np.vdot(r, r) / np.vdot(p, M @ p)
    after = r - alpha * M @ p
    s.kept.update(r=after, p=after + np.vdot(after, after) / np.vdot(r, r) * p)
    return alpha * p


def extrapolated_sweep(s, rows):
    y, rho = s.x, 0
    for i in rows:
        move = onto_row(s, i, y, s.b)
        y, rho = y + move, rho + np.linalg.norm(move) ** 2
    d = y - s.x
    u = d - sum(np.vdot(v, d).real / np.vdot(v, v).real * v for v in s.moves[-4:])
    return (rho + np.linalg.norm(d) ** 2) / (2 * np.linalg.norm(u) ** 2) * u


@dataclass(frozen=True)
class Loop:
    """A method: its step, and exactly one of `rows`, `odds` and `draws` for its rule."""

    step: Callable | None  # None only for the methods of `STEP_HAS_ITS_OWN_TEST`
    rows: Callable | None = None
    odds: Callable | None = None
    draws: Callable | None = None
    error_may_grow: bool = False  # in a single step, on a consistent system
    least_squares: bool = False  # whether it soon reaches A⁺b on an inconsistent system


LOOPS = {
    "fgbk": Loop(average, rows=fgbk_rows),
    "fdbk": Loop(average, rows=far_rows),
    "gbk": Loop(block_projection, rows=far_rows),
    "cyclic": Loop(projection, rows=next_row),
    "rk": Loop(projection, odds=by_squared_norm),
    "motzkin": Loop(projection, rows=farthest_row),
    "grk": Loop(projection, odds=far_rows_by_squared_residual),
    "block": Loop(block_projection, rows=next_block),
    "rbk": Loop(block_projection, odds=any_block_of_one_random_partition),
    "rabk": Loop(extrapolated_mean, odds=any_subset),
    "grabk": Loop(average, odds=far_blocks_by_squared_residual),
    "rek": Loop(None, odds=by_squared_norm, error_may_grow=True, least_squares=True),
    "cimmino": Loop(mean_of_projections, rows=all_rows),
    "fgbk_momentum": Loop(average_with_momentum, rows=fgbk_rows),
    "lsqr": Loop(None, rows=all_rows, least_squares=True),
    "shuffled": Loop(projection, odds=equally_among_the_rest_of_the_sweep),
    "skm": Loop(projection, odds=farthest_of_a_subset),
    "quantile": Loop(projection, odds=equally_among_the_trusted),
    "quantile_block": Loop(average, rows=trusted_rows),
    "sparse_rk": Loop(shrunk_projection, odds=by_squared_norm, error_may_grow=True),
    "rk_tail": Loop(mean_of_the_tail, odds=by_squared_norm, error_may_grow=True),
    "cgmn": Loop(conjugate_gradients_on_double_sweeps, rows=all_rows, error_may_grow=True),
    "sart": Loop(backprojection, rows=next_block, error_may_grow=True),
    "sirt": Loop(backprojection, rows=all_rows, error_may_grow=True),
    "gearhart_koshy": Loop(extrapolated_sweep, rows=all_rows),
    "uniform": Loop(projection, odds=equally),
    "quantile_window": Loop(projection, draws=first_draw_below_the_recent_quantile),
}
STEP_HAS_ITS_OWN_TEST = {"rek", "lsqr"}


def iterate(method, A, b, steps, rows=None, x0=None, **parameters):
    """Yield (rows, x after the step). For a random method, `rows(k)` gives the rows of step k."""
    loop = LOOPS[method]
    if A.shape[0] * A.shape[1] < 100_000:  # SciPy is slow to take rows from a sparse matrix
        A = full(A)
    s = State(A, b, np.zeros(A.shape[1]) if x0 is None else x0, parameters)
    for k in range(steps):
        chosen = s.call(loop.rows) if loop.rows else rows(k)
        s.advance(chosen, s.call(loop.step, chosen))
        yield chosen, s.x
