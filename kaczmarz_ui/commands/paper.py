"""Recompute the tables of the FGBK paper, beside its published values."""

import argparse
import sys
from pathlib import Path

from kaczmarz_core import InputError
from kaczmarz_core.studies.paper import TABLES, Column, recompute, verdicts

from ..export.paper_tables import DRAWS, TITLES, as_csv, as_latex, as_text
from .terminal import progress_line, write


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    add, most = parser.add_argument, max(case.peak_bytes for case in TABLES["full"])
    add("--full", action="store_true", help=f"full-size Gaussians: minutes, {most / 1e9:.1f} GB")
    add("--tuned", action="store_true", help="tune η for each draw, instead of using the paper's")
    add("--draws", default=str(DRAWS.default), metavar="N", help="draws of x; default: %(default)s")
    add("--csv", type=Path, metavar="FILE", help="write every run")
    add("--latex", type=Path, metavar="FILE", help="write the tables")


def run(arguments: argparse.Namespace) -> int:
    """Print each table as it is finished. A matrix that cannot be downloaded is left out."""
    draws, tables = int(DRAWS.parse(arguments.draws)), []
    for name in ("collection", "full" if arguments.full else "scaled"):
        columns: list[Column] = []
        for case in TABLES[name]:
            try:
                with progress_line(f"{case.name}: "):
                    columns.append(recompute(case, draws, tuned=arguments.tuned))
            except InputError as error:
                print(f"Leaving out {case.name}. {error}", file=sys.stderr)
        print(f"{TITLES[name]}. Iterations are the median (range) of {draws} draws.\n")
        print(as_text(columns), "", *verdicts(columns), "", sep="\n", flush=True)
        tables.append(columns)
    if arguments.csv:
        write(arguments.csv, as_csv([column for columns in tables for column in columns]))
    if arguments.latex:
        write(arguments.latex, "\n".join(map(as_latex, tables)))
    return 0
