"""Numbers and words as they are written on screen."""

import itertools
import re
import string
from collections.abc import Container, Iterable, Mapping

_SUPERSCRIPTS = str.maketrans("-.e+0123456789", "⁻˙ᵉ⁺⁰¹²³⁴⁵⁶⁷⁸⁹")


def scientific(value: float, digits: int = 3) -> str:
    """Write a number to some significant digits, as in 0.0123, 45.6 or 9.65×10⁻⁷."""
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{float(f'{value:.{digits}g}'):,g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = f"10{raised(int(exponent))}"
    return power if float(mantissa) == 1 else f"{mantissa}×{power}"


def raised(power: float) -> str:
    """Write a number as an exponent."""
    return f"{power:g}".translate(_SUPERSCRIPTS)


def duration(seconds: float) -> str:
    """Write a time, as in 1.2 s or 35 ms."""
    return f"{scientific(seconds)} s" if seconds >= 1 else f"{scientific(seconds * 1e3, 2)} ms"


def numbered(title: str, taken: Container[str]) -> str:
    """Return a title, followed by (2), (3) or a later number if it is already taken."""
    titles = itertools.chain([title], (f"{title} ({n})" for n in itertools.count(2)))
    return next(free for free in titles if free not in taken)


def told_apart(labels: Mapping[str, str]) -> dict[str, str]:
    """Make labels distinct, by adding a number to each label that repeats an earlier one."""
    distinct: dict[str, str] = {}
    for name, label in labels.items():
        distinct[name] = numbered(label, distinct.values())
    return distinct


def literal(rows: Iterable[Iterable[complex]]) -> str:
    """Write a small matrix as in [1 2; 3 4], with six significant digits."""
    return f"[{'; '.join(' '.join(f'{entry:g}' for entry in row) for row in rows)}]"


def stem(words: str) -> str:
    """Turn words into a short name that is safe for a file."""
    return re.sub(r"[^A-Za-z0-9_.]+", "-", words).strip("-.")[:100]


def plain(text: str) -> str:
    """Escape text so that Streamlit's Markdown shows it as it is, with no links or images."""
    # Streamlit looks for web addresses and icon codes after it has removed the escapes. So those
    # are broken up with an invisible word joiner instead.
    broken = re.sub(r":(?=\S)|@|www(?=\.)", "\\g<0>\u2060", " ".join(text.split()), flags=re.I)
    return "".join(f"\\{c}" if c in string.punctuation else c for c in broken)
