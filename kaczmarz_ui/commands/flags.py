"""The flags that `solve` and `compare` share. They follow from the core's declarations."""

import argparse
from typing import Any

from kaczmarz_core.base import Parameter, parameters
from kaczmarz_core.running import AGAINST, NUMBER_OPTIONS, SWITCH_OPTIONS

NUMBERS = (
    *parameters.METHOD_PARAMETERS.values(),
    parameters.TOL,
    parameters.MAX_ITER,
    *NUMBER_OPTIONS.values(),
)
# On the command line, `nonnegative` sets the bounds too.
SWITCHES = SWITCH_OPTIONS | {
    "nonnegative": "Sets negative entries of x to zero after each step. "
    "If b is made from a random x, that x has no negative entries either."
}


def add_flags(parser: argparse.ArgumentParser, *more: Parameter) -> None:
    """Add the flags for the methods' parameters, the problem's options, and `more` numbers."""
    for number in (*NUMBERS, *more):
        flags = [_flag(number.name)]
        if number is parameters.P:
            flags.insert(0, "-p")
        default = "" if number is parameters.NONZEROS else f" Default: {number.default:g}."
        # The value stays text, so that a bad one gets the parameter's message and not argparse's.
        parser.add_argument(*flags, metavar="X", help=number.help + default)
    for name, explanation in SWITCHES.items():
        parser.add_argument(_flag(name), action="store_true", help=explanation)
    parser.add_argument(
        "--against",
        choices=AGAINST,
        default=AGAINST[0],
        help="What the error is measured against: x_star is A⁺b, and x_true is the x that made b.",
    )


def read_flags(arguments: argparse.Namespace, *more: Parameter) -> dict[str, Any]:
    """Return what `add_flags` received, as keyword arguments for the library."""
    given = vars(arguments)
    numbers = [number for number in (*NUMBERS, *more) if given[number.name] is not None]
    found: dict[str, Any] = {number.name: number.parse(given[number.name]) for number in numbers}
    found |= {name: True for name in SWITCHES if given[name]}
    found["against"] = arguments.against
    found["bounds"] = (0, None) if arguments.nonnegative else None
    return found


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
