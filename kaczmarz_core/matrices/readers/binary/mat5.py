"""The outline of a MATLAB v5 to v7 file: where its variables lie, and what their headers say.

SciPy cannot list the variables of a file that holds an object. It also unpacks and allocates as
much as a file asks for. So this module unpacks each variable and checks its size, and SciPy is then
given one variable at a time.
"""

import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

from ..common.loaded import damaged
from ..common.request import Request
from ..common.unpacking import gather, inflated

HEADER_BYTES = 128
ARRAY, COMPRESSED = 14, 15
HEAD_BYTES = 4096  # enough for an array's flags, shape and name
CLASSES = {1: "cell", 2: "struct", 3: "object", 4: "char", 5: "sparse", 16: "function_handle"}
CLASSES |= dict.fromkeys(range(6, 16), "numeric") | {17: "opaque"}


@dataclass(frozen=True)
class Head:
    """What is known of an array before it is read."""

    name: str
    shape: tuple[int, ...]
    kind: str
    classname: str = ""  # of an object
    fields: int = 0


def variables(data: bytes, request: Request) -> list[tuple[Head, Callable[[], bytes]]]:
    """Return each variable's head, and a function that makes a file of that variable alone."""
    order = "<" if data[126:HEADER_BYTES] == b"IM" else ">"
    spent = 0

    def alone(head: Head, element: memoryview, packed: bool) -> bytes:
        nonlocal spent
        pieces = inflated(element[8:]) if packed else [element]
        file = gather(
            chain([data[:HEADER_BYTES]], pieces), lambda size: request.admit_unpacked(spent + size)
        )
        body = memoryview(file)[HEADER_BYTES:]
        spent += max(len(body), _claimed(body, order) if head.kind in ("cell", "struct") else 0)
        request.admit_unpacked(spent)
        # A wrong length may be damage, or a harmless mistake by the program that wrote the file.
        # SciPy can tell which, if it is given the variable still packed.
        exact = len(body) == 8 + struct.unpack_from(order + "I", body, 4)[0]
        return file if exact else data[:HEADER_BYTES] + element

    found: list[tuple[Head, Callable[[], bytes]]] = []
    at, declared = HEADER_BYTES, 0
    while at < len(data):
        type_, size = struct.unpack_from(order + "2I", data, at)
        element, at = memoryview(data)[at : at + 8 + size], at + 8 + size
        if at > len(data):
            raise damaged("MATLAB file", "it ends inside a variable")
        start, packed = element, type_ == COMPRESSED
        if packed:
            start = memoryview(b"".join(islice(inflated(element[8:], HEAD_BYTES), 2)))
            type_, size = struct.unpack_from(order + "2I", start)
        if type_ != ARRAY:
            raise damaged("MATLAB file", "a variable is not an array")
        declared += size
        request.admit_unpacked(declared)
        head = _head(start[8:], order)
        found.append((head, partial(alone, head, element, packed)))
    return found


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, int, memoryview]]:
    """Yield each element's type, start and contents. After an array come the elements inside it."""
    at = 0
    while at + 8 <= len(data):
        type_, size = struct.unpack_from(order + "2I", data, at)
        if type_ >> 16:  # a small element, whose contents of up to four bytes are inside its tag
            yield type_ & 0xFFFF, at + 4, data[at + 4 : at + 4 + (type_ >> 16)]
            at += 8
        else:
            yield type_, at + 8, data[at + 8 : at + 8 + size]
            at += 8 if type_ == ARRAY else 8 + size + -size % 8


def _head(array: memoryview, order: str) -> Head:
    parts = (contents for _, _, contents in _elements(array, order))

    def integers() -> tuple[int, ...]:
        contents = next(parts)[:HEAD_BYTES]
        return struct.unpack(f"{order}{len(contents) // 4}I", contents)

    def text() -> str:
        return str(next(parts)[:HEAD_BYTES], "latin-1")

    kind = CLASSES.get(integers()[0] & 0xFF, "unknown")
    if kind == "opaque":
        name, _, classname = text(), text(), text()
        return Head(name, (), kind, classname)
    shape, name = integers(), text()
    classname, fields = text() if kind == "object" else "", 0
    if kind in ("struct", "object"):
        width = integers()[0]
        fields = len(next(parts)) // max(width, 1)
    return Head(name, shape, kind, classname, fields)


def _claimed(body: memoryview, order: str) -> int:
    """Return the bytes that SciPy would allocate for the declared cells, fields and text."""
    total = 0
    for type_, start, contents in _elements(body, order):
        if type_ == ARRAY and len(contents):
            head = _head(body[start:], order)
            each = {"char": 1, "cell": 8, "struct": 8, "object": 8}.get(head.kind, 0)
            total += each * max(head.fields, 1) * math.prod(head.shape)
    return total
