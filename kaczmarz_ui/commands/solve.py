"""Run one method on one matrix, and print a summary."""

import argparse
import io
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.base import Array, norm, parameters, progress, tables
from kaczmarz_core.matrices import readers
from kaczmarz_core.methods import refusal
from kaczmarz_core.running import ProblemOptions, specify

from ..export.histories import histories_csv
from ..text import duration
from .flags import add_flags, read_flags
from .loading import add_options, load, load_side, options_of, with_flags
from .terminal import progress_line, write

B_FROM = {
    "made": "made from a random x",
    "given": "given with the matrix",
    "last-column": "the last column",
    "file": "from the file after --b",
}
NOT_ITS_OWN = "; x does not solve the file's system, which needs --b given"
LEFT_ASIDE = (
    "The b in the file was not used, so x does not solve the file's system. "
    "To solve that system, use --b given."
)


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    add = parser.add_argument
    add(
        "matrix",
        metavar="FILE_OR_NAME",
        help="a file, or a name such as bibd_16_8 or Meszaros/crew1",
    )
    add("--method", default="fgbk", help=f"one of {', '.join(kc.METHODS)}; default: fgbk")
    add_flags(parser)
    add(
        "--b",
        help="a file that holds b, 'last-column', or 'given' for the b that came with A; "
        "without --b or --rhs, b is A @ x for a random x",
    )
    add("--json", action="store_true", help="print the summary as JSON")
    add("--history", type=Path, metavar="CSV", help="write the history of every step")
    add(
        "--x",
        type=Path,
        metavar="FILE",
        help="write x, in NumPy's format if FILE ends in .npy and otherwise as text",
    )
    add_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Solve the system. Notes about how the files were read go to standard error."""
    options, values = ProblemOptions.split(read_flags(arguments))
    against, bounds = values.pop("against"), values.pop("bounds")
    limits = {p.name: values.pop(p.name, p.default) for p in (parameters.TOL, parameters.MAX_ITER)}
    # Check the arguments now, before the matrix is loaded.
    method = specify(arguments.method, values, seed=options.seed, **limits).method
    if reason := refusal(method, damped=bool(options.damp), bounded=bool(bounds)):
        raise kc.InputError(reason)
    with progress_line():
        loaded, b_from, own_b_unused = _system(arguments)
        if loaded.b is not None:  # then --nonnegative only sets the bounds
            options = replace(options, nonnegative=False)
        problem = kc.Problem(loaded.A, loaded.b, **options.arguments)
        solver = problem.start(
            method, seed=options.seed, against=against, bounds=bounds, **limits, **values
        )
        for result in solver:
            progress.report(result.message)
    for note in loaded.notes:
        print(with_flags(note), file=sys.stderr)
    if own_b_unused:
        print(LEFT_ASIDE, file=sys.stderr)
    if arguments.history:
        write(arguments.history, histories_csv([(result.method, options.seed, result)]))
    if arguments.x:
        write(arguments.x, _x_file(result.x, arguments.x))
    summary = _summary(arguments, b_from, options.damp, problem, result)
    print(json.dumps(summary, indent=2) if arguments.json else _in_words(summary, own_b_unused))
    return 0


def _system(arguments: argparse.Namespace) -> tuple[readers.Loaded, str, bool]:
    """Return the system, a key of `B_FROM`, and whether the file has a b that goes unused."""
    options, rhs = options_of(arguments), arguments.rhs
    named = rhs not in (None, readers.NO_RHS)
    if arguments.b is None:
        b_from = "given" if named else "made"
    else:
        b_from = arguments.b if arguments.b in ("given", "last-column") else "file"
    if named and b_from == "last-column":
        raise kc.InputError("--rhs and --b last-column each name a b. Give one of them.")
    inside = options.pop("rhs") if named and b_from == "file" else None
    found = loaded = load(arguments.matrix, {"rhs": None} | options)
    hint = f"To take b from the file, give --rhs {readers.listed(found.sides, 'or')}."
    if b_from == "made":
        hints = [readers.Note(hint)] if found.b is None and any(found.sides) else []
        loaded = readers.without_side(found).noting(*hints)
    elif b_from == "last-column":
        loaded = readers.split_last_column(found)
    elif b_from == "file":
        loaded = _with_file(found, load_side(arguments.b, inside, arguments.decimal))
    elif found.b is None:
        advice = hint if found.sides else "Give --b FILE or --b last-column."
        refused = map(with_flags, found.notes_of(readers.Kind.REFUSED_B))
        raise kc.InputError(
            " ".join(["No right-hand side came with this matrix.", *refused, advice])
        )
    was_data = b_from == "last-column" and found.column is not None
    if found.b is None or was_data:
        return loaded, b_from, False
    return loaded, b_from, loaded.b is None or not np.array_equal(found.b, loaded.b)


def _with_file(loaded: readers.Loaded, side: readers.Loaded) -> readers.Loaded:
    try:
        return readers.with_side(loaded, side)
    except kc.InputError as error:  # the cause may be that A was read in the wrong way
        doubts = [with_flags(note) for note in loaded.notes if note.doubtful]
        raise kc.InputError(" ".join([str(error), *doubts])) from None


def _x_file(x: Array, path: Path) -> bytes:
    if path.suffix.lower() != ".npy":
        return "".join(f"{repr(value).strip('()')}\n" for value in x.tolist()).encode()
    buffer = io.BytesIO()
    np.save(buffer, x)
    return buffer.getvalue()


def _summary(
    arguments: argparse.Namespace, b_from: str, damp: float, problem: kc.Problem, result: kc.Run
) -> dict[str, Any]:
    assert result.rse is not None
    left = norm(problem.b - problem.A @ result.x) / (norm(problem.b) or 1)
    return {
        "matrix": arguments.matrix,
        "shape": list(problem.A.shape),
        "b": b_from,
        "method": result.method,
        "parameters": result.parameters,
        "damp": damp,
        "nonnegative": arguments.nonnegative,
        "status": result.status,
        "message": result.message,
        "iterations": result.iterations,
        "against": arguments.against,
        "rse": float(result.rse[-1]),
        "residual": float(left),
        "mean_block_size": float(result.block_sizes.sum() / max(1, result.iterations)),
        "flops": float(result.work[-1]),
        "seconds": float(result.times[-1]),
        "setup_seconds": result.setup_time,
        "seconds_note": tables.TIMES_NOTE,
    }


def _in_words(summary: dict[str, Any], own_b_unused: bool) -> str:
    values = "".join(f", {name} = {value:g}" for name, value in summary["parameters"].items())
    if summary["damp"]:
        values += f", damp = {summary['damp']:g}"
    if summary["nonnegative"]:
        values += ", nonnegative"
    lines = {
        "matrix": "{matrix}, {shape[0]} x {shape[1]}".format(**summary),
        "b": B_FROM[summary["b"]] + (NOT_ITS_OWN if own_b_unused else ""),
        "method": summary["method"] + values,
        "status": summary["status"],
        "iterations": summary["iterations"],
        "final RSE": f"{summary['rse']:.3e} against {summary['against']}",
        "residual": f"{summary['residual']:.3e}",
        "mean block": f"{summary['mean_block_size']:.1f}",
        "time": duration(summary["seconds"]),
        "set-up": duration(summary["setup_seconds"]),
    }
    table = [f"{name:<12}{value}" for name, value in lines.items()]
    return "\n".join([*table, summary["message"], summary["seconds_note"]])
