"""Run with `python -m benchmarks`."""

import argparse
import importlib

from kaczmarz_core import kernels as compiled

# Memory is measured first, because a child process inherits its parent's peak memory.
PARTS = ("memory", "kernels", "solvers", "tall", "work", "formulas", "drag", "site", "classroom")
CASES = ("files", "capacity", "costly", "matrices", "abandoned", "export", "page")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Print speed ratios.")
    parser.add_argument("--only", choices=PARTS, help="run one part")
    parser.add_argument(
        "--quick", action="store_true", help="skip the large dense matrices and shorten the class"
    )
    parser.add_argument("--case", choices=CASES, help="run one case of the class")
    parser.add_argument(
        "--seconds", type=float, help="the length of a --case other than files and capacity"
    )
    arguments = parser.parse_args()
    only, options = arguments.only, {}
    if arguments.case:
        only, options = "classroom", {"only": arguments.case, "seconds": arguments.seconds}
    for part in [only] if only else PARTS:
        if part != "memory":
            compiled.load_in_background().join()
        importlib.import_module(f"benchmarks.{part}").report(quick=arguments.quick, **options)
