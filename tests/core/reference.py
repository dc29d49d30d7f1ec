"""The methods as they are printed, in plain loops that share no code with the library."""

import numpy as np
import scipy.sparse as sp


def full(A):
    return A.toarray() if sp.issparse(A) else np.asarray(A)


def row_powers(A, p):
    return np.asarray((abs(A) ** p).sum(axis=1))


def distances(A, r):
    norms = row_powers(A, 2)
    return np.divide(abs(r) ** 2, norms, out=np.zeros(len(r)), where=norms > 0)


def greedy_set(d, r, frobenius2, theta=0.5):
    return np.flatnonzero(d >= theta * d.max() + (1 - theta) * np.vdot(r, r).real / frobenius2)


def rows_of(method, A, r, k, eta=0.1, p=2, size=10, q=0.7, **_):
    """Return the rows that a deterministic method takes."""
    usable = np.flatnonzero(row_powers(A, 1))
    if method in {"fgbk", "fgbk_momentum"}:
        norms, powers = row_powers(A, p)[usable], abs(r[usable]) ** p
        return usable[powers >= eta * (powers / norms).max() * norms]
    if method in {"fdbk", "gbk"}:
        return greedy_set(distances(A, r), r, row_powers(A, 2).sum())
    if method == "motzkin":
        return np.array([distances(A, r).argmax()])
    if method == "cyclic":
        return usable[[k % len(usable)]]
    if method in {"block", "sart"}:
        blocks = [usable[start : start + size] for start in range(0, len(usable), size)]
        return blocks[k % len(blocks)]
    if method == "quantile_block":
        d = distances(A, r)[usable]
        return usable[d <= np.quantile(d, q)]
    assert method in {"cimmino", "sirt"}, f"write a reference for {method}"
    return usable


def change_of(method, A, r, rows, last, omega=1.0, **_):
    """Return x₊ − x."""
    block, r = A[rows], r[rows]
    if method in {"gbk", "block", "rbk"}:
        if sp.issparse(block):  # pinv of a few rows of 75,779 columns is slow
            return block.conj().T @ np.linalg.pinv(full(block @ block.conj().T)) @ r
        return np.linalg.pinv(block) @ r
    if method in {"fgbk", "fdbk", "grabk", "fgbk_momentum", "quantile_block"}:
        d = block.conj().T @ r
        if method == "fgbk_momentum" and last is not None:
            d = d - np.vdot(last, d) / np.vdot(last, last) * last
        return np.vdot(r, r) / np.vdot(d, d) * d
    if method in {"sart", "sirt"}:
        across, down = (abs(full(block)).sum(axis=axis) for axis in (1, 0))
        return omega * (full(block).conj().T @ (r / across)) / np.where(down > 0, down, np.inf)
    norms = row_powers(block, 2)
    v = block.conj().T @ (r / norms) / len(rows)
    if method == "rabk":
        return omega * np.mean(abs(r) ** 2 / norms) / np.vdot(v, v) * v
    single = {"cyclic", "rk", "motzkin", "grk", "shuffled", "skm", "quantile", "sparse_rk"}
    assert method in {*single, "uniform", "quantile_window", "cimmino"}, (
        f"no reference for {method}"
    )
    return omega * v


def iterate(method, A, b, steps, rows=None, x0=None, **parameters):
    """Yield (rows, x after the step). `rows` gives a random method's choices."""
    x, change = np.zeros(A.shape[1]) if x0 is None else x0, None
    if method in {"sparse_rk", "rk_tail", "cgmn", "gearhart_koshy"}:
        yield from globals()[method](A, b, x, steps, rows, **parameters)
        return
    for k in range(steps):
        r = b - A @ x
        chosen = rows(k) if rows else rows_of(method, A, r, k, **parameters)
        change = change_of(method, A, r, chosen, change, **parameters)
        x = x + change
        yield chosen, x


def project(A, b, x, i):
    a = full(A[[i]])[0]
    return (b[i] - a @ x) / np.vdot(a, a) * a.conj()


def sparse_rk(A, b, x, steps, rows, shrink=5):
    z = x + shrink * np.sign(x)
    for k in range(steps):
        z = z + project(A, b, x, *rows(k))
        x = np.array([v * (1 - shrink / abs(v)) if abs(v) > shrink else 0 for v in z])
        yield rows(k), x


def rk_tail(A, b, x, steps, rows):
    path = [x]
    for k in range(1, steps + 1):
        path.append(path[-1] + project(A, b, path[-1], *rows(k - 1)))
        start = max([2**j for j in range(k) if 2**j <= k / 2], default=1)
        yield rows(k - 1), np.mean(path[start:], axis=0)


def cgmn(A, b, x, steps, rows):
    usable = np.flatnonzero(row_powers(A, 1))

    def double_sweep(x, b):
        for i in [*usable, *usable[::-1]]:
            x = x + project(A, b, x, i)
        return x

    identity = np.eye(A.shape[1])
    M = identity - np.column_stack([double_sweep(e, 0 * b) for e in identity])
    r = p = double_sweep(0 * x, b) - M @ x
    for _ in range(steps):
        alpha = np.vdot(r, r) / np.vdot(p, M @ p)
        x, after = x + alpha * p, r - alpha * M @ p
        r, p = after, after + np.vdot(after, after) / np.vdot(r, r) * p
        yield usable, x


def gearhart_koshy(A, b, x, steps, rows):
    usable, moves = np.flatnonzero(row_powers(A, 1)), []
    for _ in range(steps):
        y, rho = x, 0
        for i in usable:
            move = project(A, b, y, i)
            y, rho = y + move, rho + np.linalg.norm(move) ** 2
        d = y - x
        u = d - sum(np.vdot(v, d).real / np.vdot(v, v).real * v for v in moves[-4:])
        moves.append((rho + np.linalg.norm(d) ** 2) / (2 * np.linalg.norm(u) ** 2) * u)
        x = x + moves[-1]
        yield usable, x


def quantile_window(A, b, steps, rng, q):
    """Yield each step's row, how many rows it read, and x after it."""
    usable, x, seen = np.flatnonzero(row_powers(A, 1)), np.zeros(A.shape[1]), []

    def read():
        i = usable[int(rng.random() * len(usable))]
        seen.append(np.linalg.norm(project(A, b, x, i)) ** 2)
        return i

    for k in range(steps):
        before = len(seen)
        for _ in range(100 if k == 0 else 0):
            read()
        i = read()
        while seen[-1] > np.quantile(seen[-100:], q):
            i = read()
        x = x + project(A, b, x, i)
        yield i, len(seen) - before, x


def rse(x, x_star, x0=0):
    return (np.linalg.norm(x - x_star) / np.linalg.norm(x0 - x_star)) ** 2
