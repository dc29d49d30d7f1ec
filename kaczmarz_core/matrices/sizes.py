"""How large a matrix is, and how large it may be."""

from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True)
class Size:
    """The shape of a matrix, and how many entries are stored."""

    m: int
    n: int
    entries: int
    sparse: bool


@dataclass(frozen=True)
class Limits:
    """What will be read or made. The defaults admit the paper's largest matrix, 5000×18000."""

    file_bytes: int = 3 << 30
    unpacked_bytes: int = 3 << 30
    side: int = 2_000_000
    dense_entries: int = 100_000_000
    sparse_entries: int = 100_000_000
    advice: str = "Choose a smaller matrix."

    def check(self, name: str, size: Size) -> None:
        """Raise `InputError` if a matrix is too large."""
        entries = self.sparse_entries if size.sparse else self.dense_entries
        if size.entries > entries or max(size.m, size.n) > self.side:
            raise InputError(
                f"{name:.60} is too large: the limit is {entries:,} entries and {self.side:,} "
                f"rows or columns. {self.advice}"
            )
