"""The colour and dash of a method's curve. The app chooses each colour's shade for its theme."""

import zlib
from enum import Enum, auto
from typing import NamedTuple, Self

Dash = tuple[int, ...]  # the lengths in pixels of a stroke, a gap, the next stroke, and so on

SOLID: Dash = ()
DASHED: Dash = (10, 5)
DOTTED: Dash = (3, 4)
DASH_DOT: Dash = (12, 4, 3, 4)

# For methods that declare no look. None of these equals one of the four dashes above.
OTHER_DASHES: list[Dash] = [
    (length, 4) * strokes + (3, 4) * dots
    for length in (8, 13, 18)
    for strokes, dots in ((1, 2), (1, 3), (2, 1), (2, 2))
]


class Colour(Enum):
    """The colours of Okabe and Ito's palette, which colour-blind readers can tell apart."""

    BLUE = auto()
    ORANGE = auto()
    GREEN = auto()
    PINK = auto()
    YELLOW = auto()
    GREY = auto()
    SKY = auto()


class Look(NamedTuple):
    """How a method's curve is drawn in every figure."""

    colour: Colour
    dash: Dash

    @classmethod
    def from_name(cls, name: str) -> Self:
        """Choose a look that depends only on the name, so that other methods cannot change it."""
        checksum = zlib.crc32(name.encode())
        rest, place = divmod(checksum, len(Colour))
        return cls(list(Colour)[place], OTHER_DASHES[rest % len(OTHER_DASHES)])
