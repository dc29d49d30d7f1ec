"""Recompute the tables of the FGBK paper, beside its published values."""

import argparse
import sys
from pathlib import Path

from kaczmarz_core import InputError
from kaczmarz_core.base.tables import TIMES_NOTE
from kaczmarz_core.studies.paper import TABLES, Case, Column, recompute, verdicts

from ..export.paper_tables import DRAWS, TITLES, as_csv, as_latex, as_text
from .terminal import progress_line, write


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    add, gigabytes = parser.add_argument, max(case.peak_bytes for case in TABLES["full"]) / 1e9
    full = f"use the full-size Gaussian matrices; this takes minutes and needs {gigabytes:.1f} GB"
    add("--full", action="store_true", help=full)
    add("--tuned", action="store_true", help="tune η for each draw, instead of using the paper's")
    draws = "the number of random solutions x to try on each matrix; default: %(default)s"
    add("--draws", default=str(DRAWS.default), metavar="N", help=draws)
    add("--csv", type=Path, metavar="FILE", help="write each run as a line of this CSV file")
    add("--latex", type=Path, metavar="FILE", help="write the tables to this file as LaTeX")


def run(arguments: argparse.Namespace) -> int:
    """Print each table when it is finished. A matrix that cannot be downloaded is left out."""
    draws, tables = int(DRAWS.parse(arguments.draws)), []
    for name in ("collection", "full" if arguments.full else "scaled"):
        found: dict[Case, Column | None] = dict.fromkeys(TABLES[name])
        for case in TABLES[name]:
            try:
                with progress_line(f"{case.name}: "):
                    found[case] = recompute(case, draws, tuned=arguments.tuned)
            except InputError as error:
                print(f"Leaving out {case.name}. {error}", file=sys.stderr)
        print(f"{TITLES[name]}. Iterations are the median (range) of {draws} draws.\n")
        columns = [column for column in found.values() if column]
        print(as_text(found), "", *verdicts(columns), "", sep="\n", flush=True)
        tables.append(found)
    if arguments.csv:
        write(arguments.csv, as_csv(tables[0] | tables[1]))
        print(f"{arguments.csv} has each run's seconds. {TIMES_NOTE}", file=sys.stderr)
    if arguments.latex:
        write(arguments.latex, "\n".join(map(as_latex, tables)))
    return 0
