"""How much the app will take on. The library has no such limits."""

from dataclasses import dataclass

from kaczmarz_core import InputError
from kaczmarz_core.matrices.names import Size


@dataclass(frozen=True)
class Limits:
    """The largest problem and the memory kept for finished work."""

    dense_entries: int
    sparse_entries: int
    side: int
    cache_bytes: int

    def check(self, name: str, size: Size) -> None:
        """Raise `InputError` if a matrix is too large."""
        entries = self.sparse_entries if size.sparse else self.dense_entries
        if size.entries > entries or max(size.m, size.n) > self.side:
            raise InputError(
                f"{name:.60} is too large: the limit is {entries:,} entries and {self.side:,} "
                "rows or columns. Choose a smaller matrix."
            )


# The paper's largest matrix, 5000×18000, has 90 million entries.
LIMITS = Limits(
    dense_entries=100_000_000, sparse_entries=30_000_000, side=2_000_000, cache_bytes=1_500 << 20
)
