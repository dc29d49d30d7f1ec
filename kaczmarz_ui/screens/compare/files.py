"""The comparison as CSV, LaTeX and a script."""

from time import monotonic

from kaczmarz_core.studies.comparison import Comparison
from kaczmarz_core.studies.contest import MAKING

from ...compute.frames import FrameRequest
from ...export.script import matrix_code, method_code
from ...state import uploads
from .race import race
from .settings import Compare

PATIENCE_SECONDS = 10


def finished(s: Compare, visitor: str) -> Comparison:
    """Return the table, as far as it gets within a short wait."""
    deadline = monotonic() + PATIENCE_SECONDS
    while True:
        standing = race(s, FrameRequest("", visitor=visitor))
        if not standing.progress or monotonic() >= deadline:
            return standing.table


def script(s: Compare) -> str:
    """Write a script that makes the same table. An upload is read from a file beside it."""
    given, tuned = s.b == "given", s.tuned == "yes"
    lines = ['"""A comparison from Kaczmarz Lab."""', "", "import kaczmarz_core as kc", ""]
    lines.append("matrices = {")
    load = "load_system" if given else "load_matrix"
    for name in s.matrix:
        own = f"kc.{load}('{name}.csv'),  # put your file's name here"
        code = own if uploads.NAME.fullmatch(name) else f"{matrix_code(name, with_b=given)},"
        lines.append(f"    {name!r}: lambda: {code}")
    lines += ["}", "methods = ["]
    for choice in map(s.choice, s.method):
        code, fixed = method_code(choice), choice.parameters and not tuned
        lines.append(f"    ({code}, {choice.parameters!r})," if fixed else f"    {code},")
    options = {"draws": s.draws, "tuned": tuned}
    options |= {name: getattr(s, name) for name in ("seed", "tol", "max_iter")}
    making = {name: getattr(s, name) for name in MAKING}
    making |= {"nonnegative": bool(s.bounds) and not given, "bounds": s.bounds}
    options |= {name: value for name, value in making.items() if value}
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    call = f"table = kc.compare(matrices, methods, {arguments}, against={s.against!r})"
    return "\n".join([*lines, "]", call, "print(table)", ""])
