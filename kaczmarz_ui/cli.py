"""The `kaczmarz-lab` command."""

import argparse
import sys
from collections.abc import Sequence

from kaczmarz_core import InputError

from . import launcher


def parser() -> argparse.ArgumentParser:
    """Describe the command's arguments."""
    top = argparse.ArgumentParser(prog="kaczmarz-lab", description="Serve Kaczmarz Lab.")
    top.add_argument("--port", type=int, help="default: 8501, or the next that is free")
    top.add_argument("--no-browser", action="store_true", help="do not open a browser")
    top.set_defaults(run=launcher.serve)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = parser().parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except InputError as error:
        print(f"kaczmarz-lab: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
