"""Recognise a file's format from its content, and call the reader for that format."""

from dataclasses import replace

from .binary import archives, child, matlab, npy
from .common.loaded import Loaded, refusal
from .common.notes import Fault
from .common.request import Request
from .common.triplets import laid_out
from .text import boeing, libsvm, market, octave, written
from .text.decoding import decode

# The first bytes of formats that are not read, with what each is and what to do about it.
NOT_READ = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as .xlsx or CSV",
    b"\x89HDF": (
        "an HDF5 file that MATLAB did not write. Save the matrix as .npy, .mat or Matrix Market"
    ),
    **dict.fromkeys(
        (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "a Python pickle, which is not read because it could run code. Save the matrix with "
        "numpy.save",
    ),
    b"Octave-1-": "Octave's binary format, which is not read. Use save -v7 or save -text",
    b"%PDF": "a PDF document. Paste the numbers as text",
    b"{\\rtf": "a rich text (RTF) document. Save it as plain text",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
    b"Rar!": "a RAR archive. Unpack it first",
    b"version https://git-lfs": "a Git LFS pointer. Download the file that it stands for",
    b"<!doctype html": "a web page. Download the matrix file itself",
    b"<html": "a web page. Download the matrix file itself",
}


def read_any(data: bytes, request: Request) -> Loaded:
    """Read a file of any format."""
    return laid_out(_read_bytes(data, request), request)


def _read_bytes(data: bytes, request: Request) -> Loaded:
    if archives.is_tar(data):
        return archives.read_tar(data, request, read_any)
    if compression := archives.compression(data):
        return archives.read_compressed(data, compression, request, read_any)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _read_zip(data, request)
    if data.startswith(npy.MAGIC):
        return npy.read_npy(data, request)
    if matlab.version(data):
        return child.run("matlab", data, request)
    start = data[:100].lstrip().lower()
    for magic, advice in NOT_READ.items():
        if start.startswith(magic.lower()):
            raise refusal(Fault.UNSUPPORTED, f"This is {advice}.")
    return _read_text(data, request)


def _read_zip(data: bytes, request: Request) -> Loaded:
    members = archives.zip_members(data, request)
    if "xl/workbook.xml" in members:
        return child.run("excel", data, request)
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise refusal(
            Fault.UNSUPPORTED,
            "This office document is not an .xlsx workbook. Save it as .xlsx or CSV.",
        )
    if members and all(name.endswith(".npy") and "/" not in name for name in members):
        return npy.read_npz(members, request)
    return archives.read_members(members, "zip", request, read_any)


def _read_text(data: bytes, request: Request) -> Loaded:
    text, notes = decode(data)
    with_a_header = market, boeing, octave, libsvm
    reader = next((module for module in with_a_header if module.recognises(text)), written)
    loaded: Loaded = reader.read(text, request)
    return replace(loaded, notes=(*notes, *loaded.notes))
