"""Write an upload as text, which a tab keeps while Python restarts or the page is reloaded.

A newer build of the site may have to read the text. So the text is a zip of plain JSON and NumPy's
own files, and it names no module. It is compressed, because a tab can store only about 5 MB.
"""

import base64
import io
import json
import zipfile
from dataclasses import fields
from typing import Any

import numpy as np

from kaczmarz_core.base import is_sparse, save_npz
from kaczmarz_core.matrices import Measurement, readers

from ..state.uploads import Source, Specimen

MANIFEST = "upload.json"
RECORDS = {"Source": Source, "Specimen": Specimen, "Measurement": Measurement}


def as_text(source: Source) -> str:
    """Return the text that `from_text` reads."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(MANIFEST, json.dumps(_described(source, archive)))
    return base64.b64encode(data.getvalue()).decode()


def from_text(text: str) -> Source:
    """Return the upload that `as_text` wrote, in this build or an earlier one."""
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(text))) as archive:
        return _rebuilt(json.loads(archive.read(MANIFEST)), archive)


def _described(value: Any, archive: zipfile.ZipFile) -> Any:
    """Return a value in JSON's types. Any arrays in it are written to the archive."""
    if isinstance(value, Source | Measurement):
        parts = {f.name: _described(getattr(value, f.name), archive) for f in fields(value)}
        return {"kind": type(value).__name__, "fields": parts}
    name = str(len(archive.namelist()))
    if is_sparse(value):
        with archive.open(name, "w") as member:
            save_npz(member, value)
        return {"kind": "sparse", "file": name}
    if isinstance(value, np.ndarray):
        with archive.open(name, "w") as member:
            np.save(member, value)
        return {"kind": "array", "file": name}
    if isinstance(value, bytes):
        return {"kind": "bytes", "hex": value.hex()}
    if isinstance(value, tuple):
        return [_described(item, archive) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def _rebuilt(description: Any, archive: zipfile.ZipFile) -> Any:
    match description:
        case {"kind": "sparse", "file": name}:
            return readers.read(archive.read(name)).A
        case {"kind": "array", "file": name}:
            with archive.open(name) as member:
                return np.load(member)
        case {"kind": "bytes", "hex": digits}:
            return bytes.fromhex(digits)
        case {"kind": kind, "fields": parts}:
            known = {f.name for f in fields(RECORDS[kind])} & parts.keys()
            return RECORDS[kind](**{name: _rebuilt(parts[name], archive) for name in known})
        case list():
            return tuple(_rebuilt(item, archive) for item in description)
    return description
