"""The comparison as CSV, LaTeX and a script."""

from collections.abc import Sequence
from time import monotonic

from kaczmarz_core.studies.comparison import Comparison

from ...compute.frames import FrameRequest
from ...export.script import matrix_code, method_code
from ...state import uploads
from .race import race
from .settings import Compare

PATIENCE_SECONDS = 10  # how long a download waits for the table


def finished(s: Compare, visitor: str) -> Comparison:
    """Return the table for a download, with as many cells as are ready after a short wait."""
    deadline = monotonic() + PATIENCE_SECONDS
    while True:
        standing = race(s, FrameRequest("", visitor=visitor))
        if not standing.progress or monotonic() >= deadline:
            return standing.table


def script(s: Compare, visitor: str = "") -> str:
    """Write a script that makes the same table. The script reads an upload from a local file.

    A matrix that uses its own b has no true x, so settings about the true x cannot apply to it.
    If there are such settings, those matrices are compared in a separate table.
    """
    lines = ['"""A comparison from Kaczmarz Lab."""', "", "import kaczmarz_core as kc", ""]
    lines.append("methods = [")
    for choice in map(s.choice, s.method):
        code, fixed = method_code(choice), choice.parameters and not s.is_tuned
        lines.append(f"    ({code}, {choice.parameters!r})," if fixed else f"    {code},")
    lines.append("]")
    with_b: Sequence[str] = ()
    if s.b == "given":
        with_b = race(s, FrameRequest("", stopped=True, visitor=visitor)).with_b
    groups: dict[str, list[str]] = {}  # the matrices' names, by the arguments that they need
    for name in s.matrix:
        groups.setdefault(_arguments(s, own_b=name in with_b), []).append(name)
    for table, (arguments, names) in zip(("table", "other_table"), groups.items(), strict=False):
        lines += _matrices(s, names, with_b)
        lines += [f"{table} = kc.compare(matrices, methods, {arguments})", f"print({table})"]
    return "\n".join([*lines, ""])


def _matrices(s: Compare, names: Sequence[str], with_b: Sequence[str]) -> list[str]:
    """Write the lines that define the dict `matrices`."""
    lines = ["matrices = {"]
    for name in names:
        if uploads.NAME.fullmatch(name):
            load = "load_system" if name in with_b else "load_matrix"
            code = f"kc.{load}('{name}.csv'),  # put your file's name here"
        else:
            code = f"{matrix_code(name, with_b=s.b == 'given')},"
        lines.append(f"    {name!r}: lambda: {code}")
    return [*lines, "}"]


def _arguments(s: Compare, *, own_b: bool) -> str:
    """Write the keyword arguments of `kc.compare`."""
    problem = s.problem_options.for_given_b() if own_b else s.problem_options
    options: dict[str, object] = {"draws": s.draws, "tuned": s.is_tuned}
    options |= {"tol": s.tol, "max_iter": s.max_iter, **problem.arguments}
    options["against"] = "x_star" if own_b else s.against
    if s.bounds:
        options["bounds"] = s.bounds
    return ", ".join(f"{name}={value!r}" for name, value in options.items())
