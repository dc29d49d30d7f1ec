"""Kaczmarz's sweep through all the rows, taken a block at a time by triangular solves."""

from ..base.arrays import Array, chunks, norm2
from .block import Block, BlockCache, in_turn
from .operator import Operator

TOGETHER = 64  # rows


def sweep(A: Operator, cache: BlockCache, b: Array, x: Array, *, backward: bool = False) -> float:
    """Project x, in place, onto each row in turn. Return the sum of the squared step lengths."""
    parts, lengths2 = list(chunks(A.m, 1, TOGETHER)), 0.0
    for rows in reversed(parts) if backward else parts:
        block, G = _part(A, cache, rows)
        c = in_turn(G, b[rows] - block.times(x), backward=backward)
        x[block.columns] += block.combine(c)
        lengths2 += norm2(c * A.row_lengths[rows])
    return lengths2


def _part(A: Operator, cache: BlockCache, rows: slice) -> tuple[Block, Array]:
    def make() -> tuple[Block, Array]:
        block = Block(A, A.all_rows[rows])
        return block, block.gram()

    return cache.get(("sweep", rows.start), make, lambda made: made[0].nbytes + made[1].nbytes)
