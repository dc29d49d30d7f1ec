"""Repack a workbook so that openpyxl reads it correctly, and has nothing left to unpack."""

import io
import re
import zipfile

from .archives import Members

STRICT = re.compile(rb"""(?<=["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"
# If a formula's saved result is "", openpyxl reports no saved result. A space is put in its place.
BLANK = " "
EMPTY_RESULT = re.compile(
    rb"""(t=["']str["'][^<>]*+>\s*<((?:\w+:)?)f\b[^<>]*+>(?:[^<]*+</\2f>)?\s*)"""
    rb"<\2v\b[^<>]*+(?:(?<=/)>|></\2v>)"
)
ENTITIES = ["<!ENTITY".encode(code) for code in ("ascii", "utf-16-le", "utf-16-be")]


def repacked(members: Members) -> bytes:
    """Return the workbook uncompressed, and in the usual dialect if it was Strict Open XML."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, contents in members.items():
            archive.writestr(name, _mended(contents()))
    return stream.getvalue()


def _mended(part: bytes) -> bytes:
    # XML entities can expand to any size, so a part that has them is emptied. An SVG picture may
    # have them, and is not needed. A valid sheet has none.
    if any(entity in part for entity in ENTITIES):
        return b""
    if b"purl.oclc.org" in part:
        part = STRICT.sub(TRANSITIONAL, part)
    return EMPTY_RESULT.sub(rb"\1<\2v>%b</\2v>" % BLANK.encode(), part)
