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
    """The largest files and matrices that will be read or made.

    The defaults allow the paper's largest matrix, which is 5000×18000. Anything larger is refused
    with an exception of the class `error`, whose message ends with `advice`.
    """

    file_bytes: int = 3 << 30
    unpacked_bytes: int = 3 << 30
    side: int = 2_000_000
    dense_entries: int = 100_000_000
    sparse_entries: int = 100_000_000
    advice: str = "Choose a smaller matrix."
    error: type[InputError] = InputError

    def allow(self, size: Size) -> bool:
        """Say whether a matrix of this size is within the limits."""
        return size.entries <= self._most_entries(size) and max(size.m, size.n) <= self.side

    def check(self, name: str, size: Size) -> None:
        """Raise `error` if the matrix called `name` is too large."""
        if not self.allow(size):
            raise self.error(self.why_too_large(name, size))

    def why_too_large(self, name: str, size: Size) -> str:
        """Return the message that refuses a matrix which is over the limits."""
        return (
            f"{name:.60} is too large: the limit is {self._most_entries(size):,} entries and "
            f"{self.side:,} rows or columns. {self.advice}"
        )

    def _most_entries(self, size: Size) -> int:
        return self.sparse_entries if size.sparse else self.dense_entries
