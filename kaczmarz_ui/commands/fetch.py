"""Download matrices of the SuiteSparse collection, so that they work offline."""

import argparse
import sys

from kaczmarz_core import InputError
from kaczmarz_core.matrices import catalogue, fetch

from ..state.sources import FEATURED
from .terminal import progress_line


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a matrix such as Meszaros/crew1; by default, those that Explore lists",
    )
    parser.add_argument("--refresh", action="store_true", help="download the catalogue again first")


def run(arguments: argparse.Namespace) -> int:
    """Download each matrix, going on after a failure. Return 1 if any failed, and otherwise 0."""
    if arguments.refresh:
        catalogue.refresh()
    failed = False
    for name in arguments.names or FEATURED:
        try:
            with progress_line():
                m, n = fetch(name).A.shape
            print(f"{name}: {m:,} × {n:,}, in the cache")
        except InputError as error:
            print(f"kaczmarz-lab: {error}", file=sys.stderr)
            failed = True
    return int(failed)
