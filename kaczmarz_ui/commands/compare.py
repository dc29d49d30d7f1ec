"""Race methods on many matrices, and print the table."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import Any

import kaczmarz_core as kc
from kaczmarz_core.base import Matrix
from kaczmarz_core.matrices import readers
from kaczmarz_core.methods import CUSTOM, STEPS
from kaczmarz_core.studies.contest import DRAWS

from .flags import add_flags, read_flags
from .loading import add_options, load, options_of, with_flags
from .terminal import progress_line, write

USUAL = ("fgbk", "fdbk", "lsqr")
LEFT_ASIDE = "The b that came with this matrix was not used. Each draw makes b from a random x."


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    add = parser.add_argument
    add("matrices", nargs="+", metavar="FILE_OR_NAME", help="files, or names such as HB/ash608")
    usual = ", ".join(USUAL)
    add("--method", action="append", help=f"a method to run; repeat for more; default: {usual}")
    add("--rule", action="append", metavar="FORMULA", help="a rule of your own; repeat for more")
    add("--move", choices=STEPS, default="average", help="the step that your own rules take")
    add("--tuned", action="store_true", help="choose the best parameters for each matrix")
    add_flags(parser, DRAWS)
    add("--csv", type=Path, metavar="FILE", help="write each run as a line of this CSV file")
    add("--latex", type=Path, metavar="FILE", help="write the table to this file as LaTeX")
    add_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Print the table and write its files. Return 1 if part of the table is missing, or else 0."""
    options, rules = read_flags(arguments, DRAWS), arguments.rule or []
    named = [name for name in arguments.method or USUAL if name != CUSTOM or not rules]
    methods = [*named, *(kc.custom(rule, arguments.move) for rule in rules)]
    notes: list[str] = []
    reading = options_of(arguments)
    matrices = {name: partial(_matrix, name, reading, notes) for name in arguments.matrices}
    with progress_line():
        table = kc.compare(matrices, methods, tuned=arguments.tuned, **options)
    for note in notes:
        print(note, file=sys.stderr)
    print(table)
    if arguments.csv:
        write(arguments.csv, table.to_csv())
    if arguments.latex:
        write(arguments.latex, table.to_latex())
    return int(bool(table.errors))


def _matrix(name: str, options: dict[str, Any], notes: list[str]) -> Matrix:
    """Load a matrix, and add to `notes` anything that the user should know about it."""
    loaded = load(name, options)
    said = [with_flags(note) for note in readers.without_side(loaded).notes]
    if loaded.b is not None:
        said.append(LEFT_ASIDE)
    notes += [f"{name}: {note}" for note in said]
    return loaded.A
