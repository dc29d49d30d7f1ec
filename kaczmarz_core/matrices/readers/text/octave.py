"""The text that Octave's `save` writes."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ....base.arrays import Array, Matrix
from ....errors import InputError
from ..common.build import flat_shape, from_array
from ..common.loaded import Loaded, damaged, refusal
from ..common.notes import Fault, quoted
from ..common.parts import Part, choose_variable, dotted
from ..common.request import DEEPEST, Request, too_deep
from ..common.triplets import from_triplets
from .decoding import SAMPLE, lines
from .rows import Row, to_array

FORMAT = "Octave text"
HEAD = re.compile(
    r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n"
    r"((?:[#%] ndims: .*\n.*\n|[#%] (?!name: ).*\n)*+)",
    re.MULTILINE,
)
NUMERIC = re.compile(r"(?!null_).*(matrix|scalar|bool|range)")
OTHER = re.compile(r".*(struct|cell|string|handle|null_matrix)")
PAIR = re.compile(r"\(([^\s,()]+),([^\s,()]+)\)")


@dataclass(frozen=True)
class Saved:
    """A variable: its type, the lines about its size, its values, and the line where they start."""

    type: str
    head: str
    body: str
    at: int

    def sizes(self, *keys: str) -> tuple[int, ...]:
        """Return the numbers that the head gives for these keys. A missing key is left out."""
        found = (re.search(rf"[#%] {key}: (\d{{1,18}}) *\n", self.head) for key in keys)
        return tuple(int(size[1]) for size in found if size)

    @property
    def shape(self) -> tuple[int, ...]:
        """Its shape, which is () for a scalar."""
        if sides := re.search(r"ndims: \d+\n((?: *\d{1,18}\b){1,32})", self.head):
            return tuple(map(int, sides[1].split()))
        return self.sizes("rows", "columns") or self.sizes("size", "size")


def recognises(text: str) -> bool:
    """Say whether a variable's name and type come first, after any comments."""
    head = HEAD.search(text, 0, SAMPLE)
    return bool(head and (NUMERIC.fullmatch(head[2].strip()) or OTHER.fullmatch(head[2])))


def read(text: str, request: Request) -> Loaded:
    """Read the matrix among the variables, and its b."""
    found: dict[str, Part | str] = {}
    for name, saved in _variables(text):
        numeric = NUMERIC.fullmatch(saved.type) and 0 not in saved.shape
        found[name] = dotted(name, saved.shape, partial(_load, saved)) if numeric else saved.type
    return choose_variable(found, request)


def _variables(text: str) -> Iterator[tuple[str, Saved]]:
    """Yield each variable. Those inside a struct or a cell get names such as s.A or c{1}."""
    heads = list(HEAD.finditer(text))
    owners: list[tuple[str, Iterator[int], int]] = []
    at, done = 1, 0
    for head, end in zip(heads, [*(h.start() for h in heads[1:]), len(text)], strict=True):
        at, done = at + text.count("\n", done, head.end()), head.end()
        name, saved = head[1].strip()[:80], Saved(head[2].strip(), head[3], text[done:end], at)
        if owners:
            owner, places, last = owners[-1]
            place = next(places)
            name = f"{owner}{{{place}}}" if name == "<cell-element>" else f"{owner}.{name}"
            if place == last:
                owners.pop()
        inside = (math.prod(saved.shape),) if saved.type == "cell" else saved.sizes("length")
        if saved.type.endswith(("struct", "cell")) and inside and inside[0]:
            if name.count(".") + name.count("{") >= DEEPEST:
                raise too_deep()
            owners.append((name, iter(range(1, inside[0] + 1)), inside[0]))
        else:
            yield name, saved


def _load(saved: Saved, request: Request) -> Loaded:
    return Loaded(_matrix(saved, request), None, FORMAT, order="F")


def _matrix(saved: Saved, request: Request) -> Matrix:
    kind = set(saved.type.replace("_", " ").split())
    if "range" in kind:
        base, limit, step = _values(saved, 3, 1).real[0].tolist()
        return _range(base, limit, step, request)
    if "matrix" in kind and len(saved.shape) < 2:
        raise _damaged(saved, "has no size")
    m, n = flat_shape(saved.shape)
    if kind.isdisjoint({"sparse", "diagonal", "permutation"}):
        request.admit(m, n)
        by_columns = "ndims" in saved.head
        values = _values(saved, 1, m * n).reshape(n, m).T if by_columns else _values(saved, n, m)
        return from_array(values, request)
    count = sum(saved.sizes("nnz")) if "sparse" in kind else min(m, n)
    request.admit(m, n, stored=count)
    table, k = _values(saved, 3 if "sparse" in kind else 1, count), np.arange(1, count + 1)
    if "diagonal" in kind:
        table = np.c_[k, k, table]
    elif "permutation" in kind:
        if not np.array_equal(np.sort(table[:, 0]), k):
            raise _damaged(saved, "is not a permutation")
        ones = np.ones(count)
        table = np.c_[k, table, ones] if "orient: r" in saved.head else np.c_[table, k, ones]
    return from_triplets(table, request, 1, (m, n))[0]


def _values(saved: Saved, width: int, count: int) -> Array:
    body = PAIR.sub(r"\1+\2i", saved.body).replace("+-", "-")
    rows = (
        Row(saved.at + k - 1, line.split())
        for k, line in lines(body)
        if line.strip() and line[0] not in "#%"
    )
    values = to_array(rows, "point", None, width=width)
    if len(values) != count:
        raise _damaged(saved, f"has {len(values):,} lines, not {count:,}")
    return values


def _range(base: float, limit: float, step: float, request: Request) -> Array:
    steps = (limit - base) / step if step else limit - 1  # with no step, the limit is a count
    if not 0 <= steps < 2**53:
        raise refusal(
            Fault.NO_MATRIX,
            f"The range {quoted(f'{base:g}:{step:g}:{limit:g}')} is empty or endless.",
        )
    count = int(steps * (1 + 1e-15)) + 1
    request.admit(1, count)
    return from_array(base + step * np.arange(count), request)


def _damaged(saved: Saved, cause: str) -> InputError:
    return damaged("Octave file", f"the {saved.type:.30} at line {saved.at:,} {cause}", saved.at)
