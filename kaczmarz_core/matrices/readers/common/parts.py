"""Find A and b among a file's variables, sheets or archive members."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

from ....errors import InputError
from .build import from_array
from .loaded import AmbiguousError, Loaded, Order, refusal, reworded
from .notes import Advice, Fault, Kind, Note, listed, printable, quoted
from .request import NO_RHS, Request
from .sides import as_side, took_b, with_side
from .triplets import laid_out

RIGHT_SIDE = re.compile(r"(.*[_ -])?(b|rhs1?)", re.IGNORECASE)
VECTOR = re.compile(r"(.*[_ -])?(b|rhs1?|y|x(0|_?true|_?star)?|solution)", re.IGNORECASE)
MOST_NAMED = 6
NOT_PLAIN = "Save the numbers as a plain matrix. For a MATLAB table T, save table2array(T)."


class PartKind(StrEnum):
    """What a file's parts are. Each value is also the noun that messages use."""

    VARIABLE = auto()
    SHEET = auto()
    MEMBER = auto()  # a file in an archive
    BLOCK = auto()  # the rows under a label, in a table


@dataclass(frozen=True)
class Part:
    """Something in a file that may be a matrix."""

    stem: str  # its name, without its folder, struct or file ending
    shape: tuple[int, ...] | None  # None if that is not known until the part is read
    load: Callable[[Request], Loaded]
    folder: str = ""  # or the struct that it is in


def dotted(name: str, shape: tuple[int, ...], load: Callable[[Request], Loaded]) -> Part:
    """Return the part for a variable. A field of a struct has a dotted name."""
    folder, _, stem = name.rpartition(".")
    return Part(stem, shape, load, folder)


def variable(
    name: str, shape: tuple[int, ...], fetch: Callable[[], Any], format: str, order: Order = None
) -> Part:
    """Return the part for the array that `fetch` gives."""

    def load(request: Request) -> Loaded:
        return Loaded(from_array(fetch(), request), None, format, order=order)

    return dotted(name, shape, load)


def choose_variable(found: Mapping[str, Part | str], request: Request) -> Loaded:
    """Find A and b in a saved workspace.

    For a variable that is not a matrix, `found` has the name of its class.
    """
    parts = {name: part for name, part in found.items() if isinstance(part, Part)}
    kinds = {name: printable(kind) for name, kind in found.items() if isinstance(kind, str)}
    shown = {name: f"{quoted(name)} ({kind})" for name, kind in kinds.items()}
    for wanted in (request.variable, request.rhs):
        if wanted in shown:
            raise refusal(Fault.NO_MATRIX, f"{shown[wanted]} is not a matrix. {NOT_PLAIN}")
    others = ", ".join(list(shown.values())[:MOST_NAMED])
    if len(shown) > MOST_NAMED:
        others += f" and {len(shown) - MOST_NAMED:,} more"
    if others and not parts:
        raise refusal(
            Fault.NO_MATRIX,
            f"The file has no variable that holds a matrix, only {others}. {NOT_PLAIN}",
        )
    loaded = choose(parts, PartKind.VARIABLE, request, "Problem.A")
    return loaded.noting(Note(f"Skipped what is not a matrix: {others}.")) if others else loaded


def choose(parts: dict[str, Part], kind: PartKind, request: Request, main: str = "") -> Loaded:
    """Read A and its b.

    A is the part that the request names. If it names none, A is `main`, or else the only matrix.
    """
    if not parts:
        raise refusal(
            Fault.NO_MATRIX, f"The file has no {kind} that holds a matrix. Check what was saved."
        )
    side, inside = _find(parts, request.rhs)
    if side and request.vector:
        return replace(_side(parts[side], side, request, inside), sides=(request.rhs or "",))
    rest = {name: part for name, part in parts.items() if inside or name != side}
    if not rest or (side and not inside and _find(parts, request.variable)[0] == side):
        raise refusal(
            Fault.BAD_OPTION,
            f"The {kind} {quoted(side)} cannot be both A and b. Choose another as b.",
        )
    name, inner = _asked_for(rest, kind, request, main)
    if side == name:  # b is a column or a variable inside the part
        side, within = "", inside
    else:
        within = NO_RHS if side else request.rhs
    try:
        loaded = laid_out(parts[name].load(replace(request, variable=inner, rhs=within)), request)
    except AmbiguousError as error:
        if error.option != "variable":
            raise
        choices = {f"{name}:{key}": label for key, label in error.choices.items()}
        raise AmbiguousError(error.cause, "variable", choices) from None
    others = [other for other in parts if other != name]
    sides = [other for other in others if _may_be_side(parts[other], loaded.A.shape[0])]
    if request.rhs and (side or within in loaded.sides):
        sides.append(request.rhs)
    notes = (Note(f"Read the {kind} {quoted(name)}."), *loaded.notes)
    loaded = replace(loaded, notes=notes, sides=tuple(dict.fromkeys([*sides, *loaded.sides])))
    if request.rhs is None and loaded.b is None and not request.vector:
        side = _right_side(parts, name)
    if side:
        others.remove(side)
        try:
            found = _side(parts[side], side, request, inside)
            loaded = with_side(loaded, found).noting(
                took_b(f"Took b from the {kind} {quoted(side)}.")
            )
        except InputError as error:
            if request.rhs:
                reason = _not_b(f"The {kind} {quoted(side)} cannot be b.", error)
                raise reworded(error, reason) from None
            reason = _not_b(f"Did not take {quoted(side)} as b.", error)
            loaded = loaded.noting(reason.changed(kind=Kind.REFUSED_B))
    if not others:
        return loaded
    return replace(loaded, skipped=tuple(others)).noting(Note(f"Skipped {listed(others)}."))


def _find(parts: dict[str, Part], wanted: str | None) -> tuple[str, str | None]:
    """Return the part that `wanted` names ("" if none), and the name to look for inside it."""
    if wanted is None or wanted in parts:
        return wanted or "", None
    outer, _, inner = wanted.rpartition(":")
    if outer in parts:
        return outer, inner
    alike = [name for name in parts if wanted in (parts[name].stem, name.split("/")[-1])]
    return alike[0] if len(alike) == 1 else "", None


def _asked_for(
    parts: dict[str, Part], kind: PartKind, request: Request, main: str
) -> tuple[str, str | None]:
    """Return the name of the part to read, and the variable to look for inside it."""
    if (wanted := request.variable) is not None:
        if (found := _find(parts, wanted))[0]:
            return found
        if len(parts) == 1 and kind is PartKind.MEMBER:
            return next(iter(parts)), wanted
        raise _which(f"The file has no {kind} called {quoted(wanted)}.", parts, list(parts))
    sides = [name for name, part in parts.items() if RIGHT_SIDE.fullmatch(part.stem)]
    if request.vector and len(sides) == 1:
        return sides[0], None
    if main in parts:
        return main, None
    names = list(parts) if len(parts) == 1 else _contenders(parts, request)
    if len(names) > 1:
        raise _which(
            f"The file has several {kind}s, and it is not clear which to read.", parts, names
        )
    return names[0], None


def _contenders(parts: dict[str, Part], request: Request) -> list[str]:
    """Return the names of the parts that look most like what is wanted: a matrix or a vector."""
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


def _may_be_side(part: Part, length: int) -> bool:
    return part.shape is None or math.prod(part.shape) == length


def _right_side(parts: dict[str, Part], name: str) -> str:
    """Return the part beside `name` that is named as its b, such as A_b or rhs, or ""."""
    stem = parts[name].stem.lower()
    own = [f"{stem}_b", f"{stem}_rhs", f"{stem}_rhs1", "b", "rhs"]
    beside = {
        other: part.stem for other, part in parts.items() if part.folder == parts[name].folder
    }
    found = [other for other in beside if other != name and beside[other].lower() in own]
    found.sort(key=lambda other: (own.index(beside[other].lower()), not beside[other].islower()))
    return found[0] if found else ""


def _side(part: Part, name: str, request: Request, inside: str | None) -> Loaded:
    """Read a part as b. A matrix is flattened only if the caller named it as b."""
    loaded = part.load(_for_vector(request, inside))
    if inside and inside not in loaded.sides:
        raise refusal(
            Fault.NOT_FOUND, f"{quoted(part.stem)} has no {quoted(inside)}. Check the name."
        )
    if loaded.b is None and min(shape := loaded.A.shape) > 1 and not request.rhs:
        flatten = Advice("rhs", (name,), "To flatten it into a vector")
        raise refusal(Fault.WRONG_SHAPE, f"It is a {shape[0]}×{shape[1]} matrix.", flatten)
    return as_side(loaded)


def _not_b(opening: str, error: InputError) -> Note:
    """Say why a part cannot be b.

    Only the options rhs and decimal affect how b is read, so advice about any other is replaced.
    """
    reason = Note.of(error)
    statement = f"{opening} {reason.statement}"
    if reason.advice and reason.advice.option not in ("rhs", "decimal"):
        statement += " Remove everything but the numbers of b from it."
        return reason.changed(statement=statement, advice=None)
    return reason.changed(statement=statement)


def _for_vector(request: Request, rhs: str | None = None) -> Request:
    unset: dict[str, Any] = dict.fromkeys(("variable", "header", "index", "layout"))
    return replace(request, rhs=rhs, vector=True, **unset)


def _which(cause: str, parts: dict[str, Part], names: list[str]) -> AmbiguousError:
    shapes = {name: "×".join(map(str, parts[name].shape or ())) for name in names}
    labels = {
        name: f"{name:.80} ({shape})" if shape else name[:80] for name, shape in shapes.items()
    }
    return AmbiguousError(cause, "variable", labels)
