"""Run one method on one matrix, and print a summary."""

import argparse
import io
import json
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg as la

import kaczmarz_core as kc
from kaczmarz_core.base import Array, Parameter, parameters, progress
from kaczmarz_core.matrices import readers
from kaczmarz_core.running import AGAINST, specify

from ..export.histories import histories_csv
from ..text import duration
from .loading import load
from .terminal import progress_line, write

SETTINGS = (
    parameters.TOL,
    parameters.MAX_ITER,
    parameters.SEED,
    parameters.NOISE,
    parameters.CORRUPT,
)


def add_numbers(parser: argparse.ArgumentParser, numbers: Iterable[Parameter]) -> None:
    """Add an option for each. It stays text, so that its own words can refuse it."""
    for p in numbers:
        flags = ["-p", "--p"] if p.name == "p" else [f"--{p.name.replace('_', '-')}"]
        default = f" Default: {p.default:g}." * (p is not parameters.NONZEROS)
        parser.add_argument(*flags, metavar="X", help=p.help + default)


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    add = parser.add_argument
    add("matrix", metavar="FILE_OR_NAME", help="a file, bibd_16_8 or Meszaros/crew1, say")
    add("--method", default="fgbk", help=f"one of {', '.join(kc.METHODS)}; default: fgbk")
    add_numbers(parser, (*parameters.METHOD_PARAMETERS.values(), *SETTINGS, parameters.NONZEROS))
    add("--against", choices=AGAINST, default=AGAINST[0], help="A⁺b, or the x that made b")
    add("--b", help="a file, 'last-column', or 'given' for one that came with A; default: A @ x")
    add("--json", action="store_true", help="print the summary as JSON")
    add("--history", type=Path, metavar="CSV", help="write the history of every step")
    add("--x", type=Path, metavar="FILE", help="write x, as .npy or else as text")
    for option, help_ in readers.OPTIONS.items():
        add(f"--{option}", help=help_)


def run(arguments: argparse.Namespace) -> int:
    """Solve. Notes on what was read go to standard error."""
    given = {name: text for name, text in vars(arguments).items() if text is not None}
    values: dict[str, Any] = {
        n: p.parse(given[n]) for n, p in parameters.METHOD_PARAMETERS.items() if n in given
    }
    tol, max_iter, seed, noise, corrupt = (
        p.parse(given.get(p.name, str(p.default))) for p in SETTINGS
    )
    nonzeros = int(parameters.NONZEROS.parse(given["nonzeros"])) if "nonzeros" in given else None
    options: dict[str, Any] = {"tol": tol, "max_iter": int(max_iter), "seed": int(seed)}
    specify(arguments.method, values, **options)  # object to a slip before any long wait
    with progress_line():
        loaded = load(arguments.matrix, {n: given[n] for n in readers.OPTIONS if n in given})
        loaded = _with_b(loaded, arguments.b)
        problem = kc.Problem(
            loaded.A, loaded.b, seed=int(seed), noise=noise, corrupt=corrupt, nonzeros=nonzeros
        )
        for result in problem.start(
            arguments.method, against=arguments.against, **(options | values)
        ):
            progress.report(result.message)
    for note in loaded.notes:
        print(note, file=sys.stderr)
    if arguments.history:
        write(arguments.history, histories_csv([(result.method, int(seed), result)]))
    if arguments.x:
        write(arguments.x, _x_file(result.x, arguments.x))
    summary = _summary(arguments.matrix, problem, result, arguments.against)
    print(json.dumps(summary, indent=2) if arguments.json else _in_words(summary))
    return 0


def _with_b(loaded: readers.Loaded, b: str | None) -> readers.Loaded:
    if b is None:
        offer = ("A right-hand side came with the matrix. Use it with --b given.",)
        return replace(loaded, b=None, notes=loaded.notes + offer * (loaded.b is not None))
    if b == "last-column":
        return readers.split_last_column(loaded)
    if b != "given":
        return replace(loaded, b=readers.read_vector(b))
    if loaded.b is None:
        raise kc.InputError("No right-hand side came with this matrix. Give --b a file.")
    return loaded


def _x_file(x: Array, path: Path) -> bytes:
    if path.suffix.lower() != ".npy":
        return "".join(
            f"{value!r}\n".replace("(", "").replace(")", "") for value in x.tolist()
        ).encode()
    buffer = io.BytesIO()
    np.save(buffer, x)
    return buffer.getvalue()


def _summary(name: str, problem: kc.Problem, result: kc.Run, against: str) -> dict[str, Any]:
    assert result.rse is not None
    left = la.norm(problem.b - problem.A @ result.x) / (la.norm(problem.b) or 1)
    return {
        "matrix": name,
        "shape": list(problem.A.shape),
        "method": result.method,
        "parameters": result.parameters,
        "status": result.status,
        "message": result.message,
        "iterations": result.iterations,
        "against": against,
        "rse": float(result.rse[-1]),
        "residual": float(left),
        "mean_block_size": float(result.block_sizes.sum() / max(1, result.iterations)),
        "flops": float(result.work[-1]),
        "seconds": float(result.times[-1]),
        "setup_seconds": result.setup_time,
    }


def _in_words(summary: dict[str, Any]) -> str:
    values = "".join(f", {name} = {value:g}" for name, value in summary["parameters"].items())
    lines = {
        "matrix": "{matrix}, {shape[0]} x {shape[1]}".format(**summary),
        "method": summary["method"] + values,
        "status": summary["status"],
        "iterations": summary["iterations"],
        "final RSE": f"{summary['rse']:.3e} against {summary['against']}",
        "residual": f"{summary['residual']:.3e}",
        "mean block": f"{summary['mean_block_size']:.1f}",
        "time": duration(summary["seconds"]),
        "set-up": duration(summary["setup_seconds"]),
    }
    return "\n".join([*(f"{name:<12}{value}" for name, value in lines.items()), summary["message"]])
