"""Find A and b among a file's variables, sheets or archive members."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....base.arrays import Array, dense, is_sparse
from ....errors import InputError
from .build import from_array
from .loaded import AmbiguousError, Loaded, listed, quoted
from .request import Request
from .triplets import laid_out

RIGHT_SIDE = re.compile(r"(.*[_ -])?(b|rhs1?)", re.IGNORECASE)
VECTOR = re.compile(r"(.*[_ -])?(b|rhs1?|y|x(0|_?true|_?star)?|solution)", re.IGNORECASE)
# The notes which say that [A | b] has been taken apart.
APART = {
    "heading": "Took the last column as b, because of its heading.",
    "bar": "Took the column after the bar as b.",
    "equations": "Took the constant terms as b.",
}


@dataclass(frozen=True)
class Part:
    """Something in a file that may be a matrix. Its shape is None if only reading it can tell."""

    stem: str
    shape: tuple[int, ...] | None
    load: Callable[[Request], Loaded]
    folder: str = ""


def variable(name: str, shape: tuple[int, ...], fetch: Callable[[], Any], format: str) -> Part:
    """Return the part for an array. A field of a struct has a dotted name."""
    folder, _, stem = name.rpartition(".")
    return Part(
        stem, shape, lambda request: Loaded(from_array(fetch(), request), None, format, ()), folder
    )


def choose(parts: dict[str, Part], noun: str, request: Request, main: str = "") -> Loaded:
    """Read the part that was asked for, or `main`, or the only matrix; and its b."""
    if not parts:
        raise InputError(f"The file has no {noun} that holds a matrix. Check what was saved.")
    name, inner = _asked_for(parts, noun, request, main)
    try:
        loaded = laid_out(parts[name].load(replace(request, variable=inner)), request)
    except AmbiguousError as error:
        if error.option != "variable":
            raise
        choices = {f"{name}:{key}": label for key, label in error.choices.items()}
        raise AmbiguousError(error.cause, "variable", choices) from None
    notes = [f"Read the {noun} {quoted(name)}.", *loaded.notes]
    others = [other for other in parts if other != name]
    b, side = loaded.b, _right_side(parts, name)
    if side and b is None and not request.vector:
        others.remove(side)
        try:
            b = _vector(parts[side], loaded.A.shape[0], request)
            notes.append(f"Took b from the {noun} {quoted(side)}.")
        except InputError as error:
            notes.append(f"Did not take {quoted(side)} as b. {error}")
    if others:
        notes.append(f"Skipped {listed(others)}.")
    return Loaded(loaded.A, b, loaded.format, tuple(notes))


def split(loaded: Loaded, note: str) -> Loaded:
    """Take [A | b] apart, unless that has been done."""
    if loaded.b is not None and not set(APART.values()).isdisjoint(loaded.notes):
        return loaded
    if loaded.A.shape[1] < 2:
        raise InputError("The matrix has one column, so none is left for A. Give b separately.")
    A, b = loaded.A[:, :-1], dense(loaded.A[:, -1:]).flatten()
    A = A if is_sparse(A) else np.ascontiguousarray(A)
    return Loaded(A, b, loaded.format, (*loaded.notes, note))


def _asked_for(
    parts: dict[str, Part], noun: str, request: Request, main: str
) -> tuple[str, str | None]:
    """Return the name of the part to read, and the variable to look for inside it."""
    if (wanted := request.variable) is not None:
        if wanted in parts:
            return wanted, None
        outer, _, inner = wanted.rpartition(":")
        if outer in parts:
            return outer, inner
        alike = [name for name in parts if wanted in (parts[name].stem, name.split("/")[-1])]
        if len(alike) == 1:
            return alike[0], None
        if len(parts) == 1 and noun == "member":
            return next(iter(parts)), wanted
        raise _which(f"The file has no {noun} called {quoted(wanted)}.", parts, list(parts))
    sides = [name for name, part in parts.items() if RIGHT_SIDE.fullmatch(part.stem)]
    if request.vector and len(sides) == 1:
        return sides[0], None
    if main in parts:
        return main, None
    names = list(parts) if len(parts) == 1 else _contenders(parts, request)
    if len(names) > 1:
        raise _which(f"The file has several {noun}s that could be meant.", parts, names)
    return names[0], None


def _contenders(parts: dict[str, Part], request: Request) -> list[str]:
    sides = {name: _long_sides(part, request) for name, part in parts.items()}
    if request.vector:
        likely = [name for name in parts if sides[name] == 1]
    else:
        likely = [name for name, part in parts.items() if sides[name] > 1 or part.stem == "A"]
    return likely or [name for name in parts if sides[name]] or list(parts)


def _long_sides(part: Part, request: Request) -> int:
    """Return 0 for a scalar, 1 for a vector, and more for what may be a matrix."""
    shape = part.shape
    if shape is None and VECTOR.fullmatch(part.stem):
        try:
            shape = part.load(_for_vector(request)).A.shape
        except InputError:
            return 1 if part.stem.islower() else 2
    return 2 if shape is None else sum(side > 1 for side in shape)


def _right_side(parts: dict[str, Part], name: str) -> str | None:
    stem = parts[name].stem.lower()
    own = [f"{stem}_b", f"{stem}_rhs", f"{stem}_rhs1", "b", "rhs"]
    beside = {
        other: part.stem for other, part in parts.items() if part.folder == parts[name].folder
    }
    found = [other for other in beside if other != name and beside[other].lower() in own]
    found.sort(key=lambda other: (own.index(beside[other].lower()), not beside[other].islower()))
    return found[0] if found else None


def _vector(part: Part, length: int, request: Request) -> Array:
    b = part.load(_for_vector(request)).A
    if b.shape not in {(length, 1), (1, length)}:
        raise InputError(f"It is {b.shape[0]}×{b.shape[1]}, not {length}×1.")
    return dense(b).ravel()


def _for_vector(request: Request) -> Request:
    return replace(request, variable=None, header=None, index=None, layout=None, vector=True)


def _which(cause: str, parts: dict[str, Part], names: list[str]) -> AmbiguousError:
    shapes = {name: "×".join(map(str, parts[name].shape or ())) for name in names}
    labels = {
        name: f"{name:.80} ({shape})" if shape else name[:80] for name, shape in shapes.items()
    }
    return AmbiguousError(cause, "variable", labels)
