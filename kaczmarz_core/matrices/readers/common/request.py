"""What the caller asked for, as it is handed from reader to reader."""

from dataclasses import dataclass

from ....errors import InputError
from ...sizes import Limits, Size
from .loaded import AmbiguousError
from .notes import listed, quoted

OPTIONS = {
    "variable": "The variable, sheet or archive member to read, where a file holds several.",
    "rhs": "The variable, sheet, column or archive member that is b; none if nothing is.",
    "decimal": "The decimal mark in a text file: point or comma.",
    "header": "Whether the first row of a table names the columns or gives the size: yes or no.",
    "index": "Whether the first column of a table names or numbers the rows: yes or no.",
    "layout": "triplets if each line is a row, a column and a value; matrix if it is a row of A.",
}
CHOICES = {
    "decimal": {"point": "Decimal point, as in 1.5", "comma": "Decimal comma, as in 1,5"},
    "header": {"yes": "The first row holds names or sizes", "no": "The first row is data"},
    "index": {"yes": "The first column names the rows", "no": "The first column is data"},
    "layout": {"matrix": "A row of the matrix", "triplets": "An entry's row, column and value"},
}
NO_RHS = "none"
DEEPEST = 16  # brackets, calls or structs inside one another


def ask(option: str, cause: str) -> AmbiguousError:
    """Return the question that an option with fixed choices answers."""
    return AmbiguousError(cause, option, dict(CHOICES[option]))


@dataclass(frozen=True)
class Request:
    """The arguments of `read`, whether a vector is wanted, and how many archives lie outside."""

    name: str
    limits: Limits
    trusted: bool = False
    variable: str | None = None
    rhs: str | None = None
    decimal: str | None = None
    header: str | None = None
    index: str | None = None
    layout: str | None = None
    vector: bool = False
    depth: int = 0

    def __post_init__(self) -> None:
        for option in ("variable", "rhs"):
            if not isinstance(getattr(self, option), str | None):
                raise InputError(f"The option {option} is a name. Pass it as a string.")
        for option, choices in CHOICES.items():
            if (value := getattr(self, option)) not in (None, *choices):
                raise InputError(
                    f"The option {option} cannot be {quoted(str(value))}. "
                    f"Set it to {listed(choices, 'or')}."
                )

    def admit(self, m: int, n: int, stored: int | None = None) -> None:
        """Refuse a dense matrix, or a sparse one of `stored` entries, that is empty or too big."""
        if min(m, n) < 1:
            raise InputError(f"The matrix is empty ({m}×{n}). Give it at least one row and column.")
        size = Size(m, n, m * n if stored is None else stored, sparse=stored is not None)
        self.limits.check(f"The {m}×{n} matrix", size)

    def admit_unpacked(self, size: int) -> None:
        """Refuse contents that unpack to too many bytes."""
        if size > self.limits.unpacked_bytes:
            raise self.too_large("Unpacked, the file", self.limits.unpacked_bytes)

    def too_large(self, what: str, limit: int) -> InputError:
        """Return the error for something that has more than `limit` bytes."""
        amount = f"{limit >> 20:,} MiB" if limit >> 20 else f"{limit:,} bytes"
        return self.limits.error(
            f"{what} is too large: the limit is {amount}. {self.limits.advice}"
        )


def too_deep() -> InputError:
    """Return the error for nesting past `DEEPEST`."""
    return InputError(f"The input is nested over {DEEPEST} deep. Give the matrix by itself.")
