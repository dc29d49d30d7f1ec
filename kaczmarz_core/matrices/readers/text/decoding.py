"""Turn bytes into text with one kind of line end, minus sign and space."""

import codecs
import re
from collections.abc import Iterator

from ..common.loaded import damaged, refusal
from ..common.notes import Fault, Note

SAMPLE = 1 << 16  # how many characters are looked at to recognise a format
MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
# Without a byte order mark, the zeros among the first four bytes show the encoding, provided that
# the text starts with ASCII characters. In these keys, 1 stands for a zero byte.
ZEROS = {"0101": "UTF-16-LE", "1010": "UTF-16-BE", "0111": "UTF-32-LE", "1110": "UTF-32-BE"}
CODE_PAGES = ["cp1251", "cp1253", "cp932", "gbk", "cp949", "big5"]
MINUSES = "−–‐‑‒﹣－"
FIXED_SPACES = "\xa0\u2007\u2009\u202f"
PLAIN = {
    **dict.fromkeys(MINUSES, "-"),
    **dict.fromkeys(FIXED_SPACES + "\u2002\u2003\u3000", " "),
    **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060", ""),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **dict(zip("，；＋．［］’“”⁄", ',;+.[]\'""/', strict=True)),
}


def decode(data: bytes) -> tuple[str, list[Note]]:
    """Return the text of a file, and notes on how it was written."""
    zeros = "".join("0" if byte else "1" for byte in data[:4])
    marked = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    encoding = marked or ZEROS.get(zeros, "UTF-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if marked:
            raise damaged("text", f"it is not valid {marked}") from None
        encoding = _code_page(data[:SAMPLE])
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:SAMPLE]):
        raise refusal(
            Fault.UNSUPPORTED,
            "The file is damaged, or in a format that the lab cannot read. "
            "Save it as Matrix Market, .mat, .npy, .xlsx or CSV.",
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    notes = [] if encoding == "UTF-8" else [Note(f"Read the text as {encoding}.")]
    if not text.isascii() and any(minus in text for minus in MINUSES):
        notes.append(Note("Read typographic dashes as minus signs."))
    text = plain(text).removesuffix("\x1a")
    if "\x1b" in text:
        text = re.sub(r"\x1b\[[\d;]*+m", "", text)  # a terminal's colours
    if "`" in text:
        text = re.sub(r"(?m)^```\w* *$", "", text)  # a Markdown fence, copied with the matrix
    if not text or text.isspace():
        raise refusal(
            Fault.NO_MATRIX, "The file or text is empty. Give at least one row of numbers."
        )
    return text, notes


def plain(text: str) -> str:
    """Replace typographic characters. A fixed space that groups digits becomes an apostrophe."""
    if text.isascii():
        return text
    if not re.search(rf"\d[{FIXED_SPACES}]+(?!\d{{3}}(?!\d))[-−\d]", text):
        text = re.sub(rf"(?<=\d)[{FIXED_SPACES}](?=\d)", "'", text)
    for fancy, simple in PLAIN.items():
        text = text.replace(fancy, simple)
    return text


def lines(text: str, start: int = 0) -> Iterator[tuple[int, str]]:
    """Yield the lines from offset `start` with their numbers, never all in memory at once."""
    number = text.count("\n", 0, start) + 1
    while start < len(text):
        end = text.find("\n", start + SAMPLE) + 1 or len(text)
        block = text[start:end].removesuffix("\n").split("\n")
        yield from enumerate(block, number)
        number, start = number + len(block), end


def _code_page(sample: bytes) -> str:
    """Guess a legacy encoding. Digits are the same in all of them, so only labels depend on it."""
    if re.search(rb"[\x80-\xff]{4}|\x81\x7c", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=CODE_PAGES).best():
            return best.encoding
    return "mac_roman" if re.search(rb"\xd0\d", sample) else "cp1252"
