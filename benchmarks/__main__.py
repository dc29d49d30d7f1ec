"""Run with `python -m benchmarks`."""

import argparse
import importlib

# Memory comes first: a child process starts out with the peak of its parent.
PARTS = ("memory", "solvers", "tall", "formulas", "drag", "classroom")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Print speed ratios.")
    parser.add_argument("--only", choices=PARTS, help="run one part")
    parser.add_argument(
        "--quick", action="store_true", help="no large dense matrices, a short class"
    )
    arguments = parser.parse_args()
    for part in [arguments.only] if arguments.only else PARTS:
        importlib.import_module(f"benchmarks.{part}").report(quick=arguments.quick)
