"""Numbers in Fortran's fixed-width formats."""

import math
import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np

from ....base.arrays import Array
from ..common.loaded import damaged, refusal
from ..common.notes import Fault, quoted

FORMAT = re.compile(
    r"\((?:(?P<scale>-?\d{1,2})P,?)?(?P<repeat>[1-9]\d{0,3})?\(?(?:(?P<inner>-?\d{1,2})P,?)?"
    r"(?P<letter>ES|[IEDFG])(?P<width>[1-9]\d?)(?:\.(?P<decimals>\d{1,2})(?:E\d)?)?\)?\)"
)
FIELD = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:E([-+]?\d{1,4})|([-+]\d{1,4}))?")


@dataclass(frozen=True)
class Format:
    """A format such as (1P,5D16.9): scale 1, five fields to a line, 16 wide, with 9 decimals."""

    repeat: int
    width: int
    decimals: int
    scale: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a format that repeats one kind of field."""
        if not (match := FORMAT.fullmatch(text.upper().replace(" ", ""))):
            raise refusal(
                Fault.UNSUPPORTED,
                f"The Fortran format {quoted(text)} is not supported. Save the file as Matrix "
                "Market.",
            )
        scale, decimals = 0, 0
        if match["letter"] != "I":  # neither applies to integers
            scale = int(match["scale"] or match["inner"] or 0)
            decimals = int(match["decimals"] or 0)
        return cls(int(match["repeat"] or 1), int(match["width"]), decimals, scale)

    def values(self, line: str, count: int) -> list[float]:
        """Return the `count` numbers on a line, or raise `ValueError`."""
        line = line.upper().replace("D", "E")
        # Some programs, SciPy among them, write narrower fields than they declare.
        fields = line.split()
        if len(fields) != count or max(map(len, fields)) > self.width:
            end = count * self.width
            # Real files have stray text after a block's last field, and card numbers after column
            # 72. Any other text after the fields is an error.
            if count == self.repeat and line[end:72].strip():
                raise ValueError(line)
            fields = [line[at : at + self.width] for at in range(0, end, self.width)]
        explicit = line.count(".") == line.count("E") == count
        if (explicit or not (self.decimals or self.scale)) and "_" not in line:
            with suppress(ValueError):
                return list(map(float, fields))
        return [self._value(field) for field in fields]

    def _value(self, field: str) -> float:
        if not (match := FIELD.fullmatch(field.replace(" ", ""))):
            raise ValueError(field)
        # The scale counts only without an exponent, and the decimals only without a point.
        exponent = int(match[2] or match[3] or -self.scale)
        return float(f"{match[1]}e{exponent - (0 if '.' in match[1] else self.decimals)}")


def read_block(lines: Iterator[tuple[int, str]], size: int, format: Format, cut_at: int) -> Array:
    """Read `size` numbers. `cut_at` is the number of a last line that lacks its line end."""
    numbers, width = array("d"), format.width
    while len(numbers) < size:
        at, line = next(lines, (0, ""))
        if not line:
            raise damaged("Boeing file", "it has fewer entries than its header promises")
        count = min(format.repeat, size - len(numbers))
        if at == cut_at and len(line) < count * width:
            raise damaged("Boeing file", f"line {at} ends inside a number", at)
        width = min(width, len(line) // count)
        try:
            values = format.values(line, count)
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)):
            raise refusal(
                Fault.DAMAGED,
                f"Line {at} is {quoted(line.strip())}, where the header promises {count} finite "
                f"numbers, each {format.width} characters wide. Check that the file is whole.",
                line=at,
            )
        numbers.extend(values)
    return np.array(numbers)
