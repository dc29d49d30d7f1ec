"""The `kaczmarz-lab` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from kaczmarz_core import InputError

from .commands import compare, fetch, paper, site, solve
from .commands.abbreviations import keep_abbreviations
from .serving import launcher


def parser() -> argparse.ArgumentParser:
    """Describe the command's arguments."""
    top = argparse.ArgumentParser(prog="kaczmarz-lab", description="Serve Kaczmarz Lab.")
    port = (
        "the port to serve on; default: 8501 or, if that is taken and neither --classroom nor "
        "--address is given, the next free port"
    )
    top.add_argument("--port", type=int, help=port)
    top.add_argument("--no-browser", action="store_true", help="do not open a browser")
    top.add_argument(
        "--classroom",
        action="store_true",
        help="let other computers on the network connect, and limit the size of their problems",
    )
    top.add_argument("--address", metavar="URL", help="the address that students are given")
    top.add_argument(
        "--lessons",
        action="append",
        metavar="FILE",
        help="add the lessons in a file; may be given more than once",
    )
    top.add_argument(
        "--site",
        metavar="URL",
        help="where the static site is published, so that students get links that work after class",
    )
    top.set_defaults(run=launcher.serve)
    commands = top.add_subparsers(title="or, instead of serving")
    for module in (solve, compare, fetch, paper, site):
        name, about = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=about, description=about)
        module.describe(command)
        keep_abbreviations(command, name)
        command.set_defaults(run=module.run)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe or a file a code page that has no η.
            keep = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=stream.encoding if keep else "utf-8", errors="replace")
    arguments = parser().parse_args(argv)
    try:
        status = int(arguments.run(arguments))
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the program that reads our output, such as `head`, has stopped
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 141
    except InputError as error:
        print(f"kaczmarz-lab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
