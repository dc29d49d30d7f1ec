"""Write the lab as a folder of static files, which any web server can serve."""

import argparse
import shlex
import subprocess
import sys
from pathlib import Path

from .terminal import progress_line


def describe(parser: argparse.ArgumentParser) -> None:
    """Add the arguments."""
    parser.add_argument(
        "folder",
        type=Path,
        metavar="DIR",
        help="a new or empty folder, or one that holds an earlier build of the site",
    )
    parser.add_argument(
        "--lessons",
        action="append",
        dest="site_lessons",  # a name of its own, or it would replace a --lessons before `site`
        metavar="FILE",
        help="add the lessons in a file; may be given more than once",
    )


def run(arguments: argparse.Namespace) -> int:
    """Build the site, and say how to look at it."""
    from ..publishing.build import build  # not earlier: importing it fixes the limits

    lessons = [*(arguments.lessons or []), *(arguments.site_lessons or [])]
    with progress_line():
        built = build(arguments.folder, list(map(Path, lessons)))
    for warning in built.warnings:
        print(f"kaczmarz-lab: {warning}", file=sys.stderr)
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    serve = [sys.executable, "-P", "-m", "kaczmarz_ui.publishing.preview"]
    print(
        f"The site is in {arguments.folder} ({built.size / 1e6:.0f} MB). To look at it, run\n"
        f"    {join([*serve, str(arguments.folder)])}\n"
        "To publish it, copy the folder to any web server."
    )
    return 0
