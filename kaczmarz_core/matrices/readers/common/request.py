"""What the caller asked for, as it is handed from reader to reader."""

from dataclasses import dataclass

from ....errors import InputError
from ...sizes import Limits, Size
from .loaded import AmbiguousError, refusal
from .notes import Fault, Note, listed, quoted

OPTIONS = {
    "variable": "The variable, sheet or archive member to read, where a file holds several.",
    "rhs": "The variable, sheet, column or archive member that is b. Give none to take no b.",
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
DEEPEST = 16  # the most brackets, calls or structs that may lie inside one another


def ask(option: str, cause: str) -> AmbiguousError:
    """Return the question that an option with fixed choices answers."""
    return AmbiguousError(cause, option, dict(CHOICES[option]))


@dataclass(frozen=True)
class Request:
    """The arguments of `read`."""

    name: str
    limits: Limits
    trusted: bool = False
    variable: str | None = None
    rhs: str | None = None
    decimal: str | None = None
    header: str | None = None
    index: str | None = None
    layout: str | None = None
    vector: bool = False  # whether the file is being read as b
    depth: int = 0  # how many archives have been opened to reach this file

    def __post_init__(self) -> None:
        for option in ("variable", "rhs"):
            if not isinstance(getattr(self, option), str | None):
                raise refusal(
                    Fault.BAD_OPTION, f"The option {option} must be a name. Pass it as a string."
                )
        for option, choices in CHOICES.items():
            if (value := getattr(self, option)) not in (None, *choices):
                raise refusal(
                    Fault.BAD_OPTION,
                    f"The option {option} cannot be {quoted(str(value))}. "
                    f"Set it to {listed(choices, 'or')}.",
                )

    def admit(self, m: int, n: int, stored: int | None = None) -> None:
        """Refuse a matrix that is empty or too large. Give `stored` only if it is sparse."""
        if min(m, n) < 1:
            raise refusal(
                Fault.NO_MATRIX,
                f"The matrix is empty ({m}×{n}). Give it at least one row and column.",
            )
        size = Size(m, n, m * n if stored is None else stored, sparse=stored is not None)
        if not self.limits.allow(size):
            raise self._over_limit(self.limits.why_too_large(f"The {m}×{n} matrix", size))

    def admit_unpacked(self, size: int) -> None:
        """Refuse contents that unpack to too many bytes."""
        if size > self.limits.unpacked_bytes:
            raise self.too_large("The unpacked content of the file", self.limits.unpacked_bytes)

    def too_large(self, what: str, limit: int) -> InputError:
        """Return the error for something that has more than `limit` bytes."""
        amount = f"{limit >> 20:,} MiB" if limit >> 20 else f"{limit:,} bytes"
        return self._over_limit(f"{what} is too large: the limit is {amount}. {self.limits.advice}")

    def _over_limit(self, statement: str) -> InputError:
        return self.limits.error(Note(statement, Fault.TOO_LARGE))


def too_deep() -> InputError:
    """Return the error for nesting past `DEEPEST`."""
    return refusal(
        Fault.TOO_LARGE,
        f"The input is nested more than {DEEPEST} levels deep. Give the matrix by itself.",
    )
