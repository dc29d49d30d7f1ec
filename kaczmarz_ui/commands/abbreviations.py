"""Keep an abbreviated flag working when a later flag begins with the same letters.

argparse accepts any unambiguous abbreviation, such as `--o` for `--omega`, and scripts may use one.
A new flag needs no entry here until it has been released.
"""

import argparse

# For each subcommand, the flags that each release added, oldest release first.
RELEASED = {
    "solve": (
        "help method eta p omega theta size tol max-iter seed noise b json history x variable "
        "decimal header index",
        "q shrink corrupt nonzeros against layout",
        "damp nonnegative rhs",
    ),
    "compare": (
        "help method rule move tuned against eta p omega theta size q shrink tol max-iter seed "
        "noise corrupt nonzeros draws csv latex",
        "nonnegative damp variable rhs decimal header index layout",
    ),
    "fetch": ("help refresh",),
    "paper": ("help full tuned draws csv latex",),
    "site": ("help lessons",),
}


def keep_abbreviations(command: argparse.ArgumentParser, name: str) -> None:
    """Give each abbreviation that is ambiguous today the meaning that it had in a release."""
    actions = command._option_string_actions  # noqa: SLF001 - add_argument would show them in help
    today, released = list(actions), []
    for words in RELEASED.get(name, ()):
        added = [f"--{word}" for word in words.split()]
        released += added
        for flag in added:
            for short in (flag[:end] for end in range(len("--x"), len(flag))):
                if _matches(short, today) == 1:
                    break  # argparse resolves this one, and every longer one
                if _matches(short, released) == 1:
                    actions.setdefault(short, actions[flag])


def _matches(short: str, flags: list[str]) -> int:
    return sum(flag.startswith(short) for flag in flags)
