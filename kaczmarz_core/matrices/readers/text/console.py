"""Text copied from a console: separate the commands from the output, and find the variables."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

from ....errors import InputError
from ..common.loaded import Loaded, refusal
from ..common.notes import Fault, Kind, Note, quoted
from ..common.parts import Part, PartKind, choose
from ..common.request import Request
from . import literal, rcode
from .decoding import SAMPLE, lines

Reader: TypeAlias = Callable[[str, Request], Loaded]

MOST_VARIABLES = 50
ROUNDED = "Printed numbers are rounded. To keep every digit, save the matrix to a file."
PROMPT = re.compile(
    r"(?m)^ {0,9}(?:K?>>>?|(?:octave[\w.:-]{0,20}|julia)>|>(?= +[^\W\d]| *$)|In ?\[[\d ]+\]:=?) ?"
)
MORE = re.compile(r"^(?: *\.\.\.:?|\+|>)(?: |$)")
ANSWER = re.compile(r"(?m)^(?:Out ?)?\[\d+\](?://\w+)?[:=]")
KNITTED = re.compile(r"(?m)^#[#>](?: |$)")
NAMED = re.compile(
    r"(?m)^ {0,9}([^\W\d][\w.]*+) ?=(?: *+$| (?=[-\d][-+\w.×]*+(?: [-+] \S+| complex)? *+$))"
)
ASSIGNMENT = re.compile(r"([^\W\d][\w.]*+) *+(?:[(\[][^=]{0,99}[)\]] *+)?(?:[-+*/:]?=(?!=)|<-)")
NEXT_COMMAND = re.compile(r"(?<=[])'\d]); *+(?=\w++ *+(?:=|<-))")
SHOWN = re.compile(r"(?:(?:print|disp|display|dput|full)\()*+([\w.]*?)(?:\.to\w+\(\))?\)*")
# What NumPy prints. Unlike typed code, it has no "np." before "array", or it has no commas.
PYTHON = re.compile(r"\s*+(?:(?:array|matrix|tensor)\(\[|(?:\w+ ?=\s*+)?\[\[[^],]*+\]\n \[)")


@dataclass
class Piece:
    """A command or its output, and the name of the variable that it gives."""

    name: str
    at: int
    printed: bool
    lines: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text, after enough empty lines that messages give the original line numbers."""
        return "\n" * (self.at - 1) + "\n".join(self.lines)


def has_prompts(text: str) -> bool:
    """Say whether a line opens with a prompt."""
    return bool(PROMPT.search(text, 0, SAMPLE) or ANSWER.search(text, 0, SAMPLE))


def has_names(text: str) -> bool:
    """Say whether a line such as “A =” stands by itself."""
    return bool(re.search(r"(?m)^ {0,9}[^\W\d][\w.]*+ ?= *+(?:\d+×\d+.*)?$", text[:SAMPLE]))


def unquoted(text: str) -> str:
    """Drop what notebooks add: R Markdown's mark before each line, and a table's footer."""
    if all(KNITTED.match(line) for _, line in lines(text) if line.strip()):
        return KNITTED.sub("", text)
    return re.sub(r"\n\d+ rows × \d+ columns\s*+\Z", "", text) if "×" in text else text


def read(text: str, request: Request, read_one: Reader) -> Loaded:
    """Read the matrix among what was printed or assigned. If a name repeats, the last counts."""
    pieces: dict[str, Piece] = {}
    for piece in _pieces(text):
        if piece.printed and not any(re.search(r"\b\d", line) for line in piece.lines):
            continue
        pieces[piece.name] = piece
        if len(pieces) > MOST_VARIABLES:
            raise refusal(Fault.TOO_LARGE, "The text shows too many variables. Paste only A and b.")
    if not pieces:
        raise refusal(
            Fault.NO_MATRIX, "The text has commands, but no numbers. Paste the output as well."
        )

    def load(piece: Piece, request: Request) -> Loaded:
        if not piece.printed and not _is_written_out(piece.text):
            command = quoted(piece.lines[0])
            raise refusal(
                Fault.NOT_CALCULATED,
                f"The lab does not run commands such as {command}. Paste the matrix that the "
                "command gives.",
                line=piece.at,
            )
        loaded = read_one(piece.text, request).without_notes(Kind.EMPTY_ROWS)
        return rounded(loaded, piece.text) if piece.printed else loaded

    if len(pieces) == 1:
        return load(pieces.popitem()[1], request)
    parts = {}
    for name, piece in pieces.items():
        try:
            shape = load(piece, replace(request, variable=None)).A.shape
        except InputError:
            many_lines = piece.printed and "\n" in piece.text.strip()
            shape = None if many_lines or name in ("A", "b") else ()
        parts[name] = Part(name, shape, partial(load, piece))
    return choose(parts, PartKind.VARIABLE, request)


def rounded(loaded: Loaded, text: str) -> Loaded:
    """Add a note that digits may have been lost, unless the text has only whole numbers."""
    if loaded.notes_of(Kind.ROUNDED) or not re.search(r"\d[./]", text):
        return loaded
    return loaded.noting(Note(ROUNDED, Kind.ROUNDED))


def _is_written_out(command: str) -> bool:
    return bool(literal.OPENING.match(command)) or rcode.recognises(command.lstrip())


def _pieces(text: str) -> Iterator[Piece]:
    """Yield the assignments and the outputs, each once its last line has been seen."""
    piece, depth = Piece("ans", 1, printed=True), 0
    for at, line in lines(text):
        prompt, named = PROMPT.match(line), NAMED.match(line)
        if depth > 0:  # a command runs on until its brackets close
            line = MORE.sub("", line)
        elif prompt:
            yield piece
            *earlier, line = NEXT_COMMAND.split(line[prompt.end() :].strip())
            for command in earlier:
                if target := ASSIGNMENT.match(command):
                    yield Piece(target[1][:80], at, False, [command])
            if target := ASSIGNMENT.match(line):
                piece = Piece(target[1][:80], at, printed=False)
            else:
                shown = SHOWN.fullmatch(line[:80])
                piece = Piece((shown[1] if shown else line[:80]) or "ans", at + 1, printed=True)
                continue
        elif named or (line.strip() and not piece.printed):
            yield piece
            # Output that is called "ans" keeps the name of the command that asked for it.
            follows_command = piece.printed and not any(piece.lines)
            if not named or (follows_command and named[1] == "ans"):
                name = piece.name
            else:
                name = named[1][:80]
            piece, line = Piece(name, at, printed=True), line[named.end() :] if named else line
        if not piece.printed:
            depth += sum(map(line.count, "[({")) - sum(map(line.count, "])}"))
        piece.lines.append(ANSWER.sub("", line))
    yield piece
