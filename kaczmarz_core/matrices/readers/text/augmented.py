"""An augmented matrix [A | b] as it is written on a blackboard, with a bar before b."""

import re

from .cells import is_number
from .decoding import SAMPLE

AFTER_BAR = "Took the column after the bar as b."
BARS = str.maketrans("│┃∣⎢⎥⎜⎟⎡⎣⎛⎝⎤⎦⎞⎠", "|||||||[[[[]]]]")
NAMES = re.compile(r"(?m)\A\s*+[\[(]? ?A ?\| ?b ?[])]? ?=|^ *+[^\W\d]\w*+:(?= )")
# A row with a bracket or a bar at each end.
FENCED = re.compile(r"(?m)^[ \t]*+[\[(|]([^][()\n]*)[])|][ \t]*+$")
BAR = re.compile(r"(?m)\|[ \t,]*+(?=[^\s|,;\]]++(?:,\d+)?[ \t]*+(?:[\];]|$))")
LEFT = re.compile(r"(?m)(?:^|(?<=[;\[]))([^][;|\n]*+)\|")


def without_bar(text: str) -> str | None:
    """Return the text without the bar that separates A from b, or None if it has no such bar."""
    if not re.search("[|│┃∣]", text[:SAMPLE]):
        return None
    text = NAMES.sub("", text.translate(BARS).replace("||", "|"))
    if len(FENCED.findall(text[:SAMPLE])) > 1:
        text = FENCED.sub(r"\1", text)
    bare, count = BAR.subn("\0", text)
    sides = [side.strip() for side in LEFT.findall(text[:SAMPLE])]
    if not sides or count < text.count("|"):
        return None
    cells = re.split(r"[\s,]+", last := sides[-1].rstrip(", \t"))
    # In "1 | 2" the bar is an ordinary delimiter, unless the whole is between brackets.
    is_delimiter = is_number(sides[-1]) and not text.rstrip("; \n").endswith("]")
    if is_delimiter or not all(map(is_number, cells)):
        return None
    if ", " in last or ("," in last and len(last.split()) == 1):
        mark = ", "
    else:
        mark = "\t" if "\t" in last else " "
    return mark.join(piece.rstrip(", \t") for piece in bare.split("\0"))
