r"""Keep the backslashes of mathematics that was written between double quotes.

TOML reads the first two characters of `\beta` as a backspace, and those of `\theta` as a tab.
"""

import re

from latex2mathml import commands
from latex2mathml.symbols_parser import SYMBOLS

# Every escape is matched, so that the second half of \\ is not read as the start of another escape.
# Group 1 is set if the escape is one of TOML's and could also begin a LaTeX command.
ESCAPE = re.compile(r"\\(?:([befnrt][A-Za-z]+)|.)", re.DOTALL)
MATHEMATICS = re.compile(r"\\\\\$|(\$\$?)((?:\\\\\$|[^$])+)\1")
COMMANDS = {*SYMBOLS, *(value for value in vars(commands).values() if isinstance(value, str))}
COMMANDS |= set(commands.FUNCTIONS)
# These commands could also be \n, a new line, followed by the variable e, i or u.
AMBIGUOUS = ("ne", "ni", "nu")


def kept(quoted: str) -> str:
    """Take the source of a TOML string, and double each backslash that begins a LaTeX command."""
    if not quoted.startswith('"'):
        return quoted
    quoted = ESCAPE.sub(_without_control_character, quoted)
    # Authors often do mean \t, \n and \r. So those change only if they begin a known command.
    quoted = _in_mathematics(quoted, COMMANDS - {f"\\{word}" for word in AMBIGUOUS})
    if _may_have_been_saved(quoted):
        return quoted
    return _in_mathematics(quoted, COMMANDS)


def _without_control_character(escape: re.Match[str]) -> str:
    r"""Double the backslash of \b, \e or \f before a letter. Nobody means a control character."""
    word = escape[1]
    return f"\\{escape[0]}" if word and word[0] in "bef" else escape[0]


def _in_mathematics(quoted: str, known: set[str]) -> str:
    """Double the backslash of each `known` command that stands between dollar signs."""

    def formula(found: re.Match[str]) -> str:
        # A displayed formula that ends with a new line probably has other new lines too.
        has_lines = found[1] == "$$" and found[2].endswith("\\n")

        def command(escape: re.Match[str]) -> str:
            is_new_line = has_lines and escape[1] in AMBIGUOUS
            is_command = escape[1] and escape[0] in known and not is_new_line
            return f"\\{escape[0]}" if is_command else escape[0]

        return ESCAPE.sub(command, found[0])

    return MATHEMATICS.sub(formula, quoted)


def _may_have_been_saved(quoted: str) -> bool:
    r"""Say whether Save as a lesson could have written this string, with \n for a new line.

    It does that only for text that cannot go between ''' and '''.
    """
    escapes = {escape[0][1] for escape in ESCAPE.finditer(quoted)}
    printable = quoted.replace("\n", "").replace("\r", "").isprintable()
    return "'''" in quoted or not printable or not escapes <= {"n", '"', "\\"}
