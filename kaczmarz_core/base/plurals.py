"""Singular and plural forms, for messages that contain a count."""


def plural(count: int, one: str, many: str = "") -> str:
    """Return `one` if the count is 1, and otherwise `many`, which by default is `one` plus "s"."""
    if count == 1:
        return one
    return many or f"{one}s"


def counted(count: int, one: str, many: str = "") -> str:
    """Return the count followed by its noun, as in "1 row" or "1,200 rows"."""
    return f"{count:,} {plural(count, one, many)}"
