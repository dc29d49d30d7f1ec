"""All decompression. Data are unpacked piece by piece, since a file can declare a false size."""

import bz2
import copy
import io
import lzma
import math
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from ....errors import InputError
from .loaded import refusal
from .notes import Fault

PIECE = 1 << 20
MOST_MEMBERS = 10_000
# The list of an archive's files is limited too: as Python objects it takes many times its size.
ZIP_LIST_BYTES = 400 * MOST_MEMBERS
TAR_HEADER_BYTES = 1 << 20
ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)


def gather(pieces: Iterable[bytes | memoryview], admit: Callable[[int], None]) -> bytes:
    """Join the pieces. `admit` is called with each running total, and may raise an error."""
    whole = io.BytesIO()
    for piece in pieces:
        admit(whole.tell() + len(piece))
        whole.write(piece)
    return whole.getvalue()


def streamed(stream: Any) -> Iterator[bytes]:
    """Return the pieces of a file object."""
    return iter(partial(stream.read, PIECE), b"")


def inflated(data: bytes | memoryview, size: int = PIECE) -> Iterator[bytes]:
    """Yield the pieces of a zlib stream. It may lack its end mark, as some of MATLAB's do."""
    inflater = zlib.decompressobj()
    for at in range(0, len(data), size):
        rest = data[at : at + size]
        while piece := inflater.decompress(rest, size):
            yield piece
            rest = inflater.unconsumed_tail
        if inflater.eof:
            return


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open a zip archive. Read its members with `unzip` only."""
    stream = _Rationed(data)
    stream.left = ZIP_LIST_BYTES
    archive = zipfile.ZipFile(stream)
    stream.left = math.inf
    if len(archive.infolist()) > MOST_MEMBERS:
        raise _crowded()
    return archive


def unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Unpack a member, up to the size that it declares. The caller must check that size first."""
    if entry.flag_bits & 1 or entry.compress_type not in ZIP_METHODS:
        raise refusal(
            Fault.UNSUPPORTED,
            "The zip archive has a password, or uses a rare kind of compression. Unpack it first.",
        )

    def admit(size: int) -> None:
        if size > entry.file_size:
            raise zipfile.BadZipFile("a member is longer than it declares")

    with _member(archive, entry) as stream:
        data = gather(streamed(stream), admit)
    if zlib.crc32(data) != entry.CRC:
        raise zipfile.BadZipFile("a member fails its checksum")
    return data


def tar_files(data: bytes) -> dict[str, slice]:
    """Return where each file of a tar archive lies. Links and devices are passed over."""
    import tarfile

    stream, files = _Rationed(data), {}
    stream.left = TAR_HEADER_BYTES
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        for count, entry in enumerate(archive, 1):
            if count > MOST_MEMBERS:
                raise _crowded()
            if entry.isfile() and not entry.issparse():
                files[entry.name] = slice(entry.offset_data, entry.offset_data + entry.size)
            # tarfile keeps every entry and copies the archive's headers into each, so free them.
            entry.pax_headers, entry.sparse, archive.pax_headers = {}, None, {}
            stream.left = TAR_HEADER_BYTES
    return files


def _member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Any:
    if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return archive.open(entry)
    # With bzip2 and LZMA, zipfile unpacks without any limit. So ask it for the packed bytes.
    raw = copy.copy(entry)
    raw.compress_type, raw.file_size = zipfile.ZIP_STORED, entry.compress_size
    del raw.CRC
    packed = archive.read(raw)
    if entry.compress_type == zipfile.ZIP_BZIP2:
        return bz2.open(io.BytesIO(packed))
    # Turn zip's LZMA header into that of an .lzma file. The dictionary takes memory, so it is made
    # no larger than the file.
    model, dictionary = packed[4:5], int.from_bytes(packed[5:9], "little")
    length = 2**64 - 1 if entry.flag_bits & 2 else entry.file_size  # unknown, if the end is marked
    header = model + struct.pack("<IQ", min(dictionary, entry.file_size), length)
    return lzma.open(io.BytesIO(header + packed[9:]), format=lzma.FORMAT_ALONE)


class _Rationed(io.BytesIO):
    """A stream that raises an error once more than `left` further bytes are asked for."""

    left: float

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > 0:
            self.left -= size
        if self.left < 0:
            raise _crowded()
        return super().read(size)


def _crowded() -> InputError:
    return refusal(
        Fault.TOO_LARGE,
        f"The archive has over {MOST_MEMBERS:,} files, or its list of files is too long. Give the "
        "matrix file by itself.",
    )
